"""The training records: trainees by class, their attempts, results by clause, and the assessor's review."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QSignalBlocker, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QPushButton, QTreeWidget, QWidget

from stationlimits.desktop.training.clause_chart import ClauseChart
from stationlimits.desktop.training.printing import print_assessment, print_debrief
from stationlimits.desktop.training.records_dialogs import (
    CommentDialog,
    OverrideDialog,
    ShiftOverrideDialog,
    TraineeDialog,
)
from stationlimits.desktop.training.records_rows import COLUMNS, attempt_item, review_rows
from stationlimits.desktop.training.trainee_list import Scope, TraineeList, scope_words
from stationlimits.desktop.widgets.basic import (
    OneLine,
    ask,
    button,
    choose_file,
    file_name,
    label,
    show_message,
)
from stationlimits.desktop.widgets.blocking import run_blocking
from stationlimits.desktop.widgets.boxes import NO_MARGINS, STRETCH, hbox, panel, split, vbox
from stationlimits.desktop.widgets.findings_list import FindingsList
from stationlimits.desktop.widgets.theme import current_theme
from stationlimits.diagram.shapes import Ink
from stationlimits.support.errors import InputError
from stationlimits.support.files import write_whole
from stationlimits.training.marking.results import Attempt, Marked, Trainee, by_clause
from stationlimits.training.records.location import trainee_names
from stationlimits.training.records.shift_attempt import ShiftAttempt
from stationlimits.training.shifts.journal import discard_assessments_of, refuse_if_being_assessed
from stationlimits.training.shifts.review import Review

if TYPE_CHECKING:
    from stationlimits.training.records.records import Records

# A quiet selection, on which the pass and fail icons can still be seen.
_TREE_STYLE = """
QTreeView {{ outline: 0; selection-background-color: {band}; selection-color: {text}; }}
QTreeView::item {{ padding: 4px 8px; }}
QHeaderView::section {{ padding: 3px 10px; }}
"""


class RecordsView(QWidget):
    """Shows the training records, opening them when first shown. `changed` is for the trainees."""

    changed = Signal()
    # Carries a shift's Review and its Attempt.
    wants_debrief = Signal(object, object)

    def __init__(self, records: "Records | None" = None) -> None:
        super().__init__()
        self._records, self._assessor = records, ""
        self._reviewed: list[Marked | None] = []
        self.attempts: list[Attempt] = []
        self.people, self.table = TraineeList(), QTreeWidget()
        self.table.setRootIsDecorated(False)
        self.table.setAccessibleName("Attempts")
        self.table.setHeaderLabels(COLUMNS)
        self.table.header().setStretchLastSection(False)
        self.table.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.header().setSectionResizeMode(1, QHeaderView.ResizeMode.Interactive)
        self.table.header().setSectionResizeMode(2, QHeaderView.ResizeMode.Stretch)
        self.table.setColumnWidth(1, 200)
        self.chart, self.review = ClauseChart(), FindingsList("Answers and marks")
        self.summary, self.chart_title, self.review_title = (OneLine("heading") for _ in range(3))
        self.error = label(role="complaint", wrap=True)
        self.error.hide()
        self.add = self._button("&Add a trainee…", self._add)
        self.change = self._button("&Change…", self._change)
        self.delete = self._button("&Delete…", self._delete)
        self.export = self._button("E&xport CSV…", self._export)
        self.comment = self._button("Co&mment…", self._comment)
        self.override = self._button("&Override the mark…", self._override)
        self.print_record = self._button("Assessment &record…", self._print)
        self.debrief = self._button("Open the de&brief", self._open_debrief)
        self.table.itemActivated.connect(self.debrief.click)
        self._arrange()
        self.people.currentItemChanged.connect(lambda *_: self._read(self._show_attempts))
        self.table.currentItemChanged.connect(lambda *_: self._show_review())
        self.review.currentRowChanged.connect(lambda _: self._enable())

    def _arrange(self) -> None:
        people = _titled(
            label("Trainees", "heading"), self.people, hbox(self.add), hbox(self.change, self.delete)
        )
        chart = _titled(self.chart_title, self.chart, hbox(STRETCH, self.export))
        actions = hbox(self.comment, self.override, self.debrief, STRETCH, self.print_record)
        below = split(chart, _titled(self.review_title, self.review, actions), 0.56)
        right = split(_titled(self.summary, self.table), below, 0.66, vertical=True)
        whole = split(people, right, 0.83)
        for splitter in (below, right, whole):
            splitter.setHandleWidth(10)
        vbox(self.error, (whole, 1), on=self, margins=(10, 8, 10, 8))
        self.setFocusProxy(self.people)

    def open(self) -> "Records":
        """Raises InputError if the file cannot be used."""
        if self._records is None:
            self._records = run_blocking("Opening the training records…", _open_records)
        return self._records

    @property
    def scope(self) -> Scope:
        return self.people.scope

    @property
    def attempt(self) -> Attempt | None:
        row = self.table.currentIndex().row()
        return self.attempts[row] if 0 <= row < len(self.attempts) else None

    @property
    def answer(self) -> Marked | None:
        row = self.review.currentRow()
        return self._reviewed[row] if 0 <= row < len(self._reviewed) else None

    def refresh(self) -> None:
        inks = current_theme().inks
        for tree in (self.people, self.table):
            tree.setStyleSheet(_TREE_STYLE.format(band=inks[Ink.BAND].name(), text=inks[Ink.TEXT].name()))
        self._read(lambda: self._show_people(self.scope))

    def show_attempt(self, id: int) -> None:
        self._read(lambda: self._show_people(self.open().attempt(id).trainee, id))

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()
        super().showEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() is QEvent.Type.PaletteChange and self.isVisible():
            self.refresh()  # Icons are drawn in the theme's colours.
        super().changeEvent(event)

    def _read(self, reading: Callable[[], None]) -> None:
        self.error.clear()
        try:
            reading()
        except InputError as error:
            self.error.setText(str(error))
        self.error.setVisible(bool(self.error.text()))
        self._enable()

    def _button(self, text: str, action: Callable[[], None]) -> QPushButton:
        def act() -> None:
            try:
                action()
            except InputError as error:
                show_message(self, "That could not be done.", error)
                self.refresh()

        return button(text, act)

    def _show_people(self, wanted: Scope, attempt: int | None = None) -> None:
        self.people.show_trainees(self.open().trainees(), wanted)
        self._show_attempts(attempt)

    def _show_attempts(self, wanted: int | None = None) -> None:
        scope, wanted = self.scope, wanted or (self.attempt.id if self.attempt else None)
        records = self.open()
        attempts = records.attempts(class_name=scope) if isinstance(scope, str) else records.attempts(scope)
        with QSignalBlocker(self.table):
            self.table.clear()
            self.attempts = attempts
            for attempt in attempts:
                item = attempt_item(attempt)
                self.table.addTopLevelItem(item)
                if attempt.id == wanted or attempt is attempts[0]:
                    self.table.setCurrentItem(item)
        finished = [attempt.result.passed for attempt in attempts if attempt.finished]
        count = f"{sum(finished)} passed of {len(finished)} finished" if attempts else "no attempts yet"
        self.summary.setText(f"{scope_words(scope)}: {count}")
        self.chart_title.setText(f"Results by clause, weakest first: {scope_words(scope)}")
        self.chart.show_results(by_clause(attempts))
        self._show_review()

    def _show_review(self) -> None:
        attempt = self.attempt
        rows = list(review_rows(attempt)) if attempt else []
        self.review_title.setText(f"{attempt.trainee.name}: {attempt.title}" if attempt else "Answers")
        self._reviewed = [answer for answer, _ in rows]
        self.review.show_rows([row for _, row in rows])
        self._enable()

    def _enable(self) -> None:
        usable, finished = not self.error.text(), bool(self.attempt and self.attempt.finished)
        shift = isinstance(self.attempt, ShiftAttempt)
        for buttons, enabled in (
            ((self.debrief,), shift),
            ((self.add,), True),
            ((self.change, self.delete), isinstance(self.scope, Trainee)),
            ((self.export,), bool(self.attempts)),
            ((self.comment, self.print_record), finished),
            ((self.override,), shift or (finished and self.answer is not None)),
        ):
            for each in buttons:
                each.setEnabled(usable and enabled)
        self.debrief.setVisible(shift)
        self.override.setText("&Override…" if shift else "&Override the mark…")
        self.print_record.setText("P&rint…" if shift else "Assessment &record…")

    def _add(self) -> None:
        scope = self.scope
        class_name = scope.class_name if isinstance(scope, Trainee) else scope or ""
        self._ask_trainee(TraineeDialog(self, self.open(), class_name=class_name))

    def _change(self) -> None:
        if isinstance(trainee := self.scope, Trainee):
            self._ask_trainee(TraineeDialog(self, self.open(), trainee))

    def _ask_trainee(self, dialog: TraineeDialog) -> None:
        if dialog.ask():
            self._show_people(dialog.trainee)
            self.changed.emit()

    def _delete(self) -> None:
        if not isinstance(trainee := self.scope, Trainee):
            return
        detail = (
            f"Their attempts ({len(self.attempts)}), with every answer and comment, will be erased from the "
            "file. This cannot be undone. Printouts and exports already made are not affected."
        )
        if ask(self, f"Delete {trainee.name}?", detail, ["Delete"], careful=True):
            name = trainee_names().get(trainee.id, "")
            self.open().delete_trainee(trainee)
            discard_assessments_of(name)
            self._show_people(trainee.class_name)
            self.changed.emit()

    def _comment(self) -> None:
        if self.attempt:
            self._ask_assessor(CommentDialog(self, self.open(), self.attempt, self.answer, self._assessor))

    def _override(self) -> None:
        if isinstance(self.attempt, ShiftAttempt):
            self._ask_assessor(ShiftOverrideDialog(self, self.open(), self.attempt, self._assessor))
        elif self.attempt and self.answer:
            self._ask_assessor(OverrideDialog(self, self.open(), self.attempt, self.answer, self._assessor))

    def _ask_assessor(self, dialog: CommentDialog | OverrideDialog | ShiftOverrideDialog) -> None:
        if dialog.ask():
            self._assessor = dialog.assessor.text()
            self._show_attempts()

    def _review_of(self, attempt: Attempt) -> Review:
        review = run_blocking("Reading the debrief…", partial(self.open().review, attempt.id))
        refuse_if_being_assessed(review.shift)  # It shows what a faultless controller does.
        return review

    def _open_debrief(self) -> None:
        if self.attempt:
            self.wants_debrief.emit(self._review_of(self.attempt), self.attempt)

    def _print(self) -> None:
        if self.attempt is None:
            return
        attempt = self.open().attempt(self.attempt.id)
        if isinstance(attempt, ShiftAttempt):
            print_debrief(self, self._review_of(attempt), attempt)
        else:
            print_assessment(self, attempt)

    def _export(self) -> None:
        from stationlimits.training.records.export import attempts_csv  # It imports SQLModel.

        start = Path.home() / f"{file_name('training', scope_words(self.scope))}.csv"
        if file := choose_file(self, "Export as CSV", start, "CSV (*.csv)", "csv"):
            write_whole(file, attempts_csv(self.attempts))
            show_message(self, "Exported.", file, warning=False)


def _open_records() -> "Records":
    from stationlimits.training.records.records import Records  # SQLModel is slow to import.

    return Records()


def _titled(title: QWidget, body: QWidget, *buttons: QHBoxLayout) -> QWidget:
    return panel(vbox(title, (body, 1), *buttons, margins=NO_MARGINS))
