"""The ways that signalled trains can go on a layout, however the points lie just now."""

from collections.abc import Callable, Container, Iterator, Sequence
from functools import cache, cached_property

from stationlimits.railway.graph import cheapest, reach
from stationlimits.railway.kinds import MarkerKind, NodeKind, State
from stationlimits.railway.layout import (
    PLAIN_NODES,
    RUNNING_SIGNALS,
    SIGNALS,
    Layout,
    Lie,
    Marker,
    Step,
    TrackKind,
    Traffic,
)
from stationlimits.railway.paths import passages
from stationlimits.railway.routes import next_signals, open_route
from stationlimits.railway.situation import DETECTED_AS
from stationlimits.railway.trainstops.trains import STANDS_BACK

# In choosing a way, reversed points count as this many metres, and a siding as this many times its length.
_TURNOUT_METRES = 50.0
_SIDING_FACTOR = 3


class Ways:
    """Searches a layout, and keeps each result that depends only on the layout."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.facing = cache(layout.facing)
        self.signals = cache(lambda step: [m for m in self.facing(step) if m.kind in SIGNALS])
        self.through_automatics = cache(self._through_automatics)
        self.routes = cache(self.routes_avoiding)
        self.way_in = cache(self._way_in)
        self._junction = cache(self._junction_behind)
        self._onward = cache(self._costs)

    def halts(self, step: Step) -> Marker | None:
        """The signal or station limits sign at the end of a step."""
        signs = (marker for marker in self.facing(step) if marker.kind is MarkerKind.SIGN)
        return next(iter(self.signals(step)), None) or next(signs, None)

    def is_edge(self, step: Step) -> bool:
        node = self.layout.nodes.get(self.layout.node_ahead(step))
        return node is not None and node.kind is NodeKind.BOUNDARY

    def junctions(self, steps: Sequence[Step]) -> Iterator[str]:
        """The points, catchpoints and diamonds that lead onto some steps."""
        return filter(None, map(self._junction, steps))

    def _junction_behind(self, step: Step) -> str | None:
        node = self.layout.nodes.get(self.layout.node_ahead(step.reversed()))
        return node.id if node and (node.kind.derails or node.kind.info.tracks > 2) else None

    def needs(self, start: Step | None, steps: Sequence[Step]) -> Iterator[tuple[str, State]]:
        """The position that some steps need of each set of points and catchpoints."""
        for passage in passages(self.layout, (start, *steps) if start else steps):
            if passage.lie:
                yield passage.node, DETECTED_AS[passage.lie]
            elif self.layout.nodes[passage.node].kind.derails:
                yield passage.node, State.CLOSED

    def _costs(self, step: Step, with_traffic: bool) -> list[tuple[Step, float]]:
        node, found = self.layout.nodes.get(self.layout.node_ahead(step)), []
        for way in () if node is None or node.hand_worked else self.layout.ways(step):
            track = self.layout.tracks[way.step.track]
            metres = (track.length or 0) * (_SIDING_FACTOR if track.kind is TrackKind.SIDING else 1)
            if track.signalled_for(way.step.down) or not with_traffic:
                found.append((way.step, metres + _TURNOUT_METRES * (way.lie is Lie.REVERSE)))
        return found

    def search(
        self,
        start: Step,
        avoiding: Container[str] = (),
        ends: Callable[[Step], object] = lambda _: False,
        with_traffic: bool = True,
    ) -> Iterator[tuple[Step, ...]]:
        """The best way from `start` to each step. No way goes on beyond a step that `ends` it."""

        def onward(step: Step) -> list[tuple[Step, float]]:
            ways = () if ends(step) else self._onward(step, with_traffic)
            return [way for way in ways if way[0].track not in avoiding]

        return cheapest(start, onward)

    def routes_avoiding(self, signal: str, avoiding: Container[str] = ()) -> list[tuple[Step, ...]]:
        """The best route from a signal to each place that it can lead to."""
        marker = self.layout.markers[signal]
        start, running = self.layout.step_to(marker), marker.kind in RUNNING_SIGNALS

        def ends(step: Step) -> bool:
            return step != start and bool(
                next_signals(self.layout, marker, step) or not self.layout.ways(step)
            )

        ways = self.search(start, avoiding, ends, with_traffic=running) if start else ()
        return [way[1:] for way in ways if ends(way[-1]) and self.can_be_set(start, way[1:])]

    def _way_in(self, track: str) -> tuple[Step, ...]:
        """The steps from the edge of the drawing to the nearest signal or sign, or else as far as they go."""
        found = list(self.search(self.entries[track], ends=self.halts))
        return next((way for way in found if self.halts(way[-1])), None) or next(
            (way for way in found if not self.layout.ways(way[-1])), found[-1]
        )

    def room_for(self, steps: Sequence[Step], length: float) -> tuple[Step, ...]:
        """The last of some steps: as many as a train may stand on when it stops short of their end."""
        first, metres = len(steps), -STANDS_BACK
        while first and metres < length:
            first -= 1
            metres += self.layout.tracks[steps[first].track].length or 0
        return tuple(steps[first:])

    def can_be_set(self, start: Step | None, steps: Sequence[Step]) -> bool:
        """Whether some steps need no points, or pair of points, to lie both ways."""
        wanted: dict[str, State] = {}
        return all(
            wanted.setdefault(min(id, self.layout.partner_of.get(id, id)), position) is position
            for id, position in self.needs(start, steps)
        )

    def _through_automatics(self, last: Step) -> tuple[Step, ...]:
        """The steps beyond a route that automatic signals would let a train run on over."""

        def onward(step: Step) -> list[Step]:
            holds = any(marker.kind is MarkerKind.CONTROLLED for marker in self.signals(step))
            return (
                [] if holds or len(self.layout.ways(step)) > 1 else [w.step for w in self.layout.ways(step)]
            )

        automatic = any(marker.kind is MarkerKind.AUTOMATIC for marker in self.signals(last))
        return tuple(reach(onward(last), onward)) if automatic else ()

    @cached_property
    def always_set(self) -> dict[str, None]:
        """The automatic signals over plain one-way line that no other signal's route uses."""
        layout = self.layout
        routes = [
            r for id, m in layout.markers.items() if m.kind in SIGNALS and (r := open_route(layout, id)[0])
        ]
        shunted = {s for route in routes if route.signal.kind not in RUNNING_SIGNALS for s in route.steps}

        def plain(step: Step) -> bool:
            track, node = layout.tracks[step.track], layout.nodes.get(layout.node_ahead(step.reversed()))
            one_way = track.traffic is not Traffic.BOTH and track.signalled_for(step.down)
            free = step not in shunted and step.reversed() not in shunted
            return (
                one_way and free and node is not None and node.kind in PLAIN_NODES and not node.kind.derails
            )

        return {
            route.signal.id: None
            for route in routes
            if route.signal.kind is MarkerKind.AUTOMATIC and route.steps and all(map(plain, route.steps))
        }

    @cached_property
    def entries(self) -> dict[str, Step]:
        """The step by which a train comes onto each track at the edge of the drawing."""
        steps = (Step(id, down) for id in self.layout.tracks for down in (True, False))
        found = [step for step in steps if self.is_edge(step.reversed())]
        found.sort(key=lambda step: self.layout.tracks[step.track].signalled_for(step.down))
        return {step.track: step for step in found}
