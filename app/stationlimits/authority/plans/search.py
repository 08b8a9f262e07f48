"""Finding the plan with the fewest moves for a goal.

A road is found by geometry alone, and then each of its legs goes to the whole rulebook. Whatever stops a
leg is avoided, and the next best road is tried.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from heapq import heappop, heappush
from itertools import count, pairwise

from stationlimits.authority.plans.effects import path_of, train_in
from stationlimits.authority.plans.points import settings_for
from stationlimits.authority.plans.roads import Avoiding, Road, Roads
from stationlimits.authority.plans.running import TestedPlan, TestedStep, try_step
from stationlimits.authority.plans.steps import Goal, Move
from stationlimits.authority.verdict import Outcome, match_of, measures_of
from stationlimits.knowledge.rules.local.local_rules import directions_of
from stationlimits.knowledge.rules.rulebook import Effect
from stationlimits.railway.analysis import LayoutAnalysis, LayoutFault
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import SIGNALS, Layout
from stationlimits.railway.movements import blocks_of
from stationlimits.railway.paths import Path, destination_name, marked_limit, train_steps
from stationlimits.railway.sharing import trains_in_order
from stationlimits.railway.situation import AT_STOP, Direction, Journey, Request, Situation, Train
from stationlimits.support.errors import InputError, listed

MOST_LEGS = 7
MOST_ROADS = 12

Acceptable = Callable[[Situation], bool]


def find_plan(
    analysis: LayoutAnalysis, situation: Situation, goal: Goal, acceptable: Acceptable = lambda _: True
) -> TestedPlan:
    """The best plan that is permitted or, failing that, one that waits only on facts to be confirmed.

    `acceptable` can veto the setting of points, as when that would undo an authority in force.
    """
    return _Search(analysis, situation, goal, acceptable).plan()


def run_round_goal(layout: Layout, situation: Situation, train: Train) -> Goal | None:
    """The goal of coming onto the far end of the vehicles that share a locomotive's track."""
    for direction in Direction:
        rear = train_steps(layout, train, direction)[0]
        order = trains_in_order(situation, rear) or [train]
        if len(order) > 1 and order[-1] is train and order[-2].vehicles:
            far = train_steps(layout, order[0], direction)[0]
            return Goal(train.id, order[0].id, Direction.DOWN if far.down else Direction.UP)
    return None


def try_leg(analysis: LayoutAnalysis, situation: Situation, request: Request) -> list[TestedStep]:
    """A leg with the points that it needs set first, naming the signals at STOP that cannot be cleared."""
    return [_obeying_signals(analysis, each) for each in _try_passing_all(analysis, situation, request)]


def _try_passing_all(analysis: LayoutAnalysis, situation: Situation, request: Request) -> list[TestedStep]:
    layout = analysis.layout
    path, tested = path_of(analysis, situation, Move(request)), []
    if setting := settings_for(layout, situation, path):
        tested.append(try_step(analysis, situation, setting))
        situation = tested[0].after
    passed = (m for step in path.steps[len(path.under) - 1 : -1] for m in layout.facing(step))
    at_stop = tuple(m.id for m in passed if m.kind in SIGNALS and situation.signal(m.id) in AT_STOP)
    return [*tested, try_step(analysis, situation, Move(replace(request, passing=at_stop, shunt=True)))]


def _obeying_signals(analysis: LayoutAnalysis, tested: TestedStep) -> TestedStep:
    """A leg tested again without naming the signals that can be cleared for it."""
    if not (isinstance(tested.step, Move) and tested.leg and (cleared := tested.leg.signals)):
        return tested
    request = tested.step.request
    passing = tuple(id for id in request.passing if id not in cleared)
    return try_step(analysis, tested.before, Move(replace(request, passing=passing)))


def journey_along(layout: Layout, train: Train, path: Path, to: str) -> Journey:
    """The journey that means a path however the points lie."""
    down = train_steps(layout, train, Direction.DOWN)[-1] == path.under[-1]
    turns = pairwise(path.steps[len(path.under) - 1 :])
    via = tuple(b.track for a, b in turns if len(layout.ways(a)) > 1)
    return Journey(Direction.DOWN if down else Direction.UP, to, via)


class _Search:
    def __init__(self, analysis: LayoutAnalysis, situation: Situation, goal: Goal, acceptable: Acceptable):
        self.analysis, self.layout, self.situation = analysis, analysis.layout, situation
        self.goal, self.acceptable = goal, acceptable
        self.train = train = train_in(situation, goal.train)
        if train.vehicles:
            raise InputError(f"{train.name} is a rake of vehicles, with no driver to move it.")
        if train.movement:
            raise InputError(f"{train.name} already has a movement. Plan from where it comes to a stand.")
        if goal.to == train.id:
            raise InputError(f"{train.name} cannot be its own destination.")
        self.roads = Roads(analysis, situation, goal)
        # The tested steps of each leg, by the paths up to and including it.
        self._legs: dict[tuple[Path, ...], list[TestedStep]] = {}

    def plan(self) -> TestedPlan:
        goal, none = self.goal, TestedPlan(self.analysis, self.situation)
        if goal.to in self.train.tracks and goal.direction in (None, self.train.heading):
            return none
        what = f"{self.train.name} to {destination_name(self.layout, self.situation, goal.to)}"
        what += f" in the {directions_of(self.analysis)[goal.direction]} direction" if goal.direction else ""
        if (first := self.roads.best(Avoiding())) is None:
            why = (
                f"No plan exists, as things stand, that brings {what}. Every road leaves station limits, or "
                "is closed by a train, an occupied or blocked track, or points that cannot be moved."
            )
            return replace(none, no_plan=why + self._about_consent(), none_exists=True)
        in_doubt, cause = None, ""
        for tested, stop in self._tried(first):
            if stop is None:
                return self._plan_of(tested)
            if isinstance(stop, TestedStep) and stop.outcome is Outcome.UNDETERMINED:
                in_doubt = in_doubt or self._plan_of(tested)
            cause = cause or (stop if isinstance(stop, str) else stop.objections[0])
        why = (
            f"No plan was found that brings {what}, though one may exist. The search tries up to "
            f"{MOST_ROADS} roads, of up to {MOST_LEGS} legs. "
        )
        why += f"The shortest was stopped: {cause}" if cause else f"The shortest has {len(first.paths)} legs."
        return in_doubt or replace(none, no_plan=why + self._about_consent())

    def _about_consent(self) -> str:
        ends = (*self.train.tracks, self.goal.to)
        blocked = [self.layout.name_of(t) for t in ends if self.situation.stated.get(t) is State.BLOCKED]
        advice = (
            f" No plan uses {listed(blocked)} while it is blocked: make that move by itself, with consent."
        )
        return advice if blocked else ""

    def _plan_of(self, tested: list[TestedStep]) -> TestedPlan:
        tested = [_obeying_signals(self.analysis, each) for each in tested]
        stops = (at for at, each in enumerate(tested) if each.outcome is not Outcome.PERMITTED)
        reached = tested[: next(stops, len(tested)) + 1]
        return TestedPlan(self.analysis, self.situation, tuple(each.step for each in tested), tuple(reached))

    def _tried(self, first: Road) -> Iterator[tuple[list[TestedStep], TestedStep | str | None]]:
        """Each road from the best, as tested steps, with what stopped it."""
        tie, seen = count(), {first.paths}
        queue = [(len(first.paths), first.metres, next(tie), first, Avoiding())]
        for _ in range(MOST_ROADS):
            if not queue or queue[0][0] > MOST_LEGS:
                return
            *_, road, avoiding = heappop(queue)
            tested, at, stop = self._test(road)
            yield tested, stop
            for more in self._ways_round(road, at, stop):
                other = self.roads.best(avoiding | more)
                if other and other.paths not in seen:
                    seen.add(other.paths)
                    heappush(queue, (len(other.paths), other.metres, next(tie), other, avoiding | more))

    def _test(self, road: Road) -> tuple[list[TestedStep], int, TestedStep | str | None]:
        """A road's steps, with the first leg that is refused or else the first that is undetermined."""
        tested: list[TestedStep] = []
        doubts: list[tuple[int, TestedStep]] = []
        for at in range(len(road.paths)):
            try:
                steps = self._leg(road, at, tested[-1].after if tested else self.situation)
            except LayoutFault:
                raise
            except InputError as error:
                return tested, at, error.cause
            tested += steps
            if refused := next((each for each in steps if each.outcome is Outcome.REFUSED), None):
                return tested, at, refused
            if len(steps) > 1 and not self.acceptable(steps[0].after):
                return tested, at, "Setting its points would undo an authority in force."
            doubts += [(at, each) for each in steps if each.outcome is Outcome.UNDETERMINED]
        return (tested, *doubts[0]) if doubts else (tested, 0, None)

    def _leg(self, road: Road, at: int, situation: Situation) -> list[TestedStep]:
        so_far, path = road.paths[: at + 1], road.paths[at]
        if so_far not in self._legs:
            last, to = path.steps[-1], self.goal.to
            if so_far != road.paths:
                met = self.roads.train_met(last)
                to = met.id if met else marked_limit(self.layout, last) or last.track
            journey = journey_along(self.layout, situation.trains_by_id[self.train.id], path, to)
            self._legs[so_far] = _try_passing_all(self.analysis, situation, Request(self.train.id, journey))
        return self._legs[so_far]

    def _ways_round(self, road: Road, at: int, stop: TestedStep | str | None) -> list[Avoiding]:
        """What to keep away from next: whatever on the leg was objected to, or else its ends or its road."""
        layout, path = self.layout, road.paths[at]
        turns = list(pairwise(path.steps[len(path.under) - 1 :]))
        named, blocks = _named_by(stop, path) if isinstance(stop, TestedStep) else (set(), set())
        named |= {layout.partner_of[id] for id in named if id in layout.partner_of}
        closed = {t for block in blocks for t in layout.tracks_of[block]} | named.intersection(path.tracks)
        if closed:
            return [Avoiding(tracks=frozenset(closed))]
        at_fault = [
            (a, b) for a, b in turns if named & {layout.node_ahead(a), *(m.id for m in layout.facing(a))}
        ]
        if at_fault:
            return [Avoiding(turns=frozenset(at_fault[:1]))]
        ends = [each.steps[-1] for each in road.paths[max(at - 1, 0) : min(at + 1, len(road.paths) - 1)]]
        choices = [(a, b) for a, b in turns if len(layout.ways(a)) > 1 or len(layout.before(b)) > 1]
        return [
            *(Avoiding(stops=frozenset([end])) for end in reversed(ends)),
            *(Avoiding(turns=frozenset([turn])) for turn in choices[-1:]),
        ]


def _named_by(stop: TestedStep, path: Path) -> tuple[set[str], set[str]]:
    """The things that stop a step, and the blocks that they take from a path that enters them."""
    if stop.leg is None:
        return set(stop.locked), set()
    measures = measures_of(stop.leg.verdict)
    effect = Effect.REFUSE if stop.outcome is Outcome.REFUSED else Effect.CONFIRM
    named = {match_of(f).subject or "" for f in stop.leg.objections if f.effect is effect}
    entered = blocks_of(measures.layout, path.ahead)
    others = (m for m in measures.extent.near.others if m.made_by in named and m.blocks & entered)
    return named, (named & entered).union(*(movement.blocks for movement in others))
