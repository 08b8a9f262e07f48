"""Turning a stream of changes into unchanging `Indications`, without losing a brief occupancy."""

from dataclasses import replace
from typing import NamedTuple

from stationlimits.railway.indications import Description, Indication, Indications
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import train_id

# A state, the reason why it is unknown, or None if nothing has been heard.
StateOrDoubt = Indication | str | None
# `good_until` is worked out from two clocks, so it wavers by less than this though nothing has changed.
_WAVER = 0.02


class Snapshot(NamedTuple):
    """What is indicated, and the ids of the things, trains and stations that differ from last time."""

    indications: Indications
    changed: frozenset[str]


def _said(known: StateOrDoubt) -> State | str | None:
    return known.state if isinstance(known, Indication) else known


class Snapshots:
    """The last snapshot, and what has changed since it was taken."""

    def __init__(self) -> None:
        self._last = Indications()
        self._waiting: dict[str, StateOrDoubt] = {}
        # Each occupancy that came and went between two snapshots. The next shows it.
        self._brief: dict[str, StateOrDoubt] = {}
        self._in_outage: set[str] = set()
        self._trains: dict[str, Description | None] = {}

    def _shown(self, id: str) -> StateOrDoubt:
        return self._last.states.get(id) or self._last.doubts.get(id)

    def put(self, id: str, known: StateOrDoubt, outage: bool = False) -> None:
        """`outage` means that it is unknown because nothing is being heard of it."""
        shown = self._shown(id)
        before = self._waiting.get(id, shown)
        unbroken = before is not None and id not in self._in_outage
        (self._in_outage.add if outage else self._in_outage.discard)(id)
        if _said(known) == _said(before):
            return
        if _said(before) is State.OCCUPIED and _said(shown) is not State.OCCUPIED:
            self._brief[id] = before
        if isinstance(known, Indication) and unbroken:
            known = known._replace(before=before.state if isinstance(before, Indication) else State.UNKNOWN)
        self._waiting[id] = known

    def put_train(self, name: str, description: Description | None) -> None:
        shown = self._last.trains.get(name)
        if (description and description.tracks) == (shown and shown.tracks):
            self._trains.pop(name, None)
        else:
            self._trains[name] = description

    def take(self, silent: dict[str, str], good_until: float, simulated: bool) -> Snapshot:
        snapshot = self.peek(silent, good_until, simulated)
        self._waiting = {id: self._waiting[id] for id in self._brief}
        self._last, self._brief, self._trains = snapshot.indications, {}, {}
        return snapshot

    def peek(self, silent: dict[str, str], good_until: float, simulated: bool) -> Snapshot:
        """What `take` would give now."""
        last = now = self._last
        due = self._waiting | self._brief
        changed = {id for id, known in due.items() if known != self._shown(id)}
        if changed:
            states, doubts = dict(last.states), dict(last.doubts)
            for id in changed:
                states.pop(id, None)
                doubts.pop(id, None)
                if isinstance(known := due[id], Indication):
                    states[id] = known
                elif known:
                    doubts[id] = known
            now = replace(now, states=states, doubts=doubts)
        if self._trains:
            trains = {name: each for name, each in {**last.trains, **self._trains}.items() if each}
            changed.update(map(train_id, self._trains))
            now = replace(now, trains=trains)
        if silent != last.silent:
            changed.update(id for id, _ in silent.items() ^ last.silent.items())
            now = replace(now, silent=dict(silent))
        if abs(good_until - last.good_until) > _WAVER or simulated != last.simulated:
            now = replace(now, good_until=good_until, simulated=simulated)
        return Snapshot(now, frozenset(changed))
