"""Edits that may give a station its limits. Each says something about the railway, so a person chooses."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from stationlimits.layouts.editing.blocks import finish
from stationlimits.layouts.editing.builder import LayoutBuilder
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.clearance import length_of
from stationlimits.railway.graph import reach
from stationlimits.railway.kinds import NodeKind
from stationlimits.railway.layout import SWITCHES, Layout, Step, TrackKind
from stationlimits.railway.limits import LIMIT_KINDS, StationLimits
from stationlimits.support.errors import listed

_MOST_NAMED = 3


@dataclass(frozen=True)
class Mend:
    """One edit: what it does, when it is right, and the field that it sets on some things."""

    words: str
    caution: str
    things: tuple[str, ...]
    field: str
    value: Any

    def apply(self, layout: Layout) -> Layout:
        builder = LayoutBuilder(layout)
        for id in filter(builder.thing, self.things):
            builder.change(id, **{self.field: self.value})
        return finish(builder)


def limit_mends(analysis: LayoutAnalysis, station: str) -> list[Mend]:
    layout, limits = analysis.layout, analysis.limits[station]
    return [*_lines_outside(layout, limits), *_sidings(layout, limits)]


def _lines_outside(layout: Layout, limits: StationLimits) -> Iterator[Mend]:
    """Offers to take dead ends as outside. All together come first, as that gives the narrowest limits."""
    stops = [layout.node_ahead(step.reversed()) for step in limits.dead_ends]
    station = layout.name_of(limits.station)
    for ids in [*([stops] if len(stops) > 1 else []), *([stop] for stop in stops)]:
        names = (
            listed(map(layout.name_of, ids)) if len(ids) <= _MOST_NAMED else f"all {len(ids)} buffer stops"
        )
        lines = "lines" if len(ids) > 1 else "line"
        caution = "The first signal from each becomes a limit. Any other dead end stays inside the limits."
        yield Mend(
            f"Take the {lines} from {names} as outside {station}", caution, tuple(ids), "station", None
        )


def _sidings(layout: Layout, limits: StationLimits) -> Iterator[Mend]:
    """Offers to make each unsignalled approach a siding, but only at a station that has some limit."""
    if limits.unguarded and any(
        marker.station == limits.station and marker.kind in LIMIT_KINDS for marker in layout.markers.values()
    ):
        lines = [tracks for entry in limits.unguarded if (tracks := _unsignalled_line(layout, entry))]
        # The shortest first, as a long line is likelier to be a main line that lacks its signal.
        for tracks in sorted(lines, key=lambda tracks: length_of(layout, tracks) or 0):
            metres = length_of(layout, tracks)
            line = f"the {metres:,.0f} m" if metres else "the line"
            words = f"Make {line} from the edge at {layout.name_of(tracks[0])} a siding"
            caution = "Only if no train arrives by it. It may then be inside the limits to its far end."
            yield Mend(words, caution, tracks, "kind", TrackKind.SIDING)


def _unsignalled_line(layout: Layout, entry: Step) -> tuple[str, ...]:
    """The running line from the edge of the drawing to the first points, if it could be a siding.

    It could not if a limit might stand on it, or if the points fan out from it, as they do from a main line.
    """

    def is_points(step: Step) -> bool:
        node = layout.nodes.get(layout.node_ahead(step))
        return node is not None and node.kind in SWITCHES

    edge = layout.nodes.get(layout.node_ahead(entry.reversed()))
    steps = list(reach([entry], lambda step: [] if is_points(step) else layout.straight_on(step)))
    markers = (marker for step in steps for marker in layout.markers_at.get(layout.node_ahead(step), ()))
    if edge is None or edge.kind is not NodeKind.BOUNDARY or not is_points(steps[-1]):
        return ()
    at_toe = layout.nodes[layout.node_ahead(steps[-1])].toe == steps[-1].track
    if at_toe or any(marker.kind in LIMIT_KINDS for marker in markers):
        return ()
    return tuple(s.track for s in steps if layout.tracks[s.track].kind is TrackKind.RUNNING_LINE)
