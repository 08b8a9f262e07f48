"""What a trainee did at one step, and its stored form."""

import json
from dataclasses import dataclass

from stationlimits.railway.situation import Request, Situation
from stationlimits.register.storage.stored_form import from_plain, plain
from stationlimits.support.errors import InputError, quoted
from stationlimits.training.scenarios.scenario import Scenario

FORMAT_VERSION = 2


@dataclass(frozen=True)
class Answer:
    """A trainee's decision, with the desk as it was left and the boxes ticked."""

    # For a read-back, whether it was accepted.
    authorised: bool
    situation: Situation
    request: Request | None = None
    reasons: tuple[str, ...] = ()
    instructions: tuple[str, ...] = ()
    # What the trainee asked to have confirmed first.
    facts: tuple[str, ...] = ()
    # The train was left to run on the signals, with no verbal authority.
    by_signal: bool = False


def answer_text(answer: Answer) -> str:
    stored = {
        "format_version": FORMAT_VERSION,
        "authorised": answer.authorised,
        "situation": plain(answer.situation),
        "request": answer.request and plain(answer.request),
        "reasons": answer.reasons,
        "instructions": answer.instructions,
        "facts": answer.facts,
        "by_signal": answer.by_signal,
    }
    return json.dumps(stored, ensure_ascii=False)


def parse_answer(text: str, scenario: Scenario) -> Answer:
    try:
        given = json.loads(text)
        if (version := given["format_version"]) not in (1, FORMAT_VERSION):
            raise InputError(
                f"The answer is in format version {quoted(str(version))}, and this release reads up to "
                f"{FORMAT_VERSION}. If it is newer, update Station Limits to open it."
            )
        answer = Answer(
            given["authorised"] is True,
            from_plain(Situation, given["situation"]),
            given["request"] and from_plain(Request, given["request"]),
            tuple(given["reasons"]),
            tuple(given["instructions"]),
            tuple(given.get("facts", ())),
            given.get("by_signal") is True,
        )
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError("The stored answer is damaged.") from error
    left = answer.situation
    named = [
        *left.stated,
        *left.trains_on,
        *left.speed_limits,
        *left.order,
        *(id for t in left.trains for id in t.clear_of),
    ]
    if not all(map(scenario.analysis.layout.thing, named)):
        raise InputError("The stored answer belongs to another layout.")
    return answer
