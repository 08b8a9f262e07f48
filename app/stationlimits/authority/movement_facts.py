"""Stating the measures of a movement as facts for the rules."""

from collections.abc import Iterable, Iterator

from stationlimits.authority.measures import Measures
from stationlimits.authority.suitability import (
    gauge_lost_on,
    relied_clear,
    shielding_tracks,
    standing_room,
    supply_key,
    supply_lost_on,
)
from stationlimits.authority.thing_facts import ThingFacts
from stationlimits.authority.traffic_facts import met_if_cleared, state_traffic
from stationlimits.knowledge.ontology.layout_fields import state_term
from stationlimits.railway.clearance import overhang
from stationlimits.railway.kinds import NodeKind, State
from stationlimits.railway.layout import (
    SWITCHES,
    TRAINSTOPS,
    Placed,
    Step,
)
from stationlimits.railway.layout_checks import UNDECIDED_WORDS
from stationlimits.railway.routes import Route, next_signals
from stationlimits.railway.sharing import tracks_beyond, trains_in_order
from stationlimits.railway.situation import AT_STOP, Direction, Train


class MovementFacts(ThingFacts):
    """The facts about one movement, in the terms of ontology/operation.ttl."""

    def __init__(self, measures: Measures, restricted_speed: int) -> None:
        super().__init__(measures)
        asked = measures.request
        self._path()
        self._shunting()
        self._settings()
        self.link("madeBy", [measures.train.id])
        self.link("goesTo", [measures.target.id] if measures.target else [])
        self.link("authorisedToPass", asked.passing)
        self.link("station", [measures.station.id] if measures.station else self._stations_in_doubt())
        self.facts.add(self.request, "restrictedSpeed", restricted_speed)
        if asked.speed is not None:
            self.facts.add(self.request, "speed", float(asked.speed))
        if asked.procedure:
            self.facts.add(self.request, "procedure", asked.procedure)
        if asked.after_trip:
            self.facts.add(self.request, "afterTrip", True)
        for route in measures.routes:
            self._route(route)
        state_traffic(self)
        self._overhangs()
        self._suitability()
        met = met_if_cleared(measures)
        for route in measures.unknown_limits:
            self.link("leadsTowards", met, self.thing(route.signal.id))
        self._undecided()

    def _stations_in_doubt(self) -> list[str]:
        """The stations that own tracks of the path, and whose limits are not known."""
        limits = self.measures.analysis.limits
        owners = dict.fromkeys(self.layout.tracks[id].station for id in self.measures.path.tracks_run_over)
        return [id for id in owners if id and id in limits and any(p.fault for p in limits[id].problems)]

    def _undecided(self) -> None:
        """States what an import left undecided nearby, since it may change limits, blocks and routes."""
        measures, layout = self.measures, self.layout
        if not layout.has_undecided:
            return
        tracks = [step.track for step in measures.path.steps]
        tracks += [*measures.fouling_tracks(), *measures.movements.signalled]
        tracks += measures.surrounding_tracks()
        things: list[Placed] = []
        for track in (layout.tracks[id] for id in dict.fromkeys(tracks) if id in layout.tracks):
            things += [track, *(layout.nodes[end] for end in track.ends if end in layout.nodes)]
            things += [marker for end in track.ends for marker in layout.markers_at.get(end, ())]
        for thing in dict.fromkeys(thing for thing in things if thing.undecided):
            self.link("dependsOn", [thing.id])
            self.facts.add_each(
                self.thing(thing.id), "toDecide", [UNDECIDED_WORDS[q] for q in thing.undecided]
            )

    def _against(self, steps: Iterable[Step]) -> list[str]:
        return [step.track for step in steps if not self.layout.tracks[step.track].signalled_for(step.down)]

    def _path(self) -> None:
        measures = self.measures
        self.link("pathTrack", measures.path.tracks_run_over)
        self.link("runsAgainst", self._against(measures.path.run_over))
        self.link("fouledBy", measures.fouling_tracks())
        self.link("passes", [marker.id for marker in measures.passed])
        self.link("passesFromBehind", [marker.id for marker in measures.passed_from_behind])
        self.link("endsAt", [marker.id for marker in measures.at_limit])
        self.link("standsOver", [p.node for p in measures.passages[: len(measures.path.under) - 1]])
        self.link("startsOn", measures.train.tracks)
        for track, limit in measures.speed_limits.items():
            self.facts.add(self.thing(track), "speedAllowed", float(limit))
        if measures.target:
            away = [signal.id for signal in measures.signals_beyond_target]
            self.link("mayLeaveBy", away, self.thing(measures.target.id))
            self.link("standsOn", measures.target.tracks, self.thing(measures.target.id))
        self.link("limitMarkedBy", filter(None, [measures.limit_marker]))

    def _shunting(self) -> None:
        measures, asked, add = self.measures, self.measures.request, self.facts.add
        # The train's own tracks count only if it shares them.
        for step in (step for step in measures.path.under if len(self.situation.trains_on[step.track]) > 1):
            self.link("fouledBy", [step.track])
            add(self.thing(step.track), "orderKnown", trains_in_order(self.situation, step) is not None)
        self.link("leavesBehind", [train.id for train in measures.trains_behind])
        self.link(
            "mayBeInFrontOf", [measures.target.id] if measures.target and not measures.target_is_ahead else []
        )
        if asked.shunt:
            add(self.request, "shunt", True)
            self.link("keepsOff", [train.id for train in measures.trains_off_the_path])
            if measures.target:
                beyond = tracks_beyond(self.layout, measures.path, measures.fouling_tracks())
                hidden = (train for train in measures.trains_off_the_path if beyond.issuperset(train.tracks))
                self.link("beyondLimit", [train.id for train in hidden])
        if asked.propelling:
            add(self.request, "propelling", True)
            self.facts.add_each(self.request, "leading", filter(None, [asked.leading]))
        for track, who in asked.consent:
            add(self.thing(track), "consentOf", who)

    def _settings(self) -> None:
        for passage in self.measures.passages:
            if passage.lie or self.layout.nodes[passage.node].kind.derails:
                setting = self.facts.new("Setting")
                self.facts.add(self.request, "needs", setting)
                self.link("points", [passage.node], setting)
                self.facts.add_term(setting, "lieNeeded", state_term(passage.lie or State.CLOSED))

    def _suitability(self) -> None:
        """Whether the road suits the train, and how lately it was proved clear, as far as is known."""
        facts, measures, layout = self.facts, self.measures, self.layout
        train, own = measures.train, self.thing(measures.train.id)
        for id in measures.path.tracks_run_over:
            track = layout.tracks[id]
            for gauge in track.gauges if train.gauge else ():
                facts.add(self.thing(id), "gauge", float(gauge))
            if train.supply and track.electrification:
                facts.add(self.thing(id), "electrification", supply_key(track.electrification))
        self.link("losesGaugeOn", gauge_lost_on(measures))
        self.link("losesSupplyOn", supply_lost_on(measures))
        if train.gauge:
            facts.add(own, "gauge", float(train.gauge))
        if train.supply:
            facts.add(own, "supply", supply_key(train.supply))
        if train.length and (room := standing_room(measures)) is not None:
            facts.add(own, "trainLength", float(train.length))
            facts.add(self.request, "standingRoom", float(room))
        nodes = (layout.nodes[passage.node] for passage in measures.passages[len(measures.path.under) - 1 :])
        self.link("runsOver", [node.id for node in nodes if node.kind is NodeKind.LEVEL_CROSSING])
        if measures.station and measures.station.stays_clear_minutes is not None:
            facts.add(
                self.thing(measures.station.id), "proofMinutes", float(measures.station.stays_clear_minutes)
            )
            for id in (id for id in relied_clear(measures) if id in self.situation.proved):
                facts.add(
                    self.thing(id), "provedMinutesAgo", (self.situation.now - self.situation.proved[id]) / 60
                )
        for block in sorted(measures.extent.taken) if self.situation.held else ():
            holders = {
                held.by for held in self.situation.held if set(held.tracks) & set(layout.tracks_of[block])
            }
            facts.add_each(self.thing(block), "heldBy", sorted(holders))

    def _route(self, route: Route) -> None:
        layout, node = self.layout, self.facts.new("Route")
        self.facts.add(self.thing(route.signal.id), "route", node)
        # Only what lies on every branch is sure to hold a signal at STOP; any branch can belie a PROCEED.
        at_stop = self.situation.signal(route.signal.id) in AT_STOP
        steps = route.certain if at_stop else route.steps
        passed = [layout.node_ahead(step) for step in (route.start, *steps) if step not in route.ends]
        markers = [marker for step in (route.start, *steps) for marker in layout.facing(step)]
        station = self.measures.station
        inside = self.measures.analysis.limits[station.id].tracks if station else None
        if self.measures.request.shunt and inside and all(end.track not in inside for end in route.ends):
            self.facts.add(node, "leavesLimits", True)
        self.link("routeTrack", [step.track for step in steps], node)
        self.link("runsAgainst", self._against(steps), node)
        self.link("routePoints", [id for id in passed if layout.nodes[id].kind in SWITCHES], node)
        self.link("routeTrainstop", [marker.id for marker in markers if marker.kind in TRAINSTOPS], node)
        self.link(
            "nextSignal", [m.id for step in steps for m in next_signals(layout, route.signal, step)], node
        )

    def _overhangs(self) -> None:
        """Where a train that is longer than its tracks could reach, and what that could matter to."""
        measures, layout = self.measures, self.layout
        relied_on: set[str] | None = None
        for train in (train for train in self.situation.trains if train.length):
            if train is measures.train:
                self.link("mayStandOver", self._may_stand_over(train), self.thing(train.id))
            elif steps := [s for way in Direction for s in overhang(layout, self.situation, train, way)]:
                if relied_on is None:
                    relied_on = {
                        *measures.path.tracks_run_over,
                        *relied_clear(measures),
                        *shielding_tracks(measures),
                    }
                    relied_on.update(measures.fouling_tracks(), *(leg.tracks for leg in measures.other_legs))
                if reached := [step.track for step in steps if step.track in relied_on]:
                    self.link("mayReach", reached, self.thing(train.id))

    def _may_stand_over(self, train: Train) -> Iterator[str]:
        """The points that the requesting train's excess length could be over, and that nobody is checking."""
        layout, forward = self.layout, self.measures.request.journey.direction
        for way in Direction:
            for step in overhang(layout, self.situation, train, way):
                node = layout.nodes[layout.node_ahead(step.reversed())]
                if node.hand_worked or (way is not forward and (node.kind in SWITCHES or node.kind.derails)):
                    yield node.id
