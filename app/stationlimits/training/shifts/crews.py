"""A train's crew, who work its moves in order, call when they are held up, and answer questions."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from enum import StrEnum

from stationlimits.railway.situation import Journey, Train
from stationlimits.register.model.arrival import arrival
from stationlimits.support.errors import InputError
from stationlimits.training.shifts.actions import Question
from stationlimits.training.shifts.calls import Party, Role, Said, Topic
from stationlimits.training.shifts.debrief import Grade, Moment
from stationlimits.training.shifts.places import is_edge, stands_clear, stopping_tracks
from stationlimits.training.shifts.rakes import detach, part_by_chance, put_rake_on_the_desk
from stationlimits.training.shifts.scene import Scene
from stationlimits.training.shifts.shift import Move, Service
from stationlimits.training.simulation.running.driver import Doing, Driver
from stationlimits.training.simulation.running.timetable import Order, Stop
from stationlimits.training.simulation.running.truth import tracks_of

# Our assumptions, in seconds: a stop, changing ends, and the wait before a first call and before another.
_DWELL, _CHANGING_ENDS, _FIRST_CALL, _NEXT_CALL = 30, 60, 20, 240
_HELD_UP = (Doing.AT_SIGNAL, Doing.AT_ARM, Doing.BEHIND_TRAIN, Doing.NO_AUTHORITY)
_STANDING = "standing"
LEADING = "the shunter"


class Progress(StrEnum):
    """How far a move has got, as a timetable shows it."""

    DUE = "Due"
    WAITING = "Waiting"
    RUNNING = "Running"
    DONE = "Done"


class Crew:
    """The people on one train of the timetable."""

    def __init__(self, scene: Scene, service: Service) -> None:
        self._scene, self._railway, self.service = scene, scene.railway, service
        self.id, self.name = service.train.id, service.train.name
        # How many moves are done, whether the next has begun, and the seconds lost so far.
        self.moves_done, self.under_way, self.delay = 0, False, 0.0
        self.told_to_stay = False
        # From when a verbal authority is issued until it ends, the train moves on nothing else.
        self.has_authority = False
        self.moved_at, self._ready_at, self._calls_at = 0, 0, 0
        self._stops_on: tuple[str, ...] = ()
        # The movement that it was making when it was told to stay.
        self._interrupted: Order | None = None
        self._has_entered, self._reported = False, False
        # It has been tripped under its authority, and has had none to move on.
        self.stays_after_trip = False
        # The id of the vehicles that have parted from it, whether its crew knows, and the move back to them.
        self._parted: str | None = None
        self._knows_it_parted = False
        self._setting_back: Move | None = None

    @property
    def move(self) -> Move | None:
        return self._setting_back or next(iter(self.service.moves[self.moves_done :]), None)

    @property
    def party(self) -> Party:
        return Party(self.name, Role.SHUNTER if self.move and self.move.shunt else Role.DRIVER)

    @property
    def driver(self) -> Driver | None:
        return self._railway.traffic.drivers.get(self.id)

    def job(self, move: Move) -> str:
        scene = self._scene
        return f"{self.name}, due at {scene.shift.time_of(move.at)}, to {scene.say(move.journey.to)}"

    def progress(self, index: int) -> Progress:
        if index < self.moves_done:
            return Progress.DONE
        if index > self.moves_done or not self.under_way:
            return Progress.DUE
        return Progress.RUNNING if self.driver and self.driver.run.speed else Progress.WAITING

    @property
    def is_at_its_limit(self) -> bool:
        return self.driver is None or self.driver.held is Doing.AT_LIMIT

    @property
    def is_about_to_move(self) -> bool:
        """Whether it has been given a movement, and has not yet set off."""
        driver = self.driver
        return bool(driver and driver.order and not driver.held and driver.doing is Doing.STAYING)

    @property
    def left_unseen(self) -> str:
        """Any vehicles that have parted from it and that nobody knows of, in words."""
        return "" if self._knows_it_parted else self._vehicles_left

    @property
    def _vehicles_left(self) -> str:
        rake = self._railway.traffic.drivers.get(self._parted or "")
        return f"{rake.run.length:g} m of vehicles on {self._scene.names(tracks_of(rake))}" if rake else ""

    def take_over(self) -> None:
        """A train that is there at the start is handed over as being at a stand."""
        if driver := self.driver:
            self._scene.learned.standing[self.id] = ()
            self.put_on_the_desk(driver)

    def hold_for_authority(self) -> None:
        self.has_authority, self._reported, self._interrupted = True, True, None
        self._scene.calls.hang_up(self.party, _STANDING)
        if self.driver:
            self._railway.stay(self.id)

    def work(self) -> None:
        """One second."""
        scene, driver, move = self._scene, self.driver, self.move
        if driver is None:
            self.delay += not self._has_entered and scene.now > self.service.enters
            return
        if not self._has_entered:
            self._has_entered = True
            self._start() if move and (move.at <= scene.now or driver.run.speed) else self._hold()
        self.stays_after_trip |= driver.held is Doing.TRIPPED
        if driver.run.speed:
            self.moved_at = scene.now
            if scene.learned.standing.pop(self.id, None) is not None and not self.has_authority:
                self._show_as_moving()
            scene.learned.proved.difference_update(driver.run.tracks)
            scene.calls.hang_up(self.party, _STANDING)
            scene.calls.asked_at.pop(self.name, None)
            self._calls_at, self._reported = scene.now + _FIRST_CALL, False
            if move and not (move.shunt or self._parted) and (rake := part_by_chance(scene, driver)):
                self._parted, words = rake, f"{self.name} parted, unseen by its crew."
                scene.moments.append(Moment(scene.now, Grade.EVENT, words, self.name, things=(rake,)))
        if move and self.under_way:
            self.delay += (
                max(0, 1 - driver.run.speed / driver.usual_speed) if driver.order else not driver.run.speed
            )
            if self._has_arrived(driver, move):
                self._finish(driver, move)
        elif move and scene.now >= max(move.at, self._ready_at) and not driver.run.speed:
            self._start()
        resetting = driver.run.tripped and not driver.held
        if not (driver.run.speed or driver.run.finished or resetting):
            self._call_if_held_up(driver)

    def _show_as_moving(self) -> None:
        """Until it reaches another track, no indication would tell the desk that it has set off."""
        desk = self._scene.desk
        if train := desk.entries.situation.trains_by_id.get(self.id):
            with suppress(InputError):
                desk.place_train(replace(train, may_be_moving=True, clear_of=()), self.id, confirmed=True)

    def _hold(self) -> None:
        if not self.has_authority:
            self._railway.stay(self.id)

    def _start(self) -> None:
        self.under_way, self._calls_at = True, self._scene.now + _FIRST_CALL
        self.go_on()

    def go_on(self) -> None:
        """Goes on with its move under the signals, unless it has been told otherwise or must set back."""
        driver, move = self.driver, None if self._setting_back else self.move
        stays = self.told_to_stay or self.stays_after_trip or self.has_authority
        if stays or not (driver and move and self.under_way):
            return
        with suppress(InputError):  # A wrecked train, or one still moving the other way, cannot.
            if driver.run.direction is not move.journey.direction:
                self._railway.reverse(self.id)
            self._railway.carry_on(self.id)
            self._aim(driver, move)
            # It needs a signal or an authority to go over points.
            driver.carries_on, driver.dwells_until, driver.strikes = False, None, ""
            driver.doing = driver.doing if driver.run.speed else Doing.STAYING

    def _aim(self, driver: Driver, move: Move) -> None:
        self._stops_on = stopping_tracks(self._scene.layout, driver.run.under[-1], move)
        leaves = is_edge(self._scene.layout, move.journey.to)
        driver.stops = [] if leaves or not self._stops_on else [Stop(self._stops_on)]

    def obey(self, order: Order) -> None:
        self.told_to_stay = self._reported = self.stays_after_trip = False
        if (driver := self.driver) and not (driver.run.finished or driver.run.speed):
            self._railway.order(self.id, order)
            driver.doing = Doing.STAYING
            if self.move and order.direction is self.move.journey.direction:
                self._aim(driver, self.move)

    def _has_arrived(self, driver: Driver, move: Move) -> bool:
        tracks, to, on = self._scene.layout.tracks, move.journey.to, driver.run.under[-1].track
        if is_edge(self._scene.layout, to):
            return on == to
        if driver.run.speed or self.has_authority or driver.run.finished:
            return False
        if other := self._railway.traffic.drivers.get(to):
            return on in other.run.tracks
        there = any(tracks[on].block == tracks[track].block for track in self._stops_on)
        return driver.doing is Doing.AT_PLATFORM or (there and driver.doing is Doing.AT_LIMIT)

    def _finish(self, driver: Driver, move: Move) -> None:
        scene, to = self._scene, move.journey.to
        if to in self._railway.traffic.drivers:
            try:
                self._couple(to)
            except InputError:
                return
        if move.detaches:
            try:
                rake = detach(scene, self.id, move)
            except InputError:
                return
            where = scene.names(tracks_of(self._railway.traffic.drivers[rake]))
            self._speak(f"We have detached {move.detaches.name}, and left it on {where}.", Topic.POSITION)
            put_rake_on_the_desk(scene, rake)
        if not self._setting_back:
            scene.done[self.job(move)] = scene.now
            self.moves_done += 1
        self.under_way, self._setting_back = False, None
        if not is_edge(scene.layout, to):
            turns = self.move and self.move.journey.direction is not move.journey.direction
            self._ready_at = scene.now + (_CHANGING_ENDS if turns else _DWELL)
            self._hold()

    def _couple(self, other: str) -> None:
        name = self._scene.say(other)
        self._railway.join(self.id, other, self.name)
        with suppress(InputError):
            self._scene.desk.remove_train(other)
        self._speak(f"We have coupled to {name}.", Topic.POSITION)

    def _set_back(self, entered: Sequence[str] = ()) -> None:
        """Asks to go back for the vehicles that have parted, which replace any `entered` for them."""
        driver, rake = self.driver, self._railway.traffic.drivers.get(self._parted or "")
        if not (driver and rake and self._knows_it_parted) or self.has_authority or self._setting_back:
            return
        for id in entered:
            with suppress(InputError):
                self._scene.desk.remove_train(id)
        put_rake_on_the_desk(self._scene, rake.id)
        if driver.run.tracks == rake.run.tracks and not driver.run.speed:
            journey = Journey(driver.run.direction.opposite, rake.id)
            self._setting_back = Move(self._scene.now, journey, shunt=True, propelling=True)
            self.under_way, self._ready_at = False, self._scene.now
            self._hold()

    def authority_ended(self, rakes_entered: Sequence[str]) -> None:
        self.has_authority, self._interrupted = False, None
        if driver := self.driver:
            if driver.order or driver.run.speed:
                self._railway.stay(self.id)
            if self.move and self.under_way and self._has_arrived(driver, self.move):
                self._finish(driver, self.move)
            if self.stays_after_trip:
                self._scene.calls.asked_at[self.name] = self._scene.now
                self._speak("I will stay here after the trip, until you tell me to move on.", Topic.POSITION)
            self._scene.calls.hang_up(self.party, _STANDING)
            self._calls_at = self._scene.now + 3 * _FIRST_CALL
            self._set_back(rakes_entered)
            self.go_on()

    def stay(self, stay: bool) -> None:
        self.told_to_stay = stay
        self.stays_after_trip &= stay
        if stay:
            self._interrupted = self._interrupted or (self.driver.order if self.driver else None)
            self._railway.stay(self.id)
        elif self._interrupted:
            self._railway.order(self.id, self._interrupted)
            self._interrupted = None
        self.go_on()
        words = "I will stop, and go no further until you tell me." if stay else "I am no longer to stay."
        self._speak(words, Topic.POSITION)

    def _call_if_held_up(self, driver: Driver) -> None:
        scene = self._scene
        stopped = driver.held in (Doing.AT_LIMIT, Doing.TRIPPED) or driver.doing in _HELD_UP
        if self.has_authority:
            due = stopped and not self._reported
        else:
            due = self.under_way and scene.now >= self._calls_at and not self.told_to_stay
        if due:
            self._reported, self._calls_at = True, scene.now + _NEXT_CALL
            scene.calls.asked_at.setdefault(self.name, scene.now)
            scene.calls.ring(self.party, self.report, _STANDING)

    def report(self) -> None:
        """Says where the train is, and what it is waiting for."""
        scene, driver, move = self._scene, self.driver, self.move
        if driver is None or driver.run.speed or driver.run.finished:
            self._speak("", Topic.POSITION)
        elif self.has_authority and driver.held is Doing.TRIPPED:
            self._speak(f"I have been tripped at {scene.say(driver.subject)}.", Topic.TRIPPED)
        elif self.has_authority and driver.held is Doing.AT_LIMIT:
            self._speak(f"I have stopped at my limit, {scene.say(driver.subject)}.", Topic.ARRIVED)
        elif move and self.under_way:
            at = f"I am held at {scene.say(driver.subject)}. " * (driver.doing in _HELD_UP[:3])
            way = scene.desk.entries.rulebook.ours.directions[move.journey.direction]
            words = f"{at}I need to {'shunt' if move.shunt else 'go'} {way} to {scene.say(move.journey.to)}."
            words += f" We are propelling, with {LEADING} at the leading end." * move.propelling
            words += f" I can see {scene.shift.visibility:g} m." if scene.shift.visibility else ""
            self._speak(words, Topic.WAITING)
        else:
            self._speak("", Topic.POSITION)

    def reply(self, question: Question, thing: str) -> None:
        scene, driver = self._scene, self.driver
        assert driver
        if question is Question.COMPLETE and (left := self._vehicles_left):
            self._knows_it_parted = True
            self._speak(f"The train has parted, and we have left {left}.", Topic.PARTED)
            self._set_back()
        elif question is Question.COMPLETE:
            self._speak(f"The train is complete, and is {driver.run.length:g} m long.", Topic.POSITION)
        elif question is Question.CLEAR_OF and not driver.run.speed:
            clear = stands_clear(self._railway.layout, driver.run, thing)
            reported = {*scene.learned.standing.get(self.id, ()), *[thing] * clear}
            scene.learned.standing[self.id] = tuple(sorted(reported))
            self._speak(f"We are {'' if clear else 'not '}clear of {scene.say(thing)}.", Topic.POSITION)
        else:
            self.report()

    def _speak(self, words: str, topic: Topic) -> None:
        """Whatever a crew says begins with its place. A train that is at a stand is put on the desk."""
        scene, driver = self._scene, self.driver
        tracks, place = tracks_of(driver) if driver else (), "has left the area"
        if driver:
            doing = driver.doing if driver.run.finished else "moving" if driver.run.speed else "at a stand"
            place = f"is {doing} on {scene.names(tracks)}"
            if not driver.run.speed:
                scene.learned.standing.setdefault(self.id, ())
                self.put_on_the_desk(driver)
        wants = self.move.journey if self.move and topic is Topic.WAITING else None
        words = " ".join(filter(None, (f"{self.name} {place}.", words, self._clear_behind())))
        scene.calls.hear(Said(scene.now, self.party, words, False, topic, tracks, wants=wants))

    def _clear_behind(self) -> str:
        """The report that ending its authority asks for, once it has gone onto another train."""
        scene, driver, entries = self._scene, self.driver, self._scene.desk.entries
        if not (driver and (authority := entries.authority_of(self.id))) or driver.run.speed:
            return ""
        with suppress(InputError):  # It is somewhere that the desk could not put it.
            if behind := arrival(scene.layout, entries.situation, authority, tracks_of(driver)).may_overhang:
                return f"We are clear of {scene.names(behind)}."
        return ""

    def put_on_the_desk(self, driver: Driver) -> None:
        desk = self._scene.desk
        if desk.entries.authority_of(self.id):
            return
        train: Train = replace(
            self.service.train,
            tracks=tracks_of(driver),
            length=driver.run.length,
            heading=None if self.service.train.vehicles else driver.run.direction,
            restrained=self.told_to_stay,
            clear_of=self._scene.learned.standing.get(self.id, ()),
        )
        with suppress(InputError):  # The register keeps a restraint that an authority relies on.
            desk.place_train(train, self.id, confirmed=True)
