"""What a permit relies on, beyond the things that its path passes.

The checklist is worded from this. Any one change to the railway that would take the permit away must be
a change to something named here or on the path: tests/authority/test_checklist_is_enough.py tries them all.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from stationlimits.authority.measures import Measures
from stationlimits.authority.suitability import relied_clear
from stationlimits.railway.automatic_signals import clears_itself
from stationlimits.railway.clearance import overhang
from stationlimits.railway.graph import reach
from stationlimits.railway.kinds import MarkerKind, NodeKind, State
from stationlimits.railway.layout import SWITCHES, Marker, Step
from stationlimits.railway.movements import Movement, blocks_of
from stationlimits.railway.neighbourhood import Clearness
from stationlimits.railway.paths import train_steps
from stationlimits.railway.routes import Onward, route_of
from stationlimits.railway.situation import AT_STOP, Direction, Train


class Reliance:
    """The tracks, signals, points and trains that keep other movements away from a permitted one."""

    def __init__(self, measures: Measures) -> None:
        self._measures, self._movements, self._situation = measures, measures.movements, measures.situation
        self._layout = layout = measures.layout
        self._extent = extent = measures.extent
        self._near = near = extent.near
        own = extent.own
        # Each runs as far as the first clear block, since nothing beyond one can refuse the movement.
        self.ahead = self._projection(own)
        towards = (s for step in sorted(own.steps) for s in self._movements.project_back(step.reversed()))
        self._towards = self._to_a_clear_block(
            (step for step in towards if step.track not in own.tracks), self._movements.project_back
        )
        # The tracks that no other movement may use.
        self._guarded = {*relied_clear(measures), *extent.beside_diamonds, *measures.train.tracks}
        self._guarded.update(*(clearance.tracks for clearance in extent.other_legs))
        self._guarded.update(*(layout.tracks_at.get(end, ()) for end in extent.pairs))
        self._guarded.update(*(layout.tracks_of[b] for b in extent.taken | blocks_of(layout, self.ahead)))
        # A new movement could oppose another's verbal authority through this path, from either side.
        if any(other.verbal for other in near.others) or any(other.verbal for other in near.unseen()):
            self._guarded.update(near.exposed)
        self._around = sorted({*self._guarded, *(step.track for step in self._towards)})

    def _to_a_clear_block(self, starts: Iterable[Step], onward: Onward) -> list[Step]:
        def if_open(step: Step) -> Sequence[Step]:
            goes_on = self._near.is_open(step.track) and step.track not in self._movements.standing
            return onward(step) if goes_on else []

        return list(reach(starts, if_open))

    def _projection(self, movement: Movement) -> list[Step]:
        project = self._movements.project
        return self._to_a_clear_block((step for end in movement.ends for step in project(end)), project)

    def _matters(self, movement: Movement) -> bool:
        """Whether a movement would come too close, if it were made."""
        beyond = [step for end in movement.ends for step in self._movements.project(end)]
        coming = [step for step in self._towards if step in movement.steps]
        head_on = any(step.reversed() in self._extent.own.steps for step in beyond)
        return bool(coming) or head_on or not self._guarded.isdisjoint(movement.tracks)

    @cached_property
    def _others(self) -> list[Movement]:
        """The other movements that are close enough for their own projections to matter."""
        oppositions = self._extent.oppositions
        opposing = {
            m for each in (*oppositions.found, *oppositions.between_others) for m in (each.runner, each.met)
        }
        exposed = self._near.exposed
        return [m for m in self._near.others if m in opposing or any(track in exposed for track in m.tracks)]

    @cached_property
    def _projected(self) -> list[Step]:
        """The last step of this movement and of those close by, and the open steps that follow each."""
        movements = (self._extent.own, *self._others)
        steps = [
            *(end for m in movements for end in m.ends),
            *(s for m in movements for s in self._projection(m)),
        ]
        ends = {end for movement in movements for end in movement.ends}
        return [step for step in dict.fromkeys(steps) if step in ends or self._near.is_open(step.track)]

    # Tracks

    @property
    def clear_blocks_ahead(self) -> list[str]:
        clear = (step for step in self.ahead if self._near.clearness_at(step.track) is Clearness.YES)
        return sorted(blocks_of(self._layout, clear))

    @property
    def open_tracks_ahead(self) -> list[str]:
        """The tracks beyond the limit that have no train on them, and come before any clear block."""
        tracks = (step.track for step in (*self._extent.onward_steps, *self.ahead))
        clear = {*self._measures.fouling_tracks(), *self._situation.trains_on}
        onward = {step.track for step in self._extent.onward_steps}
        return [t for t in dict.fromkeys(tracks) if t not in clear and (t in onward or self._near.is_open(t))]

    @property
    def edges_ahead(self) -> list[str]:
        """The tracks on which the drawing ends before a clear block has been passed."""
        layout = self._layout
        steps = (s for s in (*self._extent.own.ends, *self.ahead) if self._near.is_open(s.track))
        nodes = (
            (s, layout.nodes.get(layout.node_ahead(s)))
            for s in steps
            if s.track not in self._movements.standing
        )
        return [step.track for step, node in nodes if node and node.kind is NodeKind.BOUNDARY]

    # Automatic signals

    @cached_property
    def automatic_signals(self) -> list[Marker]:
        """The working automatic signals that would let a train come too close."""
        signals = self._movements.automatic_signals_over(self._around)
        steps = ((signal, self._layout.step_to(signal)) for signal in signals)
        return [signal for signal, step in steps if step and self._would_run_in(step)]

    def _would_run_in(self, step: Step) -> bool:
        movement = self._movements.of_hidden_train(step)
        return bool(movement.runs_past) and self._matters(movement)

    @cached_property
    def _behind(self) -> list[Step]:
        return self._movements.automatic.steps_behind(self._movements.automatic_signals_over(self._around))

    def tracks_behind(self, signal: Marker) -> list[str]:
        """The empty tracks from which a train would run on past an automatic signal."""
        behind = self._movements.automatic.steps_behind([signal])
        empty = (step for step in behind if step.track not in self._situation.trains_on)
        return [s.track for s in empty if signal.id in self._movements.of_hidden_train(s).runs_past]

    # Signals

    @cached_property
    def _signals(self) -> list[Marker]:
        own = self._near.own_signals
        ids = self._movements.signals_leading_to(self._around)
        return [self._layout.markers[id] for id in ids if id not in own]

    @property
    def signals_to_keep_at_stop(self) -> list[str]:
        found = [s.id for s in self._signals if any(map(self._matters, self._movements.of_signal(s.id)))]
        found += [signal.id for signal in self._measures.signals_beyond_target]
        return [id for id in dict.fromkeys(found) if self._situation.signal(id) in AT_STOP]

    @property
    def failed_automatic_signals(self) -> list[str]:
        automatic = (signal for signal in self._signals if signal.kind is MarkerKind.AUTOMATIC)
        return [signal.id for signal in automatic if not clears_itself(self._situation, signal)]

    # Points

    @property
    def points_to_keep(self) -> list[str]:
        """The points off the path that steer a projection or a movement close by, with their partners."""
        layout = self._layout
        steps = [
            *self._projected,
            *sorted(s for m in (self._extent.own, *self._others) for s in _with_start(m)),
        ]
        facing = [layout.node_ahead(step) for step in steps if len(layout.ways(step)) > 1]
        on_path = [passage.node for passage in self._measures.passages if passage.lie]
        partners = [layout.partner_of[id] for id in (*on_path, *facing) if id in layout.partner_of]
        ids = dict.fromkeys((*facing, *partners))
        return [id for id in ids if id not in on_path and self._situation.lie(layout, id)]

    @property
    def catchpoints_to_keep_open(self) -> list[str]:
        ids = filter(None, map(self._layout.derailing.get, self._projected))
        return [id for id in dict.fromkeys(ids) if self._situation.catchpoints(id) is State.OPEN]

    # Trains

    @property
    def trains_to_stay(self) -> list[Train]:
        """The trains that end a projection, hold an automatic signal at STOP, or are held back from one."""
        measures, on = self._measures, self._situation.trains_on
        in_the_way = {step.track for step in self._projected} & self._movements.standing
        trains = {train: None for track in sorted(in_the_way) for train in on[track] if not train.movement}
        trains |= {train: None for train in self._situation.trains if self._is_held_back(train)}
        trains |= dict.fromkeys(self._holding_automatic_signals())
        return [
            train for train in trains if train not in (measures.train, measures.target) or train.restrained
        ]

    def _holding_automatic_signals(self) -> Iterator[Train]:
        """The trains at a stand whose presence keeps an automatic signal from letting another train come."""
        layout, situation = self._layout, self._situation
        for signal in self._movements.automatic_signals_over(self._around):
            behind = (step.track for step in self._movements.automatic.steps_behind([signal]))
            waiting = any(track in situation.trains_on or situation.may_hide_train(track) for track in behind)
            if waiting and (route := route_of(layout, situation, signal)):
                on_route = (
                    train for step in route.steps for train in situation.trains_on.get(step.track, ())
                )
                yield from (train for train in on_route if train.at_a_stand)

    def _is_held_back(self, train: Train) -> bool:
        if not train.restrained:
            return False
        made = self._movements.of_train(train)
        ends = [m.ends[0] for m in made] or [train_steps(self._layout, train, way)[-1] for way in Direction]
        return any(map(self._would_run_in, ends))

    @property
    def opposing(self) -> list[str]:
        """The trains and signals whose movements oppose this one."""
        pairs = ((each.runner, each.met) for each in self._extent.oppositions.found)
        trains = self._situation.trains_by_id
        others = (
            m for p in pairs for m in p if m is not self._extent.own and (m.certain or m.made_by in trains)
        )
        return list(dict.fromkeys(filter(None, (movement.made_by for movement in others))))

    @property
    def kept_away(self) -> list[str]:
        """All else that could send a movement this way: every train, and signals and points further off."""
        layout, situation, near = self._layout, self._situation, self._near
        trains = [train for train in situation.trains if train is not self._measures.train]
        steps = [*self._behind, *sorted(step for other in near.others for step in _with_start(other))]
        for train in (train for train in trains if train.length):
            ends = [train_steps(layout, train, way)[-1] for way in Direction]
            beyond = [step for way in Direction for step in overhang(layout, situation, train, way)]
            steps += [*ends, *beyond] if beyond else []
        nodes = (layout.nodes[id] for step in steps if (id := layout.node_ahead(step)) in layout.nodes)
        points = [node.id for node in nodes if node.kind in SWITCHES]
        points += [layout.partner_of[id] for id in points if id in layout.partner_of]
        oppositions = self._extent.oppositions
        signals = [
            id
            for id in self._movements.signals_leading_to(near.tracks)
            if id not in near.own_signals and any(map(oppositions.may_oppose, self._movements.of_signal(id)))
        ]
        return list(dict.fromkeys((*(train.id for train in trains), *signals, *points)))


def _with_start(movement: Movement) -> list[Step]:
    return [*filter(None, [movement.start]), *movement.steps]
