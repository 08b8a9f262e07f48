"""What the people of a running shift share: the railway, the desk, the switchboard and the timeline."""

from dataclasses import dataclass, field

from stationlimits.railway.layout import Layout
from stationlimits.railway.words import describe
from stationlimits.support.errors import listed
from stationlimits.training.shifts.debrief import Moment
from stationlimits.training.shifts.practice_desk import PracticeDesk
from stationlimits.training.shifts.shift import Shift
from stationlimits.training.shifts.switchboard import Learned, Switchboard
from stationlimits.training.simulation.running.railway import Railway


@dataclass
class Scene:
    """One sitting of a shift, at one moment."""

    shift: Shift
    railway: Railway
    desk: PracticeDesk
    calls: Switchboard
    learned: Learned = field(default_factory=Learned)
    moments: list[Moment] = field(default_factory=list)
    # When each signal was last cleared.
    cleared: dict[str, int] = field(default_factory=dict)
    # The points that the maintainer has been sent to wind over or to release, once for each such job.
    to_be_moved: list[str] = field(default_factory=list)
    # When each job was done, by its words.
    done: dict[str, int] = field(default_factory=dict)

    @property
    def now(self) -> int:
        return round(self.railway.now)

    @property
    def layout(self) -> Layout:
        return self.shift.analysis.layout

    def names(self, ids: tuple[str, ...]) -> str:
        return listed(map(self.layout.name_of, ids))

    def say(self, id: str, capital: bool = False) -> str:
        """A thing with its kind, or a train by its name."""
        booked = (service.train for service in self.shift.timetable)
        trains = (*booked, *(driver.run.train for driver in self.railway.traffic.drivers.values()))
        train = next((each for each in trains if each.id == id), None)
        return train.name if train else describe(self.layout, id, capital)
