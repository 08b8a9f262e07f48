"""Splitting and joining tracks, and working out what stands where they meet."""

from collections.abc import Sequence
from dataclasses import fields, replace
from itertools import combinations

from stationlimits.diagram.shapes import Point
from stationlimits.layouts.editing.builder import LayoutBuilder
from stationlimits.layouts.editing.naming import node_name
from stationlimits.railway.kinds import NodeKind
from stationlimits.railway.layout import Node, Placed, Track, Traffic
from stationlimits.support.errors import InputError, listed

# What may differ between two tracks that are made one.
_MAY_DIFFER = ("up_end", "down_end", "length", "block", *(field.name for field in fields(Placed)))
_OPPOSITE = {Traffic.UP: Traffic.DOWN, Traffic.DOWN: Traffic.UP}


def new_node(builder: LayoutBuilder, place: Point) -> str:
    return builder.put(Node(builder.new_id("node"), x=round(place.real, 2), y=round(place.imag, 2)))


def new_track(builder: LayoutBuilder, like: Track, up_end: str | None, down_end: str | None) -> str:
    """Add a track like another, but with no length, since the drawing is not to scale."""
    name = builder.new_name("T")
    track = replace(like, id=builder.new_id("track", name), name=name, up_end=up_end, down_end=down_end)
    return builder.put(replace(track, length=None, label_x=None, label_y=None))


def split(builder: LayoutBuilder, id: str, place: Point) -> str:
    """Put a joint in a track. Nothing says how its length divides, so both parts need one entered."""
    track, node = builder.tracks[id], new_node(builder, place)
    beyond = new_track(builder, track, node, track.down_end)
    builder.change(id, down_end=node, length=None, label_x=None, label_y=None)
    builder.swap_at(track.down_end or "", id, beyond)
    return node


def turned(track: Track) -> Track:
    """The same track, with its Up and Down ends named the other way round."""
    traffic = _OPPOSITE.get(track.traffic, track.traffic) if track.traffic else None
    gradient = -track.gradient if track.gradient else track.gradient
    return replace(track, up_end=track.down_end, down_end=track.up_end, traffic=traffic, gradient=gradient)


def _in_order(builder: LayoutBuilder, node: str) -> tuple[Track, Track] | None:
    """The two tracks at a bare joint, both running Down through it, if they could be one."""
    joined = builder.joined(node)
    if builder.nodes[node].kind is not NodeKind.JOINT or len(joined) != 2 or builder.standing(node):
        return None
    first, second = sorted((builder.tracks[id] for id in joined), key=lambda track: track.down_end != node)
    first = first if first.down_end == node else turned(first)
    second = second if second.up_end == node else turned(second)
    return None if first.up_end == second.down_end else (first, second)


def in_chosen_block(builder: LayoutBuilder, track: str) -> bool:
    """Whether a person chose this track's block, as is assumed unless the file says otherwise."""
    block = builder.blocks.get(builder.tracks[track].block or "")
    return block is not None and block.chosen is not False


def _differences(first: Track, second: Track) -> list[str]:
    """The properties of which one value would be lost if two tracks were made one."""
    names = (field.name for field in fields(Track) if field.name not in _MAY_DIFFER)
    return [name.replace("_", " ") for name in names if getattr(first, name) != getattr(second, name)]


def is_needless(builder: LayoutBuilder, node: str) -> bool:
    """Whether a joint is on a straight line and parts nothing that differs."""
    if (pair := _in_order(builder, node)) is None:
        return False
    first, second = pair
    chosen = any(in_chosen_block(builder, track.id) for track in pair)
    return (
        abs(builder.heading(node, first.id) + builder.heading(node, second.id)) < 0.02
        and not _differences(first, second)
        and (first.block == second.block or not chosen)
    )


def heal(builder: LayoutBuilder, node: str) -> bool:
    """Take out a joint, making its two tracks one. What was undecided about either stays so."""
    if (pair := _in_order(builder, node)) is None:
        return False
    first, second = pair
    if unlike := _differences(first, second):
        raise InputError(
            f"Tracks {first.name} and {second.name} differ in {listed(unlike)}. Make them alike before you "
            "delete the joint between them."
        )
    length = first.length + second.length if first.length and second.length else None
    undecided = tuple(dict.fromkeys((*first.undecided, *second.undecided)))
    builder.remove(second.id)
    builder.put(replace(first, down_end=second.down_end, length=length, undecided=undecided))
    builder.swap_at(second.down_end or "", second.id, first.id)
    builder.remove(node)
    return True


def convert(builder: LayoutBuilder, id: str, kind: NodeKind, station: str | None) -> None:
    """Make a node another kind, keeping nothing that belonged to the old one."""
    node = builder.nodes[id]
    unpair(builder, id)
    station = (node.station or station) if kind.info.prefix else None
    builder.put(Node(id, node_name(builder, kind, station), station, kind=kind, x=node.x, y=node.y))
    builder.touched.add(id)


def unpair(builder: LayoutBuilder, id: str) -> None:
    for node in list(builder.nodes.values()):
        if node.paired_with and id in (node.id, node.paired_with):
            builder.change(node.id, paired_with=None)


def set_partner(builder: LayoutBuilder, points: Node, partner: str | None) -> None:
    unpair(builder, points.id)
    if partner:
        unpair(builder, partner)
        builder.change(points.id, paired_with=partner)
        builder.change(partner, paired_with=points.id)


def infer(builder: LayoutBuilder, id: str, station: str | None) -> None:
    """Three tracks make points and four a diamond. What a person has already set is kept."""
    node, joined = builder.nodes[id], builder.joined(id)
    if len(joined) > 4:
        raise InputError("No more than four tracks can meet at one place. Move the line along a little.")
    if not joined:
        unpair(builder, id)
        builder.remove(id)
        return
    open_end = node.kind is NodeKind.JOINT and len(joined) == 1
    if node.kind.info.tracks != len(joined) and not open_end:
        kind = {3: NodeKind.POINTS, 4: NodeKind.DIAMOND}.get(len(joined), NodeKind.JOINT)
        convert(builder, id, kind, station)
        node = builder.nodes[id]
    if len(joined) == 3 and {node.toe, node.normal_leg, node.reverse_leg} != set(joined):
        legs = min(combinations(joined, 2), key=lambda pair: spread(builder, id, pair))
        set_toe(builder, id, next(track for track in joined if track not in legs))
    elif len(joined) == 4 and {*node.line_a, *node.line_b} != set(joined):
        lines = [(pair, tuple(t for t in joined if t not in pair)) for pair in combinations(joined, 2)]
        a, b = max(lines, key=lambda two: sum(spread(builder, id, pair) for pair in two))
        builder.change(id, line_a=tuple(sorted(a)), line_b=tuple(sorted(b)), slip_a=(), slip_b=())


def spread(builder: LayoutBuilder, node: str, pair: Sequence[str]) -> float:
    """From 0 for tracks that leave together to 2 for a straight line."""
    return abs(builder.heading(node, pair[0]) - builder.heading(node, pair[1]))


def set_toe(builder: LayoutBuilder, id: str, toe: str) -> None:
    """Make a track the toe, and the straighter of the others the normal leg."""
    legs = [track for track in builder.joined(id) if track != toe]
    legs.sort(key=lambda leg: -spread(builder, id, (toe, leg)))
    builder.change(id, toe=toe, normal_leg=legs[0], reverse_leg=legs[1])


def slip_curves(builder: LayoutBuilder, id: str) -> list[tuple[str, ...]]:
    """The two curves that a diamond could have: those across its wide angles."""
    a, b = builder.nodes[id].line_a, builder.nodes[id].line_b
    if len(a) != 2 or len(b) != 2 or {*a, *b} != set(builder.joined(id)):
        return []
    options = [list(zip(a, line, strict=True)) for line in (b, b[::-1])]
    curves = max(options, key=lambda pairs: sum(spread(builder, id, pair) for pair in pairs))
    return [tuple(sorted(curve)) for curve in curves]


def is_reverse_leg(builder: LayoutBuilder, node: str, track: str) -> bool:
    return node in builder.nodes and builder.nodes[node].reverse_leg == track
