"""Shifts, sat in the real window."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from stationlimits.desktop.training.shift.call_strip import CallStrip
from stationlimits.desktop.widgets.basic import SPARES_OTHER_WINDOWS
from stationlimits.railway.kinds import State
from stationlimits.training.scenarios.read_back import NO_SLIPS
from stationlimits.training.shifts.file import SHIPPED, read_shift
from stationlimits.training.shifts.journal import unfinished
from stationlimits.training.shifts.wording import read_back_of


class Sitter:
    """Someone at a shift. The test moves the railway's clock, so that it takes no real time."""

    def __init__(self, user, monkeypatch):
        self.user = user
        monkeypatch.setattr("stationlimits.desktop.training.course.all_scenarios", lambda: ([], []))
        shift = read_shift(SHIPPED / "a-quiet-night.yaml")
        monkeypatch.setattr("stationlimits.desktop.training.course.all_shifts", lambda: ([shift], []))
        monkeypatch.setattr(type(user), "view", property(lambda _: self.view.view))
        user.window.settings.speaks_calls = False
        user.keys("Ctrl+3")
        self.pages = user.window.training.pages

    @property
    def view(self):
        return self.pages.shift.trainee

    @property
    def run(self):
        return self.view.run

    def practise(self):
        self.user.press(self.pages.course.shift_buttons["work"])

    def be_assessed(self, instructed):
        def name(dialog):
            dialog.name.setText("Trainee A")
            dialog.instructed.setChecked(instructed)
            dialog.accept()

        with self.user.answering(name):
            self.user.press(self.pages.course.shift_buttons["assess"])

    def answer_next_call(self):
        while not self.run.waiting:
            assert not self.run.over
            self.run.advance(5)
        self.user.keys("F2")
        return self.run.transcript[-1].words

    def work(self, name, words):
        self.user.click(name)
        self.user.pick(words)

    def wait_for_the_debrief(self):
        self.user.qtbot.waitUntil(lambda: self.pages.page == "debrief", timeout=30_000)
        return self.pages.debrief.review.debrief


@pytest.fixture
def sitter(user, monkeypatch):
    someone = Sitter(user, monkeypatch)
    yield someone
    if someone.pages.shift and (run := someone.pages.shift.put_away()):
        run.close()


def test_a_whole_shift_worked_well_passes_and_leaves_the_desk_alone(sitter, user):
    before, user.window.settings.controller = user.desk.entries, "Controller A"
    sitter.practise()
    view, run = sitter.view, sitter.run
    assert "NOT LIVE" in view.caption.text() and not run.desk.sync.live
    assert "held at signal WD2" in sitter.answer_next_call()
    assert "held at signal WD2" in view.radio.conversation.toPlainText()
    sitter.work("WD2", "Clear the signal")
    assert view.controls.refusal.isVisible() and "WD2" in view.controls.refusal.text()
    user.click("WD2")
    entering = QApplication.activePopupWidget().actions()[-1].menu()
    next(each for each in entering.actions() if each.text().startswith("Failed")).trigger()
    QApplication.activePopupWidget().close()
    user.click("1K21")
    user.click("WD4")
    user.press(view.controls.form.ticks[user.id_of("WD2")])
    verdict = run.desk.result

    def assure(dialog):
        began = run.now
        run.speed = 20
        user.qtbot.waitUntil(lambda: run.now > began)
        run.speed = 1
        for _ in dialog.assurances.statements:
            QTest.keyClick(dialog.assurances, Qt.Key.Key_Space)
        dialog.reason.setText("WD2 has failed")
        dialog.controller.setText("Trainee A")
        user.press(dialog.ok)

    def listen(dialog):
        while dialog.heard.text() != "\n".join(read_back_of(verdict, NO_SLIPS)):
            user.press(dialog.wrong_button)
        user.press(dialog.ok)

    with user.answering(assure, listen):
        user.keys("Ctrl+I")
    assert "stopped at my limit" in sitter.answer_next_call()
    with user.answering(lambda dialog: (dialog.none_left.setChecked(True), user.press(dialog.ok))):
        user.press(view.in_force.buttons[0])
    assert not run.desk.entries.in_force
    sitter.work("WD4", "Clear the signal")
    assert view.timetable.item(0, 4).text().endswith("min")
    run.advance(12 * 60 - run.now)
    for signal in ("WD3", "WD7"):
        sitter.work(signal, "Clear the signal")
    run.advance(run.shift.seconds)
    assert sitter.wait_for_the_debrief().passed
    assert sitter.pages.page == "debrief" and not unfinished()
    assert user.desk.entries is before and user.window.settings.controller == "Controller A"


def test_an_assessment_hides_the_verdict_and_lets_a_bad_authority_be_given(sitter, user):
    sitter.be_assessed(instructed=False)
    view = sitter.view
    hidden = (view.controls.panel, view.instructor, view.clock.pause, view.clock.speed)
    sitter.answer_next_call()
    user.click("1K21")
    user.click("EA")
    assert not any(each.isVisible() for each in hidden) and not view.view.overlay.path
    user.type(view.controls.form.speed, "60")

    def instruct(dialog):
        user.press(dialog.ok)
        assert "Tick what" in dialog.error.text() and not sitter.run.desk.entries.in_force
        dialog.choices.setCurrentRow(0)
        QTest.keyClick(dialog.choices, Qt.Key.Key_Space)
        user.press(dialog.ok)

    with user.answering(instruct, lambda dialog: user.press(dialog.ok)):
        user.press(view.issue)
    assert sitter.run.desk.entries.in_force and not view.alarm.isVisible()
    user.desk.load(replace(user.desk.entries, unreachable="The register does not answer."))
    assert user.window.alarm_bar.isVisible()

    with user.answering("Leave it"):
        user.press(view.leave)
    with user.answering("OK"):
        sitter.practise()
    assert "has not finished" in user.told[-1]
    with user.answering(lambda dialog: dialog.accept()):
        user.press(sitter.pages.course.resume_shift)
    assert sitter.run.desk.entries.in_force and not sitter.run.paused
    with user.answering("Finish it"):
        user.press(sitter.view.finish)
    assert sitter.wait_for_the_debrief().unsafe


def test_the_instructor_works_unseen_and_rewinds_under_an_open_dialog(sitter, user):
    sitter.be_assessed(instructed=True)
    page, run, points = sitter.pages.shift, sitter.run, user.id_of("WD12")
    instructor = page.instructor
    user.press(instructor.clock.pause)
    run.advance(60 - run.now)
    port, centre = instructor.view.viewport(), instructor.view.picture.box_of([points]).centre
    QTest.mouseClick(port, Qt.MouseButton.LeftButton, pos=instructor.view.pixel_at(centre))
    user.pick("Fail it")
    assert instructor.view.picture.situation.stated[points] is State.FAILED
    for field, words in ((instructor.note, "Secret"), (instructor.words, "<b>Cattle</b> on the line")):
        QTest.keyClicks(field, f"{words}\r")
    sitter.answer_next_call()
    said = sitter.view.radio.conversation.toPlainText()
    assert "<b>Cattle</b> on the line" in said and "Secret" not in said

    def rewind(dialog):
        assert dialog.windowModality() is Qt.WindowModality.WindowModal
        strip = dialog.findChild(CallStrip)
        QTest.keyClicks(instructor.words, "Another call\r")
        assert (
            strip.isVisible()
            and "WAITING: " in strip.text()
            and instructor.party.chosen.label in strip.text()
        )
        assert "PAUSED" not in sitter.view.clock.ends.text()
        instructor.back.setValue(30)
        assert instructor.view.picture.situation.stated.get(points) is not State.FAILED
        QTimer.singleShot(0, instructor.rewind.click)

    with user.answering(rewind):
        user.keys("Ctrl+B")
    user.qtbot.waitUntil(lambda: sitter.run is not run)
    assert sitter.run.now == 30 and sitter.run.paused
    assert sitter.run.truth.stated.get(points) is not State.FAILED
    assert page.instructor.isVisible()
    user.keys("Ctrl+1")
    assert not page.timer.isActive() and not user.window.property(SPARES_OTHER_WINDOWS)
    assert "another workspace" in sitter.run.actions[-1].action.words


def test_a_generated_shift_joins_the_course(sitter, user, monkeypatch):
    def choose(dialog):
        dialog.station.box.setCurrentText("Wandoo (example)")
        dialog.minutes.setValue(10)
        dialog.seed.setValue(3)
        dialog.accept()

    # Otherwise a slow machine would also show a dialog of its progress.
    monkeypatch.setattr("stationlimits.desktop.widgets.blocking._CANCEL_AFTER_SECONDS", 60)
    with user.answering(choose):
        user.keys("Alt+G")  # The hidden Register menu has the same letter.
        user.qtbot.waitUntil(lambda: sitter.pages.course.shared != [])
    chosen = sitter.pages.course.chosen
    assert (chosen.seed, chosen.minutes) == (3, 10)
    assert sitter.pages.course.shift_buttons["work"].isVisible()
