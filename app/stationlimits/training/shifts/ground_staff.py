"""The people on the ground: the maintainer, and the work parties."""

from collections.abc import Callable
from functools import partial

from stationlimits.railway.kinds import Equipment, State
from stationlimits.railway.situation import DETECTED, equipment_of
from stationlimits.railway.trainstops.arms import Fault
from stationlimits.support.errors import InputError
from stationlimits.training.shifts.calls import MAINTAINER, Party, Role, Said, Topic
from stationlimits.training.shifts.debrief import Grade, Moment
from stationlimits.training.shifts.scene import Scene
from stationlimits.training.shifts.shift import FAILS_AS, WorkParty

# Our assumptions: the seconds taken to look at something and to secure points, and those between calls.
_LOOKING, _SECURING, _CALLS_AGAIN = 45, 75, 240
_SECURED = {State.NORMAL: State.NORMAL_SECURED, State.REVERSE: State.REVERSE_SECURED}
_FAULTS = {State.STUCK_RAISED: Fault.FAILS_TO_LOWER, State.STUCK_LOWERED: Fault.FAILS_TO_RISE}


class Maintainer:
    """Does one job at a time, and calls back when each is done."""

    party = Party(MAINTAINER, Role.MAINTAINER)

    def __init__(self, scene: Scene) -> None:
        self._scene, self._ground = scene, scene.railway.ground
        self._jobs: list[tuple[int, Callable[[], None]]] = []
        self._faulty_arms: list[str] = []

    def work(self) -> None:
        while self._jobs and self._jobs[0][0] <= self._scene.now:
            self._jobs.pop(0)[1]()
        for arm in [arm for arm in self._faulty_arms if self._stuck(arm)]:
            self._faulty_arms.remove(arm)
            self._call_about(arm)

    def _stuck(self, arm: str) -> State | None:
        """A faulty arm sticks only once it has moved to that position."""
        state = self._scene.railway.situation().stated.get(arm)
        return state if state in _FAULTS else None

    def _take_on(self, seconds: int, job: Callable[[], None]) -> None:
        scene = self._scene
        self._jobs.append((max([scene.now, *(at for at, _ in self._jobs)]) + seconds, job))
        scene.calls.hear(Said(scene.now, self.party, "I will go there, and call you back."))

    def _call_about(self, thing: str, first: str = "") -> None:
        self._scene.calls.ring(self.party, partial(self._report, thing, first), thing)

    def look(self, thing: str) -> None:
        self._take_on(_LOOKING, partial(self._call_about, thing))

    def secure(self, points: str, lie: State | None) -> None:
        moves = lie is not self._ground.position(points)
        self._scene.to_be_moved += [points] * moves

        def job() -> None:
            if moves:
                self._scene.to_be_moved.remove(points)
            try:
                self._scene.railway.secure(points, lie)
                self._scene.learned.secured.pop(points, None)
                self._call_about(points)
            except InputError as error:
                self._call_about(points, f"{error.cause} ")

        self._take_on(_SECURING if lie else _LOOKING, job)

    def fail(self, thing: str, state: State) -> None:
        scene, equipment = self._scene, equipment_of(self._scene.layout.thing(thing))
        if equipment is None or state not in FAILS_AS.get(equipment, ()):
            raise InputError(f"{scene.say(thing, True)} cannot fail in that way.")
        scene.railway.fail(thing, _FAULTS.get(state))
        scene.moments.append(
            Moment(scene.now, Grade.EVENT, f"{scene.say(thing, True)} failed.", things=(thing,))
        )
        if equipment is Equipment.TRAINSTOPS:
            self._faulty_arms.append(thing)

    def mend(self, thing: str) -> None:
        scene = self._scene
        if thing not in self._ground.failed:
            raise InputError(f"{scene.say(thing, True)} has not failed.")
        scene.railway.mend(thing)
        self._faulty_arms = [arm for arm in self._faulty_arms if arm != thing]
        words = f"The maintainer mended {scene.say(thing)}."
        scene.moments.append(Moment(scene.now, Grade.EVENT, words, things=(thing,)))
        self._call_about(thing, "The fault is mended. ")

    def _report(self, thing: str, first: str) -> None:
        scene, learned = self._scene, self._scene.learned
        words, state = self._finding(thing)
        learned.failed.discard(thing)
        learned.proved.discard(thing)
        learned.secured.pop(thing, None)
        if state is State.FAILED_CLEAR:
            learned.proved.add(thing)
        elif state is State.FAILED:
            learned.failed.add(thing)
        elif state and state in _SECURED.values():
            learned.secured[thing] = state
        words = f"{first}{scene.say(thing, True)} {words}."
        scene.calls.hear(Said(scene.now, self.party, words, topic=Topic.EQUIPMENT, thing=thing, state=state))

    def _finding(self, id: str) -> tuple[str, State | None]:
        """What is to be seen, and what the controller should mark on the desk."""
        railway, thing = self._scene.railway, self._scene.layout.thing(id)
        failed, equipment = id in self._ground.failed, equipment_of(thing)
        if equipment is Equipment.TRACKS:
            on = railway.traffic.on.get(id)
            words = f"has {on[0].run.train.name} on it" if on else "is clear"
            state = State.FAILED if on else State.FAILED_CLEAR
            return (f"{words}, and its track circuit has failed", state) if failed else (words, None)
        if id in railway.layout.nodes:
            lie = self._ground.position(id)
            if id in self._ground.secured and lie in DETECTED:
                return f"are secured {lie}", _SECURED[lie]
            return (
                (f"lie {lie}, but have failed and are not secured", State.FAILED)
                if failed
                else (f"lie {lie}", None)
            )
        if failed and equipment is Equipment.TRAINSTOPS:
            stuck = self._stuck(id)
            return (f"is {stuck.replace('-', ' ')}", stuck) if stuck else ("is faulty", None)
        return ("has failed", State.FAILED) if failed else ("is working", None)


class Gang:
    """A work party, which asks for its tracks, works once they are blocked for it, and hands them back."""

    def __init__(self, scene: Scene, booked: WorkParty) -> None:
        self._scene, self.booked = scene, booked
        self.party = Party(booked.name, Role.WORK_PARTY)
        self.job = f"Blocking of {scene.names(booked.tracks)} for {booked.name}"
        self.last_job = f"Taking back {scene.names(booked.tracks)} from {booked.name}"
        self.works_until: int | None = None
        self.handed_back, self.delay = False, 0
        self._calls_at = booked.at

    @property
    def has_called(self) -> bool:
        return self._scene.now >= self.booked.at

    @property
    def is_on_the_line(self) -> bool:
        return self.works_until is not None and self._scene.now < self.works_until

    def work(self) -> None:
        scene = self._scene
        self.delay += self.has_called and self.works_until is None
        if scene.now >= self._calls_at and not self.handed_back:
            self._calls_at = scene.now + _CALLS_AGAIN
            scene.calls.asked_at.setdefault(self.party.name, scene.now)
            scene.calls.ring(self.party, self.report, "tracks")

    def start(self) -> None:
        scene = self._scene
        self.works_until = self._calls_at = scene.now + 60 * self.booked.minutes
        scene.done[self.job] = scene.now
        scene.calls.hang_up(self.party, "tracks")
        self.report()

    def report(self) -> None:
        scene, booked = self._scene, self.booked
        tracks, topic = scene.names(booked.tracks), Topic.POSITION
        if self.works_until is None:
            need = f"{tracks} blocked for {booked.minutes} minutes, for {booked.work}"
            words = f"We are clear of the line. I need {need}."
            topic = Topic.WANTS_TRACKS
        elif self.is_on_the_line:
            words = f"We are working on {tracks} until {scene.shift.time_of(self.works_until)}."
        else:
            self.handed_back, topic = True, Topic.HANDS_BACK
            words = f"Our work is done, and everyone is clear. I hand back {tracks}."
        scene.calls.hear(Said(scene.now, self.party, words, topic=topic, tracks=booked.tracks))
