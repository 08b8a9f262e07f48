"""How far automatic signals let a train run. The controller cannot hold one at STOP."""

from collections.abc import Container, Iterable, Iterator
from functools import partial
from itertools import filterfalse
from typing import NamedTuple

from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.graph import reach, remembered
from stationlimits.railway.kinds import MarkerKind, State
from stationlimits.railway.layout import RUNNING_SIGNALS, Layout, Marker, Step
from stationlimits.railway.routes import Routes
from stationlimits.railway.situation import Situation


class RunOn(NamedTuple):
    """The further steps that a train may take, where they end, and the automatic signals that it passes."""

    steps: tuple[Step, ...] = ()
    ends: tuple[Step, ...] = ()
    signals: tuple[str, ...] = ()


def clears_itself(situation: Situation, signal: Marker) -> bool:
    """Whether a signal is automatic and not known to have failed, whatever it shows just now."""
    return signal.kind is MarkerKind.AUTOMATIC and situation.signal(signal.id) is not State.FAILED


def steps_behind(
    layout: Layout, situation: Situation, signals: Iterable[Marker], held: Container[str] = ()
) -> list[Step]:
    """The steps from which a train might run on past these signals, however the points lie.

    They go back as far as a running signal that can hold a train, or a track that is `held` by one.
    """
    return list(reach(filter(None, map(layout.step_to, signals)), partial(_back, layout, situation, held)))


def _back(layout: Layout, situation: Situation, held: Container[str], step: Step) -> list[Step]:
    return [
        earlier
        for earlier in (() if step.track in held else layout.before(step))
        if all(clears_itself(situation, m) for m in layout.facing(earlier) if m.kind in RUNNING_SIGNALS)
    ]


class AutomaticSignals:
    """The runs that the automatic signals allow in one situation."""

    def __init__(
        self,
        analysis: LayoutAnalysis,
        situation: Situation,
        held: Container[str],
        routes: Routes | None = None,
    ) -> None:
        """`held` has the tracks of the trains that will not leave the route that they are in."""
        self._held = held
        self._within = analysis.within
        self._layout = analysis.layout
        self._situation = situation
        self._signals_at = analysis.steps.signals
        self._only_controlled = analysis.steps.only_controlled.of
        self._routes = routes or analysis.routes_in(situation)
        self._back = remembered(partial(_back, analysis.layout, situation, held))
        self._free_routes: dict[str, RunOn] = {}
        self._runs: dict[Step, list[RunOn]] = {}

    def run_on(self, ends: Iterable[Step]) -> RunOn:
        """Where a train may go from these steps with no act of the controller's. It may be nowhere."""
        if not self._layout.has_automatic_signals:
            return RunOn()
        steps: dict[Step, None] = {}
        passed: dict[str, None] = {}
        queue = list(ends)
        for end in filterfalse(self._only_controlled, queue):
            if end not in self._runs:
                self._runs[end] = list(self._runs_from(end))
            for run in self._runs[end]:
                if run.signals[0] not in passed:
                    steps |= dict.fromkeys(run.steps)
                    passed[run.signals[0]] = None
                    queue += [step for step in run.ends if step not in queue]
        if not passed:
            return RunOn()
        # Where only one branch runs on, the step before the fork is still an end, for the other branch.
        following = {step: self._routes.as_points_lie(step) for step in (*queue, *steps)}
        last = [step for step, onward in following.items() if not onward or not steps.keys() >= {*onward}]
        return RunOn(tuple(steps), tuple(last or queue[-1:]), tuple(passed))

    def steps_behind(self, signals: Iterable[Marker]) -> list[Step]:
        return list(reach(filter(None, map(self._layout.step_to, signals)), self._back))

    def _runs_from(self, end: Step) -> Iterator[RunOn]:
        """For each automatic signal that is next after a step, the run up to it and over its route."""
        signals_at = self._signals_at.of

        def onward(step: Step) -> list[Step]:
            # Within station limits a train moves only when told to, unless it is at the signal itself.
            if signals_at(step) or step.track in self._within:
                return []
            return [s for s in self._routes.as_points_lie(step) if s.track not in self._held]

        approach = reach([end], onward)
        for step in approach:
            for signal in (s for s in signals_at(step) if clears_itself(self._situation, s)):
                if (route := self._free_route(signal)).steps:
                    before = [s for s in self._leading_to([step], approach) if s != end]
                    yield route._replace(steps=(*reversed(before), *route.steps))

    def _free_route(self, signal: Marker) -> RunOn:
        """The branches of a signal's route on which no train will stay."""
        if signal.id not in self._free_routes:
            route = self._routes.of(signal)
            self._free_routes[signal.id] = RunOn()
            if route:
                free = {step for step in route.steps if step.track not in self._held}
                reached = reach(
                    [route.start], lambda s: (w.step for w in self._layout.ways(s) if w.step in free)
                )
                ends = [step for step in route.ends if step in reached and step in free]
                useful = self._leading_to(ends, reached)
                steps = tuple(step for step in route.steps if step in useful and step in free)
                self._free_routes[signal.id] = RunOn(steps, tuple(ends), (signal.id,))
        return self._free_routes[signal.id]

    def _leading_to(self, ends: list[Step], among: dict[Step, None]) -> dict[Step, None]:
        return reach(
            ends, lambda step: (earlier for earlier in self._layout.before(step) if earlier in among)
        )
