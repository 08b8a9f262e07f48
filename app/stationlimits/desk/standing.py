"""What follows from where a train stands: its tracks in order, its ways out, and the names nearby."""

from collections.abc import Iterator

from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.graph import reach
from stationlimits.railway.layout import Layout
from stationlimits.railway.names import DESTINATION, Names, is_destination
from stationlimits.railway.paths import SeveralPaths, find_path, train_steps
from stationlimits.railway.situation import Direction, Journey, Situation, Train
from stationlimits.support.errors import InputError

_NEARBY_TRACKS = 150


def nearby_tracks(layout: Layout, tracks: tuple[str, ...]) -> list[str]:
    """The tracks around these, nearest first: enough for a large station and its approaches."""
    budget = iter(range(_NEARBY_TRACKS))
    return list(
        reach(tracks, lambda track: layout.neighbours(track) if next(budget, None) is not None else ())
    )


def destination_names(names: Names, situation: Situation, train: Train | None) -> Iterator[str]:
    layout = names.analysis.layout
    tracks = nearby_tracks(layout, train.tracks) if train else []
    nodes = [
        layout.nodes[end] for track in tracks for end in layout.tracks[track].ends if end in layout.nodes
    ]
    markers = [marker for node in nodes for marker in layout.markers_at.get(node.id, ())]
    things = [thing for thing in (*markers, *nodes) if is_destination(thing) and thing.name]
    trains = [other.id for other in situation.trains if train and other.id != train.id]
    for id in dict.fromkeys((*(thing.id for thing in things), *tracks, *trains)):
        text = names.write(id, DESTINATION, situation.trains)
        if not text.startswith(("<", "trainstop ")):  # A signal's trainstop is offered as the signal.
            yield text


def roads_to(
    analysis: LayoutAnalysis, situation: Situation, train: Train, journey: Journey
) -> list[tuple[str, ...]]:
    try:
        find_path(analysis, Situation(trains=situation.trains), train, journey)
    except SeveralPaths as several:
        return [via for via in several.choices if via]
    except InputError:
        pass
    return []


def names_at(analysis: LayoutAnalysis, train: Train | None) -> Names:
    tracks = (
        analysis.layout.tracks[t] for t in (train.tracks if train else ()) if t in analysis.layout.tracks
    )
    stations = {station for track in tracks for station in analysis.stations_of(track)}
    return Names(analysis, stations.pop() if len(stations) == 1 else None)


def open_direction(layout: Layout, train: Train, otherwise: Direction) -> Direction:
    """The only way that a train can go, if the line ends the other way."""
    try:
        ways = [d for d in Direction if layout.ways(train_steps(layout, train, d)[-1])]
    except InputError:
        return otherwise
    return ways[0] if len(ways) == 1 else otherwise


def as_a_rake(train: Train) -> Train:
    """A train as vehicles, without all that needs a driver."""
    return Train(
        train.name,
        train.tracks,
        length=train.length,
        may_be_shorter=train.may_be_shorter,
        gauge=train.gauge,
        clear_of=train.clear_of,
        vehicles=True,
    )
