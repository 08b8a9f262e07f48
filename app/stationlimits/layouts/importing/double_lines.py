"""Finding where two lines are all that joins two parts of a network, as a double line joins two stations."""

from collections import defaultdict
from collections.abc import Mapping
from typing import TypeVar

from stationlimits.railway.graph import reach

_Line = TypeVar("_Line")


def on_the_same_rings(ends: Mapping[_Line, tuple[str, str]]) -> list[list[_Line]]:
    """Groups of lines that lie on exactly the same rings. Without any two of a group, the network parts."""
    lines_at: defaultdict[str, list[tuple[_Line, str]]] = defaultdict(list)
    for line, (a, b) in ends.items():
        lines_at[a].append((line, b))
        lines_at[b].append((line, a))
    # A tree that spans the network: the line by which each node was reached, and the node before it.
    reached_by: dict[str, tuple[_Line, str] | None] = {}

    def onward(node: str) -> list[str]:
        for line, other in lines_at[node]:
            reached_by.setdefault(other, (line, node))
        return [other for _, other in lines_at[node]]

    for node in lines_at:
        if node not in reached_by:
            reached_by[node] = None
            reach([node], onward)
    # Each line outside the tree closes one ring, which is one bit of a number.
    in_tree = {way[0] for way in reached_by.values() if way}
    rings = {line: 1 << n for n, line in enumerate(line for line in ends if line not in in_tree)}
    leaving: defaultdict[str, int] = defaultdict(int)
    for line, ring in rings.items():
        for node in ends[line]:
            leaving[node] ^= ring
    for node, way in reversed(reached_by.items()):
        if way:
            line, before = way
            rings[line] = leaving[node]
            leaving[before] ^= leaving[node]
    groups: defaultdict[int, list[_Line]] = defaultdict(list)
    for line in (line for line in ends if rings[line]):
        groups[rings[line]].append(line)
    return [group for group in groups.values() if len(group) > 1]
