"""The shapes of each track, node and marker in its state, at the size that its labels call for."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from stationlimits.diagram.labels import TAG_SIZE, Label, Labels
from stationlimits.diagram.self_clearing import may_have_cleared
from stationlimits.diagram.shapes import (
    Area,
    Box,
    Disc,
    Ink,
    Layer,
    Line,
    Point,
    Shape,
    Text,
    drawn_along,
    enlarged,
    unit,
)
from stationlimits.diagram.symbols import (
    SELF_CLEARING_TAG,
    marker_symbol,
    node_symbol,
    open_ends,
    self_clearing_symbol,
    tag_of,
    track_symbol,
)
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Marker, Thing, Track
from stationlimits.railway.situation import Situation

_BAND = 70
_GAP = 22
FAILURES = frozenset({State.FAILED, State.STUCK_RAISED, State.STUCK_LOWERED})
_BOLD_TRACKS = frozenset({State.OCCUPIED, State.BLOCKED, State.FAILED, State.FAILED_CLEAR})
# A letter in a symbol that is smaller than this, beside the labels, could not be read.
_SMALLEST_LETTERED = 0.6


class ThingShapes:
    """Draws things one at a time. With no situation, the equipment is drawn without any state."""

    def __init__(
        self, analysis: LayoutAnalysis, situation: Situation | None, labels: Labels, shaded: bool = True
    ) -> None:
        self._within = analysis.within if shaded else {}
        self.analysis, self.situation, self.labels = analysis, situation, labels
        self.geometry, self.layout = labels.geometry, labels.layout
        self._band = max(_BAND * min(labels.symbol_scale, 1), 14 * labels.scale)
        self._drawn: dict[str, list[Shape]] = {}

    def state_of(self, thing: Thing) -> State | None:
        return self.situation.state_of(thing) if self.situation else None

    @cached_property
    def failed(self) -> list[str]:
        """The failed equipment beside the track, which is drawn larger than the rest."""
        stated = self.situation.stated if self.situation else {}
        return [id for id, state in stated.items() if state in FAILURES and id not in self.layout.tracks]

    @cached_property
    def failed_heads(self) -> dict[str, Box]:
        return {id: head for id in self.failed if (head := self.head_of(id))}

    def scale_of(self, id: str) -> float:
        failed = self.situation is not None and self.situation.stated.get(id) in FAILURES
        return self.labels.bold_scale if failed else self.labels.symbol_scale

    def centre(self, id: str) -> Point | None:
        return self.geometry.centre(id, self.scale_of(id))

    def head_of(self, id: str) -> Box | None:
        """The part of a symbol that shows its state."""
        centre = self.centre(id)
        return None if centre is None else Box.around((centre,), 11 * self.scale_of(id))

    def tag(self, thing: Thing) -> tuple[str, Ink] | None:
        if isinstance(thing, Marker) and self._may_have_cleared(thing):
            return None if thing.signal else SELF_CLEARING_TAG
        return tag_of(thing, self.state_of(thing))

    def _may_have_cleared(self, marker: Marker) -> bool:
        return self.situation is not None and may_have_cleared(self.layout, self.situation, marker)

    def of(self, id: str) -> list[Shape]:
        """A thing's symbol, and its label if that has been placed."""
        if id not in self._drawn:
            thing = self.layout.thing(id)
            assert thing is not None
            shapes = list(self._track(thing) if isinstance(thing, Track) else self._equipment(thing))
            if label := self.labels.placed.get(id):
                plain = isinstance(thing, Track) or not thing.name
                shapes += self._label(label, self.tag(thing), Ink.MUTED if plain else Ink.TEXT)
            self._drawn[id] = shapes
        return self._drawn[id]

    def _track(self, track: Track) -> Iterator[Shape]:
        labels, state = self.labels, self.state_of(track)
        if track.id in self._within and not labels.distant:
            yield Line(Layer.BAND, self.geometry.lines[track.id], Ink.BAND, self._band_width(track))
        by = labels.bold_scale if state in _BOLD_TRACKS else labels.symbol_scale
        yield from drawn_along(self.gapped(track), by, lambda line: track_symbol(track, line, state))

    def _equipment(self, thing: Thing) -> Iterator[Shape]:
        geometry, state, by = self.geometry, self.state_of(thing), self.scale_of(thing.id)
        if isinstance(thing, Marker):
            if (stand := geometry.stand(thing)) is None:
                return
            place, cleared = geometry.places[thing.at or ""], self._may_have_cleared(thing)
            symbol = self_clearing_symbol(thing, stand) if cleared else marker_symbol(thing, stand, state)
        else:
            place, joined = geometry.places[thing.id], self.layout.tracks_at.get(thing.id, ())
            if len(joined) > 1 and all(t in self._within for t in joined) and not self.labels.distant:
                yield Disc(Layer.BAND, place, self._band / 2, Ink.BAND)
            symbol = node_symbol(geometry, self.layout.nodes[thing.id], state)
        yield from enlarged(
            symbol if by >= _SMALLEST_LETTERED * self.labels.scale else _plainer(symbol), by, place, place
        )

    def _label(self, label: Label, tag: tuple[str, Ink] | None, ink: Ink) -> Iterator[Shape]:
        scale = self.labels.scale
        tag = tag if label.tag_at is not None else None
        if label.text:
            yield Text(Layer.LABEL, label.name_at, label.text, label.size, ink, ink is Ink.TEXT)
        if label.leader and (label.text or tag):
            yield Line(Layer.LEADER, label.leader, Ink.MUTED, 0.8 * scale)
        if tag and label.tag_at is not None:
            yield Text(Layer.LABEL, label.tag_at, tag[0], TAG_SIZE * scale, tag[1], True)

    def _band_width(self, track: Track) -> float:
        """A turnout from points at the limit has a narrow band, which does not jut outside."""
        for end in track.ends:
            joined, heading = self.layout.tracks_at[end], self.geometry.heading(end, track.id)
            outside = [self.geometry.heading(end, t) for t in joined if t not in self.analysis.within]
            if len(joined) > 2 and outside and all(abs(heading + other) > 0.1 for other in outside):
                return self._band / 2
        return self._band

    def gapped(self, track: Track) -> list[Point]:
        """A track's line, cut short where points lie against it."""
        line, gap = list(self.geometry.lines[track.id]), _GAP * self.labels.symbol_scale
        for end, at, inner in ((track.up_end, 0, 1), (track.down_end, -1, -2)):
            node = self.layout.nodes[end or ""]
            if track.id in open_ends(node, self.layout.tracks_at[node.id], self.state_of(node)):
                line[at] += unit(line[inner] - line[at]) * min(gap, abs(line[inner] - line[at]) / 2.5)
        return line

    def limits(self, station: str) -> Iterator[Shape]:
        """The broken lines across the ends of a station's limits. Labels placed later keep off them."""
        by = self.labels.symbol_scale
        for end in self.analysis.limits[station].ends:
            if end.outside and end.node in self.geometry.places:
                place = self.geometry.places[end.node]
                across = self.geometry.heading(end.node, end.outside) * 1j * self._band / 2
                line = (place - across, place + across)
                self.labels.reserve(f"limit {end.node} {end.outside}", Box.around(line, by))
                yield Line(Layer.HALO, line, Ink.LIMIT, 2 * by, dash=4 * by)

    def halo(self, id: str) -> Iterator[Shape]:
        by = self.labels.bold_scale
        yield from (Line(Layer.HALO, line, Ink.HIGHLIGHT, 24 * by) for line in self.geometry.lines_of(id))
        if id not in self.geometry.lines and (centre := self.centre(id)) is not None:
            yield Disc(Layer.HALO, centre, 21 * by, Ink.HIGHLIGHT)


def _plainer(symbol: Iterable[Shape]) -> Iterator[Shape]:
    """A small symbol has no letters. A thick hollow ring is what then shows that its state is unknown."""
    for shape in symbol:
        if isinstance(shape, Disc | Area) and shape.outline is Ink.DOUBT:
            yield shape._replace(outline_width=3.2)
        elif not isinstance(shape, Text):
            yield shape
