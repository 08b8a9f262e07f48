"""What a gateway's messages mean, and how its table is stored and follows an edit."""

from dataclasses import replace

import pytest

from stationlimits.feed.mapping import MappingTable
from stationlimits.formats.case_reader import open_layout
from stationlimits.knowledge.ontology.layout_reader import parse_layout
from stationlimits.knowledge.ontology.layout_writer import layout_text
from stationlimits.layouts.differences import differences
from stationlimits.layouts.editing.arranging import delete
from stationlimits.layouts.editing.builder import LayoutBuilder
from stationlimits.layouts.editing.checks import drawing_problems
from stationlimits.layouts.editing.junctions import heal, split
from stationlimits.layouts.editing.mapping import with_rows
from stationlimits.railway.analysis import LayoutAnalysis
from tests.helpers.gateway import TABLE, WANDOO, id_of, mapped


@pytest.fixture(scope="module")
def wandoo(tmp_path_factory):
    return mapped(tmp_path_factory.mktemp("gateway"))


@pytest.mark.parametrize(
    ("name", "payloads", "state", "doubt"),
    [
        ("WD2", {"gw/2GE": "1"}, "proceed", ""),
        ("WD2", {"gw/2GE": "2"}, "unknown", "not in the mapping table"),
        ("WD2", {"gw/2GE": "*"}, "unknown", "not in the mapping table"),
        ("WD2", {"gw/2GE": ""}, "unknown", "not in the mapping table"),
        ("WD11", {"gw/11NK": "1", "gw/11RK": "0"}, "normal", ""),
        ("WD11", {"gw/11NK": "0", "gw/11RK": "1"}, "reverse", ""),
        ("WD11", {"gw/11NK": "0", "gw/11RK": "0"}, "unknown", "no detection"),
        ("WD11", {"gw/11NK": "1", "gw/11RK": "1"}, "unknown", "contradict"),
        ("WD11", {"gw/11NK": "1"}, "unknown", "nothing has arrived on “gw/11RK”"),
        ("11N", {"gw/11T": " UP "}, "clear", ""),
        ("11R", {"gw/11T": "down"}, "occupied", ""),
    ],
)
def test_payloads_give_a_state_or_say_why_not(wandoo, name, payloads, state, doubt):
    reading = MappingTable(wandoo.layout).state_of(id_of(wandoo, name), payloads)
    assert reading.state == state
    assert doubt in reading.doubt if doubt else not reading.doubt


def test_a_track_with_two_circuits_is_clear_only_if_both_are(tmp_path):
    analysis = mapped(tmp_path, f"{TABLE}gw/NT,1,clear,MAIN\ngw/NT,0,occupied,MAIN")
    table, main = MappingTable(analysis.layout), id_of(analysis, "MAIN")
    heard = [{"gw/MT": "01", "gw/NT": "1"}, {"gw/MT": "01"}, {"gw/MT": "01", "gw/NT": "0"}, {"gw/NT": "0"}]
    assert [table.state_of(main, each).state for each in heard] == [
        "clear",
        "unknown",
        "occupied",
        "occupied",
    ]


def test_heartbeats_and_describers(wandoo):
    table = MappingTable(wandoo.layout)
    assert table.heartbeats("gw/beat", "4711") == (id_of(wandoo, "Wandoo"),)
    assert table.heartbeats("gw/beat", "") == table.heartbeats("gw/2GE", "1") == ()
    assert table.berths == {"gw/bé": (id_of(wandoo, "WA"),)}
    assert [table.train_in("gw/bé", payload) for payload in (" 1K21", "----", "")] == ["1K21", "", ""]


def test_the_table_is_kept_in_the_layouts_file_and_a_bad_row_is_a_fault(wandoo):
    text = layout_text(wandoo.layout)
    assert parse_layout(text) == wandoo.layout
    assert "apping" not in layout_text(replace(wandoo.layout, mapping=()))
    spoilt = LayoutAnalysis(parse_layout(text.replace('"occupied"', '"ocupied"')))
    assert any(problem.fault and "“ocupied”" in problem.message for problem in spoilt.problems)


def test_commissioning_shows_what_differs_in_the_table(wandoo):
    assert "The mapping of signal WD2: now 0 on gw/2GE means stop; now 1 on gw/2GE means proceed." in [
        each.words for each in differences(open_layout(WANDOO), wandoo)
    ]


def test_a_redrawn_track_is_unknown_until_its_rows_are_checked(wandoo):
    main, clear, builder = id_of(wandoo, "MAIN"), {"gw/MT": "01"}, LayoutBuilder(wandoo.layout)
    joint = split(builder, main, 0j)
    halved = builder.layout()
    halves = halved.tracks_at[joint]
    assert all("redrawn" in MappingTable(halved).state_of(half, clear).doubt for half in halves)

    assert any(
        "mapping rows are checked" in each.message for each in drawing_problems(LayoutAnalysis(halved))
    )

    rows = [row for row in halved.mapping if row.to_check]
    first_half = with_rows(halved, [replace(row, things=(main,), to_check=False) for row in rows], rows)
    assert MappingTable(first_half).state_of(main, clear).state == "clear"
    builder = LayoutBuilder(first_half)
    assert heal(builder, joint)
    assert MappingTable(builder.layout()).state_of(main, clear).state == "unknown"


def test_rows_follow_a_rename_and_go_with_what_is_deleted(wandoo):
    signal, builder = id_of(wandoo, "WD2"), LayoutBuilder(wandoo.layout)
    builder.change(signal, name="WD20")
    assert builder.layout().mapping == wandoo.layout.mapping
    assert "gw/2GE" not in MappingTable(delete(wandoo.layout, [signal])).topics
