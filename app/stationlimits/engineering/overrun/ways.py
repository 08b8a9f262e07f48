"""The paths up to a signal, catchpoints or buffer stop, and on from a signal to its hazard."""

from collections.abc import Iterator
from dataclasses import dataclass

from stationlimits.railway.layout import (
    RUNNING_SIGNALS,
    SIGNALS,
    Layout,
    Marker,
    MarkerKind,
    Node,
    NodeKind,
    Problem,
    Step,
)
from stationlimits.railway.words import describe


@dataclass(frozen=True)
class Run:
    """From the running signal in rear, if any. `stop` is the step that ends at the signal at STOP."""

    steps: tuple[Step, ...]
    signal: Marker | None
    stop: Step | None
    signalled: bool
    # The step up to the signal in rear, at whose line speed a train may pass it.
    entry: Step | None = None


@dataclass(frozen=True)
class Ending:
    """The hazard is `distance` metres on: a node, or else the end of the overlap."""

    steps: tuple[Step, ...]
    distance: float
    node: Node | None = None
    problem: Problem | None = None


def runs_to(layout: Layout, subject: Marker | Node, last: Step) -> Iterator[Run]:
    def shows_stop(step: Step) -> bool:
        """Open catchpoints hold their signal at STOP. A signal with a fixed trainstop is a fixed red."""
        kinds = {marker.kind for marker in layout.facing(step)}
        held = subject.kind is NodeKind.CATCHPOINTS or step == last or MarkerKind.FIXED_TRAINSTOP in kinds
        return held and bool(kinds & SIGNALS)

    def with_traffic(steps: tuple[Step, ...]) -> bool:
        tracks = ((layout.tracks[step.track], step.down) for step in steps)
        return all(track.traffic is None or track.signalled_for(down) for track, down in tracks)

    waiting: list[tuple[tuple[Step, ...], Step | None]] = [((last,), last if shows_stop(last) else None)]
    while waiting:
        steps, stop = waiting.pop()
        before = layout.before(steps[0])
        if not before or any(step in steps for step in before):
            yield Run(steps, None, stop, with_traffic(steps))
        for step in (step for step in before if step not in steps):
            signal = next((m for m in layout.facing(step) if m.kind in RUNNING_SIGNALS), None)
            if stop is None and shows_stop(step):
                waiting.append(((step, *steps), step))
            elif signal:
                yield Run(steps, signal, stop, signalled=True, entry=step)
            else:
                waiting.append(((step, *steps), stop))


def endings(layout: Layout, subject: Marker | Node, last: Step) -> Iterator[Ending]:
    """An overlap goes every way that points could lie, and ends early at catchpoints or a buffer stop."""
    if isinstance(subject, Node):
        yield Ending((), 0, subject)
        return
    name, overlap = describe(layout, subject.id), subject.overlap
    if overlap is None or overlap < 0:
        yield Ending((), 0, problem=Problem(subject.id, f"Enter the overlap of {name}."))
        return
    waiting: list[tuple[tuple[Step, ...], float]] = [((), 0)]
    while waiting:
        steps, gone = waiting.pop()
        step = steps[-1] if steps else last
        node = layout.nodes.get(layout.node_ahead(step))
        derails = node and node.kind is NodeKind.CATCHPOINTS and node.approach == step.track
        onward = [way.step for way in layout.ways(step)]
        if node and gone <= overlap and (derails or node.kind is NodeKind.BUFFER_STOP):
            yield Ending(steps, gone, node)
        elif gone >= overlap or (steps and not layout.tracks[step.track].length):
            yield Ending(steps, overlap)
        elif not onward or any(each in steps for each in onward):
            words = f"The overlap of {name} runs off the drawing. Draw the line for {overlap:g} m beyond it."
            yield Ending(steps, overlap, problem=Problem(subject.id, words))
        else:
            waiting += [((*steps, each), gone + (layout.tracks[each.track].length or 0)) for each in onward]
