"""A railway's own procedures, words and form: what loads, what is refused, and what follows."""

import base64
import re
import struct
import zlib
from dataclasses import replace
from io import BytesIO

import pytest
from PIL import Image

from stationlimits.authority.briefing import Briefing, cancelling_words
from stationlimits.desk.pack_preview import line_example, step_example
from stationlimits.knowledge.rules.local.adapting import differences
from stationlimits.knowledge.rules.local.local_pack import LocalPack
from stationlimits.knowledge.rules.local.local_rules import local_folder
from stationlimits.knowledge.rules.local.logo import read_logo
from stationlimits.knowledge.rules.local.our_railway_file import our_railway_text
from stationlimits.knowledge.rules.local.procedures import occasions
from stationlimits.knowledge.rules.local.wording import check_wording, shipped_lines
from stationlimits.knowledge.rules.our_railway import (
    Directions,
    Form,
    OurRailway,
    Procedure,
    ProcedureStep,
    Wording,
)
from stationlimits.knowledge.rules.rulebook import shipped_rulebook
from stationlimits.support.errors import InputError
from tests.helpers.cases import example, result_of
from tests.helpers.our_railway import EXAMPLE, EXAMPLE_TEXT, install
from tests.helpers.sketch import STRAIGHT, asked, situation, standing
from tests.knowledge.rules.test_local_rules import PACK, RULE

OURS, LINES = EXAMPLE.ours, shipped_lines()


def verdict(case, pack=EXAMPLE):
    return result_of(example(case), pack.rulebook)


def written(ours):
    """As if by hand, without the editor's tests."""
    return LocalPack((("our-railway.ttl", our_railway_text(ours)),))


def stepping(step, occasion="passing-at-stop"):
    return OurRailway(procedures={occasion: Procedure("Rule 6013", "2", "version 9", (step,))})


def test_the_example_pack_loads_and_is_as_the_editor_writes_it():
    assert EXAMPLE.failures == {}
    assert our_railway_text(OURS) == EXAMPLE_TEXT
    assert OURS.procedures.keys() == occasions().keys()


def test_the_call_is_in_the_railways_words_alphabet_and_directions():
    briefing = Briefing(verdict("wandoo-failed-home"))
    assert briefing.limit_line == "Run Inland as far as signal WD4 (Wombat Delta Four), and stop there."
    assert "Sound one long horn before you pass WD2 (Wombat Delta Two)." in briefing.script()
    assert briefing.assurances()[0].endswith("Inland end leading.")
    assert cancelling_words(EXAMPLE.rulebook, "9W", "A", 1)[0].startswith("9W (Niner Wombat),")
    assert cancelling_words(EXAMPLE.rulebook, "9W", "A", 1)[-1] == "Read back, over."
    assert "in the Coastal direction" in str(verdict("wandoo-limit-behind-cab"))


def test_every_shipped_line_has_an_id_that_only_the_same_words_share():
    book = shipped_rulebook()
    for check in (*(c for _, c in book.when_permitted), *(c for rule in book.rules for c in rule.checks)):
        if check.spoken:
            line = LINES[check.spoken_id]
            assert line.words == check.spoken
            assert line.read_back == check.read_back or check.line_kind == "cancelling"
        if check.assurance:
            assert LINES[check.assurance_id].words == check.assurance


def test_every_line_and_occasion_is_previewed_on_an_example():
    for line in LINES.values():
        shown = line_example(line, Wording(f"Hark. {line.words}"), OURS)
        assert (shown.spoken if line.is_spoken else shown.assurance).startswith("Hark. "), line.id
    for id, occasion in occasions().items():
        assert any(step_example(occasion, OURS.procedures[id].steps[0], OURS)[1:]), id


def test_no_line_can_drop_a_field_that_it_needs():
    for line in LINES.values():
        check_wording(line, line.shipped)
        for name in set(re.findall(r"\{(\w+)\}", line.words)) - {"kind", "station"}:
            # A field that only chooses between two words names nothing.
            dropped = Wording(line.words.replace(f"{{{name}}}", f"{{{name}|it|them}}"))
            with pytest.raises(InputError, match=f"leaves out {{{name}}}"):
                check_wording(line, dropped)


def test_rewording_every_line_removes_none():
    words = {id: Wording(f"Hark. {line.words}") for id, line in LINES.items()}
    for case in ("jarrah-trip-past", "wandoo-one-block-between"):
        ours, plain = (Briefing(verdict(case, p)) for p in (written(OurRailway(words=words)), LocalPack()))
        assert ours.script() == [f"Hark. {line}" for line in plain.script()]
        assert ours.assurances() == [f"Hark. {line}" for line in plain.assurances()]


def saying(id, *words):
    return OurRailway(words={id: Wording(*words)})


@pytest.mark.parametrize(
    ("ours", "cause"),
    [
        (saying("say-greeting", "Hello."), "{train} (the train)"),
        (saying("say-proceed", "Go {direction} to the end."), "{limit} (the limit)"),
        (saying("say-pass-at-stop", "Pass it."), "the signal to be passed"),
        (saying("say-speed", "Keep to {speed}.", "Slowly."), "The read-back leaves out {speed}"),
        (saying("say-speed", "Keep to {sped}."), "Did you mean speed?"),
        (saying("say-speed", "Keep to {speed} {0.__class__}."), "a brace"),
        (saying("say-speed", "Keep to \u202e{speed}."), "cannot be printed"),
        (saying("say-obey-signals", ""), "needs some words"),
        (saying("no-other-authority", "\u200b"), "needs some words"),
        (saying("say-obey-signals", "Do not go beyond station limits."), "cannot have the same words"),
        (saying("say-repeat-back", "Repeat {limit}."), "not one of its fields"),
        (saying("say-nothing", "Hello."), "no line has that id"),
        (OurRailway(directions=Directions("North", "north")), "the same name"),
        (OurRailway(directions=Directions("Down", "Up")), "cannot be called Down"),
        (OurRailway(spelling={"B": "alpha"}), "A and B cannot both"),
        (stepping(ProcedureStep("Look")), "something to tick"),
        (stepping(ProcedureStep("Look", "See {points}.")), "not one of its fields"),
        (stepping(ProcedureStep("Look", "Seen.", stage="after")), "no stage"),
        (stepping(ProcedureStep("Look", spoken="Obey every signal.")), "already has the line"),
        (stepping(ProcedureStep("Look", "Seen."), "lunch"), "not an occasion"),
        (OurRailway(form=Form(footer="x" * 201)), "too long"),
        (OurRailway(form=Form(logo=b"not a picture")), "The logo is damaged"),
        (OurRailway(form=Form(logo=OURS.form.logo[:900])), "The logo is damaged"),
    ],
)
def test_what_cannot_be_used_is_not_saved_and_bars_permits_if_written_by_hand(ours, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        LocalPack().with_ours(ours)
    barred = verdict("wandoo-failed-home", written(ours))
    assert barred.outcome == "undetermined"
    assert cause in barred.findings[0].message


def test_a_newer_format_bars_permits():
    newer = EXAMPLE.with_file("our-railway.ttl", EXAMPLE_TEXT.replace("formatVersion 2", "formatVersion 3"))
    assert "newer format" in newer.failures["our-railway"]


def test_a_railways_text_stays_text():
    text = '<b>"é" \\ \'\'\' """ ] . # ' + "<<" * 30
    ours = replace(stepping(ProcedureStep("Look", text, text)), form=Form(footer=text))
    pack = install(ours)
    assert pack.ours == ours
    assert text in Briefing(verdict("wandoo-failed-home", pack)).script()


@pytest.mark.parametrize(
    ("case", "steps"),
    [
        ("wandoo-failed-home", ["passing-at-stop-01", "passing-at-stop-02"]),
        ("wandoo-points-clipped", ["passing-at-stop-01", "passing-at-stop-02", "points-secured-01"]),
        ("jarrah-trip-past", ["passing-at-stop-01", "passing-at-stop-02", "trip-01"]),
        ("jarrah-tripcock-isolated", ["passing-at-stop-01", "passing-at-stop-02", "no-tripcock-01"]),
        ("mallee-to-the-sign", []),
    ],
)
def test_steps_apply_on_their_occasion_only(case, steps):
    found = [f.rule.removeprefix("procedure-") for f in verdict(case).findings if "procedure-" in f.rule]
    assert found == steps


def test_a_wrong_direction_movement_has_its_steps():
    assert any("headlight" in line for line in Briefing(verdict("jarrah-wrong-direction")).script())


def test_once_rule_6013_is_entered_results_cite_it():
    assert "does not hold" in verdict("wandoo-failed-home", LocalPack()).findings[0].remedy
    held = verdict("wandoo-failed-home", written(stepping(ProcedureStep("Look", "Seen."))))
    assert held.findings[0].source == "Rule 4011 §4.1; Rule 6013 clause 2"
    assert not any("not hold" in finding.remedy for finding in held.findings)
    assert "Rule 6013, version 9" in held.editions


def test_a_version_1_pack_is_not_rewritten_and_its_rules_still_apply():
    local_folder().mkdir(parents=True)
    files = {"pack.ttl": PACK, "our-railway.ttl": RULE}
    for name, text in files.items():
        (local_folder() / name).write_text(text, encoding="utf-8")
    before, after = LocalPack.read(), install()
    assert {name: (local_folder() / name).read_text(encoding="utf-8") for name in files} == files
    assert after.failures == {}
    assert {rule.id for rule in before.rulebook.rules} < {rule.id for rule in after.rulebook.rules}
    assert install(OurRailway()) == before


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"procedures": {}}, "The procedure “A trip” is withdrawn."),
        ({"words": {}}, "The line “Read back, over.” becomes “Repeat that back to me.”"),
        ({"spelling": {}}, "The phonetic alphabet now gives W as Whiskey and 9 as Nine."),
        ({"directions": Directions("In", "Out")}, "Up is called In, and Down is called Out."),
        ({"form": replace(OURS.form, logo=b"")}, "The form's logo is removed."),
        ({"form": replace(OURS.form, number="2")}, "The form's number is now “2”."),
    ],
)
def test_each_change_is_put_into_words_and_changes_the_mark(change, said):
    changed = replace(OURS, **change)
    assert said in differences(OURS, changed)
    assert EXAMPLE.with_ours(changed).rulebook.local.edition != EXAMPLE.rulebook.local.edition


def claiming(side):
    """A tiny PNG file whose header claims a great size."""
    data = bytearray(OURS.form.logo)
    data[16:24] = struct.pack(">II", side, side)
    data[29:33] = struct.pack(">I", zlib.crc32(data[12:29]))
    return bytes(data)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "not a picture"),
        (b"<svg/>", "not a picture"),
        (claiming(9000), "too many pixels"),
        (claiming(90000), "too many pixels"),
        (bytes(10_000_001), "over 10 MB"),
    ],
    ids=["empty", "text", "large", "bomb", "huge"],
)
def test_a_bad_logo_is_refused(tmp_path, data, cause):
    (tmp_path / "logo.png").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        read_logo(tmp_path / "logo.png")


def test_a_bomb_written_into_the_pack_does_not_load():
    logo, bomb = (base64.b64encode(data).decode() for data in (OURS.form.logo, claiming(4000)))
    pack = EXAMPLE.with_file("our-railway.ttl", EXAMPLE_TEXT.replace(logo, bomb))
    assert "too many pixels" in pack.failures["our-railway"]


def test_a_large_noisy_photograph_is_made_small_enough_to_keep(tmp_path):
    bands = [Image.effect_noise((1080, 300), 120) for _ in range(3)]
    Image.merge("RGB", bands).save(tmp_path / "logo.jpg")
    logo = read_logo(tmp_path / "logo.jpg")
    assert Image.open(BytesIO(logo)).size == (540, 150)
    assert install(OurRailway(form=Form(logo=logo))).failures == {}


@pytest.mark.parametrize("after_trip", [False, True])
def test_a_step_for_after_a_trip_is_on_the_checklist_only_then(after_trip):
    install(stepping(ProcedureStep("Reset", "The tripcock is reset.", stage="after"), "trip"))
    found = asked(STRAIGHT, situation(standing("T", "M1")), "M2", after_trip=after_trip)
    assert ("The tripcock is reset." in Briefing(found).assurances()) is after_trip
