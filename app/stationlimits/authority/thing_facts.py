"""Stating each track, signal, train or other thing that the facts of a movement name."""

from collections.abc import Iterable

from pyoxigraph import NamedNode

from stationlimits.authority.measures import Measures
from stationlimits.knowledge.ontology.layout_fields import class_of, state_term
from stationlimits.knowledge.rules.facts import Facts
from stationlimits.railway.kinds import NodeKind, State
from stationlimits.railway.layout import (
    ALWAYS_PACKS,
    SIGNALS,
    Marker,
    Node,
    Question,
    Station,
    Track,
)
from stationlimits.railway.situation import ARM_DOWN, ARM_UP, AT_STOP, LIES, Train


class ThingFacts:
    """The facts of one request. A thing is added, with its state, when a fact first names it."""

    def __init__(self, measures: Measures) -> None:
        self.facts = Facts(measures.name_of, measures.say, as_needed=True)
        self._stated = self.facts.nodes.get
        self.measures = measures
        self.layout = measures.layout
        self.situation = measures.situation
        self.request = self.facts.new("RequestedMovement")

    def link(self, name: str, ids: Iterable[str], subject: NamedNode | None = None) -> None:
        """Links these things to a subject by a property. The subject is the request unless one is given."""
        things = [self._stated(id) or self._new_thing(id) for id in ids]
        self.facts.link(subject or self.request, name, things)

    def thing(self, id: str) -> NamedNode:
        """A thing's node. Its state is stated with it, so no rule can meet a thing without one."""
        return self._stated(id) or self._new_thing(id)

    def _new_thing(self, id: str) -> NamedNode:
        if train := self.situation.trains_by_id.get(id):
            return self._train(train)
        if track := self.layout.tracks.get(id):
            return self._track(track)
        thing = self.layout.thing(id)
        node = self.facts.new(class_of(thing) if thing else "Block", id)
        state = self.situation.state_of(thing) if thing else None
        if state:
            self.facts.add_term(node, "state", state_term(state))
        if isinstance(thing, Marker) and state:
            self._marker(thing, node, state)
        elif isinstance(thing, Node) and state and thing.kind is not NodeKind.LEVEL_CROSSING:
            lie = state if thing.kind.derails else LIES.get(state, State.UNKNOWN)
            if Question.NORMAL_LEG in thing.undecided:
                lie = State.UNKNOWN  # "Normal" does not yet say which way they lead.
            self.facts.add_term(node, "lie", state_term(lie))
            if thing.hand_worked:
                self.facts.add(node, "handWorked", True)
            self.link(
                "pairedWith", [self.layout.partner_of[id]] if id in self.layout.partner_of else [], node
            )
        elif isinstance(thing, Station):
            self._station(thing, node)
        return node

    def _track(self, track: Track) -> NamedNode:
        node = self.facts.new(track.kind, track.id)
        self.facts.add_term(node, "state", state_term(self.situation.track(track.id)))
        if track.block:
            self.facts.add(node, "block", self.thing(track.block))
        if track.id in self.situation.trains_on:
            self.link("holds", [train.id for train in self.situation.trains_on[track.id]], node)
        return node

    def _train(self, train: Train) -> NamedNode:
        node, tripcock = self.facts.new("Train", train.id), self.facts.new("Tripcock")
        self.facts.add(node, "atStand", train.at_a_stand)
        self.facts.add(node, "hasDriver", not train.vehicles)
        self.facts.add(node, "restrained", train.restrained)
        self.facts.add(node, "tripcock", tripcock)
        self.facts.add_term(tripcock, "state", state_term(self.situation.tripcock(train)))
        return node

    def _marker(self, marker: Marker, node: NamedNode, state: State) -> None:
        if marker.kind in SIGNALS:
            self.facts.add_term(node, "aspect", state_term(State.STOP if state in AT_STOP else state))
            self.link("trainstop", [arm.id for arm in self.layout.arms_of.get(marker.id, ())], node)
            return
        if state in ARM_UP or state in ARM_DOWN:
            self.facts.add_term(node, "arm", "Raised" if state in ARM_UP else "Lowered")
        else:
            self.facts.add_term(
                node, "arm", "FollowsSignal" if self.situation.follows_signal(marker) else "Unknown"
            )
        station = self.layout.stations.get(marker.station or "")
        timed = marker.timed_lowering
        self.facts.add(
            node, "timedLowering", bool(station and station.timed_lowering) if timed is None else timed
        )

    def _station(self, station: Station, node: NamedNode) -> None:
        derived, limits = self.measures.analysis.limits[station.id], self.facts.new("StationLimits")
        self.facts.add(node, "limits", limits)
        if station.shunt_past_departure:
            self.facts.add(node, "shuntPastDeparture", True)
        self.facts.add_each(node, "rulePack", (*ALWAYS_PACKS, *station.packs))
        self.facts.add_each(node, "limitsProblem", [p.message for p in derived.problems if p.fault])
        self.link(
            "encloses",
            [track for track in self.measures.path.tracks_run_over if track in derived.tracks],
            limits,
        )
