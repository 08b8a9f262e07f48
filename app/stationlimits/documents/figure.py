"""The diagram as a ReportLab drawing, in black and greys."""

from collections.abc import Collection, Iterable
from math import sqrt

from reportlab.graphics import shapes as rl
from reportlab.lib.colors import Color

from stationlimits.diagram.folding import with_stretches_shortened
from stationlimits.diagram.geometry import Geometry
from stationlimits.diagram.labels import Labels
from stationlimits.diagram.picture import Overlay, Picture
from stationlimits.diagram.shapes import Area, Box, Disc, Ink, Line, Point, Shape, Text, text_width
from stationlimits.documents.typeface import BOLD, REGULAR, printable

# Points. No type on any printout is smaller.
SMALLEST_TYPE = 6.05
# Points on paper to a unit: of the labels at their smallest, and of the diagram at its largest.
LABEL_SIZE, LARGEST_ZOOM = 0.55, 0.8
# For a drawing of the usual grain: the zooms at which its lines only just stand apart and at which they
# have room. Empty stretches are cut to the first length, or to the second if that is not enough.
_LEAST_ZOOM, _ROOMY_ZOOM, _LONGEST_STRETCHES = 0.15, 0.27, (400, 160)
_LARGEST_LABELS = 0.62
_GREYS = {
    Ink.BACKGROUND: 1.0,
    Ink.BAND: 0.92,
    Ink.HIGHLIGHT: 0.8,
    Ink.TRACK: 0.45,
    Ink.OCCUPIED: 0.55,
    Ink.MUTED: 0.2,
}


def grey_of(ink: Ink) -> float:
    return _GREYS.get(ink, 0.0)


def _colour(ink: Ink | None) -> Color | None:
    return None if ink is None else Color(grey_of(ink), grey_of(ink), grey_of(ink))


def _flat(points: Iterable[Point]) -> list[float]:
    return [value for point in points for value in (point.real, -point.imag)]


def least_zoom(picture: Picture) -> float:
    return _LEAST_ZOOM / sqrt(picture.geometry.grain)


def roomy_zoom(picture: Picture) -> float:
    return _ROOMY_ZOOM / picture.geometry.grain


def closed_up(picture: Picture, ids: Collection[str], width: float, height: float) -> Picture:
    """The picture with the long empty stretches among some things shortened, if they would be too small."""
    shorter, geometry = picture, picture.geometry
    if (whole := geometry.box_of(ids, 1)) is None:
        return picture
    for longest, wanted in zip(_LONGEST_STRETCHES, (roomy_zoom(picture), least_zoom(picture)), strict=True):
        box = shorter.geometry.box_of(ids, 1) or whole
        if min(width / box.width, height / box.height) >= wanted:
            break
        if layout := with_stretches_shortened(geometry, whole, longest * geometry.grain):
            labels = Labels(Geometry(layout), ends=picture.labels.ends)
            shorter = Picture(picture.analysis, picture.situation, labels, picture.hints)
    return shorter


def shapes_for_paper(picture: Picture, overlay: Overlay, box: Box, zoom: float) -> list[Shape]:
    """The shapes in a box, with labels large enough to read at so many points to a unit."""
    picture.scale_labels(min(max(zoom, LABEL_SIZE), _LARGEST_LABELS) / zoom)
    return picture.shapes(box, overlay, titles=False)


def view(picture: Picture, overlay: Overlay, box: Box, width: float, most_height: float) -> rl.Drawing:
    """Draws a box of a picture, with labels that can be read however much it takes in."""
    box = widened(box, width, most_height)
    shapes = shapes_for_paper(picture, overlay, box, width / box.width)
    return figure(shapes, cropped(shapes, box), width, most_height)


def widened(box: Box, width: float, most_height: float) -> Box:
    """Returns all that a figure of this box shows, since it fills the width."""
    scale = min(width / box.width, most_height / box.height, LARGEST_ZOOM)
    return box.grown((width / scale - box.width) / 2, 0)


def figure(shapes: Iterable[Shape], box: Box, width: float, most_height: float) -> rl.Drawing:
    """Draws what lies in the box, as large as fits, and cut off cleanly at its edges."""
    box = widened(box, width, most_height)
    scale = width / box.width
    group = rl.Group(transform=(scale, 0, 0, scale, -box.left * scale, box.bottom * scale))
    edge = rl.Path(isClipPath=True, strokeColor=None, fillColor=None)
    edge.moveTo(box.left, -box.top)
    for corner in box.corners[1:]:
        edge.lineTo(corner.real, -corner.imag)
    edge.closePath()
    group.add(edge)
    for shape in shapes:
        if shows_in(shape, box):
            group.add(_drawn(shape, scale))
    drawing = rl.Drawing(width, box.height * scale, initialFontName=REGULAR)
    drawing.add(group)
    return drawing


def add_borders(strips: list[rl.Drawing]) -> None:
    """Rules a line round each strip of a diagram, if there is more than one."""
    for strip in strips if len(strips) > 1 else ():
        right, top = strip.width, strip.height
        strip.add(rl.Polygon([0, 0, right, 0, right, top, 0, top], fillColor=None, strokeWidth=0.5))


def cropped(shapes: Iterable[Shape], box: Box) -> Box:
    """Returns the box, made just tall enough for what is drawn in it."""
    boxes = [extent for shape in shapes if (extent := _extent(shape)).meets(box)]
    top = max(min((extent.top for extent in boxes), default=box.top), box.top) - 2
    bottom = min(max((extent.bottom for extent in boxes), default=box.bottom), box.bottom) + 2
    return box._replace(top=top, bottom=bottom)


def _extent(shape: Shape) -> Box:
    if isinstance(shape, Text):
        return Box.centred(shape.centre, text_width(shape.text, shape.size), shape.size)
    if isinstance(shape, Disc):
        return Box.around((shape.centre,), shape.radius)
    return Box.around(shape.points, shape.width / 2 if isinstance(shape, Line) else 1)


def shows_in(shape: Shape, box: Box) -> bool:
    """Text shows only if it is whole: half a name would read as another name."""
    extent = _extent(shape)
    return all(map(box.holds, extent.corners)) if isinstance(shape, Text) else extent.meets(box)


def _drawn(shape: Shape, scale: float) -> rl.Shape:
    if isinstance(shape, Line):
        dash = [shape.dash, shape.dash * 0.7] if shape.dash else []
        ink = _colour(shape.ink)
        return rl.PolyLine(
            _flat(shape.points), strokeColor=ink, strokeWidth=shape.width, strokeDashArray=dash
        )
    if isinstance(shape, Area):
        fill, outline = _colour(shape.fill), _colour(shape.outline)
        return rl.Polygon(
            _flat(shape.points), fillColor=fill, strokeColor=outline, strokeWidth=shape.outline_width
        )
    x, y = _flat([shape.centre])
    if isinstance(shape, Disc):
        fill, outline = _colour(shape.fill), _colour(shape.outline)
        return rl.Circle(
            x, y, shape.radius, fillColor=fill, strokeColor=outline, strokeWidth=shape.outline_width
        )
    size = max(shape.size, SMALLEST_TYPE / scale)
    return rl.String(
        x,
        y - size * 0.36,
        printable(shape.text),
        fontName=BOLD if shape.bold else REGULAR,
        fontSize=size,
        fillColor=_colour(shape.ink),
        textAnchor="middle",
    )
