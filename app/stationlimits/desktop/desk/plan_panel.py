"""The steps of the plan in progress, beside the diagram. It shows only while there is a plan."""

from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from stationlimits.authority.plans.steps import Set
from stationlimits.authority.plans.words import Line
from stationlimits.authority.verdict import Outcome
from stationlimits.desk.plan_review import Due, drafted_leg, next_step, reviewed_lines
from stationlimits.desk.planning import edited
from stationlimits.desktop.desk.plan_actions import ChoosePlace, PlanActions
from stationlimits.desktop.task_runner import TaskRunner
from stationlimits.desktop.widgets.basic import ask, button, label, menu_text
from stationlimits.desktop.widgets.boxes import STRETCH, hbox, vbox
from stationlimits.desktop.widgets.findings_list import FindingsList, Row
from stationlimits.desktop.widgets.reporting import recording
from stationlimits.diagram.overlay import drawn_legs
from stationlimits.diagram.shapes import Ink
from stationlimits.register.changes.plans import plan_name

_WIDTH = 390
_MARKS = {Outcome.REFUSED: ("close-circle", Ink.STOP), Outcome.UNDETERMINED: ("help-circle", Ink.DOUBT)}


class PlanPanel(QWidget):
    """Lists the steps that are left, tested again after every change, with a button for the next."""

    def __init__(self, actions: PlanActions) -> None:
        super().__init__()
        self._actions, self._planning = actions, actions.planning
        self._desk, self._diagram = actions.desk, actions.diagram
        self.runner = TaskRunner(self, "plan-review")
        self._lines: list[Line] = []
        self._reviewed: object = None
        # The train whose plan the view was last fitted to.
        self._fitted = ""
        self.list = FindingsList("Steps of the plan", compact=True)
        self.next = button("", actions.do_next, primary=True)
        self.edit, self.menu = QPushButton("Change"), QMenu(self)
        self.edit.setAccessibleName("Change the plan")
        self.edit.setMenu(self.menu)
        self.print_button = button("Print…", actions.print_sheet)
        self.heading = label("PLAN", "heading")
        heading = hbox(self.heading, STRETCH, label("Not an authority", "muted"))
        buttons = hbox((self.next, 1), self.edit, self.print_button)
        vbox(heading, (self.list, 1), buttons, on=self, margins=(8, 2, 10, 4), spacing=4)
        self.setFixedWidth(_WIDTH)
        self.hide()
        self.menu.aboutToShow.connect(self._fill_menu)
        self.list.currentRowChanged.connect(self._draw)
        self.list.chosen_by_user.connect(lambda row: self._diagram.show_things(row.things))
        self._desk.changed.listen(self._refresh)
        self._planning.changed.listen(self._plan_changed)

    def _plan_changed(self) -> None:
        self._refresh()
        # The desk may be part of the way through the command that moved the plan on.
        QTimer.singleShot(0, self, self._offer_leg)

    def _offer_leg(self) -> None:
        """Another movement that is being tested is left in the form."""
        entries = self._desk.entries
        if self._planning.working and not (entries.draft.to or entries.unreachable):
            with recording(self):
                self._planning.draft_leg()

    def _refresh(self) -> None:
        plan, entries = self._planning.plan, self._desk.entries
        usable = not (entries.unreachable or entries.unrecorded or entries.barred or self._desk.withheld)
        railway = (entries.whole, entries.normal_has_lapsed, entries.in_force)
        state = plan and usable and (plan, railway, self._planning.working, drafted_leg(plan, entries))
        if state == self._reviewed:
            return
        self._reviewed = state
        self.setEnabled(usable)
        if plan and usable and plan.analysis is entries.analysis:
            step = next_step(plan, entries)
            self.heading.setText(plan_name(self._planning.train).upper())
            self.next.setText(menu_text(step.label) if self._planning.working else "Work this plan here")
            barred = step.tested.objections if step.due is Due.PLAN_AGAIN else []
            show = partial(self._show, barred)
            self.runner.start_latest(lambda _: reviewed_lines(plan, entries), show).hurry()
        else:
            self.runner.cancel()
            self._show([], [])

    def _show(self, barred: list[str], lines: list[Line]) -> None:
        same = len(lines) == len(self._lines)
        chosen, self._lines = self.list.currentRow(), lines
        self.list.show_rows([_row(line, barred if at == 0 else []) for at, line in enumerate(lines)])
        self.list.setCurrentRow(chosen if same and chosen >= 0 else 0)
        self._draw()
        self.setVisible(bool(lines))
        # Another desk's plan never takes this one's view away from its own work.
        worked = self._planning.train if lines and self._planning.working else ""
        if worked != self._fitted:
            self._fitted = worked
            QTimer.singleShot(0, self, self._fit if worked else self._diagram.go_to_train)

    def _fit(self) -> None:
        tracks = {step.track for line in self._lines if line.path for step in line.path.steps}
        if box := self._diagram.picture.geometry.box_of(tracks):
            self._diagram.fit(box.grown(130, 20))
        if self._diagram.hasFocus():
            self.next.setFocus()

    def _draw(self) -> None:
        self._diagram.show_legs(drawn_legs(self._lines, line.number if (line := self._chosen) else None))

    @property
    def _chosen(self) -> Line | None:
        at = self.list.currentRow()
        return self._lines[at] if 0 <= at < len(self._lines) else None

    def _fill_menu(self) -> None:
        self.menu.clear()
        # With a step that is not a leg chosen, these are about the leg that it prepares for.
        legs = [at for at, line in enumerate(self._lines) if line.number]
        current = not self.runner.pending
        for at in [at for at in legs if at >= self.list.currentRow()][:1] or legs[-1:] if current else ():
            leg = f"leg {self._lines[at].number}"
            self.menu.addAction(f"Change the &limit of {leg}…", partial(self._pick, at, leg, False))
            self.menu.addAction(f"&Add a leg after {leg}…", partial(self._pick, at, "the new leg", True))
            self.menu.addAction(f"&Remove {leg}", partial(self._edit, self._planning.plan, at, False, None))
            self.menu.addSeparator()
        self.menu.addAction("&Plan again from where things stand", self._actions.plan_again)
        self.menu.addAction("&Give up the plan…", self._give_up)
        if self._planning.shared:
            self.menu.addSeparator()
            self.menu.addAction("&Hide it at this desk", self._planning.hide)
        for train in (train for train in self._planning.shared if train != self._planning.train):
            self.menu.addAction(
                menu_text(f"Show the {plan_name(train)}"), partial(self._planning.take_up, train)
            )

    def _pick(self, at: int, what: str, adding: bool) -> None:
        self._diagram.use(
            ChoosePlace(self._diagram, what, partial(self._edit, self._planning.plan, at, adding))
        )
        self._diagram.setFocus()

    def _edit(self, meant: object, at: int, adding: bool, to: str | None) -> None:
        if (plan := self._planning.plan) and plan is meant:
            self._actions.search(
                partial(edited, plan, self._desk.entries, at, to, adding), train=self._planning.train
            )

    def _give_up(self) -> None:
        train, detail = self._planning.train, "Any authority for one of its legs stays in force."
        detail += " It ends at every desk." * self._desk.sync.live
        if ask(self, f"Give up the {plan_name(train)}?", detail, ["Give it up"]):
            with recording(self, "The plan stays."):
                self._planning.adopt(None, train)


def _row(line: Line, barred: list[str]) -> Row:
    usual = ("arrow-right-bold-circle-outline", Ink.PATH) if line.number else ("circle-small", Ink.TRACK)
    mark, ink = _MARKS.get(Outcome.REFUSED if barred else line.outcome or Outcome.PERMITTED, usual)
    detail = " ".join([f"{line.status}." if line.status else "", *(barred or line.objections)]).strip()
    things = (
        tuple(line.step.states) if isinstance(line.step, Set) else line.path.tracks[-1:] if line.path else ()
    )
    return Row(mark, ink, line.numbered, detail, things=things)
