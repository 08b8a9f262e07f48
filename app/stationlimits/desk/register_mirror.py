"""Keeping a desk's entries the same as a register's, with those not yet recorded laid over them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from stationlimits.desk.entries import Entries
from stationlimits.desk.looking import Seen, look
from stationlimits.desk.notification import Notification
from stationlimits.desk.outbox import Outbox
from stationlimits.desk.unrecorded import Unrecorded
from stationlimits.register.changes.assuming import normal_due
from stationlimits.register.identity import Identity
from stationlimits.register.location import Location, Unreachable
from stationlimits.register.model.reconciling import as_known
from stationlimits.register.model.state import DeskState, Latest, LayoutVersion
from stationlimits.register.storage.connection import NO_ANSWER, RegisterConnection, reading
from stationlimits.support.errors import InputError
from stationlimits.support.undo import UndoHistory

if TYPE_CHECKING:
    from stationlimits.register.storage.store import Reader

_T = TypeVar("_T")
# Makes a connection to a location, given whether a missing register may be made there.
Connect = Callable[[Location, bool], RegisterConnection]
# No answer for this long is a lost connection, though the driver has not given up yet.
_SILENCE_SECONDS = 2.5
# An entry that has been in flight for this long is shown as not recorded, though it may yet be.
_OVERDUE_SECONDS = 5


class RegisterMirror:
    """Reads a register, and replaces a desk's entries with the register's when those differ."""

    def __init__(self, history: UndoHistory[Entries], connect: Connect) -> None:
        self._history, self._connect = history, connect
        # Sent when the register has been read, or lost.
        self.changed = Notification[[]]()
        # Sent with a headline and its detail, for trouble that no command is there to raise.
        self.warned = Notification[[str, str]]()
        self.connection: RegisterConnection | None = None
        self.live = False
        self.layout_version: LayoutVersion | None = None
        self.latest: Latest | None = None
        self.polling_paused = False
        # The register's key for the railway being worked, once that is known.
        self.railway = ""
        # Whether this workstation has local rules that are not the ones in service.
        self.own_rules_unused = False
        # Counts what this desk has done, so that an answer to an earlier poll is not taken for news.
        self._turn = 0
        self.outbox = Outbox()

    @property
    def entries(self) -> Entries:
        return self._history.value

    @property
    def recorded(self) -> DeskState:
        """What the register held when it was last read."""
        return self.latest.state if self.latest else DeskState()

    @property
    def pictured(self) -> DeskState:
        """What was recorded, with the entries that this desk has not yet recorded."""
        return self.outbox.laid_over(self.recorded, self.layout_version)

    @property
    def for_a_permit(self) -> DeskState:
        """The pictured state with what any feed indicates now, less an "assume normal" that has lapsed."""
        entries = self.entries.as_of_now
        situation = replace(entries.known.situation, assume_normal=entries.for_a_permit.assume_normal)
        return replace(self.pictured, situation=situation)

    @property
    def identity(self) -> Identity:
        """The login and desk that the register knows this one by."""
        return self.latest.read_by if self.latest else Identity()

    def attach(self, location: Location, create: bool = False, live: bool = True) -> RegisterConnection:
        """Chooses the register, but neither reads nor changes it yet."""
        connection = self._connect(location, create)  # If this is refused, the desk keeps what it has.
        self.detach()
        self.connection, self.live = connection, live
        self.layout_version = LayoutVersion(self.entries.analysis)
        return self.connection

    def detach(self) -> None:
        self.settle()
        self._turn += 1
        if self.connection:
            self.connection.close(wait=not self.live)
        self.connection = self.layout_version = self.latest = None
        self.live, self.railway, self.outbox = False, "", Outbox()

    @property
    def in_service(self) -> bool:
        """Whether the register, when it was last read, had a version of the desk's layout in service."""
        return bool(self.recorded.layout)

    def read(self, work: Callable[["Reader"], _T], long: bool = False) -> _T:
        self.settle()
        return self.connected().read(work, long)

    def connected(self) -> RegisterConnection:
        if self.connection is None:
            raise InputError("No authority has been issued at this desk.")
        return self.connection

    def settle(self) -> bool:
        """Waits for the entries in flight, and says whether they were all recorded."""
        awaited = list(self.outbox.in_flight)
        while self.outbox.in_flight:
            if not self.connected().wait_for_answer(_OVERDUE_SECONDS):
                self._overdue()
        return all(entry.recorded for entry in awaited)

    def _overdue(self) -> None:
        self.outbox.keep_in_flight(Unreachable(NO_ANSWER))
        self.show(self.entries.unreachable)

    @property
    def is_writing(self) -> bool:
        return self.polling_paused or bool(self.outbox.in_flight)

    def try_again(self, entry: Unrecorded) -> None:
        """Tries an unrecorded entry now, even one that has clashed, unless an earlier one must go first."""
        self.outbox.ask_for(entry)
        self._retry()

    def withdraw(self, entry: Unrecorded) -> None:
        """Gives up an unrecorded entry. If only its answer was lost, the register goes on showing it."""
        self.outbox.withdraw(entry)
        self.show(self.entries.unreachable)

    def _retry(self) -> bool:
        if self.connection is None or self.layout_version is None or self.latest is None:
            return False
        return self.outbox.retry(self.connection, self.layout_version, self._retried)

    def _retried(self, recorded: bool) -> None:
        if recorded:
            self.read_again()
        else:
            self.show(self.entries.unreachable)

    @contextmanager
    def not_polling(self) -> Iterator[None]:
        """A window's timers run while it waits, and a poll would take this desk's own change for news."""
        before, self.polling_paused = self.polling_paused, True
        try:
            yield
        finally:
            self._turn += 1
            self.polling_paused = before

    def read_again(self, keep_undo: bool = False, restored: bool = False, long: bool = False) -> None:
        """Reads the register now. If it was `restored` at this desk, going back is no cause to warn."""
        if self.layout_version is not None:
            try:
                with self.not_polling():
                    seen = self.read(partial(look, self.layout_version, self.railway, self.live), long)
                self.take(seen, keep_undo, restored)
            except InputError as error:
                self.lose(str(error))

    def poll(self) -> None:
        """Looks for other desks' changes. Whoever runs a live desk calls this about twice a second."""
        if not (self.live and self.connection and self.layout_version) or self.polling_paused:
            return
        waiting = self.connection.seconds_waiting
        if waiting is None:
            if not self.entries.unreachable and self._retry():
                return
            work = reading(partial(look, self.layout_version, self.railway, self.live))
            self.connection.later(work, partial(self._polled, self._turn))
        elif self.outbox.in_flight:
            if waiting > _OVERDUE_SECONDS:
                self._overdue()
        elif waiting > _SILENCE_SECONDS and not (self.entries.unreachable or self.outbox.writing):
            self.lose(NO_ANSWER)

    def _polled(self, turn: int, seen: Seen | InputError) -> None:
        if turn != self._turn or self.polling_paused:
            return
        if isinstance(seen, InputError):
            self.lose(str(seen))
        elif self.entries.unreachable or seen != (
            self.layout_version,
            self.latest,
            self.entries.barred,
            self.own_rules_unused,
        ):
            self.take(seen)

    def take(self, seen: Seen, keep_undo: bool = False, restored: bool = False) -> None:
        gone_back = self.latest is not None and seen.latest.seq < self.latest.seq
        self.layout_version, self.latest, barred, self.own_rules_unused = seen
        self.railway = self.layout_version.railway if self.recorded.layout else self.railway
        self.outbox.register_is_at(self.latest.seq)
        now = replace(self._pictured_entries(), unreachable="", barred=barred, clock=self.connected().clock)
        # Undo goes back to a whole earlier value, which must not take other desks' changes with it.
        if not (keep_undo and now == self.entries):
            self._history.reset(now)
        self.changed.send()
        if gone_back and not restored:
            detail = "It has been restored or replaced. Authorities that you gave may be missing from it."
            self.warned.send("The register has gone back to an earlier state.", detail)

    def lose(self, cause: str) -> None:
        if (self.entries.unreachable, self.entries.situation) != (cause, self.pictured.situation):
            self.show(cause)

    def show(self, unreachable: str) -> None:
        if (now := replace(self._pictured_entries(), unreachable=unreachable)) != self.entries:
            self._history.reset(now)
        self.changed.send()

    def _pictured_entries(self) -> Entries:
        assert self.layout_version is not None
        state = self.pictured
        filled = as_known(state)
        return replace(
            self.entries.on_layout(self.layout_version.analysis, state.situation),
            in_force=state.in_force,
            blocking=state.blocking,
            disagreements=state.disagreements,
            seen_threats=state.seen_threats,
            with_last_case=None if filled is state.situation else (state.situation, filled),
            unrecorded=len(self.outbox.waiting),
            normal_due=normal_due(self.recorded, self.latest.policy) if self.latest else None,
        )
