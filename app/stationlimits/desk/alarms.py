"""Testing the authorities in force and the blocked tracks again whenever something changes."""

from collections.abc import Callable, Collection

from stationlimits.authority.bearing import around, changes_between, things_on
from stationlimits.authority.in_force import InForce
from stationlimits.authority.watching import Watch, with_incidents
from stationlimits.authority.worksite_alarms import WorksiteAlarm, threats_to_worksites
from stationlimits.desk.entries import Entries
from stationlimits.desk.notification import Notification
from stationlimits.knowledge.rules.dates import dormant

_UNTESTED = "It could not be tested again."
_UNWATCHED = WorksiteAlarm("The blocked tracks could not be checked.")
# How many others may be judged first, after a change on an authority's path and after any other change.
_ON_ITS_PATH, _ELSEWHERE = 0, 100


class Alarms:
    """The authorities that would no longer be permitted and why, and whatever threatens a blocked track.

    Each authority that a change can bear on takes a verdict. If there are more than `judged_at_once`, they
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
        # By number: the last verdict's objection, what can bear on it, and the turn by which it is due again.
        self._objections: dict[int, str] = {}
        self._bearing: dict[int, frozenset[str] | None] = {}
        self._due: dict[int, int] = {}
        self._paths: dict[int, set[str]] = {}
        self._turn = 0

    @property
    def unjudged(self) -> list[InForce]:
        waiting = (authority for authority in self._entries.in_force if authority.number in self._due)
        return sorted(waiting, key=lambda authority: self._due[authority.number])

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

    def review(self, entries: Entries) -> Collection[str] | None:
        """Gives the ids of what has changed since the last review, or None if it may be anything."""
        old, self._entries = self._entries, entries
        self._overdue = self._overdue_now()
        was, now = (
            (each.analysis, each.in_force, each.blocking, each.unrecorded, each.seen_threats)
            for each in (old, entries)
        )
        failed = _UNTESTED in self._objections.values() or _UNWATCHED in self.at_worksites
        anything = was != now or self.rules_have_changed or failed
        same = old.known is entries.known or (
            not (old.sight or entries.sight) and old.known.situation == entries.known.situation
        )
        if same and not anything:
            return ()
        self._rules = book = entries.rulebook
        self._dormant = dormant(book, entries.now)
        worksites, self.at_worksites = self.at_worksites, [_UNWATCHED]  # This stands if the search fails.
        changed = None if anything else changes_between(old.known, entries.known)
        self._queue(changed, forget=anything)
        self.at_worksites = self._threats(changed, worksites)
        self._compose(self.at_worksites != worksites)
        if len(self._due) <= self._judged_at_once:
            for _ in list(self._due):
                if self._due:
                    self.judge_next()
        return changed

    def _queue(self, changed: Collection[str] | None, forget: bool) -> None:
        entries = self._entries
        if forget:
            numbers = {authority.number for authority in entries.in_force}
            self._objections = {n: cause for n, cause in self._objections.items() if n in numbers}
            self._due = {n: turn for n, turn in self._due.items() if n in numbers}
            self._bearing, self._paths = {}, {}
        for authority in entries.in_force:
            number, bearing = authority.number, self._bearing.get(authority.number)
            if changed is None or bearing is None or not bearing.isdisjoint(changed):
                urgent = changed is None or not self._path_of(authority).isdisjoint(changed)
                # One that is waiting keeps its turn, so that no run of changes can keep it from it.
                turn = self._turn + (_ON_ITS_PATH if urgent else _ELSEWHERE)
                self._due[number] = min(turn, self._due.get(number, turn))

    def _path_of(self, authority: InForce) -> set[str]:
        if authority.number not in self._paths:
            layout = self._entries.analysis.layout
            tracks = (*authority.reserved, *(track for hold in authority.holds for track in hold.tracks))
            self._paths[authority.number] = things_on(layout, (t for t in tracks if t in layout.tracks))
        return self._paths[authority.number]

    def _threats(self, changed: Collection[str] | None, before: list[WorksiteAlarm]) -> list[WorksiteAlarm]:
        entries = self._entries
        # Without a register, a track is blocked by its state alone.
        if changed is not None and entries.sight and entries.blocking and not before:
            near = around(entries.analysis, frozenset(entries.blocking))
            if near.isdisjoint(changed):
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
        entries, authority = self._entries, self.unjudged[0]
        number, self._turn = authority.number, self._turn + 1
        del self._due[number]
        cause = _UNTESTED  # This stands if judging fails, since no alarm would mean that it had passed.
        try:
            watch = Watch(entries.known, entries.in_force, authority, entries.now)
            self._bearing[number], cause = watch.bearing, watch.cause
            # An entry that is not recorded can raise an alarm, but it ends none.
            cause = cause or (authority.alarm if entries.unrecorded and not authority.incidents else "")
            if not cause and self._objections.get(number) and self._in_flight():
                cause = self._objections[number]
                self._due[number] = self._turn + _ELSEWHERE
        finally:
            self._objections[number] = cause
            self._compose()
