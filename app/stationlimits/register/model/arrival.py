"""Where an authority can have brought its train, and what follows from where it is said to stand."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from stationlimits.authority.in_force import InForce, Status
from stationlimits.railway.layout import Layout, Step
from stationlimits.railway.paths import train_steps
from stationlimits.railway.shunting import steps_at_limit
from stationlimits.railway.situation import Direction, Situation, Train
from stationlimits.support.errors import listed


@dataclass(frozen=True)
class Arrival:
    """The tracks under a train whose authority is ending, from its Up end to its Down end."""

    tracks: tuple[str, ...]
    # Those that its authority could not have brought it to.
    overran_onto: tuple[str, ...] = ()
    # Those that nobody named, but that its length needs.
    added: tuple[str, ...] = ()
    # Those that it may overhang, since nobody knows where on its track the train that it went onto stands.
    may_overhang: tuple[str, ...] = ()

    def overrun_words(self, layout: Layout, authority: InForce) -> str:
        names = listed(map(layout.name_of, self.overran_onto))
        return f"Authority {authority.number} could not have brought {authority.train.name} to {names}."


def standing_on(layout: Layout, authority: InForce, tracks: Sequence[str]) -> Train:
    """An authority's train, placed on some tracks. Raises InputError if no train could stand on them."""
    train = replace(authority.train, tracks=tuple(tracks), clear_of=())
    train_steps(layout, train, Direction.DOWN)
    return train


def _up_to_down(steps: Sequence[Step]) -> tuple[str, ...]:
    tracks = tuple(step.track for step in steps)
    return tracks if any(step.down for step in steps) else tracks[::-1]


def at_limit(layout: Layout, situation: Situation, authority: InForce) -> tuple[str, ...]:
    """The tracks under an authority's train once it has drawn up to its limit."""
    train = authority.train
    steps = steps_at_limit(layout, situation, train, authority.steps)
    # With no length of its own, nothing says that it needs more than the last track.
    measured = train.length and not train.may_be_shorter
    return _up_to_down(steps if measured or not authority.path else steps[-1:])


def arrival(
    layout: Layout, situation: Situation, authority: InForce, tracks: Sequence[str], whole: bool = True
) -> Arrival:
    """What follows from the tracks that were named. A train that has left vehicles is no longer `whole`."""
    train, start = standing_on(layout, authority, tracks), authority.train.tracks
    if beyond := tuple(track for track in tracks if track not in authority.reserved):
        return Arrival(train.tracks, overran_onto=beyond)
    # Nobody moves before the read-back.
    if set(tracks) == set(start) or (authority.status is Status.ISSUED and set(tracks) < set(start)):
        return Arrival(start)
    places = [at for at, step in enumerate(authority.steps) if step.track in tracks]
    come_over, count = authority.steps[: places[-1] + 1], places[-1] + 1 - places[0]
    lengths = [layout.tracks[step.track].length for step in come_over]
    # A part of a divided train may have only the whole train's length, which says nothing of what it needs.
    if whole and train.length and not train.may_be_shorter and None not in lengths[-count:]:
        count = max(count, len(steps_at_limit(layout, situation, train, come_over)))
    under = _up_to_down(come_over[-count:]) if count > len(tracks) else train.tracks
    onto = situation.trains_by_id.get(authority.request.journey.to)
    most = count
    if onto and come_over[-1].track in onto.tracks and come_over[-1].track not in start:
        most = 1 + len(steps_at_limit(layout, situation, train, come_over[:-1])) if train.length else 2
    behind = tuple(step.track for step in come_over[-most:] if step.track not in under)
    return Arrival(under, added=tuple(t for t in under if t not in tracks), may_overhang=behind)
