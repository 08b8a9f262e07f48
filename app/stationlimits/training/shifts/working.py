"""A trainee's signalling, questions and blocking, and the harm that follows from a decision."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial

from stationlimits.authority.blocking import worksite_on
from stationlimits.desk.worksites import Worksites
from stationlimits.railway.analysis import name_key
from stationlimits.railway.kinds import Equipment
from stationlimits.railway.situation import DETECTED, equipment_of, train_id
from stationlimits.railway.trainstops.record import Event, Happening
from stationlimits.register.changes.worksites import Terms
from stationlimits.support.errors import InputError, quoted
from stationlimits.training.shifts import actions as act
from stationlimits.training.shifts.actions import Question
from stationlimits.training.shifts.calls import Party, Said, Topic
from stationlimits.training.shifts.crews import Crew
from stationlimits.training.shifts.debrief import Grade, Moment
from stationlimits.training.shifts.examiner import Examiner
from stationlimits.training.shifts.ground_staff import Gang, Maintainer
from stationlimits.training.shifts.objections import Objection, judged
from stationlimits.training.shifts.scene import Scene

_HARM = (Happening.COLLIDES, Happening.DERAILS, Happening.RUNS_THROUGH, Happening.PASSES_AT_STOP)
_ASKING = {
    Question.WHERE: "Where are you?",
    Question.COMPLETE: "Is your train complete?",
    Question.CLEAR_OF: "Are you clear of {}?",
    Question.LIE: "How do {} lie?",
    Question.TRACK_CLEAR: "Is {} clear?",
}
_ABOUT = {
    Question.CLEAR_OF: (Equipment.POINTS, Equipment.CATCHPOINTS, None),
    Question.LIE: (Equipment.POINTS, Equipment.CATCHPOINTS),
    Question.TRACK_CLEAR: (Equipment.TRACKS,),
}


class DoesNotClear(InputError):
    """A signal stays at STOP though nothing in the interlocking holds it there."""


def question_words(scene: Scene, ask: act.Ask) -> str:
    return _ASKING[ask.question].format(scene.say(ask.thing) if ask.thing else "")


class Working:
    """Carries out the trainee's actions that are not about an authority."""

    def __init__(
        self,
        scene: Scene,
        crews: Mapping[str, Crew],
        gangs: Sequence[Gang],
        maintainer: Maintainer,
        examiner: Examiner,
    ) -> None:
        self._scene, self._crews, self._gangs = scene, crews, gangs
        self._maintainer, self._examiner = maintainer, examiner
        self._railway, self._worksites = scene.railway, Worksites(scene.desk.sync)
        self._near_misses: set[tuple[str, str]] = set()
        # The signals that were put back with no emergency or danger to call for it, and when.
        self._put_back_at: dict[str, int] = {}

    @property
    def _people(self) -> list[Crew | Gang | Maintainer]:
        crews = [crew for crew in self._crews.values() if crew.driver and not crew.service.train.vehicles]
        return [*crews, *(gang for gang in self._gangs if gang.has_called), self._maintainer]

    @property
    def parties(self) -> list[Party]:
        return [each.party for each in self._people]

    def _find(self, name: str) -> Crew | Gang | Maintainer:
        found = next((each for each in self._people if name_key(each.party.name) == name_key(name)), None)
        if found is None:
            raise InputError(f"Nobody answers to {quoted(name)}.")
        return found

    def do(self, action: act.Action) -> None:
        scene, railway = self._scene, self._railway
        match action:
            case act.ClearSignal(signal):
                self._decide(f"Cleared {scene.say(signal)}.", signal, partial(self._clear, signal))
            case act.ReplaceSignal(signal):
                self._decide(f"Put {scene.say(signal)} back.", signal, partial(self._put_back, signal))
            case act.MovePoints(points, to):
                self._decide(
                    f"Set {scene.say(points)} {to}.", points, partial(railway.move_points, points, to)
                )
            case act.Answer(number):
                call = scene.calls.answer(number)
                what, said = f"Answered {call.party.label}.", (scene.calls.transcript[-1].words,)
                scene.moments.append(
                    Moment(scene.now, Grade.EVENT, what, call.party.name, said, took=scene.now - call.at)
                )
            case act.Ask():
                self._ask(action)
            case act.TellToStay():
                self._tell_to_stay(action)
            case act.TellToWait(name):
                party = self._find(name).party
                scene.calls.say(party, "I cannot give you that yet. Wait, and I will call you.")
                scene.calls.hear(Said(scene.now, party, "I will wait."))
                scene.moments.append(
                    Moment(scene.now, Grade.EVENT, f"Told {party.label} to wait.", party.name)
                )
            case act.SecurePoints():
                self._secure(action)
            case act.GrantBlocking():
                self._grant(action)
            case act.TakeBackBlocking():
                self._take_back(action)

    def _decide(
        self, what: str, thing: str, work: Callable[[], Sequence[Objection] | None], party: str = ""
    ) -> None:
        """Does something, which is unsafe if it adds to the dangers to an authority or a work party."""
        scene, before = self._scene, self._examiner.dangers()
        against = list(work() or ())
        against += [each for each in self._examiner.dangers() if each not in before]
        asked = scene.calls.asked_at.pop(party, None)
        moment = judged(scene, what, party, against, None if asked is None else scene.now - asked)
        better = "Leaves this until no authority or work party depends on it." if against else ""
        scene.moments.append(replace(moment, faultless=better, things=(thing, *moment.things)))

    def _clear(self, signal: str) -> None:
        scene, railway = self._scene, self._railway
        railway.set_route(signal)
        if signal in railway.ground.failed:
            railway.cancel_route(signal)
            scene.learned.failed.add(signal)
            what = f"Tried {scene.say(signal)}, which did not clear."
            scene.moments.append(Moment(scene.now, Grade.RIGHT, what, things=(signal,)))
            raise DoesNotClear(f"The route is free, but {scene.say(signal)} does not clear.")
        scene.learned.failed.discard(signal)
        scene.cleared[signal] = scene.now
        self._put_back_at.pop(signal, None)

    def _put_back(self, signal: str) -> None:
        scene = self._scene
        warned = any(
            said.topic in (Topic.EMERGENCY, Topic.INSTRUCTORS_CALL) for said in scene.calls.transcript
        )
        needless = not (warned or self._examiner.dangers())
        self._railway.cancel_route(signal)
        if needless:
            self._put_back_at[signal] = scene.now

    def _ask(self, ask: act.Ask) -> None:
        scene, who = self._scene, self._find(ask.party)
        about, thing = _ABOUT.get(ask.question), scene.layout.thing(ask.thing)
        on_the_ground = ask.question in (Question.LIE, Question.TRACK_CLEAR)
        fits = about is None or (
            equipment_of(thing) in about and (on_the_ground or ask.thing in scene.layout.nodes)
        )
        knows = (
            ask.question is Question.WHERE
            if isinstance(who, Gang)
            else isinstance(who, Maintainer) == on_the_ground
        )
        if not (fits and knows):
            raise InputError(f"{who.party.label} cannot answer that.")
        scene.calls.say(who.party, words := question_words(scene, ask))
        if isinstance(who, Maintainer):
            who.look(ask.thing)
        elif isinstance(who, Crew):
            who.reply(ask.question, ask.thing)
        else:
            who.report()
        what, reply = f"Asked {who.party.label}: {words}", (scene.calls.transcript[-1].words,)
        things = (ask.thing,) if about else ()
        scene.moments.append(Moment(scene.now, Grade.EVENT, what, who.party.name, reply, things=things))

    def _tell_to_stay(self, action: act.TellToStay) -> None:
        crew = self._find(action.train.removeprefix(train_id("")))
        if not isinstance(crew, Crew):
            raise InputError(f"{crew.party.label} has no train.")
        words = "Stop, and go no further until I tell you." if action.stay else "You need no longer stay."
        self._scene.calls.say(crew.party, words)
        what = f"Told {crew.name} {'to stay' if action.stay else 'that it need no longer stay'}."
        self._decide(what, crew.id, partial(crew.stay, action.stay))

    def _secure(self, action: act.SecurePoints) -> None:
        scene, id, lie = self._scene, action.points, action.lie
        if equipment_of(scene.layout.thing(id)) is not Equipment.POINTS or lie not in (None, *DETECTED):
            raise InputError("Only points can be secured, and only normal or reverse.")
        points = scene.say(id)
        scene.calls.say(self._maintainer.party, f"Secure {points} {lie}." if lie else f"Release {points}.")

        what = f"Had {points} {f'secured {lie}' if lie else 'released'}."
        self._decide(what, id, partial(self._maintainer.secure, id, lie))

    def _gang(self, holder: str) -> Gang | None:
        return next(
            (g for g in self._gangs if g.has_called and name_key(g.party.name) == name_key(holder)), None
        )

    def _grant(self, action: act.GrantBlocking) -> None:
        scene, gang = self._scene, self._gang(action.holder)
        start = scene.desk.entries.now - scene.now
        due = None if action.due is None else datetime.fromtimestamp(start + action.due, UTC)
        reason = action.reason or (gang.booked.work if gang else "")
        self._worksites.block(action.tracks, reason, Terms(action.holder, action.contact, due), action.empty)

        def grant() -> list[Objection]:
            held = {
                track for track, each in scene.desk.entries.blocking.items() if each.is_held_by(action.holder)
            }
            if gang is None or gang.works_until is not None:
                return []
            scene.calls.say(gang.party, f"I have blocked {scene.names(action.tracks)} for you.")
            if not held.issuperset(gang.booked.tracks):
                gang.report()
                return []
            gang.start()
            there = (
                d.run.train for track in gang.booked.tracks for d in self._railway.traffic.on.get(track, ())
            )
            return [
                Objection(f"{t.name} was on those tracks.") for t in dict.fromkeys(there) if not t.vehicles
            ]

        what = f"Blocked {scene.names(action.tracks)} for {action.holder}."
        self._decide(what, action.tracks[0], grant, gang.party.name if gang else "")

    def _take_back(self, action: act.TakeBackBlocking) -> None:
        scene = self._scene
        if (site := worksite_on(scene.desk.entries.blocking, next(iter(action.tracks), ""))) is None:
            raise InputError("That track is not blocked.")
        self._worksites.hand_back(site, action.tracks, action.holder, action.left)
        # It is found by its tracks, since the blocking may have been put in another name.
        holding = (g for g in self._gangs if g.works_until is not None and g.last_job not in scene.done)
        gang = next((g for g in holding if not set(action.tracks).isdisjoint(g.booked.tracks)), None)

        def take_back() -> list[Objection]:
            if gang is None:
                return []
            if not gang.handed_back:
                still = ", and was still on the line" * gang.is_on_the_line
                return [Objection(f"{gang.party.name} had not handed the tracks back{still}.")]
            if scene.desk.entries.blocking.keys().isdisjoint(gang.booked.tracks):
                scene.done[gang.last_job] = scene.now
            return []

        what = f"Removed the blocking from {scene.names(action.tracks)}."
        self._decide(what, action.tracks[0], take_back, gang.party.name if gang else "")

    def harm(self, events: Sequence[Event]) -> None:
        """Puts each accident on the timeline, and has whoever it befell make an emergency call."""
        scene = self._scene
        for event in (event for event in events if event.kind in _HARM):
            if event.kind is Happening.PASSES_AT_STOP and event.subject in self._put_back_at:
                when = scene.shift.time_of(self._put_back_at.pop(event.subject))
                why = Objection(
                    "A train was too close to stop, and there was no emergency.", thing=event.subject
                )
                moment = judged(scene, f"Put {scene.say(event.subject)} back at {when}.", "", [why])
                scene.moments.append(replace(moment, faultless="Has the train stop first, by radio."))
            crew = self._crews.get(event.train or "") or self._crews.get(train_id(event.train or ""))
            if crew and not crew.service.train.vehicles:
                self._emergency(
                    crew.party, f"{crew.name} at {scene.say(event.subject)}: {event.words}", event.subject
                )
        for gang in (gang for gang in self._gangs if gang.is_on_the_line):
            for track in gang.booked.tracks:
                for driver in self._railway.traffic.on.get(track, ()):
                    if driver.run.speed and (gang.party.name, driver.id) not in self._near_misses:
                        self._near_misses.add((gang.party.name, driver.id))
                        words = (
                            f"{driver.run.train.name} is moving on {scene.say(track)}, among the work party."
                        )
                        self._emergency(gang.party, words, track)

    def _emergency(self, party: Party, words: str, thing: str) -> None:
        scene = self._scene
        scene.moments.append(Moment(scene.now, Grade.HARM, words, party.name, things=(thing,)))
        said = f"Emergency, emergency, emergency. {words}"
        scene.calls.ring(
            party, lambda: scene.calls.hear(Said(scene.now, party, said, topic=Topic.EMERGENCY)), "", True
        )
