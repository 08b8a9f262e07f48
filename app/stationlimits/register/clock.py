"""The register's clock, as a desk knows it."""

import time

# An assumption: more than this, and times written down from the machine's clock would mislead.
_MOST_SECONDS_OUT = 5
_UNITS = (("days", 86400), ("hours", 3600), ("minutes", 60))


class Clock:
    """This machine's time, corrected by how far ahead the register's clock was when it was last read."""

    def __init__(self) -> None:
        self.offset = 0.0

    def now(self) -> float:
        return time.time() + self.offset


def clock_warning(offset: float) -> str:
    """The warning for a machine whose clock differs from the register's, or nothing if they agree."""
    if (out := abs(offset)) <= _MOST_SECONDS_OUT:
        return ""
    unit, seconds = next((each for each in _UNITS if out >= 2 * each[1]), ("seconds", 1))
    return (
        f"This machine's clock is {out / seconds:.0f} {unit} {'behind' if offset > 0 else 'ahead of'} the "
        "register's. Times and ages here are the register's. Have the clock set."
    )
