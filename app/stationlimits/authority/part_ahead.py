"""What is left of an authority once a feed has shown its train clear of the first blocks of its path."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from stationlimits.authority.in_force import InForce, objections, with_authorities
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.following.circuits import with_their_circuits
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Layout, Step
from stationlimits.railway.movements import Movements, blocks_of
from stationlimits.railway.situation import Situation
from stationlimits.support.errors import InputError


def only_behind(
    analysis: LayoutAnalysis, situation: Situation, in_force: Sequence[InForce], authority: InForce, rear: str
) -> bool:
    """Whether all that is wrong with an authority lies in blocks that its train has left, and stays there.

    `rear` is the rearmost track on which the train is indicated.
    """
    layout = analysis.layout
    first = [layout.tracks[step.track].block for step in authority.steps].index(layout.tracks[rear].block)
    if first < len(authority.train.tracks):
        return False
    others = [other for other in in_force if other.number != authority.number]
    situation = _without_idle_legs(analysis, situation, authority.steps[:first])
    try:
        emptied = _without_traffic_behind(analysis, situation, others, authority, first)
    except InputError:
        return False
    rest = _starting_on(layout, authority, first - 1)
    return emptied is not None and not objections(analysis, emptied, in_force, rest)


def _without_idle_legs(analysis: LayoutAnalysis, situation: Situation, behind: Sequence[Step]) -> Situation:
    """A leg that its points are detected against shows occupied for a train elsewhere on their circuit."""
    for step, leg in pairwise(behind):
        circuit = with_their_circuits(analysis, [leg.track])
        explained = step.track in circuit and any(track in situation.trains_on for track in circuit)
        unused = leg not in situation.as_points_lie(analysis.layout, step)
        if explained and unused and situation.stated.get(leg.track) is State.OCCUPIED:
            situation = situation.with_state(leg.track, State.CLEAR)
    return situation


def _without_traffic_behind(
    analysis: LayoutAnalysis, situation: Situation, others: Sequence[InForce], authority: InForce, first: int
) -> Situation | None:
    """None if anything may run into the blocks from the step `first` on."""
    layout, behind, ahead = analysis.layout, authority.steps[:first], authority.steps[first:]
    left, to_use = blocks_of(layout, behind), blocks_of(layout, ahead)
    beyond = blocks_of(layout, (way.step for way in layout.ways(ahead[-1])))
    own_signals = {marker.id for step in ahead for marker in layout.facing(step)}
    while True:
        movements = Movements(analysis, with_authorities(layout, situation, others))
        in_doubt = movements.in_doubt_over([step.track for step in authority.steps])
        possible = [each for each in (*movements.stated, *in_doubt) if each.made_by not in own_signals]
        if any(each.blocks & to_use for each in possible):
            return None
        gone = {each.made_by for each in possible if each.blocks & left}
        gone -= {each.made_by for each in possible if each.blocks & beyond}
        # The rest is tested from the last track behind, so a train that stands there would be in the way.
        gone.update(train.id for train in situation.trains if train.tracks == (behind[-1].track,))
        normal = {State.PROCEED: State.STOP, State.OCCUPIED: State.CLEAR}
        stated = {id: normal.get(s, s) if id in gone else s for id, s in situation.stated.items()}
        trains = tuple(train for train in situation.trains if train.id not in gone)
        # One unnamed train may have been hiding another, so this goes round again.
        if (emptied := replace(situation, stated=stated, trains=trains)) == situation:
            return emptied
        situation = emptied


def _starting_on(layout: Layout, authority: InForce, at: int) -> InForce:
    """The same authority, for a train that stands on one step of its path."""
    steps, asked = authority.steps[at:], authority.request
    facing = {marker.id for step in steps for marker in layout.facing(step)}
    return replace(
        authority,
        steps=steps,
        train=replace(authority.train, tracks=(steps[0].track,), length=None, clear_of=()),
        request=replace(
            asked,
            journey=replace(asked.journey, via=tuple(step.track for step in steps[1:])),
            passing=tuple(signal for signal in asked.passing if signal in facing),
        ),
    )
