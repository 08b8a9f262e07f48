"""The engine's refusals, kept for wherever the same rule must refuse again.

Reuse for a road, for occupancy, for a shared block and for a fouled leg follows from the terms that each
rule's queries use, which tests pin. A path is asked for with each lever wrong in turn, never with several.
"""

from collections.abc import Hashable, Iterable

from stationlimits.authority.verdict import Verdict, match_of, rule_of
from stationlimits.knowledge.rules.checks import Check
from stationlimits.knowledge.rules.facts import Found
from stationlimits.knowledge.rules.rulebook import Effect, Rule, Rulebook
from stationlimits.proof.case_builder import train_name
from stationlimits.proof.footprints import Footprints
from stationlimits.proof.signalling import Needs, Signalling
from stationlimits.proof.state import SearchState, SearchTrain
from stationlimits.proof.track_map import TrackMap
from stationlimits.railway.situation import train_id

# The terms for a road: the path, the limits, and how its points and catchpoints lie.
_ROAD_TERMS = {
    *("pathTrack", "station", "limits", "encloses", "limitsProblem"),
    *("points", "lieNeeded", "lie", "Points", "Catchpoints", "state", "Open", "Unknown", "handWorked"),
}
# The terms for what stands in the blocks of a path, in what order, and whether it will stay there.
_OCCUPANCY_TERMS = {
    *("fouledBy", "madeBy", "holds", "block", "state", "Occupied", "goesTo", "atStand"),
    *("orderKnown", "mayBeInFrontOf", "leavesBehind", "keepsOff", "hasDriver", "restrained"),
}
# The terms for a block that is on both the requested path and a moving train's.
_CONFLICT_TERMS = {"takes", "OtherMovement", "uses", "madeBy", "Train", "atStand"}
# The same, for a block on the route of a signal at PROCEED.
_CLEARED_TERMS = {"takes", "OtherMovement", "uses", "madeBy", "Signal"}
# The terms for a moving train's path on the other leg of points that the request uses.
_FOULING_TERMS = {
    *("otherLeg", "otherLegBeyond", "headingAway", "ofPoints", "kindOfPlace", "clearanceTrack"),
    *("pathOf", "OtherMovement", "madeBy"),
}
# The terms for a movement that opposes the request, and the blocks between the two.
_OPPOSITION_TERMS = {
    *("RequestedMovement", "involves", "OtherMovement", "madeBy", "blockBetween", "possibleBlockBetween")
}


def finds_no_block_between(rule: Rule, check: Check) -> bool:
    """Whether a check refuses just because a movement opposes the request with no clear block between."""
    return rule.effect is Effect.REFUSE and not rule.local and check.terms == _OPPOSITION_TERMS


def finds_a_fouled_leg(rule: Rule, check: Check) -> bool:
    """Whether a check refuses just because another path is in a clearance beside the movement."""
    return rule.effect is Effect.REFUSE and not rule.local and check.terms == _FOULING_TERMS


def finds_a_shared_block(rule: Rule, check: Check) -> bool:
    """Whether a check refuses just because the movement takes a block that a moving train uses."""
    return rule.effect is Effect.REFUSE and not rule.local and check.terms == _CONFLICT_TERMS


def finds_a_cleared_block(rule: Rule, check: Check) -> bool:
    """Whether a check refuses just because the movement takes a block that a signal is cleared into."""
    return rule.effect is Effect.REFUSE and not rule.local and check.terms == _CLEARED_TERMS


def refuses_by_road_alone(rule: Rule) -> bool:
    """Whether a rule's refusal stands wherever the other trains are."""
    return _refuses_in_terms(rule, _ROAD_TERMS)


def refuses_by_occupancy_alone(rule: Rule) -> bool:
    """Whether a rule's refusal stands for the same trains, whatever the points and signals do."""
    return _refuses_in_terms(rule, _OCCUPANCY_TERMS)


def _refuses_in_terms(rule: Rule, terms: set[str]) -> bool:
    """Whether a shipped rule refuses in these terms alone. A local query could reach more through them."""
    return rule.effect is Effect.REFUSE and not rule.local and all(c.terms <= terms for c in rule.checks)


def _by_id(state: SearchState) -> dict[str, SearchTrain]:
    return {train_id(train_name(index)): train for index, train in enumerate(state.trains)}


def _path(train: SearchTrain) -> Hashable:
    return train.under, train.ahead, bool(train.authority), train.verbal


def _road(state: SearchState, wanted: SearchTrain) -> Hashable:
    return wanted.under, wanted.ahead, wanted.shunt, state.thrown


def _occupancy(state: SearchState, wanted: SearchTrain) -> Hashable:
    """All that the terms for occupancy can tell of a request and of each train."""
    trains = ((t.under, t.place, bool(t.authority), t.restrained, t.rake) for t in state.trains)
    return wanted, tuple(trains)


class Refusals:
    """Notes what each verdict refused for, and says whether that settles another request."""

    def __init__(
        self, rulebook: Rulebook, track_map: TrackMap, footprints: Footprints, signalling: Signalling
    ) -> None:
        self._track_map, self._footprints, self._signalling = track_map, footprints, signalling
        self.road_rules = {rule.id for rule in rulebook.rules if refuses_by_road_alone(rule)}
        self.occupancy_rules = {rule.id for rule in rulebook.rules if refuses_by_occupancy_alone(rule)}
        self._refused: set[Hashable] = set()
        self._opposed: set[tuple[SearchState, SearchTrain]] = set()
        # The blocks and legs that a refusal has said each request needs, and each moving train's path is in.
        self._needs: dict[Hashable, set[Hashable]] = {}
        self._uses: dict[Hashable, set[Hashable]] = {}

    def forget_requests(self) -> None:
        self._refused.clear()
        self._needs.clear()
        self._opposed.clear()

    def were_opposed(self, state: SearchState, wanted: SearchTrain) -> bool:
        """Whether the engine itself refused this very request for want of a block between."""
        return (state, wanted) in self._opposed

    def cover(self, state: SearchState, wanted: SearchTrain) -> bool:
        """Whether this path has been refused for how the points lie, or for where trains are or may go."""
        if _road(state, wanted) in self._refused or _occupancy(state, wanted) in self._refused:
            return True
        return any(self.conflict(wanted, other) for other in state.trains if other.authority)

    def conflict(self, wanted: SearchTrain, other: SearchTrain) -> bool:
        """Whether a request is known to need a block or a leg, and another train's path to be in it."""
        needs, uses = self._needs.get(_path(wanted)), self._uses.get(_path(other))
        return bool(needs and uses and not needs.isdisjoint(uses))

    def cleared_against(self, wanted: SearchTrain, signal: str, route: Needs) -> bool:
        """Whether a request is known to need a block, and the route of another's signal to be in it."""
        uses = self._uses.get((signal, route))
        if not uses or signal in self._signalling.faced(wanted):
            return False
        return not uses.isdisjoint(self._needs.get(_path(wanted), ()))

    def note_road(self, state: SearchState, wanted: SearchTrain) -> None:
        self._refused.add(_road(state, wanted))

    def note(self, verdict: Verdict, state: SearchState, wanted: SearchTrain) -> None:
        rules, trains = {finding.rule for finding in verdict.findings}, _by_id(state)
        if rules & self.road_rules:
            self.note_road(state, wanted)
        if rules & self.occupancy_rules:
            self._refused.add(_occupancy(state, wanted))
        for rule, found in ((rule_of(f), found) for f in verdict.findings for found in match_of(f).found):
            if rule and finds_a_shared_block(rule, found.check):
                self._note_blocks(found, wanted, trains[found.subject or ""])
            elif rule and finds_a_cleared_block(rule, found.check) and found.subject == state.cleared:
                self._note_route(found, wanted, state)
            elif rule and finds_no_block_between(rule, found.check):
                self._opposed.add((state, wanted))
            # With two others at one set of points, the finding does not say which is on which leg.
            elif rule and finds_a_fouled_leg(rule, found.check) and len(found.values["other"]) == 1:
                for other in filter(None, (trains.get(each.id or "") for each in found.values["other"])):
                    self._note_legs(found, wanted, other)

    def note_each_named(self, verdict: Verdict, state: SearchState, wanted: SearchTrain) -> None:
        """Each train that a refusal for occupancy names would bar the request by itself."""
        named = {id for f in verdict.findings if f.rule in self.occupancy_rules for id in match_of(f).related}
        for other in (train for id, train in _by_id(state).items() if id in named):
            self._refused.add(_occupancy(SearchState((wanted.stopped(),)).with_train(None, other), wanted))

    def _note_blocks(self, found: Found, wanted: SearchTrain, other: SearchTrain) -> None:
        """Only a block on a path counts. One that is reached by running on depends on the signals."""
        blocks = {block.id for block in found.values["block"]}
        own, theirs = self._footprints[wanted].bound_for, self._footprints[other].blocks
        self._note_places(wanted, blocks.intersection(own), other, blocks & theirs)

    def _note_route(self, found: Found, wanted: SearchTrain, state: SearchState) -> None:
        """A route over hand points is not kept, so that the engine is tried with each report of them."""
        blocks = {block.id for block in found.values["block"]}
        self._needs.setdefault(_path(wanted), set()).update(
            blocks.intersection(self._footprints[wanted].bound_for)
        )
        for route in self._signalling.cleared_routes(state):
            if self._track_map.hand_points.isdisjoint(points for points, _ in route.needs):
                used = blocks.intersection(self._track_map.block(step.track) for step in route.steps)
                self._uses.setdefault((state.cleared, route.needs), set()).update(used)

    def _note_legs(self, found: Found, wanted: SearchTrain, other: SearchTrain) -> None:
        """Likewise a leg counts only if the one path sweeps it and the other has yet to run in it."""
        tracks = {track.id for track in found.values["track"]}
        ahead = self._footprints[SearchTrain(other.ahead)].fouled if other.ahead else frozenset()
        legs = [
            leg
            for leg in self._footprints[wanted].swept & ahead
            if leg.points == found.subject and leg.track in tracks
        ]
        self._note_places(wanted, legs, other, legs)

    def _note_places(
        self, wanted: SearchTrain, needs: Iterable[Hashable], other: SearchTrain, uses: Iterable[Hashable]
    ) -> None:
        self._needs.setdefault(_path(wanted), set()).update(needs)
        self._uses.setdefault(_path(other), set()).update(uses)
