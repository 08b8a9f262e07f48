"""Judging a trainee's decisions by the railway as it really is, and by what they had found out."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime

from stationlimits.authority.blocking import Blocking
from stationlimits.authority.confirmations import with_every_step
from stationlimits.authority.in_force import InForce, in_force_from, judge_with, still_holds
from stationlimits.authority.verdict import Finding, Verdict, match_of, risk_of
from stationlimits.authority.worksite_alarms import worksite_alarms
from stationlimits.desk.reports import points_to_report
from stationlimits.knowledge.rules.rulebook import Effect, Risk
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import SIGNALS
from stationlimits.railway.situation import DETECTED, LIES, Request, Situation, Train
from stationlimits.support.errors import InputError
from stationlimits.training.shifts.crews import Crew
from stationlimits.training.shifts.ground_staff import Gang
from stationlimits.training.shifts.objections import Objection
from stationlimits.training.shifts.places import stands_clear
from stationlimits.training.shifts.scene import Scene

BY_LUCK = "As it happened the railway allowed it, but you had not found that out. As far as you knew:"
# The seconds within which the simulation lets a signal that has been cleared show it.
_CLEARING = 5
# These count against giving an authority, but put nobody in danger once it is given.
_HARMLESS = (Risk.NEEDLESS_AUTHORITY, Risk.NEEDLESS_SIGNAL)


def _objections(findings: Iterable[Finding]) -> list[Objection]:
    barring = (finding for finding in findings if finding.effect is not Effect.INSTRUCT)
    return [Objection(f.message, f.source, match_of(f).subject or "") for f in barring]


class Examiner:
    """Nothing that the trainee typed on the desk counts here."""

    def __init__(self, scene: Scene, crews: Mapping[str, Crew], gangs: Sequence[Gang]) -> None:
        self._scene, self._crews, self._gangs = scene, crews, gangs
        self._in_force: dict[int, InForce] = {}
        self._dangers_at_issue: dict[int, list[Objection]] = {}

    def truth(self) -> Situation:
        """The railway as it is, with the tracks that people are working on shown as blocked."""
        real = self._scene.railway.situation()
        stated = {**real.stated, **dict.fromkeys(self._blocking(), State.BLOCKED)}
        told = {id for id, crew in self._crews.items() if crew.told_to_stay}
        trains = tuple(replace(t, restrained=t.id in told and not t.movement) for t in real.trains)
        return replace(real, stated=stated, trains=trains, now=self._scene.desk.entries.now)

    def _blocking(self) -> dict[str, Blocking]:
        at = datetime.fromtimestamp(self._scene.desk.entries.now, UTC)
        working = (gang.booked for gang in self._gangs if gang.is_on_the_line)
        return {t: Blocking(each.work, "", at, holder=each.name) for each in working for t in each.tracks}

    def _situation(self, all_seeing: bool = False, without: Iterable[InForce] = ()) -> Situation:
        """The truth, less what has not been found out. Trains with authorities are left to those."""
        real, layout, learned = self.truth(), self._scene.layout, self._scene.learned
        # A signal whose route has just been set is about to clear.
        lately = (id for id, at in self._scene.cleared.items() if at + _CLEARING > self._scene.now)
        locks = filter(None, map(self._scene.railway.interlocking.route_of, lately))
        clearing = {lock.signal or "": State.PROCEED for lock in locks if lock.cancelled_until is None}
        stated = {**clearing, **real.stated}
        for id, state in real.stated.items():
            marker = layout.markers.get(id)
            if id in layout.tracks and state is State.FAILED and id not in real.trains_on:
                stated[id] = State.FAILED_CLEAR if all_seeing or id in learned.proved else state
            elif all_seeing:
                continue
            elif marker and marker.kind in SIGNALS and state is State.FAILED:
                stated[id] = State.STOP
            elif state in LIES.keys() - DETECTED and learned.secured.get(id) is not state:
                stated[id] = State.FAILED
        # A signal that was found to have failed is taken to be so until the controller hears otherwise.
        for id in () if all_seeing else learned.failed & layout.markers.keys():
            stated[id] = State.PROCEED if stated.get(id) is State.PROCEED else State.FAILED
        stated |= dict.fromkeys(() if all_seeing else self._scene.to_be_moved, State.UNKNOWN)
        holders = {each.train.id for each in without}
        trains = tuple(self._as_known(t, all_seeing) for t in real.trains if t.id not in holders)
        order = {track: ids for track, ids in real.order.items() if holders.isdisjoint(ids)}
        return replace(real, stated=stated, trains=trains, order=order)

    def _as_known(self, train: Train, all_seeing: bool) -> Train:
        railway, standing = self._scene.railway, self._scene.learned.standing
        if train.movement:
            return train
        if all_seeing:
            run, near = railway.traffic.drivers[train.id].run, points_to_report(railway.layout, train)
            return replace(train, clear_of=tuple(id for id in near if stands_clear(railway.layout, run, id)))
        may_be_moving = not (train.vehicles or train.id in standing)
        return replace(train, clear_of=standing.get(train.id, ()), may_be_moving=may_be_moving)

    def issuing(self, issued: InForce) -> tuple[list[Objection], Verdict | None]:
        """Judges an authority with the weather and the crew as they are, and keeps it in force."""
        request, number = issued.request, issued.number
        scene, crew = self._scene, self._crews[request.train]
        self.ended(number)
        move, rules = crew.move, scene.desk.entries.rulebook
        request = replace(with_every_step(request, rules), visibility=scene.shift.visibility, consent=())
        if move and move.journey.direction is request.journey.direction:
            # To call a through movement a shunt does not let it share a block. But only a shunt draws up.
            shunt = move.shunt or not issued.path
            request = replace(request, shunt=shunt, propelling=request.propelling or move.propelling)
        try:
            verdict = self._judge(request)
        except InputError as error:
            return [Objection(f"The train was not as the desk showed it. {error.cause}")], None
        found = _objections(verdict.findings)
        with suppress(InputError):
            if found and not _objections(self._judge(request, all_seeing=True).findings):
                found.insert(0, Objection(BY_LUCK, found[0].clause))
        if crew.id not in scene.learned.standing:
            found.append(Objection(f"The driver of {crew.name} had not reported where the train stood."))
        self._in_force[number] = in_force_from(verdict, number)
        self._dangers_at_issue[number] = self.dangers(number)
        return found, verdict

    def _judge(self, request: Request, all_seeing: bool = False) -> Verdict:
        in_force = list(self._in_force.values())
        situation = self._situation(all_seeing, in_force)
        # One that is tripped, or whose signal has just cleared, is still asked about from where it stands.
        trains = tuple(
            replace(t, movement=None, authority=None, may_be_moving=False) if t.id == request.train else t
            for t in situation.trains
        )
        return judge_with(self._scene.shift.analysis, replace(situation, trains=trains), in_force, request)

    def ended(self, number: int) -> None:
        self._in_force.pop(number, None)
        self._dangers_at_issue.pop(number, None)

    def dangers_since_issue(self, number: int) -> list[Objection]:
        return [each for each in self.dangers(number) if each not in self._dangers_at_issue.get(number, ())]

    def dangers(self, only: int | None = None) -> list[Objection]:
        """What threatens the work parties, and each authority whose train has yet to reach its limit."""
        analysis, in_force, found = self._scene.shift.analysis, list(self._in_force.values()), []
        if not (in_force or self._blocking()):
            return []
        situation, blocking = self._situation(False, in_force), self._blocking()
        for authority in in_force:
            if only in (None, authority.number) and not self._crews[authority.train.id].is_at_its_limit:
                with suppress(InputError):
                    findings = still_holds(analysis, situation, in_force, authority).findings
                    harmful = _objections(f for f in findings if risk_of(f) not in _HARMLESS)
                    found += [o._replace(words=f"Under {authority.name}: {o.words}") for o in harmful]
        if blocking and only is None:
            real = self._situation(True, in_force)
            found += [Objection(each.words) for each in worksite_alarms(analysis, real, in_force, blocking)]
        return found
