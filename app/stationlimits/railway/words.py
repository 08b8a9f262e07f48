"""What a controller calls each kind of thing and each state."""

import re

from stationlimits.railway.kinds import Equipment, MarkerKind, NodeKind, State
from stationlimits.railway.layout import Block, Layout, Marker, Node, Station, Territory, Thing
from stationlimits.railway.situation import KNOWN_EMPTY, STATES, Situation, Train, equipment_of
from stationlimits.support.errors import listed

TERRITORY_WORDS = {
    Territory.DOUBLE_LINE: "Double-line CTC",
    Territory.SINGLE_LINE: "Single-line CTC",
    Territory.TRAIN_ORDER: "Train Order",
}
_HAND_POINTS_WORDS = {
    State.NORMAL: "Reported normal",
    State.REVERSE: "Reported reverse",
    State.FAILED: "Defective, not secured",
    State.UNKNOWN: "Lie not known",
}
_AUTOMATIC_SIGNAL_WORDS = {
    State.STOP: "Working, at STOP until it clears itself",
    State.PROCEED: "Working, at PROCEED",
}


def state_words(state: State, equipment: Equipment | None = None) -> str:
    """A state as it is said of some equipment, or else of a tripcock."""
    if equipment and state in equipment.info.states:
        return equipment.info.states[state]
    return "Not fitted" if state is State.NONE else state.capitalize()


def state_words_for(thing: Thing | None, state: State, assumed: bool = False) -> str:
    """A state as it is said of one thing. `assumed` means that nobody has entered the state."""
    special: dict[State, str] = {}
    if isinstance(thing, Node) and thing.hand_worked and equipment_of(thing) is Equipment.POINTS:
        special = _HAND_POINTS_WORDS
    elif isinstance(thing, Marker) and thing.kind is MarkerKind.AUTOMATIC:
        if assumed and state is State.STOP:
            return "Working, clears itself when its route is free"
        special = _AUTOMATIC_SIGNAL_WORDS
    return special.get(state) or state_words(state, equipment_of(thing))


def unmarked_words(situation: Situation) -> str:
    if situation.followed:
        return "The railway is followed by a feed. What is neither marked nor indicated is unknown."
    return f"What is not marked is {'assumed normal' if situation.assume_normal else 'unknown'}."


def whereabouts(layout: Layout, train: Train) -> str:
    """Such as "1K21 is at a stand on MAIN.", for the record."""
    doing = "is at a stand on" if train.at_a_stand else "may be moving, on"
    doing = "holds an authority, from" if train.movement else doing
    return f"{train.name} {doing} {listed(map(layout.name_of, train.tracks))}."


def states_for(thing: Thing | None, under_train: bool = False) -> tuple[State, ...]:
    """The states that could be true of a thing, in the order in which to offer them."""
    equipment = equipment_of(thing)
    if equipment is None:
        return ()
    impossible = set(KNOWN_EMPTY) if under_train else set()
    if isinstance(thing, Marker) and thing.kind is MarkerKind.FIXED_TRAINSTOP:
        impossible = {State.LOWERED, State.STUCK_RAISED}  # It has no mechanism to lower it or to stick.
    return tuple(state for state in STATES[equipment] if state not in impossible)


def natural_order(text: str) -> list[tuple[float, str]]:
    """A sort key by which 9 comes before 10, and T9 before T10."""
    parts = re.findall(r"(^-?[0-9]+\.?[0-9]*$|[0-9]+)|([^0-9]+)", text.casefold())
    return [(float(number), "") if number else (float("inf"), words) for number, words in parts]


def kind_word(thing: Thing) -> str:
    if isinstance(thing, (Node, Marker)):
        return thing.kind.info.words
    if isinstance(thing, Station):
        return "station"
    return "block" if isinstance(thing, Block) else "track"


def describe(layout: Layout, id: str, capital: bool = False) -> str:
    """A thing's kind and name, such as "signal WD2". A nameless node is placed by its tracks."""
    thing = layout.thing(id)
    if thing is None:
        return layout.name_of(id)
    words = f"{kind_word(thing)} {layout.name_of(id)}"
    if thing.name.casefold().startswith(kind_word(thing)):
        words = thing.name
    if isinstance(thing, Node) and not thing.name and id in layout.tracks_at:
        words = f"the {kind_word(thing)} at {listed(map(layout.name_of, layout.tracks_at[id]))}"
        if thing.kind is NodeKind.JOINT and len(layout.tracks_at[id]) == 1:
            track = layout.tracks[layout.tracks_at[id][0]]
            side = "Up" if track.up_end == id else "Down"
            words = f"the open end of {layout.name_of(track.id)} ({side} side)"
    return words[:1].upper() + words[1:] if capital else words
