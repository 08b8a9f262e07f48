"""Applying, changing and removing blocking."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import TYPE_CHECKING

from stationlimits.authority.blocking import Blocking, Worksite, day_and_time, with_leaving, worksites_of
from stationlimits.authority.in_force import with_authorities
from stationlimits.formats.situation_reader import given_person
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Layout
from stationlimits.railway.situation import CIRCUIT_FAILED, Situation
from stationlimits.railway.words import state_words_for
from stationlimits.register.changes.desk_changes import change_situation, desk_of, review
from stationlimits.register.changes.following import FEED, known_to
from stationlimits.register.changes.worksite_watch import names_on
from stationlimits.register.model.order import with_holders
from stationlimits.register.model.state import DeskState, LayoutVersion, Stale
from stationlimits.support.errors import InputError, listed
from stationlimits.support.text_files import one_line

if TYPE_CHECKING:  # Every desk imports this module, and SQLModel is slow to import.
    from stationlimits.register.storage.store import Writer

# What a holder may say of the tracks that are handed back.
HANDED_BACK_AS = (State.CLEAR, State.OCCUPIED, State.FAILED, State.UNKNOWN)


@dataclass(frozen=True)
class Terms:
    """Who holds a blocking, how to reach them, and when it is due back if a time has been set."""

    holder: str
    contact: str
    due: datetime | None = None

    def check(self, now: datetime, was_due: datetime | None = None) -> None:
        if not given_person(one_line(self.holder)):
            raise InputError("Say who holds the blocking. It is removed only on that person's word.")
        if not one_line(self.contact):
            raise InputError(f"Say how to reach {one_line(self.holder)}.")
        if self.due and self.due != was_due and self.due <= now:
            raise InputError(f"{day_and_time(self.due)} has already passed. Check the time and the day.")

    def put_on(self, blocking: Blocking) -> Blocking:
        due = self.due and self.due.astimezone(UTC)
        return replace(blocking, holder=one_line(self.holder), contact=one_line(self.contact), due=due)


def check_blocking(tracks: Collection[str], reason: str, terms: Terms, now: datetime) -> None:
    if not tracks:
        raise InputError("Tick the tracks to block.")
    if not one_line(reason):
        raise InputError("Give the reason for the blocking. It goes on the record.")
    terms.check(now)


def check_word(blocking: Blocking, who: str) -> None:
    if not (who := one_line(who)):
        raise InputError("Say on whose word the blocking is removed. It goes on the record.")
    if blocking.holder and not blocking.is_held_by(who):
        raise InputError(f"This blocking is removed only on the word of {blocking.who}, not of {who}.")


def in_doubt(situation: Situation, tracks: Collection[str]) -> list[str]:
    """The tracks on which there may be something, or nothing. Blocking them must not hide that."""
    return [t for t in tracks if situation.may_hide_train(t) and situation.track(t) is not State.OCCUPIED]


def refuse_if_blocked(layout: Layout, blocking: Mapping[str, Blocking], tracks: Collection[str]) -> None:
    """A track has one blocking, or handing back the second would remove the first."""
    for track in (track for track in tracks if track in blocking):
        raise Stale(f"Track {layout.name_of(track)} is already blocked: {blocking[track].words}")


def block(
    writer: "Writer",
    version: LayoutVersion,
    tracks: Collection[str],
    reason: str,
    terms: Terms,
    empty: Collection[str] = (),
) -> None:
    """Applies blocking. A track in doubt is taken to have vehicles on it, unless it is reported `empty`."""
    check_blocking(tracks, reason, terms, writer.now)
    _apply(writer, version, tracks, terms.put_on(Blocking(one_line(reason), writer.actor, writer.now)), empty)


def enter_situation(
    writer: "Writer", version: LayoutVersion, situation: Situation, reason: str, holders: Mapping[str, str]
) -> None:
    """Fills a new register from a situation, in which a blocked track is only a mark."""
    marked = [track for track, state in situation.stated.items() if state is State.BLOCKED]
    stated = {id: state for id, state in situation.stated.items() if id not in marked}
    if situation.followed:  # No change to the situation carries this, and without it more would be assumed.
        state = replace(desk_of(writer, version), situation=Situation(followed=True))
        writer.append(FEED, version.railway, state, "The situation was saved from a feed.")
    change_situation(writer, version, Situation(), replace(situation, stated=stated))
    for track in marked:
        blocking = Blocking(reason, writer.actor, writer.now, holder=holders.get(track, ""))
        _apply(writer, version, [track], blocking, empty=marked)


def _apply(
    writer: "Writer",
    version: LayoutVersion,
    tracks: Collection[str],
    blocking: Blocking,
    empty: Collection[str],
) -> None:
    state, layout = desk_of(writer, version), version.analysis.layout
    refuse_if_blocked(layout, state.blocking, tracks)
    situation, applied = state.situation, dict(state.blocking)
    known = known_to(writer, version, state).situation
    doubted = in_doubt(with_holders(known, state.in_force), tracks)
    for track in (tracks := tuple(dict.fromkeys(tracks))):
        if track not in layout.tracks:
            raise Stale("One of those tracks is not in the layout in service. Look again.")
        was = known.stated.get(track)
        vehicles = was is State.OCCUPIED or (track in doubted and track not in empty)
        applied[track] = replace(blocking, vehicles=vehicles, circuit_failed=was in CIRCUIT_FAILED)
        situation = situation.with_state(track, State.BLOCKED)
    summary = f"Blocking is applied to {Worksite(tracks, blocking).name(layout)}. "
    summary += f"Reason: {blocking.reason.rstrip('.')}. {blocking.terms}"
    if reported := [layout.name_of(track) for track in doubted if track in empty]:
        summary += f" Nothing is on {listed(reported)}, by report."
    _record(writer, version, replace(state, situation=situation, blocking=applied), summary, tracks)


def change_terms(writer: "Writer", version: LayoutVersion, site: Worksite, terms: Terms) -> None:
    """Extends the time, corrects the contact, or hands a blocking to another holder."""
    state, old = _as_seen(writer, version, site), site.blocking
    terms.check(writer.now, old.due)
    if (new := terms.put_on(old)) == old:
        return
    changed = {track: terms.put_on(state.blocking[track]) for track in site.tracks}
    same_holder = old.is_held_by(new.holder)
    what = "is changed" if same_holder else "changes hands" if old.holder else "is given a holder"
    summary = f"The blocking on {site.name(version.analysis.layout)} {what}. {new.terms} Before: {old.terms}"
    blocking = {**state.blocking, **changed}
    if old.may_leave and not same_holder:
        summary += f" The consent given for {listed(old.may_leave)} to leave no longer counts."
        blocking = with_leaving(blocking, site, ())
    state = replace(state, blocking=blocking)
    _record(writer, version, state, summary, () if same_holder else site.tracks)


def consent_to_leave(
    writer: "Writer", version: LayoutVersion, site: Worksite, train: str, given: bool
) -> None:
    """Records that the holder has given, or withdrawn, consent for a named train to leave on a signal."""
    state, name, blocking = _as_seen(writer, version, site), site.name(version.analysis.layout), site.blocking
    if not blocking.holder:
        raise InputError(f"The blocking on {name} has no holder to give consent. Name its holder first.")
    if train not in names_on(state, site.tracks):
        raise Stale(f"{train} is not on {name}. Look again.")
    names = [*(each for each in blocking.may_leave if each != train), *[train] * given]
    summary = f"{blocking.who} {'gives' if given else 'withdraws'} consent for {train} to leave {name}."
    _record(writer, version, replace(state, blocking=with_leaving(state.blocking, site, names)), summary)


def hand_back(
    writer: "Writer",
    version: LayoutVersion,
    site: Worksite,
    tracks: Collection[str],
    on_word_of: str,
    left: State,
) -> None:
    """Removes the blocking from some or all of a worksite's tracks, which its holder says are `left` so."""
    state, layout, who = _as_seen(writer, version, site), version.analysis.layout, one_line(on_word_of)
    if not tracks or not set(tracks) <= set(site.tracks) or left not in HANDED_BACK_AS:
        raise InputError("Say which of the blocked tracks are handed back, and whether they are clear.")
    check_word(site.blocking, who)
    known = known_to(writer, version, state)
    situation, standing = state.situation, with_authorities(layout, known.situation, state.in_force).trains_on
    summary = f"The blocking is removed from {replace(site, tracks=tuple(tracks)).name(layout)}, "
    summary += f"on the word of {site.blocking.holder or who}."
    for track in tracks:
        now = _state_after(state.blocking[track], left)
        if track in standing:
            summary += f" {listed(train.name for train in standing[track])} is on {layout.name_of(track)}."
        if track in standing and now is State.CLEAR:
            situation = situation.with_state(track, None)
        else:
            # To repeat the feed would be to disagree with it at the next train.
            indicated = now is State.CLEAR and known.feed_view and known.feed_view.states.get(track) is now
            situation = situation.with_state(track, None if indicated else now, at=writer.now.timestamp())
            summary += f" {layout.name_of(track)}: {state_words_for(layout.tracks[track], now)}."
    blocking = {track: each for track, each in state.blocking.items() if track not in tracks}
    _record(writer, version, replace(state, situation=situation, blocking=blocking), summary)


def _state_after(blocking: Blocking, left: State) -> State:
    if blocking.vehicles or left is State.OCCUPIED:
        return State.OCCUPIED
    return State.FAILED if blocking.circuit_failed else left


def _as_seen(writer: "Writer", version: LayoutVersion, site: Worksite) -> DeskState:
    state = desk_of(writer, version)
    if site not in worksites_of(state.blocking):
        raise Stale("Another desk has just changed that blocking. Look again.")
    return state


def _record(
    writer: "Writer",
    version: LayoutVersion,
    state: DeskState,
    summary: str,
    newly_held: Collection[str] = (),
) -> None:
    """Records a change to blocking. Consent given before tracks were `newly_held` no longer counts."""
    in_force = []
    for authority in state.in_force:
        kept = tuple(each for each in authority.request.consent if each[0] not in newly_held)
        if kept != authority.request.consent:
            summary += f" The consent given for {authority.name} no longer counts."
        in_force.append(replace(authority, request=replace(authority.request, consent=kept)))
    state = replace(state, in_force=tuple(in_force))
    writer.append("blocking", version.railway, state, summary)
    review(writer, version, state)
