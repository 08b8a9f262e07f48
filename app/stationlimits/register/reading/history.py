"""The authorities and failures in a register, as they are counted and listed.

The register has no entry for a failure. One is read from the states that its events hold. It lasts from
the first event that shows it until one does not, however often it is seen in between.
"""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from sqlalchemy import select
from sqlmodel import col

from stationlimits.authority.in_force import ISSUING, Status
from stationlimits.railway.analysis import LayoutAnalysis, name_key
from stationlimits.railway.kinds import Equipment, State
from stationlimits.railway.layout import Step
from stationlimits.railway.situation import equipment_of, train_id
from stationlimits.railway.words import kind_word
from stationlimits.register.reading.in_service import layout_of
from stationlimits.register.reading.records import readable
from stationlimits.register.storage.store import Register
from stationlimits.register.storage.stored_form import read_indications
from stationlimits.register.storage.tables import Event

TRAINSTOP, TRIPCOCK = "trainstop", "tripcock"
NO_STATION = "No station"
_BATCH = 1000
_STATUSES = frozenset(Status)
_FAILED = {
    State.FAILED,
    State.FAILED_CLEAR,
    State.STUCK_RAISED,
    State.STUCK_LOWERED,
    State.SECURED_LOWERED,
    State.ISOLATED,
}
# None of these shows that what had failed works again.
_NOT_MENDED = {State.UNKNOWN, State.NORMAL_SECURED, State.REVERSE_SECURED, State.BLOCKED}
_EQUIPMENT = {Equipment.SIGNALS: "signal", Equipment.TRAINSTOPS: TRAINSTOP, Equipment.TRACKS: "track circuit"}
# A row of the table of events, and JSON with the keys that stored_form.py names.
_Row = Any
_Json = dict[str, Any]


@dataclass(frozen=True, slots=True)
class Issued:
    """An authority as it was first issued, with its latest status. Things are given by id."""

    number: int
    at: datetime
    place: str
    train: str
    movement: str
    limit: str
    max_speed: int
    reason: str
    controller: str
    checked_by: str
    path: tuple[str, ...]
    passed_at_stop: tuple[str, ...]
    # A sentence for each indication that it rested on.
    indications: tuple[str, ...] = ()
    status: str = Status.ISSUED.value
    times_suspended: int = 0


@dataclass(frozen=True, slots=True)
class Failure:
    """One spell of one piece of equipment. A tripcock has the id and the name of its train."""

    at: datetime
    place: str
    equipment: str
    id: str
    name: str
    states: tuple[State, ...]
    recorded_by: str
    # Whether the shared Desk showed it, and not only a case that was issued.
    on_desk: bool
    until: datetime | None = None


def events_after(register: Register, seq: int, last: int, *columns: Any) -> Iterator[list[_Row]]:
    """The events after `seq`, in batches. Each has its own transaction, so no desk is kept from writing."""
    for start in range(seq, last, _BATCH):
        wanted = col(Event.seq).between(start + 1, min(start + _BATCH, last))
        with register.reading() as reader:
            rows = reader.session.connection().execute(
                select(*columns).where(wanted).order_by(col(Event.seq))
            )
            batch = list(rows)
        yield batch


class History:
    """What has been read of one register. Reading again takes in only what is new."""

    def __init__(self) -> None:
        self._start_afresh()

    def _start_afresh(self) -> None:
        # The register is known by the hash of its first event.
        self.name = self.first_hash = self._last_hash = ""
        self.seq = 0
        self.authorities: dict[int, Issued] = {}
        self.failures: list[Failure] = []
        # The name of each thing that is mentioned, by its id.
        self.names: dict[str, str] = {}
        self._layouts: dict[str, LayoutAnalysis] = {}
        # For each railway, where in `failures` each one is that has not ended.
        self._open: dict[str, dict[str, int]] = {}

    def read(self, register: Register, pause: Callable[[], None] = lambda: None) -> "History":
        with register.reading() as reader:
            known = reader.session.get(Event, self.seq)
            if (known.hash if known else "") != self._last_hash:
                self._start_afresh()
            self.name, last = reader.name, reader.head().seq
        for batch in events_after(register, self.seq, last, Event):
            pause()
            try:
                with readable():
                    for event in batch:
                        self._take(register, event)
            except BaseException:
                self._start_afresh()
                raise
        return self

    def _take(self, register: Register, event: _Row) -> None:
        self.seq, self._last_hash, self.first_hash = event.seq, event.hash, self.first_hash or event.hash
        issuing = event.kind in ISSUING
        if issuing or self._open.get(event.railway) or any(f'"{s}"' in event.state for s in _FAILED):
            state = json.loads(event.state)
            detail = json.loads(event.detail) if issuing else {}
            if state["layout"] and state["layout"] not in self._layouts:
                with register.reading() as reader:
                    self._layouts[state["layout"]] = LayoutAnalysis(layout_of(reader, state["layout"]))
            self._note_failures(event, state, detail.get("situation"))
            if event.kind == Status.ISSUED:
                self.authorities[event.number] = self._issued(event, state, detail)
                return
        if issuing or event.kind in _STATUSES:
            was = self.authorities[event.number]
            self.authorities[event.number] = replace(
                was,
                status=Status.ISSUED.value if issuing else event.kind,
                times_suspended=was.times_suspended + (event.kind == Status.SUSPENDED),
            )

    def _issued(self, event: _Row, state: _Json, detail: _Json) -> Issued:
        layout = self._layouts[state["layout"]].layout
        authority = {each["number"]: each for each in state["in_force"]}[event.number]
        steps, under = [Step(*step) for step in authority["steps"]], len(authority["train"]["tracks"])
        # A request may name a signal that is not on its path, or one that shows PROCEED.
        met = {marker.id for step in steps[under - 1 : -1] for marker in layout.facing(step)}
        stated = detail["situation"]["stated"]
        passed = [
            id for id in authority["request"]["passing"] if id in met and stated.get(id) != State.PROCEED
        ]
        path = [step.track for step in steps[under:]]
        self.names.update((id, layout.name_of(id)) for id in (*path, *passed))
        return Issued(
            event.number,
            datetime.fromisoformat(event.at),
            event.station or NO_STATION,
            event.train,
            event.summary,
            detail["limit"],
            detail["max_speed"],
            detail["reason"],
            event.actor,
            detail["checked_by"],
            tuple(path),
            tuple(passed),
            tuple(each.words for each in read_indications(detail)),
        )

    def _note_failures(self, event: _Row, state: _Json, issued_in: _Json | None) -> None:
        """A case's states are not put on the Desk, so only a later case can end what only a case showed."""
        situation = state["situation"]
        trains = [*situation["trains"], *(authority["train"] for authority in state["in_force"])]
        all_trains = [*(issued_in["trains"] if issued_in else ()), *trains]
        on_desk = _states(situation, trains)
        seen = {**on_desk, **_states(issued_in, all_trains)} if issued_in else on_desk
        open = self._open.setdefault(event.railway, {})
        at = datetime.fromisoformat(event.at)
        for id, index in list(open.items()):
            failure = self.failures[index]
            if (failure.on_desk or issued_in) and seen.get(id) not in (*_FAILED, *_NOT_MENDED):
                self.failures[open.pop(id)] = replace(self.failures[index], until=at)
        for id, word in ((id, word) for id, word in seen.items() if word in _FAILED):
            if id not in open:
                open[id] = len(self.failures)
                place, equipment, name = self._describe(self._layouts[state["layout"]], id, all_trains)
                self.failures.append(Failure(at, place, equipment, id, name, (), event.actor, False))
            failure, shown = self.failures[open[id]], on_desk.get(id) in _FAILED
            if word not in failure.states or (shown and not failure.on_desk):
                states = tuple(dict.fromkeys((*failure.states, State(word))))
                self.failures[open[id]] = replace(failure, states=states, on_desk=shown or failure.on_desk)

    def _describe(self, analysis: LayoutAnalysis, id: str, trains: list[_Json]) -> tuple[str, str, str]:
        """The station, the kind of equipment and the name."""
        layout, train = analysis.layout, next((t for t in trains if _train_key(t) == id), None)
        thing = layout.thing(train["tracks"][0] if train else id)
        stations = analysis.stations_of(thing) if thing else []
        place = " and ".join(sorted(map(layout.name_of, stations))) or NO_STATION
        if train:
            return place, TRIPCOCK, train["name"]
        self.names[id] = layout.name_of(id)
        equipment = equipment_of(thing)
        words = (_EQUIPMENT.get(equipment) or kind_word(thing)) if thing and equipment else "equipment"
        return place, words, self.names[id]


def _train_key(train: _Json) -> str:
    return name_key(train_id(train["name"]))


def _states(situation: _Json, trains: list[_Json]) -> dict[str, str]:
    """The states that were entered, with each train's tripcock."""
    return {**situation["stated"], **{_train_key(t): t["tripcock"] for t in trains if t["tripcock"]}}
