"""The part of the railway that can bear on one movement, and which of its blocks are clear.

Nothing beyond a clear block can refuse a movement, so the work stops a few blocks out.
"""

from collections import defaultdict, deque
from collections.abc import Collection, Iterable
from dataclasses import replace
from enum import IntEnum

from stationlimits.railway.graph import reach
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Step
from stationlimits.railway.movements import Movement, Movements

# How many blocks that are or may be clear the neighbourhood takes in, in each direction.
DEPTH = 6


class Clearness(IntEnum):
    """Whether a block can serve as the one between two movements."""

    NO = 0
    PERHAPS = 1
    YES = 2


class Neighbourhood:
    """The tracks, blocks and other movements within `DEPTH` clear blocks of one movement."""

    def __init__(
        self, movements: Movements, own: Movement, own_signals: Collection[str], also: Iterable[str]
    ) -> None:
        """`also` has tracks that bear on the movement however far off they are."""
        self.movements = movements
        self.layout = layout = movements.layout
        self.own = own
        self.own_signals = own_signals
        self._ruled_out: dict[str | None, bool] = {None: True}
        situation, may_be_clear = movements.situation, (State.CLEAR, State.UNKNOWN)
        self._not_clear = {id for id, state in situation.stated.items() if state not in may_be_clear}
        self._not_clear.update(situation.trains_on)
        self._awaited: dict[str, list[str]] = {}
        self._clearness: dict[str | None, Clearness] = {}
        seeds = sorted({*own.tracks, *(t for block in own.blocks for t in layout.tracks_of[block])})
        self._homes = {tuple(movements.analysis.within.get(track, ())) for track in own.tracks}
        self.tracks = self._spread(list(dict.fromkeys((*seeds, *also))))
        self.blocks = {block for track in self.tracks if (block := layout.tracks[track].block)}

        whole_blocks = [track for block in sorted(self.blocks) for track in layout.tracks_of[block]]
        nearby = [m for block in sorted(self.blocks) for m in movements.using.get(block, ())]
        nearby += movements.in_doubt_over(whole_blocks)
        self.others = [m for m in dict.fromkeys(nearby) if m.made_by not in own_signals]
        # By block: the unknown signals and hidden trains that could send a movement into it.
        self._doubts: defaultdict[str, list[str]] = defaultdict(list)
        for other in self.others:
            if other.made_by and not other.certain:
                for block in other.blocks:
                    self._doubts[block].append(other.made_by)

        self._clear = {block for block in self.blocks if self.clearness(block) is Clearness.YES}
        # Exposed: reached from the movement without crossing a block known to be clear.
        neighbours = movements.analysis.steps.neighbours
        self.exposed = reach(seeds, lambda t: neighbours[t] if self.is_open(t) else ())

    def _spread(self, seeds: list[str]) -> dict[str, int]:
        tracks, neighbours = self.layout.tracks, self.movements.analysis.steps.neighbours
        depths = dict.fromkeys(seeds, 0)
        queue = deque(seeds)
        while queue:
            track = queue.popleft()
            here, own_block = depths[track], tracks[track].block
            for other in neighbours[track]:
                known = depths.get(other, DEPTH + 1)
                if known <= here:
                    continue
                block = tracks[other].block
                if block == own_block or self.ruled_out(block):
                    depths[other] = here
                    queue.appendleft(other)
                elif (depth := here + self._cost(other)) < known:
                    depths[other] = depth
                    queue.append(other)
        return depths

    def _cost(self, track: str) -> int:
        """How much a block counts towards `DEPTH`. An unknown one at another station is most of it."""
        within = self.movements.analysis.within
        away = track in within and tuple(within[track]) not in self._homes
        return DEPTH - 2 if away and self.movements.situation.track(track) is State.UNKNOWN else 1

    def used_by_another(self, block: str) -> bool:
        users = self.movements.using.get(block, ())
        return any(m.certain and m.made_by not in self.own_signals for m in users)

    def ruled_out(self, block: str | None) -> bool:
        """Whether a block is known to be occupied, blocked or in use, or cannot be watched."""
        if block is not None and block not in self._ruled_out:
            self._ruled_out[block] = (
                block in self.own.blocks
                or not self._not_clear.isdisjoint(self.layout.tracks_of[block])
                or (block in self.movements.using and self.used_by_another(block))
            )
        return self._ruled_out[block]

    def awaited(self, block: str) -> list[str]:
        """The tracks and signals in doubt that keep a block from being known to be clear."""
        if block not in self._awaited:
            situation = self.movements.situation
            tracks = [t for t in self.layout.tracks_of[block] if situation.track(t) is State.UNKNOWN]
            self._awaited[block] = list(dict.fromkeys(tracks + self._doubts[block]))
        return self._awaited[block]

    def clearness(self, block: str | None) -> Clearness:
        if block not in self._clearness:
            if block is None or self.ruled_out(block):
                self._clearness[block] = Clearness.NO
            else:
                self._clearness[block] = Clearness.PERHAPS if self.awaited(block) else Clearness.YES
        return self._clearness[block]

    def clearness_at(self, track: str) -> Clearness:
        return self.clearness(self.layout.tracks[track].block)

    def is_open(self, track: str) -> bool:
        """Whether a track is in the neighbourhood, in a block not known to be clear."""
        return track in self.tracks and self.layout.tracks[track].block not in self._clear

    def unseen(self) -> list[Movement]:
        """Stand-ins for whatever may be coming from beyond, where no block is known to be clear."""
        verbal = any(m.verbal and not m.blocks & self.blocks for m in self.movements.stated)
        rim = [Step(t, down) for t in self.exposed if t not in self.tracks for down in (True, False)]
        inward = [step for step in rim if any(w.step.track in self.tracks for w in self.layout.ways(step))]
        return [
            Movement(None, frozenset({s}), (s,), frozenset(), certain=False, verbal=verbal) for s in inward
        ]


def stand_in(movement: Movement, step: Step) -> Movement:
    """A movement beyond the neighbourhood, as seen from the step by which it would come in."""
    return replace(movement, steps=frozenset({step}), ends=(step,), blocks=frozenset())
