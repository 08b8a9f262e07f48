"""One way up to a hazard, and the trainstops on it.

A position is in metres along the direction of travel, with the hazard at 0, so it is never positive.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise

from stationlimits.railway.braking import KMH
from stationlimits.railway.layout import Step
from stationlimits.railway.paths import Path
from stationlimits.railway.trainstops.signalled_run import TRAIN_METRES

# A new trainstop needs a joint of its own, so it keeps this far from the ends of a track.
_CLEARANCE = 1.0


@dataclass(frozen=True)
class Leg:
    """A track, or the part of it before the hazard. Its gradient rises in the direction of travel.

    A length or gradient that it `lacks` stands as 0, and a line speed that is not entered is infinite.
    """

    step: Step
    start: float
    end: float
    gradient: float
    line_speed: float
    lacks: tuple[str, ...]
    # The steepest fall between its end and the hazard, however the points lie. None if no track is between.
    gradient_beyond: float | None


@dataclass(frozen=True)
class SpeedCheck:
    """An intermediate trainstop's timing. Its arm falls when a timer, started `length` m back, runs out."""

    length: float
    timer: float
    advisory_speed: float | None = None
    arm_down: bool = False

    @property
    def speed(self) -> float:
        """The highest average speed that can get by: that of a train for which the arm falls at once."""
        return KMH * self.length / self.timer

    @property
    def length_to_build(self) -> float:
        """The timing length rounded down to 0.1 m, since a longer one would let a faster train by."""
        return math.floor(self.length * 10 + 1e-6) / 10

    def sure_speed(self, lag: float) -> float:
        """The highest steady speed that gets by when the interlocking and the arm take `lag` seconds."""
        return self.speed if self.arm_down else KMH * self.length / (self.timer + lag)

    @classmethod
    def for_speed(cls, speed: float, lag: float, timer: float) -> "SpeedCheck":
        """Makes a check for a speed. The advisory speed is rounded down, to 5 km/h if it can be."""
        timing = cls(speed / KMH * timer, timer)
        sure = KMH * timing.length_to_build / (timer + lag)
        return replace(timing, advisory_speed=float(sure // 5 * 5 or math.floor(sure)) or None)


# A check whose timing is not known may let any train by.
UNTIMED = SpeedCheck(math.inf, 1)


@dataclass(frozen=True)
class Trainstop:
    """A trainstop that acts `along` metres from the start of a step. With no timing it is always raised."""

    id: str
    name: str
    step: Step
    along: float
    timing: SpeedCheck | None = None
    electro_pneumatic: bool = False
    proposed: bool = False
    # The signal whose own arm it is: one at STOP or, if it has a timing, one that clears conditionally.
    signal: str | None = None

    @property
    def intermediate(self) -> bool:
        return self.timing is not None and self.signal is None


@dataclass(frozen=True)
class Approach:
    """One path to a hazard, with the intermediate trainstops drawn on it and the arms that trip every train.

    An intermediate trainstop may stand from `first` to `stop`.
    """

    allowed_speed: float
    line_speed: float
    legs: tuple[Leg, ...]
    first: float
    stop: float
    checks: tuple[Trainstop, ...]
    raised: tuple[Trainstop, ...]
    # The position and name of each.
    signals_at_stop: tuple[tuple[float, str], ...]
    name: str = ""
    hazard: str = ""
    # The step up to the signal in rear, and that signal's arm if its conditional clearing proves a speed.
    entry: Step | None = None
    conditional: Trainstop | None = None
    # Where the arm of the signal at STOP stands, if that is before the signal.
    early_arm: float | None = None
    to_catchpoints: bool = False
    # The ids of the signals at STOP.
    held_at_stop: tuple[str, ...] = ()

    @property
    def start(self) -> float:
        return self.legs[0].start

    @property
    def path(self) -> Path:
        """The path of a train that starts before the signal in rear, or else on the first tracks."""
        steps = tuple(leg.step for leg in self.legs)
        if self.entry:
            return Path((self.entry,), steps)
        under = 1 + sum(leg.end < min(self.start + TRAIN_METRES, self.stop) for leg in self.legs[:-1])
        return Path(steps[:under], steps[under:])

    def legs_from(self, trainstop: Trainstop | None) -> tuple[Leg, ...]:
        """The leg that a trainstop stands on, and those beyond. For None it is the last leg."""
        return self.legs[[leg.step for leg in self.legs].index(trainstop.step) if trainstop else -1 :]

    def position(self, trainstop: Trainstop) -> float | None:
        """Where a trainstop is, or None if it is off this approach or a check beyond a signal at STOP."""
        last = self.stop if trainstop.timing and self.signals_at_stop else 0
        found = (leg.start + trainstop.along for leg in self.legs if leg.step == trainstop.step)
        return next((min(round(at, 6), last) for at in found if at <= last + 1e-6), None)

    def in_order(self, checks: Iterable[Trainstop]) -> list[tuple[float, Trainstop]]:
        """Those of the checks that are on this approach, and its own arms, each with its position."""
        arms = filter(None, (self.conditional, *checks, *self.raised))
        placed = [(at, each) for each in arms if (at := self.position(each)) is not None]
        return sorted(placed, key=lambda pair: pair[0])

    def too_close(self, checks: Iterable[Trainstop], spacing: float) -> list[tuple[Trainstop, Trainstop]]:
        """Neighbours less than `spacing` metres apart, of which one is an intermediate trainstop."""
        return [
            (one, other)
            for (here, one), (there, other) in pairwise(self.in_order(checks))
            if there - here < spacing - 1e-6 and (one.intermediate or other.intermediate)
        ]

    def lowest_gradient(self, start: float, end: float = 0) -> float:
        """The steepest fall between two positions, which is taken for the whole distance."""
        between = [leg.gradient for leg in self.legs if leg.end > start and leg.start < end]
        return min(between or [leg.gradient for leg in self.legs])

    def placed(self, trainstop: Trainstop, at: float, others: Iterable[Trainstop]) -> Trainstop | None:
        """The trainstop at a position, if there is room there for it and for its timing length."""
        length = trainstop.timing.length if trainstop.timing else 0
        if not max(self.first, self.start + length) <= at < self.stop:
            return None
        if any(abs(at - there) < _CLEARANCE for there, o in self.in_order(others) if o.id != trainstop.id):
            return None
        for leg in self.legs:
            if leg.start + _CLEARANCE <= at <= leg.end - _CLEARANCE:
                return replace(trainstop, step=leg.step, along=round(at - leg.start, 6))
        return None
