"""Everything that is moving or may be: trains with an authority, and the routes of signals."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from operator import attrgetter
from typing import Any

from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.automatic_signals import AutomaticSignals, clears_itself
from stationlimits.railway.graph import Table, reach, remembered
from stationlimits.railway.kinds import MarkerKind, NodeKind, State
from stationlimits.railway.layout import SIGNALS, SWITCHES, Layout, Lie, Marker, Step
from stationlimits.railway.paths import find_path, train_steps
from stationlimits.railway.routes import Onward
from stationlimits.railway.situation import Authority, Direction, Situation, Train
from stationlimits.support.errors import InputError

_MAY_BE_CLEARED = (State.PROCEED, State.UNKNOWN)


@dataclass(frozen=True, eq=False)
class Movement:
    """The steps that a train or a signal's route uses, with any that automatic signals add.

    It is not `certain` if its signal is unknown, or if its train may not be there or may not be moving.
    `hiding` marks the second kind.
    """

    made_by: str | None
    steps: frozenset[Step]
    ends: tuple[Step, ...]
    blocks: frozenset[str]
    certain: bool = True
    verbal: bool = False
    # Its train's tracks from rear to front or, for a route, nothing.
    under: tuple[Step, ...] = ()
    # The step that arrives at its signal, if it is a route.
    start: Step | None = None
    runs_past: tuple[str, ...] = ()
    hiding: bool = False

    @cached_property
    def tracks(self) -> frozenset[str]:
        return frozenset(map(attrgetter("track"), self.steps))

    def runs_in(self, towards_points: Step) -> bool:
        """Whether its path is on a track near points. Its starting track counts only if it heads for them."""
        on_path = (
            step in self.steps and step not in self.under
            for step in (towards_points, towards_points.reversed())
        )
        return any(on_path) or towards_points in self.under[-1:]

    def lies_needed(self, layout: Layout, points: str) -> set[Lie]:
        arriving = (layout.arriving(points, track) for track in layout.tracks_at[points])
        ways = (way for s in arriving if s in self.steps or s == self.start for way in layout.ways(s))
        return {way.lie for way in ways if way.lie and way.step in self.steps}


def either_way(tracks: Iterable[str]) -> frozenset[Step]:
    return frozenset(Step(track, down) for track in tracks for down in (True, False))


def blocks_of(layout: Layout, steps: Iterable[Step]) -> frozenset[str]:
    return frozenset(block for step in steps if (block := layout.tracks[step.track].block))


def _projections(layout: Layout, situation: Situation, as_points_lie: Onward) -> Onward:
    """A projection goes as the points lie. Open catchpoints end it."""
    derailing = layout.derailing

    def project(step: Step) -> Sequence[Step]:
        derails = step in derailing and situation.catchpoints(derailing[step]) is State.OPEN
        return () if derails else as_points_lie(step)

    return remembered(project) if derailing else as_points_lie


def _backwards(layout: Layout, onward: Onward) -> Onward:
    return remembered(lambda step: [earlier for earlier in layout.before(step) if step in onward(earlier)])


class Movements:
    """The movements of one situation, and how a projection runs through it."""

    def __init__(
        self,
        analysis: LayoutAnalysis,
        situation: Situation,
        setting_off: str | None = None,
        *,
        certain_only: bool = False,
    ) -> None:
        """`setting_off` is the train under test, which ends no projection as one at a stand would.

        `certain_only` is for drawing, never for judging. It leaves out the trains that only may be moving.
        """
        self.analysis = analysis
        self.layout = layout = analysis.layout
        self.situation = situation
        # The tracks of signals said to be, or perhaps to be, at PROCEED.
        self.signalled: list[str] = []
        self._of_signal: dict[str, list[Movement]] = {}
        self._routes = analysis.routes_in(situation)
        # Where a projection goes from the end of a step, and the steps from which one would come onto it.
        self.project = _projections(layout, situation, self._routes.as_points_lie)
        self.project_back = _backwards(layout, self.project)
        trains = (t for t in situation.trains if not (certain_only and t.may_be_moving and not t.movement))
        self.stated = self._of_trains(train for train in trains if train.id != setting_off)
        moving = {setting_off, *(movement.made_by for movement in self.stated)}
        # The tracks of the trains that will stay where they are.
        self.standing = {track for t in situation.trains if t.id not in moving for track in t.tracks}
        for id, state in situation.stated.items():
            if state in _MAY_BE_CLEARED and id in layout.markers:
                self.stated += self.of_signal(id)
        self.using: dict[str, list[Movement]] = {}
        self.on_track: dict[str, list[Movement]] = {}
        for movement in self.stated:
            for block in movement.blocks:
                self.using.setdefault(block, []).append(movement)
            for track in movement.tracks:
                self.on_track.setdefault(track, []).append(movement)

    def _of_trains(self, trains: Iterable[Train]) -> list[Movement]:
        """The trains' movements. A train at a stand has one in each direction in which it may run on."""
        given = {train: self._as_given(train) for train in trains}
        free = [m for train, made in given.items() for m in made if self._may_run_on(train)]
        staying = [t for t in self.situation.trains if t.at_a_stand]
        staying += [t for t, made in given.items() if t.movement and self._stays_in_its_route(made[0])]
        # A train that runs on frees the route behind it, so the one that it was holding may follow.
        while True:
            held = {track for train in staying for track in train.tracks}
            self.automatic = AutomaticSignals(self.analysis, self.situation, held, self._routes)
            further = {m: run for m in free if (run := self.running_on(m)).runs_past}
            leaving = {movement.made_by for movement in further}
            if not any(train.id in leaving for train in staying):
                break
            staying = [train for train in staying if train.id not in leaving]
        return [
            further.get(m, m) for t, made in given.items() for m in made if not t.at_a_stand or m in further
        ]

    def _as_given(self, train: Train) -> list[Movement]:
        if train.movement is None:
            either_way = (train_steps(self.layout, train, direction) for direction in Direction)
            if train.may_be_moving:
                return [self._under_way(train.id, under) for under in either_way]
            return [self._movement(train.id, under, under[-1:], under=under) for under in either_way]
        try:
            path = find_path(self.analysis, self.situation, train, train.movement)
        except InputError as error:
            raise InputError(f"The movement of {train.name} cannot be followed. {error.cause}") from error
        # An authority of a kind not stated may be verbal, which is the kind that holds a block.
        verbal = train.authority in (Authority.VERBAL, None)
        return [self._movement(train.id, path.steps, path.steps[-1:], verbal=verbal, under=path.under)]

    def _under_way(self, made_by: str, under: tuple[Step, ...]) -> Movement:
        """The movement of a train that may have passed a signal, and so may go on to the next."""
        ends = []

        def onward(step: Step) -> list[Step]:
            if not (on := self._road_on(step)):
                ends.append(step)
            return on

        steps = [*under, *reach(under[-1:], onward)]
        return self._movement(
            made_by, steps, tuple(ends) or under[-1:], certain=False, hiding=True, under=under
        )

    def _road_on(self, step: Step) -> list[Step]:
        """The steps on for a signalled train, which never meets points set against it or another train."""
        layout, situation = self.layout, self.situation
        if self.analysis.steps.running_signals[step]:
            return []
        lie = situation.lie(layout, node) if (node := layout.node_ahead(step)) in layout.nodes else None
        ways = (way.step for way in layout.ways(step) if None in (lie, way.lie) or way.lie is lie)
        return [s for s in ways if s in self.project(step) and s.track not in situation.trains_on]

    def _may_run_on(self, train: Train) -> bool:
        return not (
            train.restrained
            or train.vehicles
            or (train.movement and train.movement.to in self.situation.trains_by_id)
        )

    def _stays_in_its_route(self, movement: Movement) -> bool:
        """Whether a path passes no signal and no points, and does not run off the drawing."""
        layout = self.layout
        passed = map(layout.node_ahead, movement.steps.difference(movement.under[:-1], movement.ends))
        for node in passed:
            if layout.nodes[node].kind in SWITCHES or any(
                m.kind in SIGNALS for m in layout.markers_at.get(node, ())
            ):
                return False
        last = layout.nodes.get(layout.node_ahead(movement.ends[0]))
        return not (last and last.kind is NodeKind.BOUNDARY)

    def of_train(self, train: Train) -> list[Movement]:
        return [movement for movement in self.stated if movement.made_by == train.id]

    def of_hidden_train(self, step: Step) -> Movement:
        """The movement that a train would have if it stood unnamed on a track, facing this way."""
        at_stand = self._movement(step.track, [step], (step,), certain=False, hiding=True, under=(step,))
        return self.running_on(at_stand)

    def _movement(self, made_by: str, steps: Sequence[Step], ends: tuple[Step, ...], **more: Any) -> Movement:
        blocks = frozenset(filter(None, map(self.analysis.steps.block.of, steps)))
        return Movement(made_by, frozenset(steps), ends, blocks, **more)

    def running_on(self, movement: Movement) -> Movement:
        """A movement with whatever the automatic signals ahead of it let it add."""
        run = self.automatic.run_on(movement.ends)
        if not run.steps:
            return movement
        steps, blocks = movement.steps.union(run.steps), movement.blocks | blocks_of(self.layout, run.steps)
        return replace(movement, steps=steps, ends=run.ends, blocks=blocks, runs_past=run.signals)

    def of_signal(self, id: str) -> list[Movement]:
        """The movement that a signal gives at PROCEED. An automatic signal's aspect is none."""
        if id not in self._of_signal:
            self._of_signal[id] = self._route_of(id)
        return self._of_signal[id]

    def _route_of(self, id: str) -> list[Movement]:
        signal = self.layout.markers[id]
        route = self._routes.of(signal) if signal.kind in SIGNALS else None
        if signal.kind in SIGNALS and id in self.situation.stated:
            # With a fault at the signal or on its route, nothing says how far the route really goes.
            near = (signal.approach, *self.layout.tracks_at.get(signal.at or "", ()))
            self.signalled += [*filter(None, near), *(step.track for step in (route.steps if route else ()))]
        if route is None or signal.kind is MarkerKind.AUTOMATIC:
            return []
        certain = self.situation.signal(id) is State.PROCEED
        made = Movement(id, route.step_set, route.ends, route.blocks, certain=certain, start=route.start)
        return [self.running_on(made)]

    def in_doubt_over(self, tracks: Sequence[str]) -> list[Movement]:
        """The movements that may be made over these tracks by signals and trains of which nothing is said."""
        automatic = self.automatic_signals_over(tracks)
        signals = [] if self.situation.assumes_equipment else self._leading_to(tracks, automatic)
        routes = [m for id in signals if id not in self.situation.stated for m in self.of_signal(id)]
        return routes + self._of_hidden_trains(automatic) + self._of_unnamed_trains(tracks, automatic)

    def _of_unnamed_trains(self, tracks: Sequence[str], automatic: list[Marker]) -> list[Movement]:
        """The movements of trains that may be under way, unnamed, on a railway that a feed follows.

        A train that would only follow one on the next track is left out.
        """
        if not self.situation.followed:
            return []
        steps, hides = self.analysis.steps, self.situation.may_hide_train
        near = [Step(track, down) for track in tracks for down in (True, False)]
        near += self.automatic.steps_behind(automatic)
        behind = reach(
            near, lambda step: (s for s in self.layout.before(step) if not steps.running_signals[s])
        )
        return [
            self.running_on(self._under_way(step.track, (step,)))
            for step in behind
            if hides(step.track) and not ((on := self._road_on(step)) and all(hides(s.track) for s in on))
        ]

    def _of_hidden_trains(self, signals: Iterable[Marker]) -> list[Movement]:
        """The movements of trains that nobody has named, which may run on past these automatic signals.

        For each signal, a hidden train that would only follow a nearer one past it is left out.
        """
        found: dict[Step, Movement] = {}
        hidden = Table(self.of_hidden_train)
        for signal in signals:
            nearer: set[Step] = set()
            for step in self.automatic.steps_behind([signal]):
                if (onward := self.project(step)) and nearer.issuperset(onward):
                    nearer.add(step)
                elif self.situation.may_hide_train(step.track):
                    movement = hidden[step]
                    if signal.id in movement.runs_past:
                        found[step] = movement
                        nearer.add(step)
        return list(found.values())

    def automatic_signals_over(self, tracks: Iterable[str]) -> list[Marker]:
        signals = self._signals_over(tracks) if self.layout.has_automatic_signals else []
        return [signal for signal in signals if clears_itself(self.situation, signal)]

    def signals_leading_to(self, tracks: Collection[str]) -> list[str]:
        """The signals with a route over these tracks, or up to automatic signals that lead to them."""
        return self._leading_to(tracks, self.automatic_signals_over(tracks))

    def _leading_to(self, tracks: Iterable[str], automatic: list[Marker]) -> list[str]:
        behind = self.automatic.steps_behind(automatic)
        return [signal.id for signal in self._signals_over([*tracks, *(step.track for step in behind)])]

    def _signals_over(self, tracks: Iterable[str]) -> Iterable[Marker]:
        """The signals with a route over these tracks, if the points lay for it."""
        steps = self.analysis.steps
        behind = reach(chain.from_iterable(map(steps.onto.of, tracks)), steps.back_to_a_signal.of)
        return chain.from_iterable(map(steps.signals.of, behind))
