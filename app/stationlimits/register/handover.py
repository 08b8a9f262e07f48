"""Gathering the shift handover from the register."""

from collections.abc import Mapping
from dataclasses import replace

from stationlimits.authority.watching import Watch, with_incidents
from stationlimits.authority.worksite_alarms import threats_to_worksites
from stationlimits.documents.handover import Railway, handover_pdf
from stationlimits.documents.paper import stamp
from stationlimits.railway.situation import Situation
from stationlimits.register.changes.following import known_without_a_feed
from stationlimits.register.changes.plans import plan_words
from stationlimits.register.model.state import DeskState, LayoutVersion
from stationlimits.register.reading.in_service import in_service, railways_in_service
from stationlimits.register.reading.records import IN_FORCE, Filter, records
from stationlimits.register.storage.store import Reader


def handover(reader: Reader, controller: str, training: bool = False) -> bytes:
    issued = {
        r.number: f"Issued {stamp(r.issued_at.astimezone())} by {r.controller}."
        for r in records(reader, Filter(status=IN_FORCE))
    }
    railways = [
        _railway(version, s, issued, reader.now.timestamp())
        for railway, s in railways_in_service(reader).items()
        if (s.in_force or s.situation != Situation()) and (version := in_service(reader, railway))
    ]
    head = reader.head()
    mark = (
        f"The register, {reader.name}, ends at event {head.seq}, with the hash {head.hash or 'of nothing'}."
    )
    return handover_pdf(railways, controller, mark, reader.now.astimezone(), training)


def _railway(version: LayoutVersion, state: DeskState, issued: Mapping[int, str], now: float) -> Railway:
    """The alarms are those of a desk with no feed, which include any that a feed has put on the record."""
    known, in_force = known_without_a_feed(version, state), state.in_force
    threats = threats_to_worksites(known, in_force, state.blocking, state.seen_threats)
    return Railway(
        version.analysis,
        replace(state.situation, now=now),
        in_force,
        state.blocking,
        issued,
        {a.number: with_incidents(known, a, Watch(known, in_force, a, now).cause) for a in in_force},
        [threat.words for threat in threats],
        plan_words(version.analysis, state),
    )
