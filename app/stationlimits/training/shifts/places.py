"""Where a move may end, and whether a standing train is really clear of some points."""

from stationlimits.knowledge.rules.rulebook import shipped_rulebook
from stationlimits.railway.graph import reach
from stationlimits.railway.kinds import MarkerKind, NodeKind
from stationlimits.railway.layout import RUNNING_SIGNALS, Layout, Step, TrackKind
from stationlimits.training.shifts.shift import Move
from stationlimits.training.simulation.running.roaming import RoamingTrain


def is_edge(layout: Layout, track: str) -> bool:
    ends = (layout.nodes.get(end) for end in layout.tracks[track].ends) if track in layout.tracks else ()
    return any(node and node.kind is NodeKind.BOUNDARY for node in ends)


def _beyond(layout: Layout, step: Step) -> list[Step]:
    return list(reach([step], lambda each: [way.step for way in layout.ways(each)]))


def stopping_tracks(layout: Layout, start: Step, move: Move) -> tuple[str, ...]:
    """The track on which a move is booked to end and, unless it is a shunt, those of the roads beside it."""
    to, ahead = move.journey.to, _beyond(layout, start)
    node = layout.markers[to].at if to in layout.markers else to
    booked = next((step for step in ahead if step.track == to or layout.node_ahead(step) == node), None)
    if booked is None or move.shunt:
        return (booked.track,) if booked else ()
    past = _beyond(layout, booked)

    def ends_a_road(step: Step) -> bool:
        kinds = {marker.kind for marker in layout.facing(step)}
        stops = kinds & {*RUNNING_SIGNALS, MarkerKind.FIXED_TRAINSTOP} or not layout.ways(step)
        siding = layout.tracks[step.track].kind is TrackKind.SIDING
        return bool(stops) and not (siding or is_edge(layout, step.track))

    beside = (s for s in ahead if ends_a_road(s) and s not in past and booked not in _beyond(layout, s))
    return (booked.track, *(step.track for step in beside))


def stands_clear(layout: Layout, run: RoamingTrain, points: str) -> bool:
    metres = layout.nodes[points].clearance or shipped_rulebook().figure("usualClearance")
    under = {track: (low, high) for track, low, high in run.stretches()}
    near = [(layout.leaving(points, track), 0.0) for track in layout.tracks_at[points]]
    while near:
        step, gone = near.pop()
        length = layout.tracks[step.track].length or metres
        if step.track in under:
            low, high = under[step.track]
            if gone + (low if step.down else length - high) < metres:
                return False
        elif gone + length < metres:
            near += [(way.step, gone + length) for way in layout.ways(step)]
    return True
