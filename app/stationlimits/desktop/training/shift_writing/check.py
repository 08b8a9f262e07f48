"""Checking a shift as it is written, off the window's thread."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from stationlimits.desktop.task_runner import TaskRunner
from stationlimits.desktop.widgets.findings_list import FindingsList, Row
from stationlimits.diagram.shapes import Ink
from stationlimits.training.shifts.booked import why_not_workable
from stationlimits.training.shifts.shift import Shift

_AFTER_SECONDS = 0.6


class ShiftCheck(FindingsList):
    """Says whether a faultless controller can work the shift. `faults` is None until that is known."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__("Whether the shift can be worked")
        self.runner = TaskRunner(parent, "shift check")
        self.faults: list[str] | None = None
        self._checked: Shift | None = None

    def check(self, shift: Shift) -> None:
        facts = replace(shift, id="", title="", briefing="")
        if facts == self._checked:
            return
        self._checked, self.faults = facts, None
        self.runner.cancel()
        if not any(service.moves for service in shift.timetable):
            self.show_rows([Row("information-outline", Ink.MUTED, "Add a train, and give it a move.")])
            return
        self.show_rows([Row("progress-clock", Ink.MUTED, "A faultless controller is working the shift…")])
        self.runner.hold_back(_AFTER_SECONDS)
        self.runner.start_latest(lambda task: why_not_workable(facts, task.pause), self._show, self._fail)

    def _show(self, faults: list[str]) -> None:
        self.faults = faults
        passed = Row("check-circle", Ink.PROCEED, "A faultless controller works all of it, and passes.")
        failed = Row("close-circle", Ink.STOP, "A faultless controller cannot work it as it is written.")
        self.show_rows([failed if faults else passed, *(Row("alert", Ink.DOUBT, each) for each in faults)])

    def _fail(self, error: BaseException) -> None:
        self.show_rows([Row("alert", Ink.DOUBT, "The shift could not be checked.")])
        raise error
