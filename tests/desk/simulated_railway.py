"""A running railway, a desk that follows its feed, and a controller who passes trains at failed signals."""

import random
import time
from collections import Counter
from contextlib import suppress
from dataclasses import replace

from stationlimits.authority.in_force import judge_with
from stationlimits.authority.verdict import Outcome, Verdict, measures_of
from stationlimits.desk.desk import Desk
from stationlimits.desk.drafting import signals_at_stop
from stationlimits.desk.entries import Entries
from stationlimits.feed.message import Message
from stationlimits.feed.receiver import Receiver
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import MarkerKind, State
from stationlimits.railway.paths import train_steps
from stationlimits.railway.situation import Direction
from stationlimits.register.clock import Clock
from stationlimits.support.errors import InputError
from stationlimits.training.simulation.running import generator
from stationlimits.training.simulation.running.driver import Doing
from stationlimits.training.simulation.running.feed import Gateway
from stationlimits.training.simulation.running.railway import Railway
from stationlimits.training.simulation.running.signaller import Signaller
from stationlimits.training.simulation.running.timetable import Failure, Order


def with_shared_circuits(analysis):
    """The same layout with one track circuit over each set of points, as most railways have."""
    layout, tracks = analysis.layout, dict(analysis.layout.tracks)
    for node in (node for node in layout.nodes.values() if node.toe):
        near = [tracks[id] for id in layout.tracks_at[node.id]]
        if all(t.block == near[0].block and (t.length or 0) < 200 and not t.track_circuit for t in near):
            tracks |= {t.id: replace(t, track_circuit=f"{node.name}T") for t in near}
    return LayoutAnalysis(replace(layout, tracks=tracks))


class _RailwayClock(Clock):
    def __init__(self, railway):
        super().__init__()
        self._railway, self._began = railway, time.time()

    def now(self):
        return self._began + self._railway.now


class SimulatedRailway:
    """`wrong` lists each permit that the truth refuses, and `raised` each alarm and disagreement."""

    def __init__(self, analysis, seed, *, describer=True, shuffled=False, failures=False, outages=False):
        self.analysis, self.layout, self.random = analysis, analysis.layout, random.Random(seed)
        self.describer, self.shuffled, self.outages = describer, shuffled, outages
        self.railway = Railway(self.layout)
        Signaller(self.railway).take_charge()
        services, faults = generator.services(self.layout, seed), generator.failures(self.layout, seed)
        self.railway.book([next(services) for _ in range(40)], [next(faults) for _ in range(20 * failures)])
        self.clock, self.gateway = _RailwayClock(self.railway), Gateway(analysis, self.railway)
        self.receiver = Receiver(analysis, live=True)
        self.desk = Desk(Entries(analysis, clock=self.clock), lambda: "Controller A")
        self.wrong, self.raised, self.counts = [], {}, Counter()
        self._down_until, self._tried = 0, {}

    def run(self, seconds, issuing=False):
        self.desk.assume_normal(True)
        for _ in range(seconds):
            self.railway.run_until(self.railway.now + 1)
            self._send()
            self.desk.refresh_if_stale()
            for report in self.railway.trains().values():
                self._work(report, issuing)
        return self

    def _send(self):
        now = self.railway.now
        if self.outages and now > self._down_until and self.random.random() < 0.004:
            self._down_until = now + self.random.choice((2, 20, 90))
            self.receiver.lose("the broker is lost")
        if now == self._down_until:
            self.receiver.connected()
            self.gateway.start_again()
        changes = [m for m in self.gateway.changes() if self.describer or "/trains/" not in m.topic]
        if self.shuffled:
            self.random.shuffle(changes)
        for topic, payload, _ in changes if now >= self._down_until else ():
            self.receiver.receive(Message(topic, payload), self.clock.now())
            if self.shuffled and now > 1:
                self._follow()
        for beat in self.gateway.heartbeats if now >= self._down_until else ():
            self.receiver.receive(Message(beat.topic, b""), self.clock.now())
        self._follow()

    def _follow(self):
        desk = self.desk
        desk.follow(self.receiver.snapshot(self.clock.now()).indications)
        disagreements = (each.words for each in desk.entries.known.disagreements.values())
        for words in (*desk.alarms.causes.values(), *disagreements):
            self.raised.setdefault(words, self.railway.now)

    def _work(self, report, issuing):
        desk, railway = self.desk, self.railway
        if authority := desk.entries.authority_of(report.id):
            if report.doing in (Doing.TRIPPED, Doing.AT_ARM):
                railway.carry_on(report.id)
            elif report.doing is Doing.AT_LIMIT:
                self.counts["offered"] += authority.number in desk.feed.arrived
                self.counts["fulfilled"] += 1
                desk.authorities.fulfil(
                    authority.number, desk.feed.arrived.get(authority.number, report.tracks)
                )
                railway.carry_on(report.id)
                railway.mend(signal := authority.request.passing[0])
                desk.set_state(signal, None)
            return
        if issuing and report.id not in self._tried and report.speed:
            self._fail_the_signal_ahead(report)
        if report.speed or railway.now % 5 or railway.situation().trains_by_id[report.id].movement:
            return
        with suppress(InputError):
            self._say_at_a_stand(report)
            self._try_movements(report, issuing)

    def _fail_the_signal_ahead(self, report):
        driver = self.railway.traffic.drivers[report.id]
        for signal in self.layout.facing(driver.run.steps[driver.target.at]):
            if signal.kind is MarkerKind.CONTROLLED and not self.railway.interlocking.route_of(signal.id):
                self._tried[report.id] = signal.id
                self.railway.fail(signal.id)
                self.railway.book(failures=[Failure(now := self.railway.now, signal.id, now + 400)])

    def _say_at_a_stand(self, report):
        train = self.desk.entries.known.situation.trains_by_id.get(report.id)
        if train is None:
            self.desk.feed.name_occupancy(report.tracks[0], report.name)
        elif not train.at_a_stand:
            self.desk.feed.at_a_stand(report.id)

    def _try_movements(self, report, issuing):
        """Each is tested as if the signals on its way had failed."""
        entries, truth = self.desk.entries.choosing_train(report.id), self.railway.situation()
        for direction in Direction if entries.train else ():
            step = train_steps(self.layout, entries.train, direction)[-1]
            for _ in range(self.random.randint(1, 3)):
                step = self._to_the_next_signal(truth, step)
            asked = entries.drafting(direction=direction, to=self.layout.name_of(step.track))
            passing, true = tuple(signals_at_stop(asked) or ()), truth
            for signal in passing:
                asked, true = asked.with_state(signal, State.FAILED), true.with_state(signal, State.FAILED)
            result = asked.drafting(passing=passing).result()
            self.counts["tested"] += 1
            if not (isinstance(result, Verdict) and result.outcome is Outcome.PERMITTED):
                continue
            self.counts["permitted"] += 1
            request = measures_of(result).request
            verdict = judge_with(self.analysis, true, (), request)
            if verdict.outcome is Outcome.REFUSED:
                self.wrong.append((self.railway.now, report.name, verdict.findings[0].message))
            elif issuing and passing == (self._tried.get(report.id),) and direction is report.direction:
                self._issue(report, asked.drafting(passing=passing), request)
                return

    def _to_the_next_signal(self, truth, step):
        while ways := truth.as_points_lie(self.layout, step):
            step = ways[0]
            if any(marker.kind is MarkerKind.CONTROLLED for marker in self.layout.facing(step)):
                break
        return step

    def _issue(self, report, asked, request):
        """The route is set as well, so that the signaller sends nothing else there."""
        self.railway.fail(request.passing[0])
        self.railway.set_route(request.passing[0])
        self._send()
        self.desk.change("draft", asked)
        self.desk.authorities.read_back(self.desk.authorities.issue(self.desk.result).number)
        self.railway.order(report.id, Order(report.direction, request.journey.to, request.passing))
        self.counts["issued"] += 1
