"""A movement's diagram on paper: cropped to what bears on it, and folded into strips if it is long."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from math import log2

from reportlab.graphics.shapes import Drawing

from stationlimits.diagram.folding import folded
from stationlimits.diagram.labels import name_shown
from stationlimits.diagram.picture import Overlay, Picture
from stationlimits.diagram.plates import plate_width
from stationlimits.diagram.shapes import Box, Disc, Ink, Layer, Point, Shape, Text
from stationlimits.documents.figure import (
    LABEL_SIZE,
    LARGEST_ZOOM,
    add_borders,
    closed_up,
    cropped,
    figure,
    least_zoom,
    roomy_zoom,
    shapes_for_paper,
    shows_in,
)
from stationlimits.documents.figure_key import key_words
from stationlimits.railway.layout import TRAINSTOPS

_MOST_STRIPS = 6
# Points on paper: the room for names above and below the path, and beyond its ends.
_ABOVE, _BEYOND = 24, 24
# Points. Even a straight path needs this much height, for names that have to be stacked.
_LOWEST = 76
# A strip may be this much taller than was asked for, if that saves a second one.
_TALLER = (1, 1.25, 1.6)


class Strips:
    """The strips of one movement, with their key.

    `relied` has the things and trains to take in if there is room, the most important first.
    Whatever the movement passes is named, and so is all that the overlay names.
    """

    def __init__(
        self, picture: Picture, overlay: Overlay, relied: Sequence[str], width: float, height: float
    ) -> None:
        self._trains = picture.situation.trains_by_id if picture.situation else {}
        self._steps = list(dict.fromkeys((*overlay.under, *overlay.path)))
        self._width, self._height = width, height
        places = [*(step.track for step in self._steps), *(p for id in relied for p in self._places(id))]
        self._picture = closed_up(picture, places, width, height)
        self._overlay = replace(overlay, named=(*overlay.named, *self._on_the_path()))
        geometry = self._picture.geometry
        self._line = [point for step in self._steps for point in geometry.line_of(step)]
        self._relied = [box for id in relied if (box := geometry.box_of(self._places(id), 0))]
        self._needed, self._wanted = self._names(self._overlay.named), self._names(relied)
        plate = plate_width(self._trains[overlay.train]) if overlay.train else 0
        self._beyond = min(_BEYOND + LABEL_SIZE * plate / 2, width / 6)
        self.drawings, boxes = self._drawn()
        corners = (corner for each in self._relied for corner in each.corners)
        notes = {
            key_words(self._picture, overlay, boxes): True,
            "Long empty stretches are shortened.": self._picture is not picture,
            "Not all that is named below is in view.": not all(
                any(b.holds(c) for b in boxes) for c in corners
            ),
        }
        self.key = " ".join(words for words, applies in notes.items() if applies)

    def _places(self, id: str) -> Sequence[str]:
        return self._trains[id].tracks if id in self._trains else [id]

    def _names(self, ids: Iterable[str]) -> set[str]:
        layout, ends = self._picture.layout, self._picture.labels.ends
        return {name_shown(layout, thing, ends) for thing in map(layout.thing, ids) if thing} - {""}

    def _on_the_path(self) -> Iterator[str]:
        """The signals that face the movement, and the points that it runs over."""
        layout = self._picture.layout
        for step in self._steps[:-1]:
            node = layout.nodes[layout.node_ahead(step)]
            yield from [node.id] if node.kind.info.equipment else []
            yield from (marker.id for marker in layout.facing(step) if marker.kind not in TRAINSTOPS)

    def _drawn(self) -> tuple[list[Drawing], list[Box]]:
        """The fewest strips on which the lines can be told apart, and everything on the path is named."""
        folds = [(1, self._height * by) for by in _TALLER]
        folds += [(count, self._height) for count in range(2, _MOST_STRIPS + 1)]
        for count, height in folds:
            self._height = height
            zoom = self._zoom_for(count)
            if zoom < least_zoom(self._picture) and count < _MOST_STRIPS:
                continue
            zoom, boxes, cuts = self._boxes(zoom)
            strips = [(self._strip(at, box, cuts, zoom), box) for at, box in enumerate(boxes)]
            shown = {
                s.text for shapes, box in strips for s in shapes if isinstance(s, Text) and shows_in(s, box)
            }
            if {"LIMIT", *self._needed} <= shown or zoom >= LARGEST_ZOOM:
                break
        drawings = [
            figure(shapes, cropped(shapes, box), self._width, box.height * zoom) for shapes, box in strips
        ]
        add_borders(drawings)
        return drawings, boxes

    def _strip(self, at: int, box: Box, cuts: Sequence[Point], zoom: float) -> list[Shape]:
        """The shapes of one strip. Only the names that bear on the movement are left bold."""
        marks = [(cuts[at - 1], f"FROM STRIP {at}")] if at else []
        marks += [(cuts[at], f"TO STRIP {at + 2}")] if at < len(cuts) else []
        shapes = shapes_for_paper(self._picture, replace(self._overlay, marks=tuple(marks)), box, zoom)
        _, nodes, markers = self._picture.geometry.within(box.grown(40 / zoom))
        minor = self._names((*nodes, *markers)) - self._needed - self._wanted
        shapes = [
            shape._replace(ink=Ink.MUTED, bold=False)
            if isinstance(shape, Text) and shape.layer is Layer.LABEL and shape.text in minor
            else shape
            for shape in shapes
        ]
        return shapes + [
            Disc(Layer.TRAIN, cut, 3 / zoom, Ink.BACKGROUND, Ink.TEXT, 1 / zoom) for cut, _ in marks
        ]

    def _room(self, zoom: float) -> tuple[float, float]:
        """How much of the diagram a strip has room for, inside its margins."""
        return (self._width - 2 * self._beyond) / zoom, (self._height - 2 * _ABOVE) / zoom

    def _zoom_for(self, count: int) -> float:
        """The largest zoom at which the path folds into so many strips."""
        whole, (width, height) = Box.around(self._line), self._room(1)
        low = 1 / max(whole.width / width, whole.height / height, 1 / LARGEST_ZOOM)
        high = min(LARGEST_ZOOM, low * count)
        while log2(high / low) > 0.01:
            middle = (low + high) / 2
            fits = len(folded(self._line, *self._room(middle))) <= count
            low, high = (middle, high) if fits else (low, middle)
        return low

    def _boxes(self, zoom: float) -> tuple[float, list[Box], list[Point]]:
        """What each strip shows, and where the path is cut. One strip zooms out to take in more."""
        lengths = folded(self._line, *self._room(zoom))
        least = min(zoom, roomy_zoom(self._picture)) if len(lengths) == 1 else zoom
        (width, height), boxes = self._room(least), []
        for length in lengths:
            box = Box.around(length)
            for other in self._relied:
                both = Box.around([*box.corners, *other.corners])
                box = both if both.width <= width + 1e-3 and both.height <= height + 1e-3 else box
            boxes.append(box)
        if len(boxes) == 1:
            zoom = least / max(boxes[0].width / width, boxes[0].height / height, least / zoom)
        heights = (max(box.height * zoom + 2 * _ABOVE, _LOWEST) for box in boxes)
        boxes = [
            Box.centred(b.centre, self._width / zoom, h / zoom) for b, h in zip(boxes, heights, strict=True)
        ]
        return zoom, boxes, [length[0] for length in lengths[1:]]
