"""A Desk goes live only on a register that someone has asked for, and says which."""

import pytest

from stationlimits.register.location import machine_setting, own_file, parse_location
from stationlimits.register.storage.store import start_register
from stationlimits.support.files import EXAMPLES
from tests.helpers.desk import command


@pytest.fixture
def layout(tmp_path):
    (file := tmp_path / "own.ttl").write_bytes((EXAMPLES / "stations" / "wandoo.ttl").read_bytes())
    return file


def typing(user, field, text):
    return lambda dialog: (user.type(getattr(dialog, field), text), dialog.accept())


def offered(user):
    return [key for key in ("plan", "correct", "handover") if user.desk_view.commands[key].isVisible()]


def test_a_newcomer_is_led_from_an_example_to_a_named_register(user, layout, qtbot):
    assert user.window.footer.text() == "Desk: PRACTICE"
    assert offered(user) == []
    with user.answering(
        "Open a layout…", layout, "Start my own…", typing(user, "name", "Wandoo <b>Box"), user.commission
    ):
        user.press(user.desk_view.live_button)
    assert user.desk_view.caption.text().startswith("LIVE on Wandoo <b>Box (PRIVATE).")
    assert user.window.footer.text().endswith("(PRIVATE: no other login sees it)")
    assert offered(user) == ["correct", "handover"]
    assert not user.desk_view.live_button.isVisible()
    user.keys("Ctrl+5")
    with user.answering(typing(user, "name", "Western Control")):
        user.window.register.commands["policy"].trigger()
    qtbot.waitUntil(lambda: user.window.footer.text().startswith("Desk: LIVE on Western Control (PRIVATE"))
    assert user.window.footer.isVisible()


def test_a_relief_controllers_own_login_starts_nothing_and_can_join(user, layout, where):
    start_register(parse_location(where), "Western Control", "A")
    user.window.session.open(layout)
    assert "PRACTICE" in user.desk_view.caption.text()
    with user.answering("Join a register…", typing(user, "place", where), user.commission):
        user.press(user.desk_view.live_button)
    assert (user.window.footer.text(), own_file().exists()) == ("Desk: LIVE on Western Control", False)


def test_the_machines_register_is_used_at_once_and_cannot_be_swapped_for_another(user, layout, tmp_path):
    start_register(parse_location(where := str(tmp_path / "centre.sqlite")), "Western Control", "A")
    assert command("register", "commission", layout, "--controller", "A", "--register", where)[0] == 0
    machine_setting().parent.mkdir()
    machine_setting().write_text(where)
    user.quit()
    user.launch(layout)
    assert user.window.footer.text() == "Desk: LIVE on Western Control"
    user.keys("Ctrl+5")
    with user.answering(typing(user, "place", "another.sqlite")):
        user.window.register.commands["connect"].trigger()
    assert str(user.window.session.location) == where


def test_a_mistyped_register_is_reported_and_not_made(user, layout, where):
    user.quit()
    for _ in range(2):
        user.launch(layout, parse_location(where))
        assert "There is no register" in user.window.alarm_bar.text()
        assert "NOT CONNECTED" in user.window.footer.text()
        assert user.desk_view.live_button.text() == "Choose the register…"
        user.quit()
    user.launch()
