import difflib
from dataclasses import replace

import pytest

from stationlimits.authority.verdict import judge
from stationlimits.diagram.geometry import Geometry
from stationlimits.knowledge.ontology.layout_reader import parse_layout, read_layout
from stationlimits.knowledge.ontology.layout_writer import layout_text
from stationlimits.layouts.editing import arranging, blocks, clipboard
from stationlimits.layouts.editing.checks import ShapeChecker, drawing_problems
from stationlimits.layouts.editing.drawing import draw_line
from stationlimits.layouts.editing.placing import place_marker, place_node, spot_at
from stationlimits.layouts.editing.properties import BY_LABEL
from stationlimits.layouts.editing.templates import TEMPLATES, add_station, empty_layout
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.carry_over import carry_over
from stationlimits.railway.kinds import MarkerKind, NodeKind, State
from stationlimits.railway.layout import TRAINSTOPS, Territory, TrackKind, Traffic
from stationlimits.railway.situation import Direction, Journey, Request, Situation, Train
from stationlimits.support.errors import InputError
from stationlimits.support.files import EXAMPLES


def example(name):
    return read_layout(EXAMPLES / "stations" / f"{name}.ttl")


def id_of(layout, name):
    return next(
        t.id
        for t in LayoutAnalysis(layout).named[name.casefold()]
        if getattr(t, "kind", None) not in TRAINSTOPS
    )


def station_of(layout):
    return next(iter(layout.stations))


def draw(layout, a, b):
    return draw_line(layout, a, b, TrackKind.RUNNING_LINE, station_of(layout))


def drop(layout, kind, point):
    place = place_marker if isinstance(kind, MarkerKind) else place_node
    return place(layout, spot_at(Geometry(layout), point, kind), kind, station_of(layout))


def put(layout, name, label, value):
    return BY_LABEL[label].apply(layout, [id_of(layout, name)], value)


def grouping(layout):
    return {frozenset(tracks) for tracks in layout.tracks_of.values()}


def limits(layout):
    found = LayoutAnalysis(layout).limits[station_of(layout)]
    return sorted(map(layout.name_of, found.markers)), [(p.fault, p.message) for p in found.problems]


@pytest.fixture
def blank():
    return add_station(empty_layout("Karri"), "Karri", Territory.SINGLE_LINE, TEMPLATES[-1])[0]


@pytest.mark.parametrize(
    ("template", "markers", "block_count"),
    [
        (0, ["KR2", "KR7"], 6),
        (1, ["KR2", "KR22", "KR7", "KR9"], 9),
        (2, ["KARRI DOWN END", "KARRI UP END"], 6),
        (3, ["KR2", "KR3", "KR5"], 4),
        (4, ["BUFFER 1", "BUFFER 2", "KR2"], 4),
    ],
)
def test_each_template_has_correct_limits_and_lacks_only_its_lengths(template, markers, block_count):
    layout, _ = add_station(empty_layout("Karri"), "Karri", Territory.SINGLE_LINE, TEMPLATES[template], True)
    assert limits(layout) == (markers, [])
    assert len(layout.blocks) == block_count
    analysis = LayoutAnalysis(layout)
    problems = {*analysis.problems, *drawing_problems(analysis)}
    problems.update(problem for batch in ShapeChecker().problems(layout) for problem in batch)
    assert {p.subject for p in problems} == set(layout.tracks)
    assert all("no length entered" in p.message and not p.fault for p in problems)


def test_stations_added_and_joined_keep_their_own_limits():
    layout, first = add_station(empty_layout("Line"), "Karri", Territory.SINGLE_LINE, TEMPLATES[0])
    layout, second = add_station(layout, "Kurrajong", Territory.SINGLE_LINE, TEMPLATES[0])
    analysis = LayoutAnalysis(draw(layout, 1200, 1320))
    assert not [problem for problem in analysis.problems if problem.fault]
    assert [len(analysis.limits[station].tracks) for station in (first, second)] == [8, 8]


@pytest.mark.parametrize("name", ["wandoo", "jarrah", "banksia"])
def test_proposed_blocks_are_those_that_the_examples_have(name):
    layout = example(name)
    bare = replace(layout, blocks={}, tracks={id: replace(t, block=None) for id, t in layout.tracks.items()})
    assert grouping(blocks.propose_blocks(bare, [])) == grouping(layout)


def test_block_choices_and_names_survive_later_edits_and_a_reload(blank):
    layout = drop(
        drop(draw(blank, 0, 1000), MarkerKind.CONTROLLED, 200 - 9j), MarkerKind.CONTROLLED, 600 - 9j
    )
    layout = put(layout, "T3", "Block", "FAR END")
    layout = blocks.merge_blocks(layout, [id_of(layout, "T1"), id_of(layout, "T2")])
    layout = parse_layout(layout_text(layout))
    layout = drop(drop(layout, MarkerKind.SHUNT, 400 - 9j), MarkerKind.SHUNT, 800 - 9j)
    assert sorted(map(len, grouping(layout))) == [1, 1, 3]
    assert "FAR END" in {block.name for block in layout.blocks.values()}
    assert len(blocks.propose_blocks(layout, layout.tracks).blocks) == 5


def test_a_new_line_with_no_signal_joins_the_block_that_it_leaves():
    layout = draw(example("wandoo"), 500, 600 - 80j)
    assert len(layout.blocks) == 7
    assert len(layout.tracks_of[id_of(layout, "MAIN LINE")]) == 3


@pytest.mark.parametrize(("end", "toe_is_left"), [(400 + 80j, True), (200 - 80j, False)])
def test_points_are_inferred_with_the_straight_leg_normal(blank, end, toe_is_left):
    layout = draw(draw(blank, 0, 600), 300, end)
    points = layout.nodes[id_of(layout, "KR21")]
    assert layout.name_of(points.reverse_leg) == "T3"
    assert layout.name_of(points.toe) == ("T1" if toe_is_left else "T2")
    changed = put(layout, "KR21", "Normal leg", points.reverse_leg)
    assert draw(changed, 600, 700).nodes[points.id].reverse_leg == points.normal_leg


def test_a_scissors_is_two_crossovers_and_a_diamond(blank):
    layout = draw(draw(draw(draw(blank, 0, 600), 120j, 600 + 120j), 200, 320 + 120j), 200 + 120j, 320)
    kinds = sorted(node.kind for node in layout.nodes.values() if node.name)
    assert kinds == ["Diamond", *["Points"] * 4]
    assert len(layout.blocks) == 2


def test_drawing_over_a_line_adds_nothing_and_a_fifth_track_is_refused(blank):
    layout = draw(draw(blank, 0, 600), 240 - 60j, 360 + 60j)
    assert draw(layout, 100, 500) == layout
    with pytest.raises(InputError, match="four tracks"):
        draw(layout, 300, 300 + 100j)


def test_splitting_invents_no_length_and_taking_the_signal_out_heals_the_track():
    layout = drop(example("wandoo"), MarkerKind.SHUNT, 640 - 9j)
    assert [layout.tracks[id_of(layout, name)].length for name in ("MAIN", "T1")] == [None, None]
    layout = put(put(layout, "MAIN", "Length, m", "400"), "T1", "Length, m", "500")
    assert arranging.delete(layout, [id_of(layout, "WD8")]) == example("wandoo")


def test_trainstops_are_named_after_their_signal_in_order():
    layout = drop(example("jarrah"), MarkerKind.INTERMEDIATE_TRAINSTOP, 780 + 9j)
    assert LayoutAnalysis(layout).named["jh4 its"]
    layout = put(drop(layout, MarkerKind.INTERMEDIATE_TRAINSTOP, 680 + 9j), "JH4", "Name", "44")
    arms = [marker for marker in layout.markers.values() if marker.signal == id_of(layout, "44")]
    assert [arm.name for arm in sorted(arms, key=lambda arm: layout.nodes[arm.at].x)] == [
        "44",
        "44 ITS 1",
        "44 ITS 2",
    ]
    assert len(arranging.delete(layout, [id_of(layout, "44")]).markers) == len(layout.markers) - 4


def test_a_buffer_stop_dropped_on_a_track_cuts_it(blank):
    layout = drop(draw(blank, 0, 600), NodeKind.BUFFER_STOP, 300 - 9j)
    assert [layout.name_of(track) for track in layout.tracks_at[id_of(layout, "BUFFER 1")]] == ["T1"]
    assert len(layout.blocks) == 2


def test_an_open_end_moved_onto_a_line_makes_points(blank):
    layout = draw(draw(blank, 0, 600), 300 + 40j, 500 + 120j)
    layout = arranging.move(layout, [id_of(layout, "T2")], -40j, station_of(layout))
    assert layout.nodes[id_of(layout, "KR21")].reverse_leg == id_of(layout, "T2")


def test_a_whole_station_pasted_or_mirrored_has_the_same_limits(blank):
    jarrah = example("jarrah")
    assert limits(arranging.flip(jarrah, jarrah.tracks)) == limits(jarrah)
    blank = put(blank, "Karri", "Territory", Territory.DOUBLE_LINE)
    analysis = LayoutAnalysis(
        clipboard.paste(blank, clipboard.copy(jarrah, jarrah.tracks), 0, station_of(blank))[0]
    )
    assert not analysis.problems
    assert len(analysis.limits[station_of(blank)].tracks) == 13


@pytest.mark.parametrize(
    ("label", "text", "field", "value"),
    [
        ("Gradient, %", "-1 in 80", "gradient", -1.25),
        ("Gradient, %", " 0.5 %", "gradient", 0.5),
        ("Gauge, mm", "1435 and 1067 mm", "gauges", (1067, 1435)),
        ("Line speed, km/h", "80 KM/H", "line_speed", 80),
        ("Length, m", "", "length", None),
    ],
)
def test_numbers_are_read_as_people_type_them(label, text, field, value):
    layout = parse_layout(layout_text(put(example("wandoo"), "MAIN", label, text)))
    assert getattr(layout.tracks[id_of(layout, "MAIN")], field) == value


@pytest.mark.parametrize(
    ("label", "text"), [("Gradient, %", "80"), ("Gauge, mm", "1,435"), ("Length, m", "0")]
)
def test_a_number_that_could_mean_two_things_or_nothing_is_refused(label, text):
    with pytest.raises(InputError, match=text):
        put(example("wandoo"), "MAIN", label, text)


def test_a_small_edit_is_a_small_diff_and_unknown_triples_are_kept():
    text = (EXAMPLES / "stations" / "wandoo.ttl").read_text() + ':track-main <urn:x:owner> "Arc"@en .\n'
    layout = parse_layout(text)
    before, after = layout_text(layout), layout_text(put(layout, "MAIN", "Length, m", "901"))
    changed = [line for line in difflib.ndiff(before.splitlines(), after.splitlines()) if line[0] in "+-"]
    assert changed == ["-     sl:length 900 ;", "+     sl:length 901 ;"]
    assert '<urn:x:owner> "Arc"@en' in after


def test_what_could_not_be_read_is_kept_until_it_is_corrected_or_discarded():
    text = (
        (EXAMPLES / "stations" / "wandoo.ttl")
        .read_text()
        .replace("sl:length 900", 'sl:length "?" ; sl:lenth 9')
    )
    layout = parse_layout(layout_text(parse_layout(text)))
    assert len(layout.other_statements) == 2
    layout = put(layout, "MAIN", "Length, m", "900")
    assert arranging.discard_unread(layout, [id_of(layout, "MAIN")]) == example("wandoo")


def specify(layout, *names):
    for name in names:
        layout = put(layout, name, "Specified as a limit", True)
    return parse_layout(layout_text(layout))


def test_a_specified_limit_that_agrees_with_the_rule_changes_nothing():
    assert limits(specify(example("wandoo"), "WD2")) == (["WD2", "WD7"], [])


def test_a_specified_limit_further_in_governs_and_is_flagged():
    layout = specify(example("jarrah"), "JH4", "JH23")
    message = "Signal JH4 is specified as a limit of Jarrah, and is used. Rule 4011 §3 gives JH2 instead."
    assert limits(layout) == (["JH21B", "JH23", "JH3", "JH4"], [(False, message)])
    train = Train("C1", (id_of(layout, "DA2"),))
    request = Request(train.id, Journey(Direction.DOWN, id_of(layout, "JH4")), (id_of(layout, "JH2"),))
    verdict = judge(
        LayoutAnalysis(layout), Situation(True, {id_of(layout, "JH2"): State.FAILED}, (train,)), request
    )
    assert verdict.findings[0].rule == "beyond-station-limits"


def test_a_specified_limit_further_in_is_a_fault_until_the_other_end_is_specified():
    assert any(
        fault and "either end" in words for fault, words in limits(specify(example("jarrah"), "JH5"))[1]
    )
    for other_end, markers in (("JH3", {"JH3", "JH5"}), ("JH7", {"JH5", "JH7"})):
        found, problems = limits(specify(example("jarrah"), "JH5", other_end))
        assert set(found) - {"JH2", "JH23"} == markers
        assert not any("either end" in words for _, words in problems)


def test_a_specified_limit_further_out_governs():
    layout = specify(drop(example("wandoo"), MarkerKind.CONTROLLED, 1200 - 9j), "WD8")
    assert limits(layout)[0] == ["WD2", "WD8"]


def test_a_specified_limit_that_leaves_a_way_in_is_a_fault_until_that_has_one_too():
    assert any(fault for fault, _ in limits(specify(example("wandoo"), "WD2", "WD4"))[1])
    markers, problems = limits(specify(example("wandoo"), "WD2", "WD4", "WD6"))
    assert (markers, {fault for fault, _ in problems}) == (["WD2", "WD4", "WD6"], {False})


def test_an_automatic_signal_specified_in_a_file_is_a_fault():
    text = (
        EXAMPLES / "stations" / "jarrah.ttl"
    ).read_text() + ":station-jarrah sl:specifiedLimit :signal-12-4 ."
    markers, [(fault, _)] = limits(parse_layout(text))
    assert fault
    assert "12.4" not in markers


def test_the_legs_of_points_cannot_be_put_in_different_blocks():
    layout = example("wandoo")
    with pytest.raises(InputError, match="WD11 fouls"):
        blocks.split_block(layout, [id_of(layout, "11R")])


def test_a_line_cannot_be_folded_back_on_itself():
    layout = example("wandoo")
    with pytest.raises(InputError, match="fold"):
        arranging.flip(layout, [id_of(layout, "MAIN")])
    with pytest.raises(InputError, match="fold"):
        arranging.move(layout, [id_of(layout, "WD11")], -200, None)


def test_points_that_are_new_or_rearranged_are_not_assumed_normal():
    old = example("wandoo")
    new = draw(put(old, "WD11", "Normal leg", id_of(old, "11R")), 600, 680 - 80j)
    carried, _ = carry_over(Situation(True), old, new)
    assert sorted(map(new.name_of, carried.stated)) == ["WD11", "WD21"]
    assert set(carried.stated.values()) == {State.UNKNOWN}


@pytest.mark.parametrize(("label", "value"), [("Traffic", Traffic.DOWN), ("Gauge, mm", "1067")])
def test_a_joint_between_unlike_tracks_is_not_deleted(label, value):
    layout = draw(draw(example("wandoo"), 2000j, 200 + 2000j), 200 + 2000j, 400 + 2000j)
    joint = next(id for id, node in layout.nodes.items() if (node.x, node.y) == (200, 2000))
    assert joint not in arranging.delete(layout, [joint]).nodes
    for track in layout.tracks_at[joint]:
        with pytest.raises(InputError, match="differ in"):
            arranging.delete(BY_LABEL[label].apply(layout, [track], value), [joint])
