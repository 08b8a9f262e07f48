"""What the pointer does with each drawing tool. One gesture is one undo step."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from stationlimits.desktop.layout.canvas import Canvas
from stationlimits.desktop.widgets.diagram_view import ARROWS, ENTER, Gesture
from stationlimits.desktop.widgets.painting import box_of
from stationlimits.diagram.geometry import Geometry, Stand, side_of
from stationlimits.diagram.shapes import Box, Disc, Ink, Layer, Line, Point, Shape, Text, middle, text_width
from stationlimits.diagram.symbols import chevron, marker_symbol
from stationlimits.layouts.editing.blocks import toggle_boundary
from stationlimits.layouts.editing.builder import GRID, snapped
from stationlimits.layouts.editing.clipboard import paste
from stationlimits.layouts.editing.drawing import draw_line, snapped_along
from stationlimits.layouts.editing.placing import place_marker, place_node, spot_at
from stationlimits.layouts.editing.scanned_plan import with_tracing
from stationlimits.railway.kinds import MarkerKind, NodeKind, Placement
from stationlimits.railway.layout import Layout, Marker, TrackKind

TOP = Layer.TRAIN


def frame(box: Box, ink: Ink = Ink.PATH) -> Line:
    return Line(TOP, (*box.corners, box.corners[0]), ink, 1.5, dash=5)


class Tool(Gesture):
    """A drawing tool. It needs no mouse: the arrow keys move a cursor over the grid, and Enter clicks."""

    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, canvas: Canvas) -> None:
        self.canvas, self.model = canvas, canvas.model
        self.at: Point | None = None
        self._by_keys = False

    def hover(self, point: Point | None) -> None:
        self.at, self._by_keys = point, False

    def drag(self, point: Point) -> None:
        self.at = point

    def double_click(self, point: Point) -> None:
        """Does nothing, because the first of the two clicks has been acted on."""

    def cancel(self) -> None:
        self.canvas.tool_finished.emit()

    def context_menu(self, point: Point) -> None:
        self.cancel()

    def lose_focus(self) -> None:
        """Hides the key cursor, so that it comes back at whatever is found or chosen meanwhile."""
        if self._by_keys:
            self.hover(None)

    @property
    def key_place(self) -> Point:
        """Where a key acts, which is never out of sight."""
        place, shown = self.canvas.key_cursor if self.at is None else self.at, self.canvas.shown
        return place if shown.holds(place) else snapped(shown.centre)

    def key(self, event: QKeyEvent) -> bool:
        if event.key() in ARROWS:
            self.at = self.canvas.key_cursor = snapped(self.key_place) + ARROWS[Qt.Key(event.key())] * GRID
            self._by_keys = True
            self.canvas.reveal(Box.around((self.at,)))
        elif event.key() in ENTER:
            self.at, self._by_keys = self.key_place, True
            self.click(self.at, bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        else:
            return False
        return True

    def ghost(self, at: Point) -> Iterator[Shape]:
        return iter(())

    def shapes(self) -> Sequence[Shape]:
        if self.at is None:
            return ()
        cursor = [
            Line(TOP, (self.at - way, self.at + way), Ink.DOUBT, 2) for way in (10, 10j) if self._by_keys
        ]
        return [*self.ghost(self.at), *cursor]


class DrawLine(Tool):
    """Draws a running line or a siding, by a drag or by a click at each end."""

    def __init__(self, canvas: Canvas, kind: TrackKind) -> None:
        super().__init__(canvas)
        self.kind = kind
        self.start: Point | None = None
        self.hint = (
            f"Drag to draw a {'siding' if kind is TrackKind.SIDING else 'line'}, or click its ends. "
            "Three lines that meet make points, and two that cross make a diamond. Esc cancels."
        )

    def _snapped(self, point: Point) -> Point:
        """Snaps to a node or a track that is near, and otherwise to the grid."""
        geometry = self.canvas.picture.geometry
        if (track := geometry.track_at(point, GRID / 2 - 1)) is None:
            return snapped(point)
        a, *_, b = geometry.lines[track]
        return next((end for end in (a, b) if abs(end - point) < GRID * 0.7), snapped_along(a, b, point))

    def takes_drag(self, start: Point, extend: bool) -> bool:
        self.start = self._snapped(start)
        return True

    def click(self, point: Point, extend: bool) -> None:
        if self.start is None:
            self.start = self._snapped(point)
        else:
            self.drop(point)

    def drop(self, point: Point) -> None:
        start, end, self.start = self.start, self._snapped(point), None
        if start is not None:
            station = self.canvas.station_at(start)
            self.model.edit("draw a line", lambda layout: draw_line(layout, start, end, self.kind, station))

    def cancel(self) -> None:
        if self.start is None:
            super().cancel()
        self.start = None

    def ghost(self, at: Point) -> Iterator[Shape]:
        yield Disc(TOP, self._snapped(at), 5, Ink.PATH)
        if self.start is not None:
            yield Line(TOP, (self.start, self._snapped(at)), Ink.PATH, 4)


class Place(Tool):
    """Puts one kind of equipment on the track."""

    def __init__(self, canvas: Canvas, kind: MarkerKind | NodeKind, words: str, hint: str) -> None:
        super().__init__(canvas)
        self.kind, self.words, self.hint = kind, words, hint

    def click(self, point: Point, extend: bool) -> None:
        kind = self.kind
        spot, station = spot_at(self.canvas.picture.geometry, point, kind), self.canvas.station_at(point)
        if spot is None:
            self.model.complain("Drop it on or beside a track.")
        elif isinstance(kind, MarkerKind):
            fitted = self.model.signals_bring_trainstops
            self.model.edit(
                f"add {self.words}",
                lambda layout: place_marker(layout, spot, kind, station, fitted),
                select_new=True,
            )
        else:
            self.model.edit(
                f"add {self.words}", lambda layout: place_node(layout, spot, kind, station), select_new=True
            )

    def ghost(self, at: Point) -> Iterator[Shape]:
        if spot := spot_at(self.canvas.picture.geometry, at, self.kind):
            yield Disc(TOP, spot.place, 5, Ink.PATH)
            if self.kind.info.placement is not Placement.ON_TRACK and self.kind is not NodeKind.BOUNDARY:
                yield from (
                    chevron(TOP, spot.place - spot.heading * back, spot.heading, Ink.PATH, 7, 3)
                    for back in (22, 38)
                )
            if isinstance(self.kind, MarkerKind):
                out = spot.heading * side_of(self.kind)
                yield from marker_symbol(
                    Marker("", kind=self.kind), Stand(spot.place, spot.heading, out), None
                )


class Blocks(Tool):
    """Shows the blocks in colour, and splits, merges or renames them."""

    hint = (
        "Click the track at a joint or signal to split a block there, or to merge the two that meet. "
        "Click a track to rename its block."
    )

    def _node_at(self, point: Point) -> str | None:
        geometry = self.canvas.picture.geometry
        nodes = [
            n
            for n in geometry.within(Box.around((point,)))[1]
            if len(geometry.layout.tracks_at.get(n, ())) == 2
        ]
        return next((node for node in nodes if abs(geometry.places[node] - point) < GRID * 0.7), None)

    def click(self, point: Point, extend: bool) -> None:
        if node := self._node_at(point):
            self.model.edit("change a block's end", lambda layout: toggle_boundary(layout, node))
        elif track := self.canvas.picture.geometry.track_at(point, GRID):
            self.model.select([self.model.layout.tracks[track].block or track])
            self.canvas.wants_rename.emit()

    def ghost(self, at: Point) -> Iterator[Shape]:
        if node := self._node_at(at):
            yield Disc(TOP, self.canvas.picture.geometry.places[node], 7, Ink.PATH)

    def shapes(self) -> Sequence[Shape]:
        geometry, view = self.canvas.picture.geometry, self.canvas
        return [*(block_shapes(geometry, view.shown) if view.detailed else ()), *super().shapes()]


def block_shapes(geometry: Geometry, shown: Box) -> Iterator[Shape]:
    """Draws each block in a colour unlike its neighbours', with its name on its longest track."""
    layout, inks = geometry.layout, (Ink.PATH, Ink.DOUBT, Ink.PROCEED, Ink.OTHER, Ink.BLOCKED)
    blocks = dict.fromkeys(layout.tracks[track].block or "" for track in sorted(geometry.tracks_near(shown)))
    chosen: dict[str | None, Ink] = {}
    names: list[Shape] = []
    for block in (block for block in blocks if block in layout.blocks):
        tracks = [track for track in layout.tracks_of[block] if track in geometry.lines]
        beside = {
            chosen.get(layout.tracks[other].block) for track in tracks for other in layout.neighbours(track)
        }
        ink = chosen[block] = next((ink for ink in inks if ink not in beside), Ink.TEXT)
        yield from (Line(TOP, geometry.lines[track], ink, 6) for track in tracks)
        widest = max((geometry.lines[t] for t in tracks), key=lambda line: abs((line[-1] - line[0]).real))
        at, name = middle(widest)[0], layout.name_of(block)
        half = text_width(name, 12) / 2 + 2
        names += [Line(TOP, (at - half, at + half), ink, 18), Text(TOP, at, name, 12, Ink.BACKGROUND, True)]
    yield from names


class Paste(Tool):
    """Puts down a copy of some tracks, with their equipment."""

    hint = "Click where the copy is to go. An open end that lands on a line joins it. Esc cancels."

    def __init__(self, canvas: Canvas, copied: Layout) -> None:
        super().__init__(canvas)
        self.copied, self.geometry = copied, Geometry(copied)
        self.grip = snapped(Box.around(self.geometry.places.values()).centre)
        self.at = self.canvas.shown.centre

    def click(self, point: Point, extend: bool) -> None:
        pasted: list[str] = []

        def put(layout: Layout) -> Layout:
            layout, tracks = paste(layout, self.copied, snapped(point) - self.grip, self.model.station)
            pasted.extend(tracks)
            return layout

        if self.model.edit("paste", put):
            self.canvas.tool_finished.emit()
            self.model.select(pasted)

    def ghost(self, at: Point) -> Iterator[Shape]:
        by = snapped(at) - self.grip
        return (
            Line(TOP, tuple(point + by for point in line), Ink.PATH, 3)
            for line in self.geometry.lines.values()
        )


class PlacePlan(Tool):
    """Moves and sizes the scanned plan that is being traced."""

    hint = (
        "Drag the scanned plan to move it, or drag its bottom right corner to size it. Esc when it is right."
    )
    cursor = Qt.CursorShape.SizeAllCursor

    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas)
        self.underlay = self.canvas.underlay
        self._grip: Point | None = None

    def takes_drag(self, start: Point, extend: bool) -> bool:
        if (area := self.underlay.area) is None:
            return False
        at_corner = abs(box_of(area).corners[2] - start) < 3 * self.canvas.slack
        self._grip = None if at_corner else start - box_of(area).corners[0]
        return at_corner or box_of(area).holds(start)

    def drag(self, point: Point) -> None:
        if self._grip is not None:
            self.underlay.place(x=(point - self._grip).real, y=(point - self._grip).imag)
        elif self.underlay.tracing:
            self.underlay.place(width=max(100, point.real - self.underlay.tracing.x))

    def drop(self, point: Point) -> None:
        self.drag(point)
        self._keep()

    def _keep(self) -> None:
        self.model.edit("place the scanned plan", lambda layout: with_tracing(layout, self.underlay.tracing))

    def key(self, event: QKeyEvent) -> bool:
        """Arrows move it, and with Shift they size it."""
        if event.key() not in ARROWS or (tracing := self.underlay.tracing) is None:
            return False
        by = ARROWS[Qt.Key(event.key())] * GRID / 2
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.underlay.place(width=max(100, tracing.width + 4 * (by.real + by.imag)))
        else:
            self.underlay.place(x=tracing.x + by.real, y=tracing.y + by.imag)
        self._keep()
        return True

    def cancel(self) -> None:
        self.canvas.show_underlay()
        super().cancel()

    def shapes(self) -> Sequence[Shape]:
        if (area := self.underlay.area) is None:
            return ()
        return frame(box_of(area)), Disc(TOP, box_of(area).corners[2], self.canvas.slack, Ink.PATH)
