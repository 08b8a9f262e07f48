"""Vehicles that are known to be on a track, with no name and on no known side of a train there.

A case may mark a train's own track as occupied and mean only that train. At a desk the mark outlasts trains,
and is how the first release kept vehicles that were left behind, so there it counts as something more.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import count

from stationlimits.railway.analysis import name_key
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import Situation, Train

UNNAMED = "unnamed vehicles"


def free_name(name: str, trains: Iterable[Train]) -> str:
    """A name, with a number after it if a train has it already."""
    taken = {name_key(train.name) for train in trains}
    names = (f"{name} {n}" if n > 1 else name for n in count(1))
    return next(each for each in names if name_key(each) not in taken)


def is_unnamed(train: Train) -> bool:
    return train.vehicles and train.name.startswith(UNNAMED)


def marked_under_trains(situation: Situation) -> list[str]:
    marked = {track for track in situation.trains_on if situation.stated.get(track) is State.OCCUPIED}
    return [id for id in situation.stated if id in marked] if marked else []


def without_marks(situation: Situation, tracks: Collection[str]) -> Situation:
    """With these tracks no longer marked as occupied."""
    if not tracks:
        return situation
    stated = {id: s for id, s in situation.stated.items() if s is not State.OCCUPIED or id not in tracks}
    return replace(situation, stated=stated)


def with_unnamed_on(situation: Situation, tracks: Collection[str]) -> Situation:
    """The situation with a rake in place of each track's mark. Its order is unknown, so nothing can move."""
    for track in tracks:
        rake = Train(free_name(UNNAMED, situation.trains), (track,), vehicles=True)
        situation = replace(situation, trains=(*situation.trains, rake))
    return without_marks(situation, tracks)
