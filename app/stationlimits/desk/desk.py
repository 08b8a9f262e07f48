"""A controller's desk. The window, the command line and Training all work it through these commands.

    desk = Desk(Entries(analysis), controller=lambda: "A. Smith")
    desk.sync.go_live(location)
    desk.set_state(home, State.FAILED)
    desk.place_train(Train("1K21", (approach,)))
    desk.choose_limit(starter)
    desk.tick_signals([home])
    authority = desk.authorities.issue(desk.result, "Lamp out")

A command returns once it is done and recorded. If it is refused, it raises InputError and the desk goes
back to what the register holds. If a live register fails, it raises NotRecorded, and the desk keeps the entry
in `sync.outbox`. A window's busy desk does not wait for a change to the situation: see `quick_changes.py`.
Use a desk from one thread.
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from stationlimits.authority.bearing import Changed
from stationlimits.authority.verdict import Verdict
from stationlimits.desk.alarms import Alarms
from stationlimits.desk.draft_watch import DraftWatch
from stationlimits.desk.entries import Entries
from stationlimits.desk.feed_commands import FeedCommands
from stationlimits.desk.following import SIMULATED
from stationlimits.desk.notification import Notification
from stationlimits.desk.register_mirror import Connect
from stationlimits.desk.register_sync import RegisterSync
from stationlimits.desk.shift import Shift
from stationlimits.desk.shunting import Shunting
from stationlimits.desk.situation_commands import SituationCommands
from stationlimits.desk.worksites import Worksites
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.carry_over import carry_over
from stationlimits.railway.indications import Indications
from stationlimits.railway.layout import Layout
from stationlimits.register.storage.connection import RegisterConnection
from stationlimits.support.errors import InputError
from stationlimits.support.files import user_name
from stationlimits.support.undo import UndoHistory

if TYPE_CHECKING:
    from stationlimits.desk.authorities import Authorities

Result = Verdict | InputError | None


class Desk(SituationCommands):
    """What is entered, the verdict on it, and the commands that change it.

    `controller` gives the name that goes on the record. A window passes a `connect` that works off its
    thread, and a small `judged_at_once` so that it can judge the other alarms between the user's events.
    """

    def __init__(
        self,
        entries: Entries | None = None,
        controller: Callable[[], str] = user_name,
        connect: Connect = RegisterConnection,
        judged_at_once: float = math.inf,
    ) -> None:
        # Sent whenever the entries or the result may be different.
        self.changed = Notification[[]]()
        self._history = UndoHistory(entries or Entries(LayoutAnalysis(Layout(""))), self.refresh)
        self.sync = RegisterSync(self._history, controller, connect, judged_at_once)
        self.shunting = Shunting(self.sync, self.change)
        self.worksites = Worksites(self.sync)
        self.shift = Shift(self.sync)
        self.feed = FeedCommands(self._history, self.sync, self.change)
        self.alarms = Alarms(self.entries, judged_at_once, lambda: bool(self.sync.outbox.in_flight))
        self._result: Result = None
        self._watch: DraftWatch | None = None
        # Whether the result rests on a heartbeat, and whether anything far off has changed since.
        self._result_is_indicated = self._changed_far_off = False
        # While this is set, it stands in for every verdict.
        self.withheld: InputError | None = None
        # What the controller last entered, and what that became on an edited layout.
        self._carried: tuple[Entries, Entries] | None = None
        self._judged_as_lapsed = False
        self.refresh()

    @property
    def result(self) -> Result:
        """The verdict on the draft, why there is none, or None until it has a train and a limit."""
        if self._result_is_indicated and self.entries.feed_has_run_out:
            self._result = None
            self._judge_draft()
        return self._result

    @cached_property
    def authorities(self) -> "Authorities":
        from stationlimits.desk.authorities import Authorities  # SQLModel and ReportLab are slow to import.

        return Authorities(self.sync, lambda: self.withheld)

    def load(self, entries: Entries) -> None:
        """Leaves any register and starts afresh, with nothing to undo."""
        self.close()
        self._carried = None
        self.feed.start_afresh()
        self._history.reset(entries)

    def close(self) -> None:
        self.sync.detach()

    def use_layout(self, edited: LayoutAnalysis) -> list[str]:
        """Moves practice to an edited layout, and gives the names of what is lost. A live desk stays put."""
        if self.sync.connection:
            return [] if self.sync.live else self.sync.practise_on(edited)
        # Starting again from what was entered lets an edit that was undone lose nothing.
        entered = self._carried[0] if self._carried and self.entries is self._carried[1] else self.entries
        situation, lost = carry_over(entered.situation, entered.analysis.layout, edited.layout)
        self._carried = (entered, entered.on_layout(edited, situation))
        self._history.reset(self._carried[1])
        return lost

    # The verdict

    def refresh(self) -> None:
        """Judges the draft and the authorities in force again."""
        self._result = None  # If judging fails, the last verdict must not stand.
        self._judged_as_lapsed = self.entries.normal_has_lapsed
        try:
            self.feed.bring_up()
            self.alarms.review(self.entries)
            self._judge_draft()
        finally:
            self.changed.send()

    def _judge_draft(self) -> None:
        self._result_is_indicated = bool(self.entries.feed_view) and not self.entries.feed_has_run_out
        self._result, self._changed_far_off = self.result_of(self.entries), False
        followed = self._result_is_indicated
        self._watch = (
            DraftWatch(self._result, self.entries) if followed and isinstance(self._result, Verdict) else None
        )

    def _may_change(self, result: Result, changed: Changed) -> bool:
        """Any other change can only alter which blocks are held, and `catch_up` sees to that."""
        if isinstance(result, Verdict) and self._watch:
            return not self._watch.stands_after(changed, self.entries)
        return result is not None and changed.bears_on(None)

    def follow(
        self, indications: Indications | None, freshest: Callable[[], Indications] | None = None
    ) -> None:
        """Takes a feed's latest snapshot or, with None, stops following it. A feed that is lost is not None.

        `freshest` is called on any thread for the snapshot that a write to the register is to rest on.
        """
        if indications and indications.simulated and self.sync.live:
            if self.entries.feed_view:
                self.follow(Indications())
            raise InputError(SIMULATED)
        before, self._result = self.result, None  # If judging fails, the last verdict must not stand.
        moved, had_run_out = True, self.entries.feed_has_run_out
        try:
            moved = self.feed.take(indications, freshest)
            changed = self.alarms.review(self.entries) if moved else Changed()
            if had_run_out or self._may_change(before, changed):
                self._judge_draft()
            else:
                self._result, self._changed_far_off = before, self._changed_far_off or moved
                self._result_is_indicated = indications is not None
        finally:
            if moved:
                self.feed.changed.send()
            if self._result is not before:
                self.changed.send()
        self._record_feed()

    def _record_feed(self) -> None:
        self.feed.record(self.alarms.settled, tuple(each.words for each in self.alarms.at_worksites))

    def result_of(self, entries: Entries) -> Result:
        """The result that other entries would have, as for a limit that is only being pointed at."""
        return self.withheld or entries.result()

    def refresh_if_stale(self) -> None:
        """Call this every few seconds: a report grows old, a blocking falls overdue, local rules change."""
        ageing = self.entries.situation.proved and isinstance(self.result, Verdict)
        lapsed = self.entries.normal_has_lapsed != self._judged_as_lapsed
        run_out = self.entries.feed_has_run_out
        if (
            lapsed
            or run_out
            or self.alarms.is_stale
            or (ageing and self.result_of(self.entries) != self.result)
        ):
            self.refresh()
        self.catch_up()
        if run_out:
            self.feed.changed.send()
        self._record_feed()
        self.sync.record_dated_alarms()

    def catch_up(self) -> None:
        """Brings the blocks that the verdict holds up to date with a feed. Its outcome is so already."""
        if self._changed_far_off and isinstance(self.result, Verdict):
            self._result = None  # If judging fails, the last verdict must not stand.
            try:
                self._judge_draft()
            finally:
                self.changed.send()

    def withhold(self, reason: InputError) -> None:
        """Gives no verdict until `resume`. Nothing is judged, since that may be what has failed."""
        if self.result is not reason:
            self.withheld = self._result = reason
            self.changed.send()

    def resume(self) -> None:
        self.withheld = None
        self.refresh()
