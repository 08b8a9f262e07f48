"""Which things can bear on a verdict, so that a change to any other need not have it judged again.

Nothing beyond a clear block can refuse a movement. tests/desk/test_following_properties.py compares
judging by this with judging everything.
"""

from collections.abc import Iterable
from functools import lru_cache

from stationlimits.authority.verdict import Verdict, measures_of
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.following.known import Known
from stationlimits.railway.following.sight import Sight
from stationlimits.railway.graph import reach
from stationlimits.railway.kinds import MarkerKind, State
from stationlimits.railway.layout import SIGNALS, SWITCHES, Layout, Step
from stationlimits.railway.situation import Situation, Train


def things_on(layout: Layout, tracks: Iterable[str]) -> set[str]:
    """These tracks, with the nodes at their ends, the points paired with those, and the markers there."""
    found = set(tracks)
    nodes = {end for track in found for end in layout.tracks[track].ends}
    found.update(nodes, (layout.partner_of[node] for node in nodes if node in layout.partner_of))
    return found.union(marker.id for node in nodes for marker in layout.markers_at.get(node, ()))


@lru_cache(maxsize=512)
def around(analysis: LayoutAnalysis, tracks: frozenset[str]) -> frozenset[str]:
    """The things on these tracks' blocks, and as far off as a train could come from or run on to."""
    layout, tables = analysis.layout, analysis.steps

    def can_hold(step: Step) -> bool:
        return any(signal.kind is not MarkerKind.AUTOMATIC for signal in tables.running_signals[step])

    blocks = {layout.tracks[track].block or "" for track in tracks}
    inner = tracks.union(*(layout.tracks_of.get(block, ()) for block in blocks))
    steps = [Step(track, down) for track in inner for down in (True, False)]
    ahead = reach(
        (on for step in steps for on in tables.all_ways[step]),
        lambda step: () if can_hold(step) else tables.all_ways[step],
    )
    # A signal that leads in may have another branch, on which a train would stop one that follows.
    behind = reach(
        (back for step in steps for back in layout.before(step)),
        lambda step: () if can_hold(step) else (*layout.before(step), *tables.all_ways[step]),
    )
    return frozenset(things_on(layout, inner.union(step.track for step in (*ahead, *behind))))


def bearing_on(verdict: Verdict, whole_neighbourhood: bool = False) -> frozenset[str]:
    """The things that could change a verdict's outcome, provided that no signal is unknown.

    One that is unknown is asked about from anywhere in the `whole_neighbourhood`.
    """
    measures = measures_of(verdict)
    tracks = {step.track for route in (*measures.routes, *measures.limit_routes) for step in route.steps}
    tracks.update(measures.fouling_tracks(), measures.target.tracks if measures.target else ())
    for extent in filter(None, (measures.extent, measures.extent_if_cleared)):
        tracks.update(extent.near.exposed, extent.near.tracks if whole_neighbourhood else ())
        tracks.update(*(leg.tracks for leg in extent.other_legs))
        tracks.update(*(measures.layout.tracks_at.get(end, ()) for end in extent.pairs))
    return around(measures.analysis, frozenset(tracks))


def is_local(known: Known) -> bool:
    """False if something far from a movement could bar it: a fault, or a signal stated to be unknown."""
    analysis, layout = known.analysis, known.analysis.layout
    if layout.has_undecided or any(problem.fault for problem in analysis.problems):
        return False
    unknown = [id for id, state in known.entered.stated.items() if state is State.UNKNOWN]
    unknown += [id for id in known.disagreements if id not in known.signals_in_doubt]
    return not any(known.is_a(id, SIGNALS) for id in unknown)


def changes_between(old: Known, new: Known) -> set[str] | None:
    """The ids of the things and trains that differ, or None if the difference may bear on anything."""
    was, now = old.situation, new.situation
    if old.analysis is not new.analysis or _settings(was) != _settings(now):
        return None
    if not (is_local(old) and is_local(new)) or old.signals_in_doubt != new.signals_in_doubt:
        return None
    changed: set[str] = set()
    before, after = old.sight or Sight(), new.sight or Sight()
    for a, b in ((was.stated, now.stated), (old.entered.stated, new.entered.stated)):
        changed.update(id for id, state in b.items() if a.get(id) is not state)
        changed.update(a.keys() - b.keys())
    changed.update(before.lost ^ after.lost, before.doubts.keys() ^ after.doubts.keys())
    changed.update(id for id, _ in old.disagreements.items() ^ new.disagreements.items())
    changed.update(id for id, _ in old.places.items() ^ new.places.items())
    for train in set(was.trains).symmetric_difference(now.trains):
        if _reaches_far(train):
            return None
        changed.update(train.tracks, [train.id])
    nodes = new.analysis.layout.nodes
    if any(map(_reaches_far, now.trains)) and any(
        id in nodes and nodes[id].kind in SWITCHES for id in changed
    ):
        return None
    return changed


def _settings(situation: Situation) -> object:
    return (
        situation.assume_normal,
        situation.followed,
        situation.speed_limits,
        situation.order,
        situation.held,
    )


def _reaches_far(train: Train) -> bool:
    """Its path, or the length by which it overhangs its tracks, goes as the points lie."""
    return bool(train.movement or train.length)
