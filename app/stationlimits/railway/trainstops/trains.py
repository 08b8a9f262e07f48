"""A train running along its path, and what its tripcock meets."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from stationlimits.railway.braking import KMH
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import SIGNALS, TRAINSTOPS, Marker
from stationlimits.railway.paths import Path
from stationlimits.railway.situation import Train
from stationlimits.railway.trainstops.arms import Fault
from stationlimits.railway.trainstops.record import Happening
from stationlimits.railway.trainstops.timing import NearestTrain
from stationlimits.railway.trainstops.trackside import Trackside
from stationlimits.railway.trainstops.tripcock import Cause, Tripcock
from stationlimits.railway.trip_braking import AssumedBraking, gradient_along, pull
from stationlimits.support.errors import InputError

# Our assumption: how far a train stands back from a signal, or from the end of its track when it starts.
STANDS_BACK = 10.0

_TRIPCOCKS = {State.READY: Tripcock.READY, State.ISOLATED: Tripcock.ISOLATED}
_TRIPCOCK_WORDS = {
    Tripcock.ACTIVATED: "Tripcock activated: the brakes apply, power is cut and the driver is shown why.",
    Tripcock.RESET_AVAILABLE: "Reset available. The brakes stay on until the driver resets.",
    Tripcock.RESET: "The driver resets the tripcock, and the brakes release.",
    Tripcock.READY: "The tripcock is ready again.",
}


@dataclass(frozen=True)
class Driving:
    """How a train is driven: km/h, m/s² and seconds. The defaults are our assumptions."""

    speed: float
    acceleration: float = 0.5
    braking: float = 0.3
    # The driver stops at a signal at STOP, unless it is one of `passing`.
    heeds_signals: bool = True
    passing: tuple[str, ...] = ()
    stops_at_end: bool = True
    # The most metres short of the end of its track at which it starts.
    starts_back: float = STANDS_BACK
    # How many metres before the end of the path the run ends.
    stops_short: float = 0
    # How long the driver takes to reset once that is possible. None waits to be told.
    resets_after: float | None = None


def trip_assumption(braking: AssumedBraking) -> str:
    return (
        f"A trip, from either side, comes as the leading end passes the arm, and brakes at "
        f"{braking.deceleration:g} m/s² after a delay of {braking.delay:g} s, or less on a falling gradient."
    )


class _Mark(NamedTuple):
    metres: float
    marker: Marker
    from_behind: bool


class RunningTrain:
    """A simulated train. Its `front` is in metres from the end of the track that it starts on."""

    def __init__(
        self, trackside: Trackside, train: Train, path: Path, driving: Driving, speed: float
    ) -> None:
        self.trackside, self.train, self.driving, self.layout = trackside, train, driving, trackside.layout
        self._lay(path)
        own = self.layout.tracks[path.under[-1].track].length or 0
        self.front = -min(driving.starts_back, max(own / 2, own - STANDS_BACK))
        self._limit = max(self.front, self._ends[-1] - driving.stops_short)
        self.length = train.length or self.front - self._starts[0]
        self.finished = False
        self._rate, self._waited = speed / KMH, 0.0
        state = trackside.situation.tripcock(train)
        self.tripcock, self._tripcock_known = _TRIPCOCKS.get(state), state is not State.UNKNOWN
        self._to_meet = [m for m in self._marks if m.marker.kind in TRAINSTOPS and m.metres < self._limit]

    def _lay(self, path: Path) -> None:
        """Measure a path, and find what stands along it."""
        self.path, layout = path, self.layout
        lengths = [layout.tracks[step.track].length or 0 for step in path.steps]
        if not all(lengths):
            name = layout.name_of(path.steps[lengths.index(0)].track)
            raise InputError(f"Enter the length of track {name}. The train cannot be run without it.")
        under = sum(lengths[: len(path.under)])
        self._ends = [end - under for end in accumulate(lengths)]
        self._starts = [-under, *self._ends[:-1]]
        self._marks = list(self._find_marks())
        self._catchpoints = [
            (end, node.id)
            for step, end in zip(path.steps, self._ends[:-1], strict=False)
            if end >= 0
            and (node := layout.nodes[layout.node_ahead(step)]).kind.derails
            and node.approach == step.track
        ]

    def _find_marks(self) -> Iterator[_Mark]:
        steps = self.path.steps
        for at in range(len(self.path.under) - 1, len(steps)):
            yield from (_Mark(self._ends[at], marker, False) for marker in self.layout.facing(steps[at]))
            for onto in steps[at + 1 : at + 2]:
                yield from (_Mark(self._ends[at], m, True) for m in self.layout.facing(onto.reversed()))

    @property
    def speed(self) -> float:
        return self._rate * KMH

    @property
    def tracks(self) -> list[str]:
        """From the rear of the train to its front."""
        spans = zip(self.path.steps, self._starts, self._ends, strict=True)
        return [s.track for s, start, end in spans if start < self.front and end > self.front - self.length]

    def approaches(self) -> Iterator[tuple[str, NearestTrain]]:
        for metres, marker, from_behind in self._marks:
            if not from_behind and metres > self.front - self.length:
                ready = self.tripcock is Tripcock.READY
                yield marker.id, NearestTrain(self.train.id, metres - self.front, ready)

    def work_tripcock(self, cause: Cause, at: str | None = None) -> None:
        if self.tripcock and (changed := self.tripcock.after(cause)) is not self.tripcock:
            self.tripcock, self._waited = changed, 0
            self.note(Happening.TRIPCOCK, _TRIPCOCK_WORDS[changed], at)

    def note(self, kind: Happening, words: str, at: str | None = None) -> None:
        self.trackside.record.note(kind, at or self.tracks[-1], words, self.train.id, self.speed)

    def advance(self, seconds: float, at_stop: Callable[[str], bool]) -> None:
        self._reset(seconds)
        if self.finished:
            return
        if self.tripcock is not None and self.tripcock.applies_brakes:
            self._run_tripped(seconds, at_stop)
        else:
            self._drive(seconds, at_stop, self.driving.speed, self.driving.acceleration)
        self._run_off_catchpoints()
        while self._to_meet and self._to_meet[0].metres < self.front:
            self._meet(self._to_meet.pop(0))
        if not self.finished and self.front >= self._limit:
            self._reach_end(seconds)
        if self._rate == 0 and self.tripcock is Tripcock.ACTIVATED and not self.finished:
            self.note(Happening.STOPS, "The train comes to a stand.")
        if self._rate == 0:
            self.work_tripcock(Cause.STOPPED)

    def _reset(self, seconds: float) -> None:
        self._waited += seconds
        self.work_tripcock(Cause.RELEASED)
        if self.driving.resets_after is not None and self._waited >= self.driving.resets_after:
            self.work_tripcock(Cause.RESET_PRESSED)

    def _run_tripped(self, seconds: float, at_stop: Callable[[str], bool]) -> None:
        """A trip cuts the power at once and brakes after a delay. The driver may still brake harder."""
        braking, front, rate = self.trackside.figures.braking, self.front, self._rate
        step = self.path.steps[bisect_left(self._ends, front, hi=len(self._ends) - 1)]
        gain = max(0, pull(gradient_along(self.layout, step)))
        gain -= braking.deceleration if round(self._waited, 6) > braking.delay else 0
        self._drive(seconds, at_stop, math.inf if self.driving.speed else 0, gain)
        if self._rate == max(0, rate + gain * seconds):
            self.front = max(self.front, front + (rate + self._rate) / 2 * seconds)

    def _stops(self, at_stop: Callable[[str], bool]) -> list[float]:
        """The places at which the driver means to stop."""
        driving, stops = self.driving, [self._limit] if self.driving.stops_at_end else []
        for metres, marker, from_behind in self._marks if driving.heeds_signals else ():
            facing = marker.kind in SIGNALS and not from_behind and self.front <= metres < self._ends[-1]
            if facing and marker.id not in driving.passing and at_stop(marker.id):
                stops.append(metres - STANDS_BACK)
        return stops

    def _drive(self, seconds: float, at_stop: Callable[[str], bool], speed: float, gain: float) -> None:
        driving, stops = self.driving, self._stops(at_stop)
        room = max(0, min(stops, default=math.inf) - self.front)
        # The speed from which it can still stop, after running on at that speed for this moment.
        slowing = driving.braking * seconds
        wanted = min(speed / KMH, math.sqrt(slowing**2 + 2 * driving.braking * room) - slowing)
        self._rate = max(0, min(max(wanted, self._rate - slowing), self._rate + gain * seconds))
        if self._rate <= slowing and room <= 2 * slowing * seconds:
            self.front, self._rate = max(self.front, min(stops)), 0
        else:
            self.front += self._rate * seconds

    def _run_off_catchpoints(self) -> None:
        for metres, id in self._catchpoints:
            if metres < self.front and self.trackside.situation.catchpoints(id) is State.OPEN:
                self.front = metres
                self.note(Happening.DERAILS, "The catchpoints are open, and the train is derailed.", id)
                self.finished, self._rate = True, 0
        self._catchpoints = [each for each in self._catchpoints if each[0] >= self.front]

    def _reach_end(self, seconds: float) -> None:
        self.front, self.finished = self._limit, True
        if self._rate > 2 * self.driving.braking * seconds:
            self.note(Happening.OVERRUNS, f"The train reaches the end of its path at {self.speed:.0f} km/h.")
            self._rate = 0
        else:
            self._rate = 0
            self.note(Happening.ARRIVES, "The train stops at its limit.")

    def _meet(self, mark: _Mark) -> None:
        id, side = mark.marker.id, " from behind" if mark.from_behind else ""
        arm = self.trackside.arm(id)
        if not mark.from_behind:
            self.trackside.left_down.discard(id)
        if not arm.effective:
            self.note(Happening.PASSES_LOWERED, f"Passes the lowered arm{side}.", id)
        elif self._tripcock_known and self.tripcock in (None, Tripcock.ISOLATED):
            self.note(
                Happening.PASSES_UNCHECKED, f"Passes the arm{side} with no working tripcock to stop it.", id
            )
        elif arm.fault is Fault.NOT_KNOWN or not self._tripcock_known:
            what = "arm" if self._tripcock_known else "tripcock"
            self.note(Happening.IN_DOUBT, f"May be tripped{side}: the state of the {what} is unknown.", id)
            self.trackside.record.assume("Where a trip is in doubt, the later times allow nothing for it.")
        else:
            kind = Happening.BACK_TRIP if mark.from_behind else Happening.MEETS_RAISED
            words = "Back-trip: strikes the raised arm from behind." if side else "Meets the arm raised."
            self.note(kind, words if self.tripcock is Tripcock.READY else f"{words} Already tripped.", id)
            self.work_tripcock(Cause.STRUCK, id)
