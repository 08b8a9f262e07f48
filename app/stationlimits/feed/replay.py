"""Playing a recording of a feed, for practice."""

import time
from pathlib import Path

from stationlimits.feed.recording import Entry, Recording
from stationlimits.feed.source import PlayedSource
from stationlimits.support.errors import InputError

# A long way is sought in parts of this many seconds' work, so that the window goes on answering.
_SEEKING_SECONDS = 0.15


class Replay(PlayedSource):
    """A recording as a source. Its time stops at the end, so the last picture stays to be looked at."""

    def __init__(self, file: Path) -> None:
        super().__init__(file.name)
        self._recording = recording = Recording(file)
        self.began, self.length = recording.began, recording.length
        self.ended = False
        self._entries = recording.entries()
        self._next: Entry | None = None
        # The position that is being hurried to.
        self.sought: float | None = None

    def time_of_day(self) -> float:
        """When the present position was recorded."""
        return self.began.timestamp() + self.position

    def rewind(self) -> None:
        """Its clock goes back, so it must then be started on a new sink."""
        self.stop()
        self._entries, self._next, self.position, self.ended = self._recording.entries(), None, 0.0, False

    def poll(self) -> None:
        if self.sought is None:
            super().poll()
            return
        give_way = time.monotonic() + _SEEKING_SECONDS
        while self.sought is not None and time.monotonic() < give_way:
            left = self.sought - self.position
            self.advance(min(1, left))
            if left <= 1 or self.ended:
                self.sought = None
        self._polled_at = time.monotonic()

    def advance(self, seconds: float) -> None:
        if self.ended or not (sink := self._sink):
            return
        self.position = min(self.position + seconds, self.length)
        try:
            while (entry := self._next or next(self._entries, None)) and entry.seconds <= self.position:
                self._next = None
                if entry.message:
                    sink.receive(entry.message, entry.seconds)
                elif entry.lost:
                    sink.lose(entry.lost, entry.outage)
                else:
                    sink.connected()
        except InputError:
            entry = None
            sink.lose("the recording can no longer be read")
        self._next, self.ended = entry, entry is None or self.position >= self.length

    def stop(self) -> None:
        super().stop()
        self._entries.close()
