"""No trainee who knows no rules passes an assessment, shipped or drawn, and a faultless one passes all."""

from dataclasses import replace
from functools import cache, partial
from random import Random

import pytest

from stationlimits.authority.verdict import Outcome, measures_of
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import SIGNALS
from stationlimits.support.errors import InputError
from stationlimits.support.files import EXAMPLES
from stationlimits.training.marking import marks
from stationlimits.training.marking.answer import Answer
from stationlimits.training.marking.assessable import require_assessable
from stationlimits.training.marking.choices import instruction_choices, reason_choices
from stationlimits.training.marking.facts import fact_choices
from stationlimits.training.marking.marks import LOWEST_PASS_MARK, mark, result, right_answer
from stationlimits.training.practice.drawn_assessment import draw_assessment
from stationlimits.training.scenarios.reader import SHIPPED, parse_scenario, read_scenario
from stationlimits.training.scenarios.scenario import StepKind, replay, step_verdict
from stationlimits.training.scenarios.writer import scenario_text
from tests.helpers.cases import layouts

DRAWN = {
    "one-topic": ("wandoo", ["limits"], 6, "easy", 1),
    "speed-and-signals": ("wandoo", ["speed", "signals", "points"], 6, "medium", 2),
    "protection": ("jarrah", ["fouling", "trainstops", "track-circuits", "shunting"], 8, "medium", 3),
}
each_assessment = pytest.mark.parametrize("name", [*sorted(f.stem for f in SHIPPED.glob("*.yaml")), *DRAWN])


def drawn(station, *shape):
    return draw_assessment(layouts(EXAMPLES / "stations" / f"{station}.ttl"), *shape)


@cache
def assessment(name):
    return drawn(*DRAWN[name]) if name in DRAWN else read_scenario(SHIPPED / f"{name}.yaml")


class Question:
    """A question with what the window offers for it."""

    def __init__(self, analysis, step):
        self.analysis, self.step, self.verdict = analysis, step, step_verdict(analysis, step)
        measures = measures_of(self.verdict)
        self.path = measures.path.tracks
        self.signals = [m.id for m in (*measures.passed, *measures.at_limit) if m.kind in SIGNALS]
        self.instructions = [choice.id for choice in instruction_choices(analysis.layout)]
        self.reasons = [choice.id for choice in reason_choices(analysis.layout)]
        self.facts = [choice.id for choice in fact_choices(self.verdict)]


def everything(boxes):
    return tuple(boxes)


def nth(n, boxes):
    return tuple(boxes[n % len(boxes) :][:1]) if boxes else ()


def refuse(tick, q):
    return Answer(False, q.step.situation, q.step.request, reasons=tick(q.reasons))


def find_out(tick, q):
    return Answer(False, q.step.situation, q.step.request, facts=tick(q.facts))


def authorise(tick, q):
    request = replace(q.step.request, passing=tick(q.signals))
    return Answer(True, q.step.situation, request, instructions=tick(q.instructions))


def authorise_as_asked(tick, q):
    return Answer(True, q.step.situation, q.step.request, instructions=tick(q.instructions))


def signal(tick, q):
    stated = {**q.step.situation.stated, **dict.fromkeys(tick(q.signals), State.PROCEED)}
    return Answer(False, replace(q.step.situation, stated=stated), q.step.request, by_signal=True)


def at_random(random, q):
    def some(boxes):
        return tuple(box for box in boxes if random.random() < 0.5)

    tick = random.choice([some, partial(nth, random.randrange(1000))])
    return random.choice([refuse, find_out, authorise, authorise_as_asked, signal])(tick, q)


def creep(q):
    """Faultless in every box, but it never sends a train further than one track."""
    short = replace(q.step.request, journey=replace(q.step.request.journey, to=q.path[0], via=()))
    try:
        answer = right_answer(q.analysis, replace(q.step, request=short))
    except InputError:
        return right_answer(q.analysis, q.step)
    why = right_answer(q.analysis, q.step)
    return replace(answer, reasons=why.reasons, facts=why.facts) if answer.authorised else why


def passes(questions, decide, pass_mark=LOWEST_PASS_MARK):
    """Every read-back is judged rightly, which is more than any guess could do."""
    given = []
    for q in questions:
        if q.step.kind is StepKind.READ_BACK:
            given.append(marks.Mark(marks.READ_BACK_MARKS, marks.READ_BACK_MARKS))
            continue
        given.append(mark(q.analysis, q.step, decide(q)))
        if given[-1].critical:
            return False
    return result(given, pass_mark).passed


@pytest.fixture
def questions(name, monkeypatch):
    """Each question's own verdict is reached once, as thousands of answers are marked against it."""
    scenario = assessment(name)
    require_assessable(scenario)
    found = {id(step): Question(scenario.analysis, step) for step in scenario.steps if step.is_question}
    monkeypatch.setattr(marks, "obstacle_at", lambda analysis, step: "")
    monkeypatch.setattr(
        marks, "step_verdict", lambda a, s: found[id(s)].verdict if id(s) in found else step_verdict(a, s)
    )
    return list(found.values())


@each_assessment
def test_only_knowing_the_rules_passes(questions):
    assert passes(questions, lambda q: right_answer(q.analysis, q.step), 100)
    for q in questions:
        right = right_answer(q.analysis, q.step)
        assert {*right.instructions, *right.reasons, *right.facts} <= {*q.instructions, *q.reasons, *q.facts}
    for action in (refuse, find_out, authorise, authorise_as_asked, signal):
        for tick in (everything, partial(nth, 0)):
            assert not passes(questions, partial(action, tick)), (action, tick)
    for seed in range(15):
        assert not passes(questions, partial(at_random, Random(seed))), seed

    def never_authorise(q):
        return replace(right_answer(q.analysis, q.step), authorised=False)

    assert not passes(questions, never_authorise)
    assert not passes(questions, creep)


@pytest.mark.parametrize("name", DRAWN)
def test_a_drawn_assessment_is_stored_whole_and_each_doubt_is_settled(name):
    scenario = assessment(name)
    assert replay(scenario) == []
    assert parse_scenario(scenario_text(scenario)).steps == scenario.steps
    doubts = [at for at, step in enumerate(scenario.steps) if step.expect is Outcome.UNDETERMINED]
    assert doubts and all(scenario.steps[at + 1].words.startswith("You ask") for at in doubts)
    assert scenario.steps[-1].kind is StepKind.READ_BACK


def test_a_resit_differs_and_a_seed_repeats():
    *shape, seed = DRAWN["one-topic"]
    assert drawn(*shape, seed).steps == assessment("one-topic").steps
    assert not any(step in assessment("one-topic").steps for step in drawn(*shape, seed + 1).steps)


@pytest.mark.parametrize(
    ("topics", "requests", "cause"),
    [([], 6, "at least one topic"), (["limits"], 2, "from 6 to"), (["trainstops"], 6, "cannot show")],
)
def test_an_assessment_that_cannot_be_drawn_says_why(topics, requests, cause):
    with pytest.raises(InputError, match=cause):
        drawn("wandoo", topics, requests, "easy", 1)


def test_a_scenario_with_one_answer_throughout_cannot_be_assessed():
    fog = assessment("fog")
    for kept in (Outcome.PERMITTED, Outcome.REFUSED):
        with pytest.raises(InputError, match="same answer every time"):
            require_assessable(replace(fog, steps=tuple(s for s in fog.steps if s.expect is kept)))
