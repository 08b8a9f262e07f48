"""The assessment record: one attempt, question by question, with whatever the assessor changed."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from reportlab.lib.colors import black
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Spacer

from stationlimits.authority.verdict import ADVICE
from stationlimits.documents.paper import (
    BOXED,
    Paper,
    page_heading,
    paragraph,
    signature_boxes,
    stamp,
    subheading,
    table,
)
from stationlimits.support.errors import InputError
from stationlimits.training.marking.marks import pass_mark_note
from stationlimits.training.marking.results import Attempt, Marked, Note, by_clause, citation, mark_words

_LINES = ("LINEABOVE", (0, 0), (-1, -1), 0.3, black)


def assessment_pdf(attempt: Attempt, when: datetime) -> bytes:
    if attempt.finished is None:
        raise InputError("This attempt has not finished, so it has no assessment record yet.")
    paper = Paper("Assessment record")
    width, trainee, result = paper.column, attempt.trainee, attempt.result

    facts = [
        ("Trainee", trainee.name),
        ("Class", trainee.class_name),
        ("Scenario", attempt.title),
        ("Started", stamp(attempt.started.astimezone())),
        ("Finished", stamp(attempt.finished.astimezone())),
    ]
    outcome = [paragraph(f"{attempt.outcome}. {result.earned} of {result.possible} marks.", 14, True)]
    outcome += [paragraph(attempt.before_overrides)] if attempt.overridden else []
    outcome += [
        paragraph(n.words, lead=f"{stamp(n.at.astimezone())}:", spaceBefore=2) for n in attempt.breaks
    ]
    comments = [note for note in attempt.notes if note not in attempt.breaks]
    in_parts = any(answer.original.to_authorise for answer in attempt.answers)
    padding = [(side, (0, 0), (-1, -1), 6) for side in ("TOPPADDING", "BOTTOMPADDING")]
    story: list[Flowable] = [
        table(
            [[paragraph(name, bold=True), paragraph(words)] for name, words in facts if words],
            [width * 0.12, width * 0.88],
            splitInRow=1,
        ),
        Spacer(1, 6),
        table([[outcome]], [width], *BOXED, *padding),
        paragraph(pass_mark_note(attempt.pass_mark, in_parts), 8, spaceBefore=3),
        *_title("Questions"),
        table(
            [_question(answer) for answer in attempt.answers],
            [width * 0.09, width * 0.72, width * 0.19],
            _LINES,
            ("BOTTOMPADDING", (0, 0), (-1, -1), 5),
            splitInRow=1,
        ),
        *_title("Results by clause"),
        table(list(_clauses(attempt)), [width * 0.28, width * 0.55, width * 0.17], _LINES),
    ]
    if comments:
        story += [*_title("Comments"), *_notes(comments)]
    story += signature_boxes([("Assessor", "Signature and date"), ("Trainee", "Signature and date")], width)
    footer = (
        f"A training record, not an authority. {ADVICE} Rules: {attempt.editions}. Printed {stamp(when)}."
    )
    heading = page_heading("Assessment record", f"{trainee.name}, attempt {attempt.id}", width, 0.5)
    paper.add(story, heading, footer)
    return paper.finish()


def _title(words: str) -> list[Flowable]:
    return subheading(words, 11.5, 25 * mm, before=10, after=3)


def _notes(notes: Iterable[Note]) -> list[Flowable]:
    return [paragraph(note.words, lead=f"{note.heading}:", spaceBefore=2) for note in notes]


def _question(answer: Marked) -> list[object]:
    words = [
        paragraph(" ".join(answer.question.split())),
        paragraph(answer.given, lead="Answer:", spaceBefore=2),
        *(paragraph(comment, spaceBefore=1) for comment in answer.original.comments),
        *_notes(answer.notes),
    ]
    if answer.mark.clauses:
        words.append(paragraph("; ".join(map(citation, answer.mark.clauses)), 8, spaceBefore=2))
    marks = [paragraph(mark_words(answer.mark), bold=True, alignment=TA_RIGHT)]
    if answer.override:
        marks.append(paragraph(f"Originally {mark_words(answer.original)}", 8, alignment=TA_RIGHT))
    return [paragraph(f"Step {answer.index + 1}", bold=True), words, marks]


def _clauses(attempt: Attempt) -> Iterator[list[Flowable]]:
    for each in by_clause([attempt]):
        marks = f"{each.earned} of {each.possible} ({each.percent}%)"
        yield [
            paragraph(each.citation, bold=True),
            paragraph(each.title),
            paragraph(marks, alignment=TA_RIGHT),
        ]
