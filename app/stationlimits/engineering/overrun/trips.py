"""The fastest train that each trainstop can meet, and its speed at the hazard once tripped.

The driver is taken never to brake except to get by a speed check (RailCorp §7.1). The run-up is that
of a train that starts from rest on the approach and stays under power (RailCorp §5.2, §6).
"""

import math
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from stationlimits.engineering.figures import shipped_figures
from stationlimits.engineering.overrun.approach import Approach, SpeedCheck, Trainstop
from stationlimits.railway.braking import KMH
from stationlimits.railway.trainstops.figures import TrainstopFigures
from stationlimits.railway.trip_braking import BeyondTable, Braking, pull

_ROUNDING = 1e-6


@dataclass(frozen=True)
class Conditions:
    """What is assumed of the train, its driver and the equipment."""

    braking: Braking
    underground: bool
    acceleration: float
    interlocking: float
    # A speed that is already proved at the start of the approach, in place of line speed.
    checked_speed: float | None = None
    figures: TrainstopFigures = field(default_factory=shipped_figures)
    # For the audit: a driver who slows for each track's line speed, and the most attainable at the signal.
    keeps_line_speed: bool = False
    attainable_speed: float = math.inf

    @property
    def under_power(self) -> "Conditions":
        """These conditions for a train that accelerates during and after each check, as underground."""
        return replace(self, underground=True)

    def lag(self, electro_pneumatic: bool = False) -> float:
        return self.figures.times(self.interlocking, electro_pneumatic).lag

    def entry_speed(self, approach: Approach) -> float:
        return self.checked_speed or approach.line_speed

    def top_speed(self, approach: Approach) -> float:
        """A check that is set above line speed raises the cap to its own speed (RailCorp §7.4.1)."""
        return max(approach.line_speed, self.entry_speed(approach))

    def timing_setback(self, approach: Approach, timing: SpeedCheck) -> float:
        """How far before its arm a timing ends. Only an arm that must rise needs room (RailCorp §7.4.2)."""
        fastest = self.figures.fastest_caught(timing.speed, self.top_speed(approach))
        return self.figures.times(self.interlocking, False).rising_distance(fastest) if timing.arm_down else 0


class Stretch(NamedTuple):
    """The fastest untripped train, from the start or a `check` to the next trainstop, or else the hazard."""

    check: Trainstop | None
    start: float
    start_speed: float
    trainstop: Trainstop | None
    end: float
    end_speed: float


@dataclass(frozen=True)
class Trip:
    """What becomes of the fastest train at a trainstop, or with None, of one that gets by them all."""

    trainstop: Trainstop | None
    position: float
    speed: float
    gradient: float
    allowed: float
    # Its speed at the hazard, and the metres to a stand and to the allowed speed. Each is None if unknown.
    at_hazard: float | None = None
    stopping_distance: float | None = None
    needed: float | None = None
    unknown_because: str = ""
    # For a run-up, the position at which the train starts from rest.
    from_rest: float | None = None

    @property
    def room(self) -> float:
        return abs(self.position)

    @property
    def shortfall(self) -> float:
        return (self.needed or 0) - self.room

    @property
    def protects(self) -> bool:
        return self.at_hazard is not None and self.at_hazard <= self.allowed + _ROUNDING

    @property
    def fails(self) -> bool:
        return self.at_hazard is not None and not self.protects

    @property
    def deceleration_needed(self) -> float:
        """The mean m/s² from the trip to the hazard, with nothing allowed for delay or gradient."""
        excess = max(0, self.speed**2 - self.allowed**2) / KMH**2
        return excess / (2 * self.room) if self.room else math.inf if excess else 0


@dataclass(frozen=True)
class ApproachTrips:
    """The trips of a running train on one approach, each at the end of its stretch.

    `run_ups` are those of a train starting from rest, wherever it is the faster of the two.
    """

    approach: Approach
    stretches: tuple[Stretch, ...]
    trips: tuple[Trip, ...]
    run_ups: tuple[Trip, ...]

    @property
    def protected(self) -> bool:
        """Whether it is protected from a running train."""
        return all(trip.protects for trip in self.trips)

    @property
    def worst(self) -> Trip:
        return max(self.trips, key=severity)

    @property
    def worst_run_up(self) -> Trip | None:
        return max(self.run_ups, key=lambda trip: (*severity(trip), trip.shortfall), default=None)

    @property
    def open_run_up(self) -> Trip | None:
        """The worst run-up, unless the hazard is protected from it."""
        return trip if (trip := self.worst_run_up) and not trip.protects else None

    @property
    def shown(self) -> tuple[Trip, ...]:
        """What a table or a plot shows: each running trip, and the worst run-up."""
        return (*self.trips, self.worst_run_up) if self.worst_run_up else self.trips


def severity(trip: Trip) -> tuple[bool, bool, float]:
    return trip.fails, not trip.protects, trip.at_hazard or 0


def _acceleration(approach: Approach, conditions: Conditions, start: float, end: float) -> float:
    """The acceleration of an untripped train. A falling gradient adds to it, and a rise is ignored."""
    if not conditions.underground:
        return 0
    return conditions.acceleration + max(0, pull(approach.lowest_gradient(start, end)))


def run_on(approach: Approach, conditions: Conditions, speed: float, start: float, end: float) -> float:
    """The speed at `end` of an untripped train that passed `start` at `speed`."""
    gained = 2 * _acceleration(approach, conditions, start, end) * (end - start) * KMH**2
    return min(conditions.top_speed(approach), math.sqrt(speed**2 + gained))


def getting_by(approach: Approach, conditions: Conditions, timing: SpeedCheck, at: float) -> float:
    """The highest speed at the arm of a train that it lets by."""
    if not conditions.underground:
        return min(conditions.top_speed(approach), timing.speed)
    end = at - conditions.timing_setback(approach, timing)
    # A timer proves only an average (RailCorp §6), and a train under power ends above its average.
    gained = _acceleration(approach, conditions, end - timing.length, end) * timing.timer / 2 * KMH
    return run_on(approach, conditions, timing.speed + gained, end, at)


def rounded_up(speed: float) -> float:
    return math.ceil(speed * 100 - _ROUNDING) / 100 if math.isfinite(speed) else speed


def trip_at(
    approach: Approach, conditions: Conditions, trainstop: Trainstop, at: float, speed: float
) -> Trip:
    """Works out one trip, taking the steepest fall beyond the trainstop for the whole distance."""
    leg, braking, allowed = approach.legs_from(trainstop)[0], conditions.braking, approach.allowed_speed
    if conditions.keeps_line_speed and trainstop is not approach.conditional:
        speed = min(speed, leg.line_speed, conditions.attainable_speed if trainstop.signal else math.inf)
    gradients = (leg.gradient_beyond, leg.gradient if at < leg.end else None)
    speed, gradient = rounded_up(speed), min((g for g in gradients if g is not None), default=0) + 0.0
    try:
        distances = braking.distance(speed, gradient), braking.distance(speed, gradient, allowed)
    except BeyondTable as error:
        return Trip(trainstop, at, speed, gradient, allowed, unknown_because=error.cause)
    return Trip(
        trainstop, at, speed, gradient, allowed, braking.speed_after(speed, gradient, -at), *distances
    )


def _stretches(approach: Approach, checks: Iterable[Trainstop], conditions: Conditions) -> Iterator[Stretch]:
    """Gives a stretch up to each trainstop and one to the hazard, for a train that gets by them all."""
    check, here, speed = None, approach.start, conditions.entry_speed(approach)
    for at, trainstop in approach.in_order(checks):
        arriving = run_on(approach, conditions, speed, here, at)
        yield Stretch(check, here, speed, trainstop, at, arriving)
        here, speed = at, arriving
        if trainstop.timing:
            # A check timed higher than the one before invites the driver to go faster (RailCorp §3).
            invited = max(arriving, trainstop.timing.speed)
            check, speed = trainstop, min(invited, getting_by(approach, conditions, trainstop.timing, at))
    yield Stretch(check, here, speed, None, 0, run_on(approach, conditions, speed, here, 0))


def _trip(approach: Approach, conditions: Conditions, stretch: Stretch) -> Trip:
    speed = stretch.end_speed
    if stretch.trainstop:
        return trip_at(approach, conditions, stretch.trainstop, stretch.end, speed)
    return Trip(None, 0, speed, approach.legs[-1].gradient, approach.allowed_speed, speed)


def _run_ups(
    approach: Approach, checks: Iterable[Trainstop], conditions: Conditions, running: Iterable[Trip]
) -> Iterator[Trip]:
    """A train that stands on a timing length outlasts the timer, and one that starts just before it is
    still slow enough. Either then gains speed as a train does underground, so the working is the same.
    """
    powered = conditions.under_power
    stretches = () if conditions.underground else _stretches(approach, checks, powered)
    for stretch, other in zip(stretches, running, strict=False):
        if (
            stretch.end_speed > other.speed
            and (trip := _trip(approach, powered, stretch)).speed > other.speed
        ):
            rate = _acceleration(approach, powered, stretch.start, stretch.end)
            yield replace(trip, from_rest=stretch.start - (stretch.start_speed / KMH) ** 2 / (2 * rate))
    if (start := approach.early_arm) is not None:
        # A train that stands between the arm and its signal meets no arm at all.
        untripped = Stretch(None, start, 0, None, 0, run_on(approach, powered, 0, start, 0))
        yield replace(_trip(approach, powered, untripped), from_rest=start)


def assess(
    approach: Approach, checks: Collection[Trainstop], conditions: Conditions, run_ups: bool = True
) -> ApproachTrips:
    """A train is tripped at each trainstop. It reaches the hazard untripped only if no arm is raised."""
    stretches = tuple(_stretches(approach, checks, conditions))
    trips = tuple(_trip(approach, conditions, s) for s in stretches if s.trainstop or not approach.raised)
    from_rest = tuple(_run_ups(approach, checks, conditions, trips)) if run_ups else ()
    return ApproachTrips(approach, stretches, trips, from_rest)
