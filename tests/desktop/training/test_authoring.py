"""Writing a scenario from the Desk."""

import gc

import pytest

from stationlimits.desk.desk import Desk
from stationlimits.desk.entries import Entries
from stationlimits.desktop.settings import Settings
from stationlimits.desktop.training import authoring, writing_page
from stationlimits.desktop.training.draft import Draft
from stationlimits.desktop.widgets import reporting
from stationlimits.formats.case_reader import read_case
from stationlimits.railway.shunting import Part
from stationlimits.support.files import EXAMPLES
from stationlimits.training.scenarios.editing import SCENARIO_FILES
from stationlimits.training.scenarios.reader import SHIPPED, read_scenario, user_folder
from stationlimits.training.scenarios.scenario import StepKind, read_back_faults, replay


def load(desk, name):
    desk.load(Entries.of_case(read_case(EXAMPLES / "cases" / f"{name}.yaml")))


@pytest.fixture
def author(qtbot):
    desk = Desk()
    made = authoring.Authoring(desk, Settings())
    qtbot.addWidget(made)
    for name in ("wandoo-working-home", "wandoo-failed-home"):
        load(desk, name)
        made.buttons["record"].click()
    return made


def test_a_scenario_is_recorded_worded_reordered_and_shared(author, qtbot, tmp_path, monkeypatch):
    qtbot.keyClicks(author.title, "My lesson")
    qtbot.keyClicks(author.form.words, "Can I pass?")
    author.buttons["read-back"].click()
    author.form.slip.activated.emit(author.form.slip.findText("Gives the speed as 40 km/h"))
    author.steps.setCurrentRow(0)
    for key in ("radio", "up", "delete"):
        author.buttons[key].click()
    author.history.undo()
    monkeypatch.setattr(writing_page, "choose_file", lambda *_: tmp_path / "shared.yaml")
    author.buttons["share"].click()
    shared = read_scenario(tmp_path / "shared.yaml")
    assert [step.kind for step in shared.steps] == ["radio", "decision", "decision", StepKind.READ_BACK]
    assert (shared.title, shared.steps[2].words, replay(shared)) == ("My lesson", "Can I pass?", [])
    assert "40 km/h" in read_back_faults(shared.analysis, shared.steps[3])[0]
    with qtbot.waitSignal(author.try_it) as tried:
        author.buttons["try"].click()
    assert tried.args[0].steps == shared.steps


def test_a_step_from_another_layout_is_refused(author, monkeypatch):
    told = []
    monkeypatch.setattr(reporting, "show_message", lambda *words: told.append(str(words[2])))
    load(author._desk, "jarrah-trip-past")
    assert not author.record_step()
    assert "different layout" in told[0] and len(author.written.steps) == 2


def test_saving_replaces_only_its_own_unchanged_file(author, qtbot):
    assert author.save() and author.save()
    (file,) = user_folder().iterdir()
    author.edit(read_scenario(file))
    qtbot.keyClicks(author.form.words, "Again")
    assert author.save() and read_scenario(file).steps[0].words == "Again"
    file.write_text(changed := f"# Changed by hand\n{file.read_text()}")
    assert author.save() and file.read_text() == changed and len(list(user_folder().iterdir())) == 2


def test_unsaved_work_survives_cancelling_and_a_crash(author, qtbot, monkeypatch):
    monkeypatch.setattr(writing_page, "ask", lambda *_: None)
    assert not author.may_close() and not author.edit(read_scenario(min(SHIPPED.glob("*.yaml"))))
    author._keep()
    assert Draft(SCENARIO_FILES).abandoned() is None
    author._draft = Draft(SCENARIO_FILES)  # Its lock goes, as when its process ends.
    gc.collect()
    again = authoring.Authoring(author._desk, Settings())
    qtbot.addWidget(again)
    assert again.modified and again.written.steps == author.written.steps
    monkeypatch.setattr(writing_page, "ask", lambda *_: "Discard")
    assert again.may_close() and Draft(SCENARIO_FILES).abandoned() is None


def test_a_divide_and_a_propelling_shunt_are_recorded_as_the_desk_has_them(qtbot, tmp_path, monkeypatch):
    desk = Desk()
    author = authoring.Authoring(desk, Settings())
    qtbot.addWidget(author)
    desk.load(Entries.of_case(read_case(EXAMPLES / "shunting" / "propelling-watched.yaml")))
    author.buttons["record"].click()
    assert "as a shunt, propelling, with The shunter leading" in author.note.text()
    desk.shunting.divide("train Y1", [Part("WAGONS", vehicles=True), Part("LOCO")])
    author.buttons["record"].click()
    monkeypatch.setattr(writing_page, "choose_file", lambda *_: tmp_path / "shared.yaml")
    author.buttons["share"].click()
    propelled, parted = read_scenario(tmp_path / "shared.yaml").steps
    assert (propelled.request.propelling, propelled.request.leading) == (True, "The shunter")
    assert [train.vehicles for train in parted.situation.trains] == [True, False]
    assert list(parted.situation.order.values()) == [("train WAGONS", "train LOCO")]
