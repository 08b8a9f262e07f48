"""What a lesson says: the story, and the feedback on an answer."""

from collections.abc import Iterator

from stationlimits.desktop.training.page import clause_paragraphs, paragraph, spoken
from stationlimits.diagram.shapes import Ink
from stationlimits.knowledge.rules.local.local_rules import directions_of
from stationlimits.railway.paths import destination_name
from stationlimits.support.errors import listed
from stationlimits.training.known_facts import known_facts
from stationlimits.training.marking.marks import Mark, pass_rule
from stationlimits.training.progress import AssessmentProgress, LessonProgress
from stationlimits.training.scenarios.read_back import call_of
from stationlimits.training.scenarios.scenario import (
    StepKind,
    heard_at,
    mismatch_at,
    obstacle_at,
    read_back_faults,
    step_verdict,
)


def story(run: LessonProgress) -> Iterator[str]:
    step = run.step
    yield paragraph(" · ".join(filter(None, (step.kind.label.upper(), step.speaker))), Ink.MUTED, bold=True)
    if run.failures:
        yield paragraph(f"Off the script. {' '.join(f.words for f in run.failures)}", Ink.DOUBT)
    yield paragraph(step.words)
    if step.is_question and run.asking and obstacle_at(run.scenario.analysis, run.question):
        yield paragraph("The rules in force here cannot judge this question. Give any answer.", Ink.DOUBT)
    if step.kind is StepKind.READ_BACK and not run.asking:
        yield from heard(run)
    if step.kind is StepKind.DECISION and (request := step.request):
        layout, journey = run.scenario.analysis.layout, request.journey
        train = step.situation.trains_by_id[request.train].name
        to = destination_name(layout, step.situation, journey.to)
        via = f", via {listed(map(layout.name_of, journey.via))}" if journey.via else ""
        speed = "" if request.speed is None else f", at {request.speed:g} km/h"
        how = f"{', as a shunt' if request.shunt else ''}{', propelling' if request.propelling else ''}"
        way = directions_of(run.scenario.analysis)[journey.direction]
        yield paragraph(f"Asked for: {train}, {way} to {to}{via}{speed}{how}.", Ink.LIMIT)
        if known := known_facts(run.scenario.analysis, step):
            yield paragraph(f"Known: {' '.join(known)}")


def said(run: LessonProgress) -> list[str]:
    """The words that a read-back should repeat, as a controller has them at the Desk."""
    analysis, step = run.scenario.analysis, run.question
    return [] if obstacle_at(analysis, step) else spoken("YOU SAID", call_of(step_verdict(analysis, step)))


def heard(run: LessonProgress) -> list[str]:
    analysis, step = run.scenario.analysis, run.question
    return [] if obstacle_at(analysis, step) else spoken("YOU HEARD", heard_at(analysis, step))


def feedback(run: LessonProgress) -> Iterator[str]:
    step, given = run.question, run.answers.get(run.at)
    if run.hides_everything:
        yield paragraph("Your answer is saved." if given else "Read this step, then go on.", bold=True)
        yield paragraph("Verdicts, clauses and marks are shown when you finish.", Ink.MUTED)
        return
    if given:
        yield _headline(given[1])
        yield from map(paragraph, given[1].comments)
    analysis = run.scenario.analysis
    if step.kind is StepKind.READ_BACK and not given and not obstacle_at(analysis, step):
        faults = read_back_faults(analysis, step)
        yield paragraph(f"This read-back is {'wrong' if faults else 'right'}.", bold=True)
        yield from map(paragraph, faults)
    if mismatch := mismatch_at(analysis, step):
        yield paragraph(f"This step needs its author's attention. {mismatch}", Ink.DOUBT)
    if step.lesson:
        yield paragraph("THE POINT", Ink.MUTED, bold=True) + paragraph(step.lesson)
    clauses = clause_paragraphs(given[1].clauses if given else step.clauses)
    yield from clauses
    if not (step.is_question or step.lesson or clauses):
        yield paragraph("WHAT IF?", Ink.MUTED, bold=True)
        yield paragraph("Change anything on the diagram, or click a train to test a movement.", Ink.MUTED)
    if run.at == 0 and run.scenario.source:
        yield paragraph(run.scenario.source, Ink.MUTED)


def _headline(mark: Mark) -> str:
    marks = f"{mark.earned} of {mark.possible} marks"
    if mark.critical:
        return paragraph(f"Critical error: {marks}", Ink.STOP, bold=True)
    if mark.earned == mark.possible:
        return paragraph(f"Right: {marks}", Ink.PROCEED, bold=True)
    return paragraph(f"{'Partly right' if mark.earned else 'Not right'}: {marks}", Ink.DOUBT, bold=True)


def outcome(run: AssessmentProgress) -> str:
    result, critical = run.result, any(marked.critical for _, marked in run.answers.values())
    word = "PASSED" if result.passed else "FAILED, for a critical error" if critical else "FAILED"
    word += f", weak in {result.weak_in}" if result.weak_in else ""
    return f"{word}: {result.earned} of {result.possible} marks. {pass_rule(run.pass_mark)}"
