"""The railway as one desk knows it: what was entered, what the register holds and what a feed shows."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

from stationlimits.authority.blocking import Blocking
from stationlimits.authority.in_force import Hold, InForce, with_authorities
from stationlimits.authority.watching import entered_with
from stationlimits.knowledge.rules.local.local_rules import rulebook_in_force
from stationlimits.knowledge.rules.rulebook import Rulebook
from stationlimits.railway.analysis import LayoutAnalysis, name_key
from stationlimits.railway.following.agreement import Disagreement
from stationlimits.railway.following.feed_view import FeedView
from stationlimits.railway.following.known import KnownRailway
from stationlimits.railway.following.tracking import Entered, advance
from stationlimits.railway.situation import (
    Situation,
    Train,
)
from stationlimits.railway.unnamed_vehicles import with_unnamed_on
from stationlimits.register.clock import Clock
from stationlimits.register.model.order import Order, order_on_arrival
from stationlimits.register.model.rakes import (
    blocked_with_vehicles,
)


@dataclass(frozen=True)
class RailwayPicture:
    """A layout and all that is known of it at one moment."""

    analysis: LayoutAnalysis
    situation: Situation = field(default_factory=Situation)
    # From the register, if the Desk has one.
    in_force: tuple[InForce, ...] = ()
    blocking: Mapping[str, Blocking] = field(default_factory=dict)
    unreachable: str = ""
    # Why the register allows no movement to be judged at this desk, though it can be reached.
    barred: str = ""
    # How many entries the register has not taken. They are shown as if it had.
    unrecorded: int = 0
    # When "assume normal" must be confirmed again, if a register holds it.
    normal_due: float | None = None
    # In a lesson the clock stands still, so that a clear report does not grow old while the trainee thinks.
    stopped_at: float | None = None
    # The register's, once one has been read. Every age is judged by it.
    clock: Clock = field(default_factory=Clock, compare=False)
    # What a feed has contradicted, and the threats to worksites that it gave, as the register holds them.
    disagreements: Mapping[str, Disagreement] = field(default_factory=dict)
    seen_threats: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # The situation, and the same filled in from the last case, while no controller is working the railway.
    with_last_case: tuple[Situation, Situation] | None = None
    # What the desk last knew, if it follows a feed. The desk replaces it, so undo brings no indication back.
    last_known: KnownRailway | None = field(default=None, compare=False)
    # The things whose states this change enters, even if they are as they were.
    just_entered: tuple[str, ...] = field(default=(), compare=False)

    @property
    def now(self) -> float:
        return self.clock.now() if self.stopped_at is None else self.stopped_at

    @property
    def normal_has_lapsed(self) -> bool:
        return self.normal_due is not None and self.now >= self.normal_due

    @property
    def rulebook(self) -> Rulebook:
        """With the register's local rules at a live desk, and otherwise with this workstation's."""
        return rulebook_in_force(self.analysis.local_rules)

    @property
    def feed_view(self) -> FeedView | None:
        return self.known.feed_view if self.last_known else None

    @cached_property
    def entered(self) -> Entered:
        return entered_with(self.analysis, self.situation, self.in_force, self.blocking, self.disagreements)

    @cached_property
    def known(self) -> KnownRailway:
        """What was entered, with what any feed indicates."""
        last = self.last_known
        if last is None or last.feed_view is None:
            return KnownRailway(self.entered)
        if last.given == self.entered and not self.just_entered:
            return last
        feed_view = last.feed_view if last.analysis.layout is self.analysis.layout else FeedView()
        entered = {id: state for id in self.just_entered if (state := self.situation.stated.get(id))}
        feed_view = advance(feed_view, last.feed_view.indications, self.entered, self.now)
        return KnownRailway(self.entered, feed_view.vouching(entered))

    @cached_property
    def watched(self) -> KnownRailway:
        """What the authorities in force are tested against, as the register tests them."""
        if self.feed_view or not (self.with_last_case and self.with_last_case[0] == self.situation):
            return self.known
        return KnownRailway(replace(self.entered, situation=self.with_last_case[1]))

    @property
    def feed_has_run_out(self) -> bool:
        """Whether `known` rests on a heartbeat that is now too old."""
        return self.feed_view is not None and self.feed_view.has_run_out(self.now)

    @property
    def as_of_now(self) -> Self:
        """The same, but for any indications that have run out."""
        if not (self.feed_view and self.feed_has_run_out):
            return self
        feed_view = advance(self.feed_view, self.feed_view.indications, self.entered, self.now)
        return replace(self, last_known=KnownRailway(self.entered, feed_view), just_entered=())

    @cached_property
    def whole(self) -> Situation:
        """What is known, with the trains that hold authorities."""
        return with_authorities(self.analysis.layout, self.known.situation, self.in_force)

    @property
    def for_a_permit(self) -> Situation:
        """What a movement is tested against now. Indications and an "assume normal" may have lapsed."""
        normal = self.situation.assume_normal and not self.normal_has_lapsed
        return replace(self.as_of_now.whole, now=self.now, assume_normal=normal)

    @cached_property
    def shown(self) -> Situation:
        """For the diagram, a train is where it was reported after a trip or an overrun, or is indicated.

        Unnamed vehicles are drawn on a blocked track too, though no movement is tested against them there.
        """
        reported = {a.train.id: a.reported_on for a in self.in_force if a.reported_on}
        trains = (
            replace(t, tracks=reported[t.id], movement=None)
            if t.id in reported
            else self.known.as_indicated(t)
            for t in self.whole.trains
        )
        shown = replace(self.whole, trains=tuple(trains)) if reported or self.feed_view else self.whole
        for authority in self.in_force:
            if order := self._order_going_onto(authority, shown):
                shown = replace(shown, order={**shown.order, **order})
        return with_unnamed_on(shown, blocked_with_vehicles(self.blocking))

    def _order_going_onto(self, authority: InForce, shown: Situation) -> Order:
        """A train that has reached the track of the train that is its limit is on the near side of it."""
        train, onto = map(shown.trains_by_id.get, (authority.train.id, authority.request.journey.to))
        if not (train and onto):
            return {}
        reached = set(train.tracks).intersection(onto.tracks).difference(authority.train.tracks)
        order = order_on_arrival(self.whole, authority, train.tracks) if reached else {}
        return {track: ids for track, ids in order.items() if track in reached}

    @cached_property
    def unnamed_vehicles(self) -> dict[str, str]:
        """The track of each rake that is shown but was never entered, by the rake's id."""
        rakes = (train for train in self.shown.trains if train.vehicles)
        return {rake.id: rake.tracks[0] for rake in rakes if rake.id not in self.situation.trains_by_id}

    def authority_of(self, train: str) -> InForce | None:
        return next((authority for authority in self.in_force if authority.train.id == train), None)

    def train_held_against(self, hold: Hold) -> Train | None:
        return next((t for t in self.whole.trains if name_key(t.id) == name_key(hold.against)), None)
