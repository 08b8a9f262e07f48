"""A simulated feed sent to a broker in real time."""

import time
from collections.abc import Iterable
from typing import Protocol

from stationlimits.feed.message import Message
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.support.errors import InputError, capital
from stationlimits.training.simulation.running.broker_watch import BrokerWatch
from stationlimits.training.simulation.running.feed import HEARTBEAT_SECONDS, SimulatedFeed

_PAUSE_SECONDS = 0.05
_LONGEST_STEP_SECONDS = 0.25


class Outlet(Protocol):
    """Where the messages go. Only the simulate command may hold the real one, a `Publisher`."""

    def publish(self, messages: Iterable[Message]) -> bool: ...
    def reconnected(self) -> bool: ...


class Broadcast:
    """Publishes a simulation, while its `watch` is listening to the broker and has heard no real railway."""

    def __init__(self, analysis: LayoutAnalysis, seed: int, broker: str) -> None:
        self._feed, self._broker, self.watch = SimulatedFeed(analysis, seed), broker, BrokerWatch(analysis)
        self._marks = [beat._replace(retained=True) for beat in self._feed.gateway.heartbeats]
        # The topics on which the broker may be holding a simulated state.
        self._retained: set[str] = set()

    def listen(self) -> None:
        """Wait until it is known that the broker may be used. Raises InputError if it may not."""
        while not self._may_publish():
            if self.watch.problem:
                raise InputError(f"{capital(self.watch.problem)} ({self._broker}).")
            time.sleep(_PAUSE_SECONDS)
        self._retained.update(self.watch.left_over())

    def run(self, outlet: Outlet, seconds: float, speed: float) -> None:
        """Run for some seconds of railway time. The railway stands still while the broker is away."""
        self.watch.publishing, gateway = True, self._feed.gateway
        last, beat_at, in_step = time.monotonic(), 0.0, False
        while seconds > 0:
            time.sleep(max(0, last + _PAUSE_SECONDS - time.monotonic()))
            before, last = last, time.monotonic()
            if not all((self._may_publish(), outlet.publish([]))):
                in_step = False
                continue
            messages = []
            if outlet.reconnected() or not in_step:
                gateway.start_again()
                messages, beat_at = [*self._marks, *_emptied(sorted(self._retained))], last
            elif last >= beat_at:
                messages, beat_at = list(gateway.heartbeats), last + HEARTBEAT_SECONDS
            due = min(seconds, min(last - before, _LONGEST_STEP_SECONDS) * speed)
            changes = self._feed.run(0)
            # A large layout runs slower than was asked, rather than miss its heartbeats.
            while due > 0 and time.monotonic() - last < _LONGEST_STEP_SECONDS:
                step = min(due, 1)
                changes, due, seconds = changes + self._feed.run(step), due - step, seconds - step
            self._retained.update(change.topic for change in changes)
            if in_step := outlet.publish([*messages, *changes]):
                latest = {change.topic: change.payload for change in changes}
                self._retained -= {topic for topic, payload in latest.items() if not payload}

    def clear(self, outlet: Outlet) -> bool:
        """Withdraws every retained state. The marks of a simulation go last, so no state is left unmarked."""
        return outlet.publish(_emptied([*sorted(self._retained), *(mark.topic for mark in self._marks)]))

    def _may_publish(self) -> bool:
        listened = self.watch.has_listened
        if objection := self.watch.objection():
            done = "The simulation has stopped" if self.watch.publishing else "Nothing was published"
            raise InputError(f"{done}. The broker at {self._broker} cannot be used, because {objection}.")
        return listened


def _emptied(topics: Iterable[str]) -> list[Message]:
    return [Message(topic, b"", True) for topic in topics]
