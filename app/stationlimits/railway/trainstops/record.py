"""What happened in a simulation, and what had to be assumed."""

from dataclasses import dataclass, field
from enum import StrEnum

from stationlimits.railway.layout import Layout
from stationlimits.railway.words import describe


class Happening(StrEnum):
    """The kinds of event."""

    SETS_OFF = "sets off"
    MEETS_RAISED = "meets a raised arm"
    BACK_TRIP = "strikes a raised arm from behind"
    PASSES_LOWERED = "passes a lowered arm"
    PASSES_UNCHECKED = "passes a raised arm with no working tripcock"
    IN_DOUBT = "may be tripped"
    TRIPCOCK = "tripcock changes state"
    STOPS = "stops"
    ARRIVES = "arrives"
    OVERRUNS = "overruns"
    DERAILS = "derails"
    ARM_RAISED = "arm proved raised"
    ARM_LOWERED = "arm proved lowered"
    ASPECT = "aspect changes"
    ROUTE_RELEASED = "route released"
    PANEL = "seen or done by the signaller"
    TESTED = "tripcock tested"
    ALARM = "alarm"
    # These happen only on a running railway.
    ENTERS = "enters"
    LEAVES = "leaves"
    WAITS = "stops short of its destination"
    CALLS = "stops at a platform"
    TRIPPED = "is tripped"
    PASSES_AT_STOP = "passes a signal at STOP without authority"
    RUNS_THROUGH = "runs through points"
    ENTERS_BLOCKED = "runs onto a blocked track"
    COLLIDES = "collides"
    FAILS = "fails"
    MENDED = "is mended"


@dataclass(frozen=True)
class Event:
    """One thing that happened, at the place whose id is `subject`. A train's `speed` is in km/h."""

    seconds: float
    kind: Happening
    subject: str
    words: str
    train: str | None = None
    speed: float | None = None

    def cells(self, layout: Layout) -> tuple[str, ...]:
        """Its time, place, speed and words, for a row of a timeline."""
        minutes, seconds = divmod(round(self.seconds), 60)
        speed = "" if self.speed is None else f"{self.speed:.0f}"
        return f"{minutes}:{seconds:02}", describe(layout, self.subject, True), speed, self.words


@dataclass
class Timeline:
    """The clock, events and assumptions of one simulation."""

    now: float = 0
    events: list[Event] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)

    def note(
        self, kind: Happening, subject: str, words: str, train: str | None = None, speed: float | None = None
    ) -> None:
        self.events.append(Event(self.now, kind, subject, words, train, speed))

    def assume(self, *sentences: str) -> None:
        self.assumptions += [sentence for sentence in sentences if sentence not in self.assumptions]
