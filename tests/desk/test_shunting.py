"""Dividing, joining and the order along a track, at desks with no window."""

from dataclasses import replace
from functools import partial
from io import BytesIO

import pytest
from pypdf import PdfReader

from stationlimits.desk.commissioning import Commissioning
from stationlimits.desk.desk import Desk
from stationlimits.desk.drafting import asking
from stationlimits.desk.entries import Entries
from stationlimits.desk.reports import report_asked_for
from stationlimits.desk.shunting import may_be_a_shunt
from stationlimits.desk.ways_forward import ways_of
from stationlimits.formats.case import Case
from stationlimits.formats.case_reader import read_case
from stationlimits.formats.case_writer import write_case
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.railway.shunting import Part
from stationlimits.railway.situation import Direction, Journey, Request, Situation, Train, train_id
from stationlimits.register.changes.worksites import Terms
from stationlimits.register.handover import handover
from stationlimits.register.model.rakes import Rake, with_rake
from stationlimits.register.model.state import Stale
from stationlimits.register.reading.records import EVERYTHING, log
from stationlimits.support.errors import InputError
from stationlimits.support.files import EXAMPLES
from tests.desk.working import draft_past_the_failed_home, id_of, station

MALLEE = "stations/mallee"
at = partial(id_of, at=MALLEE)
LOCO, WAGONS = train_id("LOCO"), train_id("WAGONS")


@pytest.fixture
def desk(live_desk):
    """A locomotive at the Down end of its wagons, on the main line."""
    desk = live_desk(at=MALLEE)
    desk.assume_normal(True)
    desk.place_train(Train("7K40", (at("MAIN"),)))
    desk.shunting.divide(train_id("7K40"), [Part("WAGONS", vehicles=True), Part("LOCO")])
    return desk


def place_rake(desk, rake):
    entries = desk.entries
    situation = with_rake(entries.analysis.layout, entries.situation, entries.in_force, rake)
    desk.change("place a rake", replace(entries, situation=situation))


def order(desk, track="MAIN"):
    return [id.removeprefix("train ") for id in desk.entries.situation.order.get(at(track), ())]


def history(desk):
    return " ".join(e.summary for e in desk.sync.read(lambda reader: log(reader, EVERYTHING, 99)))


def authorise(desk, to, train=LOCO):
    desk.choose_limit(to, train)
    desk.mark_shunt(True)
    number = desk.authorities.issue(desk.result, "Shunting").number
    desk.authorities.read_back(number)
    assert not any(authority.alarm for authority in desk.sync.recorded.in_force)
    return number


def test_a_division_reaches_another_desk_and_can_be_undone(desk, live_desk):
    assert desk.entries.draft.train == LOCO
    assert order(live_desk("Controller B", MALLEE)) == ["WAGONS", "LOCO"]
    assert "From the Up end of MAIN, the order is WAGONS, LOCO." in history(desk)
    desk.undo()
    assert [t.name for t in desk.entries.situation.trains] == ["7K40"] and not order(desk)


def test_a_train_keeps_its_place_when_renamed_and_loses_it_when_moved(desk):
    desk.place_train(Train("D1", (at("MAIN"),)), LOCO)
    assert order(desk) == ["WAGONS", "D1"]
    desk.place_train(Train("D1", (at("LOOP"),)), train_id("D1"))
    desk.place_train(Train("D1", (at("MAIN"),)), train_id("D1"))
    assert not order(desk)
    desk.choose_limit(at("MALLEE EAST"), train_id("D1"))
    assert desk.result.outcome == "refused"


def test_a_new_train_does_not_take_the_place_of_one_of_its_name(desk):
    desk.remove_train(LOCO)
    desk.place_train(Train("LOCO", (at("MAIN"),)))
    assert not order(desk)


def test_a_locomotive_leaves_its_wagons_comes_back_and_is_joined(desk):
    desk.authorities.fulfil(authorise(desk, at("MALLEE EAST")), [desk.entries.in_force[0].path[-1]])
    assert not order(desk)
    desk.authorities.fulfil(authorise(desk, WAGONS), [at("MAIN")])
    assert order(desk) == ["WAGONS", "LOCO"]
    assert [train.id for train in desk.shunting.neighbours(LOCO)] == [WAGONS]
    desk.shunting.join([LOCO, WAGONS], "7K41")
    assert desk.entries.situation.trains == (Train("7K41", (at("MAIN"),), heading=Direction.UP),)


def test_a_train_with_an_authority_keeps_its_place_through_other_changes(desk):
    number = authorise(desk, at("MALLEE EAST"))
    desk.shunting.divide(WAGONS, [Part("A", vehicles=True), Part("B", vehicles=True)])
    desk.authorities.suspend(number, "Stalled", [at("MAIN")])
    desk.authorities.issue(desk.authorities.moving_on(number), again=number)
    assert not desk.sync.recorded.in_force[0].alarm
    desk.authorities.cancel(number, "Not needed", [at("MAIN")])
    assert order(desk) == ["A", "B", "LOCO"]


def test_a_draw_up_is_issued_and_fulfilled_in_the_same_order(desk):
    number = authorise(desk, WAGONS)
    assert desk.entries.in_force[0].path == ()
    desk.set_state(at("LOOP"), State.CLEAR)
    assert not desk.sync.recorded.in_force[0].alarm
    for command in (
        lambda: desk.shunting.divide(WAGONS, [Part("A", True), Part("B", True)]),
        lambda: desk.shunting.join([WAGONS, LOCO], "X"),
    ):
        with pytest.raises(InputError, match="it is the limit of authority 1"):
            command()
    desk.authorities.fulfil(number, [at("MAIN")])
    assert order(desk) == ["WAGONS", "LOCO"]


def test_turning_the_order_round_under_an_authority_raises_the_alarm(desk):
    authorise(desk, at("MALLEE EAST"))
    desk.shunting.set_order(at("MAIN"), [LOCO, WAGONS])
    assert "occupied by WAGONS" in desk.sync.recorded.in_force[0].alarm


def test_nothing_says_from_which_end_a_train_entered_later_came(desk):
    number = authorise(desk, at("MALLEE EAST"))
    last = desk.entries.in_force[0].path[-1]
    desk.place_train(Train("6S52", (last,)))
    desk.authorities.fulfil(number, [last])
    assert not desk.entries.situation.order


def test_an_order_that_is_contradictory_loses_nothing(desk):
    desk.place_train(Train("6S52", (at("LOOP"),)))
    with pytest.raises(InputError, match="names 6S52, which is not on that track"):
        desk.shunting.set_order(at("MAIN"), [LOCO, WAGONS, train_id("6S52")])
    with pytest.raises(InputError, match="leaves out WAGONS"):
        desk.shunting.set_order(at("MAIN"), [LOCO])
    assert order(desk) == ["WAGONS", "LOCO"]


def test_a_rake_is_placed_on_the_side_given(desk):
    place_rake(desk, Rake("VAN", (at("MAIN"),), Direction.UP))
    place_rake(desk, Rake("TANK", (at("MAIN"),), Direction.DOWN))
    assert order(desk) == ["VAN", "WAGONS", "LOCO", "TANK"]
    with pytest.raises(InputError, match="already a train van"):
        place_rake(desk, Rake("van", (at("LOOP"),)))


def test_two_desks_cannot_both_change_one_order(desk, live_desk):
    other = live_desk("Controller B", MALLEE)
    desk.shunting.set_order(at("MAIN"), [LOCO, WAGONS])
    with pytest.raises(Stale):
        place_rake(other, Rake("VAN", (at("MAIN"),), Direction.UP))
    assert order(other) == ["LOCO", "WAGONS"]


def test_an_order_does_not_place_a_train_that_another_desk_has_moved(desk, live_desk):
    desk.shunting.set_order(at("MAIN"), [])
    other = live_desk("Controller B", MALLEE)
    desk.place_train(Train("LOCO", (at("1N"), at("MAIN"))), LOCO)
    other.shunting.set_order(at("MAIN"), [WAGONS, LOCO])
    assert not order(other)


def test_a_case_is_issued_with_the_order_that_the_desk_knows(desk):
    loco = Train("loco", (at("MAIN"),))
    case, request = (
        Situation(True, trains=(loco,)),
        Request(loco.id, Journey(Direction.DOWN, at("MALLEE EAST"))),
    )
    wagons = desk.entries.situation.trains_by_id[WAGONS]
    backwards = replace(case, trains=(loco, wagons), order={at("MAIN"): (loco.id, WAGONS)})
    with pytest.raises(InputError, match="disagree about the order on MAIN"):
        desk.authorities.issue_case(backwards, request)
    with pytest.raises(InputError, match="whether WAGONS is a rake"):
        desk.authorities.issue_case(replace(case, trains=(loco, replace(wagons, vehicles=False))), request)
    assert desk.authorities.issue_case(case, request)[1].number == 1
    desk.set_state(at("LOOP"), State.CLEAR)
    assert not desk.sync.recorded.in_force[0].alarm


@pytest.mark.parametrize("name", ["draw-up", "propelling-watched", "worksite-with-consent"])
def test_a_case_comes_to_the_desk_with_its_whole_request(name):
    case = read_case(EXAMPLES / "shunting" / f"{name}.yaml")
    entries = Entries.of_case(case)
    assert entries.request() == case.request
    asked = asking(entries.choosing_train(case.request.train), case.request)
    assert replace(asked.draft, passing=entries.draft.passing, reason=entries.draft.reason) == entries.draft


def handed_over(desk):
    pages = PdfReader(BytesIO(desk.sync.read(lambda reader: handover(reader, "Controller A")))).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


@pytest.mark.parametrize(
    ("side", "going_up"), [(Direction.UP, "refused"), (Direction.DOWN, "permitted"), (None, "refused")]
)
def test_vehicles_left_on_the_trains_own_track_bar_a_move_through_them(desk, side, going_up):
    desk.remove_train(WAGONS)
    number = authorise(desk, at("MALLEE EAST"))
    desk.authorities.cancel(number, "Stalled", [at("MAIN")], [Rake("VAN", (at("MAIN"),), side, LOCO)])
    desk.choose_limit(at("MALLEE WEST"), LOCO)
    assert desk.result.outcome == going_up
    assert "Vehicles are left on MAIN, as VAN." in history(desk)


def test_vehicles_are_left_between_a_train_and_its_limit(desk):
    number = authorise(desk, WAGONS)
    with pytest.raises(InputError, match="already a train LOCO"):
        desk.authorities.fulfil(number, [at("MAIN")], [Rake("LOCO", (at("MAIN"),))])
    desk.authorities.fulfil(number, [at("MAIN")], [Rake("VAN", (at("MAIN"),), Direction.UP, LOCO)])
    assert order(desk) == ["WAGONS", "VAN", "LOCO"]


def test_unnamed_vehicles_under_a_train_bar_every_movement_until_they_are_placed(desk):
    desk.remove_train(WAGONS)
    desk.set_state(at("MAIN"), State.OCCUPIED)  # As the first release kept vehicles left behind.
    for sign in ("MALLEE WEST", "MALLEE EAST"):
        desk.choose_limit(at(sign), LOCO)
        desk.mark_shunt(True)
        assert desk.result.outcome == "refused"
    case = Situation(True, trains=desk.entries.situation.trains)
    assert desk.authorities.issue_case(case, desk.entries.request())[1] is None
    assert list(desk.entries.unnamed_vehicles.values()) == [at("MAIN")]
    with pytest.raises(InputError, match="would lose the unnamed vehicles on MAIN"):
        desk.set_state(at("MAIN"), State.FAILED)
    assert "MAIN UNNAMED VEHICLES" in handed_over(desk)
    with pytest.raises(InputError, match="until the unnamed vehicles on MAIN have been placed"):
        desk.shunting.divide(LOCO, [Part("A"), Part("B")])
    desk.shunting.account_for_vehicles(at("MAIN"), Rake("VAN", (at("MAIN"),), Direction.UP))
    assert (desk.result.outcome, desk.entries.unnamed_vehicles) == ("permitted", {})


def test_a_case_may_mark_its_own_trains_track_as_occupied(desk):
    desk.clear_situation()
    loco = Train("LOCO", (at("MAIN"),))
    case = Situation(True, {at("MAIN"): State.OCCUPIED}, (loco,))
    assert desk.authorities.issue_case(case, Request(LOCO, Journey(Direction.DOWN, at("MALLEE EAST"))))[1]


def test_consent_does_not_open_a_blocked_track_with_unnamed_vehicles_on_it(desk, live_desk):
    desk.set_state(at("2A"), State.OCCUPIED)
    desk.worksites.block([at("2A")], "Track work", Terms("J. Nguyen", "Channel 4"))
    desk.choose_limit(at("MALLEE EAST"), LOCO)
    desk.give_consent([at("2A")], "J. Nguyen")
    assert "Vehicles with no name are left on 2A" in str(desk.result)
    with pytest.raises(InputError, match="Vehicles with no name"):
        desk.authorities.issue_case(Situation(True), desk.entries.request())
    assert list(desk.entries.unnamed_vehicles.values()) == [at("2A")]
    desk.shunting.account_for_vehicles(at("2A"), Rake("HOPPERS", (at("2A"),)))
    assert "occupied by HOPPERS" in desk.result.findings[0].message
    assert not live_desk("Controller B", MALLEE).entries.unnamed_vehicles


def test_the_rake_that_a_case_leaves_behind_is_put_on_the_desk(live_desk):
    desk, case = live_desk(at=MALLEE), read_case(EXAMPLES / "shunting" / "leave-the-wagons.yaml")
    number = desk.authorities.issue_case(case.situation, case.request)[1].number
    desk.authorities.cancel(number, "Not needed", [at("MAIN")])
    assert order(desk) == ["WAGONS", "LOCO"]


def test_the_handover_has_rakes_their_order_and_the_kind_of_movement(desk):
    desk.choose_limit(WAGONS)
    desk.mark_propelling(True)
    assert desk.result.outcome == "undetermined"
    desk.type_in("leading", " the  shunter ")
    desk.authorities.issue(desk.result, "Attach")
    for words in (
        "A shunt. Propelling, with the shunter at the leading end.",
        "WAGONS On MAIN, vehicles with no driver.",
        "From the Up end of MAIN, the order is WAGONS, LOCO.",
    ):
        assert words in handed_over(desk)


def test_a_draw_up_is_a_shunt_only_until_another_limit_is_chosen(desk):
    desk.choose_limit(WAGONS)
    assert (desk.entries.draft.direction, desk.entries.draft.shunt) == (Direction.UP, True)
    desk.choose_limit(at("MALLEE EAST"))
    assert not desk.entries.draft.shunt and may_be_a_shunt(desk.entries)
    assert not may_be_a_shunt(draft_past_the_failed_home(Desk(Entries(station()))).entries)


def test_a_shunt_is_offered_when_nothing_else_refuses_the_movement():
    desk = Desk(Entries.of_case(read_case(EXAMPLES / "shunting" / "occupied-block-not-a-shunt.yaml")))
    way = ways_of(desk.entries, desk.result)[0]
    assert "shunt" in way.words
    desk.take_way(way)
    assert desk.result.outcome == "permitted"
    through = Desk(Entries.of_case(read_case(EXAMPLES / "shunting" / "through-the-wagons.yaml")))
    through.mark_shunt(False)
    assert not any(way.request.shunt for way in ways_of(through.entries, through.result))


def test_a_shunt_into_a_block_asks_for_the_other_train_to_be_told_to_stay():
    desk = Desk(Entries.of_case(read_case(EXAMPLES / "shunting" / "occupied-block-train-may-move.yaml")))
    desk.enter_report(report_asked_for(desk.entries, desk.result.findings[0]))
    assert desk.result.outcome == "permitted"


def test_a_train_whose_restraint_is_relied_on_is_not_divided():
    desk = Desk(Entries.of_case(read_case(EXAMPLES / "protection" / "automatic-train-restrained.yaml")))
    desk.authorities.issue(desk.result, "Lamp out")
    (staying,) = (train for train in desk.entries.situation.trains if train.restrained)
    with pytest.raises(InputError, match="cannot be divided: it has been told to stay"):
        desk.shunting.divide(staying.id, [Part("A"), Part("B")])
    desk.close()


def test_a_joined_train_takes_the_length_that_is_given(desk):
    desk.shunting.join([WAGONS, LOCO], "7K41", 220)
    assert desk.entries.train.length == 220


def test_the_checklist_of_a_draw_up_names_its_track(desk):
    desk.choose_limit(WAGONS)
    number = desk.authorities.issue(desk.result, "Attach").number
    text = PdfReader(BytesIO(desk.authorities.checklist(number))).pages[0].extract_text()
    assert "Path: drawing up along MAIN. A shunt." in text and "to rake WAGONS" in text


def test_a_train_with_an_authority_keeps_its_place_on_an_edited_layout(desk):
    authorise(desk, at("MALLEE EAST"))
    edited = LayoutAnalysis(replace(station(MALLEE).layout, name="Mallee yard"))
    desk.sync.record(lambda writer, _: Commissioning.of_layout(writer, edited).record(writer))
    assert (desk.entries.analysis.layout.name, order(desk)) == ("Mallee yard", ["WAGONS", "LOCO"])


@pytest.mark.parametrize("how", ["whole", "divided", "left vehicles"])
def test_only_a_length_of_its_own_shows_that_a_trains_front_is_clear_of_points(live_desk, tmp_path, how):
    desk = live_desk(at=MALLEE)
    desk.assume_normal(True)
    desk.place_train(Train("LOCO", (at("1A" if how == "left vehicles" else "1N"),), length=60))
    if how == "divided":
        desk.shunting.divide(LOCO, [Part("WAGONS", vehicles=True), Part("LOCO")])
    elif how == "left vehicles":
        desk.authorities.fulfil(authorise(desk, at("1N")), [at("1N")], [Rake("WAGONS", (at("1A"),))])
    place_rake(desk, Rake("OTHERS", (at("1R"),)))
    other = live_desk("Controller B", MALLEE)
    other.choose_limit(at("MAIN"), LOCO)
    other.mark_shunt(True)
    assert other.result.outcome == ("permitted" if how == "whole" else "undetermined")
    entries = other.entries
    write_case(Case(entries.analysis, EXAMPLES / f"{MALLEE}.ttl", entries.situation), tmp_path / "case.yaml")
    assert read_case(tmp_path / "case.yaml").situation.trains == entries.situation.trains


def test_a_rake_is_not_lost_by_joining_it_to_a_train_that_another_desk_has_moved(desk, live_desk):
    live_desk("Controller B", MALLEE).place_train(Train("LOCO", (at("EA"),)), LOCO)
    with pytest.raises(Stale, match="another desk has just changed it"):
        desk.shunting.join([LOCO, WAGONS], "LOCO")
    assert desk.entries.situation.trains_by_id[WAGONS].tracks == (at("MAIN"),)
