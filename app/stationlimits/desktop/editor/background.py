"""Checking the layout off the window's thread. Only the latest layout matters."""

import threading
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from queue import SimpleQueue

from PySide6.QtCore import QObject, QTimer, Signal

from stationlimits.editing.checking import ShapeChecker, drawing_problems
from stationlimits.railway.layout import Layout, Problem
from stationlimits.railway.survey import Survey

_POLL_MS = 40
# Python runs one thread at a time, so checking waits for a pause in the user's work.
_QUIET_SECONDS = 0.15


@dataclass(frozen=True)
class Report:
    survey: Survey
    problems: tuple[Problem, ...]
    complete: bool


class Checker(QObject):
    reported = Signal(Report)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._shapes = ShapeChecker()
        self._pool = ThreadPoolExecutor(1, "layout-checker")
        self._reports: SimpleQueue[tuple[threading.Event, Report]] = SimpleQueue()
        self._stale = threading.Event()
        self._job: Future[None] | None = None
        self._busy_until = 0.0
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._collect)

    def check(self, layout: Layout, survey: Survey | None) -> None:
        self.stop()
        self._stale = threading.Event()
        self._job = self._pool.submit(self._run, layout, survey, self._stale)
        self._timer.start()

    def stop(self) -> None:
        self._stale.set()
        self._timer.stop()

    def give_way(self) -> None:
        self._busy_until = time.monotonic() + _QUIET_SECONDS

    def _run(self, layout: Layout, survey: Survey | None, stale: threading.Event) -> None:
        def pause() -> None:
            while time.monotonic() < self._busy_until and not stale.is_set():
                stale.wait(_QUIET_SECONDS / 4)
            if stale.is_set() or not threading.main_thread().is_alive():
                raise CancelledError

        with suppress(CancelledError):
            pause()
            for report in self._stages(survey or Survey(layout, pause)):
                self._reports.put((stale, report))
                pause()

    def _stages(self, survey: Survey) -> Iterator[Report]:
        found = dict.fromkeys(survey.problems)
        yield Report(survey, tuple(found), False)
        found |= dict.fromkeys(drawing_problems(survey))
        for batch in self._shapes.problems(survey.layout):
            found |= dict.fromkeys(batch)
            yield Report(survey, tuple(found), False)
        yield Report(survey, tuple(found), True)

    def _collect(self) -> None:
        finished = self._job is not None and self._job.done()
        reports = [self._reports.get() for _ in range(self._reports.qsize())]
        if fresh := [report for stale, report in reports if not stale.is_set()]:
            self.reported.emit(fresh[-1])
        if self._job and finished:
            self._timer.stop()
            self._job.result()  # An error in checking must not pass for "no problems".
