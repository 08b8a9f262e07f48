"""Making a shift at any layout from a seed. Only one that the faultless controller can work is given."""

from collections.abc import Iterator, Sequence
from random import Random

from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import Equipment, MarkerKind
from stationlimits.railway.layout import RUNNING_SIGNALS, Step, TrackKind
from stationlimits.railway.situation import Direction, Journey, Train, equipment_of
from stationlimits.support.errors import InputError
from stationlimits.training.shifts.faultless import worked
from stationlimits.training.shifts.marking import faults_of, needs_an_authority
from stationlimits.training.shifts.shift import (
    FEWEST_MINUTES,
    MOST_MINUTES,
    Failure,
    Move,
    Service,
    Shift,
    WorkParty,
)
from stationlimits.training.simulation.course import with_lengths
from stationlimits.training.simulation.running.ways import Ways

_ATTEMPTS = 12
# Our assumptions: the seconds between trains, and those left after the last one enters.
_HEADWAY, _LAST_TRAIN = 360, 540
_VISIBILITIES = (None, None, None, 120.0, 200.0)


def generate(analysis: LayoutAnalysis, seed: int, minutes: int = 20) -> Shift:
    """It works each draft through, so it takes some seconds."""
    if not FEWEST_MINUTES <= minutes <= MOST_MINUTES:
        raise InputError(f"A shift lasts from {FEWEST_MINUTES} to {MOST_MINUTES} minutes.")
    ways = Ways(with_lengths(analysis.layout))
    signalled = any(marker.kind is MarkerKind.CONTROLLED for marker in analysis.layout.markers.values())
    for attempt in range(_ATTEMPTS):
        # Later drafts have fewer trains. The last have arrivals alone, as do all where no signal leads out.
        most = max(1, (60 * minutes - _LAST_TRAIN) // _HEADWAY + 1 - attempt // 3)
        draft = _Draft(
            analysis, ways, Random(f"{seed} {attempt}"), departing=signalled and attempt < _ATTEMPTS - 3
        )
        if shift := draft.shift(seed, minutes, most):
            run = worked(shift)
            if not faults_of(run) and needs_an_authority(run):
                return shift
    raise InputError(
        "No shift could be made at this layout with that seed. Trains must be able to run from the edge of "
        "the drawing into a station's limits, and out again, in the time. Try another seed or a longer shift."
    )


def _direction(step: Step) -> Direction:
    return Direction.DOWN if step.down else Direction.UP


class _Draft:
    """One attempt at a shift."""

    def __init__(self, analysis: LayoutAnalysis, ways: Ways, random: Random, departing: bool) -> None:
        self._analysis, self._layout, self._ways, self._random = analysis, ways.layout, ways, random
        self._departing = departing
        self._inside = {track for limits in analysis.limits.values() for track in limits.tracks}

    def shift(self, seed: int, minutes: int, trains: int) -> Shift | None:
        random, layout = self._random, self._layout
        entries = [s for s in self._ways.entries.values() if layout.tracks[s.track].signalled_for(s.down)]
        ways_in = [way for entry in sorted(entries) for way in self._ways_to_a_stand(entry)]
        if not ways_in:
            return None
        chosen = [random.choice(ways_in) for _ in range(trains)]
        timetable = [self._service(number, way, minutes) for number, way in enumerate(chosen)]
        place = next((s.name for s in layout.stations.values() if self._is_at(s.id, chosen[0])), layout.name)
        visibility = random.choice(_VISIBILITIES)
        briefing = "Work the trains to the timetable, and answer whoever calls. Equipment may fail."
        return Shift(
            f"generated-{seed}",
            f"Shift {seed} at {place}",
            self._analysis,
            60 * 10 * random.randrange(6 * 24),
            minutes,
            tuple(timetable),
            tuple(self._failures(chosen[0])),
            tuple(self._work_parties(chosen)),
            briefing + (f" In the fog, drivers can see {visibility:g} m." if visibility else ""),
            seed,
            visibility,
        )

    def _is_at(self, station: str, way: Sequence[Step]) -> bool:
        return station in self._analysis.limits and way[-1].track in self._analysis.limits[station].tracks

    def _ends_a_road(self, step: Step) -> bool:
        kinds = {marker.kind for marker in self._layout.facing(step)}
        return bool(kinds & {*RUNNING_SIGNALS, MarkerKind.FIXED_TRAINSTOP}) or not self._layout.ways(step)

    def _ways_to_a_stand(self, entry: Step) -> list[tuple[Step, ...]]:
        """The ways to each long track of the first station, at whose end a train can stand."""
        tracks, inside = self._layout.tracks, self._inside

        def goes_no_further(step: Step) -> bool:
            leaves = step.track in inside and any(w.step.track not in inside for w in self._layout.ways(step))
            return leaves or any(m.kind is MarkerKind.FIXED_TRAINSTOP for m in self._layout.facing(step))

        found = [
            way
            for way in self._ways.search(entry, ends=goes_no_further)
            if way[-1].track in inside and tracks[way[-1].track].kind is not TrackKind.SIDING
        ]
        roads = [way for way in found if self._ends_a_road(way[-1]) and self._room(way) >= 100]
        return roads or [way for way in found if self._room(way) >= 300]

    def _room(self, way: Sequence[Step]) -> float:
        """The length of plain track at the end of a way, back to the last points, signal or sign."""
        metres = 0.0
        for step in reversed(way):
            if metres and self._ways.halts(step):
                break
            metres += self._layout.tracks[step.track].length or 0
            if any(self._ways.junctions([step])):
                break
        return metres

    def _service(self, number: int, way: tuple[Step, ...], minutes: int) -> Service:
        enters, last = number * _HEADWAY, way[-1]
        length = min(self._random.choice((70, 140, 280)), 10 * int(self._room(way) * 0.06))
        via = tuple(step.track for step in way[1:])
        moves = [Move(enters, Journey(_direction(way[0]), last.track, via))]
        for start in (last, last.reversed()) if self._departing else ():
            if out := [each for each in self._ways.search(start) if self._ways.is_edge(each[-1])]:
                at = min(enters + 180, 60 * minutes - 60)
                onward = tuple(step.track for step in out[0][1:] if start == last or step.track not in via)
                moves.append(Move(at, Journey(_direction(start), out[0][-1].track, onward)))
                break
        name = f"{self._random.randint(1, 7)}{self._random.choice('ABKS')}{10 + number}"
        return Service(Train(name, (way[0].track,), length=float(length)), enters, tuple(moves))

    def _failures(self, way: Sequence[Step]) -> Iterator[Failure]:
        """One thing fails in the way of the first train. It is not mended, so waiting achieves nothing."""
        layout, inside = self._layout, [step for step in way if step.track in self._inside]
        entering = way[max(0, way.index(inside[0]) - 1) : -1]
        signals = [m.id for s in entering for m in layout.facing(s) if m.kind is MarkerKind.CONTROLLED]
        nodes = (layout.nodes[id] for id in self._ways.junctions(inside))
        points = [n.id for n in nodes if equipment_of(n) is Equipment.POINTS and not n.hand_worked]
        kinds = [kind for kind in (signals, points, [step.track for step in inside]) if kind]
        yield Failure(0, self._random.choice(self._random.choice(kinds)))

    def _work_parties(self, used: Sequence[Sequence[Step]]) -> Iterator[WorkParty]:
        """Sometimes one asks for a track that a train is to use, and must be fitted in."""
        if self._random.random() < 0.4:
            yield WorkParty("Ganger", 60 * self._random.randint(1, 4), (used[0][-1].track,), 3)
