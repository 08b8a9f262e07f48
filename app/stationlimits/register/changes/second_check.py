"""A second check from another login at another desk: asking for it, giving it, and issuing on it."""

from dataclasses import replace

from stationlimits.authority.briefing import Briefing
from stationlimits.authority.in_force import InForce
from stationlimits.authority.verdict import Verdict, measures_of
from stationlimits.railway.analysis import name_key
from stationlimits.railway.situation import Request
from stationlimits.register.changes import lifecycle
from stationlimits.register.changes.desk_changes import desk_of
from stationlimits.register.changes.lifecycle import Proposal
from stationlimits.register.model.pending import PendingCheck, Signature
from stationlimits.register.model.state import DeskState, LayoutVersion, Stale
from stationlimits.register.storage.store import Writer
from stationlimits.support.errors import InputError
from stationlimits.support.text_files import one_line


def _signature(writer: Writer) -> Signature:
    return Signature(writer.actor, writer.identity.login, writer.identity.desk, writer.now)


def _watched(verdict: Verdict) -> tuple[str, ...]:
    """All that the checklist vouches for, and all that has no clear block between it and the movement."""
    measures = measures_of(verdict)
    layout = measures.analysis.layout
    subjects = {subject for each in Briefing(verdict).checklist() for subject in each.subjects}
    tracks = {*measures.extent.near.exposed, *measures.train.tracks}
    tracks |= {id for id, track in layout.tracks.items() if id in subjects or track.block in subjects}
    nodes = {end for id in tracks for end in layout.tracks[id].ends}
    markers = {marker.id for node in nodes for marker in layout.markers_at.get(node, ())}
    return tuple(sorted(subjects | tracks | nodes | markers))


def propose(
    writer: Writer, version: LayoutVersion, request: Request, proposal: Proposal, again: int | None = None
) -> None:
    """Leaves a permitted movement for another desk to check. It replaces any other for the same train."""
    state = desk_of(writer, version)
    request = replace(request, reason=proposal.reason or request.reason)
    verdict = lifecycle.verdict_as_proposed(writer, version, state, request, proposal, again)
    pending = PendingCheck(
        writer.head().seq + 1,
        _signature(writer),
        Briefing(verdict).movement,
        request,
        again,
        proposal.assurances,
        proposal.script,
        _watched(verdict),
    )
    others = (each for each in state.pending if each.request.train != request.train)
    summary = f"A second check is asked for: {pending.movement}."
    writer.append("check asked", version.railway, replace(state, pending=(*others, pending)), summary)


def _waiting(state: DeskState, seq: int, even_if_ended: bool = False) -> PendingCheck:
    pending = next((each for each in state.pending if each.seq == seq), None)
    if pending is None:
        raise Stale("That proposal has been issued, withdrawn or replaced.")
    if pending.ended and not even_if_ended:
        raise Stale(pending.ended)
    return pending


def _with(state: DeskState, changed: PendingCheck) -> DeskState:
    return replace(state, pending=tuple(changed if e.seq == changed.seq else e for e in state.pending))


def _proposal(pending: PendingCheck) -> Proposal:
    checked_by = pending.checked.name if pending.checked else ""
    return Proposal(
        pending.proposed.at, pending.assurances, pending.script, checked_by, reason=pending.request.reason
    )


def confirm(writer: Writer, version: LayoutVersion, seq: int) -> None:
    """Records that this desk's controller has confirmed each of the assurances too."""
    state = desk_of(writer, version)
    pending = _waiting(state, seq)
    if pending.checked:
        raise Stale(f"{pending.checked} has checked it already.")
    if not pending.may_be_checked_by(writer.identity):
        raise InputError(
            f"It was proposed by {pending.proposed}. The check must come from another login at another desk, "
            f"and you are {writer.identity}."
        )
    if name_key(writer.actor) == name_key(pending.proposed.name):
        raise InputError("The second check must be by someone other than the controller.")
    lifecycle.verdict_as_proposed(writer, version, state, pending.request, _proposal(pending), pending.again)
    state = _with(state, replace(pending, checked=_signature(writer)))
    writer.append("checked", version.railway, state, f"Checked: {pending.movement}.")


def refuse(writer: Writer, version: LayoutVersion, seq: int, reason: str) -> None:
    state = desk_of(writer, version)
    pending, reason = _waiting(state, seq), one_line(reason).rstrip(".")
    if not reason:
        raise InputError("Say what is wrong with it.")
    state = _with(state, replace(pending, ended=f"{writer.actor} has refused it: {reason}."))
    writer.append("check refused", version.railway, state, f"Refused: {pending.movement}. {reason}.")


def withdraw(writer: Writer, version: LayoutVersion, seq: int) -> None:
    state = desk_of(writer, version)
    pending = _waiting(state, seq, even_if_ended=True)
    state = replace(state, pending=tuple(each for each in state.pending if each is not pending))
    writer.append("check withdrawn", version.railway, state, f"No longer proposed: {pending.movement}.")


def issue_checked(writer: Writer, version: LayoutVersion, seq: int) -> InForce:
    """Issues a proposal that has been checked, after testing it once more."""
    pending = _waiting(desk_of(writer, version), seq)
    if name_key(writer.actor) != name_key(pending.proposed.name):
        raise InputError(
            f"{pending.proposed.name} ticked its assurances. Withdraw it, and propose it yourself."
        )
    if pending.again:
        return lifecycle.authorise_again(writer, version, pending.again, _proposal(pending))
    return lifecycle.issue(writer, version, pending.request, _proposal(pending))
