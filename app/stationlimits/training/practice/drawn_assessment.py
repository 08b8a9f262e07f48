"""An assessment drawn afresh from chosen topics. The same seed gives the same questions."""

from collections.abc import Sequence
from dataclasses import replace
from random import Random
from textwrap import shorten

from stationlimits.authority.verdict import Outcome
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.support.errors import InputError, listed
from stationlimits.training.practice.finding_out import found_out
from stationlimits.training.practice.generator import Difficulty, PracticeGenerator
from stationlimits.training.practice.topics import TOPICS, Topic
from stationlimits.training.scenarios.read_back import NO_SLIPS, possible_slips
from stationlimits.training.scenarios.reader import MAX_TITLE
from stationlimits.training.scenarios.scenario import Scenario, ScenarioStep, StepKind, step_verdict

FEWEST_REQUESTS, USUAL_REQUESTS, MOST_REQUESTS = 6, 12, 36
_REQUESTS_TO_A_READ_BACK = 4
_TRIES = 5


def draw_assessment(
    analysis: LayoutAnalysis, topic_ids: Sequence[str], requests: int, difficulty: Difficulty, seed: int
) -> Scenario:
    """Every topic comes up, and each undetermined request is put again once its facts are known."""
    topics = [topic for topic in TOPICS if topic.id in topic_ids]
    if not topics:
        raise InputError("Tick at least one topic.")
    if not (fewest := max(FEWEST_REQUESTS, len(topics))) <= requests <= MOST_REQUESTS:
        raise InputError(f"Choose from {fewest} to {MOST_REQUESTS} requests, so that every topic comes up.")
    random = Random(seed)
    generators = {t: PracticeGenerator(analysis, t, difficulty, random.getrandbits(32)) for t in topics}
    turns = (random.sample(topics, len(topics)) * requests)[:requests]
    random.shuffle(turns)
    steps: list[ScenarioStep] = []
    for topic, wanted in zip(turns, _outcomes(random, requests), strict=True):
        steps += _request(generators[topic], topic, wanted, random)
    # A read-back shows a model authority, so they all come after the decisions.
    steps += _read_backs(analysis, steps, requests // _REQUESTS_TO_A_READ_BACK, random)
    covered = "every topic" if len(topics) == len(TOPICS) else "; ".join(topic.title for topic in topics)
    title = shorten(f"Drawn at {analysis.layout.name}: {covered}", MAX_TITLE, placeholder="…")
    summary = f"{Difficulty(difficulty).capitalize()} requests on {listed(t.title.lower() for t in topics)}."
    return Scenario(f"drawn-{seed}", title, analysis, tuple(steps), summary=summary, seed=seed)


def _outcomes(random: Random, count: int) -> list[Outcome]:
    """Some of each verdict, and the rest by chance, so that the last cannot be told by counting."""
    sure = [*[Outcome.PERMITTED] * (count // 3), *[Outcome.REFUSED, Outcome.UNDETERMINED] * (count // 6)]
    outcomes = sure + random.choices(list(Outcome), k=count - len(sure))
    return random.sample(outcomes, count)


def _request(
    generator: PracticeGenerator, topic: Topic, wanted: Outcome, random: Random
) -> list[ScenarioStep]:
    """A request, and its sequel if it is undetermined. Another verdict does if the topic lacks this one."""
    for outcome in (wanted, *(other for other in reversed(Outcome) if other is not wanted)):
        for _ in range(_TRIES):
            if (step := generator.search(topic, outcome)) is None:
                break
            if outcome is not Outcome.UNDETERMINED:
                return [step]
            if sequel := found_out(generator.analysis, step, random):
                return [step, sequel]
    raise InputError(f"This layout gave no request on “{topic.title}”. Choose another topic or layout.")


def _read_backs(
    analysis: LayoutAnalysis, decisions: Sequence[ScenarioStep], count: int, random: Random
) -> list[ScenarioStep]:
    permitted = [step for step in decisions if step.expect is Outcome.PERMITTED]
    return [
        _read_back(analysis, step, random) for step in random.sample(permitted, min(count, len(permitted)))
    ]


def _read_back(analysis: LayoutAnalysis, step: ScenarioStep, random: Random) -> ScenarioStep:
    assert step.request is not None
    train, slips = step.situation.trains_by_id[step.request.train].name, NO_SLIPS
    if random.random() < 0.5:
        possible = list(possible_slips(step_verdict(analysis, step)).values())
        # Most of those on offer are wrong limits, which would crowd out the rest.
        wrong_limit = random.choice([slip for slip in possible if slip.to] or possible)
        slips = random.choice([wrong_limit, *(slip for slip in possible if not slip.to)])
    return replace(
        step,
        kind=StepKind.READ_BACK,
        words=f"You give {train} this authority, and the driver repeats it.",
        speaker=f"Driver of {train}",
        expect=Outcome.PERMITTED if slips == NO_SLIPS else Outcome.REFUSED,
        slips=slips,
    )
