"""Blocking: why a track is blocked, who holds it, and whose consent lets a movement use it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from stationlimits.authority.in_force import InForce
from stationlimits.railway.analysis import name_key
from stationlimits.railway.layout import Layout
from stationlimits.railway.words import natural_order
from stationlimits.support.errors import listed


def day_and_time(when: datetime) -> str:
    return f"{when.astimezone():%d %b %H:%M}"


@dataclass(frozen=True)
class Blocking:
    """Why, when and by whom a track was blocked, and who holds the blocking."""

    reason: str
    by: str
    at: datetime
    # A track has one state, so this remembers that it is occupied as well.
    vehicles: bool = False
    # The first release recorded no holder.
    holder: str = ""
    contact: str = ""
    due: datetime | None = None
    # Like vehicles, a failed track circuit outlasts the blocking.
    circuit_failed: bool = False
    # The names of the trains on it that have the holder's consent to leave on a signal.
    may_leave: tuple[str, ...] = ()

    def is_held_by(self, name: str) -> bool:
        return bool(self.holder) and name_key(name) == name_key(self.holder)

    def is_overdue(self, now: float) -> bool:
        return self.due is not None and now > self.due.timestamp()

    @property
    def who(self) -> str:
        """The holder, and how to reach them."""
        return f"{self.holder} ({self.contact})" if self.contact else self.holder

    @property
    def terms(self) -> str:
        if not self.holder:
            return "No holder is recorded."
        return f"Held by {self.who}, {f'due back {day_and_time(self.due)}' if self.due else 'no time set'}."

    @property
    def words(self) -> str:
        return f"{self.reason.rstrip('.')} ({self.by}, {day_and_time(self.at)}). {self.terms}"


@dataclass(frozen=True)
class Worksite:
    """The tracks that were blocked in one action, and the blocking that they share."""

    tracks: tuple[str, ...]
    blocking: Blocking

    def name(self, layout: Layout) -> str:
        return listed(sorted(map(layout.name_of, self.tracks), key=natural_order))


def worksites_of(blocking: Mapping[str, Blocking]) -> list[Worksite]:
    """The worksites, oldest first."""
    shared: dict[Blocking, list[str]] = {}
    for track, each in sorted(blocking.items(), key=lambda item: (item[1].at, item[0])):
        shared.setdefault(replace(each, vehicles=False, circuit_failed=False), []).append(track)
    return [Worksite(tuple(tracks), each) for each, tracks in shared.items()]


def worksite_on(blocking: Mapping[str, Blocking], track: str) -> Worksite | None:
    return next((site for site in worksites_of(blocking) if track in site.tracks), None)


def worksite_words(layout: Layout, blocking: Mapping[str, Blocking], site: Worksite) -> str:
    """A worksite's blocking, with what is remembered of each of its tracks."""
    words = site.blocking.words
    if site.blocking.may_leave:
        words += f" Consent is given for {listed(site.blocking.may_leave)} to leave."
    if left := [layout.name_of(track) for track in site.tracks if blocking[track].vehicles]:
        words += f" Vehicles are left on {listed(left)}."
    if failed := [layout.name_of(track) for track in site.tracks if blocking[track].circuit_failed]:
        words += f" The track circuit has failed on {listed(failed)}."
    return words


def with_leaving(
    blocking: Mapping[str, Blocking], site: Worksite, names: Iterable[str]
) -> dict[str, Blocking]:
    """With these as the trains that have consent to leave a worksite."""
    may_leave = tuple(dict.fromkeys(names))
    return {**blocking, **{track: replace(blocking[track], may_leave=may_leave) for track in site.tracks}}


def hidden_on(track: str, in_force: Sequence[InForce]) -> str:
    """A sentence about any train that has overrun onto a blocked track, which no verdict can see."""
    for authority in (each for each in in_force if track in each.overran_onto):
        return f"{authority.train.name} is reported on it, under suspended authority {authority.number}."
    return ""


def consent_that_counts(
    consent: Iterable[tuple[str, str]], blocking: Mapping[str, Blocking], in_force: Sequence[InForce]
) -> tuple[tuple[str, str], ...]:
    """Where a blocking is recorded, only its holder's consent counts, and only if it hides nothing."""
    return tuple(
        (track, who)
        for track, who in consent
        if not hidden_on(track, in_force) and (track not in blocking or blocking[track].is_held_by(who))
    )
