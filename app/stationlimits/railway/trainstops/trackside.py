"""The arms, timers and track circuits on the ground. The signalling commands them and reads them."""

from collections.abc import Collection, Iterable, Mapping
from functools import cache, partial

from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Layout, Marker
from stationlimits.railway.situation import CIRCUIT_FAILED, Situation
from stationlimits.railway.trainstops.arms import Arm
from stationlimits.railway.trainstops.figures import TrainstopFigures
from stationlimits.railway.trainstops.record import Happening, Timeline
from stationlimits.railway.trainstops.roads import circuit_of
from stationlimits.railway.trainstops.standards import GE, RAILCORP, standards_at
from stationlimits.railway.trainstops.timing import NearestTrain, Timer, TimingSection, timed

# Our assumption: how far before its signal a tripcock tester stands.
_TESTER_METRES = 100.0


class Trackside:
    """The state of the equipment. Only what has been asked about is kept, so a long line costs little."""

    def __init__(self, layout: Layout, situation: Situation, figures: TrainstopFigures) -> None:
        self.layout, self.situation, self.figures, self.record = layout, situation, figures, Timeline()
        self.arms: dict[str, Arm] = {}
        self.approaching: Mapping[str, NearestTrain] = {}
        # Each tester's train, and whether its indication tells the driver that the test was passed.
        self.tests: dict[str, tuple[str, bool]] = {}
        # Arms entered as lowered stay so until a train passes them or the signalling takes charge.
        self.left_down: set[str] = set()
        self._under_trains: Collection[str] = ()
        self.standards = cache(partial(standards_at, layout))
        self.circuit = cache(partial(circuit_of, layout))
        self._timers: dict[tuple[str, TimingSection], Timer] = {}
        self._running: dict[tuple[str, TimingSection], Timer] = {}
        self._seconds = 0.0
        # Whether the signalling last asked how fast a train is approaching.
        self.watching = False

    def arm(self, id: str) -> Arm:
        if id not in self.arms:
            marker = self.layout.markers[id]
            times = self.standards(marker).times(marker, self.figures)
            arm = self.arms[id] = Arm.entered_as(self.situation.trainstop(marker), times)
            self.left_down |= {id} if arm.driven else set()
        return self.arms[id]

    def arms_of(self, signal: Marker) -> list[Arm]:
        return [self.arm(marker.id) for marker in self.layout.arms_of.get(signal.id, ())]

    def _states(self, tracks: Iterable[str]) -> set[State]:
        every = (each for track in tracks for each in self.circuit(track))
        return {State.OCCUPIED if t in self._under_trains else self.situation.track(t) for t in every}

    def clear(self, tracks: Iterable[str]) -> bool:
        return self._states(tracks) <= {State.CLEAR}

    def occupied(self, tracks: Iterable[str]) -> bool:
        """An unknown track is neither clear nor occupied: it clears no signal and holds no arm down.

        A failed track circuit shows occupied, even once the track has been proved empty.
        """
        return not self._states(tracks).isdisjoint({State.OCCUPIED, *CIRCUIT_FAILED})

    def failed(self, tracks: Iterable[str]) -> bool:
        return any(self.situation.track(t) in CIRCUIT_FAILED for track in tracks for t in self.circuit(track))

    def sense(
        self, seconds: float, under_trains: Collection[str], approaching: Mapping[str, NearestTrain]
    ) -> None:
        self._seconds, self._under_trains, self.approaching = seconds, under_trains, approaching
        self._timers, self._running = self._running, {}
        self.watching = False
        here = {(id, nearest.train) for id, nearest in approaching.items()}
        self.tests = {id: test for id, test in self.tests.items() if (id, test[0]) in here}
        for id, approach in approaching.items():
            if self.layout.markers[id].tester and id not in self.tests and approach.metres <= _TESTER_METRES:
                self._test(self.layout.markers[id], approach)

    @property
    def at_rest(self) -> bool:
        """Whether every timer has its answer, and every arm is where it was sent or is overdue."""
        return all(timer.slow_enough is not None for timer in self._running.values()) and all(
            arm.travel in (0, 1) and (arm.travel == arm.driven or arm.overdue) for arm in self.arms.values()
        )

    def _test(self, signal: Marker, approach: NearestTrain) -> None:
        if self.standards(signal).under(GE):
            self.tests[signal.id] = (approach.train, approach.tripcock_ready)
            result = "proves the tripcock" if approach.tripcock_ready else "cannot prove the tripcock"
            self.record.note(Happening.TESTED, signal.id, f"The tripcock tester {result}.", approach.train)
            self.record.assume(f"A tripcock tester stands {_TESTER_METRES:g} m before its signal.")

    def slow_enough(self, marker: Marker, timing: TimingSection) -> bool | None:
        """Returns None until the timer has an answer. It runs only for as long as it is asked about."""
        key, self.watching = (marker.id, timing), True
        timer = timed(self._timers.get(key), timing, self.approaching.get(marker.id), self._seconds)
        if timer is None:
            return None
        self._running[key] = timer
        self.record.assume(*timing.assumptions)
        return timer.slow_enough

    def drive(self, driven: set[str]) -> None:
        self.left_down -= driven
        for id in sorted(driven):
            self.arm(id)
        for id, was in self.arms.items():
            arm = self.arms[id] = was.after(self._seconds, id in driven or id in self.left_down)
            if arm.travel != was.travel and arm.travel in (0, 1):
                kind, where = (Happening.ARM_LOWERED, "down") if arm.travel else (Happening.ARM_RAISED, "up")
                self.record.note(kind, id, f"The arm is proved {where}.")
                self.record.assume(*arm.times.assumptions)
            marker = self.layout.markers[id]
            late = arm.overdue and not was.overdue and not arm.driven
            if late and marker.arm_down and self.standards(marker).under(RAILCORP):
                self.record.note(Happening.ALARM, id, "Alarm: the arm has taken too long to rise.")
                self.record.assume("An arm is alarmed once it has had twice its time to rise.")
