"""What the controller has ticked, while other trains run near by."""

from dataclasses import replace
from itertools import islice, pairwise

import pytest

from stationlimits.authority.briefing import Briefing
from stationlimits.authority.verdict import Outcome, held_blocks
from stationlimits.desk.describing import says_the_same
from stationlimits.desk.desk import Desk
from stationlimits.desk.entries import Entries
from stationlimits.feed.following import Feed
from stationlimits.feed.source import SteppedSource
from stationlimits.register.changes import lifecycle
from stationlimits.support.errors import InputError
from tests.desk.panel import Panel
from tests.desk.working import draft_past_the_failed_home, station
from tools.benchmark.traffic import Traffic
from tools.benchmark.verdicts import load
from tools.benchmark.workload import at_a_failed_home
from tools.corridor import corridor


def test_only_a_change_to_what_is_assured_or_held_makes_a_verdict_another(monkeypatch):
    monkeypatch.setattr("tools.benchmark.traffic.stations_with_authorities", lambda *_: [])
    analysis, traffic = load(corridor(9)), Traffic(9)
    situation, request = at_a_failed_home(traffic.here)
    desk = Desk(Entries(analysis, situation))
    desk.choose_limit(request.journey.to, request.train)
    desk.tick_signals(request.passing)
    states = traffic.states()
    source = SteppedSource(
        "A busy line", lambda _: [*states, *traffic.heartbeats(), *islice(traffic.changes, 5)]
    )
    source.paused, feed = True, Feed(source, analysis, live=False)
    verdicts = []
    for _ in range(40):
        source.advance(1)
        desk.follow(feed.snapshot().indications)
        desk.catch_up()
        verdicts.append((desk.result, set(Briefing(desk.result).assurances())))
    reworded = changed = 0
    for (ticked, assured), (now, to_assure) in pairwise(verdicts):
        same = assured == to_assure and set(held_blocks(now)) == set(held_blocks(ticked))
        assert says_the_same(now, ticked) == same
        reworded, changed = reworded + (same and now != ticked), changed + (not same)
    assert reworded and changed


def test_the_register_takes_the_same_assurances_in_another_order_but_no_fewer(live_desk):
    desk = draft_past_the_failed_home(live_desk())
    proposal = lifecycle.Proposal.of(desk.result, desk.authorities.now)
    request = Briefing(desk.result).measures.request

    def issue(assurances):
        ticked = replace(proposal, assurances=assurances)
        return desk.sync.record(lambda writer, version: lifecycle.issue(writer, version, request, ticked))

    with pytest.raises(InputError, match="has changed since the assurances were ticked"):
        issue(proposal.assurances[1:])
    assert issue(proposal.assurances[::-1]).number == 1


def test_a_train_that_only_the_feed_shows_is_not_said_to_have_authority():
    desk = Desk(Entries(station()))
    panel = Panel(desk).show(WA="occupied")
    draft_past_the_failed_home(desk)
    panel.describe("3K40", "WA").show()
    assert desk.result.outcome is Outcome.REFUSED
    assert (
        desk.result.findings[0].message == "3K40 may be moving on the same track as this train, or onto it."
    )
