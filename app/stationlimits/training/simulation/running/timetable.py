"""What is booked to happen on a running railway, and what a driver can be told. Times are in seconds."""

from dataclasses import dataclass

from stationlimits.railway.situation import Direction, train_id
from stationlimits.training.simulation.course import TRAIN_METRES


@dataclass(frozen=True)
class Stop:
    """A booked stop, at the far end of whichever of `tracks` the train is sent to. The first is its own.

    It stands for `dwell` and until `departs`. At the end of a line it always reverses.
    """

    tracks: tuple[str, ...]
    departs: float = 0
    dwell: float = 30
    reverses: bool = False


@dataclass(frozen=True)
class Service:
    """A train in the timetable. `entry` and `exit` are tracks at the edge of the drawing.

    With no `entry` it is the train of that name that is there at the start, and is ready to go at `due`.
    """

    name: str
    due: float
    entry: str | None = None
    exit: str | None = None
    stops: tuple[Stop, ...] = ()
    length: float = TRAIN_METRES
    speed: float = 60

    @property
    def id(self) -> str:
        return train_id(self.name)


@dataclass(frozen=True)
class Failure:
    """A signal, points, catchpoints, track circuit or trainstop that fails, and when it is mended."""

    at: float
    subject: str
    mended: float | None = None


@dataclass(frozen=True)
class Order:
    """An unsignalled movement. `limit` is the id of a marker, buffer stop, track or train.

    After any trip its driver stays, as every call that warns of a trip says to.
    """

    direction: Direction
    limit: str
    passing: tuple[str, ...] = ()
    speed: float = 25
    # The driver stops short of any train on the way, and not only of one that is the limit.
    watchful: bool = False
