"""Trains that share a track or a block, and where each stands in relation to a movement."""

from collections.abc import Collection, Iterable, Sequence
from itertools import combinations

from stationlimits.railway.graph import reach
from stationlimits.railway.layout import Layout, Step
from stationlimits.railway.paths import Path, train_steps
from stationlimits.railway.situation import Direction, Situation, Train
from stationlimits.support.errors import InputError


def trains_in_order(situation: Situation, step: Step) -> list[Train] | None:
    """The trains on a step's track as that step meets them, or None if their order is not known."""
    trains = situation.trains_on.get(step.track, [])
    order = situation.order.get(step.track, ())
    if len(trains) > 1 and any(train.id not in order for train in trains):
        return None
    return sorted(trains, key=lambda train: order.index(train.id), reverse=not step.down) if order else trains


def comes_before(situation: Situation, steps: Iterable[Step], first: Train, second: Train) -> bool:
    """Whether one train is known to be met before another, on each of these steps that both are on."""
    shared = [step for step in steps if step.track in first.tracks and step.track in second.tracks]
    # A train that is only arriving is not in the situation yet, so its place in the order is not known.
    orders = ([train.id for train in trains_in_order(situation, step) or ()] for step in shared)
    return bool(shared) and all(
        first.id in ids and second.id in ids[ids.index(first.id) + 1 :] for ids in orders
    )


def order_kept(before: Situation, trains: Iterable[Train]) -> dict[str, tuple[str, ...]]:
    """The order that is still known after a change to the trains. One that has moved loses its place."""
    was = before.trains_by_id
    unmoved = {train.id for train in trains if train.id in was and was[train.id].tracks == train.tracks}
    order = {track: tuple(id for id in ids if id in unmoved) for track, ids in before.order.items()}
    return {track: ids for track, ids in order.items() if len(ids) > 1}


def check_order(layout: Layout, situation: Situation) -> None:
    """Raises InputError if an order names a train that is elsewhere, or two orders contradict each other."""
    for track, ids in situation.order.items():
        place = f"The order on {layout.name_of(track)}"
        for id in ids:
            train = situation.trains_by_id.get(id)
            if train is None or track not in train.tracks:
                name = train.name if train else id.removeprefix("train ")
                raise InputError(f"{place} names {name}, which is not on that track.")
            if ids.count(id) > 1:
                raise InputError(f"{place} names {train.name} twice.")
        for one, other in combinations(map(situation.trains_by_id.__getitem__, ids), 2):
            steps = [s for s in train_steps(layout, one, Direction.DOWN) if trains_in_order(situation, s)]
            shared = any(step.track in other.tracks for step in steps)
            pairs = ((one, other), (other, one))
            if shared and not any(comes_before(situation, steps, *pair) for pair in pairs):
                raise InputError(
                    f"{place} has {one.name} and {other.name} the other way round from the next track."
                )


def trains_behind(
    layout: Layout, situation: Situation, own: Train, path: Path, among: Collection[str]
) -> list[Train]:
    """The trains that are wholly behind a movement. Only those on the tracks `among` are looked for."""

    def onward(step: Step) -> Iterable[Step]:
        return (way.step for way in layout.ways(step) if way.step.track in among)

    own_tracks = set(own.tracks)
    # Round a loop, a track can be both behind and ahead.
    ahead = {step.track for step in reach(onward(path.under[-1]), onward)}.union(path.tracks) - own_tracks
    behind = {step.track for step in reach(onward(path.under[0].reversed()), onward)} - own_tracks
    found = []
    for train in {train: None for track in among for train in situation.trains_on.get(track, ())}:
        if train is not own and ahead.isdisjoint(train.tracks):
            if own_tracks.isdisjoint(train.tracks):
                found += [train] if not behind.isdisjoint(train.tracks) else []
            elif comes_before(situation, path.under, train, own):
                found.append(train)
    return found


def is_off_the_path(situation: Situation, train: Train, steps: Sequence[Step], limit: Train | None) -> bool:
    """Whether a train is on none of a movement's tracks, or is only beyond the train that is its limit."""
    met = [step for step in steps if step.track in train.tracks]
    return not met or (
        limit is not None and met == [steps[-1]] and comes_before(situation, met, limit, train)
    )


def tracks_beyond(layout: Layout, path: Path, among: Collection[str]) -> set[str]:
    """A path's last track, and those `among` some others that could be reached only by going on past it."""

    def onward(step: Step) -> Iterable[Step]:
        steps = (way.step for way in layout.ways(step))
        return (each for each in steps if each.track in among and each.track not in path.tracks)

    return {step.track for step in reach(path.steps[-1:], onward)}
