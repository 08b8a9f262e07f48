"""What indications mean at one desk with no register, at Wandoo."""

import io
import time
from dataclasses import replace

import pytest
from pypdf import PdfReader

from stationlimits.authority.verdict import Outcome
from stationlimits.desk.desk import Desk
from stationlimits.desk.entries import Entries
from stationlimits.desk.reports import ProvedClear, report_asked_for
from stationlimits.documents.checklist import checklist_pdf
from stationlimits.formats.case import Case
from stationlimits.formats.case_reader import read_case
from stationlimits.formats.case_writer import write_case
from stationlimits.railway.indications import NO_DETECTION, SAID_UNKNOWN
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import Train
from stationlimits.support.errors import InputError
from stationlimits.support.files import EXAMPLES
from tests.desk.panel import Panel
from tests.desk.working import draft_past_the_failed_home, id_of, station

PERMITTED, UNDETERMINED, REFUSED = Outcome.PERMITTED, Outcome.UNDETERMINED, Outcome.REFUSED


@pytest.fixture
def desk():
    made = Desk(Entries(station()))
    yield made
    made.close()


@pytest.fixture
def panel(desk):
    """1K21 may pass the failed home signal, and run to the starting signal."""
    made = Panel(desk).show(WA="occupied")
    draft_past_the_failed_home(desk)
    assert desk.result.outcome is PERMITTED
    return made


def messages(desk):
    return " ".join(finding.message for finding in desk.result.findings)


def disputed(desk):
    return {desk.entries.analysis.layout.name_of(id) for id in desk.entries.known.disagreements}


def test_what_is_not_indicated_is_unknown_though_normal_is_assumed(desk):
    panel = Panel(desk)
    del panel.states[id_of("MAIN")]
    panel.show(WA="occupied")
    assert draft_past_the_failed_home(desk).result.outcome is UNDETERMINED
    desk.set_state(id_of("MAIN"), State.CLEAR)
    assert desk.result.outcome is PERMITTED
    known = desk.entries.known
    assert [known.source(id_of(name)).indicated for name in ("MAIN", "WD2", "WD11")] == [False, False, True]


def test_nothing_indicated_counts_once_the_heartbeat_has_run_out(desk, panel):
    desk.entries.clock.offset = 11
    assert desk.result.outcome is UNDETERMINED
    assert desk.entries.result().outcome is UNDETERMINED
    desk.follow(panel.snapshot(seconds=15))
    assert desk.result.outcome is PERMITTED
    desk.entries.clock.offset = 16
    desk.refresh_if_stale()
    assert desk.entries.whole.track(id_of("MAIN")) is State.UNKNOWN
    assert desk.entries.whole.signal(id_of("WD2")) is State.FAILED


def test_undo_brings_no_indication_back(desk, panel):
    desk.type_in("speed", "10")
    panel.show(MAIN="occupied")
    assert desk.undo_words == "type the speed"
    desk.undo()
    assert desk.result.outcome is REFUSED


@pytest.mark.parametrize(
    ("name", "entered", "fits", "contradicts"),
    [
        ("WD2", "failed", "stop", "proceed"),
        ("WD11", "normal-secured", "failed", "reverse"),
        ("MAIN", "failed-clear", "occupied", "blocked"),
    ],
)
def test_a_persons_word_stands_until_contradicted_and_is_then_unknown_until_settled(
    desk, panel, name, entered, fits, contradicts
):
    desk.set_state(id_of(name), State(entered))
    panel.show(**{name: fits})
    assert desk.result.outcome is PERMITTED
    panel.show(**{name: contradicts})
    assert (desk.result.outcome, disputed(desk)) == (UNDETERMINED, {name})
    with pytest.raises(InputError, match="still contradicts"):
        desk.feed.keep_entry(id_of(name))
    panel.show(**{name: fits})
    assert (desk.result.outcome, disputed(desk)) == (UNDETERMINED, {name})
    desk.feed.keep_entry(id_of(name))
    assert (desk.result.outcome, disputed(desk)) == (PERMITTED, set())


def test_taking_the_indication_withdraws_the_entry(desk, panel):
    panel.show(WD2="proceed")
    desk.feed.take_indication(id_of("WD2"))
    assert desk.entries.whole.signal(id_of("WD2")) is State.PROCEED
    assert not desk.entries.situation.stated


def test_an_old_entry_does_not_stand_in_for_a_lost_feed_but_a_new_one_does(desk):
    desk.set_state(main := id_of("MAIN"), State.CLEAR)
    Panel(desk).show().lose()
    assert desk.entries.whole.track(main) is State.UNKNOWN
    desk.set_state(main, State.CLEAR)
    assert desk.entries.whole.track(main) is State.CLEAR


def test_a_garbled_indication_might_be_a_proceed(desk, panel):
    panel.garble("WD2")
    assert desk.result.outcome is UNDETERMINED
    assert "cannot be read" in desk.entries.known.source(id_of("WD2")).note


@pytest.mark.parametrize("why", [SAID_UNKNOWN, NO_DETECTION])
def test_a_persons_word_stands_when_the_gateway_itself_does_not_know(desk, panel, why):
    desk.set_state(id_of("WD11"), State.NORMAL_SECURED)
    assert panel.garble("WD2", why).garble("WD11", why).desks[0].result.outcome is PERMITTED
    assert panel.garble("MAIN", why).desks[0].result.outcome is UNDETERMINED


def test_a_train_that_only_the_feed_knows_may_be_moving_until_it_is_said_to_stand(desk, panel):
    panel.describe("6S52", "LOOP A").show(**{"LOOP A": "occupied"})
    assert (desk.result.outcome, "6S52 may be moving" in messages(desk)) == (UNDETERMINED, True)
    desk.feed.at_a_stand("train 6S52")
    assert desk.result.outcome is PERMITTED
    assert not desk.entries.unnamed_vehicles
    desk.place_train(replace(desk.entries.situation.trains[1], tripcock=State.ISOLATED), "train 6S52")
    panel.describe("6S52", "LOOP A", "LOOP B").show(**{"LOOP B": "occupied"})
    assert (desk.result.outcome, disputed(desk)) == (UNDETERMINED, set())
    panel.describe("6S52", "LOOP A").show(**{"LOOP B": "clear"})
    assert desk.result.outcome is UNDETERMINED
    desk.feed.at_a_stand("train 6S52")
    assert desk.entries.whole.trains_by_id["train 6S52"].tripcock is State.ISOLATED


def test_a_block_is_held_against_a_train_that_may_be_coming(desk, panel):
    panel.describe("6S52", "EA").show(EA="occupied")
    assert desk.result.outcome is PERMITTED
    assert [f.subject for f in desk.result.findings if f.rule == "hold-block"] == ["EAST END"]


def test_a_name_follows_its_occupancy_and_goes_when_the_train_leaves(desk):
    panel = Panel(desk).show(MAIN="occupied")
    desk.feed.name_occupancy(id_of("MAIN"), "2B44")
    assert desk.entries.train.at_a_stand
    for behind, ahead in (("MAIN", "12N"), ("12N", "12A"), ("12A", "EA")):
        panel.show(**{ahead: "occupied"}).show(**{behind: "clear"})
        assert [(t.tracks, t.may_be_moving) for t in desk.entries.whole.trains] == [((id_of(ahead),), True)]
    panel.show(EA="clear")
    assert (desk.entries.situation.trains, desk.entries.train, disputed(desk)) == ((), None, set())


def test_a_train_entered_where_the_feed_has_none_is_a_disagreement(desk):
    Panel(desk).describe("1K21", "EA").show(EA="occupied")
    assert draft_past_the_failed_home(desk).result.outcome is UNDETERMINED
    assert "indicated on EA" in desk.entries.known.disagreements["train 1K21"].words
    desk.feed.take_indication("train 1K21")
    assert [train.tracks for train in desk.entries.whole.trains] == [(id_of("EA"),)]


def test_vehicles_left_stand_over_a_clear_track(desk, panel):
    desk.place_train(Train("WAGONS", (id_of("MAIN"),), vehicles=True))
    assert (desk.result.outcome, disputed(desk)) == (REFUSED, set())


def test_occupancy_out_of_sequence_is_told_from_a_train_and_neither_is_clear(desk, panel):
    panel.show(MAIN="occupied")
    assert (desk.entries.known.out_of_sequence, desk.result.outcome) == ({id_of("MAIN")}, REFUSED)
    panel.show(MAIN="clear")
    assert desk.result.outcome is PERMITTED
    panel.show(EA="occupied").show(**{"12A": "occupied"})
    assert not desk.entries.known.out_of_sequence


def test_a_train_that_vanishes_is_not_clear_until_that_is_settled(desk, panel):
    panel.show(EA="occupied").show(**{"12A": "occupied"}).show(EA="clear")
    panel.show(**{"12A": "clear"})
    assert (disputed(desk), desk.result.outcome) == ({"12A"}, UNDETERMINED)
    # The next track's indication was only late.
    panel.show(**{"12N": "occupied"})
    assert (disputed(desk), desk.entries.known.out_of_sequence) == (set(), set())
    panel.show(**{"12N": "clear"})
    desk.entries.clock.offset = 5
    panel.show(MAIN="occupied").show(MAIN="clear")
    assert "12N" in disputed(desk)
    desk.set_state(id_of("12N"), State.CLEAR)
    assert (disputed(desk), desk.result.outcome) == (set(), PERMITTED)


def test_a_circuit_that_is_indicated_failed_is_proved_clear_from_its_finding(desk, panel):
    panel.show(MAIN="failed")
    report = report_asked_for(desk.entries, desk.result.findings[0])
    assert report == ProvedClear(id_of("MAIN"))
    desk.enter_report(report)
    assert (disputed(desk), desk.result.outcome) == (set(), PERMITTED)


def test_a_track_is_no_longer_proved_clear_once_a_train_may_have_run_onto_it(desk, panel):
    desk.set_state(id_of("MAIN"), State.FAILED_CLEAR)
    panel.show(MAIN="occupied", EA="occupied").show(**{"12A": "occupied", "12N": "occupied"})
    panel.show(**{"EA": "clear", "12A": "clear"}).show(**{"12N": "clear"})
    assert (disputed(desk), desk.result.outcome) == ({"MAIN"}, UNDETERMINED)
    desk.feed.take_indication(id_of("MAIN"))
    assert desk.entries.whole.track(id_of("MAIN")) is State.FAILED


def test_an_arm_is_assumed_only_if_it_has_never_been_indicated():
    desk = Desk(Entries(station(at := "stations/jarrah")))
    desk.assume_normal(True)
    panel = Panel(desk, at=at).show()
    arm = next(arms[0] for arms in station(at).layout.arms_of.values())
    assert desk.entries.whole.trainstop(arm) is State.RAISED
    panel.states[arm.id] = panel.states[arm.signal]._replace(state=State.LOWERED, at=time.time())
    panel.show()
    del panel.states[arm.id]
    panel.show()
    assert desk.entries.whole.trainstop(arm) is State.UNKNOWN


def test_a_second_train_that_loses_its_description_is_not_hidden_by_the_first(desk, panel):
    panel.describe("6S52", "WA").show()
    panel.describe("6S52").show()
    assert (disputed(desk), desk.result.outcome) == ({"WA"}, REFUSED)


def test_the_checklist_marks_what_was_indicated_and_when(desk, panel):
    pages = PdfReader(io.BytesIO(checklist_pdf([desk.result]))).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    at = time.strftime("%H:%M:%S", time.localtime(panel.states[id_of("WD11")].at))
    assert f"[state of WD11 indicated at {at}]" in text
    assert "WD2 indicated" not in text


def test_a_saved_case_is_judged_as_it_was_at_the_desk(desk, panel, tmp_path):
    panel.describe("6S52", "LOOP A").show(**{"LOOP A": "occupied"})
    entries, file = desk.entries, tmp_path / "saved.yaml"
    layout_file = EXAMPLES / "stations" / "wandoo.ttl"
    write_case(
        Case(analysis=station(), layout_file=layout_file, situation=entries.whole, request=entries.request()),
        file,
    )
    assert read_case(file).verdict().findings == desk.result.findings
