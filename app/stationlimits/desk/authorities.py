"""A desk's commands for the life of an authority. The register tests each again as it records it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial

from stationlimits.authority.in_force import InForce, Status
from stationlimits.authority.verdict import Verdict, measures_of
from stationlimits.authority.watching import Watch
from stationlimits.desk.register_sync import RegisterSync
from stationlimits.desk.second_checks import SecondChecks
from stationlimits.desk.unrecorded import WITHHELD
from stationlimits.railway.situation import Request, Situation
from stationlimits.register.changes import desk_changes, ending, issuing_a_case, lifecycle
from stationlimits.register.model.rakes import Rake
from stationlimits.register.model.state import DeskState
from stationlimits.register.policy import Policy
from stationlimits.register.reading.ended import Ending, endings
from stationlimits.register.reading.records import record
from stationlimits.support.errors import InputError


class Authorities:
    """Issues, reads back, suspends and ends authorities. A command that is not recorded raises InputError."""

    def __init__(self, sync: RegisterSync, withheld: Callable[[], InputError | None]) -> None:
        self._sync, self._withheld = sync, withheld
        self.checks = SecondChecks(sync, self._refuse_if_withheld)

    def policy(self) -> Policy:
        return self._sync.read(lambda reader: reader.policy)

    @property
    def now(self) -> datetime:
        """By the register's clock."""
        return datetime.fromtimestamp(self._sync.entries.clock.now()).astimezone()

    def script(self, number: int) -> tuple[str, ...]:
        """The words of an authority, as they were recorded."""
        return self._sync.read(lambda reader: record(reader, number)).script

    def limit_line(self, number: int) -> str:
        """The line of its script that gives the limit."""
        return self._sync.read(lambda reader: record(reader, number)).limit_line

    def checklist(self, number: int) -> bytes:
        return self._sync.read(lambda reader: reader.document(record(reader, number).checklists[-1]))

    def issue(
        self,
        verdict: Verdict,
        reason: str = "",
        checked_by: str = "",
        proposed_at: datetime | None = None,
        again: int | None = None,
    ) -> InForce:
        """Issues the verdict's movement, and records that each of its assurances has been confirmed.

        `again` is the number of a suspended authority, and the verdict is then its `moving_on`.
        """
        self._refuse_if_withheld()
        self._sync.begin_practice()
        at, request = proposed_at or self.now, measures_of(verdict).request
        proposal = lifecycle.Proposal.of(verdict, at, checked_by, not self._sync.live, reason)
        if again:
            return self._sync.record(
                lambda w, version: lifecycle.authorise_again(w, version, again, proposal)
            )
        return self._sync.record(lambda w, version: lifecycle.issue(w, version, request, proposal))

    def issue_case(
        self,
        situation: Situation,
        request: Request,
        checked_by: str = "",
        alarmed: Callable[[list[str]], object] = lambda _: None,
    ) -> tuple[Verdict, InForce | None]:
        """Tests a case together with all that the register holds, and issues it if it is permitted.

        First, `alarmed` is given a sentence for each authority that its situation would no longer permit.
        Those are recorded by themselves, so they stand even if the request is an error.
        """
        self._refuse_if_withheld()
        own = self._sync.layout_version  # The first write leaves the desk on the version in service.
        assert own is not None
        alarmed(self._sync.record(lambda w, _: issuing_a_case.alarms_of_case(w, own, situation)))
        return self._sync.record(
            lambda w, _: issuing_a_case.issue_case(w, own, situation, request, checked_by)
        )

    def read_back(self, number: int, driver: str = "") -> None:
        self._refuse_if_withheld()
        self._sync.enter(
            f"Authority {number} is read back correctly.",
            lambda w, version: lifecycle.read_back(w, version, number, driver),
        )

    def wrong_read_back(self, number: int, driver: str = "", wrong: str = "") -> None:
        self._sync.enter(
            f"Authority {number} is read back wrongly. {wrong}".strip(),
            lambda w, version: lifecycle.wrong_read_back(w, version, number, driver, wrong),
        )

    def fulfil(
        self,
        number: int,
        standing_on: Sequence[str],
        left: Sequence[Rake] = (),
        overrun: bool = False,
        clear_behind: bool = False,
    ) -> None:
        self._end(number, None, standing_on, left, overrun, clear_behind)

    def cancel(
        self,
        number: int,
        reason: str,
        standing_on: Sequence[str],
        left: Sequence[Rake] = (),
        overrun: bool = False,
        clear_behind: bool = False,
    ) -> None:
        self._end(number, reason, standing_on, left, overrun, clear_behind)

    def _end(
        self,
        number: int,
        reason: str | None,
        standing_on: Sequence[str],
        left: Sequence[Rake],
        overrun: bool,
        clear_behind: bool,
    ) -> None:
        status = Status.FULFILLED if reason is None else Status.CANCELLED
        place = self._place(standing_on, overrun, clear_behind)
        rakes = "".join(f" {rake.name} is left on {self._sync.names(rake.tracks)}." for rake in left)
        self._sync.enter(
            f"Authority {number} is {status}, with its train {place}.{rakes}",
            lambda w, v: ending.end(w, v, number, standing_on, left, reason, overrun, clear_behind),
            partial(_with_train_reported, number, standing_on) if overrun else None,
        )

    def suspend(self, number: int, what_happened: str, standing_on: Sequence[str]) -> None:
        self._sync.enter(
            f"Authority {number} is suspended, with its train {self._place(standing_on)}.",
            lambda w, version: ending.suspend(w, version, number, what_happened, standing_on),
            partial(_with_train_reported, number, standing_on),
        )

    def correctable(self) -> list[Ending]:
        """The ended authorities whose trains still stand where they were said to have stopped."""
        version = self._sync.layout_version
        return self._sync.read(lambda reader: endings(reader, version)) if version else []

    def correct(
        self,
        number: int,
        reason: str,
        standing_on: Sequence[str],
        overrun: bool = False,
        clear_behind: bool = False,
    ) -> None:
        place = self._place(standing_on, overrun, clear_behind)
        self._sync.enter(
            f"A correction: the train of authority {number} stopped {place}.",
            lambda w, v: ending.correct(w, v, number, standing_on, reason, overrun, clear_behind),
        )

    def report_stopped(self, against: str) -> None:
        """Releases the blocks held against an opposing movement that is not on the desk."""
        holds = (hold for authority in self._sync.entries.in_force for hold in authority.holds)
        name = next((hold.against_name for hold in holds if hold.against == against), against)
        self._sync.enter(
            f"The movement of {name} has stopped.",
            lambda w, version: desk_changes.has_now_stopped(w, version, against),
        )

    def _place(self, tracks: Sequence[str], overrun: bool = False, wholly: bool = False) -> str:
        return f"{'wholly ' * wholly}on {self._sync.names(tracks)}{', after an overrun' * overrun}"

    def moving_on(self, number: int) -> Verdict | InputError:
        """The verdict on the rest of a suspended authority, or the reason that there is none."""
        try:
            self._refuse_if_withheld()
            state, version = self._sync.for_a_permit, self._sync.layout_version
            state.authority(number)
            assert version is not None
            return lifecycle.moving_on(version, state, number, self._sync.entries.clock.now())
        except InputError as error:
            return error

    @property
    def why_no_verdicts(self) -> str:
        entries = self._sync.entries
        return str(
            self._withheld() or entries.unreachable or WITHHELD * bool(entries.unrecorded) or entries.barred
        )

    def why_not_to_say(self, issued: InForce) -> str:
        """Why the words of an authority should not now be given, if there is a cause."""
        entries = self._sync.entries
        if self.why_no_verdicts:
            return self.why_no_verdicts
        now = next((each for each in entries.in_force if each.number == issued.number), None)
        if now is None or now.status is Status.SUSPENDED or now.steps != issued.steps:
            return f"Another desk has ended or suspended authority {issued.number}."
        cause = Watch(entries.as_of_now.watched, entries.in_force, now, entries.now).bar_to_moving
        return cause and f"Authority {issued.number} would no longer be permitted. {cause}"

    def _refuse_if_withheld(self) -> None:
        self._sync.settle_to_decide()
        if error := self._withheld():
            raise InputError(error.cause)
        if self._sync.entries.unrecorded:
            raise InputError(WITHHELD)
        if self._sync.entries.barred:
            raise InputError(self._sync.entries.barred)


def _with_train_reported(number: int, tracks: Sequence[str], state: DeskState) -> DeskState:
    """Until the register knows where the train is, its path stays reserved too."""
    reported = (
        replace(each, status=Status.SUSPENDED, reported_on=tuple(tracks)) if each.number == number else each
        for each in state.in_force
    )
    return replace(state, in_force=tuple(reported))
