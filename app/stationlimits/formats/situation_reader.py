"""Reading a situation and a request, as cases, plans, scenarios and shifts all write them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from enum import StrEnum

from stationlimits.authority.plans.steps import Set
from stationlimits.formats.yaml_tree import Value
from stationlimits.knowledge.ontology.layout_reader import MAX_NAME
from stationlimits.railway.analysis import LayoutAnalysis, name_key
from stationlimits.railway.kinds import Equipment, State
from stationlimits.railway.names import (
    DESTINATION,
    EQUIPMENT,
    POINTS_OR_DIAMOND,
    SIGNAL,
    STATION,
    TRACK,
    Names,
    Sought,
)
from stationlimits.railway.paths import find_path, train_steps
from stationlimits.railway.sharing import check_order, order_kept
from stationlimits.railway.situation import (
    STATES,
    TRIPCOCK_STATES,
    Authority,
    Direction,
    Journey,
    Request,
    Situation,
    Train,
)
from stationlimits.support.errors import InputError, quoted

MAX_TEXT = 500
MAX_TRAINS = 2000
# A name may be written with its station and its kind, or as an IRI.
_LONGEST_REFERENCE = 2000
_TRAIN_KEYS = (
    "id",
    "tracks",
    "tripcock",
    "braking",
    "reaction",
    "length",
    "may_be_shorter",
    "gauge",
    "supply",
    "movement",
    "restrained",
    "may_be_moving",
    "clear_of",
    "heading",
    "kind",
)
SITUATION_KEYS = (*map(str, Equipment), "proved_clear", "speed_limits", "order", "trains")
_JOURNEY_KEYS = ("direction", "to", "via")
_REQUEST_KEYS = (
    "train",
    *_JOURNEY_KEYS,
    "pass",
    "speed",
    "visibility",
    "procedure",
    "reason",
    "station",
    "shunt",
    "propelling",
    "leading",
    "consent",
    "confirmed",
)
_NO_PROCEDURE = re.compile(
    r"(no|null|false|n/?a|tba|tbc|0)\W*$|(none|not|nil|unknown|pending|awaiting)\b|no (agreed )?procedure"
)
_NOBODY = re.compile(r"(nobody|no[ -]?one|true|yes)\b")
_TRAIN = Sought("train", lambda thing: False)


class _TrainKind(StrEnum):
    TRAIN = "train"
    VEHICLES = "vehicles"


def given_procedure(text: str) -> str:
    """The procedure, or nothing if the text only says that there is none."""
    says_something = any(letter.isalnum() for letter in text)
    return text.strip() if says_something and not _NO_PROCEDURE.match(name_key(text)) else ""


def given_person(text: str) -> str:
    """Whoever is named, or nothing if the text only says that there is nobody."""
    return "" if _NOBODY.match(name_key(text)) else given_procedure(text)


def request_section(value: Value) -> dict[str, Value]:
    return value.section("the request", _REQUEST_KEYS, _REQUEST_KEYS[:3])


def names_for(analysis: LayoutAnalysis, asked: dict[str, Value]) -> Names:
    """The names for a request. A name that stations share means the one at the request's station."""
    if "station" not in asked:
        return Names(analysis)
    return Names(analysis, find_named(asked["station"], Names(analysis), STATION))


def find_named(value: Value, names: Names, sought: Sought, trains: Sequence[Train] = ()) -> str:
    """The id of what a value names."""
    what = f"the name of a {sought.words}"
    if len(text := value.text(what)) > _LONGEST_REFERENCE:
        raise value.error(f"{quoted(text)} is far too long to be {what}.")
    return value.name(what, lambda text: names.find(text, sought, trains))


def sentence_in(section: dict[str, Value], key: str) -> str:
    text = " ".join(section[key].text(f"the {key}").split()) if key in section else ""
    if len(text) > MAX_TEXT:
        raise section[key].error(f"The {key} is longer than {MAX_TEXT} letters.")
    return text


def number_in(section: dict[str, Value], key: str, unit: str, allow_zero: bool = False) -> float | None:
    return section[key].number(key, unit, allow_zero) if key in section else None


def _flag(section: dict[str, Value], key: str) -> bool:
    return key in section and section[key].yes_or_no(key)


def texts_of(value: Value, what: str) -> tuple[str, ...]:
    return tuple(item.text(what) for item in value.items(what))


def _train_entries(given: dict[str, Value]) -> list[Value]:
    entries = given["trains"].items("trains") if "trains" in given else []
    if len(entries) > MAX_TRAINS:
        raise given["trains"].error(f"There are more than {MAX_TRAINS:,} trains.")
    return entries


class CaseReader:
    """Reads the situation and the request, turning names into ids."""

    def __init__(self, names: Names, trains: tuple[Train, ...] = ()) -> None:
        self.names = names
        self.trains = list(trains)

    def _find(self, value: Value, sought: Sought) -> str:
        return find_named(value, self.names, sought, self.trains if sought in (DESTINATION, _TRAIN) else ())

    def _find_all(self, section: dict[str, Value], key: str, sought: Sought) -> tuple[str, ...]:
        return tuple(self._find(item, sought) for item in section[key].items(key)) if key in section else ()

    def situation(self, value: Value) -> Situation:
        given = value.section("the situation", ("assume", "followed", *SITUATION_KEYS))
        assume = (
            given["assume"].choice("assume", (State.NORMAL, State.UNKNOWN)) if "assume" in given else None
        )
        sections = [entry.section("a train", _TRAIN_KEYS, _TRAIN_KEYS[:2]) for entry in _train_entries(given)]
        for section in sections:
            self.trains.append(self._train(section))
        # Movements come second, since one may run to a train listed after it.
        self.trains = [self._moving(t, section) for t, section in zip(self.trains, sections, strict=True)]
        stated, proved = self._states(given)
        situation = Situation(
            assume is State.NORMAL,
            stated,
            tuple(self.trains),
            proved,
            speed_limits=self._speed_limits(given),
            order=self._order(given),
            followed=_flag(given, "followed"),
        )
        for train, section in zip(self.trains, sections, strict=True):
            self._check_movement(situation, train, section.get("movement", value))
        self._check_order(situation, given.get("order", value))
        return situation

    def changed(self, before: Situation, value: Value) -> Situation:
        """The situation after the changes that a value gives. A train that is given tracks stands there."""
        given = value.section("the changes", (*SITUATION_KEYS, "gone"))
        self.trains = list(before.trains)
        gone = self._find_all(given, "gone", _TRAIN)
        trains = {name_key(train.name): train for train in before.trains if train.id not in gone}
        sections: dict[str, dict[str, Value]] = {}
        self.trains = []
        for entry in _train_entries(given):
            section = entry.section("a train", _TRAIN_KEYS, _TRAIN_KEYS[:1])
            key = name_key(section["id"].text("a train's id"))
            if key not in trains and "tracks" not in section:
                raise entry.error(
                    f"Train {quoted(section['id'].text('id'))} is new, so it must give “tracks”."
                )
            self.trains.append(self._train(section, trains.get(key)))
            trains[key], sections[key] = self.trains[-1], section
        self.trains = list(trains.values())
        self.trains = [self._moving(train, sections.get(key, {})) for key, train in trains.items()]
        under = {track for train in self.trains for track in train.tracks}
        kept = {id: s for id, s in before.stated.items() if not (id in under and s is State.CLEAR)}
        stated, proved = self._states(given)
        still = {id: at for id, at in before.proved.items() if id in kept and id not in stated}
        situation = replace(
            before,
            stated=kept | stated,
            trains=tuple(self.trains),
            proved=still | proved,
            speed_limits={**before.speed_limits, **self._speed_limits(given)},
            order=order_kept(before, self.trains) | self._order(given),
        )
        for key, train in zip(trains, self.trains, strict=True):
            self._check_movement(situation, train, sections.get(key, {}).get("movement", value))
        self._check_order(situation, given.get("order", value))
        return situation

    def setting(self, before: Situation, value: Value) -> Set:
        """A plan's `set`. It keeps every state that is given, whether or not that is a change."""
        changed = self.changed(before, value)
        given = value.section("the changes", (*SITUATION_KEYS, "gone"))
        stated, proved = self._states(given)
        return Set(
            stated,
            tuple(train for train in changed.trains if train not in before.trains),
            tuple(train.id for train in before.trains if train.id not in changed.trains_by_id),
            self._order(given),
            self._speed_limits(given),
            {track: -at for track, at in proved.items()},
        )

    def move(self, value: Value) -> Request:
        given = value.section("a move", _REQUEST_KEYS, _REQUEST_KEYS[:3])
        if "shunt" in given and not _flag(given, "shunt"):
            raise given["shunt"].error("Every move of a plan is a shunt.")
        reader = CaseReader(names_for(self.names.analysis, given), tuple(self.trains))
        return replace(reader.request(given), shunt=True)

    def train(self, value: Value) -> str:
        return self._find(value, _TRAIN)

    def destination(self, value: Value) -> str:
        return self._find(value, DESTINATION)

    def _order(self, given: dict[str, Value]) -> dict[str, tuple[str, ...]]:
        order: dict[str, tuple[str, ...]] = {}
        for key, trains in given["order"].pairs("order") if "order" in given else ():
            if (track := self._find(key, TRACK)) in order:
                raise key.error(f"{quoted(key.text('a name'))} is given twice in order.")
            order[track] = tuple(self._find(item, _TRAIN) for item in trains.items("the order"))
        return order

    def _check_order(self, situation: Situation, place: Value) -> None:
        try:
            check_order(self.names.analysis.layout, situation)
        except InputError as error:
            raise error.located(line=place.line) from None

    def _check_movement(self, situation: Situation, train: Train, place: Value) -> None:
        if train.movement and train.vehicles:
            raise place.error(f"{train.name} is a rake of vehicles, so it cannot have a movement.")
        if train.movement:
            try:
                find_path(self.names.analysis, situation, train, train.movement)
            except InputError as error:
                raise error.located(line=place.line) from None

    def _states(self, given: dict[str, Value]) -> tuple[dict[str, State], dict[str, float]]:
        stated: dict[str, State] = {}
        for equipment in Equipment:
            for key, state in given[equipment].pairs(equipment) if equipment in given else ():
                self._state(stated, equipment, key, state)
        proved: dict[str, float] = {}
        for key, ago in given["proved_clear"].pairs("proved_clear") if "proved_clear" in given else ():
            if (track := self._find(key, TRACK)) in proved or stated.get(track) is not State.CLEAR:
                raise key.error(
                    f"{quoted(key.text('a name'))} must be in proved_clear once, and stated clear in tracks."
                )
            proved[track] = -60 * ago.number("the time since it was proved clear", "min", allow_zero=True)
        return stated, proved

    def _speed_limits(self, given: dict[str, Value]) -> dict[str, float]:
        limits: dict[str, float] = {}
        for key, speed in given["speed_limits"].pairs("speed_limits") if "speed_limits" in given else ():
            if (track := self._find(key, TRACK)) in limits:
                raise key.error(f"{quoted(key.text('a name'))} is given twice in speed_limits.")
            limits[track] = speed.number("the speed limit", "km/h")
        return limits

    def _state(self, stated: dict[str, State], equipment: Equipment, key: Value, value: Value) -> None:
        id, name = self._find(key, EQUIPMENT[equipment]), key.text("a name")
        if id in stated:
            raise key.error(f"{quoted(name)} is given twice in {equipment}.")
        stated[id] = value.choice(f"{name} in {equipment}", STATES[equipment])
        for train in self.trains if stated[id] is State.CLEAR else ():
            if id in train.tracks:
                raise key.error(f"Track {name} is stated to be clear, but train {train.name} is on it.")

    def _train(self, given: dict[str, Value], before: Train | None = None) -> Train:
        name = given["id"].name("a train's id", lambda text: " ".join(text.split()))
        if len(name) > MAX_NAME:
            raise given["id"].error(f"The train id {quoted(name)} is longer than {MAX_NAME} letters.")
        if name_key(name) in {name_key(train.name) for train in self.trains}:
            raise given["id"].error(f"Train {quoted(name)} is given twice.")
        train = Train(
            name,
            self._find_all(given, "tracks", TRACK),
            given["tripcock"].choice("the tripcock", TRIPCOCK_STATES) if "tripcock" in given else None,
            number_in(given, "braking", "m/s²"),
            number_in(given, "reaction", "s", allow_zero=True),
            length=number_in(given, "length", "m"),
            may_be_shorter=_flag(given, "may_be_shorter"),
            gauge=number_in(given, "gauge", "mm"),
            supply=sentence_in(given, "supply") or None,
            may_be_moving=_flag(given, "may_be_moving"),
            restrained=_flag(given, "restrained"),
            vehicles="kind" in given and given["kind"].choice("the kind", _TrainKind) is _TrainKind.VEHICLES,
            clear_of=self._find_all(given, "clear_of", POINTS_OR_DIAMOND),
            heading=given["heading"].choice("the heading", Direction) if "heading" in given else None,
        )
        if before:
            changed = {"vehicles" if key == "kind" else key for key in given.keys() - {"id", "movement"}}
            train = replace(before, **{key: getattr(train, key) for key in changed})
            if "tracks" not in given:
                return train
            train = replace(train, movement=None, authority=None)
            if train.tracks != before.tracks and "clear_of" not in given:
                train = replace(train, clear_of=())
        try:
            train_steps(self.names.analysis.layout, train, Direction.DOWN)
        except InputError as error:
            raise error.located(line=given["tracks"].line) from None
        return train

    def _moving(self, train: Train, given: dict[str, Value]) -> Train:
        if "movement" not in given:
            return train
        movement = given["movement"].section("a movement", (*_JOURNEY_KEYS, "authority"), _JOURNEY_KEYS[:2])
        authority = (
            movement["authority"].choice("the authority", Authority) if "authority" in movement else None
        )
        return replace(train, movement=self._journey(movement), authority=authority)

    def _journey(self, given: dict[str, Value]) -> Journey:
        direction = given["direction"].choice("the direction", Direction)
        return Journey(direction, self._find(given["to"], DESTINATION), self._find_all(given, "via", TRACK))

    def request(self, given: dict[str, Value]) -> Request:
        return Request(
            self._find(given["train"], _TRAIN),
            self._journey(given),
            self._find_all(given, "pass", SIGNAL),
            number_in(given, "speed", "km/h"),
            number_in(given, "visibility", "m", allow_zero=True),
            given_procedure(sentence_in(given, "procedure")),
            sentence_in(given, "reason"),
            self.names.home,
            _flag(given, "shunt"),
            _flag(given, "propelling"),
            given_person(sentence_in(given, "leading")),
            self._consent(given),
            confirmed=texts_of(given["confirmed"], "confirmed") if "confirmed" in given else (),
        )

    def _consent(self, given: dict[str, Value]) -> tuple[tuple[str, str], ...]:
        consent: dict[str, str] = {}
        for key, who in given["consent"].pairs("consent") if "consent" in given else ():
            if (track := self._find(key, TRACK)) in consent:
                raise key.error(f"{quoted(key.text('a name'))} is given twice in consent.")
            consent[track] = given_person(sentence_in({"consent": who}, "consent"))
            if not consent[track]:
                raise who.error(f"The consent for {quoted(key.text('a name'))} must say who gave it.")
        return tuple(consent.items())
