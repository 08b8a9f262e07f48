"""The keys with which a step says that a train has arrived, been divided, or been joined to another."""

from stationlimits.authority.plans.effects import after
from stationlimits.formats.plan_reader import read_divide, read_join
from stationlimits.formats.situation_reader import CaseReader, find_named
from stationlimits.formats.yaml_tree import Value
from stationlimits.railway.names import TRACK, Names
from stationlimits.railway.paths import train_steps
from stationlimits.railway.shunting import after_arriving
from stationlimits.railway.situation import Direction, Situation, Train
from stationlimits.support.errors import InputError


def _arrives(names: Names, situation: Situation, value: Value) -> Situation:
    keys = ("train", "direction", "tracks")
    given = value.section("arrives", keys, keys)
    train = situation.trains_by_id[CaseReader(names, situation.trains).train(given["train"])]
    tracks = tuple(find_named(track, names, TRACK) for track in given["tracks"].items("tracks"))
    direction = given["direction"].choice("the direction", Direction)
    under = train_steps(names.analysis.layout, Train(train.name, tracks), direction)
    return after_arriving(situation, train, under)


def _divide(names: Names, situation: Situation, value: Value) -> Situation:
    return after(names.analysis, situation, read_divide(value, CaseReader(names, situation.trains)))


def _join(names: Names, situation: Situation, value: Value) -> Situation:
    return after(names.analysis, situation, read_join(value, CaseReader(names, situation.trains)))


# They are applied in this order.
SHUNTING_KEYS = {"arrives": _arrives, "join": _join, "divide": _divide}


def after_shunting(names: Names, situation: Situation, step: dict[str, Value]) -> Situation:
    for key in (key for key in SHUNTING_KEYS if key in step):
        try:
            situation = SHUNTING_KEYS[key](names, situation, step[key])
        except InputError as error:
            raise error.located(line=error.line or step[key].line) from None
    return situation
