"""Putting a case's situation together with the Desk's. The case may add to it but never overrule it."""

from dataclasses import fields, replace
from typing import Any

from stationlimits.railway.analysis import name_key
from stationlimits.railway.following.agreement import PERSONS_WORD
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Layout
from stationlimits.railway.situation import KNOWN_EMPTY, Situation, Train
from stationlimits.railway.unnamed_vehicles import marked_under_trains, without_marks
from stationlimits.register.model.state import DeskState
from stationlimits.support.errors import InputError

_FOULED = (State.BLOCKED, State.OCCUPIED)


def _is_attended(state: DeskState) -> bool:
    """Whether a controller has entered states, beyond those that ending an authority leaves behind."""
    desk = state.situation
    entered = (id for id, each in desk.stated.items() if each not in _FOULED and id not in state.in_doubt)
    return bool(desk.proved) or any(entered)


def as_known(state: DeskState) -> Situation:
    """The Desk's situation. On a railway that is worked from cases alone, the last case fills in the rest."""
    desk, case = state.situation, state.case
    if case is None or desk.assume_normal or _is_attended(state):
        return desk
    trains = {name_key(train.name): train for train in (*case.trains, *desk.trains)}
    stated = {id: s for id, s in case.stated.items() if s is not State.CLEAR or id not in desk.trains_on}
    if desk.followed:  # The feed has overtaken the rest.
        stated = {id: state for id, state in stated.items() if state in PERSONS_WORD}
        trains = {key: t for key, t in trains.items() if t.vehicles or t.id in desk.trains_by_id}
    return replace(
        desk,
        assume_normal=case.assume_normal,
        stated={**stated, **desk.stated},
        trains=tuple(trains.values()),
        speed_limits={**case.speed_limits, **desk.speed_limits},
    )


def without_doubts_settled(state: DeskState, case: Situation) -> Situation:
    """The Desk's situation, less its doubt about each track behind a train that a case says is clear."""
    desk = state.situation
    for track in (track for track in state.in_doubt if case.stated.get(track) is State.CLEAR):
        desk = desk.with_state(track, None)
    return desk


def with_what_the_desk_knows(layout: Layout, case: Situation, held: DeskState, now: float) -> Situation:
    desk = without_doubts_settled(held, case)
    fouled = {id: state for id, state in desk.stated.items() if state in _FOULED}
    for id, state in case.stated.items():
        if id not in fouled and desk.stated.get(id, state) is not state:
            raise InputError(f"The case and the Desk disagree about the state of {layout.name_of(id)}.")
    trains = {name_key(train.name): train for train in case.trains}
    for train in desk.trains:
        same = trains.get(name_key(train.name))
        if same and train.may_be_moving:  # The case says where it has stopped.
            train = replace(train, tracks=same.tracks, movement=same.movement, may_be_moving=False)
        trains[name_key(train.name)] = _one_train(same, train) if same else train
    # A train that may be moving is placed by the feed, so what the Desk says of its track must not hide it.
    for track in (track for train in case.trains if train.may_be_moving for track in train.tracks):
        if desk.stated.get(track) in KNOWN_EMPTY:
            desk = desk.with_state(track, None)
    both = Situation(
        assume_normal=case.assume_normal and (desk.assume_normal or not _is_attended(held)),
        stated={**desk.stated, **case.stated, **fouled},
        trains=tuple(trains.values()),
        proved={**desk.proved, **{track: at - case.now + now for track, at in case.proved.items()}},
        now=now,
        followed=desk.followed or case.followed,
        order=_one_order(layout, case, desk),
        speed_limits={
            track: min(limit, desk.speed_limits.get(track, limit))
            for track, limit in {**desk.speed_limits, **case.speed_limits}.items()
        },
    )
    return without_marks(both, [track for track in marked_under_trains(both) if track not in fouled])


def _one_order(layout: Layout, case: Situation, desk: Situation) -> dict[str, tuple[str, ...]]:
    """For each track, whichever order names more. Both must put the trains that they share the same way."""
    ids = {name_key(train.id): train.id for train in case.trains}
    order = dict(case.order)
    for track, on_desk in desk.order.items():
        ours, theirs = order.get(track, ()), tuple(ids.get(name_key(id), id) for id in on_desk)
        if [id for id in ours if id in theirs] != [id for id in theirs if id in ours]:
            raise InputError(f"The case and the Desk disagree about the order on {layout.name_of(track)}.")
        order[track] = max(theirs, ours, key=len)
    return order


def _one_train(in_case: Train, on_desk: Train) -> Train:
    if in_case.vehicles != on_desk.vehicles:
        raise InputError(
            f"The case and the Desk disagree about whether {on_desk.name} is a rake of vehicles."
        )
    added: dict[str, Any] = {
        "name": in_case.name,
        "restrained": in_case.restrained or on_desk.restrained,
        "may_be_shorter": in_case.may_be_shorter or on_desk.may_be_shorter,
        "clear_of": tuple(dict.fromkeys((*on_desk.clear_of, *in_case.clear_of))),
    }
    for name in [field.name for field in fields(Train) if field.name not in added]:
        ours, theirs = getattr(in_case, name), getattr(on_desk, name)
        # No movement says that it is at a stand. Anything else left out is just not known.
        if ours != theirs and (name == "movement" or None not in (ours, theirs)):
            raise InputError(f"The case and the Desk disagree about the {name} of {on_desk.name}.")
        added[name] = theirs if ours is None else ours
    return replace(in_case, **added)
