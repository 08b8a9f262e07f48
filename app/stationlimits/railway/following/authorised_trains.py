"""Following a train along the path of its authority, and what may go wrong on the way."""

from collections.abc import Container, Iterator

from stationlimits.railway.following.changes import FeedChanges
from stationlimits.railway.following.feed_view import AuthorisedTrain, Place
from stationlimits.railway.graph import reach
from stationlimits.railway.kinds import MarkerKind, State
from stationlimits.railway.layout import SIGNALS, SWITCHES
from stationlimits.railway.paths import passages
from stationlimits.railway.situation import DETECTED, LIES
from stationlimits.railway.words import describe
from stationlimits.support.errors import listed

# An automatic signal clears without the controller, so its aspect extends no authority.
_WORKED = SIGNALS - {MarkerKind.AUTOMATIC}
_ALWAYS_OCCUPIED = (State.OCCUPIED, State.FAILED, State.FAILED_CLEAR)


def place_on_path(changes: FeedChanges, authorised: AuthorisedTrain) -> Place:
    """The one run of tracks on its path that is taken for the train. Any other is something else."""
    path, id = tuple(step.track for step in authorised.steps), authorised.train.id
    if not path:
        return Place((), ())
    known = changes.old.places.get(id)
    before = known.tracks if known and known.basis == path else ()
    at = [path.index(track) for track in before or authorised.train.tracks if track in path] or [0]
    described = [path.index(track) for track in changes.description(id) if track in path]
    rear, front = min(at + described), max(at + described)

    def shows(n: int) -> bool:
        return n in described or not changes.shows_clear(path[n]) or changes.shows_occupied(path[n])

    def is_blind(n: int) -> bool:
        entered = changes.entered
        # A train that has moved off is still entered on the tracks where it stood.
        there = any(not train.may_be_moving for train in entered.trains_on.get(path[n], ()))
        return there or entered.stated.get(path[n]) in _ALWAYS_OCCUPIED or changes.now(path[n]) is None

    def is_entered(n: int) -> bool:
        track = path[n]
        if not changes.shows_occupied(track) or is_blind(n) or changes.shows_another(track, id):
            return False
        is_new = not (before and changes.was(track) is State.OCCUPIED)
        return is_new or changes.came_early(track) or track in changes.circuits([path[front]])

    if authorised.may_move:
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


def incidents(
    changes: FeedChanges, authorised: AuthorisedTrain, place: Place, beyond: list[str]
) -> Iterator[str]:
    """What has just happened under an authority, that must be seen even if it ends at once."""
    layout, train = changes.layout, authorised.train
    if beyond and not _is_cleared_on(changes, authorised, place):
        yield f"{train.name} is indicated on {listed(map(layout.name_of, beyond))}, beyond its authority."
    unseen = any(changes.was(track) is None for track in place.basis)
    if unseen and all(map(changes.shows_clear, place.basis)) and not changes.description(train.id):
        yield f"{train.name} is no longer indicated anywhere on its path."
    for block, tracks in authorised.held:
        if any(_has_been_entered(changes, track) and track not in beyond for track in tracks):
            yield f"Block {block}, which is held, has been indicated occupied."
    # The train has finished with those that are wholly behind it.
    for passage in passages(layout, authorised.steps[place.basis.index(place.tracks[0]) :]):
        id, was = passage.node, changes.was(passage.node)
        if was is changes.now(id) or id in changes.new.lost:
            continue
        if layout.nodes[id].kind in SWITCHES and was in DETECTED:
            secured = changes.entered.stated.get(id) in LIES.keys() - DETECTED
            if not (secured and changes.now(id) not in DETECTED):
                yield f"{describe(layout, id, True)} lost detection under the authority."
        elif was is State.CLOSED:
            yield f"{describe(layout, id, True)} lost detection under the authority."


def _has_been_entered(changes: FeedChanges, track: str) -> bool:
    train = changes.described_on.get(track)
    return track in changes.occupied or bool(train and track not in changes.old.described.get(train, ()))


def with_leaving(changes: FeedChanges, authorised: AuthorisedTrain, place: Place, beyond: list[str]) -> Place:
    known = changes.old.places.get(authorised.train.id)
    return place._replace(has_left=bool(beyond or (known and known.basis == place.basis and known.has_left)))


def _is_cleared_on(changes: FeedChanges, authorised: AuthorisedTrain, place: Place) -> bool:
    signals = [marker.id for marker in changes.layout.facing(authorised.steps[-1]) if marker.kind in _WORKED]
    at_limit = place.tracks[-1] == place.basis[-1]
    return at_limit and any(State.PROCEED in (changes.was(each), changes.now(each)) for each in signals)


def off_its_path(
    changes: FeedChanges, authorised: AuthorisedTrain, place: Place, reached: Container[str]
) -> list[str]:
    """The tracks off its path that a train has just been seen on. `reached` are those of every such train."""
    id, known = authorised.train.id, changes.old.places.get(authorised.train.id)
    own = changes.circuits(place.basis)
    # Only the first sign of it counts, since one that has gone on under a signal stays off its path.
    if any(track not in own for track in changes.earlier_description(id)):
        return []
    if described := [track for track in changes.description(id) if track not in own]:
        return [] if known and known.basis == place.basis and known.has_left else described
    under = changes.circuits(place.tracks)
    steps = reach(
        [step for step in authorised.steps if step.track in place.tracks],
        lambda step: (way.step for way in changes.layout.ways(step) if way.step.track in under),
    )
    return [
        track
        for track in dict.fromkeys(t for step in steps for t in changes.onward(step))
        if track in changes.occupied
        and track not in own
        and track not in reached
        and not changes.shows_another(track, id)
        and not changes.may_be_another(track, own)
    ]
