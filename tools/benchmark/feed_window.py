"""Time the live window while it follows a busy corridor through a broker. It prints one JSON object."""

import json
import os
import sys
import time
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from PySide6.QtCore import QEvent, QEventLoop, QObject, QPointF, Qt, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from stationlimits.authority.verdict import HEADLINES, Outcome
from stationlimits.desktop.shell.window import Window
from stationlimits.feed.address import parse_address
from stationlimits.feed.message import Message
from stationlimits.register.location import parse_location
from tools.benchmark.actions import around, new_window, put_in_force
from tools.benchmark.commissioned import start_with
from tools.benchmark.driver import MIDDLE, Mouse, rest
from tools.benchmark.gateway import Gateway, running_gateway
from tools.benchmark.traffic import Traffic, message
from tools.benchmark.verdicts import high
from tools.benchmark.workload import at_a_failed_home
from tools.corridor import NAMESPACE, corridor

_FRAME_MS, _GIVE_UP_SECONDS = 16, 30
_Figures = dict[str, dict[str, float]]


def _ticking(milliseconds: int, is_done: Callable[[], object]) -> None:
    """Calls `is_done` from a timer, so between the window's own pieces of work, until it is true."""
    loop, timer = QEventLoop(), QTimer(interval=milliseconds, timerType=Qt.TimerType.PreciseTimer)
    give_up = time.monotonic() + _GIVE_UP_SECONDS

    def tick() -> None:
        if is_done() or time.monotonic() > give_up:
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    assert time.monotonic() <= give_up, "the window never showed what was waited for"


def _paint() -> None:
    for _ in range(2):  # Laying out may ask for more painting.
        QApplication.sendPostedEvents()


def _frames(move: Callable[[int], object], seconds: float) -> dict[str, float]:
    """The pointer moves 60 times a second, or as often as the window lets it."""
    shown, worked = [time.monotonic()], time.process_time()

    def frame() -> bool:
        move(len(shown))
        _paint()
        shown.append(time.monotonic())
        return shown[-1] - shown[0] >= seconds

    _ticking(_FRAME_MS, frame)
    gaps, taken = [1000 * (b - a) for a, b in pairwise(shown)], shown[-1] - shown[0]
    busy = (time.process_time() - worked) / taken
    return {"a_second": len(gaps) / taken, "p95_ms": high(gaps), "worst_ms": max(gaps), "busy": busy}


def _looking(window: Window, here: int, seconds: float) -> _Figures:
    mouse, found = Mouse(view := window.desk_view.view), {}
    for where, box in (("one station", around(here)), ("the whole line", view.picture.geometry.bounds)):
        view.fit(box)
        rest(500)
        mouse.move(box.centre.real + 0j)
        found[f"Hover, {where}"] = _frames(lambda n: mouse.move_by(_to_and_fro(n, 15)), seconds)
        mouse.press(MIDDLE)
        found[f"Pan, {where}"] = _frames(lambda n: mouse.move_by(_to_and_fro(n, 20)), seconds)
        mouse.release()
    view.fit(around(here))
    return found


def _to_and_fro(frame: int, pixels: int) -> QPointF:
    return QPointF(pixels if (frame + 25) // 50 % 2 else -pixels, 0)


class _FirstPaint(QObject):
    """Notes when a widget is first painted while it says something."""

    def __init__(self, widget: QWidget, says_it: Callable[[], bool]) -> None:
        super().__init__()
        self._says_it, self.at = says_it, 0.0
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() is QEvent.Type.Paint and not self.at and self._says_it():
            self.at = time.monotonic()
        return False


def _delays(window: Window, gateway: Gateway, traffic: Traffic, probes: int) -> _Figures:
    """From a change's being published to the painting of the words that say what it means."""
    random, desk, panel = Random(probes), window.desk, window.desk_view.controls.panel

    def delay(change: Message, widget: QWidget, says_it: Callable[[], bool]) -> float:
        assert not says_it()
        painted = _FirstPaint(widget, says_it)
        # The gateway waits, so that the change falls anywhere in the window's round of work.
        gateway.send(change, random.uniform(0.2, 0.4))
        _ticking(_FRAME_MS, lambda: painted.at)
        widget.removeEventFilter(painted)
        return 1000 * (painted.at - gateway.sent_at())

    def verdict(lie: str, headline: str) -> float:
        change = message(traffic.here, "points/P1", lie)
        return delay(change, panel.headline, lambda: panel.headline.text() == headline)

    def verdicts() -> Iterator[float]:
        for _ in range(probes // 2):
            yield verdict("reverse", HEADLINES[Outcome.REFUSED])
            yield verdict("normal", HEADLINES[Outcome.PERMITTED])

    def alarm(number: int, topic: str, wrong: str, right: str) -> float:
        station, bar = traffic.authorised[number - 1], window.alarm_bar
        taken = delay(message(station, topic, wrong), bar.words, lambda: number in desk.alarms.causes)
        assert window.alarm_bar.is_sounding
        window.alarm_bar.acknowledge()
        gateway.send(message(station, topic, right))
        gateway.sent_at()
        if desk.feed.incidents(number):
            _ticking(50, lambda: desk.entries.known.situation.stated[f"{NAMESPACE}P1-{station}"] == right)
            desk.feed.acknowledge(number)
        return taken

    numbers = random.sample(range(1, len(traffic.authorised) + 1), 2 * probes)
    taken = {
        "The verdict": list(verdicts()),
        "An alarm for points that lose detection": [
            alarm(n, "points/P1", "failed", "normal") for n in numbers[:probes]
        ],
        "An alarm for an opposing signal that is cleared": [
            alarm(n, "signals/S7", "proceed", "stop") for n in numbers[probes:]
        ],
    }
    return {
        name: {"median_ms": median(each), "p95_ms": high(each), "worst_ms": max(each)}
        for name, each in taken.items()
    }


def measure(folder: Path, stations: int, seconds: float, probes: int) -> dict[str, Any]:
    (file := folder / "corridor.ttl").write_text(corridor(stations), "utf-8")
    start_with(parse_location(None), file)
    _application, window, traffic = QApplication([]), new_window(), Traffic(stations)
    desk, (_, request) = window.desk, at_a_failed_home(traffic.here)
    window.session.open(file)
    assert desk.sync.latest, "the corridor did not go live"
    put_in_force(desk, traffic.here)
    desk.choose_limit(request.journey.to, request.train)
    desk.tick_signals(request.passing)
    without = _looking(window, traffic.here, seconds)
    with running_gateway(folder, stations) as gateway:
        window.feed.start(parse_address(gateway.url))
        _ticking(50, lambda: window.desk_view.issue.isEnabled() and not desk.alarms.causes)
        _ticking(50, lambda: desk.sync.is_free and not any(a.alarm for a in desk.entries.in_force))
        following = _looking(window, traffic.here, seconds)
        assert not desk.alarms.causes, desk.alarms.causes
        delays = _delays(window, gateway, traffic, min(probes, len(traffic.authorised) // 2))
        assert not desk.feed.unwatched, "the feed was lost"
        window.desk_view.following.close()
    desk.close()
    window.session.recovery.forget()
    return {"without": without, "following": following, "delays": delays}


if __name__ == "__main__":
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY"))):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with TemporaryDirectory(ignore_cleanup_errors=True) as name:
        os.environ["STATIONLIMITS_DATA"] = name
        print(json.dumps(measure(Path(name), int(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3]))))
