"""Reading the register, and appending to it one writer at a time."""

import json
import zlib
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from hashlib import sha256
from typing import Any

from sqlalchemy import bindparam, func
from sqlalchemy.orm import aliased
from sqlmodel import Session, col, select

from stationlimits.authority.in_force import InForce
from stationlimits.railway.following.feed_view import FeedReading
from stationlimits.register.identity import Identity, this_desk
from stationlimits.register.location import Damaged, Location, RegisterError
from stationlimits.register.model.pending_lapse import with_checks_lapsed
from stationlimits.register.model.state import DeskState, Latest
from stationlimits.register.policy import POLICY, RULES, Policy, check_name
from stationlimits.register.storage.database import Database
from stationlimits.register.storage.schema import ensure_schema
from stationlimits.register.storage.stored_form import (
    plain,
    read_policy,
    read_rules_detail,
    read_state,
    rules_detail,
    state_text,
)
from stationlimits.register.storage.tables import Desk, Document, Event, Head, chain_hash, is_whole
from stationlimits.support.text_files import one_line

# The register's own settings are kept as the events of a railway with no name.
_POLICY = ""
_DAMAGED = "The register has been altered or damaged. Verify it, and restore a backup."

# Every transaction asks these, and they take longer to build than to answer.
_LAST_BY_DESK_AND_BY_EVENTS = select(
    select(Desk.seq).where(Desk.railway == bindparam("railway")).scalar_subquery(),
    select(func.max(Event.seq)).where(Event.railway == bindparam("railway")).scalar_subquery(),
)
_Before = aliased(Event)
_EVENT_AND_HASH_BEFORE = select(
    Event, select(_Before.hash).where(_Before.seq == bindparam("before")).scalar_subquery()
).where(Event.seq == bindparam("seq"))
_DESKS = select(Desk.railway)
_NEXT_RAILWAY = select(func.min(Event.railway)).where(Event.railway > bindparam("last"))
_LAST_OF_KIND = select(func.max(Event.seq)).where(Event.railway == _POLICY, Event.kind == bindparam("kind"))


class Reader:
    """A view of the register at one moment."""

    def __init__(self, session: Session, database: Database) -> None:
        self.session, self.database = session, database
        # Each railway's last event, once this transaction has read and checked it.
        self._last: dict[str, Event | None] = {}

    @cached_property
    def now(self) -> datetime:
        """By the register's clock."""
        return self.database.now(self.session.connection())

    @cached_property
    def identity(self) -> Identity:
        """The login that is connected, and this desk."""
        return Identity(self.database.login(self.session.connection()), this_desk())

    def head(self, lock: bool = False) -> Head:
        head = self.session.get(Head, 1, with_for_update=lock or None)
        if head is None or not (isinstance(head.seq, int) and isinstance(head.number, int)):
            raise Damaged(_DAMAGED)
        return head

    def _last_event(self, railway: str) -> Event | None:
        if railway not in self._last:
            by_desk, seq = self.session.exec(_LAST_BY_DESK_AND_BY_EVENTS, params={"railway": railway}).one()
            if by_desk != seq:
                raise Damaged(_DAMAGED)
            self._last[railway] = None if seq is None else self._checked(seq)
        return self._last[railway]

    def _checked(self, seq: int) -> Event:
        found = self.session.exec(_EVENT_AND_HASH_BEFORE, params={"seq": seq, "before": seq - 1}).first()
        event, before = found or (None, None)
        # Authorities are tested against this one row, so it is checked in every transaction.
        if event is None or not is_whole(before or "", event):
            raise Damaged(_DAMAGED)
        return event

    def latest(self, railway: str) -> Latest:
        event = self._last_event(railway)
        if event is None:
            return Latest(DeskState(), policy=self.policy, read_by=self.identity)
        at = datetime.fromisoformat(event.at)
        return Latest(read_state(event.state), event.seq, at, event.actor, self.policy, self.identity)

    def railways(self) -> list[str]:
        """By the events too, one step of their index for each, so that a lost row of `desk` hides none."""
        found, last = set(self.session.exec(_DESKS)), _POLICY
        while following := self.session.exec(_NEXT_RAILWAY, params={"last": last}).one():
            found.add(last := following)
        return sorted(found - {_POLICY}, key=str)

    def other_desks(self, railway: str) -> list[DeskState]:
        return [self.latest(other).state for other in self.railways() if other != railway]

    @cached_property
    def policy(self) -> Policy:
        event = self._last_about_register(POLICY)
        return read_policy(event.detail) if event else Policy()

    @cached_property
    def local_rules(self) -> str:
        """The digest of the local rules in service, or nothing if none have ever been commissioned."""
        event = self._last_about_register(RULES)
        return read_rules_detail(event.detail) if event else ""

    def _last_about_register(self, kind: str) -> Event | None:
        event = self._last_event(_POLICY)
        if event and event.kind != kind:
            seq = self.session.exec(_LAST_OF_KIND, params={"kind": kind}).one()
            return self._checked(seq) if seq else None
        return event

    @property
    def name(self) -> str:
        return self.policy.name or self.database.location.default_name

    def needs_second_check(self) -> bool:
        return self.policy.second_check

    def document(self, digest: str) -> bytes:
        document = self.session.get(Document, digest)
        content = unpacked(document) if document else None
        if content is None:
            raise Damaged(_DAMAGED)
        return content


def unpacked(document: Document) -> bytes | None:
    """A document's content, if it is what its digest says."""
    try:
        content = zlib.decompress(document.content)
    except (zlib.error, TypeError):
        return None
    return content if sha256(content).hexdigest() == document.digest else None


class Writer(Reader):
    """A transaction that holds the register's lock. All that it appends is recorded, or none of it."""

    def __init__(self, session: Session, database: Database, actor: str) -> None:
        super().__init__(session, database)
        self.actor = one_line(actor)
        if not self.actor:
            raise RegisterError("Give the controller's name. It goes on the record.")
        # What the next event is marked with, so that a desk which lost the answer can find it again.
        self._receipt = self._remark = ""
        # The feed of the desk that is writing, if it follows one.
        self.feed: FeedReading | None = None
        self._head = self.head(lock=True)
        last, beyond = session.get(Event, self._head.seq), session.get(Event, self._head.seq + 1)
        if (last.hash if last else "") != self._head.hash or beyond is not None:
            raise Damaged(_DAMAGED)

    def begin_entry(self, receipt: str, since: int, remark: str = "") -> bool:
        """Marks the next event with a receipt, unless one after `since` has it. Says whether it is new."""
        found = select(Event.seq).where(col(Event.seq) > since, col(Event.detail).contains(receipt))
        self._receipt, self._remark = receipt, remark
        return self.session.exec(found.limit(1)).first() is None

    def next_number(self) -> int:
        self._head.number += 1
        return self._head.number

    def keep(self, content: bytes) -> str:
        digest = sha256(content).hexdigest()
        if self.session.exec(select(Document.digest).where(Document.digest == digest)).first() is None:
            self.session.add(Document(digest=digest, content=zlib.compress(content)))
        return digest

    def append(
        self,
        kind: str,
        railway: str,
        state: DeskState,
        summary: str,
        authority: InForce | None = None,
        detail: Mapping[str, Any] | None = None,
    ) -> None:
        head = self._head
        if self._receipt:
            detail, summary = {**(detail or {}), "receipt": self._receipt}, f"{summary} {self._remark}"
            self._receipt = ""
        if state.pending:
            state, lapses = with_checks_lapsed(self.latest(railway).state, state)
            summary += lapses
        event = Event(
            seq=head.seq + 1,
            at=self.now.isoformat(timespec="microseconds"),
            kind=kind,
            railway=railway,
            number=authority.number if authority else None,
            actor=self.actor,
            station=one_line(authority.station if authority else ""),
            train=one_line(authority.train.name if authority else ""),
            summary=one_line(summary),
            detail=json.dumps(detail or {}),
            state=state_text(state),
            hash="",
            login=self.identity.login,
            workstation=self.identity.desk,
        )
        event.hash = chain_hash(head.hash, event)
        head.seq, head.hash = event.seq, event.hash
        self.session.add(event)
        self.session.merge(Desk(railway=railway, seq=event.seq))
        self._last.clear()
        self.session.flush()

    def change_policy(self, **changes: Any) -> None:
        """Changes the named fields of the policy, and leaves the rest as they now are."""
        if "name" in changes:
            changes["name"] = check_name(changes["name"])
        was, policy = self.policy, replace(self.policy, **changes)
        if policy != was:
            summary = " ".join(words for words in policy.sentences if words not in was.sentences)
            self.append(POLICY, _POLICY, DeskState(), summary, detail=plain(policy))
            self.policy = policy

    def change_local_rules(self, document: bytes, summary: str) -> None:
        self.local_rules = self.keep(document)
        self.append(RULES, _POLICY, DeskState(), summary, detail=rules_detail(self.local_rules))

    def note(self, kind: str, summary: str) -> None:
        """An event about the register itself."""
        self.append(kind, _POLICY, DeskState(), summary)


class Register:
    """An open register, which gives out transactions for reading and for writing."""

    def __init__(self, location: Location, create: bool = True) -> None:
        self.location = location
        self.database = Database(location)
        if create:
            self.database.create_if_missing()
        try:
            self.is_new = ensure_schema(self.database, create)
        except RegisterError:
            self.close()
            raise

    @contextmanager
    def reading(self, long: bool = False) -> Iterator[Reader]:
        database = self.database
        with (
            database.long_read() if long else database.transaction() as connection,
            Session(connection) as session,
        ):
            yield Reader(session, database)

    @contextmanager
    def writing(self, actor: str, long: bool = False) -> Iterator[Writer]:
        with self.database.transaction(write=True, long=long) as connection, Session(connection) as session:
            yield Writer(session, self.database, actor)
            session.flush()

    def close(self) -> None:
        self.database.close()


def start_register(location: Location, name: str, actor: str) -> None:
    """Starts an empty register with a name. One that is there already is left as it is."""
    check_name(name)
    with closing(Register(location)) as register, register.writing(actor) as writer:
        if writer.head().seq:
            raise RegisterError(f"There is a register at {location} already: {writer.name}.")
        writer.change_policy(name=name)
