"""Carrying a situation over to an edited layout."""

from dataclasses import replace

from stationlimits.railway.kinds import State
from stationlimits.railway.layout import PLAIN_NODES, Layout, Node, Step
from stationlimits.railway.situation import Situation, Train, equipment_of


def pieces_of(old: Layout, new: Layout, id: str) -> list[str] | None:
    """The tracks that now lie where one did, from its old Up end. None if they cannot be told."""
    before, now = old.tracks[id], new.tracks.get(id)
    if now is None or now.up_end != before.up_end:
        return [id] if now and set(now.ends) == set(before.ends) and len(now.ends) == 2 else None
    steps = [Step(id, True)]
    while (node := new.node_ahead(steps[-1])) != before.down_end:
        onward = [way.step for way in new.ways(steps[-1]) if way.step.track not in old.tracks]
        if node in old.nodes or not onward or new.nodes[node].kind not in PLAIN_NODES or onward[0] in steps:
            return None
        steps.append(onward[0])
    return [step.track for step in steps]


def _same_blades(old: Layout, new: Layout, node: Node) -> bool:
    before = old.nodes.get(node.id)
    if before is None or before.kind is not node.kind:
        return False
    legs = [(before.toe, node.toe), (before.normal_leg, node.normal_leg), (before.approach, node.approach)]
    same = all(a == b or (a in old.tracks and b in (pieces_of(old, new, a or "") or ())) for a, b in legs)
    return same and (before.slip_a, before.slip_b) == (node.slip_a, node.slip_b)


def carry_over(situation: Situation, old: Layout, new: Layout) -> tuple[Situation, list[str]]:
    """The situation on the new layout, and the names of whatever could not be carried exactly.

    If anything could not, nothing is assumed normal any more: a train must never just vanish.
    """
    lost: list[str] = []
    stated: dict[str, State] = {}
    for id, state in situation.stated.items():
        if id in old.tracks:
            pieces = pieces_of(old, new, id)
        else:
            pieces = [id] if equipment_of(new.thing(id)) is equipment_of(old.thing(id)) else None
        stated |= dict.fromkeys(pieces or (), state)
        lost += [] if pieces else [old.name_of(id)]
    # Nobody has said how new or rearranged points lie.
    for node in new.nodes.values():
        if (
            equipment_of(node)
            and (situation.assume_normal or node.id in stated)
            and not _same_blades(old, new, node)
        ):
            stated[node.id] = State.UNKNOWN

    def tracks_of(train: Train) -> tuple[str, ...] | None:
        found = [pieces_of(old, new, track) for track in train.tracks]
        turned = any(
            new.tracks[t].up_end != old.tracks[t].up_end
            for t, p in zip(train.tracks, found, strict=True)
            if p
        )
        return None if None in found or turned else tuple(piece for pieces in found for piece in pieces or ())

    def limit_stands(train: Train) -> bool:
        if train.movement is None:
            return True
        to, via = train.movement.to, train.movement.via
        same = pieces_of(old, new, to) == [to] if to in old.tracks else bool(new.thing(to)) or to in placed
        moved = to in old.markers and to in new.markers and old.markers[to].at != new.markers[to].at
        return same and not moved and all(track in new.tracks for track in via)

    def still_clear_of(points: str) -> bool:
        return points in new.nodes and _same_blades(old, new, new.nodes[points])

    placed = {train.id: tracks for train in situation.trains if (tracks := tracks_of(train))}
    while stranded := [t.id for t in situation.trains if t.id in placed and not limit_stands(t)]:
        del placed[stranded[0]]
    trains = tuple(
        replace(train, tracks=placed[train.id], clear_of=tuple(filter(still_clear_of, train.clear_of)))
        for train in situation.trains
        if train.id in placed
    )
    for train in (train for train in situation.trains if train.id not in placed):
        lost.append(f"train {train.name}")
        left = (track for track in train.tracks if track in new.tracks)
        stated |= {track: State.OCCUPIED for track in left if stated.get(track) is not State.BLOCKED}

    clear = [track for track in situation.proved if stated.get(track) is State.CLEAR]
    proved = {piece: situation.proved[track] for track in clear for piece in pieces_of(old, new, track) or ()}
    limits: dict[str, float] = {}
    for track, limit in situation.speed_limits.items():
        if (pieces := pieces_of(old, new, track)) is None:
            lost.append(f"the speed restriction on {old.name_of(track)}")
        limits |= dict.fromkeys(pieces or [track] * (track in new.tracks), limit)
    order = {
        piece: ids
        for track, ids in situation.order.items()
        # A train that holds an authority is not in the situation, but has its place in the order.
        if all(id in placed or id not in situation.trains_by_id for id in ids)
        for piece in pieces_of(old, new, track) or ()
    }
    assume = situation.assume_normal and not lost
    carried = Situation(assume, stated, trains, proved, situation.now, speed_limits=limits, order=order)
    return replace(carried, followed=situation.followed), lost
