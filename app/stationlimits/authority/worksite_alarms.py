"""Signals that are cleared into blocked tracks, and trains that are moving towards them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from stationlimits.authority.blocking import Blocking
from stationlimits.authority.in_force import InForce, with_authorities
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.following.known import KnownRailway
from stationlimits.railway.graph import reach
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import RUNNING_SIGNALS, Step
from stationlimits.railway.movements import Movement, Movements
from stationlimits.railway.paths import find_path
from stationlimits.railway.routes import route_of
from stationlimits.railway.situation import Situation, Train
from stationlimits.railway.words import natural_order
from stationlimits.support.errors import InputError, listed


@dataclass(frozen=True)
class WorksiteAlarm:
    """A sentence about a threat to blocked tracks, with the ids of the signal or train and of the tracks."""

    words: str
    things: tuple[str, ...] = ()


def worksite_alarms(
    analysis: LayoutAnalysis,
    situation: Situation,
    in_force: Sequence[InForce],
    blocking: Mapping[str, Blocking],
) -> list[WorksiteAlarm]:
    blocked = {track for track, state in situation.stated.items() if state is State.BLOCKED}
    if not blocked:
        return []
    try:
        movements = Movements(analysis, with_authorities(analysis.layout, situation, in_force))
        return list(dict.fromkeys(_Threats(movements, blocked, in_force, blocking).alarms()))
    except InputError as error:
        # No alarm would mean that nothing is coming.
        return [WorksiteAlarm(f"The blocked tracks cannot be watched. {error.cause}")]


def threats_to_worksites(
    known: KnownRailway,
    in_force: Sequence[InForce],
    blocking: Mapping[str, Blocking],
    seen: Mapping[str, tuple[str, ...]],
) -> list[WorksiteAlarm]:
    """The worksite alarms on a railway that a feed may be following.

    `seen` has those that indications raised earlier. Each stands until this desk can see that it has ended.
    """
    feed_view, layout = known.feed_view, known.analysis.layout
    entered = (
        WorksiteAlarm(each.words, (id,))
        for id, each in known.disagreements.items()
        if each.entered == State.BLOCKED
    )
    unseen = (
        WorksiteAlarm(words, things)
        for words, things in seen.items()
        if feed_view is None
        or any(
            id in feed_view.doubts or feed_view.is_silent(known.analysis, id)
            for id in things
            if layout.thing(id)
        )
    )
    found = worksite_alarms(known.analysis, known.situation, in_force, blocking)
    return list({each.words: each for each in (*entered, *found, *unseen)}.values())


class _Threats:
    """Follows each movement to the blocked tracks that it reaches with no consent."""

    def __init__(
        self,
        movements: Movements,
        blocked: set[str],
        in_force: Sequence[InForce],
        blocking: Mapping[str, Blocking],
    ) -> None:
        self._blocking = blocking
        self._movements, self._blocked, self._in_force = movements, blocked, in_force
        self._layout, self._situation = movements.layout, movements.situation

    def alarms(self) -> Iterator[WorksiteAlarm]:
        for authority in self._in_force:
            name, reported = f"Train {authority.train.name}", (Step(t, True) for t in authority.overran_onto)
            yield from self._alarms(authority.train.id, name, set(), ("has overrun into {}", reported))
        for movement in self._movements.stated:
            if train := self._situation.trains_by_id.get(movement.made_by or ""):
                yield from self._of_train(train, movement)
            elif movement.certain:
                yield from self._of_signal(movement)

    def _of_signal(self, movement: Movement) -> Iterator[WorksiteAlarm]:
        signal = self._layout.markers[movement.made_by or ""]
        route = route_of(self._layout, self._situation, signal)
        assert route is not None
        # It may have been cleared for an authority that passes it.
        passing = (a for a in self._in_force if route.start in a.steps[len(a.train.tracks) - 1 : -1])
        consent = {track for authority in passing for track, _ in authority.request.consent}
        for train in self._situation.trains:
            leaving = self._may_leave(train)
            if leaving and route.start in self._path_of(train)[len(train.tracks) - 1 : -1]:
                consent |= leaving
        yield from self._alarms(
            signal.id,
            f"Signal {self._layout.name_of(signal.id)}",
            consent,
            ("is cleared into {}", route.certain),
            ("is cleared over points in doubt, and may lead into {}", route.steps),
            ("is cleared, and automatic signals beyond it lead into {}", movement.steps),
        )

    def _of_train(self, train: Train, movement: Movement) -> Iterator[WorksiteAlarm]:
        if train.may_be_moving:
            way = ("may be moving towards {}", movement.steps)
            if self._blocked.isdisjoint(train.tracks):  # One that is there already has an alarm of its own.
                yield from self._alarms(train.id, f"Train {train.name}", set(), way)
            return
        path = self._path_of(train)
        authority = next((a for a in self._in_force if a.moving == train), None)
        # The rules watch the points on an authority's path, and raise its own alarm.
        astray = () if authority else self._astray(path[len(train.tracks) - 1 :])
        intruding = () if authority else path[: len(train.tracks)]
        consent = {track for track, _ in authority.request.consent} if authority else set()
        leaving = set() if authority else self._may_leave(train).intersection(step.track for step in path)
        yield from self._alarms(
            train.id,
            f"Train {train.name}",
            consent | leaving | set(train.tracks).difference(step.track for step in intruding),
            ("is moving on {}", intruding),
            ("is moving towards {}", path),
            ("is moving towards points that may turn it into {}", astray),
            ("may run on past automatic signals into {}", movement.steps),
        )

    def _path_of(self, train: Train) -> tuple[Step, ...]:
        if train.movement is None:
            return ()
        return find_path(self._movements.analysis, self._situation, train, train.movement).steps

    def _may_leave(self, train: Train) -> set[str]:
        """The blocked tracks that a train has consent to leave by. A limit among them is not leaving."""
        tracks = {track for track, each in self._blocking.items() if train.name in each.may_leave}
        stays = tracks and any(step.track in tracks for step in self._path_of(train)[-1:])
        return set() if stays else tracks

    def _astray(self, path: Sequence[Step]) -> Iterable[Step]:
        """Where points that may lie against a path would take its train, up to the next running signal."""

        def onward(step: Step) -> Sequence[Step]:
            at_signal = any(marker.kind in RUNNING_SIGNALS for marker in self._layout.facing(step))
            return [] if at_signal else self._movements.project(step)

        return reach(
            [s for step in path[:-1] for s in self._movements.project(step) if s not in path], onward
        )

    def _alarms(
        self, id: str, name: str, allowed: set[str], *ways: tuple[str, Iterable[Step]]
    ) -> Iterator[WorksiteAlarm]:
        """Each track is named once, under the first of the ways that reaches it."""
        left = self._blocked - allowed
        for words, steps in ways:
            if reached := left.intersection(step.track for step in steps):
                left -= reached
                names = sorted(map(self._layout.name_of, reached), key=natural_order)
                tracks = f"blocked track{'s' if names[1:] else ''} {listed(names)}"
                yield WorksiteAlarm(f"{name} {words.format(tracks)}.", (id, *sorted(reached)))
