"""Tables of what lies next to each step of a layout. They hold nothing about any situation."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from stationlimits.railway.graph import Table
from stationlimits.railway.kinds import MarkerKind
from stationlimits.railway.layout import RUNNING_SIGNALS, SIGNALS, Layout, Lie, Marker, Step


class Choice(NamedTuple):
    """The facing points at the end of a step, and the steps on for each lie, or with the lie in doubt."""

    points: str
    ways: Mapping[Lie | None, tuple[Step, ...]]


class StepTables:
    """Each entry is worked out when a verdict first needs it, and kept for as long as the layout."""

    def __init__(self, layout: Layout) -> None:
        self.reversed = Table(Step.reversed)
        # The steps on, however any points lie.
        self.all_ways = Table(partial(_all_ways, layout))
        self.choices = Table(partial(_choice, layout))
        self.block = Table(partial(_block, layout))
        # The signals that face a train at the end of a step, and the running signals among them.
        self.signals = Table(partial(_signals, layout))
        self.running_signals = Table(partial(_running_signals, layout))
        # Whether there are signals there, and none is automatic.
        self.only_controlled = Table(partial(_only_controlled, layout))
        # The steps before a step, unless a running signal is at its end.
        self.back_to_a_signal = Table(partial(_back_to_a_signal, layout))
        # By track: the steps that lead onto it from either end, and the tracks that touch it.
        self.onto = Table(partial(_onto, layout))
        self.neighbours = Table(layout.neighbours)


def _all_ways(layout: Layout, step: Step) -> tuple[Step, ...]:
    return tuple(way.step for way in layout.ways(step))


def _choice(layout: Layout, step: Step) -> Choice | None:
    ways = layout.ways(step)
    by_lie = {lie: tuple(way.step for way in ways if lie in (None, way.lie)) for lie in (None, *Lie)}
    return Choice(layout.node_ahead(step), by_lie) if len(ways) > 1 else None


def _block(layout: Layout, step: Step) -> str | None:
    return layout.tracks[step.track].block


def _signals(layout: Layout, step: Step) -> tuple[Marker, ...]:
    return tuple(marker for marker in layout.facing(step) if marker.kind in SIGNALS)


def _running_signals(layout: Layout, step: Step) -> tuple[Marker, ...]:
    return tuple(marker for marker in layout.facing(step) if marker.kind in RUNNING_SIGNALS)


def _only_controlled(layout: Layout, step: Step) -> bool:
    kinds = {signal.kind for signal in _signals(layout, step)}
    return bool(kinds) and MarkerKind.AUTOMATIC not in kinds


def _back_to_a_signal(layout: Layout, step: Step) -> tuple[Step, ...]:
    return () if _running_signals(layout, step) else layout.before(step)


def _onto(layout: Layout, track: str) -> tuple[Step, ...]:
    return (*layout.before(Step(track, True)), *layout.before(Step(track, False)))
