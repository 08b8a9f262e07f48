"""Files saved by release 0.2.0 open whole in this one.

The samples are never written again, and what is said of them here never changes. They hold what was new in
that release. The folder is numbered for the release, and each format has a version of its own.
"""

import io
import json
import shutil
import zipfile
import zlib
from contextlib import closing
from datetime import UTC, date, datetime
from hashlib import sha256
from pathlib import Path

import pytest
from pyoxigraph import RdfFormat, parse
from pypdf import PdfReader

import stationlimits
from stationlimits import InputError
from stationlimits.authority.blocking import worksites_of
from stationlimits.desktop.settings import Settings
from stationlimits.feed.receiver import Receiver
from stationlimits.feed.recording import Recording
from stationlimits.formats.case_reader import open_layout, read_case
from stationlimits.formats.plan_file import parse_plan
from stationlimits.knowledge.ontology.layout_reader import read_layout
from stationlimits.knowledge.ontology.layout_writer import layout_text
from stationlimits.knowledge.rules.local.local_pack import LocalPack
from stationlimits.knowledge.rules.local.pack_zip import read_zip
from stationlimits.knowledge.rules.local.rule_form import form_of
from stationlimits.knowledge.rules.our_railway import Directions
from stationlimits.knowledge.rules.rule_file import RuleFile
from stationlimits.layouts.editing.exporting import without_derived
from stationlimits.layouts.editing.mapping_csv import with_mapping_from
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import Journey, Request, Train
from stationlimits.register.changes import ending, settling, worksites
from stationlimits.register.location import Location, RegisterError
from stationlimits.register.policy import Policy
from stationlimits.register.reading.in_service import in_service, rules_of
from stationlimits.register.reading.records import entries_since, records
from stationlimits.register.storage.backup import verify
from stationlimits.register.storage.store import Register
from stationlimits.register.storage.stored_form import plain, read_state
from stationlimits.support.files import data_folder
from stationlimits.training.marking.answer import answer_text, parse_answer
from stationlimits.training.printouts.debrief import debrief_pdf
from stationlimits.training.records.records import Records
from stationlimits.training.scenarios.reader import read_scenario
from stationlimits.training.scenarios.scenario import replay
from stationlimits.training.shifts.actions import Finish, stored
from stationlimits.training.shifts.debrief import debrief_text
from stationlimits.training.shifts.file import read_shift
from stationlimits.training.shifts.journal import read_journal
from stationlimits.training.shifts.review import packed_pictures, parse_review
from stationlimits.training.shifts.run import resume
from tests.released.test_stored_formats import column, database, keeps, placed, text_of

SAMPLES = Path(__file__).parent / "version-2"
WANDOO = SAMPLES / "wandoo.ttl"
OWN = "urn:example:wandoo#"
RAILWAY, MAIN, WA, WD2, WD4 = (
    OWN + name for name in ("layout", "track-main", "track-wa", "signal-wd2", "signal-wd4")
)
DIGEST = "03fa0ec13c89cc9627a634832262c5dbbcceb6c1f97298bcf4539696aa2b9256"
LAST_HASH = "d0cf184d54d554c0422c5e9276e76b61261218f29a7f0df8eace3af10f3d8342"
EVENTS = 77


def short(states):
    return {id.removeprefix(OWN): state for id, state in states.items()}


def test_the_samples_are_as_they_were_released():
    files = {file.name: file.read_bytes() for file in SAMPLES.iterdir()}
    assert sha256(b"".join(files[name] for name in sorted(files))).hexdigest() == DIGEST


@pytest.mark.parametrize("name", ["wandoo.ttl", "wandoo.rdf", "wandoo.jsonld"])
def test_a_layout_is_understood_whole_in_each_syntax(name):
    analysis = open_layout(SAMPLES / name)
    layout = without_derived(analysis.layout)
    (station,) = layout.stations.values()
    assert (layout.name, layout.other_statements) == ("Wandoo – café", ())
    assert [problem for problem in analysis.problems if problem.fault] == []
    assert (station.stays_clear_minutes, station.shunt_past_departure) == (20, True)
    assert layout.nodes[f"{OWN}node-wd11"].clearance == 45.5
    assert layout.nodes[f"{OWN}node-wd13"].hand_worked
    assert [(row.topic, row.payload, row.meaning, len(row.things)) for row in layout.mapping] == [
        ("plant/11/n", "0", "not normal", 1),
        ("plant/11/n", "1", "normal", 1),
        ("plant/11T", "0", "occupied", 3),
        ("plant/11T", "1", "clear", 3),
        ("plant/2", "G", "proceed", 1),
        ("plant/2", "R", "stop", 1),
        ("plant/MT", "1", "clear", 1),
        ("plant/beat", "*", "alive", 1),
        ("plant/berth", "*", "train", 1),
        ("plant/berth", "----", "no train", 1),
    ]
    assert [row.things for row in layout.mapping if row.to_check] == [(MAIN,)]
    assert {*parse(layout_text(layout), RdfFormat.TURTLE)} >= {*parse(path=WANDOO)}


def test_a_mapping_table():
    analysis = open_layout(WANDOO)
    assert with_mapping_from(SAMPLES / "mapping.csv", analysis) == analysis.layout


def test_a_case():
    case = read_case(SAMPLES / "case.yaml")
    situation, loop = case.situation, (f"{OWN}track-loop-a",)
    assert short(situation.stated) == {
        "node-wd13": "normal",
        "track-11n": "failed-clear",
        "track-12r": "failed",
        "track-main": "blocked",
    }
    assert short(situation.speed_limits) == {"track-11a": 10}
    assert short(situation.order) == {"track-loop-a": ("train WAGONS", "train LOCO")}
    assert situation.trains == (
        Train("W1", (WA,), length=200, may_be_shorter=True, heading="down"),
        Train("WAGONS", loop, length=400, vehicles=True, clear_of=(f"{OWN}node-wd11",)),
        Train("LOCO", loop, length=20, restrained=True),
    )
    assert case.request == Request(
        "train W1",
        Journey("down", WD4),
        (WD2,),
        shunt=True,
        propelling=True,
        leading="The shunter",
        consent=((MAIN, "The protection officer"),),
        confirmed=("rule-gates",),
    )
    read_zip(SAMPLES / "local-pack.zip").save(LocalPack.read())
    assert case.verdict().path == ("11A", "11N", "MAIN")


def test_a_case_saved_from_a_feed_assumes_no_points_or_tracks():
    case = read_case(SAMPLES / "case-from-a-feed.yaml")
    assert case.situation.followed and case.situation.trains[0].may_be_moving
    assert case.situation.track(MAIN) is State.UNKNOWN
    assert case.verdict().outcome != "permitted"


def test_a_plan_and_a_goal():
    plan, goal = read_case(SAMPLES / "plan.yaml"), read_case(SAMPLES / "goal.yaml")
    assert len(plan.plan) == 5
    assert (plan.expect.legs, plan.expect.trains) == (("permitted", "permitted"), {"7K41": ("MAIN",)})
    assert plan.expect.unmet(plan.tested_plan()) == []
    assert (goal.goal.train, goal.goal.to, goal.goal.direction) == ("train LOCO", f"{OWN}signal-wd6", "down")
    assert goal.tested_plan().outcome == "permitted"


def test_a_scenario():
    scenario = read_scenario(SAMPLES / "scenario.yaml")
    steps = scenario.steps
    assert (scenario.topic, scenario.analysis.layout) == ("Shunting and worksites", read_layout(WANDOO))
    assert [step.expect for step in steps if step.is_question] == ["permitted", "refused", "undetermined"]
    assert [[train.name for train in step.situation.trains] for step in steps[1::2]] == [
        *(["W1"], ["WAGONS", "L40"], ["W2"])
    ]
    assert steps[1].request.consent == ((MAIN, "the protection officer"),)
    assert replay(scenario) == []


def test_a_local_pack():
    pack = read_zip(SAMPLES / "local-pack.zip")
    ours, form = pack.ours, pack.ours.form
    assert (ours.name, ours.edition, ours.spelling) == ("Wandoo notices", "issue 4", {"K": "King"})
    assert (ours.directions, len(ours.procedures), len(ours.words)) == (Directions("West", "East"), 5, 6)
    assert (form.heading, form.number, form.footer) == ("Wandoo Railway", "WR 12", "Keep for a year.")
    assert (form.fields, form.paper, form.logo[1:4]) == (
        ("Radio channel", "Driver's depot"),
        "Letter",
        b"PNG",
    )
    rule = form_of(RuleFile(Path("rule-slow.ttl"), dict(pack.texts)["rule-slow.ttl"]))
    assert (rule.speed, rule.words, rule.names, rule.stations) == (
        8,
        "Sound your horn",
        ("WD2",),
        ("Wandoo",),
    )
    assert (rule.period.start.year, rule.period.end.year) == (2020, 2120)
    pack.save(LocalPack.read())
    assert "rule-slow" in {finding.rule for finding in stationlimits.check(SAMPLES / "case.yaml").findings}


def test_a_recording():
    recording, receiver = Recording(SAMPLES / "recording.feed"), Receiver(open_layout(WANDOO), live=False)
    connected, *messages, lost, refused = recording.entries()
    assert (recording.began, recording.length) == (datetime(2030, 1, 1, 8, tzinfo=UTC), 7)
    assert (connected.message, connected.lost) == (None, "")
    assert (lost.lost, lost.outage, refused.outage) == ("the broker is lost", True, False)
    assert (messages[0].message.retained, messages[-2].message.payload) == (True, b"\xff\x00")
    for entry in messages:
        receiver.receive(entry.message, entry.seconds)
    shown = receiver.snapshot(3).indications
    assert (shown.states[WD4].state, shown.states[f"{OWN}track-11r"].state) == ("failed", "clear")
    assert shown.trains["1K21"].tracks == (WA,)


def test_a_shift():
    shift = read_shift(SAMPLES / "shift.yaml")
    (service,), (party,) = shift.timetable, shift.work_parties
    assert (shift.id, shift.title, shift.order, shift.seed) == ("wandoo-night", "A night at Wandoo", 9, 7)
    assert (shift.time_of(0), shift.seconds, shift.visibility) == ("23:55", 600, 400)
    assert (service.train.name, service.train.length, service.train.gauge) == ("1K21", 300, 1435)
    assert [move.journey for move in service.moves] == [Journey("down", WD4, (MAIN,))]
    assert [(f.at, f.thing, f.mended) for f in shift.failures] == [
        (0, WD2, None),
        (60, f"{OWN}track-sdg", 240),
    ]
    assert (party.name, party.at, party.tracks) == ("Ganger", 120, (f"{OWN}track-loop-b",))


def test_a_journal_resumes_where_it_was_left(tmp_path):
    file = Path(shutil.copy(SAMPLES / "journal.jsonl", tmp_path))
    sitting, lines = read_journal(file), map(json.loads, text_of(file).splitlines())
    assert (sitting.trainee, sitting.assessment, sitting.day) == ("Trainee 1", True, date(2030, 1, 1))
    assert keeps([*map(stored, sitting.actions)], [line for line in lines if "do" in line])
    review = Records(database(SAMPLES / "training.sql", tmp_path)).review(1)
    with closing(resume(file)) as run:
        assert (run.now, run.desk.entries.in_force) == (325, ())
        assert [(train.name, train.tracks) for train in run.truth.trains] == [("1K21", (MAIN,))]
        # The records hold the same sitting, as it was finished at this second.
        assert run.truth.stated == review.picture_at(325).stated
        unsafe = [moment.at for moment in run.scene.moments if moment.grade == "unsafe"]
        assert unsafe == [moment.at for moment in review.debrief.unsafe] != []
        run.advance(5)
        run.do(Finish())
    assert read_journal(file).finished


def test_settings():
    placed(SAMPLES / "settings.ini", data_folder() / "settings.ini")
    settings = Settings()
    screen, geometry = settings.diagram_window
    assert (settings.speaks_calls, settings.diagram_place, settings.live_railway) == (
        False,
        "window",
        RAILWAY,
    )
    assert (screen, geometry.data()) == ("Screen 2", b"\x01\xd9\xd0\xcb")
    assert settings.feed == ("mqtts://desk1@broker.invalid:8883", RAILWAY)


@pytest.fixture
def register(tmp_path):
    with closing(Register(Location(database(SAMPLES / "register.sql", tmp_path)), create=False)) as opened:
        yield opened


def test_a_register_is_whole_and_its_checklists_can_be_reprinted(register):
    with register.reading() as reader:
        verified, found = verify(reader, LAST_HASH), list(records(reader))
        pdfs = [reader.document(digest) for record in found for digest in record.checklists]
        assert reader.policy == Policy(
            "Western control", second_check_of_commissioning=True, normal_minutes=600
        )
        assert rules_of(reader, reader.local_rules) == read_zip(SAMPLES / "local-pack.zip").texts
        assert {"handover", "plan", "feed", "blocking", "normal confirmed", "acknowledged"} <= {
            entry.kind for entry in entries_since(reader, RAILWAY, 0)
        }
    assert (verified.faults, verified.events) == ((), EVENTS)
    assert [(r.number, r.train, r.status) for r in found] == [
        (1, "1K21", "fulfilled"),
        (2, "1K21", "cancelled"),
        (3, "6S56", "cancelled"),
        (4, "1K23", "read back"),
    ]
    assert (found[0].controller, found[0].checked_by) == ("Desk 1", "Desk 2")
    assert {"wrong read-back", "overrun", "corrected"} <= {entry.kind for entry in found[0].history}
    for record, pdf in zip(found, pdfs, strict=True):
        assert record.train in PdfReader(io.BytesIO(pdf)).pages[0].extract_text()


def test_no_field_of_a_stored_desk_or_plan_is_passed_over(register):
    states = column(register.location.file, f"SELECT state FROM event WHERE seq <= {EVENTS}")
    assert all(keeps(plain(read_state(state)), json.loads(state)) for state in states)
    (text,) = {text for state in states for text in read_state(state).plans.values()}
    plan, goal = parse_plan(text, open_layout(WANDOO)), read_case(SAMPLES / "goal.yaml")
    assert (plan.goal, plan.first_leg, plan.under_way) == (goal.goal, 1, False)
    assert "WD6" in plan.sentences[-1]
    with pytest.raises(InputError, match="newer"):
        parse_plan(text.replace("format_version: 1", "format_version: 1999"), plan.analysis)


@pytest.mark.parametrize(
    ("key", "value", "holder"),
    [
        ("behind_trains", [WA], lambda state: state),
        ("case_alarm", "WD2 is at PROCEED.", lambda state: state["in_force"][0]),
        ("confirmed", ["rule-gates"], lambda state: state["in_force"][0]["request"]),
        ("runs_past", [WD2], lambda state: state["in_force"][0]["holds"][0]),
    ],
)
def test_a_released_key_that_the_sample_does_not_use_is_kept(key, value, holder, register):
    texts = column(register.location.file, "SELECT state FROM event ORDER BY seq")
    state = next(s for s in map(json.loads, texts) if s["in_force"] and s["in_force"][0]["holds"])
    holder(state)[key] = value
    assert keeps(plain(read_state(json.dumps(state))), state)


def test_work_goes_on_in_a_register_that_was_following_a_feed(register):
    with register.writing("Desk 3") as writer:
        version, state = in_service(writer, RAILWAY), writer.latest(RAILWAY).state
        assert state.situation.followed and state.disagreements and state.authority(4).alarm
        (site,) = worksites_of(state.blocking)
        settling.stop_following(writer, version)
        ending.end(writer, version, 4, (WA,), cancelled_for="The train is disabled")
        worksites.hand_back(writer, version, site, site.tracks, "Ganger", State.CLEAR)
    with register.reading() as reader:
        state = reader.latest(RAILWAY).state
        assert (verify(reader, LAST_HASH).faults, state.in_force, state.blocking) == ((), (), {})


def test_training_records(tmp_path):
    file = database(SAMPLES / "training.sql", tmp_path)
    kept = Records(file)
    shift, done, unfinished = map(kept.attempt, (1, 2, 3))
    assert (shift.result.passed, shift.original_result.passed, done.result.passed) == (True, False, True)
    assert (len(done.answers), unfinished.finished) == (3, None)
    scenario, answers = kept.resume(unfinished.id)
    assert scenario.steps == read_scenario(SAMPLES / "scenario.yaml").steps
    assert {i: (a.authorised, a.by_signal) for i, a in answers.items()} == {
        1: (True, False),
        3: (False, True),
    }
    texts = column(file, "SELECT answer FROM answer")
    assert any(json.loads(text)["facts"] for text in texts)
    for text in texts:
        now, then = json.loads(answer_text(parse_answer(text, scenario))), json.loads(text)
        assert keeps(now, then | {"format_version": now["format_version"]})
    with pytest.raises(InputError, match="newer"):
        parse_answer(json.dumps(then | {"format_version": 1999}), scenario)


def test_a_debrief(tmp_path):
    file = database(SAMPLES / "training.sql", tmp_path)
    kept, shift = Records(file), text_of(SAMPLES / "shift.yaml")
    review = kept.review(1)
    (debrief,), (pictures,) = (column(file, f"SELECT {name} FROM shift") for name in ("debrief", "pictures"))
    now, then = json.loads(debrief_text(review.debrief)), json.loads(debrief)
    assert keeps(now, then | {"format_version": now["format_version"]})
    now, then = (
        json.loads(zlib.decompress(each))["pictures"] for each in (packed_pictures(review), pictures)
    )
    assert keeps(now, then)
    pages = PdfReader(io.BytesIO(debrief_pdf(review, kept.attempt(1), datetime.now(UTC)))).pages
    assert "Rushed it" in " ".join(page.extract_text() for page in pages)
    newer = '{"format_version": 1999}'
    for parts in ((newer, pictures), (debrief, zlib.compress(newer.encode()))):
        with pytest.raises(InputError, match="newer"):
            parse_review(shift, *parts)


@pytest.mark.parametrize(
    ("name", "old", "read"),
    [
        ("wandoo.jsonld", '#formatVersion": [{"@value": "1', read_layout),
        ("wandoo.rdf", '#integer">1', read_layout),
        ("plan.yaml", "format_version: 1", read_case),
        ("shift.yaml", "format_version: 1", read_shift),
        ("shift.yaml", "formatVersion 1", read_shift),
        ("journal.jsonl", '"format_version":1', read_journal),
        ("recording.feed", '"version": 1', Recording),
    ],
)
def test_a_newer_file_is_refused_by_name(name, old, read, tmp_path):
    with pytest.raises(InputError, match=r"newer|later version") as raised:
        read(placed(SAMPLES / name, tmp_path / name, old, old + "999"))
    assert raised.value.file == tmp_path / name


def test_a_newer_mapping_table_is_refused(tmp_path):
    (file := tmp_path / "mapping.csv").write_text(
        "Topic,Payload,Means,Equipment,Format version\nplant/2,R,stop,WD2,1999\n", encoding="utf-8"
    )
    with pytest.raises(InputError, match="newer"):
        with_mapping_from(file, open_layout(WANDOO))


def test_a_newer_pack_is_refused(tmp_path):
    with zipfile.ZipFile(file := tmp_path / "pack.zip", "w") as archive:
        for name, text in read_zip(SAMPLES / "local-pack.zip").texts:
            archive.writestr(name, text.replace("formatVersion 2", "formatVersion 1999"))
    with pytest.raises(InputError, match="newer"):
        read_zip(file)


def test_newer_rules_in_a_register_are_refused(register):
    with register.writing("Engineer 1") as writer, pytest.raises(RegisterError, match="newer"):
        rules_of(writer, writer.keep(b'{"formatVersion": 1999}'))
