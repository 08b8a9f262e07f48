"""Finding and reading scenario files. Nothing in a file is ignored.

Reading consults neither the engine nor the rules in force, so a later release or another workstation
always opens a scenario. Where they disagree with it, `replay` says so.
"""

import re
from dataclasses import replace
from enum import StrEnum
from functools import cache
from pathlib import Path

from stationlimits.authority.verdict import Outcome
from stationlimits.formats.case import EXAMPLE_PREFIX
from stationlimits.formats.case_reader import check_version, find_layout, open_layout
from stationlimits.formats.situation_reader import CaseReader, find_named, names_for, request_section
from stationlimits.formats.yaml_tree import Value, parse_yaml
from stationlimits.knowledge.ontology import layout_reader, syntaxes
from stationlimits.railway.analysis import LayoutAnalysis, name_key
from stationlimits.railway.names import DESTINATION, SIGNAL, Names
from stationlimits.railway.situation import Direction, Request, Situation, Train
from stationlimits.support.errors import InputError, listed, quoted
from stationlimits.support.files import BARRED_ON_WINDOWS, DATA, data_folder, write_whole
from stationlimits.support.text_files import read_text
from stationlimits.training.scenarios.read_back import NO_SLIPS, Slips
from stationlimits.training.scenarios.scenario import Scenario, ScenarioStep, StepKind
from stationlimits.training.scenarios.shunting_keys import SHUNTING_KEYS, after_shunting
from stationlimits.training.scenarios.writer import FORMAT_VERSION, scenario_text

SHIPPED = DATA / "rules" / "scenarios"
MAX_STEPS, MAX_WORDS, MAX_TITLE = 200, 4000, 200
_KEYS = ("format_version", "id", "title", "topic", "order", "summary", "source", "seed", "layout", "steps")
_KINDS = {kind.replace("-", "_"): kind for kind in StepKind}
_HEARING = ("misheard", "omits")
_MISHEARD = ("train", "direction", "to", "pass", "speed")
_SCENE = ("situation", *SHUNTING_KEYS, "changes")
_STEP_KEYS = (*_KINDS, "speaker", *_SCENE, "request", "expect", "lesson", "clauses", *_HEARING)
# The examples never change, and most of the course shares them.
_example = cache(open_layout)


class _ReadBack(StrEnum):
    RIGHT = "right"
    WRONG = "wrong"


class _StepReader(CaseReader):
    """Reads the situation and request of a step."""

    def _check_movement(self, situation: Situation, train: Train, place: Value) -> None:
        """Accept any movement, as only the engine says whether it has a path."""


def user_folder() -> Path:
    return data_folder() / "scenarios"


def id_from(title: str) -> str:
    id = "-".join(re.findall(r"[^\W_]+", name_key(title)))[:60] or "scenario"
    return f"{id}-scenario" if BARRED_ON_WINDOWS.search(id) else id


def scenario_files() -> list[Path]:
    return yaml_files(SHIPPED, user_folder())


def yaml_files(*folders: Path) -> list[Path]:
    return [
        file
        for folder in folders
        for file in sorted(folder.glob("*"))
        if file.suffix.lower() in (".yaml", ".yml") and not file.name.startswith((".", "~"))
    ]


def all_scenarios() -> tuple[list[Scenario], list[InputError]]:
    """The course in order and then those with no place in it, and an error for each damaged file."""
    taken: dict[str, Path] = {}
    scenarios, errors = [], []
    for file in scenario_files():
        try:
            scenario = read_scenario(file)
            if (other := taken.setdefault(scenario.id, file)) != file:
                raise InputError(
                    f"Its id, {quoted(scenario.id)}, is taken by {other}. Give it another.", file
                )
            scenarios.append(scenario)
        except InputError as error:
            errors.append(error)
    return sorted(scenarios, key=lambda s: (not s.order, s.order, name_key(s.title))), errors


def write_scenario(scenario: Scenario, file: Path) -> None:
    """Save a scenario, unless it could not be read again."""
    text = scenario_text(scenario)
    try:
        parse_scenario(text)
    except InputError as error:
        raise InputError(error.cause) from None
    write_whole(file, text.encode())


def read_scenario(file: Path) -> Scenario:
    try:
        return parse_scenario(read_text(file, "scenario", syntaxes.MAX_BYTES), file.parent)
    except InputError as error:
        if error.file not in (None, file):
            raise InputError(f"Its layout cannot be used. {error}", file) from None
        raise error.located(file) from None


def parse_scenario(text: str, folder: Path | None = None) -> Scenario:
    document = parse_yaml(text, "scenario")
    if not document.is_mapping:
        raise document.error("This is not a scenario. A scenario has “title”, “layout” and “steps”.")
    check_version(document, "scenario", FORMAT_VERSION)
    top = document.section("a scenario", _KEYS, ["title", "layout", "steps"])
    if not (title := line_of(top, "title")):
        raise top["title"].error("The title is empty.")
    analysis = top["layout"].name("the layout", lambda written: layout_given(written, folder))
    entries = top["steps"].items("steps")
    if not 0 < len(entries) <= MAX_STEPS:
        raise top["steps"].error(f"A scenario has from 1 to {MAX_STEPS} steps.")
    steps: list[ScenarioStep] = []
    for entry in entries:
        try:
            steps.append(_step(analysis, entry, steps))
        except InputError as error:
            raise InputError(f"Step {len(steps) + 1}: {error.cause}", line=error.line or entry.line) from None
    return Scenario(
        line_of(top, "id") or id_from(title),
        title,
        analysis,
        tuple(steps),
        whole_number(top, "order"),
        text_of(top, "summary"),
        text_of(top, "source"),
        whole_number(top, "seed"),
        topic=line_of(top, "topic"),
    )


def layout_given(written: str, folder: Path | None) -> LayoutAnalysis:
    """The layout that a file carries or names."""
    if "\n" in written:
        try:
            return LayoutAnalysis(layout_reader.parse_layout(written))
        except InputError as error:
            raise InputError(f"The layout in this file cannot be used: {error}") from None
    if written.casefold().startswith(EXAMPLE_PREFIX):
        return _example(find_layout(Path(), written))
    if folder is None:
        raise InputError(f"The layout {quoted(written)} is not included in the file.")
    return open_layout(find_layout(folder, written))


def text_of(section: dict[str, Value], key: str, most: int = MAX_WORDS) -> str:
    text = section[key].text(f"the {key}") if key in section else ""
    if len(text) > most:
        raise section[key].error(f"The {key} is longer than {most} letters.")
    return text


def line_of(section: dict[str, Value], key: str) -> str:
    return " ".join(text_of(section, key, MAX_TITLE).split())


def whole_number(section: dict[str, Value], key: str) -> int:
    text = section[key].text(f"the {key}") if key in section else "0"
    if not re.fullmatch(r"[0-9]{1,20}", text):
        raise section[key].error(f"The {key} must be a whole number. It is {quoted(text)}.")
    return int(text)


def _texts(section: dict[str, Value], key: str) -> tuple[str, ...]:
    items = section[key].items(key) if key in section else ()
    return tuple(item.name(f"an entry in {key}", str) for item in items)


def _step(analysis: LayoutAnalysis, entry: Value, earlier: list[ScenarioStep]) -> ScenarioStep:
    given = entry.section("a step", _STEP_KEYS)
    if len(kinds := [key for key in _KINDS if key in given]) != 1:
        raise entry.error(f"A step gives its words after exactly one of {listed(_KINDS, 'or')}.")
    kind = _KINDS[kinds[0]]
    asked = request_section(given["request"]) if "request" in given else {}
    names = names_for(analysis, asked)
    situation = earlier[-1].situation if earlier else Situation()
    if "situation" in given:
        situation = _StepReader(names).situation(given["situation"])
    situation = after_shunting(names, situation, given)
    if "changes" in given:
        situation = _StepReader(names).changed(situation, given["changes"])
    step = ScenarioStep(
        kind,
        text_of(given, kinds[0]),
        situation,
        _StepReader(names, situation.trains).request(asked) if asked else None,
        line_of(given, "speaker"),
        text_of(given, "lesson"),
        _texts(given, "clauses"),
    )
    if kind is StepKind.READ_BACK:
        return _read_back(
            analysis, replace(step, request=step.request or _last_request(step, earlier)), given
        )
    if misplaced := [key for key in _HEARING if key in given]:
        raise given[misplaced[0]].error(f"Only a read_back has {quoted(misplaced[0])}.")
    if not asked and (kind is StepKind.DECISION or "expect" in given):
        raise entry.error("It must give “request”, the movement to be decided.")
    return replace(step, expect=given["expect"].choice("expect", Outcome) if "expect" in given else None)


def _last_request(step: ScenarioStep, earlier: list[ScenarioStep]) -> Request:
    request = next((each.request for each in reversed(earlier) if each.request), None)
    if request is None or request.train not in step.situation.trains_by_id:
        raise InputError("A read-back must follow a decision about a train that is here, or give “request”.")
    return request


def _read_back(analysis: LayoutAnalysis, step: ScenarioStep, given: dict[str, Value]) -> ScenarioStep:
    assert step.request is not None
    slips = NO_SLIPS
    if "misheard" in given:
        names = Names(analysis, step.request.station)
        slips = _misheard(names, step.situation, given["misheard"].section("misheard", _MISHEARD))
    if "expect" in given:
        right = given["expect"].choice("expect", _ReadBack) is _ReadBack.RIGHT
        step = replace(step, expect=Outcome.PERMITTED if right else Outcome.REFUSED)
    return replace(step, slips=replace(slips, omits=_texts(given, "omits")))


def _misheard(names: Names, situation: Situation, given: dict[str, Value]) -> Slips:
    return Slips(
        line_of(given, "train"),
        given["direction"].choice("the direction", Direction) if "direction" in given else None,
        find_named(given["to"], names, DESTINATION, situation.trains) if "to" in given else "",
        tuple(find_named(v, names, SIGNAL) for v in given["pass"].items("pass")) if "pass" in given else None,
        given["speed"].number("speed", "km/h") if "speed" in given else None,
    )
