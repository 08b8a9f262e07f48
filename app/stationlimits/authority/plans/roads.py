"""The roads by which a train could reach a goal, reversing where it must. No rule is consulted here."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import count

from stationlimits.authority.plans.points import can_lie
from stationlimits.authority.plans.steps import Goal
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Step, Way
from stationlimits.railway.paths import Path, marked_limit, train_steps
from stationlimits.railway.sharing import comes_before, trains_in_order
from stationlimits.railway.shunting import steps_at_limit
from stationlimits.railway.situation import Direction, Situation, Train

# Among roads with as few legs, the shortest is taken. Each of these counts as so many more metres.
_POINTS_TO_SET = 100
_TRACK_IN_DOUBT = 1000
_WRONG_DIRECTION = 200
_FAILED_SIGNAL = 1000
_UNMARKED_LIMIT = 1000
_UP_TO_ANOTHER_TRAIN = 5000
_NO_LENGTH = 100

# The steps under a train, from its rear to its leading end.
Place = tuple[Step, ...]


@dataclass(frozen=True)
class Avoiding:
    """What a road must keep away from: tracks, turns from one step to the next, and places to reverse."""

    tracks: frozenset[str] = frozenset()
    turns: frozenset[tuple[Step, Step]] = frozenset()
    stops: frozenset[Step] = frozenset()

    def __or__(self, other: "Avoiding") -> "Avoiding":
        return Avoiding(self.tracks | other.tracks, self.turns | other.turns, self.stops | other.stops)


@dataclass(frozen=True)
class Road:
    """A path for each leg. Roads rank by their number of legs, and then by `metres`."""

    paths: tuple[Path, ...]
    metres: float


class Roads:
    """The search for one goal. It leaves out only what no leg could do, so finding no road is conclusive."""

    def __init__(self, analysis: LayoutAnalysis, situation: Situation, goal: Goal) -> None:
        self.analysis, self.layout, self.goal = analysis, analysis.layout, goal
        self.situation = situation
        self.train = situation.trains_by_id[goal.train]
        self._others = replace(situation, trains=tuple(t for t in situation.trains if t is not self.train))
        marker = self.layout.markers.get(goal.to)
        self._goal_node = marker.at if marker else goal.to
        self._onward: dict[Place, list[tuple[Place, float]]] = {}
        self._metres: dict[tuple[Step, Step], float | None] = {}

    def best(self, avoiding: Avoiding) -> Road | None:
        """Dijkstra's search over the train's places, in which reversing adds a leg."""
        queue: list[tuple[int, float, int, Place, tuple[Path, ...], Place, Place]] = []
        tie, seen = count(), set[tuple[Place, bool]]()
        for direction in Direction:
            place = train_steps(self.layout, self.train, direction)
            ahead = self._ahead_at_the_start(place)
            if self._arrives(place[-1], ahead) and self.goal.to not in self.layout.tracks:
                return Road((Path(place, ()),), 0)
            if ahead is None:
                heappush(queue, (1, 0, next(tie), place, (), place, ()))
                # Drawing up along its own track may bring a train's rear off the points.
                back = self._turned(self._stood(place))
                if len(back) < len(place) and marked_limit(self.layout, place[-1]):
                    heappush(queue, (2, 0, next(tie), back, (Path(place, ()),), back, ()))
        while queue:
            legs, metres, _, place, done, start, run = heappop(queue)
            if (place, bool(run)) in seen:
                continue
            seen.add((place, bool(run)))
            last = place[-1]
            met = self.train_met(last) if run else None
            if run and self._arrives(last, met):
                return Road((*done, Path(start, run)), metres)
            if run and last not in avoiding.stops:
                stop = (
                    _UP_TO_ANOTHER_TRAIN if met else _UNMARKED_LIMIT * (not marked_limit(self.layout, last))
                )
                back, so_far = self._turned(place), (*done, Path(start, run))
                heappush(queue, (legs + 1, metres + stop, next(tie), back, so_far, back, ()))
            for following, more in () if met else self._places_after(place):
                step = following[-1]
                if step.track not in avoiding.tracks and (last, step) not in avoiding.turns:
                    heappush(queue, (legs, metres + more, next(tie), following, done, start, (*run, step)))
        return None

    def train_met(self, step: Step) -> Train | None:
        """The first other train on a step's track. If their order is not known, the rules will say so."""
        there = self._others.trains_on.get(step.track)
        if not there:
            return None
        target = [train for train in there if train.id == self.goal.to]
        return (trains_in_order(self._others, step) or target or there)[0]

    def _ahead_at_the_start(self, place: Place) -> Train | None:
        others = trains_in_order(self._others, place[-1]) or ()
        return next((t for t in others if comes_before(self.situation, place, self.train, t)), None)

    def _arrives(self, step: Step, met: Train | None) -> bool:
        goal = self.goal
        if goal.direction and step.down != (goal.direction is Direction.DOWN):
            return False
        if met:
            return met.id == goal.to
        return step.track == goal.to or self.layout.node_ahead(step) == self._goal_node

    @staticmethod
    def _turned(place: Place) -> Place:
        return tuple(step.reversed() for step in reversed(place))

    def _stood(self, steps: Place) -> Place:
        return tuple(steps_at_limit(self.layout, self._others, self.train, steps))

    def _places_after(self, place: Place) -> list[tuple[Place, float]]:
        if place not in self._onward:
            self._onward[place] = list(self._find_places_after(place))
        return self._onward[place]

    def _find_places_after(self, place: Place) -> Iterator[tuple[Place, float]]:
        for way in self.layout.ways(place[-1]):
            turn = (place[-1], way.step)
            if turn not in self._metres:
                self._metres[turn] = self._metres_of(place[-1], way)
            metres = self._metres[turn]
            if metres is not None and all(step.track != way.step.track for step in place):
                yield self._stood((*place, way.step)), metres

    def _metres_of(self, step: Step, way: Way) -> float | None:
        """What going on by a way counts as, or None if it cannot be done."""
        layout, situation = self.layout, self._others
        track, node = layout.tracks[way.step.track], layout.nodes[layout.node_ahead(step)]
        there, state = situation.trains_on.get(track.id, ()), self.situation.stated.get(track.id)
        if (
            track.id not in self.analysis.within
            or state is State.BLOCKED
            or (state is State.OCCUPIED and not there)
            or any(train.movement for train in there)
            or (way.lie and not can_lie(layout, situation, node, way.lie))
        ):
            return None
        failed = sum(situation.stated.get(marker.id) is State.FAILED for marker in layout.facing(step))
        return (
            (track.length or _NO_LENGTH)
            + _POINTS_TO_SET * bool(way.lie and situation.lie(layout, node.id) is not way.lie)
            + _TRACK_IN_DOUBT * situation.may_hide_train(track.id)
            + _WRONG_DIRECTION * (not track.signalled_for(way.step.down))
            + _FAILED_SIGNAL * failed
        )
