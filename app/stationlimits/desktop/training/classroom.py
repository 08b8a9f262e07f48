"""The Training workspace's pages, and the ways between them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QTabWidget, QVBoxLayout, QWidget

from stationlimits.desktop.desk.desk import Desk
from stationlimits.desktop.training.authoring import Authoring
from stationlimits.desktop.training.course import Course
from stationlimits.desktop.training.lesson import Lesson
from stationlimits.desktop.training.practice_form import PracticeForm
from stationlimits.desktop.training.records_view import RecordsView
from stationlimits.desktop.training.runs import Assessment, PracticeRun, Run
from stationlimits.desktop.training.sitting import CandidateDialog, ResumeDialog
from stationlimits.desktop.widgets import ask, busy, button, choose_file, file_name, tell
from stationlimits.errors import InputError
from stationlimits.railway.layout import Layout
from stationlimits.railway.situation import Request, Situation
from stationlimits.training.scenario import Scenario
from stationlimits.training.scenario_file import read_scenario

if TYPE_CHECKING:
    from stationlimits.desktop.training.playback import Playback


class Classroom(QStackedWidget):
    """A lesson takes the place of the tabs: the diagram needs the room, and the tabs hold the answers."""

    changed = Signal()

    def __init__(self, desk: Desk, drawing: Callable[[], Layout]) -> None:
        super().__init__()
        self.settings = desk.settings
        self.course = Course(self.open_shared, self._resume)
        self.practice = PracticeForm(drawing, lambda: self.settings.folder)
        self.records, self.authoring = RecordsView(), Authoring(desk)
        self.lesson, self.tabs = Lesson(self.settings), QTabWidget()
        self._attempt = 0
        self.tabs.addTab(self.course, "Course")
        self.tabs.addTab(self.practice, "Practice")
        self.tabs.addTab(self.records, "Records")
        self.tabs.addTab(self.authoring, "Write a scenario")
        self.addWidget(self.tabs)
        self.addWidget(self.lesson)

        self.course.walk.connect(self.walk_through)
        self.course.assess.connect(self._assess)
        self.course.edit.connect(self._edit)
        self.course.worksheet.connect(partial(self._print, False))
        self.course.answer_key.connect(partial(self._print, True))
        self.practice.begun.connect(lambda begun: self._begin(PracticeRun(*begun)))
        self.authoring.try_it.connect(self.walk_through)
        self.authoring.saved.connect(self.course.reload)
        self.records.changed.connect(self._look_for_unfinished)
        self.lesson.left.connect(self._leave)
        self.lesson.wants_record.connect(self._show_record)
        self.lesson.wants_playback.connect(self._play)
        self.lesson.changed.connect(self.changed)
        self.currentChanged.connect(self._page_changed)
        self.setFocusProxy(self.course)
        self.course.reload()
        self._look_for_unfinished()

    @property
    def in_lesson(self) -> bool:
        return self.currentWidget() is self.lesson

    @property
    def assessing(self) -> bool:
        return self.in_lesson and self.lesson.run.hides_everything

    @cached_property
    def playback(self) -> "Playback":
        from stationlimits.desktop.training.playback import Playback

        page = QWidget()
        playback = Playback(page)
        self.back_to_lesson = button("&Back to the lesson", self._end_playback)
        bar, column = QHBoxLayout(), QVBoxLayout(page)
        bar.setContentsMargins(10, 4, 10, 0)
        bar.addWidget(self.back_to_lesson)
        bar.addStretch()
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(bar)
        column.addWidget(playback, 1)
        page.setFocusProxy(playback)
        self.addWidget(page)
        return playback

    def _page_changed(self) -> None:
        page = self.currentWidget() or self.tabs
        self.setFocusProxy(page)
        page.setFocus()
        self.changed.emit()

    @contextmanager
    def _saying(self, failure: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            tell(self, failure, error)

    def refresh(self) -> None:
        self.course.show_chosen()
        if self.currentWidget() is not self.tabs:
            self.lesson.refresh()

    def may_close(self) -> bool:
        return self.authoring.may_close()

    def _begin(self, run: Run) -> None:
        self.lesson.begin(run)
        self.setCurrentWidget(self.lesson)

    def walk_through(self, scenario: Scenario) -> None:
        self._begin(Run(scenario))

    def _show_tab(self, tab: QWidget) -> None:
        if self.currentWidget() not in (self.tabs, self.lesson):
            self.playback.stop()
        self.tabs.setCurrentWidget(tab)
        self.setCurrentWidget(self.tabs)
        self._look_for_unfinished()

    def _may_leave(self) -> bool:
        detail = "The answers so far are saved. It can be resumed from the course."
        return not self.assessing or bool(
            ask(self, "Leave this assessment unfinished?", detail, ["Leave it"], careful=True)
        )

    def _leave(self) -> None:
        if self._may_leave():
            self._show_tab(self.tabs.currentWidget())

    def open_shared(self) -> None:
        if file := choose_file(self, "Open a scenario", self.settings.folder, "Scenarios (*.yaml *.yml)"):
            with self._saying("The scenario was not opened."):
                self.course.add_shared(read_scenario(file))
                self._show_tab(self.course)

    def open_scenario(self, scenario: Scenario) -> None:
        if self._may_leave():
            self._show_tab(self.course)
            self.course.add_shared(scenario)
            self.walk_through(scenario)

    def _edit(self, scenario: Scenario) -> None:
        self._show_tab(self.authoring)
        self.authoring.edit(scenario)

    def record_step(self) -> None:
        if self._may_leave():
            self._show_tab(self.authoring)
            self.authoring.record_step()

    def _print(self, answers: bool, scenario: Scenario) -> None:
        from stationlimits.desktop.preview import show_pdf  # These two are slow to import.
        from stationlimits.documents.worksheet import answer_key_pdf, worksheet_pdf

        title, make = ("Answer key", answer_key_pdf) if answers else ("Worksheet", worksheet_pdf)
        with self._saying("It cannot be printed."):
            with busy():
                pdf = make(scenario)
            show_pdf(self, title, pdf, self.settings.folder / f"{file_name(scenario.title, title)}.pdf")

    def _look_for_unfinished(self) -> None:
        try:
            waiting = bool(self.records.records.unfinished())
        except InputError:  # The Records tab says why. Lessons and practice need no records.
            waiting = False
        self.course.resume.setVisible(waiting)

    def _assess(self, scenario: Scenario) -> None:
        with self._saying("The assessment cannot begin."):
            dialog = CandidateDialog(self, self.records.records, scenario)
            if dialog.ask():
                self._sit(self.records.records.begin(dialog.trainee, scenario))

    def _resume(self) -> None:
        with self._saying("The assessment cannot be resumed."):
            dialog = ResumeDialog(self, self.records.records.unfinished())
            if dialog.ask():
                self._sit(dialog.attempt.currentData())

    def _sit(self, attempt: int) -> None:
        records, self._attempt = self.records.records, attempt
        scenario, given = records.resume(attempt)
        save, finish = partial(records.save_answer, attempt), partial(records.finish, attempt)
        self._begin(Assessment(scenario, records.attempt(attempt), given, save, finish))

    def _show_record(self) -> None:
        self._show_tab(self.records)
        self.records.show_attempt(self._attempt)

    def _play(self, situation: Situation, request: Request) -> None:
        scenario, page = self.lesson.run.scenario, self.playback.parentWidget()
        assert page is not None
        with self._saying("This movement cannot be played."):
            with busy():
                self.playback.play(scenario.survey, situation, request, scenario.seed)
            self.setCurrentWidget(page)

    def _end_playback(self) -> None:
        self.playback.stop()
        self.setCurrentWidget(self.lesson)
