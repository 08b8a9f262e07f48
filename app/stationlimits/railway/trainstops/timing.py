"""Timing a train on its approach. A timer can only ever judge an average speed (RailCorp §6)."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from stationlimits.railway.braking import KMH
from stationlimits.railway.layout import Marker
from stationlimits.railway.trainstops.practice import OperatingTimes

# Our assumption, as in overrun protection: the seconds from a trip until the brakes take hold.
BRAKE_DELAY = 2.0
USUAL_TIMER = 5.0  # RailCorp §6
LOW_SPEED = 25.0  # RailCorp §7.3
_MEDIUM_SIGHTING = 100.0  # RailCorp §7.2
# Our assumption: an arm-down check is laid out to catch a train at up to this many times its timing speed.
_FASTEST_CAUGHT = 2
_ROUNDING = 1e-9


class Approach(NamedTuple):
    """The nearest train to a marker. `metres` is negative while the train is passing it."""

    train: str
    metres: float
    tripcock_ready: bool


@dataclass(frozen=True)
class Timing:
    """A timer starts `start` metres before a marker. A train that reaches `finish` first is too fast.

    With no `finish` the timer always runs out, and a fast train simply gets there too soon.
    """

    start: float
    seconds: float
    finish: float | None = None
    assumptions: tuple[str, ...] = ()


@dataclass(frozen=True)
class Timer:
    train: str
    seconds: float = 0
    slow_enough: bool | None = None


def timed(timer: Timer | None, timing: Timing, approach: Approach | None, seconds: float) -> Timer | None:
    """The timer a moment later. Each train is timed afresh."""
    if approach is None or approach.metres > timing.start:
        return None
    if timer is None or timer.train != approach.train:
        return Timer(approach.train)
    if timer.slow_enough is not None:
        return timer
    if timer.seconds + seconds >= timing.seconds - _ROUNDING:
        return replace(timer, slow_enough=True)
    if timing.finish is not None and approach.metres <= timing.finish:
        return replace(timer, slow_enough=False)
    return replace(timer, seconds=timer.seconds + seconds)


def _length_and_timer(trainstop: Marker, speed: float, operating: float) -> Timing:
    """What is not entered is worked out, so that a train at the timing speed just gets through."""
    length, timer, rate = trainstop.timing_length, trainstop.timer_seconds, speed / KMH
    if length is not None:
        return Timing(length, max(0, length / rate - operating) if timer is None else timer)
    if timer is not None:
        return Timing(rate * (timer + operating), timer)
    assumed = f"A timer that is not entered is set to the usual {USUAL_TIMER:g} s of RailCorp §6."
    return Timing(rate * (USUAL_TIMER + operating), USUAL_TIMER, assumptions=(assumed,))


def arm_up_timing(trainstop: Marker, times: OperatingTimes, speed: float | None) -> Timing | None:
    """None if too little is entered to time a train. The arm then stays up."""
    if speed:
        return _length_and_timer(trainstop, speed, times.system + times.lowering)
    if trainstop.timing_length and trainstop.timer_seconds:
        return Timing(trainstop.timing_length, trainstop.timer_seconds)
    return None


def arm_down_timing(trainstop: Marker, times: OperatingTimes) -> Timing | None:
    """The second timing point stands far enough back for the arm to rise (RailCorp §7.4.2)."""
    speed = trainstop.timing_speed
    if not speed:
        return None
    timing, fastest = _length_and_timer(trainstop, speed, 0), _FASTEST_CAUGHT * speed
    finish = fastest / KMH * (times.system + times.rising)
    assumed = f"The {speed:g} km/h arm-down check leaves its arm time to rise for up to {fastest:g} km/h."
    return Timing(finish + timing.start, timing.seconds, finish, (*timing.assumptions, assumed))


def conditional_medium_timing(speed: float) -> Timing:
    return Timing(_MEDIUM_SIGHTING + speed / KMH * USUAL_TIMER, USUAL_TIMER, _MEDIUM_SIGHTING)
