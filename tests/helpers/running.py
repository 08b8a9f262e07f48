"""A running railway that is worked by the names of its things."""

from functools import cache

from stationlimits.knowledge.ontology.layout_reader import read_layout
from stationlimits.railway.layout import TRAINSTOPS
from stationlimits.railway.situation import Direction, Situation, Train, train_id
from stationlimits.support.files import EXAMPLES
from stationlimits.training.simulation.running.railway import Railway
from stationlimits.training.simulation.running.timetable import Order, Service
from tests.helpers.situations import analysis_of


@cache
def layout_of(station):
    file = EXAMPLES / "stations" / f"{station}.ttl"
    return read_layout(file) if file.exists() else analysis_of(station).layout


class Worked:
    """`at("WD2")` is an id, and `at("arm WD2")` that of its trainstop. Each train is "NAME TRACK HEADING"."""

    def __init__(self, station, *trains, **services):
        layout = self.layout = layout_of(station)
        self.ids = {thing.name: id for table in (layout.nodes, layout.tracks) for id, thing in table.items()}
        for id, marker in layout.markers.items():
            self.ids[f"arm {marker.name}" if marker.kind in TRAINSTOPS else marker.name] = id
        standing = [
            Train(name, (self.at(track),), length=100, heading=Direction(heading), vehicles=name == "WAGONS")
            for name, track, heading in (train.split(",") for train in trains)
        ]
        booked = [Service(name, 0, self.at(entry)) for name, entry in services.items()]
        self.railway = Railway(layout, Situation(trains=tuple(standing)), booked)

    def at(self, name):
        return self.ids.get(name) or train_id(name)

    def do(self, command, *arguments):
        return getattr(self.railway, command)(*(self.at(a) if type(a) is str else a for a in arguments))

    def order(self, train, direction, limit, *passing, **more):
        self.do(
            "order", train, Order(Direction(direction), self.at(limit), tuple(map(self.at, passing)), **more)
        )

    def wait(self, seconds=400):
        """What happened to the trains meanwhile, as the kind and the place."""
        events = self.railway.run_until(self.railway.now + seconds)
        return [(event.kind.name, self.layout.name_of(event.subject)) for event in events if event.train]

    def train(self, name):
        return self.railway.trains()[train_id(name)]

    def tracks(self, name):
        return [self.layout.name_of(track) for track in self.train(name).tracks]

    def shown(self, name):
        return self.railway.indicated()[self.at(name)]
