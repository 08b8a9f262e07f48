"""What the window benchmark does: it opens a corridor live, and works in each workspace."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import cycle
from pathlib import Path
from typing import Any

from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtWidgets import QApplication, QDialog

from stationlimits.authority.in_force import InForce
from stationlimits.authority.verdict import Verdict
from stationlimits.desk.desk import Desk
from stationlimits.desk.entries import Entries
from stationlimits.desktop.shell.window import Window
from stationlimits.diagram.shapes import Box, Point
from stationlimits.railway.situation import Situation
from stationlimits.register.location import parse_location
from tools.benchmark import driver
from tools.benchmark.commissioned import start_with
from tools.benchmark.driver import MIDDLE, Mouse, Timings, press_keys, rest, rest_until
from tools.benchmark.workload import movements_in_force
from tools.corridor import NAMESPACE, corridor

# Between edits, so that they land in each stage of the checking, keeping and auditing that follow the last.
_RESTS_MS = (100, 250, 400, 600, 900, 1500, 2200, 3000)
_DROPS = len(_RESTS_MS) + 1
# Beyond this many stations, the whole check, the audit and its report take minutes, and are not waited for.
_MOST_AUDITED = 200


def measure(stations: int, folder: Path, open_only: bool, desk_only: bool) -> dict[str, Any]:
    file = folder / "corridor.ttl"
    # Under a trainstop standard, so that the audit has work to do.
    territory = "sl:territory sl:SingleLineCTC"
    file.write_text(corridor(stations).replace(territory, f'{territory} ; sl:rulePack "sds-15"'), "utf-8")
    start_with(parse_location(None), file)
    application, window = QApplication([]), new_window()
    timings, start = Timings(), driver.clock()
    window.session.open(file)
    application.processEvents()
    found: dict[str, Any] = {"open_s": round(driver.clock() - start, 2)}
    rest(300)
    found |= {"open_longest_block_ms": round(timings.longest_stall(), 1), "open_peak_mb": _peak_mb()}
    assert window.desk.sync.latest, "the corridor did not go live"
    here = (stations + 1) // 2
    if desk_only:
        _at_the_desk(window, timings, here)
    elif not open_only:
        _in_the_layout(window, timings, here)
        _at_the_desk(window, timings, here)
        _elsewhere(window, timings)
    window.desk.close()
    window.session.recovery.forget()
    return found | {"peak_mb": _peak_mb(), "actions": timings.actions}


def new_window() -> Window:
    window = Window()
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.resize(1366, 740)
    window.show()
    window.start(None)
    rest(300)
    return window


def put_in_force(desk: Desk, here: int) -> tuple[Situation, tuple[InForce, ...]]:
    """Writes the movements to the desk's register, and waits until each has been judged."""
    situation, in_force = movements_in_force(desk.entries.analysis, here)

    def record(writer: Any, layout_version: Any) -> None:
        state = replace(writer.latest(layout_version.railway).state, situation=situation, in_force=in_force)
        state = replace(state, normal_confirmed=writer.now)
        writer.append("situation", layout_version.railway, state, "The benchmark's movements.")

    desk.sync.record(record)
    rest_until(lambda: not desk.alarms.unjudged)
    assert len(desk.entries.in_force) == len(in_force) and not desk.alarms.causes
    return situation, in_force


def _peak_mb() -> int | None:
    if sys.platform == "win32":
        return None
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> (20 if sys.platform == "darwin" else 10)


def around(station: int) -> Box:
    return Box(1100 * (station - 1) - 100, -100, 1100 * station + 300, 200)


def _looking(timings: Timings, where: str, mouse: Mouse, box: Box) -> None:
    mouse.view.fit(box)
    rest(100)
    timings.frames(f"{where}: hover", mouse.move, (box.left + 20 * n + 0j for n in range(70)))
    mouse.press(MIDDLE)
    timings.frames(f"{where}: pan", mouse.move_by, [QPointF(-30, 0)] * 80)
    mouse.release()
    timings.frames(f"{where}: zoom out", mouse.wheel, [-1] * 30)
    timings.frames(f"{where}: zoom in", mouse.wheel, [1] * 30)
    mouse.view.fit(box)
    rest(100)


def _carried(mouse: Mouse, moves: list[tuple[Point, Point]]) -> Iterator[None]:
    """Drags each, leaving the drop to be timed."""
    for start, end in moves:
        mouse.move(start)
        mouse.press()
        mouse.move(end)
        rest(30)
        yield None


def _dragging(timings: Timings, name: str, mouse: Mouse, start: Point, step: Point) -> None:
    mouse.move(start)
    mouse.press()
    timings.frames(name, mouse.move, (start + step * n for n in range(40)))
    press_keys(mouse.view.window(), "Esc")
    mouse.release()


def _previewed(show: Callable[[], object]) -> None:
    """Closes the preview once it has had time to draw its page."""

    def look() -> None:
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QDialog) and type(dialog).__name__ == "Preview":
            timer.stop()
            QTimer.singleShot(400, dialog.reject)

    timer = QTimer(interval=50)
    timer.timeout.connect(look)
    timer.start()
    show()
    assert not timer.isActive(), "there was no preview"


def _in_the_layout(window: Window, timings: Timings, here: int) -> None:
    editor, keys, mouse = window.editor, partial(press_keys, window), Mouse(window.editor.view)

    def checked() -> None:
        rest_until(lambda: editor.report and editor.report.complete and editor.audit.audit)

    def shown(tab: Any) -> None:
        editor.tabs.setCurrentWidget(tab)

    timings.stalls("Switch to Layout", partial(keys, "Ctrl+2"))
    _looking(timings, "Layout", mouse, around(here))
    audited = len(editor.drawing.stations) <= _MOST_AUDITED
    if audited:
        timings.stalls("Layout: check and audit", checked)
    loop, rests = around(here).left + 750 + 80j, cycle(_RESTS_MS)

    def catch_up() -> None:
        rest(next(rests))

    _dragging(timings, "Layout: drag", mouse, loop, 1j)
    moves = [(loop + 20j * n, loop + 20j * (n + 1)) for n in range(_DROPS)]
    timings.frames("Layout: drop", lambda _: mouse.release(), _carried(mouse, moves), catch_up)
    assert len(editor.history.done) == _DROPS
    timings.frames("Layout: undo", keys, ["Ctrl+Z"] * (_DROPS - 1), catch_up)
    timings.stalls("Layout: save", partial(keys, "Ctrl+S"))
    assert not window.session.layout_modified
    timings.stalls("Layout: show the table", partial(shown, editor.table))
    timings.stalls("Layout: sort the table", partial(editor.table.model.sort, 1))
    timings.stalls("Layout: list the names to find", partial(keys, "Ctrl+F"))
    if audited:
        checked()
        timings.stalls("Layout: show the audit", partial(shown, editor.audit))
        timings.stalls("Layout: the audit's report", partial(_previewed, editor.audit.report_button.click))


def _at_the_desk(window: Window, timings: Timings, here: int) -> None:
    desk, keys, mouse = window.desk, partial(press_keys, window), Mouse(window.desk_view.view)
    timings.stalls("Switch to the Desk", partial(keys, "Ctrl+1"))
    situation, in_force = put_in_force(desk, here)
    _looking(timings, "Desk", mouse, around(here))
    tracks = (f"section-{here - 1}", f"MAIN-{here}", f"LOOP-{here}", f"2A-{here}")
    waiting, main, loop, beyond = (
        window.desk_view.view.picture.geometry.centre(NAMESPACE + track) or 0 for track in tracks
    )
    _dragging(timings, "Desk: drag", mouse, waiting, 14)

    mouse.move(waiting)
    mouse.press()
    mouse.release()
    timings.frames("Desk: hover for a verdict", mouse.move, [main, loop, beyond] * 10)
    for click in (partial(mouse.move, main), mouse.press, mouse.release):
        click()
    assert isinstance(desk.result, Verdict)

    def catch_up() -> None:
        rest(300)
        rest_until(lambda: not desk.alarms.unjudged)

    timings.frames("Desk: undo a choice", keys, ["Ctrl+Z", "Ctrl+Y"] * 3, catch_up)
    timings.stalls("Desk: the checklist's preview", partial(_previewed, partial(keys, "Ctrl+P")), 2)

    moves = [(waiting, main), *[(main, loop), (loop, main)] * 2]

    def recorded() -> bool:
        return desk.sync.recorded.situation == desk.entries.situation

    timings.holds("Desk, live: drop", lambda _: mouse.release(), _carried(mouse, moves), recorded, catch_up)
    assert desk.sync.recorded.situation != situation
    timings.holds("Desk, live: undo", keys, ["Ctrl+Z"] * len(moves), recorded, catch_up)
    assert desk.sync.recorded.situation == situation

    # The same movements in practice, where a change waits for no register.
    desk.load(Entries(desk.entries.analysis, situation, in_force=in_force))
    mouse.view.fit(around(here))
    catch_up()
    timings.frames("Desk: drop", lambda _: mouse.release(), _carried(mouse, moves), catch_up)
    timings.frames("Desk: undo", keys, ["Ctrl+Z"] * len(moves), catch_up)
    assert desk.entries.situation == situation


def _elsewhere(window: Window, timings: Timings) -> None:
    def switch(number: int) -> None:
        press_keys(window, f"Ctrl+{number}")
        rest(300)
        assert window.workspace is window.workspaces[number - 1]

    for number, workspace in list(enumerate(window.workspaces, 1))[2:]:
        timings.stalls(f"First switch to {workspace.title}", partial(switch, number))
    numbers = iter([*range(1, len(window.workspaces) + 1)] * 2)
    timings.stalls("Switch workspace", lambda: switch(next(numbers)), 2 * len(window.workspaces))
