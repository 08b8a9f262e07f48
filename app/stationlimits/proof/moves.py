"""Everything that can happen next in a state. Whether an authority is given is for the engine to say."""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from stationlimits.proof.ground import Ground
from stationlimits.proof.snapshot import Holds, Runner, Snapshot
from stationlimits.railway.layout import NodeKind, Step

# How many blocks of each approach are explored, counted outwards from the limit.
BLOCKS_OUT = 2
_Steps = tuple[Step, ...]


class Act(Enum):
    STANDS = auto()
    THROW = auto()
    SECTION = auto()
    AUTHORISE = auto()
    ADVANCE = auto()
    STOP = auto()
    LEAVE = auto()


class Move(NamedTuple):
    """One step of the proof: what becomes of one train, or which points are thrown."""

    act: Act
    before: Runner | None = None
    after: Runner | None = None
    points: frozenset[str] = frozenset()

    def applied_to(self, state: Snapshot) -> Snapshot:
        if self.act is Act.THROW:
            return Snapshot(state.trains, state.thrown ^ self.points)
        return state.with_train(self.before, self.after)


class Moves:
    def __init__(self, ground: Ground, inside: frozenset[str], trains: int, long_trains: bool) -> None:
        self._ground, self._inside, self._most = ground, inside, trains
        self._length = 2 if long_trains else 1
        self.tracks = _with_approaches(ground, inside)
        steps = [Step(track, down) for track in self.tracks for down in (True, False)]
        self.nodes = list(dict.fromkeys(map(ground.end, steps)))
        self._exits = [
            step
            for step in steps
            if ground.node(step).kind is not NodeKind.BUFFER_STOP and not self._onward(step)
        ]
        # A long train may be found over points that do not lie for it, where no movement could have left it.
        places: list[_Steps] = [(step,) for step in steps]
        places += [(step, s) for step in steps for s in self._onward(step)] if long_trains else []
        self._places = list(dict.fromkeys(Runner(under).stopped() for under in places))
        self._levers = self._find_levers()
        self._paths: dict[_Steps, list[_Steps]] = {}

    def _onward(self, step: Step) -> list[Step]:
        return [s for s in self._ground.onward(step) if s.track in self.tracks]

    def _find_levers(self) -> list[frozenset[str]]:
        """The points and catchpoints, with those that are paired together."""
        nodes = self._ground.layout.nodes
        moving = (NodeKind.POINTS, NodeKind.SLIP, NodeKind.CATCHPOINTS)
        pairs = [{node.id, node.paired_with} for node in nodes.values() if node.paired_with]
        levers = (
            frozenset({id}.union(*(pair for pair in pairs if id in pair)))
            for id in self.nodes
            if id in nodes and nodes[id].kind in moving
        )
        return list(dict.fromkeys(levers))

    def paths(self, under: _Steps) -> list[_Steps]:
        """Every path ahead of a train, however the points lie, shortest first."""
        if under not in self._paths:
            found = [under]
            for steps in found:
                used = {step.track for step in steps}
                found += [(*steps, s) for s in self._onward(steps[-1]) if s.track not in used]
            self._paths[under] = [steps[len(under) :] for steps in found[1:]]
        return self._paths[under]

    def events(self, state: Snapshot) -> Iterator[Move]:
        """What can happen without the engine being asked."""
        if len(state.trains) < self._most:
            yield from self._newcomers(state)
        locked = {points for train in state.trains for points, _ in self._ground.needs(train.steps)}
        yield from (Move(Act.THROW, points=lever) for lever in self._levers if not lever & locked)
        for train in dict.fromkeys(state.trains):
            if train.holds:
                yield from self._going_on(train)
            else:
                yield from (move for under in train.either_way() for move in self._by_section(train, under))

    def authorities(self, state: Snapshot) -> Iterator[Move]:
        """Every authority that could be asked for, however unwise."""
        for train in dict.fromkeys(train for train in state.trains if not train.holds):
            yield from self._setting_off(train, state)

    def _newcomers(self, state: Snapshot) -> Iterator[Move]:
        if not any(train.holds for train in state.trains):
            for place in self._places:
                if not any(train.stands_on(step.track) for step in place.under for train in state.trains):
                    yield Move(Act.STANDS, None, place)
        for step in self._exits:
            if self._in_section(step.reversed()):
                yield from self._by_section(None, (step.reversed(),))

    def _in_section(self, step: Step) -> bool:
        track = self._ground.layout.tracks[step.track]
        return step.track not in self._inside and track.signalled_for(step.down)

    def _by_section(self, before: Runner | None, under: _Steps) -> Iterator[Move]:
        for path in ((), *self.paths(under)):
            if all(map(self._in_section, path or under[-1:])):
                yield Move(Act.SECTION, before, Runner(under, path, Holds.SECTION))

    def _setting_off(self, train: Runner, state: Snapshot) -> Iterator[Move]:
        standing = [{s.track for s in other.under} for other in state.trains if not other.holds]
        for under in train.either_way():
            for path in self.paths(under):
                yield Move(Act.AUTHORISE, train, Runner(under, path, Holds.VERBAL))
                *on_the_way, last = (step.track for step in (under[-1], *path))
                if any(last in tracks and tracks.isdisjoint(on_the_way) for tracks in standing):
                    yield Move(Act.AUTHORISE, train, Runner(under, path, Holds.UP_TO_TRAIN))

    def _going_on(self, train: Runner) -> Iterator[Move]:
        under, ahead, holds = train
        yield Move(Act.STOP, train, train.stopped())
        if ahead:
            yield Move(Act.ADVANCE, train, Runner((*under, ahead[0])[-self._length :], ahead[1:], holds))
        elif under[-1] in self._exits:
            yield Move(Act.LEAVE, train, None)
        if len(under) > 1:
            yield Move(Act.ADVANCE, train, Runner(under[1:], ahead, holds))


def _with_approaches(ground: Ground, inside: frozenset[str]) -> dict[str, int]:
    """The tracks explored, each with how many blocks out it is."""
    depths = dict.fromkeys((track for track in ground.layout.tracks if track in inside), 0)
    queue = list(depths)
    for track in queue:
        for step in (s for down in (True, False) for s in ground.touching(Step(track, down))):
            further = track in inside or ground.block(step.track) != ground.block(track)
            if (depth := depths[track] + further) < depths.get(step.track, BLOCKS_OUT + 1):
                depths[step.track] = depth
                queue.append(step.track)
    return depths
