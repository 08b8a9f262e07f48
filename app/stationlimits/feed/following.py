"""A source being followed for a layout, and perhaps recorded."""

import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from threading import RLock

from stationlimits.feed.message import Message
from stationlimits.feed.monitor import Monitor
from stationlimits.feed.receiver import Receiver, Status
from stationlimits.feed.recording import Entry, Recorder
from stationlimits.feed.replay import Replay
from stationlimits.feed.snapshots import Snapshot
from stationlimits.feed.source import Source
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.indications import Indications
from stationlimits.support.errors import InputError


class _Tap:
    """Passes everything from a source to a receiver, and to a recorder while there is one."""

    def __init__(self, receiver: Receiver, now: Callable[[], float]) -> None:
        self.receiver, self._now = receiver, now
        self.subscriptions = receiver.subscriptions
        self.lock = RLock()
        self.recorder: Recorder | None = None
        self.began = 0.0

    def receive(self, message: Message, at: float) -> str:
        with self.lock:
            self.write(message)
            return self.receiver.receive(message, at)

    def lose(self, reason: str, outage: bool = True) -> None:
        with self.lock:
            self.write(lost=reason, outage=outage)
            self.receiver.lose(reason, outage)

    def connected(self) -> None:
        with self.lock:
            self.write()
            self.receiver.connected()

    def write(self, message: Message | None = None, lost: str = "", outage: bool = True) -> None:
        if self.recorder:
            self.recorder.add(Entry(self._now() - self.began, message, lost, outage))


class Feed:
    """Starts a source and says what it indicates. `clock` is the desk's."""

    def __init__(
        self, source: Source, analysis: LayoutAnalysis, *, live: bool, clock: Callable[[], float] = time.time
    ) -> None:
        if live and not source.real:
            raise InputError("A replay or a demonstration can be followed only in practice.")
        self.source, self.live, self._clock = source, live, clock
        self.replay = source if isinstance(source, Replay) else None
        self._tap = self._tap_for(analysis)
        source.start(self._tap)

    def _tap_for(self, analysis: LayoutAnalysis) -> _Tap:
        self._analysis, epoch = analysis, self.replay.began.timestamp() if self.replay else None
        receiver = Receiver(
            analysis, live=self.live, clock=self._clock, period=self.source.period, epoch=epoch
        )
        return _Tap(receiver, self.source.now)

    def use(self, analysis: LayoutAnalysis) -> None:
        """Follow the same source for another layout. All is unknown until its next heartbeats."""
        old, new = self._tap, self._tap_for(analysis)
        with old.lock:
            new.recorder, new.began, old.recorder = old.recorder, old.began, None
        if self.source.real:
            self.source.stop()  # A new subscription is sent what is retained.
        else:
            for message in old.receiver.standing():
                new.receiver.receive(message, self.source.now())
        self._tap = new
        self.source.start(new)

    def change_mode(self, live: bool) -> None:
        """For a real source, when its desk goes live or into practice. A recording goes on."""
        assert self.source.real
        self.live = live
        self.use(self._analysis)

    def seek(self, seconds: float) -> None:
        """Has a replay go to a position. Nothing is indicated until the snapshots have brought it there."""
        assert self.replay
        if seconds < self.replay.position:
            self.stop_recording()
            self.replay.rewind()
            self._tap = self._tap_for(self._analysis)
            self.replay.start(self._tap)
        self.replay.sought = max(0, seconds)

    def snapshot(self) -> Snapshot:
        if (replay := self.replay) is None:
            return self._take()
        if replay.sought is not None:
            self._take()  # This has the brief occupancies of all the time that was skipped.
            return Snapshot(Indications(), frozenset())
        indications, changed = self._take()
        return Snapshot(replace(indications, replay_clock=replay.time_of_day), changed)

    def _take(self) -> Snapshot:
        self.source.poll()
        tap = self._tap
        with tap.lock:
            if tap.recorder:
                tap.recorder.flush()
            return tap.receiver.snapshot(self.source.now())

    def freshest(self) -> Indications:
        """What is indicated at this instant, for any thread. The next snapshot misses nothing by it."""
        return self._tap.receiver.snapshot(self.source.now(), peek=True).indications

    def status(self) -> Status:
        return self._tap.receiver.status()

    def monitor(self) -> Monitor:
        return self._tap.receiver.monitor()

    @property
    def recording(self) -> Path | None:
        return self._tap.recorder.file if self._tap.recorder else None

    @property
    def recording_problem(self) -> str:
        """Why the recording is no longer being written, if it is not."""
        return self._tap.recorder.problem if self._tap.recorder else ""

    def record(self, file: Path) -> None:
        """Record from now on, beginning with the states in hand."""
        self.stop_recording()
        tap, recorder = self._tap, Recorder(file, self.source.name, self._clock())
        with tap.lock:
            tap.recorder, tap.began = recorder, self.source.now()
            for message in tap.receiver.standing():
                tap.write(message)

    def stop_recording(self) -> None:
        with self._tap.lock:
            recorder, self._tap.recorder = self._tap.recorder, None
        if recorder:
            recorder.close()

    def close(self) -> None:
        self.source.stop()
        self.stop_recording()
        self._tap.receiver.lose("the feed is no longer being followed")
