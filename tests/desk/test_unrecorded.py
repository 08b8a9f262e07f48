"""Entries that the register fails to take."""

from contextlib import contextmanager
from unittest.mock import patch

import pytest

from stationlimits.authority.blocking import worksites_of
from stationlimits.desk import outbox
from stationlimits.desk.unrecorded import WITHHELD
from stationlimits.railway.kinds import State
from stationlimits.register.changes.worksites import Terms
from stationlimits.register.location import NotAllowed, NotRecorded, Unreachable
from stationlimits.register.model.rakes import Rake
from stationlimits.register.reading.records import EVERYTHING, log
from stationlimits.register.storage.backup import verify
from stationlimits.register.storage.store import Register
from stationlimits.support.errors import InputError
from tests.desk.working import draft_past_the_failed_home, id_of

MAIN, POINTS, SIDING = id_of("MAIN"), id_of("WD11"), id_of("SDG")
FULL = Unreachable("The disk is full.")


@pytest.fixture
def desk(live_desk, monkeypatch):
    monkeypatch.setattr(outbox, "_RETRY_SECONDS", 0)
    return draft_past_the_failed_home(live_desk())


@contextmanager
def failing(error=FULL, committed=False):
    writing = Register.writing

    @contextmanager
    def fails(register, actor):
        with writing(register, actor) as writer:
            yield writer
            if not committed:
                raise error
        raise error

    with patch.object(Register, "writing", fails):
        yield


def kept(command, *arguments, **options):
    with pytest.raises(NotRecorded):
        command(*arguments, **options)


def summaries(desk):
    return [entry.summary for entry in desk.sync.read(lambda reader: log(reader, EVERYTHING, 50))]


@pytest.mark.parametrize("error", [FULL, NotAllowed("This login may not.")])
def test_an_entry_stays_in_view_and_withholds_permits_until_it_is_recorded(desk, error):
    permit = desk.result
    with failing(error):
        kept(desk.set_state, SIDING, State.OCCUPIED)
        for _ in range(2):
            desk.sync.poll()
        desk.sync.read_again()
    assert desk.entries.situation.track(SIDING) is State.OCCUPIED and str(desk.result) == WITHHELD
    with pytest.raises(InputError, match="not recorded"):
        desk.authorities.issue(permit, "Lamp out")
    desk.sync.poll()
    assert desk.result.outcome == "permitted" and desk.sync.recorded.situation.track(SIDING) is State.OCCUPIED
    assert "when it could not be recorded" in summaries(desk)[0] and not desk.sync.read(verify).faults


def test_a_withdrawn_entry_is_gone_and_later_ones_stay(desk):
    with failing():
        kept(desk.set_state, MAIN, State.OCCUPIED)
        kept(desk.set_state, SIDING, State.OCCUPIED)
    desk.sync.withdraw(desk.sync.outbox.waiting[0])
    desk.sync.poll()
    assert desk.result.outcome == "permitted" and desk.sync.recorded.situation.track(SIDING) is State.OCCUPIED


def test_a_write_whose_answer_was_lost_is_not_made_twice(desk):
    desk.authorities.issue(desk.result, "Lamp out")
    with failing(committed=True):
        kept(desk.authorities.wrong_read_back, 1, "Lee", "Wrong limit")
    desk.sync.poll()
    assert not desk.sync.outbox.waiting and sum("Wrong limit" in each for each in summaries(desk)) == 1


def test_it_raises_this_desks_alarm_and_ends_none(desk):
    authority = desk.authorities.issue(desk.result, "Lamp out")
    with failing():
        kept(desk.set_state, POINTS, State.FAILED)
    assert "WD11" in desk.alarms.causes[1] and desk.authorities.why_not_to_say(authority)
    desk.sync.poll()
    with failing():
        kept(desk.set_state, POINTS, State.NORMAL)
    assert "WD11" in desk.alarms.causes[1]


def test_a_clash_is_shown_and_holds_up_no_later_entry(desk, live_desk):
    with failing():
        kept(desk.set_state, POINTS, State.FAILED)
    live_desk("Controller B").set_state(POINTS, State.REVERSE)
    desk.sync.poll()
    desk.set_state(SIDING, State.OCCUPIED)
    (entry,) = desk.sync.outbox.waiting
    assert entry.clashes and "Controller B recorded: Points WD11" in entry.cause
    assert desk.entries.situation.points(POINTS) is State.FAILED and str(desk.result) == WITHHELD
    desk.sync.outbox.ask_for(entry)
    desk.sync.poll()
    assert entry.clashes and "Withdraw it" in entry.cause and "Controller B recorded" in entry.cause


def test_a_late_report_of_clear_waits_for_the_controller_if_others_have_worked(desk, live_desk):
    with failing():
        kept(desk.set_state, SIDING, State.CLEAR)
    live_desk("Controller B").set_state(POINTS, State.REVERSE)
    desk.sync.poll()
    assert SIDING not in desk.sync.recorded.situation.stated
    desk.sync.try_again(*desk.sync.outbox.waiting)
    assert desk.sync.recorded.situation.stated[SIDING] is State.CLEAR


def test_a_mark_taken_off_late_does_not_clear_what_another_desk_has_marked_since(desk, live_desk):
    desk.set_state(SIDING, State.OCCUPIED)
    with failing():
        kept(desk.set_state, SIDING, None)
    other = live_desk("Controller B")
    for state in (None, State.OCCUPIED):
        other.set_state(SIDING, state)
    desk.sync.poll()
    assert desk.sync.recorded.situation.stated[SIDING] is State.OCCUPIED
    assert desk.sync.outbox.waiting[0].clashes


def test_normal_is_not_assumed_late_if_others_have_worked(desk, live_desk):
    desk.assume_normal(False)
    with failing():
        kept(desk.assume_normal, True)
    live_desk("Controller B").set_state(POINTS, State.REVERSE)
    desk.sync.poll()
    assert not desk.sync.recorded.situation.assume_normal


def test_blocking_and_a_fulfil_are_kept_in_order_and_survive_connecting_again(desk):
    desk.authorities.read_back(desk.authorities.issue(desk.result, "Lamp out").number)
    with failing():
        kept(desk.worksites.block, [MAIN], "Broken rail", Terms("J. Nguyen", "Channel 4"))
        assert 1 in desk.alarms.causes
        kept(desk.set_state, SIDING, State.OCCUPIED)
        for _ in range(2):
            kept(desk.authorities.fulfil, 1, [id_of("11A")])
    desk.sync.go_live(desk.sync.connection.location, desk.sync.railway)
    assert desk.entries.unrecorded == 3 and desk.entries.in_force
    for _ in range(3):
        desk.sync.poll()
    assert (desk.entries.unrecorded, desk.entries.in_force, [*desk.sync.recorded.blocking]) == (0, (), [MAIN])


def test_an_authority_is_never_issued_later(desk):
    with failing(), pytest.raises(Unreachable):
        desk.authorities.issue(desk.result, "Lamp out")
    desk.sync.poll()
    assert not (desk.sync.outbox.waiting or desk.entries.in_force)


def test_a_hand_back_that_is_given_again_as_occupied_is_not_taken_for_a_repeat(desk):
    desk.worksites.block([MAIN], "Broken rail", Terms("J. Nguyen", "Channel 4"))
    (site,) = worksites_of(desk.entries.blocking)
    with failing():
        for left in (State.CLEAR, State.OCCUPIED):
            kept(desk.worksites.hand_back, site, [MAIN], "J. Nguyen", left)
    for _ in range(3):
        desk.sync.poll()
    assert str(desk.result) == WITHHELD and "occupied" in desk.sync.outbox.waiting[0].words


def test_a_fulfil_that_is_given_again_with_vehicles_left_is_not_taken_for_a_repeat(desk):
    desk.authorities.read_back(desk.authorities.issue(desk.result, "Lamp out").number)
    with failing():
        for left in ([], [Rake("WAGONS", (id_of("11A"),))]):
            kept(desk.authorities.fulfil, 1, [MAIN], left)
    for _ in range(3):
        desk.sync.poll()
    assert ["WAGONS is left on 11A." in each.words for each in desk.sync.outbox.waiting] == [True]
