"""The conditions that the rule form offers, and the query for each.

Each takes what is unknown as meeting the condition, so that a restriction never lapses for want of a fact.
"""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from stationlimits.support.errors import listed


@dataclass(frozen=True)
class Condition:
    """A test of the requested movement `?move`, which may find things as `?subject`."""

    id: str
    # It follows "When".
    label: str
    patterns: tuple[str, ...] = ()
    # What a subject is called, if the rule can be confined to some by name.
    kind: str = ""
    needs_names: bool = False
    # What the condition makes of an unknown.
    in_doubt: str = ""

    def words(self, names: Sequence[str]) -> str:
        if self.needs_names:
            return f"{self.label.partition('certain')[0]}{self.kind} {listed(names, 'or')}"
        return f"{self.label} ({listed(names, 'or')})" if names else self.label


_POINTS = ("?move sl:needs/sl:points ?subject .", "?subject a sl:Points .")
_TRACKS = "?move sl:pathTrack|sl:startsOn ?subject ."
_ALL = (
    Condition("tracks", "the movement is on certain tracks", (_TRACKS,), "track", needs_names=True),
    Condition("always", "any movement is made"),
    Condition(
        "secured-points",
        "the movement is over points secured by hand",
        (
            *_POINTS,
            "?subject sl:state ?state .",
            "FILTER (?state IN (sl:NormalSecured, sl:ReverseSecured, sl:Unknown))",
        ),
        "points",
        in_doubt="It also applies to points whose state is not known.",
    ),
    Condition("points", "the movement is over points", _POINTS, "points"),
    Condition(
        "hand-points",
        "the movement is over hand points",
        (*_POINTS, "?subject sl:handWorked true ."),
        "points",
    ),
    Condition(
        "signal-at-stop",
        "a signal is passed at STOP",
        (
            "?move sl:passes ?subject .",
            "?subject a sl:Signal ; sl:aspect ?aspect .",
            # A plan clears the other signals at STOP, and any other movement past one is refused.
            "FILTER (?aspect != sl:Proceed)",
            "FILTER (?aspect != sl:Stop || EXISTS { ?move sl:authorisedToPass ?subject })",
        ),
        "signal",
        in_doubt="It also applies to a signal whose aspect is not known.",
    ),
    Condition(
        "level-crossing", "the path is over a level crossing", ("?move sl:runsOver ?subject .",), "crossing"
    ),
    Condition("siding", "the movement is on a siding", (_TRACKS, "?subject a sl:Siding ."), "track"),
    Condition(
        "wrong-direction",
        "the movement is in the wrong running direction",
        ("?move sl:runsAgainst ?subject .",),
        "track",
    ),
    Condition(
        "failed-circuit",
        "the movement is over a failed track circuit",
        (_TRACKS, "?subject sl:state ?state .", "FILTER (?state IN (sl:Failed, sl:FailedClear, sl:Unknown))"),
        "track",
        in_doubt="It also applies to a track whose state is not known.",
    ),
    Condition(
        "no-tripcock",
        "the train has no working tripcock",
        ("?move sl:madeBy/sl:tripcock/sl:state ?state .", "FILTER (?state != sl:Ready)"),
        in_doubt="It also applies to a train whose tripcock is not known.",
    ),
    Condition("to-a-train", "the movement is up to another train", ("?move sl:goesTo [] .",)),
    Condition("shunt", "the movement is a shunt", ("?move sl:shunt true .",)),
    Condition("propelling", "the train is propelling", ("?move sl:propelling true .",)),
)
CONDITIONS = {condition.id: condition for condition in _ALL}


def quote(text: str) -> str:
    """Text as a literal. Turtle and SPARQL both read JSON's escapes."""
    return json.dumps(text, ensure_ascii=False)


def _text(text: str) -> str:
    """No query may hold the word SERVICE, even in a literal, so that is given in two parts."""
    parts = re.split("(?<=SERV)(?=ICE)", text)
    return f"CONCAT({', '.join(map(quote, parts))})" if parts[1:] else quote(text)


def _among(variable: str, names: Sequence[str]) -> str:
    return f"LCASE({variable}) IN ({', '.join(quote(name.lower()) for name in names)})"


def query_for(
    condition: Condition, names: Sequence[str], stations: Sequence[str], values: Mapping[str, str]
) -> str:
    """The query for a rule from the form. `values` has text for the rule's words, by field name."""
    lines = ["?move a sl:RequestedMovement .", *condition.patterns]
    if names and condition.kind:
        lines += ["?subject rdfs:label ?name .", f"FILTER ({_among('?name', names)})"]
    if stations:
        lines += [
            "# A movement whose station is not known may be at one of these.",
            "OPTIONAL { ?move sl:station/rdfs:label ?place }",
            f"FILTER (!BOUND(?place) || {_among('?place', stations)})",
        ]
    lines += [f"BIND ({_text(text)} AS ?{name})" for name, text in values.items()]
    selected = " ".join(f"?{name}" for name in ("subject" if condition.kind else "move", *values))
    return "\n".join((f"SELECT DISTINCT {selected} WHERE {{", *(f"    {line}" for line in lines), "}"))
