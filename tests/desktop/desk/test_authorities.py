import csv
import time
from io import BytesIO

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from stationlimits.desk.stopped_train import StoppedAt
from stationlimits.desktop.desk import register_client
from stationlimits.knowledge.rules.local.form_conditions import CONDITIONS
from stationlimits.knowledge.rules.local.rule_form import FormEffect, FormRule
from stationlimits.railway.kinds import State
from stationlimits.register.changes import ending
from stationlimits.register.changes.worksites import Terms
from stationlimits.register.location import parse_location
from stationlimits.support.files import EXAMPLES
from tests.desktop.drafter import choose
from tests.desktop.user import LEFT, PLAIN
from tests.helpers.desk import CASES, Controller, command
from tests.helpers.postgres import PASSWORD
from tests.knowledge.rules.test_local_rules import put

PERMITTED = "Permitted by the rules checked"


def tick_all(ticks):
    for item in ticks.statements:
        ticks.scrollToItem(item)
        QTest.mouseClick(ticks.viewport(), LEFT, PLAIN, ticks.visualItemRect(item).center())


def tick(tracks, *names):
    for name in names:
        tracks.list.findItems(name, Qt.MatchFlag.MatchExactly)[0].setCheckState(Qt.CheckState.Checked)


def issuing(user, meanwhile=lambda: None):
    def answer(dialog):
        user.type(dialog.controller, "Controller A")
        user.type(dialog.reason, "Lamp out")
        user.press(dialog.ok)
        assert "not ticked" in dialog.error.text()
        tick_all(dialog.assurances)
        meanwhile()
        user.press(dialog.ok)

    return answer


def issue(user):
    with user.answering(issuing(user), lambda dialog: user.press(dialog.ok)):
        user.press(user.desk_view.issue)


def in_force(user):
    return [row.message for row in user.desk_view.in_force.list.rows]


def do(user, words, *answers):
    with user.answering(*answers):
        user.press(
            next(b for b in user.desk_view.in_force.buttons if b.isVisible() and b.text().startswith(words))
        )


def giving(user, text):
    return lambda dialog: (user.type(dialog.field, text), user.press(dialog.ok))


@pytest.fixture
def other(user, where, tmp_path):
    """The window is live at Wandoo, on a register that this other controller also works."""
    someone = Controller(where, name="Controller B")
    (tmp_path / "own.ttl").write_text((EXAMPLES / "stations" / "wandoo.ttl").read_text())
    user.quit()
    user.launch(tmp_path / "own.ttl", parse_location(where))
    user.click("1K21")
    user.click("WD4")
    user.press(user.controls.form.ticks[user.id_of("WD2")])
    yield someone
    someone.register.close()


def test_practice_has_the_whole_life_and_never_touches_the_live_register(user, tmp_path):
    issue(user)
    assert in_force(user)[0] == "Authority 1: 1K21, Down from WA to signal WD4. Read-back confirmed."
    assert [words for _, words in user.view.overlay.limits] == ["LIMIT 1"]
    assert user.view.overlay.held == (user.id_of("EAST END"),)

    def reprinted(dialog):
        assert "TRAINING COPY" in PdfReader(BytesIO(dialog.pdf)).pages[0].extract_text()
        dialog.reject()

    do(user, "Reprint", reprinted)

    def fulfil(dialog):
        assert dialog.tracks.ticked == (user.id_of("MAIN"),)
        user.press(dialog.ok)
        assert "vehicles" in dialog.error.text()
        tick(dialog.vehicles, "WA")
        user.press(dialog.ok)

    do(user, "Fulfil", fulfil)
    assert in_force(user) == []
    assert user.desk.entries.situation.trains_on[user.id_of("MAIN")][0].name == "1K21"
    assert user.desk.entries.situation.trains_on[user.id_of("WA")][0].name == "WAGONS"
    assert not (tmp_path / "data" / "register.sqlite").exists()


def test_has_stopped_releases_the_held_block(user):
    issue(user)
    user.desk_view.in_force.list.setCurrentRow(1)
    do(user, "6S52 has stopped", lambda dialog: (tick(dialog.tracks, "EA"), dialog.accept()))
    assert (len(in_force(user)), user.view.overlay.held) == (1, ())


def test_a_trip_suspends_and_authorising_again_goes_through_the_assurances(user):
    user.window.session.open(CASES / "jarrah-trip-past.yaml")
    issue(user)
    do(user, "Trip", lambda dialog: (tick(dialog.tracks, "DA2", "D1"), dialog.accept()))
    assert "SUSPENDED on DA2 and D1" in in_force(user)[0]
    do(user, "Authorise again", issuing(user), lambda dialog: dialog.reject())
    assert in_force(user) == [
        "Authority 1: C501, Down from DA2 and D1 to signal JH4. Waiting for the read-back."
    ]


def test_a_railways_new_step_is_ticked_as_a_suspended_authority_is_given_again(user):
    user.window.session.open(CASES / "jarrah-trip-past.yaml")
    issue(user)
    do(user, "Trip", lambda dialog: (tick(dialog.tracks, "DA2", "D1"), dialog.accept()))
    put("gang.ttl", FormRule("gang", "Gang", CONDITIONS["always"], FormEffect.CONFIRM, "it is told").text())

    def tick_the_step_last(dialog):
        user.type(dialog.reason, "Reset")
        tick_all(dialog.assurances)
        (step,) = (item for item in dialog.assurances.statements if item.text() == "Gang: it is told.")
        step.setCheckState(Qt.CheckState.Unchecked)
        user.press(dialog.ok)
        assert "1 is not ticked" in dialog.error.text()
        step.setCheckState(Qt.CheckState.Checked)
        user.press(dialog.ok)

    do(user, "Authorise again", tick_the_step_last, lambda dialog: dialog.reject())
    (request,) = (each.request for each in user.desk.entries.in_force)
    assert (request.confirmed, [each[0] for each in request.confirmed_findings]) == ((), ["gang"])
    assert not user.desk.alarms.causes


def test_a_way_forward_enters_nothing_until_it_is_confirmed(user):
    user.window.session.open(CASES / "wandoo-points-wrong.yaml")
    findings = user.controls.panel.findings
    for answer, headline in (
        (lambda d: (d.accept(), d.reject()), "Refused"),
        (lambda d: (tick_all(d.facts), d.accept()), PERMITTED),
    ):
        findings.setCurrentRow([row.message for row in findings.rows].index("Way forward: Set WD11 reverse."))
        with user.answering(answer):
            QTest.keyClick(findings, Qt.Key.Key_Return)
        assert user.headline == headline


def test_a_restart_brings_back_the_whole_desk(user, other, where):
    issue(user)
    user.desk.worksites.block([user.id_of("SDG")], "Broken rail", Terms("J. Nguyen", "Channel 4"))
    before = (user.desk.entries.whole, in_force(user))
    assert before[1][-1].startswith("Track SDG is blocked: Broken rail. Held by J. Nguyen")
    user.quit()
    user.launch(location=parse_location(where))
    assert (user.desk.entries.whole, in_force(user)) == before
    assert "LIVE" in user.desk_view.caption.text()


def test_each_desk_sees_the_others_work_and_an_alarm_names_the_authority(user, other, qtbot):
    other.issue()
    qtbot.waitUntil(lambda: bool(in_force(user)))
    assert user.headline == "No movement yet"
    user.set_state("WD11", "Failed")
    assert other.state.situation.points(user.id_of("WD11")) == "failed"
    assert user.window.alarm_bar.isVisible()
    assert "authority 1 (1K21) would no longer be permitted. Points WD11" in user.window.alarm_bar.text()
    user.keys("Ctrl+Z")
    assert other.alarm(1) == ""
    assert not user.window.alarm_bar.isVisible()


def test_undo_cannot_take_back_another_desks_change(user, other, qtbot):
    user.set_state("WD12", "Reverse")
    other.set("MAIN", "occupied")
    qtbot.waitUntil(lambda: user.headline == "Refused")
    user.keys("Ctrl+Z")
    assert other.state.situation.track(user.id_of("MAIN")) == "occupied"


def test_what_changes_while_the_assurances_are_ticked_stops_the_issue(user, other):
    user.desk_view.poll_timer.stop()  # Before the Desk has seen the change.
    with user.answering(issuing(user, lambda: other.set("MAIN", "occupied")), "OK"):
        user.press(user.desk_view.issue)
    assert "Nothing was issued" in user.told[0]
    assert (other.state.in_force, user.headline) == ((), "Refused")


def test_a_lost_connection_is_plain_and_nothing_is_issued_until_it_returns(
    user, other, where, qtbot, request, tmp_path
):
    if where.startswith("postgres"):
        server = request.getfixturevalue("postgres")
        cut, mend = server.stop, server.start
    else:
        file, away = parse_location(where).file, tmp_path / "away"
        cut, mend = lambda: file.rename(away), lambda: away.replace(file)
    cut()
    try:
        qtbot.waitUntil(user.window.alarm_bar.isVisible, timeout=10_000)
        assert "NO REGISTER" in user.window.alarm_bar.text()
        assert PASSWORD not in user.window.alarm_bar.text()
        assert not user.desk_view.issue.isEnabled()
        user.set_state("SDG", "Occupied")
        started = time.monotonic()
        qtbot.waitUntil(lambda: time.monotonic() - started > 1.5)
        assert user.window.alarm_bar.isVisible()
    finally:
        mend()
    qtbot.waitUntil(user.desk_view.issue.isEnabled, timeout=20_000)
    assert user.desk.sync.recorded.situation.track(user.id_of("SDG")) == "occupied"


def test_a_case_on_a_live_layout_is_plainly_practice(user, other, tmp_path):
    with user.answering(tmp_path / "what-if.yaml"):
        user.keys("Ctrl+S")
    user.window.session.open(tmp_path / "what-if.yaml")
    assert "PRACTICE" in user.desk_view.caption.text()
    issue(user)
    assert other.state.in_force == ()
    with user.answering("Discard"):
        user.press(user.desk_view.live_button)
    assert (user.desk.sync.live, in_force(user)) == (True, [])


def test_the_register_workspace(user, other, qtbot, tmp_path, where):
    other.do(ending.end, other.issue(), other.ids("WA"), cancelled_for="=Wrong limit")
    other.issue()
    user.keys("Ctrl+5")
    view = user.window.register

    def shown():
        return [record.number for record in view.records]

    def run(key, *answers):
        told = len(user.told)
        with user.answering(*answers):
            view.commands[key].trigger()
            qtbot.waitUntil(lambda: len(user.told) > told, timeout=20_000)
        return user.told[-1]

    qtbot.waitUntil(lambda: shown() == [2, 1])
    choose(view.state, "Cancelled")
    qtbot.waitUntil(lambda: shown() == [1])
    assert "Cancelled, Controller B" in view.history.rows[-1].message
    assert "Exported" in run("csv", tmp_path / "out.csv", "OK")
    (row,) = csv.DictReader((tmp_path / "out.csv").read_text(encoding="utf-8-sig").splitlines())
    assert row["Status"] == "cancelled"
    assert "The record is whole" in run("verify", "OK")
    assert "Backed up" in run("backup", tmp_path / "backup.sqlite", "OK")
    assert "0 events were restored" in run("restore", tmp_path / "backup.sqlite", "OK")
    with user.answering(lambda dialog: (dialog.second_check.setCurrentIndex(1), dialog.accept())):
        view.commands["policy"].trigger()
    assert other.read(lambda reader: reader.needs_second_check())
    for press, words in (
        (view.reprint.click, "Authority 1"),
        (view.commands["handover"].trigger, "Authority 2"),
    ):
        seen = []
        with user.answering(lambda dialog, seen=seen: (seen.append(dialog.pdf), dialog.reject())):
            press()
            qtbot.waitUntil(lambda seen=seen: bool(seen), timeout=20_000)
        assert words in PdfReader(BytesIO(seen[0])).pages[0].extract_text()
    user.type(view.words, "nothing like this")
    qtbot.waitUntil(lambda: shown() == [])


def test_choosing_a_register_is_remembered_without_its_password(user, postgres, tmp_path, monkeypatch):
    user.keys("Ctrl+5")
    with user.answering(
        lambda dialog: (user.type(dialog.place, postgres.new_url()), dialog.accept()),
        lambda dialog: (user.type(dialog.name, "Western Control"), dialog.accept()),
    ):
        user.window.register.commands["connect"].trigger()
    assert not [file for file in (tmp_path / "data").rglob("*.*") if PASSWORD.encode() in file.read_bytes()]
    assert command("register", "list")[0] == 2
    monkeypatch.setenv("PGPASSWORD", PASSWORD)
    assert command("register", "list")[0] == 0


def test_the_buttons_are_level_with_the_row_that_they_act_on(user, other, qtbot):
    issue(user)
    user.desk.worksites.block([user.id_of("SDG")], "Broken rail", Terms("J. Nguyen", "Channel 4"))
    panel = user.desk_view.in_force
    for row in (1, 0):
        panel.list.setCurrentRow(row)
        middle = panel.list.visualItemRect(panel.list.item(row)).center().y()
        qtbot.waitUntil(lambda middle=middle: abs(panel.buttons[0].geometry().center().y() - middle) < 8)


def test_a_train_stopped_at_a_signal_is_offered_a_road_that_no_authority_has(user, other):
    def offered():
        entries = user.desk.entries
        return StoppedAt(entries, entries.analysis.layout.markers[user.id_of("WD7")]).limits()[0].words

    assert offered() == "Signal WD3, on MAIN"
    issue(user)
    assert offered().startswith("Signal WD5, on LOOP A")


def test_enter_never_confirms_a_read_back(user):
    def press_enter(dialog):
        QTest.keyClicks(dialog.focusWidget(), "B. Jones")
        QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)
        assert (dialog.isVisible(), dialog.driver.text()) == (True, "B. Jones")
        assert "Alt+R" in dialog.error.text()
        dialog.reject()

    with user.answering(issuing(user), press_enter):
        user.press(user.desk_view.issue)
    assert "Waiting for the read-back" in in_force(user)[0]


def test_an_open_dialog_does_not_overwrite_another_desks_report(user, other, qtbot):
    def meanwhile(dialog):
        other.place("6S52", "12A")
        qtbot.waitUntil(lambda: user.id_of("12A") in user.desk.entries.situation.trains_on)
        dialog.accept()

    user.click("6S52")
    with user.answering(meanwhile, "OK"):
        user.pick("Change or move")
    assert user.id_of("12A") in other.state.situation.trains_on


def test_an_entry_that_is_withdrawn_while_the_register_hangs_is_not_recorded_later(
    user, other, qtbot, monkeypatch
):
    monkeypatch.setattr(register_client, "_WAIT_SECONDS", 0.2)
    with other.register.writing("Controller B"), user.answering("Withdraw it"):
        user.set_state("MAIN", "Occupied")
        assert "not answering" in user.window.unsettled.list.rows[0].message
        user.press(user.window.unsettled.withdraw)
    monkeypatch.setattr(register_client, "_WAIT_SECONDS", 4)
    qtbot.waitUntil(user.desk_view.issue.isEnabled, timeout=20_000)
    assert other.state.situation.track(user.id_of("MAIN")) == "clear"


def test_a_register_file_that_has_gone_is_not_made_afresh(user, tmp_path):
    (tmp_path / "own.ttl").write_text((EXAMPLES / "stations" / "wandoo.ttl").read_text())
    user.go_live(tmp_path / "own.ttl")
    user.quit()
    (tmp_path / "data" / "register.sqlite").unlink()
    user.launch()
    user.keys("Ctrl+5")
    assert "There is no register here" in user.window.alarm_bar.text()
    assert not (tmp_path / "data" / "register.sqlite").exists()


def test_setting_the_register_aside_ends_in_one_message(user, qtbot, tmp_path):
    (tmp_path / "own.ttl").write_text((EXAMPLES / "stations" / "wandoo.ttl").read_text())
    user.go_live(tmp_path / "own.ttl")
    location, backup = user.window.register.shown.connection.location, tmp_path / "backup.sqlite"
    assert command("register", "backup", backup, "--register", location)[0] == 0
    user.desk.set_state(user.id_of("WD2"), State.FAILED)
    user.keys("Ctrl+5")
    with user.answering(backup, "Set it aside", "OK"):
        user.window.register.commands["restore"].trigger()
    assert "Restored" in user.told[-1] and "since the backup is missing" in user.told[-1]
    # The Desk has it already, so no poll is left to take it for news.
    assert user.desk.sync.latest.state.situation.stated == user.desk.entries.situation.stated == {}
    assert not any("gone back" in words for words in user.told)
