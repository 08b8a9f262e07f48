"""Limits that the railway specifies itself (Rule 4011 §3). They govern, and any difference is flagged."""

from collections.abc import Sequence
from dataclasses import replace

from stationlimits.errors import listed
from stationlimits.railway.layout import Layout, Marker, Node, Problem, Station, Step
from stationlimits.railway.limits import LIMIT_KINDS, StationLimits, derive_limits
from stationlimits.railway.walking import reach
from stationlimits.railway.words import describe


def limits_in_force(layout: Layout, station: Station, owned: Sequence[Node | Marker]) -> StationLimits:
    derived = derive_limits(layout, station, owned)
    if not station.specified_limits or station.territory is None:
        return derived
    problems: list[Problem] = []
    stops: dict[str, str] = {}
    for id in station.specified_limits:
        marker = layout.markers.get(id)
        if marker and marker.at and marker.kind in LIMIT_KINDS and marker.station == station.id:
            stops[marker.at] = id
        else:
            cause = f"only a controlled absolute signal or a station limits sign of {station.name} can be"
            message = f"{describe(layout, id, True)} is specified as a limit, but {cause}."
            problems.append(Problem(id if marker else station.id, message))
    passed_over: set[str] = set()
    for stop, id in stops.items():
        ways = _ways_to(layout, derived, stop)
        ways = [way for way in ways if stops.keys().isdisjoint(way[1:])] or ways[:1]
        passed_over.update(*ways[:1])
        if len(ways) > 1:
            message = (
                f"{describe(layout, id, True)} is specified as a limit, but is as near to one end of "
                f"{station.name} as to the other. Specify the limit at the other end of its line too."
            )
            problems.append(Problem(id, message))
    limits = derive_limits(layout, station, owned, stops, passed_over - stops.keys())
    displaced = [layout.name_of(id) for id in derived.markers if id not in limits.markers]
    for id in stops.values():
        words = f"{describe(layout, id, True)} is specified as a limit of {station.name}"
        if id not in limits.markers:
            problems.append(Problem(id, f"{words}, but does not stand at the end of its limits."))
        elif id not in derived.markers:
            rule = f"gives {listed(displaced)} instead" if displaced else "would not give it"
            problems.append(Problem(id, f"{words}, and is used. Rule 4011 §3 {rule}.", fault=False))
    return replace(limits, problems=(*limits.problems, *problems))


def _ways_to(layout: Layout, derived: StationLimits, stop: str) -> list[list[str]]:
    """For a specified limit inside the derived ones, the nodes from it back to the nearest derived end.

    There are two such ways if it is as near to an end on one side as to an end on the other.
    """
    if any(end.node == stop for end in derived.ends):
        return []
    starts = [layout.arriving(end.node, end.outside) for end in derived.ends if end.outside]
    came_from: dict[Step, Step] = {}

    def inward(step: Step) -> list[Step]:
        steps = [way.step for way in layout.ways(step) if way.step.track in derived.tracks]
        for following in steps:
            came_from.setdefault(following, step)
        return steps

    ways = [
        [layout.node_ahead(s) for s in reach([step], lambda s: [came_from[s]] if s in came_from else [])]
        for step in reach(starts, inward)
        if layout.node_ahead(step) == stop
    ]
    return [way for way in ways if len(way) == len(ways[0])]
