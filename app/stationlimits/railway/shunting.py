"""What shunting does to a situation: a train arrives, is divided, or is joined to another."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from stationlimits.railway.analysis import name_key
from stationlimits.railway.clearance import length_of
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Layout, Step
from stationlimits.railway.paths import train_steps
from stationlimits.railway.sharing import comes_before, trains_in_order
from stationlimits.railway.situation import Direction, Situation, Train
from stationlimits.support.errors import InputError, listed


class Part(NamedTuple):
    """One part of a divided train."""

    name: str
    vehicles: bool = False
    length: float | None = None


def steps_at_limit(layout: Layout, situation: Situation, train: Train, steps: Sequence[Step]) -> list[Step]:
    """The last of a path's steps: as many as a train's length needs or, with no length, as it stood on."""
    if train.length is None:
        return list(steps[-len(train.tracks) :])
    last = steps[-1]
    others = [other for other in situation.trains_on.get(last.track, ()) if other.id != train.id]
    ahead = [other for other in others if not comes_before(situation, [last], other, train)]
    # A train ahead that is wholly on the last track takes up some of it.
    room = -sum(other.length or 0 for other in ahead if other.tracks == (last.track,))
    count = 0
    while count < len(steps) and room < train.length:
        count += 1
        room += layout.tracks[steps[-count].track].length or 0
    return list(steps[-count:])


def after_arriving(situation: Situation, train: Train, under: Sequence[Step]) -> Situation:
    """With a train at a stand on some steps, from its rear to its front, having come along them.

    On a track that it has entered it is on the near side of whatever was there.
    """
    forward = any(step.down for step in under)
    tracks = tuple(step.track for step in (under if forward else reversed(under)))
    heading = Direction.DOWN if forward else Direction.UP
    stopped = replace(train, tracks=tracks, movement=None, authority=None, clear_of=(), heading=heading)
    order = {
        t: tuple(id for id in ids if id != train.id or t in tracks) for t, ids in situation.order.items()
    }
    for step in (step for step in under if step.track not in train.tracks):
        there = [other.id for other in trains_in_order(situation, step) or ()]
        order[step.track] = (train.id, *there)[:: 1 if step.down else -1]
    trains = [stopped if each.id == train.id else each for each in situation.trains]
    return _with(situation, trains if stopped in trains else [*trains, stopped], order)


def divided(layout: Layout, situation: Situation, train: Train, parts: Sequence[Part]) -> Situation:
    """The situation with a train in parts, named from its Up end.

    A part with no length is given the whole train's length and tracks.
    """
    _require_at_a_stand([train], "divided")
    if len(parts) < 2:
        raise InputError(f"{train.name} must be divided into at least two parts.")
    _require_free_names(situation, [part.name for part in parts], [train])
    if train.vehicles and not all(part.vehicles for part in parts):
        raise InputError(f"{train.name} has no driver, so none of its parts can have one.")
    if train.length and sum(part.length or 0 for part in parts) > train.length:
        raise InputError(f"The parts of {train.name} are longer than its {train.length:g} m.")
    steps, made = train_steps(layout, train, Direction.DOWN), []
    # If the whole reaches beyond its tracks, so may any part, and only the whole's length shows that.
    room = length_of(layout, train.tracks)
    overhangs = room is not None and (train.length or 0) > room
    several_driven = sum(not part.vehicles for part in parts) > 1
    for at, part in enumerate(parts):
        tracks, length = _tracks_of_part(layout, train, parts, at), None if overhangs else part.length
        new = replace(train, name=part.name, tracks=tracks, length=length)
        new = replace(new, may_be_shorter=False) if length else part_of(new, train)
        if part.vehicles:
            new = replace(new, vehicles=True, tripcock=None, supply=None, restrained=False, heading=None)
        elif several_driven and name_key(part.name) != name_key(train.name):
            new = _with_another_driver(new)
        made.append(new)
    order = dict(situation.order)
    for step in steps:
        here = [part.id for part in made if step.track in part.tracks][:: 1 if step.down else -1]
        known = order.get(step.track, ()) if len(situation.trains_on[step.track]) > 1 else (train.id,)
        order[step.track] = tuple(id for was in known for id in (here if was == train.id else [was]))
    return _with(situation, [new for t in situation.trains for new in (made if t == train else [t])], order)


def part_of(part: Train, whole: Train) -> Train:
    """A part whose length is not known, and so may be anything up to the whole's."""
    return replace(part, length=whole.length, may_be_shorter=whole.length is not None)


def _with_another_driver(part: Train) -> Train:
    """Without what was known only of the whole train's driver and leading unit.

    A coupled unit's tripcock may have been isolated (GE/RT8018 §8.7).
    """
    tripcock = State.UNKNOWN if part.tripcock in (None, State.READY) else part.tripcock
    return replace(part, restrained=False, tripcock=tripcock, supply=None)


def joined(
    layout: Layout, situation: Situation, trains: Sequence[Train], name: str, assumed_braking: float
) -> Situation:
    """With trains that are next to each other made one, which takes after the first with a driver.

    It brakes no better than the worst of them.
    """
    if len({train.id for train in trains}) < max(2, len(trains)):
        raise InputError("Name at least two different trains to join.")
    _require_at_a_stand(trains, "joined")
    _require_free_names(situation, [name], trains)
    lead = next((train for train in trains if not train.vehicles), trains[0])
    lengths = [train.length for train in trains]
    whole = replace(
        lead,
        name=name,
        tracks=_tracks_together(layout, situation, trains),
        length=None if None in lengths else sum(filter(None, lengths)),
        may_be_shorter=None not in lengths and any(train.may_be_shorter for train in trains),
        braking=min(trains, key=lambda train: train.braking or assumed_braking).braking,
        restrained=any(train.restrained for train in trains),
        clear_of=tuple(id for id in lead.clear_of if all(id in train.clear_of for train in trains)),
    )
    ids = {train.id for train in trains}
    order = {
        track: tuple(dict.fromkeys(whole.id if id in ids else id for id in known))
        for track, known in situation.order.items()
    }
    return _with(
        situation,
        [whole if t == lead else t for t in situation.trains if t == lead or t.id not in ids],
        order,
    )


def are_next_to(layout: Layout, situation: Situation, one: Train, other: Train) -> bool:
    """Whether two trains are known to have nothing between them, on one track or on two that meet."""
    steps = train_steps(layout, one, Direction.DOWN)
    if shared := [step for step in steps if step.track in other.tracks]:
        orders = (trains_in_order(situation, step) for step in shared)
        return all(order and abs(order.index(one) - order.index(other)) == 1 for order in orders)
    for end in (steps[-1], steps[0].reversed()):
        for step in situation.as_points_lie(layout, end):
            here, there = trains_in_order(situation, end), trains_in_order(situation, step)
            if here and there and (here[-1], there[0]) == (one, other):
                return True
    return False


def _tracks_together(layout: Layout, situation: Situation, trains: Sequence[Train]) -> tuple[str, ...]:
    linked = [trains[0]]
    for train in linked:
        linked += [t for t in trains if t not in linked and are_next_to(layout, situation, train, t)]
    if len(linked) < len(trains):
        names = listed(train.name for train in trains)
        raise InputError(f"{names} cannot be joined: they are not known to be next to each other.")
    wanted = {track for train in trains for track in train.tracks}
    steps = list(train_steps(layout, trains[0], Direction.DOWN))
    for _ in Direction:
        while onward := [
            w.step for w in layout.ways(steps[-1]) if w.step.track in wanted - {s.track for s in steps}
        ]:
            steps.append(onward[0])
        steps = [step.reversed() for step in reversed(steps)]
    if len(steps) < len(wanted) or any(b not in [w.step for w in layout.ways(a)] for a, b in pairwise(steps)):
        raise InputError(
            f"{listed(train.name for train in trains)} cannot be joined: they are not on one road."
        )
    return tuple(step.track for step in steps)


def _tracks_of_part(layout: Layout, train: Train, parts: Sequence[Part], at: int) -> tuple[str, ...]:
    """Every track that a part could be on, wherever the whole train stands along its tracks."""
    room, own = length_of(layout, train.tracks), parts[at].length
    if own is None or room is None or (train.length or 0) > room:
        return train.tracks
    lengths = [layout.tracks[track].length or 0 for track in train.tracks]
    before, after = (sum(part.length or 0 for part in side) for side in (parts[:at], parts[at + 1 :]))
    first, last = before, room - after
    starts = [sum(lengths[:n]) for n in range(len(lengths))]
    spans = zip(train.tracks, starts, lengths, strict=True)
    return (
        tuple(track for track, start, length in spans if start < last and start + length > first)
        or train.tracks
    )


def _require_at_a_stand(trains: Sequence[Train], done: str) -> None:
    for train in (train for train in trains if train.movement):
        raise InputError(f"{train.name} has a movement. It must be at a stand to be {done}.")
    for train in (train for train in trains if train.may_be_moving):
        raise InputError(f"{train.name} may be moving. It must be at a stand to be {done}.")


def _require_free_names(situation: Situation, names: Sequence[str], replaced: Sequence[Train]) -> None:
    taken = {name_key(train.name) for train in situation.trains if train not in replaced}
    for name in names:
        if not name.strip() or name_key(name) in taken:
            raise InputError(
                f"There is already a train {name}." if name.strip() else "Each train needs a name."
            )
        taken.add(name_key(name))


def _with(situation: Situation, trains: Sequence[Train], order: dict[str, tuple[str, ...]]) -> Situation:
    return replace(
        situation, trains=tuple(trains), order={t: ids for t, ids in order.items() if len(ids) > 1}
    )
