"""The page for the names of the two directions and the phonetic alphabet."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout

from stationlimits.desk.pack_preview import line_example
from stationlimits.desktop.rulebook.our_railway.draft_page import DraftPage
from stationlimits.desktop.rulebook.our_railway.page import OpenPack
from stationlimits.desktop.rulebook.our_railway.templates import ExampleView
from stationlimits.desktop.widgets.basic import label, line_edit
from stationlimits.desktop.widgets.boxes import STRETCH, hbox, vbox
from stationlimits.knowledge.rules.checks import LineKind
from stationlimits.knowledge.rules.local.wording import LONGEST_WORD, shipped_lines
from stationlimits.knowledge.rules.our_railway import USUAL_ALPHABET, Directions, OurRailway
from stationlimits.support.text_files import one_line

_ABOUT = "Leave a box empty to keep the word shown in it. Layouts and other files still say up and down."
_ACROSS = 6


class SpeechPage(DraftPage):
    title = "Directions and alphabet"

    def __init__(self, opened: OpenPack) -> None:
        super().__init__(opened)
        self.up, self.down = (line_edit(f"Name for {way}", way, LONGEST_WORD) for way in ("Up", "Down"))
        self.letters = {
            c: line_edit(f"Word for {c}", word, LONGEST_WORD) for c, word in USUAL_ALPHABET.items()
        }
        self.example = ExampleView()
        grid = QGridLayout()
        for at, (letter, field) in enumerate(self.letters.items()):
            row, column = divmod(at, _ACROSS)
            grid.addWidget(label(f"  {letter}"), row, 2 * column, Qt.AlignmentFlag.AlignRight)
            grid.addWidget(field, row, 2 * column + 1)
        for field in (self.up, self.down, *self.letters.values()):
            field.textChanged.connect(self.edited)
        ways = hbox(label("Up is called"), self.up, 12, label("Down is called"), self.down, STRETCH)
        headings = label("THE TWO DIRECTIONS", "heading"), label("THE PHONETIC ALPHABET", "heading")
        self.lay_out(_ABOUT, vbox(headings[0], ways, 8, headings[1], grid, (self.example, 1)))

    def fill(self, ours: OurRailway) -> None:
        for field, name in ((self.up, ours.directions.up), (self.down, ours.directions.down)):
            field.setText("" if name == field.placeholderText() else name)
        for letter, field in self.letters.items():
            field.setText(ours.spelling.get(letter, ""))

    def entered(self, ours: OurRailway) -> OurRailway:
        up, down = (one_line(field.text()) or field.placeholderText() for field in (self.up, self.down))
        spelling = {
            letter: word for letter, field in self.letters.items() if (word := one_line(field.text()))
        }
        return replace(ours, directions=Directions(up, down), spelling=spelling)

    def preview(self, ours: OurRailway) -> None:
        self.example.show_example(None)
        super().preview(ours)
        line = next(line for line in shipped_lines().values() if line.check.line_kind is LineKind.LIMIT)
        self.example.show_example(line_example(line, ours.words.get(line.id, line.shipped), ours))
