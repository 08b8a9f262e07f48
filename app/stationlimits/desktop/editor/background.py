"""Checking and auditing the layout off the window's thread. Only the latest layout matters."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from queue import SimpleQueue

from PySide6.QtCore import QObject, QTimer, Signal

from stationlimits.editing.checking import ShapeChecker, drawing_problems
from stationlimits.engineering.braking import Braking
from stationlimits.errors import InputError
from stationlimits.railway.layout import Layout, Problem
from stationlimits.railway.survey import Survey

_POLL_MS = 40
# Python runs one thread at a time, so checking waits for a pause in the user's work.
_QUIET_SECONDS = 0.15
_Pause = Callable[[], None]
_Work = Callable[[_Pause], Iterator[object]]


@dataclass(frozen=True)
class Report:
    survey: Survey
    problems: tuple[Problem, ...]
    complete: bool


class _Background(QObject):
    """Runs one piece of work at a time, and hands the window its latest result."""

    _produced = Signal(object)

    def __init__(self, parent: QObject, name: str) -> None:
        super().__init__(parent)
        self._pool = ThreadPoolExecutor(1, name)
        self._results: SimpleQueue[tuple[threading.Event, object]] = SimpleQueue()
        self._stale = threading.Event()
        self._job: Future[None] | None = None
        self._busy_until = 0.0
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._collect)

    def stop(self) -> None:
        self._stale.set()
        self._timer.stop()

    def give_way(self) -> None:
        self._busy_until = time.monotonic() + _QUIET_SECONDS

    def _begin(self, work: _Work) -> None:
        self.stop()
        self._stale = threading.Event()
        self._job = self._pool.submit(self._run, work, self._stale)
        self._timer.start()

    def _run(self, work: _Work, stale: threading.Event) -> None:
        def pause() -> None:
            while time.monotonic() < self._busy_until and not stale.is_set():
                stale.wait(_QUIET_SECONDS / 4)
            if stale.is_set() or not threading.main_thread().is_alive():
                raise CancelledError

        with suppress(CancelledError):
            pause()
            for result in work(pause):
                self._results.put((stale, result))
                pause()

    def _collect(self) -> None:
        finished = self._job is not None and self._job.done()
        results = [self._results.get() for _ in range(self._results.qsize())]
        if fresh := [result for stale, result in results if not stale.is_set()]:
            self._produced.emit(fresh[-1])
        if self._job and finished:
            self._timer.stop()
            self._job.result()  # An error in checking must not pass for "no problems".


class Checker(_Background):
    reported = Signal(Report)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent, "layout-checker")
        self._shapes = ShapeChecker()
        self._produced.connect(self._report)

    def check(self, layout: Layout, survey: Survey | None) -> None:
        self._begin(lambda pause: self._stages(survey or Survey(layout, pause)))

    def _stages(self, survey: Survey) -> Iterator[Report]:
        found = dict.fromkeys(survey.problems)
        yield Report(survey, tuple(found), False)
        found |= dict.fromkeys(drawing_problems(survey))
        for batch in self._shapes.problems(survey.layout):
            found |= dict.fromkeys(batch)
            yield Report(survey, tuple(found), False)
        yield Report(survey, tuple(found), True)

    def _report(self, report: Report) -> None:
        self.reported.emit(report)


class Auditor(_Background):
    audited = Signal(object)
    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent, "layout-auditor")
        self._produced.connect(self._report)

    def audit(self, survey: Survey, braking: Braking) -> None:
        def work(pause: _Pause) -> Iterator[object]:
            from stationlimits.engineering.audit.findings import audit_layout  # Not needed at start-up.

            try:
                yield audit_layout(survey, braking, pause=pause)
            except InputError as error:
                yield str(error)

        self._begin(work)

    def _report(self, result: object) -> None:
        (self.failed if isinstance(result, str) else self.audited).emit(result)
