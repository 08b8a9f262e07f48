"""Turning the rows of the training records into attempts."""

import json
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import partial

from sqlalchemy import ColumnElement
from sqlalchemy.orm import defer
from sqlmodel import Session, col, select

from stationlimits.training.marking.marks import Mark
from stationlimits.training.marking.results import Attempt, Marked, Note, Trainee
from stationlimits.training.records.shift_attempt import ShiftAttempt
from stationlimits.training.records.tables import AnswerRow, AttemptRow, NoteRow, ShiftRow, TraineeRow
from stationlimits.training.shifts.debrief import parse_debrief


def read_attempts(session: Session, wanted: Sequence[ColumnElement[bool]]) -> list[Attempt]:
    """The attempts that meet every condition, newest first. A damaged row raises ValueError or TypeError."""
    owner = col(AttemptRow.trainee) == col(TraineeRow.id)
    ids = select(AttemptRow.id).where(owner, *wanted)
    notes: defaultdict[tuple[int, int | None], list[Note]] = defaultdict(list)
    for n in session.exec(select(NoteRow).where(col(NoteRow.attempt).in_(ids)).order_by(col(NoteRow.id))):
        note = Note(datetime.fromisoformat(n.at), n.assessor, n.words, n.earned, n.critical)
        notes[n.attempt, n.step].append(note)

    answers: defaultdict[int, list[Marked]] = defaultdict(list)
    answer_rows = select(AnswerRow).where(col(AnswerRow.attempt).in_(ids)).order_by(col(AnswerRow.step))
    for a in session.exec(answer_rows):
        marked = Marked(a.step, a.question, a.given, _mark(a), tuple(notes[a.attempt, a.step]))
        answers[a.attempt].append(marked)

    shift_rows = select(ShiftRow.attempt, ShiftRow.passed, ShiftRow.debrief)
    shifts: dict[int, Callable[..., Attempt]] = {
        id: partial(ShiftAttempt, debrief=parse_debrief(text), passed=passed)
        for id, passed, text in session.exec(shift_rows.where(col(ShiftRow.attempt).in_(ids)))
    }
    rows = select(AttemptRow, TraineeRow).where(owner, *wanted).order_by(col(AttemptRow.id).desc())
    return [
        shifts.get(row.id, Attempt)(
            row.id,
            trainee_of(trainee),
            row.title,
            row.editions,
            datetime.fromisoformat(row.started),
            datetime.fromisoformat(row.finished) if row.finished else None,
            row.questions,
            row.pass_mark,
            tuple(answers[row.id]),
            tuple(notes[row.id, None]),
        )
        for row, trainee in session.exec(rows.options(defer(AttemptRow.scenario)))  # type: ignore[arg-type]
    ]


def trainee_of(row: TraineeRow) -> Trainee:
    return Trainee(row.id, row.name, row.class_name)


def _mark(row: AnswerRow) -> Mark:
    comments, clauses, rules = (tuple(json.loads(each)) for each in (row.comments, row.clauses, row.rules))
    return Mark(row.earned, row.possible, row.critical, comments, clauses, rules, row.to_authorise)
