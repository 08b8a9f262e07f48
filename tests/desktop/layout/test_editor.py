import errno
import json
import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from rdflib import Graph, URIRef
from rdflib.compare import isomorphic

import stationlimits
from stationlimits.diagram.shapes import Box
from stationlimits.knowledge.ontology.layout_reader import read_layout
from stationlimits.knowledge.ontology.vocabulary import SL
from stationlimits.layouts.editing.scanned_plan import tracing_of
from stationlimits.support.files import EXAMPLES
from tests.desktop.drafter import ABOVE, BELOW, Drafter
from tests.desktop.user import LEFT, PLAIN, RIGHT
from tools.corridor import corridor

WANDOO = (EXAMPLES / "stations" / "wandoo.ttl").read_text()


@pytest.fixture
def drafter(user):
    """At the Layout workspace, on the first launch's Wandoo."""
    user.keys("Ctrl+2")
    return Drafter(user)


@pytest.fixture
def own_file(user, tmp_path):
    file = tmp_path / "own.ttl"
    file.write_text(WANDOO)
    user.window.session.open(file)
    return file


def thing(user, name):
    return user.editor.drawing.thing(user.id_of(name))


def test_a_template_gives_a_station_that_the_desk_can_use_at_once(user):
    drafter = Drafter(user)
    drafter.start("Karri", "Single-line crossing loop")
    assert drafter.problems() == ["10 tracks have no length entered."]
    user.keys("Ctrl+1")
    assert user.desk.entries.analysis.layout.name == "Karri"
    assert not user.controls.fictional


def test_each_gesture_is_one_undo_step_and_escape_makes_none(user, drafter):
    start, history = drafter.layout, user.editor.history
    drafter.tool("Line")
    user.drag(500 - 60j, 560 + 120j, escape=True)
    assert len(history.done) == 0
    user.drag(500 - 60j, 560 + 120j)
    drafter.drop("Controlled", 660 + ABOVE)
    drafter.select("SDG")
    user.drag("SDG", 960 + 220j)
    user.keys("Del")
    assert len(history.done) == 4
    for _ in range(4):
        user.keys("Ctrl+Z")
    assert drafter.layout == start
    assert not user.window.isWindowModified()


def test_two_lines_that_cross_make_a_diamond_that_can_become_a_slip(user, drafter):
    drafter.lines(40 - 60j, 160 + 60j)
    drafter.select(100 + 0j)
    drafter.set("Kind of crossing", "Double slip")
    slip = drafter.layout.nodes[user.editor.model.selection[0]]
    assert (slip.kind, len(slip.slip_a), len(slip.slip_b)) == ("Slip", 2, 2)


def test_a_symbol_can_be_dragged_from_its_button(user, drafter):
    button = user.editor.tools.buttons["Shunt"]
    there = button.mapFromGlobal(user.view.viewport().mapToGlobal(user.pixel(640 + BELOW)))
    QTest.mousePress(button, LEFT)
    QTest.mouseRelease(button, LEFT, PLAIN, there)
    shunt = drafter.layout.markers[user.editor.model.selection[0]]
    assert (shunt.kind, drafter.layout.tracks[shunt.approach].up_end) == ("ShuntSignal", shunt.at)


def test_a_signal_slides_along_its_track_and_a_label_moves_alone(user, drafter):
    start = user.editor.view.picture.geometry.centre(user.id_of("WD2"))
    user.drag(start, start - 60 + 30j)
    assert (drafter.layout.nodes[thing(user, "WD2").at].x, drafter.layout.nodes[thing(user, "WD2").at].y) == (
        140,
        0,
    )
    user.view.viewport().repaint()
    nodes, label = drafter.layout.nodes, user.editor.view.picture.labels.placed[user.id_of("WD4")].name_at
    user.drag(label, label - 100 - 10j)
    user.view.viewport().repaint()
    assert user.editor.view.picture.labels.placed[user.id_of("WD4")].box.centre.real == pytest.approx(
        label.real - 100, abs=3
    )
    assert drafter.layout.nodes == nodes


def test_rubber_band_copy_paste_and_flip(user, drafter):
    user.drag(1160 + 230j, 790 + 135j)
    assert {user.id_of("SDG"), user.id_of("WD9")} <= set(user.editor.model.selection)
    user.keys("Ctrl+C")
    user.keys("Ctrl+V")
    user.click(200 + 200j)
    (pasted,) = user.editor.model.selection
    assert drafter.layout.tracks[pasted].length == 300
    user.keys("Ctrl+R")
    assert drafter.layout.nodes[drafter.layout.tracks[pasted].up_end].kind == "BufferStop"
    assert not any("same name" in problem for problem in drafter.problems())


def test_a_station_is_drawn_by_keyboard_alone(user):
    drafter = Drafter(user)
    drafter.start("Keys")
    for keys in [
        "L",
        "Right",
        "Return",
        *["Right"] * 10,
        "Return",
        "E",
        "Return",
        "S",
        *["Left"] * 4,
        "Up",
        "Return",
    ]:
        user.keys(keys)
    assert [marker.name for marker in drafter.layout.markers.values()] == ["KY2"]
    assert sorted(node.kind for node in drafter.layout.nodes.values()) == ["Boundary", "Joint", "Joint"]


def test_an_approach_with_no_limit_is_shown_and_never_permitted(user, drafter):
    drafter.select("WD7")
    user.keys("Del")
    row = next(at for at, words in enumerate(drafter.problems()) if "has no limit" in words)
    assert user.view.overlay.faulty
    problems = user.editor.problems
    QTest.mouseClick(problems.viewport(), LEFT, PLAIN, problems.visualItemRect(problems.item(row)).center())
    assert user.editor.model.selection == [user.id_of("EA")]
    with user.answering("OK"):
        user.keys("Ctrl+1")
    assert "train 6S52" in user.told[0]
    user.press(user.desk_view.assume)
    user.set_state("EA", "Clear")
    user.type(user.controls.form.to, "11N")
    assert user.headline == "Undetermined"


def test_an_edit_that_is_undone_costs_the_desk_nothing(user, drafter):
    before = user.desk.entries.situation
    drafter.select("WA")
    user.keys("Del")
    with user.answering("OK"):
        user.keys("Ctrl+1")
    assert not user.desk_view.assume.isChecked()
    for keys in ("Ctrl+2", "Ctrl+Z", "Ctrl+1"):
        user.keys(keys)
    assert user.desk.entries.situation == before


def test_a_train_stays_on_both_parts_of_a_track_that_is_split(user, drafter):
    drafter.drop("Joint", 100)
    user.keys("Ctrl+1")
    assert len(user.desk.entries.train.tracks) == 2
    assert user.desk.result.path == ("11A", "11N", "MAIN")


def test_an_automatic_signal_is_refused_as_a_limit(user, drafter):
    drafter.drop("Automatic", 100 + ABOVE)
    drafter.set("Specified as a limit", True)
    assert "cannot be a station limit" in user.editor.hint.text()
    assert not user.editor.properties.fields["Specified as a limit"].isChecked()


def test_blocks_are_split_and_merged_at_a_click(user, drafter):
    drafter.drop("Joint", 640)
    drafter.drop("Blocks", 640)
    assert len(drafter.layout.blocks) == 8
    user.click(640 + 0j)
    assert len(drafter.layout.tracks_of[user.id_of("MAIN LINE")]) == 2


def test_the_table_sorts_by_number_and_edits(user, drafter):
    tab = user.editor.table
    user.editor.tabs.setCurrentWidget(tab)
    QApplication.processEvents()
    header = tab.table.horizontalHeader()
    QTest.mouseClick(header.viewport(), LEFT, PLAIN, QPoint(header.sectionViewportPosition(1) + 30, 8))
    lengths = [int(tab.model.index(row, 1).data()) for row in range(tab.model.rowCount())]
    assert lengths == sorted(lengths)
    for text, length in (("long", 50), ("75 m", 75)):
        tab.table.edit(tab.model.index(0, 1))
        user.type(field := tab.table.indexWidget(tab.model.index(0, 1)), text)
        QTest.keyClick(field, Qt.Key.Key_Return)
        QApplication.processEvents()
        assert thing(user, "13R").length == length


def test_what_was_typed_goes_to_the_thing_that_it_was_typed_for(user, drafter):
    drafter.select("MAIN")
    user.type(user.editor.properties.fields["Length, m"], "950")
    user.click("WA")
    assert (thing(user, "MAIN").length, thing(user, "WA").length) == (950, 1500)


def test_search_and_the_overview_map_move_about_a_corridor(user, drafter, tmp_path, qtbot):
    (tmp_path / "corridor.ttl").write_text(corridor(30))
    user.window.session.open(tmp_path / "corridor.ttl")
    user.type(user.editor.search, "loop 17")
    QTest.keyClick(user.editor.search, Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: user.editor.stations.currentText() == "Loop 17")
    assert 16 * 1100 < user.view.shown.centre.real < 17 * 1100
    QTest.mouseClick(user.editor.overview, LEFT, PLAIN, QPoint(5, 10))
    assert user.view.shown.centre.real < 1100
    drafter.drop("Shunt", 640 + ABOVE)
    assert drafter.layout.name_of(drafter.layout.markers[user.editor.model.selection[0]].station) == "Loop 1"
    user.keys("Ctrl+0")
    assert not user.view.detailed
    assert not user.view.viewport().grab().isNull()


@pytest.mark.parametrize("kind", ["png", "jpg", "pdf"])
def test_a_scanned_plan_lies_under_the_drawing(user, drafter, tmp_path, kind):
    file = tmp_path / f"plan.{kind}"
    if kind == "pdf":
        stationlimits.save_checklist(user.desk.result, file)
    else:
        image = QImage(400, 100, QImage.Format.Format_RGB32)
        image.fill(QColor("blue"))
        image.save(str(file))
    with user.answering(file):
        user.editor.commands["trace"].trigger()
    before, area = tracing_of(drafter.layout), user.editor.view.underlay.area
    centre = complex(area.center().x(), area.center().y())
    user.drag(centre, centre + 200)
    assert tracing_of(drafter.layout).x == pytest.approx(before.x + 200, abs=10)
    drafter.tool("Select")
    traced = user.view.viewport().grab().toImage()
    user.view.underlay.place(x=before.x)  # As in the middle of a drag, before there is an edit.
    assert user.view.viewport().grab().toImage() != traced
    traced = user.view.viewport().grab().toImage()
    user.editor.commands["remove-plan"].trigger()
    assert user.view.viewport().grab().toImage() != traced


def test_a_plan_that_is_not_a_picture_is_refused(user, drafter, tmp_path):
    (tmp_path / "plan.png").write_text("not a picture")
    with user.answering(tmp_path / "plan.png", "OK"):
        user.editor.commands["trace"].trigger()
    assert "plan.png: This is not a PNG, JPEG or PDF" in user.told[0]
    assert tracing_of(drafter.layout) is None


def test_the_exports(user, drafter, tmp_path):
    drafter.select("WD2")
    drafter.set("Name", "<W&2>")
    for command, name in (("svg", "out.svg"), ("turtle", "out.ttl"), ("json-ld", "out.jsonld")):
        with user.answering(tmp_path / name):
            user.editor.commands[command].trigger()
        user.qtbot.waitUntil(lambda: "Exported to" in user.editor.hint.text(), timeout=60_000)
    with user.answering(
        lambda dialog: (user.press(dialog.save_button), dialog.reject()), tmp_path / "out.pdf"
    ):
        user.keys("Ctrl+P")
        user.qtbot.waitUntil((tmp_path / "out.pdf").exists, timeout=60_000)
    svg = " ".join(ElementTree.parse(tmp_path / "out.svg").getroot().itertext())
    for text in (svg, PdfReader(tmp_path / "out.pdf").pages[0].extract_text()):
        assert "Signal <W&2>" in text
        assert "First controlled absolute signal, §3.1.2" in text
    graph = Graph().parse(tmp_path / "out.ttl")
    assert len(list(graph.objects(predicate=URIRef(SL + "encloses")))) == 11
    assert json.loads((tmp_path / "out.jsonld").read_text())
    assert isomorphic(graph, Graph().parse(tmp_path / "out.jsonld"))
    with user.answering("Discard"):
        user.window.session.open(tmp_path / "out.ttl")
    assert not drafter.layout.other_statements


def test_a_file_changed_by_someone_else_is_left_as_it_is(user, drafter, own_file, tmp_path):
    drafter.drop("Joint", 640)
    own_file.write_text(WANDOO + "# theirs\n")
    with user.answering("Save somewhere else…", tmp_path / "mine.ttl"):
        user.keys("Ctrl+S")
    assert "Someone else has changed this file" in user.told[0]
    assert own_file.read_text().endswith("# theirs\n")
    assert read_layout(tmp_path / "mine.ttl") == drafter.layout


@pytest.mark.parametrize("cause", [errno.ENOSPC, errno.EROFS])
def test_a_save_that_fails_says_why_and_leaves_the_old_file_whole(
    user, drafter, own_file, monkeypatch, cause
):
    def fail(_):
        raise OSError(cause, os.strerror(cause))

    drafter.drop("Joint", 640)
    monkeypatch.setattr(os, "fsync", fail)
    with user.answering("Cancel"):
        user.keys("Ctrl+S")
    assert os.strerror(cause).lower() in user.told[0]
    assert own_file.read_text() == WANDOO
    assert not list(own_file.parent.glob(".*"))
    assert user.window.isWindowModified()


KILLED = """
import os, pathlib, sys
from PySide6.QtWidgets import QApplication
from stationlimits.desktop.shell.window import Window
from stationlimits.layouts.editing.arranging import delete
application, window = QApplication([]), Window()
window.start(pathlib.Path(sys.argv[1]))
window.editor.model.edit("delete", lambda layout: delete(layout, ["urn:example:wandoo#signal-wd9"]))
while not list(pathlib.Path(os.environ["STATIONLIMITS_DATA"]).glob("recovery/*.json")):
    application.processEvents()
os.kill(os.getpid(), 9)
"""


def test_after_a_kill_the_next_start_offers_the_unsaved_work(user, own_file, tmp_path):
    user.quit()
    assert subprocess.run([sys.executable, "-c", KILLED, own_file], timeout=120).returncode != 0
    with user.answering("Recover"):
        user.launch()
    assert user.window.workspace is user.editor
    assert len(user.editor.drawing.markers) == 6
    assert own_file.read_text() == WANDOO
    user.keys("Ctrl+S")
    assert len(read_layout(own_file).markers) == 6
    assert not list((tmp_path / "data" / "recovery").iterdir())


def test_work_that_another_window_holds_is_not_offered(user, drafter):
    drafter.drop("Joint", 640)
    assert user.window.session.recovery.flush()
    first = user.window
    with user.answering():
        user.launch()
    first.hide()
    assert not user.window.isWindowModified()


def test_the_right_button_offers_what_can_be_done_to_a_thing(user, drafter):
    approach = thing(user, "WD4").approach
    user.view.fit(Box(0, -100, 1300, 200))
    user.click("WD4", RIGHT)
    user.pick("&Flip")
    assert thing(user, "WD4").approach != approach


def test_a_refused_cell_keeps_its_place_and_its_reason(user, drafter):
    tab = user.editor.table
    user.editor.tabs.setCurrentWidget(tab)
    tab.table.setFocus()
    tab.table.setCurrentIndex(cell := tab.model.index(0, 1))
    for text, row in (("long", 0), ("75", 1)):
        tab.table.edit(cell)
        user.type(field := tab.table.indexWidget(cell), text)
        QTest.keyClick(field, Qt.Key.Key_Return)
        QApplication.processEvents()
        assert tab.table.currentIndex().row() == row
        assert (user.editor.hint.text() == user.editor.view.gesture.hint) == bool(row)


def test_each_fault_of_a_limit_specified_inside_says_what_to_do_next(user, drafter):
    drafter.start("Boro", "Single-line")
    advice = []
    for signal in ("BR4", "BR2", "BR6"):
        user.editor.select([user.id_of(signal)])
        drafter.set("Specified as a limit", True)
        drafter.problems()
        advice.append([row.detail for row in user.editor.problems.rows if row.icon == "close-octagon"])
    assert [len(each) for each in advice] == [2, 1, 0]
    assert 'tick "Specified as a limit"' in advice[0][1] and "each road" in advice[1][0]
