"""Applying one party's changes to a mapping that another may have changed meanwhile."""

from collections.abc import Mapping
from typing import TypeVar

_T = TypeVar("_T")


def laid_over(now: Mapping[str, _T], before: Mapping[str, _T], after: Mapping[str, _T]) -> dict[str, _T]:
    """`now`, with whatever changed from `before` to `after`."""
    changed = {key: value for key, value in after.items() if before.get(key) != value}
    return {key: value for key, value in {**now, **changed}.items() if key in after or key not in before}


def clashes(now: Mapping[str, _T], before: Mapping[str, _T], after: Mapping[str, _T]) -> bool:
    """Whether both have changed one key, and to different values."""
    changed = (key for key in {**before, **after} if before.get(key) != after.get(key))
    return any(now.get(key) not in (before.get(key), after.get(key)) for key in changed)
