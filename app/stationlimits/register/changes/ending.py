"""Suspending, fulfilling and cancelling an authority, and correcting where its train stopped."""

from collections.abc import Sequence
from dataclasses import replace

from stationlimits.authority.in_force import OVERRAN, InForce, Status
from stationlimits.knowledge.rules.local.local_rules import directions_of
from stationlimits.railway.kinds import State
from stationlimits.railway.lapsing import no_longer_proved, without_old_lies
from stationlimits.railway.layout import Layout
from stationlimits.railway.order_words import order_words
from stationlimits.railway.shunting import part_of
from stationlimits.railway.situation import Situation
from stationlimits.register.changes.desk_changes import desk_of, review, with_authority
from stationlimits.register.changes.plans import with_leg_cancelled
from stationlimits.register.model.arrival import arrival, standing_on
from stationlimits.register.model.lapsing import proofs_ended, run_over
from stationlimits.register.model.order import order_on_arrival, with_holders, with_order
from stationlimits.register.model.rakes import Rake, with_rake
from stationlimits.register.model.restraints import refuse_if_lifted
from stationlimits.register.model.state import DeskState, LayoutVersion, Stale
from stationlimits.register.reading.ended import CORRECTED, Ending, endings
from stationlimits.register.reading.records import zoned
from stationlimits.register.storage.store import Writer
from stationlimits.support.errors import InputError, listed
from stationlimits.support.text_files import one_line

OVERRUN = "overrun"


def _proofs_ended_words(layout: Layout, before: Situation, after: Situation) -> str:
    proved = (track for track, state in before.stated.items() if state is State.FAILED_CLEAR)
    ended = [layout.name_of(track) for track in proved if after.stated.get(track) is State.FAILED]
    return f" {listed(ended)} must be proved clear again." if ended else ""


def suspend(writer: Writer, version: LayoutVersion, number: int, what: str, tracks: Sequence[str]) -> None:
    """Suspend after a trip or an overrun. The path stays reserved, and so does wherever the train now is."""
    state, layout = desk_of(writer, version), version.analysis.layout
    authority = state.authority(number)
    reported = standing_on(layout, authority, tracks).tracks
    train = replace(authority.train, clear_of=())
    # A train that was tripped has still been tripped if it is then said to have overrun.
    tripped = what != OVERRAN or (authority.status is Status.SUSPENDED and authority.request.after_trip)
    authority = replace(authority, request=replace(authority.request, after_trip=tripped))
    authority = replace(authority, status=Status.SUSPENDED, train=train, reported_on=reported)
    authority = authority.taking_in(layout)
    situation = no_longer_proved(state.situation, run_over(authority.steps, reported))
    summary = f"{what}. The train is on {listed(map(layout.name_of, tracks))}."
    summary += _proofs_ended_words(layout, state.situation, situation)
    state = with_authority(replace(state, situation=situation), authority)
    writer.append(Status.SUSPENDED, version.railway, state, summary, authority)
    review(writer, version, state)


def end(
    writer: Writer,
    version: LayoutVersion,
    number: int,
    tracks: Sequence[str],
    left: Sequence[Rake] = (),
    cancelled_for: str | None = None,
    overrun: bool = False,
    clear_behind: bool = False,
) -> None:
    """Fulfil or cancel. The train, and any vehicles left behind, stay where they are said to be.

    A place off its path must be called an `overrun`. `clear_behind` is the crew's report that a train which
    went onto another is wholly on the tracks given.
    """
    state, layout = desk_of(writer, version), version.analysis.layout
    authority = state.authority(number)
    if cancelled_for is not None and not cancelled_for.strip():
        raise InputError("Give the reason for cancelling.")
    if cancelled_for is None and authority.status is not Status.READ_BACK:
        raise Stale(
            f"Authority {number} is {authority.status}. Only one that has been read back can be fulfilled."
        )
    others = tuple(other for other in state.in_force if other is not authority)
    after = replace(
        state,
        in_force=others,
        restraints=tuple(each for each in state.restraints if each.number != number),
        case=state.case if others else None,
    )
    after, words = _stopped(
        version, after, authority, tracks, left, overrun, clear_behind, ran=cancelled_for is None
    )
    if overrun:
        _record_overrun(writer, version, state, authority, listed(map(layout.name_of, tracks)))
    summary = f"{cancelled_for.strip().rstrip('.')}. {words}" if cancelled_for else words
    if cancelled_for:
        after = with_leg_cancelled(version.analysis, after, authority)
    kind = Status.CANCELLED if cancelled_for else Status.FULFILLED
    writer.append(kind, version.railway, after, summary, authority)
    review(writer, version, after)


def _record_overrun(
    writer: Writer, version: LayoutVersion, state: DeskState, authority: InForce, place: str
) -> None:
    summary = (
        f"{authority.train.name} overran its authority, whose limit was {authority.limit}. It is on {place}."
    )
    writer.append(OVERRUN, version.railway, state, summary, authority)


def _stopped(
    version: LayoutVersion,
    state: DeskState,
    authority: InForce,
    tracks: Sequence[str],
    left: Sequence[Rake] | None,
    overrun: bool,
    clear_behind: bool,
    ran: bool,
) -> tuple[DeskState, str]:
    """A state that lacks an authority and its train, with that train at a stand, and the words for it.

    With `left` None, nothing is said of vehicles.
    """
    layout, situation, others = version.analysis.layout, state.situation, state.in_force
    arrived = arrival(layout, situation, authority, tracks, whole=not left)
    if arrived.overran_onto and not overrun:
        raise InputError(f"{arrived.overrun_words(layout, authority)} If it is there, record an overrun.")
    tracks = arrived.tracks
    for track in (track for track in tracks if situation.stated.get(track) is State.CLEAR):
        situation = situation.with_state(track, None)
    train, moved = standing_on(layout, authority, tracks), set(tracks) != set(authority.train.tracks)
    if moved or ran:
        train = replace(train, heading=authority.request.journey.direction)
    if moved or overrun or authority.status is not Status.ISSUED:
        # It may have been further than where it now stands, so the whole path counts.
        beyond = proofs_ended(version.analysis, situation, others, authority.train, train) if overrun else ()
        situation = no_longer_proved(
            situation, (*authority.reserved, *authority.reported_on, *tracks, *beyond)
        )
        situation = without_old_lies(layout, situation, authority.steps)
    else:
        train = authority.train  # Nobody moves before the read-back.
    train = part_of(train, train) if left else train
    order = order_on_arrival(with_holders(situation, others), authority, tracks)
    situation = with_order(replace(situation, trains=(*situation.trains, train)), order, others)
    for rake in left or ():
        situation = with_rake(layout, situation, others, rake)
    behind = () if clear_behind else arrived.may_overhang
    doubted = [track for track in behind if situation.stated.get(track) in (None, State.CLEAR)]
    for track in doubted:
        situation = situation.with_state(track, State.UNKNOWN)

    def names(ids: Sequence[str]) -> str:
        return listed(map(layout.name_of, ids))

    words = [f"The train stands on {names(tracks)}."]
    if arrived.added:
        words.append(f"Its length needs {names(arrived.added)} too.")
    if arrived.may_overhang:
        known = "reported" if clear_behind else "not known to be"
        words.append(f"It is {known} clear of {names(arrived.may_overhang)}.")
    if left is not None:
        rakes = [f"Vehicles are left on {names(rake.tracks)}, as {rake.name}." for rake in left]
        words += rakes or ["No vehicles are left."]
    stood_on = dict.fromkeys((*tracks, *(track for rake in left or () for track in rake.tracks)))
    words += order_words(
        layout, with_holders(situation, others), stood_on, directions_of(version.analysis).up
    )
    after = replace(state, situation=situation, behind_trains=(*state.in_doubt, *doubted))
    return after, " ".join(words) + _proofs_ended_words(layout, state.situation, situation)


def correct(
    writer: Writer,
    version: LayoutVersion,
    number: int,
    tracks: Sequence[str],
    reason: str,
    overrun: bool = False,
    clear_behind: bool = False,
) -> None:
    """Says afresh where the train of an ended authority stopped. The wrong entry stays on the record."""
    state, layout = desk_of(writer, version), version.analysis.layout
    if not (reason := one_line(reason).rstrip(".")):
        raise InputError("Say what was wrong. It goes on the record.")
    wrong = _to_correct(writer, version, number)
    was = state.situation.trains_by_id[wrong.authority.train.id]
    trains = tuple(train for train in state.situation.trains if train is not was)
    situation = replace(state.situation, trains=trains)
    for track in (track for track in state.in_doubt if track in wrong.left_in_doubt):
        situation = situation.with_state(track, None)
    # What has been entered about the train since, such as its length, still holds.
    train = replace(was, tracks=wrong.authority.train.tracks, clear_of=())
    authority, without = replace(wrong.authority, train=train), replace(state, situation=situation)
    after, words = _stopped(version, without, authority, tracks, None, overrun, clear_behind, ran=False)
    refuse_if_lifted(version.analysis, state, after.situation)
    summary = f"This corrects the entry of {zoned(wrong.entry.at)} by {wrong.entry.actor}. {reason}. {words}"
    if overrun:
        _record_overrun(writer, version, state, authority, listed(map(layout.name_of, tracks)))
    writer.append(CORRECTED, version.railway, after, summary, authority, {"corrects": wrong.seq})
    review(writer, version, after)


def _to_correct(writer: Writer, version: LayoutVersion, number: int) -> Ending:
    for each in endings(writer, version):
        if each.authority.number == number:
            return each
    raise Stale(
        f"Authority {number} has not ended, or its train has moved on or had another since, so there is "
        "nothing to correct. Place the train where it is."
    )
