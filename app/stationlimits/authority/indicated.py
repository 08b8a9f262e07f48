"""Which of the facts behind a verdict were indicated by a feed, and when."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from stationlimits.authority.bearing import bearing_on
from stationlimits.authority.briefing import Assurance
from stationlimits.authority.verdict import Verdict, measures_of
from stationlimits.railway.words import describe, natural_order, state_words_for
from stationlimits.support.errors import listed

_MOST_NAMED = 3


class Indicated(NamedTuple):
    """A thing or a train, what the feed showed of it, and when that arrived."""

    id: str
    name: str
    shown: str
    at: float

    @property
    def words(self) -> str:
        return f"{self.name}: {self.shown}, since {_time(self.at)}."


def _time(at: float) -> str:
    return f"{datetime.fromtimestamp(at):%H:%M:%S}"


def indications_behind(verdict: Verdict) -> list[Indicated]:
    """Every indication that could have changed a verdict's outcome."""
    measures = measures_of(verdict)
    layout, situation = measures.layout, measures.situation
    if not situation.indicated:
        return []
    near, found = bearing_on(verdict), []
    for id in near & situation.indicated.keys():
        if (thing := layout.thing(id)) and (state := situation.state_of(thing)):
            shown = state_words_for(thing, state)
            found.append(Indicated(id, describe(layout, id, True), shown, situation.indicated[id]))
    for train in situation.trains:
        if train.id in situation.indicated and not near.isdisjoint(train.tracks):
            shown = f"On {listed(map(layout.name_of, train.tracks))}"
            found.append(Indicated(train.id, f"Train {train.name}", shown, situation.indicated[train.id]))
    return sorted(found, key=lambda each: natural_order(each.name))


def indicated_words(verdict: Verdict, assurance: Assurance) -> str:
    """Words such as "WD4 indicated at 10:32:05", or nothing if an assurance names nothing indicated."""
    measures = measures_of(verdict)
    blocks, times = measures.layout.tracks_of, measures.situation.indicated
    named = list(dict.fromkeys(each for id in assurance.named for each in blocks.get(id, (id,))))
    if not (indicated := [id for id in named if id in times]):
        return ""
    latest = _time(max(times[id] for id in indicated))
    if indicated == named and len(named) > 1:
        return f"states indicated by {latest}"
    names = _names(map(measures.say, indicated))
    return (
        f"states of {names} indicated by {latest}"
        if indicated[1:]
        else f"state of {names} indicated at {latest}"
    )


def _names(names: Iterable[str]) -> str:
    found = sorted(set(names), key=natural_order)
    more = len(found) - _MOST_NAMED
    return listed([*found[:_MOST_NAMED], f"{more} more"] if more > 1 else found)
