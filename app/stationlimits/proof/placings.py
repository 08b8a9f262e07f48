"""Every way in which one train can be at a station: where it stands, and what authority it holds."""

from functools import cached_property
from random import Random

from stationlimits.proof.model import Model
from stationlimits.proof.state import AuthorityKind, SearchState, SearchTrain
from stationlimits.railway.graph import reach
from stationlimits.railway.layout import Step

_Steps = tuple[Step, ...]


class Placings:
    """Lists placings, or draws them at random. Some verbal ones leave the limits, and must be refused."""

    def __init__(self, model: Model) -> None:
        self._model, self._moves = model, model.moves
        self._starts = [under for place in model.moves.places for under in place.either_way()]

    def count_paths(self, most: float) -> int:
        """How many paths could be asked for. The count stops once it has passed `most`."""
        count = 0
        for under in self._starts:
            count += len(self._moves.find_paths(under))
            if count > most:
                break
        return count

    def every(self) -> list[SearchTrain]:
        """Every placing, shortest first, so that a violation is found in its simplest form."""
        verbal = (_verbal(under, path) for under in self._starts for path in ((), *self._moves.paths(under)))
        return sorted((*self._moves.places, *self._signalled, *verbal), key=lambda train: len(train.steps))

    def drawn(self, random: Random, count: int) -> list[SearchTrain]:
        """Some placings at random. Half are verbal, and the others are at a stand or signalled."""
        found = []
        for _ in range(count // 4):
            found += [
                random.choice(self._moves.places),
                *random.sample(self._signalled, bool(self._signalled)),
            ]
            for under in random.choices(self._starts, k=2):
                found.append(_verbal(under, random.choice(((), *self._moves.paths(under)))))
        return list(dict.fromkeys(found))

    @cached_property
    def _signalled(self) -> list[SearchTrain]:
        """Each train that has a signal or a train order, at each stage of its path."""
        moves, places = self._moves, self._moves.places
        first = [*moves.arrivals(), *(move for place in places for move in moves.by_section(place))]
        first += [run.move for place in places for run in self._model.signalling.every_run(place)]

        def further(train: SearchTrain) -> list[SearchTrain]:
            return [move.after for move in moves.progress(train, SearchState()) if move.after]

        return list(reach((move.after for move in first if move.after), further))


def _verbal(under: _Steps, path: _Steps) -> SearchTrain:
    return SearchTrain(under, path, AuthorityKind.VERBAL)
