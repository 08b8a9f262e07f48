"""Following a train along the path of its authority, and what may go wrong on the way."""

from collections.abc import Iterator

from stationlimits.railway.following.changes import Changes
from stationlimits.railway.following.sight import Claim, Place
from stationlimits.railway.kinds import MarkerKind, State
from stationlimits.railway.layout import SIGNALS, SWITCHES
from stationlimits.railway.paths import passages
from stationlimits.railway.situation import DETECTED, LIES
from stationlimits.railway.words import describe
from stationlimits.support.errors import listed

# An automatic signal clears without the controller, so its aspect extends no authority.
_WORKED = SIGNALS - {MarkerKind.AUTOMATIC}
_ALWAYS_OCCUPIED = (State.OCCUPIED, State.FAILED, State.FAILED_CLEAR)


def place_on_path(changes: Changes, claim: Claim) -> Place:
    """The one run of tracks on its path that is taken for the train. Any other is something else."""
    path, id = tuple(step.track for step in claim.steps), claim.train.id
    if not path:
        return Place((), ())
    known = changes.old.places.get(id)
    before = known.tracks if known and known.basis == path else ()
    at = [path.index(track) for track in before or claim.train.tracks if track in path] or [0]
    described = [path.index(track) for track in changes.description(id) if track in path]
    rear, front = min(at + described), max(at + described)

    def shows(n: int) -> bool:
        return n in described or not changes.shows_clear(path[n])

    def is_blind(n: int) -> bool:
        entered = changes.entered
        marked = entered.stated.get(path[n]) in _ALWAYS_OCCUPIED or path[n] in entered.trains_on
        return marked or changes.now(path[n]) is None

    def is_entered(n: int) -> bool:
        new = changes.now(path[n]) is State.OCCUPIED and not (
            before and changes.was(path[n]) is State.OCCUPIED
        )
        return new and not is_blind(n) and not changes.shows_another(path[n], id)

    if claim.may_move:
        if not any(map(shows, range(rear, front + 1))):
            ahead = (n for n in range(front + 1, len(path)) if shows(n))
            front = next((n for n in ahead if not changes.shows_another(path[n], id)), front)
        for n in range(front + 1, len(path)):
            if is_entered(n):
                front = n
            elif not is_blind(n):
                break
    if showing := [n for n in range(rear, front + 1) if shows(n)]:
        rear = front = showing[-1]
        while rear - 1 in showing:
            rear -= 1
    return Place(path[rear : front + 1], path)


def incidents(changes: Changes, claim: Claim, place: Place) -> Iterator[str]:
    """What has just happened under an authority, that must be seen even if it ends at once."""
    layout, train = changes.layout, claim.train
    if beyond := _overrun(changes, claim, place):
        yield f"{train.name} is indicated on {listed(map(layout.name_of, beyond))}, beyond its authority."
    for block, tracks in claim.held:
        if any(_has_been_entered(changes, track) and track not in beyond for track in tracks):
            yield f"Block {block}, which is held, has been indicated occupied."
    # The train has finished with those that are wholly behind it.
    for passage in passages(layout, claim.steps[place.basis.index(place.tracks[0]) :]):
        id, was = passage.node, changes.was(passage.node)
        if was is changes.now(id) or id in changes.new.lost:
            continue
        if layout.nodes[id].kind in SWITCHES and was in DETECTED:
            secured = changes.entered.stated.get(id) in LIES.keys() - DETECTED
            if not (secured and changes.now(id) not in DETECTED):
                yield f"{describe(layout, id, True)} lost detection under the authority."
        elif was is State.CLOSED:
            yield f"{describe(layout, id, True)} lost detection under the authority."


def _has_been_entered(changes: Changes, track: str) -> bool:
    train = changes.described_on.get(track)
    return track in changes.occupied or bool(train and track not in changes.old.described.get(train, ()))


def _overrun(changes: Changes, claim: Claim, place: Place) -> list[str]:
    """The tracks off its path that the train has just been seen on, unless its limit was cleared for it."""
    layout, id = changes.layout, claim.train.id
    signals = [marker.id for marker in layout.facing(claim.steps[-1]) if marker.kind in _WORKED]
    at_limit = place.tracks[-1] == place.basis[-1]
    if at_limit and any(State.PROCEED in (changes.was(each), changes.now(each)) for each in signals):
        return []
    # Only the first sign of it counts, since one that has gone on under a signal stays off its path.
    if any(track not in place.basis for track in changes.earlier_description(id)):
        return []
    if described := [track for track in changes.description(id) if track not in place.basis]:
        seen_already = at_limit and any(changes.was(track) is State.OCCUPIED for track in described)
        return [] if seen_already else described
    next_to = (t for step in claim.steps if step.track in place.tracks for t in changes.onward(step))
    return [
        track
        for track in next_to
        if track in changes.occupied
        and track not in place.basis
        and not changes.shows_another(track, id)
        and not any(changes.was(t) is State.OCCUPIED and t not in place.basis for t in changes.beside(track))
    ]
