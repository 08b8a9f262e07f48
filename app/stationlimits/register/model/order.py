"""Keeping the order of trains along a track true as they move, take authorities and are changed.

A train that holds an authority is out of the situation, but keeps its place on the tracks that it started on.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from stationlimits.authority.in_force import InForce
from stationlimits.railway.analysis import name_key
from stationlimits.railway.sharing import trains_in_order
from stationlimits.railway.shunting import after_arriving
from stationlimits.railway.situation import Situation, Train

Order = Mapping[str, tuple[str, ...]]


def with_holders(situation: Situation, in_force: Iterable[InForce]) -> Situation:
    """The situation with each train that holds an authority, where that train started."""
    return replace(situation, trains=(*situation.trains, *(each.moving for each in in_force)))


def without_holders(situation: Situation, in_force: Iterable[InForce]) -> Situation:
    holders = {each.moving for each in in_force}
    return replace(situation, trains=tuple(train for train in situation.trains if train not in holders))


def with_order(situation: Situation, order: Order, in_force: Iterable[InForce]) -> Situation:
    """The situation with an order, less any train in it that is not on the track."""
    on = with_holders(situation, in_force).trains_on
    kept = {
        track: tuple(t.id for id in ids for t in on.get(track, ()) if name_key(t.id) == name_key(id))
        for track, ids in order.items()
    }
    return replace(situation, order={track: ids for track, ids in kept.items() if len(ids) > 1})


def order_after_change(order: Order, before: Train | None, after: Train | None) -> Order:
    """The order once a train has changed. It keeps its place if renamed, but not if moved or removed."""
    place = [after.id] if before and after and set(before.tracks) == set(after.tracks) else []
    old, new = before.id if before else None, after.id if after else None
    return {
        track: tuple(each for id in ids for each in (place if id == old else [] if id == new else [id]))
        for track, ids in order.items()
    }


def still_true(order: Order, now: Situation, ours: Situation, theirs: Situation) -> Order:
    """Two desks' orders, once merged. A train has no place if it has moved since that order was given."""

    def unmoved(id: str, then: Situation) -> bool:
        was, train = then.trains_by_id.get(id), now.trains_by_id.get(id)
        return (was and set(was.tracks)) == (train and set(train.tracks))

    return {
        track: tuple(id for id in ids if unmoved(id, ours if ours.order.get(track) == ids else theirs))
        for track, ids in order.items()
    }


def order_on_arrival(situation: Situation, authority: InForce, tracks: Sequence[str]) -> Order:
    """The order once an authority's train stands on some tracks. `situation` has the other trains.

    It is on the near side of its limit. Anything else on its path came later, from an end that is not known.
    """
    train, limit = authority.train, name_key(authority.request.journey.to)
    under = [step for step in authority.steps if step.track in tracks]
    if len(under) < len(tracks):
        return order_after_change(situation.order, train, None)
    order = dict(after_arriving(situation, train, under).order)
    for step in (step for step in under if step.track not in train.tracks):
        if [name_key(other.id) for other in trains_in_order(situation, step) or ()][:1] != [limit]:
            order[step.track] = tuple(id for id in situation.order.get(step.track, ()) if id != train.id)
    return order
