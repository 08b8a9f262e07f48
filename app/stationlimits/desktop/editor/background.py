"""Checking and auditing the layout off the window's thread. Only the latest layout matters."""

from collections.abc import Iterator
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from stationlimits.desktop.background import Background, Pause
from stationlimits.editing.checking import ShapeChecker, drawing_problems
from stationlimits.engineering.braking import Braking
from stationlimits.errors import InputError
from stationlimits.railway.layout import Layout, Problem
from stationlimits.railway.survey import Survey

_TRACKS_TO_A_SECOND, _LONGEST_HELD_SECONDS = 800, 3


@dataclass(frozen=True)
class Report:
    survey: Survey
    problems: tuple[Problem, ...]
    complete: bool


class Checker(Background):
    reported = Signal(Report)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent, "layout-checker")
        self._shapes = ShapeChecker()
        self.produced.connect(self._report)

    def check(self, layout: Layout, survey: Survey | None) -> None:
        self.begin(lambda pause: self._stages(survey or Survey(layout, pause), pause))

    def _stages(self, survey: Survey, pause: Pause) -> Iterator[Report]:
        found = dict.fromkeys(survey.problems)
        yield Report(survey, tuple(found), False)
        found |= dict.fromkeys(drawing_problems(survey, pause))
        for batch in self._shapes.problems(survey.layout, pause):
            found |= dict.fromkeys(batch)
            yield Report(survey, tuple(found), False)
        yield Report(survey, tuple(found), True)

    def _report(self, report: Report) -> None:
        self.reported.emit(report)


class Auditor(Background):
    audited = Signal(object)
    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent, "layout-auditor")
        self.produced.connect(self._report)

    def audit(self, survey: Survey, braking: Braking) -> None:
        def work(pause: Pause) -> Iterator[object]:
            from stationlimits.engineering.audit.findings import audit_layout  # Not needed at start-up.

            try:
                yield audit_layout(survey, braking, pause=pause)
            except InputError as error:
                yield str(error)

        # An audit cannot give way until it has looked over the whole layout, so it lets a run of edits end.
        self.hold_back(min(len(survey.layout.tracks) / _TRACKS_TO_A_SECOND, _LONGEST_HELD_SECONDS))
        self.begin(work)

    def _report(self, result: object) -> None:
        (self.failed if isinstance(result, str) else self.audited).emit(result)
