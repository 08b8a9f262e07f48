"""Asking saved questions, or any read-only SPARQL, and showing the answers."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase, QKeySequence, QShortcut
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from stationlimits.desk.as_rdf import desk_turtle, history_in
from stationlimits.desk.desk import Desk
from stationlimits.desk.entries import Entries
from stationlimits.desktop.rulebook.answer_table import AnswerTable
from stationlimits.desktop.settings import Settings
from stationlimits.desktop.task_runner import TaskRunner
from stationlimits.desktop.widgets.basic import WrappingList, button, label
from stationlimits.desktop.widgets.boxes import hbox, panel, split, vbox
from stationlimits.desktop.widgets.graph_file import save_graph
from stationlimits.knowledge.queries.answer import QueryAnswer
from stationlimits.knowledge.queries.process import RunningQuery
from stationlimits.knowledge.queries.questions import saved_questions
from stationlimits.knowledge.queries.unseen import asks_about_history, asks_about_situation
from stationlimits.layouts.editing.exporting import turtle_with_limits
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.layout import Layout
from stationlimits.register.location import Location
from stationlimits.support.errors import InputError

_NOTHING = QueryAnswer((), ())
_OWN = "Your own query"
_OWN_NOTE = "SPARQL that reads the layout, the Desk, the register and the rule book. It can change nothing."
_OWN_START = "SELECT ?signal ?approach WHERE {\n    ?signal a sl:Signal ; sl:approach ?approach .\n}\n"


@dataclass(frozen=True)
class Workstation:
    """What a question can see besides the layout. `register` gives the workstation's own."""

    desk: Desk
    register: Callable[[], Location]
    settings: Settings


class QueryPanel(QWidget):
    """Runs queries on whatever `layout` gives at the time, and shows the answers. Call `stop` to close."""

    def __init__(self, layout: Callable[[], Layout], here: Workstation | None = None) -> None:
        super().__init__()
        self._layout, self._here = layout, here
        self._graph: str | None = None
        self._saved = saved_questions()
        self._own_text = _OWN_START
        self._running: RunningQuery | None = None
        self._runner = TaskRunner(self, "query")

        self.questions = WrappingList("Saved questions", 2)
        self.questions.addItems([*(question.title for question in self._saved), _OWN])
        self.title = label(role="heading")
        self.note = label(_OWN_NOTE, "muted", wrap=True)
        self.editor = QPlainTextEdit(_OWN_START, tabChangesFocus=True)
        self.editor.setAccessibleName("SPARQL query")
        font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
        font.setPixelSize(13)
        self.editor.setFont(font)
        self.run_button = button("Run", self.run, primary=True)
        self.run_button.setToolTip("Ctrl+Enter")
        self.cancel_button = button("Cancel", self._cancel)
        self.cancel_button.setEnabled(False)
        self.save_button = button("Save the graph…", self._save_graph)
        self.save_button.hide()
        self.status = label(role="muted", wrap=True)
        self.problem = label(role="error", wrap=True)
        self.problem.hide()
        self.table = AnswerTable()
        self._arrange()

        self.questions.currentRowChanged.connect(self._choose)
        self.questions.itemClicked.connect(self._run_saved)
        self.questions.itemActivated.connect(self._run_saved)
        self.editor.textChanged.connect(self._edited)
        for keys in ("Ctrl+Return", "Ctrl+Enter"):
            shortcut = QShortcut(QKeySequence(keys), self, self.run)
            shortcut.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self.questions.setCurrentRow(0)

    def _arrange(self) -> None:
        buttons = hbox(self.run_button, self.cancel_button, self.save_button, 6, (self.status, 1))
        asking = vbox(self.title, self.note, (self.editor, 1), buttons, self.problem, margins=(0, 0, 0, 4))
        across = split(self.questions, split(panel(asking), self.table, 0.58, vertical=True), 0.73)
        across.setHandleWidth(10)
        vbox(across, on=self, margins=(10, 8, 10, 4))

    def _choose(self, row: int) -> None:
        self.stop()
        self._show(_NOTHING, "")
        saved = self._saved[row] if 0 <= row < len(self._saved) else None
        self.title.setText(saved.title if saved else _OWN)
        self.note.setText(saved.note if saved else _OWN_NOTE)
        if (text := saved.sparql if saved else self._own_text) != self.editor.toPlainText():
            self.editor.setPlainText(text)

    def _edited(self) -> None:
        """Changed text no longer answers the saved question. It is kept while others are looked at."""
        row, text = self.questions.currentRow(), self.editor.toPlainText()
        if not (0 <= row < len(self._saved) and text == self._saved[row].sparql):
            self._own_text = text
            self.questions.setCurrentRow(len(self._saved))

    def _run_saved(self) -> None:
        if self.questions.currentRow() < len(self._saved) and not self._running:
            self.run()

    def run(self) -> None:
        self.stop()
        try:
            layout, sparql = self._layout(), self.editor.toPlainText()
            entries = self._here.desk.entries if self._here else None
            location, asked_of = self._register_for(sparql), layout.name or "the layout"
            running = RunningQuery(
                lambda: (
                    turtle_with_limits(LayoutAnalysis(layout)) + (desk_turtle(entries) if entries else "")
                ),
                sparql,
                history=partial(history_in, location) if location else None,
            )
        except InputError as error:
            self._show(_NOTHING, "", str(error))
            return
        self._running = running
        if location and self._here:
            own = location == self._here.register()
            asked_of = "the live register" if own else "the register of this practice"
        doubts = _doubts(entries, layout) if entries and asks_about_situation(sparql) else []
        self._runner.follow(
            lambda _: running.outcome, partial(self._show_answer, asked_of, doubts), self._show_failure
        )
        self._show(_NOTHING, "Running…")
        self.cancel_button.setEnabled(True)

    def _register_for(self, sparql: str) -> Location | None:
        """Gives the register that the Desk is using, or else the workstation's, if it has one."""
        if self._here is None or not asks_about_history(sparql):
            return None
        if connection := self._here.desk.sync.connection:
            return connection.location
        location = self._here.register()
        return None if self._here.settings.has_no_register(location) else location

    def _save_graph(self) -> None:
        folder, graph = self._here.settings.folder if self._here else Path.home(), self._graph or ""
        save_graph(self, "Save the graph", folder / "answer.ttl", lambda: graph)

    def _show_answer(self, name: str, doubts: list[str], answer: QueryAnswer) -> None:
        self.stop()
        # The layout can be edited, or another opened, while the answer is still on show.
        asked_of = f"Asked of {name} at {datetime.now():%H:%M}."
        self._show(answer, f"{answer.count} {asked_of}", "\n".join([*doubts, *answer.warnings[:3]]))

    def _show_failure(self, error: BaseException) -> None:
        self.stop()
        if not isinstance(error, InputError):
            self._show(_NOTHING, "", "The query stopped with an unexpected error.")
            raise error
        self._show(_NOTHING, "", str(error))

    def _cancel(self) -> None:
        self.stop()
        self._show(_NOTHING, "The query was cancelled.")

    def stop(self) -> None:
        """End any query that is running."""
        self._runner.cancel()
        if self.cancel_button.hasFocus():
            self.run_button.setFocus()
        self.cancel_button.setEnabled(False)
        if self._running:
            self._running.cancel()
            self._running = None

    def _show(self, answer: QueryAnswer, status: str, problem: str = "") -> None:
        self.table.show_answer(answer)
        self._graph = answer.graph
        self.save_button.setVisible(answer.graph is not None)
        self.status.setText(status)
        self.problem.setText(problem)
        self.problem.setVisible(bool(problem))


def _doubts(entries: Entries, drawing: Layout) -> list[str]:
    """Why an answer about the Desk may not be of the railway as it is."""
    doubts = (
        ["The register cannot be reached, so the Desk may be out of date."] if entries.unreachable else []
    )
    if entries.analysis.layout != drawing:
        doubts.append("The Desk is on another version of this layout than the one that is being edited.")
    return doubts
