"""A shift's railway, and the indications that its desk is given."""

import math
from dataclasses import replace

from stationlimits.railway.indications import Description, Indication, Indications
from stationlimits.railway.situation import Situation
from stationlimits.support.errors import InputError
from stationlimits.training.shifts.places import is_edge
from stationlimits.training.shifts.scene import Scene
from stationlimits.training.shifts.shift import Service, Shift
from stationlimits.training.simulation.course import TRAIN_METRES
from stationlimits.training.simulation.running import timetable
from stationlimits.training.simulation.running.railway import Railway


def railway_for(shift: Shift) -> Railway:
    layout = shift.analysis.layout

    def runs_in(service: Service) -> bool:
        at_the_edge = is_edge(layout, service.train.tracks[0]) and bool(service.moves)
        if service.enters and not at_the_edge:
            raise InputError(f"{service.train.name} must enter at the edge of the drawing, and have a move.")
        return at_the_edge

    def booked(service: Service) -> timetable.Service:
        train, entry = service.train, service.train.tracks[0] if runs_in(service) else None
        return timetable.Service(train.name, service.enters, entry, length=train.length or TRAIN_METRES)

    standing = tuple(
        replace(each.train, heading=each.moves[0].journey.direction if each.moves else None)
        for each in shift.timetable
        if not runs_in(each)
    )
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
