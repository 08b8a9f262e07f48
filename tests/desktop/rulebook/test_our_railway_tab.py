"""Editing the local pack in the window."""

import pytest
from PySide6.QtTest import QTest

from stationlimits.knowledge.rules.local.local_pack import LocalPack
from stationlimits.knowledge.rules.local.local_rules import local_folder
from stationlimits.knowledge.rules.our_railway import Procedure, ProcedureStep, Wording
from stationlimits.register.location import parse_location
from stationlimits.support.files import EXAMPLES
from tests.desktop.user import LEFT, PLAIN
from tests.helpers.cases import saved
from tests.helpers.desk import Controller
from tests.helpers.our_railway import EXAMPLE, install, pages_of


@pytest.fixture
def page(user):
    """Turns to a page by its title."""

    def turn_to(title):
        book = user.window.rule_book
        user.window.switch_to(book)
        book.tabs.setCurrentWidget(tab := book.our_railway)
        row = [each.title for each in tab.pages].index(title)
        at = tab.contents.visualItemRect(tab.contents.item(row)).center()
        QTest.mouseClick(tab.contents.viewport(), LEFT, PLAIN, at)
        return tab.pages[row]

    return turn_to


def retype(template, text):
    template.field.selectAll()
    QTest.keyClicks(template.field, text)


def test_words_are_previewed_refused_kept_and_saved(user, page):
    words = page("Words")
    user.type(words.search, "Proceed in")
    retype(words.words, "Go {direction}.")
    user.press(words.save_button)
    assert "leaves out {limit} (the limit)" in words.note.text()
    assert not local_folder().exists()
    speech = page("Directions and alphabet")
    user.type(speech.down, "West")
    user.press(speech.save_button)
    with user.answering("Cancel"):
        assert not user.window.rule_book.may_close()
    assert page("Words").words.text == "Go {direction}."
    retype(words.words, "Go {direction} to {limit}.")
    assert "Controller: Go West to signal WD4 (Whiskey Delta Four)." in words.example.words.text()
    user.press(words.save_button)
    ours = LocalPack.read().ours
    assert (ours.words, ours.directions.down) == (
        {"say-proceed": Wording("Go {direction} to {limit}.")},
        "West",
    )
    user.window.switch_to(user.desk_view)
    user.window.session.open(EXAMPLES / "cases" / "wandoo-failed-home.yaml")
    assert user.controls.form.direction.currentText() == "Going West"
    assert user.view.picture.labels.ends.down == "West"


def test_a_procedure_is_entered_and_commissioned(user, page, tmp_path):
    def step(dialog):
        user.type(dialog.name, "Look")
        retype(dialog.assurance, "I have seen {signal}.")
        assert dialog.example.words.text() == "Tick: I have seen WD2."
        user.press(dialog.ok)

    def review(dialog):
        assert "“Passing a signal at STOP” is added" in " ".join(r.message for r in dialog.changes.rows)
        user.commission(dialog)

    user.go_live(saved(tmp_path).with_name("wandoo.ttl"))
    procedures = page("Procedures")
    with user.answering(step):
        user.press(procedures.add)
    user.press(procedures.save_button)
    assert "The document needs some words." in procedures.note.text()
    for field, text in ((procedures.document, "W1"), (procedures.clause, "2"), (procedures.edition, "v1")):
        user.type(field, text)
    user.press(procedures.save_button)
    assert not user.desk.entries.rulebook.ours.procedures
    with user.answering(review):
        user.press(user.window.rule_book.our_railway.commission)
    entered = Procedure("W1", "2", "v1", (ProcedureStep("Look", "I have seen {signal}."),))
    assert user.desk.entries.rulebook.ours.procedures == {"passing-at-stop": entered}


def test_a_bad_logo_loses_nothing_and_the_sample_follows_the_form(user, page, tmp_path):
    install()
    form = page("The form")
    user.type(form.number, "Form 77")
    (tmp_path / "logo.png").write_text("words")
    with user.answering(tmp_path / "logo.png", "OK"):
        user.press(form.choose_logo)
    assert "not a picture" in user.told[-1]
    user.press(form.save_button)
    saved = LocalPack.read().ours.form
    assert (saved.number, saved.logo) == ("Form 77", EXAMPLE.ours.form.logo)
    user.qtbot.waitUntil(lambda: bool(form.pdf) and "Form 77" in pages_of(form.pdf)[0], timeout=30_000)
    assert "TRAINING COPY" in pages_of(form.pdf)[0]


def test_an_unsaved_page_is_marked_in_the_list_and_the_usual_keys_save_it(user, page):
    user.type(page("Directions and alphabet").down, "West")
    page("Name and edition")
    entry = user.window.rule_book.our_railway.contents.item(3)
    user.keys("Ctrl+S")
    assert "not saved" in entry.text() and not local_folder().exists()
    page("Directions and alphabet")
    user.keys("Ctrl+S")
    assert (entry.text(), LocalPack.read().ours.directions.down) == ("Directions and alphabet", "West")


def test_the_review_opens_on_the_effect_and_commissioning_is_acknowledged(user, page, tmp_path):
    install()
    Controller(register := str(tmp_path / "register.sqlite"))
    user.window.session.change_register(parse_location(register))
    page("Name and edition")
    said = []

    def review(dialog):
        said.append(dialog.changes.rows[0].message)
        user.commission(dialog)

    with user.answering(review, lambda box: (said.append(box.text()), box.accept())):
        user.press(user.window.rule_book.our_railway.commission)
    assert said[0].startswith(("Working out", "Recent authorities"))
    assert said[1].startswith("The local rules are in service on")


def test_the_procedures_fit_a_screen_at_200_per_cent(user, page, qtbot):
    user.window.resize(960, 500)
    page("Procedures")
    area = user.window.rule_book.our_railway.stack.currentWidget()
    qtbot.waitUntil(lambda: user.window.width() == 960 and area.widget().size() == area.size())
