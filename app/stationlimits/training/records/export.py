"""Training records as CSV, a row for each question, or for each decision in a shift."""

import csv
import io
from collections.abc import Iterable, Iterator

from stationlimits.register.reading.records import as_text, local
from stationlimits.training.marking.results import Attempt, Note, citation
from stationlimits.training.records.shift_attempt import ShiftAttempt
from stationlimits.training.shifts.debrief import Debrief, Grade
from stationlimits.training.shifts.review import GRADES, sources_of
from stationlimits.training.shifts.shift import time_of_day

_ATTEMPT = ("Trainee", "Class", "Attempt", "Scenario", "Started", "Finished", "Result", "Attempt comments")
_QUESTION = ("Step", "Question", "Answer", "Clauses", "Marks", "Out of", "Critical error")
_REVIEW = ("Original marks", "Original critical error", "Marking", "Assessor's notes")
_SHIFT = ("Time", "Seconds taken", "Faultless controller", "Shift's delay (min)", "Faultless delay (min)")
_COLUMNS = (*_ATTEMPT, *_QUESTION, *_REVIEW, *_SHIFT)


def attempts_csv(attempts: Iterable[Attempt]) -> bytes:
    text = io.StringIO()
    rows = [
        _COLUMNS,
        *((*row, *[""] * (len(_COLUMNS) - len(row))) for each in attempts for row in _rows(each)),
    ]
    csv.writer(text).writerows(map(as_text, row) for row in rows)
    # The byte-order mark is what tells Excel that this is UTF-8.
    return text.getvalue().encode("utf-8-sig")


def _rows(attempt: Attempt) -> Iterator[tuple[object, ...]]:
    trainee, finished = attempt.trainee, local(attempt.finished) if attempt.finished else ""
    whole = (trainee.name, trainee.class_name, attempt.id, attempt.title, local(attempt.started), finished)
    shared = (*whole, attempt.outcome, _notes(attempt.notes))
    if not attempt.finished:  # Its marks are hidden until the end.
        yield shared
        return
    if isinstance(attempt, ShiftAttempt):
        for cells in _decisions(attempt.debrief):
            yield (*shared, *(cells.get(column, "") for column in _COLUMNS[len(shared) :]))
    for answer in attempt.answers:
        mark, was = answer.mark, answer.original
        asked = (answer.index + 1, answer.question, answer.given, ", ".join(map(citation, mark.clauses)))
        marks = (mark.earned, mark.possible, _yes(mark.critical), was.earned, _yes(was.critical))
        yield (*shared, *asked, *marks, " ".join(was.comments), _notes(answer.notes))


def _decisions(debrief: Debrief) -> list[dict[str, object]]:
    delay = dict(zip(_SHIFT[-2:], (debrief.delay_minutes, debrief.faultless_delay_minutes), strict=True))
    rows: list[dict[str, object]] = [
        {
            "Answer": moment.what,
            "Clauses": "; ".join(sources_of(moment)),
            "Critical error": _yes(moment.grade is Grade.UNSAFE),
            "Marking": " ".join((f"{GRADES[moment.grade]}.", *moment.why)),
            "Time": time_of_day(debrief.starts + moment.at, seconds=True),
            "Seconds taken": "" if moment.took is None else moment.took,
            "Faultless controller": moment.faultless,
        }
        for moment in debrief.moments
        if moment.grade is not Grade.EVENT
    ]
    rows += [{"Marking": f"Left undone: {job}"} for job in debrief.undone]
    return [{**row, **delay} for row in rows or [{}]]


def _yes(fact: bool) -> str:
    return "yes" if fact else "no"


def _notes(notes: Iterable[Note]) -> str:
    return " | ".join(f"{note.heading}: {note.words}" for note in notes)
