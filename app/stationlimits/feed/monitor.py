"""What has arrived on each topic, for the person who is connecting a gateway."""

from collections import OrderedDict
from collections.abc import Mapping
from typing import NamedTuple

from stationlimits.support.text_files import one_line

MOST_UNMAPPED = 1000
_SHOWN = 200


class Arrival(NamedTuple):
    """A topic's last message, by the desk's clock. `ids` are the things, trains or stations it is about."""

    topic: str
    payload: str
    at: float
    messages: int
    ids: tuple[str, ...]
    problem: str


class Monitor(NamedTuple):
    """The topics that are understood and those that are not, each with the latest first."""

    arrived: list[Arrival]
    unmapped: list[Arrival]
    # The ids of the stations with no heartbeat yet, and then of the equipment with no report yet.
    never_heard: list[str]
    # What each station says of a thing on which they differ, by its id.
    disagreements: Mapping[str, str]


class Arrivals:
    """The last message of each of the latest topics."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._rows: OrderedDict[str, Arrival] = OrderedDict()

    def add(self, topic: str, payload: str, at: float, ids: tuple[str, ...], problem: str) -> None:
        topic = topic[:_SHOWN]
        before = self._rows.pop(topic, None)
        messages = before.messages + 1 if before else 1
        self._rows[topic] = Arrival(topic, payload[:_SHOWN], at, messages, ids, problem)
        if len(self._rows) > self._most:
            self._rows.popitem(last=False)

    def latest_first(self) -> list[Arrival]:
        return [_printable(row) for row in reversed(self._rows.values())]


def _printable(row: Arrival) -> Arrival:
    if row.topic.isprintable() and row.payload.isprintable():
        return row
    return row._replace(topic=one_line(row.topic), payload=one_line(row.payload))
