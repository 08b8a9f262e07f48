"""Everything that is moving or may be: trains with an authority, and the routes of signals."""

from collections.abc import Iterable
from dataclasses import dataclass

from stationlimits.errors import InputError
from stationlimits.railway.layout import RUNNING_SIGNALS, SIGNALS, Layout, NodeKind, Step
from stationlimits.railway.paths import find_path, train_steps
from stationlimits.railway.routes import route_of
from stationlimits.railway.situation import Authority, Direction, Situation, State
from stationlimits.railway.survey import Survey
from stationlimits.railway.walking import reach


@dataclass(frozen=True, eq=False)
class Movement:
    """The steps that a train or a signal's route uses. It is not `certain` if the signal is unknown."""

    made_by: str | None
    steps: frozenset[Step]
    ends: tuple[Step, ...]
    blocks: frozenset[str]
    certain: bool = True
    verbal: bool = False

    @property
    def tracks(self) -> set[str]:
        return {step.track for step in self.steps}


def blocks_of(layout: Layout, steps: Iterable[Step]) -> frozenset[str]:
    return frozenset(block for step in steps if (block := layout.tracks[step.track].block))


class Movements:
    """The movements of one situation, and how a projection runs through it."""

    def __init__(self, survey: Survey, situation: Situation, setting_off: str | None = None) -> None:
        """`setting_off` is the train under test, which ends no projection as one at a stand would."""
        self.survey = survey
        self.layout = layout = survey.layout
        self.situation = situation
        at_stand = (train for train in situation.trains if not train.movement and train.id != setting_off)
        self.standing = {track for train in at_stand for track in train.tracks}
        self.stated: list[Movement] = []
        # The tracks of signals said to be, or perhaps to be, at PROCEED.
        self.signalled: list[str] = []
        self._of_signal: dict[str, list[Movement]] = {}
        self._projected: dict[Step, list[Step]] = {}
        for train in situation.trains:
            if train.movement is None:
                train_steps(layout, train, Direction.DOWN)
                continue
            try:
                steps = find_path(survey, situation, train, train.movement).steps
            except InputError as error:
                raise InputError(f"The movement of {train.name} cannot be followed. {error.cause}") from error
            # An authority of a kind not stated may be verbal, which is the kind that holds a block.
            verbal = train.authority in (Authority.VERBAL, None)
            blocks = blocks_of(layout, steps)
            self.stated.append(Movement(train.id, frozenset(steps), steps[-1:], blocks, verbal=verbal))
        for id, state in situation.stated.items():
            if state in (State.PROCEED, State.UNKNOWN) and id in layout.markers:
                self.stated += self.of_signal(id)
        self.using: dict[str, list[Movement]] = {}
        self.on_step: dict[Step, list[Movement]] = {}
        for movement in self.stated:
            for block in movement.blocks:
                self.using.setdefault(block, []).append(movement)
            for step in movement.steps:
                self.on_step.setdefault(step, []).append(movement)

    def of_signal(self, id: str) -> list[Movement]:
        if id not in self._of_signal:
            self._of_signal[id] = self._route_of(id)
        return self._of_signal[id]

    def _route_of(self, id: str) -> list[Movement]:
        signal = self.layout.markers[id]
        route = route_of(self.layout, self.situation, signal) if signal.kind in SIGNALS else None
        if signal.kind in SIGNALS and id in self.situation.stated:
            # With a fault at the signal or on its route, nothing says how far the route really goes.
            near = (signal.approach, *self.layout.tracks_at.get(signal.at or "", ()))
            self.signalled += [*filter(None, near), *(step.track for step in (route.steps if route else ()))]
        if route is None:
            return []
        certain = self.situation.signal(id) is State.PROCEED
        blocks = blocks_of(self.layout, route.steps)
        return [Movement(id, frozenset(route.steps), route.ends, blocks, certain)]

    def of_unstated_signals(self, tracks: Iterable[str]) -> list[Movement]:
        """The routes that may be set over these tracks by signals of which nothing has been said."""
        signals = [] if self.situation.assume_normal else self.signals_over(tracks)
        return [m for id in signals if id not in self.situation.stated for m in self.of_signal(id)]

    def signals_over(self, tracks: Iterable[str]) -> list[str]:
        """The signals with a route over these tracks, if the points lay for it."""
        layout = self.layout

        def back_to_a_signal(step: Step) -> Iterable[Step]:
            return () if any(m.kind in RUNNING_SIGNALS for m in layout.facing(step)) else layout.before(step)

        starts = [s for track in tracks for down in (True, False) for s in layout.before(Step(track, down))]
        markers = (marker for step in reach(starts, back_to_a_signal) for marker in layout.facing(step))
        return [marker.id for marker in markers if marker.kind in SIGNALS]

    def project(self, step: Step) -> list[Step]:
        """Where a projection goes from the end of a step. Open catchpoints end it."""
        found = self._projected.get(step)
        if found is None:
            found = self._projected[step] = self._project(step)
        return found

    def _project(self, step: Step) -> list[Step]:
        node = self.layout.nodes.get(self.layout.node_ahead(step))
        derails = node is not None and node.kind is NodeKind.CATCHPOINTS and node.approach == step.track
        if node and derails and self.situation.catchpoints(node.id) is State.OPEN:
            return []
        return self.situation.as_points_lie(self.layout, step)

    def project_back(self, step: Step) -> list[Step]:
        """The steps from which a projection would come onto this one."""
        return [earlier for earlier in self.layout.before(step) if step in self.project(earlier)]
