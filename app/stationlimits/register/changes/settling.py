"""Settling what a feed has shown: a disagreement, an incident, and that the railway is followed at all."""

from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING

from stationlimits.railway.following.agreement import PERSONS_WORD
from stationlimits.railway.situation import Situation
from stationlimits.register.changes.desk_changes import change_situation, desk_of, review, with_authority
from stationlimits.register.changes.following import FEED
from stationlimits.register.model.state import LayoutVersion, Stale

if TYPE_CHECKING:  # Every desk imports this module, and SQLModel is slow to import.
    from stationlimits.register.storage.store import Writer


def settle(
    writer: "Writer",
    version: LayoutVersion,
    ids: Collection[str],
    words: str,
    before: Situation,
    after: Situation,
) -> None:
    """Ends the disagreements about some things, and makes the change to the entries that does so."""
    state = desk_of(writer, version)
    left = {id: each for id, each in state.disagreements.items() if id not in ids}
    writer.append(FEED, version.railway, replace(state, disagreements=left), words)
    change_situation(writer, version, before, after)
    if before == after:
        review(writer, version, desk_of(writer, version))


def acknowledge(writer: "Writer", version: LayoutVersion, number: int, incidents: Collection[str]) -> None:
    """The alarm goes on if its cause does, or if there has been another incident."""
    state = desk_of(writer, version)
    authority = state.authority(number)
    authority = replace(
        authority, incidents=tuple(each for each in authority.incidents if each not in incidents)
    )
    state = with_authority(state, authority)
    writer.append("acknowledged", version.railway, state, " ".join(incidents), authority)
    review(writer, version, state, [number])


def stop_following(writer: "Writer", version: LayoutVersion) -> None:
    """Trains have run that nobody entered, so nothing is assumed and only what a person knows is kept."""
    state = desk_of(writer, version)
    if not (was := state.situation).followed:
        raise Stale("This railway is not followed by a feed.")
    situation = replace(
        was,
        followed=False,
        assume_normal=False,
        stated={id: each for id, each in was.stated.items() if each in PERSONS_WORD},
        proved={},
        trains=tuple(train for train in was.trains if not train.may_be_moving),
    )
    state = replace(
        state,
        situation=situation,
        normal_confirmed=None,
        case=None,
        seen_threats={},
        in_force=tuple(replace(each, seen_alarm="", rested_on=()) for each in state.in_force),
    )
    words = "The railway is no longer followed by a feed. Nothing is assumed, and each train must be entered."
    writer.append(FEED, version.railway, state, words)
    review(writer, version, state)
