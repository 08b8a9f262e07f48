"""Putting trains on a running railway, dividing them and joining them."""

from collections.abc import Sequence
from dataclasses import replace

from stationlimits.railway.paths import Path, train_steps
from stationlimits.railway.shunting import Part
from stationlimits.railway.situation import Direction, Situation, Train, train_id
from stationlimits.support.errors import InputError
from stationlimits.training.simulation.course import Course
from stationlimits.training.simulation.running.driver import Doing, Driver
from stationlimits.training.simulation.running.roaming import Place
from stationlimits.training.simulation.running.timetable import Service
from stationlimits.training.simulation.running.traffic import Traffic

# Our assumption: trains this many metres apart can be eased up and coupled.
_COUPLING_METRES = 25.0


def stand(traffic: Traffic, situation: Situation, train: Train, service: Service | None) -> Driver:
    """Put a train where a situation has it. With no heading, it faces a signal if there is one."""
    layout = traffic.layout
    facing = (
        d for d in (Direction.DOWN, Direction.UP) if traffic.ways.halts(train_steps(layout, train, d)[-1])
    )
    direction = train.movement.direction if train.movement else train.heading or next(facing, Direction.DOWN)
    under = train_steps(layout, train, direction)
    course = Course.of(layout, situation, train, Path(under, ()))
    placed = replace(train, length=course.length, movement=None, authority=None)
    driver = traffic.add(placed, Place(under, course.start), service)
    driver.held = Doing.STAYING if train.vehicles or train.restrained else None
    driver.dwells_until = service.due if service else None
    driver.doing = Doing.AT_PLATFORM if service else Doing.STAYING
    return driver


def divide(traffic: Traffic, driver: Driver, parts: Sequence[Part]) -> None:
    """Divides a train. The parts are named from the Up end. Those with no length share what is left."""
    run, names = driver.run, [part.name for part in parts]
    if len(set(names)) < max(2, len(names)):
        raise InputError(f"{run.train.name} must be divided into at least two parts, each with its own name.")
    _require_free(traffic, names, [driver])
    spare, sharing = run.length - sum(p.length or 0 for p in parts), sum(not p.length for p in parts)
    if spare < sharing:
        raise InputError(f"The parts of {run.train.name} are longer than its {run.length:g} m.")
    traffic.remove(driver.id)
    front = run.front
    for part in reversed(parts) if run.direction is Direction.DOWN else parts:
        length = part.length or spare / sharing
        train = replace(run.train, name=part.name, length=length, vehicles=part.vehicles)
        _put(traffic, train, run.place_of(front, length), [driver])
        front -= length


def join(traffic: Traffic, driver: Driver, other: Driver, name: str) -> None:
    run = driver.run
    _require_free(traffic, [name], [driver, other])
    near = _near_end(driver, other)
    if near is None:
        run.turn()
        if (near := _near_end(driver, other)) is None:
            run.turn()
            traffic.look()
            raise InputError(f"{run.train.name} is not close enough to {other.run.train.name} to couple.")
    length, vehicles = run.length + other.run.length, run.train.vehicles and other.run.train.vehicles
    train = replace(
        (other.run if run.train.vehicles else run).train, name=name, length=length, vehicles=vehicles
    )
    traffic.remove(driver.id)
    traffic.remove(other.id)
    _put(traffic, train, run.place_of(near + other.run.length, length), [driver, other])


def leave_behind(traffic: Traffic, driver: Driver, name: str, metres: float) -> None:
    """The rear of a train parts from it, and stops where it is."""
    run = driver.run
    _require_free(traffic, [name], [])
    if not 0 < metres < run.length:
        raise InputError(
            f"{run.train.name} is {run.length:g} m long, so it cannot leave {metres:g} m behind."
        )
    place, run.length = run.place_of(run.front - run.length + metres, metres), run.length - metres
    run.locate()
    driver.complete = False
    _put(traffic, Train(name, (), length=metres, vehicles=True), place, [])


def _require_free(traffic: Traffic, names: Sequence[str], going: Sequence[Driver]) -> None:
    for name in names:
        if (there := traffic.drivers.get(train_id(name))) and there not in going:
            raise InputError(f"There is already a train called {name}.")


def _near_end(driver: Driver, other: Driver) -> float | None:
    run = driver.run
    ends = (run.near_end_of(other.run, at) for at in range(run.head, len(run.steps)))
    near = next((metres for metres in ends if metres is not None), None)
    return near if near is not None and near - run.front <= _COUPLING_METRES else None


def _put(traffic: Traffic, train: Train, place: Place, earlier: Sequence[Driver]) -> None:
    """Adds a train at a stand. If it has the name of an `earlier` one, it keeps that one's timetable."""
    made = traffic.add(train, place)
    made.held = Doing.STAYING
    for driver in earlier:
        if driver.id == made.id:
            made.service, made.stops = driver.service, driver.stops
