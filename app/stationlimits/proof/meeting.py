"""Which trains can meet: how far each could get by itself, and what it would then come near."""

from collections.abc import Iterable
from typing import NamedTuple

from stationlimits.proof.clearances import Leg
from stationlimits.proof.model import Model
from stationlimits.proof.signalling import Needs
from stationlimits.proof.state import SearchTrain
from stationlimits.railway.graph import reach
from stationlimits.railway.layout import Step


class Lies(NamedTuple):
    """The points and catchpoints that must be thrown, and those that must not."""

    thrown: frozenset[str] = frozenset()
    normal: frozenset[str] = frozenset()

    def agree(self, other: "Lies") -> bool:
        return self.thrown.isdisjoint(other.normal) and self.normal.isdisjoint(other.thrown)

    def and_also(self, other: "Lies") -> "Lies":
        return Lies(self.thrown | other.thrown, self.normal | other.normal)


class Reach(NamedTuple):
    """All that a train may use, however the points lie, and all that an invariant looks at beside it."""

    # Its blocks and tracks, and the hand points that its crew sets.
    used: frozenset[str]
    # Those, and the tracks beside its diamonds.
    barred: frozenset[str]
    swept: frozenset[Leg]
    fouled: frozenset[Leg]
    # The steps that it may move over, and those on which an overrun would meet another train head on.
    steps: frozenset[Step]
    facing: frozenset[Step]
    # The first block of another's that an overrun could enter.
    beyond: frozenset[str]

    def meets(self, other: "Reach") -> bool:
        return self._comes_to(other) or other._comes_to(self)

    def _comes_to(self, other: "Reach") -> bool:
        return not (
            self.barred.isdisjoint(other.used)
            and self.swept.isdisjoint(other.fouled)
            and (self.beyond.isdisjoint(other.used) or self.facing.isdisjoint(other.steps))
        )


class Clearing(NamedTuple):
    """A controlled signal that may be cleared for a train, one of its routes, and the reach with it."""

    signal: str
    needs: Needs
    lies: Lies
    reach: Reach


class Outlook(NamedTuple):
    """A train with the lies that it needs, its reach with no signal cleared, and its reach with any."""

    train: SearchTrain
    lies: Lies
    reach: Reach
    clearings: list[Clearing]
    widest: Reach

    def meets(self, other: "Outlook") -> bool:
        """Only one controlled signal is cleared at a time."""
        return self.widest.meets(other.reach) or other.widest.meets(self.reach)


class Outlooks:
    """Works out the outlook of each train at one station."""

    def __init__(self, model: Model) -> None:
        self._model, self._track_map, self._signalling = model, model.track_map, model.signalling

    def of(self, train: SearchTrain) -> Outlook:
        alone = self._running_on([train])
        own, clearings, further = self._reach(alone), [], []
        runs = self._signalling.every_run(train)
        for signal, under in self._signalling.faced(train).items():
            for route in (
                self._signalling.every_route(signal, under[-1])
                if signal not in self._signalling.automatic
                else ()
            ):
                taken = (r.move.after for r in runs if r.move.signal == signal and r.needs == route.needs)
                after = self._running_on(filter(None, taken))
                further += after
                with_it = self._reach([*alone, *after]) if after else own
                clearings.append(Clearing(signal, route.needs, self.lies(route.needs), with_it))
        lies = self.lies(self._track_map.needs(train.steps) if train.authority else ())
        return Outlook(train, lies, own, clearings, self._reach([*alone, *further]) if further else own)

    def lies(self, needs: Iterable[tuple[str, bool]], by_hand: bool = False) -> Lies:
        """What these needs ask of the detected points or, if `by_hand`, of the hand points."""
        track_map = self._track_map
        wanted = [
            (id, need)
            for points, need in needs
            if (points in track_map.hand_points) == by_hand
            for id in track_map.lever(points)
        ]
        return Lies(
            frozenset(id for id, need in wanted if need), frozenset(id for id, need in wanted if not need)
        )

    def _running_on(self, trains: Iterable[SearchTrain]) -> list[SearchTrain]:
        """These trains, and all that they could become by passing automatic signals."""

        def past_automatics(train: SearchTrain) -> Iterable[SearchTrain]:
            runs = (run.move for run in self._signalling.every_run(train))
            return (run.after for run in runs if run.after and run.signal in self._signalling.automatic)

        return list(reach(trains, past_automatics))

    def _reach(self, trains: list[SearchTrain]) -> Reach:
        track_map = self._track_map
        prints = [self._model.invariants.footprints[train] for train in trains]
        moving = [(train, each) for train, each in zip(trains, prints, strict=True) if train.authority]
        used = {id for each in prints for id in (*each.blocks, *each.tracks)}
        used.update(id for _, each in moving for lever, _ in each.sets_by_hand for id in lever)
        beside = (
            track for _, each in moving for diamond in each.diamonds for track in track_map.joined[diamond]
        )
        beyond: set[str] = set()
        for train, each in moving:
            beyond.update(self._first_blocks_beyond(train.steps[-1], each.blocks))
        facing = [track_map.facing(train.steps[-1]) for train, _ in moving]
        return Reach(
            frozenset(used),
            frozenset(used.union(beside)),
            frozenset().union(*(each.swept for _, each in moving)),
            frozenset().union(*(each.fouled for each in prints)),
            frozenset(step for train, _ in moving for step in train.steps),
            facing[0] if len(facing) == 1 else frozenset().union(*facing),
            frozenset(beyond),
        )

    def _first_blocks_beyond(self, end: Step, own: frozenset[str]) -> set[str]:
        track_map = self._track_map
        overrun = reach([end], lambda s: track_map.onward(s) if track_map.block(s.track) in own else ())
        return {track_map.block(step.track) for step in overrun} - own
