"""Who a controller speaks to in a shift, and what is said."""

from dataclasses import dataclass
from enum import StrEnum

from stationlimits.railway.kinds import State
from stationlimits.railway.situation import Journey

CONTROLLER = "Controller"
# Whoever is on the ground, and can look at points and tracks, and secure points.
MAINTAINER = "Maintainer"


class Role(StrEnum):
    """What the person at the other end does."""

    DRIVER = "driver"
    SHUNTER = "shunter"
    WORK_PARTY = "work party"
    MAINTAINER = "maintainer"


@dataclass(frozen=True)
class Party:
    """Someone who can be called. A crew's `name` is its train's."""

    name: str
    role: Role

    @property
    def label(self) -> str:
        crew = self.role in (Role.DRIVER, Role.SHUNTER)
        return f"{self.role.capitalize()} of {self.name}" if crew else self.name


class Topic(StrEnum):
    """What some words are about."""

    OTHER = "other"
    WAITING = "waiting"
    ARRIVED = "arrived"
    TRIPPED = "tripped"
    POSITION = "position"
    READ_BACK = "read-back"
    EQUIPMENT = "equipment"
    WANTS_TRACKS = "wants tracks"
    HANDS_BACK = "hands back"
    PARTED = "parted"
    EMERGENCY = "emergency"
    INSTRUCTORS_CALL = "the instructor's call"


@dataclass(frozen=True)
class Said:
    """One turn of a conversation with a party. The fields after `topic` repeat what its words say."""

    at: int
    party: Party
    words: str
    by_controller: bool = False
    topic: Topic = Topic.OTHER
    # The tracks that a train stands on, or that a work party speaks of.
    tracks: tuple[str, ...] = ()
    # A thing that is reported on, and its state. A state of None says that it works again.
    thing: str = ""
    state: State | None = None
    # The move that a crew asks for.
    wants: Journey | None = None

    @property
    def speaker(self) -> str:
        return CONTROLLER if self.by_controller else self.party.label


@dataclass(frozen=True)
class Call:
    """A call that is waiting. What it is about is heard only when it is answered."""

    number: int
    at: int
    party: Party
    emergency: bool = False
