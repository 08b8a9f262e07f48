"""Publishing a simulation to a broker. Nothing but the `simulate` command may import this."""

import time
from collections.abc import Iterable
from contextlib import suppress
from typing import Self

from stationlimits.feed.address import FeedAddress
from stationlimits.feed.connection import NO_ANSWER, Broken, Connection, tls_context
from stationlimits.feed.message import Message
from stationlimits.feed.topics import SIMULATED
from stationlimits.support.errors import InputError, capital

_PATIENCE_SECONDS = 3


class Publisher:
    """A connection that is made again when it is lost. On leaving, it clears what it had retained."""

    def __init__(self, address: FeedAddress) -> None:
        self._address, self._tls = address, tls_context(address)
        self._connection: Connection | None = None
        self._retained: dict[str, bytes] = {}
        self._tried_at = 0.0
        self._reconnected = False

    def __enter__(self) -> Self:
        try:
            self._connect()
        except Broken as error:
            raise InputError(f"{capital(str(error))} ({self._address}).") from None
        return self

    def __exit__(self, *_: object) -> None:
        # A made-up state must not be left where a desk could later take it for the railway's.
        heartbeats_last = sorted(self._retained, key=lambda topic: self._retained[topic] == SIMULATED)
        with suppress(Broken):
            self._send([Message(topic, b"", True) for topic in heartbeats_last])
        self._close()

    def publish(self, messages: Iterable[Message]) -> bool:
        """Whether they were sent. They are dropped while the broker is away, and never sent late."""
        try:
            if self._connection:
                self._send(messages)
                return True
            if time.monotonic() - self._tried_at >= 1:
                self._connect()
                self._reconnected = True
        except Broken:
            self._close()
        return False

    def reconnected(self) -> bool:
        """True once after each new connection, when every state must be sent again before a heartbeat."""
        was, self._reconnected = self._reconnected, False
        return was

    def _connect(self) -> None:
        self._tried_at = time.monotonic()
        self._connection = Connection(self._address, self._tls)
        try:
            self._connection.open(_PATIENCE_SECONDS)
        except Broken:
            self._close()
            raise

    def _send(self, messages: Iterable[Message]) -> None:
        if (connection := self._connection) is None:
            return
        for topic, payload, retain in messages:
            # If we are killed, this warns a live desk against the states that we leave behind.
            retained = retain or payload == SIMULATED
            connection.publish(topic, payload, retain=retained)
            if retained:
                self._retained[topic] = payload
                if not payload:
                    del self._retained[topic]
        give_up = time.monotonic() + _PATIENCE_SECONDS
        connection.work(0)
        while connection.want_write():
            if time.monotonic() > give_up:
                raise Broken(NO_ANSWER)
            connection.work(0.1)

    def _close(self) -> None:
        if self._connection:
            self._connection.close()
        self._connection = None
