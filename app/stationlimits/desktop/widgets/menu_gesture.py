"""Opening a menu on anything in a diagram, by the pointer or by the keys."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QMenu

from stationlimits.desktop.widgets.basic import menu_text
from stationlimits.desktop.widgets.diagram_view import ARROWS, ENTER, DiagramView, Gesture
from stationlimits.diagram.shapes import Point
from stationlimits.railway.words import describe


class MenuGesture(Gesture):
    """Lights what is pointed at, if it has a menu. `fill` adds the items to a thing's or a train's menu."""

    def __init__(
        self,
        view: DiagramView,
        has_menu: Callable[[str], bool],
        fill: Callable[[QMenu, str], object],
        on_point: Callable[[str | None], object] = lambda _: None,
    ) -> None:
        self._view, self._has_menu, self._fill, self._on_point = view, has_menu, fill, on_point
        self.pointed: str | None = None

    def _at(self, point: Point | None) -> str | None:
        picture = self._view.picture
        id = picture.hit(point, self._view.slack) if picture and point is not None else None
        return id if id and self._has_menu(id) else None

    def point_to(self, id: str | None) -> None:
        view = self._view
        if view.picture and id != self.pointed:
            self.pointed = id
            view.show_picture(view.picture, replace(view.overlay, lit=frozenset([id] if id else ())))
            self._on_point(id)

    def hover(self, point: Point | None) -> None:
        self.point_to(self._at(point))

    def click(self, point: Point, extend: bool) -> None:
        self.context_menu(point)

    def context_menu(self, point: Point) -> None:
        if id := self._at(point):
            self.open_menu(id)

    def open_menu(self, id: str) -> None:
        view, picture = self._view, self._view.picture
        if not (picture and self._has_menu(id) and (box := picture.box_of([id]))):
            return
        view.reveal(box)
        train = picture.situation.trains_by_id.get(id) if picture.situation else None
        menu = QMenu(view)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        title = train.name if train else describe(picture.analysis.layout, id, True)
        menu.addAction(menu_text(title)).setEnabled(False)
        self._fill(menu, id)
        menu.popup(view.viewport().mapToGlobal(view.pixel_at(box.centre)))

    def key(self, event: QKeyEvent) -> bool:
        view, picture = self._view, self._view.picture
        if picture and event.key() in ARROWS:
            found = picture.next_from(self.pointed, ARROWS[Qt.Key(event.key())], view.shown, self._has_menu)
            if found and (box := picture.box_of([found])):
                self.point_to(found)
                view.reveal(box)
        elif event.key() in ENTER and self.pointed:
            self.open_menu(self.pointed)
        else:
            return False
        return True
