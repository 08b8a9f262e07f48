import csv
import io
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import UTC, datetime
from itertools import product
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from pypdf import PdfReader
from sqlmodel import SQLModel

from stationlimits.authority.verdict import Outcome
from stationlimits.register.location import Location
from stationlimits.register.storage.database import Database
from stationlimits.register.storage.schema import ensure_schema
from stationlimits.support.errors import InputError
from stationlimits.training.marking.answer import Answer
from stationlimits.training.marking.marks import mark
from stationlimits.training.marking.results import by_clause
from stationlimits.training.printouts.assessment import assessment_pdf
from stationlimits.training.records.export import attempts_csv
from stationlimits.training.records.location import unfinished_lessons
from stationlimits.training.records.records import Records
from stationlimits.training.records.tables import VERSION_TABLE, TrainingTable
from stationlimits.training.scenarios.reader import SHIPPED, read_scenario
from tests.helpers.trainees import answer, sat, two_decisions

NOW = datetime(2026, 3, 2, 9, 30, tzinfo=UTC)


@pytest.fixture
def records():
    return Records()


def run_sql(file, script):
    with closing(sqlite3.connect(file)) as connection:
        connection.executescript(script)


def test_an_attempt_survives_a_kill_with_its_own_copy_of_the_scenario(records):
    script = (
        "from stationlimits.training.records.records import Records\n"
        "from tests.helpers.trainees import answer, two_decisions\n"
        "records = Records()\n"
        "answer(records, records.begin(records.add_trainee('Trainee A'), two_decisions()), 0)\n"
        "print('saved', flush=True)\n"
        "input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], cwd=Path(__file__).parents[3], **pipes) as process:
        assert process.stdout.readline().strip() == b"saved"
        process.kill()
    (attempt,) = records.unfinished()
    scenario, answers = records.resume(attempt.id)
    assert [step.words for step in scenario.steps] == [step.words for step in two_decisions().steps]
    assert list(answers) == [0] and answers[0].request == two_decisions().steps[0].request
    answer(records, attempt.id, 1, scenario=scenario)
    assert records.finish(attempt.id).outcome == "Passed"
    assert records.unfinished() == []


def test_an_attempt_cannot_pass_with_a_question_left_out_or_change_once_finished(records):
    attempt = records.begin(records.add_trainee("Trainee A"), two_decisions())
    answer(records, attempt, 0)
    with pytest.raises(InputError, match="Only 1 of the 2"):
        records.finish(attempt)
    assert not records.attempt(attempt).result.passed
    assert by_clause(records.attempts()) == []
    with pytest.raises(InputError, match="not finished"):
        assessment_pdf(records.attempt(attempt), NOW)
    answer(records, attempt, 1, careless=True)
    assert records.finish(attempt).outcome == "Failed: critical error"
    with pytest.raises(InputError, match="cannot be changed"):
        answer(records, attempt, 1)


def test_an_override_needs_a_reason_and_keeps_the_original(records):
    attempt = sat(records, records.add_trainee("Trainee <b>A</b>"), careless=True)
    for assessor, reason, earned, message in (
        ("Assessor", " ", 10, "reason"),
        ("", "A slip of the mouse", 10, "assessor's name"),
        ("Assessor", "A slip of the mouse", 11, "from 0 to 10"),
    ):
        with pytest.raises(InputError, match=message):
            records.override(attempt, 1, assessor, reason, earned, False)
    records.override(attempt, 1, "Assessor", "First thought", 10, True)
    assert records.attempt(attempt).outcome == "Failed: critical error"
    records.override(attempt, 1, "Assessor", "A slip of the mouse", 8, False)
    records.comment(attempt, None, "Assessor", "Calm on the radio. " * 100)
    kept = Records().attempt(attempt)
    assert (kept.outcome, kept.result.earned, kept.answers[1].original.critical) == ("Passed", 18, True)
    pages = PdfReader(io.BytesIO(assessment_pdf(kept, NOW))).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    for words in (
        "Trainee <b>A</b>",
        "Passed. 18 of 20",
        "changes: failed, 10 of 20",
        "First thought",
        "Calm",
    ):
        assert words in text


def test_results_by_clause_are_for_a_trainee_or_a_class(records):
    first, second = records.add_trainee("Trainee A", "March"), records.add_trainee("Trainee B", " march ")
    sat(records, first)
    sat(records, second, careless=True)
    sat(records, records.add_trainee("Trainee A", "June"), careless=True)
    assert {each.percent for each in by_clause(records.attempts(first))} == {100}
    assert "Rule 4011 §4.2" in [each.citation for each in by_clause(records.attempts(first))]
    weakest = by_clause(records.attempts(class_name="March"))[0]
    assert (weakest.critical, weakest.possible - weakest.earned) == (1, 10)
    with pytest.raises(InputError, match="already a trainee"):
        records.add_trainee("trainee  a", "MARCH")


def test_no_exported_cell_can_become_a_formula(records):
    attempt = sat(records, records.add_trainee("=1+1", "@Class;=2"))
    records.comment(attempt, 0, "Assessor", "fine; -3")
    headings, *rows = csv.reader(io.StringIO(attempts_csv(records.attempts()).decode("utf-8-sig")))
    assert [len(row) for row in rows] == [len(headings)] * 2
    assert rows[0][0] == "'=1+1"
    parts = [part.strip() for row in rows for cell in row for part in cell.split(";")]
    assert not [part for part in parts if part.startswith(("=", "+", "-", "@"))]


def test_a_deleted_trainee_is_gone_from_the_file(records):
    kept, gone = records.add_trainee("Trainee A"), records.add_trainee("Trainee Zq", "Class Zq")
    gone = records.change_trainee(gone, "Trainee Zq renamed", "Class Zq")
    sat(records, kept)
    attempt = sat(records, gone)
    records.comment(attempt, 0, "Assessor", "About Trainee Zq")
    records.delete_trainee(gone)
    assert [file.name for file in records.file.parent.iterdir()] == ["training.sqlite"]
    assert b" Zq" not in records.file.read_bytes()
    assert [each.trainee for each in records.attempts()] == records.trainees() == [kept]
    assert sat(records, kept) != attempt
    with pytest.raises(InputError, match="no longer"):
        records.resume(attempt)


def test_neither_file_is_taken_for_the_other(records, tmp_path):
    live = Database(Location(tmp_path / "register.sqlite"))
    live.create_if_missing()
    ensure_schema(live, create=True)
    before = live.location.file.read_bytes()
    with pytest.raises(InputError, match="not a file of training records"):
        Records(live.location.file)
    assert live.location.file.read_bytes() == before
    with pytest.raises(InputError, match="holds something else"):
        ensure_schema(Database(Location(records.file)), create=True)
    assert not set(TrainingTable.metadata.tables) & set(SQLModel.metadata.tables)


def test_a_newer_schema_and_a_damaged_file_are_refused(records):
    run_sql(records.file, f"UPDATE {VERSION_TABLE} SET version_num = '0099'")
    with pytest.raises(InputError, match="schema “0099”, which is newer"):
        Records()
    records.file.write_text("Name,Class\n" * 50)
    with pytest.raises(InputError, match="The training records cannot be used"):
        Records()


def test_the_migrations_make_the_tables_that_the_code_declares(records):
    with Database(Location(records.file)).transaction() as connection:
        context = MigrationContext.configure(connection, opts={"version_table": VERSION_TABLE})
        assert compare_metadata(context, TrainingTable.metadata) == []


def test_records_of_the_first_schema_still_open(tmp_path):
    file = tmp_path / "old.sqlite"
    run_sql(file, Path(__file__).with_name("training-schema-0001.sql").read_text(encoding="utf-8"))
    (attempt,) = Records(file).attempts()
    assert (attempt.trainee.name, attempt.outcome, attempt.overridden) == ("Trainee A", "Passed", True)
    scenario, answers = Records(file).resume(attempt.id)
    assert (scenario.title, list(answers)) == ("Failed points", [0, 1])


def test_an_attempt_is_graded_by_the_pass_mark_that_it_was_sat_under(records):
    trainee = records.add_trainee("Trainee A")
    earlier, later = sat(records, trainee, pass_mark=70), sat(records, trainee)
    with pytest.raises(InputError, match="from 60% to 100%"):
        records.begin(trainee, two_decisions(), 59)
    for attempt, step in product((earlier, later), (0, 1)):
        records.override(attempt, step, "Assessor", "Was prompted", 7, False)
    assert [Records().attempt(each).outcome for each in (earlier, later)] == ["Passed", "Failed"]
    (page,) = PdfReader(io.BytesIO(assessment_pdf(records.attempt(earlier), NOW))).pages
    assert "A pass needs 70%" in page.extract_text()


def test_an_attempt_resumes_and_ends_when_a_later_engine_refuses_its_read_back(records, monkeypatch):
    scenario, trainee = read_scenario(SHIPPED / "fog.yaml"), records.add_trainee("Trainee A")
    attempt = records.begin(trainee, scenario)
    *decisions, last = (at for at, step in enumerate(scenario.steps) if step.is_question)
    for at in decisions:
        answer(records, attempt, at, scenario=scenario)
    monkeypatch.setattr("stationlimits.authority.verdict._outcome", lambda effects: Outcome.REFUSED)
    later = Records()
    again, answers = later.resume(attempt)
    assert (again.steps, list(answers)) == (scenario.steps, decisions)
    given = Answer(True, again.steps[last].situation)
    later.save_answer(attempt, last, given, mark(again.analysis, again.steps[last], given))
    marks = [each.mark for each in later.finish(attempt).answers]
    assert [(each.earned, each.critical) for each in marks] == [(10, False), (10, False), (0, False)]
    with pytest.raises(InputError, match="could not be marked"):
        later.begin(trainee, scenario)


def test_an_abandoned_attempt_fails_however_well_it_began():
    assert unfinished_lessons() == set()
    records = Records()
    attempt = records.begin(records.add_trainee("Trainee A"), two_decisions())
    answer(records, attempt, 0)
    assert unfinished_lessons() == {"points"}
    records.abandon(attempt, "The answers were opened.")
    ended = records.attempt(attempt)
    assert (ended.outcome, ended.result.passed, ended.original_result.passed) == (
        "Failed: 1 of 2 questions answered",
        False,
        False,
    )
    assert ended.notes[0].words == "The answers were opened." and unfinished_lessons() == set()


def test_an_attempt_from_schema_0001_is_not_regraded_on_its_permitted_movements(records):
    attempt = sat(records, records.add_trainee("Trainee A"), pass_mark=70)
    records.override(attempt, 0, "Assessor", "Was prompted", 5, False)
    assert records.attempt(attempt).outcome == "Failed: weak in authorising"
    with closing(sqlite3.connect(records.file)) as file:
        file.executescript(
            "ALTER TABLE answer DROP COLUMN to_authorise; DROP TABLE shift;"
            "UPDATE training_version SET version_num = '0001'"
        )
    upgraded = Records(records.file).attempt(attempt)
    assert (upgraded.outcome, upgraded.result.earned) == ("Passed", 15)
