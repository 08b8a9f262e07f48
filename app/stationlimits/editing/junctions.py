"""Splitting and joining tracks, and working out what stands where they meet."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from stationlimits.diagram.shapes import Point
from stationlimits.editing.naming import node_name
from stationlimits.editing.sheet import Sheet
from stationlimits.errors import InputError
from stationlimits.railway.layout import CROSSINGS, PLAIN_NODES, Node, NodeKind, Track, Traffic

_KINDS_BY_TRACKS = {
    1: {NodeKind.JOINT, NodeKind.BOUNDARY, NodeKind.BUFFER_STOP},
    2: PLAIN_NODES,
    3: {NodeKind.POINTS},
    4: CROSSINGS,
}
_OPPOSITE = {Traffic.UP: Traffic.DOWN, Traffic.DOWN: Traffic.UP}


def new_node(sheet: Sheet, place: Point) -> str:
    return sheet.put(Node(sheet.new_id("node"), x=round(place.real, 2), y=round(place.imag, 2)))


def new_track(sheet: Sheet, like: Track, up_end: str | None, down_end: str | None) -> str:
    """Its length is left for a person to enter: the drawing is not to scale."""
    name = sheet.new_name("T")
    track = replace(like, id=sheet.new_id("track", name), name=name, up_end=up_end, down_end=down_end)
    return sheet.put(replace(track, length=None, label_x=None, label_y=None))


def split(sheet: Sheet, id: str, place: Point) -> str:
    """Put a joint in a track. Nothing says how its length divides, so both parts need one entered."""
    track, node = sheet.tracks[id], new_node(sheet, place)
    beyond = new_track(sheet, track, node, track.down_end)
    sheet.change(id, down_end=node, length=None, label_x=None, label_y=None)
    sheet.swap_at(track.down_end or "", id, beyond)
    return node


def turned(track: Track) -> Track:
    """The same track, with its Up and Down ends named the other way round."""
    traffic = _OPPOSITE.get(track.traffic, track.traffic) if track.traffic else None
    gradient = -track.gradient if track.gradient else track.gradient
    return replace(track, up_end=track.down_end, down_end=track.up_end, traffic=traffic, gradient=gradient)


def _in_order(sheet: Sheet, node: str) -> tuple[Track, Track] | None:
    """The two tracks at a bare joint, both running Down through it, if they could be one."""
    joined = sheet.joined(node)
    if sheet.nodes[node].kind is not NodeKind.JOINT or len(joined) != 2 or sheet.standing(node):
        return None
    first, second = sorted((sheet.tracks[id] for id in joined), key=lambda track: track.down_end != node)
    first = first if first.down_end == node else turned(first)
    second = second if second.up_end == node else turned(second)
    return None if first.up_end == second.down_end else (first, second)


def is_needless(sheet: Sheet, node: str) -> bool:
    """Whether a joint is on a straight line and parts nothing that differs."""
    if (pair := _in_order(sheet, node)) is None:
        return False
    first, second = pair
    same = (
        "kind",
        "traffic",
        "gradient",
        "line_speed",
        "gauges",
        "electrification",
        "track_circuit",
        "designation",
        "platform",
    )
    chosen = any(t.block in sheet.blocks and sheet.blocks[t.block or ""].chosen is not False for t in pair)
    return (
        abs(sheet.heading(node, first.id) + sheet.heading(node, second.id)) < 0.02
        and all(getattr(first, name) == getattr(second, name) for name in same)
        and (first.block == second.block or not chosen)
    )


def heal(sheet: Sheet, node: str) -> bool:
    """Take out a joint, making its two tracks one."""
    if (pair := _in_order(sheet, node)) is None:
        return False
    first, second = pair
    length = first.length + second.length if first.length and second.length else None
    sheet.remove(second.id)
    sheet.put(replace(first, down_end=second.down_end, length=length))
    sheet.swap_at(second.down_end or "", second.id, first.id)
    sheet.remove(node)
    return True


def convert(sheet: Sheet, id: str, kind: NodeKind, station: str | None, name: str | None = None) -> None:
    """Make a node another kind, keeping nothing that belonged to the old one."""
    node = sheet.nodes[id]
    unpair(sheet, id)
    owned = kind not in (NodeKind.JOINT, NodeKind.BOUNDARY)
    station = (node.station or station) if owned else None
    name = node_name(sheet, kind, station) if name is None else name
    sheet.put(Node(id, name, station, kind=kind, x=node.x, y=node.y))
    sheet.touched.add(id)


def unpair(sheet: Sheet, id: str) -> None:
    for node in [
        node for node in sheet.nodes.values() if node.paired_with and id in (node.id, node.paired_with)
    ]:
        sheet.change(node.id, paired_with=None)


def infer(sheet: Sheet, id: str, station: str | None) -> None:
    """Three tracks make points and four a diamond. What a person has already set is kept."""
    node, joined = sheet.nodes[id], sheet.joined(id)
    if len(joined) > 4:
        raise InputError("No more than four tracks can meet at one place. Move the line along a little.")
    if not joined:
        unpair(sheet, id)
        sheet.remove(id)
        return
    if node.kind not in _KINDS_BY_TRACKS[len(joined)]:
        convert(
            sheet, id, {3: NodeKind.POINTS, 4: NodeKind.DIAMOND}.get(len(joined), NodeKind.JOINT), station
        )
        node = sheet.nodes[id]
    if len(joined) == 3 and {node.toe, node.normal_leg, node.reverse_leg} != set(joined):
        legs = min(combinations(joined, 2), key=lambda pair: _spread(sheet, id, pair))
        set_toe(sheet, id, next(track for track in joined if track not in legs))
    elif len(joined) == 4 and {*node.line_a, *node.line_b} != set(joined):
        lines = [(pair, tuple(t for t in joined if t not in pair)) for pair in combinations(joined, 2)]
        a, b = max(lines, key=lambda two: sum(_spread(sheet, id, pair) for pair in two))
        sheet.change(id, line_a=tuple(sorted(a)), line_b=tuple(sorted(b)), slip_a=(), slip_b=())


def _spread(sheet: Sheet, node: str, pair: Sequence[str]) -> float:
    """From 0 for tracks that leave together to 2 for a straight line."""
    return abs(sheet.heading(node, pair[0]) - sheet.heading(node, pair[1]))


def set_toe(sheet: Sheet, id: str, toe: str) -> None:
    """The straighter leg is taken as normal."""
    legs = sorted((t for t in sheet.joined(id) if t != toe), key=lambda leg: -_spread(sheet, id, (toe, leg)))
    sheet.change(id, toe=toe, normal_leg=legs[0], reverse_leg=legs[1])


def slip_curves(sheet: Sheet, id: str) -> list[tuple[str, ...]]:
    """The two curves that a diamond could have: those across its wide angles."""
    node = sheet.nodes[id]
    if (
        len(node.line_a) != 2
        or len(node.line_b) != 2
        or {*node.line_a, *node.line_b} != set(sheet.joined(id))
    ):
        return []
    options = [list(zip(node.line_a, line, strict=True)) for line in (node.line_b, node.line_b[::-1])]
    curves = max(options, key=lambda pairs: sum(_spread(sheet, id, pair) for pair in pairs))
    return [tuple(sorted(curve)) for curve in curves]


def is_reverse_leg(sheet: Sheet, node: str, track: str) -> bool:
    return node in sheet.nodes and sheet.nodes[node].reverse_leg == track
