"""Testing an authority in force again, on a railway that a feed may be following.

Whatever cannot be seen just now is taken to be as it was when the authority was issued, so losing the feed
raises no alarm. Nor does it end one: an alarm that indications raised stands until indications end it.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from stationlimits.authority.bearing import NearbyRailway, bearing_on, is_local, things_on
from stationlimits.authority.blocking import Blocking
from stationlimits.authority.in_force import Hold, InForce, Status, holds_of, objections, still_holds
from stationlimits.authority.part_ahead import only_behind
from stationlimits.authority.verdict import Verdict, measures_of
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.following.agreement import Disagreement
from stationlimits.railway.following.circuits import with_their_circuits
from stationlimits.railway.following.feed_view import AuthorisedTrain
from stationlimits.railway.following.known import KnownRailway
from stationlimits.railway.following.tracking import Entered
from stationlimits.railway.kinds import Equipment, State
from stationlimits.railway.layout import SIGNALS, TRAINSTOPS
from stationlimits.railway.paths import train_steps
from stationlimits.railway.situation import STATES, Situation, equipment_of
from stationlimits.support.errors import InputError

_INDICATED = (Equipment.SIGNALS, Equipment.POINTS, Equipment.CATCHPOINTS, Equipment.TRACKS)
# With more states than this, a movement is tested on the part of the railway around it.
MANY = 500


def entered_with(
    analysis: LayoutAnalysis,
    situation: Situation,
    in_force: Sequence[InForce],
    blocking: Mapping[str, Blocking],
    recorded: Mapping[str, Disagreement],
) -> Entered:
    """All that has been entered at a desk, in the form that is compared with a feed."""
    authorised_trains = (_authorised_train(analysis, authority) for authority in in_force)
    occupied = tuple(track for track, each in blocking.items() if each.vehicles or each.circuit_failed)
    return Entered(analysis, situation, tuple(filter(None, authorised_trains)), occupied, recorded)


@lru_cache(maxsize=256)
def _authorised_train(analysis: LayoutAnalysis, authority: InForce) -> AuthorisedTrain | None:
    """An authority as a feed follows it. Its train may move only while the read-back stands."""
    if not authority.fits(analysis.layout):
        return None
    train, steps = authority.train, authority.steps
    if authority.reported_on:
        train = replace(train, tracks=authority.reported_on)
        steps = train_steps(analysis.layout, train, authority.request.journey.direction)
    held = tuple({(hold.block, hold.tracks): None for hold in authority.holds})
    return AuthorisedTrain(
        train, steps, authority.status is Status.READ_BACK, authority.number, held, authority.incidents
    )


@lru_cache(maxsize=4)
def _normal_states(analysis: LayoutAnalysis) -> Mapping[str, State]:
    layout = analysis.layout
    nodes = (node for node in layout.nodes.values() if not node.hand_worked)
    things = (
        (thing.id, equipment_of(thing)) for table in (layout.markers.values(), nodes) for thing in table
    )
    states = {id: STATES[equipment][0] for id, equipment in things if equipment and equipment in _INDICATED}
    return states | dict.fromkeys(layout.tracks, State.CLEAR)


def is_large_and_all_known(known: KnownRailway) -> bool:
    """Whether a followed railway is worth testing in part, and has no gap that could reach from far off."""
    stated = known.situation.stated
    if known.feed_view is None or len(stated) <= MANY or known.signals_in_doubt:
        return False
    return is_local(known) and _normal_states(known.analysis).keys() <= stated.keys()


@lru_cache(maxsize=2)  # Every authority is tested against the same.
def _with_gaps_filled(known: KnownRailway) -> Mapping[str, State]:
    """The known states, with whatever a feed does not show taken as entered or else as normal."""
    stated = {**_normal_states(known.analysis), **known.entered.stated, **known.situation.stated}
    for id in known.feed_view.lost if known.feed_view else ():
        if known.is_a(id, TRAINSTOPS) and id not in known.disagreements:
            del stated[id]
            stated |= {id: known.entered.stated[id]} if id in known.entered.stated else {}
    for id in known.signals_in_doubt:
        del stated[id]
    return stated


def rested_on(known: KnownRailway, verdict: Verdict) -> tuple[tuple[str, State], ...]:
    """The indications behind a permit that were not normal. A desk with no feed tests it by these."""
    if known.feed_view is None:
        return ()
    measures, normal = measures_of(verdict), _normal_states(known.analysis)
    ids = things_on(
        measures.layout, [*(step.track for step in measures.path.steps), *measures.route_tracks()]
    )
    ids.difference_update(measures.train.tracks)
    ids.update(id for id in bearing_on(verdict) if id in measures.layout.nodes)
    indicated = ((id, known.feed_view.states[id]) for id in sorted(ids) if known.source(id).indicated)
    return tuple((id, state) for id, state in indicated if state not in (normal.get(id), State.UNKNOWN))


class Reach(NamedTuple):
    """The things on an authority's path and held blocks, and those nearer than any clear block."""

    path: set[str]
    close_by: set[str]
    # All the things and trains whose change could change its alarm, or None if any could.
    bearing: frozenset[str] | None


class _Test(NamedTuple):
    situation: Situation
    in_force: Sequence[InForce]
    verdict: Verdict | None


class Watch:
    """Tests one authority in force as if it were being asked for now."""

    def __init__(
        self, known: KnownRailway, in_force: Sequence[InForce], authority: InForce, now: float
    ) -> None:
        self._known, self._in_force, self.authority, self._now = known, in_force, authority, now
        self._analysis, layout = known.analysis, known.analysis.layout
        # A signal goes to STOP behind a train, and may then be cleared for the next.
        self._place = known.places.get(authority.train.id, ())
        front, tracks = self._place[-1:], [s.track for s in authority.steps]
        reached = tracks.index(front[0]) if front and front[0] in tracks else 0
        behind = (m for step in authority.steps[:reached] for m in layout.facing(step) if m.kind in SIGNALS)
        self._passed = [m.id for m in behind if known.situation.signal(m.id) is not State.PROCEED]
        passing = tuple(dict.fromkeys((*authority.request.passing, *self._passed)))
        self._asked = replace(authority, request=replace(authority.request, passing=passing))

    def _as_passed(self, situation: Situation) -> Situation:
        """The situation with each signal that the train has passed marked as failed, and its arm up."""
        situation = self._without_own_circuits(situation)
        if not self._passed:
            return replace(situation, now=self._now)
        stated = {**situation.stated, **dict.fromkeys(self._passed, State.FAILED)}
        arms = (arm for id in self._passed for arm in self._analysis.layout.arms_of.get(id, ()))
        return replace(situation, stated=stated | {arm.id: State.RAISED for arm in arms}, now=self._now)

    def _without_own_circuits(self, situation: Situation) -> Situation:
        """The other tracks of the circuits under the train show occupied only because it is there."""
        known = self._known
        beside = known.feed_view.beside_trains if known.feed_view else ()
        shared = (track for track in with_their_circuits(self._analysis, self._place) if track in beside)
        own = [t for t in shared if situation.stated.get(t) is State.OCCUPIED and known.source(t).indicated]
        stated = {**situation.stated, **dict.fromkeys(own, State.CLEAR)} if own else situation.stated
        return replace(situation, stated=stated)

    def _filled(self) -> Situation:
        """The known situation, with whatever cannot be seen as it was at the issue."""
        known, situation = self._known, self._known.situation
        if not situation.followed:
            return self._as_passed(situation)
        lost = known.feed_view.lost if known.feed_view else ()
        unseen = {
            id: state
            for id, state in self.authority.rested_on
            if (id in lost or id not in situation.stated)
            and not (id in known.entered.stated or id in known.signals_in_doubt)
        }
        stated = {**_with_gaps_filled(known), **unseen} if unseen else _with_gaps_filled(known)
        return self._as_passed(replace(situation, stated=stated, assume_normal=True))

    def _judged(self, situation: Situation, in_force: Sequence[InForce]) -> _Test:
        with suppress(InputError):
            if self.authority.status is not Status.SUSPENDED:
                return _Test(
                    situation, in_force, still_holds(self._analysis, situation, in_force, self._asked)
                )
        return _Test(situation, in_force, None)

    @cached_property
    def _test(self) -> _Test:
        whole, known = self._filled(), self._known
        all_fit = len(known.given.authorised_trains) == len(self._in_force)
        if whole.followed and len(whole.stated) > MANY and all_fit and is_local(known):
            nearby = NearbyRailway(known, self.authority.tracks)
            test = self._judged(nearby.of(whole), nearby.among(self._in_force))
            if test.verdict and nearby.is_enough_for(test.verdict):
                return test
        return self._judged(whole, self._in_force)

    @cached_property
    def objections(self) -> list[str]:
        return self._objections_to(self._test)

    def _objections_to(self, test: _Test) -> list[str]:
        """What happens in blocks that the train has left is no alarm, if it cannot reach the train."""
        analysis, asked, rear = self._analysis, self._asked, next(iter(self._place), "")
        found = objections(analysis, test.situation, test.in_force, asked, test.verdict)
        has_moved = asked.status is Status.READ_BACK and rear in asked.path
        if found and has_moved and only_behind(analysis, test.situation, test.in_force, asked, rear):
            return []
        return found

    def objections_in(self, changed: Situation) -> list[str]:
        """The objections if the known situation's states and trains were changed to these."""
        known, filled = self._known.situation.stated, self._filled()
        stated = {id: s for id, s in filled.stated.items() if id in changed.stated or id not in known}
        stated.update((id, state) for id, state in changed.stated.items() if state is not known.get(id))
        situation = replace(filled, stated=stated, trains=changed.trains)
        return self._objections_to(_Test(situation, self._in_force, None))

    @cached_property
    def doubts(self) -> list[str]:
        """The objections that there would be if whatever cannot be seen were taken as unknown."""
        return self._objections_to(_Test(self._as_passed(self._known.situation), self._in_force, None))

    @property
    def new_holds(self) -> list[Hold]:
        """The blocks to hold now.

        None is held against what only a feed shows, since nobody would ever release it.
        """
        known, verdict = self._known, self._test.verdict
        holds = holds_of(verdict) if verdict else []
        if known.feed_view is None:
            return holds
        trains = (*known.entered.trains, *(each.train for each in self._in_force))
        entered = {*known.entered.stated, *(train.id for train in trains if not train.may_be_moving)}
        return [hold for hold in holds if hold.against in entered]

    @property
    def reach(self) -> Reach:
        layout, verdict = self._analysis.layout, self._test.verdict
        path = (track for track, _, _ in self.authority.footprint if track in layout.tracks)
        exposed = measures_of(verdict).extent.near.exposed if verdict else ()
        close_by = (
            t for each in exposed for t in layout.tracks_of.get(layout.tracks[each].block or "", (each,))
        )
        return Reach(things_on(layout, path), things_on(layout, close_by), self._bearing())

    def _bearing(self) -> frozenset[str] | None:
        known, authority, verdict = self._known, self.authority, self._test.verdict
        situation = known.situation
        all_known = situation.assumes_equipment or (situation.followed and not known.signals_in_doubt)
        if verdict is None or not all_known or (authority.seen_alarm and not self.objections):
            return None
        named = (authority.train.id, authority.request.journey.to)
        holds = (id for hold in authority.holds for id in (*hold.tracks, hold.against, *hold.runs_past))
        return bearing_on(verdict).union(named, holds)

    @property
    def seen_alarm(self) -> str:
        """The alarm that indications raised, unless they now show that it has ended."""
        can_end = self.authority.seen_alarm and self._known.feed_view and not self.objections
        return "" if can_end and not self.doubts else self.authority.seen_alarm

    @property
    def seen_alarm_to_record(self) -> str:
        """The `seen_alarm`, or a new objection that only a desk with a feed could find."""
        if not (self._known.feed_view and self.objections):
            return self.seen_alarm
        unaided = Watch(KnownRailway(self._known.given), self._in_force, self.authority, self._now).objections
        return next((each for each in self.objections if each not in unaided), self.seen_alarm)

    @property
    def cause(self) -> str:
        """The reason for the authority's alarm, or nothing if it would still be permitted."""
        return next(iter(self.objections), self.seen_alarm or self.authority.case_alarm)

    @property
    def bar_to_moving(self) -> str:
        """Why the train must not be set off. A desk that follows a feed must be able to see the road."""
        unseen = self.doubts[0] if self._known.feed_view and not self.cause and self.doubts else ""
        return with_incidents(self._known, self.authority, self.cause or unseen)


def incidents_of(known: KnownRailway, authority: InForce) -> tuple[str, ...]:
    new = (
        (each.words for each in known.feed_view.incidents if each.number == authority.number)
        if known.feed_view
        else ()
    )
    return tuple(dict.fromkeys((*authority.incidents, *new)))


def with_incidents(known: KnownRailway, authority: InForce, cause: str) -> str:
    return " ".join(filter(None, (*incidents_of(known, authority), cause)))
