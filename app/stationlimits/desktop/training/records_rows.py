"""How attempts and their answers read on the screen."""

from collections.abc import Iterator

from PySide6.QtWidgets import QTreeWidgetItem

from stationlimits.desktop.training.debrief.rows import moment_row
from stationlimits.desktop.widgets.basic import tooltip
from stationlimits.desktop.widgets.findings_list import Row
from stationlimits.desktop.widgets.theme import icon
from stationlimits.diagram.shapes import Ink
from stationlimits.training.marking.results import Attempt, Marked, Note, day_and_time, mark_words
from stationlimits.training.records.shift_attempt import ShiftAttempt
from stationlimits.training.shifts.debrief import Debrief, Grade
from stationlimits.training.shifts.review import WENT_WRONG, delay_words

COLUMNS = ("Started", "Trainee", "Scenario", "Marks", "Result")


def attempt_item(attempt: Attempt) -> QTreeWidgetItem:
    result = attempt.result
    marks = f"{result.earned} of {result.possible}" if attempt.finished else ""
    outcome = attempt.outcome + (" (marks changed)" if attempt.overridden else "")
    if isinstance(attempt, ShiftAttempt):
        marks, outcome = "A shift", attempt.outcome
    cells = [day_and_time(attempt.started), attempt.trainee.name, attempt.title, marks, outcome]
    item = QTreeWidgetItem(cells)
    for column, cell in enumerate(cells):
        item.setToolTip(column, tooltip(cell))
    sign = ("check-circle", Ink.PROCEED) if result.passed else ("close-circle", Ink.STOP)
    item.setIcon(len(cells) - 1, icon(*sign) if attempt.finished else icon("progress-clock", Ink.MUTED))
    return item


def review_rows(attempt: Attempt) -> Iterator[tuple[Marked | None, Row]]:
    """Each row, with the answer that it is about."""
    if not attempt.finished:
        progress = f"Not finished: {len(attempt.answers)} of {attempt.questions} questions answered."
        yield None, Row("progress-clock", Ink.MUTED, progress, "Marks stay hidden until the end.")
        return
    if attempt.overridden:
        yield None, Row("information-outline", Ink.MUTED, attempt.before_overrides)
    if isinstance(attempt, ShiftAttempt):
        yield from ((None, row) for row in _shift_rows(attempt.debrief))
    for answer in attempt.answers:
        mark = answer.mark
        sign = ("check-circle", Ink.PROCEED) if mark.earned == mark.possible else ("alert", Ink.DOUBT)
        name, ink = ("close-circle", Ink.STOP) if mark.critical else sign
        was = f" (originally {mark_words(answer.original)})" if answer.override else ""
        message = f"Step {answer.index + 1}: {mark_words(mark)}{was}. {answer.given}"
        detail = " ".join((f"“{' '.join(answer.question.split())}”", *mark.comments))
        yield answer, Row(name, ink, message, detail)
        yield from ((answer, _note_row(note)) for note in answer.notes)
    yield from ((None, _note_row(note)) for note in attempt.notes)


def _shift_rows(debrief: Debrief) -> Iterator[Row]:
    right = sum(moment.grade is Grade.RIGHT for moment in debrief.moments)
    yield Row("clock-outline", Ink.MUTED, delay_words(debrief), f"Right decisions: {right}.")
    yield from (moment_row(debrief, m) for m in debrief.moments if m.grade in (*WENT_WRONG, Grade.NOTE))
    yield from (Row("close-circle", Ink.STOP, f"Left undone: {job}") for job in debrief.undone)


def _note_row(note: Note) -> Row:
    return Row(
        "comment-text-outline" if note.critical is None else "pencil", Ink.PATH, note.words, note.heading
    )
