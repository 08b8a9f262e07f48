"""A proof in a process of its own, so that the window stays quick and cancelling is immediate.

The process is spawned, as it must be on Windows. A frozen bundle calls multiprocessing.freeze_support()
first thing.
"""

import multiprocessing
import signal
import threading
import time
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import Connection

from stationlimits.errors import InputError, reason_for
from stationlimits.proof.proving import prove
from stationlimits.proof.result import Claim, Proof
from stationlimits.railway.layout import Layout
from stationlimits.railway.survey import Survey

_REPORT_SECONDS = 0.1


class RunningProof:
    """Starts at once. `outcome` gets the proof, or an InputError that says why there is none."""

    def __init__(self, layout: Layout, claim: Claim) -> None:
        self.outcome: Future[Proof] = Future()
        # The states found so far, and how many of them have been explored.
        self.progress = 0, 0
        self._ending = threading.Lock()
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs,), daemon=True)
        try:
            with theirs:
                self._process.start()
        except OSError as error:
            ours.close()
            raise InputError(f"The proof could not be started: {reason_for(error)}.") from error
        # The copy has none of the indexes, which the window may be adding to.
        job = replace(layout), claim
        threading.Thread(target=self._converse, args=(ours, job), name="proof", daemon=True).start()

    def cancel(self) -> None:
        """The process has gone by the time that this returns."""
        with self._ending:
            self._process.kill()
            self._process.join()

    def _converse(self, child: Connection, job: tuple[Layout, Claim]) -> None:
        reply: Proof | str | tuple[int, int]
        try:
            with child:
                child.send(job)
                while isinstance(reply := child.recv(), tuple):
                    self.progress = reply
        except (EOFError, OSError):
            reply = "The proof stopped without a result. It may need more memory than there is."
        self.cancel()
        if isinstance(reply, Proof):
            self.outcome.set_result(reply)
        else:
            self.outcome.set_exception(InputError(reply))


def _serve(parent: Connection) -> None:
    """If the app is killed, the next report of progress fails, and that ends this too."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    due = 0.0

    def report(found: int, explored: int) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + _REPORT_SECONDS
            parent.send((found, explored))

    with suppress(EOFError, OSError, MemoryError):
        layout, claim = parent.recv()
        try:
            parent.send(prove(Survey(layout), claim, report))
        except InputError as error:
            parent.send(str(error))
