"""Vehicles that a train leaves during a shift, by a shunt or by accident."""

from contextlib import suppress
from dataclasses import replace
from random import Random

from stationlimits.railway.shunting import Part
from stationlimits.railway.situation import Direction, train_id
from stationlimits.register.model.order import with_order
from stationlimits.support.errors import InputError
from stationlimits.training.shifts.scene import Scene
from stationlimits.training.shifts.shift import Move
from stationlimits.training.simulation.running.driver import Driver

# How often a train parts where that would go unseen, the share that it leaves, and the metres of the
# shortest train that can. They are chosen for practice.
_PARTS, _SHARE_LEFT, _SHORTEST = 1 / 3, 0.3, 60


def part_by_chance(scene: Scene, driver: Driver) -> str | None:
    """Gives the id of any vehicles that a train has just left on a failed track circuit.

    It happens only on the last track of a verbal authority, so that the train can set back for them.
    """
    run, name = driver.run, driver.run.train.name
    unseen = len(run.tracks) == 1 and run.tracks[0] in scene.railway.ground.failed
    if not (unseen and driver.order and driver.ends_order(run.head) and run.length >= _SHORTEST):
        return None
    if Random(f"{scene.shift.seed} {name}").random() < _PARTS:
        with suppress(InputError):  # Another train has the name.
            scene.railway.leave_behind(driver.id, rake := f"{name} REAR", round(run.length * _SHARE_LEFT))
            return train_id(rake)
    return None


def detach(scene: Scene, train: str, move: Move) -> str:
    """Uncouples the vehicles of a move, from the end that is away from the engine, and gives their id."""
    assert move.detaches
    parts = [Part(scene.say(train)), Part(move.detaches.name, True, move.detaches.length)]
    at_down_end = (move.journey.direction is Direction.DOWN) == move.propelling
    scene.railway.divide(train, parts if at_down_end else parts[::-1])
    return train_id(move.detaches.name)


def put_rake_on_the_desk(scene: Scene, id: str) -> None:
    """Enters vehicles where a crew says that they are."""
    real, desk = scene.railway.situation(), scene.desk
    rake = real.trains_by_id[id]
    order = {track: real.order[track] for track in rake.tracks if track in real.order}
    with suppress(InputError):
        entries = desk.entries.with_train(rake, id)
        situation = with_order(entries.situation, {**entries.situation.order, **order}, entries.in_force)
        desk.change(f"place {rake.name}", replace(entries, situation=situation))
