"""Running trains up an approach through time, as a check on the calculation.

It shares none of the calculation's working: each timer is started and read as the train passes, and
each track's own gradient acts. Only a braking table, which gives no forces, is looked up instead.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from stationlimits.engineering.overrun.approach import Approach, Trainstop
from stationlimits.engineering.overrun.trips import Conditions
from stationlimits.railway.braking import KMH
from stationlimits.railway.trip_braking import AssumedBraking, pull

_TICK = 0.25
_NEAR = 1e-7
_SPEED_TOLERANCE = 0.01
_STARTING_PLACES = 24


@dataclass(frozen=True)
class TrialTrain:
    """A train held at `speed` until `power_from`, if it ever takes power. Speeds are km/h.

    With a `speed` of 0 it starts from rest at `power_from`, having stood until every timer has run out.
    """

    speed: float
    power_from: float | None
    tripped_by: Trainstop | None
    at_hazard: float


@dataclass(frozen=True)
class Trial:
    """The trains that were run up one approach, and those that reached the hazard too fast."""

    trains: tuple[TrialTrain, ...]
    overruns: tuple[TrialTrain, ...]


class _Train:
    """A moving train, in metres and seconds."""

    def __init__(self, approach: Approach, position: float, speed: float) -> None:
        self.approach, self.position, self.speed, self.clock = approach, position, speed, 0.0

    def slope(self) -> float:
        """The acceleration that the track under the train gives it."""
        legs = self.approach.legs
        leg = next((leg for leg in legs if self.position < leg.end - _NEAR), legs[-1])
        return pull(leg.gradient)

    def tick(self, acceleration: float, mark: float, longest: float = _TICK) -> None:
        """One step of time, cut short at the mark, at the end of a track or at a stand."""
        ends = (leg.end for leg in self.approach.legs if leg.end > self.position + _NEAR)
        room = min(mark, next(ends, mark)) - self.position
        arriving = self.speed**2 + 2 * acceleration * room
        if arriving > 0:
            time = min(longest, 2 * room / (self.speed + math.sqrt(arriving)))
        else:
            time = min(longest, self.speed / -acceleration) if acceleration else longest
        self.position += self.speed * time + acceleration * time**2 / 2
        self.speed = max(0, self.speed + acceleration * time)
        self.clock += time

    def short_of(self, mark: float) -> bool:
        return self.position < mark - _NEAR


def _timed_between(approach: Approach, conditions: Conditions, at: float, each: Trainstop) -> list[float]:
    if each.timing is None:
        return []
    end = at - conditions.timing_setback(approach, each.timing)
    return [end - each.timing.length, end]


def run_train(
    approach: Approach,
    trainstops: Iterable[Trainstop],
    conditions: Conditions,
    speed: float,
    power_from: float | None = None,
) -> TrialTrain:
    """Runs one train up an approach. An arm falls the moment that its timer runs out."""
    arms = [
        (at, each, _timed_between(approach, conditions, at, each))
        for at, each in approach.in_order(trainstops)
    ]
    power = 0 if power_from is None else power_from
    marks = sorted({approach.start, power, 0, *(mark for at, _, timed in arms for mark in (at, *timed))})
    if not speed:
        marks = [mark for mark in marks if mark >= power]
        past_own_arm = approach.early_arm is not None and power >= approach.early_arm
        arms = [
            (at, each, timed)
            for at, each, timed in arms
            if min([at, *timed]) > power and not (past_own_arm and each.signal)
        ]
    train, top = _Train(approach, marks[0], speed / KMH), conditions.top_speed(approach) / KMH
    passed: dict[float, float] = {}
    for mark in marks:
        while train.short_of(mark):
            push = conditions.acceleration + train.slope()
            if push <= 0 and not train.speed:
                return TrialTrain(speed, power_from, None, 0)  # It cannot start on this rise.
            if train.short_of(power) or train.speed >= top - _NEAR or push <= 0:
                train.tick(0, mark, math.inf)
            else:
                train.tick(push, mark, min(_TICK, (top - train.speed) / push))
        passed[mark] = train.clock
        for _, each, timed in (arm for arm in arms if arm[0] == mark):
            if not each.timing or passed[timed[1]] - passed[timed[0]] < each.timing.timer - _NEAR:
                return TrialTrain(speed, power_from, each, _braked(train, conditions))
    return TrialTrain(speed, power_from, None, train.speed * KMH)


def _braked(train: _Train, conditions: Conditions) -> float:
    braking = conditions.braking
    if not isinstance(braking, AssumedBraking):
        gradient = train.approach.lowest_gradient(train.position)
        return braking.speed_after(train.speed * KMH, gradient, max(0, -train.position))
    applied = train.clock + braking.delay
    while train.short_of(0) and train.speed > _NEAR:
        if (waiting := applied - train.clock) > _NEAR:
            # It may still be under power, so a rise does not slow it yet.
            train.tick(max(0, train.slope()), 0, min(_TICK, waiting))
        else:
            train.tick(train.slope() - braking.deceleration, 0)
    return train.speed * KMH


def _drivers(
    approach: Approach, trainstops: list[Trainstop], conditions: Conditions
) -> Iterator[tuple[float, float | None]]:
    """Gives a train at each whole speed and timing speed. Underground, each takes power at each check."""
    top = conditions.entry_speed(approach)
    arms = approach.in_order(trainstops)
    speeds = {top, *range(1, math.ceil(top)), *(each.timing.speed for _, each in arms if each.timing)}
    places: list[float | None] = [None]
    if conditions.underground:
        timed = (mark for at, each in arms for mark in _timed_between(approach, conditions, at, each))
        places += [approach.start, *(mark for mark in timed if mark > approach.start)]
    return ((speed, place) for speed in sorted(speeds) if speed <= top for place in places)


def _starting_places(approach: Approach, trainstops: list[Trainstop], conditions: Conditions) -> list[float]:
    """Gives places spread evenly along the approach, with each arm and each timing length's start."""
    arms = approach.in_order(trainstops)
    places = {
        approach.start + (approach.stop - approach.start) * n / _STARTING_PLACES
        for n in range(_STARTING_PLACES)
    }
    places |= {mark for at, each in arms for mark in (at, *_timed_between(approach, conditions, at, each))}
    places |= {approach.early_arm} if approach.early_arm is not None else set()
    return sorted(place for place in places if approach.start <= place < approach.stop)


def simulate(approach: Approach, trainstops: Iterable[Trainstop], conditions: Conditions) -> Trial:
    """Raises BeyondTable if a train is tripped outside the braking table."""
    arms = list(trainstops)
    drivers = [*_drivers(approach, arms, conditions)]
    drivers += [(0, place) for place in _starting_places(approach, arms, conditions)]
    trains = tuple(run_train(approach, arms, conditions, *each) for each in drivers)
    return Trial(trains, tuple(t for t in trains if t.at_hazard > approach.allowed_speed + _SPEED_TOLERANCE))
