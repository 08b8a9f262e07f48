"""How a debrief reads on the screen."""

from collections.abc import Iterator
from html import escape

from stationlimits.desktop.training.page import clause_paragraphs, paragraph
from stationlimits.desktop.widgets.findings_list import Row
from stationlimits.diagram.shapes import Ink
from stationlimits.knowledge.rules.citations import citations
from stationlimits.training.shifts.debrief import Debrief, Grade, Moment
from stationlimits.training.shifts.review import (
    GRADES,
    PASS_RULE,
    Review,
    cautions,
    duration_words,
    faultless_words,
    judgement,
    sources_of,
)
from stationlimits.training.shifts.shift import time_of_day

SIGNS = {
    Grade.RIGHT: ("check", Ink.PROCEED),
    Grade.UNSAFE: ("close-circle", Ink.STOP),
    Grade.COULD_BE_BETTER: ("alert", Ink.DOUBT),
    Grade.EVENT: ("circle-small", Ink.MUTED),
    Grade.HARM: ("alert-octagram", Ink.STOP),
    Grade.NOTE: ("comment-text-outline", Ink.PATH),
}


def moment_row(debrief: Debrief, moment: Moment) -> Row:
    time = time_of_day(debrief.starts + moment.at, seconds=True)
    return Row(*SIGNS[moment.grade], f"{time}  {moment.what}", judgement(moment), things=moment.things)


def moment_paragraphs(review: Review, moment: Moment, own: bool) -> Iterator[str]:
    """`own` is whether it is the trainee's, and not the faultless controller's."""
    took = "" if moment.took is None else f"took {duration_words(moment.took)}"
    heading = " · ".join(filter(None, (review.time_of(moment.at), GRADES[moment.grade], took)))
    yield paragraph(heading, SIGNS[moment.grade][1], bold=True)
    yield from map(paragraph, (moment.what, *moment.why))
    if moment.faultless:
        yield paragraph("A faultless controller", Ink.MUTED, bold=True) + paragraph(faultless_words(moment))
    for source in sources_of(moment):
        yield from clause_paragraphs(c.clause.id for c in citations(source)) or [paragraph(source, Ink.MUTED)]
    if said := [each for each in review.debrief.transcript if own and each.at == moment.at]:
        yield paragraph("Said at that time", Ink.MUTED, bold=True)
        yield from (paragraph(f"{each.speaker}: {each.words}") for each in said)


def result_paragraphs(review: Review) -> Iterator[str]:
    debrief = review.debrief
    if debrief.undone:
        yield paragraph("Left undone", Ink.STOP, bold=True)
        yield from map(paragraph, debrief.undone)
    rows = [(each.party, f"{each.minutes:g}", f"{each.faultless_minutes:g}") for each in debrief.delays]
    total = ("In all", f"{debrief.delay_minutes:g}", f"{debrief.faultless_delay_minutes:g}")
    cells = [_cells(("Delay, min", "Worked", "Faultless"), "th"), *map(_cells, rows), _cells(total, "th")]
    yield f'<table width="100%" cellpadding="1" style="margin-bottom: 9px">{"".join(cells)}</table>'
    yield from (paragraph(words, Ink.MUTED) for words in (*cautions(debrief, review.shift), PASS_RULE))


def _cells(texts: tuple[str, ...], tag: str = "td") -> str:
    cells = (f'<{tag} align="{"right" if i else "left"}">{escape(t)}</{tag}>' for i, t in enumerate(texts))
    return f"<tr>{''.join(cells)}</tr>"
