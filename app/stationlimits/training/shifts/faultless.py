"""A controller who makes no mistake. It knows the rules, the timetable, the desk and what it is told."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from datetime import date

from stationlimits.authority.confirmations import with_every_step
from stationlimits.authority.in_force import InForce, judge_with
from stationlimits.authority.verdict import Outcome, Verdict
from stationlimits.desk.drafting import asking
from stationlimits.desk.entries import Entries
from stationlimits.desk.reports import ProvedClear, Restrained, StandsClear, report_asked_for
from stationlimits.railway.automatic_signals import clears_itself
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import SIGNALS, Marker, Step
from stationlimits.railway.paths import SeveralPaths, find_path, passages
from stationlimits.railway.routes import next_signals
from stationlimits.railway.situation import (
    AT_STOP,
    CIRCUIT_FAILED,
    DETECTED_AS,
    LIES,
    Journey,
    Request,
    Train,
    train_id,
)
from stationlimits.register.model.rakes import Rake
from stationlimits.support.errors import InputError
from stationlimits.training.shifts import actions as act
from stationlimits.training.shifts.actions import Question
from stationlimits.training.shifts.calls import MAINTAINER, Said, Topic
from stationlimits.training.shifts.crews import LEADING
from stationlimits.training.shifts.failed_roads import failures_ahead
from stationlimits.training.shifts.run import Run
from stationlimits.training.shifts.shift import Move, Shift
from stationlimits.training.shifts.wording import as_given, read_back_of
from stationlimits.training.shifts.working import DoesNotClear

# It looks at the desk this often, in seconds.
_PACE = 10
# It leaves a signal this long to clear before it tries again.
_TO_CLEAR = 60
_STUCK = (State.STUCK_RAISED, State.STUCK_LOWERED)


class Faultless:
    """It has one verbal authority in force at a time, and clears no signal meanwhile."""

    def __init__(self, run: Run) -> None:
        self._run, self._layout, self._heard = run, run.shift.analysis.layout, 0
        # The trains that have called to say that they are held up, and the work parties that are waiting.
        self._held_up: set[str] = set()
        self._wanting: dict[str, tuple[str, ...]] = {}
        # The things that the maintainer has gone to, and the trains that were told to stay.
        self._awaited: set[str] = set()
        self._staying: set[str] = set()
        self._stay_until = 0
        # When each signal was last cleared.
        self._cleared: dict[str, int] = {}
        # Each train's place when it was asked about some points.
        self._asked: set[tuple[str, tuple[str, ...], str]] = set()

    @property
    def _entries(self) -> Entries:
        return self._run.desk.entries

    def _try(self, action: act.Action) -> bool:
        with suppress(InputError):
            self._run.do(action)
            return True
        return False

    def work(self) -> None:
        """Does everything that is due at this moment."""
        run = self._run
        while run.waiting:
            run.do(act.Answer(run.waiting[0].number))
        while self._heard < len(run.transcript):
            self._heard += 1
            self._act_on(run.transcript[self._heard - 1])
        self._held_up -= {train.id for train in self._entries.whole.trains if train.may_be_moving}
        for authority in self._entries.in_force:
            self._stop_short_of_a_failure(authority)
        if self._entries.in_force:
            return
        for name, tracks in list(self._wanting.items()):
            if self._is_free_for_work(tracks) and self._try(act.GrantBlocking(name, tracks)):
                del self._wanting[name]
        due = [(c.move.at, c.id, c.move) for c in run.crews.values() if c.move and c.under_way]
        for _, id, move in sorted(due, key=lambda each: each[0]):
            if not self._entries.in_force and (train := self._entries.whole.trains_by_id.get(id)):
                self._give_the_road(train, move)
        if not self._entries.in_force and run.now >= self._stay_until:
            self._release_trains()

    def _act_on(self, said: Said) -> None:
        id = train_id(said.party.name)
        authority = self._entries.authority_of(id)
        if said.topic is Topic.WAITING and not authority:
            self._held_up.add(id)
        elif said.topic is Topic.EQUIPMENT:
            self._awaited.discard(said.thing)
            self._mark(said.thing, said.state)
        elif said.topic is Topic.WANTS_TRACKS:
            self._wanting[said.party.name] = said.tracks
        elif said.topic is Topic.HANDS_BACK:
            self._try(act.TakeBackBlocking(said.party.name, said.tracks))
        elif authority and said.topic in (Topic.ARRIVED, Topic.TRIPPED, Topic.WAITING):
            self._end(authority, said)

    def _end(self, authority: InForce, said: Said) -> None:
        reason = None if said.topic is Topic.ARRIVED else "It has stopped short of its limit"
        drew_up = said.tracks if authority.request.journey.to in self._layout.markers else ()
        left = self._vehicles_left(said, authority.path or drew_up)
        self._try(act.End(authority.number, said.tracks, reason, clear_behind=True, left=left))
        crew = self._run.crews[authority.train.id]
        if crew.told_to_stay:
            self._try(act.TellToStay(crew.name, False))
        elif crew.stays_after_trip:
            # It is told that it need no longer stay only if it cannot be given another authority at once.
            self._held_up.add(crew.id)
            self._staying.add(crew.name)

    def _stop_short_of_a_failure(self, authority: InForce) -> None:
        run, crew = self._run, self._run.crews[authority.train.id]
        if failures_ahead(run.scene, crew, authority):
            self._try(act.TellToStay(crew.name))
        elif crew.told_to_stay:
            self._try(act.Ask(crew.name, Question.WHERE))
            if crew.id in run.scene.learned.standing:
                self._end(authority, run.transcript[-1])

    def _vehicles_left(self, arrival: Said, path: Sequence[str]) -> tuple[Rake, ...]:
        """A failed track circuit cannot show vehicles that are left, so the driver is asked."""
        stated = self._entries.situation.stated
        if any(stated.get(track) in CIRCUIT_FAILED for track in path):
            self._try(act.Ask(arrival.party.name, Question.COMPLETE))
        parted = self._run.transcript[-1].topic is Topic.PARTED
        return (Rake("Vehicles", arrival.tracks),) if parted else ()

    def _mark(self, thing: str, state: State | None) -> None:
        with suppress(InputError):
            self._run.desk.set_state(thing, state)

    def _release_trains(self) -> None:
        self._staying = {name for name in sorted(self._staying) if not self._try(act.TellToStay(name, False))}

    def _is_free_for_work(self, tracks: Sequence[str]) -> bool:
        """No train is on them, or is due to use them before any other signal could hold it."""
        whole = self._entries.whole
        if any(whole.track(track) is not State.CLEAR for track in tracks):
            return False
        for crew in self._run.crews.values():
            train = whole.trains_by_id.get(crew.id)
            if train and crew.move and crew.under_way:
                ahead = self._steps(train, crew.move.journey)
                stop = next((at for at, step in enumerate(ahead) if self._at_stop(step)), len(ahead))
                if any(step.track in tracks for step in ahead[: stop + 1]):
                    return False
        return True

    def _steps(self, train: Train, journey: Journey) -> tuple[Step, ...]:
        """From the track under its leading end to where it is going."""
        entries, at_a_stand = self._entries, replace(train, movement=None, may_be_moving=False)
        for each in (journey, replace(journey, via=())):
            try:
                path = find_path(entries.analysis, entries.whole, at_a_stand, each)
            except SeveralPaths as several:
                path = several.paths[0]
            except InputError:
                continue
            return (path.under[-1], *path.ahead)
        return ()

    def _at_stop(self, step: Step) -> Marker | None:
        whole = self._entries.whole
        signals = [marker for marker in self._layout.facing(step) if marker.kind in SIGNALS]
        cleared = any(
            whole.signal(each.id) is State.PROCEED or clears_itself(whole, each) for each in signals
        )
        return signals[0] if signals and not cleared else None

    def _give_the_road(self, train: Train, move: Move) -> None:
        steps = self._steps(train, move.journey)
        at = next((at for at, step in enumerate(steps[:-1]) if self._at_stop(step)), None)
        signal = None if at is None else self._at_stop(steps[at])
        if (
            signal
            and not self._is_held_by_an_arm(signal, train)
            and self._signal(signal, self._as_far_as_a_signal(steps[at:], signal))
        ):
            self._held_up.discard(train.id)
        elif steps and train.id in self._held_up and not train.may_be_moving:
            self._authorise(train, move, self._as_far_as_a_signal(steps, signal if at == 0 else None), steps)

    def _is_held_by_an_arm(self, signal: Marker, train: Train) -> bool:
        """Whether a signal was cleared and still holds its train, while some arm is known to be stuck."""
        stuck = any(state in _STUCK for state in self._entries.situation.stated.values())
        return stuck and signal.id in self._cleared and train.id in self._held_up

    def _as_far_as_a_signal(self, steps: Sequence[Step], passing: Marker | None) -> Sequence[Step]:
        layout = self._layout
        for at, step in enumerate(steps[1:], 1):
            facing = [marker for marker in layout.facing(step) if marker.kind in SIGNALS]
            if next_signals(layout, passing, step) if passing else facing:
                return steps[: at + 1]
        return steps

    def _needs(self, steps: Sequence[Step]) -> Iterator[tuple[str, State]]:
        for passage in passages(self._layout, steps):
            if passage.lie:
                yield passage.node, DETECTED_AS[passage.lie]
            elif self._layout.nodes[passage.node].kind.derails:
                yield passage.node, State.CLOSED

    def _is_obstructed(self, steps: Sequence[Step], but: str = "") -> bool:
        whole = self._entries.whole
        on = (train.id for step in steps[1:] for train in whole.trains_on.get(step.track, ()))
        return any(id != but for id in on) or any(step.track in self._entries.blocking for step in steps[1:])

    def _signal(self, signal: Marker, steps: Sequence[Step]) -> bool:
        whole = self._entries.whole
        if whole.signal(signal.id) is State.FAILED or self._is_obstructed(steps):
            return False
        wrong = [
            (id, to) for id, to in self._needs(steps) if whole.state_of(self._layout.nodes[id]) is not to
        ]
        if any(whole.points(id) is State.FAILED or id in self._entries.situation.stated for id, _ in wrong):
            return False
        if any(whole.track(step.track) is not State.CLEAR for step in steps[1:]):
            return False
        try:
            for points, to in wrong:
                self._run.do(act.MovePoints(points, to))
            if self._cleared.get(signal.id, -math.inf) + _TO_CLEAR <= self._run.now:
                self._run.do(act.ClearSignal(signal.id))
                self._cleared[signal.id] = self._run.now
        except DoesNotClear:
            self._mark(signal.id, State.FAILED)
            return False
        except InputError:
            return False
        return True

    def _send_maintainer(self, thing: str, action: act.Action) -> None:
        if thing not in self._awaited and self._try(action):
            self._awaited.add(thing)

    def _prepare(self, steps: Sequence[Step]) -> bool:
        """Sets or secures a path's points, and has doubtful tracks looked at. Says if all is ready."""
        whole, ready = self._entries.whole, True
        for id, to in self._needs(steps):
            state = whole.state_of(self._layout.nodes[id])
            if self._layout.nodes[id].hand_worked and state is not State.FAILED:
                self._try(act.MovePoints(id, to))
                continue
            if state is to or (state in LIES and LIES[state] is LIES.get(to)):
                continue
            ready = False
            if state is State.FAILED or id in self._entries.situation.stated:
                self._send_maintainer(id, act.SecurePoints(id, to))
            elif not self._try(act.MovePoints(id, to)):
                break
        blocks = {self._layout.tracks[step.track].block for step in steps[1:]}
        for track in (
            track for block in sorted(filter(None, blocks)) for track in self._layout.tracks_of[block]
        ):
            if whole.may_hide_train(track):
                ready = False
                self._send_maintainer(track, act.Ask(MAINTAINER, Question.TRACK_CLEAR, track))
        return ready

    def _authorise(self, train: Train, move: Move, steps: Sequence[Step], whole_way: Sequence[Step]) -> None:
        inside = {track for limits in self._entries.analysis.limits.values() for track in limits.tracks}
        if self._is_obstructed(steps, but=move.journey.to) or any(s.track not in inside for s in steps[1:]):
            return
        if self._awaited or not self._prepare(steps):
            return
        # A feed never says that a train is at a stand.
        for other in self._entries.whole.trains:
            if other.may_be_moving and other.id != train.id:
                self._ask_once(other, act.Ask(other.name, Question.WHERE), str(self._run.now // 60))
        request = self._request(train, move, steps, ends=len(steps) == len(whole_way))
        with suppress(InputError):
            entries = self._entries
            verdict = judge_with(entries.analysis, replace(entries.whole, now=entries.now), (), request)
            if verdict.outcome is Outcome.PERMITTED:
                self._issue(verdict, replace(request, speed=verdict.max_speed))
            else:
                self._find_out(verdict, request)

    def _request(self, train: Train, move: Move, steps: Sequence[Step], ends: bool) -> Request:
        layout, whole = self._layout, self._entries.whole
        signals = [[marker.id for marker in layout.facing(step) if marker.kind in SIGNALS] for step in steps]
        to = move.journey.to if ends and move.journey.to not in layout.tracks else next(iter(signals[-1]), "")
        request = Request(
            train.id,
            Journey(move.journey.direction, to or steps[-1].track, tuple(step.track for step in steps[1:])),
            tuple(id for ids in signals[:-1] for id in ids if whole.signal(id) in AT_STOP),
            visibility=self._run.shift.visibility,
            reason="No signal can give the movement",
            shunt=move.shunt or len(steps) == 1,
            propelling=move.propelling,
            leading=LEADING * move.propelling,
        )
        return with_every_step(request, self._entries.rulebook)

    def _ask_once(self, train: Train, ask: act.Ask, about: str) -> None:
        if (key := (train.id, train.tracks, about)) not in self._asked:
            self._asked.add(key)
            self._try(ask)

    def _find_out(self, verdict: Verdict, request: Request) -> None:
        drafted = asking(self._entries.testing(request.train), request)
        for report in (report_asked_for(drafted, finding) for finding in verdict.findings):
            match report:
                case StandsClear(train, points):
                    self._ask_once(train, act.Ask(train.name, Question.CLEAR_OF, points), points)
                case ProvedClear(track):
                    self._send_maintainer(track, act.Ask(MAINTAINER, Question.TRACK_CLEAR, track))
                case Restrained(train) if self._try(act.TellToStay(train.name)):
                    self._staying.add(train.name)
                    self._stay_until = self._run.now + 6 * _PACE

    def _issue(self, verdict: Verdict, request: Request) -> None:
        run = self._run
        run.do(act.Issue(request))
        self._held_up.discard(request.train)
        self._staying.discard(run.crews[request.train].name)
        number, right = self._entries.in_force[-1].number, read_back_of(as_given(verdict))
        while run.read_back(number) != right:
            run.do(act.Correct(number))
        run.do(act.Confirm(number))


def worked(
    shift: Shift,
    instructed: Sequence[act.Timed] = (),
    day: date | None = None,
    pause: Callable[[], None] = lambda: None,
) -> Run:
    """A whole shift as the faultless controller works it, with any failures that an instructor added.

    `pause` is called often, so that work in the background can give way or be cancelled.
    """
    with closing(Run(shift, "Faultless controller", assessment=True, day=day)) as run:
        controller, waiting = Faultless(run), list(instructed)
        while run.now < shift.seconds:
            pause()
            while waiting and waiting[0].at <= run.now:
                with suppress(InputError):
                    run.do(waiting.pop(0).action)
            controller.work()
            run.advance(_PACE)
    return run
