"""The standard topics, `stationlimits/STATION/SECTION/NAME`, and what their payloads may say."""

import re
from collections.abc import Iterable
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import quote, unquote

from stationlimits.railway.analysis import LayoutAnalysis, name_key
from stationlimits.railway.graph import Table, reach
from stationlimits.railway.indications import SAID_UNKNOWN
from stationlimits.railway.kinds import Equipment, State
from stationlimits.railway.layout import Marker, Track
from stationlimits.railway.names import EQUIPMENT, STATION, TRACK, Names, Sought
from stationlimits.railway.situation import STATES, equipment_of
from stationlimits.support.errors import InputError, quoted

ROOT = "stationlimits"
SIMULATED = b"simulated"
_ALIVE, _TRAINS = "alive", "trains"
_SECTIONS = {equipment.value: equipment for equipment in Equipment}
_LONGEST_TRAIN_NAME = 40
_ONLY_A_PERSON_KNOWS = frozenset(
    {State.NORMAL_SECURED, State.REVERSE_SECURED, State.SECURED_LOWERED, State.BLOCKED, State.FAILED_CLEAR}
)


class About(Enum):
    """What a standard topic reports."""

    HEARTBEAT = auto()
    EQUIPMENT = auto()
    TRAIN = auto()


class Subject(NamedTuple):
    """The meaning of a standard topic. `name` is the id of the equipment, or the name of the train."""

    about: About
    station: str
    name: str = ""


class Topics:
    """Reads the standard topics of one layout."""

    def __init__(self, analysis: LayoutAnalysis) -> None:
        self._analysis = analysis
        self._layout = analysis.layout
        self._beside: dict[str, tuple[str, ...]] = {}
        # The stations that may report a thing: its own, or those at the ends of its section.
        self.stations_for = Table(self._stations_for).of
        # The same few names come in every description of a train.
        self._track = lru_cache(2 * len(self._layout.tracks))(self._one)

    def subject(self, topic: str) -> Subject:
        """Raises InputError, with the reason, for a topic that means nothing in this layout."""
        root, *parts = topic.split("/")
        if root != ROOT:
            raise InputError("it is neither a standard topic nor in the mapping table")
        # A station's name may hold a slash, and so may a thing's.
        for at, part in enumerate(parts[1:], 1):
            section, name = name_key(part), "/".join(parts[at + 1 :])
            if not (section in (_TRAINS, *_SECTIONS) if name.strip() else section == _ALIVE):
                continue
            station = self._one("/".join(parts[:at]), STATION, None)
            if section == _ALIVE:
                return Subject(About.HEARTBEAT, station)
            if section == _TRAINS:
                return Subject(About.TRAIN, station, train_name(unquote(name)))
            id = self._one(name, EQUIPMENT[_SECTIONS[section]], station)
            if station not in self.stations_for(id):
                raise InputError(f"{quoted(name)} is not at or beside {self._layout.name_of(station)}")
            return Subject(About.EQUIPMENT, station, id)
        raise InputError(f"it is not of the form {ROOT}/STATION/SECTION/NAME")

    def state(self, id: str, payload: str) -> State:
        """Raises InputError, with the reason, unless the payload is a state that equipment can indicate."""
        equipment = equipment_of(self._layout.thing(id))
        word = payload.strip().casefold()
        if not word:
            raise InputError("its payload was empty")
        if equipment is None or word not in STATES[equipment]:
            raise InputError(f"its payload, {quoted(payload)}, is not one of its states")
        if word == State.UNKNOWN:
            raise InputError(SAID_UNKNOWN)
        if word in _ONLY_A_PERSON_KNOWS:
            raise InputError(f"its payload was {quoted(word)}, which only a person can say")
        return State(word)

    def tracks(self, station: str, payload: str) -> tuple[tuple[str, ...], str]:
        """The tracks that a train's payload names, and the reason if any could not be found."""
        found, problem = [], ""
        for name in payload.split(","):
            try:
                found.append(self._track(name, TRACK, station))
            except InputError as error:
                problem = problem or error.cause
        return tuple(dict.fromkeys(found)), problem

    def _one(self, text: str, sought: Sought, station: str | None) -> str:
        names = Names(self._analysis, station)
        found = names.matches(text, sought)
        if not found and "%" in text:
            found = names.matches(unquote(text), sought)
        if len(found) > 1 and station:
            found = [id for id in found if station in self.stations_for(id)] or found
        if len(found) != 1:
            how_many = "more than one" if found else "no"
            raise InputError(f"there is {how_many} {sought.words} called {quoted(text.strip())}")
        return found[0]

    def _stations_for(self, id: str) -> tuple[str, ...]:
        layout, thing = self._layout, self._layout.thing(id)
        if thing is None:
            return ()
        node = thing.at if isinstance(thing, Marker) else id
        tracks = (id,) if isinstance(thing, Track) else layout.tracks_at.get(node or "", ())
        stations = list(self._analysis.stations_of(thing))
        if not any(track in self._analysis.within for track in tracks):
            stations += [station for track in tracks for station in self._at_the_ends(track)]
        return tuple(dict.fromkeys(stations or layout.stations))

    def _at_the_ends(self, track: str) -> tuple[str, ...]:
        if track not in self._beside:
            within, neighbours = self._analysis.within, self._layout.neighbours
            reached = reach([track], lambda each: () if each in within else neighbours(each))
            stations = tuple(dict.fromkeys(station for each in reached for station in within.get(each, ())))
            self._beside |= {each: stations for each in reached if each not in within}
        return self._beside[track]


def train_name(text: str) -> str:
    name = " ".join(text.split())
    if not name or len(name) > _LONGEST_TRAIN_NAME or not name.isprintable():
        raise InputError(f"{quoted(text)} cannot be the name of a train")
    return name


def _escaped(name: str) -> str:
    """MQTT forbids + and # in a topic, and a comma separates a train's tracks."""
    return re.sub("[+#%,]", lambda found: quote(found[0]), name)


def _topic(analysis: LayoutAnalysis, station: str, *rest: str) -> str:
    return "/".join((ROOT, *map(_escaped, (Names(analysis).write(station, STATION), *rest))))


def heartbeat_topic(analysis: LayoutAnalysis, station: str) -> str:
    return _topic(analysis, station, _ALIVE)


def state_topic(analysis: LayoutAnalysis, station: str, id: str) -> str:
    equipment = equipment_of(analysis.layout.thing(id))
    if equipment is None:
        raise ValueError(f"{id} has no state.")
    return _topic(
        analysis, station, equipment.value, Names(analysis, station).write(id, EQUIPMENT[equipment])
    )


def train_topic(analysis: LayoutAnalysis, station: str, name: str) -> str:
    return _topic(analysis, station, _TRAINS, name)


def train_payload(analysis: LayoutAnalysis, station: str, tracks: Iterable[str]) -> bytes:
    return ",".join(_escaped(Names(analysis, station).write(track, TRACK)) for track in tracks).encode()
