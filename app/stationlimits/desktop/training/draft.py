"""Keeping an unsaved scenario or shift where the next start can find it after a kill."""

from contextlib import suppress
from pathlib import Path
from typing import Generic
from uuid import uuid4

from PySide6.QtCore import QLockFile

from stationlimits.support.errors import InputError
from stationlimits.support.files import data_folder, write_whole
from stationlimits.training.scenarios.own_files import FileKind, Written


class Draft(Generic[Written]):
    """A window's recovery copy of what is being written, locked so that no other takes it for abandoned."""

    def __init__(self, kind: FileKind[Written]) -> None:
        self._kind, self._folder = kind, data_folder() / f"unsaved {kind.noun}s"
        self._file = self._folder / f"{uuid4().hex}.yaml"
        self._lock: QLockFile | None = None

    def _hold(self, file: Path) -> bool:
        lock = QLockFile(str(file.with_suffix(".lock")))
        lock.setStaleLockTime(0)
        if held := lock.tryLock(0):
            self._file, self._lock = file, lock
        return held

    def abandoned(self) -> Written | None:
        """Take over work left by a run that did not end properly. A damaged draft is left as it is."""
        for file in sorted(self._folder.glob("*.yaml")):
            with suppress(InputError):
                written = self._kind.read_draft(file)
                if self._hold(file):
                    return written
        return None

    def keep(self, written: Written) -> None:
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot save: {error.strerror}.", self._folder) from error
        if self._lock is None:
            self._hold(self._file)
        write_whole(self._file, self._kind.text(written).encode())

    def forget(self) -> None:
        with suppress(OSError):
            self._file.unlink(missing_ok=True)
        if self._lock:
            self._lock.unlock()
            self._lock = None
