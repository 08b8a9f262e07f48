"""Where proposed blocks end, for a drawn layout and an imported one alike.

A block ends at a signal or sign, where a track circuit ends, where a siding begins, and part-way along
a crossover. The two lines of a diamond are not joined: the rules see to movements that cross there.
"""

from dataclasses import dataclass
from itertools import accumulate

from stationlimits.layouts.editing.builder import LayoutBuilder
from stationlimits.railway.kinds import MarkerKind, NodeKind
from stationlimits.railway.layout import PLAIN_NODES, SIGNALS, SWITCHES, Node, Track, TrackKind

# Both are our assumptions, in metres. A detector nearer than the first to another end of a block makes
# none, or a few metres of line could count as the block between two opposing movements.
SHORTEST_BLOCK = 50
# Up to this much of a siding stays in the block of the points that lead to it.
LONGEST_LEAD = 200


@dataclass
class _Run:
    """Line with no signal or points along it. Track `i` lies between nodes `i` and `i + 1`."""

    nodes: list[Node]
    tracks: list[Track]

    def __post_init__(self) -> None:
        self.metres = [0.0, *accumulate(track.length or 0 for track in self.tracks)]
        self.last = len(self.tracks)
        self.joints = [i for i in range(1, self.last) if self.nodes[i].kind in PLAIN_NODES]

    def apart(self, i: int, j: int) -> float:
        return abs(self.metres[i] - self.metres[j])

    def track_at(self, end: int) -> Track:
        return self.tracks[min(end, self.last - 1)]


class BlockEnds:
    """Says which tracks share a block. It is for one state of a builder's tracks, nodes and markers."""

    def __init__(self, builder: LayoutBuilder) -> None:
        self.builder = builder
        # For each track looked at, the nodes at which its block ends.
        self._ends: dict[str, set[str]] = {}

    def linked(self, track: str) -> list[str]:
        """The tracks that no block's end parts from this one."""
        return [
            other
            for node in self.builder.tracks[track].ends
            if not self._ends_at(track, node)
            for other in self._through(node, track)
            if not self._ends_at(other, node)
        ]

    def _through(self, id: str, track: str) -> list[str]:
        node, joined = self.builder.nodes[id], self.builder.joined(id)
        lines = (node.line_a, node.line_b) if node.kind is NodeKind.DIAMOND else ()
        line = next((line for line in lines if track in line), joined)
        return [other for other in line if other != track and other in joined]

    def _is_marked(self, node: str) -> bool:
        return any(m.kind in SIGNALS or m.kind is MarkerKind.SIGN for m in self.builder.standing(node))

    def _ends_at(self, track: str, node: str) -> bool:
        if node not in self.builder.nodes or self._is_marked(node):
            return True
        if track not in self._ends:
            run = self._run(track)
            ends = {run.nodes[i].id for i in self._cuts(run)}
            self._ends |= {each.id: ends for each in run.tracks}
        return node in self._ends[track]

    def _run(self, first: str) -> _Run:
        builder, seen = self.builder, {first}

        def follow(node: str) -> tuple[list[str], list[str]]:
            nodes, tracks, track = [node], [], first
            while node in builder.nodes and builder.nodes[node].kind not in SWITCHES:
                onward = self._through(node, track)
                if self._is_marked(node) or len(onward) != 1 or onward[0] in seen:
                    break
                seen.add(track := onward[0])
                tracks.append(track)
                nodes.append(node := builder.far_end(node, track))
            return nodes, tracks

        up_nodes, up_tracks = follow(builder.tracks[first].up_end or "")
        down_nodes, down_tracks = follow(builder.tracks[first].down_end or "")
        nodes = [builder.nodes.get(id) or Node(id) for id in (*reversed(up_nodes), *down_nodes)]
        tracks = [builder.tracks[id] for id in (*reversed(up_tracks), first, *down_tracks)]
        # The same way round, whichever track it was found from.
        if (tracks[0].name, tracks[0].id) > (tracks[-1].name, tracks[-1].id):
            return _Run(nodes[::-1], tracks[::-1])
        return _Run(nodes, tracks)

    def _cuts(self, run: _Run) -> list[int]:
        """The places along a run at which a block ends."""
        signals = [end for end in (0, run.last) if self._is_marked(run.nodes[end].id)]
        cuts: list[int] = []
        for i in run.joints:
            before, after = run.tracks[i - 1], run.tracks[i]
            changes = (before.kind, before.track_circuit) != (after.kind, after.track_circuit)
            if changes and all(run.apart(i, other) >= SHORTEST_BLOCK for other in (*signals, *cuts[-1:])):
                cuts.append(i)
        marks = [*signals, *cuts]
        for end in (end for end in (0, run.last) if self._starts_siding(run, end)):
            if not any(run.apart(end, mark) <= LONGEST_LEAD for mark in marks):
                cut = self._end_of_lead(run, end)
                if not any(0 < run.apart(cut, other) < SHORTEST_BLOCK for other in cuts):
                    cuts.append(cut)
        if not cuts and not signals and self._is_crossover(run):
            diamonds = [i for i in range(1, run.last) if i not in run.joints]
            places = diamonds or run.joints or [0]
            cuts.append(places[len(places) // 2])
        return cuts

    def _starts_siding(self, run: _Run, end: int) -> bool:
        node, builder = run.nodes[end], self.builder
        kinds = {builder.tracks[track].kind for track in builder.joined(node.id)}
        return node.kind in SWITCHES and run.track_at(end).kind is TrackKind.SIDING and len(kinds) > 1

    def _end_of_lead(self, run: _Run, end: int) -> int:
        """Finds where a siding's block starts: at catchpoints, the first joint, or else its points."""
        far = run.last - end
        places = [*run.joints, *([far] if run.nodes[far].kind in SWITCHES else [])]
        near = [i for i in places if run.apart(end, i) <= LONGEST_LEAD]
        if self._starts_siding(run, far) and near == [far]:
            return 0
        return min(near, key=lambda i: (not run.nodes[i].kind.derails, abs(i - end)), default=end)

    def _is_crossover(self, run: _Run) -> bool:
        """Whether it joins a leg of one set of points to a leg of another, other than by both normal legs."""
        ends = [(run.nodes[end], run.track_at(end).id) for end in (0, run.last)]
        legs = all(node.kind in SWITCHES and track != node.toe for node, track in ends)
        return legs and any(node.kind is NodeKind.SLIP or track == node.reverse_leg for node, track in ends)
