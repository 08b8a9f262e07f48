"""What a feed or a railway's own rule adds must reach every verdict, alarm and printout."""

from dataclasses import replace

import pytest

from stationlimits.authority import watching
from stationlimits.authority.in_force import in_force_from
from stationlimits.authority.verdict import Outcome, judge, measures_of
from stationlimits.desk.desk import Desk
from stationlimits.desk.entries import Entries
from stationlimits.desk.ways_forward import raises_no_alarm
from stationlimits.formats.case import Case
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.indications import Indication, Indications
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import Situation, Train
from stationlimits.register.changes.worksites import Terms
from stationlimits.register.handover import handover
from tests.desk.panel import Panel, all_normal
from tests.desk.working import draft_past_the_failed_home, id_of
from tests.helpers.our_railway import pages_of
from tests.helpers.sketch import LONG, STRAIGHT, drawn, request, situation, standing

NO_OPPOSING = """
@prefix sl: <urn:stationlimits:ontology#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
<urn:ours:no-opposing> a sl:Rule ; sl:ruleId "no-opposing" ; rdfs:label "No opposing signal" ;
    sl:effect sl:Refuse ; sl:basis sl:Stated ; sl:paraphrase "However many blocks lie between." ;
    sl:check [
        sl:message "{subject} is cleared towards it." ;
        sl:query "SELECT ?subject WHERE { [] sl:involves/sl:madeBy ?subject . ?subject a sl:Signal }"
    ] .
"""


@pytest.fixture
def where(tmp_path):
    return str(tmp_path / "register.sqlite")


@pytest.fixture
def desk(live_desk):
    return live_desk()


@pytest.fixture
def panel(desk):
    """Authority 1 has been read back, on a railway that a feed follows."""
    made = Panel(desk).show(WA="occupied")
    desk.authorities.issue(draft_past_the_failed_home(desk).result)
    desk.authorities.read_back(1)
    return made


def sheet(desk):
    return " ".join(" ".join(pages_of(desk.sync.read(lambda reader: handover(reader, "A")))).split())


def test_a_case_opened_at_a_desk_keeps_a_train_that_may_be_moving():
    now = situation(standing("T", "M1"), standing("X", "M2", may_be_moving=True))
    case = Case(LayoutAnalysis(drawn(STRAIGHT)), None, now, request("M3"))
    assert Entries.of_case(case).result().outcome is case.verdict().outcome is Outcome.REFUSED


@pytest.mark.parametrize("state", ["blocked", "failed-clear"])
def test_a_followed_case_keeps_such_a_train_on_a_track_that_would_hide_it(state):
    trains = standing("T", "M1"), standing("X", "M2", may_be_moving=True)
    clear = dict.fromkeys(("W", "M3", "M4", "M5", "E"), "clear")
    now = replace(situation(*trains, M2=state, S2="stop", S7="stop", **clear), followed=True)
    case = Case(LayoutAnalysis(drawn(STRAIGHT)), None, now, request("M3", consent=(("M2", "Ganger"),)))
    assert Entries.of_case(case).result().outcome is case.verdict().outcome is Outcome.REFUSED


@pytest.mark.parametrize("followed", [False, True])
def test_no_case_is_issued_onto_a_train_that_may_be_moving(desk, followed):
    asked = measures_of(draft_past_the_failed_home(desk).result).request
    desk.set_state(id_of("MAIN"), State.CLEAR)
    stated = all_normal(desk.entries.analysis.layout) | {id_of("WD2"): State.FAILED}
    del stated[id_of("MAIN")], stated[id_of("WA")]
    trains = (*desk.entries.situation.trains, Train("X", (id_of("MAIN"),), may_be_moving=True))
    verdict, issued = desk.authorities.issue_case(Situation(True, stated, trains, followed=followed), asked)
    assert (verdict.outcome is Outcome.PERMITTED, issued) == (False, None)


def test_the_handover_of_a_followed_railway_has_the_alarms_that_the_desk_has(desk, panel):
    assert "ALARM" not in sheet(desk)
    panel.show(MAIN="occupied")
    assert desk.alarms.causes[1] in sheet(desk)
    panel.show(MAIN="clear").set(WD11="failed").show(WD11="normal")
    assert "Points WD11 lost detection under the authority." in sheet(desk)


def test_the_handover_has_a_threat_to_a_worksite_that_only_a_feed_showed(desk, panel):
    loop = [id_of("LOOP A")]
    desk.worksites.block(loop, "Ballasting", Terms("P. Officer", "Radio 2"), empty=loop)
    panel.show(**{"LOOP A": "occupied"})
    assert desk.alarms.at_worksites[0].words in sheet(desk)


def test_the_handover_does_not_say_that_a_train_which_has_moved_is_at_a_stand(desk):
    panel = Panel(desk).show(EA="occupied")
    desk.feed.name_occupancy(id_of("EA"), "6S52", at_a_stand=False)
    panel.show()
    assert "at a stand" not in sheet(desk)
    assert "6S52 It may be moving" in sheet(desk)


def test_no_way_forward_moves_points_under_an_authority_when_the_feed_is_lost(desk, panel):
    panel.lose()
    known, acceptable = desk.entries.known.situation, raises_no_alarm(desk.entries)
    assert acceptable(known.with_state(id_of("WD9"), State.FAILED))
    assert not acceptable(known.with_state(id_of("WD11"), State.REVERSE))


@pytest.mark.parametrize("many", [0, watching.MANY])
def test_a_rule_written_by_hand_raises_its_alarm_from_beyond_a_clear_block(many, monkeypatch):
    monkeypatch.setattr(watching, "MANY", many)
    signals = "".join(f"cas U{n} n{n - 1} E{n} \n cas D{n} n{n} E{n} \n" for n in range(2, 12))
    analysis = LayoutAnalysis(drawn(LONG + signals)).under((("no-opposing.ttl", NO_OPPOSING),))
    authority = in_force_from(judge(analysis, situation(standing("T", "M1")), request("M2")), 1)
    desk = Desk(replace(Entries(analysis, situation(), stopped_at=1000), in_force=(authority,)))
    states = {id: Indication(state, 0) for id, state in all_normal(analysis.layout).items()}
    states["M1"] = Indication(State.OCCUPIED, 0)
    desk.follow(Indications(states, good_until=2000))
    assert not desk.alarms.causes
    desk.follow(Indications(states | {"U9": Indication(State.PROCEED, 1)}, good_until=2000))
    assert desk.alarms.causes == {1: "U9 is cleared towards it."}
