"""What a gateway sends for a corridor: a train at each failed home signal, and others that keep moving."""

from collections.abc import Collection, Iterator
from itertools import count, cycle

from stationlimits.feed.message import Message
from tools.benchmark.workload import stations_with_authorities

CHANGES_A_SECOND = 1000
_LAP = ("MAIN", "2N", "2A", "2R", "LOOP", "1R", "1A", "1N")
_SIGNALS = ("S2", "S3", "S4", "S5", "S6", "S7")
# What is set as the train reaches each track, for its next move.
_SET_AT = {
    "MAIN": (("points/P2", "normal"), ("signals/S4", "proceed")),
    "2N": (("signals/S4", "stop"),),
    "2A": (("points/P2", "reverse"),),
    "LOOP": (("points/P1", "reverse"), ("signals/S5", "proceed")),
    "1R": (("signals/S5", "stop"),),
    "1A": (("points/P1", "normal"),),
}


def message(station: int, topic: str, payload: str) -> Message:
    return Message(f"stationlimits/Loop {station}/{topic}", payload.encode())


class Traffic:
    """A train waits at the middle station, and at each that has an authority. The other stations are busy."""

    def __init__(self, stations: int) -> None:
        self.stations, self.here = stations, (stations + 1) // 2
        self.authorised = stations_with_authorities(stations, self.here)
        self._waiting = {self.here, *self.authorised}
        busy = [_laps(n, self._waiting) for n in range(1, stations + 1) if n not in self._waiting]
        self.changes = (next(laps) for laps in cycle(busy))

    def states(self) -> Iterator[Message]:
        yield message(self.stations, f"tracks/SECTION {self.stations}", "clear")
        for n in range(1, self.stations + 1):
            waiting, approach = n in self._waiting, f"SECTION {n - 1}"
            train, on = (f"T{n}", approach) if waiting else (f"B{n}-0", "1N")
            for track in (approach, *_LAP):
                yield message(n, f"tracks/{track}", "occupied" if track == on else "clear")
            for signal in _SIGNALS:
                yield message(n, f"signals/{signal}", "failed" if waiting and signal == "S2" else "stop")
            yield message(n, "points/P1", "normal")
            yield message(n, "points/P2", "normal" if waiting else "reverse")
            yield message(n, f"trains/{train}", on)

    def heartbeats(self) -> Iterator[Message]:
        return (message(n, "alive", "1") for n in range(1, self.stations + 1))


def _laps(station: int, waiting: Collection[int]) -> Iterator[Message]:
    """A train runs round the loop, and takes a new name for each lap. Every message changes something."""
    # A starter that is cleared towards a waiting train would rightly bar its movement.
    held = {f"signals/{name}" for name, to in (("S4", station + 1), ("S5", station - 1)) if to in waiting}
    for lap in count():
        train = f"trains/B{station}-{lap}"
        for behind, track in zip((_LAP[-1], *_LAP), _LAP, strict=False):
            yield message(station, f"tracks/{track}", "occupied")
            yield message(station, train, f"{behind},{track}")
            yield message(station, f"tracks/{behind}", "clear")
            yield message(station, train, track)
            yield from (message(station, *each) for each in _SET_AT.get(track, ()) if each[0] not in held)
        yield message(station, train, "")
        yield message(station, f"trains/B{station}-{lap + 1}", _LAP[-1])
