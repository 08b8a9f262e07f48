"""What was permitted a moment ago cannot be said, printed or issued once it no longer is."""

from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication

from stationlimits.desk import alarms
from stationlimits.desktop.widgets import pdf_preview
from stationlimits.knowledge.rules.local.local_rules import local_folder
from stationlimits.railway.kinds import State
from stationlimits.register.changes import ending
from stationlimits.register.location import parse_location
from stationlimits.support.files import EXAMPLES
from tests.desktop.desk.test_authorities import PERMITTED, do, issue, issuing, tick, tick_all
from tests.helpers.desk import CASES, Controller


@pytest.fixture
def other(user, tmp_path):
    """The window is live at Wandoo, on a register that this other controller also works."""
    where = str(tmp_path / "shared.sqlite")
    someone = Controller(where, name="Controller B")
    (tmp_path / "own.ttl").write_text((EXAMPLES / "stations" / "wandoo.ttl").read_text())
    user.window.session.change_register(parse_location(where))
    user.window.session.open(tmp_path / "own.ttl")
    yield someone
    someone.register.close()


def occupy(user, name):
    user.desk.set_state(user.id_of(name), State.OCCUPIED)


def test_the_issue_dialog_is_barred_for_as_long_as_the_movement_is_not_permitted(user):
    def meanwhile(dialog):
        tick_all(dialog.assurances)
        occupy(user, "MAIN")
        assert not dialog.ok.isEnabled() and "The situation has changed" in dialog.error.text()
        dialog.accept()
        assert dialog.isVisible()
        user.desk.undo()
        assert dialog.ok.isEnabled() and not dialog.error.text()
        dialog.reject()

    with user.answering(meanwhile):
        user.press(user.desk_view.issue)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda other, _: other.set("MAIN", "occupied"), "would no longer be permitted"),
        (
            lambda other, n: other.do(ending.end, n, other.ids("WA"), cancelled_for="Wrong train"),
            "has ended",
        ),
        (lambda other, n: other.do(ending.suspend, n, "Tripped", other.ids("11A")), "or suspended"),
    ],
)
def test_the_words_are_withdrawn_while_they_are_being_said(user, other, qtbot, change, cause):
    number = other.issue()
    qtbot.waitUntil(lambda: bool(user.desk.entries.in_force))

    def meanwhile(dialog):
        assert dialog.heading.text() == "SAY"
        change(other, number)
        qtbot.waitUntil(lambda: not dialog.ok.isEnabled())
        assert dialog.heading.text() == "DO NOT SAY" and cause in dialog.error.text()
        dialog.reject()

    do(user, "Read back", meanwhile)


@pytest.mark.parametrize("button", ["print_button", "save_button"])
def test_a_checklist_that_goes_stale_under_the_systems_dialog_is_not_put_out(
    user, tmp_path, monkeypatch, button
):
    printed, file = [], tmp_path / "out.pdf"
    monkeypatch.setattr(pdf_preview.QPrintDialog, "exec", lambda _: occupy(user, "MAIN") or 1)
    monkeypatch.setattr(pdf_preview, "choose_file", lambda *_: occupy(user, "MAIN") or file)
    monkeypatch.setattr(pdf_preview.Preview, "print_to", printed.append)
    with user.answering(lambda dialog: getattr(dialog, button).click(), "OK"):
        user.press(user.controls.words.checklist)
    assert "Nothing was printed or saved" in user.told[0]
    assert not printed and not file.exists()


def test_a_checklist_that_goes_stale_while_it_is_being_made_is_never_shown(user, monkeypatch):
    monkeypatch.setattr(pdf_preview, "run_blocking", lambda _, work: (work(), occupy(user, "MAIN"))[0])
    with user.answering():
        user.press(user.controls.words.checklist)
    assert "the checklist was closed" in user.controls.diagram.hint.text()


def test_a_reprint_says_when_it_is_only_a_record(user):
    warnings = []

    def look(dialog):
        warnings.append(dialog.warning.text() if dialog.warning.isVisible() else "")
        dialog.reject()

    issue(user)
    do(user, "Reprint", look)
    occupy(user, "MAIN")
    do(user, "Reprint", look)
    do(user, "Trip", lambda dialog: (tick(dialog.tracks, "11A"), dialog.accept()))
    do(user, "Reprint", look)
    assert warnings[0] == ""
    assert "would no longer be permitted" in warnings[1] and "has been suspended" in warnings[2]


def test_authorising_again_is_barred_if_the_rest_of_the_path_is_taken(user):
    user.window.session.open(CASES / "jarrah-trip-past.yaml")
    issue(user)
    do(user, "Trip", lambda dialog: (tick(dialog.tracks, "DA2", "D1"), dialog.accept()))

    def meanwhile(dialog):
        assert dialog.ok.isEnabled()
        user.desk.set_state(user.desk.entries.in_force[0].path[-1], State.OCCUPIED)
        assert not dialog.ok.isEnabled()
        dialog.reject()

    do(user, "Authorise again", meanwhile)


def test_a_changed_local_rule_reaches_the_verdict_on_show(user):
    assert user.headline == PERMITTED
    local_folder().mkdir(parents=True)
    (local_folder() / "broken.ttl").write_text("This is no rule.")
    user.desk.refresh_if_stale()
    assert user.headline != PERMITTED


def test_a_changed_local_rule_reaches_the_authorities_in_force(user):
    issue(user)
    local_folder().mkdir(parents=True)
    (local_folder() / "broken.ttl").write_text("This is no rule.")
    user.desk.refresh_if_stale()
    assert 1 in user.desk.alarms.causes


def test_an_authority_that_cannot_be_tested_again_is_alarmed_until_it_can(user, monkeypatch):
    with user.answering(issuing(user), lambda dialog: dialog.reject()):
        user.press(user.desk_view.issue)
    alarm, changed = user.window.alarm_bar, user.desk.entries.with_state(user.id_of("SDG"), State.OCCUPIED)
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(alarms, "Watch", lambda *_: 1 / 0)
        user.desk.alarms.review(changed)
    assert alarm.isVisible() and "could not be tested" in alarm.text()
    user.desk.alarms.review(changed)
    assert not alarm.isVisible()


def test_a_menu_closes_when_its_train_is_changed_elsewhere(user):
    user.click("6S52")
    menu, train = QApplication.activePopupWidget(), user.desk.entries.whole.trains_by_id[user.id_of("6S52")]
    user.desk.refresh()
    assert menu.isVisible()
    user.desk.load(user.desk.entries.with_train(replace(train, length=600), train.id))
    assert QApplication.activePopupWidget() is None


def test_a_station_with_an_authority_in_force_is_not_left_unasked(user, other, qtbot):
    other.issue()
    qtbot.waitUntil(lambda: bool(user.desk.entries.in_force))
    with user.answering("Cancel", "Cancel"):
        user.window.session.open_chosen(CASES / "jarrah-trip-past.yaml")
        user.window.commands["new"].trigger()
    assert user.desk.sync.live and all("will show no alarm" in words for words in user.told)
