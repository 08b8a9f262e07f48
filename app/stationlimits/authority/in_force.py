"""Authorities in force, and how they bear on the situation. The register stores them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from itertools import pairwise

from stationlimits.authority.briefing import Briefing
from stationlimits.authority.verdict import Verdict, confirmed_findings, held_blocks, judge, measures_of
from stationlimits.knowledge.rules.rulebook import Effect
from stationlimits.railway.analysis import LayoutAnalysis, name_key
from stationlimits.railway.automatic_signals import clears_itself, steps_behind
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Layout, Step
from stationlimits.railway.situation import Authority, Held, Journey, Request, Situation, Train
from stationlimits.railway.unnamed_vehicles import marked_under_trains, with_unnamed_on
from stationlimits.support.errors import InputError


class Status(StrEnum):
    """Where an authority is in its life."""

    ISSUED = "issued"
    READ_BACK = "read back"
    SUSPENDED = "suspended"
    FULFILLED = "fulfilled"
    CANCELLED = "cancelled"


# Why an authority is suspended.
TRIPPED, OVERRAN = "Tripped", "Overran its limit or a signal"
# The kinds of event that give a driver authority.
AUTHORISED_AGAIN = "authorised again"
ISSUING = (Status.ISSUED.value, AUTHORISED_AGAIN)


@dataclass(frozen=True)
class Hold:
    """A block held clear against one opposing train or signal."""

    block: str
    tracks: tuple[str, ...]
    against: str
    against_name: str
    # The automatic signals that the opposing train may run past. It has not stopped while behind them.
    runs_past: tuple[str, ...] = ()


@dataclass(frozen=True)
class InForce:
    """An authority that has been issued and has not ended."""

    number: int
    status: Status
    station: str
    movement: str
    limit: str
    # The train as it stood when authorised, and the request with its path pinned.
    train: Train
    request: Request
    steps: tuple[Step, ...]
    # The two ends of each track reserved or held, by which a changed layout is noticed.
    footprint: tuple[tuple[str, str, str], ...] = ()
    holds: tuple[Hold, ...] = ()
    # Where the train was reported after a trip or an overrun.
    reported_on: tuple[str, ...] = ()
    # The alarm last put on the record. It is the same authority without it, so a slip can be undone.
    alarm: str = field(default="", compare=False)
    # Why the last case that was tested would no longer permit it. Only a later case ends this alarm.
    case_alarm: str = ""
    # The indications other than normal that it was issued on, by which a desk with no feed tests it.
    rested_on: tuple[tuple[str, State], ...] = ()
    # An alarm that only indications gave. Only a desk that has them ends it.
    seen_alarm: str = ""
    # What a feed showed to have happened under it. Each is an alarm until it is acknowledged.
    incidents: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return f"authority {self.number} ({self.train.name})"

    @property
    def path(self) -> tuple[str, ...]:
        return tuple(step.track for step in self.steps[len(self.train.tracks) :])

    @cached_property
    def reserved(self) -> frozenset[str]:
        return frozenset(step.track for step in self.steps)

    @cached_property
    def tracks(self) -> frozenset[str]:
        """Those that it reserves or holds, and any that its train was reported on."""
        return frozenset(track for track, _, _ in self.footprint)

    @property
    def overran_onto(self) -> tuple[str, ...]:
        """The tracks off its path that its train was reported on."""
        return tuple(track for track in self.reported_on if track not in self.reserved)

    @cached_property
    def moving(self) -> Train:
        """Its train, with a movement over the whole path."""
        journey = Journey(self.request.journey.direction, self.steps[-1].track, self.path)
        return replace(self.train, movement=journey, authority=Authority.VERBAL)

    def taking_in(self, layout: Layout, holds: Iterable[Hold] = ()) -> "InForce":
        """This authority with more blocks held, and its footprint brought up to date."""
        holds = tuple({(hold.tracks, hold.against): hold for hold in (*self.holds, *holds)}.values())
        ids = (
            *(step.track for step in self.steps),
            *self.reported_on,
            *(t for hold in holds for t in hold.tracks),
        )
        tracks = (layout.tracks[id] for id in dict.fromkeys(ids))
        return replace(
            self, holds=holds, footprint=tuple((t.id, t.up_end or "", t.down_end or "") for t in tracks)
        )

    def fits(self, layout: Layout) -> bool:
        """Whether a layout still has every track that this reserves or holds, joined as it was."""
        if self.request.station is not None and self.request.station not in layout.stations:
            return False
        for id, up_end, down_end in self.footprint:
            track = layout.tracks.get(id)
            if track is None or (track.up_end, track.down_end) != (up_end, down_end):
                return False
        return all(b in [way.step for way in layout.ways(a)] for a, b in pairwise(self.steps))


def holds_of(verdict: Verdict) -> list[Hold]:
    measures = measures_of(verdict)

    def runs_past(other: str) -> tuple[str, ...]:
        movements = (
            o.runner if o.runner.made_by == other else o.met for o in measures.extent.oppositions.found
        )
        return tuple({signal: None for m in movements if m.made_by == other for signal in m.runs_past})

    name_of = measures.name_of
    return [
        Hold(name_of(block), measures.layout.tracks_of[block], other, name_of(other), runs_past(other))
        for block, other in held_blocks(verdict)
    ]


def in_force_from(verdict: Verdict, number: int) -> InForce:
    measures, briefing = measures_of(verdict), Briefing(verdict)
    path, asked = measures.path, measures.request
    request = replace(asked, journey=replace(asked.journey, via=path.tracks))
    # Only what was found is confirmed, so anything that a rule finds later raises the alarm.
    request = replace(request, confirmed=(), confirmed_findings=confirmed_findings(verdict))
    authority = InForce(
        number,
        Status.ISSUED,
        briefing.station,
        briefing.movement,
        briefing.limit,
        measures.train,
        request,
        path.steps,
    )
    return authority.taking_in(measures.layout, holds_of(verdict))


def with_authorities(layout: Layout, situation: Situation, in_force: Sequence[InForce]) -> Situation:
    """The situation that the engine judges: each authority is a movement over its whole path.

    A track that is marked as occupied under a train has unnamed vehicles on it as well.
    """
    if not in_force:
        return with_unnamed_on(situation, marked_under_trains(situation))
    stated = dict(situation.stated)
    for authority in in_force:
        if not authority.fits(layout):
            raise InputError(
                f"This layout does not have the tracks of {authority.name}, which is in force at "
                f"{authority.station}. Nothing can be tested on it until that is fulfilled or cancelled."
            )
        for track in authority.overran_onto:
            if stated.get(track) is not State.BLOCKED:
                stated[track] = State.OCCUPIED
    holders = {name_key(authority.train.id): authority for authority in in_force}
    entered = filter(None, (_beside_authorities(train, holders) for train in situation.trains))
    whole = replace(situation, stated=stated, trains=(*entered, *(each.moving for each in in_force)))
    whole = with_unnamed_on(whole, marked_under_trains(whole))
    held = (
        Held(hold.tracks, authority.name, (authority.train.id, hold.against))
        for authority in in_force
        for hold in authority.holds
        if not has_stopped(layout, whole, hold)
    )
    return replace(whole, held=(*situation.held, *held))


def _beside_authorities(train: Train, holders: Mapping[str, InForce]) -> Train | None:
    """A train as it was entered, or None if its authority already accounts for it."""
    if own := holders.get(name_key(train.id)):
        if not train.movement and own.reserved.issuperset(train.tracks):
            return None
        # It is also said to be somewhere else. Both are believed.
        train = replace(train, name=f"{train.name} as entered")
    if train.movement and (met := holders.get(name_key(train.movement.to))):
        return replace(train, movement=replace(train.movement, to=met.train.id))
    return train


def has_stopped(layout: Layout, situation: Situation, hold: Hold) -> bool:
    """Whether the train that a block is held against is known to be at a stand, and will stay there."""
    against = name_key(hold.against)
    train = next((train for train in situation.trains if name_key(train.id) == against), None)
    if train is None or not train.at_a_stand:
        return False
    signals = [s for id in hold.runs_past if (s := layout.markers.get(id)) and clears_itself(situation, s)]
    return train.restrained or not any(
        s.track in train.tracks for s in steps_behind(layout, situation, signals)
    )


def judge_with(
    analysis: LayoutAnalysis, situation: Situation, in_force: Sequence[InForce], request: Request
) -> Verdict:
    for authority in in_force:
        if name_key(authority.train.id) == name_key(request.train):
            raise InputError(
                f"{authority.train.name} already holds authority {authority.number}, and may hold only one."
            )
    whole = with_authorities(analysis.layout, situation, in_force)
    # The limit may be a train whose name the register spells in another letter case.
    same = {name_key(train.id): train.id for train in whole.trains}
    to = same.get(name_key(request.journey.to), request.journey.to)
    return judge(analysis, whole, replace(request, journey=replace(request.journey, to=to)))


def judge_again(
    analysis: LayoutAnalysis,
    situation: Situation,
    in_force: Sequence[InForce],
    authority: InForce,
    train: Train,
) -> Verdict:
    """An authority's movement, as if it were being asked for now with its train standing as given."""
    others = [other for other in in_force if other.number != authority.number]
    trains = (*(t for t in situation.trains if name_key(t.name) != name_key(train.name)), train)
    whole = with_authorities(analysis.layout, replace(situation, trains=trains), others)
    to = authority.request.journey.to
    if to not in whole.trains_by_id and analysis.layout.thing(to) is None:
        raise InputError("Its limit is no longer there.")
    # A blocked track does not show as occupied by a train that overran, so consent must not open it.
    fouled = {track for other in others for track in other.overran_onto}
    consent = tuple(each for each in authority.request.consent if each[0] not in fouled)
    return judge(analysis, whole, replace(authority.request, consent=consent))


def still_holds(
    analysis: LayoutAnalysis, situation: Situation, in_force: Sequence[InForce], authority: InForce
) -> Verdict:
    """An authority's verdict now. The time since a track was proved clear is not counted against it."""
    return judge_again(analysis, replace(situation, proved={}), in_force, authority, authority.train)


def objections(
    analysis: LayoutAnalysis,
    situation: Situation,
    in_force: Sequence[InForce],
    authority: InForce,
    verdict: Verdict | None = None,
) -> list[str]:
    """Each reason why an authority would no longer be permitted. `verdict` is `still_holds`, if known."""
    found = []
    try:
        whole = with_authorities(analysis.layout, situation, in_force)
        for hold in (hold for hold in authority.holds if not has_stopped(analysis.layout, situation, hold)):
            if any(
                track in whole.trains_on or whole.track(track) in (State.OCCUPIED, State.FAILED)
                for track in hold.tracks
            ):
                found.append(f"Block {hold.block}, held against {hold.against_name}, is occupied.")
        if authority.status is Status.SUSPENDED:
            return found
        verdict = verdict or still_holds(analysis, situation, in_force, authority)
    except InputError as error:
        return [*found, error.cause]
    if measures_of(verdict).path.steps != authority.steps or Briefing(verdict).limit != authority.limit:
        found.append(f"Its limit, {authority.limit}, has been moved or renamed.")
    return [*(f.message for f in verdict.findings if f.effect is not Effect.INSTRUCT), *found]


def alarm_words(authority: InForce, cause: str) -> str:
    return f"Authority {authority.number} ({authority.train.name}) would no longer be permitted. {cause}"
