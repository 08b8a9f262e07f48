"""Stating the other movements around a request: those that conflict with it, foul it or oppose it."""

from collections.abc import Collection, Iterable, Sequence

from pyoxigraph import NamedNode

from stationlimits.authority.measures import Measures
from stationlimits.authority.thing_facts import ThingFacts
from stationlimits.railway.clearance import could_stand_clear
from stationlimits.railway.movements import Movement
from stationlimits.railway.neighbourhood import Clearness
from stationlimits.railway.opposition import Opposition
from stationlimits.railway.words import kind_word


def state_traffic(stated: ThingFacts) -> None:
    traffic = _Traffic(stated)
    traffic.state_movements()
    traffic.state_clearances()


def met_if_cleared(measures: Measures) -> Sequence[str]:
    """The ids of all that the movement would meet if the unknown signal at its limit showed PROCEED."""
    if (extent := measures.extent_if_cleared) is None:
        return measures.doubtful_beyond
    oppositions, situation = extent.oppositions, measures.situation
    met = [m for m in extent.near.others if m.blocks & extent.taken or extent.crosses(m)]
    fouling = {m for clearance in extent.other_legs for m in extent.running_in(clearance)}
    met += [m for m in extent.near.others if m in fouling or extent.needed_otherwise(m)]
    met += oppositions.possible
    things: list[str] = []
    for opposition in (*oppositions.found, *oppositions.between_others):
        met += [m for m in (opposition.runner, opposition.met) if m is not extent.own]
        things += opposition.blocks if not (opposition.runner.made_by and opposition.met.made_by) else ()
    things += filter(situation.may_hide_train, extent.unprotected)
    return [*(m.made_by for m in met if m.made_by), *things]


class _Traffic:
    """Gives each other movement one node, however many facts name it."""

    def __init__(self, stated: ThingFacts) -> None:
        self._facts, self._request = stated.facts, stated.request
        self._link, self._thing = stated.link, stated.thing
        self._measures, self._layout, self._situation = stated.measures, stated.layout, stated.situation
        self._extent = stated.measures.extent
        self._nodes: dict[Movement, NamedNode] = {self._extent.own: self._request}
        self._awaiting: set[str] = set()

    def state_movements(self) -> None:
        self._link("takes", sorted(self._extent.taken))
        for train, ends in self._extent.standing_across_pairs().items():
            self._link("standsAcross", ends, self._thing(train))
        for other in self._extent.near.others:
            if self._extent.shares_a_track(other):
                self._facts.add(self._request, "sharesTrackWith", self._movement(other))
            if points := self._extent.needed_otherwise(other):
                self._link("needsOtherWay", points, self._movement(other))
            if self._extent.crosses(other):
                self._facts.add(self._request, "crossesAtDiamond", self._movement(other))
            elif not self._facts.nodes.keys().isdisjoint(other.blocks):
                self._movement(other)
        own, trains = self._measures.train.tracks, self._situation.trains_by_id
        ending_here = (m.made_by for m in self._extent.near.others if any(end.track in own for end in m.ends))
        self._link("approachedBy", [id for id in ending_here if id and id in trains])
        oppositions = self._extent.oppositions
        self._facts.add_each(self._request, "mayOppose", [self._movement(m) for m in oppositions.possible])
        # Two movements that each meet the other through the same blocks make one set of facts.
        alike: dict[frozenset[object], Opposition] = {}
        for each in (*oppositions.found, *oppositions.between_others):
            alike.setdefault(frozenset((each.runner, each.met, *each.blocks)), each)
        self._oppositions(alike.values())
        self._link("reachesUnprotected", self._extent.unprotected)
        for block in self._extent.relied_on:
            if self._extent.near.clearness(block) is Clearness.PERHAPS:
                self._link("reliesOn", [block])
                self._awaits([block])

    def _awaits(self, blocks: Iterable[str]) -> None:
        for block in blocks:
            if block not in self._awaiting:
                self._awaiting.add(block)
                self._link("awaits", self._extent.near.awaited(block), self._thing(block))

    def _oppositions(self, oppositions: Collection[Opposition]) -> None:
        blocks = {block for opposition in oppositions for block in opposition.blocks}
        clear = {block for block in blocks if self._extent.near.clearness(block) is Clearness.YES}
        doubtful = {block for block in blocks if self._extent.near.clearness(block) is Clearness.PERHAPS}
        for opposition in oppositions:
            node = self._facts.new("Opposition")
            self._facts.link(
                node, "involves", [self._movement(opposition.runner), self._movement(opposition.met)]
            )
            self._link("passesThrough", opposition.blocks, node)
            self._link("blockBetween", [block for block in opposition.blocks if block in clear], node)
            possible = [block for block in opposition.blocks if block in doubtful]
            self._link("possibleBlockBetween", possible, node)
            self._awaits(possible)

    def _movement(self, movement: Movement) -> NamedNode:
        if movement not in self._nodes:
            kind = "VerbalMovement" if movement.verbal else "OtherMovement"
            node = self._nodes[movement] = self._facts.new(kind if movement.certain else "PossibleMovement")
            self._link("madeBy", [movement.made_by] if movement.made_by else [], node)
            self._link("mayRunPast", movement.runs_past[:1], node)
            self._link("uses", movement.blocks & self._facts.nodes.keys(), node)
        return self._nodes[movement]

    def state_clearances(self) -> None:
        """The other leg of each set of points that is used, and the trains that stand in it."""
        for clearance in self._extent.other_legs:
            node = self._facts.new("Clearance")
            on_the_path = clearance in self._measures.other_legs
            self._facts.add(self._request, "otherLeg" if on_the_path else "otherLegBeyond", node)
            self._link("ofPoints", [clearance.points], node)
            self._facts.add(node, "kindOfPlace", kind_word(self._layout.nodes[clearance.points]))
            self._facts.add(node, "headingAway", clearance in self._measures.legs_left)
            self._link("clearanceTrack", clearance.tracks, node)
            running = self._extent.running_in(clearance)
            self._facts.add_each(node, "pathOf", [self._movement(movement) for movement in running])
            towards = {m.made_by for m in running if not m.steps.isdisjoint(clearance.steps)}
            trains_on = self._situation.trains_on
            for train in {train: None for track in clearance.tracks for train in trains_on.get(track, ())}:
                if clearance.points in train.clear_of and train.id not in (*towards, self._measures.train.id):
                    fits = could_stand_clear(
                        self._layout, train, clearance.points, self._measures.clearance_metres
                    )
                    self._link("reportedClear" if fits else "reportInDoubt", [train.id], node)
