"""The queue of calls, and everything that has been said."""

from collections.abc import Callable
from dataclasses import dataclass, field

from stationlimits.desk.notification import Notification
from stationlimits.railway.kinds import State
from stationlimits.support.errors import InputError
from stationlimits.training.shifts.calls import Call, Party, Said


@dataclass
class Learned:
    """What the trainee has found out that no indication shows. Trains and things are given by id."""

    # The signals that were tried, or reported on, and found to have failed.
    failed: set[str] = field(default_factory=set)
    # The tracks that have been looked at since the last train, and the points that are reported secured.
    proved: set[str] = field(default_factory=set)
    secured: dict[str, State] = field(default_factory=dict)
    # Each train that is reported at a stand and has not moved since, with the points that it is clear of.
    standing: dict[str, tuple[str, ...]] = field(default_factory=dict)


class Switchboard:
    """A caller's words are made when the call is answered, so that they are never out of date."""

    def __init__(self, now: Callable[[], int]) -> None:
        self._now, self._count = now, 0
        self._queue: dict[Call, tuple[str, Callable[[], None]]] = {}
        self.transcript: list[Said] = []
        self.said, self.rang = Notification[[Said]](), Notification[[Call]]()
        # When each party, by name, first asked for what it is still waiting for.
        self.asked_at: dict[str, int] = {}

    @property
    def waiting(self) -> list[Call]:
        return sorted(self._queue, key=lambda call: (not call.emergency, call.number))

    def ring(self, party: Party, speak: Callable[[], None], about: str = "", emergency: bool = False) -> None:
        """A party does not queue twice `about` one thing."""
        if not (about and self._calls(party, about)):
            self._count += 1
            call = Call(self._count, self._now(), party, emergency)
            self._queue[call] = (about, speak)
            self.rang.send(call)

    def _calls(self, party: Party, about: str) -> list[Call]:
        return [
            call for call, (its, _) in self._queue.items() if (call.party.name, its) == (party.name, about)
        ]

    def hang_up(self, party: Party, about: str) -> None:
        for call in self._calls(party, about):
            del self._queue[call]

    def answer(self, number: int) -> Call:
        call = next((call for call in self._queue if call.number == number), None)
        if call is None:
            raise InputError("That caller is no longer waiting.")
        self._queue.pop(call)[1]()
        return call

    def hear(self, said: Said) -> None:
        self.transcript.append(said)
        self.said.send(said)

    def say(self, party: Party, words: str) -> None:
        self.hear(Said(self._now(), party, words, by_controller=True))
