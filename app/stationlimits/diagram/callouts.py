"""Placing the words that matter most: flags, notes, and names that must not be dropped.

None touches another, or a train's plate. Any ordinary label that is in the way is hidden.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from stationlimits.diagram.labels import Labels
from stationlimits.diagram.room import Room
from stationlimits.diagram.shapes import Box, Ink, Layer, Line, Point, Shape, enlarged, unit

_WAYS = (-1j, 1j, 0.8 - 1j, -0.8 - 1j, 0.8 + 1j, -0.8 + 1j, 1 + 0j, -1 + 0j)
_MORE_WAYS = tuple(
    way * turn for way in (0.25 + 1j, 0.5 + 1j, 1 + 0.5j, 1 + 0.25j) for turn in (1, 1j, -1, -1j)
)
# How much further out each ring of places is. Those beyond `_NEAR` are for what cannot be left out.
_RINGS = (0, 14, 32, 54, 80, 110, 145, 185, 230, 290, 360)
_NEAR = 4
# What it costs to cover each thing, where going one ring further out costs 1.
_RAIL, _SYMBOL, _LABEL, _PATH = 2.1, 2.4, 2.6, 5
_SHORTEST_LEADER = 5


class Callout(NamedTuple):
    """Some shapes, at their usual size and centred on 0, that belong near a point."""

    about: Point
    size: tuple[float, float]
    shapes: tuple[Shape, ...]
    # The ink of the line that leads to it. With none, it is shown only where it covers nothing.
    leader: Ink | None
    gap: float = 16
    needed: bool = True
    # The thing that it names, and whether that thing's ordinary label would do as well.
    names: str = ""
    or_label: bool = False
    # Whether it may stand on the point itself.
    on_the_spot: bool = False
    # What to show instead if no line can reach it, where it would otherwise not say what it is about.
    apart: "Callout | None" = None


class Place(NamedTuple):
    """Where something is put, and the line to it from its subject."""

    box: Box
    leader: tuple[Point, Point] | None = None


def find_place(
    taken: Room,
    about: Point,
    size: tuple[float, float],
    gap: float,
    scale: float,
    cost: Callable[[Place], float | None],
    needed: bool = True,
) -> Place | None:
    """The cheapest place round a point that is not taken. `cost` gives None for one that will not do."""
    search = partial(_search, taken, about, size, gap, scale, cost)
    return (
        search(_WAYS, _RINGS[:_NEAR], True)
        if not needed
        else search(_WAYS, _RINGS, True) or search(_MORE_WAYS, _RINGS, True)
    )


def find_place_briefly(
    taken: Room,
    about: Point,
    size: tuple[float, float],
    gap: float,
    scale: float,
    cost: Callable[[Place], float | None],
) -> Place | None:
    """Tries only the nearest places. In a crowded view, a longer search ends far from its subject."""
    return _search(taken, about, size, gap, scale, cost, _WAYS[:2], _RINGS[:2], True)


def find_place_apart(
    taken: Room, about: Point, size: tuple[float, float], scale: float, cost: Callable[[Place], float | None]
) -> Place | None:
    """A place with no line to it, for a point that is so hemmed in that any line would cross something."""
    return _search(taken, about, size, 0, scale, cost, (*_WAYS, *_MORE_WAYS[::2]), _RINGS, False)


def _search(
    taken: Room,
    about: Point,
    size: tuple[float, float],
    gap: float,
    scale: float,
    cost: Callable[[Place], float | None],
    ways: Sequence[Point],
    rings: Sequence[float],
    led: bool,
) -> Place | None:
    best, least = None, float("inf")
    width, height = size[0] * scale, size[1] * scale
    for ring, extra in enumerate(rings):
        for way in ways:
            if ring >= least:
                return best
            edge = about + unit(way) * (gap + extra) * scale
            box = Box.centred(edge + complex(way.real * width, way.imag * height) / 2, width, height)
            if taken.under(box.grown(2 * scale)):
                continue
            place = Place(box, _leader(taken, about, box.nearest(about), scale) if led else None)
            if place.leader and taken.crossed_by(*place.leader):
                continue
            if (price := cost(place)) is not None and ring + price < least:
                best, least = place, ring + price
    return best


def _leader(taken: Room, start: Point, end: Point, scale: float) -> tuple[Point, Point] | None:
    """Gives the line to a callout. If its point is under a train's plate, it starts at the edge."""
    way, length = unit(end - start), abs(end - start)
    covering = [box.grown(scale / 2) for box, _ in taken.boxes_at(start)]
    out = max((box.distance_out(start, way) for box in covering), default=2 * scale)
    return (start + way * out, end) if length - out > scale else None


class Callouts:
    """The callouts of one view of a diagram, placed in the order in which they are given."""

    def __init__(self, labels: Labels, view: Box, crowded: bool = False) -> None:
        self._crowded = crowded
        self._labels, self._view, self._scale = labels, view, labels.scale
        self._taken, self._kept_clear, self._path = (Room(labels.scale) for _ in range(3))
        # The things whose ordinary labels are not to be drawn.
        self.hidden: set[str] = set()
        self._named: set[str] = set()

    @property
    def nameless(self) -> set[str]:
        """The things whose labels have been covered, and that no callout names instead."""
        return self.hidden - self._named

    def take(self, place: Place, owner: str = "") -> None:
        self.hidden.update(self._labels.covered_by(*place)[0])
        self._take(place, owner)

    def _take(self, place: Place, owner: str) -> None:
        self._taken.add(place.box, owner)
        if place.leader:
            self._taken.add_line(*place.leader)

    def keep_clear(self, box: Box) -> None:
        """No words may cover a box, though a leader may start in it."""
        self._kept_clear.add(box, str(box))
        self.hidden.update(self._labels.words.under(box))

    def avoid(self, line: Sequence[Point]) -> None:
        for a, b in pairwise(line):
            self._path.add_line(a, b)

    def owner_at(self, point: Point) -> str | None:
        return next((owner for _, owner in self._taken.boxes_at(point) if owner), None)

    def place(self, callouts: Iterable[Callout]) -> Iterator[Shape]:
        callouts = list(callouts)
        for each in callouts:
            if each.needed and not each.on_the_spot:
                self._kept_clear.add(Box.around((each.about,), 4 * self._scale), str(each.about))
        for each in callouts:
            if self._keeps_label(each):
                continue
            place = self._place_for(each, self._view if self._view.holds(each.about) else None)
            if place is None and each.needed:
                each, place = self._last_resort(each)
            if place:
                self.take(place, each.names)
                self.hidden.add(each.names)
                self._named.add(each.names)
                if place.leader and each.leader and _length(place) > _SHORTEST_LEADER * self._scale:
                    yield Line(Layer.LEADER, place.leader, each.leader, 1.5 * self._scale)
                yield from enlarged(each.shapes, self._scale, to=place.box.centre)

    def _keeps_label(self, callout: Callout) -> bool:
        label = self._labels.placed.get(callout.names) if callout.or_label else None
        if label is None or callout.names in self.hidden:
            return False
        if self._view.holds(callout.about) and not self._view.contains(label.box):
            return False
        self._take(Place(label.box, label.leader), "")
        return True

    def _last_resort(self, callout: Callout) -> tuple[Callout, Place | None]:
        """Finds a place in view with no line to it, or failing that, a place anywhere."""
        apart = callout.apart or callout
        anywhere = partial(find_place_apart, self._taken, apart.about, apart.size, self._scale)
        if self._view.holds(callout.about):
            if place := anywhere(partial(self._price, apart, self._view)):
                return apart, place
            if place := self._place_for(callout, None):
                return callout, place
        return apart, anywhere(partial(self._price, apart, None))

    def _place_for(self, callout: Callout, within: Box | None) -> Place | None:
        about, size, scale = callout.about, callout.size, self._scale
        if callout.on_the_spot:
            box = Box.centred(about, size[0] * scale, size[1] * scale)
            covers = self._kept_clear.under(box) or self._labels.symbols.under(box.grown(-2 * scale))
            if not (covers or self._taken.under(box.grown(2 * scale))):
                return Place(box)
        price = partial(self._price, callout, within)
        if self._crowded and not callout.needed:
            place = find_place_briefly(self._taken, about, size, callout.gap, scale, price)
        else:
            place = find_place(self._taken, about, size, callout.gap, scale, price, callout.needed)
        return Place(place.box) if place and not callout.leader else place

    def _price(self, callout: Callout, within: Box | None, place: Place) -> float | None:
        if (within and not within.contains(place.box)) or self._kept_clear.under(place.box):
            return None
        if callout.leader is None:
            in_line = place.box.left < callout.about.real < place.box.right
            return 0 if in_line and not self._cost(Place(place.box)) else None
        if not callout.needed and self._path.under(place.box.grown(3 * self._scale)):
            return None
        if self._crowded and not callout.needed:
            return 0
        if place.leader is None:
            return self._cost(place)
        # A line that passes something else that is called out, or runs along a rail, is hard to follow.
        (start, end), own = place.leader, {id for _, id in self._kept_clear.boxes_at(callout.about)}
        passes = len(set(self._kept_clear.crossed_by(start, end)) - own)
        return self._cost(place) + _PATH * passes + _RAIL * (start.imag == end.imag)

    def _cost(self, place: Place) -> float:
        labels, box = self._labels, place.box
        words, on_a_symbol = labels.covered_by(*place)
        return (
            _LABEL * len(words - self.hidden)
            + _SYMBOL * on_a_symbol
            + _RAIL * labels.on_a_rail(box.grown(2 * self._scale))
            + _PATH * bool(self._path.under(box.grown(5 * self._scale)))
        )


def _length(place: Place) -> float:
    return abs(place.leader[1] - place.leader[0]) if place.leader else 0
