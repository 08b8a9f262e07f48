"""A rule file says what it holds, what is ticked and what is said, and Python tests no rule's id."""

import ast
from dataclasses import fields, replace

import pytest

from stationlimits.authority.briefing import Briefing
from stationlimits.authority.in_force import in_force_from, judge_with
from stationlimits.authority.verdict import measures_of
from stationlimits.knowledge.rules.local.local_rules import local_folder, rulebook_in_force
from stationlimits.knowledge.rules.rulebook import shipped_rulebook
from stationlimits.railway.situation import Request
from stationlimits.support.files import PACKAGE
from stationlimits.training.marking.choices import instruction_choices
from stationlimits.training.scenarios.read_back import Slips, read_back
from tests.helpers.cases import changed
from tests.helpers.sketch import LOOP, against, asked, moving, request, situation, standing

RULE = '''
@prefix sl: <urn:stationlimits:ontology#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
[] a sl:Rule ;
    sl:ruleId "horn" ; rdfs:label "Sound the horn at a failed signal" ; sl:shortLabel "Sound the horn" ;
    sl:effect sl:Instruct ; sl:basis sl:GoodPractice ; sl:paraphrase "An example." ;
    sl:check [
        sl:message "People may be at {subject}." ;
        sl:spoken "{train}, sound your horn at {kind} {subject}." ;
        sl:readBack "I will sound my horn at {subject}." ;
        sl:assurance "The technician at {subject} has been warned of {train}." ;
        sl:query """SELECT ?subject WHERE { [] sl:passes ?subject . ?subject sl:state sl:Failed }"""
    ] ;
    sl:whenPermitted [
        sl:assurance "Nobody is working on {subject}." ; sl:assuranceOrder 21 ; sl:assuranceGroup "Points" ;
        sl:query """SELECT ?subject WHERE { [] sl:travelsOver ?subject . ?subject a sl:Points }"""
    ] .
'''
HOLD = '''
@prefix sl: <urn:stationlimits:ontology#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
[] a sl:Rule ;
    sl:ruleId "hold-route" ; rdfs:label "Hold the route of a failed signal" ;
    sl:effect sl:Instruct ; sl:basis sl:GoodPractice ; sl:paraphrase "An example." ;
    sl:check [
        sl:message "Hold {subject} against {other}." ;
        sl:holdsBlock true ;
        sl:query """SELECT ?subject ?other WHERE {
            ?move sl:passes ?other . ?other sl:route/sl:routeTrack/sl:block ?subject .
            FILTER NOT EXISTS { ?move sl:takes ?subject } }"""
    ] .
'''


def put(text):
    local_folder().mkdir(parents=True)
    (local_folder() / "rule.ttl").write_text(text, encoding="utf-8")


def past_the_home_signal(*others, to="S4"):
    return asked(LOOP, situation(standing("T", "W"), *others, S2="failed"), to, passing="S2")


def test_a_local_rule_adds_assurances_a_spoken_line_and_a_choice():
    put(RULE)
    verdict = past_the_home_signal()
    briefing = Briefing(verdict)
    assert briefing.assurances()[3] == "Nobody is working on P1."
    assert briefing.checklist()[-1].text == "The technician at S2 has been warned of T."
    assert briefing.checklist()[-1].subjects == ("S2",)
    line = next(line for line in briefing.call() if "horn" in line.words)
    assert (line.kind, line.subjects) == ("instruction", ("S2",))
    assert line.words == "T (Tango), sound your horn at signal S2 (Sierra Two)."
    assert "I will sound my horn at S2." in read_back(verdict)
    assert "horn" not in " ".join(read_back(verdict, Slips(omits=("horn",))))
    assert instruction_choices(briefing.layout)[-1] == ("horn", "Sound the horn")


def test_a_local_rule_holds_a_block_against_the_next_movement():
    put(HOLD)
    verdict = past_the_home_signal(to="1N")
    assert (
        "Block M (MAIN) is clear. HOLD it until one movement has stopped." in Briefing(verdict).assurances()
    )
    authority, analysis = in_force_from(verdict, 1), measures_of(verdict).analysis
    assert [(hold.block, hold.against) for hold in authority.holds] == [("M", "S2")]
    now, onto_main = situation(standing("U", "2N"), S2="failed"), request("MAIN", "up", train="U")
    assert against(judge_with(analysis, now, [authority], onto_main))["held-block-entered"] == "M"
    assert "held-block-entered" not in against(
        judge_with(analysis, now, [replace(authority, holds=())], onto_main)
    )


def test_holding_something_that_is_not_a_block_bars_the_permit():
    put(changed(HOLD, "/sl:block ?subject", " ?subject"))
    assert against(past_the_home_signal(moving("U", "E", "up", "S7"))) == {"rule-not-checked": "hold-route"}


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("warned of {train}", "warned of {trian}", "does not select ?trian"),
        ("sl:assuranceOrder 21", 'sl:message "A finding."', "belongs in an sl:check"),
        ('sl:assurance "Nobody is working on {subject}." ;', "", "needs an sl:spoken or an sl:assurance"),
        ("[] sl:passes", "[] sl:travelsOver", "never stated"),
        ("sl:readBack", 'sl:lineKind "limit" ; sl:readBack', "spoken lines are instructions"),
        ("sl:readBack", 'sl:lineKind "limits" ; sl:readBack', "'limits' is not a valid"),
        ("sl:readBack", "sl:speedLimit 0 ; sl:readBack", "at least 1 km/h"),
        ("sl:assuranceOrder 21", "sl:speedLimit 15", "belongs in an sl:check"),
        ("sl:readBack", "sl:holdsBlock true ; sl:readBack", "does not select ?other"),
        ("sl:readBack", 'sl:holdsBlock "yes" ; sl:readBack', "must be true or false"),
    ],
)
def test_a_mistake_in_what_a_rule_says_stops_it_loading(old, new, cause):
    put(changed(RULE, old, new))
    assert cause in rulebook_in_force().failures["rule"]
    assert past_the_home_signal().outcome == "undetermined"


def test_lines_are_said_together_only_if_they_differ_in_nothing_but_their_subject():
    rule = changed(
        RULE,
        "sl:passes ?subject . ?subject sl:state sl:Failed",
        "sl:pathTrack ?subject . ?subject sl:block ?block",
    )
    put(
        changed(
            changed(
                rule, "SELECT ?subject WHERE { [] sl:pathT", "SELECT ?subject ?block WHERE { [] sl:pathT"
            ),
            "{train}, sound your horn at {kind} {subject}",
            "Horn on {subject} in {block}",
        )
    )
    assert [line for line in Briefing(past_the_home_signal()).script() if "Horn" in line] == [
        "Horn on 1A (One Alpha) and 1N (One November) in WEST.",
        "Horn on MAIN in M (Mike).",
    ]


@pytest.mark.parametrize("words", ["sound your horn at", "Nobody is working on"])
def test_words_that_would_have_a_blank_in_them_bar_the_permit(words):
    rule = RULE.replace("SELECT ?subject WHERE {", "SELECT ?subject ?arm WHERE {")
    put(
        changed(
            rule.replace(' }"""', ' OPTIONAL { ?subject sl:trainstop ?arm } }"""'), words, words + " {arm}"
        )
    )
    assert against(past_the_home_signal()) == {"rule-not-checked": "horn"}


@pytest.mark.parametrize("beside", ["sl:effect sl:Instruct ;", 'sl:message "People may be at {subject}." ;'])
def test_a_rule_or_a_check_lowers_the_speed_everywhere(beside):
    put(changed(RULE, beside, beside + " sl:speedLimit 15 ;"))
    verdict = past_the_home_signal()
    assert verdict.max_speed == 15
    assert "Travel at restricted speed, no faster than 15 km/h." in Briefing(verdict).script()
    assert "25" not in " ".join(finding.message for finding in verdict.findings)
    now = situation(standing("T", "W"), S2="failed")
    assert against(asked(LOOP, now, "S4", passing="S2", speed=16)) == {"over-restricted-speed": ""}
    assert asked(LOOP, situation(standing("T", "1A")), "S4").max_speed == 25


def test_the_call_has_its_parts_in_order():
    kinds = [line.kind for line in Briefing(past_the_home_signal()).call()]
    assert kinds == [
        "opening",
        "opening",
        "pass",
        "limit",
        "speed",
        "road",
        "road",
        "instruction",
        "instruction",
        "closing",
    ]


def test_no_source_file_names_a_rule():
    book = shipped_rulebook()
    ids = {rule.id for rule in (*book.rules, *book.audit_rules)}
    ids -= {field.name for field in fields(Request)}  # The contract names one rule after a request's key.
    named = {
        (file.name, node.value)
        for file in PACKAGE.rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant) and node.value in ids
    }
    assert named == set()
