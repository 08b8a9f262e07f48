"""The window by keyboard alone, and to a screen reader."""

from collections import Counter

import pytest
from PySide6.QtCore import QDate, Qt
from PySide6.QtGui import QAccessible, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel, QStyle, QTabBar

from tests.desktop.desk.test_authorities import issue


def twice(keys):
    return [key for key, count in Counter(filter(None, keys)).items() if count > 1]


def mnemonic(text):
    return QKeySequence.mnemonic(text).toString()


def on_show(window, kind):
    return [widget for widget in window.findChildren(kind) if widget.isVisible()]


def tab_stops(user):
    stops = []
    while not stops or QApplication.focusWidget() is not stops[0]:
        stops.append(QApplication.focusWidget())
        user.keys("Tab")
        assert len(stops) < 60, "the focus is trapped"
    return stops


@pytest.mark.parametrize("name", ["desk_view", "training", "rule_book", "questions", "register"])
def test_no_key_means_two_things_and_every_stop_has_a_name(user, name):
    window = user.window
    window.switch_to(getattr(window, name, window.rule_book))
    if name == "questions":
        window.rule_book.tabs.setCurrentIndex(1)
    menus = [menu for menu in window.menu_bar.menus.values() if menu.menuAction().isVisible()]
    texts = [
        *(menu.title() for menu in menus),
        *(each.text() for each in on_show(window.centralWidget(), QAbstractButton)),
        *(each.text() for each in on_show(window, QLabel) if each.buddy()),
        *(bar.tabText(at) for bar in on_show(window, QTabBar) for at in range(bar.count())),
    ]
    assert twice(map(mnemonic, texts)) == []
    for menu in menus:
        assert twice(mnemonic(action.text()) for action in menu.actions()) == [], menu.title()
    assert twice(k.toString() for menu in menus for each in menu.actions() for k in each.shortcuts()) == []
    for stop in tab_stops(user):
        assert QAccessible.queryAccessibleInterface(stop).text(QAccessible.Text.Name) or isinstance(
            stop, QTabBar
        ), stop


def test_the_keys_go_to_the_desk_once_a_file_is_open(user):
    assert QApplication.focusWidget() is user.desk_view.view


def test_tab_crosses_the_desk_in_reading_order(user):
    desk, form, words = user.desk_view, user.controls.form, user.controls.words
    wanted = [desk.view, form.train, form.direction, form.to, *form.ticks.values(), form.speed]
    wanted += [
        form.visibility,
        form.reason,
        user.controls.panel.findings,
        words.script,
        desk.issue,
        words.checklist,
    ]
    wanted += [desk.assume, desk.search]
    assert [stop for stop in tab_stops(user) if stop in wanted] == wanted


def test_tab_reaches_what_is_in_force_straight_after_the_diagram(user):
    issue(user)
    user.activate()
    user.desk_view.view.setFocus()
    assert tab_stops(user)[1:6] == [user.desk_view.in_force.list, *user.desk_view.in_force.buttons]


def test_one_save_serves_a_scenario_too(user):
    save = user.window.commands["save"]
    user.keys("Ctrl+3")
    assert not save.isEnabled()
    user.keys("Ctrl+1")
    user.keys("Ctrl+Shift+R")
    assert (save.isEnabled(), save.text()) == (True, "&Save scenario")
    assert not user.window.commands["save-as"].isEnabled()


def test_the_registers_dates_stay_where_every_system_has_local_time(user):
    view = user.window.register
    view.dated.setChecked(True)
    view.since.setDate(QDate(1960, 1, 1))
    view.until.setDate(QDate(9999, 12, 31))
    wanted = view.filter()
    assert wanted.since.year > 1970 and wanted.until.year <= 3000


def test_each_labels_key_reaches_its_field_and_tab_goes_both_ways(user):
    def try_keys(window):
        user.activate(window)
        for each in on_show(window, QLabel):
            if (field := each.buddy()) and field.isEnabled() and mnemonic(each.text()):
                QApplication.focusWidget().clearFocus()
                QTest.keySequence(window, QKeySequence.mnemonic(each.text()))
                assert field.hasFocus(), each.text()
        stops = []
        while (stop := QApplication.focusWidget()) not in stops:
            stops.append(stop)
            QTest.keyClick(stop, Qt.Key.Key_Tab)
        assert stop is stops[0] and len(stops) > 8
        for stop in reversed(stops):
            QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Backtab)
            assert QApplication.focusWidget() is stop

    def in_dialog(dialog):
        dialog.moving.setChecked(True)
        try_keys(dialog)
        dialog.reject()

    try_keys(user.window)
    with user.answering(in_dialog):
        user.keys("Ctrl+T")


def test_the_file_dialogs_arrows_show_in_the_dark(user):
    arrow = (
        QApplication.style().standardIcon(QStyle.StandardPixmap.SP_FileDialogToParent).pixmap(22).toImage()
    )
    colours = [arrow.pixelColor(x, y) for x in range(arrow.width()) for y in range(arrow.height())]
    assert min(colour.lightness() for colour in colours if colour.alpha() > 200) > 128
