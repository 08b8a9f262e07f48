"""The assessment record: one attempt, question by question, with whatever the assessor changed."""

from collections.abc import Iterator
from datetime import datetime

from reportlab.lib.enums import TA_RIGHT
from reportlab.platypus import Flowable

from stationlimits.documents.paper import Paper, paragraph, stamp, table
from stationlimits.support.errors import InputError
from stationlimits.training.marking.marks import pass_mark_note
from stationlimits.training.marking.results import Attempt, Marked, by_clause, citation, mark_words
from stationlimits.training.printouts.record_parts import (
    LINES,
    attempt_facts,
    note_paragraphs,
    opening,
    signed,
    title,
)


def assessment_pdf(attempt: Attempt, when: datetime) -> bytes:
    if attempt.finished is None:
        raise InputError("This attempt has not finished, so it has no assessment record yet.")
    paper = Paper("Assessment record")
    width, result = paper.column, attempt.result

    facts = [
        *attempt_facts(attempt),
        ("Scenario", attempt.title),
        ("Started", stamp(attempt.started.astimezone())),
        ("Finished", stamp(attempt.finished.astimezone())),
    ]
    outcome = [paragraph(f"{attempt.outcome}. {result.earned} of {result.possible} marks.", 14, True)]
    outcome += [paragraph(attempt.before_overrides)] if attempt.overridden else []
    outcome += [
        paragraph(n.words, lead=f"{stamp(n.at.astimezone())}:", spaceBefore=2) for n in attempt.breaks
    ]
    in_parts = any(answer.original.to_authorise for answer in attempt.answers)
    story = [
        *opening(facts, outcome, pass_mark_note(attempt.pass_mark, in_parts), width),
        *title("Questions"),
        table(
            [_question(answer) for answer in attempt.answers],
            [width * 0.09, width * 0.72, width * 0.19],
            LINES,
            ("BOTTOMPADDING", (0, 0), (-1, -1), 5),
            splitInRow=1,
        ),
        *title("Results by clause"),
        table(list(_clauses(attempt)), [width * 0.28, width * 0.55, width * 0.17], LINES),
    ]
    return signed(paper, story, "Assessment record", attempt, when)


def _question(answer: Marked) -> list[object]:
    words = [
        paragraph(" ".join(answer.question.split())),
        paragraph(answer.given, lead="Answer:", spaceBefore=2),
        *(paragraph(comment, spaceBefore=1) for comment in answer.original.comments),
        *note_paragraphs(answer.notes),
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
