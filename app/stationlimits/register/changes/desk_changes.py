"""Changes to a railway's shared situation."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

from stationlimits.authority.in_force import InForce, has_stopped, with_authorities
from stationlimits.authority.watching import Watch, with_incidents
from stationlimits.knowledge.rules.local.local_rules import directions_of
from stationlimits.knowledge.rules.our_railway import Directions
from stationlimits.railway.analysis import LayoutAnalysis, name_key
from stationlimits.railway.kinds import State
from stationlimits.railway.lapsing import no_longer_proved
from stationlimits.railway.layout import Layout
from stationlimits.railway.order_words import order_words
from stationlimits.railway.situation import Situation, Train
from stationlimits.railway.words import describe, state_words_for, whereabouts
from stationlimits.register.changes.following import known_to, with_feed_recorded
from stationlimits.register.changes.plans import follow_plans
from stationlimits.register.changes.worksite_watch import record_worksite_alarms, refuse_if_blocking_changes
from stationlimits.register.model.lapsing import proofs_ended
from stationlimits.register.model.order import still_true, with_holders, with_order
from stationlimits.register.model.reconciling import as_known
from stationlimits.register.model.restraints import refuse_if_lifted
from stationlimits.register.model.state import DeskState, LayoutVersion, Stale
from stationlimits.support.errors import InputError, listed
from stationlimits.support.merging import clashes, laid_over

if TYPE_CHECKING:  # Every desk imports this module, and SQLModel is slow to import.
    from stationlimits.register.storage.store import Reader, Writer

_T = TypeVar("_T")
# Raises InputError if a change may not be made to what the register holds.
Check = Callable[[LayoutAnalysis, DeskState], None]


def desk_of(writer: "Writer", version: LayoutVersion) -> DeskState:
    """The present state, if the layout that the caller is looking at is the one in service."""
    state = writer.latest(version.railway).state
    if state.layout != version.digest:
        raise Stale("Another version of this layout has been put in service. Look again.")
    if version.rules not in (None, writer.local_rules):
        raise Stale("Other local rules have been put in service. Look again.")
    return state


def _merged(now: Mapping[str, _T], before: Mapping[str, _T], after: Mapping[str, _T]) -> dict[str, _T]:
    """`now`, with what changed from `before` to `after`. Two desks changing one thing is a clash."""
    if clashes(now, before, after):
        raise Stale("Another desk has just changed the same thing. Look again.")
    return laid_over(now, before, after)


def merged_situation(
    version: LayoutVersion, state: DeskState, before: Situation, after: Situation, check: Check | None = None
) -> Situation:
    """What one desk's change makes of a state's situation. Raises InputError if it may not be made."""
    if check:
        check(version.analysis, state)
    old = state.situation
    trains = _merged(old.trains_by_id, before.trains_by_id, after.trains_by_id)
    stated = _merged(old.stated, before.stated, after.stated)
    proved = {**old.proved, **{id: at for id, at in after.proved.items() if before.proved.get(id) != at}}
    assume = after.assume_normal if before.assume_normal != after.assume_normal else old.assume_normal
    new = replace(
        old,
        assume_normal=assume,
        stated=stated,
        trains=tuple(trains.values()),
        proved={t: at for t, at in proved.items() if stated.get(t) is State.CLEAR},
        speed_limits=_merged(old.speed_limits, before.speed_limits, after.speed_limits),
    )
    order = still_true(_merged(old.order, before.order, after.order), new, after, old)
    new = with_order(new, order, state.in_force)
    # Another desk may have proved a track clear just before this one moved a train over it.
    for id, train in new.trains_by_id.items():
        ended = proofs_ended(version.analysis, old, state.in_force, old.trains_by_id.get(id), train)
        new = no_longer_proved(new, (t for t in ended if before.stated.get(t) is after.stated.get(t)))
    refuse_if_lifted(version.analysis, state, new)
    names = [
        name_key(train.name) for train in (*new.trains, *(authority.train for authority in state.in_force))
    ]
    if twice := [train.name for train in new.trains if names.count(name_key(train.name)) > 1]:
        raise InputError(f"There is already a train {twice[0]}, at this desk or another.")
    refuse_if_blocking_changes(version.analysis.layout, state, new)
    return new


def change_situation(
    writer: "Writer", version: LayoutVersion, before: Situation, after: Situation, check: Check | None = None
) -> None:
    """Record what one desk changed, keeping what others have changed meanwhile."""
    state, layout = desk_of(writer, version), version.analysis.layout
    old, new = state.situation, merged_situation(version, state, before, after, check)
    if new != old:
        state = replace(state, situation=new)
        state = replace(state, behind_trains=state.in_doubt)
        if new.assume_normal != old.assume_normal:
            state = replace(state, normal_confirmed=writer.now if new.assume_normal else None, case=None)
        if new.speed_limits != old.speed_limits:
            state = replace(state, in_force=tuple(_with_speed_given(writer, a) for a in state.in_force))
        reordered = (t for t in {**old.order, **new.order} if old.order.get(t) != new.order.get(t))
        up = directions_of(version.analysis).up
        order_told = order_words(layout, with_holders(new, state.in_force), reordered, up)
        summary = " ".join((*differences(version.analysis, old, new), *order_told))
        writer.append("situation", version.railway, state, summary)
        review(writer, version, state)


def account_for_vehicles(
    writer: "Writer", version: LayoutVersion, before: Situation, after: Situation, track: str
) -> None:
    """Records a change that says what became of the unnamed vehicles on a blocked track."""
    change_situation(writer, version, before, after)
    state, name = desk_of(writer, version), version.analysis.layout.name_of(track)
    if track not in state.blocking or not state.blocking[track].vehicles:
        raise Stale(f"Another desk has just changed {name}. Look again.")
    blocking = {**state.blocking, track: replace(state.blocking[track], vehicles=False)}
    summary = f"No unnamed vehicles are left on {name}."
    writer.append("situation", version.railway, replace(state, blocking=blocking), summary)


def _with_speed_given(reader: "Reader", authority: InForce) -> InForce:
    """The first release kept an authority's speed only if one had been asked for."""
    from stationlimits.register.reading.records import record  # SQLModel is slow to import.

    if authority.request.speed is not None:
        return authority
    given = record(reader, authority.number).max_speed
    return replace(authority, request=replace(authority.request, speed=given))


def differences(analysis: LayoutAnalysis, old: Situation, new: Situation) -> Iterator[str]:
    """A sentence for the history about each thing that has changed."""
    layout = analysis.layout
    if old.assume_normal != new.assume_normal:
        yield "What is not marked is assumed normal." if new.assume_normal else "Nothing is assumed."
    for id in {**old.stated, **new.stated}:
        was, state = old.stated.get(id), new.stated.get(id)
        if was is not state or old.proved.get(id) != new.proved.get(id):
            words = state_words_for(layout.thing(id), state) if state else "No longer marked"
            yield f"{describe(layout, id, True)}: {words}."
    for track in {**old.speed_limits, **new.speed_limits}:
        before, limit = old.speed_limits.get(track), new.speed_limits.get(track)
        if limit is None:
            yield f"The speed restriction of {before:g} km/h on {describe(layout, track)} is lifted."
        elif limit != before:
            yield f"A speed restriction of {limit:g} km/h applies on {describe(layout, track)}."
    for id, train in {**old.trains_by_id, **new.trains_by_id}.items():
        kind = "Rake" if train.vehicles else "Train"
        if id not in new.trains_by_id:
            yield f"{kind} {train.name} is removed."
        elif old.trains_by_id.get(id) != train:
            yield f"{kind} {whereabouts(layout, train)}"
            for what in ("length", "gauge", "supply", "tripcock"):
                if value := getattr(train, what):
                    yield f"Its {what} is {value}."
            was_train = old.trains_by_id.get(id) or Train(train.name, ())
            yield from _report_differences(layout, was_train, train, directions_of(analysis))


def _report_differences(layout: Layout, old: Train, new: Train, names: Directions) -> Iterator[str]:
    if new.restrained and not old.restrained:
        yield "Its driver has been told to go no further, and has read that back."
    elif old.restrained and not new.restrained:
        yield "It is no longer told to stay."
    if reported := [layout.name_of(id) for id in new.clear_of if id not in old.clear_of]:
        yield f"Its crew reports it clear of points {listed(reported)}."
    if lapsed := [layout.name_of(id) for id in old.clear_of if id not in new.clear_of]:
        yield f"It is no longer reported clear of points {listed(lapsed)}."
    if new.heading and new.heading is not old.heading:
        yield f"It last moved {names[new.heading]}."


def review(
    writer: "Writer", version: LayoutVersion, state: DeskState, only: Collection[int] | None = None
) -> None:
    """After a change: release what has stopped, hold against what has started, and record any alarm.

    If only indications have changed, the desk says `only` which authorities need be tested.
    """
    analysis, now, before = version.analysis, writer.now.timestamp(), state
    state = with_feed_recorded(writer, version, state)
    state = release_holds(writer, version, state, known_to(writer, version, state).situation)
    known = known_to(writer, version, state, as_known(state))
    for was in state.in_force:
        if (
            only is not None
            and was.number not in only
            and was.incidents == before.authority(was.number).incidents
        ):
            continue
        watch = Watch(known, state.in_force, was, now)
        authority = was.taking_in(analysis.layout, watch.new_holds)
        # A hold also changes when an automatic signal that had failed works again.
        if added := [hold for hold in authority.holds if hold not in was.holds]:
            state = with_authority(state, authority)
            summary = " ".join(f"{hold.block} is now held against {hold.against_name}." for hold in added)
            writer.append("held", version.railway, state, summary, authority)
            watch = Watch(known, state.in_force, authority, now)
        seen, cause = watch.seen_alarm_to_record, with_incidents(known, authority, watch.cause)
        if (cause, seen) != (authority.alarm, authority.seen_alarm):
            authority = replace(authority, alarm=cause, seen_alarm=seen)
            state = with_authority(state, authority)
            writer.append("alarm" if cause else "alarm over", version.railway, state, cause, authority)
    record_worksite_alarms(writer, version, state)
    follow_plans(writer, version, state)


def review_again(writer: "Writer", version: LayoutVersion, only: Collection[int] | None = None) -> None:
    """Reviews the present state, when it is the feed or the date that has changed."""
    review(writer, version, desk_of(writer, version), only)


def release_holds(
    writer: "Writer", version: LayoutVersion, state: DeskState, known: Situation, stopped: str = ""
) -> DeskState:
    """Rule 4011 §4.2: a block is held only until one of the opposing movements has stopped.

    A signal back at STOP releases nothing, since that is also what it does once a train has passed it.
    """
    for authority in state.in_force:
        released = [
            hold
            for hold in authority.holds
            if hold.against == stopped or has_stopped(version.analysis.layout, known, hold)
        ]
        if released:
            kept = replace(authority, holds=tuple(hold for hold in authority.holds if hold not in released))
            state = with_authority(state, kept)
            blocks = listed(dict.fromkeys(hold.block for hold in released))
            against = listed(dict.fromkeys(hold.against_name for hold in released))
            told = {name_key(train.id) for train in known.trains if train.restrained}
            stays = ", and it has been told to stay" * all(name_key(h.against) in told for h in released)
            summary = f"The movement of {against} has stopped{stays}. {blocks} is no longer held against it."
            writer.append("released", version.railway, state, summary, kept)
    return state


def has_now_stopped(writer: "Writer", version: LayoutVersion, against: str) -> None:
    """Release the holds against a movement that is not on this desk. One that is stops by being placed."""
    state = desk_of(writer, version)
    known = known_to(writer, version, state).situation
    moving = with_authorities(version.analysis.layout, known, state.in_force)
    if against in moving.trains_by_id or moving.stated.get(against) is State.PROCEED:
        raise Stale(
            "That movement is on the Desk. Say where the train has stopped, or put the signal to STOP."
        )
    release_holds(writer, version, state, known, against)


def with_authority(state: DeskState, authority: InForce) -> DeskState:
    others = (other for other in state.in_force if other.number != authority.number)
    return replace(state, in_force=tuple(sorted((*others, authority), key=lambda each: each.number)))
