"""The instructor's diagram, on which anything can be failed or mended."""

from PySide6.QtWidgets import QMenu

from stationlimits.desktop.training.shift.offer_menu import Act, offer_items
from stationlimits.desktop.widgets.basic import HintLine
from stationlimits.desktop.widgets.diagram_view import DiagramView
from stationlimits.desktop.widgets.menu_gesture import MenuGesture
from stationlimits.diagram.picture import Overlay, Picture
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
        self._earlier: int | None = None
        self.setAccessibleName("The railway as it truly is")
        self.show_picture(Picture(run.shift.analysis, run.truth), Overlay())
        self.fit(self.picture.geometry.bounds)
        self.menus = MenuGesture(self, self._has_menu, self._fill, self._name)
        self.use(self.menus)
        hint.say(_HINT)
        run.changed.listen(self._follow)

    def look_back(self, to: int | None) -> None:
        """Draws an earlier second of the shift, on which nothing can be failed, or with None the present."""
        if to != self._earlier:
            self._earlier = to
            self._name(None)
            self._follow()

    def _follow(self) -> None:
        truth = self.run.truth if self._earlier is None else self.run.picture_at(self._earlier)
        if self.isVisible() and truth != self.picture.situation:
            self.show_picture(Picture(self.picture.analysis, truth, self.picture.labels), self.overlay)

    def _has_menu(self, id: str) -> bool:
        return self._earlier is None and bool(instructor_offers(self.run, id))

    def _fill(self, menu: QMenu, id: str) -> None:
        menu.addActions(offer_items(menu, instructor_offers(self.run, id), self._do))

    def _name(self, id: str | None) -> None:
        if self._earlier is None:
            self._hint.say(describe(self.picture.analysis.layout, id, True) if id else _HINT)
        else:
            time = self.run.shift.time_of(self._earlier, seconds=True)
            self._hint.say(
                f"This is {time}. Rewind to it, or move the slider to its end for the present.",
                role="practice",
            )
