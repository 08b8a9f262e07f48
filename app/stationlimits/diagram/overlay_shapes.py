"""What is drawn along the tracks, over the railway: paths, limits, held blocks and alarms."""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import dataclass

from stationlimits.diagram.callouts import Callout
from stationlimits.diagram.legs import DrawnLeg
from stationlimits.diagram.movements import (
    alarm_symbol,
    flag,
    limit_bar,
    out_of_sequence_symbol,
    path_outline,
)
from stationlimits.diagram.shapes import Ink, Point, Shape, drawn_along, length_of, middle
from stationlimits.diagram.symbols import held_symbol, other_movement_symbol, path_symbol, run_on_symbol
from stationlimits.diagram.things import ThingShapes
from stationlimits.diagram.trains import TrainPlates
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Step


@dataclass(frozen=True)
class Overlay:
    """What is drawn over the railway: the movement being tested, and what bears on it."""

    train: str | None = None
    under: tuple[Step, ...] = ()
    path: tuple[Step, ...] = ()
    stops_short: bool = False
    others: tuple[Step, ...] = ()
    held: tuple[str, ...] = ()
    # The last step of each authority in force, with the words for its limit.
    limits: tuple[tuple[Step, str], ...] = ()
    lit: frozenset[str] = frozenset()
    faulty: frozenset[str] = frozenset()
    # Those of `others` that no authority gives, but that automatic signals would let a train take.
    run_on: frozenset[Step] = frozenset()
    legs: tuple[DrawnLeg, ...] = ()
    # Some tracks, with the lines of one note about them all.
    notes: tuple[tuple[tuple[str, ...], tuple[str, ...]], ...] = ()
    # The tracks that each alarm is about, with the words for its flag.
    alarms: tuple[tuple[tuple[str, ...], str], ...] = ()
    # For paper, which cannot be zoomed: things whose names are never dropped, and flags at given places.
    named: tuple[str, ...] = ()
    marks: tuple[tuple[Point, str], ...] = ()
    # Tracks that a feed shows occupied with no train next to them.
    out_of_sequence: frozenset[str] = frozenset()


class OverlayShapes:
    """An overlay on the tracks that are shown: its shapes, the flags that it wants, and its path's lines."""

    def __init__(
        self, overlay: Overlay, things: ThingShapes, plates: TrainPlates, shown: Container[str]
    ) -> None:
        self._overlay, self._things, self._plates, self._shown = overlay, things, plates, shown
        self._layout, self._geometry = things.layout, things.geometry
        self.shapes: list[Shape] = []
        self.flags: list[Callout] = []
        self.path: list[Sequence[Point]] = []
        self._alarms()
        self._others()
        self._path()
        # The flags of the alarms and of the movement being tested.
        self.pressing = self.flags.copy()
        self._limits()
        self.flags += [flag(point, words, Ink.OTHER) for point, words in overlay.marks]

    def _draw(self, line: Sequence[Point], symbol: Callable[[Sequence[Point]], Iterable[Shape]]) -> None:
        self.shapes += drawn_along(line, self._things.labels.bold_scale, symbol)

    def _in_view(self, steps: Iterable[Step]) -> Iterator[Step]:
        return (step for step in steps if step.track in self._shown)

    def _alarms(self) -> None:
        for tracks, words in self._overlay.alarms:
            if lines := [self._geometry.lines[track] for track in tracks if track in self._shown]:
                for line in lines:
                    self._draw(line, alarm_symbol)
                self.flags.append(flag(middle(max(lines, key=length_of))[0], words, Ink.STOP))

    def _others(self) -> None:
        layout, overlay = self._layout, self._overlay
        for track in (t for block in overlay.held for t in layout.tracks_of.get(block, ())):
            if track in self._shown:
                self._draw(self._things.gapped(layout.tracks[track]), held_symbol)
        for track in (track for track in sorted(overlay.out_of_sequence) if track in self._shown):
            self._draw(self._things.gapped(layout.tracks[track]), out_of_sequence_symbol)
        for step in self._in_view(overlay.others):
            if not self._plates.on([step.track]):
                symbol = run_on_symbol if step in overlay.run_on else other_movement_symbol
                self._draw(self._geometry.line_of(step), symbol)

    def _path(self) -> None:
        things, overlay = self._things, self._overlay
        # Short tracks are joined up, so that the arrows along them are evenly spaced.
        runs: list[tuple[bool, list[Point]]] = []
        for step in self._in_view(overlay.path):
            track, last = self._layout.tracks[step.track], step == overlay.path[-1]
            line = things.gapped(track)[:: 1 if step.down else -1]
            solid = things.state_of(track) in (State.CLEAR, None)
            if last and (overlay.stops_short or step in overlay.under):
                part, solid = self._plates.run_over(step, overlay.train), True
                end = self._geometry.line_of(step)[-1]
                line = part if overlay.stops_short or part[-2] == end else [*part[:-1], end]
            if runs and runs[-1][0] == solid and runs[-1][1][-1] == line[0]:
                runs[-1][1].extend(line[1:])
            else:
                runs.append((solid, line))
            if last:
                self._limit(line, "LIMIT", Ink.PATH)
        for solid, line in runs:
            self._draw(line, path_symbol if solid else path_outline)
            self.path.append(line)

    def _limits(self) -> None:
        for step, words in self._overlay.limits:
            if step.track in self._shown:
                moving = next((train.id for train in self._plates.on([step.track]) if train.movement), None)
                self._limit(self._plates.run_over(step, moving), words, Ink.OTHER)

    def _limit(self, line: Sequence[Point], words: str, ink: Ink) -> None:
        self._draw(line, lambda each: limit_bar(each, ink))
        self.flags.append(flag(line[-1], words, ink))
