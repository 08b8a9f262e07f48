"""Trains, signals and trainstops on one clock, which moves only when it is told to."""

import math
from collections.abc import Collection
from dataclasses import replace

from stationlimits.railway.kinds import MarkerKind
from stationlimits.railway.layout import Layout
from stationlimits.railway.paths import Path
from stationlimits.railway.situation import Situation, Train
from stationlimits.railway.trainstops.arms import Fault
from stationlimits.railway.trainstops.aspects import Aspect
from stationlimits.railway.trainstops.figures import TrainstopFigures
from stationlimits.railway.trainstops.record import Happening
from stationlimits.railway.trainstops.signalling import Signalling
from stationlimits.railway.trainstops.timing import NearestTrain
from stationlimits.railway.trainstops.trackside import Trackside
from stationlimits.railway.trainstops.trains import Driving, RunningTrain
from stationlimits.support.errors import InputError

TICK = 0.05
_ROUNDING = 1e-6


class Simulation:
    """A railway that runs in whole ticks, so that the outcome is the same however time is divided up."""

    def __init__(
        self,
        layout: Layout,
        situation: Situation,
        figures: TrainstopFigures,
        *,
        tick: float = TICK,
    ) -> None:
        self.layout, self.tick = layout, tick
        self.trackside = Trackside(layout, situation, figures)
        self.record = self.trackside.record
        self.signalling = Signalling(self.trackside)
        self.runs: dict[str, RunningTrain] = {}
        self._ticks, self._asked = 0, 0.0

    def start(self, train: Train, path: Path, driving: Driving, speed: float = 0) -> RunningTrain:
        """Run a train along a path, from `speed` km/h. It does not look where the points lie."""
        trackside = self.trackside
        run = self.runs[train.id] = RunningTrain(trackside, train, path, driving, speed)
        others = tuple(other for other in trackside.situation.trains if other.id != train.id)
        trackside.situation = replace(trackside.situation, trains=others)
        run.note(Happening.SETS_OFF, "The train sets off.")
        return run

    def set_fault(self, trainstop: str, fault: Fault | None) -> None:
        """Give a trainstop a fault, or mend it with None."""
        fixed = self.layout.markers[trainstop].kind is MarkerKind.FIXED_TRAINSTOP
        if fixed and fault in (Fault.FAILS_TO_LOWER, Fault.POWER_LOSS):
            raise InputError("A fixed trainstop has no drive, so it cannot have that fault.")
        self.trackside.arms[trainstop] = self.trackside.arm(trainstop).with_fault(fault)

    def step(self, seconds: float) -> None:
        if not 0 <= seconds < math.inf:
            raise InputError("The clock moves only forwards, by a number of seconds.")
        self._asked += seconds
        while self._ticks + 1 <= self._asked / self.tick + _ROUNDING:
            self._ticks += 1
            self.record.now = round(self._ticks * self.tick, 6)
            self._work()

    def _work(self) -> None:
        for run in self.runs.values():
            run.advance(self.tick, lambda id: self.signalling.aspect(id) is Aspect.STOP)
        self.sense(self.tick, self.runs.values())
        self.signalling.work()

    def sense(self, seconds: float, runs: Collection[RunningTrain]) -> None:
        """Tell the track circuits and timers where the trains are."""
        nearest: dict[str, NearestTrain] = {}
        for run in runs:
            for id, approach in run.approaches():
                if id not in nearest or approach.metres < nearest[id].metres:
                    nearest[id] = approach
        self.trackside.sense(seconds, {track for run in runs for track in run.tracks}, nearest)
