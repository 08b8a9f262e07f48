"""The real Desk, as a trainee works it in a shift: on a practice register, and on railway time."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from datetime import datetime
from functools import cached_property, partial

from stationlimits.authority.bearing import Changed
from stationlimits.authority.blocking import Worksite
from stationlimits.authority.in_force import InForce
from stationlimits.authority.verdict import Verdict, measures_of
from stationlimits.desk.alarms import Alarms
from stationlimits.desk.authorities import Authorities
from stationlimits.desk.desk import Desk, Result
from stationlimits.desk.entries import Entries
from stationlimits.desk.register_sync import RegisterSync
from stationlimits.desk.worksites import Worksites
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import Situation, Train
from stationlimits.register.changes.commissioning import put_in_service
from stationlimits.register.changes.desk_changes import Check, change_situation
from stationlimits.register.changes.worksites import Terms
from stationlimits.register.model.rakes import Rake
from stationlimits.register.model.state import LayoutVersion
from stationlimits.register.storage.store import Writer
from stationlimits.support.errors import InputError
from stationlimits.training.shifts import actions as act
from stationlimits.training.shifts.practice_register import (
    NOWHERE,
    PracticeConnection,
    RailwayClock,
    assessing,
    only_practice,
)

HIDDEN = "The verdict is hidden in an assessment."
_ISSUE_AFRESH = f"{HIDDEN} Cancel this authority, and issue another from where the train stands."
Do = Callable[[act.Action], None]


class PracticeDesk(Desk):
    """A desk whose authorities and blocking go to `do`, since they are said to people on the railway."""

    def __init__(
        self, analysis: LayoutAnalysis, trainee: str, clock: RailwayClock, hides_verdict: bool, do: Do
    ) -> None:
        self.hides_verdict, self._do = hides_verdict, do
        connect = partial(only_practice, PracticeConnection(clock, hides_verdict))
        super().__init__(Entries(analysis, clock=clock), lambda: trainee, connect)
        self.worksites = _SpokenWorksites(self.sync, do, clock.now())
        if hides_verdict:
            self.alarms = _NoAlarms(self.entries, 0, bool)
        self.sync.attach(NOWHERE, live=False)
        self.sync.record(_begin)

    @cached_property
    def authorities(self) -> Authorities:
        return _SpokenAuthorities(self)

    def relying_on(self, train: Train) -> list[InForce]:
        return [] if self.hides_verdict else super().relying_on(train)

    def change(self, words: str, entries: Entries, check: Check | None = None) -> None:
        """In an assessment any restraint can be lifted, since a refusal would show that it was needed."""
        kept = {train.id for train in entries.situation.trains if train.restrained}
        lifted = {train.id for train in self.entries.situation.trains if train.restrained} - kept
        if self.hides_verdict and lifted:
            self.sync.record(lambda writer, version: assessing(writer).lift_untested(version, lifted))
        super().change(words, entries, check)

    def result_of(self, entries: Entries) -> Result:
        if not self.hides_verdict:
            return super().result_of(entries)
        if entries.path():
            return InputError(HIDDEN)
        result = super().result_of(entries)
        return InputError(HIDDEN) if isinstance(result, Verdict) else result


def _begin(writer: Writer, version: LayoutVersion) -> None:
    put_in_service(writer, version)
    # The feed covers the equipment, so this speaks only for tripcocks and arms.
    change_situation(writer, version, Situation(), Situation(assume_normal=True))


class _NoAlarms(Alarms):
    @property
    def is_stale(self) -> bool:
        return False

    def review(self, entries: Entries) -> Changed:
        """An alarm would tell the trainee what the rules make of an authority."""
        return Changed(far_reaching=True)


class _SpokenAuthorities(Authorities):
    def __init__(self, desk: PracticeDesk) -> None:
        super().__init__(desk.sync, lambda: desk.withheld)
        self._do, self._hides = desk._do, desk.hides_verdict

    def issue(
        self,
        verdict: Verdict,
        reason: str = "",
        checked_by: str = "",
        proposed_at: datetime | None = None,
        again: int | None = None,
    ) -> InForce:
        request = measures_of(verdict).request
        self._do(act.Issue(replace(request, reason=reason or request.reason), again))
        return next(each for each in self._sync.entries.in_force if each.train.id == request.train)

    def read_back(self, number: int, driver: str = "") -> None:
        self._do(act.Confirm(number))

    def wrong_read_back(self, number: int, driver: str = "", wrong: str = "") -> None:
        self._do(act.Correct(number))

    def suspend(self, number: int, what_happened: str, standing_on: Sequence[str]) -> None:
        self._do(act.Suspend(number, what_happened, tuple(standing_on)))

    def _end(
        self,
        number: int,
        reason: str | None,
        standing_on: Sequence[str],
        left: Sequence[Rake],
        overrun: bool,
        clear_behind: bool,
    ) -> None:
        self._do(act.End(number, tuple(standing_on), reason, overrun, clear_behind, tuple(left)))

    def checklist(self, number: int) -> bytes:
        if self._hides:
            raise InputError("An authority has no checklist in an assessment.")
        return super().checklist(number)

    def moving_on(self, number: int) -> Verdict | InputError:
        return InputError(_ISSUE_AFRESH) if self._hides else super().moving_on(number)

    def why_not_to_say(self, issued: InForce) -> str:
        return "" if self._hides else super().why_not_to_say(issued)


class _SpokenWorksites(Worksites):
    def __init__(self, sync: RegisterSync, do: Do, start: float) -> None:
        super().__init__(sync)
        self._do, self._start = do, start

    def block(self, tracks: Collection[str], reason: str, terms: Terms, empty: Collection[str] = ()) -> None:
        due = round(terms.due.timestamp() - self._start) if terms.due else None
        self._do(act.GrantBlocking(terms.holder, tuple(tracks), reason, terms.contact, due, tuple(empty)))

    def hand_back(self, site: Worksite, tracks: Collection[str], on_word_of: str, left: State) -> None:
        self._do(act.TakeBackBlocking(on_word_of, tuple(tracks), left))
