"""What one desk has seen of a feed: the latest indications, and what the earlier ones have shown."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.following.agreement import Disagreement
from stationlimits.railway.indications import Indications
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Step
from stationlimits.railway.situation import Situation, Train


class AuthorisedTrain(NamedTuple):
    """A train with an authority, and its steps from its rear to its limit."""

    train: Train
    steps: tuple[Step, ...]
    # Whether the next track's becoming occupied is taken for this train, with no describer to say so.
    may_move: bool = True
    # The authority's number, if it is in a register, and the tracks held for it, by their block's name.
    number: int = 0
    held: tuple[tuple[str, tuple[str, ...]], ...] = ()
    # The incidents that the register holds for it.
    incidents: tuple[str, ...] = ()


class Place(NamedTuple):
    """The tracks that a train has been followed to, and those that it was entered or authorised on."""

    tracks: tuple[str, ...]
    basis: tuple[str, ...]
    # It has been seen to leave its path, whether or not a signal was cleared for that.
    has_left: bool = False


class Incident(NamedTuple):
    """Something that happened under an authority. Its alarm lasts until the controller acknowledges it."""

    number: int
    words: str


@dataclass(frozen=True, eq=False)
class FeedView:
    """`tracking.advance` makes each from the one before. Trains are keyed by their ids."""

    indications: Indications = field(default_factory=Indications)
    # The heartbeat has run out, so nothing is indicated.
    lapsed: bool = True
    states: Mapping[str, State] = field(default_factory=dict)
    described: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # Each thing that has been indicated and is not now: because its station is silent, or for a reason given.
    lost: frozenset[str] = frozenset()
    doubts: Mapping[str, str] = field(default_factory=dict)
    # What was entered at this desk since the thing was last indicated. An older entry may be out of date.
    vouched: Mapping[str, State] = field(default_factory=dict)
    # When each state was last entered at this desk, by the thing's id and the state.
    entered_at: Mapping[tuple[str, State], float] = field(default_factory=dict)
    # The entries that the feed has borne out, and those of them that it has since shown to have changed.
    borne_out: Mapping[str, State] = field(default_factory=dict)
    overtaken: Mapping[str, State] = field(default_factory=dict)
    # Tracks that show occupied with a known train elsewhere on their circuit. A person may find them clear.
    beside_trains: frozenset[str] = frozenset()
    out_of_sequence: frozenset[str] = frozenset()
    # Tracks at the edge of the drawing whose train came from beyond it.
    come_in: frozenset[str] = frozenset()
    places: Mapping[str, Place] = field(default_factory=dict)
    # The trains seen where they were entered, those seen to move from there, and those seen to leave.
    standing: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    moved: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    gone: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # Those that no register holds yet.
    disagreements: Mapping[str, Disagreement] = field(default_factory=dict)
    incidents: tuple[Incident, ...] = ()

    def has_run_out(self, now: float) -> bool:
        return not self.lapsed and now >= self.indications.good_until

    def is_silent(self, analysis: LayoutAnalysis, id: str) -> bool:
        """Whether a station that might report a thing has no heartbeat."""
        silent = self.indications.silent
        if self.lapsed or not silent:
            return self.lapsed
        thing = analysis.layout.thing(id)
        stations = analysis.stations_of(thing) if thing else ()
        return not stations or any(station in silent for station in stations)

    def vouching(self, states: Mapping[str, State]) -> "FeedView":
        overtaken = {id: state for id, state in self.overtaken.items() if id not in states}
        return replace(self, vouched={**self.vouched, **states}, overtaken=overtaken)

    def settling(self, ids: frozenset[str]) -> "FeedView":
        """Without what has been seen against these things and trains."""
        return replace(
            self,
            disagreements={id: each for id, each in self.disagreements.items() if id not in ids},
            standing={id: each for id, each in self.standing.items() if id not in ids},
            moved={id: each for id, each in self.moved.items() if id not in ids},
        )

    def still_true(self, entered: Situation) -> Situation:
        """What was entered, less the states, stands and trains that the feed has since overtaken."""
        for id, state in self.overtaken.items():
            entered = entered.with_state(id, None) if entered.stated.get(id) is state else entered
        limits = {train.movement.to for train in entered.trains if train.movement}
        trains = tuple(
            as_moving(train) if train.tracks == self.moved.get(train.id) else train
            for train in entered.trains
            if train.tracks != self.gone.get(train.id) or train.id in limits
        )
        if trains == entered.trains:
            return entered
        same = {train.id for train in set(trains).intersection(entered.trains)}
        stale = entered.trains_by_id.keys() - same
        order = {track: ids for track, ids in entered.order.items() if stale.isdisjoint(ids)}
        return replace(entered, trains=trains, order=order)


class FeedReading(NamedTuple):
    """What a desk brings to the register: its view, the freshest indications, and the time by its clock."""

    feed_view: FeedView
    indications: Indications
    now: float


def as_moving(train: Train) -> Train:
    """A train without anything that was reported of where it stood."""
    return replace(train, may_be_moving=True, restrained=False, clear_of=(), heading=None)
