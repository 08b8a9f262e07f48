"""What the signals let trains do with no word from the controller, worked out for the proof alone."""

from collections.abc import Collection, Iterator
from functools import cached_property
from typing import NamedTuple

from stationlimits.proof.invariants import Invariants
from stationlimits.proof.state import AuthorityKind, Move, MoveKind, SearchState, SearchTrain
from stationlimits.proof.track_map import TrackMap
from stationlimits.railway.graph import reach
from stationlimits.railway.kinds import MarkerKind
from stationlimits.railway.layout import RUNNING_SIGNALS, SIGNALS, Marker, Step

_Steps = tuple[Step, ...]
Needs = tuple[tuple[str, bool], ...]


class Route(NamedTuple):
    """One route of a signal, with what it needs of the points."""

    steps: _Steps
    needs: Needs


class Run(NamedTuple):
    """A train's run past a signal, with what it needs of the points."""

    move: Move
    needs: Needs


class Signalling:
    """The automatic signals, and an interlocking for the controlled ones, in the area explored."""

    def __init__(
        self, track_map: TrackMap, invariants: Invariants, inside: frozenset[str], area: Collection[str]
    ) -> None:
        self._track_map, self._invariants, self._inside, self._area = track_map, invariants, inside, area
        self._facing: dict[Step, list[Marker]] = {}
        for signal in (m for m in track_map.layout.markers.values() if m.kind in SIGNALS):
            if signal.at and signal.approach and signal.approach in area:
                step = track_map.away(signal.at, signal.approach).reversed()
                self._facing.setdefault(step, []).append(signal)
        self.automatic = frozenset(
            s.id for signals in self._facing.values() for s in signals if s.kind is MarkerKind.AUTOMATIC
        )
        self._known_routes: dict[str, list[Route]] = {}
        self._known_runs: dict[SearchTrain, list[Run]] = {}
        self._known_faced: dict[SearchTrain, dict[str, _Steps]] = {}

    def allows(self, state: SearchState, move: Move) -> bool:
        """Whether a train may have the path that a move gives it, by signal or order.

        The signalling knows where each train is, but nothing of a verbal authority.
        """
        known = _as_signalling_knows(state.with_train(move.before, move.after))
        return not any(move.after in (b.train, b.other) for b in self._invariants.breaches(known))

    def could_arise(self, state: SearchState) -> bool:
        """Whether the signalling would allow every path that it is said to have given."""
        signalled = any(train.authority is AuthorityKind.SECTION for train in state.trains)
        return not (signalled and any(self._invariants.breaches(_as_signalling_knows(state))))

    def runs(self, state: SearchState) -> Iterator[Move]:
        """Each train's run past a signal that is cleared or clears by itself, once its route is allowed."""
        if self.automatic or state.cleared:
            for train in dict.fromkeys(train for train in state.trains if not train.restrained):
                for run, needs in self.every_run(train):
                    clear = (
                        run.signal not in state.failed
                        if run.signal in self.automatic
                        else run.signal == state.cleared
                    )
                    if clear and self._track_map.lie_for(needs, state.thrown):
                        yield run

    def automatic_ahead(self, train: SearchTrain, thrown: frozenset[str]) -> list[str]:
        """The automatic signals that a train could run on past next, if their routes were free."""
        runs = (run for run in self.every_run(train) if run.move.signal in self.automatic)
        return [run.move.signal for run in runs if self._track_map.lie_for(run.needs, thrown)]

    def may_run_on(self, train: SearchTrain) -> bool:
        """Whether a train's next signal is automatic, for any lie of the points."""
        return bool(self.automatic) and any(
            run.move.signal in self.automatic for run in self.every_run(train)
        )

    def automatic_passed(self, train: SearchTrain) -> list[str]:
        return [signal for signal in self.faced(train) if signal in self.automatic]

    def departures_passed(self, train: SearchTrain) -> list[str]:
        """The controlled signals that a path passes, and from which a route can leave the limits."""
        passed = (s for step in train.steps[len(train.under) - 1 : -1] for s in self._facing.get(step, ()))
        return [signal.id for signal in passed if signal.id in self._departures]

    @cached_property
    def _departures(self) -> frozenset[str]:
        def onward(step: Step) -> Collection[Step]:
            running = any(signal.kind in RUNNING_SIGNALS for signal in self._facing.get(step, ()))
            return () if running or step.track not in self._inside else self._track_map.onward(step)

        return frozenset(
            signal.id
            for step, signals in self._facing.items()
            if any(s.track not in self._inside for s in reach(self._track_map.onward(step), onward))
            for signal in signals
            if signal.id not in self.automatic
        )

    def faced(self, train: SearchTrain) -> dict[str, _Steps]:
        """The signals at a train, at its limit or on its verbal path, with its place when it is at each."""
        if train not in self._known_faced:
            length, steps = len(train.under), train.steps
            places = [steps[i : i + length] for i in range(len(train.ahead) + 1)]
            places = places if train.verbal else places[-1:]
            self._known_faced[train] = {
                signal.id: under
                for under in (places if train.authority else () if train.rake else train.either_way())
                for signal in self._facing.get(under[-1], ())
            }
        return self._known_faced[train]

    def clearings(self, state: SearchState, train: SearchTrain) -> Iterator[Move]:
        """The controlled signals that the interlocking would clear for a train."""
        for signal in () if state.cleared else self.faced(train):
            if signal not in self.automatic and self.would_clear(state, train, signal):
                yield Move(MoveKind.CLEAR, signal=signal)

    def would_clear(self, state: SearchState, train: SearchTrain, signal: str) -> bool:
        """Whether a train faces a signal, and its route is set and allowed."""
        under = self.faced(train).get(signal, ())
        routes = self._routes(signal, under[-1], state.thrown) if under else []
        place = train.place if under and train.is_on(under[-1].track) else 0
        signalled = (SearchTrain(under, route, AuthorityKind.SECTION, place=place) for route in routes)
        return bool(routes) and all(self.allows(state, Move(MoveKind.RUN_ON, train, s)) for s in signalled)

    def cleared_routes(self, state: SearchState) -> Iterator[Route]:
        """The route of the signal at PROCEED. It has one for each leg of any hand points."""
        for train in state.trains:
            if under := self.faced(train).get(state.cleared):
                routes = self.every_route(state.cleared, under[-1])
                yield from (route for route in routes if self._track_map.lie_for(route.needs, state.thrown))

    def locked(self, state: SearchState) -> Iterator[str]:
        """The points and catchpoints on the route of the signal at PROCEED."""
        return (points for route in self.cleared_routes(state) for points, _ in route.needs)

    def every_run(self, train: SearchTrain) -> list[Run]:
        """Each run that a train could make past its next signal, however the points lie."""
        if train.authority is AuthorityKind.UP_TO_TRAIN or train.rake:
            return []
        if train not in self._known_runs:
            self._known_runs[train] = list(self._find_runs(train))
        return self._known_runs[train]

    def _find_runs(self, train: SearchTrain) -> Iterator[Run]:
        clear_of, place = ((), 0) if train.ahead else (train.clear_of, train.place)
        for under in [train.steps[-len(train.under) :]] if train.authority else train.either_way():
            for approach in self._up_to_a_signal(under[-1]):
                on_the_way = tuple(self._track_map.needs(approach))
                for signal in self._facing.get(approach[-1], ()):
                    for route in self.every_route(signal.id, approach[-1]):
                        path = (*approach[1:], *route.steps)
                        after = SearchTrain(
                            under, path, AuthorityKind.SECTION, clear_of=clear_of, place=place
                        )
                        yield Run(
                            Move(MoveKind.RUN_ON, train, after, signal=signal.id), on_the_way + route.needs
                        )

    def _up_to_a_signal(self, start: Step) -> list[_Steps]:
        """Outside the limits a driver draws up to the next signal unasked. Inside them, nobody does."""
        found: list[_Steps] = [(start,)]
        for steps in found:
            if steps[-1] not in self._facing and steps[-1].track not in self._inside:
                found += [(*steps, step) for step in self._onward(steps)]
        return found

    def _routes(self, id: str, start: Step, thrown: frozenset[str]) -> list[_Steps]:
        """A signal's route as the points lie. It has one for each leg of any hand points."""
        return [r.steps for r in self.every_route(id, start) if self._track_map.lie_for(r.needs, thrown)]

    def every_route(self, id: str, start: Step) -> list[Route]:
        """A signal's routes, however the points lie. `start` is the step that arrives at it."""
        if id not in self._known_routes:
            running = self._track_map.layout.markers[id].kind in RUNNING_SIGNALS
            ending = RUNNING_SIGNALS if running else SIGNALS
            routes: list[_Steps] = []
            found: list[_Steps] = [(start,)]
            for steps in found:
                at_signal = len(steps) > 1 and any(s.kind in ending for s in self._facing.get(steps[-1], ()))
                if at_signal or self._area_ends(steps[-1]):
                    routes.append(steps[1:])
                else:
                    found += [(*steps, step) for step in self._onward(steps)]
            # The interlocking does not clear a running signal against the traffic.
            with_traffic = running and id not in self.automatic
            tracks = self._track_map.layout.tracks
            self._known_routes[id] = [
                Route(route, tuple(self._track_map.needs((start, *route))))
                for route in filter(None, routes)
                if not with_traffic or all(tracks[s.track].signalled_for(s.down) for s in route)
            ]
        return self._known_routes[id]

    def _area_ends(self, step: Step) -> bool:
        return not any(following.track in self._area for following in self._track_map.onward(step))

    def _onward(self, steps: _Steps) -> list[Step]:
        used = {step.track for step in steps}
        following = self._track_map.onward(steps[-1])
        return [step for step in following if step.track in self._area and step.track not in used]


def _as_signalling_knows(state: SearchState) -> SearchState:
    return SearchState(tuple(t.stopped() if t.verbal else t for t in state.trains), state.thrown)
