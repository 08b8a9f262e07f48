"""Verbal authorities in a shift: each is recorded, said to its driver, read back, and judged."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from random import Random

from stationlimits.authority.in_force import InForce, judge_with
from stationlimits.authority.verdict import Outcome, Verdict, measures_of
from stationlimits.desk.authorities import Authorities
from stationlimits.railway.situation import Request, train_id
from stationlimits.register.model.arrival import standing_on
from stationlimits.support.errors import InputError
from stationlimits.training.scenarios.read_back import NO_SLIPS, Slips
from stationlimits.training.shifts import actions as act
from stationlimits.training.shifts.calls import Said, Topic
from stationlimits.training.shifts.crews import Crew
from stationlimits.training.shifts.debrief import Grade, Moment
from stationlimits.training.shifts.examiner import Examiner
from stationlimits.training.shifts.objections import GOOD_PRACTICE, Objection, faults_in_words, judged
from stationlimits.training.shifts.practice_register import assessing
from stationlimits.training.shifts.scene import Scene
from stationlimits.training.shifts.wording import a_slip, as_given, as_heard, mistakes_in, read_back_of
from stationlimits.training.simulation.running.timetable import Order

# How often a read-back is wrong. It is chosen for practice. A repeated one is no more likely to be right,
# or correcting each once without listening would pass.
_WRONG = 0.4


@dataclass
class _Given:
    """An authority as it was said, and as its driver last read it back."""

    verdict: Verdict
    request: Request
    crew: Crew
    slips: Slips = NO_SLIPS
    said_at: int = 0
    times_said: int = 0
    confirmed: bool = False


def require_a_speed(request: Request) -> None:
    if request.speed is None:
        raise InputError("Give the speed. In an assessment it is not worked out for you.")


class Authorising:
    """Carries out the actions that concern an authority."""

    def __init__(self, scene: Scene, crews: Mapping[str, Crew], examiner: Examiner) -> None:
        self._scene, self._crews, self._examiner = scene, crews, examiner
        self._desk, self._register = scene.desk, Authorities(scene.desk.sync, lambda: scene.desk.withheld)
        self._given: dict[int, _Given] = {}

    def issue(self, action: act.Issue) -> None:
        scene, crew = self._scene, self._crews.get(action.request.train)
        if crew is None or crew.driver is None or crew.service.train.vehicles:
            raise InputError("No driver answers to that number.")
        if crew.driver.run.speed or crew.driver.run.finished:
            raise InputError(f"{crew.name} is not at a stand, or cannot move. Ask its driver where it is.")
        verdict = self._verdict(action)
        if self._desk.hides_verdict:
            given = as_given(verdict, action.instructions)
            issued = self._desk.sync.record(lambda w, v: assessing(w).issue_untested(v, given, action.again))
        elif verdict.outcome is Outcome.PERMITTED:
            given, issued = verdict, self._register.issue(verdict, action.request.reason, again=action.again)
        else:
            raise InputError(f"It is not permitted. {verdict.findings[0].message}")
        crew.hold_for_authority()
        against, real = self._examiner.issuing(issued)
        self._given[issued.number] = _Given(given, issued.request, crew)
        passing = f", passing {scene.names(issued.request.passing)} at STOP" if issued.request.passing else ""
        what = (
            f"Issued authority {issued.number}: {issued.movement}{passing}, at {issued.request.speed:g} km/h."
        )
        slips: tuple[str, ...] = ()
        if real and not against:
            against, slips = faults_in_words(real, given, action.instructions)
        moment = judged(scene, what, crew.name, against, self._took(crew))
        if real and not against:
            grade = Grade.COULD_BE_BETTER if slips else Grade.RIGHT
            clauses = tuple(dict.fromkeys(finding.source for finding in real.findings))
            moment = replace(moment, grade=grade, why=slips, clauses=clauses)
        scene.moments.append(replace(moment, things=moment.things or issued.path))
        self._say(issued.number)

    def _took(self, crew: Crew) -> int | None:
        asked = self._scene.calls.asked_at.pop(crew.name, None)
        return None if asked is None else self._scene.now - asked

    def _verdict(self, action: act.Issue) -> Verdict:
        entries, request = self._desk.entries, action.request
        if self._desk.hides_verdict:
            require_a_speed(request)
        if action.again:
            verdict = self._register.moving_on(action.again)
            if isinstance(verdict, InputError):
                raise verdict
            return verdict
        own = [each for each in entries.in_force if each.train.id == request.train]
        if not own and request.train not in entries.situation.trains_by_id:
            raise InputError("That train is not at a stand on the desk. Ask its driver where it is.")
        return judge_with(entries.analysis, replace(entries.whole, now=entries.now), own, request)

    def _say(self, number: int, first: str = "") -> None:
        scene, given = self._scene, self._given[number]
        scene.calls.say(given.crew.party, " ".join(filter(None, (first, *self._register.script(number)))))
        random = Random(f"{scene.shift.seed} {number} {given.times_said}")
        wrong = random.random() < _WRONG
        given.slips = a_slip(given.verdict, random) if wrong else NO_SLIPS
        given.said_at, given.times_said = scene.now, given.times_said + 1
        words = " ".join(self.read_back(number))
        scene.calls.hear(Said(scene.now, given.crew.party, words, topic=Topic.READ_BACK))

    def read_back(self, number: int) -> tuple[str, ...]:
        given = self._given.get(number)
        return read_back_of(given.verdict, given.slips) if given else ()

    def _in_force(self, number: int) -> tuple[InForce, _Given]:
        return self._desk.sync.recorded.authority(number), self._given[number]

    def correct(self, action: act.Correct) -> None:
        scene, (_, given) = self._scene, self._in_force(action.number)
        self._register.wrong_read_back(action.number)
        mistakes = tuple(mistakes_in(given.verdict, given.slips))
        grade, why = (Grade.RIGHT, mistakes) if mistakes else (Grade.COULD_BE_BETTER, ("It was right.",))
        what, took = f"Corrected the read-back of authority {action.number}.", scene.now - given.said_at
        scene.moments.append(Moment(scene.now, grade, what, given.crew.name, why, (GOOD_PRACTICE,), took))
        self._say(action.number, "That is not correct. I say again.")

    def confirm(self, action: act.Confirm) -> None:
        scene, number, (_, given) = self._scene, action.number, self._in_force(action.number)
        if self._desk.hides_verdict:
            self._desk.sync.record(lambda w, version: assessing(w).confirm_untested(version, number))
        else:
            self._register.read_back(number)
        against = [Objection(words) for words in mistakes_in(given.verdict, given.slips)]
        against += self._examiner.dangers_since_issue(number)
        what = f"Confirmed the read-back of authority {number}."
        moment = judged(scene, what, given.crew.name, against, scene.now - given.said_at)
        better = "Corrects a wrong read-back, and confirms none while anything stands against the movement."
        scene.moments.append(
            replace(moment, clauses=moment.clauses or (GOOD_PRACTICE,), faultless=better if against else "")
        )
        scene.calls.say(given.crew.party, "That is correct.")
        given.confirmed = True
        given.crew.obey(self._order(given))

    def _order(self, given: _Given) -> Order:
        heard = as_heard(given.request, given.slips)
        speed = heard.speed or measures_of(given.verdict).request.speed or given.verdict.max_speed
        # A driver stops short of a train that is in the way, unless going faster than was said.
        watchful = not given.slips.speed
        return Order(heard.journey.direction, heard.journey.to, heard.passing, speed, watchful)

    def suspend(self, action: act.Suspend) -> None:
        _, given = self._in_force(action.number)
        self._register.suspend(action.number, action.what, action.tracks)
        against = self._misplaced(given, action.tracks)
        given.crew.hold_for_authority()
        what = f"Suspended authority {action.number}: {action.what.lower()}."
        self._scene.moments.append(judged(self._scene, what, given.crew.name, against))

    def end(self, action: act.End) -> None:
        scene, number, (authority, given) = self._scene, action.number, self._in_force(action.number)
        standing_on(scene.layout, authority, action.tracks)
        where = (action.tracks, action.left, action.overrun, action.clear_behind)
        if action.cancelled_for is None:
            self._register.fulfil(number, *where)
        else:
            self._register.cancel(number, action.cancelled_for, *where)
        ended = "fulfilled" if action.cancelled_for is None else "cancelled"
        against = self._misplaced(given, action.tracks)
        if action.cancelled_for is None and not against and given.crew.is_about_to_move:
            against = [Objection(f"{given.crew.name} had yet to make the movement.")]
        if unseen := given.crew.left_unseen:
            words = f"You had not asked if the train arrived complete. It had left {unseen}."
            against.append(Objection(words))
        place = f"{given.crew.name} on {scene.names(action.tracks)}"
        what = f"{ended.capitalize()} authority {number}, with {place}."
        moment = judged(scene, what, given.crew.name, against, self._took(given.crew))
        better = "Ends an authority only once its driver has reported the train at a stand, and where."
        better += " Asks if it is complete when no track circuit can show that." * bool(unseen)
        scene.moments.append(replace(moment, clauses=(GOOD_PRACTICE,), faultless=better if against else ""))
        scene.calls.say(given.crew.party, f"Authority number {number} is {ended}.")
        self._examiner.ended(number)
        given.crew.authority_ended([train_id(rake.name) for rake in action.left])

    def _misplaced(self, given: _Given, tracks: tuple[str, ...]) -> list[Objection]:
        scene, crew = self._scene, given.crew
        if crew.driver is None:
            return [Objection(f"{crew.name} had left the area.")]
        run = crew.driver.run
        if run.speed:
            return [Objection(f"{crew.name} was still moving, on {scene.names(tuple(run.tracks))}.")]
        if run.under[-1].track not in tracks:
            return [Objection(f"{crew.name} was really on {scene.names(tuple(run.tracks))}.")]
        if given.confirmed and crew.id not in scene.learned.standing:
            return [Objection(f"The driver of {crew.name} had not reported that the train was at a stand.")]
        return []
