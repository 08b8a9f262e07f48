"""A desk's commands for blocking, and the consent that a movement needs to use a blocked track."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import partial

from stationlimits.authority.blocking import Blocking, Worksite, hidden_on, worksite_on
from stationlimits.authority.verdict import Verdict, match_of
from stationlimits.desk.entries import Entries
from stationlimits.desk.register_sync import RegisterSync
from stationlimits.knowledge.rules.rulebook import Effect
from stationlimits.railway.kinds import State
from stationlimits.register.changes import worksites
from stationlimits.register.changes.worksites import Terms
from stationlimits.register.model.state import DeskState
from stationlimits.support.errors import InputError, listed
from stationlimits.support.text_files import one_line


class Worksites:
    """Applies, changes and removes blocking. None of it can be undone, and each raises InputError."""

    def __init__(self, sync: RegisterSync) -> None:
        self._sync = sync

    def block(self, tracks: Collection[str], reason: str, terms: Terms, empty: Collection[str] = ()) -> None:
        now = datetime.fromtimestamp(self._sync.entries.now, UTC)
        worksites.check_blocking(tracks, reason, terms, now)
        # One that a case or a lesson only marks as blocked is not in doubt.
        empty = {*empty, *(t for t in tracks if self._sync.entries.situation.stated.get(t) is State.BLOCKED)}
        self._sync.begin_practice(unmarking=tracks)
        blocking = terms.put_on(Blocking(one_line(reason), self._sync.controller(), now))
        self._sync.enter(
            f"Blocking is applied to {self._sync.names(tracks)}: {blocking.reason.rstrip('.')}.",
            lambda w, version: worksites.block(w, version, tracks, reason, terms, empty),
            partial(_with_blocking, dict.fromkeys(tracks, blocking)),
        )

    def change(self, site: Worksite, terms: Terms) -> None:
        changed = terms.put_on(site.blocking)
        self._sync.enter(
            f"The blocking on {self._sync.names(site.tracks)} is changed. {changed.terms}",
            lambda w, version: worksites.change_terms(w, version, site, terms),
        )

    def consent_to_leave(self, site: Worksite, train: str, given: bool = True) -> None:
        """For a train, by its name, that leaves on a signal. An authority carries its own consent."""
        what = "given" if given else "withdrawn"
        self._sync.enter(
            f"Consent for {train} to leave {self._sync.names(site.tracks)} is {what}.",
            lambda w, version: worksites.consent_to_leave(w, version, site, train, given),
        )

    def hand_back(self, site: Worksite, tracks: Collection[str], on_word_of: str, left: State) -> None:
        word = f"on the word of {one_line(on_word_of)}"
        self._sync.enter(
            f"The blocking is removed from {self._sync.names(tracks)}, handed back as {left} {word}.",
            lambda w, version: worksites.hand_back(w, version, site, tracks, on_word_of, left),
            clears=left is State.CLEAR,
        )


def _with_blocking(blocking: dict[str, Blocking], state: DeskState) -> DeskState:
    situation = state.situation
    for track in blocking:
        situation = situation.with_state(track, State.BLOCKED)
    return replace(state, situation=situation, blocking={**blocking, **state.blocking})


def typed_due(text: str, day: datetime) -> datetime | None:
    """A local time on a day, from 14:30, 14.30 or 1430. No text is no time."""
    if not text.strip():
        return None
    if not (found := re.fullmatch(r"([01]?[0-9]|2[0-3])[:. ]?([0-5][0-9])", text.strip())):
        raise InputError(f"“{text.strip()}” is not a time. Give it by the 24-hour clock, such as 14:30.")
    return day.replace(hour=int(found[1]), minute=int(found[2])).astimezone()


@dataclass(frozen=True)
class Consent:
    """The consent that the drafted movement lacks for some blocked tracks."""

    tracks: tuple[str, ...]
    # None if the tracks are only marked as blocked, as in a case or a lesson.
    site: Worksite | None
    # What stands on the track unseen, which no consent can overcome.
    hidden: str = ""

    @property
    def needs_a_holder(self) -> bool:
        return self.site is not None and not self.site.blocking.holder

    @property
    def offer(self) -> str:
        if self.hidden:
            return f"Consent does not open it. {self.hidden}"
        if self.needs_a_holder:
            return "A work train needs the holder's consent. Double-click to name the holder."
        whom = self.site.blocking.who if self.site else "whoever holds it"
        return f"For a work train, ask {whom}. Double-click to enter their consent."

    def facts(self, entries: Entries, who: str) -> list[str]:
        """What the controller must confirm."""
        name_of, blocking = entries.analysis.layout.name_of, entries.blocking
        facts = [f"{who} consents to this movement using {listed(map(name_of, self.tracks))}."]
        if failed := [name_of(t) for t in self.tracks if t in blocking and blocking[t].circuit_failed]:
            facts.append(
                f"The track circuit has failed on {listed(failed)}. Nothing is there but what is shown."
            )
        return facts


def consent_wanted(entries: Entries, verdict: Verdict) -> dict[str, Consent]:
    """For each blocked track that refuses a movement, the consent to ask for. One covers a worksite."""
    subjects = (match_of(f).subject or "" for f in verdict.findings if f.effect is Effect.REFUSE)
    blocked = list(dict.fromkeys(id for id in subjects if entries.situation.stated.get(id) is State.BLOCKED))
    hidden = {track: hidden_on(track, entries.in_force) for track in blocked}
    wanted = {}
    for track in blocked:
        site = worksite_on(entries.blocking, track)
        together = [t for t in blocked if t in site.tracks and not hidden[t]] if site else []
        wanted[track] = Consent(tuple(together) if track in together else (track,), site, hidden[track])
    return wanted
