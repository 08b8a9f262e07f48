"""Cutting a network's lines into tracks."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from math import inf

from stationlimits.formats.railml.document import Progress
from stationlimits.formats.railml.network import ItemKind, NetLine, Network, Port, SpotItem
from stationlimits.layouts.editing.block_ends import LONGEST_LEAD
from stationlimits.layouts.editing.typed_values import STEEPEST
from stationlimits.layouts.importing.draft import DraftNode, DraftTrack, ImportDraft
from stationlimits.layouts.importing.junctions import Junctions, meetings
from stationlimits.railway.graph import reach
from stationlimits.railway.kinds import NodeKind

_NODES = {ItemKind.DERAILER: NodeKind.CATCHPOINTS, ItemKind.LEVEL_CROSSING: NodeKind.LEVEL_CROSSING}
_NUDGE = 1.0
# How far along a long, bare siding its block begins, in metres: the clearance that is usually assumed.
_LEAD = 60.0
# A signal this near to a station's border, in metres, is taken to stand at it.
_AT_BORDER = 25
_MOST_JOINTS = 20


def _metres_to_junction(node: DraftNode, track: DraftTrack) -> float:
    """How far it is along a track and on to the next junction. Infinite if that is not near."""
    distance = 0.0
    for _ in range(_MOST_JOINTS):
        distance += track.end - track.start
        node = next((end for end in track.nodes if end is not node), node)
        if len(node.tracks) != 2:
            return distance if len(node.tracks) > 2 else inf
        track = node.tracks[node.tracks[0] is track]
    return inf


class Splitter:
    """Makes a draft, with a node at every junction and wherever something stands."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.draft = ImportDraft()
        self.meetings = meetings(network)
        self.cuts = {line: {0.0, line.span} for line in network.lines}
        for line, pos in self.meetings:
            self.cuts[line].add(pos)
        self.fixed = {line: sorted(positions) for line, positions in self.cuts.items()}
        self.bounds: dict[NetLine, list[float]] = {}
        self.tracks: dict[Port, DraftTrack] = {}
        self.claimed: set[object] = set()

    def split(self, progress: Progress) -> ImportDraft:
        network, draft = self.network, self.draft
        spots = [placed for spot in network.spots if (placed := self._find_position(spot))]
        self._cut_loops_and_crossovers()
        self._cut_sidings()
        for done, line in enumerate(network.lines):
            progress(done / len(network.lines))
            self._cut(line)
        junctions = Junctions(network, draft, self.tracks)
        for meeting in dict.fromkeys(self.meetings.values()):
            junctions.make(meeting)
        for spot in spots:
            self._put_on_node(spot)
        for line, pos, why in network.doubts:
            for track in self._along(line, *((0, line.span) if pos is None else (pos - 0.01, pos + 0.01))):
                track.doubts.append(why)
        for line, pos in network.borders:
            for track in self._along(line, pos - _AT_BORDER, pos + _AT_BORDER):
                track.at_border = True
        self._set_speeds_and_gradients()
        self._orient()
        return draft

    def _tracks_at(self, line: NetLine, pos: float) -> int:
        if meeting := self.meetings.get((line, pos)):
            return 1 if not meeting.links else len(meeting.ports)
        return 1 if pos in (0, line.span) else 2

    def _find_position(self, spot: SpotItem) -> SpotItem | None:
        """Where a thing can stand. It is moved up to a metre off points, or off another thing's node."""
        item, line, pos = spot.item, spot.line, spot.pos
        fixed, ways = self.fixed[line], self._tracks_at(line, pos)
        nearer_end = 0.0 if pos < line.span / 2 else line.span
        if item.kind is ItemKind.STATION:
            return spot
        if item.kind in (ItemKind.POINTS, ItemKind.CROSSING):
            if abs(pos - nearer_end) <= _NUDGE and (meeting := self.meetings.get((line, nearer_end))):
                meeting.items[item] = None
            else:
                self.network.leave_out(item, line, "No tracks are joined where it stands.", pos)
            return None
        if item.kind is ItemKind.BUFFER_STOP:
            if self._tracks_at(line, nearer_end) != 1 or pos == line.span / 2:
                self.network.leave_out(item, line, "The track carries on beyond it.", pos)
                return None
            if abs(pos - nearer_end) > _NUDGE:
                why = f"Buffer stop {item} has been moved {abs(pos - nearer_end):.0f} m to its track's end."
                self.network.doubt(line, pos, why)
            return replace(spot, pos=nearer_end)
        arrives = spot.onward is not None and spot.onward == (pos > 0)
        fits_end = item.kind is ItemKind.DETECTOR or (item.kind is ItemKind.SIGNAL and arrives)
        taken = item.kind in _NODES and self._spot_key(line, pos) in self.claimed
        if ways > 2 or (ways == 1 and not fits_end) or taken:
            if pos == 0 or (pos < line.span and spot.onward is False):
                pos += min(_NUDGE, (fixed[bisect_right(fixed, pos)] - pos) / 3)
            else:
                pos -= min(_NUDGE, (pos - fixed[bisect_left(fixed, pos) - 1]) / 3)
        if item.kind in _NODES:
            if self._spot_key(line, pos) in self.claimed:
                self.network.leave_out(item, line, "Something else stands at the same spot.", pos)
                return None
            self.claimed.add(self._spot_key(line, pos))
        self.cuts[line].add(pos)
        return replace(spot, pos=pos)

    def _spot_key(self, line: NetLine, pos: float) -> object:
        return self.meetings.get((line, pos), (line, pos))

    def _cut_loops_and_crossovers(self) -> None:
        """Put one joint in a crossover, as the editor does, and two in a loop."""
        legs: defaultdict[Port, int] = defaultdict(int)
        for link in (link for meeting in set(self.meetings.values()) for link in meeting.links):
            legs[link.a] += 1
            legs[link.b] += 1

        def is_leg(port: Port) -> bool:
            ways = self._tracks_at(port.line, port.pos)
            return legs[port] == 1 if ways == 3 else ways == 4 and len(self.meetings[port[:2]].links) > 2

        for line, cuts in self.cuts.items():
            for start, end in pairwise(sorted(cuts)):
                first, last = self.meetings.get((line, start)), self.meetings.get((line, end))
                if first and first is last:
                    cuts.update((start + (end - start) / 3, end - (end - start) / 3))
                elif (
                    (start, end) == (0, line.span)
                    and is_leg(Port(line, start, True))
                    and is_leg(Port(line, end, False))
                ):
                    cuts.add(end / 2)

    def _cut_sidings(self) -> None:
        """Give a siding a joint for its block to begin at, if it has none near the running line."""
        for line in (line for line in self.network.lines if line.siding and line.measured):
            for end, cut in ((0.0, _LEAD), (line.span, line.span - _LEAD)):
                meeting = self.meetings.get((line, end))
                beside = meeting.ports if meeting and len(meeting.ports) > 2 else []
                near = any(0 < abs(pos - end) <= LONGEST_LEAD for pos in self.cuts[line] - {0, line.span})
                if line.span > 2 * _LEAD and not near and any(not port.line.siding for port in beside):
                    self.cuts[line].add(cut)

    def _cut(self, line: NetLine) -> None:
        bounds = self.bounds[line] = sorted(self.cuts[line])
        for start, end in pairwise(bounds):
            track = self.draft.add_track(line, start, end)
            self.tracks[Port(line, start, True)] = self.tracks[Port(line, end, False)] = track
        for pos in (pos for pos in bounds if (line, pos) not in self.meetings):
            ports = [port for onward in (False, True) if (port := Port(line, pos, onward)) in self.tracks]
            node = self.draft.add_node(ports, NodeKind.JOINT if len(ports) == 2 else NodeKind.BOUNDARY)
            for port in ports:
                self.tracks[port].attach(node, port.onward)

    def _along(self, line: NetLine, start: float, end: float) -> list[DraftTrack]:
        bounds = self.bounds[line]
        first, last = max(bisect_right(bounds, start) - 1, 0), min(bisect_left(bounds, end), len(bounds) - 1)
        return [self.tracks[Port(line, pos, True)] for pos in bounds[first:last]]

    def _put_on_node(self, spot: SpotItem) -> None:
        item, line, pos = spot.item, spot.line, spot.pos
        if item.kind is ItemKind.STATION:
            for track in self._along(line, pos - 0.01, pos + 0.01)[:1]:
                near = track.nodes[pos - track.start > track.end - pos]
                near.station = near.station or item
            return
        behind = self.tracks.get(Port(line, pos, False))
        own = behind or self.tracks[Port(line, pos, True)]
        node: DraftNode = own.nodes[own is behind]
        other = next((track for track in node.tracks if track is not own), own)
        approach = own if (spot.onward is not False) == (own is behind) else other
        node.station = self.network.owners.get(item, node.station)
        if item.kind is ItemKind.SIGNAL:
            self.draft.signals.append((spot, node, approach))
        elif item.kind is ItemKind.DETECTOR:
            node.detector = True
            node.items.append(item)
        else:
            node.kind = _NODES.get(item.kind, NodeKind.BUFFER_STOP)
            node.items.insert(0, item)
            if item.kind is ItemKind.DERAILER:
                node.roles, node.decided = [approach], spot.onward is not None
                away = other if approach is own else own
                if node.decided and _metres_to_junction(node, approach) < _metres_to_junction(node, away):
                    node.decided = False
                    self.network.notes.append(
                        f"Derailer {item} is said to act on trains that are leaving the nearest points. "
                        "Files differ on what a derailer's direction means, so it must be decided."
                    )

    def _set_speeds_and_gradients(self) -> None:
        """Give each track its highest speed and steepest gradient: the worst for an overrun."""
        slopes: defaultdict[DraftTrack, list[float]] = defaultdict(list)
        for item, line, start, end, value in self.network.stretches:
            if item.kind is ItemKind.GRADIENT and abs(value) > STEEPEST:
                item.left_out = "It is steeper than any railway."
                continue
            for track in self._along(line, start, end) if end > start else ():
                item.left_out = None
                if item.kind is ItemKind.SPEED:
                    track.speed = max(track.speed or 0, value)
                else:
                    slopes[track].append(value)
        for track, values in slopes.items():
            # One figure for both a rise and a fall would hide the fall from trains going one way.
            track.gradient = None if min(values) < 0 < max(values) else max(values, key=abs)

    def _orient(self) -> None:
        """Make Down run the same way from line to line, as far as the junctions allow."""
        beside: defaultdict[NetLine, list[tuple[NetLine, bool]]] = defaultdict(list)
        for link in (link for link in self.network.links if link.passable):
            beside[link.a.line].append((link.b.line, link.a.onward == link.b.onward))
            beside[link.b.line].append((link.a.line, link.a.onward == link.b.onward))
        turned: dict[NetLine, bool] = {}

        def onward(line: NetLine) -> list[NetLine]:
            for other, opposed in beside[line]:
                turned.setdefault(other, turned[line] != opposed)
            return [other for other, _ in beside[line]]

        for line in self.network.lines:
            if line not in turned:
                turned[line] = False
                reach([line], onward)
        self.draft.reversed = {line for line, is_turned in turned.items() if is_turned}
