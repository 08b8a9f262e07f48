"""Which tracks show occupied together, because one track circuit covers them."""

from collections.abc import Iterable, Mapping
from functools import lru_cache

from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.railway.trainstops.roads import circuit_of


@lru_cache(maxsize=4)
def _circuits(analysis: LayoutAnalysis) -> Mapping[str, list[str]]:
    """From the circuits that the layout names, and from its mapping table."""
    layout = analysis.layout
    found = {id: circuit_of(layout, id) for id, track in layout.tracks.items() if track.track_circuit}
    for row in (row for row in layout.mapping if row.meaning == State.OCCUPIED):
        tracks = [id for id in row.things if id in layout.tracks]
        for id in tracks:
            found.setdefault(id, []).extend(tracks)
    return found


def with_their_circuits(analysis: LayoutAnalysis, tracks: Iterable[str]) -> list[str]:
    """These tracks, and each other that a train on them makes show occupied."""
    circuits = _circuits(analysis)
    return list({each: None for track in tracks for each in (track, *circuits.get(track, ()))})
