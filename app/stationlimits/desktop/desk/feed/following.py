"""Passing a feed's snapshots to the Desk, as often as the window has time for."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from time import monotonic
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from stationlimits.desk.desk import Desk

if TYPE_CHECKING:
    from stationlimits.feed.following import Feed
    from stationlimits.feed.source import Source

# Between one snapshot and the next. An alarm waits for this, and the window has it for everything else.
_REST_MS = 80
_AGEING_SECONDS = 1


class Following(QObject):
    """The feed that the Desk follows, if there is one. It is kept on the Desk's layout."""

    # Emitted when a feed starts or stops, and after each snapshot.
    changed = Signal()

    def __init__(
        self, parent: QObject, desk: Desk, undisturbed: Callable[[], AbstractContextManager[None]]
    ) -> None:
        """The desk is changed within `undisturbed`, so that what the user is doing goes on."""
        super().__init__(parent)
        self.desk, self._undisturbed = desk, undisturbed
        self.feed: Feed | None = None
        self._layout, self._aged_at = self.desk.entries.analysis.layout, 0.0
        # Half way between two snapshots, so that the user's events come before and after it.
        self._ageing = QTimer(self, singleShot=True, interval=_REST_MS // 2)
        self._ageing.timeout.connect(self.let_time_pass)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.take_snapshot)

    def start(self, source: "Source") -> None:
        """A live Desk refuses a replay or a simulation, and then goes on as it was."""
        from stationlimits.feed.following import Feed  # Kept out of the launch.

        desk, analysis = self.desk, self.desk.entries.analysis
        feed = Feed(source, analysis, live=desk.sync.live, clock=lambda: desk.entries.clock.now())
        self.close()
        self.feed, self._layout = feed, analysis.layout
        self._begin()

    def _begin(self) -> None:
        self.desk.feed.start_afresh()
        self.take_snapshot()
        self.desk.refresh()

    def seek(self, seconds: float) -> None:
        """Goes to another time in a replay, and forgets what was seen of the last."""
        if self.feed and self.feed.replay:
            self.feed.seek(seconds)
            self._begin()

    def stop(self) -> None:
        if self.feed:
            self.close()
            self.desk.follow(None)
            self.desk.refresh()
            self.changed.emit()

    def close(self) -> None:
        """Ends the feed without telling the Desk, as when the window closes."""
        self._timer.stop()
        self._ageing.stop()
        if self.feed:
            self.feed.close()
        self.feed = None

    def let_time_pass(self) -> None:
        self._aged_at = monotonic()
        with self._undisturbed():
            self.desk.refresh_if_stale()

    def take_snapshot(self) -> None:
        if (feed := self.feed) is None:
            return
        desk, began = self.desk, monotonic()
        if feed.live != desk.sync.live:
            self._change_mode(feed)
            return
        try:
            if desk.entries.analysis.layout is not self._layout:
                self._layout = desk.entries.analysis.layout
                feed.use(desk.entries.analysis)
            with self._undisturbed():
                desk.follow(feed.snapshot().indications, feed.freshest)
            if began - self._aged_at >= _AGEING_SECONDS:
                self._ageing.start()
            self.changed.emit()
        finally:
            self._timer.start(_REST_MS)

    def _change_mode(self, feed: "Feed") -> None:
        """The Desk has gone live or into practice, which changes what it may accept."""
        if feed.source.real:
            feed.change_mode(self.desk.sync.live)
            self._begin()
        else:
            self.stop()
