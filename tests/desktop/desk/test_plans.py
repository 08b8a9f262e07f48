"""Plans on the Desk, worked with real events."""

from io import BytesIO

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from stationlimits.formats.case_reader import read_case
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import Train
from stationlimits.support.files import EXAMPLES
from tests.desktop.desk.test_authorities import tick_all
from tests.desktop.user import RIGHT

SO = "That is so"


def settle(user):
    view = user.desk_view
    user.qtbot.waitUntil(lambda: not (view.plans.runner.pending or view.plan_panel.runner.pending))
    QApplication.processEvents()


def steps(user):
    settle(user)
    return [row.message for row in user.desk_view.plan_panel.list.rows]


def do(user, words, *answers):
    settle(user)
    button = user.desk_view.plan_panel.next
    assert button.text() == words
    with user.answering(*answers):
        user.press(button)
    settle(user)


def ok(user):
    return lambda dialog: user.press(dialog.ok)


def issue(user, leg):
    def assured(dialog):
        tick_all(dialog.assurances)
        user.press(dialog.ok)

    do(user, f"Issue leg {leg}…", assured, ok(user))


def change(user, words):
    settle(user)
    panel = user.desk_view.plan_panel
    panel.menu.popup(panel.edit.mapToGlobal(panel.edit.rect().bottomLeft()))
    user.pick(words)


def opened(user, name):
    assert user.window.session.open(EXAMPLES / "plans" / f"{name}.yaml")
    settle(user)


@pytest.fixture
def live(user, tmp_path):
    """Live at Mallee, with 7K40 on the main line."""
    (tmp_path / "own.ttl").write_text((EXAMPLES / "stations" / "mallee.ttl").read_text())
    user.window.settings.controller = "Controller A"
    user.go_live(tmp_path / "own.ttl")
    user.desk.assume_normal(True)
    user.desk.place_train(Train("7K40", (user.id_of("MAIN"),)))
    return user


def run_round(user):
    user.click("7K40", RIGHT)
    with user.answering(ok(user)):
        user.pick("Run round")
    settle(user)


def test_a_run_round_takes_at_most_25_actions_besides_the_assurances(live, monkeypatch):
    user, actions = live, []
    for name in ("click", "pick", "press", "type", "keys"):
        real = getattr(user, name)
        monkeypatch.setattr(user, name, lambda *given, real=real: (actions.append(given), real(*given)))
    assert not user.desk_view.plan_panel.isVisible()
    run_round(user)
    assert [leg.number for leg in user.view.overlay.legs] == [1, 2, 3]
    for leg in (1, 2, 3):
        if leg > 1:
            do(user, "Points are set…", SO)
        assert user.headline == "Permitted by the rules checked"
        issue(user, leg)
        do(user, f"Fulfil leg {leg}…", SO)
    assert user.desk.entries.situation.order == {user.id_of("MAIN"): ("train 7K40", "train WAGONS")}
    do(user, "Coupled…", ok(user))
    assert len(actions) == 24
    assert [(t.name, t.tracks) for t in user.desk.entries.whole.trains] == [("7K40", (user.id_of("MAIN"),))]
    assert "wholly on 2A" in user.told[-5] and "Points ML2 are detected reverse." in user.told[-4]
    assert not user.desk_view.plan_panel.isVisible() and not user.view.overlay.legs
    assert not user.desk.sync.recorded.plans


def test_a_plan_survives_a_restart_with_a_leg_under_way(live, tmp_path):
    user = live
    run_round(user)
    issue(user, 1)
    before = steps(user)
    user.quit()
    user.launch(tmp_path / "own.ttl")
    user.qtbot.waitUntil(user.desk_view.plan_panel.isVisible)
    assert steps(user) == before
    do(user, "Work this plan here")
    do(user, "Fulfil leg 1…", SO)
    assert steps(user)[1].startswith("Leg 2: 7K40 moves Up")


def test_a_typed_limit_that_needs_a_reversal_offers_a_plan(live):
    user, limit = live, live.desk_view.controls.form.to
    limit.setFocus()
    QTest.keyClicks(limit, "LOOP")
    limit.offers.popup().hide()
    user.qtbot.waitUntil(lambda: "Press Enter to find a plan" in user.view.hint.text())
    assert steps(user) == []
    QTest.keyClick(limit, Qt.Key.Key_Return)
    assert steps(user)[-1].endswith("track LOOP.")
    assert user.headline == "Permitted by the rules checked"


def test_no_path_is_not_left_beside_a_plan_that_starts_with_points(live):
    live.desk.set_state(live.id_of("ML1"), State.REVERSE)
    live.desk.set_state(live.id_of("ML2"), State.REVERSE)
    live.click("7K40")
    live.click("LOOP")
    assert steps(live)[0].startswith("Set points") and live.desk.result is None


def test_a_plan_can_be_hidden_and_shown_again_from_its_train(live):
    run_round(live)
    before = steps(live)
    change(live, "&Hide it")
    assert steps(live) == [] and live.desk.sync.recorded.plans
    live.click("7K40", RIGHT)
    live.pick("Show its plan")
    assert steps(live) == before


def test_a_train_that_is_removed_stops_the_plan_without_a_fault(live):
    run_round(live)
    live.desk.remove_train("train WAGONS")
    issue(live, 1)
    do(live, "Fulfil leg 1…", SO)
    assert "no path" in live.desk_view.plan_panel.list.rows[3].detail


def test_a_leg_is_tested_again_and_the_plan_made_again_when_the_railway_changes(live):
    user = live
    run_round(user)
    issue(user, 1)
    do(user, "Fulfil leg 1…", SO)
    do(user, "Points are set…", "Not yet")
    assert not user.desk.entries.situation.stated
    do(user, "Points are set…", SO)
    user.desk.set_state(user.id_of("LOOP"), State.OCCUPIED)
    settle(user)
    assert "LOOP LINE is occupied" in user.desk_view.plan_panel.list.rows[0].detail
    with user.answering("OK"):
        user.press(user.desk_view.plan_panel.next)
        settle(user)
    assert "No plan exists" in user.told[-1]
    user.desk.set_state(user.id_of("LOOP"), None)
    user.desk.set_state(user.id_of("ML1"), State.NORMAL)
    do(user, "Plan again")
    assert steps(user)[0] == "Set points ML1 reverse." and steps(user)[1].startswith("Leg 2")


def test_pointing_at_a_place_that_needs_a_reversal_offers_a_plan_that_can_be_edited(live):
    user = live
    user.click("7K40")
    user.click("LOOP")
    assert len(steps(user)) == 3 and steps(user)[-1].endswith("track LOOP.")
    first = steps(user)
    user.desk_view.plan_panel.list.setFocus()
    QTest.keyClick(user.desk_view.plan_panel.list, Qt.Key.Key_End)
    assert [leg.chosen for leg in user.view.overlay.legs] == [False, True]
    change(user, "&Add a leg after leg 2")
    user.click("2N")
    assert steps(user)[:3] == first and steps(user)[-1].endswith("track 2N.")
    for leg in range(len(user.view.overlay.legs), 2, -1):
        user.desk_view.plan_panel.list.setCurrentRow(len(steps(user)) - 1)
        change(user, f"&Remove leg {leg}")
    assert steps(user) == first
    user.desk_view.plan_panel.list.setCurrentRow(2)
    change(user, "Change the &limit of leg 2")
    user.click("2N")
    assert steps(user)[0] == first[0] and "track 2N" in steps(user)[1]
    with user.answering("Give it up"):
        change(user, "&Give up")
    assert steps(user) == []


def test_a_leg_that_a_signal_gives_is_never_issued(user):
    opened(user, "leg-by-signal")
    assert not user.window.session.case_modified
    assert (user.headline, user.desk_view.issue.isEnabled()) == ("Refused: this leg goes on signals", False)
    do(user, "WD2 cleared…", SO)
    assert user.desk.entries.situation.signal(user.id_of("WD2")) is State.PROCEED
    do(user, "Leg 1 is done…", SO)
    do(user, "Back at STOP…", SO)
    now = user.desk.entries.whole
    assert now.trains[0].tracks == (user.id_of("MAIN"),) and now.signal(user.id_of("WD2")) is State.STOP
    assert not user.desk.entries.in_force and steps(user) == []


def test_a_plan_case_is_shown_printed_and_saved(user, tmp_path):
    opened(user, "find-the-run-round")
    assert len(steps(user)) == 5
    opened(user, "run-round")
    do(user, "Divided…", SO)

    def printed(dialog):
        user.qtbot.waitUntil(lambda: bool(dialog.pdf))
        assert "TRAINING COPY: NOT AN AUTHORITY" in PdfReader(BytesIO(dialog.pdf)).pages[0].extract_text()
        dialog.reject()

    with user.answering(printed):
        user.press(user.desk_view.plan_panel.print_button)
    with user.answering(tmp_path / "saved.yaml"):
        user.keys("Ctrl+S")
    saved = read_case(tmp_path / "saved.yaml")
    assert len(saved.plan) == 6 and saved.tested_plan().trains == {"7K41": ["MAIN"]}
