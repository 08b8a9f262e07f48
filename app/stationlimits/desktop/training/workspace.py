"""The Training workspace: the course, practice, records and writing scenarios."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from stationlimits.desk.desk import Desk
from stationlimits.desktop.desk.controls import DeskControls
from stationlimits.desktop.settings import Settings
from stationlimits.desktop.widgets.basic import busy
from stationlimits.desktop.widgets.boxes import NO_MARGINS, vbox
from stationlimits.desktop.widgets.commands import Command, Commands
from stationlimits.desktop.widgets.diagram_view import DiagramView
from stationlimits.desktop.widgets.history import History
from stationlimits.railway.layout import Layout

if TYPE_CHECKING:
    from stationlimits.desktop.training.lesson import Lesson
    from stationlimits.desktop.training.pages import TrainingPages
    from stationlimits.training.scenarios.scenario import Scenario


class Drawn(NamedTuple):
    """What the window's zoom and undo commands work on."""

    view: DiagramView
    history: History[Any] | Desk | None

    def fit(self) -> None:
        if self.view.picture:
            self.view.fit(self.view.picture.geometry.bounds)


class TrainingView(QWidget):
    """Holds the Training pages. They are made when it is first shown, so that the launch is no slower."""

    title = "Training"
    icon = "school-outline"
    refreshed = Signal()

    def __init__(self, desk: Desk, settings: Settings, drawing: Callable[[], Layout]) -> None:
        super().__init__()
        self._desk, self._settings, self._drawing = desk, settings, drawing
        self._pages: TrainingPages | None = None
        self._column = vbox(on=self, margins=NO_MARGINS)
        self.commands = Commands(self, self._commands())
        self.refreshed.connect(self._enable)
        self._enable()

    def _commands(self) -> list[Command]:
        def controls() -> DeskControls:
            return self._lesson.stage.controls

        return [
            Command("open", "File", "Open a s&hared scenario or shift…", lambda: self.pages.open_shared()),
            Command(
                "checklist",
                "File",
                "&Print training checklist…",
                lambda: controls().open_checklist(),
                "Ctrl+P",
            ),
            Command(
                "run-through",
                "Edit",
                "Run t&hrough the trainstops…",
                lambda: controls().open_timeline(),
                "Ctrl+R",
            ),
            Command("add-train", "Edit", "Place a &train…", lambda: controls().add_train(), "Ctrl+T"),
            Command("back", "View", "Step &back", lambda: self._lesson.back.click(), "PgUp"),
            Command("next", "View", "&Next step", lambda: self._lesson.next.click(), "PgDown"),
            Command("presenter", "View", "&Presenter view", lambda: self._lesson.presenter.click(), "F5"),
        ]

    @property
    def pages(self) -> "TrainingPages":
        if self._pages is None:
            with busy():
                from stationlimits.desktop.training.pages import TrainingPages  # Slow to import.

                self._pages = pages = TrainingPages(self._desk, self._settings, self._drawing)
            pages.changed.connect(self.refreshed)
            self._column.addWidget(pages)
            self.setFocusProxy(pages)
            pages.read_course()
        return self._pages

    @property
    def _page(self) -> str:
        return self._pages.page if self._pages else ""

    @property
    def _lesson(self) -> "Lesson":
        return self.pages.lesson

    @property
    def drawn(self) -> Drawn | None:
        """The diagram on show, if it is one to work on or to watch."""
        if self._page == "lesson":
            return Drawn(self._lesson.stage.view, self._lesson.stage.desk)
        if self._page == "shift" and (shift := self.pages.shift) and shift.trainee:
            return Drawn(shift.trainee.view, None)
        if self._pages and (writing := self._pages.writing):
            return Drawn(writing.view, writing.history)
        if self._page == "debrief":
            return Drawn(self.pages.debrief.view, None)
        return Drawn(self.pages.playback.view, None) if self._page == "playback" else None

    def _enable(self) -> None:
        stage = self._lesson.stage if self._page == "lesson" else None
        for key in ("back", "next", "presenter"):
            self.commands[key].setEnabled(stage is not None)
        for key in ("run-through", "add-train"):
            self.commands[key].setEnabled(bool(stage and stage.view.explains))
        self.commands["checklist"].setEnabled(bool(stage and stage.controls.words.checklist.isEnabled()))
        self.commands["open"].setEnabled(
            not (self._page == "shift" or (self._pages and self._pages.assessing))
        )

    @property
    def can_save(self) -> bool:
        return bool(self._pages and (writing := self._pages.writing) and writing.can_save)

    def save(self) -> None:
        if writing := self.pages.writing:
            writing.save()

    def showEvent(self, event: QShowEvent) -> None:
        self.pages.show()

    def refresh(self) -> None:
        if self._pages:
            self.pages.refresh()

    def open_scenario(self, scenario: "Scenario") -> None:
        """Walk through a scenario that need be in no file. An assessment under way is left only if agreed."""
        self.pages.open_scenario(scenario)

    def may_close(self) -> bool:
        return not self._pages or self.pages.may_close()
