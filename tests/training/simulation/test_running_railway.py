"""The running railway does what the signaller and the drivers are told, right or wrong."""

import pytest

from stationlimits.railway.kinds import State
from stationlimits.railway.shunting import Part
from stationlimits.railway.situation import Authority, Direction, Journey
from stationlimits.railway.trainstops.arms import Fault
from stationlimits.support.errors import InputError
from stationlimits.training.simulation.running.driver import Doing
from stationlimits.training.simulation.running.railway import Railway
from stationlimits.training.simulation.running.timetable import Failure, Service, Stop
from tests.helpers.running import Worked


def refusal(worked, *command):
    with pytest.raises(InputError) as raised:
        worked.do(*command)
    return raised.value.cause


def test_two_trains_cross_under_signals_and_the_one_that_waits_is_delayed():
    w = Worked("wandoo", A="WA", B="EA")
    w.do("set_route", "WD2", "WD4")
    assert {("WAITS", "WD4"), ("WAITS", "WD7")} <= set(w.wait())
    assert (w.shown("WD2"), w.shown("MAIN"), w.shown("WA")) == ("stop", "occupied", "clear")
    assert "track EA shows occupied" in refusal(w, "set_route", "WD4")
    w.do("set_route", "WD7", "WD5")
    w.do("set_route", "WD5", "WA")
    assert ("LEAVES", "WA") in w.wait()
    w.do("set_route", "WD4", "EA")
    assert ("LEAVES", "EA") in w.wait()
    assert 200 < w.railway.delays["train B"] < 350 < w.railway.delays["train A"]
    assert not w.railway.interlocking.locks


def test_a_refused_route_gives_its_reason_and_moves_nothing():
    w = Worked("wandoo")
    w.do("set_route", "WD2", "WD4")
    before = w.railway.situation()
    assert "opposes the route of signal WD2" in refusal(w, "set_route", "WD7", "WD3")
    assert "opposes the route of signal WD2" in refusal(w, "set_route", "WD5", "WA")
    assert "Cancel it first" in refusal(w, "set_route", "WD2", "WD6")
    assert "held by the route of signal WD2" in refusal(w, "move_points", "WD11", State.REVERSE)
    assert "held by the route" in refusal(w, "secure", "WD11", State.REVERSE)
    assert "has no route to track WA" in refusal(w, "set_route", "WD4", "WA")
    assert w.railway.situation() == before


def test_a_route_cancelled_in_the_face_of_a_train_stays_held_for_two_minutes():
    w = Worked("wandoo")
    w.do("set_route", "WD2", "WD4")
    w.wait(5)
    w.do("cancel_route", "WD2")
    w.wait(1)
    w.do("set_route", "WD2", "WD6")
    w.railway.book([Service("A", 0, w.at("WA"))])
    w.wait(10)
    w.do("cancel_route", "WD2")
    assert ("WAITS", "WD2") in w.wait(119)
    assert "still held" in refusal(w, "move_points", "WD11", State.NORMAL)
    w.wait(1)
    w.do("move_points", "WD11", State.NORMAL)


def test_a_train_too_near_to_stop_passes_the_signal_and_its_points_stay_held():
    w = Worked("wandoo", A="WA")
    w.do("set_route", "WD2", "WD4")
    w.wait(87)
    w.do("cancel_route", "WD2")
    assert ("PASSES_AT_STOP", "WD2") in w.wait(10)
    assert "A" in refusal(w, "move_points", "WD11", State.REVERSE)
    w.wait()
    assert w.train("A").doing is Doing.STAYING


def test_a_route_closes_its_catchpoints_and_they_open_behind_the_train():
    w = Worked("wandoo", "A,SDG,up")
    (catchpoints,) = (node.name for node in w.layout.nodes.values() if node.kind.derails)
    w.do("set_route", "WD9", "WD5")
    assert w.shown(catchpoints) == "closed"
    assert w.wait()[-1] == ("WAITS", "WD5")
    assert w.shown(catchpoints) == "open"


@pytest.mark.parametrize(("failing", "shows"), [("WD2", "stop"), ("WD11", "failed"), ("MAIN", "occupied")])
def test_a_failure_puts_the_signal_back_until_it_is_mended(failing, shows):
    w = Worked("wandoo")
    w.do("set_route", "WD2", "WD4")
    w.railway.book(failures=[Failure(10, w.at(failing), 20)])
    w.wait(9)
    assert w.shown("WD2") == "proceed"
    w.wait(1)
    assert (w.shown("WD2"), w.shown(failing)) == ("stop", shows)
    assert w.railway.situation().stated[w.at(failing)] is State.FAILED
    w.wait(10)
    assert w.shown("WD2") == "proceed"


def test_an_order_is_carried_out_and_the_train_stays_at_its_limit_until_it_is_told():
    w = Worked("wandoo", "A,WA,down")
    w.do("fail", "WD2")
    w.do("set_route", "WD4", "EA")
    w.order("A", "down", "WD4", "WD2", speed=20)
    w.wait(60)
    (train,) = w.railway.situation().trains
    assert (train.movement, train.authority) == (Journey(Direction.DOWN, w.at("WD4")), Authority.VERBAL)
    assert w.train("A").speed == pytest.approx(20)
    assert w.wait() == [("ARRIVES", "WD4")]
    assert w.railway.situation().trains[0].movement is None
    w.do("carry_on", "A")
    assert ("LEAVES", "EA") in w.wait()


def test_an_order_follows_the_points_and_stops_at_a_signal_that_it_does_not_name():
    w = Worked("wandoo", "A,WA,down")
    w.order("A", "down", "WD4", "WD2")
    w.wait(5)
    w.do("move_points", "WD11", State.REVERSE)
    assert w.wait()[-1] == ("WAITS", "WD6")


def test_points_cannot_move_under_a_train_that_has_been_told_to_stay():
    w = Worked("wandoo", "A,WA,down")
    w.order("A", "down", "WD4", "WD2")
    w.wait(28)
    w.do("stay", "A")
    w.wait()
    assert w.train("A").doing is Doing.STAYING and w.tracks("A")[:2] == ["11A", "11N"]
    assert "under A" in refusal(w, "move_points", "WD11", State.REVERSE)


def test_failed_points_derail_a_train_unless_they_are_secured():
    for secured in (False, True):
        w = Worked("wandoo", "A,WA,down")
        w.do("fail", "WD11")
        assert "have failed" in refusal(w, "move_points", "WD11", State.REVERSE)
        if secured:
            w.do("secure", "WD11", State.REVERSE)
            assert "secured by hand" in refusal(w, "set_route", "WD2", "WD6")
        w.order("A", "down", "WD6", "WD2")
        assert w.wait()[-1] == (("ARRIVES", "WD6") if secured else ("DERAILS", "WD11"))


def test_open_catchpoints_derail_and_trailing_points_are_run_through():
    w = Worked("wandoo", "A,SDG,up", "B,LOOP A,up")
    w.order("A", "up", "LOOP B", "WD9")
    w.order("B", "up", "WA", "WD5")
    assert ("RUNS_THROUGH", "WD11") in w.wait()
    assert (w.train("A").doing, w.train("B").doing, w.shown("WD11")) == (
        Doing.DERAILED,
        Doing.STAYING,
        "failed",
    )
    assert "derailed" in refusal(w, "carry_on", "A")


@pytest.mark.parametrize(
    ("limit", "watchful", "doing"),
    [("WD4", False, Doing.COLLIDED), ("WD4", True, Doing.AT_LIMIT), ("B", False, Doing.AT_LIMIT)],
)
def test_a_train_sent_onto_an_occupied_track_collides_unless_its_driver_knows(limit, watchful, doing):
    w = Worked("wandoo", "A,WA,down", "B,MAIN,down")
    w.order("A", "down", limit, "WD2", watchful=watchful)
    w.wait()
    assert (w.train("A").doing, w.train("B").doing is Doing.COLLIDED) == (doing, doing is Doing.COLLIDED)
    assert w.railway.situation().order == {w.at("MAIN"): ("train A", "train B")}


def test_trains_collide_on_a_diamond():
    w = Worked("flat-crossing", "A,A2,down", "B,B2,down")
    w.order("A", "down", "EA")
    w.order("B", "down", "SA")
    assert w.wait().count(("COLLIDES", "X")) == 2


def test_a_driver_waits_after_any_trip_whether_or_not_it_was_expected():
    w = Worked("jarrah", "A,DA2,down")
    w.do("fail", "arm JH4", Fault.FAILS_TO_LOWER)
    w.order("A", "down", "JH4", "JH2")
    assert ("TRIPPED", "JH2") in w.wait() and w.train("A").doing is Doing.TRIPPED
    w.do("carry_on", "A")
    assert w.wait()[-1] == ("ARRIVES", "JH4")
    w.order("A", "up", "DA2")
    assert ("TRIPPED", "JH2") in w.wait()
    assert w.train("A").doing is Doing.TRIPPED
    w.do("carry_on", "A")
    assert w.wait()[-1] == ("ARRIVES", "DA2")


def test_a_train_dwells_until_its_time_and_reverses_at_the_end_of_the_line():
    w = Worked("banksia")
    w.railway.book([Service("A", 0, w.at("DA"), stops=(Stop((w.at("P2D"),), departs=500),), length=190)])
    w.do("set_route", "BK2", "P2D")
    assert w.wait(300)[-1] == ("CALLS", "P2A")
    w.do("set_route", "BK7", "BK9")
    w.do("set_route", "BK9")
    assert w.wait(199) == []
    assert w.wait()[-1] == ("LEAVES", "UA")
    assert w.railway.delays["train A"] < 5


def test_a_train_sets_back_joins_and_divides():
    w = Worked("wandoo", "A,LOOP B,down", "WAGONS,LOOP A,up")
    with pytest.raises(InputError, match="not close enough"):
        w.railway.join(w.at("A"), w.at("WAGONS"), "A")
    assert "no driver" in refusal(w, "carry_on", "WAGONS")
    w.order("A", "up", "WAGONS")
    w.wait()
    w.railway.join(w.at("A"), w.at("WAGONS"), "A")
    assert [(train.name, train.length) for train in w.railway.trains().values()] == [("A", 200)]
    w.order("A", "down", "WD6")
    w.wait()
    w.do("divide", "A", [Part("REAR", vehicles=True, length=150), Part("A")])
    assert (w.tracks("REAR"), w.tracks("A"), w.train("A").length) == (["LOOP A", "LOOP B"], ["LOOP B"], 50)
    assert list(w.railway.described()) == ["A"]
    w.do("set_route", "WD6", "EA")
    w.do("carry_on", "A")
    assert w.wait()[-1] == ("LEAVES", "EA")


def test_a_train_that_parts_is_not_complete_and_its_vehicles_occupy_the_line():
    w = Worked("wandoo", "A,WA,down")
    w.railway.leave_behind(w.at("A"), "REAR", 30)
    w.do("set_route", "WD2", "WD4")
    w.wait()
    assert (w.train("A").complete, w.tracks("A"), w.shown("WA")) == (False, ["MAIN"], "occupied")


def test_a_blocked_track_keeps_signalled_trains_out_but_not_one_with_an_order():
    w = Worked("wandoo", "A,WA,down")
    w.railway = Railway(w.layout, w.railway.situation().with_state(w.at("MAIN"), State.BLOCKED))
    assert "track MAIN is blocked" in refusal(w, "set_route", "WD2", "WD4")
    w.order("A", "down", "WD4", "WD2")
    assert ("ENTERS_BLOCKED", "MAIN") in w.wait()


def test_a_single_line_with_an_automatic_signal_is_held_for_one_direction():
    w = Worked("corridor")
    alpha, coolah = (
        next(m.id for m in w.layout.markers.values() if (m.name, w.layout.name_of(m.station)) == wanted)
        for wanted in (("S4", "Alpha"), ("S3", "Coolah"))
    )
    w.railway.set_route(alpha)
    with pytest.raises(InputError, match="opposes"):
        w.railway.set_route(coolah)


def test_an_arm_that_fails_to_rise_retains_the_locking_under_sds_15():
    w = Worked("jarrah")
    w.do("set_route", "JH2")
    w.wait(10)
    w.do("fail", "arm JH2", Fault.FAILS_TO_RISE)
    w.do("cancel_route", "JH2")
    w.wait()
    assert w.railway.interlocking.route_of(w.at("JH2"))
    assert w.railway.situation().stated[w.at("arm JH2")] is State.STUCK_LOWERED
    w.do("mend", "arm JH2")
    w.wait(10)
    assert not w.railway.interlocking.locks
