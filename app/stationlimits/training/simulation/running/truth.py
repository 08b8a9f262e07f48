"""A running railway as it really is, and as a panel would show it."""

from dataclasses import dataclass, replace

from stationlimits.railway.kinds import Equipment, State
from stationlimits.railway.situation import (
    CIRCUIT_FAILED,
    DETECTED,
    Authority,
    Direction,
    Journey,
    Situation,
    Train,
    equipment_of,
)
from stationlimits.railway.trainstops.arms import Arm, Fault
from stationlimits.railway.trainstops.aspects import Aspect
from stationlimits.railway.trainstops.simulation import Simulation
from stationlimits.training.simulation.running.driver import Doing, Driver
from stationlimits.training.simulation.running.timetable import Order
from stationlimits.training.simulation.running.traffic import Traffic

_ARM_FAULTS = {
    (Fault.FAILS_TO_LOWER, True): State.STUCK_RAISED,
    (Fault.POWER_LOSS, True): State.STUCK_RAISED,
    (Fault.FAILS_TO_RISE, False): State.STUCK_LOWERED,
    (Fault.SECURED_DOWN, False): State.SECURED_LOWERED,
}


@dataclass(frozen=True)
class Report:
    """What a driver could truly say. `tracks` run from the train's Up end, and `at` is what it stands at."""

    id: str
    name: str
    tracks: tuple[str, ...]
    direction: Direction
    speed: float
    doing: Doing
    at: str
    since: float
    length: float
    complete: bool
    vehicles: bool
    order: Order | None


def tracks_of(driver: Driver) -> tuple[str, ...]:
    run = driver.run
    return tuple(run.tracks if run.direction is Direction.DOWN else reversed(run.tracks))


def report_of(driver: Driver) -> Report:
    run = driver.run
    return Report(
        driver.id,
        run.train.name,
        tracks_of(driver),
        run.direction,
        run.speed,
        driver.doing,
        driver.subject,
        driver.since,
        run.length,
        driver.complete,
        run.train.vehicles,
        driver.order,
    )


def situation_of(simulation: Simulation, traffic: Traffic) -> Situation:
    trackside, order = simulation.trackside, {}
    by_hand = (node for node in simulation.layout.nodes.values() if node.hand_worked)
    stated = {node.id: State.OPEN if node.kind.derails else State.NORMAL for node in by_hand}
    stated |= trackside.situation.stated
    stated |= dict.fromkeys(_cleared(simulation), State.PROCEED)
    stated |= {id: _arm_state(arm) for id, arm in trackside.arms.items()}
    for track, drivers in traffic.on.items():
        if len(drivers) > 1:
            lows = {d.id: low for d in drivers for each, low, _ in d.run.stretches() if each == track}
            order[track] = tuple(sorted(lows, key=lows.__getitem__))
    trains = tuple(map(_train, traffic.drivers.values()))
    return replace(trackside.situation, stated=stated, trains=trains, order=order, now=simulation.record.now)


def _journey(driver: Driver) -> Journey | None:
    """An order's limit if the points lead there, and otherwise the place where the train will stop."""
    run, order, target = driver.run, driver.order, driver.target
    if run.finished or not (order or run.speed or target.at > run.head):
        return None
    end = max(target.at, run.head)
    to = target.subject if target.doing is Doing.AT_SIGNAL else run.steps[end].track
    if order and target.doing is Doing.AT_LIMIT:
        to = order.limit
    elif order:
        at = next((at for at in range(end, len(run.steps)) if driver.ends_order(at)), None)
        to, end = (to, end) if at is None else (order.limit, at)
    choices = (at for at in range(run.head, end) if len(run.layout.ways(run.steps[at])) > 1)
    return Journey(run.direction, to, tuple(run.steps[at + 1].track for at in choices))


def _train(driver: Driver) -> Train:
    run, movement = driver.run, _journey(driver)
    return replace(
        run.train,
        tracks=tracks_of(driver),
        length=run.length,
        heading=None if run.train.vehicles else run.direction,
        movement=movement,
        authority=(Authority.VERBAL if driver.order else Authority.SIGNAL) if movement else None,
        restrained=driver.held is Doing.STAYING and not (movement or run.train.vehicles),
    )


def _arm_state(arm: Arm) -> State:
    usual = State.RAISED if arm.effective else State.LOWERED
    return _ARM_FAULTS.get((arm.fault, arm.effective), usual) if arm.fault else usual


def _cleared(simulation: Simulation) -> list[str]:
    return [id for id, route in simulation.signalling.routes.items() if route.aspect is not Aspect.STOP]


def at_rest(simulation: Simulation) -> dict[str, State]:
    """What the panel shows with no train, route or failure. Nothing worked by hand is detected."""
    layout, normal = simulation.layout, Situation(assume_normal=True)
    shown = dict.fromkeys(layout.tracks, State.CLEAR)
    for thing in (*layout.nodes.values(), *layout.markers.values()):
        equipment = equipment_of(thing)
        if equipment not in (None, Equipment.CROSSINGS) and not getattr(thing, "hand_worked", None):
            shown[thing.id] = normal.state_of(thing) or State.UNKNOWN
    return shown


def indicated(simulation: Simulation, traffic: Traffic) -> dict[str, State]:
    """What the panel shows, for at least each thing that is not at rest.

    A failed signal shows STOP, a failed track circuit shows occupied, and undetected points show failed.
    """
    trackside, layout, shown = simulation.trackside, simulation.layout, {}
    occupied = list(traffic.on)
    for id, state in trackside.situation.stated.items():
        if id in layout.tracks and state in (State.OCCUPIED, *CIRCUIT_FAILED):
            occupied.append(id)
        elif (node := layout.nodes.get(id)) and not node.hand_worked:
            if node.kind.derails:
                shown[id] = state
            elif node.kind.info.equipment is Equipment.POINTS:
                shown[id] = state if state in DETECTED else State.FAILED
    shown |= {each: State.OCCUPIED for track in occupied for each in trackside.circuit(track)}
    for id, arm in trackside.arms.items():
        shown[id] = (
            State.RAISED if arm.proved_raised else State.LOWERED if arm.proved_lowered else State.UNKNOWN
        )
    return shown | dict.fromkeys(_cleared(simulation), State.PROCEED)
