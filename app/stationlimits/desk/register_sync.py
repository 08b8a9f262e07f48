"""Recording what a desk does in its register.

A live desk shows the railway's own register, shared with every other desk. A desk in practice gets a
throwaway register at its first authority, so nothing practised can reach the live one.
"""

from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, TypeVar

from stationlimits.desk.entries import Entries
from stationlimits.desk.looking import Seen, look
from stationlimits.desk.quick_changes import QuickChanges
from stationlimits.desk.register_mirror import Connect, RegisterMirror
from stationlimits.desk.unrecorded import Picture, Unrecorded, Work, clears_a_track, with_change
from stationlimits.knowledge.rules.dates import dormant
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.following.feed_view import FeedReading
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import Situation
from stationlimits.register.changes import desk_changes, worksites
from stationlimits.register.changes.commissioning import put_in_service
from stationlimits.register.location import Location, NotRecorded, Unreachable
from stationlimits.register.model.state import LayoutVersion
from stationlimits.support.errors import InputError, listed
from stationlimits.support.undo import UndoHistory

if TYPE_CHECKING:
    from stationlimits.register.storage.store import Register, Writer

_T = TypeVar("_T")
CONNECTING = "Connecting to the register."
# The register judges every authority again at each change. With more than this, it is given longer.
_JUDGED_QUICKLY = 10
_EARLIER_NOT_RECORDED = "A change made just before this was not recorded. Look again."


class RegisterSync(RegisterMirror):
    """Goes live or begins practice, and records a desk's entries and decisions."""

    def __init__(
        self,
        history: UndoHistory[Entries],
        controller: Callable[[], str],
        connect: Connect,
        judged_at_once: float,
    ) -> None:
        super().__init__(history, connect)
        self.controller = controller
        # Gives the desk's feed as it is at that moment, on whichever thread holds the register's lock.
        self.feed: Callable[[], FeedReading | None] = lambda: None
        self._recording_later = False
        self._quick = QuickChanges(self, judged_at_once)
        self._practice: TemporaryDirectory[str] | None = None
        # The railway, and the rules that were not in force, when alarms were last recorded for their dates.
        self._dates_reviewed: object = None

    def detach(self) -> None:
        super().detach()
        if self._practice:
            self._practice.cleanup()
        self._practice = self._dates_reviewed = None
        self._recording_later = False

    def go_live(self, location: Location, railway: str = "") -> None:
        """Gives up what was entered for what the register holds, on the layout that it has in service.

        That is the version of the desk's own layout, unless a `railway` is named. A desk with neither
        takes whichever was worked last. Nothing is written: see `in_service`.
        """
        self.settle()
        again = self.connection and (self.connection.location, self.railway) == (location, railway)
        waiting = self.outbox.waiting if again else []
        self.attach(location)
        self.railway, self.outbox.waiting = railway, waiting
        self.lose(CONNECTING)
        self.read_again(long=True)

    def begin_practice(self, unmarking: Collection[str] = ()) -> None:
        """Copies what was entered to a throwaway register, unless the desk has a register already.

        A track marked as blocked gets a blocking, unless it is among `unmarking`, which are about to get one.
        """
        if self.connection:
            return
        folder = TemporaryDirectory(prefix="stationlimits-practice-", ignore_cleanup_errors=True)
        self.attach(Location(Path(folder.name) / "practice.sqlite"), create=True, live=False)
        self._practice, situation = folder, self.entries.situation
        for track in (track for track in unmarking if situation.stated.get(track) is State.BLOCKED):
            situation = situation.with_state(track, None)
        holders = dict(self.entries.draft.consent)

        def start(writer: "Writer", version: LayoutVersion) -> None:
            put_in_service(writer, version)
            worksites.enter_situation(writer, version, situation, "Blocked when practice began.", holders)

        self.record(start, long=True)

    def practise_on(self, edited: LayoutAnalysis) -> list[str]:
        """Moves the practice register to an edited layout. Gives the names of what is lost."""
        new = LayoutVersion(edited, railway=self.railway)

        def replace_layout(writer: "Writer", old: LayoutVersion) -> list[str]:
            lost = put_in_service(writer, new, old)
            self.layout_version = new
            return lost

        return self.record(replace_layout, long=True)

    def record_dated_alarms(self) -> None:
        """Has the register judge its authorities again if a dated rule has begun or ended.

        If that fails, the desk still shows the alarm, and the next change records it.
        """
        entries = self.entries
        if not (self.live and entries.in_force) or self.is_writing or entries.unreachable or entries.barred:
            return
        book = entries.rulebook
        dates = (self.railway, dormant(book, entries.now))
        if dates != self._dates_reviewed and any(rule.period for rule in book.rules):
            self._dates_reviewed = dates
            with suppress(InputError):
                self.record(desk_changes.review_again, keep_undo=True)

    def settle_to_decide(self) -> None:
        """Waits for the entries in flight, since a decision may rest on them. Raises if one has failed."""
        if not self.settle():
            raise InputError(_EARLIER_NOT_RECORDED)

    def record(
        self,
        work: Callable[["Writer", LayoutVersion], _T],
        keep_undo: bool = False,
        long: bool = False,
        actor: str | None = None,
    ) -> _T:
        """Does the work in one transaction. Whether or not it raises, the desk then matches the register."""
        self.settle_to_decide()
        connection, version = self.connected(), self.layout_version
        assert version is not None
        long = long or self._is_busy
        try:
            if self.entries.unreachable:
                raise Unreachable(self.entries.unreachable)
            with self.not_polling():
                name = self.controller() if actor is None else actor
                result = connection.write(name, lambda writer: self._with_feed(work, writer, version), long)
        except Unreachable as error:
            self.lose(str(error))
            raise
        except InputError:
            self.read_again()
            raise
        self.read_again(keep_undo)
        return result

    def _with_feed(
        self, work: Callable[["Writer", LayoutVersion], _T], writer: "Writer", version: LayoutVersion
    ) -> _T:
        writer.feed = self.feed()
        return work(writer, version)

    @property
    def is_free(self) -> bool:
        """Whether the register can be reached, and has nothing else of this desk's to do."""
        entries, outbox = self.entries, self.outbox
        busy = self.is_writing or outbox.writing or outbox.waiting or self._recording_later
        return self.in_service and not (busy or entries.unreachable or entries.barred)

    def record_later(self, work: Work, failed: Callable[[], None]) -> None:
        """Does work that nobody waits for, and that will be asked for again if it fails."""
        connection, version = self.connected(), self.layout_version
        actor, turn = self.controller(), self._turn
        assert version is not None
        read = partial(look, version, self.railway, self.live)

        def write(register: "Register") -> Seen:
            with register.writing(actor) as writer:
                self._with_feed(work, writer, version)
                return read(writer)

        def answered(seen: Seen | InputError) -> None:
            self._recording_later = False
            if isinstance(seen, InputError):
                failed()
            elif turn == self._turn and not self.polling_paused:
                self.take(seen, keep_undo=True)

        self._recording_later = True
        try:
            connection.later(write, answered)
        except BaseException:
            self._recording_later = False
            raise

    def enter(self, words: str, work: Work, picture: Picture | None = None, clears: bool = False) -> None:
        """Records something that has happened on the railway.

        If the register cannot take it, a live desk keeps it and raises NotRecorded. A decision, such as to
        issue, goes through `record` instead, since it must never be made later with nobody there.
        """
        self._wait_for(self._entry(words, work, picture, clears))

    def names(self, ids: Iterable[str]) -> str:
        """The names of some things as a list, for an entry's words."""
        return listed(map(self.entries.analysis.layout.name_of, ids))

    def _entry(self, words: str, work: Work, picture: Picture | None, clears: bool) -> Unrecorded:
        self.connected()
        assert self.layout_version is not None
        now, since = self.entries.now, self.latest.seq if self.latest else 0
        layout = self.layout_version.digest
        work = partial(self._with_feed, work)
        return Unrecorded(words, work, picture, clears, self.controller(), now, layout, since)

    def _wait_for(self, entry: Unrecorded, keep_undo: bool = False) -> None:
        if not self.live:
            self.record(entry.work, keep_undo)
            return
        self.settle()
        assert self.layout_version is not None
        outbox = self.outbox
        if cause := self.entries.unreachable or outbox.held_up:
            entry.cause = cause
            outbox.add(entry)
        else:
            try:
                with self.not_polling():
                    outbox.send(self.connected(), self.layout_version, entry, self._is_busy)
            except InputError:
                self.read_again()
                raise
            except BaseException:
                self.show(self.entries.unreachable)
                raise
            if not entry.cause:
                self.read_again(keep_undo)
                return
        self.show(self.entries.unreachable)
        raise NotRecorded(entry.cause)

    @property
    def _is_busy(self) -> bool:
        return len(self.entries.in_force) > _JUDGED_QUICKLY

    def record_situation(
        self, after: Situation, check: desk_changes.Check | None = None, from_history: bool = False
    ) -> None:
        """Records an undo step or, with `from_history`, its undoing or redoing. A busy desk does not wait."""
        before = self.pictured.situation
        if not self.connection or after == before:
            return
        words = " ".join(desk_changes.differences(self.entries.analysis, before, after))
        entry = self._entry(
            words or "The order of the trains on a track.",
            lambda w, version: desk_changes.change_situation(w, version, before, after, check),
            partial(with_change, before, after),
            clears_a_track(before, after),
        )
        if self._quick.can_take(before, after, check):
            entry.from_history, entry.reverse = from_history, partial(with_change, after, before)
            self._quick.send(entry)
        else:
            self._wait_for(entry, keep_undo=True)
