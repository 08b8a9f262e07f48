"""The instructor's diagram, on which anything can be failed or mended."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QMenu

from stationlimits.desktop.training.shift.offer_menu import Act, offer_items
from stationlimits.desktop.widgets.basic import HintLine, menu_text
from stationlimits.desktop.widgets.diagram_view import ARROWS, ENTER, DiagramView, Gesture
from stationlimits.diagram.picture import Overlay, Picture
from stationlimits.diagram.shapes import Point
from stationlimits.railway.words import describe
from stationlimits.training.shifts.offers import instructor_offers
from stationlimits.training.shifts.run import Run

_HINT = "This is the railway as it truly is. Click anything to fail it or mend it."


class TrueDiagram(DiagramView):
    """Draws what is so, whatever the trainee's Desk shows."""

    picture: Picture

    def __init__(self, run: Run, hint: HintLine, do: Act) -> None:
        super().__init__()
        self.run, self._hint, self._do = run, hint, do
        self.pointed: str | None = None
        self.setAccessibleName("The railway as it truly is")
        self.show_picture(Picture(run.shift.analysis, run.truth), Overlay())
        self.fit(self.picture.geometry.bounds)
        self.use(_FailOrMend(self))
        hint.say(_HINT)
        run.changed.listen(self._follow)

    def _follow(self) -> None:
        if self.isVisible() and (truth := self.run.truth) != self.picture.situation:
            self.show_picture(Picture(self.picture.analysis, truth, self.picture.labels), self.overlay)

    def can_fail(self, id: str) -> bool:
        return bool(instructor_offers(self.run, id))

    def point_to(self, id: str | None) -> None:
        if id != self.pointed:
            self.pointed = id
            self.show_picture(self.picture, Overlay(lit=frozenset([id] if id else ())))
            self._hint.say(describe(self.picture.analysis.layout, id, True) if id else _HINT)

    def open_menu(self, id: str) -> None:
        if not (self.can_fail(id) and (box := self.picture.box_of([id]))):
            return
        self.reveal(box)
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction(menu_text(describe(self.picture.analysis.layout, id, True))).setEnabled(False)
        menu.addActions(offer_items(menu, instructor_offers(self.run, id), self._do))
        menu.popup(self.viewport().mapToGlobal(self.pixel_at(box.centre)))


class _FailOrMend(Gesture):
    def __init__(self, view: TrueDiagram) -> None:
        self._view = view

    def hover(self, point: Point | None) -> None:
        id = None if point is None else self._view.picture.hit(point, self._view.slack)
        self._view.point_to(id if id and self._view.can_fail(id) else None)

    def click(self, point: Point, extend: bool) -> None:
        self.context_menu(point)

    def context_menu(self, point: Point) -> None:
        if id := self._view.picture.hit(point, self._view.slack):
            self._view.open_menu(id)

    def key(self, event: QKeyEvent) -> bool:
        view = self._view
        if event.key() in ARROWS:
            way = ARROWS[Qt.Key(event.key())]
            found = view.picture.next_from(view.pointed, way, view.shown, view.can_fail)
            if found and (box := view.picture.box_of([found])):
                view.point_to(found)
                view.reveal(box)
        elif event.key() in ENTER and view.pointed:
            view.open_menu(view.pointed)
        else:
            return False
        return True
