"""What a controller can enter for one track or piece of equipment."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from stationlimits.desk.entries import Entries
from stationlimits.railway.kinds import Equipment, State
from stationlimits.railway.layout import Thing
from stationlimits.railway.paths import tracks_in_order
from stationlimits.railway.situation import Train, equipment_of
from stationlimits.railway.words import state_words_for, states_for
from stationlimits.support.errors import InputError


@dataclass(frozen=True)
class StateChoice:
    """A state that is offered for a thing. With `state` None, choosing it withdraws what was entered."""

    words: str
    state: State | None
    current: bool = False
    possible: bool = True


def state_choices(entries: Entries, thing: Thing, on_register: bool) -> Iterator[StateChoice]:
    """With no register, Blocked is offered as a plain mark, as it is in a case."""
    stated, now = entries.situation.stated.get(thing.id), entries.whole.state_of(thing)
    arm = equipment_of(thing) is Equipment.TRAINSTOPS and not entries.known.source(thing.id).indicated
    assuming = entries.whole.assume_normal if arm else entries.whole.assumes_equipment
    under_train = thing.id in entries.whole.trains_on
    now_is_assumed = assuming and stated is None and now is not State.UNKNOWN and not under_train
    possible = states_for(thing, under_train=thing.id in entries.shown.trains_on)
    for state in (s for s in states_for(thing) if not (on_register and s is State.BLOCKED)):
        words, current = state_words_for(thing, state), state is now
        if current and now_is_assumed:
            assumed = state_words_for(thing, state, True)
            if assumed == words:
                words += " (assumed)"
            else:  # Of an automatic signal it is assumed only that it works, which is less than any state.
                yield StateChoice(f"{assumed} (assumed)", None, current=True)
                current = False
        yield StateChoice(words, state, current, state in possible)
    if stated is not None and (assuming or entries.feed_view):
        yield StateChoice(f"Back to what is {'indicated' if entries.feed_view else 'assumed'}", None)


def trains_extended_onto(entries: Entries, track: str) -> Iterator[Train]:
    """Each train beside a track that could be standing on it too, as it would then be."""
    layout, trains_on = entries.analysis.layout, entries.situation.trains_on
    beside = {train.id: train for other in layout.neighbours(track) for train in trains_on.get(other, ())}
    for train in beside.values():
        if not (track in train.tracks or train.may_be_moving):
            with suppress(InputError):
                yield replace(train, tracks=tracks_in_order(layout, (*train.tracks, track)))
