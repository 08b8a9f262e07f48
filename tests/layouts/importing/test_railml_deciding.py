"""What is undecided is saved, listed, and never permitted; and the command that decides it."""

import json
from dataclasses import replace

import pytest
from typer.testing import CliRunner

from stationlimits import Outcome, check
from stationlimits.cli.main import build_app
from stationlimits.knowledge.ontology.layout_reader import read_layout
from stationlimits.knowledge.ontology.layout_writer import layout_text
from stationlimits.layouts.editing.arranging import delete
from stationlimits.layouts.editing.properties import BY_LABEL
from stationlimits.layouts.importing.decisions import decide
from stationlimits.layouts.importing.result import DecisionTopic
from stationlimits.layouts.importing.schematic.drawing import draw_schematic
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.layout import Question
from stationlimits.support.errors import InputError
from tests.helpers.railml import LOOP, as_proposed, imported, signal, source_ids, track, version2, written

DOUBTFUL = LOOP.replace(signal("S5", 900), signal("S5", 900, "") + signal("S7", 5000))


def verdict(folder, layout, to="S3"):
    (folder / "layout.ttl").write_text(layout_text(layout), encoding="utf-8")
    (folder / "case.yaml").write_text(
        "layout: layout.ttl\nsituation: {assume: normal, trains: [{id: T, tracks: [main.2]}]}\n"
        f"request: {{train: T, direction: down, to: {to}}}\n"
    )
    return check(folder / "case.yaml")


def test_once_everything_is_decided_a_movement_is_permitted(tmp_path):
    result = imported(tmp_path, DOUBTFUL)
    layout = decide(result, as_proposed(result))
    assert LayoutAnalysis(layout).problems == ()
    assert verdict(tmp_path, layout).outcome is Outcome.PERMITTED


@pytest.mark.parametrize("topic", [topic for topic in DecisionTopic if topic is not DecisionTopic.OPEN_LINE])
def test_any_one_topic_left_open_is_listed_and_undetermined(tmp_path, topic):
    result = imported(tmp_path, DOUBTFUL)
    layout = decide(result, as_proposed(result, but=topic))
    assert verdict(tmp_path, layout).outcome is Outcome.UNDETERMINED
    assert LayoutAnalysis(read_layout(tmp_path / "layout.ttl")).problems


def test_a_proposed_leg_is_no_ground_for_refusing_either(tmp_path):
    result = imported(tmp_path, LOOP)
    assert verdict(tmp_path, decide(result, as_proposed(result)), "S5").outcome is Outcome.REFUSED
    undecided = decide(result, as_proposed(result, but=DecisionTopic.NORMAL_LEG))
    assert verdict(tmp_path, undecided, "S5").outcome is Outcome.UNDETERMINED


def test_the_editor_settles_everything_that_decide_does(tmp_path):
    result = imported(tmp_path, DOUBTFUL)
    layout, choices = result.layout, as_proposed(result)
    decided = decide(result, choices)
    for decision in result.decisions:
        checking = decision.topic is DecisionTopic.TRACKWORK
        each = BY_LABEL["Checked against the railway" if checking else decision.topic]
        assert not each.get(layout, layout.thing(decision.subject))
        value = checking or each.get(decided, decided.thing(decision.subject))
        layout = each.apply(layout, [decision.subject], value)
    assert layout == decided


def test_deciding_otherwise_than_proposed(tmp_path):
    result = imported(tmp_path, LOOP)
    asked = {decision.name: decision for decision in result.decisions}
    other = asked["P1"].options[1].value
    layout = decide(result, {asked["P1"].id: other, asked["S3"].id: "NotASignal"})
    assert layout.nodes[asked["P1"].subject].normal_leg == other
    assert "S3" not in source_ids(layout)
    assert len(layout.blocks) == len(result.layout.blocks) - 1
    with pytest.raises(InputError, match="must be"):
        decide(result, {asked["P1"].id: "left"})


def run(folder, *options):
    arguments = ["import", str(written(folder, LOOP)), "-o", str(folder / "out.ttl"), *options]
    return CliRunner().invoke(build_app(), arguments, catch_exceptions=False).output


def test_the_command_decides_only_what_it_is_told_to(tmp_path):
    options = "--json", "--territory", "single-line", "--signal", "s3=shunt", "--signal", "controlled"
    said = json.loads(run(tmp_path, *options, "--normal", "P1=loop.1"))
    layout = read_layout(tmp_path / "out.ttl")
    assert [each["name"] for each in said["undecided"]] == ["P2"]
    assert layout.markers[source_ids(layout)["S3"]].kind == "ShuntSignal"
    assert all(node.x is not None for node in layout.nodes.values())


def test_the_command_never_overwrites_unasked(tmp_path):
    (tmp_path / "out.ttl").write_text("mine")
    with pytest.raises(InputError, match="--force"):
        run(tmp_path)
    with pytest.raises(InputError, match="nothing to decide"):
        run(tmp_path, "--force", "--signal", "S9=shunt")
    assert (tmp_path / "out.ttl").read_text() == "mine"
    assert "Territory: Karri" in run(tmp_path, "--force")


@pytest.mark.parametrize("doubted", ["main.1", "main.2"])
def test_a_doubt_outlasts_the_joining_of_its_track_to_another(tmp_path, doubted):
    result = imported(tmp_path, version2(track("main", things=signal("S1", 500))))
    layout = draw_schematic(decide(result, as_proposed(result)), {}, {})
    question = {"undecided": (Question.TRACKWORK,)}
    tracks = {id: replace(t, **question) if t.name == doubted else t for id, t in layout.tracks.items()}
    (joined,) = delete(replace(layout, tracks=tracks), list(layout.markers)).tracks.values()
    assert joined.undecided == (Question.TRACKWORK,)


def test_the_command_warns_of_likely_mistakes(tmp_path):
    file = written(tmp_path, LOOP.replace(signal("S5", 900), ""))
    options = ["--territory", "single-line", "--accept-proposed", "--force"]
    arguments = ["import", str(file), "-o", str(tmp_path / "out.ttl"), *options]
    assert "no signal facing out" in CliRunner().invoke(build_app(), arguments).output
    (warning,) = json.loads(CliRunner().invoke(build_app(), [*arguments, "--json"]).output)["warnings"]
    assert "no signal facing out" in warning
