"""Writing a shift, in the real window."""

import gc

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from stationlimits.desktop.settings import Settings
from stationlimits.desktop.training.draft import Draft
from stationlimits.desktop.training.shift_writing.page import ShiftAuthoring
from stationlimits.railway.names import DESTINATION, Names
from stationlimits.training.shifts.editing import SHIFT_FILES
from stationlimits.training.shifts.file import read_shift, user_folder


def add_on_the_diagram(user, page, name, words, *answers):
    id = Names(page.written.analysis).find(name, DESTINATION)
    pixel = page.view.pixel_at(page.view.picture.box_of([id]).centre)
    QTest.mouseClick(page.view.viewport(), Qt.MouseButton.LeftButton, pos=pixel)
    with user.answering(*answers):
        user.pick(words)
        QApplication.processEvents()


def test_a_shift_is_written_checked_recovered_saved_shared_and_tried(user, qtbot, tmp_path):
    user.keys("Ctrl+3")
    pages = user.window.training.pages
    pages.show_tab("shift_authoring")
    page = pages.shift_authoring

    def at_wandoo(dialog):
        dialog.station.box.setCurrentText("Wandoo (example)")
        dialog.accept()

    def train(dialog):
        dialog.accept()
        assert dialog.error.text() == "Name the train."
        user.type(dialog.name, "1K21")
        dialog.accept()

    def move(dialog):
        assert (dialog.to.text(), dialog.direction.currentText()) == ("EA", "Down")
        dialog.direction.setCurrentText("Up")
        dialog.accept()
        assert "has no path" in dialog.error.text()
        dialog.direction.setCurrentText("Down")
        dialog.accept()

    def failure(dialog):
        user.type(dialog.thing, "wd2")
        dialog.accept()

    with user.answering(at_wandoo):
        user.press(page.buttons["new"])
    user.type(page.title, "My shift")
    with user.answering(failure):
        user.press(page.buttons["failure"])
    page._keep()
    page._draft = Draft(SHIFT_FILES)  # Its lock goes, as when its process ends.
    gc.collect()
    after_a_kill = ShiftAuthoring(Settings(), lambda: page.written.analysis.layout)
    qtbot.addWidget(after_a_kill)
    assert after_a_kill.modified and after_a_kill.written.failures == page.written.failures != ()

    add_on_the_diagram(user, page, "WA", "Put a train here", train)
    add_on_the_diagram(user, page, "EA", "Run 1K21 here", move)
    user.press(page.buttons["delete"])
    assert page.written.timetable[0].moves == ()
    user.keys("Ctrl+Z")
    qtbot.waitUntil(lambda: page.check.faults is not None, timeout=60_000)
    assert page.check.faults == []
    with user.answering("Cancel"):
        assert not pages.may_close()
    user.keys("Ctrl+S")
    assert "My shift" in [row.title for row in pages.course.rows] and not page.modified
    with user.answering(tmp_path / "shared.yaml"):
        user.press(page.buttons["share"])
    assert (tmp_path / "shared.yaml").read_text() == (user_folder() / "my-shift.yaml").read_text()
    assert read_shift(tmp_path / "shared.yaml").timetable == page.written.timetable
    user.press(page.buttons["try"])
    assert pages.shift.trainee.run.shift.title == "My shift"
    with user.answering("Leave it"):
        pages.shift.may_leave()
    assert pages.page == "shift_authoring"
