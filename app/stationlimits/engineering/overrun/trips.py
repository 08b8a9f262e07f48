"""The fastest train that each trainstop can meet, and its speed at the hazard once tripped.

The driver is taken never to brake except to get by a speed check (RailCorp §7.1).
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from stationlimits.engineering.braking import BeyondTable, Braking
from stationlimits.engineering.overrun.approach import Approach, Trainstop
from stationlimits.railway.braking import GRAVITY, KMH

# RailCorp §5.3: seconds for an arm to lower, by whether it is electro-pneumatic, and at worst to rise.
LOWERING = {True: 0.5, False: 1.0}
RISING = 3.0
# Our assumptions. The interlocking time is the cycle that §5.3 gives as an example.
ASSUMED_INTERLOCKING = 1.0
ASSUMED_ACCELERATION = 0.8
_ROUNDING = 1e-6

Curve = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Conditions:
    """`checked_speed` is one already proved at the start of the approach, in place of line speed."""

    braking: Braking
    underground: bool = False
    acceleration: float = ASSUMED_ACCELERATION
    interlocking: float = ASSUMED_INTERLOCKING
    checked_speed: float | None = None

    def lag(self, electro_pneumatic: bool = False) -> float:
        """Seconds from a timer running out to the arm being down."""
        return self.interlocking + LOWERING[electro_pneumatic]

    def entry_speed(self, approach: Approach) -> float:
        return self.checked_speed or approach.line_speed

    def top_speed(self, approach: Approach) -> float:
        """A check that is set above line speed raises the cap to its own speed (RailCorp §7.4.1)."""
        return max(approach.line_speed, self.entry_speed(approach))

    def rising_distance(self, approach: Approach) -> float:
        """How far before an arm that rises its timing must end (RailCorp §7.4.2)."""
        return self.top_speed(approach) / KMH * (self.interlocking + RISING)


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
    """With no trainstop, this is the train that gets by them all. `at_hazard` is None if unknown."""

    trainstop: Trainstop | None
    position: float
    speed: float
    gradient: float
    at_hazard: float | None
    allowed: float
    stopping_distance: float | None = None
    unknown_because: str = ""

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
        return excess / (-2 * self.position) if self.position else math.inf if excess else 0


@dataclass(frozen=True)
class Outcome:
    """Each trip is at the end of its stretch."""

    approach: Approach
    conditions: Conditions
    stretches: tuple[Stretch, ...]
    trips: tuple[Trip, ...]

    @cached_property
    def runs(self) -> tuple[Curve, ...]:
        """Position and speed along each stretch."""

        def curve(each: Stretch) -> Iterator[tuple[float, float]]:
            for at in (each.start + (each.end - each.start) * n / 24 for n in range(25)):
                yield at, run_on(self.approach, self.conditions, each.start_speed, each.start, at)

        return tuple(tuple(curve(each)) for each in self.stretches)

    @property
    def protected(self) -> bool:
        return all(trip.protects for trip in self.trips)

    @property
    def worst(self) -> Trip:
        return max(self.trips, key=lambda trip: (trip.fails, not trip.protects, trip.at_hazard or 0))


def _acceleration(approach: Approach, conditions: Conditions, start: float, end: float) -> float:
    """A fall helps the train. A rise is not relied on to hinder it."""
    if not conditions.underground:
        return 0
    return conditions.acceleration - GRAVITY * min(0, approach.lowest_gradient(start, end)) / 100


def run_on(approach: Approach, conditions: Conditions, speed: float, start: float, end: float) -> float:
    gained = 2 * _acceleration(approach, conditions, start, end) * (end - start) * KMH**2
    return min(conditions.top_speed(approach), math.sqrt(speed**2 + gained))


def _getting_by(approach: Approach, conditions: Conditions, trainstop: Trainstop, at: float) -> float:
    """The highest speed at the arm of a train that it lets by."""
    timing = trainstop.timing
    assert timing is not None
    if not conditions.underground:
        return min(conditions.top_speed(approach), timing.speed)
    end = at - conditions.rising_distance(approach) if timing.arm_down else at
    # A timer proves only an average (RailCorp §6), and a train under power ends above its average.
    gained = _acceleration(approach, conditions, end - timing.length, end) * timing.timer / 2 * KMH
    return run_on(approach, conditions, timing.speed + gained, end, at)


def trip_at(approach: Approach, braking: Braking, trainstop: Trainstop, at: float, speed: float) -> Trip:
    gradient, allowed = approach.lowest_gradient(at), approach.allowed_speed
    try:
        at_hazard, stopping = braking.speed_after(speed, gradient, -at), braking.distance(speed, gradient)
    except BeyondTable as error:
        return Trip(trainstop, at, speed, gradient, None, allowed, unknown_because=error.cause)
    return Trip(trainstop, at, speed, gradient, at_hazard, allowed, stopping)


def stretches(
    approach: Approach, placed: Iterable[tuple[float, Trainstop]], conditions: Conditions
) -> Iterator[Stretch]:
    """One up to each trainstop, and the last up to the hazard, as if the train got by them all."""
    check, here, speed = None, approach.start, conditions.entry_speed(approach)
    for at, trainstop in placed:
        arriving = run_on(approach, conditions, speed, here, at)
        yield Stretch(check, here, speed, trainstop, at, arriving)
        here, speed = at, arriving
        if trainstop.timing:
            # A check timed higher than the one before invites the driver to go faster (RailCorp §3).
            invited = max(arriving, trainstop.timing.speed)
            check, speed = trainstop, min(invited, _getting_by(approach, conditions, trainstop, at))
    yield Stretch(check, here, speed, None, 0, run_on(approach, conditions, speed, here, 0))


def assess(approach: Approach, trainstops: Iterable[Trainstop], conditions: Conditions) -> Outcome:
    run: list[Stretch] = []
    trips: list[Trip] = []
    for stretch in stretches(approach, approach.in_order(trainstops), conditions):
        run.append(stretch)
        trainstop, speed = stretch.trainstop, stretch.end_speed
        if trainstop is None:
            trips.append(Trip(None, 0, speed, approach.legs[-1].gradient, speed, approach.allowed_speed))
        else:
            trips.append(trip_at(approach, conditions.braking, trainstop, stretch.end, speed))
            if trainstop.timing is None:
                break
    return Outcome(approach, conditions, tuple(run), tuple(trips))


def trip_curve(trip: Trip, braking: Braking, points: int = 40) -> list[tuple[float, float]]:
    """Position and speed, from the trip to a stand or to the hazard."""
    if trip.stopping_distance is None:
        return []
    reach = min(trip.stopping_distance, -trip.position)
    # Speed falls fastest just before a stand, so the points crowd towards the end.
    gone = (reach * (1 - (1 - n / points) ** 2) for n in range(points + 1))
    return [(trip.position + each, braking.speed_after(trip.speed, trip.gradient, each)) for each in gone]
