"""Refusals for want of a block between, kept for other paths that come to the same limits.

An overrun starts at a limit, so the way by which a train came to that limit has no part in it. Each path is
still put to the engine, both as the request and as the other movement, and so is each pair of limits.
What is saved is pairing every path to the one limit with every path to the other.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from stationlimits.proof.dangers import Danger
from stationlimits.proof.invariants import Invariant
from stationlimits.proof.model import Model
from stationlimits.proof.state import SearchState, SearchTrain


class HeadOn(NamedTuple):
    """A case in which the only danger is that one of two trains overruns towards the other."""

    # Both limits, the signals, and the roads of the overruns.
    limits: Hashable
    # Each train's whole path, with any signal cleared for it and the blocks of the overruns.
    request: Hashable
    other: Hashable


def head_on(
    model: Model, wanted: SearchTrain, state: SearchState, dangers: Sequence[Danger]
) -> HeadOn | None:
    """The three parts of a case, or None if it has any other danger or any other number of trains."""
    if len(state.trains) != 2 or any(d.breach.invariant is not Invariant.BLOCK_BETWEEN for d in dangers):
        return None
    (other,) = state.without(wanted)
    overruns = frozenset(
        (d.trains[0] == wanted, d.breach.road, d.breach.place, *((m.kind, m.signal) for m in d.moves))
        for d in dangers
    )
    blocks = frozenset(
        (d.trains[0] == wanted, *dict.fromkeys(model.track_map.block(step.track) for step in d.breach.road))
        for d in dangers
    )

    def whole(train: SearchTrain) -> Hashable:
        own_signal = state.cleared if state.cleared in model.signalling.faced(train) else ""
        return train, own_signal, state.failed, blocks

    limits = _at_its_limit(wanted), _at_its_limit(other), state.cleared, state.failed, overruns
    return HeadOn(limits, whole(wanted), whole(other))


def _at_its_limit(train: SearchTrain) -> SearchTrain:
    return train._replace(under=train.steps[-1:], ahead=()) if train.authority else train


class HeadOnRefusals:
    """The parts of the cases that the engine has refused for want of a block between."""

    def __init__(self) -> None:
        self._limits: set[Hashable] = set()
        self._requests: set[Hashable] = set()
        self._others: set[Hashable] = set()

    def forget_requests(self) -> None:
        self._requests.clear()

    def note(self, case: HeadOn) -> None:
        self._limits.add(case.limits)
        self._requests.add(case.request)
        self._others.add(case.other)

    def cover(self, case: HeadOn) -> bool:
        """Whether the engine has refused each of a case's parts, in this case or in others."""
        return case.limits in self._limits and case.request in self._requests and case.other in self._others
