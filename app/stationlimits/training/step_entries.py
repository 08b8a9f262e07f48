"""What a lesson's desk shows at each step."""

from contextlib import suppress
from dataclasses import replace

from stationlimits.desk.entries import Entries
from stationlimits.formats.case import Case
from stationlimits.support.errors import InputError
from stationlimits.training.progress import LessonProgress
from stationlimits.training.scenarios.scenario import StepKind, request_at
from stationlimits.training.scenarios.trainee_changes import as_worked, with_facts_of, with_releases


def step_entries(run: LessonProgress) -> Entries:
    """The step as it is written, with no limit while it is a question, and then as the trainee worked it."""
    step, analysis = run.step, run.scenario.analysis
    situation, request = step.situation, request_at(analysis, step)
    deciding = step.kind is StepKind.DECISION
    answer = run.answers[run.at][0] if run.at in run.answers else None
    if deciding and answer and answer.request and (answer.authorised or answer.by_signal):
        # Show what was marked: the scenario's facts stand, whatever the trainee changed.
        with suppress(InputError):  # The feedback says what the engine cannot judge.
            worked, _ = as_worked(analysis, situation, answer.situation)
            situation = with_releases(analysis.layout, worked, answer.situation, answer.request.train)
        assert request is not None
        request = with_facts_of(request, answer.request)
    entries = Entries.of_case(Case(analysis, None, situation, request))
    entries = replace(entries, situation=situation, stopped_at=situation.now)
    return entries.drafting(to="", via=(), passing=()) if run.asking and deciding else entries
