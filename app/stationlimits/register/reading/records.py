"""Looking up authorities and their histories."""

import csv
import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import String, cast, exists, or_
from sqlalchemy.orm import aliased, defer
from sqlmodel import col, select

from stationlimits.authority.in_force import ISSUING, Status
from stationlimits.register.identity import Identity
from stationlimits.register.location import RegisterError
from stationlimits.register.storage.store import Reader
from stationlimits.register.storage.stored_form import read_driver, read_issue_detail
from stationlimits.register.storage.tables import Event
from stationlimits.support.errors import InputError

IN_FORCE = "in force"
ENDING = (Status.FULFILLED.value, Status.CANCELLED.value)
_BATCH, _RECENT = 500, 5000
_WITHOUT_STATE = defer(Event.state)  # type: ignore[arg-type]


@dataclass(frozen=True)
class Entry:
    """One line of the register's history."""

    at: datetime
    kind: str
    actor: str
    summary: str
    # Empty for a name that was only typed, and for an entry of the first release.
    login: str = ""
    desk: str = ""

    @property
    def signed(self) -> str:
        return Identity(self.login, self.desk).beside(self.actor)


@dataclass(frozen=True)
class Record:
    """One authority, with everything that has happened to it."""

    number: int
    issued_at: datetime
    status: str
    station: str
    train: str
    limit: str
    movement: str
    controller: str
    checked_by: str
    reason: str
    path: tuple[str, ...]
    script: tuple[str, ...]
    history: tuple[Entry, ...]
    # The digest of its checklist for each time that it was authorised, first to last.
    checklists: tuple[str, ...]
    max_speed: int
    # The line of the script that gives the limit, if that was recorded.
    limit_line: str
    # Where it was first issued from.
    login: str
    desk: str
    # Who last read it back, if that was given.
    driver: str

    @property
    def in_force(self) -> bool:
        return self.status not in ENDING


@dataclass(frozen=True)
class Filter:
    """Which authorities or events are wanted."""

    words: str = ""
    # IN_FORCE, fulfilled or cancelled.
    status: str = ""
    since: datetime | None = None
    until: datetime | None = None


EVERYTHING = Filter()


def local(when: datetime) -> str:
    """A local time, written as a spreadsheet reads it."""
    return f"{when.astimezone():%Y-%m-%d %H:%M:%S}"


def zoned(when: datetime) -> str:
    """A local time, with the offset that tells apart the two hours at the end of daylight saving."""
    offset = f"{when.astimezone():%z}"
    return f"{local(when)} {offset[:3]}:{offset[3:5]}"


def _stored(when: datetime) -> str:
    return when.astimezone(UTC).isoformat(timespec="microseconds")


def _conditions(wanted: Filter) -> Iterator[Any]:
    for word in wanted.words.split():
        columns = (Event.station, Event.train, Event.summary, Event.actor, Event.login, Event.workstation)
        said = (col(column).icontains(word, autoescape=True) for column in columns)
        yield or_(cast(Event.number, String) == word, *said)
    if wanted.since:
        yield col(Event.at) >= _stored(wanted.since)
    if wanted.until:
        yield col(Event.at) < _stored(wanted.until)


def records(reader: Reader, wanted: Filter = EVERYTHING, newest: int | None = None) -> Iterator[Record]:
    """The authorities wanted, in order of number. With `newest`, that many from the latest back."""
    query = select(Event.number).where(Event.kind == Status.ISSUED.value, *_conditions(wanted))
    if wanted.status:
        later = aliased(Event)
        kinds = ENDING if wanted.status == IN_FORCE else (wanted.status,)
        ended = exists().where(col(later.number) == col(Event.number), col(later.kind).in_(kinds))
        query = query.where(~ended if wanted.status == IN_FORCE else ended)
    order = col(Event.number).desc() if newest else col(Event.number)
    numbers = list(reader.session.exec(query.order_by(order).limit(newest or None)))
    for start in range(0, len(numbers), _BATCH):
        events: dict[int | None, list[Event]] = {number: [] for number in numbers[start : start + _BATCH]}
        wanted_events = select(Event).where(col(Event.number).in_(events)).order_by(col(Event.seq))
        for event in reader.session.exec(wanted_events.options(_WITHOUT_STATE)):
            events[event.number].append(event)
        yield from map(_record, events.values())


@contextmanager
def readable() -> Iterator[None]:
    """Turns the errors that a damaged entry causes into one that says so."""
    try:
        yield
    except (ValueError, LookupError, TypeError, AttributeError):
        raise RegisterError("An entry in the register cannot be read. Verify the register.") from None


@readable()
def _record(events: list[Event]) -> Record:
    cells = (cell for e in events for cell in (e.actor, e.station, e.train, e.summary, e.kind))
    if not all(isinstance(cell, str) for cell in cells):
        raise TypeError
    first = events[0]
    issues = [read_issue_detail(event.detail) for event in events if event.kind in ISSUING]
    drivers = [name for event in events if event.kind not in ISSUING and (name := read_driver(event.detail))]
    last = [event.kind for event in events if event.kind in (*ISSUING, *Status)][-1]
    return Record(
        first.number or 0,
        datetime.fromisoformat(first.at),
        Status.ISSUED.value if last in ISSUING else last,
        first.station,
        first.train,
        issues[0].limit,
        first.summary,
        first.actor,
        issues[0].checked_by,
        issues[0].reason,
        tuple(issues[0].path),
        tuple(issues[-1].script),
        tuple(entry for event in events for entry in _entries(event)),
        tuple(issue.checklist for issue in issues),
        issues[-1].max_speed,
        issues[-1].limit_line,
        *_made_at(first),
        drivers[-1] if drivers else "",
    )


def entry_of(event: Event) -> Entry:
    return Entry(datetime.fromisoformat(event.at), event.kind, event.actor, event.summary, *_made_at(event))


def _made_at(event: Event) -> tuple[str, str]:
    return str(event.login or ""), str(event.workstation or "")


def _entries(event: Event) -> Iterator[Entry]:
    at, made_at = datetime.fromisoformat(event.at), _made_at(event)
    if event.kind in ISSUING:
        detail = read_issue_detail(event.detail)
        yield Entry(detail.proposed_at, "proposed", event.actor, event.summary, *made_at)
        checked = detail.checked_elsewhere
        if ticked := " ".join(detail.ticked):
            yield Entry(
                detail.proposed_at if checked else at, "assurances ticked", event.actor, ticked, *made_at
            )
        if checked:
            yield Entry(checked.at, "second check", checked.name, "", checked.login, checked.desk)
        elif detail.checked_by:
            yield Entry(at, "second check", detail.checked_by, "")
        if shown := " ".join(each.words for each in detail.indications):
            yield Entry(at, "indications", event.actor, shown, *made_at)
        yield Entry(at, event.kind, event.actor, " ".join(detail.script), *made_at)
    else:
        yield entry_of(event)


def record(reader: Reader, number: int) -> Record:
    events = list(reader.session.exec(select(Event).where(Event.number == number).order_by(col(Event.seq))))
    if not events:
        raise InputError(f"There is no authority {number}.")
    return _record(events)


def railway_of_authority(reader: Reader, number: int) -> str:
    return reader.session.exec(select(Event.railway).where(Event.number == number).limit(1)).one()


def entries_since(reader: Reader, railway: str, seq: int) -> list[Entry]:
    query = select(Event).where(Event.railway == railway, col(Event.seq) > seq).order_by(col(Event.seq))
    return [_logged(event) for event in reader.session.exec(query.options(_WITHOUT_STATE))]


def _logged(event: Event) -> Entry:
    words = f"Authority {event.number}: {event.summary}" if event.number else event.summary
    return replace(entry_of(event), summary=words)


def log(reader: Reader, wanted: Filter, newest: int) -> list[Entry]:
    """Events of every kind, the latest first: blocking and changes to the situation among them."""
    query = select(Event).where(*_conditions(wanted)).order_by(col(Event.seq).desc()).limit(newest)
    return [_logged(event) for event in reader.session.exec(query.options(_WITHOUT_STATE))]


def last_at_this_desk(reader: Reader) -> Entry | None:
    """The latest entry made at the reader's desk, if that was recently."""
    here = (Event.workstation == reader.identity.desk, col(Event.seq) > reader.head().seq - _RECENT)
    query = select(Event).where(*here).order_by(col(Event.seq).desc()).limit(1)
    event = reader.session.exec(query.options(_WITHOUT_STATE)).first()
    return entry_of(event) if event else None


def as_text(cell: object) -> str:
    """A cell quoted for a spreadsheet, which runs any that starts like a formula, even after spaces."""
    text = " ".join(str(cell).split())
    # Where the list separator is a semicolon, what follows one is a cell of its own.
    return ";".join(
        f"'{part}" if part.lstrip(' "')[:1] in _FORMULA_STARTS else part for part in text.split(";")
    )


_FORMULA_STARTS = frozenset("=+-@\uff1d\uff0b\uff0d\uff20")


def csv_lines(found: Iterable[Record]) -> Iterator[str]:
    headings = ("Number", "Issued (local)", "Issued (UTC)", "Status", "Station", "Train", "Limit", "Path")
    yield csv_line((*headings, "Controller", "Checked by", "Reason", "History", "Login", "Desk", "Driver"))
    for r in found:
        history = " | ".join(f"{zoned(e.at)} {e.kind} ({_by(e)}): {e.summary}" for e in r.history)
        when = (local(r.issued_at), r.issued_at.isoformat(timespec="seconds"))
        movement = (r.station, r.train, r.limit, ", ".join(r.path))
        released = (r.number, *when, r.status, *movement, r.controller, r.checked_by, r.reason, history)
        yield csv_line((*released, r.login, r.desk, r.driver))


def _by(entry: Entry) -> str:
    return f"{entry.actor}, {Identity(entry.login, entry.desk)}" if entry.login else entry.actor


def csv_line(cells: Iterable[object]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(map(as_text, cells))
    return line.getvalue()
