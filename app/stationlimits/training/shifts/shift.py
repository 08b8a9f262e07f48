"""A shift as it is written: its trains, failures and work parties. Times are seconds from its start."""

from dataclasses import dataclass

from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import Equipment, State
from stationlimits.railway.situation import Journey, Train

FEWEST_MINUTES, MOST_MINUTES = 10, 40
DAY = 24 * 3600
# The ways in which each kind of equipment can fail. The first is the usual one.
FAILS_AS = {
    Equipment.SIGNALS: (State.FAILED,),
    Equipment.POINTS: (State.FAILED,),
    Equipment.TRACKS: (State.FAILED,),
    Equipment.TRAINSTOPS: (State.STUCK_RAISED, State.STUCK_LOWERED),
}


@dataclass(frozen=True)
class Vehicles:
    """Part of a train, with its length in metres."""

    name: str
    length: float


@dataclass(frozen=True)
class Move:
    """One movement that a train is due to start at a time. If it ends at a boundary, the train leaves."""

    at: int
    journey: Journey
    shunt: bool = False
    propelling: bool = False
    # What it leaves at the end of the move.
    detaches: Vehicles | None = None


@dataclass(frozen=True)
class Service:
    """A train or a rake, when it comes onto the drawing, and its moves in order."""

    train: Train
    enters: int = 0
    moves: tuple[Move, ...] = ()


@dataclass(frozen=True)
class Failure:
    """A signal, points, track circuit or trainstop that fails, and may be mended."""

    at: int
    thing: str
    state: State = State.FAILED
    mended: int | None = None


@dataclass(frozen=True)
class WorkParty:
    """People who call to ask for some tracks, and call again when their work is done."""

    name: str
    at: int
    tracks: tuple[str, ...]
    minutes: int
    work: str = "track inspection"


@dataclass(frozen=True)
class Shift:
    """Everything that is to happen in a shift, whatever the trainee does."""

    id: str
    title: str
    analysis: LayoutAnalysis
    # The time of day, in seconds from midnight.
    starts: int
    minutes: int
    timetable: tuple[Service, ...]
    failures: tuple[Failure, ...] = ()
    work_parties: tuple[WorkParty, ...] = ()
    briefing: str = ""
    seed: int = 0
    # How far a driver can see, in metres, if the weather limits that.
    visibility: float | None = None
    # Its place among the shipped shifts, or 0.
    order: int = 0

    @property
    def seconds(self) -> int:
        return 60 * self.minutes

    def time_of(self, at: float, seconds: bool = False) -> str:
        return time_of_day(self.starts + at, seconds)


def time_of_day(at: float, seconds: bool = False) -> str:
    """Seconds from midnight as 22:05, or as 22:05:30."""
    minutes, second = divmod(int(at) % DAY, 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + f":{second:02}" * seconds
