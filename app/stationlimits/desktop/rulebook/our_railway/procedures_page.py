"""The page on which a railway enters its own steps for each occasion."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QFormLayout, QSizePolicy

from stationlimits.desktop.rulebook.our_railway.draft_page import DraftPage
from stationlimits.desktop.rulebook.our_railway.page import OpenPack
from stationlimits.desktop.rulebook.our_railway.step_dialog import StepDialog
from stationlimits.desktop.widgets.basic import WrappingList, button, label, line_edit, pair
from stationlimits.desktop.widgets.boxes import STRETCH, hbox, vbox
from stationlimits.knowledge.rules.local.adapting import step_words
from stationlimits.knowledge.rules.local.procedures import LONGEST_SOURCE, MOST_STEPS, Occasion, occasions
from stationlimits.knowledge.rules.our_railway import OurRailway, Procedure, ProcedureStep
from stationlimits.support.text_files import one_line

_ABOUT = (
    "Enter the steps from your own rule book. They go on the checklist and into the call, are recorded when "
    "an authority is issued, and are asked for in Training."
)


class ProceduresPage(DraftPage):
    title = "Procedures"

    def __init__(self, opened: OpenPack) -> None:
        super().__init__(opened)
        self._procedures: dict[str, Procedure] = {}
        self.occasions = WrappingList("Occasions", 3)
        self.occasions.setFixedWidth(220)
        self.occasions.addItems([occasion.title for occasion in occasions().values()])
        self.occasions.setCurrentRow(0)
        self.document = line_edit("Document", "Such as Rule 6013", LONGEST_SOURCE)
        self.clause = line_edit("Clause", "Such as 3.2", LONGEST_SOURCE)
        self.edition = line_edit("Edition of the document", "Such as version 2", LONGEST_SOURCE)
        self.steps = WrappingList("Steps", 3)
        self.add = button("&Add a step…", self._add)
        self.change = button("Change…", self._change)
        self.remove = button("Remove", self._remove)
        self.earlier = button("Earlier", partial(self._move, -1))
        self.later = button("Later", partial(self._move, 1))
        self.withdraw = button("Withdraw the procedure", lambda: self._put(Procedure()))
        for rows in (self.occasions, self.steps):  # On a short screen the lists scroll, and not the page.
            rows.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        form = QFormLayout()
        form.addRow("Doc&ument", self.document)
        form.addRow("Clause", pair(self.clause, "Edition", self.edition))
        buttons = hbox(self.add, self.change, self.remove, self.earlier, self.later, STRETCH)
        right = vbox(form, label("STEPS", "heading"), (self.steps, 1), buttons)
        self.lay_out(_ABOUT, hbox(vbox((self.occasions, 1), self.withdraw), 10, (right, 1)))
        self.occasions.currentRowChanged.connect(lambda: self._show())
        self.steps.currentRowChanged.connect(self._enable)
        self.steps.itemActivated.connect(self._change)
        for field in (self.document, self.clause, self.edition):
            field.textEdited.connect(self._source_typed)

    @property
    def _occasion(self) -> Occasion:
        return list(occasions().values())[self.occasions.currentRow()]

    @property
    def _procedure(self) -> Procedure:
        return self._procedures.get(self._occasion.id, Procedure())

    def fill(self, ours: OurRailway) -> None:
        self._procedures = dict(ours.procedures)
        self._show(self.steps.currentRow())

    def entered(self, ours: OurRailway) -> OurRailway:
        return replace(ours, procedures={id: p for id, p in self._procedures.items() if p != Procedure()})

    def _show(self, row: int = 0) -> None:
        procedure = self._procedure
        self.document.setText(procedure.document)
        self.clause.setText(procedure.clause)
        self.edition.setText(procedure.edition)
        self.steps.clear()
        for number, step in enumerate(procedure.steps, 1):
            self.steps.addItem(f"{number}. {step.title}\n{step_words(self._occasion, step)}")
        self.steps.setCurrentRow(min(max(row, 0), len(procedure.steps) - 1))
        for at, occasion in enumerate(occasions().values()):
            count = len(self._procedures.get(occasion.id, Procedure()).steps)
            state = f"{count} step{'s' * (count > 1)}" if count else "Not entered"
            self.occasions.item(at).setText(f"{occasion.title}\n{state}")
        self._enable()

    def _enable(self) -> None:
        row, count = self.steps.currentRow(), len(self._procedure.steps)
        self.add.setEnabled(count < MOST_STEPS)
        self.change.setEnabled(row >= 0)
        self.remove.setEnabled(row >= 0)
        self.earlier.setEnabled(row > 0)
        self.later.setEnabled(0 <= row < count - 1)
        self.withdraw.setEnabled(self._procedure != Procedure())

    def _source_typed(self) -> None:
        document, clause, edition = (one_line(f.text()) for f in (self.document, self.clause, self.edition))
        self._procedures[self._occasion.id] = Procedure(document, clause, edition, self._procedure.steps)
        self._enable()
        self.edited()

    def _put(self, procedure: Procedure, row: int = 0) -> None:
        self._procedures[self._occasion.id] = procedure
        self._show(row)
        self.edited()

    def _put_steps(self, steps: Sequence[ProcedureStep], row: int) -> None:
        self._put(replace(self._procedure, steps=tuple(steps)), row)

    def _ask(self, row: int, step: ProcedureStep) -> None:
        dialog, steps = (
            StepDialog(self, self._occasion, step, self.saved or OurRailway()),
            self._procedure.steps,
        )
        if dialog.ask():
            self._put_steps((*steps[:row], dialog.step, *steps[row + 1 :]), row)

    def _add(self) -> None:
        self._ask(len(self._procedure.steps), ProcedureStep(""))

    def _change(self) -> None:
        self._ask(row := self.steps.currentRow(), self._procedure.steps[row])

    def _remove(self) -> None:
        row, steps = self.steps.currentRow(), self._procedure.steps
        self._put_steps((*steps[:row], *steps[row + 1 :]), row)

    def _move(self, by: int) -> None:
        row, steps = self.steps.currentRow(), list(self._procedure.steps)
        steps.insert(row + by, steps.pop(row))
        self._put_steps(steps, row + by)
