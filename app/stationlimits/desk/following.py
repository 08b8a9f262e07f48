"""Keeping a feed's indications beside a desk's entries. They are never undo steps, and seldom recorded."""

import time
from collections.abc import Callable
from dataclasses import replace

from stationlimits.desk.entries import Entries
from stationlimits.desk.notification import Notification
from stationlimits.desk.register_sync import RegisterSync
from stationlimits.railway.following.agreement import PERSONS_WORD
from stationlimits.railway.following.known import Known
from stationlimits.railway.following.sight import Feed, Sight
from stationlimits.railway.following.tracking import advance
from stationlimits.railway.indications import Indications
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import Situation
from stationlimits.register.changes import desk_changes
from stationlimits.register.changes.following import to_record
from stationlimits.support.undo import UndoHistory

SIMULATED = "This feed is simulated, and a live desk follows only the real railway."
# The register judges each authority that it is asked about while every other desk waits.
_MOST_RECORDED_AT_ONCE = 5
_RETRY_SECONDS = 2


class Following:
    """Lays the latest indications over the entries, whichever of those undo brings back."""

    def __init__(self, history: UndoHistory[Entries], sync: RegisterSync) -> None:
        self._history, self._sync = history, sync
        # Sent when an indication has changed.
        self.changed = Notification[[]]()
        self._known: Known | None = None
        self._freshest: Callable[[], Indications] | None = None
        # The alarm that the register was last asked to look at, by its authority's number.
        self._asked: dict[int, str] = {}
        self._threats_asked: tuple[str, ...] = ()
        self._not_before = 0.0
        self._afresh = False
        # The register that the desk was up to date with when its entries last changed.
        self._in_step_with: object = None
        sync.feed = self._for_the_register

    @property
    def _entries(self) -> Entries:
        return self._history.value

    # Indications

    def take(self, indications: Indications | None, freshest: Callable[[], Indications] | None) -> bool:
        """Says whether anything has changed. The caller must then judge again."""
        entries, old = self._entries, self._entries.sight
        self._freshest = freshest
        if indications is None:
            self._become(None)
            return old is not None
        now = entries.now
        if old and old.lapsed and now >= indications.good_until:
            return False
        if old and not old.lapsed and now < indications.good_until and old.indications == indications:
            if indications.good_until != old.indications.good_until:
                self._known = entries.known.until(indications.good_until)
                self._history.value = replace(entries, last_known=self._known)
            return False
        self._become(advance(old or Sight(), indications, entries.entered, now))
        return True

    def _become(self, sight: Sight | None) -> None:
        self._known = Known(self._entries.entered, sight) if sight else None
        self._history.value = replace(self._entries, last_known=self._known)

    def start_afresh(self) -> None:
        """Forgets all but the latest indications."""
        self._afresh = True

    def bring_up(self) -> None:
        """Lays the latest indications over whatever the entries have just become."""
        entries, known, afresh, self._afresh = self._entries, self._known, self._afresh, False
        was_in_step = self._in_step_with is (self._sync.connection or self)
        self._in_step_with = None if entries.unreachable else self._sync.connection or self
        if known is None or known.sight is None:
            if entries.last_known or entries.just_entered:
                self._history.value = replace(entries, last_known=None, just_entered=())
            return
        sight: Sight | None = known.sight
        if self._sync.live and known.sight.indications.simulated:
            sight = None
        elif afresh or known.analysis.layout is not entries.analysis.layout:
            sight = advance(Sight(), known.sight.indications, entries.entered, entries.now)
        elif known.given != entries.entered or known.sight.has_run_out(entries.now):
            sight = advance(known.sight, known.sight.indications, entries.entered, entries.now)
            sight = _dated(sight, known.given.situation, entries) if was_in_step else sight
        else:
            self._history.value = replace(entries, last_known=known, just_entered=())
            return
        self._history.value = replace(entries, just_entered=())
        self._become(sight)

    def vouch_for(self, entries: Entries) -> bool:
        """Notes the states that the controller is entering now. Says whether there are any."""
        if (sight := self._entries.sight) is None:
            return False
        was, now = self._entries.situation.stated, entries.situation.stated
        new = {
            id: state for id, state in now.items() if was.get(id) is not state or id in entries.just_entered
        }
        if new:
            entered_at = {**sight.entered_at, **dict.fromkeys(new.items(), entries.now)}
            self._become(replace(sight.vouching(new), entered_at=entered_at))
        return bool(new)

    def shows_already(self, id: str, state: State | None) -> bool:
        """Whether entering a state would only repeat the feed, and so disagree with it later."""
        sight = self._entries.sight
        return bool(sight and state and state not in PERSONS_WORD and sight.states.get(id) is state)

    # The register

    def _for_the_register(self) -> Feed | None:
        """Called under the register's lock, perhaps on another thread."""
        known, freshest = self._known, self._freshest
        if known is None or known.sight is None:
            return None
        indications = freshest() if freshest else known.sight.indications
        if indications.simulated and self._sync.live:
            indications = Indications()
        return Feed(known.sight, indications, self._entries.now)

    def record(self, alarms: dict[int, str], threats: tuple[str, ...]) -> None:
        """Has the register look again if what the feed shows is not on its record. Nothing waits for it.

        `alarms` has the cause, or nothing, for each authority that has been judged since it last changed.
        """
        entries, sync = self._entries, self._sync
        if (sight := entries.sight) is None:
            return
        known, state = entries.known, sync.recorded
        if sync.connection is None:
            if known.entered != entries.situation:
                self._history.reset(entries.on_layout(entries.analysis, known.entered))
            return
        differing = {
            a.number: alarms[a.number] for a in state.in_force if alarms.get(a.number, a.alarm) != a.alarm
        }
        # Asking once is enough. The register may see more than this desk, such as the last case.
        self._asked = {
            number: cause for number, cause in self._asked.items() if differing.get(number) == cause
        }
        numbers = [*(each.number for each in sight.incidents), *(differing.keys() - self._asked.keys())]
        if threats == state.worksite_alarms:
            self._threats_asked = threats
        unrecorded = (
            numbers
            or threats != self._threats_asked
            or (sight.states and not state.situation.followed)
            or known.entered != entries.situation
            or to_record(known, entries.now).keys() - state.disagreements.keys()
        )
        if unrecorded and time.monotonic() >= self._not_before and sync.is_free:
            numbers = list(dict.fromkeys(numbers))[:_MOST_RECORDED_AT_ONCE]
            self._asked |= {number: differing[number] for number in numbers if number in differing}
            self._threats_asked = threats
            sync.record_later(lambda w, v: desk_changes.review_again(w, v, numbers), self._failed)

    def _failed(self) -> None:
        self._asked, self._threats_asked = {}, self._sync.recorded.worksite_alarms
        self._not_before = time.monotonic() + _RETRY_SECONDS


def _dated(sight: Sight, before: Situation, entries: Entries) -> Sight:
    """With the time of each state that has just come from another desk, or from an undo."""
    new = [each for each in entries.situation.stated.items() if before.stated.get(each[0]) is not each[1]]
    return replace(sight, entered_at={**sight.entered_at, **dict.fromkeys(new, entries.now)})
