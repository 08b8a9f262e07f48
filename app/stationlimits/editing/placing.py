"""Dropping a marker or a piece of equipment onto a track."""

from dataclasses import replace
from typing import NamedTuple

from stationlimits.diagram.plan import Plan
from stationlimits.diagram.shapes import Point, nearest_on, unit
from stationlimits.editing.blocks import finish
from stationlimits.editing.drawing import snapped_along
from stationlimits.editing.junctions import convert, new_node, split
from stationlimits.editing.naming import marker_name, name_trainstops, signal_in_rear
from stationlimits.editing.sheet import GRID, Sheet
from stationlimits.errors import InputError
from stationlimits.railway.layout import (
    RUNNING_SIGNALS,
    SIGNALS,
    TRAINSTOPS,
    Layout,
    Marker,
    MarkerKind,
    NodeKind,
)

_REACH = 45
_ENDS = (NodeKind.BUFFER_STOP, NodeKind.BOUNDARY)


class Spot(NamedTuple):
    """Where something would land, and the heading of the trains that it would apply to."""

    track: str
    place: Point
    node: str | None
    heading: Point


def spot_at(plan: Plan, point: Point, kind: MarkerKind | NodeKind) -> Spot | None:
    """Signals stand on the driver's left and trainstops on the right, so the side gives the direction."""
    track = plan.track_at(point, _REACH)
    if track is None:
        return None
    layout, (a, *_, b) = plan.layout, plan.lines[track]
    signal = layout.markers.get(plan.hit(point, 0) or "") if kind is MarkerKind.SIGNAL_TRAINSTOP else None
    if signal and signal.at and signal.approach in plan.lines:
        return Spot(track, plan.places[signal.at], signal.at, -plan.heading(signal.at, signal.approach))
    place = snapped_along(a, b, point)
    node = next(
        (end for end in layout.tracks[track].ends if abs(plan.places[end] - place) < GRID * 0.9), None
    )
    for end in layout.tracks[track].ends if kind in _ENDS else ():
        if len(layout.tracks_at[end]) == 1 and abs(plan.places[end] - point) < _REACH:
            node = end
    on_left = ((point - nearest_on(a, b, point)) / unit(b - a)).imag <= 0
    heading = unit(b - a) * (1 if on_left != (kind in TRAINSTOPS) else -1)
    if node is None:
        return Spot(track, place, None, heading)
    if kind in _ENDS and len(layout.tracks_at[node]) == 1:
        return Spot(track, plan.places[node], node, -plan.heading(node, track))
    # At a bend, the thing lines up with the track that trains arrive on.
    arriving = max((-plan.heading(node, t) for t in layout.tracks_at[node]), key=lambda h: (h / heading).real)
    return Spot(track, plan.places[node], node, arriving if (arriving / heading).real > -0.5 else heading)


def _node_and_approach(sheet: Sheet, spot: Spot) -> tuple[str, str]:
    node = spot.node or split(sheet, spot.track, spot.place)
    approach = min(sheet.joined(node), key=lambda track: (sheet.heading(node, track) / spot.heading).real)
    if (sheet.heading(node, approach) / spot.heading).real > 0.5:
        raise InputError("No train arrives there from that side. Drop it on the other side, or further in.")
    return node, approach


def place_marker(
    layout: Layout, spot: Spot, kind: MarkerKind, station: str | None, with_trainstop: bool = False
) -> Layout:
    sheet = Sheet(layout)
    node, approach = _node_and_approach(sheet, spot)
    if len(sheet.joined(node)) > 2:
        raise InputError("Drop it clear of the points or the diamond.")
    there = [marker for marker in sheet.standing(node) if marker.approach == approach]
    family = next((kinds for kinds in (RUNNING_SIGNALS, TRAINSTOPS) if kind in kinds), {kind})
    if any(marker.kind in family for marker in there):
        raise InputError("There is one there already, facing that way.")
    signal: Marker | None = None
    if kind is MarkerKind.SIGNAL_TRAINSTOP:
        signals = sorted((m for m in there if m.kind in SIGNALS), key=lambda m: m.kind not in RUNNING_SIGNALS)
        if (signal := next(iter(signals), None)) is None:
            raise InputError("Click the signal that the trainstop is for.")
    elif kind is MarkerKind.INTERMEDIATE_TRAINSTOP:
        so_far = sheet.layout()
        if (signal := signal_in_rear(so_far, so_far.arriving(node, approach))) is None:
            raise InputError(
                "An intermediate trainstop stands beyond a running signal that faces the same way."
            )
    station = signal.station if signal else None if kind is MarkerKind.AUTOMATIC else station
    name = marker_name(sheet, kind, station, sheet.tracks[approach].down_end == node)
    id = sheet.new_id("marker", name)
    sheet.put(
        Marker(id, name, station, kind=kind, at=node, approach=approach, signal=signal.id if signal else None)
    )
    if with_trainstop and kind in RUNNING_SIGNALS and not any(marker.kind in TRAINSTOPS for marker in there):
        add_trainstop(sheet, id)
    name_trainstops(sheet, signal.id if signal else None)
    return finish(sheet)


def add_trainstop(sheet: Sheet, signal: str) -> None:
    own = sheet.markers[signal]
    id, kind = sheet.new_id("trainstop", own.name), MarkerKind.SIGNAL_TRAINSTOP
    sheet.put(Marker(id, own.name, own.station, kind=kind, at=own.at, approach=own.approach, signal=signal))


def place_node(layout: Layout, spot: Spot, kind: NodeKind, station: str | None) -> Layout:
    """A joint, catchpoints, a level crossing, a buffer stop or the edge of the drawing."""
    sheet = Sheet(layout)
    node, approach = _node_and_approach(sheet, spot)
    joined, was = sheet.joined(node), sheet.nodes[node].kind
    if kind in _ENDS and len(joined) == 1:
        if was is not kind:
            convert(sheet, node, kind, station)
        return finish(sheet)
    if was is not NodeKind.JOINT or len(joined) != 2:
        raise InputError("Drop it on plain track, clear of points and of the end of the line.")
    if kind is NodeKind.BOUNDARY:
        raise InputError("The edge of the drawing goes on an open end of a line.")
    if kind is NodeKind.BUFFER_STOP:
        _cut(sheet, node, next(track for track in joined if track != approach))
    convert(sheet, node, kind, station)
    if kind is NodeKind.CATCHPOINTS:
        sheet.change(node, approach=approach)
    return finish(sheet)


def _cut(sheet: Sheet, node: str, beyond: str) -> None:
    """The line beyond a new buffer stop is left with an open end."""
    gap = min(2 * GRID, abs(sheet.place(sheet.far_end(node, beyond)) - sheet.place(node)) / 2)
    end, track = new_node(sheet, sheet.place(node) + sheet.heading(node, beyond) * gap), sheet.tracks[beyond]
    sheet.put(replace(track, up_end=end) if track.up_end == node else replace(track, down_end=end))
    for marker in sheet.standing(node):
        if marker.approach == beyond:
            sheet.change(marker.id, at=end)
