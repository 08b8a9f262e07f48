"""A small graph of facts about one movement, and running a rule over it."""

from collections.abc import Callable, Collection, Container, Iterable, Iterator, Mapping
from collections.abc import Set as AbstractSet
from functools import cache, lru_cache, partial
from itertools import chain, islice, repeat
from operator import itemgetter
from typing import Any, NamedTuple

from pyoxigraph import Literal, NamedNode, Quad, QuerySolutions, RdfFormat, Store

from stationlimits.knowledge.ontology.vocabulary import LABEL, SL, TYPE, vocabulary
from stationlimits.knowledge.rules.checks import PREFIXES, Check
from stationlimits.knowledge.rules.limited_query import limited_select
from stationlimits.knowledge.rules.rulebook import Effect, Rule
from stationlimits.knowledge.rules.templates import fill, placeholders
from stationlimits.railway.graph import Table

_FACT = "urn:stationlimits:fact:"
_TYPE, _LABEL = NamedNode(TYPE), NamedNode(LABEL)
# A sentence that lists more names than this cannot be read at a glance.
_MOST_NAMED = 12
# A value found: a thing's number, or else -1 with its text and its words. They sort as they were stated.
_Value = tuple[int, str, str]
_Row = tuple[_Value | None, ...]
_NOTHING: _Value = (-1, "", "")


@cache
def _term(name: str) -> NamedNode:
    """A term of the ontology. A misspelt one fails here, where a query would just find nothing."""
    if name not in vocabulary().terms:
        raise KeyError(f"sl:{name} is not in the ontology")
    return NamedNode(SL + name)


@lru_cache(maxsize=4096)
def _numbered(number: int) -> tuple[NamedNode, _Value]:
    return NamedNode(f"{_FACT}{number}"), (number, "", "")


class Value(NamedTuple):
    """What a variable stood for: a thing with its name, or a literal with no id."""

    id: str | None
    words: str


class Found(NamedTuple):
    """The values that one check's query gave for one subject. `owner` is the id of its rule or pack."""

    owner: str
    check: Check
    subject: str | None
    values: Mapping[str, tuple[Value, ...]]

    @property
    def things(self) -> tuple[str, ...]:
        return _things(self.values.values())

    @property
    def words(self) -> dict[str, list[str]]:
        return {name: [value.words for value in every] for name, every in self.values.items()}


class Match(NamedTuple):
    """What one rule found about one subject: the ids of things, and the words with names filled in."""

    subject: str | None
    related: tuple[str, ...]
    message: str
    remedy: str
    found: tuple[Found, ...] = ()


class Facts:
    """The triples that rules run over. Things are numbered, so users' text is only ever a literal.

    Storing triples is much of a verdict's work, and many are never asked about. So with `as_needed`, each
    waits under its property or class until a shipped rule's query names that term. Those queries name all
    that they read, which tests/knowledge/rules/test_facts.py checks. Any other query is given every triple.
    """

    def __init__(
        self, name_of: Callable[[str], str], say: Callable[[str], str], as_needed: bool = False
    ) -> None:
        self._as_needed = as_needed
        self._name_of = name_of
        self.nodes: dict[str, NamedNode] = {}
        self._ids: list[str | None] = []
        self._values = Table(_literal)
        self._in_words = Table(partial(_in_words, self._ids, say))
        self._labelled = 0
        self._store = Store()
        # Every term that a fact has used, whether as a class, a property or a value.
        self._terms: set[str] = set()
        # What is not yet stored: the members of each class, and the subjects and values of each property.
        self._members = Table(partial(_no_members, self._terms))
        self._pairs = Table(partial(_no_pairs, self._terms))
        self._lineage = vocabulary().lineage

    def __contains__(self, id: str) -> bool:
        return id in self.nodes

    def __getitem__(self, id: str) -> NamedNode:
        return self.nodes[id]

    def new(self, kind: str, id: str | None = None) -> NamedNode:
        """A thing of a class, and so of every class above it."""
        node, self._values[node] = _numbered(len(self._ids))
        self._ids.append(id)
        for above in self._lineage[kind]:
            self._members[above].append(node)
        if id is not None:
            self.nodes[id] = node
        return node

    def add(self, subject: NamedNode, name: str, value: NamedNode | str | float | bool) -> None:
        subjects, values = self._pairs[name]
        subjects.append(subject)
        values.append(value if isinstance(value, NamedNode) else Literal(value))

    def add_term(self, subject: NamedNode, name: str, value: str) -> None:
        self._terms.add(value)
        self.add(subject, name, _term(value))

    def add_each(self, subject: NamedNode, name: str, values: Iterable[NamedNode | str]) -> None:
        for value in values:
            self.add(subject, name, value)

    def link(self, subject: NamedNode, name: str, things: Collection[NamedNode]) -> None:
        """As `add_each`, but quicker where there are many."""
        if things:
            subjects, values = self._pairs[name]
            subjects += [subject] * len(things)
            values += things

    def triples(self) -> Iterable[Quad]:
        """Every fact, with each thing's name as its label."""
        self._store_for(None)
        return self._store

    def _store_for(self, terms: AbstractSet[str] | None) -> None:
        """Store the triples of these properties and classes or, with None, all of them."""
        quads: list[Iterable[Quad]] = []
        for kind in [*self._members] if terms is None else self._members.keys() & terms:
            quads.append(map(Quad, self._members.pop(kind), repeat(_TYPE), repeat(_term(kind))))
        for name in [*self._pairs] if terms is None else self._pairs.keys() & terms:
            subjects, values = self._pairs.pop(name)
            quads.append(map(Quad, subjects, repeat(_term(name)), values))
        if terms is None and self._labelled < len(self.nodes):
            unlabelled = islice(self.nodes.items(), self._labelled, None)
            quads.append([Quad(node, _LABEL, Literal(self._name_of(id))) for id, node in unlabelled])
            self._labelled = len(self.nodes)
        if quads:
            self._store.extend(chain.from_iterable(quads))

    def run(self, rule: Rule) -> list[Match]:
        """One match for each subject, in the order in which the things were stated."""
        by_subject: dict[_Value, list[Found]] = {}
        for check in rule.checks:
            # One reason to confirm a fact is enough, but each of a railway's own steps must be done.
            settled = by_subject if rule.effect is Effect.CONFIRM and not rule.local else ()
            shipped = rule.is_step or not rule.local
            by_name = self._as_needed and shipped and "rdfs:label" not in check.query
            for subject, found in self._found(rule.id, check, check.terms if by_name else None, settled):
                by_subject.setdefault(subject, []).append(found)
        return [_match(by_subject[subject]) for subject in sorted(by_subject)]

    def find(self, owner: str, check: Check) -> list[Found]:
        """What one check finds, in the order in which its subjects were stated."""
        if not check.query:
            return [Found(owner, check, None, {})]
        return [found for _, found in sorted(self._found(owner, check, None), key=itemgetter(0))]

    def _found(
        self, owner: str, check: Check, reads: AbstractSet[str] | None, settled: Container[_Value] = ()
    ) -> Iterator[tuple[_Value, Found]]:
        if not check.needs <= self._terms:
            return
        self._store_for(reads)
        names, by_subject = self._rows(check)
        if not by_subject:
            return
        said = [
            name for name in placeholders(check.spoken + check.read_back + check.assurance) if name in names
        ]
        for name in said:
            at = names.index(name)
            if not all(any(row[at] for row in rows) for rows in by_subject.values()):
                raise ValueError(f"its words name ?{name}, for which its query found nothing")
        for subject, rows in by_subject.items():
            if subject not in settled:
                values = dict(zip(names, map(self._named, zip(*rows, strict=True)), strict=True))
                yield subject, Found(owner, check, self._id(subject), values)

    def select(self, check: Check) -> tuple[list[str], Iterable[Any]]:
        """The variables and rows of a query, over the facts that have been stored."""
        if check.limited:
            return limited_select(check.query, PREFIXES, self._store.dump(format=RdfFormat.N_QUADS) or b"")
        solutions = self._store.query(check.query, prefixes=PREFIXES)
        assert isinstance(solutions, QuerySolutions)
        return [variable.value for variable in solutions.variables], solutions

    def _rows(self, check: Check) -> tuple[list[str], dict[_Value, list[_Row]]]:
        names, solutions = self.select(check)
        at = names.index("subject") if "subject" in names else None
        found: dict[_Value, list[_Row]] = {}
        value_of = self._values.of
        for solution in solutions:
            row = tuple(map(value_of, solution))
            found.setdefault((at is not None and row[at]) or _NOTHING, []).append(row)
            if check.concludes:
                self._conclude(solution["subject"], check.concludes, solution["cause"])
        return names, found

    def _conclude(self, subject: NamedNode, name: str, cause: NamedNode) -> None:
        if min(self._values[subject] or _NOTHING, self._values[cause] or _NOTHING)[0] < 0:
            raise ValueError("a rule can conclude only a link between two things")
        self.add(subject, name, cause)

    def _id(self, value: _Value) -> str | None:
        return self._ids[value[0]] if value[0] >= 0 else None

    def _named(self, values: tuple[_Value | None, ...]) -> tuple[Value, ...]:
        if (first := values[0]) and values.count(first) == len(values):
            return (self._in_words[first],)
        return tuple(map(self._in_words.of, sorted(set(filter(None, values)))))


def _no_members(used: set[str], kind: str) -> list[NamedNode]:
    used.add(kind)
    return []


def _no_pairs(used: set[str], name: str) -> tuple[list[NamedNode], list[NamedNode | Literal]]:
    _term(name)
    used.add(name)
    return [], []


def _literal(term: NamedNode | Literal | None) -> _Value | None:
    """The value of anything that is not one of the numbered things."""
    return None if term is None else (-1, term.value, _term_words(term))


def _in_words(ids: list[str | None], say: Callable[[str], str], value: _Value) -> Value:
    thing = ids[value[0]] if value[0] >= 0 else None
    return Value(thing, say(thing) if thing else value[2])


def _term_words(term: NamedNode | Literal) -> str:
    if isinstance(term, NamedNode):
        return term.value.removeprefix(SL).lower()
    return f"{float(term.value):g}" if term.datatype.value.endswith("double") else term.value


def _match(found: list[Found]) -> Match:
    if len(found) > 1:
        parts = [_match([each]) for each in found]
        related = tuple(dict.fromkeys(id for part in parts for id in part.related))
        message = " ".join(dict.fromkeys(part.message for part in parts if part.message))
        remedy = " ".join(dict.fromkeys(part.remedy for part in parts if part.remedy))
        return Match(found[0].subject, related, message, remedy, tuple(found))
    (only,) = found
    words = _worded(only.check.message, only.check.remedy, *only.values.items())
    return Match(only.subject, *words, (only,))


@lru_cache(maxsize=4096)
def _worded(
    message: str, remedy: str, *values: tuple[str, tuple[Value, ...]]
) -> tuple[tuple[str, ...], str, str]:
    """The things that a finding names, its message and its remedy. Most recur from verdict to verdict."""
    words = {name: _shortened(every) for name, every in values}
    return _things(every for _, every in values), fill(message, words), fill(remedy, words)


def _things(values: Iterable[tuple[Value, ...]]) -> tuple[str, ...]:
    return tuple({value.id: None for every in values for value in every if value.id})


def _shortened(values: tuple[Value, ...]) -> list[str]:
    if len(values) <= _MOST_NAMED + 1:
        return [value.words for value in values]
    return [*(value.words for value in values[:_MOST_NAMED]), f"{len(values) - _MOST_NAMED} more"]
