"""The page on which each line of the call, and each assurance, is put into the railway's own words."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QListWidgetItem

from stationlimits.desk.pack_preview import line_example
from stationlimits.desktop.rulebook.our_railway.draft_page import DraftPage
from stationlimits.desktop.rulebook.our_railway.page import OpenPack
from stationlimits.desktop.rulebook.our_railway.templates import ExampleView, TemplateEdit
from stationlimits.desktop.widgets.basic import WrappingList, button, combo, label, line_edit
from stationlimits.desktop.widgets.boxes import STRETCH, hbox, vbox
from stationlimits.knowledge.rules.local.wording import Line, check_wording, shipped_lines
from stationlimits.knowledge.rules.our_railway import OurRailway, Wording
from stationlimits.support.errors import listed

_ABOUT = "Reword any line. A name in braces is a field, which is filled in for each movement."
_ID = Qt.ItemDataRole.UserRole
_CALL, _ASSURANCES, _OURS = "The call", "Assurances", "In our words"
_GONE = "This version of Station Limits has no such line. Choose “Use the shipped words” to drop it."


class WordsPage(DraftPage):
    title = "Words"

    def __init__(self, opened: OpenPack) -> None:
        super().__init__(opened)
        self._words: dict[str, Wording] = {}
        self._showing = False
        self.which = combo("Which lines", [(name, None) for name in (_CALL, _ASSURANCES, _OURS)])
        self.which.setMinimumContentsLength(11)
        self.search = line_edit("Find a line", "Find a line")
        self.lines = WrappingList("Lines", 2)
        self.shipped, self.needs = label(wrap=True), label(role="muted", wrap=True)
        self.words = TemplateEdit("Our words")
        self.read_back = TemplateEdit("The driver's read-back", "Empty: the driver repeats it as it is")
        self.restore = button("Use the shipped words", self._restore)
        self.example = ExampleView()
        self.form = QFormLayout()
        self.form.addRow("As shipped", self.shipped)
        self.form.addRow("Our &words", self.words)
        self.form.addRow("Read-&back", self.read_back)
        self.form.addRow("", self.needs)
        self.form.addRow("", hbox(self.restore, STRETCH))
        left = vbox(hbox(self.which, (self.search, 1)), (self.lines, 1))
        self.lay_out(_ABOUT, hbox((left, 2), 10, (vbox(self.form, (self.example, 1)), 3)))
        self.which.currentIndexChanged.connect(self._list)
        self.search.textChanged.connect(self._list)
        self.lines.currentRowChanged.connect(self._show_line)
        for template in (self.words, self.read_back):
            template.field.textChanged.connect(self._typed)

    @property
    def _id(self) -> str:
        return str(item.data(_ID)) if (item := self.lines.currentItem()) else ""

    @property
    def _line(self) -> Line | None:
        return shipped_lines().get(self._id)

    def fill(self, ours: OurRailway) -> None:
        if self._words != ours.words or not self.lines.count():
            self._words = dict(ours.words)
            self._list()

    def entered(self, ours: OurRailway) -> OurRailway:
        return replace(ours, words=dict(self._words))

    def preview(self, ours: OurRailway) -> None:
        self.example.show_example(None)
        if line := self._line:
            check_wording(line, wording := self._words.get(line.id, line.shipped))
            self.example.show_example(line_example(line, wording, ours))
        super().preview(ours)

    def _caption(self, id: str) -> str:
        line = shipped_lines().get(id)
        words = f"Ours: {self._words[id].words}" if id in self._words else line.words if line else id
        return words + " (to cancel)" * bool(line and line.is_cancelling)

    def _list(self) -> None:
        """Lists the lines of the chosen kind, or those of any kind that a search finds."""
        was, lines = self._id, shipped_lines()
        wanted, which = self.search.text().casefold(), self.which.currentText()
        ids = list({**lines, **self._words})
        if wanted:
            ids = [
                i for i in ids if wanted in f"{self._caption(i)} {i in lines and lines[i].words}".casefold()
            ]
        elif which == _OURS:
            ids = [id for id in ids if id in self._words]
        else:
            ids = [id for id, line in lines.items() if line.is_spoken == (which == _CALL)]
        self.lines.blockSignals(True)
        self.lines.clear()
        for id in ids:
            QListWidgetItem(self._caption(id), self.lines).setData(_ID, id)
        self.lines.setCurrentRow(ids.index(was) if was in ids else 0)
        self.lines.blockSignals(False)
        self._show_line()

    def _show_line(self) -> None:
        line = self._line
        wording = self._words.get(self._id, line.shipped if line else Wording(""))
        self._showing = True
        for template, text in ((self.words, wording.words), (self.read_back, wording.read_back)):
            template.field.setPlainText(text)
            template.setEnabled(line is not None)
            template.offer({name: line.meaning(name) for name in line.fields} if line else {})
        self._showing = False
        self.form.setRowVisible(self.read_back, bool(line and line.read_back))
        self.shipped.setText(line.words if line else _GONE if self._id else "No line is chosen.")
        needed = [f"{{{name}}} ({line.meaning(name)})" for name in line.needed] if line else []
        self.needs.setText(f"It must keep {listed(needed)}." if needed else "")
        self._changed()

    def _typed(self) -> None:
        if not self._showing and (line := self._line):
            self._words[line.id] = Wording(self.words.text, self.read_back.text)
            if self._words[line.id] == line.shipped:
                del self._words[line.id]
            self._changed()

    def _restore(self) -> None:
        self._words.pop(self._id, None)
        self._show_line()

    def _changed(self) -> None:
        if item := self.lines.currentItem():
            item.setText(self._caption(self._id))
        self.restore.setEnabled(self._id in self._words)
        self.edited()
