"""Telling whether a feed's change has altered the draft's outcome, without judging the whole railway."""

from stationlimits.authority.bearing import Changed, NearbyRailway, bearing_on
from stationlimits.authority.verdict import Verdict, measures_of
from stationlimits.authority.watching import is_large_and_all_known
from stationlimits.desk.entries import Entries
from stationlimits.knowledge.rules.rulebook import Effect


class DraftWatch:
    """Follows one verdict from snapshot to snapshot. The blocks that it holds may change unnoticed."""

    def __init__(self, verdict: Verdict, entries: Entries) -> None:
        self._verdict = verdict
        # The last verdict with the same outcome, which says what can bear on that now.
        self._latest = verdict
        self._narrow = is_large_and_all_known(entries.known)

    def stands_after(self, changed: Changed, entries: Entries) -> bool:
        """False if the draft must be judged again, after which this watch is of no more use."""
        if not changed.ids or changed.far_reaching:
            return not changed.far_reaching
        measures = measures_of(self._verdict)
        if self._narrow and not is_large_and_all_known(entries.known):
            return False
        things = bearing_on(self._latest, whole_neighbourhood=not self._narrow)
        if not changed.bears_on(things | {measures.request.train, measures.request.journey.to}):
            return True
        if not self._narrow:
            return False
        nearby = NearbyRailway(entries.known, frozenset(step.track for step in measures.path.steps))
        if not (isinstance(now := entries.result(nearby), Verdict) and nearby.is_enough_for(now)):
            return False
        self._latest = now
        return _outcome_of(now) == _outcome_of(self._verdict)


def _outcome_of(verdict: Verdict) -> object:
    """The outcome, with the movement that it is for and the reasons for it."""
    reasons = {finding for finding in verdict.findings if finding.effect is not Effect.INSTRUCT}
    return verdict.outcome, measures_of(verdict).path.steps, verdict.max_speed, reasons
