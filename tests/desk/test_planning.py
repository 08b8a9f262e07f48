"""Plans that live desks share through the register."""

from dataclasses import replace
from io import BytesIO

import pytest
from pypdf import PdfReader

from stationlimits.authority.plans.progress import PlanInProgress
from stationlimits.authority.plans.steps import Goal, Join, Move
from stationlimits.desk.commissioning import Commissioning
from stationlimits.desk.entries import Entries
from stationlimits.desk.plan_review import Due, next_step, review
from stationlimits.desk.planning import Planning, plan_for, planned_again
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.railway.shunting import Part
from stationlimits.railway.situation import Direction, Journey, Request, Train
from stationlimits.register.changes.worksites import Terms
from stationlimits.register.handover import handover
from stationlimits.register.model.state import Stale
from stationlimits.support.errors import InputError
from tests.desk.test_shunting import LOCO, MALLEE, WAGONS, at, authorise, desk, history  # noqa: F401

# ruff: noqa: F811


def running_round(desk):
    planning = Planning(desk)
    planning.adopt(
        plan_for(desk.entries, Goal(LOCO, WAGONS, Direction.DOWN), (Join((LOCO, WAGONS), "7K41"),))
    )
    return planning


def watching(live_desk):
    planning = Planning(other := live_desk("Controller B", MALLEE))
    other.sync.read_again()
    return other, planning


def do_next(desk, planning):
    step = next_step(planning.plan, desk.entries)
    if step.due is Due.ISSUE:
        planning.draft_leg()
        desk.authorities.read_back(desk.authorities.issue(desk.result, "Shunting").number)
    else:
        planning.enter(step)


def test_a_relief_controller_at_another_desk_finishes_a_run_round(desk, live_desk):
    planning = running_round(desk)
    for _ in range(4):
        do_next(desk, planning)
    other, relief = watching(live_desk)
    assert (relief.plan, relief.working) == (replace(planning.plan, analysis=other.entries.analysis), False)
    assert next_step(relief.plan, other.entries).label == "Fulfil leg 2…"
    (told,) = (line for line in other.shift.to_accept() if "plan for LOCO" in line)
    assert "not an authority. Leg 2: LOCO moves Up" in told and "Leg 1" not in told
    sheet = PdfReader(BytesIO(other.sync.read(lambda reader: handover(reader, "A")))).pages[0].extract_text()
    assert "The plan for LOCO" in sheet and "Leg 2: LOCO moves Up" in sheet
    while relief.plan:
        do_next(other, relief)
    desk.sync.read_again()
    assert planning.plan is None and [train.name for train in desk.entries.whole.trains] == ["7K41"]
    assert "The plan for LOCO is complete." in history(desk)


def test_the_register_follows_steps_taken_at_a_desk_that_shows_no_plan(desk, live_desk):
    planning, other = running_round(desk), live_desk("Controller B", MALLEE)
    first = planning.plan.steps[0].request.journey.to
    other.authorities.fulfil(authorise(other, first), [at("2A")])
    desk.sync.read_again()
    assert planning.plan.first_leg == 2


@pytest.mark.parametrize("live", [True, False])
def test_a_draw_up_is_done_once_its_authority_is_fulfilled_and_not_if_it_is_cancelled(desk, live):
    if not live:
        desk.load(Entries(desk.entries.analysis, desk.entries.situation))
    assert desk.sync.live is live
    planning, up = Planning(desk), Move(Request(LOCO, Journey(Direction.UP, WAGONS), shunt=True))
    planning.adopt(PlanInProgress(desk.entries.analysis, desk.entries.whole, (up,)))
    do_next(desk, planning)
    assert planning.plan.under_way
    desk.authorities.cancel(desk.entries.in_force[0].number, "Radio failed", [at("MAIN")])
    assert (planning.plan.first_leg, planning.plan.under_way) == (1, False)
    do_next(desk, planning)
    do_next(desk, planning)
    assert planning.plan is None


def test_a_plan_reserves_nothing_and_each_train_has_its_own(desk, live_desk):
    planning = running_round(desk)
    other, theirs = watching(live_desk)
    other.place_train(Train("8W01", (at("LOOP"),)))
    theirs.adopt(plan_for(other.entries, Goal("train 8W01", at("MALLEE EAST"))))
    while theirs.train == "train 8W01":
        do_next(other, theirs)
        desk.sync.read_again()
        assert planning.train == LOCO and planning.working
    assert next_step(planning.plan, desk.entries).due is Due.PLAN_AGAIN


def test_two_desks_cannot_change_one_plan_at_once(desk, live_desk):
    planning = running_round(desk)
    _, theirs = watching(live_desk)
    do_next(desk, planning)
    with pytest.raises(Stale, match="plan for LOCO has just changed"):
        theirs.adopt(None)
    with pytest.raises(InputError, match="Leg 1 has an authority in force"):
        planned_again(planning.plan, desk.entries)
    theirs.adopt(None)
    desk.sync.read_again()
    assert planning.plan is None and len(desk.entries.in_force) == 1


def test_a_plan_that_cannot_be_read_never_stops_an_entry(desk):
    def spoil(writer, version):
        state = replace(writer.latest(version.railway).state, plans={LOCO: "plan: ["})
        writer.append("plan", version.railway, state, "")

    planning = Planning(desk)
    desk.sync.record(spoil)
    assert planning.plan is None and "It cannot be read." in " ".join(desk.shift.to_accept())
    desk.set_state(at("LOOP"), State.OCCUPIED)
    assert not desk.sync.recorded.plans and "plan for LOCO is dropped" in history(desk)


@pytest.mark.parametrize(("sign", "kept"), [("MALLEE WEST", True), ("WESTERN BOARD", False)])
def test_a_plan_goes_on_to_a_new_layout_only_if_it_still_fits(desk, sign, kept):
    planning, told, layout = running_round(desk), [], desk.entries.analysis.layout
    planning.failed.listen(told.append)
    markers = {**layout.markers, at("MALLEE WEST"): replace(layout.markers[at("MALLEE WEST")], name=sign)}
    edited = LayoutAnalysis(replace(layout, name="Mallee yard", markers=markers))
    desk.sync.record(lambda writer, _: Commissioning.of_layout(writer, edited).record(writer))
    assert (bool(planning.plan), bool(desk.sync.recorded.plans), len(told)) == (kept, kept, not kept)


def test_a_leg_is_tested_with_what_the_form_adds_to_it(desk):
    planning = running_round(desk)
    planning.draft_leg()
    desk.worksites.block([at("2A")], "Sleepers", Terms("Pat", "Channel 4"))
    assert next_step(planning.plan, desk.entries).due is Due.PLAN_AGAIN
    desk.give_consent([at("2A")], "Pat")
    assert next_step(planning.plan, desk.entries).due is Due.ISSUE
    desk.mark_propelling(True)
    assert next_step(planning.plan, desk.entries).due is Due.LOOK


@pytest.mark.parametrize("joining", [False, True])
def test_the_register_keeps_a_limit_whole_against_a_desk_that_has_not_heard(desk, live_desk, joining):
    desk.shunting.divide(WAGONS, [Part("TANKS", vehicles=True), Part("WAGONS", vehicles=True)])
    other, before = live_desk("Controller B", MALLEE), desk.entries.situation.trains_by_id[WAGONS]
    authorise(desk, WAGONS)
    with pytest.raises(InputError, match="it is the limit of authority 1"):
        if joining:
            other.shunting.join(["train TANKS", WAGONS], "WAGONS")
        else:
            other.shunting.divide(WAGONS, [Part("WAGONS", vehicles=True), Part("VAN", vehicles=True)])
    assert {train.name for train in other.entries.situation.trains} == {"TANKS", before.name}


def test_no_leg_is_shown_as_permitted_on_an_assume_normal_that_has_lapsed(desk):
    def outcomes():
        return {each.outcome for each in review(planning.plan, desk.entries).tested if each.leg}

    planning = running_round(desk)
    assert outcomes() == {"permitted"}
    desk.shift.accept("Controller C", "Controller A", desk.shift.to_accept())
    assert "permitted" not in outcomes()
