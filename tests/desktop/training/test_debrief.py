"""A shift's debrief, from the end of the shift to the records, in the real window."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from stationlimits.training.records.records import Records
from stationlimits.training.shifts.debrief import Grade
from stationlimits.training.shifts.journal import new_journal_file
from stationlimits.training.shifts.run import resume
from tests.helpers.shift_reviews import NOTE, worked_badly


def test_a_shift_is_recorded_scrubbed_through_and_opened_again(user, qtbot):
    trainee, journal = Records().add_trainee("Renamed since"), new_journal_file()
    user.keys("Ctrl+3")
    pages = user.window.training.pages

    def end(run):
        pages._shifts().begin(run)
        pages.shift._tick()

    def choose(dialog):
        dialog.who.setCurrentIndex(0)
        dialog.accept()

    with user.answering(lambda dialog: dialog.reject(), lambda message: message.accept()):
        end(worked_badly("Trainee A", journal))
    assert pages.page == "debrief" and journal.exists() and Records().attempts() == []
    with user.answering(choose):
        end(resume(journal))
    page = pages.debrief
    first_unsafe = page.review.time_of(page.review.debrief.unsafe[0].at)
    assert not journal.exists() and Records().attempts(trainee) == [page.attempt]
    assert page.outcome.text().startswith("Failed") and page.clock.text() == first_unsafe
    assert "Unsafe" in page.detail.toPlainText() and 'href="clause/rule-4011' in page.detail.toHtml()
    before = page.view.picture.situation.trains[0].tracks
    user.keys("End")
    assert page.view.picture.situation.trains[0].tracks != before
    user.keys("Home")
    user.keys("Right")
    assert page.clock.text() == "23:55:05"
    note = next(moment for moment in page.moments if moment.grade is Grade.NOTE)
    QTest.mouseClick(
        page.timeline, Qt.MouseButton.LeftButton, pos=QPoint(round(page.timeline.x_of(note.at)), 8)
    )
    assert NOTE in page.detail.toPlainText()
    user.keys("Up")
    assert page.timeline.value() < note.at
    page.shown.setCurrentText("A faultless controller's decisions")
    assert page.moments == list(page.review.debrief.faultless) != []

    user.press(page.back)
    assert pages.page == "records"
    user.press(pages.records.debrief)
    assert pages.page == "debrief" and page.clock.text() == first_unsafe

    def override(dialog):
        dialog.reason.setText("The instructor misled them")
        dialog.assessor.setText("Assessor")
        user.press(dialog.ok)

    user.press(page.back)
    with user.answering(override):
        user.press(pages.records.override)
    assert pages.records.table.currentItem().text(4) == "Passed by the assessor"
