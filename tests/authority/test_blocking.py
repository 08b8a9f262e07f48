"""Whose consent opens a blocked track, and which consent excuses a signal or a train from the alarm."""

from dataclasses import replace
from datetime import UTC, datetime

import pytest

from stationlimits.authority.blocking import Blocking, consent_that_counts, worksite_on
from stationlimits.authority.in_force import InForce, Status
from stationlimits.authority.worksite_alarms import threats_to_worksites, worksite_alarms
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.following.agreement import Disagreement
from stationlimits.railway.following.feed_view import FeedView
from stationlimits.railway.following.known import KnownRailway
from stationlimits.railway.following.tracking import Entered
from stationlimits.railway.layout import Step
from tests.helpers.sketch import LOOP, STRAIGHT, drawn, moving, request, situation, standing

NOON = datetime(2026, 3, 2, 12, tzinfo=UTC)
WORK = Blocking("Track work", "Controller", NOON, holder="Site lead")
# K, L and N are Down signals at the ends of M1, M2 and M3. U5 is an Up signal.
LINE = LayoutAnalysis(drawn(STRAIGHT + "cas K b M1 \n cas L c M2 \n cas N d M3 \n cas U5 e M5"))


def authority(under, ahead, consent=(), **fields):
    steps = tuple(Step(track, True) for track in f"{under} {ahead}".split())
    asked = request(steps[-1].track, consent=tuple((track, "Site lead") for track in consent))
    return InForce(1, Status.READ_BACK, "A", "", "", standing("T", under), asked, steps, **fields)


def alarms(now, in_force=(), blocking=None, analysis=LINE):
    return [each.words for each in worksite_alarms(analysis, now, in_force, blocking or {})]


@pytest.mark.parametrize(
    ("holder", "who", "counts"),
    [("Site lead", "site LEAD", True), ("Site lead", "Driver", False), ("", "", False)],
)
def test_only_the_holders_consent_counts(holder, who, counts):
    assert bool(consent_that_counts([("M3", who)], {"M3": replace(WORK, holder=holder)}, ())) is counts


def test_no_consent_opens_a_track_that_a_train_has_overrun_onto():
    consent, overran = [("M3", "Site lead"), ("M4", "Site lead")], authority("M1", "M2", reported_on=("M3",))
    assert consent_that_counts(consent, {}, [overran]) == (("M4", "Site lead"),)
    assert alarms(situation(M3="blocked"), [overran]) == ["Train T has overrun into blocked track M3."]


def test_each_track_is_found_in_its_own_worksite():
    blocking = {"M1": WORK, "M2": replace(WORK, vehicles=True), "M4": replace(WORK, holder="Lookout")}
    assert [worksite_on(blocking, track).tracks for track in ("M2", "M4")] == [("M1", "M2"), ("M4",)]


@pytest.mark.parametrize(
    ("signal", "under", "ahead", "excused"),
    [
        pytest.param("L", "M2", "M3", True, id="at its front"),
        pytest.param("L", "W", "M1 M2 M3", True, id="on its way"),
        pytest.param("L", "M2 M3", "M4", False, id="behind its front"),
        pytest.param("L", "M1", "M2", False, id="at its limit"),
        pytest.param("U5", "M2", "M3", False, id="for another train"),
    ],
)
def test_consent_excuses_only_a_signal_that_the_authority_passes(signal, under, ahead, excused):
    found = alarms(situation(M3="blocked", **{signal: "proceed"}), [authority(under, ahead, ["M3"])])
    assert found == ([] if excused else [f"Signal {signal} is cleared into blocked track M3."])


@pytest.mark.parametrize(
    ("leaver", "under", "to", "signal", "alarmed"),
    [
        pytest.param("T", "M2", "M5", "L", [], id="leaving"),
        pytest.param("V", "M2", "M5", "L", ["Signal L", "Train T"], id="another train's consent"),
        pytest.param("T", "M2", "M3", "L", ["Signal L", "Train T"], id="staying in the worksite"),
        pytest.param("T", "M2 M3", "M5", "L", ["Signal L"], id="a signal behind its front"),
        pytest.param("T", "M2", "M5", "U5", ["Signal U5"], id="a signal for another train"),
    ],
)
def test_consent_to_leave_covers_one_train_on_its_way_out(leaver, under, to, signal, alarmed):
    now = situation(moving("T", under, "down", to), M2="blocked", M3="blocked", **{signal: "proceed"})
    found = alarms(now, blocking=dict.fromkeys(("M2", "M3"), replace(WORK, may_leave=(leaver,))))
    assert sorted({" ".join(words.split()[:2]) for words in found}) == alarmed


def test_consent_to_leave_does_not_excuse_a_signal_at_the_trains_limit():
    now = situation(moving("T", "M1", "down", "M2"), M1="blocked", M3="blocked", L="proceed")
    blocking = dict.fromkeys(("M1", "M3"), replace(WORK, may_leave=("T",)))
    assert alarms(now, blocking=blocking) == ["Signal L is cleared into blocked track M3."]


def test_one_trains_consent_does_not_excuse_another():
    now = situation(moving("U", "M5", "up", "M3"), M3="blocked")
    assert alarms(now, [authority("M2", "M3", ["M3"])]) == ["Train U is moving towards blocked track M3."]


def test_a_train_that_may_be_moving_threatens_a_worksite_short_of_the_next_signal():
    now = situation(standing("U", "M4", may_be_moving=True), M5="blocked")
    (alarm,) = worksite_alarms(LINE, now, (), {})
    assert (alarm.words, alarm.things) == (
        "Train U may be moving towards blocked track M5.",
        ("train U", "M5"),
    )


def test_points_in_doubt_just_short_of_a_limit_may_turn_a_train_as_far_as_the_next_signal():
    loop = LayoutAnalysis(drawn(LOOP))
    now = situation(moving("T", "1A", "down", "1N"), P1="failed", LOOP="blocked", **{"2R": "blocked"})
    (words,) = alarms(now, analysis=loop)
    assert words.endswith("points that may turn it into blocked track LOOP.")


@pytest.mark.parametrize(
    ("feed_view", "stands"),
    [
        pytest.param(None, True, id="no feed"),
        pytest.param(FeedView(lapsed=True), True, id="no heartbeat"),
        pytest.param(FeedView(lapsed=False, doubts={"L": "it is garbled"}), True, id="garbled"),
        pytest.param(FeedView(lapsed=False), False, id="seen to have ended"),
    ],
)
def test_an_alarm_that_a_feed_raised_stands_until_it_is_seen_to_have_ended(feed_view, stands):
    known, seen = KnownRailway(Entered(LINE, situation()), feed_view), {"Signal L is cleared.": ("L", "M3")}
    assert [each.words for each in threats_to_worksites(known, (), {}, seen)] == [*seen] * stands


def test_what_is_entered_and_what_contradicts_a_blocking_are_both_alarms():
    recorded = {"M5": Disagreement("M5", "M5 is indicated occupied.", 0, "blocked")}
    known = KnownRailway(
        Entered(LINE, situation(M2="blocked", M5="blocked", K="proceed"), recorded=recorded), None
    )
    found = {each.words for each in threats_to_worksites(known, (), {}, {})}
    assert found >= {"M5 is indicated occupied.", "Signal K is cleared into blocked track M2."}
