"""Time the window on a corridor of 200 stations: python -m tools.window_benchmark"""

import os
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from stationlimits.desktop.window import Window
from stationlimits.diagram.shapes import Box
from tools.corridor import corridor

STATIONS = 200
_MIDDLE = Box(110_000, -100, 111_400, 200)


def report(window: Window, words: str, act: Callable[[int], object], times: int = 40) -> None:
    """Each time is the action and the frame that shows it, with the checker at work meanwhile."""
    taken = []
    for number in range(times):
        start = time.perf_counter()
        act(number)
        window.editor.view.viewport().update()
        QApplication.processEvents()
        taken.append((time.perf_counter() - start) * 1000)
    print(f"| {words} | {statistics.median(taken):.0f} | {max(taken):.0f} |")


def measure(window: Window, file: Path) -> None:
    editor, view = window.editor, window.editor.view
    print("| Action | Median ms | Worst ms |\n|---|---|---|")
    report(window, "Open the layout", lambda _: window.session.open(file), 3)
    window.switch_to(editor)
    view.fit(_MIDDLE)
    report(window, "Pan", lambda n: view.centre_on(_MIDDLE.centre + 30 * n))
    report(window, "Zoom out to the whole corridor", lambda _: view.zoom_by(0.87))
    report(window, "Zoom back in", lambda _: view.zoom_by(1 / 0.87))
    view.fit(_MIDDLE)
    start = _MIDDLE.left + 650 + 80j
    view.gesture.takes_drag(start, False)
    report(window, "Drag a track", lambda n: view.gesture.drag(start + n * 1j))

    def drop(number: int) -> None:
        view.gesture.takes_drag(start + number * 20j, False)
        view.gesture.drop(start + (number + 1) * 20j)

    report(window, "Drop it", drop, 8)
    report(window, "Undo", lambda _: editor.history.stack.undo(), 8)
    editor.checker.stop()


def main() -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ["STATIONLIMITS_DATA"] = folder
        file = Path(folder) / "corridor.ttl"
        file.write_text(corridor(STATIONS), encoding="utf-8")
        application = QApplication([])
        window = Window()
        window.setWindowState(Qt.WindowState.WindowNoState)
        window.resize(1366, 740)
        window.show()
        application.processEvents()
        measure(window, file)


if __name__ == "__main__":
    main()
