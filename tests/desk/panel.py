"""A railway's indications, set by hand and given to any number of desks."""

import time

from stationlimits.railway.indications import Description, Indication, Indications
from stationlimits.railway.kinds import Equipment, State
from stationlimits.railway.situation import STATES, equipment_of
from tests.desk.working import id_of, station

_REPORTED = (Equipment.SIGNALS, Equipment.POINTS, Equipment.CATCHPOINTS, Equipment.TRACKS)


def all_normal(layout):
    things = (*layout.markers.values(), *layout.nodes.values(), *layout.tracks.values())
    kinds = ((thing.id, equipment_of(thing)) for thing in things if not getattr(thing, "hand_worked", False))
    return {id: STATES[kind][0] for id, kind in kinds if kind in _REPORTED}


class Panel:
    def __init__(self, *desks, at="stations/wandoo"):
        self.desks, self.at, self.trains, self.doubts = list(desks), at, {}, {}
        self.states = {id: Indication(s, time.time()) for id, s in all_normal(station(at).layout).items()}

    def snapshot(self, seconds=10):
        return Indications(dict(self.states), dict(self.trains), dict(self.doubts), {}, time.time() + seconds)

    def set(self, **states):
        """An underscore in a name stands for a hyphen."""
        for name, state in states.items():
            id = id_of(name.replace("_", "-"), self.at)
            before = self.states[id].state if id in self.states else None
            self.states[id] = Indication(State(state), time.time(), before)
            self.doubts.pop(id, None)
        return self

    def show(self, **states):
        self.set(**states)
        for desk in self.desks:
            desk.follow(self.snapshot())
            desk.sync.poll()
        return self

    def describe(self, name, *tracks):
        self.trains[name] = Description(tuple(id_of(track, self.at) for track in tracks), time.time())
        if not tracks:
            del self.trains[name]
        return self

    def garble(self, name, why="its payload cannot be read"):
        del self.states[id := id_of(name, self.at)]
        self.doubts[id] = why
        return self.show()

    def lose(self):
        silent = dict.fromkeys(station(self.at).layout.stations, "the broker is lost")
        for desk in self.desks:
            desk.follow(Indications(silent=silent, good_until=float("inf")))
