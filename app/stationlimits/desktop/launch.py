"""Starting the desktop app."""

import os
import sys
from pathlib import Path

from PySide6.QtWidgets import QApplication

from stationlimits import __version__
from stationlimits.desktop.about import app_icon
from stationlimits.desktop.crash import SafetyNet
from stationlimits.desktop.crash_dialog import CrashDialog
from stationlimits.desktop.widgets import tell
from stationlimits.desktop.window import Window
from stationlimits.error_log import log_earlier_crashes
from stationlimits.errors import InputError
from stationlimits.register.location import Location


def launch(file: Path | None, location: Location) -> int:
    if not _has_screen():
        raise InputError(
            "There is no screen to open the window on. The other commands need none: see --help."
        )
    application = _application()
    window = Window(location)
    net = SafetyNet(window)
    with net.spread():
        window.show()
        crash = log_earlier_crashes()
        try:
            window.start(file)
        except Exception as error:  # A file that cannot be opened must not keep the user from the others.
            net.catch(error)
        if crash:
            advice = "What was recorded is still in the register. Check it before you go on."
            CrashDialog(window, "Station Limits closed unexpectedly last time.", advice, crash).show()
        return application.exec()


def tell_why_not(message: str) -> None:
    """For a failure that left no window to say it in."""
    if _has_screen():
        _application()
        tell(None, "Station Limits cannot run.", message)


def _has_screen() -> bool:
    screen = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform != "linux" or any(map(os.environ.get, screen))


def _application() -> QApplication:
    existing = QApplication.instance()
    application = existing if isinstance(existing, QApplication) else QApplication(["stationlimits"])
    application.setApplicationName("Station Limits")
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("stationlimits")
    application.setWindowIcon(app_icon())
    return application
