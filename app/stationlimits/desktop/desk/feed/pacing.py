"""How soon a large layout is drawn again after a feed's changes that leave the verdict as it was."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer

from stationlimits.desktop.desk.diagram import DeskDiagram

_TRACKS_REDRAWN_AT_ONCE = 200
# For what is in view, for everything else, and for everything when seen from a distance.
_IN_VIEW_MS, _REST_MS, _DISTANT_MS = 200, 1000, 2000


class Pacing(QObject):
    """Calls `draw` soon after a change in view, and `show_all` a little later after any change."""

    def __init__(self, diagram: DeskDiagram, draw: Callable[[], None], show_all: Callable[[], None]) -> None:
        super().__init__(diagram)
        self._diagram = diagram
        self._in_view, self._rest = QTimer(self, singleShot=True), QTimer(self, singleShot=True)
        self._in_view.timeout.connect(draw)
        self._rest.timeout.connect(show_all)

    @property
    def is_needed(self) -> bool:
        return len(self._diagram.desk.entries.analysis.layout.tracks) > _TRACKS_REDRAWN_AT_ONCE

    def fall_behind(self) -> None:
        distant = self._diagram.picture.labels.distant
        if not self._rest.isActive():
            self._rest.start(_DISTANT_MS if distant else _REST_MS)
        if not (distant or self._in_view.isActive()) and self._differs_in_view():
            self._in_view.start(_IN_VIEW_MS)

    def caught_up(self) -> None:
        self._in_view.stop()
        self._rest.stop()

    def _differs_in_view(self) -> bool:
        diagram = self._diagram
        drawn, now = diagram.picture.situation, diagram.desk.entries.shown
        return drawn is None or any(
            drawn.stated.get(id) is not now.stated.get(id) or drawn.trains_on.get(id) != now.trains_on.get(id)
            for ids in diagram.picture.geometry.within(diagram.shown)
            for id in ids
        )
