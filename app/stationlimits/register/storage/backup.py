"""Verifying a register and backing it up, neither of which changes it."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlmodel import col, select

from stationlimits.authority.in_force import Status
from stationlimits.register.location import Damaged, Location, RegisterError
from stationlimits.register.storage import tables
from stationlimits.register.storage.database import Database
from stationlimits.register.storage.schema import (
    ROWS_AT_ONCE,
    beside,
    copy_to_file,
    present_version,
    refuse_if_newer,
)
from stationlimits.register.storage.store import Reader, Register, unpacked
from stationlimits.register.storage.stored_form import documents_named
from stationlimits.register.storage.tables import Desk, Document, Event, Head, is_whole
from stationlimits.support.files import move_into_place

_MOST_FAULTS = 20


@dataclass(frozen=True)
class Verified:
    """The result of checking every event and document in a register."""

    events: int
    # Write this down somewhere else: it is what shows a whole record rewritten, or put back to an older one.
    last_hash: str
    faults: tuple[str, ...]

    @property
    def words(self) -> str:
        if self.faults:
            return "\n".join(("The record has been altered.", *self.faults))
        return f"The record is whole: {self.events:,} events." + (
            f" The last has the hash {self.last_hash}." if self.events else ""
        )


def events_of(reader: Reader, after: int | None = None) -> Iterator[Event]:
    query = select(Event).order_by(col(Event.seq)).execution_options(yield_per=ROWS_AT_ONCE)
    return iter(reader.session.exec(query if after is None else query.where(col(Event.seq) > after)))


def verify(reader: Reader, known_hash: str = "") -> Verified:
    """Checks the whole record. `known_hash` is an event's hash, or its start, as it was noted elsewhere."""
    awaited = known_hash.strip().lower()
    if awaited and not re.fullmatch(r"[0-9a-f]{12,64}", awaited):
        raise RegisterError("Give at least the first 12 characters of the hash.")
    faults: list[str] = []
    desks: dict[str, int] = {}
    documents: set[str] = set()
    count, seq, number, last = 0, 0, 0, ""
    for event in events_of(reader):
        try:
            whole = is_whole(last, event)
            if whole:
                desks[event.railway] = event.seq
                documents |= documents_named(event.state, event.detail)
        except (ValueError, LookupError, TypeError, AttributeError):
            whole = False
        if event.seq != seq + 1:
            faults.append(f"The record has a gap after event {seq}.")
        elif not whole:
            faults.append(f"Event {event.seq} has been altered.")
        count, seq, last = count + 1, event.seq, str(event.hash)
        awaited = "" if last.startswith(awaited) else awaited
        number += event.kind == Status.ISSUED
    if awaited:
        faults.append(f"No event has the hash {awaited}: the record was rewritten, or put back.")
    heads = [(h.id, h.seq, h.number, h.hash) for h in reader.session.exec(select(Head))]
    if heads != [(1, seq, number, last)]:
        faults.append(
            f"The record should not end at event {seq}: events have been removed, added or altered."
        )
    if {d.railway: d.seq for d in reader.session.exec(select(Desk))} != desks and not faults:
        faults.append("The list of what is in force does not agree with the events.")
    for document in reader.session.exec(select(Document).execution_options(yield_per=20)):
        documents.discard(document.digest)
        if unpacked(document) is None:
            faults.append(f"The stored layout or checklist {str(document.digest)[:12]} has been altered.")
    faults += [
        f"The stored layout or checklist {digest[:12]} has been removed." for digest in sorted(documents)
    ]
    return Verified(count, last, tuple(faults[:_MOST_FAULTS]))


@contextmanager
def opened_to_read(location: Location) -> Iterator[Register]:
    """Opens a register without making or changing anything. One of an older schema is read from a copy."""
    with ExitStack() as stack:
        with closing(Database(location)) as database:
            if (version := present_version(database)) != tables.SCHEMA:
                refuse_if_newer(database, str(version))
                folder = stack.enter_context(TemporaryDirectory(ignore_cleanup_errors=True))
                _copy(database, file := Path(folder) / "copy.sqlite")
                location = Location(file)
        yield stack.enter_context(closing(Register(location, create=False)))


def _copy(database: Database, file: Path) -> None:
    if database.is_postgres:
        with database.long_read() as connection:
            copy_to_file(connection, file)
    else:
        database.copy_file(file)


def back_up(location: Location, file: Path) -> Verified:
    """Copies a register to a SQLite file, which gets its name only once it has been verified."""
    if file.exists():
        raise RegisterError("That file exists. A backup never replaces one: give it a new name.", file)
    draft = beside(Location(file), "partial")
    try:
        with closing(Database(location)) as database:
            present_version(database)
            file.parent.mkdir(parents=True, exist_ok=True)
            _copy(database, draft)
        with opened_to_read(Location(draft)) as copy, copy.reading() as reader:
            verified = verify(reader)
        if verified.faults:
            advice = "Verify the register, and keep your earlier backups."
            raise Damaged(f"No backup was made, because the copy is not whole. {verified.faults[0]} {advice}")
        move_into_place(draft, file)
    except OSError as error:
        raise RegisterError(f"The backup was not made: {error.strerror}.", file) from None
    finally:
        with suppress(OSError):
            draft.unlink()
    return verified
