"""Where a trainee has got to in a walk-through, a practice or an assessment."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from random import Random

from stationlimits.training.marking.answer import Answer
from stationlimits.training.marking.marks import Mark, Result, mark, result
from stationlimits.training.marking.results import Attempt
from stationlimits.training.practice.finding_out import found_out
from stationlimits.training.practice.generator import PracticeGenerator
from stationlimits.training.practice.weak_topics import remember_weights
from stationlimits.training.scenarios.failures import Failure, with_failures
from stationlimits.training.scenarios.scenario import Scenario, ScenarioStep, StepKind


class LessonProgress:
    """A walk-through, in which the trainee may go anywhere, see any answer and try again."""

    name = "Walk-through"
    scripted = True

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.at = 0
        self.answers: dict[int, tuple[Answer, Mark]] = {}
        self.looked_at: set[int] = set()
        self.failures: list[Failure] = []

    @property
    def step(self) -> ScenarioStep:
        step = self.scenario.steps[self.at]
        if not self.failures:
            return step
        # The author's point was made about another situation.
        return replace(step, situation=with_failures(step.situation, self.failures), lesson="", expect=None)

    @property
    def question(self) -> ScenarioStep:
        """The step to mark. A read-back keeps to the script, whatever has failed since."""
        return self.scenario.steps[self.at] if self.step.kind is StepKind.READ_BACK else self.step

    @property
    def hides_everything(self) -> bool:
        return False

    @property
    def asking(self) -> bool:
        return self.step.is_question and self.at not in self.answers and self.at not in self.looked_at

    @property
    def explaining(self) -> bool:
        return not (self.asking or self.hides_everything)

    @property
    def at_end(self) -> bool:
        return self.at == len(self.scenario.steps) - 1

    @property
    def can_go_on(self) -> bool:
        return not self.at_end

    @property
    def progress(self) -> str:
        return f"Step {self.at + 1} of {len(self.scenario.steps)}"

    @property
    def result(self) -> Result:
        return result(marked for _, marked in self.answers.values())

    def go_on(self) -> None:
        self.at += 1

    def answer(self, answer: Answer) -> None:
        self.answers[self.at] = answer, mark(self.scenario.analysis, self.question, answer)

    def ask_again(self) -> None:
        self.answers.pop(self.at, None)
        self.looked_at.discard(self.at)

    def set_failures(self, failures: list[Failure]) -> None:
        """Inject failures, and forget the answers given without them."""
        if failures != self.failures:
            self.failures = failures
            self.answers.clear()


class PracticeProgress(LessonProgress):
    """Practice, which adds a new request each time the trainee goes on."""

    name = "Practice"
    scripted = False

    def __init__(self, practice: PracticeGenerator, first: ScenarioStep) -> None:
        super().__init__(Scenario("practice", practice.analysis.layout.name, practice.analysis, (first,)))
        self._practice, self._random = practice, Random(first.words)

    @property
    def can_go_on(self) -> bool:
        return True

    @property
    def progress(self) -> str:
        so_far = f" · {self.result.earned} of {self.result.possible} marks so far" if self.answers else ""
        return f"Request {self.at + 1}{so_far}"

    def go_on(self) -> None:
        if self.at_end:
            step = found_out(self.scenario.analysis, self.step, self._random) or self._practice.next()
            self.scenario = replace(self.scenario, steps=(*self.scenario.steps, step))
        super().go_on()

    def answer(self, answer: Answer) -> None:
        super().answer(answer)
        if self.at_end:
            self._practice.record(self.answers[self.at][1])
            remember_weights(self._practice.weights)


class AssessmentProgress(LessonProgress):
    """An assessment. No question can be skipped or answered twice, as later steps give answers away."""

    scripted = False

    def __init__(
        self,
        scenario: Scenario,
        attempt: Attempt,
        given: Mapping[int, Answer],
        save: Callable[[int, Answer, Mark], object],
        finish: Callable[[], object],
        note: Callable[[str], object],
    ) -> None:
        super().__init__(scenario)
        self.name = f"Assessment of {attempt.trainee.name}"
        self._save, self._finish, self._note = save, finish, note
        self._left_at: set[int] = set()
        self.finished, self.pass_mark = False, attempt.pass_mark
        steps = scenario.steps
        # The marks are the record's own, since the rules may have changed before the attempt was resumed.
        self.answers = {each.index: (given[each.index], each.original) for each in attempt.answers}
        waiting = (at for at, step in enumerate(steps) if step.is_question and at not in given)
        self.at = min(max(given, default=-1) + 1, next(waiting, len(steps) - 1))

    @property
    def result(self) -> Result:
        return result((marked for _, marked in self.answers.values()), self.pass_mark)

    @property
    def hides_everything(self) -> bool:
        return not self.finished

    @property
    def can_go_on(self) -> bool:
        return not (self.asking or (self.finished and self.at_end))

    def go_on(self) -> None:
        if not self.at_end:
            super().go_on()
            return
        self._finish()
        self.finished = True
        lost = (at for at, (_, marked) in sorted(self.answers.items()) if marked.earned < marked.possible)
        self.at = next(lost, min(self.answers, default=0))

    def note_absence(self) -> None:
        """Record that the trainee has turned to something else, once for each step."""
        if not self.finished and self.at not in self._left_at:
            self._note(f"The trainee turned to another workspace or program at step {self.at + 1}.")
            self._left_at.add(self.at)

    def answer(self, answer: Answer) -> None:
        """Mark an answer, which counts only once it is saved."""
        marked = mark(self.scenario.analysis, self.step, answer)
        self._save(self.at, answer, marked)
        self.answers[self.at] = answer, marked
        if not self.at_end:
            self.at += 1
