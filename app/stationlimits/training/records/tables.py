"""The tables of the training records. Their metadata is their own, so none can reach the live register."""

from sqlalchemy import LargeBinary, Text
from sqlalchemy.orm import registry
from sqlmodel import Field, SQLModel

SCHEMA = "0002"
# Not Alembic's usual name, by which the live register knows its own file.
VERSION_TABLE = "training_version"


class TrainingTable(SQLModel, registry=registry()):
    """The base of these tables."""


class TraineeRow(TrainingTable, table=True):
    """A trainee."""

    __tablename__ = "trainee"
    # An id is never used again, so a window that still holds one cannot write to someone else's record.
    __table_args__ = ({"sqlite_autoincrement": True},)

    id: int = Field(default=None, primary_key=True)
    name: str = Field(sa_type=Text)
    class_name: str = Field(sa_type=Text)


class AttemptRow(TrainingTable, table=True):
    """One sitting of an assessment."""

    __tablename__ = "attempt"
    __table_args__ = ({"sqlite_autoincrement": True},)

    id: int = Field(default=None, primary_key=True)
    trainee: int
    questions: int
    # The percentage in force when the attempt began, so that no later release regrades it.
    pass_mark: int
    title: str = Field(sa_type=Text)
    editions: str = Field(sa_type=Text)
    started: str = Field(sa_type=Text)
    finished: str | None = Field(default=None, sa_type=Text)
    # The whole scenario file, layout included, as it was when the attempt began.
    scenario: str = Field(sa_type=Text)


class AnswerRow(TrainingTable, table=True):
    """An answer and the engine's mark. Neither changes once the attempt has finished."""

    __tablename__ = "answer"

    attempt: int = Field(primary_key=True)
    step: int = Field(primary_key=True)
    question: str = Field(sa_type=Text)
    given: str = Field(sa_type=Text)
    answer: str = Field(sa_type=Text)
    earned: int
    possible: int
    critical: bool
    # False in every answer from schema 0001, so that no earlier attempt is regraded.
    to_authorise: bool
    # Each is a JSON list.
    comments: str = Field(sa_type=Text)
    clauses: str = Field(sa_type=Text)
    rules: str = Field(sa_type=Text)


class ShiftRow(TrainingTable, table=True):
    """What an attempt at a shift has in place of answers. The attempt's `scenario` is the shift's file."""

    __tablename__ = "shift"

    attempt: int = Field(primary_key=True)
    # The name of its journal, so that one which outlasts a crash is not recorded twice.
    sitting: str = Field(sa_type=Text)
    passed: bool
    debrief: str = Field(sa_type=Text)
    pictures: bytes = Field(sa_type=LargeBinary)


class NoteRow(TrainingTable, table=True):
    """An assessor's comment, or an override and its reason. Notes are only added."""

    __tablename__ = "note"

    id: int = Field(default=None, primary_key=True)
    attempt: int
    step: int | None = None
    at: str = Field(sa_type=Text)
    assessor: str = Field(sa_type=Text)
    words: str = Field(sa_type=Text)
    # An answer's override has both. A shift's has only `critical`, which is whether the shift is failed.
    earned: int | None = None
    critical: bool | None = None
