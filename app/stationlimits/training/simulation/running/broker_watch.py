"""Listening to a broker, so that a simulation is never published where a real railway is."""

import time
from threading import Lock

from stationlimits.feed.mapping import MappingTable
from stationlimits.feed.message import Message
from stationlimits.feed.topics import ROOT, SIMULATED, heartbeat_topic
from stationlimits.railway.analysis import LayoutAnalysis, name_key
from stationlimits.support.errors import quoted

# A gateway beats at least every 2 s.
LISTENING_SECONDS = 3.0
_ALIVE = "alive"


class BrokerWatch:
    """A sink for a broker's messages, which arrive on another thread.

    A simulation marks its retained states with a retained `simulated` on each station's heartbeat topic.
    """

    def __init__(self, analysis: LayoutAnalysis) -> None:
        self._mapped = MappingTable(analysis.layout).topics
        self._own = {heartbeat_topic(analysis, station) for station in analysis.layout.stations}
        self._lock = Lock()
        self._since: float | None = None
        self._retained: set[str] = set()
        self._marks: set[str] = set()
        self._heard = ""
        # Why it is not listening, if it is not.
        self.problem = ""
        self.publishing = False

    @property
    def subscriptions(self) -> list[str]:
        return [f"{ROOT}/#", *sorted(self._mapped)]

    def connected(self) -> None:
        with self._lock:
            self._since, self._retained, self._marks, self.problem = time.monotonic(), set(), set(), ""

    def lose(self, reason: str, outage: bool = True) -> None:
        self._since, self.problem = None, reason if outage else ""

    def receive(self, message: Message, at: float) -> str:
        topic, payload, retained = message
        beat = name_key(topic.rpartition("/")[2]) == _ALIVE and topic.split("/")[2:3] != ["trains"]
        with self._lock:
            if topic in self._mapped and not topic.startswith(f"{ROOT}/"):
                self._heard = f"the layout's own gateway uses it, on {quoted(topic)}"
            elif beat and payload == SIMULATED:
                if retained:
                    self._marks.add(topic)
                elif topic in self._own and not self.publishing:
                    self._heard = self._heard or "another simulation of this layout is running there"
            elif beat and payload and not retained:
                self._heard = f"it carries a real heartbeat, on {quoted(topic)}"
            elif retained:
                self._retained.add(topic)
        return ""

    @property
    def has_listened(self) -> bool:
        since = self._since
        return since is not None and time.monotonic() - since >= LISTENING_SECONDS

    def objection(self) -> str:
        """Why nothing may be published, if that is so. Retained states count once it has listened."""
        with self._lock:
            if self._heard or not self.has_listened:
                return self._heard
            foreign = self._retained.difference(self._under(self._marks))
            return (
                f"it holds states that are not a simulation's, such as {quoted(min(foreign))}"
                if foreign
                else ""
            )

    def left_over(self) -> list[str]:
        """The retained topics of an earlier simulation of these stations."""
        with self._lock:
            return sorted(self._under(self._marks & self._own))

    def _under(self, marks: set[str]) -> list[str]:
        stations = tuple(mark.removesuffix(_ALIVE) for mark in marks)
        return [topic for topic in self._retained if topic.startswith(stations)]
