"""The geometry of one requested movement. Nothing here judges it."""

from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise

from stationlimits.railway.analysis import LayoutFault
from stationlimits.railway.automatic_signals import clears_itself
from stationlimits.railway.clearance import Clearance, legs_left, other_legs
from stationlimits.railway.kinds import MarkerKind, State
from stationlimits.railway.layout import CROSSINGS, SIGNALS, TRAINSTOPS, Layout, Lie, Marker, Station, Step
from stationlimits.railway.movements import Movement, Movements, blocks_of, either_way
from stationlimits.railway.names import Names
from stationlimits.railway.neighbourhood import Neighbourhood
from stationlimits.railway.opposition import Oppositions
from stationlimits.railway.paths import Path, destination_name, find_path, marked_limit, passages, train_steps
from stationlimits.railway.routes import Route, route_of
from stationlimits.railway.sharing import comes_before, is_off_the_path, trains_behind
from stationlimits.railway.situation import Direction, Request, Train
from stationlimits.support.errors import InputError, listed

_FAR_BEYOND = 30


def _diamonds_touched(layout: Layout, steps: Iterable[Step]) -> list[str]:
    """The diamonds that these steps cross or stop at, since either fouls them."""
    nodes = (layout.nodes.get(layout.node_ahead(step)) for step in steps)
    return [node.id for node in nodes if node and node.kind in CROSSINGS]


class Measures:
    """A request with its path, all that the path passes, and the other movements around it."""

    def __init__(self, movements: Movements, request: Request, clearance_metres: float) -> None:
        self.clearance_metres = clearance_metres
        self.movements = movements
        self.analysis = analysis = movements.analysis
        self.layout = layout = analysis.layout
        self.situation = situation = movements.situation
        self.request = request
        self.train = situation.trains_by_id[request.train]
        self.path = path = self._path()
        self.station = self._station()
        self._names = Names(analysis, self.station.id if self.station else None)
        self._said: dict[str, str] = {}
        self.passages = passages(layout, path.steps)
        ahead = self.passages[len(path.under) - 1 :]
        self.passed = [marker for passage in ahead for marker in layout.facing(passage.arriving)]
        self.passed_from_behind = [
            marker
            for passage in ahead
            for marker in layout.facing(passage.leaving.reversed())
            if marker.kind in TRAINSTOPS
        ]
        self.target = situation.trains_by_id.get(request.journey.to)
        # A movement onto a train stops short of whatever stands at the end of that track.
        self.at_limit = [] if self.target else layout.facing(path.steps[-1])
        self.routes = self._routes(marker for marker in self.passed if marker.kind in SIGNALS)
        self.limit_routes = self._routes(marker for marker in self.at_limit if marker.kind in SIGNALS)
        self.diamonds = _diamonds_touched(layout, path.steps)
        self.other_legs = other_legs(layout, dict.fromkeys(path.steps), path.steps[-1:], clearance_metres)
        left = legs_left(layout, self.train, path.under[-1], clearance_metres)
        stood_over = {passage.node for passage in self.passages}
        self.legs_left = [leg for leg in left if leg.points not in stood_over and leg not in self.other_legs]
        self.other_legs += self.legs_left
        self.extent = Extent(self, self._limit_routes(State.PROCEED))
        self.unknown_limits = self._limit_routes(State.UNKNOWN)
        # A track in doubt on such a route already shows that the signal matters, with no second search.
        beyond = (step.track for route in self.unknown_limits for step in route.steps)
        self.doubtful_beyond = [track for track in beyond if situation.may_hide_train(track)]
        self.extent_if_cleared = None
        if self.unknown_limits and not self.doubtful_beyond:
            self.extent_if_cleared = Extent(self, [*self.extent.onward, *self.unknown_limits])
        if analysis.has_faults:
            self._refuse_faults()

    def name_of(self, id: str) -> str:
        if id not in self.situation.trains_by_id and (name := self.analysis.unshared_name[id]):
            return name
        return destination_name(self.layout, self.situation, id)

    def say(self, id: str) -> str:
        """The name of a thing or a train for a sentence, with its station if another station shares it."""
        if id not in self._said:
            self._said[id] = self.name_of(id) if id in self.situation.trains_by_id else self._names.say(id)
        return self._said[id]

    def _path(self) -> Path:
        train, journey = self.train, self.request.journey
        if train.movement:
            raise InputError(
                f"{train.name} already has a movement. A train holds one authority at a time: "
                "it must be at a stand before another is tested."
            )
        if train.vehicles:
            raise InputError(f"{train.name} is a rake of vehicles, with no driver to authorise.")
        path = find_path(self.analysis, self.situation, train, journey)
        if not path.ahead:
            self._require_room_to_draw_up(path)
        return path

    def _require_room_to_draw_up(self, path: Path) -> None:
        train, to = self.train, self.request.journey.to
        name, target = self.name_of(to), self.situation.trains_by_id.get(to)
        if to in self.layout.tracks or target is train:
            raise InputError(f"{train.name} is already at {name}, so there is no path to it.")
        if elsewhere := [self.name_of(t) for t in self.request.journey.via if t not in train.tracks]:
            raise InputError(f"{train.name} is already at {name}, so it has no path via {listed(elsewhere)}.")
        if not self.request.shunt:
            raise InputError(
                f"{train.name} is already at {name}, so there is no path to it. "
                "Only a shunt draws up along its own track."
            )
        if target and comes_before(self.situation, path.under, target, train):
            raise InputError(f"{name} is behind {train.name}. The limit must lie ahead of the leading end.")

    def _station(self) -> Station | None:
        """The station named, or else the one whose limits hold most of the movement."""
        if self.request.station:
            return self.layout.stations[self.request.station]
        within = self.analysis.within
        for tracks in (self.path.tracks_run_over, self.train.tracks):
            if stations := [station for track in tracks for station in within.get(track, ())]:
                return self.layout.stations[max(stations, key=stations.count)]
        steps = self.path.steps
        things = [self.layout.nodes.get(self.layout.node_ahead(step)) for step in steps]
        owners = [marker.station for step in steps for marker in self.layout.facing(step)]
        owners += [node.station for node in things if node]
        return next((self.layout.stations[id] for id in owners if id and id in self.layout.stations), None)

    def _routes(self, signals: Iterable[Marker]) -> list[Route]:
        along = dict(pairwise(self.path.steps))
        return [route for s in signals if (route := route_of(self.layout, self.situation, s, along))]

    def _limit_routes(self, state: State) -> list[Route]:
        """The routes of the signals at the limit that show an aspect, but for automatic signals."""
        controlled = (route for route in self.limit_routes if route.signal.kind is not MarkerKind.AUTOMATIC)
        return [route for route in controlled if self.situation.signal(route.signal.id) is state]

    def fouling_tracks(self) -> list[str]:
        """Every track in a block of the path, and every track beside a diamond being crossed."""
        layout = self.layout
        tracks = [*self.path.tracks_run_over]
        tracks += [
            t for block in sorted(blocks_of(layout, self.path.run_over)) for t in layout.tracks_of[block]
        ]
        tracks += [track for diamond in self.diamonds for track in layout.tracks_at[diamond]]
        return list(dict.fromkeys(tracks))

    def route_tracks(self) -> list[str]:
        """The tracks on the routes of the signals that the movement passes or stops at."""
        return [step.track for route in (*self.routes, *self.limit_routes) for step in route.steps]

    def surrounding_tracks(self) -> list[str]:
        """The tracks of the station, of the signals' routes, and of the whole neighbourhood."""
        tracks = sorted(self.analysis.limits[self.station.id].tracks) if self.station else []
        tracks += self.route_tracks()
        for extent in filter(None, (self.extent, self.extent_if_cleared)):
            tracks += [*extent.near.tracks, *extent.near.exposed]
            tracks += [t for block in sorted(extent.near.blocks) for t in self.layout.tracks_of[block]]
        return tracks

    @cached_property
    def trains_behind(self) -> list[Train]:
        """The trains wholly behind the movement, other than any beside a diamond that it meets."""
        if len(self.situation.trains) < 2:
            return []
        among = dict.fromkeys((*self.fouling_tracks(), *self.train.tracks))
        behind = trains_behind(self.layout, self.situation, self.train, self.path, among)
        return [train for train in behind if not self._is_beside_a_diamond(train)]

    @cached_property
    def trains_off_the_path(self) -> list[Train]:
        """The other trains in the blocks of the path that it does not come to, nor pass at a diamond."""
        on = self.situation.trains_on
        trains = {train: None for track in self.fouling_tracks() for train in on.get(track, ())}
        return [
            train
            for train in trains
            if train not in (self.train, self.target, *self.trains_behind)
            and is_off_the_path(self.situation, train, self.path.steps, self.target)
            and not self._is_beside_a_diamond(train)
        ]

    @property
    def target_is_ahead(self) -> bool:
        """False if the limit is a train on this one's own track, and nothing says which is in front."""
        target = self.target
        if target is None or set(target.tracks).isdisjoint(self.train.tracks):
            return True
        return comes_before(self.situation, self.path.under, self.train, target)

    def _is_beside_a_diamond(self, train: Train) -> bool:
        own = {step.track for step in self.path.steps}
        beside = (track for diamond in self.diamonds for track in self.layout.tracks_at[diamond])
        return any(track in train.tracks and track not in own for track in beside)

    @cached_property
    def signals_beyond_target(self) -> list[Marker]:
        """The signals that face away from either end of the train that is the limit, but for automatics."""
        ends = (train_steps(self.layout, self.target, way)[-1] for way in Direction if self.target)
        facing = (marker for end in ends for marker in self.layout.facing(end))
        return [marker for marker in facing if marker.kind in SIGNALS - {MarkerKind.AUTOMATIC}]

    @property
    def limit_marker(self) -> str | None:
        """The train, buffer stop, signal or sign that shows the driver where to stop, if there is one."""
        to = self.request.journey.to
        return marked_limit(self.layout, self.path.steps[-1]) if to in self.layout.tracks else to

    @cached_property
    def speed_limits(self) -> dict[str, float]:
        """The lower of the line speed and any restriction, for each track under the train or on its path."""
        tracks = (self.layout.tracks[step.track] for step in self.path.steps)
        limits = {t.id: (t.line_speed, self.situation.speed_limits.get(t.id)) for t in tracks}
        known = {id: [limit for limit in both if limit is not None] for id, both in limits.items()}
        return {id: max(0, min(each)) for id, each in known.items() if each}

    def _refuse_faults(self) -> None:
        places = [self.station.id] if self.station else []
        # A fault can hide a signal's route, and so make a block look clear, however far off the signal is.
        places += [*self.surrounding_tracks(), *self.movements.signalled]
        if faults := self.analysis.faults_near(places):
            more = f" There are {len(faults) - 3} more faults." if len(faults) > 3 else ""
            causes = " ".join(fault.message for fault in faults[:3])
            raise LayoutFault(f"The layout is not valid near this movement. {causes}{more}")


class Extent:
    """The requested movement with the routes that it takes in beyond its limit, and all that it meets."""

    def __init__(self, measures: Measures, onward: list[Route]) -> None:
        layout, path = measures.layout, measures.path
        self.onward = onward
        self._start = either_way(measures.train.tracks)
        ends = tuple(end for route in onward for end in route.ends)
        # An automatic signal holds this train no better than another.
        if any(clears_itself(measures.situation, route.signal) for route in measures.limit_routes):
            ends += path.steps[-1:]
        run_on = measures.movements.automatic.run_on(ends)
        ends = run_on.ends or ends or path.steps[-1:]
        self.onward_steps = [*(step for route in onward for step in route.steps), *run_on.steps]
        in_order = dict.fromkeys((*path.steps, *self.onward_steps))
        steps = frozenset(in_order)
        self.own = Movement(measures.train.id, steps, ends, blocks_of(layout, steps), verbal=True)
        self.taken = blocks_of(layout, (*path.run_over, *self.onward_steps))
        own_signals = {route.signal.id for route in (*measures.routes, *measures.limit_routes)}
        self.other_legs: list[Clearance] = measures.other_legs
        if self.onward_steps:
            beyond = other_legs(layout, in_order, ends, measures.clearance_metres)
            self.other_legs = [*self.other_legs, *(leg for leg in beyond if leg not in self.other_legs)]
        # The lies that this movement needs of paired points, by each end of the pair.
        self.pairs: dict[str, set[Lie]] = {}
        for node in (node for node in map(layout.node_ahead, in_order) if node in layout.partner_of):
            for end in (
                (node, layout.partner_of[node]) if (lies := self.own.lies_needed(layout, node)) else ()
            ):
                self.pairs.setdefault(end, set()).update(lies)
        self._at_pairs = {end: either_way(layout.tracks_at.get(end, ())) for end in self.pairs}
        also = [track for clearance in self.other_legs for track in clearance.tracks]
        also += [track for end in self.pairs for track in layout.tracks_at.get(end, ())]
        self.near = Neighbourhood(measures.movements, self.own, own_signals, also)
        # A path far beyond the limits is never permitted, and pairing all the trains along it takes seconds.
        inside = measures.analysis.limits[measures.station.id].tracks if measures.station else frozenset()
        astray = sum(track not in inside for track in path.tracks_run_over) > _FAR_BEYOND
        self.oppositions = Oppositions(self.near, frozenset() if astray else self.taken, path.tracks_run_over)
        reached, self.relied_on = self.oppositions.unprotected()
        self.unprotected = [*(step.track for step in self.onward_steps), *reached]

        diamonds = _diamonds_touched(layout, (*path.steps, *self.onward_steps))
        self.beside_diamonds = {track for node in diamonds for track in layout.tracks_at[node]}
        self._at_diamonds = either_way(self.beside_diamonds)

    def shares_a_track(self, other: Movement) -> bool:
        return not other.steps.isdisjoint(self._start)

    def running_in(self, clearance: Clearance) -> list[Movement]:
        """The other movements whose paths are in a clearance."""
        steps = either_way(clearance.tracks)
        there = (other for other in self.near.others if not other.steps.isdisjoint(steps))
        return [other for other in there if any(map(other.runs_in, clearance.steps))]

    def needed_otherwise(self, other: Movement) -> list[str]:
        """The ends of this movement's paired points that another needs to lie the other way."""
        layout = self.near.layout
        return [
            end
            for end, lies in self.pairs.items()
            if not other.steps.isdisjoint(self._at_pairs[end])
            and (needed := other.lies_needed(layout, end))
            and len(needed | lies) > 1
        ]

    def standing_across_pairs(self) -> dict[str, list[str]]:
        """For each train at a stand, the ends of this movement's paired points that it is over wrongly."""
        layout, found = self.near.layout, {}
        on = self.near.movements.situation.trains_on
        for train in {
            t: None for end in self.pairs for track in layout.tracks_at[end] for t in on.get(track, ())
        }:
            if not train.movement and train.id != self.own.made_by:
                steps = frozenset(train_steps(layout, train, Direction.DOWN))
                found[train.id] = self.needed_otherwise(Movement(train.id, steps, (), frozenset()))
        return found

    def crosses(self, other: Movement) -> bool:
        return not other.steps.isdisjoint(self._at_diamonds)
