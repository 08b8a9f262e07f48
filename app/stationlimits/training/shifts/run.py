"""A shift that is being worked. Use one from one thread.

    run = Run(shift, "A. Smith")
    run.advance(60)
    run.do(ClearSignal(home))

The same shift, with the same actions at the same seconds, always gives the same run.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from pathlib import Path
from random import randrange

from stationlimits.desk.notification import Notification
from stationlimits.railway.analysis import name_key
from stationlimits.railway.situation import Situation
from stationlimits.register.model.state import LayoutVersion
from stationlimits.register.storage.store import Writer
from stationlimits.support.errors import InputError, quoted
from stationlimits.training.shifts import actions as act
from stationlimits.training.shifts.authorising import Authorising
from stationlimits.training.shifts.calls import Call, Party, Role, Said, Topic
from stationlimits.training.shifts.crews import Crew
from stationlimits.training.shifts.debrief import Grade, Moment
from stationlimits.training.shifts.examiner import Examiner
from stationlimits.training.shifts.failed_roads import FailedRoads
from stationlimits.training.shifts.ground_staff import Gang, Maintainer
from stationlimits.training.shifts.journal import Journal, Sitting, new_journal_file, read_journal
from stationlimits.training.shifts.panel import Panel, railway_for
from stationlimits.training.shifts.practice_desk import PracticeDesk
from stationlimits.training.shifts.practice_register import RailwayClock
from stationlimits.training.shifts.scene import Scene
from stationlimits.training.shifts.shift import Shift
from stationlimits.training.shifts.switchboard import Switchboard
from stationlimits.training.shifts.working import Working

# A crash loses no action, and at most this many seconds in which there was none.
_SAVED_EVERY = 15
_LONGEST_TICK = 60
# Our assumption: once its time is up, a shift in which nothing happens for this long has been given up.
_GIVEN_UP_AFTER = 15 * 60
_SEEDS = 1_000_000


class Run:
    """The railway, its people and the trainee's desk. `journal` is a file in which to keep it as it goes."""

    def __init__(
        self,
        shift: Shift,
        trainee: str,
        assessment: bool = False,
        journal: Path | None = None,
        day: date | None = None,
    ) -> None:
        self.shift, self.trainee, self.assessment, self.day = shift, trainee, assessment, day or date.today()
        self.actions: list[act.Timed] = []
        self.paused, self.speed, self.rewinds = False, 1.0, 0
        self.changed = Notification[[]]()
        self._start = (datetime.combine(self.day, time()) + timedelta(seconds=shift.starts)).timestamp()
        self._clock, self._owed = RailwayClock(self._start), 0.0
        self._finished, self._busy = False, False
        self._journal: Journal | None = None
        # The railway as it really was, at each second when it changed.
        self.pictures: list[tuple[int, Situation]] = []
        railway = railway_for(shift)
        self.desk = PracticeDesk(
            shift.analysis, trainee.strip() or "Trainee", self._clock, assessment, self.do
        )
        self.scene = scene = Scene(shift, railway, self.desk, Switchboard(lambda: self.now))
        self.said, self.rang, self.transcript = scene.calls.said, scene.calls.rang, scene.calls.transcript
        self.crews = {service.train.id: Crew(scene, service) for service in shift.timetable}
        railway.accepts = lambda service, _: not self._is_due_out_by(service.entry)
        self.gangs = [Gang(scene, booked) for booked in shift.work_parties]
        self._maintainer, self._panel = Maintainer(scene), Panel(scene)
        self._examiner = Examiner(scene, self.crews, self.gangs)
        self._roads = FailedRoads(scene, self.crews, self._examiner)
        self._authorising = Authorising(scene, self.crews, self._examiner)
        self._working = Working(scene, self.crews, self.gangs, self._maintainer, self._examiner)
        self._recorded = self.desk.sync.recorded
        with self._acting():
            for crew in self.crews.values():
                crew.take_over()
            self._step()
        self.desk.sync.changed.listen(self._note_entry)
        self.keep_in(journal)

    @classmethod
    def of(cls, sitting: Sitting, journal: Path | None = None) -> "Run":
        """Replays a sitting as far as it had gone."""
        run = cls(sitting.shift, sitting.trainee, sitting.assessment, day=sitting.day)
        for at, action in sitting.actions:
            run.advance(at - run.now)
            with suppress(InputError):  # It was refused the first time too.
                run.do(action)
        run.advance(sitting.reached - run.now)
        run.rewinds = sitting.rewinds
        run.keep_in(journal)
        return run

    def keep_in(self, journal: Path | None) -> None:
        self._journal = Journal(journal, self.sitting) if journal else None

    def close(self) -> None:
        """The journal is left, to be resumed, or to be discarded once the debrief has been kept."""
        if self._journal:
            self._journal.reach(self.now)
        self._journal = None
        self.desk.close()

    def rewound(self, to: int) -> "Run":
        """A new run, paused at a second of this one, before anything was done then. This one is closed."""
        to = max(0, min(to, self.now))
        kept = tuple(each for each in self.actions if each.at < to)
        run = Run.of(replace(self.sitting, actions=kept, reached=to, rewinds=self.rewinds + 1), self.journal)
        run.paused, run.speed, self._journal = True, self.speed, None
        self.close()
        return run

    # What can be seen.

    @property
    def now(self) -> int:
        return self.scene.now

    @property
    def time_of_day(self) -> str:
        return self.shift.time_of(self.now, seconds=True)

    @property
    def over(self) -> bool:
        return self._finished

    @property
    def sitting(self) -> Sitting:
        actions = tuple(self.actions)
        return Sitting(self.shift, self.trainee, self.assessment, self.day, actions, self.now, self.rewinds)

    @property
    def journal(self) -> Path | None:
        return self._journal.file if self._journal else None

    @property
    def not_saved(self) -> str:
        """Why the journal is no longer being kept, if that is so."""
        return self._journal.failure if self._journal else ""

    @property
    def waiting(self) -> list[Call]:
        return self.scene.calls.waiting

    @property
    def parties(self) -> list[Party]:
        return self._working.parties

    def read_back(self, number: int) -> tuple[str, ...]:
        """The driver's latest read-back of an authority."""
        return self._authorising.read_back(number)

    @property
    def truth(self) -> Situation:
        """For the instructor alone."""
        return self._examiner.truth()

    def picture_at(self, at: float) -> Situation:
        """The railway as it really was."""
        return self.pictures[max(0, bisect_right(self.pictures, at, key=lambda each: each[0]) - 1)][1]

    # Time.

    def tick(self, real_seconds: float) -> None:
        """Lets real time pass, at the instructor's speed. A machine that has slept does not leap ahead."""
        if not (self.paused or self._busy):
            self._owed += min(real_seconds * self.speed, _LONGEST_TICK)
            whole = math.floor(self._owed)
            self._owed -= whole
            self.advance(whole)

    def advance(self, seconds: int) -> None:
        if seconds <= 0 or self.over:
            return
        with self._acting():
            for _ in range(seconds):
                self._working.harm(self.scene.railway.run_until(self.now + 1))
                self._step()
                if self.now >= self.shift.seconds and not self._runs_on():
                    self.do(act.Finish())
                    return
                if self._journal and self.now % _SAVED_EVERY == 0:
                    self._journal.reach(self.now)

    @property
    def jobs_left(self) -> list[str]:
        jobs = [crew.job(move) for crew in self.crews.values() for move in crew.service.moves]
        jobs += [job for gang in self.gangs for job in (gang.job, gang.last_job)]
        return [job for job in jobs if job not in self.scene.done]

    def _is_due_out_by(self, track: str | None) -> bool:
        """No train comes in against one that is due out, or a slow trainee could be left in a deadlock."""
        moves = (crew.move for crew in self.crews.values() if crew.driver)
        return any(move and move.at <= self.now and move.journey.to == track for move in moves)

    def _runs_on(self) -> bool:
        """A trainee who has worked safely is given time to finish, so that being slow fails nobody."""
        moved = (crew.moved_at for crew in self.crews.values())
        latest = max([self.shift.seconds, *moved, *(gang.works_until or 0 for gang in self.gangs)])
        unsafe = any(moment.grade is Grade.UNSAFE for moment in self.scene.moments)
        return not unsafe and self.now < latest + _GIVEN_UP_AFTER and bool(self.jobs_left)

    def _step(self) -> None:
        self._clock.at = self._start + self.now
        for failure in self.shift.failures:
            with suppress(InputError):  # The instructor may have mended it already.
                if failure.at == self.now:
                    self._maintainer.fail(failure.thing, failure.state)
                elif failure.mended == self.now:
                    self._maintainer.mend(failure.thing)
        self._maintainer.work()
        if self._panel.show():
            self.pictures.append((self.now, self.truth))
        for crew in self.crews.values():
            crew.work()
        for gang in self.gangs:
            gang.work()
        self._roads.watch()

    @contextmanager
    def _acting(self) -> Iterator[None]:
        """What the shift itself enters on the desk is not journalled, since a replay enters it again."""
        before, self._busy = self._busy, True
        try:
            yield
        finally:
            self._busy, self._recorded = before, self.desk.sync.recorded
            self.changed.send()

    # Actions.

    def do(self, action: act.Action) -> None:
        """Raises InputError with the reason if the action is refused."""
        if self.over:
            raise InputError("The shift is over.")
        self._keep(action)
        with self._acting():
            self._carry_out(action)

    def _keep(self, action: act.Action) -> None:
        self.actions.append(act.Timed(self.now, action))
        if self._journal:
            self._journal.add(self.actions[-1])

    def _note_entry(self) -> None:
        state = self.desk.sync.recorded
        if not self._busy and self.desk.sync.connection and state != self._recorded and not self.over:
            self._recorded = state
            self._keep(act.Enter(state))

    def _carry_out(self, action: act.Action) -> None:
        scene = self.scene
        match action:
            case act.Issue():
                self._authorising.issue(action)
            case act.Correct():
                self._authorising.correct(action)
            case act.Confirm():
                self._authorising.confirm(action)
            case act.Suspend():
                self._authorising.suspend(action)
            case act.End():
                self._authorising.end(action)
            case act.Enter(state):

                def enter(writer: Writer, version: LayoutVersion) -> None:
                    writer.append("situation", version.railway, replace(state, layout=version.digest), _AGAIN)

                self.desk.sync.record(enter)
            case act.Fail(thing, fails_as):
                self._maintainer.fail(thing, fails_as)
            case act.Mend(thing):
                self._maintainer.mend(thing)
            case act.MakeCall():
                self._make_call(action, self.parties)
            case act.Note(words):
                scene.moments.append(Moment(self.now, Grade.NOTE, " ".join(words.split()) or "Noted."))
            case act.Finish():
                self._finished = True
            case _:
                self._working.do(action)

    def _make_call(self, call: act.MakeCall, parties: Sequence[Party]) -> None:
        if not (call.words.strip() and call.party.strip()):
            raise InputError(f"Say who is calling, and what {quoted(call.party or 'they')} will say.")
        known = (each for each in parties if name_key(call.party) in map(name_key, (each.name, each.label)))
        party, calls = next(known, Party(call.party.strip(), Role.WORK_PARTY)), self.scene.calls
        topic = Topic.EMERGENCY if call.emergency else Topic.INSTRUCTORS_CALL
        calls.ring(
            party, lambda: calls.hear(Said(self.now, party, call.words, topic=topic)), "", call.emergency
        )


_AGAIN = "An entry made earlier in this shift."


def begin(shift: Shift, trainee: str, assessment: bool) -> Run:
    """A new sitting, with a journal, and with its own seed so that a resit differs."""
    return Run(replace(shift, seed=randrange(1, _SEEDS)), trainee, assessment, new_journal_file())


def resume(journal: Path) -> Run:
    """The shift in a journal, paused where it had got to."""
    run = Run.of(read_journal(journal), journal)
    run.paused = True
    return run
