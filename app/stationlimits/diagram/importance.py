"""The order in which names are kept when there is not room for them all.

What a movement passes and ends at comes before all of these, and is found by `remarks.py`.
"""

import re
from enum import IntEnum, auto

from stationlimits.railway.kinds import NodeKind
from stationlimits.railway.layout import SIGNALS, TRAINSTOPS, Layout, Marker, Placed, Track, TrackKind

# Three letters together make a word, as in MAIN or "Platform 2". T264b and L258-265 have none.
_WORD = re.compile(r"[^\W\d_]{3}|[^\x00-\u052f]")


class Rank(IntEnum):
    """The order in which names are given a place."""

    SIGNAL = auto()
    POINTS = auto()
    SPOKEN_TRACK = auto()
    OTHER = auto()
    UNSPOKEN_TRACK = auto()


def rank_of(layout: Layout, thing: Placed) -> Rank:
    if isinstance(thing, Track):
        return Rank.SPOKEN_TRACK if _is_spoken(layout, thing) else Rank.UNSPOKEN_TRACK
    if isinstance(thing, Marker):
        return Rank.OTHER if thing.kind in TRAINSTOPS else Rank.SIGNAL
    return Rank.POINTS if layout.nodes[thing.id].kind.info.equipment else Rank.OTHER


def _is_spoken(layout: Layout, track: Track) -> bool:
    """Whether a driver may hear of a track: it is named with a word, or is a place where trains stand."""
    if track.platform or track.kind is TrackKind.SIDING or _WORD.search(track.name):
        return True
    ends = [layout.nodes[end] for end in track.ends if end in layout.nodes]
    markers = (marker for end in ends for marker in layout.markers_at.get(end.id, ()))
    return any(end.kind is NodeKind.BUFFER_STOP for end in ends) or any(
        marker.kind in SIGNALS and marker.approach == track.id for marker in markers
    )
