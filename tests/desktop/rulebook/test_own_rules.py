"""Making rules from the form, seeing their effect, and working under them, through the window."""

import shutil

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from stationlimits.knowledge.rules.local.local_pack import LocalPack
from stationlimits.knowledge.rules.local.local_rules import local_folder
from tests.knowledge.rules.test_local_rules import RULE, put


def page(user, title):
    book = user.window.rule_book
    user.window.switch_to(book)
    book.tabs.setCurrentWidget(book.our_railway)
    row = [each.title for each in book.our_railway.pages].index(title)
    book.our_railway.contents.setCurrentRow(row)
    return book.our_railway.pages[row]


def choose(box, words):
    QTest.keyClick(box, Qt.Key.Key_Home)
    for _ in range(box.count()):
        if words not in box.currentText():
            QTest.keyClick(box, Qt.Key.Key_Down)


def restriction(user, names="main"):
    def fill(dialog):
        user.type(dialog.title, "Bridge works")
        user.type(dialog.names, names)
        dialog.speed.selectAll()
        QTest.keyClicks(dialog.speed, "10")
        user.press(dialog.ok)

    return fill


def step(user):
    def fill(dialog):
        user.type(dialog.title, "Blocking")
        choose(dialog.condition, "passed at STOP")
        choose(dialog.effect, "confirm")
        user.type(dialog.words, "blocking is applied")
        user.press(dialog.ok)

    return fill


def enter_on(rows, words):
    rows.setCurrentRow(next(at for at, row in enumerate(rows.rows) if words in row.message))
    QTest.keyClick(rows, Qt.Key.Key_Return)


def tick_all(user):
    def tick(dialog):
        for at in range(dialog.facts.count()):
            dialog.facts.setCurrentRow(at)
            QTest.keyClick(dialog.facts, Qt.Key.Key_Space)
        user.press(dialog.ok)

    return tick


def test_rules_from_the_form_apply_and_a_step_is_ticked_on_its_finding(user):
    rules = page(user, "Rules and notices")
    for fill in (restriction(user), step(user)):
        with user.answering(fill):
            user.press(rules.add)
    seen = []
    with user.answering(lambda dialog: (seen.append(dialog.entered), dialog.reject())):
        enter_on(rules.rules, "Bridge works")
    assert (seen[0].names, seen[0].speed) == (("MAIN",), 10)
    user.window.switch_to(user.desk_view)
    user.desk.refresh_if_stale()
    assert user.desk.result.outcome == "undetermined"
    with user.answering(tick_all(user)):
        enter_on(user.controls.panel.findings, "blocking is applied")
    assert (user.desk.result.outcome, user.desk.result.max_speed) == ("permitted", 10)
    enter_on(user.controls.panel.findings, "blocking is applied")
    assert user.desk.result.outcome == "undetermined"


def test_a_name_that_the_layout_lacks_is_questioned(user):
    def mistype(dialog):
        restriction(user, "MIAN")(dialog)
        dialog.reject()

    with user.answering(mistype, "Go back"):
        user.press(page(user, "Rules and notices").add)
    assert "has no track MIAN" in user.told[-1]
    assert LocalPack.read() == LocalPack()


def test_a_rule_file_is_tried_beside_the_facts_and_is_saved_only_if_it_loads(user):
    def write(dialog):
        assert "sl:passes WD2" in dialog.facts.toPlainText()
        dialog.editor.setPlainText(RULE.replace("sl:passes", "sl:passed"))
        user.press(dialog.ok)
        assert "Did you mean passes?" in dialog.error.text()
        dialog.editor.setPlainText(RULE)
        user.press(dialog.try_it)
        assert dialog.finds.text() == "It finds: No movement may pass WD2."
        user.press(dialog.ok)

    with user.answering(write):
        user.press(page(user, "Rules and notices").add_file)
    assert LocalPack.read().texts == (("rule.ttl", RULE.strip() + "\n"),)


def test_a_pack_is_exported_and_imported(user, tmp_path):
    put("rule.ttl", RULE)
    pack, sharing = LocalPack.read(), page(user, "Export and import")
    with user.answering(tmp_path / "pack.zip"):
        user.press(sharing.export)
    shutil.rmtree(local_folder())
    sharing.opened.read()
    with user.answering(tmp_path / "pack.zip"):
        user.press(sharing.take)
    assert LocalPack.read() == pack


def test_a_findings_menu_shows_why_it_was_made(user):
    rows, signal = user.controls.panel.findings, user.id_of("WD2")
    rows.setCurrentRow(next(at for at, row in enumerate(rows.rows) if "pass-signal-at-stop" in row.rule))
    at = QPoint(5, 5)
    QApplication.sendEvent(rows, QContextMenuEvent(QContextMenuEvent.Reason.Keyboard, at, at))
    user.pick("Show why")
    why = user.window.rule_book.why
    assert why.isVisible()
    assert "passes: WD2" in [line for row in why.facts.rows for line in row.detail.splitlines()]
    assert why.diagram.overlay.lit == {signal}
