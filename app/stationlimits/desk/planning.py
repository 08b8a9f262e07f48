"""The plan that a desk is working through. It gives no authority: each leg is issued like any movement."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from stationlimits.authority.in_force import InForce, Status
from stationlimits.authority.plans.editing import reworked, with_leg, without_leg
from stationlimits.authority.plans.effects import after
from stationlimits.authority.plans.progress import (
    PlanInProgress,
    after_cancelling,
    authority_for,
    followed,
    planned_path,
)
from stationlimits.authority.plans.search import find_plan
from stationlimits.authority.plans.steps import Divide, Goal, Join, Move, PlanStep, Set
from stationlimits.desk.desk import Desk
from stationlimits.desk.draft import number_text
from stationlimits.desk.drafting import asking, without_stray_ticks
from stationlimits.desk.entries import Entries
from stationlimits.desk.notification import Notification
from stationlimits.desk.plan_review import Due, NextStep, drafted_leg, next_step, review
from stationlimits.desk.ways_forward import raises_no_alarm
from stationlimits.formats.plan_file import parse_plan, plan_text
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import SIGNALS
from stationlimits.railway.paths import SeveralPaths, find_path
from stationlimits.railway.situation import Direction, Journey
from stationlimits.register.changes.desk_changes import desk_of
from stationlimits.register.changes.plans import keep_plan, plan_name, plans_of
from stationlimits.support.errors import InputError

_REASON = "Shunting"
# It may take a moment, so it can be run on another thread. It raises InputError if it finds no plan.
Search = Callable[[], PlanInProgress]


class Planning:
    """The plan that a desk shows. A live desk shares each train's plan through the register.

    A step is dropped once the railway shows it to be done: by the register, or in practice by this class.
    """

    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self.plan: PlanInProgress | None = None
        # The plans on the register, by the id of the train that each is for.
        self.shared: dict[str, PlanInProgress] = {}
        # Whether this desk has made or taken up the plan. One that it only watches leaves its form alone.
        self.working = False
        self.changed = Notification[[]]()
        # Carries the reason that the plan could not be carried to an edited layout.
        self.failed = Notification[[str]]()
        self._train = ""
        self._hidden: set[str] = set()
        # In practice, the authority of the leg that is under way.
        self._leg: InForce | None = None
        desk.changed.listen(self._follow)
        desk.sync.changed.listen(self._follow)

    def adopt(self, plan: PlanInProgress | None, train: str = "") -> None:
        """Starts to work a plan or, with None, gives up the one shown. No authority is touched."""
        train = train or (plan.train if plan else self._train)
        plan, sync = plan if plan and plan.steps else None, self._desk.sync
        if sync.live:
            sync.settle_to_decide()
            seen = sync.recorded.plans
            sync.record(lambda w, v: keep_plan(w, v, desk_of(w, v), train, plan, seen), keep_undo=True)
        else:
            self.plan = plan
        self.take_up(train)

    @property
    def train(self) -> str:
        """The id of the train whose plan is shown."""
        return self._train if self.plan else ""

    def would_replace(self, train: str) -> bool:
        """Whether a new plan for a train would take another's place. Practice has room for one."""
        return train in self.shared if self._desk.sync.live else self.plan is not None

    def take_up(self, train: str) -> None:
        """Shows a train's plan, for this desk to work."""
        self._train, self.working = train, True
        self._hidden.discard(train)
        self._follow()
        self.changed.send()

    def hide(self) -> None:
        """Stops showing a shared plan at this desk, until it is taken up again."""
        self._hidden.add(self._train)
        self._follow()

    def leave(self) -> None:
        """Leaves any shared plans with the railway."""
        self.shared, self._hidden, self._train, self.working = {}, set(), "", False
        self._show(None)

    def draft_leg(self) -> None:
        """Puts the leg whose turn it is into the request form, unless it is there already."""
        entries = self._desk.entries
        if self.plan and isinstance(move := self.plan.steps[0], Move) and not self.is_drafted:
            train, request = entries.situation.trains_by_id.get(move.request.train), move.request
            if train and not train.movement and not train.vehicles and planned_path(self.plan):
                drafted = asking(entries.choosing_train(train.id), replace(request, shunt=True))
                drafted = drafted.drafting(reason=request.reason or _REASON, procedure=request.procedure)
                drafted = drafted.drafting(
                    visibility=entries.draft.visibility or number_text(request.visibility)
                )
                self._desk.change("test a leg of the plan", drafted)

    @property
    def is_drafted(self) -> bool:
        return bool(self.plan and drafted_leg(self.plan, self._desk.entries))

    def enter(self, confirmed: NextStep) -> None:
        """Enters a step whose facts the controller has confirmed, unless things have changed since."""
        desk, plan, entries = self._desk, self.plan, self._desk.entries
        due = next_step(plan, entries) if plan else None
        if due is None or (due.due, due.facts, due.authority) != (
            confirmed.due,
            confirmed.facts,
            confirmed.authority,
        ):
            raise InputError("The situation has changed. Look at the plan again.")
        match step := due.tested.step:
            case Divide():
                desk.shunting.divide(step.train, step.parts)
            case Join():
                desk.shunting.join(step.trains, step.name)
            case Set():
                self._enter_states(step)
            case Move() if due.due is Due.CLEAR_SIGNALS and due.tested.leg:
                self._enter_states(Set(dict.fromkeys(due.tested.leg.signals, State.PROCEED)))
            case Move():
                self._arrive(due, step)

    def _enter_states(self, step: Set) -> None:
        entries = self._desk.entries
        situation = after(entries.analysis, replace(entries.situation, now=entries.now), step)
        self._desk.change("do a step of the plan", without_stray_ticks(replace(entries, situation=situation)))

    def _arrive(self, due: NextStep, move: Move) -> None:
        desk, end = self._desk, due.tested.after
        train = end.trains_by_id[move.request.train]
        if due.authority:
            desk.authorities.fulfil(due.authority.number, train.tracks, clear_behind=True)
            return
        desk.place_train(train, train.id)
        for track in (track for track in train.tracks if track in end.order):
            desk.shunting.set_order(track, end.order[track])

    def _follow(self) -> None:
        entries, plan = self._desk.entries, self.plan
        if self._desk.sync.live:
            self._follow_register()
        elif plan and not entries.unreachable:
            try:
                if plan.analysis is not entries.analysis:
                    plan = parse_plan(plan_text(plan), entries.analysis)
            except InputError as error:
                self._show(None)
                self.failed.send(f"The plan no longer fits the layout. Plan again. {error.cause}")
                return
            if (
                self._leg
                and not entries.authority_of(self._leg.train.id)
                and not self._is_fulfilled(self._leg)
            ):
                plan = after_cancelling(plan, self._leg)
            plan = followed(plan, entries.whole, entries.in_force)
            self._leg = authority_for(plan, entries.in_force) if plan.steps else None
            self._show(plan if plan.steps else None)

    def _is_fulfilled(self, authority: InForce) -> bool:
        from stationlimits.register.reading.records import record  # SQLModel is slow to import.

        try:
            return self._desk.sync.read(lambda r: record(r, authority.number)).status == Status.FULFILLED
        except InputError:
            return False

    def _follow_register(self) -> None:
        analysis, was = self._desk.entries.analysis, self.shared.get(self._train)
        found = plans_of(analysis, self._desk.sync.recorded)
        self.shared = {train: plan for train, plan in found if isinstance(plan, PlanInProgress)}
        self._hidden &= self.shared.keys()
        if self._train not in self.shared.keys() - self._hidden:
            if was and was.analysis is not analysis and self._train not in self.shared:
                self.failed.send(f"The {plan_name(self._train)} no longer fits the layout. Plan again.")
            self._train = next((train for train in self.shared if train not in self._hidden), "")
            self.working = False
        self._show(self.shared.get(self._train))

    def _show(self, plan: PlanInProgress | None) -> None:
        if plan != self.plan:
            self.plan = plan
            self.changed.send()


def plan_for(
    entries: Entries, goal: Goal, then: tuple[PlanStep, ...] = (), first_leg: int = 1
) -> PlanInProgress:
    """The plan for a goal, with some steps after it. Raises InputError if there is none."""
    now = entries.for_a_permit
    found = find_plan(entries.analysis, now, goal, raises_no_alarm(entries))
    if found.no_plan:
        raise InputError(found.no_plan)
    return PlanInProgress(entries.analysis, now, (*found.steps, *then), goal, first_leg)


def planned_again(plan: PlanInProgress, entries: Entries) -> PlanInProgress:
    """From where things stand: to the plan's goal if it has one, and otherwise by the same limits."""
    if authority_for(plan, entries.in_force):
        raise InputError(f"Leg {plan.first_leg} has an authority in force. Fulfil or cancel that first.")
    if plan.goal:
        joins = tuple(step for step in plan.steps if isinstance(step, Join))
        return plan_for(entries, plan.goal, joins, plan.first_leg)
    now = entries.for_a_permit
    return replace(plan, start=now, steps=reworked(entries.analysis, now, plan.steps), under_way=False)


def edited(
    plan: PlanInProgress, entries: Entries, at: int, to: str | None, adding: bool = False
) -> PlanInProgress:
    """With the leg at a place in the steps given another limit, removed, or followed by one more."""
    tested, move = review(plan, entries), plan.steps[at]
    assert isinstance(move, Move)
    under_way = int(authority_for(plan, entries.in_force) is not None)
    if at < under_way and not adding:
        raise InputError("That leg has an authority in force. Fulfil or cancel that first.")
    start = tested.tested[0].after if under_way else tested.start
    steps, at = plan.steps[under_way:], at - under_way
    if to is None:
        steps = without_leg(entries.analysis, start, steps, at)
    else:
        goal = goal_at(entries, move.request.train, to)
        steps = with_leg(
            entries.analysis, start, steps[: at + adding], goal, steps[at + 1 :], raises_no_alarm(entries)
        )
    steps = (*plan.steps[:under_way], *steps)
    # Once the last leg is another, planning again must not go back to the old goal.
    last = [step.request.journey.to for step in steps if isinstance(step, Move)][-1:]
    goal_kept = plan.goal if plan.goal and last == [plan.goal.to] else None
    return replace(plan, start=plan.start if under_way else tested.start, steps=steps, goal=goal_kept)


def goal_at(entries: Entries, train: str, to: str) -> Goal:
    """The goal that pointing at a place means. A train arrives at a signal facing it."""
    layout = entries.analysis.layout
    marker = layout.markers.get(to)
    step = layout.step_to(marker) if marker and marker.kind in SIGNALS else None
    return Goal(train, to, None if step is None else Direction.DOWN if step.down else Direction.UP)


def reversal_drafted(entries: Entries) -> tuple[str, str] | None:
    """The draft's limit and train, if no single movement takes the one to the other."""
    with suppress(InputError):
        if (asked := entries.request()) and needs_reversal(entries, asked.train, asked.journey.to):
            return asked.journey.to, asked.train
    return None


def needs_reversal(entries: Entries, train: str, to: str) -> bool:
    """Whether no single movement, either way, takes a train at a stand to a place."""
    standing = entries.whole.trains_by_id.get(train)
    if standing is None or standing.vehicles or standing.movement or to == train:
        return False
    for direction in Direction:
        try:
            find_path(entries.analysis, entries.whole, standing, Journey(direction, to))
        except SeveralPaths:
            return False
        except InputError:
            continue
        return False
    return True
