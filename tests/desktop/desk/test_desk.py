from io import BytesIO

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLineEdit, QListWidget

import stationlimits
from stationlimits.desk.entries import Entries
from stationlimits.formats.case_reader import read_case
from stationlimits.support.errors import InputError
from stationlimits.support.files import EXAMPLES
from tests.desktop.user import RIGHT

PERMITTED = "Permitted by the rules checked"


def example(name):
    return EXAMPLES / ("cases" if "-" in name else "stations") / (name + (".yaml" if "-" in name else ".ttl"))


def place_train(user, track, number):
    def fill(dialog):
        user.type(dialog.number, number)
        QTest.keyClick(dialog.number, Qt.Key.Key_Return)

    user.click(track)
    with user.answering(fill):
        user.pick("Place a train")


def test_the_first_launch_has_a_situation_ready_to_try(user):
    assert user.headline == PERMITTED
    assert "Whiskey Delta Four" in user.controls.words.script.toPlainText()


def test_the_main_job_from_an_empty_station_to_a_saved_checklist(user, tmp_path):
    with user.answering(example("wandoo")):
        user.keys("Ctrl+O")
    assert not user.desk_view.assume.isChecked()
    place_train(user, "WA", "1K21")
    user.set_state("WD2", "Failed")
    user.click("1K21")
    user.click("WD4")
    user.press(user.controls.form.ticks[user.id_of("WD2")])
    assert user.headline == "Undetermined"

    user.press(user.desk_view.assume)
    user.type(user.controls.form.reason, "Lamp out")
    assert user.headline == PERMITTED

    def preview(dialog):
        user.press(dialog.training)
        user.press(dialog.save_button)
        dialog.reject()

    with user.answering(preview, tmp_path / "out.pdf"):
        user.press(user.controls.words.checklist)
    (page,) = PdfReader(tmp_path / "out.pdf").pages
    for words in ("1K21", "WD4", "Lamp out", "assumed to be normal"):
        assert words in page.extract_text()
    assert "TRAINING" not in page.extract_text()


def test_printing_sends_every_page_to_the_printer(user, tmp_path):
    def preview(dialog):
        printer = QPrinter()
        printer.setOutputFileName(str(tmp_path / "printed.pdf"))
        assert dialog.print_to(printer)
        assert "TRAINING COPY" in PdfReader(BytesIO(dialog.pdf)).pages[0].extract_text()
        dialog.reject()

    with user.answering(preview):
        user.keys("Ctrl+P")
    (page,) = PdfReader(tmp_path / "printed.pdf").pages
    assert page["/Resources"]["/XObject"]


def test_the_verdict_follows_the_pointer_and_a_preview_cannot_be_printed(user):
    user.click("1K21")
    user.hover("WD6")
    assert user.headline == "Preview: Refused"
    assert "Points WD11 lie normal" in user.findings
    assert user.view.overlay.path[-1].track == user.id_of("LOOP B")
    user.hover("11N")
    assert user.headline == f"Preview: {PERMITTED}"
    assert not user.controls.words.checklist.isEnabled()
    assert not user.controls.words.script.toPlainText()
    user.keys("Esc")
    assert (user.headline, user.controls.form.to.text()) == (PERMITTED, "WD4")


def test_signals_are_ticked_one_by_one_and_never_for_the_controller(user):
    user.window.session.open(example("wandoo-failed-home"))
    user.set_state("WD4", "Failed")
    user.click("1K21")
    user.click("WD7")
    assert [box.isChecked() for box in user.controls.form.ticks.values()] == [True, False]
    assert user.headline == "Refused until you tick WD4"
    user.press(user.controls.form.ticks[user.id_of("WD4")])
    assert user.headline == PERMITTED


def test_a_busy_desk_shows_a_refusal_before_it_tries_the_ticks(user, monkeypatch):
    monkeypatch.setattr("stationlimits.desktop.desk.controls._BUSY", -1)
    user.desk.tick_signals([])
    assert user.headline == "Refused"
    user.qtbot.waitUntil(lambda: user.headline == "Refused until you tick WD2")


@pytest.mark.parametrize(
    ("field", "text", "cause"),
    [("to", "WD44", "Did you mean WD4?"), ("speed", "fast", "must be a number"), ("visibility", "-5", "-5")],
)
def test_text_that_cannot_be_read_takes_the_verdict_away(user, field, text, cause):
    user.type(getattr(user.controls.form, field), text)
    assert user.headline == "This movement cannot be tested"
    assert cause in user.findings
    assert not user.controls.words.checklist.isEnabled()


def test_a_limit_can_be_typed_with_completion(user):
    field = user.controls.form.to
    user.type(field, "loop")
    offers = field.completer().completionModel()
    assert {offers.index(row, 0).data() for row in range(offers.rowCount())} == {"LOOP A", "LOOP B"}
    user.type(field, " 11n")
    assert user.desk.result.path == ("11A", "11N")


def test_the_other_road_can_be_chosen(user):
    user.type(user.controls.form.to, "WD7")
    via = user.controls.form.via
    via.setFocus()
    while "LOOP" not in via.currentText():
        QTest.keyClick(via, Qt.Key.Key_Down)
    assert "LOOP A" in user.desk.result.path


def test_a_signal_that_will_not_clear_shows_why(user):
    user.window.session.open(example("jarrah-trip-past"))
    user.set_state("JH2", "At STOP")
    assert "then clear JH2" in user.findings
    user.set_state("JH4", "Stuck lowered", trainstop=True)
    assert user.headline == PERMITTED
    assert "JH2 cannot clear: the next signal, JH4" in user.findings


def test_choosing_a_finding_lights_its_subject_and_enter_offers_its_states(user):
    user.set_state("WD11", "Unknown")
    findings = user.controls.panel.findings
    findings.setCurrentRow(0)
    assert user.id_of("WD11") in user.view.overlay.lit
    QTest.keyClick(findings, Qt.Key.Key_Return)
    user.pick("Normal, detected")
    assert user.headline == PERMITTED


def test_dragging_a_train_is_one_step_to_undo(user):
    user.drag("1K21", "MAIN", escape=True)
    assert user.desk.entries.train.tracks == (user.id_of("WA"),)
    user.drag("1K21", "MAIN")
    assert user.desk.entries.train.tracks == (user.id_of("MAIN"),)
    assert user.headline == "No movement yet"
    user.keys("Ctrl+Z")
    assert user.headline == PERMITTED
    assert not user.window.isWindowModified()
    user.keys("Ctrl+Y")
    assert user.desk.entries.train.tracks == (user.id_of("MAIN"),)


def test_a_long_train_fouls_the_points_behind_it(user):
    place_train(user, "LOOP A", "P42")
    assert user.headline == PERMITTED
    user.click("11R")
    user.pick("P42 also stands")
    assert "Block WEST END is occupied by P42" in user.findings


def test_an_authority_is_entered_in_full_or_not_at_all(user):
    def extend(dialog):
        user.type(dialog.to, "nowhere")
        dialog.accept()
        assert "nowhere" in dialog.error.text()
        user.type(dialog.to, "WD3")
        dialog.accept()

    user.click("6S52", RIGHT)
    with user.answering(extend):
        user.pick("Change or move")
    assert "6S52 already has authority" in user.findings


def test_a_train_that_has_stopped_is_never_taken_to_be_where_it_started(user):
    def stop(dialog):
        dialog.accept()
        assert "Tick the tracks" in dialog.error.text()
        dialog.tracks.list.findItems("MAIN", Qt.MatchFlag.MatchExactly)[0].setCheckState(
            Qt.CheckState.Checked
        )
        dialog.accept()

    user.window.session.open(example("wandoo-authority-in-force"))
    user.click("6S52")
    with user.answering(stop):
        user.pick("Has stopped")
    assert "Block MAIN LINE is occupied by 6S52" in user.findings


def test_the_verdict_is_for_the_limit_shown_however_it_got_there(user):
    user.type(user.controls.form.to, "WD")
    user.controls.form.to.completer().highlighted.emit("WD6")
    assert user.controls.form.to.text() == "WD6"
    assert user.desk.result.path[-1] == "LOOP B"
    user.keys("Ctrl+Z")
    assert (user.controls.form.to.text(), user.headline) == ("WD4", PERMITTED)


def test_a_procedure_counts_only_once_it_is_ticked_as_agreed(user):
    user.window.session.open(example("banksia-isolated-no-procedure"))
    user.type(user.controls.form.procedure, "Second person in the cab")
    assert user.headline == "Refused"
    user.press(user.controls.form.agreed)
    assert "agreed procedure: Second person in the cab." in user.controls.words.script.toPlainText()


def test_looking_at_another_train_keeps_the_movement_being_tested(user):
    user.window.session.open(example("wandoo-assist"))
    user.click("6S52")
    user.hover("WD7")
    assert user.headline.startswith("Preview")
    user.controls.form.reason.setFocus()
    assert (user.headline, user.controls.form.to.text()) == (PERMITTED, "6S52")


def test_saving_says_what_an_unfinished_movement_leaves_out(user, tmp_path):
    user.type(user.controls.form.visibility, "80")
    user.type(user.controls.form.to, "WD")
    with user.answering("Save the rest", tmp_path / "part.yaml"):
        user.keys("Ctrl+S")
    assert "not even the visibility" in user.told[0]
    user.window.session.open(tmp_path / "part.yaml")
    assert len(user.desk.entries.situation.trains) == 2
    assert "Saved " in user.desk_view.caption.text()


def test_the_diagram_works_from_the_keyboard(user, qtbot):
    user.view.setFocus()
    for _ in range(12):
        if user.view.gesture.at != user.id_of("WD11"):
            user.keys("Right")
    assert "Points WD11" in user.view.accessibleDescription()
    user.keys("Return")
    user.pick("Failed")
    assert "WD11 have failed" in user.findings
    user.keys("Ctrl+F")
    user.type(user.desk_view.search, "wd11")
    QTest.keyClick(user.desk_view.search, Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: QApplication.activePopupWidget() is not None)
    user.pick("Normal, secured")
    assert user.headline == PERMITTED


def test_every_control_has_an_accessible_name(user):
    for kind in (QLineEdit, QComboBox, QListWidget):
        for widget in user.window.findChildren(kind):
            assert widget.accessibleName() or not widget.isVisible(), widget
    assert all(
        b.text() or b.accessibleName() for b in user.desk_view.findChildren(QAbstractButton) if b.isVisible()
    )


def test_zoom_pan_and_fit(user):
    fitted, at = user.view.shown, QPointF(user.pixel("WD4"))
    no_button, no_keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    turn = QWheelEvent(
        at, at, QPoint(), QPoint(0, 360), no_button, no_keys, Qt.ScrollPhase.NoScrollPhase, False
    )
    QApplication.sendEvent(user.view.viewport(), turn)
    assert user.view.shown.width < fitted.width * 0.7
    assert (user.pixel("WD4") - at.toPoint()).manhattanLength() <= 3
    left = user.view.shown.left
    user.drag(700 + 40j, 600 + 40j)
    assert user.view.shown.left == pytest.approx(left + 100, abs=3)
    user.keys("Ctrl+0")
    assert user.view.shown == pytest.approx(fitted, abs=3)


def test_a_saved_case_gives_the_same_verdict_and_is_a_recent_file(user, tmp_path):
    user.set_state("MAIN", "Blocked")
    with user.answering(tmp_path / "mine"):
        user.keys("Ctrl+S")
    saved = tmp_path / "mine.yaml"
    assert stationlimits.check(saved) == user.desk.result
    assert read_case(saved).expect is None
    user.window.session.open(example("mallee"))
    user.window.menu_bar.recent.popup(QPoint())
    user.pick("mine.yaml")
    assert "Track MAIN is blocked" in user.findings


def test_a_bad_file_is_named_and_nothing_on_screen_is_lost(user, tmp_path):
    user.set_state("MAIN", "Blocked")
    before, bad = user.desk.entries, tmp_path / "bad.yaml"
    bad.write_text("layout: example:wandoo\nsituation:\n  signals: {<b>WD2: failed}\n")
    with user.answering(bad, "OK"):
        user.keys("Ctrl+O")
    assert "bad.yaml, line 3" in user.told[0]
    assert user.desk.entries is before


def test_closing_with_changes_asks_first(user):
    user.set_state("MAIN", "Blocked")
    with user.answering("Cancel"):
        assert not user.window.close()


def test_a_later_launch_brings_back_the_station_but_not_the_situation(user, tmp_path):
    (tmp_path / "own.ttl").write_bytes(example("mallee").read_bytes())
    (tmp_path / "own.yaml").write_text("layout: own.ttl\nsituation: {assume: normal}\n")
    user.window.session.open(tmp_path / "own.yaml")
    user.quit()
    user.launch()
    assert user.desk.entries.analysis.layout.name == "Mallee"
    assert not user.desk_view.assume.isChecked()


def test_users_text_is_never_markup(user):
    place_train(user, "LOOP A", "<b>A&B</b>")
    user.click("<b>A&B</b>")
    user.click("WD6")
    assert user.controls.words.script.toPlainText().startswith("b A and B /b (")
    assert "<b>A&B</b>" in user.controls.panel.summary.text()
    assert user.controls.panel.summary.textFormat() is Qt.TextFormat.PlainText
    assert "&lt;b&gt;" in user.controls.panel.summary.toolTip()


def test_the_window_is_in_the_products_own_font(user):
    shown = (user.desk_view.assume, user.controls.panel.findings, user.controls.words.script)
    assert {(widget.font().family(), widget.font().pixelSize()) for widget in shown} == {("Roboto", 14)}


def test_both_themes_draw_and_the_choice_is_kept(user):
    def background():
        return user.view.viewport().grab().toImage().pixelColor(2, 2).lightness()

    assert background() < 60
    user.window.commands["light"].trigger()
    assert background() > 200
    assert not user.window.settings.dark


def test_every_example_shows_the_verdict_that_the_command_line_gives(user):
    for file in sorted((EXAMPLES / "cases").glob("*.yaml")):
        try:
            case = read_case(file)
            verdict = case.verdict()
        except InputError:
            continue
        user.desk_view.load(Entries.of_case(case))
        user.window.repaint()
        assert user.desk.result == verdict, file.name
