"""All that is derived from a layout once, so that a verdict need only look near its movement."""

import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from copy import copy
from dataclasses import replace
from functools import cached_property, lru_cache, partial

from stationlimits.railway.graph import Table
from stationlimits.railway.kinds import MarkerKind
from stationlimits.railway.layout import SIGNALS, Layout, Marker, Node, Placed, Problem, Station, Thing, Track
from stationlimits.railway.layout_checks import structural_problems
from stationlimits.railway.limits import StationLimits
from stationlimits.railway.reachability import Reachability
from stationlimits.railway.routes import Routes, open_route
from stationlimits.railway.situation import Situation
from stationlimits.railway.specified_limits import limits_in_force
from stationlimits.railway.step_tables import StepTables
from stationlimits.railway.words import describe, kind_word
from stationlimits.support.errors import InputError

_ANYWHERE = ""
# A railway's own rule files, each as its path within their folder and its text.
RuleTexts = tuple[tuple[str, str], ...]


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """A name without its letter case and spacing, for comparing."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class LayoutFault(InputError):
    """An error for which the layout must be mended, not the case."""


class LayoutAnalysis:
    """A layout with its station limits, its names and its problems."""

    # The local rules that it is in service under. With None, those in this workstation's folder apply.
    local_rules: RuleTexts | None = None

    def __init__(self, layout: Layout, pause: Callable[[], None] = lambda: None) -> None:
        """`pause` is called between stations, so that an analysis in the background can give way."""
        self.layout = layout
        self.steps = StepTables(layout)
        self._open_routes = Table(partial(open_route, layout))
        self.named: dict[str, list[Thing]] = {}
        # By a thing's id: its name, unless another thing has that name too.
        self.unshared_name = Table(partial(_unshared_name, layout, self.named))
        self._stations: dict[str, list[str]] = {}
        self._named_at: dict[str, dict[str, list[Thing]]] = {}
        owned: defaultdict[str | None, list[Node | Marker]] = defaultdict(list)
        placed: list[Node | Marker] = [*layout.nodes.values(), *layout.markers.values()]
        for thing in placed:
            owned[thing.station].append(thing)
        self.limits: dict[str, StationLimits] = {}
        for id, station in layout.stations.items():
            self.limits[id] = _doubted(limits_in_force(layout, station, owned[id]), station, owned[id])
            pause()
        self.within: dict[str, list[str]] = {}
        for id, limits in self.limits.items():
            for track in limits.tracks:
                self.within.setdefault(track, []).append(id)
        for table in (layout.stations, layout.markers, layout.nodes, layout.tracks, layout.blocks):
            for named in table.values():
                if named.name:
                    self.named.setdefault(name_key(named.name), []).append(named)

        mentions: dict[Problem, set[str]] = {}
        for statement in layout.other_statements:
            if statement.problem:
                mentioned = mentions.setdefault(statement.problem, set())
                mentioned.update((statement.subject, statement.value.strip("<>")))
        for problem in (*structural_problems(layout), *self._shared_names()):
            mentions[problem] = {problem.subject}
        self._faults: dict[str, list[Problem]] = {}
        for problem, mentioned in mentions.items():
            if problem.fault:
                for place in {place for id in mentioned for place in self._places(id)} or {_ANYWHERE}:
                    self._faults.setdefault(place, []).append(problem)
        self.problems = (*mentions, *(p for limits in self.limits.values() for p in limits.problems))

    def under(self, local_rules: RuleTexts | None) -> "LayoutAnalysis":
        """The same analysis, for movements that are to be judged by these local rules."""
        if local_rules == self.local_rules:
            return self
        made = copy(self)
        made.local_rules = local_rules
        return made

    @cached_property
    def reachability(self) -> Reachability:
        return Reachability(self.layout)

    def routes_in(self, situation: Situation) -> Routes:
        return Routes(self.layout, self.steps, self._open_routes, situation)

    def stations_of(self, thing: Thing) -> list[str]:
        """The stations by which `Station/name` can pick a thing. A section has one at each end."""
        if thing.id not in self._stations:
            self._stations[thing.id] = self._find_stations(thing)
        return self._stations[thing.id]

    def named_at(self, key: str, station: str) -> list[Thing]:
        """One station's things of a name, without looking through every other station's."""
        if key not in self.named:
            return []
        if key not in self._named_at:
            by_station: dict[str, list[Thing]] = {}
            for thing in self.named[key]:
                for home in self.stations_of(thing):
                    by_station.setdefault(home, []).append(thing)
            self._named_at[key] = by_station
        return self._named_at[key].get(station, [])

    def _find_stations(self, thing: Thing) -> list[str]:
        layout = self.layout
        if isinstance(thing, Placed) and thing.station:
            return [thing.station]
        tracks = [layout.tracks[t] for t in self._places(thing.id) if t in layout.tracks]
        if inside := [station for track in tracks for station in self.within.get(track.id, ())]:
            return list(dict.fromkeys(inside))
        beside = (t for track in tracks for t in layout.neighbours(track.id))
        return list(dict.fromkeys(station for track in beside for station in self.within.get(track, ())))

    @property
    def has_faults(self) -> bool:
        return bool(self._faults)

    def faults_near(self, places: Iterable[str]) -> list[Problem]:
        """The faults at these tracks and stations, and any that cannot be placed at all."""
        if not self._faults:
            return []
        return list(dict.fromkeys(f for place in (_ANYWHERE, *places) for f in self._faults.get(place, ())))

    def limit_faults(self, station: str) -> list[Problem]:
        """Whatever puts a station's limits in doubt."""
        limits = self.limits[station]
        outside = [end.outside for end in limits.ends if end.outside]
        faults = self.faults_near([station, *sorted(limits.tracks), *outside])
        return faults + [problem for problem in limits.problems if problem.fault]

    def _places(self, id: str) -> Iterator[str]:
        """The tracks that a thing touches, or failing that its station."""
        layout, thing = self.layout, self.layout.thing(id)
        tracks: list[str | None] = [*layout.tracks_at.get(id, ()), *layout.tracks_of.get(id, ())]
        if isinstance(thing, Track):
            tracks.append(id)
        elif isinstance(thing, Marker):
            tracks += [thing.approach, *layout.tracks_at.get(thing.at or "", ())]
        elif isinstance(thing, Node):
            tracks += [thing.toe, thing.normal_leg, thing.reverse_leg, *thing.line_a, *thing.line_b]
        if found := [track for track in tracks if track and track in layout.tracks]:
            yield from found
        elif isinstance(thing, Station):
            yield id
        elif isinstance(thing, Placed) and thing.station and thing.station in layout.stations:
            yield thing.station

    def _shared_names(self) -> Iterator[Problem]:
        for things in self.named.values():
            seen: set[tuple[str, str]] = set()
            for thing in things if len(things) > 1 else ():
                if isinstance(thing, Marker) and thing.kind is MarkerKind.FIXED_TRAINSTOP:
                    continue  # SDS 15 §15.1.4 calls every one FIXED.
                homes = {(_family(thing), station) for station in self._homes(thing)}
                if homes & seen:
                    words = describe(self.layout, thing.id, capital=True)
                    message = f"{words} has the same name as another. Rename one of them."
                    yield Problem(thing.id, message)
                seen |= homes

    def _homes(self, thing: Thing) -> list[str]:
        """Where a name must be unique. Stations may each have an approach of the same name."""
        if isinstance(thing, Station):
            return [_ANYWHERE]
        if isinstance(thing, Placed) and thing.station:
            return [thing.station]
        return [station for track in self._places(thing.id) for station in self.within.get(track, ())]


def _unshared_name(layout: Layout, named: Mapping[str, list[Thing]], id: str) -> str | None:
    thing = layout.thing(id)
    return None if thing and len(named.get(name_key(thing.name), ())) > 1 else layout.name_of(id)


def _doubted(limits: StationLimits, station: Station, owned: Iterable[Node | Marker]) -> StationLimits:
    """The limits, with a fault added if any of the station's markers is still undecided."""
    if station.territory is None or not any(isinstance(thing, Marker) and thing.undecided for thing in owned):
        return limits
    message = f"Station {station.name} has signals still to be decided, so its limits are only a proposal."
    return replace(limits, problems=(*limits.problems, Problem(station.id, message)))


def _family(thing: Thing) -> str:
    """The things among which a name must be unique. All kinds of signal count as one."""
    return "signal" if isinstance(thing, Marker) and thing.kind in SIGNALS else kind_word(thing)
