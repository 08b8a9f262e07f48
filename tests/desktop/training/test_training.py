"""Lessons, practice and assessments, taken in the real window."""

import io
from dataclasses import replace

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication

from stationlimits.authority.verdict import Outcome
from stationlimits.desk.drafting import aiming_at
from stationlimits.desk.reports import Restrained
from stationlimits.diagram.shapes import Ink
from stationlimits.railway.kinds import State
from stationlimits.training.marking.answer import Answer
from stationlimits.training.marking.marks import right_answer
from stationlimits.training.practice.weak_topics import remembered_weights
from stationlimits.training.progress import LessonProgress
from stationlimits.training.scenarios.failures import failures_near
from stationlimits.training.scenarios.reader import SHIPPED, read_scenario, user_folder
from stationlimits.training.scenarios.scenario import StepKind, step_verdict

FAILED_HOME = SHIPPED / "failed-home-signal.yaml"


class Trainee:
    def __init__(self, user):
        self.user = user
        user.keys("Ctrl+3")
        self.pages = user.window.training.pages
        self.lesson, self.stage = self.pages.lesson, self.pages.lesson.stage

    @property
    def run(self):
        return self.lesson.run

    @property
    def feedback(self):
        return self.lesson.feedback.toPlainText()

    def walk(self):
        self.user.press(self.pages.course.buttons["walk"])

    def assess(self):
        def name(dialog):
            dialog.name.setText("Trainee A")
            dialog.accept()

        with self.user.answering(name):
            self.user.press(self.pages.course.buttons["assess"])

    def go_to_question(self):
        while not self.run.asking:
            assert self.lesson.next.isEnabled()
            self.user.press(self.lesson.next)

    def tick(self, choices, ids):
        for item in map(choices.item, range(choices.count())):
            if item.data(Qt.ItemDataRole.UserRole) in ids:
                choices.toggle(item)

    def name_the_limit(self):
        request = self.run.step.request
        self.stage.desk.choose_limit(request.journey.to)

    def answer_rightly(self):
        step, panel = self.run.step, self.lesson.question
        answer = right_answer(self.run.scenario.analysis, step)
        if step.kind is StepKind.DECISION and answer.authorised:
            self.name_the_limit()
            for id in step.request.passing:
                self.stage.controls.form.ticks[id].click()
            if answer.request.speed != step.request.speed:
                self.user.type(self.stage.controls.form.speed, f"{answer.request.speed:g}")
        self.tick(panel.instructions, answer.instructions)
        self.tick(panel.reasons, answer.reasons)
        if not answer.facts:
            self.user.press(panel.yes if answer.authorised else panel.no)
            return
        with self.user.answering(lambda dialog: (self.tick(dialog.choices, answer.facts), dialog.accept())):
            self.user.press(panel.find_out)


@pytest.fixture
def short_course(monkeypatch):
    """Reading the whole course for each test would be slow."""
    monkeypatch.setattr(
        "stationlimits.training.scenarios.reader.scenario_files",
        lambda: [FAILED_HOME, *user_folder().glob("*.yaml")],
    )


@pytest.fixture
def trainee(user, short_course):
    return Trainee(user)


def test_a_lesson_answered_rightly_earns_full_marks_and_leaves_the_desk_alone(trainee, user):
    before = user.desk.entries
    trainee.walk()
    for _ in range(sum(step.is_question for step in trainee.run.scenario.steps)):
        trainee.go_to_question()
        trainee.answer_rightly()
        assert trainee.feedback.startswith("Right")
        assert trainee.run.step.kind is StepKind.READ_BACK or "Rule 4011 §4.1, in our own" in trainee.feedback
    assert trainee.run.result.passed
    assert user.desk.entries is before
    assert trainee.stage.desk.sync.connection is None


def test_an_injected_failure_lasts_until_the_return_to_the_script(trainee, user):
    trainee.walk()
    menu = trainee.lesson.inject.menu()
    menu.aboutToShow.emit()
    next(a for a in menu.actions() if a.text() == "Points fail").menu().actions()[0].trigger()
    (failure,) = trainee.run.failures
    user.keys("PgDown")
    assert trainee.run.at == 1
    assert trainee.stage.desk.entries.situation.stated[failure.thing] is State.FAILED
    user.press(trainee.lesson.restore)
    assert trainee.stage.desk.entries.situation == trainee.run.scenario.steps[1].situation


def test_a_what_if_has_its_own_verdict_and_a_training_checklist(trainee, user):
    trainee.walk()
    trainee.go_to_question()
    user.press(trainee.lesson.reveal)
    scripted = step_verdict(trainee.run.scenario.analysis, trainee.run.step)
    user.type(trainee.stage.controls.form.speed, "90")
    assert any("90" in finding.message for finding in trainee.stage.desk.result.findings)
    user.keys("Ctrl+Z")
    assert trainee.stage.desk.result == scripted

    def read(preview):
        assert "TRAINING" in PdfReader(io.BytesIO(preview.pdf)).pages[0].extract_text().upper()
        assert not preview.training.isVisible()
        preview.reject()

    with user.answering(read):
        user.keys("Ctrl+P")


def test_an_assessment_gives_nothing_away(trainee, user):
    trainee.assess()
    trainee.go_to_question()
    lesson, stage, at_rest = trainee.lesson, trainee.stage, trainee.stage.view.overlay
    stage.view.limit_tried.emit(aiming_at(stage.desk.entries, trainee.run.step.request.journey.to))
    assert stage.controls.panel.headline.text() == "No movement yet"
    trainee.name_the_limit()
    assert stage.view.overlay == at_rest
    assert not stage.controls.panel.findings.rows
    for hint in (
        stage.controls.panel,
        stage.controls.words,
        lesson.reveal,
        lesson.consequence,
        lesson.inject,
        trainee.pages.tabs,
    ):
        assert not hint.isVisible()
    assert not any(user.window.training.commands[key].isEnabled() for key in ("checklist", "run-through"))
    assert not lesson.next.isEnabled()
    assert trainee.run.scenario.title not in lesson.heading.text()
    picture = stage.view.picture
    shapes = picture.shapes(picture.geometry.bounds, at_rest, titles=False)
    inks = {getattr(shape, "ink", None) for shape in shapes}
    assert Ink.TRACK in inks and not inks & {Ink.BAND, Ink.LIMIT}
    trainee.answer_rightly()
    user.press(lesson.back)
    assert trainee.feedback.startswith("Your answer is saved.")
    assert not (
        lesson.again.isVisible() or stage.controls.panel.isVisible() or stage.controls.panel.findings.rows
    )


def test_an_assessment_resumes_after_a_crash_and_a_wrong_permit_fails_it(trainee, user):
    trainee.assess()
    trainee.go_to_question()
    first = trainee.run.at
    trainee.name_the_limit()
    user.type(trainee.stage.controls.form.speed, "90")
    trainee.tick(trainee.lesson.question.instructions, ["restricted-speed"])
    user.press(trainee.lesson.question.yes)
    user.quit()
    user.launch()
    trainee = Trainee(user)
    with user.answering(lambda dialog: dialog.accept()):
        user.press(trainee.pages.course.resume)
    assert list(trainee.run.answers) == [first]
    while not trainee.run.finished:
        trainee.answer_rightly() if trainee.run.asking else user.press(trainee.lesson.next)
    assert trainee.lesson.outcome.text().startswith("FAILED, for a critical error")
    assert trainee.feedback.startswith("Critical error")
    assert trainee.stage.desk.result.outcome is Outcome.REFUSED
    user.press(trainee.lesson.consequence)
    assert trainee.pages.playback.isVisible()
    user.press(trainee.pages.back_to_lesson)
    user.press(trainee.lesson.record)
    attempt = trainee.pages.records.attempt
    assert attempt.finished
    assert "resumed" in attempt.notes[0].words
    assert not attempt.result.passed


def test_a_drawn_assessment_notes_a_visit_to_the_desk_and_resumes_after_a_crash(trainee, user, monkeypatch):
    def name(dialog):
        dialog.name.setText("Trainee A")
        dialog.pass_mark.setValue(95)
        dialog.accept()

    monkeypatch.setattr("stationlimits.desktop.training.assessment_form.randrange", lambda _: 1)
    trainee.pages.show_tab("assessment")
    form = trainee.pages.assessment
    user.press(form.start)
    assert form.problem.text() == "Tick at least one topic."
    form.topics["limits"].click()
    form.requests.setValue(6)
    with user.answering(name):
        user.press(form.start)
    steps = trainee.run.scenario.steps
    user.keys("Ctrl+1")
    user.keys("Ctrl+3")
    trainee.answer_rightly()
    user.quit()
    user.launch()
    trainee = Trainee(user)
    with user.answering(lambda dialog: dialog.accept()):
        user.press(trainee.pages.course.resume)
    assert (trainee.run.scenario.steps, trainee.run.at) == (steps, 1)
    while not trainee.run.finished:
        trainee.answer_rightly() if trainee.run.asking else user.press(trainee.lesson.next)
    (attempt,) = trainee.pages.records.open().attempts()
    assert (attempt.outcome, attempt.pass_mark) == ("Passed", 95)
    assert "another workspace or program at step 1" in attempt.breaks[0].words


def test_a_healthy_signal_is_cleared_on_the_diagram(trainee, user):
    trainee.walk()
    trainee.go_to_question()
    user.press(trainee.lesson.question.by_signal)
    assert trainee.stage.view.hint.text().startswith("Clear the signals first")
    trainee.stage.desk.set_state(trainee.run.step.request.passing[0], State.PROCEED)
    user.press(trainee.lesson.question.by_signal)
    assert trainee.feedback.startswith("Right: 10 of 10")


def test_a_read_back_is_marked_against_what_was_said_whatever_has_failed_since():
    run = LessonProgress(read_scenario(FAILED_HOME))
    run.at = max(at for at, step in enumerate(run.scenario.steps) if step.kind is StepKind.READ_BACK)
    right, layout = right_answer(run.scenario.analysis, run.step), run.scenario.analysis.layout
    run.set_failures(list(failures_near(layout, run.step.situation, list(layout.tracks))))
    run.answer(right)
    assert run.result.passed


def test_half_an_answer_is_not_taken(trainee, user):
    trainee.walk()
    trainee.go_to_question()
    for answer, wanted in (
        (trainee.lesson.question.yes, "Name the limit"),
        (trainee.lesson.question.no, "Tick why"),
    ):
        user.press(answer)
        assert trainee.stage.view.hint.text().startswith(wanted)
    trainee.name_the_limit()
    user.press(trainee.lesson.question.yes)
    assert trainee.stage.view.hint.text().startswith("Tick what you tell them")
    assert trainee.run.asking


def test_a_double_click_does_not_answer_the_next_question(trainee):
    trainee.assess()
    while not (trainee.run.asking and trainee.run.step.kind is StepKind.READ_BACK):
        trainee.go_to_question()
        trainee.answer_rightly()
    for event in (QTest.mouseDClick, QTest.mouseRelease):
        event(trainee.lesson.question.yes, Qt.MouseButton.LeftButton)
    assert len(trainee.run.answers) == 2


def test_half_an_answer_survives_a_look_back(trainee, user):
    trainee.assess()
    trainee.go_to_question()
    trainee.name_the_limit()
    entries, reasons = trainee.stage.desk.entries, trainee.lesson.question.reasons
    reasons.toggle(reasons.item(1))
    ticked = reasons.ticked
    user.press(trainee.lesson.back)
    user.press(trainee.lesson.next)
    assert (trainee.stage.desk.entries, reasons.ticked) == (entries, ticked)


def test_each_consequence_starts_with_the_careful_driver(trainee, user):
    trainee.walk()
    trainee.go_to_question()
    user.press(trainee.lesson.reveal)
    user.press(trainee.lesson.consequence)
    trainee.pages.playback.driver.setCurrentIndex(1)
    user.press(trainee.pages.back_to_lesson)
    user.press(trainee.lesson.consequence)
    assert trainee.pages.playback.driver.currentIndex() == 0


def test_the_usual_keys_undo_and_save_a_scenario(user, short_course):
    user.keys("Ctrl+Shift+R")
    authoring = user.window.training.pages.authoring
    QTest.keyClicks(authoring.form.words, "May I pass?")
    user.keys("Ctrl+Z")
    assert authoring.form.words.toPlainText() == ""
    user.keys("Ctrl+Shift+Z")
    user.keys("Ctrl+S")
    (file,) = user_folder().glob("*.yaml")
    assert read_scenario(file).steps[0].words == "May I pass?"


def test_practice_goes_on_at_the_layout_that_is_open(trainee, user):
    trainee.pages.show_tab("practice")
    user.press(trainee.pages.practice.start)
    assert trainee.stage.desk.entries.analysis.layout == user.editor.drawing
    trainee.answer_rightly()
    user.press(trainee.lesson.next)
    assert trainee.run.asking
    assert trainee.lesson.progress.text().startswith("Request 2")


def test_a_damaged_scenario_is_listed_and_a_shared_one_opens(user, short_course):
    user_folder().mkdir(parents=True)
    (user_folder() / "broken.yaml").write_text("title: [<b>")
    course = Trainee(user).pages.course
    QTest.keyClick(course.list, Qt.Key.Key_End)
    assert "broken.yaml" in course.about.toPlainText()
    assert not course.buttons["walk"].isEnabled()
    with user.answering(SHIPPED / "fog.yaml"):
        user.window.training.commands["open"].trigger()
    assert course.chosen.id == "fog"
    assert course.buttons["walk"].isEnabled()


def test_the_worksheet_and_its_key_print_apart(trainee, user):
    texts = []

    def read(preview):
        texts.append(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(preview.pdf)).pages))
        preview.reject()

    for key in ("worksheet", "key"):
        with user.answering(read):
            user.press(trainee.pages.course.buttons[key])
    assert ["Nothing is wrong with WD2" in text for text in texts] == [False, True]


def test_the_desks_alarm_shows_over_an_assessment(trainee, user):
    trainee.assess()
    user.desk.load(replace(user.desk.entries, unreachable="The register does not answer."))
    assert user.window.alarm_bar.isVisible()
    assert trainee.lesson.isVisible()


def test_the_desk_records_a_step(user, short_course):
    user.keys("Ctrl+Shift+R")
    authoring = user.window.training.pages.authoring
    assert authoring.isVisible()
    assert authoring.written.steps[-1].request == user.desk.entries.request()


def test_opening_the_answers_ends_an_unfinished_assessment(trainee, user):
    def press(words):
        return user.answering(lambda box: next(b for b in box.buttons() if b.text() == words).click())

    trainee.assess()
    trainee.go_to_question()
    trainee.answer_rightly()
    with press("Leave it"):
        user.press(trainee.lesson.leave)
    course, records = trainee.pages.course, trainee.pages.records.open()
    for way_in in ("walk", "worksheet", "key", "edit"):
        with press("Cancel"):
            user.press(course.buttons[way_in])
        assert trainee.pages.page == "course"
    assert len(records.unfinished()) == 1
    with press("End it and go on"):
        trainee.walk()
    assert trainee.pages.page == "lesson"
    assert [attempt.outcome for attempt in records.attempts()] == ["Failed: 1 of 4 questions answered"]
    assert course.resume.isHidden()


def test_practice_remembers_a_weak_topic_until_it_is_forgotten(trainee, user):
    trainee.pages.show_tab("practice")
    user.press(trainee.pages.practice.start)
    trainee.run.answer(Answer(True, trainee.run.step.situation))
    user.quit()
    user.launch()
    pages = Trainee(user).pages
    pages.show_tab("practice")
    assert list(remembered_weights().values()) == [4]
    assert pages.practice.weak.text().startswith("Coming up more often")
    user.press(pages.practice.forget)
    assert remembered_weights() == {} and not pages.practice.weak.isVisible()


def test_the_rail_zooms_in_playback_and_undoes_in_authoring(trainee, user):
    commands = user.window.commands
    trainee.walk()
    trainee.go_to_question()
    user.press(trainee.lesson.reveal)
    user.press(trainee.lesson.consequence)
    view = trainee.pages.playback.view
    before = view.transform().m11()
    commands["zoom-in"].trigger()
    assert view.transform().m11() > before and not commands["undo"].isEnabled()
    trainee.pages.record_step()
    assert commands["fit"].isEnabled()
    commands["undo"].trigger()
    assert trainee.pages.authoring.written.steps == ()


def test_a_scenario_in_no_file_opens_even_if_the_engine_disagrees_with_it(user, short_course):
    scenario = read_scenario(FAILED_HOME)
    unknown = [replace(s, situation=replace(s.situation, assume_normal=False)) for s in scenario.steps]
    user.keys("Ctrl+3")
    user.window.training.open_scenario(replace(scenario, title="Dark", steps=tuple(unknown)))
    lesson = user.window.training.pages.lesson
    while lesson.run.step.kind is not StepKind.READ_BACK:
        user.press(lesson.next)
    assert "cannot judge" in lesson.story.toPlainText()
    user.press(lesson.question.yes)
    assert "nothing to read back" in lesson.feedback.toPlainText()


@pytest.mark.parametrize("name", ["automatic-signal", "terminal-platform", "a-stranger-at-karri"])
def test_every_box_to_tick_is_in_view_on_a_small_screen(user, monkeypatch, name):
    monkeypatch.setattr(
        "stationlimits.training.scenarios.reader.scenario_files", lambda: [SHIPPED / f"{name}.yaml"]
    )
    trainee = Trainee(user)
    trainee.walk()
    trainee.go_to_question()
    for _ in range(3):
        QApplication.processEvents()
    question = trainee.lesson.question
    assert max(question.instructions.hidden_height, question.reasons.hidden_height) <= 0


def test_a_trainee_is_not_shown_a_train_running_on_and_may_tell_it_to_stay(user, monkeypatch):
    lessons = [SHIPPED / "automatic-signal.yaml"]
    monkeypatch.setattr("stationlimits.training.scenarios.reader.scenario_files", lambda: lessons)
    trainee = Trainee(user)
    trainee.walk()
    assert trainee.stage.view.overlay.run_on
    trainee.go_to_question()
    assert not trainee.stage.view.overlay.others
    desk, step = trainee.stage.desk, trainee.run.step
    desk.enter_report(Restrained(step.situation.trains[1]))
    trainee.name_the_limit()
    answer = right_answer(desk.entries.analysis, replace(step, situation=desk.entries.situation))
    trainee.tick(trainee.lesson.question.instructions, answer.instructions)
    user.press(trainee.lesson.question.yes)
    assert trainee.feedback.startswith("Right") and "cannot earn" not in trainee.feedback


def test_a_lesson_on_shunting_is_answered_at_the_desk(user, monkeypatch):
    lesson = SHIPPED / "attaching.yaml"
    monkeypatch.setattr("stationlimits.training.scenarios.reader.scenario_files", lambda: [lesson])
    trainee = Trainee(user)
    trainee.walk()
    trainee.go_to_question()
    assert "The order of the trains on SDG is not known." in trainee.lesson.story.toPlainText()
    assert trainee.stage.controls.form.shunt.isChecked()
    keys = [each.shortcut().toString() for each in trainee.lesson.findChildren(QAbstractButton)]
    assert (keys.count("Alt+U"), keys.count("Alt+O")) == (1, 0)
    for _ in range(sum(step.is_question for step in trainee.run.scenario.steps)):
        trainee.go_to_question()
        trainee.answer_rightly()
        assert trainee.feedback.startswith("Right")
