"""A shift's railway, and the indications that its desk is given."""

import math
from dataclasses import replace

from stationlimits.railway.indications import Description, Indication, Indications
from stationlimits.railway.paths import train_steps
from stationlimits.railway.situation import Direction, Situation
from stationlimits.training.shifts.places import is_edge
from stationlimits.training.shifts.scene import Scene
from stationlimits.training.shifts.shift import Service, Shift
from stationlimits.training.simulation.course import TRAIN_METRES
from stationlimits.training.simulation.running import timetable
from stationlimits.training.simulation.running.railway import Railway


def railway_for(shift: Shift) -> Railway:
    layout = shift.analysis.layout

    def runs_in(service: Service) -> bool:
        return is_edge(layout, service.train.tracks[0]) and bool(service.moves)

    def booked(service: Service) -> timetable.Service:
        train, entry = service.train, service.train.tracks[0] if runs_in(service) else None
        return timetable.Service(train.name, service.enters, entry, length=train.length or TRAIN_METRES)

    def heading(service: Service) -> Direction | None:
        """A train stands at the end of its track that it will leave by, and a rake near any buffer stop."""
        dead_ends = (d for d in Direction if not layout.ways(train_steps(layout, service.train, d)[-1]))
        return service.moves[0].journey.direction if service.moves else next(dead_ends, None)

    standing = tuple(replace(s.train, heading=heading(s)) for s in shift.timetable if not runs_in(s))
    driven = (booked(service) for service in shift.timetable if not service.train.vehicles)
    return Railway(layout, Situation(assume_normal=True, trains=standing), driven)


class Panel:
    """Gives the desk the simulation's indications directly. No broker or feed is involved."""

    def __init__(self, scene: Scene) -> None:
        self._scene, self._version = scene, -1
        self._shown = Indications()

    def show(self) -> bool:
        """Says whether the railway may have changed."""
        railway, desk, old = self._scene.railway, self._scene.desk, self._shown
        if self._version == railway.version:
            return False
        self._version, now = railway.version, desk.entries.now
        states, trains = {}, {}
        for id, state in railway.indicated().items():
            was = old.states.get(id)
            states[id] = was if was and was.state is state else Indication(state, now, was and was.state)
        for name, tracks in railway.described().items():
            seen = old.trains.get(name)
            trains[name] = seen if seen and seen.tracks == tracks else Description(tracks, now)
        self._shown = Indications(states, trains, good_until=math.inf, simulated=True)
        if self._shown != old:
            desk.follow(self._shown)
        return True
