"""A desk's commands for a second check from another desk."""

from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime

from stationlimits.authority.in_force import InForce, judge_with
from stationlimits.authority.verdict import Verdict, measures_of
from stationlimits.desk.register_sync import RegisterSync
from stationlimits.register.changes import second_check
from stationlimits.register.changes.lifecycle import Proposal, moving_on
from stationlimits.register.model.pending import PendingCheck


class SecondChecks:
    """Proposes a movement, checks another desk's, and issues one that has been checked."""

    def __init__(self, sync: RegisterSync, refuse_if_withheld: Callable[[], None]) -> None:
        self._sync, self._refuse_if_withheld = sync, refuse_if_withheld

    @property
    def _now(self) -> datetime:
        return datetime.fromtimestamp(self._sync.entries.now, UTC)

    def propose(self, verdict: Verdict, reason: str, again: int | None = None) -> None:
        """Records that each assurance has been confirmed here. Nothing is issued or reserved."""
        self._refuse_if_withheld()
        proposal = Proposal.of(verdict, self._now, reason=reason)
        request = measures_of(verdict).request
        self._sync.record(lambda w, version: second_check.propose(w, version, request, proposal, again))

    def already_checked(self, verdict: Verdict, again: int | None = None) -> PendingCheck | None:
        """This desk's proposal of the very same movement, if it has only to be issued."""
        now = Proposal.of(verdict, self._now)
        wanted = (self._sync.identity, measures_of(verdict).request.train, again)
        for each in self._sync.recorded.pending:
            found = (each.proposed.identity, each.request.train, each.again)
            if each.checked and not each.ended and found == wanted and now.says(each.assurances, each.script):
                return each
        return None

    def verdict_on(self, pending: PendingCheck) -> Verdict:
        """The verdict as this desk sees it, for the second person to look at."""
        version, state, now = self._sync.layout_version, self._sync.for_a_permit, self._sync.entries.now
        assert version is not None
        if pending.again:
            return moving_on(version, state, pending.again, now)
        return judge_with(
            version.analysis, replace(state.situation, now=now), state.in_force, pending.request
        )

    def confirm(self, pending: PendingCheck) -> None:
        self._refuse_if_withheld()
        self._sync.record(lambda w, version: second_check.confirm(w, version, pending.seq))

    def refuse(self, pending: PendingCheck, reason: str) -> None:
        self._sync.record(lambda w, version: second_check.refuse(w, version, pending.seq, reason))

    def withdraw(self, pending: PendingCheck) -> None:
        self._sync.record(lambda w, version: second_check.withdraw(w, version, pending.seq))

    def issue(self, pending: PendingCheck) -> InForce:
        self._refuse_if_withheld()
        return self._sync.record(lambda w, version: second_check.issue_checked(w, version, pending.seq))
