"""Which things can bear on a verdict, so that it need not be judged again when anything else changes.

No shipped rule refuses a movement for what lies beyond a clear block, and `is_local` has the exceptions.
tests/desk/test_following_properties.py compares judging by this with judging everything.
"""

from collections.abc import Iterable, Set
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from stationlimits.authority.in_force import InForce
from stationlimits.authority.verdict import Verdict, measures_of
from stationlimits.knowledge.rules.local.local_rules import rulebook_in_force
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.following.feed_view import FeedView
from stationlimits.railway.following.known import KnownRailway
from stationlimits.railway.graph import reach
from stationlimits.railway.kinds import MarkerKind, State
from stationlimits.railway.layout import SIGNALS, SWITCHES, Layout, Step
from stationlimits.railway.situation import Situation, Train

# How many controlled signals out from an authority a `NearbyRailway` keeps everything, and keeps states.
_NEAR, _WIDE = 4, 14


def things_on(layout: Layout, tracks: Iterable[str]) -> set[str]:
    """These tracks, with the nodes at their ends, the points paired with those, and the markers there."""
    found = set(tracks)
    nodes = {end for track in found for end in layout.tracks[track].ends}
    found.update(nodes, (layout.partner_of[node] for node in nodes if node in layout.partner_of))
    return found.union(marker.id for node in nodes for marker in layout.markers_at.get(node, ()))


def _around(analysis: LayoutAnalysis, tracks: frozenset[str]) -> frozenset[str]:
    """The things in these tracks' blocks, and out to the first controlled signal on every line."""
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


around = lru_cache(maxsize=512)(_around)


def bearing_on(verdict: Verdict, whole_neighbourhood: bool = False) -> frozenset[str]:
    """The things that could change a verdict's outcome, provided that no signal is unknown.

    An unknown signal may need confirming from further off. Ask for the `whole_neighbourhood` to cover that.
    """
    measures = measures_of(verdict)
    tracks = set(measures.route_tracks())
    tracks.update(measures.fouling_tracks(), measures.target.tracks if measures.target else ())
    for extent in filter(None, (measures.extent, measures.extent_if_cleared)):
        tracks.update(extent.near.exposed, extent.near.tracks if whole_neighbourhood else ())
        tracks.update(*(leg.tracks for leg in extent.other_legs))
        tracks.update(*(measures.layout.tracks_at.get(end, ()) for end in extent.pairs))
    return around(measures.analysis, frozenset(tracks))


class NearbyRailway:
    """The part of a large railway around some tracks, on which it is quicker to test.

    Its size is a guess, so `is_enough_for` checks the verdict afterwards.
    """

    def __init__(self, known: KnownRailway, tracks: frozenset[str]) -> None:
        self._entered, self._layout = known.entered, known.analysis.layout
        self._near, self._wide = _guess(known.analysis, tracks)

    def of(self, situation: Situation) -> Situation:
        """The situation without distant states, and without the feed's distant routes and trains."""
        entered, states = self._entered, situation.stated
        ids = {*self._wide, *entered.stated}
        if any(map(_reaches_far, entered.trains)):
            ids.update(self._layout.nodes)
        stated = {id: states[id] for id in ids if id in states}
        far = self._wide.difference(self._near, entered.stated)
        stated.update((id, State.STOP) for id in far if stated.get(id) is State.PROCEED)
        trains = (
            t for t in situation.trains if t.id in entered.trains_by_id or not self._near.isdisjoint(t.tracks)
        )
        # In a set's order, the same railway could give its objections in another.
        return replace(situation, stated=dict(sorted(stated.items())), trains=tuple(trains))

    def among(self, in_force: Iterable[InForce]) -> list[InForce]:
        return [authority for authority in in_force if not self._wide.isdisjoint(authority.tracks)]

    def is_enough_for(self, verdict: Verdict) -> bool:
        return bearing_on(verdict) <= self._near and bearing_on(verdict, True) <= self._wide


@lru_cache(maxsize=256)
def _guess(analysis: LayoutAnalysis, tracks: frozenset[str]) -> tuple[frozenset[str], frozenset[str]]:
    """The things within `_NEAR` controlled signals of these tracks, and those within `_WIDE`."""
    found, done = [tracks], set[str]()
    while len(found) <= _WIDE:
        rim = frozenset(id for id in found[-1] if id in analysis.layout.tracks and id not in done)
        done.update(rim)
        found.append(found[-1] | _around(analysis, rim))
    return found[_NEAR], found[_WIDE]


def is_local(known: KnownRailway) -> bool:
    """Whether only what is near a movement can bar it.

    Three things reach further: a fault in the layout, a signal stated to be unknown, and a rule that the
    railway wrote by hand, which may ask about any fact.
    """
    analysis, layout = known.analysis, known.analysis.layout
    if layout.has_undecided or any(problem.fault for problem in analysis.problems):
        return False
    if rulebook_in_force(analysis.local_rules).has_handwritten_checks:
        return False
    unknown = [id for id, state in known.entered.stated.items() if state is State.UNKNOWN]
    unknown += [id for id in known.disagreements if id not in known.signals_in_doubt]
    return not any(known.is_a(id, SIGNALS) for id in unknown)


class Changed(NamedTuple):
    """The ids of the things and trains that differ, and whether the difference may bear on anything."""

    ids: Set[str] = frozenset()
    far_reaching: bool = False

    def bears_on(self, things: Set[str] | None) -> bool:
        """Whether the change may bear on these things or, if given None, on anything at all."""
        return self.far_reaching or (bool(self.ids) if things is None else not things.isdisjoint(self.ids))


def changes_between(old: KnownRailway, new: KnownRailway) -> Changed:
    was, now = old.situation, new.situation
    if old is new or old.analysis is not new.analysis:
        return Changed(far_reaching=old is not new)
    ids: set[str] = set()
    before, after = old.feed_view or FeedView(), new.feed_view or FeedView()
    for a, b in ((was.stated, now.stated), (old.entered.stated, new.entered.stated)):
        ids.update(id for id, state in b.items() if a.get(id) is not state)
        ids.update(a.keys() - b.keys())
    ids.update(before.lost ^ after.lost, before.doubts.keys() ^ after.doubts.keys())
    ids.update(id for id, _ in old.disagreements.items() ^ new.disagreements.items())
    ids.update(id for id, _ in old.places.items() ^ new.places.items())
    trains = set(was.trains).symmetric_difference(now.trains)
    ids.update(id for train in trains for id in (train.id, *train.tracks))
    nodes = new.analysis.layout.nodes
    points_moved = any(id in nodes and nodes[id].kind in SWITCHES for id in ids)
    far_reaching = (
        _settings(was) != _settings(now)
        or (old.feed_view is None) != (new.feed_view is None)
        or before.lapsed != after.lapsed
        or old.signals_in_doubt != new.signals_in_doubt
        or any(map(_reaches_far, (*trains, *(now.trains if points_moved else ()))))
        or (bool(ids) and not (is_local(old) and is_local(new)))
    )
    return Changed(ids, far_reaching)


def _settings(situation: Situation) -> object:
    return (
        situation.assume_normal,
        situation.followed,
        situation.speed_limits,
        situation.order,
        situation.held,
    )


def _reaches_far(train: Train) -> bool:
    """Whether distant points can matter to a train, by steering its path or its overhang."""
    return bool(train.movement or train.length)
