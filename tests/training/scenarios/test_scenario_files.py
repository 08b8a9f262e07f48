"""Reading, writing and replaying scenarios, and printing them."""

import json
from dataclasses import replace
from io import BytesIO

import pytest
from pypdf import PdfReader

from stationlimits.knowledge.rules.rulebook import shipped_rulebook
from stationlimits.railway.kinds import State
from stationlimits.support.errors import InputError
from stationlimits.support.files import EXAMPLES
from stationlimits.training.printouts.worksheet import answer_key_pdf, worksheet_pdf
from stationlimits.training.scenarios.reader import (
    SHIPPED,
    all_scenarios,
    parse_scenario,
    read_scenario,
    user_folder,
)
from stationlimits.training.scenarios.scenario import heard_at, replay
from stationlimits.training.scenarios.writer import scenario_text
from tests.helpers.desk import command

TEXT = """
title: Crossing <b>& more
layout: example:wandoo
steps:
  - briefing: Two trains.
    situation:
      assume: normal
      tracks: {MAIN: clear}
      trains:
        - {id: 1K21, tracks: [WA], length: 100}
        - {id: 6S52, tracks: [EA], movement: {direction: up, to: WD7, authority: signal}}
  - event: WD2 fails.
    changes: {signals: {WD2: failed}, trains: [{id: 6S52, tripcock: isolated}]}
  - decision: May I pass WD2?
    request: {train: 1K21, direction: down, to: WD4, pass: [WD2]}
    expect: permitted
    lesson: Hold the block between.
    clauses: [rule-4011-4.2]
  - read_back: The driver answers.
    misheard: {speed: 40, to: WD6, pass: [], train: 1K12, direction: up}
    omits: [stay-within-limits]
    expect: wrong
  - event: Both stop.
    changes: {trains: [{id: 1K21, tracks: [MAIN]}, {id: 6S52, tracks: [EA]}]}
  - radio: One has gone.
    changes: {gone: [6S52]}
"""


def test_a_step_keeps_what_it_does_not_change():
    scenario = parse_scenario(TEXT)
    _, failed, _, _, stopped, last = (step.situation for step in scenario.steps)
    assert failed.trains[1].movement and failed.trains[1].tripcock is State.ISOLATED
    assert stopped.trains[1].movement is None and stopped.trains[0].length == 100
    assert list(stopped.stated.values()) == [State.FAILED]
    assert [train.name for train in last.trains] == ["1K21"]
    assert replay(scenario) == []


def test_steps_come_back_from_one_file_in_any_order():
    scenario = parse_scenario(TEXT)
    for steps in (scenario.steps, scenario.steps[::-1], scenario.steps[::2] + scenario.steps[1::2]):
        again = parse_scenario(scenario_text(replace(scenario, steps=steps)))
        assert (again.title, again.steps) == (scenario.title, steps)
        assert again.analysis.layout == scenario.analysis.layout


def test_a_shared_file_cut_short_is_refused():
    text = scenario_text(parse_scenario(TEXT))
    for end in (*range(0, 1500, 100), len(text) // 2, len(text) - 10):
        with pytest.raises(InputError):
            parse_scenario(text[:end])


def test_a_layout_may_be_a_file_beside_it(tmp_path):
    (tmp_path / "ours.ttl").write_bytes((EXAMPLES / "stations" / "wandoo.ttl").read_bytes())
    (tmp_path / "s.yaml").write_text(TEXT.replace("example:wandoo", "ours.ttl"), "utf-16")
    assert len(read_scenario(tmp_path / "s.yaml").steps) == 6


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("title:", "format_version: 2\nnovelty: 1\ntitle:", "version “2”"),
        ("lesson:", "leson:", "Step 3.*Did you mean lesson"),
        ("{id: 6S52, tripcock", "{id: 6S25, tripcock", "is new"),
        ("to: WD6", "to: WD66", "Step 4.*WD66"),
        ("speed: 40", "sped: 40", "Did you mean speed"),
        ("- radio: One", "- event: x\n    radio: One", "exactly one"),
        ("- radio: One", "- decision: One", "must give “request”"),
        ("example:wandoo", "ours.ttl", "not included"),
    ],
)
def test_a_mistake_is_named_with_its_line(old, new, words):
    with pytest.raises(InputError, match=words) as raised:
        parse_scenario(TEXT.replace(old, new))
    assert raised.value.line


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("rule-4011-4.2", "our-depot-7", "Step 3: The rules here have no clause “our-depot-7”"),
        ("speed: 40", "speed: 25", "Step 4: The misheard speed makes no difference"),
        ("[stay-within-limits]", "[our-own-rule]", "Step 4: The omission of “our-own-rule” makes no"),
        ("WD2: failed", "WD2: stop", "Step 4: There is nothing to read back"),
        ("up, to: WD7", "down, to: WD7", "Step 1: "),
    ],
)
def test_what_the_engine_disagrees_with_still_opens_whole_and_prints(old, new, words):
    scenario = parse_scenario(TEXT.replace(old, new))
    assert parse_scenario(scenario_text(scenario)).steps == scenario.steps
    assert any(mismatch.startswith(words) for mismatch in replay(scenario))
    assert worksheet_pdf(scenario).startswith(b"%PDF")
    assert "Check this step." in PdfReader(BytesIO(answer_key_pdf(scenario))).pages[0].extract_text()


def test_the_course_holds_under_a_reworded_script(monkeypatch):
    words = {"opening": "Hello {train}.", "pass": "Go by {subject} at red.", "limit": "Stop at {limit_name}."}
    words["speed"] = "{speed}!"

    def reworded(checks, instruction=""):
        lines = {**words, "instruction": instruction}
        return tuple(replace(c, spoken=(said := lines.get(c.line_kind, "")), read_back=said) for c in checks)

    book = shipped_rulebook()
    packs = {
        id: replace(pack, when_permitted=reworded(pack.when_permitted)) for id, pack in book.packs.items()
    }
    rules = [
        replace(r, checks=reworded(r.checks, f"Mind {r.id}."), when_permitted=reworded(r.when_permitted))
        for r in book.rules
    ]
    book = replace(book, packs=packs, rules=tuple(rules))
    monkeypatch.setattr("stationlimits.authority.verdict.rulebook_in_force", lambda *_: book)
    scenarios, errors = all_scenarios()
    assert not errors and not any(map(replay, scenarios))
    fog = next(scenario for scenario in scenarios if scenario.id == "fog")
    heard = [line for line in heard_at(fog.analysis, fog.steps[-1]) if not line.startswith("Mind")]
    assert heard[-2:] == ["Stop at WD4.", "25 km/h!"]


def test_a_damaged_file_leaves_the_others_usable():
    user_folder().mkdir(parents=True)
    for name, text in (("a.yaml", TEXT), ("b.yaml", TEXT), ("c.yaml", "steps: [")):
        (user_folder() / name).write_text(text)
    scenarios, errors = all_scenarios()
    assert scenarios[0].order and scenarios[-1].id == "crossing-b-more"
    assert [error.file.name for error in errors] == ["b.yaml", "c.yaml"]


def test_the_command_reports_mismatches_and_damage(tmp_path):
    good, wrong, damaged = (tmp_path / f"{name}.yaml" for name in ("good", "wrong", "damaged"))
    good.write_text(TEXT)
    wrong.write_text(TEXT.replace("expect: permitted", "expect: refused").replace(": wrong", ": right"))
    damaged.write_bytes(b"\x89PNG\0")
    assert command("scenarios", good)[0] == 0
    code, out, _ = command("scenarios", wrong)
    assert code == 1 and "Step 3: The author expects refused" in out and "Step 4" in out
    code, out, err = command("scenarios", damaged, good, "--json")
    assert code == 2 and "damaged.yaml" in err
    assert [(line["steps"], line["ok"]) for line in map(json.loads, out.splitlines())] == [
        (6, True),
        (0, False),
    ]


def test_the_answers_are_in_the_key_and_not_the_worksheet():
    sheet, key = (
        " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(pdf)).pages).split())
        for pdf in (worksheet_pdf(parse_scenario(TEXT)), answer_key_pdf(parse_scenario(TEXT)))
    )
    assert all(words in sheet for words in ("Crossing <b>& more", "May I pass WD2?", "40 km/h", "isolated"))
    for words in ("Hold the block between.", "EAST END", "critical error", "our assumptions"):
        assert words in key and words not in sheet


def test_a_worksheet_has_two_slips_to_a_sheet_and_none_goes_on_past_its_question():
    pdf = worksheet_pdf(read_scenario(SHIPPED / "failed-home-signal.yaml"))
    pages = [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(pdf)).pages]
    assert [page.count(" marks)") for page in pages] == [2, 2]
    slips = " ".join(pages).split("Hand this slip in")
    assert [slip.count(" marks)") for slip in slips] == [1, 1, 1, 1]
    assert "You give the authority" not in slips[1]
    said, heard = slips[2].split("You said:")[1].split("Driver of 1K21:")
    assert "WD4" in said and "WD6" not in said and "WD6" in heard
