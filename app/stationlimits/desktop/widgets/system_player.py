"""Making a sound with whichever of the system's programs works."""

import os
import shutil
import sys
from collections.abc import Iterable, Sequence

from PySide6.QtCore import QObject, QProcess, QProcessEnvironment, Signal


def installed(commands: Iterable[Sequence[str]]) -> list[list[str]]:
    """The commands whose programs the system has, each with its program's whole path."""
    return [[found, *arguments] for name, *arguments in commands if (found := shutil.which(name))]


class SystemPlayer(QObject):
    """Runs commands in turn, in the background, until one succeeds."""

    # Carries whether one did.
    ended = Signal(bool)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._untried: list[list[str]] = []
        self._input = b""
        self._process = QProcess(self)
        self._process.started.connect(self._send_input)
        self._process.finished.connect(self._finished)
        self._process.errorOccurred.connect(self._not_started)
        if getattr(sys, "frozen", False):  # The system's player must not load the bundle's libraries.
            environment = QProcessEnvironment.systemEnvironment()
            environment.insert("LD_LIBRARY_PATH", os.environ.get("LD_LIBRARY_PATH_ORIG", ""))
            self._process.setProcessEnvironment(environment)

    @property
    def is_playing(self) -> bool:
        return self._process.state() is not QProcess.ProcessState.NotRunning

    def play(self, commands: Iterable[Sequence[str]], text: str = "") -> None:
        """`text` goes to the program's standard input, where it cannot be taken for an option."""
        self._untried, self._input = installed(commands), text.encode(errors="replace")
        self._try_next()

    def give_up_on_this_one(self) -> None:
        self._process.kill()

    def stop(self) -> None:
        """Ends the sound, and does not send `ended`."""
        self.blockSignals(True)
        self._untried = []
        self._process.kill()
        self._process.waitForFinished(1000)
        self.blockSignals(False)

    def _try_next(self) -> None:
        if self._untried:
            program, *arguments = self._untried.pop(0)
            self._process.start(program, arguments)
        else:
            self.ended.emit(False)

    def _send_input(self) -> None:
        self._process.write(self._input)
        self._process.closeWriteChannel()

    def _finished(self, code: int, status: QProcess.ExitStatus) -> None:
        if code or status is not QProcess.ExitStatus.NormalExit:
            self._try_next()
        else:
            self.ended.emit(True)

    def _not_started(self, error: QProcess.ProcessError) -> None:
        if error is QProcess.ProcessError.FailedToStart:
            self._try_next()
