"""Looking up the authorities whose ending can still be corrected."""

from dataclasses import dataclass

from sqlmodel import col, select

from stationlimits.authority.in_force import InForce
from stationlimits.register.model.state import DeskState, LayoutVersion
from stationlimits.register.reading.records import ENDING, Entry, entry_of
from stationlimits.register.storage.store import Reader
from stationlimits.register.storage.stored_form import read_state
from stationlimits.register.storage.tables import Event

CORRECTED = "corrected"
_MOST_LOOKED_AT = 200


@dataclass(frozen=True)
class Ending:
    """An authority as it was when it ended, and the latest entry that says where its train stopped."""

    authority: InForce
    seq: int
    entry: Entry
    left_in_doubt: tuple[str, ...]


def endings(reader: Reader, version: LayoutVersion) -> list[Ending]:
    """The last authority of each train that still stands where that left it, the latest first."""
    here, standing = Event.railway == version.railway, reader.latest(version.railway).state.situation.trains
    query = select(Event.seq, Event.train).where(here, col(Event.kind).in_((*ENDING, CORRECTED)))
    recent = reader.session.exec(query.order_by(col(Event.seq).desc()).limit(_MOST_LOOKED_AT)).all()
    latest, found = {name: seq for seq, name in reversed(recent)}, []
    for train in (train for train in standing if train.name in latest and not train.movement):
        event = reader.session.get_one(Event, latest[train.name])
        after = read_state(event.state)
        then = after.situation.trains_by_id.get(train.id)
        ended = select(Event.seq).where(Event.number == event.number, col(Event.kind).in_(ENDING))
        before = _state_before(reader, version.railway, reader.session.exec(ended).one())
        authority = before.authority(event.number or 0)
        if then and then.tracks == train.tracks and authority.fits(version.analysis.layout):
            doubted = tuple(t for t in after.in_doubt if t in authority.reserved and t not in before.in_doubt)
            found.append(Ending(authority, event.seq, entry_of(event), doubted))
    return sorted(found, key=lambda each: -each.seq)


def _state_before(reader: Reader, railway: str, seq: int) -> DeskState:
    query = select(Event.state).where(Event.railway == railway, col(Event.seq) < seq)
    return read_state(reader.session.exec(query.order_by(col(Event.seq).desc()).limit(1)).one())
