"""The route of a signal."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import filterfalse
from typing import NamedTuple

from stationlimits.railway.graph import reach, remembered
from stationlimits.railway.layout import RUNNING_SIGNALS, SIGNALS, Layout, Marker, Step
from stationlimits.railway.situation import Situation
from stationlimits.railway.step_tables import StepTables

# The steps that follow a step.
Onward = Callable[[Step], Sequence[Step]]


@dataclass(frozen=True)
class Route:
    """Where a signal leads. It forks where the lie is in doubt; `certain` is the part before any fork."""

    signal: Marker
    start: Step
    steps: tuple[Step, ...]
    certain: tuple[Step, ...]
    ends: tuple[Step, ...]
    blocks: frozenset[str]

    @cached_property
    def step_set(self) -> frozenset[Step]:
        return frozenset(self.steps)


class OpenRoute(NamedTuple):
    """A signal's route with every lie in doubt, and the facing points whose lies could narrow it."""

    route: Route | None
    facing_points: tuple[str, ...]


def next_signals(layout: Layout, signal: Marker, step: Step) -> list[Marker]:
    """The signals at the end of a step that would end this signal's route."""
    kinds = RUNNING_SIGNALS if signal.kind in RUNNING_SIGNALS else SIGNALS
    return [marker for marker in layout.facing(step) if marker.kind in kinds]


def route_of(
    layout: Layout, situation: Situation, signal: Marker, path: Mapping[Step, Step] | None = None
) -> Route | None:
    """A signal's route, following `path` (each step to its next) where it shares it."""
    start = layout.step_to(signal)
    if start is None:
        return None

    def beyond(step: Step) -> list[Step]:
        return [path[step]] if path and step in path else situation.as_points_lie(layout, step)

    onward: Onward = remembered(lambda step: [] if next_signals(layout, signal, step) else beyond(step))
    return _followed(signal, start, beyond(start), onward, lambda step: layout.tracks[step.track].block)


def open_route(layout: Layout, signal: str) -> OpenRoute:
    route = route_of(layout, Situation(), layout.markers[signal])
    steps = (route.start, *route.steps) if route else ()
    return OpenRoute(route, tuple(layout.node_ahead(step) for step in steps if len(layout.ways(step)) > 1))


class Routes:
    """The routes of many signals in one situation. It gives what `route_of` does, from kept tables.

    A verdict in a throat needs hundreds of routes. For one, or to follow a path, use `route_of`.
    """

    def __init__(
        self, layout: Layout, tables: StepTables, open_routes: Mapping[str, OpenRoute], situation: Situation
    ) -> None:
        self._open_routes = open_routes
        self._lie = lie = remembered(partial(situation.lie, layout))
        self._block_of = tables.block.of
        all_ways, signals, running = tables.all_ways, tables.signals, tables.running_signals
        choices = tables.choices

        def as_points_lie(step: Step) -> Sequence[Step]:
            choice = choices[step]
            return choice.ways[lie(choice.points)] if choice else all_ways[step]

        self.as_points_lie: Onward = remembered(as_points_lie)
        self._to_a_running_signal: Onward = remembered(lambda s: () if running[s] else as_points_lie(s))
        self._to_any_signal: Onward = remembered(lambda s: () if signals[s] else as_points_lie(s))

    def of(self, signal: Marker) -> Route | None:
        route, facing_points = self._open_routes[signal.id]
        if route is None or not any(map(self._lie, facing_points)):
            return route
        onward = self._to_a_running_signal if signal.kind in RUNNING_SIGNALS else self._to_any_signal
        return _followed(signal, route.start, self.as_points_lie(route.start), onward, self._block_of)


def _followed(
    signal: Marker, start: Step, first: Sequence[Step], onward: Onward, block_of: Callable[[Step], str | None]
) -> Route:
    def unforked(steps: Sequence[Step]) -> Sequence[Step]:
        return steps if len(steps) == 1 else ()

    steps = tuple(reach(first, onward))
    certain = tuple(reach(unforked(first), lambda step: unforked(onward(step))))
    ends, blocks = tuple(filterfalse(onward, steps)), frozenset(filter(None, map(block_of, steps)))
    return Route(signal, start, steps, certain, ends, blocks)
