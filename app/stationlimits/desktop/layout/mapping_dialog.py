"""Editing the table that turns a gateway's topics and payloads into a layout's equipment and states."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QTableView, QWidget

from stationlimits.desktop.layout.model import LayoutModel
from stationlimits.desktop.widgets.basic import (
    HintLine,
    NameEdit,
    button,
    choose_file,
    combo,
    file_name,
    label,
    line_edit,
)
from stationlimits.desktop.widgets.blocking import run_blocking
from stationlimits.desktop.widgets.boxes import STRETCH, hbox, vbox
from stationlimits.desktop.widgets.form_dialog import FormDialog
from stationlimits.desktop.widgets.long_table import LongTable
from stationlimits.desktop.widgets.reporting import reporting
from stationlimits.layouts.editing.mapping import (
    LONGEST_PAYLOAD,
    LONGEST_TOPIC,
    sought_for,
    typed_row,
    with_rows,
    written_things,
)
from stationlimits.layouts.editing.mapping_csv import mapping_csv, with_mapping_from
from stationlimits.railway.layout import Layout, MappingRow
from stationlimits.railway.mapping import ALIVE, MEANINGS, NO_TRAIN, NOT, TRAIN
from stationlimits.railway.names import Names
from stationlimits.railway.words import natural_order
from stationlimits.support.files import write_whole

_KINDS = "Spreadsheets as CSV (*.csv *.tsv *.txt);;All files (*)"
_EXPLAINED = {
    ALIVE: "a station's heartbeat",
    TRAIN: "the payload is the name of the train on these tracks",
    NO_TRAIN: "the describer's berth is empty",
}


def _meaning_words(meaning: str) -> str:
    note = "this detection bit is off" if meaning.startswith(NOT) else _EXPLAINED.get(meaning)
    return f"{meaning} ({note})" if note else meaning


class RowDialog(FormDialog):
    """Asks for one row, starting from `row`. That is replaced if it is in the table."""

    def __init__(self, parent: QWidget, model: LayoutModel, row: MappingRow) -> None:
        super().__init__(parent, "Map a payload", 620)
        self._model, self.row = model, row
        self._names = Names(model.analysis, model.station)
        self.topic = line_edit("Topic", "gateway/wandoo/2GE", LONGEST_TOPIC, row.topic)
        self.payload = line_edit("Payload", "Empty for any heartbeat or train", LONGEST_PAYLOAD, row.payload)
        self.meaning = combo("Means", ((_meaning_words(each), each) for each in MEANINGS))
        self.meaning.setCurrentIndex(self.meaning.findData(row.meaning))
        self.things = NameEdit(
            "Equipment", "A name, or a circuit's tracks with commas between", self._offered
        )
        self.things.setText(", ".join(written_things(self._names, row)))
        for words, field in (("&Topic", self.topic), ("&Payload", self.payload), ("&Means", self.meaning)):
            self.form.addRow(words, field)
        self.form.addRow("&Equipment", self.things)
        self.add_buttons()
        (self.meaning if row.payload and not row.meaning else self.topic).setFocus()

    def _offered(self) -> list[str]:
        sought = sought_for(self.meaning.currentData() or "unknown")
        things = (thing for named in self._names.analysis.named.values() for thing in named)
        return sorted((self._names.say(t.id) for t in things if sought.accepts(t)), key=natural_order)

    def read(self) -> None:
        meaning = self.meaning.currentData() or ""
        row = typed_row(self._names, self.topic.text(), self.payload.text(), meaning, self.things.text())
        edited = with_rows(self._model.layout, [row], instead_of=[self.row])
        self._model.edit("map a payload", lambda _: edited)
        self.row = row


class MappingDialog(QDialog):
    """The whole table. Each change is one undo step of the layout."""

    def __init__(self, parent: QWidget, model: LayoutModel) -> None:
        super().__init__(parent)
        self.setWindowTitle("Mapping table")
        self.resize(900, 540)
        self._model = model
        self.filter = line_edit("Filter", "Show only rows with these words")
        columns = {"Topic": 290, "Payload": 90, "Means": 110, "Equipment": 230, "Note": 0}
        self.table = LongTable[MappingRow]("Mapping table", columns, self._cells, lambda row: row)
        self.table.setSelectionMode(QTableView.SelectionMode.ExtendedSelection)
        self.hint = HintLine("muted")
        self.change, self.delete = button("C&hange…", self._change), button("&Delete", self._delete)
        self.checked = button("Mark as chec&ked", self._mark_checked)
        self.add = button("&Add…", self._add)
        self.load, self.save = files = button("&Load CSV…", self._load), button("&Save CSV…", self._save)
        buttons = (self.add, self.change, self.delete, self.checked)
        close = button("Close", self.accept)
        for each in (*buttons, *files, close):
            each.setAutoDefault(False)
        about = label(
            "What a gateway's own topics and payloads mean. A payload that is not listed means unknown. "
            "A live Desk uses the table once the layout is commissioned.",
            wrap=True,
        )
        vbox(about, self.filter, (self.table, 1), self.hint, hbox(*buttons, STRETCH, *files, close), on=self)
        self.table.activated.connect(self._change)
        self.table.selectionModel().selectionChanged.connect(self._enable)
        self.filter.textChanged.connect(self._show)
        model.changed.connect(self._show)
        keys = {"Del": self._delete, "Ctrl+Z": model.history.undo, "Ctrl+Y": model.history.redo}
        for key, run in keys.items():
            QShortcut(QKeySequence(key), self).activated.connect(run)
        self._show()

    def _cells(self, row: MappingRow) -> Sequence[str]:
        things = ", ".join(map(Names(self._model.last_analysis).say, row.things))
        return row.topic, row.payload, row.meaning, things, "Redrawn: check it" * row.to_check

    def _show(self) -> None:
        rows, words = self._model.analysis.layout.mapping, self.filter.text().casefold().split()
        shown = [r for r in rows if all(word in " ".join(self._cells(r)).casefold() for word in words)]
        self.table.show_rows(sorted(shown, key=lambda row: not row.to_check))
        if to_check := sum(row.to_check for row in rows):
            self.hint.say(f"Rows to check: {to_check:,}. What they are about is unknown until then.", True)
        else:
            self.hint.say(
                f"Rows: {len(rows):,}." if rows else "A gateway that uses our topics needs no rows."
            )
        self._enable()

    def _enable(self) -> None:
        chosen = self.table.chosen
        self.change.setEnabled(len(chosen) == 1)
        self.delete.setEnabled(bool(chosen))
        self.checked.setEnabled(any(row.to_check for row in chosen))

    def _add(self) -> None:
        """A new row starts with the chosen one's topic and equipment, since most topics have two payloads."""
        like = next(iter(self.table.chosen), MappingRow("", "", "", ()))
        self.ask_for(MappingRow(like.topic, "", "", like.things))

    def _change(self) -> None:
        if len(chosen := self.table.chosen) == 1:
            self.ask_for(chosen[0])

    def ask_for(self, row: MappingRow) -> None:
        dialog = RowDialog(self, self._model, row)
        if dialog.ask():
            self.table.choose(dialog.row)

    def _edit(self, words: str, change: Callable[[Layout], Layout]) -> None:
        with reporting(self, "The table was not changed."):
            edited = change(self._model.layout)
            self._model.edit(words, lambda _: edited)

    def _delete(self) -> None:
        self._edit("delete mapping rows", partial(with_rows, rows=(), instead_of=self.table.chosen))

    def _mark_checked(self) -> None:
        rows = [replace(row, to_check=False) for row in self.table.chosen]
        self._edit("check mapping rows", partial(with_rows, rows=rows, instead_of=self.table.chosen))

    def _load(self) -> None:
        if file := choose_file(self, "Load a table in place of this one", self._model.folder, _KINDS):
            read = partial(with_mapping_from, file, self._model.analysis)
            self._edit("load a mapping table", lambda _: run_blocking("Reading the table…", read))

    def _save(self) -> None:
        analysis = self._model.analysis
        start = self._model.folder / f"{file_name(analysis.layout.name, 'mapping')}.csv"
        if file := choose_file(self, "Save the mapping table", start, "CSV (*.csv)", "csv"):
            with reporting(self, "The table was not saved."):
                run_blocking("Saving the table…", lambda: write_whole(file, mapping_csv(analysis)))
                self.hint.say(f"Saved to {file}.")
