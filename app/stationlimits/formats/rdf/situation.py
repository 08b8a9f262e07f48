"""A situation, a request and the authorities in force, as RDF."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from urllib.parse import quote

from pyoxigraph import NamedNode, Triple

from stationlimits.authority.in_force import InForce
from stationlimits.authority.suitability import supply_key
from stationlimits.knowledge.ontology.graph_writer import Subject, Value, layout_node, statements, term
from stationlimits.knowledge.ontology.layout_fields import state_term
from stationlimits.railway.layout import Layout, Thing
from stationlimits.railway.situation import Request, Situation, Train, train_id


@dataclass(frozen=True)
class Nodes:
    """Gives IRIs. A thing of the layout keeps its own, and everything else is under `base`."""

    base: str

    def own(self, name: str) -> NamedNode:
        return NamedNode(self.base + name)

    def thing(self, id: str) -> Subject:
        if id.startswith(train_id("")):
            return self.own("train-" + quote(id.removeprefix(train_id("")), safe=""))
        return layout_node(id)

    def things(self, ids: Iterable[str | None]) -> list[Value]:
        return [self.thing(id) for id in ids if id]

    def tripcock(self, train: str) -> NamedNode:
        return self.own("tripcock-" + quote(train.removeprefix(train_id("")), safe=""))


def situation_triples(nodes: Nodes, layout: Layout, situation: Situation) -> Iterator[Triple]:
    """Every piece of equipment is given a state, so that what is unknown is never just missing."""
    yield from statements(
        nodes.own("situation"),
        "Situation",
        "prov:Entity",
        assumesNormal=situation.assume_normal,
        entered=nodes.things(situation.stated),
        hasTrain=nodes.things(situation.trains_by_id),
    )
    things: list[Thing] = [*layout.tracks.values(), *layout.nodes.values(), *layout.markers.values()]
    for thing in things:
        if state := situation.state_of(thing):
            order = [id.removeprefix(train_id("")) for id in situation.order.get(thing.id, ())]
            proved = situation.proved.get(thing.id)
            yield from statements(
                nodes.thing(thing.id),
                state=term(state_term(state)),
                holds=nodes.things(train.id for train in situation.trains_on.get(thing.id, ())),
                temporaryLimit=situation.speed_limits.get(thing.id),
                orderFromUpEnd=", ".join(order),
                provedMinutesAgo=None if proved is None else (situation.now - proved) / 60,
            )
    for train in situation.trains:
        yield from _train(nodes, situation, train)


def _train(nodes: Nodes, situation: Situation, train: Train) -> Iterator[Triple]:
    node, tripcock = nodes.thing(train.id), nodes.tripcock(train.id)
    yield from statements(
        node,
        "Train",
        label=train.name,
        standsOn=nodes.things(train.tracks),
        atStand=train.at_a_stand,
        hasDriver=not train.vehicles,
        restrained=train.restrained,
        clearOf=nodes.things(train.clear_of),
        trainLength=train.length,
        gauge=train.gauge,
        supply=supply_key(train.supply) if train.supply else None,
        braking=train.braking,
        reaction=train.reaction,
        tripcock=tripcock,
    )
    state = term(state_term(situation.tripcock(train)))
    yield from statements(tripcock, "Tripcock", label=f"tripcock of {train.name}", state=state)
    if journey := train.movement:
        yield from statements(
            node,
            direction=term(journey.direction.title()),
            sentTo=nodes.thing(journey.to),
            via=nodes.things(journey.via),
            travelsOn=train.authority.value if train.authority else None,
        )


def request_triples(nodes: Nodes, node: NamedNode, request: Request) -> Iterator[Triple]:
    yield from statements(nodes.thing(request.train), "Train", label=request.train.removeprefix(train_id("")))
    yield from statements(
        node,
        "RequestedMovement",
        "prov:Entity",
        madeBy=nodes.thing(request.train),
        direction=term(request.journey.direction.title()),
        destination=nodes.thing(request.journey.to),
        via=nodes.things(request.journey.via),
        authorisedToPass=nodes.things(request.passing),
        speed=request.speed,
        visibility=request.visibility,
        procedure=request.procedure,
        reason=request.reason,
    )


def in_force_triples(nodes: Nodes, authorities: Iterable[InForce]) -> Iterator[Triple]:
    for each in authorities:
        movement = nodes.own(f"authority-{each.number}-movement")
        yield from statements(
            nodes.own(f"authority-{each.number}"),
            "AuthorityInForce",
            label=f"Authority {each.number}",
            authorityNumber=each.number,
            status=each.status.value,
            place=each.station,
            trainName=each.train.name,
            limitWords=each.limit,
            maxSpeed=each.request.speed,
            holdsClear=nodes.things(track for hold in each.holds for track in hold.tracks),
            alarm=each.alarm,
            authorises=movement,
        )
        yield from request_triples(nodes, movement, each.request)
        yield from statements(movement, label=each.movement, pathTrack=nodes.things(each.path))
