"""Each thing that a signal or an arm waits for, watched at every tick."""

from dataclasses import replace

import pytest

from stationlimits.railway.kinds import MarkerKind, State
from stationlimits.railway.layout import Conditional
from stationlimits.railway.trainstops.arms import Fault
from stationlimits.railway.trainstops.aspects import Aspect
from stationlimits.railway.trainstops.standards import GE, RAILCORP, SDS
from tests.helpers.running import Worked
from tests.helpers.trainstop_lines import (
    changed,
    finish,
    intermediate,
    line,
    send,
    signal,
    simulate,
    trips,
    until,
)

TRACKS = {"A": 200, "B": 300, "C": 40, "D": 20, "E": 300, "F": 40, "G": 20}
SHORT = {"E": State.OCCUPIED}
TICK = 0.25


def checked(pack, station=None, **check):
    """Signal 1 leads over an intermediate arm to signal 3, whose overlap is short while E is occupied."""
    its = intermediate("ITS", "B", "1", **{"timing_speed": 20} | check)
    return line(pack, TRACKS, signal("1", "A"), its, signal("3", "C", overlap=300), **station or {})


def watched(simulation, seconds=12, id="1"):
    """The aspects that a signal shows, in turn."""
    shown = []
    for _ in range(round(seconds / simulation.tick)):
        simulation.step(simulation.tick)
        if shown[-1:] != [aspect := simulation.signalling.aspect(id)]:
            shown.append(aspect)
    return shown


def seconds_until(simulation, happened):
    """From when a train comes to stand just short of signal 1."""
    send(simulation, "A B", 0)
    began = simulation.record.now
    until(simulation, happened)
    return simulation.record.now - began


@pytest.mark.parametrize(
    ("timing", "overlap", "seconds"),
    [
        ({"timer_seconds": 40}, 20, 40),
        ({"timing_speed": 12}, 300, 60),
        ({"timing_speed": 12, "timing_length": 100}, 20, 30),
        # Without an overlap, 200 m at 25 km/h. With 20 m, at the 13.8 km/h from which a trip stops in it.
        ({}, None, 28.8),
        ({}, 20, 52),
    ],
)
def test_a_conditional_signal_waits_for_the_whole_of_its_timer(timing, overlap, seconds):
    conditional = signal("1", "A", conditional=Conditional.ALWAYS, **timing)
    layout = line(RAILCORP, TRACKS, conditional, signal("3", "C", overlap=overlap))
    simulation = simulate(layout, "1", tick=TICK)
    waited = seconds_until(simulation, lambda: simulation.trackside.arm("arm 1").driven)
    assert waited == pytest.approx(seconds, abs=1.5)


@pytest.mark.parametrize(("stated", "aspect"), [(SHORT, Aspect.STOP), ({}, Aspect.CAUTION)])
def test_a_signal_that_is_conditional_when_needed_waits_only_on_a_short_overlap(stated, aspect):
    conditional = signal("1", "A", conditional=Conditional.WHEN_NEEDED)
    layout = line(RAILCORP, TRACKS, conditional, signal("3", "C", overlap=300))
    assert simulate(layout, "1", stated=stated, tick=TICK).signalling.aspect("1") is aspect


def test_low_speed_ahead_is_no_full_overlap():
    markers = [signal("1", "A"), intermediate("ITS", "B", "1", timing_speed=20), signal("3", "C")]
    markers += [intermediate("ITS 3", "E", "3", timing_speed=20), signal("5", "F")]
    simulation = simulate(line(RAILCORP, TRACKS, *markers), "3", "1", tick=TICK)
    assert [simulation.signalling.aspect(id) for id in "13"] == [Aspect.LOW_SPEED] * 2
    assert simulation.trackside.arm("ITS").proved_raised


def test_a_signals_arm_under_low_speed_waits_for_a_train_to_be_timed_at_its_own_speed():
    layout = checked(RAILCORP, {"timed_lowering": True})
    simulation = simulate(
        changed(layout, "arm 1", timing_speed=9, timing_length=50), "1", stated=SHORT, tick=TICK
    )
    assert simulation.signalling.aspect("1") is Aspect.LOW_SPEED
    waited = seconds_until(simulation, lambda: simulation.trackside.arm("arm 1").proved_lowered)
    assert waited == pytest.approx(20, abs=0.6)


def test_a_timed_arm_that_fails_to_lower_puts_its_signal_back():
    simulation = simulate(checked(SDS), "1", stated=SHORT, faults={"arm 1": Fault.FAILS_TO_LOWER}, tick=TICK)
    send(simulation, "A B", 0)
    assert watched(simulation) == [Aspect.LOW_SPEED, Aspect.STOP]


@pytest.mark.parametrize("arm", ["ITS", "arm 1"])
def test_low_speed_does_not_step_up_over_an_arm_that_fails_to_lower(arm):
    simulation = simulate(checked(SDS), "1", stated=SHORT, faults={arm: Fault.FAILS_TO_LOWER}, tick=TICK)
    simulation.signalling.change("E", State.CLEAR)
    assert watched(simulation) == [Aspect.LOW_SPEED, Aspect.STOP]


@pytest.mark.parametrize("ticks", [4, 5, 20])
def test_a_signal_goes_back_as_soon_as_its_arm_moves_even_if_it_was_about_to_step_up(ticks):
    simulation = simulate(line(GE, TRACKS, signal("1", "A"), signal("3", "C")), tick=TICK)
    simulation.signalling.set_route("1")
    simulation.step(TICK)
    simulation.signalling.set_route("3")
    simulation.step(ticks * TICK)
    simulation.set_fault("arm 1", Fault.POWER_LOSS)
    while simulation.trackside.arm("arm 1").proved_lowered:
        simulation.step(TICK)
    assert watched(simulation) == [Aspect.STOP]


def test_an_intermediate_arm_that_is_forced_down_puts_the_signal_back():
    simulation = simulate(checked(RAILCORP), "1", stated=SHORT, tick=TICK)
    simulation.set_fault("ITS", Fault.SECURED_DOWN)
    assert watched(simulation) == [Aspect.STOP]


@pytest.mark.parametrize("check", [{}, {"arm_down": True}])
def test_no_arm_lowers_for_a_signal_whose_intermediate_arm_should_be_down_and_is_not(check):
    stated, faults = SHORT if check else {}, {"ITS": Fault.FAILS_TO_LOWER}
    simulation = simulate(checked(RAILCORP, **check), stated=stated, faults=faults, tick=TICK)
    simulation.signalling.set_route("1")
    simulation.step(TICK * 2)
    assert not simulation.trackside.arm("arm 1").driven
    assert watched(simulation) == [Aspect.STOP]


@pytest.mark.parametrize(("pack", "timing_speed"), [(GE, 20), (SDS, 20), (RAILCORP, None)])
def test_an_arm_down_check_stays_up_under_another_standard_or_with_no_speed(pack, timing_speed):
    simulation = simulate(
        checked(pack, arm_down=True, timing_speed=timing_speed), "1", stated=SHORT, tick=TICK
    )
    assert simulation.trackside.arm("ITS").proved_raised


def test_an_arm_down_check_rises_in_time_for_the_highest_line_speed_of_its_route():
    layout = changed(checked(RAILCORP, arm_down=True), "B", line_speed=110)
    simulation = simulate(layout, "1", stated=SHORT)
    finish(simulation, send(simulation, "A B C", 100))
    assert trips(simulation) == ["ITS"]


def test_an_intermediate_arm_rises_once_the_train_has_passed_it():
    layout = changed(checked(RAILCORP), "C", length=200)
    simulation = simulate(layout, "1", tick=TICK)
    finish(simulation, send(simulation, "A B C", 60, stops_at_end=True))
    simulation.step(5)
    assert simulation.trackside.arm("ITS").proved_raised


def test_only_railcorp_shows_caution_up_to_a_check_at_line_speed():
    simulations = (simulate(checked(pack, timing_speed=60), "1", stated=SHORT) for pack in (SDS, RAILCORP))
    assert [each.signalling.aspect("1") for each in simulations] == [Aspect.LOW_SPEED, Aspect.CAUTION]


def test_setting_the_route_ahead_does_not_excuse_an_arm_that_is_down_at_stop():
    layout = line(GE, TRACKS, signal("1", "A"), signal("3", "C"))
    simulation = simulate(layout, "1", stated=SHORT, faults={"arm 3": Fault.SECURED_DOWN}, tick=TICK)
    simulation.signalling.set_route("3")
    simulation.step(TICK)
    assert not simulation.trackside.arm("arm 1").driven


def test_an_intermediate_arm_must_be_proved_up_again_each_time_that_the_signal_clears():
    simulation = simulate(checked(RAILCORP), "1", tick=TICK)
    simulation.set_fault("ITS", Fault.FAILS_TO_RISE)
    simulation.signalling.change("C", State.OCCUPIED)
    simulation.step(10)
    simulation.signalling.change("C", State.CLEAR)
    assert watched(simulation) == [Aspect.STOP]


def test_no_arm_is_down_while_its_signal_is_held():
    stated = {"C": State.OCCUPIED, "arm 1": State.LOWERED, "ITS": State.LOWERED}
    simulation = simulate(checked(RAILCORP), "1", stated=stated, tick=TICK)
    assert all(simulation.trackside.arm(id).proved_raised for id in ("arm 1", "ITS"))


def test_a_signal_does_not_clear_again_by_itself_once_its_first_track_has_been_occupied():
    simulation = simulate(checked(RAILCORP), "1", tick=TICK)
    simulation.signalling.change("B", State.OCCUPIED)
    simulation.step(1)
    simulation.signalling.change("B", State.CLEAR)
    assert watched(simulation) == [Aspect.STOP]


def test_an_automatic_signal_that_is_put_back_as_a_train_passes_stays_back():
    simulation = simulate(changed(checked(RAILCORP), "1", kind=MarkerKind.AUTOMATIC), "1", tick=TICK)
    simulation.signalling.replace("1")
    simulation.signalling.change("B", State.OCCUPIED)
    simulation.step(1)
    simulation.signalling.change("B", State.CLEAR)
    assert watched(simulation) == [Aspect.STOP]


def test_a_shunt_signal_does_not_clear_again_behind_the_train_that_took_its_route():
    simulation = simulate(line(GE, TRACKS, signal("1", "A", kind=MarkerKind.SHUNT)), "1", tick=TICK)
    simulation.signalling.change("B", State.OCCUPIED)
    simulation.step(1)
    simulation.signalling.set_route("1")
    assert watched(simulation) == [Aspect.STOP]


def with_second_arm(layout, id):
    second = replace(layout.markers[f"arm {id}"], id="second")
    return replace(layout, markers={**layout.markers, "second": second})


def test_every_arm_of_the_signal_ahead_must_be_up():
    layout = with_second_arm(checked(RAILCORP), "3")
    simulation = simulate(layout, "1", faults={"second": Fault.SECURED_DOWN}, tick=TICK)
    assert watched(simulation) == [Aspect.STOP]


def test_under_sds_15_the_locking_is_retained_until_every_arm_is_up():
    simulation = simulate(with_second_arm(checked(SDS), "1"), "1", tick=TICK)
    simulation.set_fault("second", Fault.FAILS_TO_RISE)
    simulation.signalling.replace("1")
    simulation.step(20)
    assert simulation.signalling.locked("1")


def opposed(pack):
    """Signal 2 faces Up, and the route of signal 1 passes it from behind."""
    return line(pack, TRACKS, signal("1", "A"), signal("2", "C", at="end B"), signal("3", "C"))


def test_under_sds_15_a_signal_waits_for_every_arm_to_rise_after_it_was_suppressed():
    simulation = simulate(with_second_arm(opposed(SDS), "2"), "1", tick=TICK)
    simulation.set_fault("second", Fault.FAILS_TO_RISE)
    simulation.signalling.replace("1")
    simulation.step(10)
    simulation.signalling.set_route("2")
    assert watched(simulation, id="2") == [Aspect.STOP]
    simulation.set_fault("second", None)
    assert watched(simulation, id="2") == [Aspect.STOP, Aspect.CAUTION]


def test_a_route_that_has_not_cleared_suppresses_no_arm():
    simulation = simulate(opposed(GE), "1", stated={"B": State.OCCUPIED}, tick=TICK)
    assert simulation.trackside.arm("arm 2").proved_raised


def test_an_overlap_is_short_if_it_falls_steeply_or_an_opposing_route_uses_it():
    facing_up = [signal("4", "F", at="end E"), signal("6", "E", at="end D")]
    its = intermediate("ITS", "B", "1", timing_speed=20)
    layout = line(RAILCORP, TRACKS, signal("1", "A"), its, signal("3", "C", overlap=300), *facing_up)
    simulations = [
        simulate(layout, "1", tick=TICK),
        simulate(layout, "1", "4", tick=TICK),
        simulate(changed(layout, "E", gradient=-2), "1", tick=TICK),
    ]
    aspects = [simulation.signalling.aspect("1") for simulation in simulations]
    assert aspects == [Aspect.CAUTION, Aspect.LOW_SPEED, Aspect.LOW_SPEED]


def test_a_signal_that_is_set_for_another_road_proves_that_road():
    wandoo = Worked("wandoo", A="WA")
    wandoo.do("set_route", "WD2", "WD4")
    wandoo.wait()
    wandoo.do("set_route", "WD2", "WD6")
    wandoo.wait(2)
    assert wandoo.shown("WD2") is State.PROCEED
    wandoo.do("fail", "LOOP A")
    wandoo.wait(1)
    assert wandoo.shown("WD2") is State.STOP
