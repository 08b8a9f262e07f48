"""Beginning, resuming and generating shifts."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from stationlimits.desktop.settings import Settings
from stationlimits.desktop.training.shift.dialogs import (
    GenerateDialog,
    ResumeShiftDialog,
    ShiftCandidateDialog,
)
from stationlimits.desktop.widgets.basic import busy
from stationlimits.desktop.widgets.blocking import run_cancellable
from stationlimits.desktop.widgets.reporting import reporting
from stationlimits.railway.layout import Layout
from stationlimits.support.errors import InputError
from stationlimits.training.records.location import trainee_names
from stationlimits.training.shifts.actions import Note
from stationlimits.training.shifts.generator import generate
from stationlimits.training.shifts.journal import refuse_if_being_assessed, unfinished
from stationlimits.training.shifts.run import begin, resume
from stationlimits.training.shifts.shift import Shift

if TYPE_CHECKING:
    from stationlimits.training.records.records import Records

_PRACTISING = "Trainee"


class ShiftLauncher(QObject):
    """Asks what is needed to start a shift."""

    # Carries the Run, and whether the instructor's window is wanted.
    begun = Signal(object, bool)
    generated = Signal(object)

    def __init__(
        self,
        parent: QWidget,
        settings: Settings,
        records: Callable[[], "Records"],
        drawing: Callable[[], Layout],
    ) -> None:
        super().__init__(parent)
        self._parent, self._settings, self._records, self._drawing = parent, settings, records, drawing

    def practise(self, shift: Shift) -> None:
        with reporting(self._parent, "The shift cannot begin."), busy():
            refuse_if_being_assessed(shift)
            self.begun.emit(begin(shift, _PRACTISING, False), False)

    def assess(self, shift: Shift) -> None:
        with reporting(self._parent, "The assessment cannot begin."):
            refuse_if_being_assessed(shift)
            dialog = ShiftCandidateDialog(self._parent, self._records(), shift)
            if dialog.ask():
                trainee, instructed = trainee_names()[dialog.trainee], dialog.instructed.isChecked()
                with busy():
                    self.begun.emit(begin(shift, trainee, True), instructed)

    def resume(self) -> None:
        with reporting(self._parent, "The shift cannot be resumed."):
            if not (sittings := unfinished()):
                raise InputError("No shift is unfinished.")
            dialog = ResumeShiftDialog(self._parent, sittings)
            if dialog.ask():
                file, instructed = dialog.file, dialog.instructed.isChecked()
                with busy():
                    run = resume(file)
                    if run.assessment and not run.over:
                        run.do(Note("The assessment was left unfinished, and resumed here."))
                        run.paused = instructed  # Nobody else could start its clock.
                    self.begun.emit(run, instructed)

    def generate(self) -> None:
        dialog = GenerateDialog(self._parent, self._drawing, lambda: self._settings.folder)
        with reporting(self._parent, "No shift was generated."):
            if not dialog.ask():
                return
            seed, minutes = dialog.seed.value(), dialog.minutes.value()
            if analysis := dialog.station.analysis():
                work = partial(generate, analysis, seed, minutes)
                if shift := run_cancellable(self._parent, "Generating the shift…", work):
                    self.generated.emit(shift)
