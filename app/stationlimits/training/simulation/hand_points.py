"""Where the crew of the authorised train stops to set and check hand points."""

from typing import NamedTuple

from stationlimits.authority.verdict import Verdict, measures_of
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import DETECTED, DETECTED_AS, LIES
from stationlimits.railway.words import describe
from stationlimits.training.simulation.course import Course

# Our assumptions.
HAND_POINTS_SECONDS = 30.0
_STOPS_SHORT_METRES = 10.0


class HandPointsStop(NamedTuple):
    """A stop, in metres along the course, and the state in which the crew leaves the points."""

    metres: float
    points: str
    state: State
    words: str


def hand_points_stops(verdict: Verdict, own: Course) -> list[HandPointsStop]:
    """The stops in order. There is none for points that have failed or are secured against the train."""
    measures, stops = measures_of(verdict), []
    for passage in measures.passages:
        id, state = passage.node, measures.situation.stated.get(passage.node, State.UNKNOWN)
        free = state is State.UNKNOWN or state in DETECTED
        if not (passage.lie and measures.layout.nodes[id].hand_worked and passage.leaving in own.path.steps):
            continue
        if free or LIES.get(state) is passage.lie:
            at = own.to_node(id)
            does = "sets and checks" if free and at is not None else "checks"
            words = f"stands while its crew {does} hand {describe(measures.layout, id)}"
            metres = own.start if at is None else max(own.start, at - _STOPS_SHORT_METRES)
            stops.append(HandPointsStop(metres, id, DETECTED_AS[passage.lie] if free else state, words))
    return stops
