"""The branches by which projections meet one movement head on."""

from collections.abc import Container, Iterable, Mapping
from collections.abc import Set as AbstractSet
from functools import cached_property
from heapq import heapify, heappop, heappush

from stationlimits.railway.graph import reach
from stationlimits.railway.layout import Step
from stationlimits.railway.movements import Movement
from stationlimits.railway.neighbourhood import Clearness, Neighbourhood

# A branch's weight is how well it is protected. One clear block outweighs any number of doubtful ones.
_WEIGHTS = {Clearness.NO: 0, Clearness.PERHAPS: 1, Clearness.YES: 1_000_000}
# For each step reached: the least total weight on the way to it, and the step before.
_Lightest = dict[Step, tuple[int, Step | tuple[()]]]


class Meeting:
    """The steps that lead head on to one movement. They are found once for all that run at it."""

    def __init__(
        self, met: Movement, projected: AbstractSet[Step], passable: Container[str], near: Neighbourhood
    ) -> None:
        """`projected` has the whole projection of each movement that will be asked about.

        `passable` has the tracks that a projection runs on from.
        """
        self._near, self._tables = near, near.movements.analysis.steps
        back = near.movements.project_back
        # A route in doubt may not really use a track, so only a head-on meeting ends the projection.
        barred = met.tracks if len(met.ends) == 1 else frozenset()
        self._head_on = head_on = projected & set(map(self._tables.reversed.of, met.steps))

        # Work back from `met`, so that branches which lead elsewhere are never followed.
        leading = list(head_on)
        onward: dict[Step, list[Step]] = {step: [] for step in leading}
        before: dict[Step, list[Step]] = {}
        for step in leading:
            before[step] = []
            for earlier in back(step):
                runs_on = earlier.track in passable and earlier.track not in barred
                if runs_on and earlier in projected and earlier not in head_on:
                    before[step].append(earlier)
                    if earlier not in onward:
                        onward[earlier] = []
                        leading.append(earlier)
                    onward[earlier].append(step)
        self._onward, self._before = onward, before

    def by_way_of(self, steps: AbstractSet[Step]) -> AbstractSet[Step]:
        """The steps from which a branch runs over one of these before it meets the movement."""
        return reach(self._before.keys() & steps, self._before.__getitem__).keys()

    @cached_property
    def _weight(self) -> dict[Step, int]:
        by_block = {block: _WEIGHTS[self._near.clearness(block)] for block in set(self._block.values())}
        return {step: by_block[block] for step, block in self._block.items()}

    @cached_property
    def _block(self) -> dict[Step, str | None]:
        """The block of each step. One that meets the movement is not between the two, so it has none."""
        return {step: self._tables.block[step] for step in self._onward} | dict.fromkeys(self._head_on)

    @cached_property
    def _homeward(self) -> _Lightest:
        return _lightest(self._head_on, self._before, self._weight)

    def worst_branches(self, starts: Iterable[Step]) -> list[tuple[str, ...]]:
        """The blocks of the branches from these steps. For each block, only the worst branch is given.

        The worst is the lightest: it has the fewest clear blocks, and then the fewest that may be clear.
        """
        weight, block_of, homeward = self._weight, self._block, self._homeward
        # The lightest branch through a step is the lightest way out to it, then the lightest way on.
        outward = _lightest((step for step in starts if step in weight), self._onward, weight)
        totals = {s: outward[s][0] + on - weight[s] for s, (on, _) in homeward.items() if s in outward}
        branches = []
        covered: set[str | None] = set()
        for step in sorted(totals, key=totals.__getitem__):
            if block_of[step] not in covered:
                steps = [*reversed(_trail(outward, step)), *_trail(homeward, step)]
                blocks = tuple(filter(None, dict.fromkeys(map(block_of.__getitem__, steps))))
                covered.update(blocks, [None])
                branches.append(blocks)
        return branches


def _lightest(
    starts: Iterable[Step], onward: Mapping[Step, list[Step]], weight: Mapping[Step, int]
) -> _Lightest:
    """Dijkstra's search from many steps at once. Ties go by the steps' names, since `starts` may be a set."""
    queue: list[tuple[int, Step, Step | tuple[()]]] = [(weight[step], step, ()) for step in starts]
    heapify(queue)
    best: _Lightest = {}
    while queue:
        total, step, previous = heappop(queue)
        if step not in best:
            best[step] = (total, previous)
            for following in onward[step]:
                if following not in best:
                    heappush(queue, (total + weight[following], following, step))
    return best


def _trail(lightest: _Lightest, step: Step) -> list[Step]:
    trail = [step]
    while previous := lightest[trail[-1]][1]:
        trail.append(previous)
    return trail
