"""A feed's messages for the Wandoo example, and a receiver that is worked by names."""

from stationlimits.feed.message import Message
from stationlimits.feed.receiver import Receiver
from stationlimits.feed.topics import state_topic
from stationlimits.railway.analysis import name_key
from stationlimits.railway.situation import STATES, equipment_of
from stationlimits.support.files import EXAMPLES
from tests.helpers.cases import layouts

WANDOO = layouts(EXAMPLES / "stations" / "wandoo.ttl")
W = "stationlimits/Wandoo/"


def normal_states(analysis):
    """The payload of each standard topic when all is normal."""
    layout = analysis.layout
    return {
        state_topic(analysis, analysis.stations_of(thing)[0], thing.id): STATES[equipment][0].value
        for table in (layout.markers, layout.nodes, layout.tracks)
        for thing in table.values()
        if (equipment := equipment_of(thing))
    }


# What a gateway would say in the case `FAILED_HOME`.
TRAIN_AT_HOME = normal_states(WANDOO) | {W + "tracks/WA": "occupied", W + "trains/1K21": "WA"}


def id_of(name, analysis=WANDOO):
    return analysis.named[name_key(name)][0].id


def said(indications, name, analysis=WANDOO):
    """A thing's state, or why it is unknown, or None."""
    id = id_of(name, analysis)
    return indications.states[id].state if id in indications.states else indications.doubts.get(id)


class Listener:
    """A receiver with a clock of its own. A topic that starts with a slash is the gateway's own."""

    def __init__(self, analysis=WANDOO, station="Wandoo", live=True):
        self.analysis, self.station, self.now = analysis, station, 100.0
        self.receiver = Receiver(analysis, live=live)

    def send(self, topic, payload, retained=False, station=None):
        topic = topic[1:] if topic[0] == "/" else f"stationlimits/{station or self.station}/{topic}"
        payload = payload.encode() if isinstance(payload, str) else payload
        return self.receiver.receive(Message(topic, payload, retained), self.now)

    def beat(self, after=0, payload="1", station=None):
        self.now += after
        self.send("alive", payload, station=station)

    def look(self, after=0):
        self.now += after
        return self.receiver.snapshot(self.now).indications

    def __getitem__(self, name):
        return said(self.look(), name, self.analysis)
