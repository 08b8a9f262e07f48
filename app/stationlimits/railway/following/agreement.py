"""Which entries stand over which indications, and the disagreements that the others give."""

from dataclasses import dataclass

from stationlimits.railway.kinds import State
from stationlimits.railway.situation import Situation

_ANY_TRACK = (State.CLEAR, State.OCCUPIED, State.FAILED, State.FAILED_CLEAR)
# What only a person can know, with the indications that fit it. A failure fits any but those listed next.
_FITTING: dict[State, tuple[State, ...]] = {
    State.NORMAL_SECURED: (State.NORMAL, State.FAILED),
    State.REVERSE_SECURED: (State.REVERSE, State.FAILED),
    State.STUCK_RAISED: (State.RAISED,),
    State.STUCK_LOWERED: (State.LOWERED,),
    State.SECURED_LOWERED: (State.LOWERED, State.STUCK_LOWERED),
    State.OCCUPIED: _ANY_TRACK,
    State.FAILED_CLEAR: _ANY_TRACK,
    State.BLOCKED: (State.CLEAR, State.FAILED_CLEAR),
}
_NOT_FAILED = (State.PROCEED, State.BLOCKED)
PERSONS_WORD = frozenset({*_FITTING, State.FAILED, State.UNKNOWN})


def agrees(entered: State, indicated: State) -> bool:
    """An indication of "unknown" contradicts nothing, and nothing contradicts such an entry."""
    if entered is indicated or State.UNKNOWN in (entered, indicated):
        return True
    return indicated not in _NOT_FAILED if entered is State.FAILED else indicated in _FITTING.get(entered, ())


@dataclass(frozen=True)
class Disagreement:
    """Why a thing or a train is unknown until the controller settles it. It outlasts the indication."""

    id: str
    words: str
    at: float
    # What was entered for it, as `entry_for` gives that. Any other entry settles it.
    entered: str = ""
    # A train was last seen on this track, and no other has become occupied.
    vanished: bool = False

    def stands(self, entered: Situation) -> bool:
        return self.entered == entry_for(entered, self.id)


def entry_for(entered: Situation, id: str) -> str:
    train = entered.trains_by_id.get(id)
    return " ".join(train.tracks) if train and not train.may_be_moving else entered.stated.get(id, "")
