"""The path of a train to its destination."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice, pairwise, takewhile
from typing import NamedTuple

from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.graph import reach
from stationlimits.railway.kinds import NodeKind, State
from stationlimits.railway.layout import TRAINSTOPS, Layout, Lie, Step, Way
from stationlimits.railway.situation import LIES, Direction, Journey, Situation, Train
from stationlimits.support.errors import InputError, listed

_PATHS_LISTED = 6
_POINTS_NAMED = 4
_SEARCH_BUDGET = 20_000
# A path this long has left its station, and may have missed its destination.
_FAR = 20


class Passage(NamedTuple):
    """A node passed, with the lie that this needs of it."""

    arriving: Step
    node: str
    leaving: Step
    lie: Lie | None


@dataclass(frozen=True)
class Path:
    """A train's own tracks from rear to front, then the tracks ahead of it."""

    under: tuple[Step, ...]
    ahead: tuple[Step, ...]

    @property
    def steps(self) -> tuple[Step, ...]:
        return self.under + self.ahead

    @property
    def tracks(self) -> tuple[str, ...]:
        return tuple(step.track for step in self.ahead)

    @property
    def run_over(self) -> tuple[Step, ...]:
        """The steps that a movement is tested over. With none ahead, it draws up along its own track."""
        return self.ahead or self.under[-1:]

    @property
    def tracks_run_over(self) -> tuple[str, ...]:
        return tuple(step.track for step in self.run_over)


class SeveralPaths(InputError):
    """The journey must say which way to go. `choices` holds a `via` for each of the `paths` listed."""

    def __init__(self, cause: str, choices: Sequence[tuple[str, ...]], paths: Sequence[Path] = ()) -> None:
        super().__init__(cause)
        self.choices, self.paths = choices, paths


def passages(layout: Layout, steps: Sequence[Step]) -> list[Passage]:
    return [
        Passage(a, layout.node_ahead(a), b, next(way.lie for way in layout.ways(a) if way.step == b))
        for a, b in pairwise(steps)
    ]


def train_steps(layout: Layout, train: Train, direction: Direction) -> tuple[Step, ...]:
    """The tracks under a train, from its rear to its leading end."""
    if not train.tracks or len(set(train.tracks)) < len(train.tracks):
        raise InputError(f"Train {train.name} must stand on at least one track, each named once.")
    for down in (True, False):
        steps = [Step(train.tracks[0], down)]
        for track in train.tracks[1:]:
            steps += [way.step for way in layout.ways(steps[-1]) if way.step.track == track][:1]
        if len(steps) == len(train.tracks):
            break
    else:
        names = listed(map(layout.name_of, train.tracks))
        raise InputError(f"Train {train.name} cannot stand on {names}: they do not follow one another.")
    if not any(step.down for step in steps):
        names = ", ".join(layout.name_of(track) for track in reversed(train.tracks))
        raise InputError(f"List the tracks of train {train.name} from its Up end to its Down end: {names}.")
    return tuple(steps) if direction is Direction.DOWN else tuple(s.reversed() for s in reversed(steps))


def tracks_in_order(layout: Layout, tracks: Iterable[str]) -> tuple[str, ...]:
    """The tracks under a train, from its Up end to its Down end."""
    wanted = set(tracks)
    for first in (Step(track, down) for down in (True, False) for track in sorted(wanted)):
        steps = [first]
        while len(steps) < len(wanted):
            left = wanted - {step.track for step in steps}
            if not (onward := [way.step for way in layout.ways(steps[-1]) if way.step.track in left]):
                break
            steps.append(onward[0])
        if len(steps) == len(wanted) and any(step.down for step in steps):
            return tuple(step.track for step in steps)
    if not wanted:
        raise InputError("Tick the tracks that the train stands on.")
    raise InputError(
        f"A train cannot stand on {listed(sorted(map(layout.name_of, wanted)))}: they are not one line."
    )


def find_path(analysis: LayoutAnalysis, situation: Situation, train: Train, journey: Journey) -> Path:
    """The one path that a journey means. It is empty if the train is already there."""
    return _Search(analysis, situation, train, journey).path()


def via_for(
    analysis: LayoutAnalysis, situation: Situation, train: Train, journey: Journey, ahead: Sequence[Step]
) -> tuple[str, ...]:
    """The fewest tracks that pick out one path, however the points lie."""
    return _Search(analysis, situation, train, replace(journey, via=())).via_for(ahead)


def lies_against(layout: Layout, situation: Situation, passage: Passage) -> bool:
    """Whether points are known to have failed, or to lie the other way."""
    if passage.lie is None:
        return False
    state = situation.state_of(layout.nodes[passage.node])
    return state is State.FAILED or (state in LIES and LIES[state] is not passage.lie)


def needs_words(layout: Layout, situation: Situation, steps: Sequence[Step]) -> str:
    """Names the points that stand in the way of these steps, such as "needs P1 normal"."""
    against = (p for p in passages(layout, steps) if lies_against(layout, situation, p))
    needed = [f"{layout.name_of(p.node)} {p.lie}" for p in against]
    if len(needed) > _POINTS_NAMED:
        needed[_POINTS_NAMED - 1 :] = [f"{len(needed) - _POINTS_NAMED + 1} more"]
    return f"needs {listed(needed)}" if needed else ""


def marked_limit(layout: Layout, step: Step) -> str | None:
    """The buffer stop, signal or sign at the end of a step. One that faces the step comes first."""
    node = layout.nodes.get(layout.node_ahead(step))
    if node is None or node.kind is NodeKind.BUFFER_STOP:
        return node.id if node else None
    standing = (*layout.facing(step), *layout.markers_at.get(node.id, ()))
    return next((m.id for m in standing if m.kind not in TRAINSTOPS), None)


def destination_name(layout: Layout, situation: Situation, to: str) -> str:
    train = situation.trains_by_id.get(to)
    return train.name if train else layout.name_of(to)


class _Search:
    """The search for the path of one journey."""

    def __init__(
        self, analysis: LayoutAnalysis, situation: Situation, train: Train, journey: Journey
    ) -> None:
        self.analysis = analysis
        self.layout = layout = analysis.layout
        self.situation = situation
        self.train = train
        self.journey = journey
        self.under = train_steps(layout, train, journey.direction)
        self.via = set(journey.via) - set(train.tracks)
        self.gave_up = False
        self._ways_on: dict[Step, list[Step]] = {}
        marker, other = layout.markers.get(journey.to), situation.trains_by_id.get(journey.to)
        self.goal_node = marker.at if marker else journey.to
        self.goal_tracks = other.tracks if other else (journey.to,)

    def path(self) -> Path:
        if self._arrived(self.under[-1]):
            return Path(self.under, ())
        if lying := self._as_the_points_lie():
            return Path(self.under, lying)
        if not (self._may_arrive(self.under[-1]) or any(problem.fault for problem in self.analysis.problems)):
            raise self._none({})
        seen = self._explore()
        before = self._steps_before(seen)
        found = list(islice(self._paths(seen, before), _PATHS_LISTED + 1))
        if len(found) == 1 and not self.gave_up:
            return Path(self.under, found[0])
        raise self._several(found, before) if found else self._none(seen)

    def via_for(self, ahead: Sequence[Step]) -> tuple[str, ...]:
        before = self._steps_before(self._explore())
        if not all(step in before for step in ahead):
            return tuple(step.track for step in ahead)
        return self._telling_apart(before)(ahead)

    def _arrived(self, step: Step) -> bool:
        return step.track in self.goal_tracks or self.layout.node_ahead(step) == self.goal_node

    def _may_arrive(self, start: Step) -> bool:
        tracks = (*self.goal_tracks, *self.layout.tracks_at.get(self.goal_node or "", ()))
        goals = (Step(t, down) for t in tracks if t in self.layout.tracks for down in (True, False))
        return any(self.analysis.reachability.may_lead(start, goal) for goal in goals)

    def _as_the_points_lie(self) -> tuple[Step, ...]:
        """The path that all the points lie for, if there is one. This usual case needs no search."""
        steps, used = [self.under[-1]], set(self.train.tracks)
        while not self._arrived(steps[-1]):
            onward = [way.step for way in self.layout.ways(steps[-1]) if self._lies_for(steps[-1], way)]
            if not onward or onward[0].track in used:
                return ()
            if len(steps) % _FAR == 0 and not self._may_arrive(onward[0]):
                return ()
            steps.append(onward[0])
            used.add(onward[0].track)
        return tuple(steps[1:]) if self.via <= used else ()

    def _lies_for(self, step: Step, way: Way) -> bool:
        """Whether any points ahead of a step lie for a way. For hand points, a report of that will do."""
        if way.lie is None:
            return True
        state = self.situation.state_of(self.layout.nodes[self.layout.node_ahead(step)])
        return state in LIES and LIES[state] is way.lie

    def _onward(self, step: Step) -> list[Step]:
        if (found := self._ways_on.get(step)) is None:
            ways = () if self._arrived(step) else self.layout.ways(step)
            found = self._ways_on[step] = [w.step for w in ways if w.step.track not in self.train.tracks]
        return found

    def _explore(self) -> dict[Step, None]:
        """The steps ahead, taking in one station at a time until the destination is among them."""
        within = self.analysis.within
        seen: dict[Step, None] = {}
        next_station = [self.under[-1]]
        wanted, found = set(self.via), False

        def onward(step: Step) -> Iterator[Step]:
            for following in self._onward(step):
                if following in seen:
                    continue
                entering = within.get(following.track) not in (None, within.get(step.track))
                if entering:
                    next_station.append(following)
                else:
                    yield following

        while next_station and (wanted or not found):
            starts = next_station.copy()
            next_station.clear()
            ring = reach(starts, onward)
            seen |= ring
            wanted -= {step.track for step in ring}
            found = found or any(map(self._arrived, ring))
        return seen

    def _steps_before(self, seen: dict[Step, None]) -> dict[Step, list[Step]]:
        before: dict[Step, list[Step]] = {}
        for step in seen:
            for following in self._onward(step):
                before.setdefault(following, []).append(step)
        return before

    def _paths(self, seen: dict[Step, None], before: Mapping[Step, list[Step]]) -> Iterator[tuple[Step, ...]]:
        """Each path to the destination, found depth first along steps that can still reach every `via`."""

        def leading_to(steps: list[Step]) -> dict[Step, None]:
            return reach(steps, lambda step: before.get(step, ()))

        useful = leading_to([step for step in seen if self._arrived(step)])
        to_via = {track: leading_to([s for s in useful if s.track == track]) for track in self.via}
        trail: dict[str, Step] = {}
        choices = [iter(self._onward(self.under[-1]))]
        for _ in range(_SEARCH_BUDGET + 2 * len(useful)):
            taken = next(choices[-1], None)
            if taken is None:
                choices.pop()
                if not choices:
                    return
                trail.popitem()
            elif (
                taken in useful
                and taken.track not in trail
                and all(track in trail or taken in steps for track, steps in to_via.items())
            ):
                trail[taken.track] = taken
                choices.append(iter(self._onward(taken)))
                if self._arrived(taken):
                    yield tuple(trail.values())
        self.gave_up = True

    def _name(self) -> str:
        return destination_name(self.layout, self.situation, self.journey.to)

    def _telling_apart(
        self, before: Mapping[Step, list[Step]]
    ) -> Callable[[Sequence[Step]], tuple[str, ...]]:
        """Gives a function that names a track wherever another road leaves a path and would rejoin it."""

        @cache
        def leading_to(*steps: Step) -> dict[Step, None]:
            return reach(steps, lambda step: before.get(step, ()))

        def longest_before_rejoining(steps: Sequence[Step]) -> str:
            alone = [steps[0], *takewhile(lambda step: len(before[step]) == 1, steps[1:])]
            middle_first = sorted(range(len(alone)), key=lambda at: abs(at - len(alone) // 2))
            tracks = (self.layout.tracks[alone[at].track] for at in middle_first)
            return max(tracks, key=lambda track: track.length or 0).id

        goals = tuple(step for step in before if self._arrived(step))

        def tracks(ahead: Sequence[Step]) -> tuple[str, ...]:
            steps, target, named = (self.under[-1], *ahead), goals, list[str]()
            for at in range(len(ahead), 0, -1):
                others = (other for other in self._onward(steps[at - 1]) if other != steps[at])
                if steps[at].track in self.via:
                    target = (steps[at],)
                elif any(other in leading_to(*target) for other in others):
                    named.insert(0, longest_before_rejoining(steps[at:]))
                    target = (steps[at],)
            return tuple(named)

        return tracks

    def _several(self, found: list[tuple[Step, ...]], before: Mapping[Step, list[Step]]) -> InputError:
        paths, layout = found[:_PATHS_LISTED], self.layout
        choices = list(map(self._telling_apart(before), paths))
        ways = []
        for choice, path in zip(choices, paths, strict=True):
            needs = needs_words(layout, self.situation, (self.under[-1], *path))
            names = ", ".join(map(layout.name_of, choice or (path[0].track,)))
            ways.append(f"{names} ({needs})" if needs else names)
        more = "; and others" if len(found) > _PATHS_LISTED or self.gave_up else ""
        return SeveralPaths(
            f"{self.train.name} has more than one path to {self._name()}, and the points lie for none of "
            f"them. Choose one: via {'; or via '.join(ways)}{more}.",
            [(*self.journey.via, *choice) for choice in choices],
            [Path(self.under, path) for path in paths],
        )

    def _none(self, seen: dict[Step, None]) -> InputError:
        via = f" via {listed(map(self.layout.name_of, self.journey.via))}" if self.via else ""
        cause = (
            f"{self.train.name} has no path to {self._name()}{via} in the "
            f"{self.journey.direction.capitalize()} direction. The limit must lie ahead of the leading end."
        )
        if faults := self.analysis.faults_near(step.track for step in seen):
            cause += f" The layout has a fault on the way: {faults[0].message}"
        return InputError(cause)
