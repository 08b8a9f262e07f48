"""A train whose path is not given: it goes wherever the points lead."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from stationlimits.railway.braking import KMH
from stationlimits.railway.kinds import NodeKind
from stationlimits.railway.layout import TRAINSTOPS, Step
from stationlimits.railway.paths import Path
from stationlimits.railway.situation import Direction, Train
from stationlimits.railway.trainstops.trackside import Trackside
from stationlimits.railway.trainstops.trains import STANDS_BACK, Driving, RunningTrain
from stationlimits.training.simulation.running.ground import Ground

# Our assumption, in m/s², for a train with no braking entered.
_BRAKING = 0.5
# A path is laid this many metres ahead, and again when half of that is left.
_HORIZON = 5000.0


class Place(NamedTuple):
    """The steps under a train from its rear, and the metres from the end of the last one to its front."""

    under: tuple[Step, ...]
    front: float


class RoamingTrain(RunningTrain):
    """A train that makes for `stop_at`. It may reach beyond the edge of the drawing."""

    def __init__(self, trackside: Trackside, ground: Ground, train: Train, place: Place) -> None:
        driving = Driving(0, braking=train.braking or _BRAKING)
        super().__init__(trackside, train, Path(place.under, ()), driving, 0)
        self._ground, self._limit = ground, math.inf
        self.put(place)

    def put(self, place: Place) -> None:
        layout, ahead, step, metres = self.layout, [], place.under[-1], 0.0
        while (way := self._ground.way_on(step)) and metres < _HORIZON:
            step = way.step
            ahead.append(step)
            metres += layout.tracks[step.track].length or 0
        self._lay(Path(place.under, tuple(ahead)))
        self.steps, self.front, self.stop_at = self.path.steps, place.front, place.front
        self.nodes = [layout.node_ahead(each) for each in self.steps]
        last = layout.nodes.get(self.nodes[-1])
        self.beyond_horizon = way is not None
        self.ends_at_edge = last is not None and last.kind is NodeKind.BOUNDARY
        self._to_meet = [m for m in self._marks if m.marker.kind in TRAINSTOPS and m.metres >= self.front]
        self.locate()

    def locate(self) -> None:
        """Find the indexes in `steps` of the train's two ends."""
        self.tail, self.head = self._indexes(self.front, self.length)

    def _indexes(self, front: float, length: float) -> tuple[int, int]:
        head = bisect_left(self._ends, front, hi=len(self._ends) - 1)
        return min(head, bisect_right(self._ends, front - length)), head

    def place_of(self, front: float, length: float) -> Place:
        """The place of any stretch of the path."""
        tail, head = self._indexes(front, length)
        return Place(self.steps[tail : head + 1], front - self._ends[head])

    def look_again(self) -> None:
        self.put(self.place_of(self.front, self.length))

    def turn(self) -> None:
        under = tuple(step.reversed() for step in reversed(self.under))
        self.put(Place(under, self._starts[self.tail] - self.front + self.length))

    @property
    def under(self) -> Sequence[Step]:
        return self.steps[self.tail : self.head + 1]

    @property
    def tracks(self) -> list[str]:
        return [step.track for step in self.under]

    @property
    def nodes_under(self) -> list[str]:
        return self.nodes[self.tail : self.head]

    @property
    def direction(self) -> Direction:
        return Direction.DOWN if any(step.down for step in self.under) else Direction.UP

    @property
    def near_horizon(self) -> bool:
        return self.beyond_horizon and self._ends[-1] - self.front < _HORIZON / 2

    @property
    def has_left(self) -> bool:
        return self.front - self.length >= self._ends[-1]

    @property
    def tripped(self) -> bool:
        return self.tripcock is not None and self.tripcock.applies_brakes

    def end_of(self, at: int) -> float:
        return self._ends[at]

    def short_of(self, at: int) -> float:
        """Where the train stands for the end of a step."""
        return self._ends[at] - min(STANDS_BACK, (self._ends[at] - self._starts[at]) / 2)

    def stretches(self, swept: float = 0) -> Iterator[tuple[str, float, float]]:
        """Each track under the train, with the metres from its Up end between which the train lies."""
        for at in range(self.tail, self.head + 1):
            start, end, step = self._starts[at], self._ends[at], self.steps[at]
            rear, front = max(start, self.front - self.length - swept), min(end, self.front)
            yield (
                (step.track, rear - start, front - start)
                if step.down
                else (step.track, end - front, end - rear)
            )

    def near_end_of(self, other: "RoamingTrain", at: int) -> float | None:
        """Where along this train's path another begins on a step, if it is ahead."""
        step = self.steps[at]
        for track, low, high in other.stretches():
            if track == step.track:
                near = self._starts[at] + low if step.down else self._ends[at] - high
                return near if near + high - low > self.front else None
        return None

    def set_speed(self, speed: float, resets_after: float | None) -> None:
        if (speed, resets_after) != (self.driving.speed, self.driving.resets_after):
            self.driving = replace(self.driving, speed=speed, resets_after=resets_after)

    def arrive_at_speed(self) -> None:
        """Take up the highest speed from which it can still stop."""
        room = max(0, self.stop_at - self.front)
        self._rate = min(self.driving.speed / KMH, math.sqrt(self.driving.braking * room))

    def wreck(self) -> None:
        self.finished, self._rate = True, 0

    def _stops(self, at_stop: Callable[[str], bool]) -> list[float]:
        return [self.stop_at]
