"""Authorising, signalling, refusing or finding out, and accepting or rejecting a read-back."""

from collections.abc import Iterable
from enum import Enum, auto

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, Signal
from PySide6.QtWidgets import QGridLayout, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from stationlimits.desktop.desk.dialogs.track_ticks import TickableList
from stationlimits.desktop.training.page import Page
from stationlimits.desktop.widgets.basic import button, label
from stationlimits.desktop.widgets.boxes import NO_MARGINS, hbox
from stationlimits.desktop.widgets.form_dialog import FormDialog
from stationlimits.railway.layout import Layout
from stationlimits.support.errors import InputError
from stationlimits.training.marking.choices import Choice, instruction_choices, reason_choices


class Decision(Enum):
    """The button that a trainee pressed. A read-back has only the first two."""

    YES = auto()
    NO = auto()
    SIGNAL = auto()
    FIND_OUT = auto()


class _CloseLines(QStyledItemDelegate):
    """Takes the spare pixel from each row that has one line. A row that wraps needs all of its height."""

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        size = super().sizeHint(option, index)
        return size - QSize(0, 1) if size.height() < 2 * option.fontMetrics.height() else size


class Choices(TickableList):
    """The instructions or reasons that a trainee can tick, set close so that they can all be seen."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.setItemDelegate(_CloseLines(self))
        self.setStyleSheet("QListWidget#ticks::item { border-top-width: 0; border-bottom-width: 0; }")

    @property
    def hidden_height(self) -> int:
        """How many more pixels it needs to show every line."""
        return sum(map(self.sizeHintForRow, range(self.count()))) - self.viewport().height()

    def offer(self, choices: Iterable[Choice], ticked: tuple[str, ...]) -> None:
        self.clear()
        for choice in choices:
            self.add(choice.title, choice.id, choice.id in ticked)


class ChoicesDialog(FormDialog):
    """Asks for at least one tick, such as the facts to confirm or the instructions to give."""

    def __init__(self, parent: QWidget, title: str, choices: Iterable[Choice], prompt: str, ok: str) -> None:
        super().__init__(parent, title, 480)
        self.choices = Choices(title)
        self.choices.offer(choices, ())
        self.choices.setMinimumHeight(380)
        self.form.addRow(label(prompt, wrap=True))
        self.form.addRow(self.choices)
        self.add_buttons(ok)

    def read(self) -> None:
        if not self.choices.ticked:
            raise InputError("Tick what applies first.")


class AnswerPanel(QWidget):
    """Where a trainee answers. The answers look alike, so that none is suggested."""

    decided = Signal(Decision)

    def __init__(self) -> None:
        super().__init__()
        self.instructions, self.reasons = Choices("Instructions to give"), Choices("Reasons for refusing")
        self.yes = button("", lambda: self.decided.emit(Decision.YES))
        self.no = button("", lambda: self.decided.emit(Decision.NO))
        self.by_signal = button("Use the si&gnals", lambda: self.decided.emit(Decision.SIGNAL))
        self.by_signal.setToolTip("Clear them on the diagram first. The train gets no verbal authority.")
        self.find_out = button("Fin&d out first…", lambda: self.decided.emit(Decision.FIND_OUT))
        self.said, self.heard = Page("What you said"), Page("What you heard")
        self._headings = (
            label("AUTHORISE, AND TELL THE&M", "heading"),
            label("&OR REFUSE, BECAUSE", "heading"),
        )
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        columns = ((self.instructions, self.yes, self.by_signal), (self.reasons, self.no, self.find_out))
        for column, (choices, *buttons) in enumerate(columns):
            grid.addWidget(self._headings[column], 0, column)
            grid.addWidget(choices, 1, column)
            grid.addLayout(hbox(*buttons, margins=NO_MARGINS, spacing=4), 2, column)
            grid.setColumnStretch(column, 1)
            self._headings[column].setBuddy(choices)
        grid.addWidget(self.said, 0, 0, 2, 1)
        grid.addWidget(self.heard, 0, 1, 2, 1)
        grid.setRowStretch(1, 1)

    def ask(
        self, layout: Layout, read_back: bool, instructions: tuple[str, ...], reasons: tuple[str, ...]
    ) -> None:
        self.instructions.offer(instruction_choices(layout), instructions)
        self.reasons.offer(reason_choices(layout), reasons)
        for part in (*self._headings, self.instructions, self.reasons, self.by_signal, self.find_out):
            part.setVisible(not read_back)
        for page in (self.said, self.heard):
            page.setVisible(read_back)
        self.yes.setText("&Accept the read-back" if read_back else "&Authorise")
        self.no.setText("Re&ject it" if read_back else "Ref&use")
