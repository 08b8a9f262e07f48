"""The line above the Desk's diagram that says how the feed is, while there is one."""

from collections.abc import Callable
from datetime import timedelta
from math import ceil

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QSlider, QWidget

from stationlimits.desk.entries import Entries
from stationlimits.desktop.desk.feed.following import Following
from stationlimits.desktop.widgets.basic import HintLine, button, combo
from stationlimits.desktop.widgets.boxes import hbox
from stationlimits.feed.following import Feed
from stationlimits.feed.replay import Replay
from stationlimits.feed.source import PlayedSource

_SPEEDS = (0.5, 1, 2, 5, 10, 30)


class FeedBar(QWidget):
    """The status and the monitor's button. A replay or a demonstration can be paused and hurried."""

    def __init__(
        self,
        following: Following,
        open_monitor: Callable[[], object],
        stop: Callable[[], object],
        seek: Callable[[int], object],
    ) -> None:
        super().__init__()
        self._following = following
        self.status = HintLine("muted")
        self.status.setAccessibleName("Feed")
        self.pause, self.stop = button("Pause", self._pause), button("Stop", stop)
        self.pause.setMinimumWidth(self.pause.sizeHint().width())
        self.speed = combo("Speed of play", ((f"Speed ×{speed:g}", speed) for speed in _SPEEDS))
        self.speed.setMinimumContentsLength(9)
        self.monitor = button("Monitor…", open_monitor)
        self.time = QSlider(Qt.Orientation.Horizontal)
        self.time.setTracking(False)
        self.time.setPageStep(30)
        self.time.setAccessibleName("Time in the recording")
        self.time.setToolTip("Drag to a time. The arrow keys move by 1 s, and Page Up and Page Down by 30 s.")
        self.time.valueChanged.connect(seek)
        self.time.sliderMoved.connect(self._show)
        parts = ((self.status, 3), (self.time, 1), self.pause, self.speed, self.stop, self.monitor)
        hbox(*parts, on=self, margins=(10, 0, 10, 4), spacing=8)
        self.speed.activated.connect(self._set_speed)
        following.changed.connect(self._show)

    @property
    def _played(self) -> PlayedSource | None:
        feed = self._following.feed
        return feed.source if feed and isinstance(feed.source, PlayedSource) else None

    def _pause(self) -> None:
        if played := self._played:
            played.paused = not played.paused
            self._show()

    def _set_speed(self) -> None:
        if played := self._played:
            played.speed = self.speed.currentData()

    def _show(self) -> None:
        feed, played = self._following.feed, self._played
        self.setVisible(feed is not None)
        if feed is None:
            return
        self.time.setVisible(feed.replay is not None)
        if (replay := feed.replay) and not self.time.isSliderDown():
            at = replay.position if replay.sought is None else replay.sought
            with QSignalBlocker(self.time):
                self.time.setMaximum(ceil(replay.length))
                self.time.setValue(self.time.maximum() if at >= replay.length else int(at + 0.001))
        words, is_well = _status(feed, self._following.desk.entries)
        if replay and (self.time.isSliderDown() or replay.sought is not None):
            at = min(self.time.sliderPosition(), replay.length)
            words, is_well = f"{_replaying(replay, at)} Finding that time…", True
        if words != self.status.text():
            self.status.say(words, not is_well)
        for control in (self.pause, self.speed, self.stop):
            control.setVisible(played is not None)
        if played:
            self.pause.setText("Play" if played.paused else "Pause")
            self.pause.setEnabled(not (isinstance(played, Replay) and played.ended))
            if self.speed.currentData() != played.speed:
                self.speed.setCurrentIndex(_SPEEDS.index(played.speed))


def _replaying(replay: Replay, position: float) -> str:
    at, end = (replay.began + timedelta(seconds=each) for each in (position, replay.length))
    until = "the end" if position >= replay.length else f"until {end:%H:%M:%S}"
    return f"REPLAY of {replay.name}: {at:%d %b %Y, %H:%M:%S}, {until}."


def _status(feed: Feed, entries: Entries) -> tuple[str, bool]:
    status, source = feed.status(), feed.source
    if isinstance(source, Replay):
        words = _replaying(source, source.position)
    else:
        words = f"Feed from {source.name}." if source.real else "DEMONSTRATION."
    words += f" {'' if status.following else 'SILENT, so all is unknown. '}{status.words}"
    is_well, feed_view = status.following, entries.feed_view
    if is_well and feed_view and (silent := feed_view.indications.silent):
        station, why = next(iter(silent.items()))
        others = f" (and {len(silent) - 1} more)" * (len(silent) > 1)
        words += f" {entries.analysis.layout.name_of(station)} is silent{others}: {why}."
        is_well = not feed_view.lost  # A station that has never had a feed is no news.
    if feed.recording_problem:
        return f"{feed.recording_problem} {words}", False
    return words + (f" Recording to {feed.recording.name}." if feed.recording else ""), is_well
