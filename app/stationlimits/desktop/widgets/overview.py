"""A map of the whole layout, with its trains, paths and alarms, and what is in view."""

from dataclasses import replace
from typing import cast

from PySide6.QtCore import QEvent, QPointF, Qt, QTimer
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap, QTransform
from PySide6.QtWidgets import QSizePolicy, QWidget

from stationlimits.desktop.widgets.diagram_frame import outline_of, outline_pen
from stationlimits.desktop.widgets.diagram_view import DiagramView
from stationlimits.desktop.widgets.painting import paint_shapes, qrect
from stationlimits.desktop.widgets.theme import current_theme
from stationlimits.diagram.geometry import Geometry
from stationlimits.diagram.overview_marks import overview_marks
from stationlimits.diagram.picture import Picture
from stationlimits.diagram.shapes import Ink, Point

_FOLLOWS_MS, _MARKS_FOLLOW_MS = 80, 40
# With more trains than this under a feed, they are marked no more often than this. Alarms do not wait.
_MANY_TRAINS, _TRAFFIC_MS = 50, 1000


class Overview(QWidget):
    """A strip that maps all of a view's layout, with a box round the part in view. Click or drag to go."""

    def __init__(self, view: DiagramView) -> None:
        super().__init__()
        self.view = view
        self._map: tuple[object, QPixmap] = (None, QPixmap())
        self.setAccessibleName("Overview map")
        self.setToolTip("The whole layout. Click or drag to go there.")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setMinimumSize(80, 34)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        view.moved.connect(self.update)
        # The marks get a frame of their own, so that keys and clicks do not wait for both.
        self._remark = QTimer(self, singleShot=True, interval=_MARKS_FOLLOW_MS)
        self._remark.timeout.connect(self.update)
        view.changed.connect(self._mark_soon)
        self._marked: tuple[object, QPixmap] = (None, QPixmap())
        self._marked_for: object = None
        self._resting = QTimer(self, singleShot=True, interval=_TRAFFIC_MS)
        self._resting.timeout.connect(self.update)
        self._mapped: Geometry | None = None
        self._scale = QTransform()
        # The map follows an edit by a moment, so as not to delay the frame that shows it.
        self._redraw = QTimer(self, singleShot=True, interval=_FOLLOWS_MS)
        self._redraw.timeout.connect(self._forget_map)

    def _mark_soon(self) -> None:
        if not self._remark.isActive():
            self._remark.start()

    def _forget_map(self) -> None:
        self._map = (None, QPixmap())
        self.update()

    def _to_pixels(self, picture: Picture) -> QTransform:
        """Across and down have their own scales: a railway is far longer than it is wide."""
        bounds = picture.geometry.bounds
        scale = QTransform.fromScale(self.width() / bounds.width, self.height() / bounds.height)
        return QTransform.fromTranslate(-bounds.left, -bounds.top) * scale

    def _draw_map(self, picture: Picture) -> QPixmap:
        # Not at a fine screen's own resolution, where a line of one pixel can hardly be seen.
        inks, pixmap = current_theme().inks, QPixmap(self.size())
        pixmap.fill(inks[Ink.BAND])
        self._mapped, self._scale = picture.geometry, self._to_pixels(picture)
        with QPainter(pixmap) as painter:
            painter.setTransform(self._scale)
            painter.setOpacity(0.6)
            painter.setPen(outline_pen(picture))
            painter.drawLines(outline_of(picture.geometry))
        return pixmap

    def _marks(self, picture: Picture) -> QPixmap:
        overlay, ratio = replace(self.view.overlay, lit=frozenset()), self.devicePixelRatioF()
        pressing = (overlay.alarms, overlay.train, overlay.path, self._map[0], self._scale)
        if self._resting.isActive() and pressing == self._marked_for:
            return self._marked[1]
        if self._marked[0] != (key := (picture, overlay, pressing)):
            self._marked_for, situation = pressing, picture.situation
            if situation and situation.followed and len(situation.trains) > _MANY_TRAINS:
                self._resting.start()
            self._marked = (key, pixmap := QPixmap(self.size() * ratio))
            pixmap.setDevicePixelRatio(ratio)
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                paint_shapes(painter, overview_marks(picture, overlay, self.pixel_at), current_theme().inks)
        return self._marked[1]

    def pixel_at(self, point: Point) -> Point:
        x, y = cast(tuple[float, float], self._scale.map(point.real, point.imag))
        return complex(x, y)

    def paintEvent(self, event: QPaintEvent) -> None:
        if (picture := self.view.picture) is None:
            return
        key = (picture.geometry.layout.id, picture.unmarked_is_unknown, self.size(), current_theme().dark)
        if self._map[0] != key:
            self._map = (key, self._draw_map(picture))
        elif picture.geometry is not self._mapped and not self._redraw.isActive():
            self._redraw.start()
        shown = self._scale.mapRect(qrect(self.view.shown)).adjusted(-1, 0, 1, 0)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._map[1])
            if picture.situation:
                painter.drawPixmap(0, 0, self._marks(picture))
            painter.setPen(QPen(current_theme().inks[Ink.TRACK], 0))
            painter.drawLine(0, 0, self.width(), 0)
            painter.setPen(QPen(current_theme().inks[Ink.TEXT], 2))
            painter.drawRect(shown.intersected(self.rect().adjusted(1, 1, -1, -1).toRectF()))

    def event(self, event: QEvent) -> bool:
        pointing = event.type() in (QEvent.Type.MouseButtonPress, QEvent.Type.MouseMove)
        if pointing and isinstance(event, QMouseEvent) and event.buttons() and self.view.picture:
            x, y = event.position().x(), event.position().y()
            inside = QPointF(min(max(x, 0), self.width()), min(max(y, 0), self.height()))
            at = self._to_pixels(self.view.picture).inverted()[0].map(inside)
            bounds = self.view.picture.geometry.bounds
            all_in_view = self.view.shown.height >= bounds.height * 0.8
            self.view.keep_moving()
            self.view.centre_on(complex(at.x(), bounds.centre.imag if all_in_view else at.y()))
            return True
        return super().event(event)
