"""A scenario on paper: a worksheet, and a separate answer key."""

from collections.abc import Iterable, Iterator

from reportlab.lib.units import mm
from reportlab.platypus import Flowable, HRFlowable, Spacer

from stationlimits.authority.verdict import Outcome
from stationlimits.diagram.overlay import steps_given_to_others
from stationlimits.diagram.picture import Overlay, Picture
from stationlimits.diagram.shapes import Box
from stationlimits.documents.figure import closed_up, view
from stationlimits.documents.paper import Paper, kept_together, paragraph, subheading, table
from stationlimits.knowledge.rules.local.local_rules import rulebook_in_force
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.movements import Movements
from stationlimits.training.known_facts import layout_facts
from stationlimits.training.marking.marks import PASS_MARK_NOTE, deciding, possible_marks, vital_instructions
from stationlimits.training.scenarios.read_back import call_of
from stationlimits.training.scenarios.scenario import (
    Scenario,
    ScenarioStep,
    StepKind,
    heard_at,
    mismatch_at,
    obstacle_at,
    read_back_faults,
    step_verdict,
)
from stationlimits.training.step_words import request_words, situation_words

_HEIGHT = 65 * mm
_FOOTER = "For training only. This is not an authority."
_HAND_IN = "Hand this slip in before you take the next."
_CUT = "Worksheet. Print it on one side, cut along the dashed lines, and hand the slips out in turn."
_ANSWERS = {
    Outcome.PERMITTED: "Authorise.",
    Outcome.REFUSED: "Refuse it as asked.",
    Outcome.UNDETERMINED: "Do not authorise until the facts are confirmed.",
}


def worksheet_pdf(scenario: Scenario) -> bytes:
    """Each question has its own slip, to be cut off, because the story goes on to tell how it turned out."""
    paper = Paper(f"Worksheet: {scenario.title}")
    slips: list[list[Flowable]] = [[]]
    steps = list(scenario.steps)
    while any(step.is_question for step in steps) and not steps[-1].is_question:
        steps.pop()  # How the story ends would take a slip, with nothing on it to answer.
    for number, step in enumerate(steps, 1):
        slips[-1] += _step(scenario.analysis, number, step, paper.column)
        if step.is_question and number < len(steps):
            slips.append([])
    slips[-1] += _source(scenario)
    story: list[Flowable] = []
    for number, slip in enumerate(slips, 1):
        last = number == len(slips)
        title = paragraph(f"Slip {number} of {len(slips)}: {scenario.title}", 9.5, bold=True)
        heading = table(
            [[title, paragraph("Trainee", 8.5), paragraph("Date", 8.5)]],
            [paper.column * share for share in (0.56, 0.29, 0.15)],
            ("LINEBELOW", (1, 0), (-1, -1), 0.4, "grey"),
            ("VALIGN", (0, 0), (-1, -1), "BOTTOM"),
        )
        parts = [heading, *slip, paragraph(_FOOTER if last else f"{_HAND_IN} {_FOOTER}", 7.5, spaceBefore=3)]
        if not last:
            parts.append(HRFlowable("100%", 0.6, color="black", dash=(5, 4), spaceBefore=8, spaceAfter=10))
        story += kept_together(parts, paper.column)
    paper.add(story, [], _CUT)
    return paper.finish()


def _step(analysis: LayoutAnalysis, number: int, step: ScenarioStep, width: float) -> Iterator[Flowable]:
    yield from _title(number, step, (95 if step.kind is StepKind.DECISION else 30) * mm)
    speaker = f"{step.speaker}:" if step.speaker else ""
    yield from _paragraphs(step.words, "" if step.kind is StepKind.READ_BACK else speaker)
    if step.is_question and obstacle_at(analysis, step):
        yield paragraph("This question cannot be set under the rules in force here. Go on to the next.")
    elif step.kind is StepKind.DECISION:
        yield from _decision(analysis, step, width)
    elif step.kind is StepKind.READ_BACK:
        said = _spoken("You said:", call_of(step_verdict(analysis, step)))
        heard = _spoken(speaker or "You heard:", heard_at(analysis, step))
        yield table([[said, heard]], [width / 2] * 2, ("RIGHTPADDING", (0, 0), (0, 0), 14), splitInRow=1)
        yield _answer_lines(["Does it repeat your authority?", "If not, what is wrong?", " "], width)


def _spoken(heading: str, lines: Iterable[str]) -> list[Flowable]:
    return [paragraph(heading, bold=True), *(paragraph(line, spaceBefore=3) for line in lines)]


def answer_key_pdf(scenario: Scenario) -> bytes:
    paper = Paper(f"Answer key: {scenario.title}")
    citations = {clause.id: clause.citation for clause in rulebook_in_force().clauses.values()}
    total = sum(map(possible_marks, scenario.steps))
    story: list[Flowable] = [paragraph(f"{total} marks in all. {PASS_MARK_NOTE}")]
    for number, step in enumerate(scenario.steps, 1):
        if not step.is_question and not step.lesson:
            continue
        story += _title(number, step, 30 * mm)
        if step.is_question and not obstacle_at(scenario.analysis, step):
            story += _answer(scenario.analysis, step)
        if mismatch := mismatch_at(scenario.analysis, step):
            story.append(paragraph(mismatch, lead="Check this step.", spaceBefore=2))
        story += _paragraphs(step.lesson, "The point:")
        if step.clauses:
            story.append(paragraph("; ".join(citations.get(id, id) for id in step.clauses), 8.5, lead="See:"))
    _add(paper, [*story, *_source(scenario)], f"Answer key: {scenario.title}")
    return paper.finish()


def _source(scenario: Scenario) -> list[Flowable]:
    return [Spacer(1, 8), *_paragraphs(scenario.source, "Source:")] if scenario.source else []


def _add(paper: Paper, story: list[Flowable], title: str) -> None:
    paper.add(story, [paragraph(title, 15, bold=True), Spacer(1, 6)], _FOOTER)


def _title(number: int, step: ScenarioStep, room: float) -> list[Flowable]:
    marks = f" ({possible_marks(step)} marks)" if step.is_question else ""
    return subheading(f"{number}. {step.kind.label}{marks}", 11, room)


def _paragraphs(text: str, lead: str = "") -> list[Flowable]:
    parts = [" ".join(part.split()) for part in text.split("\n\n") if part.strip()]
    return [
        paragraph(part, lead="" if at else lead, spaceBefore=2, spaceAfter=2) for at, part in enumerate(parts)
    ]


def _answer_lines(prompts: list[str], width: float) -> Flowable:
    rule = ("LINEBELOW", (0, 0), (-1, -1), 0.4, "grey")
    room = ("TOPPADDING", (0, 0), (-1, -1), 14)
    return table([[paragraph(prompt, 8.5)] for prompt in prompts], [width], rule, room)


def _decision(analysis: LayoutAnalysis, step: ScenarioStep, width: float) -> Iterator[Flowable]:
    assert step.request is not None
    situation, train = step.situation, step.situation.trains_by_id[step.request.train]
    stations = (s for track in train.tracks for s in analysis.stations_of(analysis.layout.tracks[track]))
    around = [*train.tracks, *(track for station in stations for track in analysis.limits[station].tracks)]
    picture = closed_up(Picture(analysis, situation, hints=False), around, width, _HEIGHT)
    # Neither the path nor how far a train might run on is drawn, since they would give the answer away.
    overlay = Overlay(train=train.id, others=steps_given_to_others(Movements(analysis, situation, train.id)))
    plates = [
        corner for each in situation.trains if (plate := picture.plate(each)) for corner in plate.corners
    ]
    home = picture.home(train.tracks)
    near = [corner for corner in plates if home.grown(600, 200).holds(corner)]
    box = Box.around([*home.corners, *near]).grown(20, 60)
    yield view(picture, overlay, box, width, _HEIGHT)
    known = (situation_words(analysis, situation), *layout_facts(analysis, step))
    yield paragraph(" ".join(known), 8.5, lead="Known:", spaceBefore=3)
    yield paragraph(request_words(analysis, situation, step.request), 8.5, lead="Asked for:", spaceBefore=2)
    yield _answer_lines(["Authorise or refuse?", "Your instructions, or your reasons:", " ", " "], width)


def _answer(analysis: LayoutAnalysis, step: ScenarioStep) -> Iterator[Flowable]:
    verdict = step_verdict(analysis, step)
    if step.kind is StepKind.READ_BACK:
        faults = read_back_faults(analysis, step)
        yield paragraph(
            "Wrong. To accept it is a critical error." if faults else "Right. Accept it.", bold=True
        )
        yield from (paragraph(fault, leftIndent=6 * mm) for fault in faults)
    else:
        yield paragraph(_ANSWERS[verdict.outcome], bold=True)
        for finding in deciding(verdict):
            vital = (
                " To leave this out is a critical error." if finding in vital_instructions(verdict) else ""
            )
            yield paragraph(f"{finding.message} ({finding.source}){vital}", leftIndent=6 * mm, spaceBefore=1)
        if script := call_of(verdict):
            yield paragraph(" ".join(script), lead="Say:", spaceBefore=2)
