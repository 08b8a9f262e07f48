"""The difference between two snapshots of a feed, and which tracks a train could have moved between."""

from collections.abc import Collection, Container, Iterable, Iterator, Mapping
from functools import lru_cache

from stationlimits.railway.analysis import LayoutAnalysis, name_key
from stationlimits.railway.following.circuits import with_their_circuits
from stationlimits.railway.following.feed_view import FeedView
from stationlimits.railway.graph import reach
from stationlimits.railway.kinds import NodeKind, State
from stationlimits.railway.layout import SIGNALS, Step
from stationlimits.railway.movements import either_way
from stationlimits.railway.situation import AT_STOP, CIRCUIT_FAILED, LIES, Situation

# An assumption: the indications of two things may arrive this many seconds apart, in the wrong order.
LATE_SECONDS = 3
_key = lru_cache(maxsize=4096)(name_key)


class FeedChanges:
    """The states before and after, with the tracks that have just become occupied or clear."""

    def __init__(
        self,
        analysis: LayoutAnalysis,
        old: FeedView,
        new: FeedView,
        ids: Collection[str],
        entered: Situation,
        time: float,
    ) -> None:
        self.analysis, self.layout = analysis, analysis.layout
        self.old, self.new, self.entered, self.time = old, new, entered, time
        self.was, self.now = old.states.get, new.states.get
        self._beside: dict[str, list[str]] = {}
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

    def was_lately(self, id: str, state: State) -> bool:
        """Whether a thing left a state so recently that a neighbour's change may really have come first."""
        shown = self.new.indications.states.get(id)
        return shown is not None and shown.before is state and self.time - shown.at < LATE_SECONDS

    def circuits(self, tracks: Iterable[str]) -> list[str]:
        return with_their_circuits(self.analysis, tracks)

    def shows_occupied(self, track: str) -> bool:
        """The tracks of one circuit may be reported one after another."""
        return any(self.now(each) is State.OCCUPIED for each in self.circuits([track]))

    def came_early(self, track: str) -> bool:
        """Whether a track that is out of sequence may only have been reported before the one behind it."""
        return track in self.old.out_of_sequence and self.was_lately(track, State.CLEAR)

    def onward(self, step: Step) -> list[str]:
        """The next tracks, but for any that points have been detected against all along."""
        node = self.layout.node_ahead(step)
        lies = {LIES.get(state or State.UNKNOWN) for state in (self.was(node), self.now(node))}
        return [w.step.track for w in self.layout.ways(step) if w.lie is None or lies & {None, w.lie}]

    def beside(self, track: str) -> list[str]:
        if track not in self._beside:
            self._beside[track] = [*self.onward(Step(track, True)), *self.onward(Step(track, False))]
        return self._beside[track]

    def around(self, tracks: Collection[str]) -> list[str]:
        """The other tracks of their circuits, and those from which a train could enter the circuits."""
        covered = self.circuits(tracks)
        near = (*covered, *(t for track in covered for t in self.beside(track)))
        return [track for track in dict.fromkeys(near) if track not in tracks]

    def may_be_another(self, track: str, own: Container[str]) -> bool:
        """Whether anything but the train on `own` could have entered a circuit, past no signal at STOP."""
        circuit = self.circuits([track])
        near = (t for t in self.around(circuit) if t not in own and self.was(t) is State.OCCUPIED)
        return any(
            not (self._is_held(step) or self.came_early(step.track))
            for step in either_way(near)
            if any(onto in circuit for onto in self.onward(step))
        )

    def _is_held(self, step: Step) -> bool:
        signals = [marker.id for marker in self.layout.facing(step) if marker.kind in SIGNALS]
        stayed = (
            AT_STOP.issuperset((self.was(id), self.now(id))) and not self.was_lately(id, State.PROCEED)
            for id in signals
        )
        return bool(signals) and all(stayed)

    def is_at_the_edge(self, track: str) -> bool:
        ends = (self.layout.nodes.get(end) for end in self.layout.tracks[track].ends)
        return any(node and node.kind is NodeKind.BOUNDARY for node in ends)

    def runs(self, tracks: Collection[str]) -> Iterator[tuple[list[str], list[str]]]:
        """These tracks in groups that join, each with the tracks around it."""
        done: set[str] = set()
        for track in tracks:
            if track not in done:
                run = reach([track], lambda each: (t for t in self.around([each]) if t in tracks))
                done.update(run)
                yield list(run), self.around(run)
