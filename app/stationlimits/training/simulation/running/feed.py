"""A running railway's indications as the messages of a feed."""

from functools import cache

from stationlimits.feed import topics
from stationlimits.feed.message import Message
from stationlimits.feed.source import SteppedSource
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.support.errors import InputError
from stationlimits.training.simulation.running import generator
from stationlimits.training.simulation.running.railway import Railway
from stationlimits.training.simulation.running.signaller import Signaller

HEARTBEAT_SECONDS = 1.0
# A train that has been kept outside for this many seconds is cancelled.
_CANCELLED_AFTER = 900


class Gateway:
    """Turns what has changed on a railway, since it was last asked, into messages."""

    def __init__(self, analysis: LayoutAnalysis, railway: Railway) -> None:
        if not analysis.layout.stations:
            raise InputError("The layout has no station, so a feed has nothing to report under.")
        self._analysis, self._railway = analysis, railway
        self._stations_for = topics.Topics(analysis).stations_for
        self._state_topic = cache(lambda id: topics.state_topic(analysis, self._stations_for(id)[0], id))
        self._track_name = cache(lambda station, track: topics.train_payload(analysis, station, [track]))
        beats = (topics.heartbeat_topic(analysis, station) for station in analysis.layout.stations)
        self.heartbeats = [Message(topic, topics.SIMULATED) for topic in beats]
        self._version: int | None = None
        self._states: dict[str, State] = {}
        self._trains: dict[str, bytes] = {}

    def changes(self) -> list[Message]:
        """The first call gives every state. A train that has gone is withdrawn with an empty payload."""
        if self._version == self._railway.version:
            return []
        states, trains = self._railway.indicated(), {}
        for name, tracks in self._railway.described().items():
            station = self._stations_for(tracks[0])[0]
            payload = b",".join(self._track_name(station, track) for track in tracks)
            trains[topics.train_topic(self._analysis, station, name)] = payload
        changed = [
            (self._state_topic(id), s.encode()) for id, s in states.items() if s != self._states.get(id)
        ]
        changed += [(topic, b"") for topic in self._trains if topic not in trains]
        changed += [each for each in trains.items() if each[1] != self._trains.get(each[0])]
        self._version, self._states, self._trains = self._railway.version, states, trains
        return [Message(topic, payload, True) for topic, payload in changed]

    def start_again(self) -> None:
        """The next changes will be every state, as they must be after an outage."""
        self._version, self._states, self._trains = None, {}, {}


class SimulatedFeed:
    """A railway that works itself for as long as it is stepped, with trains and failures from a seed."""

    def __init__(self, analysis: LayoutAnalysis, seed: int) -> None:
        self._services = generator.services(analysis.layout, seed)
        self._failures = generator.failures(analysis.layout, seed)
        self._service, self._failure = next(self._services), next(self._failures)
        self.railway = Railway(analysis.layout)
        Signaller(self.railway).take_charge()
        for service, step in generator.under_way(self.railway.ways):
            self.railway.admit(service, (step,))
        self.gateway = Gateway(analysis, self.railway)
        self._seconds, self._beat_at = 0.0, 0.0

    def run(self, seconds: float) -> list[Message]:
        """What changes in some seconds of railway time, in order, with no heartbeats."""
        railway, messages = self.railway, self.gateway.changes()
        self._seconds += seconds
        while railway.now + railway.tick <= self._seconds:
            while self._service.due <= railway.now + railway.tick:
                railway.book([self._service])
                self._service = next(self._services)
            if self._failure.at <= railway.now + railway.tick:
                railway.book(failures=[self._failure])
                self._failure = next(self._failures)
            railway.expected = [s for s in railway.expected if railway.now - s.due < _CANCELLED_AFTER]
            railway.run_until(railway.now + railway.tick)
            railway.forget()
            messages += self.gateway.changes()
        return messages

    def step(self, seconds: float) -> list[Message]:
        """The same with heartbeats, for a receiver whose clock is the railway's. They come first."""
        beats = self._seconds >= self._beat_at
        self._beat_at = self._seconds + HEARTBEAT_SECONDS if beats else self._beat_at
        messages = [*(self.gateway.heartbeats if beats else ()), *self.run(seconds)]
        # A broker marks a message as retained only if it was there before the subscription.
        return [Message(topic, payload) for topic, payload, _ in messages]


def demonstration(analysis: LayoutAnalysis, seed: int = 1) -> SteppedSource:
    """A source that needs no broker. Raises InputError if no train can run on the layout."""
    return SteppedSource("the demonstration", SimulatedFeed(analysis, seed).step)
