"""Every version of a layout, and of the local rules, that has been in service."""

from dataclasses import dataclass
from datetime import datetime
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

from sqlmodel import col, select

from stationlimits.register.policy import LAYOUT, RULES
from stationlimits.register.reading.in_service import rules_of
from stationlimits.register.storage.store import Reader
from stationlimits.register.storage.stored_form import read_rules_detail, read_state
from stationlimits.register.storage.tables import Event
from stationlimits.support.errors import listed
from stationlimits.support.files import write_whole

_STATIONS_NAMED = 4


@dataclass(frozen=True)
class Version:
    """One version, as it was put in service. `railway` is empty for the local rules."""

    railway: str
    name: str
    digest: str
    at: datetime
    by: str
    summary: str
    in_service: bool


def versions(reader: Reader) -> list[Version]:
    """Every version: those in service first, and then the rest from the latest back."""
    query = select(Event).where(col(Event.kind).in_((LAYOUT, RULES))).order_by(col(Event.seq).desc())
    found, seen = [], set()
    for event in reader.session.exec(query):
        state = read_state(event.state)
        digest = state.layout if event.kind == LAYOUT else read_rules_detail(event.detail)
        name = _stations_named(state.stations) if event.kind == LAYOUT else "Local rules"
        if digest:
            at, current = datetime.fromisoformat(event.at), event.railway not in seen
            found.append(Version(event.railway, name, digest, at, event.actor, event.summary, current))
        seen.add(event.railway)
    return sorted(found, key=lambda version: not version.in_service)


def save_version(reader: Reader, version: Version, file: Path) -> None:
    """Saves a layout as its file, or local rules as a zipped folder of theirs."""
    if version.railway:
        write_whole(file, reader.document(version.digest))
        return
    with ZipFile(zipped := BytesIO(), "w") as folder:
        for name, text in rules_of(reader, version.digest):
            folder.writestr(name, text)
    write_whole(file, zipped.getvalue())


def _stations_named(stations: tuple[str, ...]) -> str:
    more = len(stations) - _STATIONS_NAMED
    return listed([*stations[:_STATIONS_NAMED], f"{more} more"] if more > 1 else stations)
