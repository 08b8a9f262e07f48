"""What the register checks of blocked tracks as other things change: consent, and alarms."""

from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING

from stationlimits.authority.blocking import consent_that_counts, hidden_on, with_leaving, worksites_of
from stationlimits.authority.verdict import Verdict, measures_of
from stationlimits.authority.worksite_alarms import threats_to_worksites
from stationlimits.railway.following.known import KnownRailway
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Layout
from stationlimits.railway.situation import KNOWN_EMPTY, Request, Situation
from stationlimits.register.changes.following import known_to
from stationlimits.register.model.order import with_holders
from stationlimits.register.model.state import DeskState, LayoutVersion
from stationlimits.support.errors import InputError, listed

if TYPE_CHECKING:  # Every desk imports this module, and SQLModel is slow to import.
    from stationlimits.register.storage.store import Writer


def refuse_if_blocking_changes(layout: Layout, state: DeskState, situation: Situation) -> None:
    """Blocking is applied and removed by its own commands, never as part of another change."""
    blocked = {track for track, stated in situation.stated.items() if stated is State.BLOCKED}
    for track in sorted(blocked ^ state.blocking.keys()):
        name = layout.name_of(track)
        if track in blocked:
            raise InputError(f"To block track {name}, give the reason and who holds the blocking.")
        whose = f"the word of {state.blocking[track].holder or 'whoever holds it'}"
        raise InputError(f"Track {name} is blocked. The blocking is removed only on {whose}.")


def refuse_unless_consent_counts(layout: Layout, state: DeskState, request: Request) -> None:
    counts = consent_that_counts(request.consent, state.blocking, state.in_force)
    for track, who in (each for each in request.consent if each not in counts):
        name = layout.name_of(track)
        if hidden := hidden_on(track, state.in_force):
            raise InputError(f"Consent does not open blocked track {name}. {hidden}")
        if not (blocking := state.blocking[track]).holder:
            raise InputError(
                f"The blocking on {name} has no holder to give consent. Name its holder at the Desk first."
            )
        raise InputError(f"Consent to use {name} must be from {blocking.who}, who holds it, not from {who}.")


def refuse_if_blocking_hides(layout: Layout, state: DeskState, case: Situation, request: Request) -> None:
    """Refuses consent for a blocked track that a case doubts, since the blocking would hide that doubt."""
    for track in (track for track, _ in request.consent if track in state.blocking):
        if (stated := case.stated.get(track)) not in (None, State.BLOCKED, *KNOWN_EMPTY):
            name = layout.name_of(track)
            raise InputError(f"The case gives blocked track {name} as {stated}, so consent does not open it.")


def refuse_if_blocking_hides_beyond(state: DeskState, case: Situation, verdict: Verdict) -> None:
    """Refuses a permit if blocking hides a train that a case allows for, with no clear block between."""
    measures = measures_of(verdict)
    for track in (t for t in measures.extent.unprotected if t in state.blocking and t in case.stated):
        if case.may_hide_train(track):
            raise InputError(
                f"The case gives blocked track {measures.name_of(track)} as {case.stated[track]}, "
                "with no clear block between it and this movement. Find out what is there."
            )


def names_on(state: DeskState, tracks: Collection[str]) -> set[str]:
    on = with_holders(state.situation, state.in_force).trains_on
    return {train.name for track in tracks for train in on.get(track, ())}


def _without_spent_consent(writer: "Writer", version: LayoutVersion, state: DeskState) -> DeskState:
    """Consent to leave is for one departure, so it ends once its train is off the worksite."""
    for site in (site for site in worksites_of(state.blocking) if site.blocking.may_leave):
        given, there = site.blocking.may_leave, names_on(state, site.tracks)
        if gone := [name for name in given if name not in there]:
            state = replace(
                state, blocking=with_leaving(state.blocking, site, (n for n in given if n in there))
            )
            words = f"The consent for {listed(gone)} to leave {site.name(version.analysis.layout)} has ended."
            writer.append("blocking", version.railway, state, words)
    return state


def record_worksite_alarms(writer: "Writer", version: LayoutVersion, state: DeskState) -> None:
    """Records each threat to a blocked track that has begun or ended."""
    state = _without_spent_consent(writer, version, state)
    known = known_to(writer, version, state)
    threats = threats_to_worksites(known, state.in_force, state.blocking, state.seen_threats)
    typed = (
        threats_to_worksites(KnownRailway(known.given), state.in_force, state.blocking, {}) if threats else []
    )
    now, seen = tuple(each.words for each in threats), {e.words: e.things for e in threats if e not in typed}
    before, state = state.worksite_alarms, replace(state, worksite_alarms=now, seen_threats=seen)
    for words in (words for words in before if words not in now):
        writer.append("alarm over", version.railway, state, f"No longer so: {words}")
    for words in (words for words in now if words not in before):
        writer.append("alarm", version.railway, state, words)
