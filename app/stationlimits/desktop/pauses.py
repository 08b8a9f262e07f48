"""Keeping Python's own pauses too short to notice."""

import gc
import sys
from functools import cache

_OLDEST = 2
# A full collection stops every thread, for about a millisecond to each 3,000 objects.
_MOST_REVISITED = 30_000


@cache
def shorten_pauses() -> None:
    # Many Qt calls hand Python to a worker thread. By default each would wait 5 ms to get it back.
    sys.setswitchinterval(0.0002)
    gc.freeze()
    gc.callbacks.append(_set_survivors_aside)


def _set_survivors_aside(phase: str, details: dict[str, int]) -> None:
    """So many objects outlive a full collection only when a library or a large layout has been loaded.

    They are not looked at again. Each is still freed with its last reference, unless it is in a cycle.
    """
    if phase == "stop" and details["generation"] == _OLDEST and len(gc.get_objects()) > _MOST_REVISITED:
        gc.freeze()
