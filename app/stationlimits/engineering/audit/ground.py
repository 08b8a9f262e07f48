"""The track on the approach to a place, and beyond it."""

from collections.abc import Callable, Iterable
from heapq import heappop, heappush

from stationlimits.railway.layout import (
    RUNNING_SIGNALS,
    Layout,
    Marker,
    MarkerKind,
    NodeKind,
    Step,
    TrackKind,
)
from stationlimits.railway.routes import next_signals
from stationlimits.railway.walking import reach


def positive(figure: float | None) -> float | None:
    """A length or speed, unless it is missing or could not be true."""
    return figure if figure is not None and figure > 0 else None


def may_run(layout: Layout, step: Step) -> bool:
    """Traffic that is not entered rules nothing out."""
    track = layout.tracks[step.track]
    return track.traffic is None or track.signalled_for(step.down)


def facing(layout: Layout, step: Step, *kinds: MarkerKind) -> list[Marker]:
    return [marker for marker in layout.facing(step) if marker.kind in kinds]


def kind_ahead(layout: Layout, step: Step) -> NodeKind | None:
    node = layout.nodes.get(layout.node_ahead(step))
    return node.kind if node else None


def steps_beyond(layout: Layout, step: Step) -> list[Step]:
    return [way.step for way in layout.ways(step)]


def shortest(
    layout: Layout, starts: Iterable[Step], onward: Callable[[Step, float], Iterable[Step]]
) -> dict[Step, float]:
    """The least metres run before each step is entered. A length that is missing counts as nothing."""
    found: dict[Step, float] = {}
    queue = sorted((0.0, step) for step in starts)
    while queue:
        metres, step = heappop(queue)
        if step not in found:
            found[step] = metres
            after = metres + (positive(layout.tracks[step.track].length) or 0)
            for following in onward(step, after):
                heappush(queue, (after, following))
    return found


def routes(layout: Layout, signal: Marker, ends: Callable[[Step], bool] = lambda _: False) -> list[Step]:
    """The steps up to the next signal, however the points lie, nearest first."""
    start = layout.step_to(signal)

    def onward(step: Step) -> list[Step]:
        return [] if ends(step) or next_signals(layout, signal, step) else steps_beyond(layout, step)

    return list(reach(steps_beyond(layout, start), onward)) if start and not ends(start) else []


def is_trapped(layout: Layout, step: Step) -> bool:
    node = layout.nodes.get(layout.node_ahead(step))
    return node is not None and node.kind is NodeKind.CATCHPOINTS and node.approach == step.track


def untrapped_running_lines(layout: Layout, signal: Marker) -> list[str]:
    """The running lines that a train passing a signal could reach without meeting catchpoints."""
    steps = routes(layout, signal, lambda step: is_trapped(layout, step))
    return [step.track for step in steps if layout.tracks[step.track].kind is TrackKind.RUNNING_LINE]


def is_platform_end(layout: Layout, step: Step) -> bool:
    return layout.tracks[step.track].platform is True


def dead_end(layout: Layout, last: Step) -> list[Step]:
    """The road to a buffer stop: back to the points, or to a running signal that is not in a platform."""

    def back(step: Step) -> tuple[Step, ...]:
        signalled = step != last and facing(layout, step, *RUNNING_SIGNALS)
        joined = layout.tracks_at.get(layout.node_ahead(step.reversed()), ())
        ends = len(joined) != 2 or (signalled and not is_platform_end(layout, step))
        return () if ends else layout.before(step)

    return list(reach([last], back))


class Approach:
    """Every way up to the end of a step from the running signals in rear, with the trainstops on them.

    Signals at the ends of the steps `within` do not start it.
    """

    def __init__(self, layout: Layout, last: Step, within: Iterable[Step] = ()) -> None:
        self.layout, self.last = layout, last
        self._within = {last, *within}
        # The metres from the end of each step to the end of the last.
        self.metres = shortest(layout, [last], lambda step, _: self._inner(step))

    def before(self, step: Step) -> list[Step]:
        return [earlier for earlier in self.layout.before(step) if may_run(self.layout, earlier)]

    def _inner(self, step: Step) -> list[Step]:
        return [
            earlier
            for earlier in self.before(step)
            if earlier in self._within or not facing(self.layout, earlier, *RUNNING_SIGNALS)
        ]

    def _is_entry(self, step: Step) -> bool:
        before = self.before(step)
        return not before or len(self._inner(step)) < len(before)

    def last_met(self, step: Step, kind: MarkerKind, at_its_end: bool = True) -> list[Marker]:
        """The last trainstop of a kind on each way to the end of a step. None if any way lacks one."""

        def met(each: Step) -> list[Marker]:
            return facing(self.layout, each, kind) if at_its_end or each != step else []

        steps = reach([step], lambda each: () if met(each) else self._inner(each))
        if any(self._is_entry(each) and not met(each) for each in steps):
            return []
        return [marker for each in steps for marker in met(each)]

    def onward_from(self, step: Step) -> list[Step]:
        """The steps between the end of this one and the end of the last."""

        def onward(each: Step) -> list[Step]:
            ahead = () if each == self.last else steps_beyond(self.layout, each)
            return [following for following in ahead if following in self.metres]

        return list(reach(onward(step), onward))

    def signals_in_rear(self) -> list[tuple[Marker, list[Step], float]]:
        """Each with the steps and the least metres from it to the end of the last step."""
        found: dict[str, tuple[Marker, list[Step], float]] = {}
        for step, metres in self.metres.items():
            metres += positive(self.layout.tracks[step.track].length) or 0
            for earlier in self.before(step):
                for signal in facing(self.layout, earlier, *RUNNING_SIGNALS):
                    if signal.id not in found or metres < found[signal.id][2]:
                        found[signal.id] = signal, self.onward_from(earlier), metres
        return list(found.values())
