"""The requests that the benchmark puts to a corridor, with 50 movements in force where they fit."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from random import Random

from stationlimits.authority.in_force import InForce, in_force_from
from stationlimits.authority.verdict import judge
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import Authority, Direction, Journey, Request, Situation, Train
from tools.corridor import NAMESPACE

IN_FORCE = 50


def _id(name: str, number: int) -> str:
    return f"{NAMESPACE}{name}-{number}"


def stations_with_authorities(stations: int, here: int) -> list[int]:
    """As many as fit, other than this station and its neighbours."""
    others = [n for n in range(1, stations + 1) if abs(n - here) > 1]
    return others[:: max(1, len(others) // IN_FORCE)][:IN_FORCE]


def at_a_failed_home(station: int) -> tuple[Situation, Request]:
    train, home = Train(f"T{station}", (_id("section", station - 1),)), _id("S2", station)
    request = Request(train.id, Journey(Direction.DOWN, _id("S4", station)), (home,))
    return Situation(True, {home: State.FAILED}, (train,)), replace(request, station=_id("station", station))


def movements_in_force(analysis: LayoutAnalysis, here: int) -> tuple[Situation, tuple[InForce, ...]]:
    """A train at a stand here, and authorities at other stations."""
    situation, found = at_a_failed_home(here)[0], []
    for number, station in enumerate(stations_with_authorities(len(analysis.layout.stations), here), 1):
        there, request = at_a_failed_home(station)
        found.append(in_force_from(judge(analysis, there, request), number))
        situation = replace(situation, stated={**situation.stated, **there.stated})
    return situation, tuple(found)


@dataclass(frozen=True)
class Question:
    """One movement to be judged, with the railway as it then stands."""

    situation: Situation
    request: Request

    def stating(self, id: str, state: State) -> "Question":
        return replace(self, situation=self.situation.with_state(id, state))

    def going_to(self, id: str) -> "Question":
        return replace(self, request=replace(self.request, journey=Journey(Direction.DOWN, id)))


class Workload:
    """A train stands at the failed home signal of a station picked at random. Others run either way."""

    def __init__(self, stations: int) -> None:
        self.stations = stations
        self.random = Random(stations)
        sections = self.random.sample(range(stations + 1), min(IN_FORCE, stations) + 1)
        self.running = {section: self._running(section) for section in sections}

    def _running(self, section: int) -> Train:
        down = section == 0 or (section < self.stations and self.random.random() < 0.5)
        home = _id("S2", section + 1) if down else _id("S7", section)
        journey = Journey(Direction.DOWN if down else Direction.UP, home)
        return Train(f"T{section}", (_id("section", section),), movement=journey, authority=Authority.VERBAL)

    def question(self, kind: str) -> Question:
        """Each has a situation of its own. The movements in force stay the same, as they would on a desk."""
        here = self.random.randint(1, self.stations)
        train = Train("1K21", (_id("section", here - 1),))
        others = [other for section, other in self.running.items() if section != here - 1][:IN_FORCE]
        situation = Situation(True, {_id("S2", here): State.FAILED}, (train, *others))
        request = Request(train.id, Journey(Direction.DOWN, _id("S4", here)), (_id("S2", here),))
        return {**WITHIN_A_STATION, **ALONG_THE_LINE}[kind](Question(situation, request), here, self.stations)


_Kind = Callable[[Question, int, int], Question]
WITHIN_A_STATION: dict[str, _Kind] = {
    "A failed home signal": lambda asked, here, last: asked,
    "Points against the train": lambda asked, here, last: asked.stating(_id("P1", here), State.REVERSE),
    "Points unknown": lambda asked, here, last: asked.stating(_id("P1", here), State.UNKNOWN),
    "One track beyond the limits": lambda asked, here, last: asked.going_to(_id("section", here)),
    "Nothing assumed": lambda asked, here, last: replace(
        asked, situation=replace(asked.situation, assume_normal=False)
    ),
}
# Slips of the hand, whose cost grows with the line.
ALONG_THE_LINE: dict[str, _Kind] = {
    "To the end of the corridor": lambda asked, here, last: asked.going_to(_id("section", last)),
    "To a signal behind the train": lambda asked, here, last: asked.going_to(_id("S2", max(1, here - 1))),
}
