"""Stopping distances, and restricted speed."""

import math

KMH = 3.6  # In one metre a second.
GRAVITY = 9.81
_ROUNDING = 1e-9


def stopping_distance(speed: float, braking: float, reaction: float) -> float:
    """Metres run from `speed` km/h: `reaction` seconds at speed, then braking at `braking` m/s²."""
    metres_a_second = speed / KMH
    return metres_a_second * reaction + metres_a_second**2 / (2 * braking)


def highest_speed(ceiling: float, distance: float, braking: float, reaction: float) -> int:
    """The highest whole speed, up to `ceiling`, from which a train stops within `distance`."""
    for speed in range(math.floor(ceiling), 0, -1):
        if stopping_distance(speed, braking, reaction) <= distance + _ROUNDING:
            return speed
    return 0
