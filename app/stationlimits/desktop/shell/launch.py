"""Starting the desktop app."""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication

from stationlimits.desktop.shell.about import app_icon
from stationlimits.desktop.shell.error_dialog import CrashDialog
from stationlimits.desktop.shell.error_handler import ErrorHandler
from stationlimits.desktop.shell.window import Window
from stationlimits.desktop.widgets.basic import show_message
from stationlimits.register.location import Location
from stationlimits.support.error_log import log_earlier_crashes
from stationlimits.support.errors import InputError
from stationlimits.support.version import VERSION

if TYPE_CHECKING:
    from stationlimits.feed.address import FeedAddress


def launch(file: Path | None, location: Location, feed: "FeedAddress | None" = None) -> int:
    if not _has_screen():
        raise InputError(
            "There is no screen to open the window on. The other commands need none: see --help."
        )
    application = _application()
    window = Window(location)
    errors = ErrorHandler(window, window.session)
    with errors.installed():
        window.show()
        crash = log_earlier_crashes()
        try:
            window.start(file, feed)
        except Exception as error:  # A file that cannot be opened must not keep the user from the others.
            errors.catch(error)
        if crash:
            advice = "What was recorded is still in the register. Check it before you go on."
            CrashDialog(window, "Station Limits closed unexpectedly last time.", advice, crash).show()
        return application.exec()


def tell_why_not(message: str) -> None:
    """Reports a failure that left no window to show it in."""
    if _has_screen():
        _application()
        show_message(None, "Station Limits cannot run.", message)


def _has_screen() -> bool:
    screen = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform != "linux" or any(map(os.environ.get, screen))


def _application() -> QApplication:
    existing = QApplication.instance()
    application = existing if isinstance(existing, QApplication) else QApplication(["stationlimits"])
    application.setApplicationName("Station Limits")
    application.setApplicationVersion(VERSION)
    application.setDesktopFileName("stationlimits")
    application.setWindowIcon(app_icon())
    return application
