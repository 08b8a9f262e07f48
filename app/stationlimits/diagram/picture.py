"""A diagram of a layout in a situation, as shapes for the screen or for paper."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from operator import attrgetter

from stationlimits.diagram.callouts import Callout, Callouts, Place
from stationlimits.diagram.geometry import Geometry
from stationlimits.diagram.labels import Labels
from stationlimits.diagram.legs import leg_shapes
from stationlimits.diagram.movements import train_shapes
from stationlimits.diagram.notes import overhang_symbol, overhung_tracks, restriction_symbol
from stationlimits.diagram.overlay_shapes import Overlay, OverlayShapes
from stationlimits.diagram.plates import distance_along, unknown_order_mark
from stationlimits.diagram.remarks import Remarks, title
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
)
from stationlimits.diagram.things import ThingShapes
from stationlimits.diagram.trains import TrainPlates
from stationlimits.knowledge.rules.local.local_rules import directions_of
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Thing
from stationlimits.railway.situation import Situation, Train

__all__ = ["Overlay", "Picture"]

# The most that can be seen at once with room for most labels, and the least that is worth showing.
_READABLE, _LEAST = (2400, 900), (1500, 330)
# How many flags are still found a place, however far off, in a crowded view.
_MOST_PRESSING = 4
# No flag or note is put further out of view than this, beside labels of the usual size.
_REACH = 700
_WORDS = (Layer.LABEL, Layer.LEADER)
_UNREMARKABLE = (State.STOP, State.NORMAL, State.REVERSE, State.RAISED, State.LOWERED)
_FAULT_MARK = (
    Area(Layer.TRAIN, (-11j, 11 + 8j, -11 + 8j), Ink.STOP, Ink.BACKGROUND),
    Text(Layer.TRAIN, 1j, "!", 14, Ink.BACKGROUND, True),
)


class Picture:
    """The shapes of a layout. With no situation, the equipment is drawn without any state.

    Without `hints`, it leaves out what a trainee must work out: station limits and overhanging trains.
    """

    def __init__(
        self,
        analysis: LayoutAnalysis,
        situation: Situation | None,
        labels: Labels | None = None,
        hints: bool = True,
    ) -> None:
        self.hints = hints
        self.analysis = analysis
        self.situation = situation
        self.labels = labels or Labels(
            Geometry(analysis.layout), ends=directions_of(analysis) if situation else None
        )
        self.geometry = self.labels.geometry
        # While a large layout is being edited, its analysis may be an edit behind its labels.
        self.layout = self.geometry.layout
        self._at_scale: dict[float, tuple[ThingShapes, TrainPlates]] = {}
        self._boxes: dict[str, Box | None] = {}
        self._extents: dict[str, Box | None] = {}
        # Those of the view that was drawn last, which is the one that is pointed at.
        self._callouts: Callouts | None = None

    def scale_labels(self, scale: float) -> None:
        """Words, plates and flags are drawn at so many times their usual size, and symbols to suit."""
        if scale != self.labels.scale:
            self.labels, self._callouts = self.labels.scaled(scale), None

    @property
    def _parts(self) -> tuple[ThingShapes, TrainPlates]:
        if self.labels.scale not in self._at_scale:
            things = ThingShapes(self.analysis, self.situation, self.labels, self.hints)
            self._at_scale[self.labels.scale] = (things, TrainPlates(things))
        return self._at_scale[self.labels.scale]

    def shapes(self, box: Box, overlay: Overlay, titles: bool = True, outline: bool = True) -> list[Shape]:
        """All that shows in a box, from the bottom layer up. Flags and notes keep inside it if they can.

        From a distance only what is out of the ordinary has a symbol, and the rest is an `outline`.
        """
        (things, plates), labels = self._parts, self.labels
        if labels.distant:
            shown, stations = self._remarkable(box, overlay), []
            shapes = list(self._outline(box)) if outline else []
        else:
            shown = [id for ids in self.geometry.within(labels.around(box)) for id in ids]
            stations = list(dict.fromkeys(s for id in shown for s in self.analysis.within.get(id, ())))
            shapes = [shape for station in stations if self.hints for shape in things.limits(station)]
            labels.place(box)
        tracks = dict.fromkeys(id for id in shown if id in self.geometry.lines)
        callouts = self._callouts = Callouts(labels, box, plates.crowded)
        over = OverlayShapes(overlay, things, plates, tracks)
        for line in over.path:
            callouts.avoid(line)
        for head in filter(box.grown(_REACH * labels.scale).meets, things.failed_heads.values()):
            callouts.keep_clear(head)
        shapes += over.shapes
        shapes += self._trains(tracks, overlay, callouts)
        shapes += self._marks(shown, overlay, callouts)
        legs, numbers = leg_shapes(labels, overlay.legs, box)
        remarks = Remarks(things, plates, overlay, shown)
        shapes += legs
        wanted = [*over.flags, *numbers, *remarks.in_order()]
        if plates.crowded:
            kept = over.pressing[-_MOST_PRESSING:]
            wanted = [*kept, *(each._replace(needed=False) for each in wanted if each not in kept)]
        shapes += callouts.place(wanted)
        shapes += callouts.place(remarks.signals_among(callouts.nameless))
        shapes += callouts.place(self._titles(box, stations) if titles else ())
        for id in shown:
            drawn = self.drawn(id)
            shapes += (
                [shape for shape in drawn if shape.layer not in _WORDS] if id in callouts.hidden else drawn
            )
        return sorted(shapes, key=attrgetter("layer"))

    def drawn(self, id: str) -> list[Shape]:
        return self._parts[0].of(id)

    def halo(self, id: str) -> Iterator[Shape]:
        return self._parts[0].halo(id)

    def state_of(self, thing: Thing) -> State | None:
        return self._parts[0].state_of(thing)

    @cached_property
    def unmarked_is_unknown(self) -> bool:
        """From a distance, the outline stands for whichever most of the tracks are: clear or unknown."""
        if (situation := self.situation) is None or situation.assumes_equipment:
            return False
        clear = list(situation.stated.values()).count(State.CLEAR) if situation.followed else 0
        return 2 * clear <= len(self.layout.tracks)

    def _outline(self, box: Box) -> Iterator[Shape]:
        by = self.labels.symbol_scale
        ink, dash = (Ink.DOUBT, 6 * by) if self.unmarked_is_unknown else (Ink.TRACK, 0)
        lines = (self.geometry.lines[track] for track in self.geometry.tracks_near(box))
        return (Line(Layer.HALO, line, ink, 2 * by, dash) for line in lines)

    def _remarkable(self, box: Box, overlay: Overlay) -> list[str]:
        """The things in a box that are shown even from a distance."""
        layout, situation = self.layout, self.situation or Situation()
        steps = (*overlay.under, *overlay.path, *overlay.others, *(step for step, _ in overlay.limits))
        ordinary = _UNREMARKABLE if self.unmarked_is_unknown else (*_UNREMARKABLE, State.CLEAR)
        unheard = layout.tracks.keys() - situation.stated.keys() if situation.followed else set()
        ids = [
            *(step.track for step in steps),
            *(m.id for s in overlay.path[-1:] for m in layout.markers_at.get(layout.node_ahead(s), ())),
            *(track for id in (*overlay.held, *overlay.lit) for track in layout.tracks_of.get(id, ())),
            *(track for tracks, _ in (*overlay.notes, *overlay.alarms) for track in tracks),
            *sorted(overlay.lit | overlay.faulty),
            *overlay.named,
            *situation.trains_on,
            *situation.speed_limits,
            *(() if self.unmarked_is_unknown else sorted(unheard)),
            *(id for id, state in situation.stated.items() if state not in ordinary),
        ]
        near, boxes = self.labels.around(box), self._boxes
        boxes.update({id: self.geometry.box_of([id], 1) for id in {*ids} - boxes.keys()})
        return [
            id
            for id in dict.fromkeys(ids)
            if (at := boxes[id]) and at.meets(near) and id not in layout.blocks
        ]

    def _trains(self, tracks: Iterable[str], overlay: Overlay, callouts: Callouts) -> Iterator[Shape]:
        plates, scale = self._parts[1], self.labels.scale
        for train in sorted(plates.on(tracks), key=lambda t: (t.id != overlay.train, not t.movement, t.id)):
            place, plate, tested = plates.place(train), plates.plate(train), train.id == overlay.train
            if place and plate:
                callouts.take(place)
                steps = [s for s in (overlay.under if tested else overlay.others) if s.track in train.tracks]
                usual = Box.centred(0, plate.width / scale, plate.height / scale)
                shapes = list(
                    train_shapes(train, usual, tested, self.geometry.line_of(steps[0]) if steps else ())
                )
                if train.id in overlay.lit:
                    shapes.append(Area(Layer.HALO, usual.grown(16, 9).corners, Ink.HIGHLIGHT))
                yield from enlarged(shapes, scale, to=plate.centre)
            if place and place.leader:
                yield Line(Layer.LEADER, place.leader, Ink.TEXT, 2 * scale)
                yield Disc(Layer.SYMBOL, place.leader[0], 3.5 * scale, Ink.TEXT)
            elif not place and (spot := plates.spot(train)) is not None:
                yield Area(Layer.SYMBOL, Box.around((spot,), 4 * scale).corners, Ink.TEXT)
        for at in (at for track in plates.of_unknown_order(tracks) for at in plates.gaps_on(track)):
            callouts.take(Place(Box.around((at,), 9 * scale)))
            yield from enlarged(unknown_order_mark(), scale, to=at)

    @cached_property
    def overhung(self) -> set[str]:
        return overhung_tracks(self.layout, self.situation) if self.situation and self.hints else set()

    def _marks(self, shown: Sequence[str], overlay: Overlay, callouts: Callouts) -> Iterator[Shape]:
        lines, by = self.geometry.lines, self.labels.bold_scale
        restricted = self.situation.speed_limits if self.situation else {}
        for id in shown:
            if id in self.overhung:
                yield from drawn_along(lines[id], by, overhang_symbol)
            if id in restricted and id in lines:
                yield from drawn_along(lines[id], by, restriction_symbol)
            if id in overlay.faulty and (centre := self._parts[0].centre(id)) is not None:
                at = centre if id in lines else centre + (15 - 15j) * by
                callouts.keep_clear(Box.around((at,), 8 * by))
                yield from enlarged(_FAULT_MARK, by, to=at)
        if overlay.lit:
            blocks = {self.layout.tracks[id].block for id in shown if id in lines}
            yield from (shape for id in overlay.lit & {*shown, *blocks} for shape in self.halo(id))

    def _titles(self, box: Box, stations: Iterable[str]) -> Iterator[Callout]:
        scale, right = self.labels.scale, box.left
        if not self.labels.distant:
            for station in stations:
                if extent := self._extent_of(station):
                    gap = 14 + 48 * self.labels.symbol_scale / scale
                    name = self.layout.name_of(station)
                    yield title(name, complex(extent.centre.real, extent.top), gap)
            return
        for name, top in self._station_places:
            if right < top.real < box.right:
                yield (callout := title(name, top, 14))
                right = top.real + (callout.size[0] + 24) * scale

    def _extent_of(self, station: str) -> Box | None:
        if station not in self._extents:
            self._extents[station] = self.geometry.box_of(self.analysis.limits[station].tracks, 0)
        return self._extents[station]

    @cached_property
    def _station_places(self) -> list[tuple[str, Point]]:
        """Each station's name, and the top of it on the diagram, from left to right."""
        found, places = [], self.geometry.places
        for station, limits in self.analysis.limits.items():
            if ends := [places[end.node] for end in limits.ends if end.node in places]:
                box = Box.around(ends)
                found.append((self.layout.name_of(station), complex(box.centre.real, box.top)))
        return sorted(found, key=lambda place: place[1].real)

    def plate(self, train: Train) -> Box | None:
        """Where a train's number is shown, in its order among any others on that track."""
        return self._parts[1].plate(train) if self.situation else None

    def places_on(self, track: str) -> dict[Train, float]:
        """The trains on a track as they are drawn, with how far each is from its Up end."""
        return self._parts[1].places_on(track)

    def order_if_dropped(self, train: Train, track: str, point: Point) -> list[Train]:
        """The trains on a track from its Up end, if one of them were drawn at a point."""
        line, places = self.geometry.lines[track], self.places_on(track)
        return sorted(places, key=lambda each: distance_along(line, point) if each == train else places[each])

    def hit(self, point: Point, slack: float, every_node: bool = False) -> str | None:
        """The id of the train or thing at a point, or of the one whose name is there."""
        (things, plates), callouts = self._parts, self._callouts
        for train in plates.on(self.geometry.tracks_near(self.labels.around(Box.around((point,), slack)))):
            plates.place(train)
        failed = (id for id, head in things.failed_heads.items() if head.holds(point))
        if found := plates.at(point) or (callouts and callouts.owner_at(point)) or next(failed, None):
            return found
        named = self.labels.hit(point)
        found = self.geometry.hit(point, slack, every_node, self.labels.symbol_scale)
        if callouts and named in callouts.hidden:
            return found
        # Where lines are close, one is always within reach of the pointer.
        return named if named and (found is None or self.labels.scale > 1) else found

    def box_of(self, ids: Iterable[str]) -> Box | None:
        """The box around some things or trains."""
        trains = self.situation.trains_by_id if self.situation else {}
        each = (
            self.plate(trains[id]) or self.geometry.box_of(trains[id].tracks, 0)
            if id in trains
            else self.geometry.box_of([id], 0)
            for id in ids
        )
        corners = [corner for box in each if box for corner in box.corners]
        return Box.around(corners) if corners else None

    def station_box(self, station: str) -> Box | None:
        layout = self.layout
        owned = [t.id for t in (*layout.nodes.values(), *layout.markers.values()) if t.station == station]
        box = self.geometry.box_of([*self.analysis.limits[station].tracks, *owned])
        return box.grown(150, 20) if box else None

    def is_readable(self, box: Box) -> bool:
        """Whether all of a box can be shown at once, with room for most of its labels."""
        return (
            box.width <= _READABLE[0] * self.geometry.grain
            and box.height <= _READABLE[1] * self.geometry.grain
        )

    def home(self, tracks: Sequence[str] = ()) -> Box:
        """What to show first: everything, or the station at these tracks, or just them, as can be read."""
        bounds, grain = self.geometry.bounds, self.geometry.grain

        if self.is_readable(bounds):
            return bounds
        tracks = [track for track in tracks if track in self.geometry.lines]
        near = [s for track in tracks for s in self.analysis.stations_of(self.layout.tracks[track])]
        station = next(map(self.station_box, [*near, *self.layout.stations]), None) or bounds
        if (focus := self.geometry.box_of(tracks, 0)) is None:
            return station
        if self.is_readable(both := Box.around((*station.corners, *focus.corners))):
            return both
        width, height = 1.12 * focus.width + 160 * grain, 1.2 * focus.height + 160 * grain
        return Box.centred(focus.centre, max(width, _LEAST[0] * grain), max(height, _LEAST[1] * grain))

    def next_from(self, id: str | None, way: Point, shown: Box, accepts: Callable[[str], bool]) -> str | None:
        """The nearest thing in a direction, for moving about the diagram by the arrow keys."""
        here = self.box_of([id] if id else [])
        start = here.centre if here else shown.centre
        tracks, nodes, markers = self.geometry.within(Box.around((start,), max(shown.width, shown.height)))
        found: list[tuple[float, int, str]] = []
        for other in (*(train.id for train in self._parts[1].on(tracks)), *markers, *nodes, *tracks):
            if other != id and accepts(other) and (box := self.box_of([other])):
                offset = (box.centre - start) / way
                if offset.real > 1 or here is None:
                    found.append((abs(offset.real) + 1.5 * abs(offset.imag), len(found), other))
        return min(found)[2] if found else None
