"""Finding a plan off the window's thread, and asking the controller what each of its steps needs."""

from collections.abc import Callable, Iterator
from datetime import datetime
from functools import partial

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtWidgets import QWidget

from stationlimits.authority.plans.progress import PlanInProgress
from stationlimits.authority.plans.search import run_round_goal
from stationlimits.authority.plans.steps import Goal, Join
from stationlimits.authority.verdict import Outcome, Verdict
from stationlimits.desk.plan_review import Due, NextStep, next_step, review
from stationlimits.desk.planning import (
    Planning,
    Search,
    goal_at,
    needs_reversal,
    plan_for,
    planned_again,
    reversal_drafted,
)
from stationlimits.desktop.desk.actions import Action
from stationlimits.desktop.desk.authorising import Authorising
from stationlimits.desktop.desk.controls import DeskControls
from stationlimits.desktop.desk.diagram import DeskDiagram
from stationlimits.desktop.desk.dialogs.shunting_dialogs import DivideDialog, JoinDialog
from stationlimits.desktop.desk.gestures import Pointing
from stationlimits.desktop.settings import Settings
from stationlimits.desktop.task_runner import TaskRunner
from stationlimits.desktop.widgets.basic import ask, file_name, show_message
from stationlimits.desktop.widgets.blocking import load_modules
from stationlimits.desktop.widgets.reporting import recording
from stationlimits.diagram.shapes import Point
from stationlimits.formats.case import Case
from stationlimits.railway.names import is_destination
from stationlimits.railway.situation import Train
from stationlimits.support.errors import InputError

_SO, _ELSEWHERE = "That is so", "Say where it is…"
_REVERSAL = "No single movement reaches that limit. Press Enter to find a plan that reverses."


class ChoosePlace(Pointing):
    """The gesture in which a leg's limit is picked."""

    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, diagram: DeskDiagram, what: str, chosen: Callable[[str], None]) -> None:
        super().__init__(diagram)
        self._chosen = chosen
        self.hint = f"Click the signal, sign, track or train that is to be the limit of {what}. Esc cancels."

    def accepts(self, id: str) -> bool:
        thing = self.desk.entries.analysis.layout.thing(id)
        return thing is None or is_destination(thing)

    def point_at(self, id: str | None) -> None:
        self.at = id
        self.diagram.light([id] if id else [])

    def act_on(self, id: str) -> None:
        self.cancel()
        self._chosen(id)

    def click(self, point: Point, extend: bool) -> None:
        if id := self.thing_at(point):
            self.act_on(id)

    def cancel(self) -> None:
        self.desk.refresh()


class PlanActions(QObject):
    """The commands of a desk's plan."""

    def __init__(
        self, parent: QWidget, controls: DeskControls, authorising: Authorising, settings: Settings
    ) -> None:
        super().__init__(parent)
        self._parent, self._controls, self._authorising, self._settings = (
            parent,
            controls,
            authorising,
            settings,
        )
        self.desk, self.diagram = controls.desk, controls.diagram
        self.planning = Planning(self.desk)
        self.runner = TaskRunner(self, "plans")
        self.planning.failed.listen(self._warn)
        self.diagram.plan_actions = self._for_train
        self.diagram.limit_chosen.connect(self._offer)
        controls.form.to.returnPressed.connect(self._offer_for_typed)
        controls.form.to.textChanged.connect(self._suggest, Qt.ConnectionType.QueuedConnection)

    def _warn(self, cause: str) -> None:
        # The desk may be part of the way through a command.
        QTimer.singleShot(0, self, partial(show_message, self._parent, cause))

    def leave(self) -> None:
        self.runner.cancel()
        self.planning.leave()

    def open_case(self, case: Case) -> None:
        entries = self.desk.entries
        if case.goal:
            self.search(partial(plan_for, entries, case.goal))
        elif case.plan:
            self._adopt(PlanInProgress(entries.analysis, entries.whole, case.plan))

    def _for_train(self, train: Train) -> Iterator[Action]:
        if train.id in self.planning.shared and train.id != self.planning.train:
            yield "Show its plan", partial(self.planning.take_up, train.id)
        if not (train.vehicles or train.movement):
            yield (
                "Run round" if self._run_round_goal(train.id) else "Run round…",
                partial(self._run_round, train),
            )

    def _run_round_goal(self, id: str | None) -> Goal | None:
        entries = self.desk.entries
        train = entries.whole.trains_by_id.get(id or "")
        return run_round_goal(entries.analysis.layout, entries.whole, train) if train else None

    def _run_round(self, train: Train) -> None:
        """A whole train is first divided, since only the controller knows which end the locomotive is at."""
        if not self._may_replace(train.id):
            return
        goal = self._run_round_goal(train.id)
        if goal is None and len(self.desk.entries.whole.trains_on[train.tracks[0]]) == 1:
            if not DivideDialog(self._parent, self.desk, train).ask():
                return
            goal = self._run_round_goal(self.desk.entries.draft.train)
        if goal is None:
            advice = "It must be at one end of some vehicles on its track, and their order must be entered."
            show_message(self._parent, f"{train.name} has nothing to run round.", advice)
            return
        entries = self.desk.entries
        join = Join((goal.train, goal.to), entries.whole.trains_by_id[goal.train].name)
        self.search(partial(plan_for, entries, goal, (join,)))

    def _offer(self, to: str, train: str) -> None:
        entries = self.desk.entries
        if needs_reversal(entries, train, to) and self._may_replace(train):
            self.search(partial(plan_for, entries, goal_at(entries, train, to)), quietly=True)

    def _suggest(self) -> None:
        """Any change to the draft puts the usual hint back."""
        untestable = isinstance(self.desk.result, InputError)
        if untestable and not self.runner.pending and reversal_drafted(self.desk.entries):
            self.diagram.hint.say(_REVERSAL)

    def _offer_for_typed(self) -> None:
        if drafted := reversal_drafted(self.desk.entries):
            self._offer(*drafted)

    def _may_replace(self, train: str) -> bool:
        question, detail = "Make a new plan?", "It takes the place of the plan that is in progress."
        return not self.planning.would_replace(train) or bool(
            ask(self._parent, question, detail, ["Make it"], careful=True)
        )

    def plan_again(self) -> None:
        if plan := self.planning.plan:
            self.search(partial(planned_again, plan, self.desk.entries), train=self.planning.train)

    def search(self, work: Search, quietly: bool = False, train: str = "") -> None:
        """`quietly` leaves a failure in the hint line, for a search that was not asked for outright.

        `train` is the one whose plan is being changed.
        """
        before, analysis = self.planning.plan, self.desk.entries.analysis

        def found(plan: PlanInProgress) -> None:
            if self.planning.plan is before and self.desk.entries.analysis is analysis:
                self._adopt(plan, train)
            else:
                self.diagram.hint.say("The plan moved on during the search. Try again.", error=True)

        def failed(error: BaseException) -> None:
            if not isinstance(error, InputError):
                raise error
            self.diagram.hint.say(error.cause, error=True)
            if not quietly:
                show_message(
                    self._parent, "The plan is as it was." if before else "No plan was made.", error.cause
                )

        self.diagram.hint.say("Looking for a plan…")
        self.runner.start_latest(lambda _: work(), found, failed).hurry()

    def _adopt(self, plan: PlanInProgress, train: str = "") -> None:
        with recording(self._parent, "The plan was not kept."):
            self.planning.adopt(plan, train)
            if reversal_drafted(self.desk.entries):
                self.desk.type_in("to", "")  # The plan answers it, so "no path" must not stay beside it.
            self.desk.refresh()
            self.planning.draft_leg()

    def do_next(self) -> None:
        """Does whatever the plan's first step is waiting for, as it tests at this moment."""
        # A live plan moves on only as the register records each step.
        if not self.desk.sync.settle() or (plan := self.planning.plan) is None:
            return
        if not self.planning.working:
            self.planning.take_up(self.planning.train)
            return
        step = next_step(plan, self.desk.entries)
        if step.due is Due.PLAN_AGAIN:
            self.plan_again()
        elif step.authority and step.due is not Due.ARRIVE:
            self._as_from_its_row(step)
        elif step.due in (Due.ISSUE, Due.LOOK):
            self._issue(step.due is Due.ISSUE)
        elif isinstance(join := plan.steps[0], Join) and len(plan.steps) == 1 and len(join.trains) == 2:
            # No later step uses its name, so it can be given the number that it will leave under.
            dialog = JoinDialog(
                self._parent, self.desk, *(step.tested.before.trains_by_id[id] for id in join.trains)
            )
            dialog.name.setText(join.name)
            dialog.name.selectAll()
            dialog.ask()
        else:
            self._confirm(step)

    def _as_from_its_row(self, step: NextStep) -> None:
        assert step.authority is not None
        self._authorising.actions_for(step.authority)[0][1]()

    def _issue(self, permitted: bool) -> None:
        with recording(self._parent):
            self.planning.draft_leg()
        result, form = self.desk.result, self._controls.form
        if (
            permitted
            and self.planning.is_drafted
            and isinstance(result, Verdict)
            and result.outcome is Outcome.PERMITTED
        ):
            self._authorising.issue()
        elif unticked := [box for box in form.ticks.values() if not box.isChecked()]:
            unticked[0].setFocus()
            self.diagram.hint.say("Tick each signal that the leg is to pass at STOP, and then issue it.")
        else:
            self._controls.panel.findings.setFocus()
            self.diagram.hint.say("The verdict below says what this leg is waiting for.")

    def _confirm(self, step: NextStep) -> None:
        question = "Has the train arrived?" if step.due is Due.ARRIVE else "Has this been done?"
        answers = [_SO, _ELSEWHERE] if step.authority else [_SO]
        answer = ask(self._parent, question, "\n".join(step.facts), answers, "Not yet", careful=True)
        if answer == _ELSEWHERE:
            self._as_from_its_row(step)
        elif answer:
            with recording(self._parent, "The step was not entered."):
                self.planning.enter(step)

    def print_sheet(self) -> None:
        load_modules("documents.plan_sheet")
        from stationlimits.desktop.widgets.pdf_preview import Preview  # Qt's PDF library is slow to import.
        from stationlimits.documents.plan_sheet import plan_pdf  # So is ReportLab.

        if (plan := self.planning.plan) is None:
            return
        entries, now = self.desk.entries, datetime.now().astimezone()

        def make(training: bool) -> bytes:
            return plan_pdf([review(plan, entries)], when=now, first_leg=plan.first_leg, training=training)

        file = self._settings.folder / f"{file_name('plan', f'{now:%Y%m%d %H%M}')}.pdf"
        preview = Preview(self._parent, "Shunting plan", make, file, not self.desk.sync.live)
        preview.exec()
        preview.deleteLater()
