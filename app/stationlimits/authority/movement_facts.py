"""Stating the measures of a movement as facts for the rules."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from pyoxigraph import NamedNode

from stationlimits.authority.measures import Extent, Measures
from stationlimits.authority.suitability import (
    gauge_lost_on,
    relied_clear,
    shielding_tracks,
    standing_room,
    supply_key,
    supply_lost_on,
)
from stationlimits.knowledge.ontology.layout_fields import class_of, state_term
from stationlimits.knowledge.rules.facts import Facts
from stationlimits.railway.clearance import could_stand_clear, overhang
from stationlimits.railway.kinds import NodeKind, State
from stationlimits.railway.layout import (
    ALWAYS_PACKS,
    SIGNALS,
    SWITCHES,
    TRAINSTOPS,
    Marker,
    Node,
    Placed,
    Question,
    Station,
    Step,
    Track,
)
from stationlimits.railway.layout_checks import UNDECIDED_WORDS
from stationlimits.railway.movements import Movement
from stationlimits.railway.neighbourhood import Clearness
from stationlimits.railway.opposition import Opposition
from stationlimits.railway.routes import Route, next_signals
from stationlimits.railway.sharing import tracks_beyond, trains_in_order
from stationlimits.railway.situation import ARM_DOWN, ARM_UP, AT_STOP, LIES, Direction, Train
from stationlimits.railway.words import kind_word


class MovementFacts:
    """The facts about one movement, in the terms of ontology/operation.ttl."""

    def __init__(self, measures: Measures, restricted_speed: int) -> None:
        self.facts = Facts(measures.name_of, measures.say, as_needed=True)
        self._stated = self.facts.nodes.get
        self.measures = measures
        self.layout = measures.layout
        self.situation = measures.situation
        self.request = self.facts.new("RequestedMovement")
        self.movements: dict[Movement, NamedNode] = {measures.extent.own: self.request}
        self._awaiting: set[str] = set()
        self._state(restricted_speed)

    def _state(self, restricted_speed: int) -> None:
        measures, asked = self.measures, self.measures.request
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
        self._traffic(measures.extent)
        self._clearances(measures.extent)
        self._overhangs()
        self._suitability()
        if_cleared = measures.extent_if_cleared
        met = self._met_by(if_cleared) if if_cleared else measures.doubtful_beyond
        for route in measures.unknown_limits:
            self.link("leadsTowards", met, self.thing(route.signal.id))
        self._undecided()

    def _stations_in_doubt(self) -> list[str]:
        """A station with unknown limits may enclose its tracks, though nothing of its own is passed."""
        limits = self.measures.analysis.limits
        owners = dict.fromkeys(self.layout.tracks[id].station for id in self.measures.path.tracks_run_over)
        return [id for id in owners if id and id in limits and any(p.fault for p in limits[id].problems)]

    def _undecided(self) -> None:
        """Whatever is undecided in the station or the neighbourhood: it shapes limits, blocks and routes."""
        measures, layout = self.measures, self.layout
        if not layout.has_undecided:
            return
        tracks = [step.track for step in measures.path.steps]
        tracks += [*measures.fouling_tracks(), *measures.movements.signalled]
        tracks += sorted(measures.analysis.limits[measures.station.id].tracks) if measures.station else []
        tracks += [step.track for route in (*measures.routes, *measures.limit_routes) for step in route.steps]
        for extent in filter(None, (measures.extent, measures.extent_if_cleared)):
            tracks += [*extent.near.tracks, *extent.near.exposed]
            tracks += [track for block in sorted(extent.near.blocks) for track in layout.tracks_of[block]]
        things: list[Placed] = []
        for track in (layout.tracks[id] for id in dict.fromkeys(tracks) if id in layout.tracks):
            things += [track, *(layout.nodes[end] for end in track.ends if end in layout.nodes)]
            things += [marker for end in track.ends for marker in layout.markers_at.get(end, ())]
        for thing in dict.fromkeys(thing for thing in things if thing.undecided):
            self.link("dependsOn", [thing.id])
            self.facts.add_each(
                self.thing(thing.id), "toDecide", [UNDECIDED_WORDS[q] for q in thing.undecided]
            )

    def link(self, name: str, ids: Iterable[str], subject: NamedNode | None = None) -> None:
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

    def movement(self, movement: Movement) -> NamedNode:
        if movement not in self.movements:
            kind = "VerbalMovement" if movement.verbal else "OtherMovement"
            node = self.movements[movement] = self.facts.new(kind if movement.certain else "PossibleMovement")
            self.link("madeBy", [movement.made_by] if movement.made_by else [], node)
            self.link("mayRunPast", movement.runs_past[:1], node)
            self.link("uses", movement.blocks & self.facts.nodes.keys(), node)
        return self.movements[movement]

    def _clearances(self, extent: Extent) -> None:
        """The other leg of each set of points that is used, and the trains that stand in it."""
        for clearance in extent.other_legs:
            node = self.facts.new("Clearance")
            self.facts.add(
                self.request, "otherLeg" if clearance in self.measures.other_legs else "otherLegBeyond", node
            )
            self.link("ofPoints", [clearance.points], node)
            self.facts.add(node, "kindOfPlace", kind_word(self.layout.nodes[clearance.points]))
            self.facts.add(node, "headingAway", clearance in self.measures.legs_left)
            self.link("clearanceTrack", clearance.tracks, node)
            running = extent.running_in(clearance)
            self.facts.add_each(node, "pathOf", [self.movement(movement) for movement in running])
            towards = {m.made_by for m in running if not m.steps.isdisjoint(clearance.steps)}
            trains_on = self.situation.trains_on
            for train in {train: None for track in clearance.tracks for train in trains_on.get(track, ())}:
                if clearance.points in train.clear_of and train.id not in (*towards, self.measures.train.id):
                    fits = could_stand_clear(
                        self.layout, train, clearance.points, self.measures.clearance_metres
                    )
                    self.link("reportedClear" if fits else "reportInDoubt", [train.id], node)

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

    def _traffic(self, extent: Extent) -> None:
        self.link("takes", sorted(extent.taken))
        for train, ends in extent.standing_across_pairs().items():
            self.link("standsAcross", ends, self.thing(train))
        for other in extent.near.others:
            if extent.shares_a_track(other):
                self.facts.add(self.request, "sharesTrackWith", self.movement(other))
            if points := extent.needed_otherwise(other):
                self.link("needsOtherWay", points, self.movement(other))
            if extent.crosses(other):
                self.facts.add(self.request, "crossesAtDiamond", self.movement(other))
            elif not self.facts.nodes.keys().isdisjoint(other.blocks):
                self.movement(other)
        own, trains = self.measures.train.tracks, self.situation.trains_by_id
        ending_here = (m.made_by for m in extent.near.others if any(end.track in own for end in m.ends))
        self.link("approachedBy", [id for id in ending_here if id and id in trains])
        oppositions = extent.oppositions
        self.facts.add_each(self.request, "mayOppose", [self.movement(m) for m in oppositions.possible])
        # Two movements that each meet the other through the same blocks make one set of facts.
        alike: dict[frozenset[object], Opposition] = {}
        for each in (*oppositions.found, *oppositions.between_others):
            alike.setdefault(frozenset((each.runner, each.met, *each.blocks)), each)
        self._oppositions(extent, alike.values())
        self.link("reachesUnprotected", extent.unprotected)
        for block in extent.relied_on:
            if extent.near.clearness(block) is Clearness.PERHAPS:
                self.link("reliesOn", [block])
                self._awaits(extent, [block])

    def _awaits(self, extent: Extent, blocks: Iterable[str]) -> None:
        for block in blocks:
            if block not in self._awaiting:
                self._awaiting.add(block)
                self.link("awaits", extent.near.awaited(block), self.thing(block))

    def _oppositions(self, extent: Extent, oppositions: Collection[Opposition]) -> None:
        blocks = {block for opposition in oppositions for block in opposition.blocks}
        clear = {block for block in blocks if extent.near.clearness(block) is Clearness.YES}
        doubtful = {block for block in blocks if extent.near.clearness(block) is Clearness.PERHAPS}
        for opposition in oppositions:
            node = self.facts.new("Opposition")
            self.facts.link(
                node, "involves", [self.movement(opposition.runner), self.movement(opposition.met)]
            )
            self.link("passesThrough", opposition.blocks, node)
            self.link("blockBetween", [block for block in opposition.blocks if block in clear], node)
            possible = [block for block in opposition.blocks if block in doubtful]
            self.link("possibleBlockBetween", possible, node)
            self._awaits(extent, possible)

    def _met_by(self, extent: Extent) -> Sequence[str]:
        """Whatever would come into play if the unknown signal at the limit showed PROCEED."""
        oppositions, situation = extent.oppositions, self.situation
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
