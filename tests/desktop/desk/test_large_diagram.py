"""The diagram of a large station in the real window: where it opens, getting about, and where it is put."""

import threading
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from stationlimits.desk.entries import Entries
from stationlimits.desktop.shell import files
from stationlimits.desktop.widgets import blocking, diagram_frame
from stationlimits.diagram.overview_marks import overview_marks
from stationlimits.diagram.picture import Picture
from stationlimits.diagram.shapes import Ink, Text
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import Situation, Train
from tests.desktop.desk.test_authorities import PERMITTED, issue
from tests.desktop.user import LEFT, PLAIN
from tools.corridor import NAMESPACE, corridor

LONG = Path(__file__).parents[2] / "diagram" / "samples" / "long-station.yaml"


def said(view):
    view.viewport().repaint()
    shapes = view.picture.shapes(view.shown, view.overlay)
    return {shape.text for shape in shapes if isinstance(shape, Text) and view.shown.holds(shape.centre)}


def press_in(user, window, keys):
    user.activate(window)
    QTest.keySequence(QApplication.focusWidget() or window, QKeySequence(keys))


@pytest.fixture
def long(user):
    assert not user.desk_view.overview.isVisible()
    user.window.session.open(LONG)
    QApplication.processEvents()
    return user.view


def test_a_long_station_opens_on_its_movement_and_the_overview_leads_away(user, long):
    assert long.zoom > 0.6
    assert said(long) >= {"1X01", "QA2", "FAILED", "QA4", "LIMIT"}
    overview = user.desk_view.overview
    assert overview.isVisible() and overview.width() >= long.width()
    QTest.mouseClick(overview, LEFT, PLAIN, QPoint(overview.width() - 30, 20))
    assert "QA7" in said(long) and "1X01" not in said(long)
    user.keys("Ctrl+M")
    assert "1X01" in said(long)


@pytest.mark.parametrize("further", [1, 0.15])
def test_pointing_and_the_keys_work_from_far_away(user, long, further):
    user.keys("Ctrl+0")
    long.zoom_by(further)
    user.qtbot.waitUntil(lambda: said(long) and long.picture.labels.scale * long.zoom >= 0.8)
    assert said(long) >= {"1X01", "QA2", "FAILED", "LIMIT"}
    user.hover("1X01")
    # From far away a thing is lit once the pointer rests on it.
    user.qtbot.waitUntil(lambda: long.overlay.lit == {user.id_of("1X01")})
    QTest.keyClick(long, Qt.Key.Key_Right)
    user.qtbot.waitUntil(lambda: bool(long.overlay.lit - {user.id_of("1X01")}))


def test_a_slow_frame_is_moved_during_a_pan_but_never_outlives_a_change(user, long, monkeypatch):
    monkeypatch.setattr(diagram_frame, "_SLOW_SECONDS", 0)
    long.viewport().repaint()
    drawn, shapes = [], Picture.shapes
    monkeypatch.setattr(Picture, "shapes", lambda *args, **more: drawn.append(1) or shapes(*args, **more))
    QTest.keyClick(long, Qt.Key.Key_Right, Qt.KeyboardModifier.ControlModifier)
    long.viewport().repaint()
    assert not drawn
    user.qtbot.waitUntil(lambda: bool(drawn))
    QTest.keyClick(long, Qt.Key.Key_Right, Qt.KeyboardModifier.ControlModifier)
    drawn.clear()
    user.desk.set_state(user.id_of("QA4"), State.FAILED)
    long.viewport().repaint()
    assert drawn


def test_the_diagram_takes_the_whole_window_and_keeps_the_headline(user):
    place, height = user.window.diagram_place, user.view.height()
    user.keys("F11")
    user.qtbot.waitUntil(lambda: user.view.height() > 1.5 * height)
    assert not user.controls.panel.isVisible()
    assert place.banner.isVisible() and place.banner.headline.text() == PERMITTED
    user.set_state("WD11", "Failed")
    assert place.banner.headline.text() == user.headline != PERMITTED
    user.press(place.back)
    user.qtbot.waitUntil(lambda: abs(user.view.height() - height) < 3)
    assert user.controls.panel.isVisible() and not place.banner.isVisible()


def test_its_own_window_has_the_alarms_the_headline_and_the_keys(user):
    place = user.window.diagram_place
    issue(user)
    user.keys("Shift+F11")
    second, view = place.window, user.desk_view.view
    assert view.window() is second and second.isVisible()
    assert place.caption.isVisible() and place.caption.text() == user.desk_view.caption.text()
    user.set_state("WD11", "Failed")
    assert second.alarms.isVisible() and second.alarms.text() == user.window.alarm_bar.text()
    assert "ALARM 1" in said(view)
    marks = overview_marks(view.picture, view.overlay, lambda point: point)
    assert [
        mark for mark in marks if isinstance(mark, Text)
    ] and place.banner.headline.text() == user.headline
    press_in(user, second, "F9")
    assert not user.window.alarm_bar.is_sounding
    user.keys("Ctrl+2")
    press_in(user, second, "Ctrl+Z")
    assert user.window.workspace is user.desk_view
    assert not second.alarms.isVisible() and "ALARM 1" not in said(view)
    second.close()
    assert view.window() is user.window and view.isVisible()


@pytest.mark.parametrize("screen_has_gone", [False, True])
def test_its_own_window_is_remembered_unless_its_screen_has_gone(user, screen_has_gone):
    user.keys("Shift+F11")
    assert user.window.close()
    assert not user.window.diagram_place.window.isVisible()
    if screen_has_gone:
        user.window.settings.diagram_window = ("Unplugged", user.window.settings.diagram_window[1])
    user.quit()
    user.launch()
    assert (user.view.window() is user.window) == screen_has_gone
    assert user.view.isVisible()


def test_the_diagram_comes_back_when_its_screen_is_unplugged(user):
    user.keys("Shift+F11")
    QApplication.instance().screenRemoved.emit(user.view.screen())
    assert user.view.window() is user.window


def test_the_overview_marks_the_train_the_path_and_the_failure(long):
    marks = list(overview_marks(long.picture, long.overlay, lambda point: point))
    assert {getattr(mark, "ink", None) for mark in marks} == {None, Ink.PATH, Ink.STOP}
    assert [mark.fill for mark in marks if hasattr(mark, "fill")] == [Ink.PATH]


def test_a_slow_opening_can_be_cancelled_and_changes_nothing(user, monkeypatch):
    may_end, read_layout, before = threading.Event(), files.read_layout, user.desk.entries
    monkeypatch.setattr(blocking, "_CANCEL_AFTER_SECONDS", 0.05)
    monkeypatch.setattr(files, "read_layout", lambda path: may_end.wait(20) and read_layout(path))
    with user.answering(lambda dialog: user.press(dialog.cancel)):
        assert not user.window.session.open(LONG)
    assert user.desk.entries is before
    with user.answering(lambda dialog: may_end.set()):
        assert user.window.session.open(LONG)
    assert user.desk.entries.analysis.layout.name == "Quandong"


def test_a_movement_that_is_chosen_away_from_the_diagram_is_brought_into_view(user, long):
    long.centre_on(7000 + 0j)
    user.desk_view.search.setFocus()
    user.desk.choose_limit(user.id_of("B"), user.id_of("1X01"))
    assert "1X01" in said(long)


def test_an_edit_does_not_throw_the_view_out_to_take_in_trains_that_are_far_apart(user, tmp_path):
    (tmp_path / "line.ttl").write_text(corridor(12))
    user.window.session.open(tmp_path / "line.ttl")
    trains = tuple(Train(f"T{number}", (f"{NAMESPACE}MAIN-{number}",)) for number in (1, 11))
    user.desk.load(Entries(user.desk.entries.analysis, Situation(trains=trains)))
    user.view.fit(user.view.picture.home([f"{NAMESPACE}MAIN-6"]))
    shown = user.view.shown
    user.desk_view.use_layout(LayoutAnalysis(user.desk.entries.analysis.layout))
    assert user.view.shown == shown
