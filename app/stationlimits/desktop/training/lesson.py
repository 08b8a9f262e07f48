"""One step at a time on the diagram, for a walk-through, a practice or an assessment."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QMenu, QPushButton, QStackedWidget, QTabWidget, QWidget

from stationlimits.authority.verdict import measures_of
from stationlimits.desk.entries import Entries
from stationlimits.desk.standing import nearby_tracks
from stationlimits.desktop.settings import Settings
from stationlimits.desktop.training import lesson_text
from stationlimits.desktop.training.answer_panel import AnswerPanel, ChoicesDialog, Decision
from stationlimits.desktop.training.page import LARGE_PIXELS, MIDDLE_PIXELS, USUAL_PIXELS, Page
from stationlimits.desktop.training.stage import Stage
from stationlimits.desktop.widgets.basic import HintLine, OneLine, busy, button, label, menu_text
from stationlimits.desktop.widgets.boxes import NO_MARGINS, hbox, panel, vbox
from stationlimits.desktop.widgets.reporting import reporting
from stationlimits.railway.situation import Request, Situation
from stationlimits.support.errors import InputError
from stationlimits.training.marking.answer import Answer
from stationlimits.training.marking.answering import authorising, signalling
from stationlimits.training.marking.facts import fact_choices
from stationlimits.training.progress import AssessmentProgress, LessonProgress
from stationlimits.training.scenarios.failures import Failure, failures_near
from stationlimits.training.scenarios.scenario import StepKind, obstacle_at, step_verdict
from stationlimits.training.step_entries import step_entries

_HOW_TO_DECIDE = (
    "Work the points and signals. To authorise, click the train and its limit, and tick signals to pass."
)
_HOW_TO_CHECK = "Accept the read-back only if it is right in every particular."
_HOW_TO_ASK = "Tick only what this movement depends on, and you do not know."
_HOW_TO_GO_ON = "There is nothing to decide here. Press Next."
_HOW_TO_FINISH = "That is the last step. Press Finish to see your marks."


class _Draft(NamedTuple):
    """An answer that is not yet given."""

    entries: Entries
    instructions: tuple[str, ...] = ()
    reasons: tuple[str, ...] = ()


class Lesson(QWidget):
    """Shows a scenario's steps on a stage, takes the trainee's answers, and gives the feedback."""

    changed = Signal()
    left = Signal()
    wants_record = Signal()
    wants_playback = Signal(Situation, Request)
    run: LessonProgress

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self.stage = Stage(settings)
        self.heading, self.progress, self.outcome = OneLine("heading"), label(role="muted"), HintLine()
        self.leave = button("Leave", self.left.emit)
        self.back = button("&Back", self._go_back)
        self.next = button("", self._go_on, primary=True)
        self.reveal = button("&Show the answer", self._reveal)
        self.again = button("Tr&y again", self._try_again)
        self.restore = button("Return to the scri&pt", self._return_to_script)
        self.record = button("Open the recor&d", self.wants_record.emit)
        self.consequence = button("See the &consequence", self._play)
        self.inject = QPushButton("&Inject a failure")
        self.inject.setMenu(QMenu(self.inject))
        self.inject.menu().aboutToShow.connect(self._list_failures)
        # The menu takes the event that would tell the button that the pointer has left it.
        unlight = partial(self.inject.setAttribute, Qt.WidgetAttribute.WA_UnderMouse, False)
        self.inject.menu().aboutToHide.connect(unlight)
        self.presenter = button("Presenter vie&w", self._set_type)
        self.presenter.setCheckable(True)
        self.story, self.feedback = Page("The story"), Page("Feedback and clauses")
        self.question = AnswerPanel()
        self.tabs, self._right = QTabWidget(), QStackedWidget()
        self._scripted = self.stage.desk.entries
        self._drafts: dict[int, _Draft] = {}
        self.outcome.setStyleSheet("font-weight: bold;")
        self._arrange()
        for each in (*self.question.findChildren(QPushButton), self.again, self.consequence):
            each.installEventFilter(self)
        self.question.decided.connect(self._decide)
        self.stage.controls.refreshed.connect(self._show_state)

    def _arrange(self) -> None:
        bar, below = self.stage.bar, self.stage.below
        bar.addWidget(self.leave)
        bar.addWidget(self.heading, 1)
        for each in (self.restore, self.record, self.reveal, self.inject, self.presenter):
            bar.addWidget(each)
        bar.addSpacing(12)
        for part in (self.progress, self.back, self.next):
            bar.addWidget(part)
        self.tabs.addTab(self.feedback, "Lesson")
        self.tabs.addTab(self.stage.controls.panel, "Verdict")
        self.tabs.addTab(self.stage.controls.words, "What to say")
        explained = vbox((self.tabs, 1), hbox(self.consequence, self.again), margins=NO_MARGINS)
        self._right.addWidget(panel(explained))
        self._right.addWidget(self.question)
        below.addWidget(self.story, 2)
        below.addWidget(self.stage.movement)
        below.addWidget(self._right, 3)
        vbox(self.outcome, (self.stage, 1), on=self, margins=NO_MARGINS, spacing=0)
        self.setFocusProxy(self.stage.view)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """These buttons take each other's place, so a double click would answer a question unseen."""
        return event.type() is QEvent.Type.MouseButtonDblClick

    def begin(self, run: LessonProgress) -> None:
        self.run = run
        self._drafts.clear()
        self._show_step(refit=True)

    def refresh(self) -> None:
        self._show_words()
        self.stage.desk.refresh()

    def _show_step(self, refit: bool = False) -> None:
        run = self.run
        self._scripted = step_entries(run)
        draft = self._drafts.pop(run.at, _Draft(self._scripted))
        if run.asking:
            read_back = run.step.kind is StepKind.READ_BACK
            self.question.ask(run.scenario.analysis.layout, read_back, draft.instructions, draft.reasons)
        self._right.setCurrentIndex(run.asking)
        self.tabs.setCurrentIndex(0)
        self._show_words()
        self.stage.present(draft.entries, run.explaining, refit)
        if run.step.request:
            with suppress(InputError):  # The story says that it cannot be judged.
                measures = measures_of(step_verdict(run.scenario.analysis, run.step))
                self.stage.take_in((*measures.train.tracks, *measures.path.tracks))
        self.stage.view.setFocus()
        if run.asking and run.step.kind is StepKind.DECISION:
            # The lists have no size until they are laid out.
            QTimer.singleShot(0, self, self._show_every_choice)

    def _show_every_choice(self) -> None:
        lists = (self.question.instructions, self.question.reasons)
        if self.question.reasons.isVisible():
            self.stage.make_room_below(max(each.hidden_height for each in lists))

    def _show_words(self) -> None:
        self.story.show_paragraphs(lesson_text.story(self.run))
        self.feedback.show_paragraphs(() if self.run.asking else lesson_text.feedback(self.run))
        if self.run.asking and self.run.step.kind is StepKind.READ_BACK:
            self.question.said.show_paragraphs(lesson_text.said(self.run))
            self.question.heard.show_paragraphs(lesson_text.heard(self.run))

    def _show_state(self) -> None:
        run, entries = self.run, self.stage.desk.entries
        assessed = isinstance(run, AssessmentProgress)
        what_if = run.explaining and entries != self._scripted
        deciding = run.asking and run.step.kind is StepKind.DECISION
        testing = run.explaining and entries.train is not None
        # A title says what the lesson teaches, which would answer its questions.
        self.heading.setText(run.name if run.hides_everything else f"{run.name}: {run.scenario.title}")
        self.progress.setText(f"What if? {run.progress}" if what_if else run.progress)
        self.back.setEnabled(run.at > 0)
        self.next.setEnabled(run.can_go_on)
        self.next.setText("Fi&nish" if run.hides_everything and run.at_end else "&Next")
        self.restore.setVisible(what_if or bool(run.failures))
        self.reveal.setVisible(run.asking and not assessed)
        self.inject.setVisible(run.scripted)
        self.again.setVisible(run.scripted and run.step.is_question)
        self.consequence.setVisible(testing and not isinstance(self.stage.desk.result, InputError | None))
        self.record.setVisible(assessed and run.explaining)
        self.outcome.setVisible(assessed and run.explaining)
        if isinstance(run, AssessmentProgress) and run.finished:
            self.outcome.say(lesson_text.outcome(run), error=not run.result.passed)
        # In the presenter view the words need the room, unless the form is in use.
        in_use = deciding or (testing and (what_if or not self.presenter.isChecked()))
        self.stage.movement.setVisible(in_use)
        wide = 4 if deciding and self.presenter.isChecked() else 3
        self.stage.below.setStretchFactor(self._right, 7 if run.asking and not deciding else wide)
        if run.asking:
            self.stage.view.hint.say(_HOW_TO_DECIDE if deciding else _HOW_TO_CHECK)
        elif run.hides_everything:
            saved = "Your answer is saved. " if run.at - 1 in run.answers else ""
            self.stage.view.hint.say(f"{saved}{_HOW_TO_FINISH if run.at_end else _HOW_TO_GO_ON}")
        for tab in (1, 2):
            self.tabs.setTabVisible(tab, testing)
        self.tabs.tabBar().setVisible(testing)
        if what_if and testing and self.tabs.currentIndex() == 0:
            self.tabs.setCurrentIndex(1)
        self.changed.emit()

    def _attempt(self, failure: str, work: Callable[[], object]) -> None:
        with reporting(self, failure):
            with busy():
                work()
            self._show_step()

    def _go_back(self) -> None:
        if self.run.asking:
            ticks = self.question.instructions.ticked, self.question.reasons.ticked
            self._drafts[self.run.at] = _Draft(self.stage.desk.entries, *ticks)
        self.run.at -= 1
        self._show_step()

    def _go_on(self) -> None:
        self._attempt("It cannot go on.", self.run.go_on)

    def _reveal(self) -> None:
        self.run.looked_at.add(self.run.at)
        self._show_step()
        if self.run.step.kind is StepKind.DECISION:
            self.tabs.setCurrentIndex(1)

    def _try_again(self) -> None:
        self.run.ask_again()
        self._show_step()

    def _decide(self, decision: Decision) -> None:
        try:
            answer = self._answer(decision)
        except InputError as error:
            self.stage.view.hint.say(error.cause, error=True)
            return
        if answer:
            self._attempt("Your answer was not taken.", partial(self.run.answer, answer))

    def _answer(self, decision: Decision) -> Answer | None:
        """Raises InputError for half an answer, and gives None if the trainee draws back."""
        step, analysis, entries = self.run.step, self.run.scenario.analysis, self.stage.desk.entries
        answer = Answer(decision is Decision.YES, step.situation, step.request)
        if step.kind is StepKind.READ_BACK or obstacle_at(analysis, step):
            return answer
        instructions, reasons = self.question.instructions.ticked, self.question.reasons.ticked
        if decision is Decision.SIGNAL:
            return signalling(step, entries.situation)
        if decision is Decision.FIND_OUT:
            dialog = ChoicesDialog(
                self, "Find out first", fact_choices(step_verdict(analysis, step)), _HOW_TO_ASK, "Ask"
            )
            return replace(answer, facts=dialog.choices.ticked) if dialog.ask() else None
        if decision is Decision.YES:
            return authorising(analysis, step, entries.situation, entries.request(), instructions, reasons)
        if not reasons:
            raise InputError("Tick why you refuse.")
        return replace(answer, reasons=reasons)

    def _list_failures(self) -> None:
        menu, entries = self.inject.menu(), self.stage.desk.entries
        for old in menu.findChildren(QMenu):
            old.deleteLater()
        menu.clear()
        layout = entries.analysis.layout
        trains = [entries.train] if entries.train else entries.situation.trains
        around = tuple(track for train in trains for track in train.tracks) or tuple(layout.tracks)[:1]
        kinds: dict[str, QMenu] = {}
        for failure in failures_near(layout, entries.situation, nearby_tracks(layout, around)):
            if failure.kind not in kinds:
                kinds[failure.kind] = menu.addMenu(failure.kind)
            kinds[failure.kind].addAction(menu_text(failure.name), partial(self._inject, failure))

    def _inject(self, failure: Failure) -> None:
        self._set_failures([*self.run.failures, failure])
        self.stage.view.show_things((failure.thing,))

    def _return_to_script(self) -> None:
        self._set_failures([])

    def _set_failures(self, failures: list[Failure]) -> None:
        self.run.set_failures(failures)
        self._drafts.clear()
        self._show_step()

    def _play(self) -> None:
        if request := self.stage.desk.entries.request():
            self.wants_playback.emit(self.stage.desk.entries.situation, request)

    def _set_type(self) -> None:
        large = self.presenter.isChecked()
        for page in (self.story, self.feedback):
            page.set_type(LARGE_PIXELS if large else USUAL_PIXELS)
        for page in (self.question.said, self.question.heard):
            page.set_type(MIDDLE_PIXELS if large else USUAL_PIXELS)
        for part in (self.stage.controls.panel.findings, self.stage.controls.words.script, self.question):
            part.setStyleSheet(f"font-size: {MIDDLE_PIXELS}px;" if large else "")
        self._show_state()
