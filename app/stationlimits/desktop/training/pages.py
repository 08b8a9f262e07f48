"""The Training workspace's pages, and the ways between them."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QHideEvent
from PySide6.QtWidgets import QStackedWidget, QTabWidget, QWidget

from stationlimits.desk.desk import Desk
from stationlimits.desktop.settings import Settings
from stationlimits.desktop.training.assessment_form import AssessmentForm
from stationlimits.desktop.training.assessment_launcher import AssessmentLauncher
from stationlimits.desktop.training.authoring import Authoring
from stationlimits.desktop.training.course import Course
from stationlimits.desktop.training.debrief.page import DebriefPage
from stationlimits.desktop.training.lesson import Lesson
from stationlimits.desktop.training.playback import Playback
from stationlimits.desktop.training.practice_form import PracticeForm
from stationlimits.desktop.training.printing import print_worksheet
from stationlimits.desktop.training.records_view import RecordsView
from stationlimits.desktop.training.writing_page import WritingPage
from stationlimits.desktop.widgets.basic import ask, button, choose_file
from stationlimits.desktop.widgets.blocking import load_modules, run_blocking
from stationlimits.desktop.widgets.boxes import NO_MARGINS, STRETCH, hbox, vbox
from stationlimits.desktop.widgets.reporting import reporting
from stationlimits.railway.layout import Layout
from stationlimits.railway.situation import Request, Situation
from stationlimits.support.errors import InputError
from stationlimits.training.marking.results import Attempt
from stationlimits.training.progress import AssessmentProgress, LessonProgress, PracticeProgress
from stationlimits.training.scenarios.reader import read_scenario
from stationlimits.training.scenarios.scenario import Scenario
from stationlimits.training.shifts.file import is_shift_file, read_shift
from stationlimits.training.shifts.review import Review
from stationlimits.training.shifts.shift import Shift

if TYPE_CHECKING:
    from stationlimits.desktop.training.shift.page import ShiftPage
    from stationlimits.desktop.training.shift_writing.page import ShiftAuthoring

# Each tab, by the property that makes its page.
_TABS = {
    "course": "Course",
    "practice": "Practice",
    "assessment": "Assessment",
    "records": "Records",
    "authoring": "Write a scenario",
    "shift_authoring": "Write a shift",
}
_WRITING = ("authoring", "shift_authoring")
_SETTLED_MS = 300


class TrainingPages(QStackedWidget):
    """The tabs, or a lesson in their place: its diagram needs the room, and the tabs hold the answers.

    Each page is made when it is first wanted, so that no one click holds the window up.
    """

    changed = Signal()

    def __init__(self, desk: Desk, settings: Settings, drawing: Callable[[], Layout]) -> None:
        super().__init__()
        self.settings, self._desk, self._drawing = settings, desk, drawing
        self.shift: ShiftPage | None = None
        self.tabs, self._holders = QTabWidget(), {name: QWidget() for name in _TABS}
        for name, title in _TABS.items():
            self.tabs.addTab(self._holders[name], title)
        self.addWidget(self.tabs)
        self.assessments = AssessmentLauncher(self, lambda: self.records.open())
        self.course = Course(self.open_shared, self.assessments.resume)
        self.assessments.begun.connect(self._begin)
        self.assessments.abandoned.connect(self.course.show_progress)
        self._hold("course", self.course)
        self.course.assess.connect(self.assessments.assess)
        for wanted, opening in (
            (self.course.walk, self.walk_through),
            (self.course.edit, self._edit),
            (self.course.worksheet, partial(self._print, False)),
            (self.course.answer_key, partial(self._print, True)),
        ):
            wanted.connect(partial(self.assessments.with_answers, opening))
        self.course.work_shift.connect(lambda shift: self._shifts().launcher.practise(shift))
        self.course.assess_shift.connect(lambda shift: self._shifts().launcher.assess(shift))
        self.course.edit_shift.connect(self._edit_shift)
        self.course.resume_shift.clicked.connect(lambda: self._shifts().launcher.resume())
        self.course.generate.clicked.connect(lambda: self._shifts().launcher.generate())
        self.tabs.currentChanged.connect(self._tab_changed)
        self.currentChanged.connect(self._page_changed)
        if isinstance(application := QGuiApplication.instance(), QGuiApplication):
            application.applicationStateChanged.connect(self._application_changed)
        self.setFocusProxy(self.course)

    def _hold(self, name: str, page: QWidget) -> None:
        vbox(page, on=self._holders[name], margins=NO_MARGINS)
        self._holders[name].setFocusProxy(page)
        page.show()

    @cached_property
    def practice(self) -> PracticeForm:
        form = PracticeForm(self._drawing, lambda: self.settings.folder)
        form.begun.connect(lambda begun: self._begin(PracticeProgress(*begun)))
        self._hold("practice", form)
        return form

    @cached_property
    def assessment(self) -> AssessmentForm:
        form = AssessmentForm(self._drawing, lambda: self.settings.folder)
        form.drawn.connect(self.assessments.assess)
        self._hold("assessment", form)
        return form

    @cached_property
    def records(self) -> RecordsView:
        view = RecordsView()
        with suppress(InputError):  # The view says why when it is shown.
            view.open()
        view.changed.connect(self.course.show_progress)
        view.wants_debrief.connect(self._show_debrief)
        self._hold("records", view)
        return view

    @cached_property
    def authoring(self) -> Authoring:
        authoring = Authoring(self._desk, self.settings)
        authoring.try_it.connect(self.walk_through)
        authoring.saved.connect(self.course.reload)
        authoring.history.changed.connect(self.changed)
        self._hold("authoring", authoring)
        return authoring

    @cached_property
    def shift_authoring(self) -> "ShiftAuthoring":
        load_modules("desktop.training.shift_writing.page")
        from stationlimits.desktop.training.shift_writing.page import ShiftAuthoring  # Slow to import.

        authoring = ShiftAuthoring(self.settings, self._drawing)
        authoring.try_it.connect(lambda shift: self._shifts().launcher.practise(shift))
        authoring.saved.connect(self.course.reload)
        authoring.history.changed.connect(self.changed)
        self._hold("shift_authoring", authoring)
        return authoring

    @cached_property
    def debrief(self) -> DebriefPage:
        page = DebriefPage()
        page.left.connect(self._leave_debrief)
        self.addWidget(page)
        return page

    @cached_property
    def lesson(self) -> Lesson:
        lesson = Lesson(self.settings)
        lesson.left.connect(self._leave)
        lesson.wants_record.connect(lambda: self._show_record(self.assessments.attempt))
        lesson.wants_playback.connect(self._play)
        lesson.changed.connect(self.changed)
        self.addWidget(lesson)
        return lesson

    @cached_property
    def playback(self) -> Playback:
        page = QWidget()
        playback = Playback(page)
        self.back_to_lesson = button("&Back to the lesson", self._end_playback)
        bar = hbox(self.back_to_lesson, STRETCH, margins=(10, 4, 10, 0))
        vbox(bar, (playback, 1), on=page, margins=NO_MARGINS)
        page.setFocusProxy(playback)
        self.addWidget(page)
        return playback

    def _shifts(self) -> "ShiftPage":
        if self.shift is None:
            load_modules("desktop.training.shift.page")
            from stationlimits.desktop.training.shift.page import ShiftPage  # The register is slow to import.

            self.shift = page = ShiftPage(self, self.settings, self.records.open, self._drawing)
            self.addWidget(page)
            page.launcher.generated.connect(self.course.add_shared)
            page.begun.connect(lambda: self.setCurrentWidget(page))
            page.begun.connect(self._page_changed)
            page.left.connect(self._show_tabs)
            page.ended.connect(self._show_debrief)
        return self.shift

    def read_course(self) -> None:
        self.course.reload()
        self.course.show_progress()
        # The lesson is the slowest page to make, so that is done while the user looks over the list.
        QTimer.singleShot(_SETTLED_MS, self, lambda: self.lesson)

    def _made(self, page: str) -> bool:
        return self._holders[page].layout() is not None

    @property
    def page(self) -> str:
        """The name of the property that holds the page on show, or nothing while it is being made."""
        if self.shift and self.currentWidget() is self.shift:
            return "shift"
        if isinstance(self.currentWidget(), DebriefPage):
            return "debrief"
        if self.currentWidget() is not self.tabs:
            return "lesson" if self.currentWidget() is self.lesson else "playback"
        name = list(_TABS)[self.tabs.currentIndex()]
        return name if self._made(name) else ""

    @property
    def writing(self) -> WritingPage[Any] | None:
        """The page on show, if a scenario or a shift is written on it."""
        return getattr(self, self.page) if self.page in _WRITING else None

    @property
    def assessing(self) -> bool:
        return self.page == "lesson" and self.lesson.run.hides_everything

    def _tab_changed(self, index: int) -> None:
        getattr(self, list(_TABS)[index])
        self._page_changed()

    def _page_changed(self) -> None:
        page = self.tabs.currentWidget() if self.currentWidget() is self.tabs else self.currentWidget()
        # The arrow keys must be able to run along the tabs.
        keeps_focus = self.tabs.isVisible() and self.tabs.tabBar().hasFocus()
        self.setFocusProxy(page or self.tabs)
        if not keeps_focus:
            self.setFocus()
        self.changed.emit()

    def refresh(self) -> None:
        self.course.refresh()
        if self.shift and self.page == "shift":
            self.shift.refresh()
        elif self.page == "debrief":
            self.debrief.refresh()
        elif self.page == "shift_authoring":
            self.shift_authoring.refresh()
        elif self.currentWidget() is not self.tabs:
            self.lesson.refresh()

    def may_close(self) -> bool:
        saved = all(getattr(self, name).may_close() for name in _WRITING if self._made(name))
        return saved and (self.shift is None or self.shift.may_leave())

    def _begin(self, run: LessonProgress) -> None:
        self.lesson.begin(run)
        self.setCurrentWidget(self.lesson)

    def walk_through(self, scenario: Scenario) -> None:
        self._begin(LessonProgress(scenario))

    def show_tab(self, name: str) -> None:
        if self.page == "playback":
            self.playback.stop()
        self.tabs.setCurrentWidget(self._holders[name])
        self.setCurrentWidget(self.tabs)
        self.course.show_progress()

    def _may_leave(self) -> bool:
        if self.shift and self.page == "shift":
            return self.shift.may_leave()
        detail = "The answers so far are saved. It can be resumed, and its record will show the break."
        return not self.assessing or bool(
            ask(self, "Leave this assessment unfinished?", detail, ["Leave it"], careful=True)
        )

    def _leave(self) -> None:
        if self._may_leave():
            self._show_tabs()

    def _show_tabs(self) -> None:
        self.show_tab(list(_TABS)[self.tabs.currentIndex()])

    def _show_debrief(self, review: Review, attempt: Attempt | None) -> None:
        self.setCurrentWidget(self.debrief)
        self.debrief.show_review(review, attempt)

    def _leave_debrief(self) -> None:
        if attempt := self.debrief.attempt:
            self._show_record(attempt.id)
        else:
            self._show_tabs()

    def _edit_shift(self, shift: Shift) -> None:
        self.show_tab("shift_authoring")
        self.shift_authoring.edit(shift)

    def open_shared(self) -> None:
        kinds = "Scenarios and shifts (*.yaml *.yml)"
        if file := choose_file(self, "Open a scenario or a shift", self.settings.folder, kinds):
            with reporting(self, "The file was not opened."):
                self.course.add_shared(run_blocking("Reading the file…", partial(_read_shared, file)))
                self.show_tab("course")

    def open_scenario(self, scenario: Scenario) -> None:
        if self._may_leave():
            self.show_tab("course")
            self.course.add_shared(scenario)
            self.assessments.with_answers(self.walk_through, scenario)

    def _edit(self, scenario: Scenario) -> None:
        self.show_tab("authoring")
        self.authoring.edit(scenario)

    def record_step(self) -> None:
        if self._may_leave():
            self.show_tab("authoring")
            self.authoring.record_step()

    def _print(self, answers: bool, scenario: Scenario) -> None:
        with reporting(self, "It cannot be printed."):
            print_worksheet(self, scenario, answers, self.settings.folder)

    def hideEvent(self, event: QHideEvent) -> None:
        """The Desk and the Rule book can answer any question, and must stay within reach."""
        if self.window().isVisible():
            self._note_absence()

    def _application_changed(self, state: Qt.ApplicationState) -> None:
        if state is not Qt.ApplicationState.ApplicationActive and self.isVisible():
            self._note_absence()

    def _note_absence(self) -> None:
        if self.assessing and isinstance(run := self.lesson.run, AssessmentProgress):
            # A message must not get between a controller and the Desk. The next answer reports the fault.
            with suppress(InputError):
                run.note_absence()

    def _show_record(self, attempt: int) -> None:
        self.show_tab("records")
        self.records.show_attempt(attempt)

    def _play(self, situation: Situation, request: Request) -> None:
        scenario, page = self.lesson.run.scenario, self.playback.parentWidget()
        assert page is not None
        with reporting(self, "This movement cannot be played."):
            self.playback.play(scenario.analysis, situation, request, scenario.seed)
            self.setCurrentWidget(page)

    def _end_playback(self) -> None:
        self.playback.stop()
        self.setCurrentWidget(self.lesson)


def _read_shared(file: Path) -> Scenario | Shift:
    return read_shift(file) if is_shift_file(file) else read_scenario(file)
