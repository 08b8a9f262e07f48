"""Going on working, in the window, with what the first release stored."""

import shutil

import pytest

from stationlimits.knowledge.rules.local.local_rules import local_folder, rulebook_in_force
from stationlimits.register.location import Location
from stationlimits.register.storage.backup import verify
from stationlimits.support.files import data_folder
from stationlimits.training.records.location import records_file
from stationlimits.training.records.records import Records
from stationlimits.training.scenarios.reader import read_scenario, user_folder
from tests.desktop.desk.test_authorities import do, in_force, tick
from tests.desktop.rulebook.test_own_rules import page, restriction
from tests.desktop.training.test_training import Trainee
from tests.released.test_stored_formats import LAST_HASH, SAMPLES, YARRAN, database, placed


@pytest.fixture
def trainee(user, tmp_path, monkeypatch):
    data_folder().mkdir(exist_ok=True)
    database("training.sql", tmp_path).replace(records_file())
    own = placed("scenario.yaml", user_folder() / "own.yaml")
    monkeypatch.setattr("stationlimits.training.scenarios.reader.scenario_files", lambda: [own])
    return Trainee(user)


def test_an_authority_in_force_is_ended_and_the_record_stays_whole(user, tmp_path):
    def cancel(dialog):
        user.type(dialog.reason, "The train is disabled")
        tick(dialog.tracks, "11A")
        dialog.none_left.setChecked(True)
        dialog.accept()
        assert not dialog.isVisible(), dialog.error.text()

    user.quit()
    user.launch(shutil.copy(YARRAN, tmp_path / "own.ttl"), Location(database("register.sql", tmp_path)))
    assert user.desk.sync.live and in_force(user)[0].startswith("Authority 3: 7K40")
    do(user, "Cancel", cancel)
    assert user.desk.entries.in_force == () and in_force(user)[0].startswith("Track T7 is blocked")
    assert user.desk.sync.read(lambda reader: verify(reader, LAST_HASH)).faults == ()


def test_an_unfinished_attempt_is_finished_and_an_earlier_result_stands(trainee, user):
    with user.answering(lambda dialog: dialog.accept()):
        user.press(trainee.pages.course.resume)
    assert sorted(trainee.run.answers) == [3, 7]
    while not trainee.run.finished:
        trainee.answer_rightly() if trainee.run.asking else user.press(trainee.lesson.next)
    resumed, _, earlier = Records().attempts()
    assert resumed.finished and resumed.result.passed and earlier.result.passed


def test_a_scenario_is_edited_and_saved(trainee, user):
    with user.answering(lambda box: user.press(next(b for b in box.buttons() if "End" in b.text()))):
        user.press(trainee.pages.course.buttons["edit"])
    author = trainee.pages.authoring
    user.type(author.title, "Yarran again")
    with user.answering():
        user.press(author.buttons["save"])
    (saved,) = map(read_scenario, user_folder().glob("*.yaml"))
    assert (saved.title, saved.steps) == ("Yarran again", read_scenario(SAMPLES / "scenario.yaml").steps)


def test_a_rule_is_added_to_a_local_pack_which_keeps_its_own(user):
    shutil.copytree(SAMPLES / "local-rules", local_folder())
    with user.answering(restriction(user)):
        user.press(page(user, "Rules and notices").add)
    book = rulebook_in_force()
    local = {rule.id: rule for rule in book.rules if rule.local}
    assert (book.failures, len(local)) == ({}, 2)
    assert "Yarran notices §7" in [clause.citation for clause in local["horn-at-y2"].clauses]
