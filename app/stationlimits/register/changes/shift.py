"""The incoming controller's acceptance of a railway, on the record."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from stationlimits.railway.analysis import LayoutAnalysis, name_key
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import STATES, equipment_of
from stationlimits.railway.words import describe, state_words_for, unmarked_words, whereabouts
from stationlimits.register.changes.desk_changes import desk_of
from stationlimits.register.changes.plans import plan_words
from stationlimits.register.model.state import DeskState, LayoutVersion, Stale
from stationlimits.support.errors import InputError, listed
from stationlimits.support.text_files import one_line

if TYPE_CHECKING:  # Every desk imports this module, and SQLModel is slow to import.
    from stationlimits.register.storage.store import Writer

HANDOVER = "handover"
HANDOVER_CHANGED = "What is being handed over has changed. Look at it again."


def handed_over(analysis: LayoutAnalysis, state: DeskState) -> Iterator[str]:
    """A sentence for each thing that the incoming controller takes on."""
    layout, situation = analysis.layout, state.situation
    yield unmarked_words(situation)
    yield from (f"Not settled: {each.words}" for each in state.disagreements.values())
    for each in state.in_force:
        alarm = f" ALARM: {each.alarm}" if each.alarm else ""
        yield f"Authority {each.number}, {each.status}: {each.movement}.{alarm}"
        yield from (f"Block {hold.block} is held against {hold.against_name}." for hold in each.holds)
    yield from (f"ALARM: {threat}" for threat in state.worksite_alarms)
    for track, blocking in state.blocking.items():
        yield f"{describe(layout, track, True)} is blocked: {blocking.words}"
    for track, limit in situation.speed_limits.items():
        yield f"{describe(layout, track, True)} has a speed restriction of {limit:g} km/h."
    for train in situation.trains:
        stays = " It has been told to stay." * train.restrained
        yield f"{whereabouts(layout, train)}{stays}"
    for name, steps in plan_words(analysis, state).items():
        yield f"The {name} is in progress, and is not an authority. {' '.join(steps)}"
    for id, stated in situation.stated.items():
        kind = equipment_of(thing := layout.thing(id))
        if kind and stated is not State.BLOCKED and stated is not STATES[kind][0]:
            yield f"{describe(layout, id, True)}: {state_words_for(thing, stated)}."


def accept_handover(writer: "Writer", version: LayoutVersion, outgoing: str, shown: Sequence[str]) -> None:
    """The writer's controller takes over from `outgoing`, if what they were `shown` is still so."""
    state, outgoing = desk_of(writer, version), one_line(outgoing)
    if not outgoing or name_key(outgoing) == name_key(writer.actor):
        raise InputError("Give the name of the controller who is handing over, who must be someone else.")
    if list(shown) != list(handed_over(version.analysis, state)):
        raise Stale(HANDOVER_CHANGED)
    # The incoming controller has ticked none of what this desk was proposing.
    state = replace(state, pending=tuple(p for p in state.pending if p.proposed.desk != writer.identity.desk))
    state = replace(state, normal_confirmed=None)
    numbers = listed(str(each.number) for each in state.in_force)
    summary = f"{writer.actor} takes over from {outgoing}. Authorities in force: {numbers or 'none'}."
    summary += " “Assume normal” must be confirmed again." * state.situation.assume_normal
    writer.append(HANDOVER, version.railway, state, summary, detail={"from": outgoing, "shown": list(shown)})
