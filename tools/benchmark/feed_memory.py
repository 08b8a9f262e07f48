"""Measure a desk's memory while a busy corridor's messages are fed to it at full speed. It prints JSON."""

import json
import sys
from collections.abc import Iterator
from itertools import chain, islice

from stationlimits.authority.verdict import Verdict
from stationlimits.desk.desk import Desk
from stationlimits.desk.entries import Entries
from stationlimits.feed.following import Feed
from stationlimits.feed.message import Message
from stationlimits.feed.source import SteppedSource
from tools.benchmark.traffic import CHANGES_A_SECOND, Traffic
from tools.benchmark.verdicts import load, megabytes
from tools.benchmark.workload import at_a_failed_home, movements_in_force
from tools.corridor import corridor

# In the railway's time. The window takes them far more often, but an hour of that takes an hour.
_SECONDS_A_SNAPSHOT = 25
_MARKS = 6


def measure(stations: int, minutes: float) -> list[tuple[float, int]]:
    """The megabytes in use, and the blocks that Python has allocated, after each sixth of the time."""
    analysis, traffic = load(corridor(stations)), Traffic(stations)
    situation, in_force = movements_in_force(analysis, traffic.here)
    desk = Desk(Entries(analysis, situation, in_force=in_force), judged_at_once=0)
    request, states = at_a_failed_home(traffic.here)[1], traffic.states()
    desk.choose_limit(request.journey.to, request.train)
    desk.tick_signals(request.passing)

    def second(_: float) -> Iterator[Message]:
        return chain(states, traffic.heartbeats(), islice(traffic.changes, CHANGES_A_SECOND))

    source, marks = SteppedSource("The benchmark", second), []
    source.paused, feed = True, Feed(source, analysis, live=False)
    for mark in range(1, _MARKS + 1):
        while source.position < minutes * 60 * mark / _MARKS:
            source.advance(_SECONDS_A_SNAPSHOT)
            desk.follow(feed.snapshot().indications)
            desk.alarms.judge_next()
        assert isinstance(desk.result, Verdict) and not desk.feed.unwatched, "the feed was lost"
        marks.append((megabytes(), sys.getallocatedblocks()))
    return marks


if __name__ == "__main__":
    print(json.dumps(measure(int(sys.argv[1]), float(sys.argv[2]))))
