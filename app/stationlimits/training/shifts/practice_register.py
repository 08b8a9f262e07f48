"""The register of a shift. It is held in memory and runs on railway time.

Only its own writer can record an authority that the rules refuse. It takes no location, so it can be
pointed at no other register.
"""

import sqlite3
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from threading import Lock
from typing import Any

from sqlalchemy import Connection, StaticPool, create_engine
from sqlmodel import Session

from stationlimits.authority.in_force import AUTHORISED_AGAIN, InForce, Status, in_force_from
from stationlimits.authority.verdict import Verdict
from stationlimits.register.changes.desk_changes import desk_of, with_authority
from stationlimits.register.clock import Clock
from stationlimits.register.location import Location
from stationlimits.register.model.order import with_order
from stationlimits.register.model.state import DeskState, LayoutVersion, Stale
from stationlimits.register.storage.connection import RegisterConnection
from stationlimits.register.storage.database import Database
from stationlimits.register.storage.schema import make_tables
from stationlimits.register.storage.store import Register, Writer
from stationlimits.register.storage.stored_form import issue_detail
from stationlimits.support.errors import InputError
from stationlimits.training.shifts.wording import script_of

# Only a name for messages. No file is opened.
NOWHERE = Location(Path("this shift"))
# The kinds of event that would tell a trainee what the rules make of an authority.
_TELLING = ("alarm", "alarm over", "held", "released")


class RailwayClock(Clock):
    """A clock that moves only when the shift does."""

    def __init__(self, at: float) -> None:
        super().__init__()
        self.at = at

    def now(self) -> float:
        return self.at


# Alembic keeps its context in a global, and a shift may be generated or debriefed on another thread.
_MAKING_TABLES = Lock()


class _InMemory(Database):
    def __init__(self, clock: RailwayClock) -> None:
        super().__init__(NOWHERE)
        self._clock = clock
        self._engine = create_engine(
            "sqlite://",
            creator=lambda: sqlite3.connect(":memory:", isolation_level=None, check_same_thread=False),
            poolclass=StaticPool,
        )
        with _MAKING_TABLES, self.transaction(write=True) as connection:
            make_tables(self, connection)

    def now(self, connection: Connection) -> datetime:
        return datetime.fromtimestamp(self._clock.now(), UTC)


class AssessingWriter(Writer):
    """Records what a trainee decides without testing it, and keeps every alarm off the record."""

    def append(
        self,
        kind: str,
        railway: str,
        state: DeskState,
        summary: str,
        authority: InForce | None = None,
        detail: Mapping[str, Any] | None = None,
    ) -> None:
        if kind not in _TELLING:
            in_force = tuple(replace(each, holds=(), alarm="") for each in state.in_force)
            state = replace(state, in_force=in_force, worksite_alarms=())
            super().append(kind, railway, state, summary, authority, detail)

    def issue_untested(self, version: LayoutVersion, given: Verdict, again: int | None) -> InForce:
        state = desk_of(self, version)
        authority = in_force_from(given, again or self.next_number())
        standing = tuple(train for train in state.situation.trains if train.id != authority.train.id)
        after = with_authority(replace(state, situation=replace(state.situation, trains=standing)), authority)
        after = replace(after, situation=with_order(after.situation, state.situation.order, after.in_force))
        detail = issue_detail(given, authority.number, self.now, (), "", "")
        detail |= {"script": script_of(given, authority.number), "verdict": "", "findings": []}
        kind = AUTHORISED_AGAIN if again else Status.ISSUED
        self.append(kind, version.railway, after, authority.movement, authority, detail)
        return authority

    def confirm_untested(self, version: LayoutVersion, number: int) -> None:
        state = desk_of(self, version)
        if (authority := state.authority(number)).status is not Status.ISSUED:
            raise Stale(f"Authority {number} is {authority.status}, not waiting for a read-back.")
        authority = replace(authority, status=Status.READ_BACK)
        state, summary = with_authority(state, authority), "The read-back is confirmed."
        self.append(Status.READ_BACK, version.railway, state, summary, authority)

    def lift_untested(self, version: LayoutVersion, trains: Collection[str]) -> None:
        state = desk_of(self, version)
        now = tuple(replace(t, restrained=False) if t.id in trains else t for t in state.situation.trains)
        state = replace(state, situation=replace(state.situation, trains=now))
        self.append("situation", version.railway, state, "A train is no longer told to stay.")


def assessing(writer: Writer) -> AssessingWriter:
    if not isinstance(writer, AssessingWriter):
        raise InputError("Only an assessment's own register takes a change that has not been tested.")
    return writer


class _PracticeRegister(Register):
    def __init__(self, clock: RailwayClock, assessing: bool) -> None:
        self.location, self.database, self.is_new = NOWHERE, _InMemory(clock), True
        self._writer = AssessingWriter if assessing else Writer

    @contextmanager
    def writing(self, actor: str, long: bool = False) -> Iterator[Writer]:
        with self.database.transaction(write=True) as connection, Session(connection) as session:
            yield self._writer(session, self.database, actor)
            session.flush()


class PracticeConnection(RegisterConnection):
    """A connection to a new, empty register that ends with it."""

    def __init__(self, clock: RailwayClock, assessing: bool) -> None:
        super().__init__(NOWHERE)
        self.clock, self._register = clock, _PracticeRegister(clock, assessing)

    def _let_go(self) -> None:
        """There is nothing to open again, so the register is kept until the connection is dropped."""


def only_practice(connection: PracticeConnection, location: Location, create: bool) -> RegisterConnection:
    """What a shift's desk connects with. Whatever place is asked for, no other register is opened."""
    if location is not NOWHERE:
        raise InputError("A shift is worked on its own practice register, and cannot use another.")
    return connection
