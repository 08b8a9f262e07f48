"""A railway's own rules can add restrictions and remove none."""

from io import BytesIO

import pytest
from pypdf import PdfReader

from stationlimits.documents.checklist import checklist_pdf
from stationlimits.knowledge.rules.local.local_rules import local_folder
from tests.helpers.cases import changed, example, result_of
from tests.helpers.desk import command
from tests.helpers.sketch import STRAIGHT, asked, situation, standing, subjects

PREFIXES = """@prefix sl: <urn:stationlimits:ontology#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
"""
RULE = f'''{PREFIXES}
<urn:example:not-past-wd2> a sl:Rule ; sl:formatVersion 1 ; sl:ruleId "not-past-wd2" ;
    rdfs:label "Not past WD2" ;
    sl:effect sl:Refuse ; sl:basis sl:GoodPractice ; sl:paraphrase "The bridge – is weak." ;
    sl:check [ sl:message "No movement may pass {{subject}}." ;
        sl:query """SELECT ?subject WHERE {{ [] sl:passes ?subject . ?subject rdfs:label "WD2" . }}""" ] .
'''
PACK = f"""{PREFIXES}
<urn:example:pack> a sl:RulePack ; sl:packId "wheatbelt" ; rdfs:label "Wheatbelt <notices>" ;
    sl:edition "Wheatbelt <notices>, issue 3" ; sl:requiresRule "not-past-wd2" .
"""


def put(name, text, encoding="utf-8"):
    file = local_folder() / name
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text, encoding=encoding)
    return file


def verdict():
    return result_of(example("wandoo-failed-home"))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("rule.ttl", "utf-8"),
        ("RULE.TTL", "utf-16"),
        ("rule.ttl.txt", "cp1252"),
        ("notices/rule.ttl", "utf-8-sig"),
    ],
)
def test_a_local_rule_refuses_for_as_long_as_its_file_is_there(name, encoding):
    file = put(name, RULE, encoding)
    first = verdict().findings[0]
    assert (verdict().outcome, first.rule, first.subject, first.source) == (
        "refused",
        "not-past-wd2",
        "WD2",
        "Local rules",
    )
    file.unlink()
    assert verdict().outcome == "permitted"


def test_a_local_rule_with_the_id_of_a_shipped_one_applies_beside_it():
    put("pack.ttl", changed(PACK, '"not-past-wd2"', '"track-blocked"'))
    put("rule.ttl", changed(changed(RULE, '"not-past-wd2"', '"track-blocked"'), "sl:Refuse", "sl:Instruct"))
    assert verdict().outcome == "permitted"
    assert "local-track-blocked" in [finding.rule for finding in verdict().findings]
    blocked = result_of(example("wandoo-track-blocked"))
    assert (blocked.outcome, blocked.findings[0].rule) == ("refused", "track-blocked")


def test_the_pack_is_named_on_the_printout_with_a_mark_that_follows_its_rules():
    put("pack.ttl", PACK)
    put("rule.ttl", changed(RULE, '"WD2"', '"WD7"'))
    before = verdict()
    text = " ".join(PdfReader(BytesIO(checklist_pdf([before]))).pages[0].extract_text().split())
    assert before.outcome == "permitted"
    assert "Wheatbelt <notices>, issue 3 (local, " in text
    put("rule.ttl", changed(RULE, '"WD2"', '"WD77"'))
    assert verdict().editions[-1] != before.editions[-1]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("sl:Refuse", "sl:Derive", "can only refuse"),
        ("SELECT ?subject WHERE { []", "SELECT ?subject WHERE { [] sl:overlap [] ;", "never stated"),
        (
            '"""SELECT ?subject WHERE { []',
            '"""SELECT ?subject ?cause WHERE { ?cause sl:passes [] . [] ',
            None,
        ),
        ("sl:formatVersion 1", "sl:formatVersion 2", "newer format"),
        ("a sl:Rule ;", "a sl:Rule ] ;", "not valid Turtle"),
    ],
)
def test_a_local_rule_that_cannot_be_trusted_bars_every_permit(old, new, cause):
    text = changed(RULE, old, new)
    put("rule.ttl", text if cause else changed(text, "sl:check [", "sl:check [ sl:concludes sl:passes ;"))
    assert verdict().outcome == "undetermined"
    assert (cause or "cannot conclude") in verdict().findings[0].message
    assert result_of(example("wandoo-track-blocked")).outcome == "refused"
    assert command("rules")[0] == 2


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("sl:requiresRule", "sl:restrictedSpeedCeiling 80 ; sl:requiresRule", "cannot change"),
        ('"wheatbelt"', '"rule-4011"', "of its own"),
        ("issue 3", "issue 4", "missing from Wheatbelt"),
    ],
)
def test_a_local_pack_cannot_loosen_a_figure_pose_as_a_standard_or_lose_a_rule(old, new, cause):
    put("pack.ttl", changed(PACK, old, new))
    assert (verdict().outcome, verdict().max_speed) == ("undetermined", 25)
    assert cause in verdict().findings[0].message


def test_a_folder_that_cannot_be_read_bars_every_permit():
    local_folder().parent.mkdir(parents=True)
    local_folder().write_text("A file where the folder should be.")
    assert verdict().outcome == "undetermined"


def test_a_rule_of_a_pack_with_a_blank_name_is_still_local_and_sees_every_fact():
    put("pack.ttl", changed(PACK, '"Wheatbelt <notices>" ;', '" " ;'))
    put("rule.ttl", changed(RULE, 'rdfs:label "WD2"', '?any "WD2" ; ?any []'))
    assert (verdict().outcome, verdict().findings[0].subject) == ("refused", "WD2")


@pytest.mark.parametrize(("fact", "state"), [("heldAtStopBy", "failed"), ("mayBeHeldBy", "unknown")])
def test_a_local_rule_sees_what_shipped_rules_conclude_however_early_its_order(fact, state):
    text = changed(RULE, '?subject rdfs:label "WD2"', f"?subject sl:{fact} []")
    put("rule.ttl", changed(text, "sl:effect", "sl:order 0 ; sl:effect"))
    found = asked(STRAIGHT, situation(standing("T", "W"), M3=state), "M1", passing="S2")
    assert (found.outcome, subjects(found, "not-past-wd2")) == ("refused", ["S2"])
