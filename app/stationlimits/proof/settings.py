"""Every setting of the points and automatic signals that can make a difference to a question.

Whatever was never looked up cannot have changed the answer, and is left normal.
"""

from collections.abc import Callable, Iterator
from typing import Generic, NamedTuple, TypeVar

from stationlimits.proof.state import SearchState
from stationlimits.proof.track_map import TrackMap

_T = TypeVar("_T")


class _Watched(frozenset[str]):
    """A set that notes each thing that is looked up in it, and whether as a signal."""

    looked_up: dict[str, bool]
    signals: bool

    def __contains__(self, id: object) -> bool:
        self.looked_up[str(id)] = self.signals
        return super().__contains__(id)


class Setting(NamedTuple, Generic[_T]):
    """A state and the answer in it. The answer is the same however anything outside `settled` is set."""

    state: SearchState
    settled: frozenset[str]
    answer: _T


def each_setting(
    track_map: TrackMap, start: SearchState, settled: frozenset[str], question: Callable[[SearchState], _T]
) -> Iterator[Setting[_T]]:
    """Asks a question, and again with each thing that it looked up set the other way, unless it is `settled`.

    The question may learn of `thrown` and `failed` only through `in`.
    """
    waiting = [(start, settled)]
    while waiting:
        state, settled = waiting.pop()
        thrown, failed = _Watched(state.thrown), _Watched(state.failed)
        looked_up: dict[str, bool] = {}
        thrown.looked_up = failed.looked_up = looked_up
        thrown.signals, failed.signals = False, True
        answer = question(SearchState(state.trains, thrown, failed, state.cleared))
        for id, is_signal in looked_up.items():
            if id not in settled:
                together = track_map.lever(id)
                settled |= together
                if is_signal:
                    waiting.append((state._replace(failed=state.failed ^ together), settled))
                else:
                    waiting.append((state._replace(thrown=state.thrown ^ together), settled))
        yield Setting(state, settled, answer)
