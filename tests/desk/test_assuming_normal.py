"""Confirming "assume normal" again."""

from datetime import timedelta

import pytest

from stationlimits.desk.saving import case_of
from stationlimits.formats.case_reader import read_case
from stationlimits.register.model.state import Stale
from stationlimits.register.policy import Policy
from stationlimits.register.storage.database import Database
from stationlimits.support.files import EXAMPLES
from tests.desk.working import draft_past_the_failed_home
from tests.helpers.desk import command


def hand_over(desk):
    desk.shift.accept("Controller C", "Controller A", desk.shift.to_accept())


def test_after_a_handover_no_desk_and_no_case_rests_on_it_until_it_is_confirmed(live_desk, where, tmp_path):
    desk, other = draft_past_the_failed_home(live_desk()), live_desk("Controller B")
    permit, case = desk.result, tmp_path / "case.yaml"
    hand_over(other)
    with pytest.raises(Stale, match="no longer permitted"):
        desk.authorities.issue(permit, "Lamp out")
    assert desk.result.outcome == "undetermined"
    case.write_text(
        "layout: example:wandoo\nsituation: {assume: normal, trains: [{id: 1K21, tracks: [WA]}]}\n"
        "request: {train: 1K21, direction: down, to: WD4, pass: [WD2]}\n"
    )
    signed = ("--controller", "C", "--register", where)
    code, _, told = command("issue", case, *signed)
    assert code == 3 and "confirm-normal" in told
    assert command("register", "confirm-normal", *signed)[0] == 0
    desk.sync.poll()
    assert desk.result.outcome == "permitted"


def test_it_falls_due_after_the_railways_period_and_raises_no_alarm(live_desk, where, monkeypatch):
    desk, now = draft_past_the_failed_home(live_desk()), Database.now
    assert command("register", "policy", "--normal-minutes", 30, "--register", where)[0] == 0
    desk.sync.poll()
    permit, later = desk.result, desk.entries.now + 31 * 60
    monkeypatch.setattr(Database, "now", lambda *given: now(*given) + timedelta(minutes=31))
    monkeypatch.setattr(desk.entries.clock, "now", lambda: later)
    desk.refresh_if_stale()
    assert desk.result.outcome == "undetermined"
    with pytest.raises(Stale):
        desk.authorities.issue(permit, "Lamp out")
    desk.confirm_normal()
    desk.authorities.issue(desk.result, "Lamp out")
    hand_over(desk)
    desk.authorities.read_back(1)
    assert desk.entries.normal_has_lapsed and not desk.alarms.causes


def test_a_case_saved_once_it_has_lapsed_does_not_assume_it(live_desk):
    hand_over(desk := draft_past_the_failed_home(live_desk()))
    saved = case_of(desk.entries, None, read_case(EXAMPLES / "cases" / "wandoo-failed-home.yaml"))
    assert saved.verdict().outcome == desk.result.outcome == "undetermined"


def test_the_default_period_is_labelled():
    assert (
        "assumption" in Policy().sentences[-1] and "assumption" not in Policy(normal_minutes=60).sentences[-1]
    )
