"""The size of the type on each printout, as read from its PDF, and what the checklist's diagram names."""

from dataclasses import replace
from datetime import UTC, datetime
from io import BytesIO
from math import hypot

import pytest
from pypdf import PdfReader

from stationlimits.authority.verdict import measures_of
from stationlimits.documents.audit_report import audit_pdf
from stationlimits.documents.checklist import checklist_pdf
from stationlimits.documents.handover import Railway, handover_pdf
from stationlimits.documents.limits_diagram import limits_pdf
from stationlimits.documents.overrun_sheet import overrun_pdf
from stationlimits.documents.paper import Paper, paragraph
from stationlimits.documents.plan_sheet import plan_pdf
from stationlimits.engineering.audit.findings import audit_layout
from stationlimits.formats.case_reader import parse_case, read_case
from stationlimits.knowledge.ontology.layout_writer import layout_text
from stationlimits.support.files import DATA, EXAMPLES
from stationlimits.training.printouts.worksheet import answer_key_pdf, worksheet_pdf
from stationlimits.training.scenarios.reader import read_scenario
from tests.helpers.overrun import line, study_of, with_buffer
from tools.benchmark.terminus import SIZES, terminus

NOW = datetime(2026, 3, 1, tzinfo=UTC)
ARRIVAL = EXAMPLES / "cases" / "quandong-failed-home.yaml"


def printed(pdf):
    """Each run of text, with its size in points after every scaling."""
    found = []

    def visit(text, page, place, font, size):
        if text.strip():
            found.append((text.strip(), size * hypot(*place[2:4]) * hypot(*page[2:4])))

    for page in PdfReader(BytesIO(pdf)).pages:
        page.extract_text(visitor_text=visit)
    return found


def smallest(pdf):
    return min(size for _, size in printed(pdf))


def diagram_words(pdf):
    words = " ".join(text for text, _ in printed(pdf))
    return words[words.index("assumed to be normal") : words.index("Black line")]


def stretched(folder, across, down=1):
    """The arrival at Quandong, on a drawing with other proportions."""
    layout = measures_of(read_case(ARRIVAL).verdict()).layout
    nodes = {id: replace(node, x=node.x * across, y=node.y * down) for id, node in layout.nodes.items()}
    (folder / "drawn.ttl").write_text(layout_text(replace(layout, nodes=nodes)), encoding="utf-8")
    return parse_case(ARRIVAL.read_text().replace("../stations/quandong.ttl", "drawn.ttl"), folder)


@pytest.fixture(scope="module")
def across_the_throat(tmp_path_factory):
    folder = tmp_path_factory.mktemp("terminus")
    (folder / "large.ttl").write_text(layout_text(terminus(SIZES["large"])), encoding="utf-8")
    start = "layout: large.ttl\nsituation: {assume: normal, trains: [{id: 1A01, tracks: [DM1]}]}\n"
    move = "{train: 1A01, direction: down, to: BUFFER 9}"
    return [parse_case(start + end, folder) for end in (f"request: {move}", f"plan: [move: {move}]")]


@pytest.mark.parametrize(("across", "down"), [(1, 1), (0.2, 0.2), (40, 1), (1, 30)])
def test_however_a_station_is_drawn_its_checklist_is_one_page_that_names_the_path(tmp_path, across, down):
    pdf = checklist_pdf([stretched(tmp_path, across, down).verdict()])
    assert smallest(pdf) >= 6
    assert len(PdfReader(BytesIO(pdf)).pages) == 1
    for name in ("2Q10", "QD10", "QD204", "QD207", "QD208", "QD211", "QD217", "BUFFER 3", "LIMIT"):
        assert name in diagram_words(pdf)
    assert max(printed(pdf), key=lambda each: each[1])[0] == "BUFFER 3"


def test_the_key_says_when_stretches_are_shortened(tmp_path):
    for across, said in ((40, True), (1, False)):
        words = " ".join(text for text, _ in printed(checklist_pdf([stretched(tmp_path, across).verdict()])))
        assert ("stretches are shortened" in words) is said


def test_a_long_path_is_folded_and_all_its_points_are_named(across_the_throat):
    verdict = across_the_throat[0].verdict()
    pdf, measures = checklist_pdf([verdict]), measures_of(verdict)
    points = [measures.say(passage.node) for passage in measures.passages if passage.lie]
    assert len(points) > 8 and smallest(pdf) >= 6
    for name in ("1A01", "TO STRIP 2", "FROM STRIP 1", "BUFFER 9", "LIMIT", *points):
        assert name in diagram_words(pdf)


def test_the_plan_sheet_and_limits_diagram_of_a_large_terminus_can_be_read(across_the_throat):
    plan = across_the_throat[1].tested_plan()
    pdf = plan_pdf([plan])
    assert smallest(pdf) >= 6 and len(PdfReader(BytesIO(pdf)).pages) == 1
    words = " ".join(text for text, _ in printed(pdf))
    assert all(name in words[: words.index("Trains are")] for name in ("TO STRIP 2", "1A01", "BUFFER 9"))
    assert smallest(limits_pdf(plan.analysis)) >= 6


def test_no_other_printout_has_type_under_6_points():
    measures = measures_of(read_case(EXAMPLES / "cases" / "banksia-scissors.yaml").verdict())
    scenario = read_scenario(DATA / "rules" / "scenarios" / "failed-home-signal.yaml")
    railway = Railway(measures.analysis, measures.situation, [], {}, {}, {}, [])
    layout = with_buffer(line(200, 100), 2)
    printouts = {
        "handover": handover_pdf([railway], "Controller", "Entry 1", NOW, False),
        "worksheet": worksheet_pdf(scenario),
        "answer key": answer_key_pdf(scenario),
        "audit": audit_pdf(audit_layout(measures.analysis), NOW),
        "overrun": overrun_pdf(layout, study_of(layout, "n2")),
    }
    assert [name for name, pdf in printouts.items() if smallest(pdf) < 6] == []


def test_the_measure_sees_type_on_a_page_that_is_set_smaller():
    paper = Paper("Title")
    paper.add([paragraph("Line.", 10) for _ in range(68)], [], "")
    assert 8.5 < dict(printed(paper.finish()))["Line."] < 9.5
