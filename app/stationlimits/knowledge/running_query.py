"""A query in a process of its own, since pyoxigraph cannot be interrupted while it sorts or counts.

The process is spawned, as it must be on Windows. A frozen bundle calls multiprocessing.freeze_support()
first thing.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from multiprocessing import connection
from multiprocessing.process import BaseProcess

from stationlimits.errors import InputError
from stationlimits.knowledge.answering import Answer, answer
from stationlimits.knowledge.questions import ROW_LIMIT

if sys.platform == "win32":
    from multiprocessing.connection import PipeConnection as Connection
else:
    from multiprocessing.connection import Connection

_MAX_MEMORY = 2 * 1024**3
_STOPPED = "The query stopped without an answer. It may need too much memory, or be nested too deeply."


class Cancelled(Exception):
    """The query was cancelled before it had an answer."""


class RunningQuery:
    """Starts at once. `layout_turtle` is called in another thread, as a large layout is slow to write."""

    def __init__(self, layout_turtle: Callable[[], str], sparql: str, limit: int = ROW_LIMIT) -> None:
        self._outcome: Future[Answer] = Future()
        self._cancelled = False
        self._ending = threading.Lock()
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs,), daemon=True)
        try:
            with theirs, _deaf_to_ctrl_c():
                self._process.start()
        except OSError as error:
            ours.close()
            raise InputError(f"The query could not be started: {error.strerror or error}.") from error

        def converse() -> None:
            try:
                with ours:
                    reply = _exchange(ours, self._process.sentinel, (layout_turtle(), sparql, limit))
            except Exception as error:  # It is raised again in the thread that asks for the answer.
                reply = error
            self._end_process()
            if isinstance(reply, Answer):
                self._outcome.set_result(reply)
            else:
                self._outcome.set_exception(reply)

        threading.Thread(target=converse, name="query", daemon=True).start()

    @property
    def finished(self) -> bool:
        return self._cancelled or self._outcome.done()

    def answer(self) -> Answer:
        """Waits for it. Raises InputError if the query is refused or fails, and Cancelled if it was."""
        while not self.finished:
            wait([self._outcome], timeout=0.1)  # On Windows, Ctrl+C cannot break an endless wait.
        if self._cancelled:
            raise Cancelled
        return self._outcome.result()

    def cancel(self) -> None:
        """The process has gone by the time that this returns."""
        self._cancelled = True
        self._end_process()

    def _end_process(self) -> None:
        with self._ending:
            self._process.kill()
            self._process.join()


def _exchange(child: Connection, ended: int, job: tuple[str, str, int]) -> Answer | Exception:
    reply: Answer | str = _STOPPED
    with suppress(EOFError, OSError):
        # On Windows the child's end stays open here until the child takes it, so its death may close nothing.
        if child in connection.wait([child, ended]):
            child.recv()
            child.send(job)
            reply = child.recv()
    return reply if isinstance(reply, Answer) else InputError(reply)


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """A child inherits this, so Ctrl+C as it starts up prints no traceback. Its parent ends it."""
    if sys.platform == "win32" or threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _serve(parent: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(multiprocessing.parent_process(),), daemon=True).start()
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # A lower limit may be in force already.
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_DATA, (_MAX_MEMORY, _MAX_MEMORY))
    # Out of memory or stack, Oxigraph aborts with words of its own. The parent says what happened.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    with suppress(EOFError, OSError, MemoryError):
        parent.send("ready")
        parent.send(_reply(*parent.recv()))


def _reply(layout_turtle: str, sparql: str, limit: int) -> Answer | str:
    try:
        return answer(layout_turtle, sparql, limit)
    except InputError as error:
        return str(error)
    except MemoryError:
        return _STOPPED
    except Exception as error:  # With no terminal to print on, this is the only way that it can be seen.
        return f"The query failed unexpectedly: {error!r}"


def _end_with(parent: BaseProcess) -> None:
    """If the app is killed, its query must not run on."""
    parent.join()
    os._exit(1)
