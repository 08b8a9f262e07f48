"""Choosing a shift to generate, who is to sit one, and which is resumed."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QCheckBox, QDialogButtonBox, QSpinBox, QWidget

from stationlimits.desktop.training.assessment_dialogs import CandidateDialog
from stationlimits.desktop.training.layout_choice import LayoutChoice, seed_box
from stationlimits.desktop.widgets.basic import ask, combo, label
from stationlimits.desktop.widgets.form_dialog import FormDialog
from stationlimits.railway.layout import Layout
from stationlimits.training.shifts.journal import Sitting, discard
from stationlimits.training.shifts.shift import FEWEST_MINUTES, MOST_MINUTES, Shift

if TYPE_CHECKING:
    from stationlimits.training.records.records import Records

_INSTRUCTED = "Open the &instructor's window, for another screen"
_RULES = (
    "The verdict is hidden, and any authority can be given. Give the speed and instructions in each. "
    "The clock starts at once, and only the instructor can pause it. Safety decides the pass; delay is only "
    "reported, and the shift runs on if there is work to finish."
)


class ShiftCandidateDialog(CandidateDialog):
    """Asks who is to be assessed on a shift, and whether an instructor will watch."""

    def __init__(self, parent: QWidget, records: "Records", shift: Shift) -> None:
        super().__init__(parent, records, shift.title)
        self.instructed = QCheckBox(_INSTRUCTED)
        self.form.addRow(self.instructed)
        self.form.addRow(label(_RULES, "muted", wrap=True))
        self.add_buttons("Begin")


class GenerateDialog(FormDialog):
    """Asks for the layout, the length and the seed of a new shift."""

    def __init__(self, parent: QWidget, drawing: Callable[[], Layout], folder: Callable[[], Path]) -> None:
        super().__init__(parent, "Generate a shift", 460)
        self.station, self.seed = LayoutChoice(parent, drawing, folder), seed_box()
        self.form.addRow("&Layout", self.station.box)
        self.minutes = QSpinBox(minimum=FEWEST_MINUTES, maximum=MOST_MINUTES, singleStep=5, value=20)
        self.minutes.setAccessibleName("Minutes")
        self.form.addRow("&Minutes", self.minutes)
        self.form.addRow("&Seed", self.seed)
        self.form.addRow(label("The same choices always give the same shift.", "muted", wrap=True))
        self.add_buttons("Generate")


class ResumeShiftDialog(FormDialog):
    """Asks which unfinished shift to resume. One that was only practice can be discarded."""

    def __init__(self, parent: QWidget, sittings: Mapping[Path, Sitting]) -> None:
        super().__init__(parent, "Resume a shift", 680)
        self._sittings = list(sittings.items())
        self.which = combo("Shift", [(_words(each), None) for each in sittings.values()])
        self.instructed = QCheckBox(_INSTRUCTED)
        self.form.addRow("&Shift", self.which)
        self.form.addRow(self.instructed)
        self.add_buttons("Resume")
        self.discard = self.buttons.addButton("&Discard it…", QDialogButtonBox.ButtonRole.ActionRole)
        self.discard.clicked.connect(self._discard)
        self.which.currentIndexChanged.connect(self._offer_discard)
        self._offer_discard()

    @property
    def file(self) -> Path:
        return self._sittings[self.which.currentIndex()][0]

    def _offer_discard(self) -> None:
        self.discard.setEnabled(not self._sittings[self.which.currentIndex()][1].assessment)

    def _discard(self) -> None:
        if ask(self, "Discard this practice?", "It will have no debrief.", ["Discard it"], careful=True):
            discard(self.file)
            self.reject()


def _words(sitting: Sitting) -> str:
    shift, who = sitting.shift, f"Assessment of {sitting.trainee}" if sitting.assessment else "Practice"
    reached = "finished" if sitting.finished else f"{sitting.reached // 60} of {shift.minutes} minutes"
    return f"{who}: {shift.title} ({sitting.day.day} {sitting.day:%b}, {reached})"
