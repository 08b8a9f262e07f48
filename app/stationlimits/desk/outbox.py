"""Sending a live desk's entries to the register, in order, until each is recorded or withdrawn."""

import time
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from stationlimits.desk.unrecorded import Unrecorded
from stationlimits.register.location import RegisterError
from stationlimits.register.model.state import DeskState, LayoutVersion, Stale
from stationlimits.register.storage.connection import RegisterConnection
from stationlimits.support.errors import InputError

if TYPE_CHECKING:
    from stationlimits.register.storage.store import Register

_RETRY_SECONDS = 2


def is_a_clash(error: InputError) -> bool:
    """Whether it is the entry that is at fault, and not the register."""
    return isinstance(error, Stale) or not isinstance(error, RegisterError)


class Outbox:
    """The entries that are not yet recorded, oldest first. One that has clashed holds up no other.

    Those `waiting` have failed, and withhold every permit. Those `in_flight` are still on their first try.
    """

    def __init__(self) -> None:
        self.waiting: list[Unrecorded] = []
        self.in_flight: list[Unrecorded] = []
        # Whether a worker has one of them.
        self.writing = False
        self._asked: set[Unrecorded] = set()
        self._not_before = 0.0

    @property
    def _next(self) -> Unrecorded | None:
        return next((entry for entry in self.waiting if not entry.clashes), None)

    @property
    def held_up(self) -> str:
        """Why a new entry must wait its turn, if it must."""
        return self._next.cause if self._next else ""

    def laid_over(self, state: DeskState, version: LayoutVersion | None) -> DeskState:
        for entry in (*self.waiting, *self.in_flight):
            if entry.picture and version and entry.layout == version.digest:
                state = entry.picture(state)
        return state

    def add(self, entry: Unrecorded) -> None:
        """A command that is given again, because the first did not seem to work, is kept once.

        It is known by its words, so those must give everything that the command says about the railway.
        """
        if not (self.waiting and self.waiting[-1].words == entry.words and entry.picture is None):
            self.waiting.append(entry)

    def withdraw(self, entry: Unrecorded) -> None:
        entry.withdrawn = True
        self.remove(entry)

    def remove(self, entry: Unrecorded) -> None:
        self.waiting = [each for each in self.waiting if each is not entry]
        self.in_flight = [each for each in self.in_flight if each is not entry]

    def keep_in_flight(self, error: InputError) -> None:
        """The register has failed, so the entries in flight must wait."""
        for entry in self.in_flight:
            self.failed(entry, error)
        self.waiting, self.in_flight = [*self.waiting, *self.in_flight], []

    def register_is_at(self, seq: int) -> None:
        """A register that has been restored numbers its next events from further back."""
        for entry in (*self.waiting, *self.in_flight):
            entry.since = min(entry.since, seq)

    def send(
        self, connection: RegisterConnection, version: LayoutVersion, entry: Unrecorded, long: bool
    ) -> None:
        """The first try, which keeps the entry and gives it a `cause` if the register fails.

        An entry that is itself at fault raises InputError and is not kept, since the controller is there.
        """
        try:
            connection.write(entry.actor, partial(entry.write, version, True), long)
        except InputError as error:
            if is_a_clash(error):
                raise
            self.failed(entry, error)
            self.add(entry)
        except BaseException:
            self.failed(entry, RegisterError("An unexpected error stopped it."))
            self.add(entry)
            raise

    def failed(self, entry: Unrecorded, error: InputError) -> None:
        entry.cause, entry.clashes = str(error), is_a_clash(error)
        self._not_before = 0 if entry.clashes else time.monotonic() + _RETRY_SECONDS

    def ask_for(self, entry: Unrecorded) -> None:
        entry.clashes, self._not_before = False, 0
        self._asked.add(entry)

    def retry(
        self, connection: RegisterConnection, version: LayoutVersion, done: Callable[[bool], None]
    ) -> bool:
        """Starts on the next entry, if a try is due, and says whether it did. `done` hears how it went."""
        if (entry := self._next) is None or self.writing or time.monotonic() < self._not_before:
            return False
        asked, self.writing = entry in self._asked, True
        self._asked.discard(entry)

        def write(register: "Register") -> None:
            with register.writing(entry.actor) as writer:
                entry.write(version, asked, writer)

        def answered(error: InputError | None) -> None:
            self.writing = False
            if error:
                self.failed(entry, error)
            else:
                self.remove(entry)
            done(error is None)

        try:
            connection.later(write, answered)
        except BaseException:
            self.writing = False
            raise
        return True
