"""A trainee's progress through the course."""

import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from stationlimits.training.marking.marks import mark, right_answer
from stationlimits.training.records.location import (
    lessons_attempted,
    records_file,
    trainee_names,
    unfinished_lessons,
)
from stationlimits.training.records.records import Records
from stationlimits.training.records.standing import standings
from stationlimits.training.scenarios.reader import SHIPPED, read_scenario

RELEASED = Path(__file__).parents[2] / "released" / "version-1" / "training.sql"


def test_attempts_that_the_last_release_stored_are_matched_to_their_lessons():
    records_file().parent.mkdir(parents=True, exist_ok=True)
    with closing(sqlite3.connect(records_file())) as file:
        file.executescript(RELEASED.read_text("utf-8"))
    lessons, attempts = lessons_attempted(), Records().attempts()
    assert attempts and set(lessons) == {attempt.id for attempt in attempts}
    assert all(lessons[each.id] == Records().resume(each.id)[0].id for each in attempts)


def test_the_latest_finished_attempt_counts_whatever_its_title():
    records, lesson = Records(), read_scenario(SHIPPED / "single-line-limits.yaml")
    trainee = records.add_trainee("Trainee A", "March")
    records.abandon(records.begin(trainee, replace(lesson, title="An old title")), "Left.")
    passed = records.begin(trainee, lesson)
    for index, step in enumerate(lesson.steps):
        if step.is_question:
            answer = right_answer(lesson.analysis, step)
            records.save_answer(passed, index, answer, mark(lesson.analysis, step, answer))
    records.finish(passed)
    records.begin(trainee, replace(lesson, title="title: another"))
    found = standings(records.attempts(trainee), lessons_attempted())
    assert list(found) == [lesson.id] and unfinished_lessons() == {lesson.id}
    assert found[lesson.id].passed and found[lesson.id].words.endswith("3 attempts")
    assert trainee_names() == {trainee.id: "Trainee A, March"}
