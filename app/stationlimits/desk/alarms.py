"""Testing the authorities in force and the blocked tracks again whenever something changes."""

from collections.abc import Callable, Sequence

from stationlimits.authority.bearing import Changed, around, changes_between
from stationlimits.authority.in_force import InForce
from stationlimits.authority.watching import Reach, Watch, with_incidents
from stationlimits.authority.worksite_alarms import WorksiteAlarm, threats_to_worksites
from stationlimits.desk.entries import Entries
from stationlimits.desk.notification import Notification
from stationlimits.knowledge.rules.dates import dormant
from stationlimits.railway.kinds import State

_UNTESTED = "It could not be tested again."
_UNWATCHED = WorksiteAlarm("The blocked tracks could not be checked.")
# The order of judging, by where a change is. One that has an alarm already can wait.
_ON_ITS_PATH, _BESIDE_IT, _CLOSE_BY, _ELSEWHERE = range(4)
# One turn in this many goes to whichever has waited longest, so that no run of changes keeps one from it.
_OLDEST_EVERY = 5


class Alarms:
    """The authorities that would no longer be permitted and why, and whatever threatens a blocked track.

    Each authority that a change can bear on takes a verdict. With more than `judged_at_once` in force, they
    wait in `unjudged`, the most urgent first, for the owner to call `judge_next`. What a feed shows to have
    happened needs no verdict. No alarm ends while `in_flight` says that a change is being recorded.
    """

    def __init__(self, entries: Entries, judged_at_once: float, in_flight: Callable[[], bool]) -> None:
        self.changed = Notification[[]]()
        # The cause of each alarm, by its authority's number. It stays until that is judged again.
        self.causes: dict[int, str] = {}
        self.at_worksites: list[WorksiteAlarm] = []
        self._overdue: set[str] = set()
        self._entries, self._judged_at_once, self._in_flight = entries, judged_at_once, in_flight
        self._rules: object = None
        self._dormant: frozenset[str] = frozenset()
        # By number: the last verdict's objection, what can bear on it, and its urgency and wait.
        self._objections: dict[int, str] = {}
        self._reach: dict[int, Reach] = {}
        self._due: dict[int, tuple[int, int]] = {}
        self._turn = 0

    @property
    def unjudged(self) -> list[InForce]:
        waiting = (authority for authority in self._entries.in_force if authority.number in self._due)
        by_age = self._turn % _OLDEST_EVERY == _OLDEST_EVERY - 1
        return sorted(waiting, key=lambda authority: self._due[authority.number][by_age:])

    @property
    def settled(self) -> dict[int, str]:
        """Each alarm, and nothing for each authority that is known to have none."""
        quiet = (each.number for each in self._entries.in_force if each.number in self._objections)
        return dict.fromkeys(quiet, "") | self.causes

    @property
    def rules_have_changed(self) -> bool:
        """Also true when one has come into force, or ended."""
        book = self._entries.rulebook
        return book is not self._rules or dormant(book, self._entries.now) != self._dormant

    @property
    def is_stale(self) -> bool:
        """Whether the rules have changed, or a blocking has fallen overdue, since the last review."""
        return self.rules_have_changed or self._overdue_now() != self._overdue

    def _overdue_now(self) -> set[str]:
        entries = self._entries
        return {track for track, each in entries.blocking.items() if each.is_overdue(entries.now)}

    def review(self, entries: Entries) -> Changed:
        """Gives what has changed since the last review."""
        old, self._entries = self._entries, entries
        self._overdue = self._overdue_now()
        worksites, self.at_worksites = self.at_worksites, [_UNWATCHED]  # This stands if the search fails.
        failed = _UNTESTED in self._objections.values() or _UNWATCHED in worksites
        changed = changes_between(old.watched, entries.watched)
        if failed or self.rules_have_changed or _surroundings(old) != _surroundings(entries):
            changed = changed._replace(far_reaching=True)
        self._rules = book = entries.rulebook
        self._dormant = dormant(book, entries.now)
        self._queue(changed, old.in_force)
        self.at_worksites = self._threats(changed, worksites)
        self._compose(self.at_worksites != worksites)
        if len(entries.in_force) <= self._judged_at_once:
            for _ in list(self._due):
                self.judge_next()
        return changed

    def _queue(self, changed: Changed, before: Sequence[InForce]) -> None:
        entries, was = self._entries, {authority.number: authority for authority in before}
        for number in was.keys() - {authority.number for authority in entries.in_force}:
            for each in (self._objections, self._due, self._reach):
                each.pop(number, None)
        stated = entries.known.situation.stated
        threatening = {id for id in changed.ids if stated.get(id) not in (State.STOP, State.CLEAR)}
        for authority in entries.in_force:
            number, reach = authority.number, self._reach.get(authority.number)
            if reach is None or authority != was.get(number):
                wait = _CLOSE_BY
            elif not changed.bears_on(reach.bearing):
                continue
            elif self._objections.get(number):
                wait = _ELSEWHERE
            elif not reach.path.isdisjoint(changed.ids):
                wait = _ON_ITS_PATH
            elif reach.bearing and not around(entries.analysis, frozenset(authority.path)).isdisjoint(
                threatening
            ):
                wait = _BESIDE_IT
            else:
                wait = _ELSEWHERE if reach.close_by.isdisjoint(threatening) else _CLOSE_BY
            earlier, since = self._due.get(number, (wait, self._turn))
            self._due[number] = min(wait, earlier), since

    def _threats(self, changed: Changed, before: list[WorksiteAlarm]) -> list[WorksiteAlarm]:
        entries = self._entries
        # Searching a followed railway is slow. Without a register, a track is blocked by its state alone.
        quiet = entries.feed_view and entries.blocking and not before
        if not changed.bears_on(around(entries.analysis, frozenset(entries.blocking)) if quiet else None):
            return before
        return threats_to_worksites(entries.known, entries.in_force, entries.blocking, entries.seen_threats)

    def _compose(self, changed: bool = False) -> None:
        known, before = self._entries.known, self.causes
        causes = (
            (each.number, with_incidents(known, each, self._objections.get(each.number, "")))
            for each in self._entries.in_force
        )
        self.causes = {number: cause for number, cause in causes if cause}
        if changed or self.causes != before:
            self.changed.send()

    def judge_next(self) -> None:
        if not self._due:
            return
        entries, authority = self._entries, self.unjudged[0]
        number, self._turn = authority.number, self._turn + 1
        del self._due[number]
        cause = _UNTESTED  # This stands if judging fails, since no alarm would mean that it had passed.
        try:
            watch = Watch(entries.watched, entries.in_force, authority, entries.now)
            self._reach[number], cause = watch.reach, watch.cause
            # An entry that is not recorded can raise an alarm, but it ends none.
            cause = cause or (authority.alarm if entries.unrecorded and not authority.incidents else "")
            if not cause and self._objections.get(number) and self._in_flight():
                cause = self._objections[number]
                self._due[number] = _ELSEWHERE, self._turn
        finally:
            self._objections[number] = cause
            self._compose()


def _surroundings(entries: Entries) -> object:
    """What bears on every authority. Another's alarms do not."""
    in_force = [
        (each.number, each.steps, each.train, each.holds, each.reported_on) for each in entries.in_force
    ]
    return in_force, entries.blocking, entries.unrecorded, entries.seen_threats
