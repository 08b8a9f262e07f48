r"""Which movements oppose each other, and which blocks lie between them (Rule 4011 §4.2).

A movement's *projection* is where its train would go if it failed to stop at its limit: onward as the
points lie, and both ways where their lie is in doubt. Two movements *oppose* if the projection of either
meets the other head on. Each branch of a projection that does so needs a clear block of its own.

Here A is authorised as far as the points P1, which have failed, and B as far as P2, which lie normal.

                          MAIN: clear
    A ===> P1 ---------------------------------- P2 <=== B
              \                                /
               +------ LOOP: a track unknown -+

1. `ahead` is A's projection: MAIN and LOOP, since P1 is in doubt, and then B's track, head on.
2. `towards` is each step from which a projection would meet A head on. B's path ends on one of them.
3. `_branches(A, B)` gives two oppositions, one through MAIN and one through LOOP. `_branches(B, A)` gives
   one through MAIN, since P2 lies that way.
4. This module judges nothing. The rules see that MAIN is clear, and hold it; and that LOOP is the only
   block on its branch and may not be clear, so they ask for it to be confirmed. Were LOOP occupied with no
   train named on it, that branch would have no block between, and A would be refused.

The branches of a throat are too many to list. So for each block `branches.py` keeps only the branch through
it that is worst off for clear blocks. If any branch lacks a clear block, one of those kept does too.
"""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain

from stationlimits.railway.branches import Meeting
from stationlimits.railway.graph import reach
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Step
from stationlimits.railway.movements import Movement, either_way
from stationlimits.railway.neighbourhood import Clearness, Neighbourhood, stand_in
from stationlimits.railway.routes import Onward


@dataclass(frozen=True)
class Opposition:
    """One branch of `runner`'s projection that meets `met` head on, and the blocks on the way."""

    runner: Movement
    met: Movement
    blocks: tuple[str, ...]


class Oppositions:
    """The oppositions that one movement is part of, or that it comes between."""

    def __init__(self, near: Neighbourhood, taken: frozenset[str], path: Iterable[str]) -> None:
        self.near = near
        self.movements = near.movements
        self.own = own = near.own
        own_tracks = own.tracks
        self._tables = near.movements.analysis.steps
        # A projection stops at a standing train, and at the edge of the neighbourhood.
        self._passable = passable = near.tracks.keys() - near.movements.standing
        project, back = self.movements.project, self.movements.project_back
        self._run_on: Onward = lambda step: project(step) if step.track in passable else ()
        # The steps of this movement's projection, and those from which a projection would meet it head on.
        self.ahead = self._projection(own)
        self._head_on = self._reversed(self.ahead)
        self.towards = reach(
            (s for step in sorted(own.steps) for s in back(step.reversed())),
            lambda step: back(step) if step.track in passable and step.track not in own_tracks else (),
        )
        unseen = near.unseen()
        # The routes of unknown signals that would oppose this movement if they showed PROCEED.
        self.possible: list[Movement] = []
        others = []
        for other in (*near.others, *unseen):
            if other.certain or other.hiding or not other.made_by:
                others.append(other)
            elif self.may_oppose(other):
                self.possible.append(other)
        coming = list(filter(self._is_coming, others))
        meeting = self._meeting(own, self._projection(*coming))
        self.found: list[Opposition] = []
        for other in others:
            self.found += self._running_at(other) if self._meets(other) else []
            self.found += self._branches(other, own, meeting) if other in coming else []
        self._look_beyond()
        # An unseen train can only raise a question, which can wait until the path is known to be clear.
        path_known = all(near.movements.situation.track(track) is not State.UNKNOWN for track in path)
        self.between_others = list(self._between_others(taken, unseen if path_known else []))

    def _meets(self, other: Movement) -> bool:
        return not self._head_on.isdisjoint(other.steps)

    def _is_coming(self, other: Movement) -> bool:
        return not self.towards.keys().isdisjoint(other.ends)

    def may_oppose(self, other: Movement) -> bool:
        return self._meets(other) or self._is_coming(other)

    def _starts(self, movement: Movement) -> list[Step]:
        """The first steps of a movement's projection."""
        return [step for end in movement.ends for step in self.movements.project(end)]

    def _projection(self, *movements: Movement) -> dict[Step, None]:
        return reach(chain.from_iterable(map(self._starts, movements)), self._run_on)

    def _reversed(self, steps: Iterable[Step]) -> set[Step]:
        return set(map(self._tables.reversed.of, steps))

    def unprotected(self) -> tuple[list[str], list[str]]:
        """The tracks that the projection reaches before any clear block, and the blocks that it
        passes through on its way to one that may hold a train."""
        situation, near = self.movements.situation, self.near
        reached = reach(self._starts(self.own), lambda s: self._run_on(s) if near.is_open(s.track) else ())
        suspect = [step for step in reached if situation.may_hide_train(step.track)]

        return list(dict.fromkeys(step.track for step in reached)), self._blocks_before(suspect, reached)

    def _blocks_before(self, ends: list[Step], among: Container[Step]) -> list[str]:
        """The blocks on the way to any of these steps, other than that step's own."""
        block_of, project_back = self._tables.block, self.movements.project_back
        found: dict[str | None, None] = {None: None}
        # The steps whose own blocks, and all before them, have been found.
        done: set[Step] = set()

        def back(step: Step) -> list[Step]:
            return [earlier for earlier in project_back(step) if earlier in among and earlier not in done]

        for end in ends:
            steps = reach(back(end), back)
            blocks = list(map(block_of.of, steps))
            found.update((block, None) for block in blocks if block != block_of[end])
            if all(block in found for block in blocks):
                done.update(steps)
        return list(filter(None, found))

    def _meeting(self, met: Movement, projected: Mapping[Step, None]) -> Meeting:
        return Meeting(met, projected.keys(), self._passable, self.near)

    def _branches(self, runner: Movement, met: Movement, meeting: Meeting) -> list[Opposition]:
        """The branches of `runner`'s projection that meet `met`: for each block, the worst one."""
        return [Opposition(runner, met, blocks) for blocks in meeting.worst_branches(self._starts(runner))]

    def _running_at(self, met: Movement) -> list[Opposition]:
        return self._branches(self.own, met, self._meeting(met, self.ahead))

    def _look_beyond(self) -> None:
        """Add the movements beyond the neighbourhood. They cannot refuse, but need a block held."""
        movements, near = self.movements, self.near
        # Round a ring, one that starts close by can still be met far away.
        distant = {m for m in movements.stated if m.made_by not in near.own_signals}
        if not distant:
            return

        def met(step: Step) -> list[Movement]:
            return [m for m in movements.on_track[step.track] if step.reversed() in m.steps and m in distant]

        def ending(step: Step) -> list[Movement]:
            return [m for m in movements.on_track[step.track] if step in m.ends and m in distant]

        may_lead = movements.analysis.reachability.may_lead
        for step in (step for step in self.ahead if step.track not in near.tracks):
            ahead = any(may_lead(step, used.reversed()) for m in distant for used in m.steps)
            if ahead and (other := self._first(step, movements.project, met)):
                self._hold_against(other, self._running_at(stand_in(other, step.reversed())))
        for step in (step for step in self.towards if step.track not in near.tracks):
            behind = any(may_lead(end, step) for m in distant for end in m.ends)
            if behind and (other := self._first(step, movements.project_back, ending)):
                runner = stand_in(other, step)
                meeting = self._meeting(self.own, self._projection(runner))
                self._hold_against(other, self._branches(runner, self.own, meeting))

    def _first(self, start: Step, onward: Onward, found: Callable[[Step], list[Movement]]) -> Movement | None:
        """The nearest movement that `found` accepts, going on from a step until a train is standing."""
        queue, seen = [start], {start}
        used, standing = self.movements.on_track, self.movements.standing
        for step in queue:
            if step.track in used and (movements := found(step)):
                return movements[0]
            for following in onward(step) if step.track not in standing else ():
                if following not in seen:
                    seen.add(following)
                    queue.append(following)
        return None

    def _hold_against(self, distant: Movement, branches: list[Opposition]) -> None:
        """Record the oppositions of a distant movement, each with its nearest clear block alone."""
        if not distant.certain:
            self.possible.append(distant)
            return
        for branch in branches:
            blocks = branch.blocks if branch.runner is self.own else branch.blocks[::-1]
            nearest = tuple(block for block in blocks if self.near.clearness(block) is Clearness.YES)[:1]
            self.found.append(Opposition(branch.runner, branch.met, nearest or blocks))

    def _between_others(self, taken: frozenset[str], unseen: list[Movement]) -> Iterator[Opposition]:
        """Oppositions of two other movements, one of them verbal, through a block that this one takes."""
        near = self.near
        free = {block for block in taken if not near.used_by_another(block)}
        if not free:
            return
        movements = [*(m for m in near.others if any(s.track in near.exposed for s in m.steps)), *unseen]
        verbal = [movement for movement in movements if movement.verbal]
        if not verbal:
            return
        through = either_way(track for block in free for track in near.layout.tracks_of[block])
        back, passable = self.movements.project_back, self._passable
        leading_in = reach(through, lambda step: [s for s in back(step) if s.track in passable])
        runners = [m for m in movements if not leading_in.keys().isdisjoint(self._starts(m))]
        # Anything may run at a verbal movement, but only a verbal one may run at any other.
        meetings = self._meetings_beyond(through, runners, verbal)
        signalled = [movement for movement in movements if not movement.verbal]
        meetings |= self._meetings_beyond(through, [m for m in runners if m.verbal], signalled)
        approaches = {met: meetings[met].by_way_of(through) for met in movements if met in meetings}
        for runner in runners:
            starts = self._starts(runner)
            for met, approach in approaches.items():
                if met is not runner and (runner.verbal or met.verbal) and not approach.isdisjoint(starts):
                    branches = self._branches(runner, met, meetings[met])
                    yield from (branch for branch in branches if not free.isdisjoint(branch.blocks))

    def _meetings_beyond(
        self, steps: frozenset[Step], runners: list[Movement], others: list[Movement]
    ) -> dict[Movement, Meeting]:
        """The meetings of those `others` that a runner's projection reaches at or beyond these steps."""
        projected = self._projection(*runners)
        beyond = self._reversed(reach(projected.keys() & steps, self._run_on))
        return {met: self._meeting(met, projected) for met in others if not beyond.isdisjoint(met.steps)}
