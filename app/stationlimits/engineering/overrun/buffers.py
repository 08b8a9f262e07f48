"""The space that a friction buffer stop needs behind it (RailCorp §7.5)."""

# Impact speed in km/h, and the typical metres that it needs, the structure included.
TYPICAL_SPACE = ((8.0, 10.0), (15.0, 15.0), (25.0, 33.0))


def space_needed(rated_speed: float) -> float | None:
    """Metres, or None above the table. A speed between two rows takes the higher row."""
    return next((space for speed, space in TYPICAL_SPACE if rated_speed <= speed), None)
