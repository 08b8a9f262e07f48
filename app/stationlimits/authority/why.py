"""The facts about a movement in words: all of them, or those that made one finding."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice
from typing import Any

from pyoxigraph import Literal, NamedNode

from stationlimits.authority.movement_facts import MovementFacts
from stationlimits.authority.verdict import Finding, Verdict, match_of, measures_of, rulebook_of
from stationlimits.knowledge.ontology.vocabulary import FILES, LABEL, SL, TYPE, read_turtle, vocabulary
from stationlimits.knowledge.rules.checks import Check
from stationlimits.support.errors import capital, listed

_MOST_ROWS = 2000
_SELECTED = re.compile(r"^\s*SELECT(\s+(DISTINCT|\?\w+))+\s+WHERE", re.IGNORECASE)
_PATH = re.compile(r"sl:\w+(?:/sl:\w+)+")
_Fact = tuple[NamedNode, str, Any]


@dataclass(frozen=True)
class About:
    """Some facts about one thing. `things` has the ids of it and of what they name."""

    thing: str
    facts: tuple[str, ...]
    things: tuple[str, ...]


@cache
def _labels() -> dict[str, str]:
    quads = (
        quad for file in FILES for quad in read_turtle(file, "ontology") if quad.predicate.value == LABEL
    )
    return {
        quad.subject.value.removeprefix(SL): quad.object.value
        for quad in quads
        if isinstance(quad.subject, NamedNode) and isinstance(quad.object, Literal)
    }


class VerdictFacts:
    """The facts that a verdict's rules ran over, stated again."""

    def __init__(self, verdict: Verdict) -> None:
        self._measures = measures_of(verdict)
        stated = MovementFacts(self._measures, verdict.max_speed)
        self._facts, self._request = stated.facts, stated.request
        for rule in (r for r in rulebook_of(verdict).rules if any(check.concludes for check in r.checks)):
            self._facts.run(rule)
        self._ids = {node: id for id, node in self._facts.nodes.items()}
        self._classes: dict[NamedNode, str] = {}
        self._stated: list[_Fact] = []
        lineage = vocabulary().lineage
        for quad in self._facts.triples():
            assert isinstance(quad.subject, NamedNode)
            if quad.predicate.value == TYPE and isinstance(quad.object, NamedNode):
                kind = quad.object.value.removeprefix(SL)
                kinds = (self._classes.get(quad.subject, kind), kind)
                self._classes[quad.subject] = max(kinds, key=lambda each: len(lineage[each]))
            elif quad.predicate.value != LABEL:
                self._stated.append((quad.subject, quad.predicate.value.removeprefix(SL), quad.object))
        self._stated.sort(key=lambda fact: (_number(fact[0]), fact[1], _number(fact[2])))

    def everything(self) -> list[About]:
        """All the facts, in the terms that a query uses."""
        return self._worded(self._stated, terms=True)

    def behind(self, finding: Finding) -> list[About]:
        """What the finding's queries read about the things that they matched."""
        match, read = match_of(finding), set[_Fact]()
        for check in (found.check for found in match.found):
            asked = [fact for fact in self._stated if fact[1] in check.terms]
            matched = self._matched(check, match.subject) | {self._request}
            matched |= {self._facts[id] for id in match.related if id in self._facts}
            # A query reaches a setting or a route, which has no name, without giving it a variable.
            named = matched & self._ids.keys()
            matched |= {thing for thing, _, value in asked if thing not in self._ids and value in named}
            for path in _PATH.findall(check.query):
                matched |= self._along(asked, matched, re.findall(r"sl:(\w+)", path))
            read.update(
                f for f in asked if f[0] in matched and (f[2] in matched or f[2] not in self._classes)
            )
        return self._worded([fact for fact in self._stated if fact in read], terms=False)

    def _matched(self, check: Check, subject: str | None) -> set[NamedNode]:
        """The things that every variable stood for, selected or not."""
        grouped = re.search(r"\bGROUP\b", check.query, re.IGNORECASE)
        query = check.query if grouped else _SELECTED.sub("SELECT * WHERE", check.query)
        try:
            names, rows = self._facts.select(replace(check, query=query))
        except (SyntaxError, ValueError, RuntimeError):
            return set()
        found = (dict(zip(names, row, strict=True)) for row in islice(rows, _MOST_ROWS))
        ours = (row for row in found if self._ids.get(row.get("subject", self._request)) == subject)
        return {value for row in ours for value in row.values() if value in self._classes}

    def _along(self, facts: list[_Fact], matched: Collection[NamedNode], steps: list[str]) -> set[NamedNode]:
        """The things that a property path, such as sl:madeBy/sl:tripcock, goes through to reach a match."""
        ways = [[thing] for thing in matched]
        for step in steps:
            links = [(thing, value) for thing, name, value in facts if name == step]
            ways = [[*way, value] for way in ways for thing, value in links if thing == way[-1]]
        ended = (way for way in ways if way[-1] in matched or way[-1] not in self._classes)
        return {thing for way in ended for thing in way[:-1]}

    def _worded(self, facts: Iterable[_Fact], terms: bool) -> list[About]:
        said: dict[NamedNode, dict[str, list[Any]]] = {}
        for thing, name, value in facts:
            said.setdefault(thing, {}).setdefault(name, []).append(value)
        # Things with no name are numbered, where there are several of a kind.
        shown = {*said, *(v for each in said.values() for values in each.values() for v in values)}
        unnamed = sorted((n for n in shown if n in self._classes and n not in self._ids), key=_number)

        def term(name: str) -> str:
            return f"sl:{name}" if terms else _labels()[name]

        def name_of(value: Any) -> str:
            if value in self._ids:
                return self._measures.say(self._ids[value])
            if value in self._classes:
                alike = [node for node in unnamed if self._classes[node] == self._classes[value]]
                kind = _labels()[self._classes[value]]
                return f"{kind} {alike.index(value) + 1}" if alike[1:] else f"the {kind}"
            if isinstance(value, NamedNode):
                return term(value.value.removeprefix(SL))
            if value.datatype.value.endswith("boolean") and not terms:
                return "yes" if value.value == "true" else "no"
            return str(value.value)

        def about(thing: NamedNode, values: dict[str, list[Any]]) -> About:
            kind, name = term(self._classes[thing]), name_of(thing)
            title = f"{name}, a {kind}" if terms else f"{kind} {name}" if thing in self._ids else name
            joint = " " if terms else ": "
            lines = (f"{term(each)}{joint}{listed(map(name_of, values[each]))}" for each in values)
            nodes = (thing, *(value for each in values.values() for value in each))
            return About(capital(title), tuple(lines), tuple(self._ids[n] for n in nodes if n in self._ids))

        return [about(thing, values) for thing, values in said.items()]


def _number(term: Any) -> tuple[int, str]:
    """Things sort as they were stated."""
    return len(term.value), term.value
