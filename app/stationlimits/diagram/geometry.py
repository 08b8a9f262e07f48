"""Where each thing of a layout stands on the diagram."""

from collections import Counter
from collections.abc import Iterable, Mapping, Set
from functools import cached_property
from itertools import compress, islice
from operator import is_not
from typing import NamedTuple

from stationlimits.diagram.grid import Grid
from stationlimits.diagram.shapes import Box, Point, distance_to, length_of, middle, unit
from stationlimits.railway.graph import reach
from stationlimits.railway.kinds import MarkerKind, Placement
from stationlimits.railway.layout import TRAINSTOPS, Layout, Marker, Step, Track

MARGIN = 70
_NODE_REACH = 13
_MARKER_REACH = 15
_STACKED = 22
# So many tracks are enough to judge a drawing by, and fewer than `_FEW` are not.
_SAMPLE, _FEW = 200, 20
_PITCH = 120 + 80j


class Stand(NamedTuple):
    """A place beside the track. `at(x, y)` is x ahead of it, and y out from the track."""

    origin: Point
    ahead: Point
    out: Point

    def at(self, x: float, y: float) -> Point:
        return self.origin + self.ahead * x + self.out * y

    def points(self, *places: tuple[float, float]) -> tuple[Point, ...]:
        return tuple(self.at(x, y) for x, y in places)


def side_of(kind: MarkerKind) -> Point:
    """The turn from a train's heading to the side of the track on which a kind stands."""
    return 1j if kind.info.placement is Placement.RIGHT else -1j


class Geometry:
    """The geometry of a diagram: where each node, track and marker is, and what is near a place."""

    def __init__(self, layout: Layout, earlier: "Geometry | None" = None) -> None:
        """What is unchanged since an `earlier` version of the layout is reused."""
        self._last_within: tuple[Box, tuple[list[str], list[str], list[str]]] | None = None
        if earlier and earlier.layout.id != layout.id:
            earlier = None
        self.layout: Layout = layout
        self.places = _places(layout)
        self.lines: dict[str, tuple[Point, ...]] = dict(earlier.lines) if earlier else {}
        # The nodes that no track leads to. The grid holds these and the tracks.
        self._alone: dict[str, tuple[Point, ...]] = dict(earlier._alone) if earlier else {}
        self._grid: Grid = earlier._grid if earlier else Grid()
        self._stands: dict[str, Stand] = {}
        self._middles: dict[str, Point] = {}
        self._redraw(*(self._to_redraw(earlier) if earlier else (layout.tracks.keys(), self.places.keys())))

    def _to_redraw(self, earlier: "Geometry") -> tuple[set[str], set[str]]:
        """The tracks and nodes that may not be drawn as they were."""
        nodes = _differing(earlier.places, self.places)
        tracks = _differing(earlier.layout.tracks, self.layout.tracks)
        tracks.update(track for node in nodes for track in self.layout.tracks_at.get(node, ()))
        # Another track between the same two places may now bow differently.
        for geometry in (earlier, self) if earlier.lines else ():
            ends = ends_of(geometry.layout, tracks)
            places = {geometry.places[end] for end in ends if end in geometry.places}
            near = (id for place in places for id in earlier.tracks_near(Box.around((place,))))
            tracks.update(
                id for id in near if places.issuperset((earlier.lines[id][0], earlier.lines[id][-1]))
            )
        return tracks, nodes | ends_of(earlier.layout, tracks) | ends_of(self.layout, tracks)

    def _redraw(self, tracks: Set[str], nodes: Set[str]) -> None:
        layout, places = self.layout, self.places
        was = {id: self.lines.pop(id) for id in tracks if id in self.lines}
        was |= {id: self._alone.pop(id) for id in nodes if id in self._alone}
        lines = _lines((track for id, track in layout.tracks.items() if id in tracks), places)
        self.lines |= lines
        alone: dict[str, tuple[Point, ...]] = {
            id: (places[id],)
            for id in nodes
            if id in places and self.lines.keys().isdisjoint(layout.tracks_at.get(id, ()))
        }
        self._alone |= alone
        gone, new = ({id: Box.around(points) for id, points in each.items()} for each in (was, lines | alone))
        self._grid = self._grid.changed(gone, new)

    @cached_property
    def bounds(self) -> Box:
        return Box.around(self.places.values()).grown(MARGIN * 0.7, MARGIN + 20)

    @cached_property
    def usual_length(self) -> float:
        """How long a typical track is drawn."""
        lengths = sorted(map(length_of, islice(self.lines.values(), _SAMPLE)))
        return lengths[len(lengths) // 2] if len(lengths) >= _FEW else 2 * _PITCH.real

    @property
    def grain(self) -> float:
        """1 for a drawing with room for symbols at their usual size, and less for one drawn more closely."""
        return 1 if self.usual_length >= 60 else 0.5 if self.usual_length >= 30 else 0.25

    def changed_since(self, earlier: "Geometry") -> set[str]:
        """The things that differ in themselves or in their place."""
        was, now = earlier.layout, self.layout
        return (
            _differing(earlier.lines, self.lines)
            | _differing(was.tracks, now.tracks)
            | _differing(was.nodes, now.nodes)
            | _differing(was.markers, now.markers)
        )

    def within(self, box: Box) -> tuple[list[str], list[str], list[str]]:
        """The tracks, nodes and markers that may show in a box."""
        # The same view is asked for at each move of the pointer.
        if (last := self._last_within) is None or last[0] != box:
            last = self._last_within = (box, self._within(box))
        return last[1]

    def _within(self, box: Box) -> tuple[list[str], list[str], list[str]]:
        found = self._grid.near(box.grown(MARGIN))
        tracks = [id for id in found if id in self.lines]
        nodes = [id for id in found if id not in self.lines]
        nodes += dict.fromkeys(end for id in tracks for end in self.layout.tracks[id].ends)
        markers = [m.id for node in nodes for m in self.layout.markers_at.get(node, ()) if self.stand(m)]
        return tracks, nodes, markers

    def tracks_near(self, box: Box) -> list[str]:
        return [id for id in self._grid.near(box) if id in self.lines]

    def line_of(self, step: Step) -> tuple[Point, ...]:
        line = self.lines.get(step.track, ())
        return line if step.down else line[::-1]

    def heading(self, node: str, track: str | None) -> Point:
        """The direction in which a track leaves a node."""
        line = self.line_of(self.layout.leaving(node, track)) if track and track in self.lines else ()
        return unit(line[1] - line[0]) if line else 1

    def stand(self, marker: Marker) -> Stand | None:
        """Where a marker stands, on its own side of the track."""
        if marker.id not in self._stands and marker.at and marker.at in self.places:
            # Those that would stand in one place go one behind another.
            rows: Counter[tuple[str | None, Point]] = Counter()
            for each in sorted(self.layout.markers_at[marker.at], key=lambda each: each.id):
                ahead, side = -self.heading(marker.at, each.approach), side_of(each.kind)
                origin = self.places[marker.at] - ahead * 2 * _STACKED * rows[each.approach, side]
                rows[each.approach, side] += 1
                self._stands[each.id] = Stand(origin, ahead, ahead * side)
        return self._stands.get(marker.id)

    def centre(self, id: str, scale: float = 1) -> Point | None:
        """Where to point at a thing, if its symbol is enlarged by `scale`."""
        if marker := self.layout.markers.get(id):
            if (stand := self.stand(marker)) is None:
                return None
            head, foot = (
                stand.at(-13, 17 if marker.kind in TRAINSTOPS else _STACKED),
                self.places[marker.at or ""],
            )
            return head if scale == 1 else foot + (head - foot) * scale
        if id in self.lines and id not in self._middles:
            self._middles[id] = middle(self.lines[id])[0]
        return self._middles.get(id, self.places.get(id))

    def lines_of(self, id: str) -> list[tuple[Point, ...]]:
        """The line of a track, or the lines of a block. Anything else has none."""
        # Indexing the blocks is slow on a large layout, and would be done again after each edit.
        tracks = self.layout.tracks_of.get(id, ()) if id in self.layout.blocks else (id,)
        return [self.lines[track] for track in tracks if track in self.lines]

    def box_of(self, ids: Iterable[str], margin: float = MARGIN) -> Box | None:
        points: list[Point] = []
        for id in ids:
            points += [point for line in self.lines_of(id) for point in line]
            if (centre := self.centre(id)) is not None:
                points.append(centre)
        return Box.around(points, margin) if points else None

    def hit(self, point: Point, slack: float, every_node: bool = False, scale: float = 1) -> str | None:
        """The marker or node at a point, or else the track. Nameless kinds count only with `every_node`."""
        _, nodes, markers = self.within(Box.around((point,), slack + 40 * max(scale - 1, 0)))
        nodes = [id for id in nodes if every_node or self.layout.nodes[id].kind.info.prefix]
        near = [(abs((self.centre(id, scale) or 0) - point), _MARKER_REACH * scale, id) for id in markers]
        near += [(abs(self.places[id] - point), _NODE_REACH * scale, id) for id in nodes]
        found = [(gap, id) for gap, limit, id in near if gap <= max(limit, slack)]
        return min(found)[1] if found else self.track_at(point, slack + 4 * scale)

    def track_at(self, point: Point, slack: float) -> str | None:
        near = [
            (distance_to(self.lines[id], point), id) for id in self.tracks_near(Box.around((point,), slack))
        ]
        return min(near)[1] if near and min(near)[0] <= slack else None


def ends_of(layout: Layout, ids: Iterable[str]) -> set[str]:
    return {end for id in ids if id in layout.tracks for end in layout.tracks[id].ends}


def _differing(was: Mapping[str, object], now: Mapping[str, object]) -> set[str]:
    # An edit leaves most values the very same objects, which is quick to see.
    if was == now:
        return set()
    others = compress(now, map(is_not, map(was.get, now), now.values()))
    changed = {id for id in others if was.get(id) != now[id]}
    return changed if was.keys() <= now.keys() else changed | (was.keys() - now.keys())


def _lines(tracks: Iterable[Track], places: dict[str, Point]) -> dict[str, tuple[Point, ...]]:
    lines: dict[str, tuple[Point, ...]] = {}
    between: dict[tuple[Point, Point], int] = {}
    for track in tracks:
        a, b = places.get(track.up_end or ""), places.get(track.down_end or "")
        if a is not None and b is not None:
            count = between.get((a, b), 0)
            between[a, b] = between[b, a] = count + 1
            lines[track.id] = _bowed(a, b, count) if count else (a, b)
    return lines


def _bowed(a: Point, b: Point, count: int) -> tuple[Point, ...]:
    """Bows a second track between the same two places, which would otherwise hide the first."""
    a_first = (a.real, a.imag) < (b.real, b.imag)
    out = unit(b - a) * (1j if a_first else -1j) * 60 * count
    inset = unit(b - a) * min(60, abs(b - a) / 3)
    return a, a + inset + out, b - inset + out, b


def _places(layout: Layout) -> dict[str, Point]:
    """Gives each node's place. Those with no coordinates are set out in rows."""
    places = {n.id: complex(n.x, n.y) for n in layout.nodes.values() if n.x is not None and n.y is not None}
    if len(places) == len(layout.nodes):
        return places
    taken = set(places.values())

    def put(node: str, place: Point) -> None:
        while place in taken:
            place += _PITCH.imag * 1j
        places[node] = place
        taken.add(place)

    def place_neighbours(node: str) -> Iterable[str]:
        for track in layout.tracks_at.get(node, ()):
            step = layout.leaving(node, track)
            if (other := layout.node_ahead(step)) in layout.nodes and other not in places:
                put(other, places[node] + _PITCH.real * (1 if step.down else -1))
                yield other

    reach(list(places), place_neighbours)
    for node in layout.nodes:
        if node not in places:
            put(node, 0)
            reach([node], place_neighbours)
    return places
