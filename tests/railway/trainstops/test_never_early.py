"""On random lines, no signal clears and no arm lowers before it may. The checks keep their own clocks."""

from collections import Counter
from contextlib import suppress
from random import Random

from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Conditional
from stationlimits.railway.trainstops.arms import Fault
from stationlimits.railway.trainstops.aspects import Aspect
from stationlimits.railway.trainstops.standards import GE, RAILCORP, SDS
from stationlimits.support.errors import InputError
from tests.helpers.figures import FIGURES
from tests.helpers.trainstop_lines import intermediate, line, send, signal, simulate
from tests.helpers.trials import SCALE

TICK, SECONDS = 0.5, 90
TRACKS = {"Z": 60, "A": 150, "B": 150, "C": 60, "D": 20, "E": 300}
ROUTES = {"1": "BC", "3": "DE"}
# Metres from the end of Z, where the train starts.
PLACES = {"1": 150, "ITS": 300}
STATES = (State.OCCUPIED, State.UNKNOWN, State.FAILED, State.FAILED_CLEAR, State.BLOCKED)


class Trial:
    """Signal 1 leads over an intermediate arm to signal 3, whose overlap is long or short."""

    def __init__(self, random):
        self.random, self.pack = random, random.choice([SDS, RAILCORP, GE])
        self.conditional = random.choice(list(Conditional)) if self.pack == RAILCORP else None
        self.timings = {id: (random.uniform(40, 140), random.uniform(3, 15)) for id in PLACES}
        timing = {id: {"timing_length": m, "timer_seconds": s} for id, (m, s) in self.timings.items()}
        self.overlap, self.has_check = random.choice([20, 320]), random.random() < 0.7
        markers = [signal("1", "A", conditional=self.conditional, **timing["1"])]
        markers += [signal("3", "C", overlap=self.overlap)]
        markers += [intermediate("ITS", "B", "1", **timing["ITS"])] if self.has_check else []
        layout = line(self.pack, TRACKS, *markers)
        self.simulation = simulate(layout, tick=TICK, figures=FIGURES)
        self.run = send(self.simulation, "Z A B C D E", random.uniform(10, 60), heeds_signals=True)
        self.called, self.timed_for = set(), dict.fromkeys(PLACES, 0)
        # Whether the overlap or the signal ahead has ever excused the train from being timed.
        self.excused = False
        self.press("1")

    def press(self, id):
        self.simulation.signalling.set_route(id)
        self.called.add(id)

    def meddle(self):
        random, simulation = self.random, self.simulation
        chance, id = random.random(), random.choice("13")
        if chance < 0.4:
            self.press(id)
        elif chance < 0.5:
            simulation.signalling.replace(id)
            self.called.discard(id)
        elif chance < 0.6:
            simulation.signalling.change(random.choice("BCDE"), random.choice(STATES))
        elif chance < 0.65:
            simulation.signalling.change(id, State.FAILED)
        elif chance < 0.8:
            arm = random.choice(["arm 1", "arm 3", *(["ITS"] if self.has_check else [])])
            simulation.set_fault(arm, random.choice(list(Fault)))
        else:
            for each in list(simulation.trackside.situation.stated):
                simulation.signalling.change(each, None)
            for arm in list(simulation.trackside.arms):
                simulation.set_fault(arm, None)

    def free(self, tracks):
        stated = self.simulation.trackside.situation.stated
        return not any(track in stated or track in self.run.tracks for track in tracks)

    def check(self, was_ahead):
        aspect, arm = self.simulation.signalling.aspect, self.simulation.trackside.arm
        for id, place in PLACES.items():
            self.timed_for[id] += TICK * (place - self.run.front <= self.timings[id][0])
        timed = {id: self.timed_for[id] - TICK >= self.timings[id][1] - 1e-6 for id in PLACES}
        full = max(was_ahead, aspect("3")) > Aspect.LOW_SPEED or (self.overlap > 300 and self.free("DE"))
        self.excused |= full and self.pack != GE
        for id in (id for id in ROUTES if aspect(id) is not Aspect.STOP):
            assert id in self.called and self.free([*ROUTES[id], id])
            assert self.proved_down[id] or (aspect(id), self.pack) == (Aspect.LOW_SPEED, SDS)
            yield "cleared"
        if aspect("1") is not Aspect.STOP:
            assert aspect("1") <= max(Aspect.CAUTION, max(was_ahead, aspect("3")) + 1)
            assert self.arm_3_up or ("3" in self.called and self.free("DE3"))
            if self.conditional is Conditional.ALWAYS or (
                self.conditional is Conditional.WHEN_NEEDED and not full
            ):
                assert timed["1"]
                yield "cleared after its timer"
            if self.has_check and not full and self.pack != GE:
                assert aspect("1") is Aspect.LOW_SPEED
                yield "low speed"
        if self.has_check and arm("ITS").driven and not self.excused:
            assert timed["ITS"]
            yield "lowered after its timer"

    def work(self):
        simulation, arm = self.simulation, self.simulation.trackside.arm
        for _ in range(round(SECONDS / TICK)):
            if self.random.random() < 0.06:
                with suppress(InputError):
                    self.meddle()
            # The signalling reads the arms as they were, and then drives them.
            known = {id: arm(f"arm {id}").fault is not Fault.NOT_KNOWN for id in ROUTES}
            self.proved_down = {id: known[id] and arm(f"arm {id}").travel == 1 for id in ROUTES}
            self.arm_3_up = known["3"] and (arm("arm 3").travel == 0 or arm("arm 3").driven)
            was_ahead = simulation.signalling.aspect("3")
            simulation.step(TICK)
            yield from self.check(was_ahead)


def test_no_signal_clears_and_no_arm_lowers_early():
    counts = Counter()
    for seed in range(60 * SCALE):
        try:
            counts.update(Trial(Random(seed)).work())
        except AssertionError as error:
            error.add_note(f"With seed {seed}.")
            raise
    assert len(counts) == 4 and min(counts.values()) > 30, counts
