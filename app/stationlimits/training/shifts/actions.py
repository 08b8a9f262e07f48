"""Everything that a trainee or an instructor can do in a shift, as values that a journal can keep.

The names of the kinds and of their fields are the journal's format, so add to them but change none.
"""

from dataclasses import dataclass, fields
from enum import StrEnum
from typing import Any, NamedTuple, get_args, get_type_hints

from stationlimits.railway.kinds import State
from stationlimits.railway.situation import Request
from stationlimits.register.model.rakes import Rake
from stationlimits.register.model.state import DeskState
from stationlimits.register.storage.stored_form import from_plain, plain


@dataclass(frozen=True)
class ClearSignal:
    """Clears a signal over the points as they lie."""

    signal: str


@dataclass(frozen=True)
class ReplaceSignal:
    """Puts a signal back to STOP."""

    signal: str


@dataclass(frozen=True)
class MovePoints:
    """Calls points to NORMAL or REVERSE, or catchpoints to OPEN or CLOSED."""

    points: str
    to: State


@dataclass(frozen=True)
class Answer:
    """Answers a waiting call, by its number."""

    call: int


class Question(StrEnum):
    """What can be asked. The last three are about a thing."""

    WHERE = "where are you"
    COMPLETE = "is the train complete"
    CLEAR_OF = "are you clear of the points"
    LIE = "how do the points lie"
    TRACK_CLEAR = "is the track clear"


@dataclass(frozen=True)
class Ask:
    """Asks a party, by name. A crew replies at once, and the maintainer calls back."""

    party: str
    question: Question
    thing: str = ""


@dataclass(frozen=True)
class TellToStay:
    """Tells a driver to go no further or, with `stay` false, lifts that."""

    train: str
    stay: bool = True


@dataclass(frozen=True)
class TellToWait:
    """Tells a party that what they asked for cannot be given yet."""

    party: str


@dataclass(frozen=True)
class SecurePoints:
    """Has the maintainer secure points NORMAL or REVERSE or, with None, release them."""

    points: str
    lie: State | None


@dataclass(frozen=True)
class GrantBlocking:
    """Blocks tracks for a holder. A work party of that name goes to work."""

    holder: str
    tracks: tuple[str, ...]
    reason: str = ""
    contact: str = "radio"
    # When it is due back, in seconds from the start.
    due: int | None = None
    empty: tuple[str, ...] = ()


@dataclass(frozen=True)
class TakeBackBlocking:
    """Removes blocking, on the word of its holder."""

    holder: str
    tracks: tuple[str, ...]
    left: State = State.CLEAR


@dataclass(frozen=True)
class Enter:
    """Any other entry on the Desk, as the state that it left. It changes nothing on the railway."""

    state: DeskState
    words: str = ""


@dataclass(frozen=True)
class Issue:
    """Issues an authority and says it. The driver reads it back at once. `again` is a suspended one."""

    request: Request
    again: int | None = None
    # The ids of the instructions that were ticked. With None, the desk works them out.
    instructions: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Correct:
    """Says that a read-back was wrong, and says the authority again."""

    number: int


@dataclass(frozen=True)
class Confirm:
    """Says that a read-back was correct. The driver then does what they read back."""

    number: int


@dataclass(frozen=True)
class Suspend:
    """Records that a train was tripped, or overran."""

    number: int
    what: str
    tracks: tuple[str, ...]


@dataclass(frozen=True)
class End:
    """Fulfils an authority or, with a reason, cancels it. `tracks` are where its train is said to be."""

    number: int
    tracks: tuple[str, ...]
    cancelled_for: str | None = None
    overrun: bool = False
    clear_behind: bool = False
    left: tuple[Rake, ...] = ()


@dataclass(frozen=True)
class Fail:
    """The instructor fails something. A trainstop's state is STUCK_RAISED or STUCK_LOWERED."""

    thing: str
    state: State = State.FAILED


@dataclass(frozen=True)
class Mend:
    """The instructor mends something, and the maintainer calls to say so."""

    thing: str


@dataclass(frozen=True)
class MakeCall:
    """The instructor calls, as any party."""

    party: str
    words: str
    emergency: bool = False


@dataclass(frozen=True)
class Note:
    """The instructor notes a moment for the debrief."""

    words: str


@dataclass(frozen=True)
class Finish:
    """Ends the shift. It does this itself once its time is up and the work is done."""


Signalling = ClearSignal | ReplaceSignal | MovePoints
Speaking = Answer | Ask | TellToStay | TellToWait | SecurePoints
Recording = GrantBlocking | TakeBackBlocking | Enter | Issue | Correct | Confirm | Suspend | End
Instructing = Fail | Mend | MakeCall | Note
Action = Signalling | Speaking | Recording | Instructing | Finish
_KINDS = {kind.__name__: kind for kind in get_args(Action)}


class Timed(NamedTuple):
    """An action, and the second of the shift at which it was taken."""

    at: int
    action: Action


def stored(timed: Timed) -> dict[str, Any]:
    action = timed.action
    given = {field.name: plain(getattr(action, field.name)) for field in fields(action)}
    return {"at": timed.at, "do": type(action).__name__, **given}


def from_stored(entry: dict[str, Any]) -> Timed:
    """Raises ValueError, TypeError, KeyError or AttributeError if the entry is damaged."""
    kind = _KINDS[entry["do"]]
    types = get_type_hints(kind)
    given = {key: from_plain(types[key], value) for key, value in entry.items() if key not in ("at", "do")}
    return Timed(from_plain(int, entry["at"]), kind(**given))
