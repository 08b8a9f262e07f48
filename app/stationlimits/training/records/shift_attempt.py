"""A shift in a trainee's record."""

from dataclasses import dataclass, field

from stationlimits.training.marking.marks import Result
from stationlimits.training.marking.results import Attempt, Note
from stationlimits.training.shifts.debrief import Debrief


@dataclass(frozen=True)
class ShiftAttempt(Attempt):
    """An attempt that has a debrief in place of questions and marks."""

    debrief: Debrief = field(kw_only=True)
    # As it was decided on the day, so that no later release regrades it.
    passed: bool = field(kw_only=True)

    @property
    def override(self) -> Note | None:
        return next((note for note in reversed(self.notes) if note.critical is not None), None)

    @property
    def overridden(self) -> bool:
        return self.override is not None

    @property
    def result(self) -> Result:
        return Result(0, 0, not self.override.critical if self.override else self.passed)

    @property
    def original_result(self) -> Result:
        return Result(0, 0, self.passed)

    @property
    def outcome(self) -> str:
        if self.result.passed == self.passed:
            return self.original_outcome
        return f"{'Passed' if self.result.passed else 'Failed'} by the assessor"

    @property
    def original_outcome(self) -> str:
        causes = self.debrief.headline.partition(": ")[2]
        return "Passed" if self.passed else f"Failed: {causes}" if causes else "Failed"

    @property
    def before_overrides(self) -> str:
        was = self.original_outcome.lower().replace(": ", ", with ")
        return f"Before the assessor's changes: {was}." if self.override else ""
