"""A shift in a trainee's record."""

from dataclasses import dataclass, field

from stationlimits.training.marking.marks import Result
from stationlimits.training.marking.results import Attempt
from stationlimits.training.shifts.debrief import Debrief


@dataclass(frozen=True)
class ShiftAttempt(Attempt):
    """An attempt that has a debrief in place of questions and marks."""

    debrief: Debrief = field(kw_only=True)
    # As it was decided on the day, so that no later release regrades it.
    passed: bool = field(kw_only=True)

    @property
    def result(self) -> Result:
        return Result(0, 0, self.passed)

    @property
    def outcome(self) -> str:
        causes = self.debrief.headline.partition(": ")[2]
        return "Passed" if self.passed else f"Failed: {causes}" if causes else "Failed"
