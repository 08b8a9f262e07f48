"""The Layout workspace by keyboard, and on a small screen."""

import re
import threading
from collections import Counter

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication

from stationlimits.desktop.layout import checks, output
from stationlimits.diagram.shapes import Box
from stationlimits.support.errors import InputError
from stationlimits.support.files import EXAMPLES
from tests.desktop.drafter import Drafter
from tools.corridor import corridor


@pytest.fixture
def editor(user):
    user.window.showNormal()
    user.window.resize(1366, 748)
    user.keys("Ctrl+2")
    QApplication.processEvents()
    return user.editor


def open_banksia(user):
    user.window.session.open(EXAMPLES / "stations" / "banksia.ttl")
    user.keys("Ctrl+2")


def test_a_letter_chooses_a_tool_but_is_no_shortcut_that_could_take_it_from_a_menu(user, editor):
    for action in editor.commands["tool"].menu().actions():
        if not action.isSeparator():
            assert action.shortcut().isEmpty()
            name, letter = action.text().split("\t")
            user.keys(letter)
            assert editor.tools.buttons[name].isChecked()
    user.keys("Alt+L")
    assert not editor.tools.buttons["Line"].isChecked()


def test_no_two_things_in_reach_share_a_mnemonic(user, editor):
    editor.tabs.setCurrentWidget(editor.audit)
    bar = [action for action in user.window.menuBar().actions() if action.isVisible()]
    shown = [button.text() for button in editor.findChildren(QAbstractButton) if button.isVisible()]
    shown += [*map(editor.tabs.tabText, range(editor.tabs.count())), *(action.text() for action in bar)]
    menus = [[action.text() for action in menu.actions()] for menu in user.window.menu_bar.menus.values()]
    for texts in (shown, *menus):
        letters = Counter(re.findall(r"&(\w)", " ".join(texts).lower()))
        assert max(letters.values(), default=1) == 1, texts


def test_the_keys_carry_on_from_what_was_found(user, editor, tmp_path):
    file = tmp_path / "corridor.ttl"
    file.write_text(corridor(6))
    user.window.session.open(file)
    user.keys("Ctrl+2")
    user.keys("Right")
    signal = editor.drawing.markers["urn:example:corridor#S2-6"]
    editor.stations.setCurrentIndex(editor.stations.findData(signal.station))
    user.type(editor.search, signal.name)
    QTest.keyClick(editor.search, Qt.Key.Key_Return)
    user.qtbot.waitUntil(editor.view.hasFocus)
    user.keys("Right")
    assert abs(editor.view.gesture.at - editor.view.picture.geometry.centre(signal.id)) < 40


def test_an_arrow_does_not_jump_back_to_a_cursor_that_was_left_out_of_sight(user, editor):
    user.keys("Right")
    editor.view.centre_on(9000)
    user.keys("Right")
    assert editor.view.gesture.at == 9020


def test_a_whole_line_is_selected_by_key(user, editor):
    user.keys("Ctrl+L")
    assert "Select one track" in editor.hint.text()
    editor.select([user.id_of("MAIN")])
    user.keys("Ctrl+L")
    assert {*map(editor.drawing.name_of, editor.model.selection)} == {
        "WA",
        "11A",
        "11N",
        "MAIN",
        "12N",
        "12A",
        "EA",
    }


def test_the_drawing_shows_that_tab_has_reached_it(editor):
    def edge():
        return editor.view.grab().toImage().pixelColor(300, 1)

    editor.search.setFocus()
    plain = edge()
    QTest.keyClick(editor.search, Qt.Key.Key_Tab)
    assert editor.view.hasFocus() and edge() != plain
    QTest.keyClick(editor.view, Qt.Key.Key_Tab)
    assert edge() == plain


def test_no_property_is_cut_in_half(user, editor):
    open_banksia(user)
    panel = editor.properties
    for height in range(700, 750, 7):
        user.window.resize(1366, height)
        QApplication.processEvents()
        bottom = panel.viewport().height()
        tops = {field: field.mapTo(panel.viewport(), QPoint()).y() for field in panel.fields.values()}
        assert max(tops.values()) >= bottom
        assert not [field for field, top in tops.items() if top < bottom < top + field.height()]


def test_a_small_screen_shows_more_than_three_findings(user, editor):
    open_banksia(user)
    editor.tabs.setCurrentWidget(editor.audit)
    user.qtbot.waitUntil(lambda: editor.audit.audit is not None, timeout=60_000)
    findings = editor.audit.findings
    assert findings.visualItemRect(findings.item(3)).top() < findings.viewport().height()
    assert editor.audit.report_button.isVisible()
    editor.tabs.setCurrentWidget(editor.problems)
    assert not editor.audit.report_button.isVisible()


def test_fitting_a_long_station_enlarges_its_labels_until_it_is_zoomed_in(user, editor):
    def size():
        editor.view.viewport().repaint()
        return editor.view.picture.labels.placed[user.id_of("MAIN")].size

    usual = size()
    editor.view.fit(Box(-700, -200, 2100, 400))
    assert size() > 1.5 * usual
    Drafter(user).set("Name", "Wandoo North")
    assert size() > 1.5 * usual
    editor.view.zoom_by(2)
    assert size() == usual


def test_an_export_is_made_off_the_windows_thread(user, editor, tmp_path, monkeypatch):
    threads = []
    monkeypatch.setattr(output, "write_whole", lambda *_: threads.append(threading.current_thread()))
    with user.answering(tmp_path / "limits.svg"):
        editor.commands["svg"].trigger()
    user.qtbot.waitUntil(lambda: "Exported to" in editor.hint.text(), timeout=60_000)
    assert len(threads) == 1 and threads[0] is not threading.main_thread()


def test_an_export_that_fails_says_so(user, editor, tmp_path, monkeypatch):
    def refuse(*_):
        raise InputError("The disk is full.")

    monkeypatch.setattr(output, "write_whole", refuse)
    with user.answering(tmp_path / "limits.ttl", "OK"):
        editor.commands["turtle"].trigger()
        user.qtbot.waitUntil(lambda: bool(user.told), timeout=60_000)
    assert user.told == ["Nothing was exported.\n\nThe disk is full."] and "Export" not in editor.hint.text()


def test_a_diagram_that_is_ready_after_the_user_has_left_does_not_open(user, editor, monkeypatch):
    monkeypatch.setattr(output, "_pdf", lambda _: b"")
    with user.answering():
        editor.commands["diagram"].trigger()
        user.window.switch_to(user.desk_view)
        user.qtbot.waitUntil(lambda: "Drawing the limits" not in editor.hint.text())


def test_a_check_that_fails_is_never_shown_as_no_problems(user, editor, monkeypatch):
    assert Drafter(user).problems() and editor.tabs.tabText(0) == "&Problems (0)"
    monkeypatch.setattr(checks, "drawing_problems", lambda *_: 1 / 0)
    with user.qtbot.captureExceptions() as raised:
        editor.refresh()
        user.qtbot.waitUntil(lambda: bool(raised), timeout=60_000)
    assert not editor.report.complete and "checking" in editor.tabs.tabText(0)


def test_a_command_with_nothing_to_act_on_is_not_offered(user, editor):
    def offered(*names):
        editor.select(map(user.id_of, names))
        user.keys("Shift+F10")
        menu = QApplication.activePopupWidget()
        menu.close()
        return {key for key in ("flip", "split", "merge", "label") if editor.commands[key] in menu.actions()}

    assert offered("WD4") == {"flip"}
    assert offered("MAIN") == {"flip", "split"}
    assert offered("MAIN", "12N") == {"flip", "split", "merge"}


def test_the_shading_of_the_limits_does_not_hide_a_plan_being_traced(user, editor, tmp_path):
    def red_beside_the_main_line():
        pixel = editor.view.pixel_at(editor.view.picture.geometry.centre(user.id_of("MAIN")) + 45 - 25j)
        return editor.view.viewport().grab().toImage().pixelColor(pixel).red()

    before, plan = red_beside_the_main_line(), QImage(200, 100, QImage.Format.Format_RGB32)
    plan.fill(QColor("black"))
    plan.save(str(tmp_path / "plan.png"))
    with user.answering(tmp_path / "plan.png"):
        editor.commands["trace"].trigger()
    assert abs(red_beside_the_main_line() - before) > 40


def test_tab_goes_through_the_workspace_in_reading_order_and_all_of_it_is_named(user, editor):
    editor.tabs.setCurrentWidget(editor.audit)
    user.qtbot.waitUntil(editor.audit.report_button.isEnabled, timeout=60_000)
    editor.select([user.id_of("WD11")])
    QApplication.processEvents()
    editor.stations.setFocus()
    names = []
    for _ in range(13):
        widget = QApplication.focusWidget()
        names.append(widget.accessibleName() or widget.text().replace("&", ""))
        QTest.keyClick(widget, Qt.Key.Key_Tab)
    assert names[1:] == [
        *("Add a station…", "Signals bring a trainstop", "Find by name", "Drawing of the layout"),
        *("Lists", "Audit findings", "Braking…", "Report…", "Name", "Station", "Toe", "Normal leg"),
    ]


def test_passing_through_a_list_keeps_the_selection_and_down_chooses_its_first_row(user, editor):
    editor.tabs.setCurrentWidget(editor.limits)
    editor.select([user.id_of("WD11")])
    editor.limits.setFocus(Qt.FocusReason.TabFocusReason)
    assert editor.model.selection == [user.id_of("WD11")]
    user.keys("Down")
    assert editor.model.selection == list(editor.limits.rows[0].things)
