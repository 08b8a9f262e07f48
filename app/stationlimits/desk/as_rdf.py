"""What is on a desk or in its register, as RDF."""

from dataclasses import replace

from stationlimits.authority.verdict import Verdict
from stationlimits.desk.entries import Entries
from stationlimits.layouts.editing.exporting import case_turtle, situation_turtle
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.layout import Layout
from stationlimits.railway.situation import Situation
from stationlimits.register.changes.assuming import for_a_permit
from stationlimits.register.location import Location
from stationlimits.register.reading.in_service import layout_of, railway_of


def _situation(entries: Entries) -> Situation:
    return replace(entries.shown, now=entries.now, assume_normal=entries.for_a_permit.assume_normal)


def desk_turtle(entries: Entries) -> str:
    """The trains, states and authorities, without the layout."""
    return situation_turtle(entries.analysis.layout, _situation(entries), entries.in_force)


def movement_turtle(entries: Entries, verdict: Verdict | None) -> str:
    """As a case is exported, with the authorities in force."""
    return case_turtle(entries.analysis, _situation(entries), verdict, entries.in_force)


def history_in(location: Location, sparql: str | None = None) -> str:
    from stationlimits.register.reading.history_rdf import history_turtle  # SQLModel is slow to import.

    return history_turtle(location, sparql)


def recorded_desk_turtle(location: Location, layout: Layout) -> str:
    """What a register holds for the Desk of a layout, on the version in service. Empty if there is none."""
    from stationlimits.register.storage.backup import opened_to_read  # SQLModel is slow to import.

    with opened_to_read(location) as register, register.reading() as reader:
        now, state = reader.now.timestamp(), reader.latest(railway_of(reader, layout)).state
        if not state.layout:
            return ""
        state = for_a_permit(state, reader.policy, now)
        analysis = LayoutAnalysis(layout_of(reader, state.layout))
    return desk_turtle(
        Entries(
            analysis,
            state.situation,
            in_force=state.in_force,
            blocking=state.blocking,
            stopped_at=now,
            disagreements=state.disagreements,
        )
    )
