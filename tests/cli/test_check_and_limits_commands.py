"""The command line's JSON and exit codes, and the public API beside it."""

import json
import re
import subprocess
import sys

import pytest

import stationlimits
from stationlimits.support.files import EXAMPLES
from tests.helpers.cases import WANDOO, changed, example, saved

PERMITTED, REFUSED = example("wandoo-one-block-between"), example("wandoo-speed-26")
UNDETERMINED, ERROR = example("wandoo-points-unknown"), example("wandoo-misspelt-signal")
JARRAH = EXAMPLES / "stations" / "jarrah.ttl"


@pytest.mark.parametrize(
    ("cases", "code"),
    [
        ([PERMITTED], 0),
        ([UNDETERMINED, PERMITTED], 3),
        ([PERMITTED, REFUSED, UNDETERMINED], 1),
        ([REFUSED, ERROR, PERMITTED], 2),
    ],
)
def test_check_prints_a_line_for_each_case_and_exits_with_the_worst(run, cases, code):
    exited, out, _ = run("check", *cases, "--json")
    assert exited == code == run("check", *cases)[0]
    assert [json.loads(line)["case"] for line in out.splitlines()] == list(map(str, cases))


def test_the_json_of_a_verdict(run):
    printed = json.loads(run("check", PERMITTED, "--json")[1])
    assert (printed["verdict"], printed["path"], printed["max_speed"]) == (
        "permitted",
        ["11A", "11N", "MAIN"],
        25,
    )
    assert all({"rule", "effect", "subject", "source", "message"} <= set(f) for f in printed["findings"])
    hold = next(finding for finding in printed["findings"] if finding["rule"] == "hold-block")
    assert (hold["effect"], hold["subject"], hold["source"]) == ("instruct", "EAST END", "Rule 4011 §4.2")


def test_the_json_of_an_error(run):
    _, out, err = run("check", ERROR, "--json")
    assert set(json.loads(out)) == {"case", "error"}
    assert all(ERROR.name in text and "WD22" in text for text in (json.loads(out)["error"], err))


def test_a_verdict_for_people_gives_its_assumptions_and_editions(run):
    out = run("check", PERMITTED)[1]
    for words in (
        "PERMITTED BY THE RULES CHECKED",
        "assumed to be normal",
        "version 1.0",
        "not an interlocking",
    ):
        assert words in out


def test_limits(run):
    code, out, _ = run("limits", JARRAH, "--json")
    printed = json.loads(out)
    assert (code, printed["station"]) == (0, "Jarrah")
    assert sorted(printed["markers"]) == ["JH2", "JH21B", "JH23", "JH3"]
    assert "D4" in printed["tracks"] and "D5" not in printed["tracks"]
    assert "JH21B (points beyond the last signal" in run("limits", JARRAH)[1]


def test_limits_warns_of_a_likely_mistake(run, tmp_path):
    saved(tmp_path, layout=re.sub(r"sl:length \d+", "sl:length 90000", WANDOO))
    code, out, err = run("limits", tmp_path / "wandoo.ttl", "--json")
    assert (code, json.loads(out)["problems"]) == (0, [])
    assert "Warning: Track" in err and "90,000 m long" in err
    assert run("limits", JARRAH)[2] == ""


def test_limits_of_a_faulty_layout_are_not_to_be_relied_on(run, tmp_path):
    saved(tmp_path, layout=changed(WANDOO, "sl:toe :track-11a ;", ""))
    code, out, err = run("limits", tmp_path / "wandoo.ttl")
    assert (code, "not to be relied on" in out, "WD11 must have a track as the toe" in err) == (2, True, True)


@pytest.mark.parametrize(
    "arguments", [["check"], ["check", "gone.yaml"], ["limits", "gone.ttl"], ["limits", PERMITTED], ["chek"]]
)
def test_bad_use_exits_2_with_a_message(run, arguments):
    code, _, err = run(*arguments)
    assert code == 2
    assert err


def test_check_runs_from_any_folder_without_qt(tmp_path):
    script = "import sys; sys.modules['PySide6'] = None; from stationlimits.cli.main import main; main()"
    done = subprocess.run([sys.executable, "-c", script, "check", REFUSED], cwd=tmp_path, capture_output=True)
    assert (done.returncode, done.stderr) == (1, b"")


def test_the_public_api():
    assert all(hasattr(stationlimits, name) for name in stationlimits.__all__)
    verdict = stationlimits.check(str(REFUSED))
    assert verdict.outcome is stationlimits.Outcome.REFUSED
    assert (verdict.findings[0].rule, verdict.findings[0].effect) == ("over-restricted-speed", "refuse")
    (limits,) = stationlimits.station_limits(JARRAH)
    assert (limits.station, limits.problems) == ("Jarrah", ())
    with pytest.raises(stationlimits.InputError, match="WD22"):
        stationlimits.check(ERROR)
