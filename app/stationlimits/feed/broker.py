"""Following an MQTT broker. It only subscribes."""

import time
from contextlib import closing
from threading import Event, Thread
from typing import TYPE_CHECKING

from stationlimits.feed.address import FeedAddress
from stationlimits.feed.heartbeats import PERIOD
from stationlimits.feed.source import Sink
from stationlimits.support.error_log import log_error

if TYPE_CHECKING:
    from ssl import SSLContext


class BrokerSource:
    """A broker's messages, read on a thread of their own. It connects again whenever it must."""

    real = True

    def __init__(self, address: FeedAddress, period: float = PERIOD) -> None:
        from stationlimits.feed.connection import tls_context  # paho is slow to import.

        self.address, self.name, self.period = address, str(address), period
        self._tls: SSLContext | None = tls_context(address)
        self._stopping = Event()

    def now(self) -> float:
        # Linux's monotonic clock stands still while the machine sleeps.
        clock = getattr(time, "CLOCK_BOOTTIME", None)
        return time.monotonic() if clock is None else float(getattr(time, "clock_gettime")(clock))  # noqa: B009

    def start(self, sink: Sink) -> None:
        self._stopping = Event()
        sink.lose("the broker has not answered yet", outage=False)
        Thread(target=self._follow, args=(sink, self._stopping), name="feed", daemon=True).start()

    def poll(self) -> None:
        """Messages arrive by themselves."""

    def stop(self) -> None:
        self._stopping.set()

    def _follow(self, sink: Sink, stopping: Event) -> None:
        from stationlimits.feed.connection import Broken, Connection
        from stationlimits.feed.subscription import Subscription

        logged = False
        while not stopping.is_set():
            try:
                with closing(Connection(self.address, self._tls)) as connection:
                    Subscription(connection, sink, self.now, self.period).follow(stopping)
            except Broken as error:
                sink.lose(str(error))
            except Exception as error:
                sink.lose("something went wrong in reading the feed, and the log has the details")
                if not logged:
                    log_error(error, "the feed")
                logged = True
            stopping.wait(self.period / 10)
