"""Issuing an authority and confirming its read-back. Each is checked inside its own transaction."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from stationlimits.authority.briefing import Briefing
from stationlimits.authority.confirmations import with_every_step
from stationlimits.authority.in_force import (
    AUTHORISED_AGAIN,
    InForce,
    Status,
    in_force_from,
    judge_again,
    judge_with,
    objections,
)
from stationlimits.authority.verdict import Outcome, Verdict, measures_of
from stationlimits.authority.watching import Watch, rested_on
from stationlimits.documents.checklist import Issue, checklist_pdf
from stationlimits.knowledge.rules.local.local_rules import rulebook_in_force
from stationlimits.railway.analysis import name_key
from stationlimits.railway.following.known import KnownRailway
from stationlimits.railway.paths import train_steps
from stationlimits.railway.situation import Request, Situation
from stationlimits.register.changes.assuming import for_a_permit
from stationlimits.register.changes.desk_changes import desk_of, with_authority
from stationlimits.register.changes.following import known_to, with_feed_recorded
from stationlimits.register.changes.plans import follow_plans
from stationlimits.register.changes.worksite_watch import (
    record_worksite_alarms,
    refuse_unless_consent_counts,
)
from stationlimits.register.model.arrival import standing_on
from stationlimits.register.model.order import with_order
from stationlimits.register.model.pending import Signature
from stationlimits.register.model.rakes import refuse_if_unplaced, refuse_if_unplaced_beyond
from stationlimits.register.model.reconciling import as_known
from stationlimits.register.model.restraints import restraints_of
from stationlimits.register.model.state import DeskState, LayoutVersion, Stale
from stationlimits.register.reading.in_service import refuse_if_in_use_elsewhere
from stationlimits.register.reading.records import record
from stationlimits.register.storage.store import Writer
from stationlimits.register.storage.stored_form import driver_detail, issue_detail
from stationlimits.support.errors import InputError
from stationlimits.support.text_files import one_line


@dataclass(frozen=True)
class Proposal:
    """What the controller was shown and ticked. It is issued only if the register still gives the same."""

    at: datetime
    assurances: tuple[str, ...]
    script: tuple[str, ...]
    checked_by: str = ""
    training: bool = False
    # The reason, if it was given or changed as the assurances were ticked.
    reason: str = ""

    @classmethod
    def of(
        cls, verdict: Verdict, at: datetime, checked_by: str = "", training: bool = False, reason: str = ""
    ) -> "Proposal":
        briefing = Briefing(verdict)
        return cls(
            at, tuple(briefing.assurances()), tuple(briefing.script()), checked_by, training, one_line(reason)
        )

    def says(self, assurances: tuple[str, ...], script: tuple[str, ...]) -> bool:
        """The assurances may come in any order, since the traffic near by can change that."""
        return set(assurances) == set(self.assurances) and script == self.script


def issue(writer: Writer, version: LayoutVersion, request: Request, proposal: Proposal) -> InForce:
    """Issue a movement proposed at the Desk."""
    state = desk_of(writer, version)
    verdict = verdict_as_proposed(writer, version, state, request, proposal)
    return record_issue(writer, version, state, known_to(writer, version, state), verdict, proposal)


def verdict_as_proposed(
    writer: Writer,
    version: LayoutVersion,
    state: DeskState,
    request: Request,
    proposal: Proposal,
    again: int | None = None,
) -> Verdict:
    """The verdict now, if it is the permit that was proposed. `again` is a suspended authority's number."""
    at, request = writer.now.timestamp(), replace(request, reason=proposal.reason or request.reason)
    state = for_a_permit(state, writer.policy, at)
    state = replace(state, situation=known_to(writer, version, state).situation)
    if again:
        was = state.authority(again)
        was = replace(was, request=replace(was.request, reason=request.reason))
        verdict = moving_on(version, with_authority(state, was), again, at)
    elif request.train in state.situation.trains_by_id:
        verdict = judge_with(version.analysis, replace(state.situation, now=at), state.in_force, request)
    else:
        raise Stale(
            "That train is no longer at a stand on the Desk. Another desk may have given it an authority."
        )
    if verdict.outcome is not Outcome.PERMITTED:
        raise Stale(f"It is no longer permitted. {verdict.findings[0].message}")
    if not Proposal.of(verdict, proposal.at).says(proposal.assurances, proposal.script):
        raise Stale("The situation has changed since the assurances were ticked. Go through them again.")
    return verdict


def record_issue(
    writer: Writer,
    version: LayoutVersion,
    state: DeskState,
    known: KnownRailway,
    verdict: Verdict,
    proposal: Proposal,
    again: int | None = None,
) -> InForce:
    refuse_if_in_use_elsewhere(writer, version)
    state = with_feed_recorded(writer, version, state)
    situation = replace(known.situation, now=writer.now.timestamp())
    checked_by, asked = one_line(proposal.checked_by), measures_of(verdict).request
    elsewhere = _checked_elsewhere(writer, state, asked, proposal)
    state = replace(state, pending=tuple(each for each in state.pending if each.request.train != asked.train))
    if writer.needs_second_check() and not checked_by:
        raise InputError("This register requires a second person's check. Give that person's name.")
    if name_key(checked_by) == name_key(writer.actor):
        raise InputError("The second check must be by someone other than the controller.")
    refuse_unless_consent_counts(version.analysis.layout, state, asked)
    refuse_if_unplaced(version.analysis.layout, state.blocking, asked)
    refuse_if_unplaced_beyond(state.blocking, verdict)
    authority = in_force_from(verdict, again or writer.next_number())
    authority = replace(authority, rested_on=rested_on(known, verdict))
    if authority.request.speed is None:
        # Each later test is of the speed that the driver was given, so a lower restriction raises the alarm.
        authority = replace(authority, request=replace(authority.request, speed=verdict.max_speed))
    if again:
        if incidents := state.authority(again).incidents:
            raise InputError(f"Acknowledge this first: {' '.join(incidents)}")
        authority = authority.taking_in(version.analysis.layout, state.authority(again).holds)
    train = name_key(authority.train.name)
    others = (other for desk in writer.other_desks(version.railway) for other in desk.in_force)
    for other in (other for other in others if name_key(other.train.name) == train):
        raise InputError(f"{other.train.name} already holds authority {other.number}, at {other.station}.")
    standing = tuple(each for each in state.situation.trains if name_key(each.name) != train)
    after = with_authority(replace(state, situation=replace(state.situation, trains=standing)), authority)
    restraints = dict.fromkeys((*state.restraints, *restraints_of(verdict, authority.number)))
    # A case may give an order that the Desk lacks, and the authority is judged again with the Desk's.
    order = {**state.situation.order, **situation.order}
    after = replace(
        after, restraints=tuple(restraints), situation=with_order(after.situation, order, after.in_force)
    )
    _refuse_if_it_undoes_another(version, situation, state.in_force, after.in_force, verdict)
    driver = record(writer, again).driver if again else ""
    stamp = Issue(authority.number, writer.actor, checked_by, bool(proposal.assurances), driver)
    pdf = checklist_pdf([verdict], training=proposal.training, when=writer.now.astimezone(), issue=stamp)
    proposed_at = proposal.at.astimezone(writer.now.tzinfo)
    detail = issue_detail(
        verdict, authority.number, proposed_at, proposal.assurances, checked_by, writer.keep(pdf), elsewhere
    )
    kind = AUTHORISED_AGAIN if again else Status.ISSUED
    writer.append(kind, version.railway, after, authority.movement, authority, detail)
    record_worksite_alarms(writer, version, after)
    follow_plans(writer, version, after)
    return authority


def _checked_elsewhere(
    writer: Writer, state: DeskState, asked: Request, proposal: Proposal
) -> Signature | None:
    """Another desk's check of this very proposal, which the register's policy may require."""
    wanted = (asked.train, proposal.assurances, proposal.script, proposal.checked_by, writer.identity)
    for each in state.pending:
        if each.checked and not each.ended:
            found = (
                each.request.train,
                each.assurances,
                each.script,
                each.checked.name,
                each.proposed.identity,
            )
            if found == wanted:
                return each.checked
    if writer.policy.checked_at_another_desk:
        raise InputError(
            "This register requires a second check from another login at another desk. Propose the movement "
            "at the Desk, and issue it from there once it has been checked."
        )
    return None


def _refuse_if_it_undoes_another(
    version: LayoutVersion,
    situation: Situation,
    before: Sequence[InForce],
    after: Sequence[InForce],
    verdict: Verdict,
) -> None:
    """A movement undoes another authority by, for example, moving the train that is that one's limit."""
    near = measures_of(verdict).extent.near.exposed
    for other in (other for other in before if other in after and any(s.track in near for s in other.steps)):
        already = objections(version.analysis, situation, before, other)
        now = objections(version.analysis, situation, after, other)
        causes = [cause for cause in now if cause not in already]
        if name_key(other.request.journey.to) == name_key(measures_of(verdict).train.id):
            causes.append("This train is its limit.")
        if causes:
            raise InputError(f"With this movement, {other.name} would no longer be permitted. {causes[-1]}")


def _awaiting_read_back(state: DeskState, number: int) -> InForce:
    authority = state.authority(number)
    if authority.status is not Status.ISSUED:
        raise Stale(f"Authority {number} is {authority.status}, not waiting for a read-back.")
    return authority


def _driver(name: str) -> str:
    return f"The driver, {name}," if name else "The driver"


def wrong_read_back(writer: Writer, version: LayoutVersion, number: int, driver: str, wrong: str) -> None:
    """Records a wrong read-back, and any mistake in `wrong`. The authority waits for a correct one."""
    state, driver, wrong = desk_of(writer, version), one_line(driver), one_line(wrong).rstrip(".")
    authority = _awaiting_read_back(state, number)
    summary = f"{_driver(driver)} read it back wrongly{': ' if wrong else ''}{wrong}."
    writer.append("wrong read-back", version.railway, state, summary, authority, driver_detail(driver))


def read_back(writer: Writer, version: LayoutVersion, number: int, driver: str = "") -> None:
    state, driver = desk_of(writer, version), one_line(driver)
    authority = _awaiting_read_back(state, number)
    # Nobody moves before the read-back is confirmed, so this is the last chance to stop it.
    known = known_to(writer, version, state, as_known(state))
    if cause := Watch(known, state.in_force, authority, writer.now.timestamp()).bar_to_moving:
        raise Stale(f"Do not confirm the read-back: authority {number} would no longer be permitted. {cause}")
    authority = replace(authority, status=Status.READ_BACK)
    state, summary = with_authority(state, authority), f"{_driver(driver)} read it back correctly."
    writer.append(Status.READ_BACK, version.railway, state, summary, authority, driver_detail(driver))


def moving_on(version: LayoutVersion, state: DeskState, number: int, now: float) -> Verdict:
    """The verdict on the rest of a suspended authority, from where its train was reported."""
    layout, authority = version.analysis.layout, state.authority(number)
    if authority.status is not Status.SUSPENDED:
        raise Stale(f"Authority {number} is not suspended.")
    train, asked = standing_on(layout, authority, authority.reported_on), authority.request
    leading = train_steps(layout, train, asked.journey.direction)[-1]
    if leading not in authority.steps[:-1]:
        raise InputError(
            f"{train.name} is on the last track of its path, or off it. "
            f"Cancel authority {number} and test a new movement."
        )
    rest = authority.steps[authority.steps.index(leading) :]
    ahead = {marker.id for step in rest[:-1] for marker in layout.facing(step)}
    journey = replace(asked.journey, via=tuple(step.track for step in rest[1:]))
    asked = replace(
        asked, journey=journey, passing=tuple(signal for signal in asked.passing if signal in ahead)
    )
    # There is no draft on which to tick the railway's own steps, so they are ticked among the assurances.
    asked = with_every_step(asked, rulebook_in_force(version.analysis.local_rules))
    situation = replace(state.situation, now=now)

    def judged(request: Request) -> Verdict:
        return judge_again(
            version.analysis, situation, state.in_force, replace(authority, request=request), train
        )

    verdict = judged(asked)
    # The driver is given the words afresh, so a restriction applied since only lowers the speed.
    too_fast = asked.speed is not None and asked.speed > verdict.max_speed > 0
    return judged(replace(asked, speed=None)) if too_fast else verdict


def authorise_again(writer: Writer, version: LayoutVersion, number: int, proposal: Proposal) -> InForce:
    state = desk_of(writer, version)
    verdict = verdict_as_proposed(writer, version, state, state.authority(number).request, proposal, number)
    return record_issue(writer, version, state, known_to(writer, version, state), verdict, proposal, number)
