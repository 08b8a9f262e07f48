"""The diagram on screen: zooming, panning, and passing the pointer to a gesture."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QPoint, QRect, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QFocusEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPen,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QFrame, QGraphicsScene, QGraphicsView

from stationlimits.desktop.widgets.diagram_frame import Frame
from stationlimits.desktop.widgets.painting import box_of, paint_shapes, qpoint
from stationlimits.desktop.widgets.theme import current_theme
from stationlimits.diagram.labels import label_scale
from stationlimits.diagram.picture import Overlay, Picture
from stationlimits.diagram.shapes import Box, Ink, Point, Shape

_SMALLEST, _LARGEST, _LARGEST_FITTED = 0.002, 12.0, 1.5
# Below this scale a drawing is too small to be worked on.
_DETAIL = 0.3
_SLACK_PIXELS = 7
_END_LABELS = 90
_SETTLES_MS = 120
_WORLD = 20_000_000
ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space)
ARROWS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Up: -1j, Qt.Key.Key_Down: 1j}


class Gesture:
    """What the pointer and keys do on the diagram. A drag that it does not take pans the view."""

    hint = ""
    cursor = Qt.CursorShape.ArrowCursor

    def hover(self, point: Point | None) -> None:
        """The pointer is at a point with no button down, or has left."""

    def click(self, point: Point, extend: bool) -> None:
        """`extend` is whether Shift or Ctrl is down."""

    def double_click(self, point: Point) -> None:
        self.click(point, False)

    def context_menu(self, point: Point) -> None:
        """The other button was clicked."""

    def takes_drag(self, start: Point, extend: bool) -> bool:
        return False

    def drag(self, point: Point) -> None:
        """The pointer has moved in a drag that this gesture took."""

    def drop(self, point: Point) -> None:
        """That drag has ended."""

    def cancel(self) -> None:
        """Esc was pressed. A drag in progress gets no drop."""

    def lose_focus(self) -> None:
        """The keyboard has gone elsewhere."""

    def key(self, event: QKeyEvent) -> bool:
        return False

    def shapes(self) -> Sequence[Shape]:
        """What to draw over the diagram just now."""
        return ()


class DiagramView(QGraphicsView):
    """Shows a picture. Only the part in view is drawn, so a large layout paints as fast as a small one."""

    moved = Signal()
    changed = Signal()
    # Emitted at each repaint or edit, so that background work can give way to the user.
    used = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.picture: Picture | None = None
        self.overlay = Overlay()
        self.gesture = Gesture()
        # Whoever sets this must make the frame be drawn again when what it paints has changed.
        self.paint_under: Callable[[QPainter, QRectF], None] | None = None
        # Resizing the window fits this again, until the user zooms or pans.
        self._fitted: Box | None = None
        self._tabbed_to = False
        self._pressed: tuple[QPoint, Qt.MouseButton] | None = None
        self._last = QPoint()
        self._dragging: str | None = None
        self._frame = Frame()
        # While this runs, a frame that was slow to draw is moved and stretched instead.
        self._moving = QTimer(self, singleShot=True, interval=_SETTLES_MS)
        self._moving.timeout.connect(self.viewport().update)
        self.setScene(QGraphicsScene(-_WORLD, -_WORLD, 2 * _WORLD, 2 * _WORLD, self))
        self.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.setResizeAnchor(QGraphicsView.ViewportAnchor.AnchorViewCenter)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setMouseTracking(True)
        self.setMinimumHeight(140)
        self.setAccessibleName("Station diagram")

    def show_picture(self, picture: Picture, overlay: Overlay) -> None:
        self.picture, self.overlay = picture, overlay
        self._frame.forget()
        self.viewport().update()
        self.changed.emit()

    def use(self, gesture: Gesture) -> None:
        self.gesture = gesture
        self._pressed = self._dragging = None
        self.viewport().setCursor(gesture.cursor)
        self.viewport().update()

    @property
    def zoom(self) -> float:
        return self.transform().m11()

    @property
    def detailed(self) -> bool:
        return self.zoom >= _DETAIL

    @property
    def is_fitted(self) -> bool:
        """Whether the view is still as it was fitted, and the user has not zoomed or panned."""
        return self._fitted is not None

    @property
    def slack(self) -> float:
        """How far off a thing the pointer may be, in the diagram's units."""
        return _SLACK_PIXELS / self.zoom

    @property
    def shown(self) -> Box:
        return box_of(self.mapToScene(self.viewport().rect()).boundingRect())

    def point_at(self, pixel: QPoint) -> Point:
        at = self.mapToScene(pixel)
        return complex(at.x(), at.y())

    def pixel_at(self, point: Point) -> QPoint:
        return self.mapFromScene(qpoint(point))

    def fit(self, box: Box, largest: float = _LARGEST_FITTED) -> None:
        width, height = self.viewport().width(), self.viewport().height()
        most = largest / self.picture.geometry.grain if self.picture else largest
        zoom = min(width / max(box.width, 1), height / max(box.height, 1), most)
        # Enlarged labels reach further beyond the lines.
        beyond = 1 - 1 / max(label_scale(zoom), 1)
        room = (width - _END_LABELS * beyond, height - _END_LABELS * beyond * 0.7)
        self._set_zoom(min(zoom, room[0] / max(box.width, 1), room[1] / max(box.height, 1)))
        self._moving.stop()
        if self.picture:
            self.picture.scale_labels(label_scale(self.zoom))
        self.centre_on(box.centre)
        self._fitted = box if largest == _LARGEST_FITTED else None

    def centre_on(self, point: Point) -> None:
        self._fitted = None
        self.centerOn(qpoint(point))
        self.moved.emit()

    def reveal(self, box: Box) -> None:
        """Bring a box into view, moving only if it is not there."""
        if self.picture and self.picture.labels.scaled(label_scale(self.zoom)).distant:
            self.fit(box.grown(500, 150))
        elif not self.shown.grown(-30 / self.zoom, -15 / self.zoom).holds(box.centre):
            self.centre_on(box.centre)

    def zoom_by(self, factor: float, about: QPoint | None = None) -> None:
        pixel = self.viewport().rect().center() if about is None else about
        anchor = self.point_at(pixel)
        self._set_zoom(self.zoom * factor)
        self._pan(pixel - self.pixel_at(anchor))

    def _set_zoom(self, zoom: float) -> None:
        factor = max(_SMALLEST, min(_LARGEST, zoom)) / self.zoom
        self.scale(factor, factor)

    def keep_moving(self) -> None:
        """Says that the user is panning or zooming, and that another move may follow at once."""
        if self._frame.is_slow:
            self._moving.start()

    def _pan(self, by: QPoint) -> None:
        self._fitted = None
        self.keep_moving()
        self.horizontalScrollBar().setValue(self.horizontalScrollBar().value() - by.x())
        self.verticalScrollBar().setValue(self.verticalScrollBar().value() - by.y())
        self.moved.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._fitted:
            self.fit(self._fitted)

    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        self.used.emit()
        inks, frame = current_theme().inks, self._frame
        painter.fillRect(rect, inks[Ink.BACKGROUND])
        if picture := self.picture:
            view = (self.viewportTransform(), self.viewport().size(), self.devicePixelRatioF())
            will_do = frame.is_of_view(*view) or self._moving.isActive()
            if not (frame.shows(picture, self.overlay) and will_do):
                picture.scale_labels(label_scale(self.zoom))
                frame.draw(picture, self.overlay, (self.shown, *view), self.paint_under)
            frame.paint(painter, picture)
        paint_shapes(painter, self.gesture.shapes(), inks)
        if self._tabbed_to:
            painter.save()
            painter.resetTransform()
            painter.setPen(QPen(inks[Ink.PATH], 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(self.viewport().rect().adjusted(1, 1, -1, -1))
            painter.restore()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turned = event.angleDelta()
        if abs(turned.x()) > abs(turned.y()):
            self._pan(QPoint(turned.x(), 0))
        else:
            self.zoom_by(1.2 ** (turned.y() / 120), event.position().toPoint())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setFocus()
        self._last = event.position().toPoint()
        self._pressed, self._dragging = (self._last, event.button()), None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() is Qt.MouseButton.LeftButton:
            self._pressed = None
            self.gesture.double_click(self.point_at(event.position().toPoint()))
        else:
            self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel = event.position().toPoint()
        if self._pressed is None:
            self.gesture.hover(self.point_at(pixel))
        else:
            start, button = self._pressed
            if not self._dragging and (pixel - start).manhattanLength() >= QApplication.startDragDistance():
                left = button is Qt.MouseButton.LeftButton
                taken = left and self.gesture.takes_drag(self.point_at(start), _extends(event))
                self._dragging = "gesture" if taken else "pan"
            if self._dragging == "pan":
                self._pan(pixel - self._last)
                self._last = pixel
            elif self._dragging:
                self.gesture.drag(self.point_at(pixel))
        self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, dragging, point = self._pressed, self._dragging, self.point_at(event.position().toPoint())
        self._pressed = self._dragging = None
        if dragging == "gesture":
            self.gesture.drop(point)
        elif pressed and not dragging and pressed[1] is Qt.MouseButton.LeftButton:
            self.gesture.click(point, _extends(event))
        elif pressed and not dragging and pressed[1] is Qt.MouseButton.RightButton:
            self.gesture.context_menu(point)
        self.viewport().update()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        event.accept()  # The menu opens on release, so that the other button can also pan.

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self._tabbed_to = event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason)
        self.viewport().update()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self._tabbed_to = False
        self.viewport().update()
        if event.reason() not in (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason):
            self.gesture.lose_focus()

    def leaveEvent(self, event: QEvent) -> None:
        self.gesture.hover(None)
        self.viewport().update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._pressed = self._dragging = None
            self.gesture.cancel()
        elif event.modifiers() & Qt.KeyboardModifier.ControlModifier and event.key() in ARROWS:
            way = ARROWS[Qt.Key(event.key())] * -80
            self._pan(QPoint(int(way.real), int(way.imag)))
        elif not self.gesture.key(event):
            event.ignore()
        self.viewport().update()


def _extends(event: QMouseEvent) -> bool:
    return bool(event.modifiers() & (Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier))
