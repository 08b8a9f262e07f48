"""Plain line that may lie between two stations, where a file does not say which station it belongs to."""

from collections.abc import Collection, Iterator

from stationlimits.formats.railml.network import SignalRole
from stationlimits.layouts.importing.double_lines import on_the_same_rings
from stationlimits.layouts.importing.evidence import IN_STATION, Evidence
from stationlimits.railway.graph import reach
from stationlimits.railway.kinds import NodeKind
from stationlimits.railway.layout import CROSSINGS, SWITCHES, Layout, Marker, Node, Step, TrackKind

# Our assumptions, in metres: longer than a loop is built, and longer than a link between two parts of a yard.
_LONGER_THAN_A_LOOP, _LONGER_THAN_A_LINK = 2000, 1000
_JUNCTIONS = SWITCHES | CROSSINGS
_LONG_LINE = f"It is in {_LONGER_THAN_A_LOOP} m or more of plain line that the file gives to no station."
_SINGLE_LINE = "It is the only line between two groups of points, and the file gives it to no station."
_DOUBLE_LINE = (
    "It is one of only two lines between two groups of points, and the file gives it to no station."
)
_ADVICE = (
    "If it runs between two stations, leave this undecided and add the other in the editor, "
    "or that line will be inside the limits."
)


def possible_open_line(layout: Layout, evidence: Evidence) -> dict[str, str]:
    """The longest track of each such stretch, with the reason for asking."""
    stretches = [_Stretch(layout, evidence, steps) for steps in _stretches(layout)]
    long = {track for each in stretches if each.metres >= _LONGER_THAN_A_LOOP for track in each.tracks}
    causes = dict.fromkeys(_double_lines(stretches), _DOUBLE_LINE)
    causes |= {stretch: cause for stretch in stretches if (cause := stretch.cause(long))}
    return {stretch.longest_track: f"{cause} {_ADVICE}" for stretch, cause in causes.items()}


def _stretches(layout: Layout) -> Iterator[list[Step]]:
    """Each run of plain line, from one junction or end to the next."""

    def onward(step: Step) -> list[Step]:
        return [] if layout.nodes[layout.node_ahead(step)].kind in _JUNCTIONS else layout.straight_on(step)

    seen: set[str] = set()
    for track in layout.tracks:
        if track not in seen:
            *_, last = reach([Step(track, True)], onward)
            steps = list(reach([last.reversed()], onward))
            seen.update(step.track for step in steps)
            yield steps


class _Stretch:
    """A run of plain line, and what the file says of where it belongs."""

    def __init__(self, layout: Layout, evidence: Evidence, steps: list[Step]) -> None:
        self.layout, self.evidence, self.steps = layout, evidence, steps
        self.back = [step.reversed() for step in reversed(steps)]
        self.ends = [layout.nodes[layout.node_ahead(way[-1])] for way in (self.back, steps)]
        inside = {step.track for step in self._past_the_limit(self.back)}
        self.inside = [step for step in self._past_the_limit(steps) if step.track in inside]
        self.metres = sum(layout.tracks[step.track].length or 0 for step in self.inside)
        self.tracks = {step.track for step in steps}
        self.junctions = [end for end in self.ends if end.kind in _JUNCTIONS]
        self.each_way = [[s for step in way for s in self._signals(step)] for way in (steps, self.back)]

    @property
    def longest_track(self) -> str:
        return max((step.track for step in self.inside), key=lambda id: self.layout.tracks[id].length or 0)

    def _signals(self, step: Step) -> list[Marker]:
        minor = (SignalRole.SHUNT, SignalRole.BLOCK)
        return [signal for signal in self.layout.facing(step) if self.evidence.roles[signal.id] not in minor]

    def _past_the_limit(self, way: list[Step]) -> list[Step]:
        """Line that comes from off the drawing is outside the limits as far as its first signal."""
        if self.layout.nodes[self.layout.node_ahead(way[0].reversed())].kind is not NodeKind.BOUNDARY:
            return way
        return next((way[at + 1 :] for at, step in enumerate(way) if self._signals(step)), [])

    def joined_to(self, end: Node, without: set[str]) -> Collection[str]:
        """The nodes that are still joined to one of its ends, without these tracks."""

        def joined(node: str) -> list[str]:
            others = (id for id in self.layout.tracks_at[node] if id not in without)
            return [end for id in others for end in self.layout.tracks[id].ends]

        return reach([end.id], joined)

    def _is_parted_without(self, tracks: set[str]) -> bool:
        return self.ends[1].id not in self.joined_to(self.ends[0], tracks)

    def is_placed(self) -> bool:
        """Whether it is a siding, or the file says enough to tell which station it belongs to."""
        evidence = self.evidence
        stations = {thing.station for thing in (*self.junctions, *self.each_way[0], *self.each_way[1])}
        vouched = [any(evidence.roles[s.id] in IN_STATION for s in signals) for signals in self.each_way]
        # Signals with a function are judged by that function, and one is enough where the line ends.
        return (
            (all(vouched) if self.junctions[1:] else any(vouched))
            or all(end.id in evidence.tied for end in self.ends)
            or len(stations) > 1
            or all(self.layout.tracks[step.track].kind is TrackKind.SIDING for step in self.inside)
        )

    def cause(self, long: set[str]) -> str:
        """Why it may be open line, if it may. `long` has the tracks of every long stretch."""
        if self.is_placed():
            return ""
        # A long road with shorter ones beside it runs through a station, and not between two.
        if self.metres >= _LONGER_THAN_A_LOOP and self._is_parted_without(long):
            return _LONG_LINE
        unmeasured = any(self.layout.tracks[id].length is None for id in self.tracks)
        is_a_link = self.junctions[1:] and (
            all(self.each_way) or unmeasured or self.metres >= _LONGER_THAN_A_LINK
        )
        return _SINGLE_LINE if is_a_link and self._is_parted_without(self.tracks) else ""


def _double_lines(stretches: list[_Stretch]) -> Iterator[_Stretch]:
    """Both lines of each pair that could be a double line between two stations."""
    links = {each: (each.ends[0].id, each.ends[1].id) for each in stretches if each.junctions[1:]}
    for group in on_the_same_rings(links):
        # Any others in the group are crossovers, or shorter parts of the same two lines.
        *_, one, other = sorted(group, key=lambda each: (each.metres, sum(map(len, each.each_way))))
        if not (one.is_placed() or other.is_placed() or _is_a_loop(one, other)) and _could_be_section(
            one, other
        ):
            yield from (one, other)


def _is_a_loop(one: _Stretch, other: _Stretch) -> bool:
    """Whether two lines part from each other at one set of points."""
    return any(
        {end.normal_leg, end.reverse_leg} <= one.tracks | other.tracks
        for end in one.ends
        if end in other.ends
    )


def _could_be_section(one: _Stretch, other: _Stretch) -> bool:
    """Whether two lines are long, have two signals in a row, or have one and a ring of tracks at each end."""
    both = one.tracks | other.tracks
    signals = max(map(len, (*one.each_way, *other.each_way)))

    def has_a_ring(end: Node) -> bool:
        nodes = one.joined_to(end, both)
        return len({id for node in nodes for id in one.layout.tracks_at[node]} - both) >= len(nodes)

    long = max(one.metres, other.metres) >= _LONGER_THAN_A_LINK
    return long or signals > 1 or (signals == 1 and all(map(has_a_ring, one.ends)))
