"""Keeping a feed's indications beside a desk's entries. They are never undo steps, and seldom recorded."""

import time
from collections.abc import Callable
from dataclasses import replace

from stationlimits.desk.entries import Entries
from stationlimits.desk.notification import Notification
from stationlimits.desk.register_sync import RegisterSync
from stationlimits.railway.following.agreement import PERSONS_WORD
from stationlimits.railway.following.feed_view import FeedReading, FeedView
from stationlimits.railway.following.known import KnownRailway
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


class FeedOverlay:
    """Lays the latest indications over the entries, whichever of those undo brings back."""

    def __init__(self, history: UndoHistory[Entries], sync: RegisterSync) -> None:
        self._history, self._sync = history, sync
        # Sent when an indication has changed.
        self.changed = Notification[[]]()
        self._known: KnownRailway | None = None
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
        entries, old = self._entries, self._entries.feed_view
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
        self._become(advance(old or FeedView(), indications, entries.entered, now))
        return True

    def _become(self, feed_view: FeedView | None) -> None:
        self._known = KnownRailway(self._entries.entered, feed_view) if feed_view else None
        self._history.value = replace(self._entries, last_known=self._known)

    def start_afresh(self) -> None:
        """Forgets all but the latest indications."""
        self._afresh = True

    def bring_up(self) -> None:
        """Lays the latest indications over whatever the entries have just become."""
        entries, known, afresh, self._afresh = self._entries, self._known, self._afresh, False
        was_in_step = self._in_step_with is (self._sync.connection or self)
        self._in_step_with = None if entries.unreachable else self._sync.connection or self
        if known is None or known.feed_view is None:
            if entries.last_known or entries.just_entered:
                self._history.value = replace(entries, last_known=None, just_entered=())
            return
        feed_view: FeedView | None = known.feed_view
        if self._sync.live and known.feed_view.indications.simulated:
            feed_view = None
        elif afresh or known.analysis.layout is not entries.analysis.layout:
            feed_view = advance(FeedView(), known.feed_view.indications, entries.entered, entries.now)
        elif known.given != entries.entered or known.feed_view.has_run_out(entries.now):
            feed_view = advance(known.feed_view, known.feed_view.indications, entries.entered, entries.now)
            feed_view = _dated(feed_view, known.given.situation, entries) if was_in_step else feed_view
        else:
            self._history.value = replace(entries, last_known=known, just_entered=())
            return
        self._history.value = replace(entries, just_entered=())
        self._become(feed_view)

    def vouch_for(self, entries: Entries) -> bool:
        """Notes the states that the controller is entering now. Says whether there are any."""
        if (feed_view := self._entries.feed_view) is None:
            return False
        was, now = self._entries.situation.stated, entries.situation.stated
        new = {
            id: state for id, state in now.items() if was.get(id) is not state or id in entries.just_entered
        }
        if new:
            entered_at = {**feed_view.entered_at, **dict.fromkeys(new.items(), entries.now)}
            self._become(replace(feed_view.vouching(new), entered_at=entered_at))
        return bool(new)

    def shows_already(self, id: str, state: State | None) -> bool:
        """Whether entering a state would only repeat the feed, and so disagree with it later."""
        feed_view = self._entries.feed_view
        return bool(feed_view and state and state not in PERSONS_WORD and feed_view.states.get(id) is state)

    # The register

    def _for_the_register(self) -> FeedReading | None:
        """Called under the register's lock, perhaps on another thread."""
        known, freshest = self._known, self._freshest
        if known is None or known.feed_view is None:
            return None
        indications = freshest() if freshest else known.feed_view.indications
        if indications.simulated and self._sync.live:
            indications = Indications()
        return FeedReading(known.feed_view, indications, self._entries.now)

    def record(self, alarms: dict[int, str], threats: tuple[str, ...]) -> None:
        """Has the register look again if what the feed shows is not on its record. Nothing waits for it.

        `alarms` has the cause, or nothing, for each authority that has been judged since it last changed.
        """
        entries, sync = self._entries, self._sync
        if (feed_view := entries.feed_view) is None:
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
        numbers = [*(each.number for each in feed_view.incidents), *(differing.keys() - self._asked.keys())]
        if threats == state.worksite_alarms:
            self._threats_asked = threats
        unrecorded = (
            numbers
            or threats != self._threats_asked
            or (feed_view.states and not state.situation.followed)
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


def _dated(feed_view: FeedView, before: Situation, entries: Entries) -> FeedView:
    """With the time of each state that has just come from another desk, or from an undo."""
    new = [each for each in entries.situation.stated.items() if before.stated.get(each[0]) is not each[1]]
    return replace(feed_view, entered_at={**feed_view.entered_at, **dict.fromkeys(new, entries.now)})
