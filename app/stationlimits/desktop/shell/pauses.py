"""Tuning Python so that its garbage collector and its worker threads do not stall the window.

docs/development/benchmarks.md gives what each setting saves.
"""

import gc
import sys
import time
from functools import cache

_OLDEST = 2
# A full collection stops every thread, for about 10 ms to this many blocks of memory.
_MOST_BLOCKS_REVISITED = 80_000
# The count of blocks misses a layout that is loaded as another is freed, so a slow collection counts too.
_SLOW_SECONDS = 0.015


def pace_collections(following: bool) -> None:
    """Full collections come sooner than by default, so that each has less rubbish to clear.

    Each of a feed's snapshots makes thousands of objects that the next one frees, so those are waited out.
    """
    gc.set_threshold(*((10_000, 3, 2) if following else (700, 10, 2)))


@cache
def shorten_pauses() -> None:
    # Many Qt calls let a worker thread run. By default the window would wait 5 ms after each for its turn.
    # Windows counts that wait in whole milliseconds.
    sys.setswitchinterval(0.001 if sys.platform == "win32" else 0.0002)
    pace_collections(following=False)
    gc.freeze()
    settled, started = sys.getallocatedblocks(), 0.0

    def freeze_survivors(phase: str, details: dict[str, int]) -> None:
        """Hides all objects from later collections, once a library or a large layout has been loaded.

        A frozen object is still freed with its last reference, unless it is in a cycle.
        """
        nonlocal settled, started
        if details["generation"] != _OLDEST:
            return
        if phase == "start":
            started = time.thread_time()
        else:
            # Not gc.get_objects(), whose references break a tuple that another thread is still making.
            blocks = sys.getallocatedblocks()
            slow = time.thread_time() - started > _SLOW_SECONDS
            if grown := slow or blocks > settled + _MOST_BLOCKS_REVISITED:
                gc.freeze()
            settled = blocks if grown else min(settled, blocks)

    gc.callbacks.append(freeze_survivors)
