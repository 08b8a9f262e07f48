"""The words to say for a permitted movement."""

from collections.abc import Callable

from PySide6.QtGui import QFont, QTextBlockFormat, QTextCharFormat
from PySide6.QtWidgets import QTextEdit, QWidget

from stationlimits.authority.briefing import Briefing
from stationlimits.authority.verdict import Outcome, Verdict
from stationlimits.desktop.widgets.basic import OneLine, button
from stationlimits.desktop.widgets.boxes import NO_MARGINS, hbox, vbox

_HEADING = "WHAT TO SAY ONCE ISSUED"
_SCROLLING = "SAY ONCE ISSUED: scroll for more"


class ScriptPanel(QWidget):
    """Shows the words, over a row of `buttons` that starts with the checklist's."""

    def __init__(self, open_checklist: Callable[[], None], training: bool) -> None:
        super().__init__()
        self._lines: list[str] = []
        self.script = QTextEdit(readOnly=True, tabChangesFocus=True)
        self.script.setAccessibleName("Words to say")
        heading = OneLine("muted" if training else "heading")
        heading.setText("For training only. Nothing is issued from here." if training else _HEADING)
        if not training:
            self.script.verticalScrollBar().rangeChanged.connect(
                lambda _, most: heading.setText(_SCROLLING if most else _HEADING)
            )
        self.checklist = button("&Checklist…", open_checklist)
        self.buttons = hbox(self.checklist, spacing=8)
        vbox(heading, (self.script, 1), self.buttons, on=self, margins=NO_MARGINS)

    def explain_absence(self, verdict: Verdict | None, preview: bool) -> None:
        """Says why there are no words, for as long as there are none."""
        self.script.setPlaceholderText(
            "Click to choose this limit." if verdict and preview else "Nothing until it is permitted."
        )
        barred = verdict is not None and verdict.outcome is not Outcome.PERMITTED
        self.checklist.setText("Print the reasons…" if barred else "&Checklist…")

    def show_script(self, verdict: Verdict | None) -> None:
        self.checklist.setEnabled(verdict is not None)
        briefing = Briefing(verdict) if verdict else None
        lines = list(briefing.script()) if briefing else []
        if lines == self._lines:
            return  # The controller may have scrolled down to read them.
        self._lines = lines
        self.script.clear()
        if briefing is None:
            return
        cursor, block = self.script.textCursor(), QTextBlockFormat()
        block.setBottomMargin(2)
        cursor.setBlockFormat(block)
        limit_line = briefing.limit_line
        for at, line in enumerate(lines):
            letters = QTextCharFormat()
            letters.setFontWeight(QFont.Weight.Bold if line == limit_line else QFont.Weight.Normal)
            if at:
                cursor.insertBlock(block)
            cursor.insertText(line, letters)
        self.script.moveCursor(cursor.MoveOperation.Start)
