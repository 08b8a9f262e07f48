"""Starting the desktop app."""

import os
import sys
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtWidgets import QApplication

from stationlimits import __version__
from stationlimits.desktop.widgets import tell
from stationlimits.desktop.window import Window
from stationlimits.errors import InputError
from stationlimits.files import data_folder
from stationlimits.register.location import Location


def launch(file: Path | None, location: Location) -> int:
    screen = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(map(os.environ.get, screen)):
        raise InputError(
            "There is no screen to open the window on. The other commands need none: see --help."
        )
    application = QApplication(["stationlimits"])
    application.setApplicationName("Station Limits")
    application.setApplicationVersion(__version__)
    sys.excepthook = _report
    window = Window(location)
    window.show()
    window.start(file)
    return application.exec()


def _report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    """Qt would otherwise carry on in silence."""
    if isinstance(error, KeyboardInterrupt):
        QApplication.exit(130)
        return
    text = f"Station Limits {__version__}\n{''.join(traceback.format_exception(kind, error, trace))}\n"
    log = data_folder() / "errors.log"
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
        with log.open("a", encoding="utf-8") as stream:
            stream.write(text)
        detail = f"The details are in {log}."
    except OSError:
        detail = text
    sys.excepthook = sys.__excepthook__  # One dialog at a time, even if the error is in painting.
    tell(QApplication.activeWindow(), "Something went wrong. Your work is still open: save it.", detail)
    sys.excepthook = _report
