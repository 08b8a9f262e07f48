"""What a feed indicates at one moment. Anything that it does not list is unknown."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from stationlimits.railway.kinds import State

# The doubts that are a gateway's own answer. Unlike a garbled payload, they cannot hide another state.
SAID_UNKNOWN, NO_DETECTION = "the gateway says that it is unknown", "it has no detection"


class Indication(NamedTuple):
    """The state of one thing, and when that state arrived."""

    state: State
    at: float
    # The state that it replaced, if the feed was unbroken. It shows a blip that came between two snapshots.
    before: State | None = None


class Description(NamedTuple):
    """The tracks on which a train describer shows a train, and when that arrived."""

    tracks: tuple[str, ...]
    at: float


@dataclass(frozen=True)
class Indications:
    """Everything that a feed vouches for. Times are in seconds, by the desk's clock."""

    # By the id of a signal, trainstop, set of points, catchpoints or track.
    states: Mapping[str, Indication] = field(default_factory=dict)
    # By the train's name.
    trains: Mapping[str, Description] = field(default_factory=dict)
    # Why a thing that was indicated is now unknown, by its id.
    doubts: Mapping[str, str] = field(default_factory=dict)
    # Why nothing is known from a station, by its id.
    silent: Mapping[str, str] = field(default_factory=dict)
    # When the oldest heartbeat that these rest on runs out. From then on, none of them counts.
    good_until: float = field(default=0, compare=False)
    simulated: bool = False
    # In a replay, the states and trains are dated by this clock instead.
    replay_clock: Callable[[], float] | None = field(default=None, compare=False)
