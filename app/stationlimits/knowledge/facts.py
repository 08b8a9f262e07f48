"""A small graph of facts about one movement, and running a rule over it."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache

from pyoxigraph import Literal, NamedNode, Quad, QuerySolutions, Store

from stationlimits.errors import listed
from stationlimits.knowledge.rulebook import PLACEHOLDER, PREFIXES, Check, Effect, Rule
from stationlimits.knowledge.vocabulary import LABEL, SL, TYPE, vocabulary

_FACT = "urn:stationlimits:fact:"
_TYPE, _LABEL = NamedNode(TYPE), NamedNode(LABEL)
# A sentence that lists more names than this cannot be read at a glance.
_MOST_NAMED = 12
_Value = NamedNode | Literal


@cache
def _term(name: str) -> NamedNode:
    """A term of the ontology. A misspelt one fails here, where a query would just find nothing."""
    if name not in vocabulary().terms:
        raise KeyError(f"sl:{name} is not in the ontology")
    return NamedNode(SL + name)


@dataclass(frozen=True)
class Match:
    """What one rule found about one subject: the ids of things, and the words with names filled in."""

    subject: str | None
    related: tuple[str, ...]
    message: str
    remedy: str
    checks: tuple[Check, ...] = ()


class Facts:
    """Things are numbered and users' text is only ever a literal, so none of it can reach a query."""

    def __init__(self, name_of: Callable[[str], str], say: Callable[[str], str]) -> None:
        self._name_of = name_of
        self._say = say
        self._nodes: dict[str, NamedNode] = {}
        self._ids: list[str | None] = []
        self._pending: list[Quad] = []
        self._store = Store()
        self._terms: set[str] = set()

    def __contains__(self, id: str) -> bool:
        return id in self._nodes

    def __getitem__(self, id: str) -> NamedNode:
        return self._nodes[id]

    def new(self, kind: str, id: str | None = None) -> NamedNode:
        """A thing of a class, and so of every class above it."""
        node = NamedNode(f"{_FACT}{len(self._ids)}")
        self._ids.append(id)
        self._terms.update(vocabulary().lineage[kind])
        self._pending += [Quad(node, _TYPE, _term(above)) for above in vocabulary().lineage[kind]]
        if id is not None:
            self._nodes[id] = node
            self._pending.append(Quad(node, _LABEL, Literal(self._name_of(id))))
        return node

    def add(self, subject: NamedNode, name: str, value: NamedNode | str | float | bool) -> None:
        self._terms.add(name)
        self._pending.append(
            Quad(subject, _term(name), value if isinstance(value, NamedNode) else Literal(value))
        )

    def add_term(self, subject: NamedNode, name: str, value: str) -> None:
        self._terms.add(value)
        self.add(subject, name, _term(value))

    def add_each(self, subject: NamedNode, name: str, values: Iterable[NamedNode | str]) -> None:
        for value in values:
            self.add(subject, name, value)

    def run(self, rule: Rule) -> list[Match]:
        """One match for each subject, in the order in which the things were stated."""
        by_subject: dict[_Value | None, list[Match]] = {}
        for check in (check for check in rule.checks if check.needs <= self._terms):
            for subject, rows in self._rows(check).items():
                by_subject.setdefault(subject, []).append(self._match(check, subject, rows))
        # One reason to confirm a fact is enough.
        kept = 1 if rule.effect is Effect.CONFIRM else None
        return [_merged(by_subject[subject][:kept]) for subject in sorted(by_subject, key=_position)]

    def _rows(self, check: Check) -> dict[_Value | None, list[dict[str, _Value]]]:
        if self._pending:
            self._store.extend(self._pending)
            self._pending = []
        solutions = self._store.query(check.query, prefixes=PREFIXES)
        assert isinstance(solutions, QuerySolutions)
        names = [variable.value for variable in solutions.variables]
        found: dict[_Value | None, list[dict[str, _Value]]] = {}
        for solution in solutions:
            row = {name: value for name, value in zip(names, solution, strict=True) if value is not None}
            found.setdefault(row.get("subject"), []).append(row)
            if check.concludes:
                self._conclude(row["subject"], check.concludes, row["cause"])
        return found

    def _conclude(self, subject: _Value, name: str, cause: _Value) -> None:
        if not (isinstance(subject, NamedNode) and _is_fact(subject) and _is_fact(cause)):
            raise ValueError("a rule can conclude only a link between two things")
        assert isinstance(cause, NamedNode)
        self.add(subject, name, cause)

    def _id(self, value: _Value | None) -> str | None:
        return self._ids[_position(value)[0]] if _is_fact(value) else None

    def _words(self, value: _Value) -> str:
        if id := self._id(value):
            return self._say(id)
        if isinstance(value, NamedNode):
            return value.value.removeprefix(SL).lower()
        return f"{float(value.value):g}" if value.datatype.value.endswith("double") else value.value

    def _match(self, check: Check, subject: _Value | None, rows: list[dict[str, _Value]]) -> Match:
        values = {
            name: sorted({row[name] for row in rows if name in row}, key=_position)
            for name in dict.fromkeys(name for row in rows for name in row)
        }

        def words(placeholder: re.Match[str]) -> str:
            name, one, several = placeholder.groups()
            every = values.get(name, [])
            shown = every if len(every) <= _MOST_NAMED + 1 else every[:_MOST_NAMED]
            found = [*dict.fromkeys(map(self._words, shown))]
            found += [f"{len(every) - len(shown)} more"] if shown is not every else []
            return listed(found) if one is None else several if len(found) > 1 else one

        def fill(template: str) -> str:
            return PLACEHOLDER.sub(words, template)

        related = tuple(id for found in values.values() for value in found if (id := self._id(value)))
        return Match(self._id(subject), related, fill(check.message), fill(check.remedy), (check,))


def _is_fact(value: _Value | None) -> bool:
    return isinstance(value, NamedNode) and value.value.startswith(_FACT)


def _position(value: _Value | None) -> tuple[int, str]:
    if value is None:
        return -1, ""
    return (int(value.value.removeprefix(_FACT)), "") if _is_fact(value) else (-1, value.value)


def _merged(matches: list[Match]) -> Match:
    def joined(sentences: Iterable[str]) -> str:
        return " ".join(filter(None, dict.fromkeys(sentences)))

    return Match(
        matches[0].subject,
        tuple(dict.fromkeys(id for match in matches for id in match.related)),
        joined(match.message for match in matches),
        joined(match.remedy for match in matches),
        tuple(check for match in matches for check in match.checks),
    )
