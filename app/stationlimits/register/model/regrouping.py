"""When a train may not be divided or joined, because a movement depends on it as it is."""

from collections.abc import Iterable

from stationlimits.railway.analysis import LayoutAnalysis, name_key
from stationlimits.railway.situation import Train
from stationlimits.register.model.restraints import reliance_words, relying_on
from stationlimits.register.model.state import DeskState, Stale
from stationlimits.support.errors import InputError


def refuse_if_depended_on(
    trains: Iterable[Train], done: str, analysis: LayoutAnalysis, state: DeskState
) -> None:
    """Raises InputError if a movement depends on any of the trains. `done` is "divided" or "joined"."""
    for train in trains:
        _refuse(train, done, analysis, state)


def _refuse(train: Train, done: str, analysis: LayoutAnalysis, state: DeskState) -> None:
    cannot, key = f"{train.name} cannot be {done}", name_key(train.id)
    for authority in state.in_force:
        if name_key(authority.train.id) == key:
            raise InputError(f"{cannot} until authority {authority.number} is fulfilled or cancelled.")
        if name_key(authority.request.journey.to) == key:
            raise InputError(f"{cannot}: it is the limit of {authority.name}.")
    # A train that keeps its name may not change at all, so merging would not see the clash.
    if state.situation.trains_by_id.get(train.id) != train:
        raise Stale(f"{cannot}: another desk has just changed it. Look again.")
    for moving in state.situation.trains:
        if moving.movement and moving.movement.to == train.id:
            raise InputError(f"{cannot}: {moving.name} has authority up to it.")
    if relying := relying_on(analysis, state, train):
        raise InputError(f"{cannot}: it has been told to stay, and {reliance_words(relying)}.")
