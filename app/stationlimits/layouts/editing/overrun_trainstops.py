"""Putting the trainstops of an overrun study into the layout."""

import re
from collections.abc import Iterable

from stationlimits.engineering.figures import shipped_figures
from stationlimits.engineering.overrun.approach import Trainstop
from stationlimits.engineering.overrun.paths import timing_of
from stationlimits.layouts.editing.blocks import finish
from stationlimits.layouts.editing.builder import GRID, LayoutBuilder
from stationlimits.layouts.editing.junctions import heal, is_needless, split
from stationlimits.layouts.editing.naming import name_trainstops, signal_in_rear
from stationlimits.railway.kinds import MarkerKind
from stationlimits.railway.layout import Layout, Marker, Step
from stationlimits.railway.trainstops.standards import standards_at
from stationlimits.support.errors import InputError


def protect(layout: Layout, trainstops: Iterable[Trainstop]) -> Layout:
    """Add the proposed trainstops and move or retime the others. No distance on the railway changes."""
    builder, changes = LayoutBuilder(layout), list(trainstops)
    vacated: list[str] = []
    signals: set[str | None] = set()
    moving = [each for each in changes if each.proposed or not _is_in_place(layout, each)]
    # A split leaves the Up part with the track's id, so working from the Down end keeps the rest valid.
    moving.sort(key=lambda each: -_from_up_end(layout, each))
    ids = {each.id: each.id for each in changes}
    for each in moving:
        sharing = sum(o.step.track == each.step.track for o in moving[moving.index(each) :])
        node, beyond = _joint(builder, each.step.track, _from_up_end(layout, each), sharing)
        approach = each.step.track if each.step.down else beyond
        so_far = builder.layout()
        signal = signal_in_rear(so_far, Step(approach, each.step.down))
        if each.proposed:
            ids[each.id] = builder.put(_new(builder, so_far, signal, node))
        else:
            vacated.append(builder.markers[each.id].at or "")
        builder.change(ids[each.id], at=node, approach=approach, label_x=None, label_y=None)
        signals.add(builder.markers[ids[each.id]].signal)
    for each in changes:
        _set_timing(builder, ids[each.id], each)
    for node in vacated:
        _tidy(builder, node)
    for name in signals:
        name_trainstops(builder, name)
    return finish(builder)


def _new(builder: LayoutBuilder, layout: Layout, signal: Marker | None, node: str) -> Marker:
    """Makes an intermediate trainstop. With no signal in rear to be named for, it is numbered."""
    kind = MarkerKind.INTERMEDIATE_TRAINSTOP
    if signal:
        id = builder.new_id("trainstop", f"{signal.name} its")
        return Marker(id, "", signal.station, kind=kind, signal=signal.id)
    station = standards_at(layout, Marker("", at=node)).station.id or None
    name = builder.new_name("ITS ")
    return Marker(builder.new_id("trainstop", name), name, station, kind=kind)


def _is_in_place(layout: Layout, trainstop: Trainstop) -> bool:
    at_end = trainstop.along == layout.tracks[trainstop.step.track].length
    return at_end and layout.step_to(layout.markers[trainstop.id]) == trainstop.step


def _from_up_end(layout: Layout, trainstop: Trainstop) -> float:
    length = layout.tracks[trainstop.step.track].length or 0
    return trainstop.along if trainstop.step.down else length - trainstop.along


def _joint(builder: LayoutBuilder, id: str, distance: float, sharing: int) -> tuple[str, str]:
    """A joint that far from a track's Up end, and the track on its Down side.

    It is drawn in proportion, but with room for its symbol and for those still to come on the Up side.
    """
    track = builder.tracks[id]
    length = track.length or 0
    if not 0 < distance < length:
        raise InputError(f"A trainstop does not fit there on track {track.name}.")
    a, b = (builder.place(end) for end in track.ends)
    gap = min(2 * GRID / (abs(b - a) or 1), 1 / (sharing + 1))
    node = split(builder, id, a + (b - a) * min(1 - gap, max(gap * sharing, distance / length)))
    beyond = next(other for other in builder.joined(node) if other != id)
    builder.change(id, length=round(distance, 6))
    builder.change(beyond, length=round(length - distance, 6))
    return node, beyond


def _set_timing(builder: LayoutBuilder, id: str, trainstop: Trainstop) -> None:
    timing = trainstop.timing
    assert timing is not None
    if timing == timing_of(builder.markers[id], shipped_figures()):
        return
    builder.change(
        id,
        timing_speed=round(timing.speed, 6),
        timing_length=timing.length_to_build,
        timer_seconds=round(timing.timer, 3),
        advisory_speed=timing.advisory_speed,
    )


def _tidy(builder: LayoutBuilder, node: str) -> None:
    """Removes a joint that is left bare, unless a track that somebody named would go with it."""
    tracks = [builder.tracks[id] for id in builder.joined(node)]
    lost = next((track for track in tracks if track.up_end == node), None)
    in_line = sum(track.up_end == node for track in tracks) == 1
    if lost and in_line and re.fullmatch(r"T\d+", lost.name) and is_needless(builder, node):
        heal(builder, node)
