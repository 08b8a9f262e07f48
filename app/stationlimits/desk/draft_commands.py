"""A desk's commands for the draft request, which never reaches the register."""

from collections.abc import Iterable

from stationlimits.desk.drafting import aiming_at, without_stray_ticks
from stationlimits.desk.entries import Entries
from stationlimits.railway.situation import Direction
from stationlimits.support.undo import UndoHistory


class DraftCommands:
    """The part of `Desk` that drafts a movement. Each command is one undo step."""

    _history: UndoHistory[Entries]

    @property
    def entries(self) -> Entries:
        return self._history.value

    def choose_train(self, id: str) -> None:
        self._history.change("choose the train", self.entries.testing(id))

    def choose_limit(self, id: str, train: str | None = None) -> None:
        """Drafts a movement to a signal, sign, track or train, for `train` or else the one already chosen."""
        self._history.change("choose the limit", aiming_at(self.entries.testing(train), id))

    def choose_direction(self, direction: Direction) -> None:
        if direction is not self.entries.draft.direction:
            self._draft("choose the direction", direction=direction, via=())

    def choose_road(self, via: tuple[str, ...]) -> None:
        self._draft("choose the road", via=via)

    def agree_procedure(self, agreed: bool) -> None:
        self._draft("tick the procedure", agreed=agreed)

    def mark_shunt(self, shunt: bool) -> None:
        self._draft("mark the shunt", shunt=shunt)

    def mark_propelling(self, propelling: bool) -> None:
        """Whoever is at the leading end is typed in as `leading`."""
        self._draft("mark the propelling", propelling=propelling)

    def give_consent(self, tracks: Iterable[str], who: str) -> None:
        """Says who has consented to the use of blocked tracks. With no name, nobody has."""
        consent = {**dict(self.entries.draft.consent), **dict.fromkeys(tracks, who)}
        self._draft("give the consent", consent=tuple(each for each in consent.items() if each[1]))

    def tick_signals(self, passing: Iterable[str]) -> None:
        self._history.change("tick a signal", self.entries.drafting(passing=tuple(passing)))

    def type_in(self, field: str, text: str) -> None:
        """Sets one of the draft's text fields. A run of typing in one field is one undo step."""
        if text != getattr(self.entries.draft, field):
            typed = self.entries.drafting(**{field: text})
            typed = without_stray_ticks(typed.drafting(via=())) if field == "to" else typed
            self._history.change(f"type the {'limit' if field == 'to' else field}", typed, typing=True)

    def _draft(self, words: str, **changes: object) -> None:
        self._history.change(words, without_stray_ticks(self.entries.drafting(**changes)))
