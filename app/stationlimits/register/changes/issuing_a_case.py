"""Testing a case file against all that the register holds, and issuing it."""

from dataclasses import replace

from stationlimits.authority.in_force import (
    InForce,
    alarm_words,
    in_force_from,
    judge_with,
)
from stationlimits.authority.verdict import Outcome, Verdict, measures_of
from stationlimits.authority.watching import Watch, with_incidents
from stationlimits.railway.analysis import name_key
from stationlimits.railway.paths import find_path
from stationlimits.railway.situation import Request, Situation, Train
from stationlimits.register.changes.assuming import has_lapsed
from stationlimits.register.changes.commissioning import put_case_in_service, version_for_case
from stationlimits.register.changes.desk_changes import (
    desk_of,
    differences,
    release_holds,
    with_authority,
)
from stationlimits.register.changes.following import known_to, with_feed_recorded
from stationlimits.register.changes.lifecycle import Proposal, record_issue
from stationlimits.register.changes.worksite_watch import (
    refuse_if_blocking_hides,
    refuse_if_blocking_hides_beyond,
)
from stationlimits.register.model.rakes import case_rakes_met
from stationlimits.register.model.reconciling import (
    as_known,
    with_what_the_desk_knows,
    without_doubts_settled,
)
from stationlimits.register.model.restraints import relying_on, restraints_of
from stationlimits.register.model.state import DeskState, LayoutVersion
from stationlimits.register.storage.store import Writer
from stationlimits.support.errors import InputError

_FROM_A_CASE = "A case said so, and only a later case ends this alarm."


def alarms_of_case(writer: Writer, version: LayoutVersion, case: Situation) -> list[str]:
    """Records, and gives a sentence for, each authority that a case's situation would no longer permit.

    No desk can end an alarm whose cause only the case knew of. A later case that permits the authority does.
    """
    version = version_for_case(writer, version)
    state, analysis = writer.latest(version.railway).state, version.analysis
    if not state.in_force:
        return []
    now = writer.now.timestamp()
    state = with_feed_recorded(writer, version, state)
    both = known_to(writer, version, state, with_what_the_desk_knows(analysis.layout, case, state, now), case)
    alarms, state = [], replace(state, case=case)
    desk, known = (known_to(writer, version, state, each) for each in (state.situation, as_known(state)))
    for was in state.in_force:
        causes = Watch(both, state.in_force, was, now).objections
        alarms += [alarm_words(was, cause) for cause in causes[:1]]
        at_the_desk = Watch(desk, state.in_force, was, now).objections if causes else []
        cause = next((f"{cause} {_FROM_A_CASE}" for cause in causes if cause not in at_the_desk), "")
        watch = Watch(known, state.in_force, replace(was, case_alarm=cause), now)
        authority = replace(watch.authority, seen_alarm=watch.seen_alarm_to_record)
        standing = with_incidents(known, authority, cause or watch.cause)
        if (authority, standing) == (was, was.alarm):
            continue
        state = with_authority(state, authority := replace(authority, alarm=standing))
        writer.append("alarm" if standing else "alarm over", version.railway, state, standing, authority)
    return alarms


def issue_case(
    writer: Writer, version: LayoutVersion, case: Situation, request: Request, checked_by: str = ""
) -> tuple[Verdict, InForce | None]:
    """Test a case with the authorities in force, and issue it if it is permitted."""
    version, now = version_for_case(writer, version), writer.now.timestamp()
    state = writer.latest(version.railway).state
    refuse_if_blocking_hides(version.analysis.layout, state, case, request)
    known = known_to(
        writer, version, state, with_what_the_desk_knows(version.analysis.layout, case, state, now), case
    )
    situation = known.situation
    if request.train not in situation.trains_by_id:
        raise InputError("The feed shows that the case's train has moved.")
    relied_on = (
        replace(situation, assume_normal=False) if has_lapsed(state, writer.policy, now) else situation
    )
    verdict = judge_with(version.analysis, relied_on, state.in_force, request)
    if verdict.outcome is not Outcome.PERMITTED:
        return verdict, None
    refuse_if_blocking_hides_beyond(state, case, verdict)
    put_case_in_service(writer, version)
    state = replace(desk_of(writer, version), case=case)
    state = _entered(writer, version, state, without_doubts_settled(state, case))
    state = _enter_restraints(writer, version, state, situation, verdict)
    state = _enter_rakes(writer, version, state, situation, verdict)
    # A train that the case says has stopped releases its block, and the record must show that.
    state = release_holds(writer, version, state, situation)
    proposal = Proposal(writer.now, (), (), checked_by)
    return verdict, record_issue(writer, version, state, known, verdict, proposal)


def _enter_restraints(
    writer: Writer, version: LayoutVersion, state: DeskState, case: Situation, verdict: Verdict
) -> DeskState:
    """Puts on the Desk each train whose restraint is about to be relied on, so no later case can drop it."""
    if not any(train.restrained for train in case.trains):
        return state
    new = in_force_from(verdict, 0)
    standing = tuple(train for train in case.trains if train.id != new.train.id)
    issued = replace(
        state,
        situation=replace(case, trains=standing),
        in_force=(*state.in_force, new),
        restraints=tuple(restraints_of(verdict, new.number)),
    )
    held_against = {name_key(hold.against) for each in state.in_force for hold in each.holds}
    holders = {name_key(each.train.id) for each in state.in_force}
    trains = {name_key(train.id): train for train in state.situation.trains}
    for train in (train for train in standing if train.restrained):
        key = name_key(train.id)
        if key not in holders and (key in held_against or relying_on(version.analysis, issued, train)):
            trains[key] = (
                replace(trains[key], restrained=True) if key in trains else _pinned(version, case, train)
            )
    return _entered(writer, version, state, replace(state.situation, trains=tuple(trains.values())))


def _enter_rakes(
    writer: Writer, version: LayoutVersion, state: DeskState, case: Situation, verdict: Verdict
) -> DeskState:
    """Puts on the Desk the rakes that a case's train leaves or goes to, so that they do not vanish."""
    measures = measures_of(verdict)
    rakes = case_rakes_met(case, state.situation, measures.train, measures.request.journey.to)
    return _entered(
        writer, version, state, replace(state.situation, trains=(*state.situation.trains, *rakes))
    )


def _entered(writer: Writer, version: LayoutVersion, state: DeskState, after: Situation) -> DeskState:
    if after != state.situation:
        summary = " ".join(differences(version.analysis, state.situation, after))
        state = replace(state, situation=after)
        writer.append("situation", version.railway, state, summary)
    return state


def _pinned(version: LayoutVersion, case: Situation, train: Train) -> Train:
    """The train with its movement given by tracks, since the Desk lacks the case's points and trains."""
    if train.movement is None:
        return train
    path = find_path(version.analysis, case, train, train.movement)
    to = path.steps[-1].track if train.movement.to in case.trains_by_id else train.movement.to
    return replace(train, movement=replace(train.movement, to=to, via=path.tracks))
