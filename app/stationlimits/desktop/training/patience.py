"""Waiting for a slow file or library while the window goes on painting and showing the Desk's alarms."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from importlib import import_module
from typing import TypeVar

from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

from stationlimits.desktop.widgets import busy

_T = TypeVar("_T")
_SECONDS_A_LOOK = 0.01


def patiently(work: Callable[[], _T]) -> _T:
    """The work runs in another thread, so it must touch no widget. Clicks and keys wait until it ends."""
    with busy(), ThreadPoolExecutor(1, "training") as pool:
        job = pool.submit(work)
        while not wait([job], _SECONDS_A_LOOK).done:
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    return job.result()


def import_patiently(module: str) -> None:
    """Load a slow module, so that the `import` that follows takes no time."""
    patiently(lambda: import_module(module))
