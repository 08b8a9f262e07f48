"""Picking tracks, on a diagram or in a list."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from stationlimits.desk.entries import Entries
from stationlimits.desk.standing import names_at
from stationlimits.desktop.desk.dialogs.track_ticks import TrackTicks
from stationlimits.desktop.widgets.basic import pass_focus
from stationlimits.desktop.widgets.boxes import NO_MARGINS, vbox
from stationlimits.desktop.widgets.diagram_view import DiagramView, Gesture
from stationlimits.diagram.picture import Overlay, Picture
from stationlimits.diagram.shapes import Box, Point
from stationlimits.railway.layout import Step
from stationlimits.railway.situation import Train

_READABLE = (1400, 400)
# Enough to show where a train could have overrun to.
_ROUND_A_PATH = (260, 150)


class _ClickTracks(Gesture):
    """A click on a track ticks it, or takes its tick away."""

    cursor = Qt.CursorShape.PointingHandCursor

    def __init__(self, view: DiagramView, picture: Picture, ticks: TrackTicks) -> None:
        self._view, self._picture, self._ticks = view, picture, ticks

    def click(self, point: Point, extend: bool) -> None:
        if track := self._picture.geometry.track_at(point, 2 * self._view.slack):
            self._ticks.toggle(track)


class TrackPicker(QWidget):
    """A diagram over a list of tracks. Each shows what has been picked in the other."""

    def __init__(
        self, name: str, entries: Entries, around: str, ticked: bool, path: tuple[Step, ...] = ()
    ) -> None:
        """`path` is drawn as a movement's is."""
        super().__init__()
        self._path = path
        self._picture, self._around = Picture(entries.analysis, entries.shown), around
        names, prompt = (
            names_at(entries.analysis, Train("", (around,))),
            "Click each track, or tick it. Drag or scroll the diagram to see more.",
        )
        self.ticks = TrackTicks(name, names, (around,), (around,) * ticked, prompt)
        self.view = DiagramView()
        self.view.setAccessibleName(f"{name}, on the diagram")
        self.view.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # The list does the same from the keyboard.
        self.view.use(_ClickTracks(self.view, self._picture, self.ticks))
        vbox(self.view, self.ticks, on=self, margins=NO_MARGINS)
        pass_focus(self, self.ticks.list)
        self.ticks.list.itemChanged.connect(self._light)
        self._light()

    @property
    def ticked(self) -> tuple[str, ...]:
        return self.ticks.ticked

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        home = self._picture.home((self._around,))
        path = self._picture.geometry.box_of((step.track for step in self._path), 0)
        all_shown = home == self._picture.geometry.bounds
        self.view.fit(path.grown(*_ROUND_A_PATH) if path and not all_shown else home)
        if not self.view.detailed:  # An outline would not show what is picked.
            centre = self._picture.geometry.centre(self._around) or 0
            self.view.fit(Box.centred(centre, *_READABLE))

    def _light(self) -> None:
        self.view.show_picture(self._picture, Overlay(path=self._path, lit=frozenset(self.ticked)))
