"""Choosing what a new shift starts from."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget

from stationlimits.desktop.training.layout_choice import LayoutChoice, seed_box
from stationlimits.desktop.widgets.basic import combo
from stationlimits.desktop.widgets.blocking import run_cancellable
from stationlimits.desktop.widgets.form_dialog import FormDialog
from stationlimits.railway.layout import Layout
from stationlimits.support.errors import InputError
from stationlimits.training.shifts.editing import blank_shift
from stationlimits.training.shifts.generator import generate
from stationlimits.training.shifts.shift import Shift

_STARTS = ("Nothing", "A generated shift")


class NewShiftDialog(FormDialog):
    """Offers a blank shift or a generated one at any layout, and each shift of the course."""

    def __init__(
        self,
        parent: QWidget,
        course: Sequence[Shift],
        drawing: Callable[[], Layout],
        folder: Callable[[], Path],
    ) -> None:
        super().__init__(parent, "Write a shift", 520)
        self._course = course
        self.source = combo("Start from", [(each, None) for each in (*_STARTS, *(s.title for s in course))])
        self.station, self.seed = LayoutChoice(parent, drawing, folder), seed_box()
        self.form.addRow("Start &from", self.source)
        self.form.addRow("&Layout", self.station.box)
        self.form.addRow("&Seed", self.seed)
        self.add_buttons("Start")
        self.source.currentIndexChanged.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        self.station.box.setEnabled(self.from_course is None)
        self.seed.setEnabled(self.source.currentIndex() == 1)

    @property
    def from_course(self) -> Shift | None:
        place = self.source.currentIndex() - len(_STARTS)
        return self._course[place] if place >= 0 else None

    def made(self, parent: QWidget) -> Shift | None:
        """The blank or generated shift, or None if the user cancels."""
        seed = self.seed.value() if self.seed.isEnabled() else None
        if (analysis := self.station.analysis()) is None:
            return None
        if not analysis.layout.tracks:
            raise InputError("That layout has no tracks. Draw it first, or choose another.")
        if seed is None:
            return blank_shift(analysis)
        return run_cancellable(parent, "Generating the shift…", lambda: generate(analysis, seed))
