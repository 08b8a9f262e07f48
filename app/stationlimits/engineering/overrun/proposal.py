"""The fewest intermediate trainstops that protect a hazard (SDS 15 §15.4.3; RailCorp §7.3)."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count

from stationlimits.engineering.overrun.approach import Approach, SpeedCheck, Trainstop
from stationlimits.engineering.overrun.trips import Conditions, Trip, assess, getting_by, run_on, trip_at
from stationlimits.railway.braking import KMH
from stationlimits.railway.layout import Step
from stationlimits.support.errors import InputError

# Our assumptions: timing speeds go in steps of 5 km/h, and no driver can be held to less than this.
LOWEST_TIMING_SPEED = 5
MOST_TRAINSTOPS = 8
# Each timing speed as a share of the one before, gentlest first.
_TAPERS = (0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2)

Trainstops = tuple[Trainstop, ...]


def propose(
    approaches: Sequence[Approach], trainstops: Iterable[Trainstop], conditions: Conditions, steps: int = 1
) -> Trainstops:
    """The trainstops given, and those to add. Each approach counts on what was added for the others.

    With more `steps` than are needed, extra trainstops bring the speed down in stages where they fit.
    """
    found = tuple(trainstops)
    for approach in sorted(approaches, key=lambda approach: -approach.line_speed):
        found = _protect(approach, found, conditions, steps)
    for approach in approaches:
        crowded = approach.too_close(found, conditions.figures.spacing)
        protected = assess(approach, found, conditions, run_ups=False).protected
        if not protected or any(each.proposed for pair in crowded for each in pair):
            raise InputError(
                f"{approach.name}: the trainstops that another approach needs do not suit this one. "
                "Choose one approach at a time, and move its trainstops by hand."
            )
    return found


def room_lacking(approach: Approach, conditions: Conditions) -> str:
    """Why no speed check could protect the last trainstop, as the end of a sentence, or else nothing."""
    if not approach.raised:
        return ""
    end, last = approach.in_order(())[-1]
    spacing, timing = conditions.figures.spacing, _timing(LOWEST_TIMING_SPEED, conditions)
    at = min(end - spacing, approach.stop)
    speed = run_on(approach, conditions, getting_by(approach, conditions, timing, at), at, end)
    trip = trip_at(approach, conditions, last, end, speed)
    if not trip.fails or math.isinf(trip.needed or 0):
        return ""
    return (
        f"even with a trainstop timed at {LOWEST_TIMING_SPEED} km/h just {end - at:.0f} m before "
        f"{last.name}, a train needs {math.ceil(trip.needed or 0)} m to slow, and has "
        f"{math.floor(trip.room)} m. It needs more room beyond the last trainstop. We assume that "
        f"trainstops stand at least {spacing:g} m apart."
    )


def _timing(speed: float, conditions: Conditions) -> SpeedCheck:
    return SpeedCheck.for_speed(speed, conditions.lag(), conditions.figures.timer)


def _protect(approach: Approach, given: Trainstops, conditions: Conditions, steps: int) -> Trainstops:
    outcome = assess(approach, given, conditions, run_ups=False)
    if outcome.protected:
        return given
    top = conditions.top_speed(approach)
    # Fastest first, so that of the fewest we keep the one that uses the overlap fully (RailCorp §4).
    speeds = range(math.ceil(top / 5) * 5 - 5, LOWEST_TIMING_SPEED - 1, -5)
    tried = [(speed, _placed(approach, given, conditions, [speed])) for speed in speeds]
    working = [(speed, found) for speed, found in tried if found]
    if not working:
        tight = (_placed_backwards(approach, given, conditions, speed) for speed in speeds)
        if found := min(filter(None, tight), key=len, default=None):
            return _eased(approach, found, found[len(given) :], conditions, speeds)
        raise InputError(f"{approach.name}: {_why_not(approach, outcome.trips, conditions)}")
    last, fewest = min(working, key=lambda pair: len(pair[1]))
    for number in range(steps, len(fewest) - len(given), -1):
        stages = [last + (top - last) * n / number // 5 * 5 for n in reversed(range(number))]
        staged = _placed(approach, given, conditions, stages)
        if staged and len(set(stages)) == len(staged) - len(given) == number:
            return staged
    # Where it takes several, those further out may be timed higher without needing any more.
    most = max(steps, len(fewest) - len(given))
    for share in _TAPERS if most > 1 else ():
        stages = [max(last, top * share ** (n + 1) // 5 * 5) for n in range(most)]
        if (staged := _placed(approach, given, conditions, stages)) and len(staged) - len(given) <= most:
            return staged
    return fewest


def _placed(
    approach: Approach, given: Trainstops, conditions: Conditions, speeds: Sequence[float]
) -> Trainstops | None:
    """Places each check as late as it can stand, which leaves least room to gather speed again."""
    found, after = given, approach.start
    for number in range(MOST_TRAINSTOPS + 1):
        outcome = assess(approach, found, conditions, run_ups=False)
        unmet = next((trip for trip in outcome.trips if not trip.protects), None)
        if unmet is None:
            return found
        speed = speeds[min(number, len(speeds) - 1)]
        new = _new(found, _timing(speed, conditions))
        latest = next(_places(approach, found, conditions, new, after, unmet.position), None)
        if latest is None:
            break
        after, found = latest[0], (*found, latest[1])
    return None


def _placed_backwards(
    approach: Approach, given: Trainstops, conditions: Conditions, speed: float
) -> Trainstops | None:
    """Places checks from the hazard back, each as early as it can, for when late ones would crowd."""
    placed: Trainstops = ()
    timing, spacing = _timing(speed, conditions), conditions.figures.spacing
    for _ in range(MOST_TRAINSTOPS + 1):
        found = (*given, *placed)
        trips = assess(approach, found, conditions, run_ups=False).trips
        unmet = next((trip for trip in reversed(trips) if not trip.protects), None)
        if unmet is None:
            for each in reversed(placed):
                new = _new(given, timing)
                given += (replace(each, id=new.id, name=new.name),)
            return given
        if unmet.trainstop is None:
            break
        before = [approach.first, *(trip.position for trip in trips if trip.position < unmet.position)]
        earliest = None
        for at in range(math.floor(unmet.position - spacing), math.ceil(max(before) + spacing) - 1, -1):
            arriving = run_on(
                approach, conditions, getting_by(approach, conditions, timing, at), at, unmet.position
            )
            if not trip_at(approach, conditions, unmet.trainstop, unmet.position, arriving).protects:
                break
            earliest = approach.placed(_new(found, timing), at, found) or earliest
        if earliest is None:
            break
        placed += (earliest,)
    return None


def _eased(
    approach: Approach, found: Trainstops, new: Trainstops, conditions: Conditions, speeds: Sequence[float]
) -> Trainstops:
    """Times each new trainstop at the highest of the speeds that still protects the hazard."""
    for each, speed in ((each, speed) for each in new for speed in sorted(speeds)):
        at, timed = approach.position(each) or 0, replace(each, timing=_timing(speed, conditions))
        tried = tuple(timed if other.id == each.id else other for other in found)
        if approach.placed(timed, at, found) and assess(approach, tried, conditions, run_ups=False).protected:
            found = tried
    return found


def _new(others: Trainstops, timing: SpeedCheck) -> Trainstop:
    taken = {other.id for other in others}
    number = next(number for number in count(1) if f"new-{number}" not in taken)
    return Trainstop(f"new-{number}", f"New {number}", Step("", True), 0, timing, proposed=True)


def _places(
    approach: Approach, others: Trainstops, conditions: Conditions, new: Trainstop, after: float, end: float
) -> Iterator[tuple[float, Trainstop]]:
    """Lists the whole metres, latest first, where a trip would protect the hazard and an arm fits."""
    stretches = assess(approach, others, conditions, run_ups=False).stretches
    taken = [approach.first, *(at for at, _ in approach.in_order(others))]
    for at in range(math.ceil(min(end, approach.stop)) - 1, math.floor(after), -1):
        if any(abs(at - there) < conditions.figures.spacing for there in taken):
            continue
        stretch = next(each for each in reversed(stretches) if each.start <= at)
        speed = run_on(approach, conditions, stretch.start_speed, stretch.start, at)
        there = approach.placed(new, at, ())
        if there and trip_at(approach, conditions, there, at, speed).protects:
            yield at, there


def _why_not(approach: Approach, trips: Sequence[Trip], conditions: Conditions) -> str:
    speed, allowed = conditions.entry_speed(approach), approach.allowed_speed
    # This raises if the table does not reach so far, which is then the reason.
    needed = conditions.braking.distance(speed, approach.lowest_gradient(approach.start), allowed)
    if unknown := next((trip.unknown_because for trip in trips if trip.unknown_because), ""):
        return unknown
    if math.isinf(needed):
        return "the brakes cannot hold a train on this gradient."
    if trips[-1].trainstop is None and (allowed < LOWEST_TIMING_SPEED or conditions.underground):
        return (
            "nothing stops a train that gets by every speed check. "
            "Give the stopping point a trainstop: the signal's own, or a fixed one."
        )
    if needed >= -approach.first - LOWEST_TIMING_SPEED / KMH * conditions.figures.timer:
        return (
            f"a train tripped at {speed:g} km/h needs {math.ceil(needed)} m, and the approach, "
            f"{-approach.first:.0f} m long, has no room for that and a timing length. "
            "Check its speed further back, or lower the line speed."
        )
    return room_lacking(approach, conditions) or (
        f"no arrangement was found of up to {MOST_TRAINSTOPS} more trainstops, an assumed "
        f"{conditions.figures.spacing:g} m apart or more, that keeps a train from {approach.hazard}. "
        "Give it more room beyond the last trainstop, or move or retime those that are there."
    )
