"""Playing a recording of a feed, for practice."""

from pathlib import Path

from stationlimits.feed.recording import Entry, Recording
from stationlimits.feed.source import PlayedSource
from stationlimits.support.errors import InputError


class Replay(PlayedSource):
    """A recording as a source. Its time stops at the end, so the last picture stays to be looked at."""

    def __init__(self, file: Path) -> None:
        super().__init__(file.name)
        recording = Recording(file)
        self.began, self.length = recording.began, recording.length
        self.ended = False
        self._entries = recording.entries()
        self._next: Entry | None = None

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
