"""Using a register from the window, on one worker thread and with a limit on how long the window waits."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from PySide6.QtCore import QObject

from stationlimits.desktop.task_runner import Task, TaskRunner
from stationlimits.desktop.widgets.blocking import outcome_of
from stationlimits.register.location import Location, RegisterError, Unreachable
from stationlimits.register.storage.connection import NO_ANSWER, RegisterConnection
from stationlimits.support.error_log import log_error
from stationlimits.support.errors import InputError

if TYPE_CHECKING:
    from stationlimits.register.storage.store import Register, Writer

_T = TypeVar("_T")
_WAIT_SECONDS, _LONG_WAIT_SECONDS = 4, 30
# Python runs one thread at a time, so work that is not waited for lets the window draw a change first.
_DRAWING_SECONDS = 0.08
_WAITING = "Waiting for the register…"


class _Asked(NamedTuple):
    at: float
    task: Task[Any]
    done: Callable[[Any], None]


class RegisterClient(RegisterConnection):
    """Reads and writes one register, in order, on a worker thread."""

    has_worker = True

    def __init__(self, parent: QObject, location: Location, create: bool = False) -> None:
        super().__init__(location, create)
        self._runner = TaskRunner(parent, "register")
        self._unanswered: list[_Asked] = []

    def _run(self, work: Callable[["Register"], _T], _: object) -> _T:
        return super().use(work)

    def _run_after_a_pause(self, work: Callable[["Register"], _T], task: Task[_T]) -> _T:
        task.pause()
        return self._run(work, task)

    def use(self, work: Callable[["Register"], _T], long: bool = False) -> _T:
        """Waits for the work. `long` allows for opening the register, and for a large layout."""
        # The error is raised below, so the runner has nothing to do with it.
        task = self._runner.start(partial(self._run, work), on_error=lambda _: None)
        try:
            return outcome_of(task.future, _WAITING, _LONG_WAIT_SECONDS if long else _WAIT_SECONDS)
        except TimeoutError:
            task.cancel()
            raise Unreachable(NO_ANSWER) from None

    def write(self, actor: str, work: Callable[["Writer"], _T], long: bool = False) -> _T:
        given_up = threading.Event()

        def unless_given_up(writer: "Writer") -> _T:
            result = work(writer)
            if given_up.is_set():  # The controller has been told that it was not recorded.
                raise Unreachable(NO_ANSWER)
            return result

        try:
            return super().write(actor, unless_given_up, long)
        finally:
            given_up.set()

    def later(self, work: Callable[["Register"], _T], done: Callable[[_T | InputError], None]) -> None:
        """`done` is called on the window's thread, with the result or the reason that there is none."""
        self._runner.hold_back(_DRAWING_SECONDS)
        task = self._runner.start(partial(self._run_after_a_pause, work), self._answer, self._answer)
        self._unanswered.append(_Asked(time.monotonic(), task, done))

    def _answer(self, outcome: object) -> None:
        done = self._unanswered.pop(0).done
        done(_explained(outcome) if isinstance(outcome, BaseException) else outcome)

    def wait_for_answer(self, seconds: float) -> bool:
        oldest = self._unanswered[0]
        future = oldest.task.future
        oldest.task.hurry()
        with suppress(Exception):  # An error in the work is its answer.
            outcome_of(future, _WAITING, seconds)
        if not future.done():
            return False
        if oldest in self._unanswered:  # Its signal is still on the way.
            outcome = future.exception() or future.result()
            oldest.task.cancel()
            self._answer(outcome)
        return True

    @property
    def seconds_waiting(self) -> float | None:
        return time.monotonic() - self._unanswered[0].at if self._unanswered else None

    def close(self, wait: bool = False) -> None:
        self._unanswered.clear()
        self._runner.start(lambda _: self._let_go())
        self._runner.close(wait)
        self._runner.deleteLater()


def _explained(error: BaseException) -> InputError:
    if isinstance(error, InputError):
        return error
    log_error(error, "the register")
    return RegisterError(f"The register could not be read ({type(error).__name__}). Verify it.")
