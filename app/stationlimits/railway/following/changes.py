"""The difference between two snapshots of a feed, and which tracks a train could have moved between."""

from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache

from stationlimits.railway.analysis import LayoutAnalysis, name_key
from stationlimits.railway.following.sight import Sight
from stationlimits.railway.graph import reach
from stationlimits.railway.kinds import NodeKind, State
from stationlimits.railway.layout import Step
from stationlimits.railway.situation import CIRCUIT_FAILED, LIES, Situation

_key = lru_cache(maxsize=4096)(name_key)


class Changes:
    """The states before and after, with the tracks that have just become occupied or clear."""

    def __init__(
        self, analysis: LayoutAnalysis, old: Sight, new: Sight, ids: Collection[str], entered: Situation
    ) -> None:
        self.analysis, self.layout = analysis, analysis.layout
        self.old, self.new, self.ids, self.entered = old, new, ids, entered
        self.was, self.now = old.states.get, new.states.get
        flips = [(id, (self.was(id), self.now(id))) for id in ids]
        self.occupied = {id: None for id, flip in flips if flip == (State.CLEAR, State.OCCUPIED)}
        self.cleared = {id: None for id, flip in flips if flip == (State.OCCUPIED, State.CLEAR)}
        self._described = {_key(id): tracks for id, tracks in new.described.items()}
        self._described_earlier = {_key(id): tracks for id, tracks in old.described.items()}
        self.described_on: Mapping[str, str] = {
            track: id for id, tracks in new.described.items() for track in tracks
        }

    def description(self, train: str) -> tuple[str, ...]:
        return self._described.get(_key(train), ())

    def earlier_description(self, train: str) -> tuple[str, ...]:
        return self._described_earlier.get(_key(train), ())

    def shows_another(self, track: str, train: str) -> bool:
        """Whether the describer has some other train on a track, and not this one."""
        return track in self.described_on and track not in self.description(train)

    def shows_clear(self, track: str) -> bool:
        """A circuit that is known to have failed shows nothing."""
        return self.now(track) is State.CLEAR and self.entered.stated.get(track) not in CIRCUIT_FAILED

    def onward(self, step: Step) -> list[str]:
        """The next tracks, but for any that points have been detected against all along."""
        node = self.layout.node_ahead(step)
        lies = {LIES.get(state or State.UNKNOWN) for state in (self.was(node), self.now(node))}
        return [w.step.track for w in self.layout.ways(step) if w.lie is None or lies & {None, w.lie}]

    def beside(self, track: str) -> list[str]:
        return [*self.onward(Step(track, True)), *self.onward(Step(track, False))]

    def is_at_the_edge(self, track: str) -> bool:
        ends = (self.layout.nodes.get(end) for end in self.layout.tracks[track].ends)
        return any(node and node.kind is NodeKind.BOUNDARY for node in ends)

    def runs(self, tracks: Collection[str]) -> Iterator[tuple[list[str], list[str]]]:
        """These tracks in groups that join, each with the tracks around it. One circuit may cover several."""
        done: set[str] = set()
        for track in tracks:
            if track not in done:
                run = reach([track], lambda each: (t for t in self.beside(each) if t in tracks))
                done.update(run)
                yield list(run), [t for each in run for t in self.beside(each) if t not in run]
