"""The debrief of a shift: plain words and numbers, which can be stored and shown without its layout."""

import json
from dataclasses import dataclass
from enum import StrEnum

from stationlimits.register.storage.stored_form import from_plain, plain
from stationlimits.support.errors import InputError

# The names of the fields below are the stored form. Give a new one a default, and rename none.
FORMAT_VERSION = 1


class Grade(StrEnum):
    """How a moment is judged. Only an unsafe one fails the shift."""

    RIGHT = "right"
    UNSAFE = "unsafe"
    COULD_BE_BETTER = "could be better"
    # Something that happened or was noted, and was no decision.
    EVENT = "event"
    # An accident. It is the decision behind it that is judged, since the instructor can cause one too.
    HARM = "harm"
    NOTE = "note"


@dataclass(frozen=True)
class Moment:
    """One line of the timeline. `at` is in seconds from the start of the shift."""

    at: int
    grade: Grade
    what: str
    # The train or the work party that it concerns.
    party: str = ""
    why: tuple[str, ...] = ()
    clauses: tuple[str, ...] = ()
    # The seconds from the call or the read-back that asked for this decision.
    took: int | None = None
    faultless: str = ""
    # The ids of the things to point out on the diagram.
    things: tuple[str, ...] = ()


@dataclass(frozen=True)
class Delay:
    """The minutes for which a train or a work party was kept waiting."""

    party: str
    minutes: float
    faultless_minutes: float


@dataclass(frozen=True)
class Spoken:
    """One turn of a conversation."""

    at: int
    speaker: str
    words: str


@dataclass(frozen=True)
class Debrief:
    """How a shift was worked, beside how a faultless controller works it."""

    shift: str
    title: str
    trainee: str
    assessment: bool
    seed: int
    # The time of day at which it started, in seconds from midnight, and the seconds that were worked.
    starts: int
    seconds: int
    moments: tuple[Moment, ...]
    # The work that a faultless controller does, and that was still not done when the shift was given up.
    undone: tuple[str, ...]
    delays: tuple[Delay, ...]
    faultless: tuple[Moment, ...]
    transcript: tuple[Spoken, ...]
    rewinds: int = 0

    @property
    def unsafe(self) -> tuple[Moment, ...]:
        return tuple(moment for moment in self.moments if moment.grade is Grade.UNSAFE)

    @property
    def passed(self) -> bool:
        return not (self.unsafe or self.undone)

    @property
    def delay_minutes(self) -> float:
        return round(sum(delay.minutes for delay in self.delays), 1)

    @property
    def faultless_delay_minutes(self) -> float:
        return round(sum(delay.faultless_minutes for delay in self.delays), 1)

    @property
    def headline(self) -> str:
        counts = ((len(self.unsafe), "unsafe decision"), (len(self.undone), "job"))
        unsafe, undone = (f"{n} {what}{'s' * (n > 1)}" if n else "" for n, what in counts)
        causes = " and ".join(filter(None, (unsafe, undone and f"{undone} left undone")))
        return f"Not passed: {causes}" if causes else "Passed"


def debrief_text(debrief: Debrief) -> str:
    return json.dumps({"format_version": FORMAT_VERSION, **plain(debrief)}, ensure_ascii=False)


def parse_debrief(text: str) -> Debrief:
    try:
        given = json.loads(text)
        if given.pop("format_version") != FORMAT_VERSION:
            raise InputError("This debrief is from a newer release. Update Station Limits to open it.")
        return from_plain(Debrief, given)
    except (ValueError, TypeError, KeyError, AttributeError):
        raise InputError("This debrief is damaged.") from None
