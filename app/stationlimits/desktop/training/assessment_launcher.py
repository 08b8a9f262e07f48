"""Beginning and resuming assessments, and keeping their answers hidden while they are unfinished."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from stationlimits.desktop.training.assessment_dialogs import ResumeDialog, ScenarioCandidateDialog
from stationlimits.desktop.widgets.basic import ask
from stationlimits.desktop.widgets.reporting import reporting
from stationlimits.support.errors import listed
from stationlimits.training.marking.assessable import require_assessable
from stationlimits.training.progress import AssessmentProgress
from stationlimits.training.records.location import lessons_attempted
from stationlimits.training.scenarios.scenario import Scenario

if TYPE_CHECKING:
    from stationlimits.training.records.records import Records


class AssessmentLauncher(QObject):
    """Asks what is needed to start an assessment. `attempt` is the id of the latest one started."""

    # Carries the AssessmentProgress.
    begun = Signal(object)
    abandoned = Signal()

    def __init__(self, parent: QWidget, records: Callable[[], "Records"]) -> None:
        super().__init__(parent)
        self._parent, self._records, self.attempt = parent, records, 0

    def assess(self, scenario: Scenario) -> None:
        with reporting(self._parent, "The assessment cannot begin."):
            require_assessable(scenario)
            records = self._records()
            dialog = ScenarioCandidateDialog(self._parent, records, scenario)
            if dialog.ask():
                self._sit(records.begin(dialog.trainee, scenario, dialog.pass_mark.value()))

    def resume(self) -> None:
        with reporting(self._parent, "The assessment cannot be resumed."):
            records = self._records()
            dialog = ResumeDialog(self._parent, records.unfinished())
            if dialog.ask():
                attempt = dialog.attempt.currentData()
                records.note_break(attempt, "The attempt was left unfinished, and resumed at this time.")
                self._sit(attempt)

    def _sit(self, attempt: int) -> None:
        records, self.attempt = self._records(), attempt
        scenario, given = records.resume(attempt)
        save, finish = partial(records.save_answer, attempt), partial(records.finish, attempt)
        note = partial(records.note_break, attempt)
        self.begun.emit(AssessmentProgress(scenario, records.attempt(attempt), given, save, finish, note))

    def with_answers(self, opening: Callable[[Scenario], None], scenario: Scenario) -> None:
        """Opens a scenario's answers, if the user agrees to end any unfinished attempt at it first."""
        with reporting(self._parent, "The scenario cannot be opened."):
            lessons = lessons_attempted(only_unfinished=True)
            unfinished = [attempt for attempt, id in lessons.items() if id == scenario.id]
            if not unfinished or self._agreed_to_end(unfinished):
                opening(scenario)

    def _agreed_to_end(self, attempts: list[int]) -> bool:
        records = self._records()
        whose = listed(dict.fromkeys(records.attempt(each).trainee.name for each in attempts))
        detail = (
            f"This shows the answers to a scenario that {whose} began and did not finish. "
            "The attempt would end now, and would fail if a question is unanswered."
        )
        if not ask(
            self._parent, "End the unfinished assessment?", detail, ["End it and go on"], careful=True
        ):
            return False
        for attempt in attempts:
            records.abandon(attempt, "The attempt was ended because its answers were opened.")
        self.abandoned.emit()
        return True
