"""A desk with no window and no register."""

import subprocess
import sys
from dataclasses import replace

import pytest

from stationlimits.desk.desk import Desk
from stationlimits.desk.drafting import wanting_ticks
from stationlimits.desk.entries import Entries
from stationlimits.desk.ways_forward import ways_of
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import Situation, Train
from stationlimits.register.changes.shift import handed_over
from stationlimits.register.model.state import DeskState
from stationlimits.support.errors import InputError
from tests.desk.working import draft_past_the_failed_home, id_of, station


@pytest.fixture
def desk():
    return draft_past_the_failed_home(Desk(Entries(station())))


def test_a_desk_loads_neither_qt_nor_the_slow_libraries():
    script = (
        "import sys; from stationlimits.desk.desk import Desk; Desk(); "
        "assert not {'PySide6', 'sqlmodel', 'reportlab'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_listeners_see_the_verdict_of_each_change_and_of_undo(desk):
    heard = []
    with desk.changed.listening(lambda: heard.append(desk.result.outcome)):
        desk.set_state(id_of("MAIN"), State.OCCUPIED)
        assert desk.undo_words == "set MAIN"
        desk.undo()
        desk.redo()
        desk.redo()
    desk.undo()
    assert heard == ["refused", "permitted", "refused"]


def test_a_run_of_typing_is_one_step_and_a_new_change_ends_redo(desk):
    for text in ("4", "40"):
        desk.type_in("speed", text)
    assert desk.result.outcome == "refused"
    desk.undo()
    assert (desk.entries.draft.speed, desk.redo_words) == ("", "type the speed")
    desk.type_in("speed", "fast")
    assert isinstance(desk.result, InputError) and not desk.redo_words


def test_paired_points_move_together_unless_one_end_has_failed():
    layout, one, other = station().layout, id_of("WD11"), id_of("WD12")
    nodes = {**layout.nodes, one: replace(layout.nodes[one], paired_with=other)}
    desk = Desk(Entries(LayoutAnalysis(replace(layout, nodes=nodes))))
    desk.set_state(one, State.REVERSE)
    assert desk.entries.situation.stated == {one: State.REVERSE, other: State.REVERSE}
    desk.set_state(other, State.FAILED)
    desk.set_state(one, State.NORMAL)
    assert desk.entries.situation.stated == {one: State.NORMAL, other: State.FAILED}


def test_moving_or_removing_the_train_gives_up_its_request(desk):
    train = desk.entries.train
    desk.place_train(replace(train, tracks=(id_of("MAIN"),)), train.id)
    assert (desk.result, desk.entries.draft.passing) == (None, ())
    desk.remove_train(train.id)
    assert (desk.entries.situation.trains, desk.entries.draft.train) == ((), None)


def test_ticks_are_asked_for_only_if_they_are_all_that_is_missing(desk):
    assert wanting_ticks(desk.entries, desk.result) == []
    desk.tick_signals([])
    assert wanting_ticks(desk.entries, desk.result) == ["WD2"]
    desk.set_state(id_of("MAIN"), State.UNKNOWN)
    assert wanting_ticks(desk.entries, desk.result) == []


def test_a_way_forward_can_be_taken(desk):
    desk.set_state(id_of("WD11"), State.REVERSE)
    desk.take_way(next(way for way in ways_of(desk.entries, desk.result) if way.changes))
    assert desk.result.outcome == "permitted"


def test_a_layout_edit_that_is_undone_loses_nothing(desk):
    before, layout = desk.entries, station().layout
    markers = {id: marker for id, marker in layout.markers.items() if id != id_of("WD2")}
    assert desk.use_layout(LayoutAnalysis(replace(layout, markers=markers))) == ["WD2"]
    assert not desk.entries.situation.assume_normal
    assert desk.use_layout(station()) == []
    assert desk.entries == before


def test_a_withheld_verdict_cannot_be_issued(desk):
    verdict, reason = desk.result, InputError("Something went wrong.")
    desk.withhold(reason)
    desk.type_in("reason", "Lamp out")
    assert desk.result is reason
    with pytest.raises(InputError, match="Something went wrong"):
        desk.authorities.issue(verdict)
    desk.resume()
    assert desk.result.outcome == "permitted"


def test_every_listener_learns_that_there_is_no_verdict_when_judging_fails(desk, monkeypatch):
    heard = []
    desk.changed.listen(lambda: [][0])
    desk.changed.listen(lambda: heard.append(desk.result))
    monkeypatch.setattr(Entries, "result", lambda _: 1 / 0)
    with pytest.raises(IndexError):
        desk.refresh()
    assert heard == [None]


def test_practice_issues_on_a_register_that_is_thrown_away(desk, tmp_path):
    with pytest.raises(InputError, match="No authority has been issued"):
        desk.authorities.read_back(1)
    assert desk.authorities.issue(desk.result, "Lamp out").number == 1
    file = desk.sync.connection.location.file
    desk.close()
    assert not file.exists() and not list(tmp_path.rglob("*.sqlite"))


def test_a_case_saved_from_a_feed_assumes_no_more_once_practice_has_a_register(desk):
    desk.load(replace(desk.entries, situation=replace(desk.entries.situation, followed=True)))
    assert desk.result.outcome == "undetermined"
    desk.sync.begin_practice()
    assert desk.result.outcome == "undetermined"
    desk.close()


def test_a_handover_tells_of_a_train_that_may_be_moving_and_of_a_threat_to_a_worksite():
    train = Train("1K21", (id_of("WA"),), may_be_moving=True)
    state = DeskState(situation=Situation(trains=(train,)), worksite_alarms=("2A10 is on blocked MAIN.",))
    told = list(handed_over(station(), state))
    assert "1K21 may be moving, on WA." in told and "ALARM: 2A10 is on blocked MAIN." in told
