"""A timetable and failures for any layout, drawn from a seed."""

import math
from collections.abc import Iterator
from itertools import accumulate, count
from random import Random
from typing import NamedTuple

from stationlimits.railway.kinds import Equipment, MarkerKind
from stationlimits.railway.layout import Layout, Step, TrackKind, Traffic
from stationlimits.railway.situation import equipment_of
from stationlimits.support.errors import InputError
from stationlimits.training.simulation.course import with_lengths
from stationlimits.training.simulation.running.timetable import Failure, Service, Stop
from stationlimits.training.simulation.running.ways import Ways

# Our assumptions, in metres and seconds. A train is shortened to fit its platform.
_LENGTHS = (80.0, 120.0, 160.0)
_SHORTEST, _SPARE = 20.0, 25.0
_HEADWAY = {"one way": 360.0, "two way": 720.0}
_DWELL, _TURN_ROUND = 30.0, 240.0
_BETWEEN_FAILURES, _TO_MEND = (420.0, 900.0), (120.0, 300.0)
# The least distance between the trains that are on a long line at the start, and the most from one entry.
_APART, _MOST_UNDER_WAY = 40_000.0, 12
_FAILING = (Equipment.SIGNALS, Equipment.POINTS, Equipment.TRACKS, Equipment.TRAINSTOPS)


class _Working(NamedTuple):
    """A way to run a train from an entry: its exit, any stop, and the longest train that the stop takes."""

    exit: str
    stop: str | None
    reverses: bool
    room: float
    # Whether a shorter train would stand beyond an intermediate trainstop, and be tripped as it left.
    fills: bool = False

    def takes(self, length: float) -> bool:
        return length == self.room if self.fills else length <= self.room


def services(layout: Layout, seed: int) -> Iterator[Service]:
    """Trains without end, in the order in which they are due. Raises InputError if none can run."""
    ways = Ways(with_lengths(layout))
    workings = {entry: found for entry in sorted(ways.entries) if (found := _workings(ways, entry))}
    if not workings:
        raise InputError(
            "No train can enter this layout and leave again. It needs a line to the edge of the drawing."
        )
    return _services(ways, workings, Random(f"trains {seed}"))


def _services(ways: Ways, workings: dict[str, list[_Working]], random: Random) -> Iterator[Service]:
    due = {entry: 5.0 + 45 * at for at, entry in enumerate(random.sample(list(workings), len(workings)))}
    for number in count():
        entry = min(due, key=due.__getitem__)
        step, chosen = ways.entries[entry], random.choice(workings[entry])
        length = min(math.inf if chosen.fills else random.choice(_LENGTHS), chosen.room)
        goes = (chosen.exit, chosen.reverses)
        alike = (w.stop for w in workings[entry] if w.takes(length) and (w.exit, w.reverses) == goes)
        tracks = tuple(dict.fromkeys(filter(None, (chosen.stop, *alike))))
        stop = Stop(tracks, dwell=_TURN_ROUND if chosen.reverses else _DWELL, reverses=chosen.reverses)
        name = f"{number // 45 % 9 + 1}{'KSPT'[number // 405 % 4]}{number % 45 * 2 + 10 + step.down}"
        yield Service(name, round(due[entry]), entry, chosen.exit, (stop,) if chosen.stop else (), length)
        two_way = ways.layout.tracks[entry].signalled_for(not step.down)
        due[entry] += _HEADWAY["two way" if two_way else "one way"] * random.uniform(0.7, 1.3)


def under_way(ways: Ways) -> Iterator[tuple[Service, Step]]:
    """The trains that are already out on a long line at the start, each with the step that it is on.

    On a line worked both ways they are past its middle, so that no opposing train can hold them all up.
    """
    layout, numbers = ways.layout, count()
    for start in (step for _, step in sorted(ways.entries.items())):
        through = [way for way in ways.search(start) if ways.is_edge(way[-1])]
        if not (through and layout.tracks[start.track].signalled_for(start.down)):
            continue
        way = through[-1][::-1]
        to_go = list(accumulate(layout.tracks[step.track].length or 0 for step in way))
        two_way = any(layout.tracks[step.track].traffic is Traffic.BOTH for step in way)
        furthest = to_go[-1] / (2 if two_way else 1)
        wanted = apart = max(_APART, furthest / _MOST_UNDER_WAY)
        for step, metres in zip(way, to_go, strict=True):
            has_room = (layout.tracks[step.track].length or 0) >= _LENGTHS[0] + _SPARE
            if wanted <= metres <= furthest and has_room and ways.signals(step):
                name, wanted = f"0K{next(numbers) * 2 + 10 + step.down}", metres + apart
                yield Service(name, 0, exit=way[0].track, length=_LENGTHS[0]), step


def _workings(ways: Ways, entry: str) -> list[_Working]:
    """Through trains where there is a way through, and trains that turn back at the end of a running line."""
    layout, start = ways.layout, ways.entries[entry]
    if not layout.tracks[entry].signalled_for(start.down):
        return []
    found, reached = [], list(ways.search(start))
    first = len(ways.way_in(entry))
    for way in (way for way in reached if way[:first] == ways.way_in(entry)):
        last = way[-1]
        if ways.is_edge(last):
            platforms = [at for at, step in enumerate(way) if layout.tracks[step.track].platform]
            stops = [way[at].track for at in platforms if at + 1 not in platforms]
            found.append(_Working(last.track, stops[0] if stops else None, False, max(_LENGTHS)))
        elif not layout.ways(last) and layout.tracks[last.track].kind is TrackKind.RUNNING_LINE:
            exits = [out[-1].track for out in ways.search(last.reversed()) if ways.is_edge(out[-1])]
            room, fills = _room(ways, way)
            if room >= _SHORTEST:
                found += [_Working(exit, last.track, True, room, fills) for exit in exits]
    return found


def _room(ways: Ways, way: tuple[Step, ...]) -> tuple[float, bool]:
    """The longest train that stands inside the signal and points at the end of a line, and if it must."""
    metres, fills = -_SPARE, False
    for step in reversed(way):
        kinds = [marker.kind for marker in ways.facing(step)]
        fills |= MarkerKind.INTERMEDIATE_TRAINSTOP in kinds
        if MarkerKind.FIXED_TRAINSTOP in kinds:
            metres = -_SPARE
        metres += ways.layout.tracks[step.track].length or 0
        if ways.signals(step.reversed()) or any(ways.junctions([step])):
            break
    return metres, fills


def failures(layout: Layout, seed: int) -> Iterator[Failure]:
    """Failures without end, one at a time, each mended within a few minutes."""
    random, at = Random(f"failures {seed}"), 0.0
    things = [*layout.markers.values(), *(n for n in layout.nodes.values() if not n.hand_worked)]
    every = [*things, *layout.tracks.values()]
    kinds = [ids for kind in _FAILING if (ids := sorted(t.id for t in every if equipment_of(t) is kind))]
    while kinds:
        at += round(random.uniform(*_BETWEEN_FAILURES))
        yield Failure(at, random.choice(random.choice(kinds)), at + round(random.uniform(*_TO_MEND)))
