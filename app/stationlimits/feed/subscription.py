"""Reading one connection to a broker for as long as the broker keeps up."""

from collections.abc import Callable
from threading import Event

from paho.mqtt.client import MQTTMessage
from paho.mqtt.reasoncodes import ReasonCode

from stationlimits.feed.connection import NO_ANSWER, Broken, Connection
from stationlimits.feed.message import Message
from stationlimits.feed.source import Sink

_TOPICS_AT_ONCE = 500
_NEVER_SUBSCRIBED = "stationlimits-probe"


class Subscription:
    """Hands a connection's messages to a sink, each dated by the earliest that it can have left the broker.

    A frozen broker, a stalled network or a slow reader all deliver old messages as if they were new. So the
    broker is asked again and again to unsubscribe from a topic that we never had, which changes nothing. Its
    answer queues behind its messages. Whatever follows an answer is dated by the asking before, since a
    broker that has just thawed may answer us before it reads a gateway's backlog.

    The quality of service is 0. Mosquitto silently drops messages of a higher one once 1,000 are queued,
    which the retained states of a large layout would exceed. Its later versions drop these too, but only
    once 1,000 wait behind a full socket.
    """

    def __init__(self, connection: Connection, sink: Sink, now: Callable[[], float], period: float) -> None:
        self._connection, self._sink, self._now = connection, sink, now
        self._period, self._patience = period, 0.3 * period
        self._sent_after = self._last_asked_at = self._answered_at = now()
        self._asked_at: float | None = None
        self._any_arrived = False
        connection.on_message = self._arrived
        connection.on_subscribe = self._subscribed
        connection.on_unsubscribe = self._answered

    def follow(self, stopping: Event) -> None:
        """Raises Broken unless it is stopped."""
        connection, began = self._connection, self._now()
        connection.open(self._patience)
        self._sent_after = self._last_asked_at = self._answered_at = self._now()
        if self._sent_after - began > self._period / 10:
            # It may have been frozen, and be about to pass on a gateway's backlog.
            self._sink.lose(NO_ANSWER)
        self._sink.connected()
        topics = self._sink.subscriptions
        for first in range(0, len(topics), _TOPICS_AT_ONCE):
            connection.subscribe([(topic, 0) for topic in topics[first : first + _TOPICS_AT_ONCE]])
        while not stopping.is_set():
            now = self._now()
            if self._asked_at is None and now - self._answered_at >= self._period / 40:
                self._asked_at = now
                connection.unsubscribe(_NEVER_SUBSCRIBED)
            elif self._asked_at is not None and now - self._asked_at > self._patience:
                raise Broken(NO_ANSWER)
            draining, self._any_arrived = self._any_arrived, False
            connection.work(0 if draining else self._period / 200)
            if draining and not self._any_arrived:
                # Waking for each message would take Python's lock from the window a thousand times a second.
                stopping.wait(self._period / 500)

    def _arrived(self, _client: object, _data: object, message: MQTTMessage) -> None:
        self._any_arrived = True
        try:
            topic = message.topic
        except UnicodeDecodeError:
            topic = "\ufffd"
        arrived = Message(topic, bytes(message.payload), message.retain)
        if flood := self._sink.receive(arrived, self._sent_after):
            raise Broken(flood)

    def _subscribed(
        self, _client: object, _data: object, _id: int, codes: list[ReasonCode], _: object
    ) -> None:
        if any(code.is_failure for code in codes):
            raise Broken("the broker does not let this login read the feed")

    def _answered(self, *_: object) -> None:
        if self._asked_at is not None:
            self._sent_after, self._last_asked_at = self._last_asked_at, self._asked_at
            self._asked_at, self._answered_at = None, self._now()
