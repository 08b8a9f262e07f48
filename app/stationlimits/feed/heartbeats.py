"""Which stations' gateways are alive, and why the others are taken to be silent."""

from collections.abc import Iterable
from math import inf

# The seconds for which a heartbeat vouches for its station. Every other wait is a share of this.
PERIOD = 10.0
_SETTLING = "its feed has just come back, and a further heartbeat is awaited"


class Heartbeats:
    """The last heartbeat of each station. Times are by the source's clock, which never goes back."""

    def __init__(self, stations: Iterable[str], period: float) -> None:
        self._period = period
        self.silent = dict.fromkeys(stations, "no heartbeat has arrived")
        self._alive: dict[str, float] = {}
        # For each station that has had an outage, the time before which its reports are stale.
        self._stale_before: dict[str, float] = {}
        self._back_since: dict[str, float] = {}

    @property
    def deadline(self) -> float | None:
        """When the oldest heartbeat of a live station runs out."""
        return min(self._alive.values()) + self._period if self._alive else None

    def expire(self, now: float, stations: Iterable[str] | None = None) -> list[str]:
        """Silence each station whose heartbeat has run out, and list them."""
        alive = self._alive
        lapsed = [id for id in stations or alive if alive.get(id, inf) + self._period <= now]
        for id in lapsed:
            # What came well after the last heartbeat is from a gateway that has started again.
            stale_before = alive[id] + self._period / 2
            self.silence(id, f"no heartbeat has arrived for {self._period:g} s")
            self._stale_before[id] = stale_before
        return lapsed

    def silence(self, station: str, reason: str, outage: bool = True) -> None:
        self.silent[station] = reason
        self._alive.pop(station, None)
        self._back_since.pop(station, None)
        if outage:
            self._stale_before.setdefault(station, -inf)

    def beat(self, station: str, at: float) -> float | None:
        """Count a heartbeat. For the first after a silence, give the time before which reports are stale.

        A backlog arrives all at once, so after an outage it takes two heartbeats, some time apart.
        """
        stale_before = None
        if station in self.silent:
            if at - self._back_since.get(station, -inf) >= self._period:
                self._back_since[station] = at
                stale_before = max(at - self._period, self._stale_before.get(station, -inf))
            if station in self._stale_before and at - self._back_since[station] < self._period / 10:
                self.silent[station] = _SETTLING
                return stale_before
            del self.silent[station], self._back_since[station]
        self._alive[station] = max(at, self._alive.get(station, at))
        return stale_before
