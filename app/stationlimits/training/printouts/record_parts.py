"""What an assessment's record and a shift's debrief have in common."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from reportlab.lib.colors import black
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
from stationlimits.training.marking.results import Attempt, Note

LINES = ("LINEABOVE", (0, 0), (-1, -1), 0.3, black)


def attempt_facts(attempt: Attempt) -> list[tuple[str, str]]:
    return [("Trainee", attempt.trainee.name), ("Class", attempt.trainee.class_name)]


def opening(
    facts: Iterable[tuple[str, str]], outcome: Sequence[Flowable], rule: str, width: float
) -> list[Flowable]:
    """Who and what, the result in a box, and what a pass needs."""
    padding = [(side, (0, 0), (-1, -1), 6) for side in ("TOPPADDING", "BOTTOMPADDING")]
    rows = [[paragraph(name, bold=True), paragraph(words)] for name, words in facts if words]
    return [
        table(rows, [width * 0.12, width * 0.88], splitInRow=1),
        Spacer(1, 6),
        table([[list(outcome)]], [width], *BOXED, *padding),
        paragraph(rule, 8, spaceBefore=3),
    ]


def title(words: str) -> list[Flowable]:
    return subheading(words, 11.5, 25 * mm, before=10, after=3)


def note_paragraphs(notes: Iterable[Note]) -> list[Flowable]:
    return [paragraph(note.words, lead=f"{note.heading}:", spaceBefore=2) for note in notes]


def signed(paper: Paper, story: list[Flowable], name: str, attempt: Attempt | None, when: datetime) -> bytes:
    """Ends a story with the assessor's comments and the signature boxes, and makes the PDF."""
    if attempt and (comments := [note for note in attempt.notes if note not in attempt.breaks]):
        story = [*story, *title("Comments"), *note_paragraphs(comments)]
    signers = [("Assessor", "Signature and date"), ("Trainee", "Signature and date")]
    rules = f" Rules: {attempt.editions}." if attempt else ""
    whose = f"{attempt.trainee.name}, attempt {attempt.id}" if attempt else "Not in the records"
    footer = f"A training record, not an authority. {ADVICE}{rules} Printed {stamp(when)}."
    paper.add(
        [*story, *signature_boxes(signers, paper.column)],
        page_heading(name, whose, paper.column, 0.5),
        footer,
    )
    return paper.finish()
