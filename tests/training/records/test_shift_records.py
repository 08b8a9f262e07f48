"""A shift in the training records, their export and its PDF."""

import csv
import io
import sqlite3
from contextlib import closing
from datetime import UTC, datetime

import pytest
from pypdf import PdfReader

from stationlimits.support.errors import InputError
from stationlimits.training.printouts.debrief import debrief_pdf
from stationlimits.training.records.export import attempts_csv
from stationlimits.training.records.location import lessons_attempted, shift_key
from stationlimits.training.records.records import Records
from stationlimits.training.records.standing import standings
from stationlimits.training.shifts.debrief import Grade, Moment
from stationlimits.training.shifts.review import faultless_words
from tests.helpers.shift_reviews import NOTE, reviews

BEGAN = datetime(2030, 1, 1, tzinfo=UTC)


def test_a_shift_is_recorded_once_reopens_whole_and_goes_with_its_trainee():
    records, (bad, good) = Records(), reviews()
    trainee = records.add_trainee("Trainee A")
    failed = records.add_shift(trainee.id, bad, "first", BEGAN)
    assert records.add_shift(trainee.id, bad, "first", BEGAN).id == failed.id
    assert (failed.result.passed, failed.started) == (False, BEGAN) and "unsafe" in failed.outcome
    records.add_shift(trainee.id, good, "second", BEGAN)
    ((key, standing),) = standings(records.attempts(), lessons_attempted()).items()
    assert key == shift_key("one-train") and standing.passed and "2 attempts" in standing.words
    again = Records().review(failed.id)
    assert (again.debrief, again.pictures) == (bad.debrief, bad.pictures)
    assert again.picture_at(bad.debrief.unsafe[0].at).trains != again.picture_at(600).trains
    with closing(sqlite3.connect(records.file)) as file, file:
        file.execute("UPDATE shift SET pictures = x'00'")
    with pytest.raises(InputError, match="damaged"):
        records.review(failed.id)
    records.delete_trainee(trainee)
    assert b"Rushed" not in records.file.read_bytes()


def test_the_export_and_the_pdf_give_each_decision():
    records, (bad, _) = Records(), reviews()
    id = records.add_shift(records.add_trainee("Trainee A").id, bad, "first", BEGAN).id
    records.comment(id, None, "Assessor", "Resit on Monday")
    rows = list(csv.DictReader(io.StringIO(attempts_csv(records.attempts()).decode("utf-8-sig"))))
    unsafe = next(row for row in rows if row["Critical error"] == "yes")
    assert (
        unsafe["Time"] == bad.time_of(bad.debrief.unsafe[0].at)
        and "§" in unsafe["Clauses"]
        and int(unsafe["Seconds taken"]) >= 45
    )
    assert float(unsafe["Shift's delay (min)"]) == bad.debrief.delay_minutes
    assert f"'{NOTE}" in [row["Answer"] for row in rows]
    pages = PdfReader(io.BytesIO(debrief_pdf(bad, records.attempt(id), BEGAN))).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    for words in ("Failed: ", "Unsafe decision 1 of", NOTE, "Resit on Monday", "Assessor Signature and date"):
        assert words in text


def test_an_assessor_overrides_a_shifts_result_and_the_original_stays():
    records, (bad, _) = Records(), reviews()
    id = records.add_shift(records.add_trainee("Trainee A").id, bad, "first", BEGAN).id
    with pytest.raises(InputError, match="reason"):
        records.override_shift(id, "Assessor", " ", True)
    records.override_shift(id, "Assessor", "The instructor misled them", True)
    records.comment(id, None, "Assessor", "A later comment")
    attempt = records.attempt(id)
    assert attempt.result.passed and not attempt.original_result.passed
    assert standings([attempt], lessons_attempted())[shift_key("one-train")].passed
    first = PdfReader(io.BytesIO(debrief_pdf(bad, attempt, BEGAN))).pages[0].extract_text()
    assert "Passed by the assessor" in first and "Before the assessor's changes: failed" in first
    assert b"Result changed to passed by Assessor" in attempts_csv([attempt])
    records.override_shift(id, "Assessor", "On reflection, no", False)
    assert records.attempt(id).outcome.startswith("Failed: ") and len(records.attempt(id).notes) == 3


def test_an_unsafe_decision_is_never_called_the_same_as_a_faultless_one():
    right, unsafe = (
        Moment(0, grade, "Issued it.", faultless="At 07:36: Issued it.")
        for grade in (Grade.RIGHT, Grade.UNSAFE)
    )
    assert faultless_words(right) == "The same, at 07:36."
    assert faultless_words(unsafe) == "Did this at 07:36, with none of these faults."
