"""Placing the ordinary labels. None touches another, a symbol or a track: one with no room is dropped."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from math import ceil, floor, log
from typing import NamedTuple

from stationlimits.diagram.geometry import Geometry, ends_of
from stationlimits.diagram.importance import Rank, rank_of
from stationlimits.diagram.room import CELL, Room, spans
from stationlimits.diagram.shapes import Box, Point, along, length_of, text_width, unit
from stationlimits.diagram.symbols import LEVER_KNOB, NODE_RADII, has_lever, lever_end, tag_of
from stationlimits.knowledge.rules.our_railway import Directions
from stationlimits.railway.kinds import MarkerKind, NodeKind
from stationlimits.railway.layout import TRAINSTOPS, Layout, Marker, Node, Placed, Thing, Track
from stationlimits.railway.situation import equipment_of

NAME_SIZE = 14.0
TRACK_SIZE = 12.5
TAG_SIZE = 11.0
TRAIN_SIZE, TRAIN_HEIGHT = 14, 22
_LONGEST_SHOWN = 20
_CLEAR_OF_TRACK = 6
# After an edit of more things than this, it is quicker to place every label afresh.
_MOST_CHANGED = 100
_MOST_COVERS = 5000
# On screen, labels stay between these multiples of their usual size, by steps of `_STEP`.
_SMALLEST, _LARGEST, _STEP = 0.8, 1.6, 1.25
# Beside the labels, an ordinary symbol shrinks no further than the first, and a bold one than the second.
_LEAST_SYMBOL, _LEAST_BOLD = 0.45, 0.72
# A diagram is distant when a typical track is shorter than this, beside labels of the usual size.
# Along a corridor, the names of the stations soon say more than their signals could.
_DISTANT_TRACK, _DISTANT_IN_A_CORRIDOR, _CORRIDOR = 6, 22, 6
# How far out a label is tried. From further than `_CLOSE` it needs a line to its thing.
_DISTANCES, _CLOSE = (0, 7, 15, 28, 44, 64), 15
# How far each rank may go: where symbols are about as large as labels, and where they are smaller.
_FURTHEST = {
    Rank.SIGNAL: (64, 44),
    Rank.POINTS: (64, 28),
    Rank.SPOKEN_TRACK: (44, 0),
    Rank.OTHER: (44, 7),
    Rank.UNSPOKEN_TRACK: (15, 0),
}
_COMPASS = (-1j, 1j, 1, -1, 1 - 1j, -1 - 1j, 1 + 1j, -1 + 1j)


class Label(NamedTuple):
    """A thing's name and the room kept for its state, as placed."""

    text: str
    size: float
    box: Box
    name_at: Point
    tag_at: Point | None
    anchor: Point
    leader: tuple[Point, Point] | None = None


class _Placing(NamedTuple):
    """What has been placed so far at one size."""

    # None for a thing with no name, or with no room for it.
    placed: dict[str, Label | None]
    words: Room
    symbols: Room
    reserved: set[str]
    rails: dict[tuple[int, int], list[tuple[Point, Point]]]
    covers: dict[tuple[Box, tuple[Point, Point] | None], tuple[frozenset[str], bool]]


def shortened(name: str, most: int = _LONGEST_SHOWN) -> str:
    return name if len(name) <= most else name[: most - 1] + "…"


def name_shown(layout: Layout, thing: Thing, ends: Directions) -> str:
    if isinstance(thing, Marker) and thing.kind is MarkerKind.SIGNAL_TRAINSTOP:
        return ""  # It has its signal's name.
    joined = layout.tracks_at.get(thing.id, ())
    if isinstance(thing, Node) and thing.kind is NodeKind.BOUNDARY and joined and not thing.name:
        return ends.up if layout.tracks[joined[0]].up_end == thing.id else ends.down
    return shortened(thing.name)


def label_scale(zoom: float) -> float:
    """How much to enlarge the labels of a diagram that is drawn at so many pixels to its unit."""
    if zoom > _LARGEST:
        return _STEP ** floor(log(_LARGEST / zoom, _STEP))
    return _STEP ** max(0, ceil(log(_SMALLEST / zoom, _STEP)))


class Labels:
    """A diagram's labels, placed as they come into view so that a large layout stays quick.

    They do not depend on the situation or the movement, so they stay still while those change.
    """

    def __init__(self, geometry: Geometry, scale: float = 1, ends: Directions | None = None) -> None:
        self.ends = ends or Directions()
        self.geometry, self.layout = geometry, geometry.layout
        self.scale = scale
        self.symbol_scale = min(scale, max(geometry.grain, _LEAST_SYMBOL * scale))
        # For what must be noticed: failures, occupied and blocked tracks, and movements.
        self.bold_scale = max(self.symbol_scale, _LEAST_BOLD * scale)
        least = _DISTANT_IN_A_CORRIDOR if len(self.layout.stations) >= _CORRIDOR else _DISTANT_TRACK
        self.distant = geometry.usual_length < least * scale and scale > 1
        # Every size shares this. It holds no Labels, since a cycle would keep a closed layout in memory.
        self._at_scale: dict[float, _Placing] = {}
        self._take_up_placing()

    def _take_up_placing(self) -> None:
        if self.scale not in self._at_scale:
            self._at_scale[self.scale] = _Placing({}, Room(self.scale), Room(self.scale), set(), {}, {})
        placing = self._at_scale[self.scale]
        self.placed, self.words, self.symbols, self._reserved, self._rails, self._covers = placing

    def scaled(self, scale: float) -> "Labels":
        """The same labels at another size."""
        if scale == self.scale:
            return self
        other = Labels(self.geometry, scale, self.ends)
        other._at_scale = self._at_scale
        other._take_up_placing()
        return other

    def around(self, box: Box) -> Box:
        """Widens a box to take in every thing whose label may reach into it."""
        return box.grown(max(0, 60 * (self.scale - 1)))

    def keep(self, earlier: "Labels", around: Box) -> None:
        """Take over the labels in a box that an edit has left undisturbed, before any is placed."""
        changed = self.geometry.changed_since(earlier.geometry)
        if len(changed) > _MOST_CHANGED or (earlier.scale, earlier.symbol_scale) != (
            self.scale,
            self.symbol_scale,
        ):
            return
        disturbed, ground = set(changed), []
        for labels in (earlier, self):
            layout, lines = labels.layout, labels.geometry.lines
            nodes = _nodes_at(layout, changed)
            # A symbol turns with its track, and makes room for another at the same node.
            symbols = [*nodes, *(marker.id for node in nodes for marker in layout.markers_at.get(node, ()))]
            disturbed.update(symbols)
            ground += [
                Box.around(lines[id], _CLEAR_OF_TRACK * self.symbol_scale) for id in changed if id in lines
            ]
            ground += [box.grown(2 * self.scale) for id in symbols if (box := labels._symbol_box(id))]
        if any(getattr(self.layout.thing(id), "label_x", None) is not None for id in disturbed):
            return  # Others must give way to a label that was put by hand, wherever it now is.
        for id, label in earlier.placed.items():
            if label is None or id in disturbed:
                continue
            if around.meets(label.box) and not any(map(label.box.meets, ground)):
                self._put(id, label)

    def _put(self, id: str, label: Label | None) -> None:
        self.placed[id] = label
        if label:
            self._covers.clear()
            self.words.add(label.box, id)
            if label.leader:
                self.words.add_line(*label.leader, id)

    def place(self, box: Box) -> None:
        """Gives a label, or None, to everything that may show in a box."""
        layout, geometry = self.layout, self.geometry
        shown = {id for ids in geometry.within(self.around(box)) for id in ids}
        if self.placed.keys() >= shown:
            return
        tracks, nodes, markers = geometry.within(self.around(box).grown(130 * self.scale))
        for id in (*markers, *nodes):
            if id not in self._reserved and (symbol := self._symbol_box(id)):
                self.reserve(id, symbol)
        # Signals and points just out of view go first too, or a track's name could take their place.
        _, nodes, markers = geometry.within(self.around(box).grown(50 * self.scale))
        things: list[Placed] = [layout.markers[id] for id in markers if id not in self.placed]
        things += [layout.nodes[id] for id in nodes if id not in self.placed]
        tracks = [id for id in tracks if id in shown and id not in self.placed]
        things += [layout.tracks[id] for id in sorted(tracks, key=lambda id: length_of(geometry.lines[id]))]
        ranks = {thing.id: rank_of(layout, thing) for thing in things}
        for thing in sorted(things, key=lambda thing: (thing.label_x is None, ranks[thing.id])):
            self._put(thing.id, self._label(thing, ranks[thing.id]))

    def reserve(self, id: str, box: Box) -> None:
        """Keep labels out of a place."""
        if id not in self._reserved:
            self._covers.clear()
            self._reserved.add(id)
            self.symbols.add(box, id)

    def hit(self, point: Point) -> str | None:
        for _, id in self.words.boxes_at(point):
            if (label := self.placed.get(id)) and label.text:
                name = Box.centred(label.name_at, text_width(label.text, label.size), label.size * 1.3)
                if name.holds(point):
                    return id
        return None

    def covered_by(self, box: Box, leader: tuple[Point, Point] | None) -> tuple[frozenset[str], bool]:
        """Whose labels a box and its leader would cover, and whether the box would cover a symbol."""
        # Much the same places are tried at each move of the pointer.
        if (found := self._covers.get((box, leader))) is None:
            if len(self._covers) > _MOST_COVERS:
                self._covers.clear()
            words = frozenset((*self.words.under(box), *(self.words.crossed_by(*leader) if leader else ())))
            found = self._covers[box, leader] = (words, bool(self.symbols.under(box)))
        return found

    def on_a_rail(self, box: Box) -> bool:
        for cell in product(*spans(box, CELL * self.scale)):
            rails = self._rails[cell] if cell in self._rails else self._rails_in(cell)
            if any(box.cuts(a, b) for a, b in rails):
                return True
        return False

    def _rails_in(self, cell: tuple[int, int]) -> list[tuple[Point, Point]]:
        size, (x, y) = CELL * self.scale, cell
        box = Box(x * size, y * size, (x + 1) * size, (y + 1) * size)
        lines = (self.geometry.lines[id] for id in self.geometry.tracks_near(box))
        self._rails[cell] = [(a, b) for line in lines for a, b in pairwise(line) if box.cuts(a, b)]
        return self._rails[cell]

    def _is_clear(self, box: Box) -> bool:
        padded = box.grown(3 * self.scale, 0.5 * self.scale)
        return not (
            self.symbols.under(box.grown(2 * self.symbol_scale, 0.5 * self.symbol_scale))
            or self.words.under(padded)
        )

    def _symbol_box(self, id: str) -> Box | None:
        if marker := self.layout.markers.get(id):
            if (stand := self.geometry.stand(marker)) is None:
                return None
            size = (-26, 28) if marker.kind in TRAINSTOPS else (-36, 32)
            corners = stand.points((0, 4), (size[0], 4), size, (0, size[1]))
            return Box.around(self._from_foot(marker, corner) for corner in corners)
        node, place, by = self.layout.nodes[id], self.geometry.places[id], self.symbol_scale
        box = Box.around((place,), NODE_RADII.get(node.kind.info.symbol, 12) * by)
        if has_lever(node):
            knob = Box.around((place + (lever_end(self.geometry, node) - place) * by,), LEVER_KNOB * by)
            return Box.around((*box.corners, *knob.corners))
        return box

    def _from_foot(self, marker: Marker, point: Point) -> Point:
        """Where a point of a marker's symbol is, at the size that it is drawn."""
        foot = self.geometry.places[marker.at or ""]
        return foot + (point - foot) * self.symbol_scale

    def _label(self, thing: Placed, rank: Rank) -> Label | None:
        text, scale = name_shown(self.layout, thing, self.ends), self.scale
        # Once symbols are smaller than labels, a state that matters has a callout instead of a tag.
        roomy = self.symbol_scale >= _LEAST_BOLD * scale
        tag = _longest_tag(thing) if roomy else ""
        if not (text or tag) or (anchor := self.geometry.centre(thing.id, self.symbol_scale)) is None:
            return None
        minor = isinstance(thing, Track) or (isinstance(thing, Marker) and thing.kind in TRAINSTOPS)
        size = (TRACK_SIZE if minor else NAME_SIZE) * scale
        name_width, name_height = text_width(text, size), size + scale if text else 0
        if isinstance(thing, Track) and not roomy and thing.label_x is None:
            # A name that is longer than its track could be taken for the next one's.
            lengths = 2.5 if rank is Rank.UNSPOKEN_TRACK else 0.6
            if length_of(self.geometry.lines[thing.id]) < lengths * name_width:
                return None
        furthest = _FURTHEST[rank][0 if roomy else 1]
        for words in dict.fromkeys([tag, ""] if text else [tag]):
            width = max(name_width, text_width(words, TAG_SIZE * scale))
            height = name_height + ((TAG_SIZE + 1) * scale if words else 0)
            if found := next(self._spots(thing, anchor, width, height, furthest), None):
                box, leader = found
                # The name goes on the side nearer its thing, so that an empty tag leaves no gap.
                up = 1j if box.centre.imag < anchor.imag else -1j
                side = 1 if box.right < anchor.real else -1 if box.left > anchor.real else 0
                name_at = box.centre + up * (height - name_height) / 2 + side * (width - name_width) / 2
                tag_at = box.centre - up * name_height / 2 if words else None
                return Label(text, size, box, name_at, tag_at, anchor, leader)
        return None

    def _spots(
        self, thing: Placed, centre: Point, width: float, height: float, furthest: float
    ) -> Iterator[tuple[Box, tuple[Point, Point] | None]]:
        """The clear places for a label, best first, each with any line that it needs to its thing."""
        if thing.label_x is not None and thing.label_y is not None:
            box = Box.centred(centre + complex(thing.label_x, thing.label_y), width, height)
            # Enlarged, it may cover what it was put beside.
            covers = self.symbol_scale < self.scale and (self.on_a_rail(box) or self.symbols.under(box))
            if not (covers or self.words.under(box)):
                leader = self._leader(centre, box) if abs(box.nearest(centre) - centre) > 36 else None
                yield box, leader
        anchors = [(point, unit(way)) for point, way in self._anchors(thing, centre)]
        for extra in (each for each in _DISTANCES if each <= furthest):
            for point, way in list(anchors):
                reach = abs(way.real) * width / 2 + abs(way.imag) * height / 2
                box = Box.centred(point + way * (reach + extra * self.symbol_scale), width, height)
                if self.on_a_rail(box.grown(_CLEAR_OF_TRACK * self.symbol_scale)):
                    if self.symbol_scale < self.scale:  # Lines are close, so further out is another's.
                        anchors.remove((point, way))
                elif self._is_clear(box):
                    start = point - way * self._beside_track if isinstance(thing, Track) else centre
                    if extra <= _CLOSE and not self._could_be_anothers(thing, start, box):
                        yield box, None
                    elif extra >= _CLOSE and (leader := self._leader(start, box)):
                        yield box, leader

    def _could_be_anothers(self, thing: Placed, own: Point, box: Box) -> bool:
        """Whether a name is about as near to the next line, or to a like thing, as to its own."""
        reach = 1.25 * abs(box.nearest(own) - own)
        if isinstance(thing, Track) or (isinstance(thing, Node) and self.symbol_scale < self.scale):
            away = (box.centre - own).imag
            top, bottom = (box.top - reach, box.top) if away < 0 else (box.bottom, box.bottom + reach)
            if abs(away) > box.height / 2 and self.on_a_rail(Box(box.left, top, box.right, bottom)):
                return True
        near = (self.layout.thing(id) for id in self.symbols.under(box.grown(reach)) if id != thing.id)
        rivals = (
            other for other in near if other and equipment_of(other) is equipment_of(thing) and other.name
        )
        centres = (self.geometry.centre(other.id, self.symbol_scale) or 0j for other in rivals)
        return any(abs(box.nearest(centre) - centre) < reach for centre in centres)

    def _leader(self, start: Point, box: Box) -> tuple[Point, Point] | None:
        end = box.nearest(start)
        start += unit(end - start) * self.scale
        return None if self.words.crossed_by(start, end) else (start, end)

    @property
    def _beside_track(self) -> float:
        """Where there is room, a track's name leaves enough for a train's plate."""
        return (TRAIN_HEIGHT / 2 + 3.5) * self.symbol_scale

    def _anchors(self, thing: Placed, centre: Point) -> Sequence[tuple[Point, Point]]:
        if isinstance(thing, Marker) and (stand := self.geometry.stand(thing)):
            top = 29 if thing.kind in TRAINSTOPS else 33
            beside = [
                (stand.at(-15, top), stand.out),
                (stand.at(-33, top), stand.out),
                (stand.at(-39, 23), -stand.ahead),
                (stand.at(3, 23), stand.ahead),
                (stand.at(8, top), stand.out),
            ]
            return [(self._from_foot(thing, point), way) for point, way in beside]
        if isinstance(thing, Track):
            line = self.geometry.lines[thing.id]
            places = [along(line, length_of(line) * share) for share in (0.5, 0.35, 0.65, 0.2, 0.8)]
            sides = [(point, _upward(heading * 1j) * side) for point, heading in places for side in (-1, 1)]
            return [(point + out * self._beside_track, out) for point, out in sides]
        joined = self.layout.tracks_at.get(thing.id, ())
        away = -sum(self.geometry.heading(thing.id, track) for track in joined)
        # Points are named on the side away from their turnout.
        order = sorted(_COMPASS[:2], key=lambda way: -(way * away.conjugate()).real) + list(_COMPASS[2:])
        return [(centre + way * 15 * self.symbol_scale, way) for way in order]


def _longest_tag(thing: Placed) -> str:
    """The longest state word that a thing may need room for. A track's is drawn on the track."""
    if isinstance(thing, Track) or (equipment := equipment_of(thing)) is None:
        return ""
    tags = (tag_of(thing, state) for state in equipment.info.states)
    return max(["SECURED", *(tag[0] for tag in tags if tag)], key=len)


def _nodes_at(layout: Layout, ids: set[str]) -> set[str]:
    stands = {layout.markers[id].at for id in ids if id in layout.markers}
    return {id for id in (*ids, *ends_of(layout, ids), *stands) if id and id in layout.nodes}


def _upward(direction: Point) -> Point:
    return direction if direction.imag <= 0 else -direction
