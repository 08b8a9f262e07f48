"""Endless practice at any layout. The same seed and the same marks give the same situations."""

from collections.abc import Mapping
from enum import StrEnum
from random import Random

from stationlimits.authority.verdict import Outcome, Verdict, judge, rulebook_of
from stationlimits.knowledge.rules.local.local_rules import rulebook_in_force
from stationlimits.knowledge.rules.rulebook import Effect
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.layout import ALWAYS_PACKS
from stationlimits.railway.situation import Train
from stationlimits.railway.words import describe
from stationlimits.support.errors import InputError, listed, quoted
from stationlimits.training.marking.marks import Mark
from stationlimits.training.practice.draft import PracticeDraft, ordinary_movement
from stationlimits.training.practice.topics import TOPICS, Topic, Variation
from stationlimits.training.practice.variations import distraction
from stationlimits.training.scenarios.scenario import ScenarioStep, StepKind


class Difficulty(StrEnum):
    """How long a movement is, and how much else is going on."""

    EASY = "easy"
    MEDIUM = "medium"
    HARD = "hard"


# The most tracks in a movement, and how many distractions there are.
_SHAPES = {Difficulty.EASY: (4, 0), Difficulty.MEDIUM: (7, 1), Difficulty.HARD: (12, 3)}
_DRAFTS, _VERDICTS = 300, 30
_HEAVIEST = 8.0


class PracticeGenerator:
    """Generates requests. `weights` says how often each topic comes up, and marks change it."""

    def __init__(
        self,
        analysis: LayoutAnalysis,
        topic: Topic | str | None = None,
        difficulty: Difficulty = Difficulty.MEDIUM,
        seed: int = 0,
        weights: Mapping[str, float] | None = None,
    ) -> None:
        """Raises InputError if the layout cannot show the topic."""
        self.analysis, self.difficulty = analysis, Difficulty(difficulty)
        self.weights = {t.id: min(max((weights or {}).get(t.id, 1.0), 1.0), _HEAVIEST) for t in TOPICS}
        # The topic of the situation last given.
        self.asked: Topic | None = None
        self._random = Random(seed)
        self._outcomes: list[Outcome] = []
        sound = sorted(
            id for id, each in analysis.limits.items() if each.tracks and not analysis.limit_faults(id)
        )
        if not sound:
            raise InputError(
                "Practice needs a station whose limits are known. Add one, or mend the faults listed in the "
                "Layout workspace."
            )
        self._chosen = [t for t in TOPICS if topic in (None, t, t.id)]
        if not self._chosen:
            raise InputError(f"There is no practice topic {quoted(str(topic))}.")
        variations = (variation for t in self._chosen for variation in t.variations)
        self._stations = {v: [id for id in sound if v.shown_at(analysis, id)] for v in variations}
        self._topics = [t for t in self._chosen if any(self._stations[v] for v in t.variations)]
        if not self._topics:
            raise self._unsuitable_layout()

    def next(self) -> ScenarioStep:
        """Make a decision step. Raises InputError if the layout cannot show the topic."""
        if not self._outcomes:
            # Three of each at a time: even over a session, yet the next cannot be told from the last.
            self._outcomes = self._random.sample(3 * list(Outcome), 3 * len(Outcome))
        wanted = self._outcomes.pop()
        for outcome in (wanted, *(other for other in Outcome if other is not wanted)):
            topics = list(self._topics)
            while topics:
                (topic,) = self._random.choices(topics, [self.weights[t.id] for t in topics])
                if step := self.search(topic, outcome):
                    self.asked = topic
                    return step
                topics.remove(topic)
        raise self._unsuitable_layout()

    def record(self, mark: Mark) -> None:
        """Reweight the last topic by its mark. The factors are our own choice."""
        if self.asked:
            factor = 4 if mark.critical else 2 if mark.earned < mark.possible else 0.5
            self.weights[self.asked.id] = min(max(self.weights[self.asked.id] * factor, 1.0), _HEAVIEST)

    def _unsuitable_layout(self) -> InputError:
        if len(self._chosen) > 1:
            return InputError(
                "No station of this layout has room for a train to move. Choose another layout."
            )
        topic = self._chosen[0]
        return InputError(
            f"This layout cannot show “{topic.title}”: that needs a station with {topic.needs}. "
            "Choose another topic or another layout."
        )

    def search(self, topic: Topic, wanted: Outcome) -> ScenarioStep | None:
        """A decision on one of the topics chosen that has this verdict, if one can be found."""
        # The variation is chosen first, or those that are easiest to find would crowd out the rest.
        variations = [v for v in topic.variations if self._stations[v] and wanted in v.outcomes]
        while variations:
            (variation,) = self._random.choices(variations, [v.weight for v in variations])
            if step := self._varied(topic, variation, wanted):
                return step
            variations.remove(variation)
        return None

    def _varied(self, topic: Topic, variation: Variation, wanted: Outcome) -> ScenarioStep | None:
        random, (longest, distractions) = self._random, _SHAPES[self.difficulty]
        judged = 0
        for _ in range(_DRAFTS):
            if judged == _VERDICTS:
                break
            try:
                station = random.choice(self._stations[variation])
                draft = ordinary_movement(self.analysis, station, random, longest)
                draft = draft and variation.vary(draft, random, wanted)
                if draft is None:
                    continue
                judged += 1
                verdict = self._verdict(draft)
                if verdict.outcome is not wanted or not self._teaches(topic, draft, verdict):
                    continue
                for _ in range(distractions):
                    draft, verdict = self._distracted(draft, verdict)
            except InputError:  # Chance may ask for a movement that has no path.
                continue
            return _step(topic, draft, verdict)
        return None

    def _verdict(self, draft: PracticeDraft) -> Verdict:
        return judge(self.analysis, draft.situation, draft.request)

    def _teaches(self, topic: Topic, draft: PracticeDraft, verdict: Verdict) -> bool:
        """Whether the verdict turns on what was varied, and not on something that came by chance."""
        if draft.contrast:
            outcomes = [verdict.outcome, self._verdict(draft.contrast).outcome]
            return outcomes.count(Outcome.PERMITTED) == 1
        return {f.rule for f in verdict.findings if f.effect is Effect.REFUSE} <= set(topic.rules)

    def _distracted(self, draft: PracticeDraft, verdict: Verdict) -> tuple[PracticeDraft, Verdict]:
        """Add a distraction that leaves the reasons for the verdict as they were."""
        for _ in range(3):
            busier = distraction(draft, self._random)
            if busier is not draft and _reasons(after := self._verdict(busier)) == _reasons(verdict):
                return busier, after
        return draft, verdict


def _reasons(verdict: Verdict) -> set[tuple[str, str]]:
    return {(f.rule, f.subject) for f in verdict.findings if f.effect in (Effect.REFUSE, Effect.CONFIRM)}


def _step(topic: Topic, draft: PracticeDraft, verdict: Verdict) -> ScenarioStep:
    """Word a step from the request alone, so that it cannot hint at the verdict."""
    layout, journey, train = draft.layout, draft.request.journey, draft.train
    via = [layout.name_of(track) for track in journey.via if track != journey.to]
    target = draft.situation.trains_by_id.get(journey.to)
    limit = describe(layout, journey.to) if target is None else f"{_noun(target)} {target.name}"
    way = rulebook_of(verdict).ours.directions[journey.direction]
    verb = "shunt" if draft.request.shunt else "move"
    words = (
        f"{train.name} at {layout.name_of(draft.station)}, standing on {layout.name_of(train.tracks[0])}. "
        f"Request authority to {verb} in the {way} direction to "
        f"{limit}{f', via {listed(via)}' if via else ''}."
    )
    return ScenarioStep(
        StepKind.DECISION,
        " ".join((words, *draft.said)),
        draft.situation,
        draft.request,
        speaker=f"Driver of {train.name}",
        clauses=_clauses(topic, draft),
        expect=verdict.outcome,
    )


def _noun(train: Train) -> str:
    return "rake" if train.vehicles else "train"


def _clauses(topic: Topic, draft: PracticeDraft) -> tuple[str, ...]:
    packs = (*ALWAYS_PACKS, *draft.layout.stations[draft.station].packs)
    rules = (rule for rule in rulebook_in_force().rules if rule.id in topic.rules)
    return tuple(dict.fromkeys(c.id for rule in rules for c in rule.clauses if c.pack.id in packs))
