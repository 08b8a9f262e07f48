"""What a broker, a replay and a simulation have in common, as sources of messages."""

import time
from collections.abc import Callable, Iterable
from typing import Protocol

from stationlimits.feed.heartbeats import PERIOD
from stationlimits.feed.message import Message


class Sink(Protocol):
    """What a source delivers to. `Receiver` explains each of these."""

    @property
    def subscriptions(self) -> list[str]: ...
    def receive(self, message: Message, at: float) -> str: ...
    def lose(self, reason: str, outage: bool = True) -> None: ...
    def connected(self) -> None: ...


class Source(Protocol):
    """Something that delivers messages. It is `real` if they can be from a railway as it is now."""

    name: str
    real: bool
    # The seconds for which one of its heartbeats counts.
    period: float

    def now(self) -> float:
        """Its own clock, in seconds, which never goes back."""

    def start(self, sink: Sink) -> None:
        """Deliver to this sink from now on."""

    def poll(self) -> None:
        """Deliver whatever is due."""

    def stop(self) -> None: ...


class PlayedSource:
    """A source whose time can be paused and hurried. It delivers on the thread that polls it."""

    real = False
    period = PERIOD

    def __init__(self, name: str) -> None:
        self.name = name
        self.paused = False
        self.speed = 1.0
        self.position = 0.0
        self._sink: Sink | None = None
        self._polled_at = time.monotonic()

    def now(self) -> float:
        return self.position

    def start(self, sink: Sink) -> None:
        self._sink, self._polled_at = sink, time.monotonic()

    def poll(self) -> None:
        before, self._polled_at = self._polled_at, time.monotonic()
        if not self.paused:
            # After a stall it carries on from where it was, rather than leaping ahead.
            self.advance(min(self._polled_at - before, 1) * self.speed)

    def stop(self) -> None:
        self._sink = None

    def advance(self, seconds: float) -> None:
        """Move on by this much of its own time, even while it is paused."""
        raise NotImplementedError


class SteppedSource(PlayedSource):
    """A producer in this process. `step` is given up to a second at a time, and gives its messages."""

    def __init__(self, name: str, step: Callable[[float], Iterable[Message]]) -> None:
        super().__init__(name)
        self._step = step

    def advance(self, seconds: float) -> None:
        while self._sink and seconds > 0:
            step = min(seconds, 1)
            self.position, seconds = self.position + step, seconds - step
            for message in self._step(step):
                self._sink.receive(message, self.position)
