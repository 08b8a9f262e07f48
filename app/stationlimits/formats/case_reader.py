"""Reading a case file: its version, its layout, its parts and what it expects. Nothing in it is ignored."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from stationlimits.authority.verdict import Outcome
from stationlimits.formats.case import EXAMPLE_PREFIX, FORMAT_VERSION, Case, Expectation
from stationlimits.formats.plan_reader import read_expected_plan, read_goal, read_plan
from stationlimits.formats.situation_reader import (
    MAX_TEXT,
    CaseReader,
    names_for,
    number_in,
    request_section,
    sentence_in,
    texts_of,
)
from stationlimits.formats.yaml_tree import Value, parse_yaml, word_key
from stationlimits.knowledge.ontology.layout_reader import read_layout
from stationlimits.knowledge.ontology.syntaxes import is_layout_file
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.situation import (
    Situation,
)
from stationlimits.support.errors import InputError, quoted
from stationlimits.support.files import EXAMPLES, find_relative
from stationlimits.support.text_files import read_text

MAX_BYTES = 1024 * 1024
_CASE_KEYS = ("format_version", "title", "layout", "situation", "request", "plan", "goal", "expect")
_EXPECT_KEYS = ("verdict", "path", "max_speed", "findings", "absent", "error", "legs", "trains")

OpenLayout = Callable[[Path], LayoutAnalysis]


def open_layout(file: Path) -> LayoutAnalysis:
    return LayoutAnalysis(read_layout(file))


def read_case(file: Path, layouts: OpenLayout = open_layout) -> Case:
    try:
        if is_layout_file(file):
            raise InputError("This is a layout, not a case. A case is a YAML file that names its layout.")
        return replace(parse_case(read_text(file, "case", MAX_BYTES), file.parent, layouts), file=file)
    except InputError as error:
        raise error.located(file) from None


def parse_case(text: str, folder: Path, layouts: OpenLayout = open_layout) -> Case:
    document = parse_yaml(text, "case")
    if not document.is_mapping:
        raise document.error("This is not a case. A case has “layout”, “situation” and “request”.")
    check_version(document, "case", FORMAT_VERSION)
    top = document.section("a case", _CASE_KEYS, ["layout"])
    if len(asking := [key for key in top if key in ("request", "plan", "goal")]) > 1:
        raise top[asking[1]].error(f"A case has a “{asking[0]}” or a “{asking[1]}”, but not both.")
    layout_file = top["layout"].name("the layout", lambda written: find_layout(folder, written))
    analysis = layouts(layout_file)
    asked = request_section(top["request"]) if "request" in top else {}
    reader = CaseReader(names_for(analysis, asked))
    situation = reader.situation(top["situation"]) if "situation" in top else Situation()
    reader_for = partial(CaseReader, reader.names)
    place = asked.get("to") or top.get("goal")
    return Case(
        analysis,
        layout_file,
        situation,
        reader.request(asked) if asked else None,
        sentence_in(top, "title"),
        _expectation(top["expect"]) if "expect" in top else None,
        request_line=place.line if place else None,
        plan=read_plan(top["plan"], analysis, situation, reader_for) if "plan" in top else (),
        goal=read_goal(top["goal"], reader) if "goal" in top else None,
    )


def read_expectation(file: Path) -> Expectation:
    """A case's `expect` alone, which can be read even where the rest is meant to be an error."""
    top = parse_yaml(read_text(file, "case", MAX_BYTES), "case").section("a case", _CASE_KEYS, ["expect"])
    return _expectation(top["expect"])


def check_version(document: Value, kind: str, current: int) -> None:
    """Refuse another format version. Call it first, since a newer format may have new keys."""
    for key, value in document.pairs(f"a {kind}"):
        if word_key(key.text("a key")) == "format-version":
            version = value.text("the format version")
            if version != str(current):
                raise value.error(
                    f"The {kind} is in format version {quoted(version)}, and this release reads version "
                    f"{current}. If it is newer, update Station Limits to open it."
                )


def find_layout(folder: Path, written: str) -> Path:
    if written.casefold().startswith(EXAMPLE_PREFIX):
        folder, written = EXAMPLES / "stations", f"{written[len(EXAMPLE_PREFIX) :]}.ttl"
    file = find_relative(folder, written)
    try:
        found = file.is_file()
    except OSError:
        found = False
    if not found:
        place = f" It should be at {file}." if len(written) <= MAX_TEXT else ""
        raise InputError(f"The layout {quoted(written)} was not found.{place}")
    return file


def _expectation(value: Value) -> Expectation:
    given = value.section("expect", _EXPECT_KEYS)
    findings: dict[str, tuple[str, ...]] = {}
    for key, subjects in given["findings"].pairs("findings") if "findings" in given else ():
        if (rule := word_key(key.text("a rule"))) in findings:
            raise key.error(f"{quoted(rule)} is given twice in findings.")
        findings[rule] = texts_of(subjects, "the subjects")
    return Expectation(
        given["verdict"].choice("the verdict", Outcome) if "verdict" in given else None,
        texts_of(given["path"], "the path") if "path" in given else None,
        number_in(given, "max_speed", "km/h", allow_zero=True),
        findings,
        tuple(map(word_key, texts_of(given["absent"], "absent"))) if "absent" in given else (),
        sentence_in(given, "error") or None,
        *read_expected_plan(given),
    )
