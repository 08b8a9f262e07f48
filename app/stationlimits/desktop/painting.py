"""Painting the diagram's shapes with Qt."""

from collections.abc import Iterable, Mapping
from functools import cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen

from stationlimits.desktop.theme import FONT
from stationlimits.diagram.shapes import Area, Box, Disc, Ink, Line, Point, Shape, Text

# Qt takes only whole pixel sizes, so text is set large and scaled down.
_FONT_SIZE = 28


def qpoint(point: Point) -> QPointF:
    return QPointF(point.real, point.imag)


def qrect(box: Box) -> QRectF:
    return QRectF(box.left, box.top, box.width, box.height)


def box_of(rect: QRectF) -> Box:
    return Box(rect.left(), rect.top(), rect.right(), rect.bottom())


@cache
def _font(bold: bool) -> QFont:
    font = QFont(FONT)
    font.setPixelSize(_FONT_SIZE)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


def paint_shapes(painter: QPainter, shapes: Iterable[Shape], inks: Mapping[Ink, QColor]) -> None:
    pens: dict[tuple[Ink | None, float, float], QPen] = {}

    def use_pen(ink: Ink | None, width: float = 1.5, dash: float = 0) -> None:
        key = (ink, width, dash)
        if key not in pens:
            pen = pens[key] = QPen(inks[ink], width) if ink else QPen(Qt.PenStyle.NoPen)
            pen.setCapStyle(Qt.PenCapStyle.FlatCap)
            pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
            if dash:
                pen.setDashPattern([dash / width, dash * 0.7 / width])
        painter.setPen(pens[key])

    for shape in shapes:
        if isinstance(shape, Line):
            use_pen(shape.ink, shape.width, shape.dash)
            painter.drawPolyline([qpoint(point) for point in shape.points])
        elif isinstance(shape, Text):
            use_pen(shape.ink)
            _paint_text(painter, shape)
        else:
            use_pen(shape.outline)
            painter.setBrush(inks[shape.fill])
            _paint_solid(painter, shape)


def _paint_solid(painter: QPainter, shape: Area | Disc) -> None:
    if isinstance(shape, Area):
        painter.drawPolygon([qpoint(point) for point in shape.points])
    else:
        painter.drawEllipse(qpoint(shape.centre), shape.radius, shape.radius)


def _paint_text(painter: QPainter, text: Text) -> None:
    before = painter.transform()
    painter.translate(text.centre.real, text.centre.imag)
    painter.scale(text.size / _FONT_SIZE, text.size / _FONT_SIZE)
    painter.setFont(_font(text.bold))
    width = painter.fontMetrics().horizontalAdvance(text.text)
    painter.drawText(QPointF(-width / 2, _FONT_SIZE * 0.36), text.text)
    painter.setTransform(before)
