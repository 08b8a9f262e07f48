"""One train run under signals, so that a designer can watch the aspects, arms and timers work."""

from collections.abc import Iterator
from dataclasses import dataclass

from stationlimits.railway.kinds import MarkerKind, NodeKind, State
from stationlimits.railway.layout import RUNNING_SIGNALS, SIGNALS, TRAINSTOPS, Layout, Marker
from stationlimits.railway.paths import Path, passages
from stationlimits.railway.situation import DETECTED_AS, Situation, Train
from stationlimits.railway.trainstops.arms import Fault
from stationlimits.railway.trainstops.figures import TrainstopFigures
from stationlimits.railway.trainstops.indication import Indication
from stationlimits.railway.trainstops.record import Happening
from stationlimits.railway.trainstops.run_through import RunThrough
from stationlimits.railway.trainstops.simulation import Simulation
from stationlimits.railway.trainstops.trains import Driving, RunningTrain, trip_assumption
from stationlimits.support.errors import InputError

# Our assumptions, in metres and seconds.
TRAIN_METRES = 80.0
_RUN_IN_METRES = 400.0
_SETTLING_SECONDS = 10.0
_WAITING_SECONDS = 60.0
_LONGEST_SECONDS = 1800.0
_TICK = 0.1


@dataclass(frozen=True)
class RunChoices:
    """How the train is driven, and what is out of order. `fault` is a trainstop's id and its fault."""

    speed: float
    obeys_signals: bool = False
    tripcock: State = State.READY
    fault: tuple[str, Fault] | None = None
    # The ids of the signals that are left at STOP. Every other running signal on the path is cleared.
    at_stop: tuple[str, ...] = ()


def signals_on(layout: Layout, path: Path) -> list[Marker]:
    return [marker for step in path.steps for marker in layout.facing(step) if marker.kind in RUNNING_SIGNALS]


def trainstops_on(layout: Layout, path: Path) -> list[Marker]:
    """Those that face the train, and those that it passes from behind."""
    steps = (*path.steps, *(step.reversed() for step in path.ahead))
    return [marker for step in steps for marker in layout.facing(step) if marker.kind in TRAINSTOPS]


def signalled_run(layout: Layout, path: Path, choices: RunChoices, figures: TrainstopFigures) -> RunThrough:
    """Set the road and the signals, run the train, and then see whether the signals would clear again."""
    simulation = Simulation(layout, Situation(assume_normal=True), figures, tick=_TICK)
    if choices.fault:
        simulation.set_fault(*choices.fault)
    for id, state in _road(layout, path):
        simulation.signalling.change(id, state)
    signals = [signal.id for signal in signals_on(layout, path)]
    cleared = [id for id in signals if id not in choices.at_stop]
    _clear(simulation, cleared, shown=signals)
    suppressed = [layout.markers[id].signal or "" for id in sorted(simulation.signalling.suppressed)]
    _run(simulation, path, choices, cleared)
    _put_back(simulation, cleared)
    opposing = [id for id in suppressed if id in layout.markers and layout.markers[id].kind in SIGNALS]
    for id in dict.fromkeys((*cleared[:1], *opposing)):
        _clear(simulation, [id], shown=[id])
        _put_back(simulation, [id])
    start = "from rest" if _starts_from_rest(layout, path, choices) else f"at {choices.speed:g} km/h"
    assumptions = (
        f"The line is clear. The train is {TRAIN_METRES:g} m long, starts up to {_RUN_IN_METRES:g} m back, "
        f"{start}, and is taken away when its run ends.",
        trip_assumption(figures.braking),
    )
    if any(m.kind is MarkerKind.INTERMEDIATE_TRAINSTOP and not m.signal for m in trainstops_on(layout, path)):
        simulation.record.assume(
            "An intermediate arm is timed only on a signal's route, and otherwise stays up."
        )
    return RunThrough(tuple(simulation.record.events), (*assumptions, *simulation.record.assumptions))


def _starts_from_rest(layout: Layout, path: Path, choices: RunChoices) -> bool:
    """At speed, a driver who obeys the signals might start too close to stop at one."""
    behind = layout.nodes[layout.node_ahead(path.under[0].reversed())]
    return choices.obeys_signals or behind.kind is NodeKind.BUFFER_STOP


def _road(layout: Layout, path: Path) -> Iterator[tuple[str, State]]:
    for passage in passages(layout, path.steps):
        if layout.nodes[passage.node].kind.derails:
            yield passage.node, State.CLOSED
        elif passage.lie:
            state = DETECTED_AS[passage.lie]
            yield from ((id, state) for id in (passage.node, layout.partner_of.get(passage.node)) if id)


def _clear(simulation: Simulation, signals: list[str], shown: list[str]) -> None:
    signalling, note = simulation.signalling, simulation.record.note
    for id in signals:
        try:
            signalling.set_route(id)
            note(Happening.PANEL, id, "The signaller sets its route.")
        except InputError as error:
            note(Happening.PANEL, id, error.cause)
    simulation.step(_SETTLING_SECONDS)
    for id in shown:
        if why := signalling.why_at_stop(id):
            note(Happening.PANEL, id, f"The signal is at STOP. {why}")
        if signalling.indication(id) is Indication.NEITHER:
            note(Happening.PANEL, id, "The signaller is shown neither STOP nor PROCEED, because of its arm.")


def _put_back(simulation: Simulation, signals: list[str]) -> None:
    signalling, note = simulation.signalling, simulation.record.note
    for id in filter(signalling.locked, signals):
        signalling.replace(id)
    simulation.step(_SETTLING_SECONDS)
    for id in filter(signalling.locked, signals):
        note(Happening.PANEL, id, "The signal has been put back, but its route stays locked.")


def _run(simulation: Simulation, path: Path, choices: RunChoices, cleared: list[str]) -> None:
    train = Train("Test", (path.under[-1].track,), tripcock=choices.tripcock, length=TRAIN_METRES)
    obeys = choices.obeys_signals
    driving = Driving(choices.speed, heeds_signals=obeys, stops_at_end=obeys, starts_back=_RUN_IN_METRES)
    run = simulation.start(
        train, path, driving, 0 if _starts_from_rest(simulation.layout, path, choices) else choices.speed
    )
    _until_it_stands(simulation, run)
    failed = [id for id, (_, proved) in simulation.trackside.tests.items() if not proved and id in cleared]
    if failed and obeys:
        for id in failed:
            simulation.signalling.apply_procedure(id)
            simulation.record.note(Happening.PANEL, id, "The procedure for a failed tripcock is applied.")
        _until_it_stands(simulation, run)
    if not run.finished and not (run.tripcock and run.tripcock.applies_brakes):
        run.note(Happening.STOPS, "The run ends here." if run.speed else "The train waits at the signal.")
    del simulation.runs[train.id]


def _until_it_stands(simulation: Simulation, run: RunningTrain) -> None:
    """A train that is not tripped waits long enough for a timer to run out."""
    stood = 0.0
    while not run.finished and stood < _WAITING_SECONDS and simulation.record.now < _LONGEST_SECONDS:
        simulation.step(_TICK)
        stood = 0 if run.speed else stood + _TICK
        if stood and run.tripcock and run.tripcock.applies_brakes:
            return
