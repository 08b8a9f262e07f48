"""Runs the trains of one authority on the trainstop simulation, and records each frame.

The line is level, signals show only STOP or PROCEED, and only the authorised train's collisions are found.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from stationlimits.authority.verdict import Finding, Verdict, measures_of
from stationlimits.engineering.figures import shipped_figures
from stationlimits.railway.braking import KMH, stopping_distance
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import SIGNALS, TRAINSTOPS, Marker
from stationlimits.railway.situation import Authority, Train
from stationlimits.railway.trainstops.record import Event, Happening
from stationlimits.railway.trainstops.roads import road_of
from stationlimits.railway.trainstops.simulation import Simulation
from stationlimits.railway.trainstops.timing import arm_up_timing
from stationlimits.railway.trainstops.trains import Driving, RunningTrain
from stationlimits.railway.words import describe
from stationlimits.support.errors import InputError
from stationlimits.training.simulation.consequence import Frame, Harm, Moment, TrainAt
from stationlimits.training.simulation.course import (
    RESET_SECONDS,
    SIGNALLED_SPEED,
    TRACK_METRES,
    with_lengths,
)
from stationlimits.training.simulation.hand_points import HAND_POINTS_SECONDS, hand_points_stops
from stationlimits.training.simulation.hazards import Hazard, RunSetup

# Our assumptions: seconds, km/h and metres.
TOO_FAST = 1.8
_STOPS_SHORT = 5.0
_UNDER_TIMING_SPEED = 0.85
_TICK = 0.25
# A very slow or very long run takes longer ticks, and so no longer to work out.
_USUAL_TICKS, _MOST_TICKS = 1500, 6000
_OTHERS_RUN_ON = 45.0
_STRIKES = (Happening.MEETS_RAISED, Happening.BACK_TRIP, Happening.PASSES_UNCHECKED, Happening.IN_DOUBT)
_NOT_SHOWN = (Happening.SETS_OFF, Happening.ASPECT, Happening.ROUTE_RELEASED)


@dataclass(frozen=True)
class Manner:
    """How the authorised train is driven. `lateness` is the share of its stopping distance at which a
    driver who expects a clear line reacts to something on it."""

    speed: float
    restricted: float
    braking: float
    reaction: float
    too_fast: bool
    lateness: float


class Recorder:
    """One simulated run: its frames, its events and any harm. `delays` hold trains back, in seconds."""

    def __init__(
        self, verdict: Verdict, setup: RunSetup, manner: Manner, delays: Mapping[str, float]
    ) -> None:
        measures = measures_of(verdict)
        self.setup, self.manner, self.delays, self.courses = setup, manner, delays, setup.courses
        self.own, self.request, self.layout = measures.train.id, measures.request, measures.layout
        self.frames: list[Frame] = []
        self.events: list[Moment] = []
        self.harm: Harm | None = None
        self.harm_at: float | None = None
        self.harm_words = ""
        self.cause: Finding | None = None
        self._over = False
        self._waiting = {id for id, course in self.courses.items() if course.path.ahead} | {self.own}
        self._halted: set[str] = set()
        self._put_back: frozenset[str] = frozenset()
        self._hazards = sorted(setup.hazards, key=lambda hazard: hazard.metres)
        self._stops = hand_points_stops(verdict, self.courses[self.own])
        self._stopped_at: float | None = None
        self._set_by_hand: Mapping[str, State] = {}
        self._overruns = dict(setup.overruns)
        self._markers = {id: self._markers_of(id) for id in self.courses if id in self._waiting}
        self.simulation = self._simulation()
        self.runs = {id: self._start(setup.situation.trains_by_id[id]) for id in self._markers}
        self._speeds = {id: run.driving.speed for id, run in self.runs.items()}
        self._timed = self._set_routes()
        own = self.courses[self.own]
        # Trains entered on one track are somewhere on it, and are not taken to have collided already.
        others = {id: c for id, c in self.courses.items() if not own.touches(own.start, c, c.start)}
        self._near = {id: c for id, c in others.items() if {*c.nodes} & {*own.nodes} or self._shares(id)}
        ahead = [hazard.metres for hazard in setup.hazards if hazard.obstruction]
        stands = (self._to_train(self.own, id) for id in self._near if id not in self.runs)
        ahead += [at for at in stands if at is not None]
        self._obstruction = min(ahead, default=math.inf)

    def _shares(self, id: str) -> bool:
        own = {step.track for step in self.courses[self.own].path.steps}
        return any(step.track in own for step in self.courses[id].path.steps)

    def _to_train(self, id: str, other: str) -> float | None:
        told = id == self.own and other == self.request.journey.to
        return None if told else self.courses[id].to_train(self.courses[other])

    def _markers_of(self, id: str) -> list[tuple[float, Marker]]:
        course = self.courses[id]
        ends = zip(course.path.steps[:-1], course.marks[1:], strict=False)
        return [(at, marker) for step, at in ends if at > course.start for marker in self.layout.facing(step)]

    def _simulation(self) -> Simulation:
        layout, situation = self.layout, self.setup.situation
        used = [layout.tracks[step.track] for id in self._markers for step in self.courses[id].path.steps]
        layout = with_lengths(layout, used)
        # The setup says where a train is derailed, so the simulation must not do it again.
        ends = [end for track in used for end in track.ends]
        closed = {end: State.CLOSED for end in ends if layout.nodes[end].kind.derails}
        seconds = self.courses[self.own].end / (self.manner.speed / KMH)
        situation = replace(situation, stated={**situation.stated, **closed})
        simulation = Simulation(layout, situation, shipped_figures(), tick=max(_TICK, seconds / _USUAL_TICKS))
        for marker in (m for end in ends for m in layout.markers_at.get(end, ()) if m.kind in TRAINSTOPS):
            simulation.trackside.arm(marker.id)
        if layout is not self.layout:
            simulation.record.assume(f"A track with no length entered is {TRACK_METRES:g} m long.")
        return simulation

    def _start(self, train: Train) -> RunningTrain:
        manner, course, own = self.manner, self.courses[train.id], train.id == self.own
        speed = manner.speed if own else manner.restricted
        if not own:
            limits = [self.layout.tracks[track].line_speed for track in course.path.tracks]
            limits += map(self.setup.situation.speed_limits.get, course.path.tracks)
            usual = speed if train.authority is Authority.VERBAL else SIGNALLED_SPEED
            speed = min([usual, *filter(None, limits)])
        # It stops short of a train that it was sent to. Other drivers stop short of any train at a stand.
        stands = [id for id in self.courses if id not in self._markers and not own]
        stands += [self.request.journey.to] if own and self.request.journey.to in self.courses else []
        stops = [at for id in stands if (at := course.to_train(self.courses[id])) is not None]
        driving = Driving(
            speed * (TOO_FAST if manner.too_fast else 1),
            braking=manner.braking if own else train.braking or Driving.braking,
            heeds_signals=False,
            starts_back=-course.start,
            stops_short=course.end - min([course.end, *stops]) + _STOPS_SHORT,
            stops_at_end=train.id not in self.setup.overruns,
            resets_after=RESET_SECONDS,
        )
        return self.simulation.start(replace(train, length=course.length), course.path, driving)

    def _set_routes(self) -> set[str]:
        """Only a cleared signal times its intermediate arms. Every arm starts as it was entered."""
        trackside, timed = self.simulation.trackside, set[str]()
        left_down = set(trackside.left_down)
        for _, marker in (each for markers in self._markers.values() for each in markers):
            if marker.kind in SIGNALS and self.setup.situation.signal(marker.id) is State.PROCEED:
                with suppress(InputError):
                    if arms := road_of(trackside.layout, trackside.situation, marker).intermediates:
                        self.simulation.signalling.set_route(marker.id)
                        timed |= {arm.id for arm in arms}
        trackside.left_down |= left_down
        return timed

    @property
    def now(self) -> float:
        return self.simulation.record.now

    def record_run(self) -> "Recorder":
        told, settled = len(self.simulation.record.events), None
        self._record()
        while not self._over and len(self.frames) < _MOST_TICKS:
            for id, run in self.runs.items():
                self._drive(id, run)
            self.simulation.step(self.simulation.tick)
            for event in self.simulation.record.events[told:]:
                self._describe(event)
            told = len(self.simulation.record.events)
            self._pass_places()
            self._collide()
            self._record()
            if settled is None and all(map(self._done, self.runs.keys() & {self.own, self.setup.rival})):
                settled = self.now
            all_done = all(map(self._done, self.runs))
            if settled is not None and (all_done or self.now > settled + _OTHERS_RUN_ON):
                break
        run = self.runs[self.own]
        if not self.harm and self.own in self._halted and self._obstruction < math.inf:
            gap = self._obstruction - run.front
            self._say(self.own, run.tracks[-1], f"has stopped only {gap:.0f} m short of it", True)
        return self

    def _done(self, id: str | None) -> bool:
        run = self.runs[id or ""]
        return run.finished or (id in self._halted and run.speed == 0)

    def _say(self, id: str, subject: str, words: str, alarming: bool = False) -> str:
        sentence = f"{self.courses[id].name} {words}."
        self.events.append(Moment(self.now, subject, sentence, alarming))
        return sentence

    def _drive(self, id: str, run: RunningTrain) -> None:
        if id in self._waiting and self.now >= self.delays.get(id, 0):
            self._waiting.remove(id)
            self._say(id, run.tracks[-1], "sets off")
        if id == self.own and id not in self._halted and self._sees_obstruction(run):
            self._halted.add(id)
            self._say(id, run.tracks[-1], f"brakes at {run.speed:.0f} km/h for something on the line", True)
        speed = 0 if id in self._waiting or id in self._halted else self._speeds[id]
        for at, marker in self._markers[id] if not self.manner.too_fast else ():
            if marker.id in self._timed and marker.timing_speed and at > run.front:
                trackside = self.simulation.trackside
                times = trackside.arm(marker.id).times
                timing = arm_up_timing(marker, times, marker.timing_speed, trackside.figures)
                room = max(0, at - (timing.start if timing else 0) - run.front)
                rate = marker.timing_speed * _UNDER_TIMING_SPEED / KMH
                speed = min(speed, math.sqrt(rate**2 + 2 * run.driving.braking * room) * KMH)
        if id == self.own and speed and self._stops:
            speed = min(speed, self._speed_for_hand_points(run))
        if speed != run.driving.speed:
            run.driving = replace(run.driving, speed=speed)

    def _speed_for_hand_points(self, run: RunningTrain) -> float:
        """The speed from which the train can stop at the next hand points, where it waits for its crew."""
        stop = self._stops[0]
        if (room := stop.metres - run.front - run.speed / KMH * self.simulation.tick) > 1:
            return math.sqrt(2 * run.driving.braking * room) * KMH
        if self._stopped_at is None and run.speed == 0:
            self._stopped_at = self.now
            self._say(self.own, stop.points, stop.words)
        if self._stopped_at is not None and self.now >= self._stopped_at + HAND_POINTS_SECONDS:
            self._set_by_hand = {**self._set_by_hand, stop.points: stop.state}
            self._stops, self._stopped_at = self._stops[1:], None
        return 0

    def _sees_obstruction(self, run: RunningTrain) -> bool:
        manner, gap = self.manner, self._obstruction - run.front
        if self.setup.unwatched:
            return False
        if self.setup.alert:
            return gap <= (self.request.visibility or 0) - run.speed / KMH * manner.reaction
        return gap <= stopping_distance(run.speed, manner.braking, 0) * manner.lateness

    def _describe(self, event: Event) -> None:
        words, marker = event.words, self.layout.markers.get(event.subject)
        if event.kind in _NOT_SHOWN:
            return
        if event.kind is Happening.ARRIVES and event.train == self.own and self.harm:
            words = "The train is stopped."
        elif event.kind is Happening.OVERRUNS:
            words = "The train is not followed beyond here."
        if event.kind is Happening.MEETS_RAISED and event.train in self.setup.overruns:
            # A driver who is tripped in an overrun does not reset and go on.
            self._halted |= {event.train or ""} - self._overruns.keys()
        timing = marker.timing_speed if marker and marker.id in self._timed else None
        if event.kind is Happening.MEETS_RAISED and timing and (event.speed or 0) > timing:
            words = f"Too fast for the {timing:g} km/h timing, so the arm is still up."
        elif event.kind is Happening.ARM_LOWERED and event.subject in self._timed:
            words = "The signalling lowers the arm."
        where = describe(self.layout, event.subject, True)
        if event.train is None:
            words = f"{where}: {words[0].lower()}{words[1:]}"
        else:
            place = f" at {describe(self.layout, event.subject)}, {event.speed:.0f} km/h"
            place = place if marker and event.kind is not Happening.TRIPCOCK else ""
            words = f"{self.courses[event.train].name}{place}: {words[0].lower()}{words[1:]}"
        self.events.append(Moment(self.now, event.subject, words, event.kind in _STRIKES))

    def _pass_places(self) -> None:
        for id, run in self.runs.items():
            if run.front > self._overruns.get(id, math.inf):
                del self._overruns[id]
                self._say(id, run.tracks[-1], f"runs on without authority at {run.speed:.0f} km/h", True)
            for at, marker in self._markers[id]:
                passed = at < run.front and marker.kind in SIGNALS and marker.id not in self._put_back
                if passed and self.setup.situation.signal(marker.id) is State.PROCEED:
                    self._put_back |= {marker.id}
                    words = f"{describe(self.layout, marker.id, True)} returns to STOP."
                    self.events.append(Moment(self.now, marker.id, words))
        while self._hazards and not self._over and self._hazards[0].metres < self.runs[self.own].front:
            self._reach(self._hazards.pop(0))

    def _reach(self, hazard: Hazard) -> None:
        run = self.runs[self.own]
        speed = f", at {run.speed:.0f} km/h" if hazard.ends else ""
        sentence = self._say(self.own, hazard.subject, hazard.words + speed, True)
        if hazard.harm:
            self.harm, self.harm_at, self.harm_words = hazard.harm, hazard.metres, sentence
            self.cause = hazard.cause
        if hazard.harm is Harm.STRANDED:
            self._halted.add(self.own)
        if hazard.ends:
            self._over, run.front = True, hazard.metres

    def _collide(self) -> None:
        own, run, fouling = self.courses[self.own], self.runs[self.own], self.setup.fouling
        for id, course in self._near.items() if not self._over else ():
            other = self.runs.get(id)
            if where := own.touches(run.front, course, other.front if other else course.start):
                self._collision(id, where, "collide on")
                return
        if fouling and self.setup.rival and not self._over:
            stretches = fouling.stretches.items()
            if all(self.courses[id].covers(self.runs[id].front, stretch) for id, stretch in stretches):
                self._collision(self.setup.rival, fouling.points, "collide side on, foul of")

    def _collision(self, other: str, where: str, how: str) -> None:
        runs = (self.runs[self.own], self.runs.get(other))
        speeds = [f"{each.speed:.0f} km/h" if each and each.speed else "a stand" for each in runs]
        words = f"(at {speeds[0]}) and {self.courses[other].name} (at {speeds[1]})"
        self.harm_words = self._say(self.own, where, f"{words} {how} {describe(self.layout, where)}", True)
        self.harm, self.harm_at, self._over = Harm.COLLISION, self.runs[self.own].front, True

    def _record(self) -> None:
        trains = {id: TrainAt(course.start) for id, course in self.courses.items() if id not in self.runs}
        for id, run in self.runs.items():
            cab = run.tripcock.cab_indication if run.tripcock else None
            trains[id] = TrainAt(run.front, run.speed, cab)
        arms = {id: arm.travel for id, arm in self.simulation.trackside.arms.items()}
        self.frames.append(Frame(self.now, trains, arms, self._put_back, self._set_by_hand))
