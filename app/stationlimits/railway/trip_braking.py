"""How a tripped train slows: by an assumed deceleration, or by the railway's own table.

Speeds are km/h and distances are metres from the trip. A gradient is per cent, rising in the direction
of travel. A train gathers speed down a falling gradient until its brakes take hold.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from stationlimits.railway.braking import KMH
from stationlimits.railway.layout import Layout, Step
from stationlimits.support.errors import InputError

_GRAVITY = 9.81
_ROUNDING = 1e-9
DECELERATIONS = (0.05, 3.0)
DELAYS = (0.0, 30.0)


class BeyondTable(InputError):
    """The braking table does not reach this speed or gradient."""


def gradient_along(layout: Layout, step: Step) -> float:
    """A gradient that is not entered stands as 0."""
    return (layout.tracks[step.track].gradient or 0.0) * (1 if step.down else -1)


def pull(gradient: float) -> float:
    """Gravity's acceleration along the track, in m/s²."""
    return -_GRAVITY * gradient / 100


def _unbraked(speed: float, gradient: float, distance: float) -> float:
    """A rise earns nothing before the brakes act, as the train may still be under power."""
    gain = 2 * max(pull(gradient), 0) * distance * KMH**2
    return math.sqrt(speed**2 + gain) if gain > 0 else speed


def _after_delay(speed: float, gradient: float, delay: float) -> tuple[float, float]:
    """The speed when the brakes take hold, and the metres run by then."""
    peak = speed + max(pull(gradient), 0) * delay * KMH
    return peak, (speed + peak) / 2 / KMH * delay


def _require_numbers(*values: float) -> None:
    # Every comparison with NaN is false, which could read as a train that has stopped.
    if any(math.isnan(value) for value in values):
        raise InputError("Braking cannot be worked out: a speed, gradient or distance is not a number.")


@dataclass(frozen=True)
class AssumedBraking:
    """A steady `deceleration` (m/s², on the level) that begins `delay` seconds after the trip."""

    deceleration: float
    delay: float

    def __post_init__(self) -> None:
        for what, value, (least, most), unit in (
            ("deceleration", self.deceleration, DECELERATIONS, "m/s²"),
            ("brake delay", self.delay, DELAYS, "s"),
        ):
            if not least <= value <= most:
                raise InputError(f"The {what} must be from {least:g} to {most:g} {unit}.")

    @property
    def description(self) -> str:
        return (
            f"Assumed braking: {self.deceleration:g} m/s² after a delay of {self.delay:g} s "
            "(not a GE52, GE52A or GE63 curve)"
        )

    def distance(self, speed: float, gradient: float, to_speed: float = 0.0) -> float:
        """Metres until the train is down to `to_speed` for good, or math.inf if it cannot stop."""
        _require_numbers(speed, gradient, to_speed)
        if speed <= 0:
            return 0.0
        if (slowing := self.deceleration - pull(gradient)) <= 0:
            return math.inf
        peak, run = _after_delay(speed, gradient, self.delay)
        if peak <= to_speed + _ROUNDING:
            return 0.0
        return run + (peak**2 - max(to_speed, 0) ** 2) / KMH**2 / (2 * slowing)

    def speed_after(self, speed: float, gradient: float, distance: float) -> float:
        """Its speed `distance` metres past the trip: 0 once it has stopped."""
        _require_numbers(speed, gradient, distance)
        if speed <= 0:
            return 0.0
        peak, run = _after_delay(speed, gradient, self.delay)
        if distance <= run:
            return _unbraked(speed, gradient, distance)
        slowing = self.deceleration - pull(gradient)
        squared = peak**2 - (2 * slowing * (distance - run) * KMH**2 if slowing else 0)
        return 0.0 if squared <= _ROUNDING else math.sqrt(squared)

    def highest_speed(self, distance: float, gradient: float) -> float:
        """The speed from which a tripped train just stops in this distance."""
        if (slowing := self.deceleration - pull(gradient)) <= 0:
            return 0.0
        gained, lost = max(pull(gradient), 0) * self.delay, slowing * self.delay
        peak = math.sqrt(lost**2 + lost * gained + 2 * slowing * distance) - lost
        return max(0.0, peak - gained) * KMH


class BrakingRow(NamedTuple):
    """A train tripped at `speed` on `gradient` stops in `distance`, brake delay included."""

    speed: float
    gradient: float
    distance: float


@dataclass(frozen=True)
class _Curve:
    """The rows of one gradient, slowest first."""

    gradient: float
    rows: tuple[BrakingRow, ...]

    @cached_property
    def longest_delay(self) -> float:
        """A table does not give its brake delay, but no train can spend longer than its whole stop on it."""
        drag = max(-pull(self.gradient), 0)
        longest = math.inf
        for row in self.rows:
            speed = row.speed / KMH
            if (squared := speed**2 - 2 * drag * row.distance) > 0:
                longest = min(longest, 2 * row.distance / (speed + math.sqrt(squared)))
        return longest

    @cached_property
    def tails(self) -> tuple[tuple[float, float], ...]:
        """Some speeds, each with the metres short of its stop by which a braking train is down to it.

        Subtracting one row from another would take off a brake delay that the train has only once.
        """
        tails = [(0.0, 0.0)]
        for row in self.rows if math.isfinite(self.longest_delay) else ():
            peak, run = _after_delay(row.speed, self.gradient, self.longest_delay)
            if row.distance - run > _ROUNDING:
                tails.append((peak, row.distance - run))
        return tuple(tails)

    def peak(self, speed: float) -> float:
        return _after_delay(speed, self.gradient, self.longest_delay)[0] if self.gradient < 0 else speed


@dataclass(frozen=True)
class TableBraking:
    """Stopping distances from a table. Between rows it takes the faster speed and the worse gradient."""

    name: str
    rows: tuple[BrakingRow, ...]

    def __post_init__(self) -> None:
        if not self._curves:
            raise InputError("A braking table needs at least one row with a speed above 0.")

    @cached_property
    def _curves(self) -> tuple[_Curve, ...]:
        by_gradient: dict[float, list[BrakingRow]] = {}
        for row in sorted(BrakingRow(*row) for row in self.rows):
            if row.speed > 0:
                by_gradient.setdefault(row.gradient, []).append(row)
        return tuple(_Curve(gradient, tuple(rows)) for gradient, rows in sorted(by_gradient.items()))

    @property
    def description(self) -> str:
        fastest = max(curve.rows[-1].speed for curve in self._curves)
        return f"Braking table {self.name}: up to {fastest:g} km/h, {self._gradients}"

    @property
    def _gradients(self) -> str:
        lowest, highest = self._curves[0].gradient, self._curves[-1].gradient
        return f"{_slope(lowest)} only" if lowest == highest else f"{_slope(lowest)} to {_slope(highest)}"

    def _look_up(self, speed: float, gradient: float) -> tuple[_Curve, float]:
        """The curve to use, and the distance to a stand."""
        worse = [curve for curve in self._curves if curve.gradient <= gradient + _ROUNDING]
        if not worse or gradient > self._curves[-1].gradient + _ROUNDING:
            raise BeyondTable(
                f"The braking table {self.name} covers {self._gradients}, not {_slope(gradient)}. "
                "Add rows for that gradient."
            )
        curve = worse[-1]
        for row in curve.rows:
            if row.speed >= speed - _ROUNDING:
                return curve, row.distance
        raise BeyondTable(
            f"The braking table {self.name} goes up to {curve.rows[-1].speed:g} km/h for "
            f"{_slope(curve.gradient)}, not {speed:.4g} km/h. Add rows for that speed."
        )

    def distance(self, speed: float, gradient: float, to_speed: float = 0.0) -> float:
        _require_numbers(speed, gradient, to_speed)
        curve, to_a_stand = self._look_up(speed, gradient)
        if speed <= 0 or curve.peak(speed) <= to_speed + _ROUNDING:
            return 0.0
        return to_a_stand - max(left for reached, left in curve.tails if reached <= max(to_speed, 0))

    def speed_after(self, speed: float, gradient: float, distance: float) -> float:
        _require_numbers(speed, gradient, distance)
        curve, to_a_stand = self._look_up(speed, gradient)
        if speed <= 0:
            return 0.0
        down_to = (reached for reached, left in curve.tails if to_a_stand - left <= distance + _ROUNDING)
        return min(curve.peak(speed), _unbraked(speed, gradient, distance), *down_to)


Braking = AssumedBraking | TableBraking


def _slope(gradient: float) -> str:
    return f"{abs(gradient):.4g}% {'rising' if gradient > 0 else 'falling'}" if gradient else "level track"
