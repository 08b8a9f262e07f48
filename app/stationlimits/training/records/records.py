"""Trainees and their attempts. Each change is on disk before its call returns."""

import json
from datetime import UTC, datetime
from pathlib import Path
from typing import TypeVar

from sqlalchemy import ColumnElement, delete
from sqlmodel import Session, col, select

from stationlimits.knowledge.rules.local.local_rules import rulebook_in_force
from stationlimits.railway.analysis import name_key
from stationlimits.railway.layout import ALWAYS_PACKS, Layout
from stationlimits.railway.words import natural_order
from stationlimits.support.errors import InputError, quoted
from stationlimits.training.marking.answer import Answer, answer_text, parse_answer
from stationlimits.training.marking.assessable import require_assessable
from stationlimits.training.marking.marks import LOWEST_PASS_MARK, PASS_MARK, Mark
from stationlimits.training.marking.results import THE_APP, Attempt, Trainee
from stationlimits.training.records.attempt_reader import read_attempts, trainee_of
from stationlimits.training.records.location import records_file
from stationlimits.training.records.shift_attempt import ShiftAttempt
from stationlimits.training.records.storage import Storage
from stationlimits.training.records.tables import AnswerRow, AttemptRow, NoteRow, ShiftRow, TraineeRow
from stationlimits.training.scenarios.reader import parse_scenario
from stationlimits.training.scenarios.scenario import Scenario, heard_at, obstacle_at
from stationlimits.training.scenarios.writer import scenario_text
from stationlimits.training.shifts.debrief import debrief_text
from stationlimits.training.shifts.file import shift_text
from stationlimits.training.shifts.review import Review, packed_pictures, parse_review
from stationlimits.training.step_words import answer_words

_LONGEST_NAME, _LONGEST_NOTE = 120, 2000
_GONE = "This {} is no longer in the training records."
_Row = TypeVar("_Row", TraineeRow, AttemptRow)


class Records:
    """The training records. Every method raises InputError if the file cannot be used."""

    def __init__(self, file: Path | None = None) -> None:
        self.file = file or records_file()
        self._storage = Storage(self.file)
        self._scenarios: dict[int, Scenario] = {}

    def trainees(self) -> list[Trainee]:
        with self._storage.session() as session:
            found = [trainee_of(row) for row in session.exec(select(TraineeRow))]
        return sorted(found, key=lambda each: (natural_order(each.class_name), natural_order(each.name)))

    def add_trainee(self, name: str, class_name: str = "") -> Trainee:
        with self._storage.session(write=True) as session:
            return _save_trainee(session, TraineeRow(name="", class_name=""), name, class_name)

    def change_trainee(self, trainee: Trainee, name: str, class_name: str) -> Trainee:
        with self._storage.session(write=True) as session:
            return _save_trainee(session, _row(session, TraineeRow, trainee.id), name, class_name)

    def delete_trainee(self, trainee: Trainee) -> None:
        """Erase a trainee, with every attempt, answer and note."""
        with self._storage.session(write=True) as session:
            row = _row(session, TraineeRow, trainee.id)
            theirs = select(AttemptRow.id).where(AttemptRow.trainee == row.id)
            for statement in (
                delete(NoteRow).where(col(NoteRow.attempt).in_(theirs)),
                delete(AnswerRow).where(col(AnswerRow.attempt).in_(theirs)),
                delete(ShiftRow).where(col(ShiftRow.attempt).in_(theirs)),
                delete(AttemptRow).where(col(AttemptRow.trainee) == row.id),
            ):
                session.connection().execute(statement)
            session.delete(row)
        self._storage.compact()

    def begin(self, trainee: Trainee | int, scenario: Scenario, pass_mark: int = PASS_MARK) -> int:
        require_assessable(scenario)
        if not LOWEST_PASS_MARK <= pass_mark <= 100:
            raise InputError(f"The pass mark must be from {LOWEST_PASS_MARK}% to 100%.")
        text = scenario_text(scenario)
        with self._storage.session(write=True) as session:
            row = AttemptRow(
                trainee=_row(session, TraineeRow, trainee if isinstance(trainee, int) else trainee.id).id,
                questions=sum(step.is_question for step in scenario.steps),
                pass_mark=pass_mark,
                title=scenario.title,
                editions=_editions(scenario.analysis.layout),
                started=_now(),
                scenario=text,
            )
            session.add(row)
            session.flush()
            id = row.id
        self._scenarios = {id: scenario}
        return id

    def save_answer(self, attempt: int, index: int, answer: Answer, mark: Mark) -> None:
        """Save the answer to the step at `index`, replacing any earlier one."""
        with self._storage.session(write=True) as session:
            row = _row(session, AttemptRow, attempt)
            if row.finished:
                raise InputError("This attempt has finished, so its answers cannot be changed.")
            scenario = self._scenario(row)
            if not 0 <= index < len(scenario.steps) or not scenario.steps[index].is_question:
                raise InputError(f"Step {index + 1} of this scenario is not a question.")
            step = scenario.steps[index]
            heard = () if obstacle_at(scenario.analysis, step) else heard_at(scenario.analysis, step)
            session.merge(
                AnswerRow(
                    attempt=attempt,
                    step=index,
                    question=" ".join((step.words, *heard)).strip(),
                    given=answer_words(scenario.analysis, step, answer),
                    answer=answer_text(answer),
                    earned=mark.earned,
                    possible=mark.possible,
                    critical=mark.critical,
                    to_authorise=mark.to_authorise,
                    comments=json.dumps(mark.comments),
                    clauses=json.dumps(mark.clauses),
                    rules=json.dumps(mark.rules),
                )
            )

    def resume(self, attempt: int) -> tuple[Scenario, dict[int, Answer]]:
        """The attempt's own copy of its scenario, and the answers so far."""
        with self._storage.session() as session:
            scenario = self._scenario(_row(session, AttemptRow, attempt))
            rows = session.exec(select(AnswerRow).where(AnswerRow.attempt == attempt))
            return scenario, {row.step: parse_answer(row.answer, scenario) for row in rows}

    def finish(self, attempt: int) -> Attempt:
        """End an attempt, if every question has been answered."""
        with self._storage.session(write=True) as session:
            row = _row(session, AttemptRow, attempt)
            answered = session.exec(select(AnswerRow.step).where(AnswerRow.attempt == attempt)).all()
            if len(answered) < row.questions:
                raise InputError(f"Only {len(answered)} of the {row.questions} questions have been answered.")
            row.finished = row.finished or _now()
        return self.attempt(attempt)

    def abandon(self, attempt: int, why: str) -> None:
        """End an attempt as it stands. With a question unanswered, it has failed."""
        with self._storage.session(write=True) as session:
            row = _row(session, AttemptRow, attempt)
            if not row.finished:
                row.finished = _now()
                session.add(_note(attempt, why))

    def note_break(self, attempt: int, words: str) -> None:
        """Tell the assessor of a break, in which answers could have been looked up."""
        with self._storage.session(write=True) as session:
            _row(session, AttemptRow, attempt)
            session.add(_note(attempt, words))

    def add_shift(self, trainee: int, review: Review, sitting: str, began: datetime) -> Attempt:
        """Record a shift that is over, unless this `sitting` of it has been recorded already."""
        shift, debrief, pictures = review.shift, review.debrief, packed_pictures(review)
        row = AttemptRow(
            trainee=trainee,
            questions=0,
            pass_mark=0,
            title=shift.title,
            editions=_editions(shift.analysis.layout),
            started=began.isoformat(timespec="seconds"),
            finished=_now(),
            scenario=shift_text(shift),
        )
        with self._storage.session(write=True) as session:
            id = session.exec(select(ShiftRow.attempt).where(ShiftRow.sitting == sitting)).first()
            if id is None:
                _row(session, TraineeRow, trainee)
                session.add(row)
                session.flush()
                id, text, passed = row.id, debrief_text(debrief), debrief.passed
                session.add(
                    ShiftRow(attempt=id, sitting=sitting, passed=passed, debrief=text, pictures=pictures)
                )
        return self.attempt(id)

    def review(self, attempt: int) -> Review:
        with self._storage.session() as session:
            if (row := session.get(ShiftRow, attempt)) is None:
                raise InputError(_GONE.format("shift"))
            stored = (_row(session, AttemptRow, attempt).scenario, row.debrief, row.pictures)
        return parse_review(*stored)

    def attempt(self, attempt: int) -> Attempt:
        if found := self._attempts(col(AttemptRow.id) == attempt):
            return found[0]
        raise InputError(_GONE.format("attempt"))

    def attempts(self, trainee: Trainee | None = None, class_name: str | None = None) -> list[Attempt]:
        """A trainee's, a class's or everyone's attempts, newest first."""
        wanted = [] if trainee is None else [col(TraineeRow.id) == trainee.id]
        wanted += [] if class_name is None else [col(TraineeRow.class_name) == class_name]
        return self._attempts(*wanted)

    def unfinished(self) -> list[Attempt]:
        return self._attempts(col(AttemptRow.finished).is_(None))

    def comment(self, attempt: int, index: int | None, assessor: str, words: str) -> None:
        """Comment on one question, or with no `index` on the whole attempt."""
        self._add_review(_note(attempt, _required(words, "the comment", _LONGEST_NOTE), assessor, index))

    def override(
        self, attempt: int, index: int, assessor: str, reason: str, earned: int, critical: bool
    ) -> None:
        """Change a mark. The original, and each earlier override, stays on the record."""
        note = _note(attempt, _required(reason, "the reason for the change", _LONGEST_NOTE), assessor, index)
        note.earned, note.critical = earned, critical
        self._add_review(note)

    def override_shift(self, attempt: int, assessor: str, reason: str, passed: bool) -> None:
        """Change a shift's result. The original, and each earlier override, stays on the record."""
        if not isinstance(self.attempt(attempt), ShiftAttempt):
            raise InputError("This attempt is not a shift. Override the mark for one of its answers.")
        note = _note(attempt, _required(reason, "the reason for the change", _LONGEST_NOTE), assessor)
        note.critical = not passed
        self._add_review(note)

    def _add_review(self, note: NoteRow) -> None:
        note.assessor = _required(note.assessor, "the assessor's name", _LONGEST_NAME)
        with self._storage.session(write=True) as session:
            if not _row(session, AttemptRow, note.attempt).finished:
                raise InputError("This attempt has not finished, so it cannot be reviewed yet.")
            if note.step is not None:
                answer = session.get(AnswerRow, (note.attempt, note.step))
                if answer is None:
                    raise InputError(f"Step {note.step + 1} of this scenario is not a question.")
                if note.earned is not None and not 0 <= note.earned <= answer.possible:
                    raise InputError(f"The mark must be from 0 to {answer.possible}.")
            session.add(note)

    def _scenario(self, row: AttemptRow) -> Scenario:
        if row.id not in self._scenarios:
            self._scenarios = {row.id: parse_scenario(row.scenario)}
        return self._scenarios[row.id]

    def _attempts(self, *wanted: ColumnElement[bool]) -> list[Attempt]:
        with self._storage.session() as session:
            try:
                return read_attempts(session, wanted)
            except (ValueError, TypeError):
                raise InputError("The training records are damaged. Restore a backup.", self.file) from None


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def _note(attempt: int, words: str, assessor: str = THE_APP, step: int | None = None) -> NoteRow:
    return NoteRow(attempt=attempt, step=step, at=_now(), assessor=assessor, words=words)


def _row(session: Session, table: type[_Row], id: int) -> _Row:
    if row := session.get(table, id):
        return row
    raise InputError(_GONE.format(table.__tablename__))


def _required(text: str, what: str, longest: int) -> str:
    text = " ".join(text.split())
    if not text:
        raise InputError(f"Enter {what}. It goes on the record.")
    if len(text) > longest:
        raise InputError(f"Shorten {what} to {longest:,} characters or fewer.")
    return text


def _save_trainee(session: Session, row: TraineeRow, name: str, class_name: str) -> Trainee:
    name = _required(name, "the trainee's name", _LONGEST_NAME)
    class_name = class_name.strip() and _required(class_name, "the class", _LONGEST_NAME)
    for other in session.exec(select(TraineeRow)).all():
        if other.id != row.id and name_key(other.class_name) == name_key(class_name):
            class_name = other.class_name  # One spelling, or the class would split in two.
            if name_key(other.name) == name_key(name):
                where = " in this class" if class_name else ""
                raise InputError(f"There is already a trainee called {quoted(other.name)}{where}.")
    row.name, row.class_name = name, class_name
    session.add(row)
    session.flush()
    return trainee_of(row)


def _editions(layout: Layout) -> str:
    rulebook = rulebook_in_force()
    used = {*ALWAYS_PACKS, *(id for each in layout.stations.values() for id in each.packs)}
    packs = [pack for id, pack in rulebook.packs.items() if id in used]
    return "; ".join(pack.edition for pack in (*packs, rulebook.local) if pack)
