"""A shift's debrief on paper: the result, each unsafe decision with its diagram, and the timeline."""

from collections.abc import Iterator
from datetime import datetime

from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Spacer

from stationlimits.diagram.picture import Overlay, Picture
from stationlimits.documents.figure import closed_up, view
from stationlimits.documents.paper import Paper, kept_together, paragraph, stamp, table
from stationlimits.railway.situation import train_id
from stationlimits.training.marking.results import Attempt
from stationlimits.training.printouts.record_parts import LINES, attempt_facts, opening, signed, title
from stationlimits.training.shifts.debrief import Grade, Moment
from stationlimits.training.shifts.review import (
    GRADES,
    PASS_RULE,
    WENT_WRONG,
    Review,
    cautions,
    delay_words,
    duration_words,
    faultless_words,
    sources_of,
)

# The rest are in the timeline, without a diagram.
_MOST_DRAWN, _HEIGHT = 4, 68 * mm
_ROOMY = ("BOTTOMPADDING", (0, 0), (-1, -1), 4)


def debrief_pdf(review: Review, attempt: Attempt | None, when: datetime) -> bytes:
    """With no `attempt`, the shift is in no record."""
    paper, debrief, shift = Paper("Shift debrief"), review.debrief, review.shift
    width, during = paper.column, f"{shift.time_of(0)} to {shift.time_of(debrief.seconds)}"
    facts = attempt_facts(attempt) if attempt else [("Trainee", debrief.trainee)] * debrief.assessment
    facts += [
        ("Shift", debrief.title),
        ("Worked", ", ".join(filter(None, (shift.analysis.layout.name, during)))),
    ]
    facts += [("Finished", stamp(attempt.finished.astimezone()))] if attempt and attempt.finished else []
    outcome = [paragraph(f"{attempt.outcome if attempt else debrief.headline}.", 14, True)]
    remarks = (attempt.before_overrides if attempt else "", delay_words(debrief), *cautions(debrief, shift))
    outcome += [paragraph(words, spaceBefore=2) for words in remarks if words]
    story = opening(facts, outcome, PASS_RULE, width)
    if debrief.undone:
        story += [*title("Left undone"), *(paragraph(job, spaceBefore=2) for job in debrief.undone)]
    for number, moment in enumerate(debrief.unsafe[:_MOST_DRAWN], 1):
        heading = title(f"Unsafe decision {number} of {len(debrief.unsafe)}, at {review.time_of(moment.at)}")
        story += kept_together(
            [*heading, *_words(moment), Spacer(1, 5), _diagram(review, moment, width)], width
        )
    if rows := list(_timeline(review)):
        widths = [width * share for share in (0.1, 0.67, 0.11, 0.12)]
        head = _head("Time", "What was done", "Took", "Judged")
        story += [*title("Timeline"), table([head, *rows], widths, LINES, _ROOMY, repeatRows=1, splitInRow=1)]
    if debrief.delays:
        head = _head("Train or work party", "Minutes", "Faultless controller", right=1)
        delays = [
            [
                paragraph(each.party),
                *(paragraph(f"{n:g}", alignment=TA_RIGHT) for n in (each.minutes, each.faultless_minutes)),
            ]
            for each in debrief.delays
        ]
        story += [
            *title("Delay"),
            table([head, *delays], [width * 0.55, width * 0.2, width * 0.25], LINES, repeatRows=1),
        ]
    return signed(paper, story, "Shift debrief", attempt, when)


def _head(*names: str, right: int = 2) -> list[Flowable]:
    return [paragraph(name, 8.5, True, alignment=TA_RIGHT * (i >= right)) for i, name in enumerate(names)]


def _words(moment: Moment) -> list[Flowable]:
    words: list[Flowable] = [paragraph(moment.what, bold=moment.grade in WENT_WRONG)]
    words += [paragraph(why, 9, spaceBefore=1) for why in moment.why]
    # A right decision that was the same needs no line of its own.
    if moment.faultless and not (moment.grade is Grade.RIGHT and moment.faultless.endswith(moment.what)):
        words.append(paragraph(faultless_words(moment), 8.5, lead="A faultless controller:", spaceBefore=1))
    if moment.clauses:
        words.append(paragraph("; ".join(sources_of(moment)), 8, spaceBefore=1))
    return words


def _timeline(review: Review) -> Iterator[list[object]]:
    for moment in (each for each in review.debrief.moments if each.grade is not Grade.EVENT):
        took = "" if moment.took is None else duration_words(moment.took)
        grade = paragraph(GRADES[moment.grade], bold=moment.grade in WENT_WRONG, alignment=TA_RIGHT)
        yield [
            paragraph(review.time_of(moment.at)),
            _words(moment),
            paragraph(took, alignment=TA_RIGHT),
            grade,
        ]


def _diagram(review: Review, moment: Moment, width: float) -> Flowable:
    analysis, situation = review.shift.analysis, review.picture_at(moment.at)
    train = situation.trains_by_id.get(train_id(moment.party))
    tracks = review.tracks_about(moment)
    picture = closed_up(Picture(analysis, situation), tracks, width, _HEIGHT)
    named = tuple(id for id in moment.things if analysis.layout.thing(id))
    overlay = Overlay(train=train.id if train else None, named=named)
    return view(picture, overlay, picture.home(tracks).grown(20, 30), width, _HEIGHT)
