"""A feed that is followed on a sketched railway, with no desk."""

from dataclasses import replace
from math import inf

from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.following.feed_view import AuthorisedTrain, FeedView
from stationlimits.railway.following.known import KnownRailway
from stationlimits.railway.following.tracking import Entered, advance
from stationlimits.railway.indications import Description, Indication, Indications
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Step
from tests.desk.panel import all_normal
from tests.helpers.sketch import LOOP, drawn, situation, standing


def authorised(path, **fields):
    """Train T, with a Down authority from the first of these tracks to the last."""
    steps = tuple(Step(track, True) for track in path.split())
    return AuthorisedTrain(standing("T", steps[0].track), steps, number=1, **fields)


class Follower:
    """Each change is a few words, such as "MAIN occupied", "S2 garbled", "1A missing" or "U on MAIN"."""

    def __init__(self, *changes, now=None, authority=None, plan=LOOP):
        self.analysis = LayoutAnalysis(drawn(plan))
        self.entered = Entered(self.analysis, now or situation(), [authority] if authority else [])
        self.states = {id: Indication(state, 0) for id, state in all_normal(self.analysis.layout).items()}
        self.trains, self.doubts, self.silent, self.time, self.view = {}, {}, {}, 0, FeedView()
        self.show(*changes)

    def show(self, *changes, after=10):
        self.time += after
        for name, word, *tracks in map(str.split, changes):
            if word == "on":
                self.trains[name] = Description(tuple(tracks), self.time)
                continue
            before = self.states.pop(name, None)
            self.doubts.pop(name, None)
            if word == "garbled":
                self.doubts[name] = "it is garbled"
            elif word != "missing":
                self.states[name] = Indication(State(word), self.time, before and before.state)
        shown = Indications(*map(dict, (self.states, self.trains, self.doubts, self.silent)), inf)
        self.view = advance(self.view, shown, self.entered, self.time)
        return self

    def run(self, *changes):
        """Each change in a snapshot of its own."""
        for change in changes:
            self.show(change)
        return self

    def enter(self, now):
        self.entered = replace(self.entered, situation=now)
        return self.show()

    @property
    def known(self):
        return KnownRailway(self.entered, self.view)

    @property
    def disputed(self):
        return set(self.known.disagreements)

    @property
    def incidents(self):
        return " ".join(each.words for each in self.view.incidents)

    @property
    def moving(self):
        return {t.name: " ".join(t.tracks) for t in self.known.situation.trains if t.may_be_moving}
