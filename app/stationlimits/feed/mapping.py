"""Translating a gateway's own topics and payloads by a layout's mapping table."""

from collections.abc import Mapping
from typing import NamedTuple

from stationlimits.railway.indications import NO_DETECTION, SAID_UNKNOWN
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Layout, MappingRow
from stationlimits.railway.mapping import ALIVE, ANY, NO_TRAIN, NOT, TRAIN, meanings_for, payload_key
from stationlimits.support.errors import quoted


class Reading(NamedTuple):
    """The state of one thing and, if that is unknown, why."""

    state: State
    doubt: str = ""


def _unknown(doubt: str) -> Reading:
    return Reading(State.UNKNOWN, doubt)


class MappingTable:
    """A layout's mapping, indexed. It keeps nothing of what has arrived."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._rows: dict[str, dict[str, list[MappingRow]]] = {}
        self._things: dict[str, dict[str, None]] = {}
        self._topics: dict[str, dict[str, None]] = {}
        self._to_check: set[str] = set()
        # The tracks of each train describer's berth, by its topic.
        self.berths: dict[str, tuple[str, ...]] = {}
        for row in layout.mapping:
            self._rows.setdefault(row.topic, {}).setdefault(payload_key(row.payload), []).append(row)
            if row.meaning == TRAIN:
                if tracks := tuple(id for id in row.things if id in layout.tracks and not row.to_check):
                    self.berths[row.topic] = tracks
            elif row.meaning not in (ALIVE, NO_TRAIN):
                for id in filter(layout.thing, row.things):
                    self._things.setdefault(row.topic, {})[id] = None
                    self._topics.setdefault(id, {})[row.topic] = None
                    if row.to_check:
                        self._to_check.add(id)
        self.topics = frozenset(self._rows)
        self.equipment = frozenset(self._topics)

    def things_of(self, topic: str) -> tuple[str, ...]:
        return tuple(self._things.get(topic, ()))

    def topics_of(self, id: str) -> tuple[str, ...]:
        return tuple(self._topics.get(id, ()))

    def _rows_for(self, topic: str, payload: str) -> list[MappingRow]:
        """No state is ever read from a payload that the table does not list."""
        rows = self._rows.get(topic, {})
        others = (row for row in rows.get(ANY, ()) if row.meaning in (ALIVE, TRAIN, State.UNKNOWN))
        key = payload_key(payload)
        return rows[key] if key in rows and key != ANY else list(others)

    def understands(self, topic: str, payload: str) -> bool:
        return bool(self._rows_for(topic, payload))

    def heartbeats(self, topic: str, payload: str) -> tuple[str, ...]:
        """The stations for which a message is a heartbeat. An empty one only clears a retained message."""
        rows = [row for row in self._rows_for(topic, payload) if row.meaning == ALIVE and payload.strip()]
        return tuple(id for row in rows for id in row.things if id in self._layout.stations)

    def train_in(self, topic: str, payload: str) -> str:
        """The name of the train that a berth shows, or "" if it shows none."""
        meanings = {row.meaning for row in self._rows_for(topic, payload)}
        return " ".join(payload.split()) if meanings == {TRAIN} else ""

    def state_of(self, id: str, payloads: Mapping[str, str]) -> Reading:
        """What the last payload of each topic says of a thing. A topic that is missing is unheard."""
        if id in self._to_check:
            return _unknown("it has been redrawn, and its rows in the mapping table are still to be checked")
        said: set[str] = set()
        doubt = ""
        for topic in self._topics.get(id, ()):
            if topic not in payloads:
                doubt = f"nothing has arrived on {quoted(topic)}"
            elif words := {row.meaning for row in self._rows_for(topic, payloads[topic]) if id in row.things}:
                said |= words
            else:
                doubt = (
                    f"the payload {quoted(payloads[topic])} on {quoted(topic)} is not in the mapping table"
                )
        if not said.issubset(meanings_for(self._layout.thing(id))):
            return _unknown("its rows in the mapping table do not suit its kind")
        # Where several circuits cover a track, any one of them can find a train.
        if State.OCCUPIED in said:
            return Reading(State.OCCUPIED)
        if doubt or State.UNKNOWN in said:
            return _unknown(doubt or SAID_UNKNOWN)
        if State.FAILED in said and State.PROCEED not in said:
            return Reading(State.FAILED)
        states = [word for word in said if not word.startswith(NOT)]
        if len(states) == 1 and states[0] in State.__members__.values() and NOT + states[0] not in said:
            return Reading(State(states[0]))
        return _unknown("its indications contradict each other" if states else NO_DETECTION)
