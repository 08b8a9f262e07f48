"""What is saved is what is opened."""

from dataclasses import replace
from random import Random

import pytest
from rdflib import Graph
from rdflib.compare import isomorphic

from stationlimits.formats.case_reader import parse_case, read_case
from stationlimits.formats.case_writer import case_text, write_case
from stationlimits.knowledge.ontology.layout_reader import parse_layout, read_layout
from stationlimits.knowledge.ontology.layout_writer import layout_text
from stationlimits.railway.kinds import State
from stationlimits.support.errors import InputError
from stationlimits.support.files import EXAMPLES
from tests.helpers.cases import (
    ACCEPTANCE,
    FAILED_HOME,
    LAYOUTS,
    NEAR_MISSES,
    WANDOO,
    changed,
    example,
    layouts,
    saved,
)
from tests.helpers.situations import analysis_of, engine_case, random_case
from tests.helpers.stations import STATIONS, plan_of

OTHER_PEOPLES = """
@prefix ex: <urn:example:theirs#> .
:track-main ex:owner "Gare d’Orsay"@fr, "two\\nlines" ; rdfs:label "VOIE"@fr ; a ex:Asset ;
    ex:surveyed "2020-02-29"^^<http://www.w3.org/2001/XMLSchema#date> ;
    ex:inspection [ ex:by "A \\"B\\" C" ; ex:found ( 1 2 ) ] .
ex:note ex:about :layout .
:layout rdfs:comment "Kept" .
"""


def same_graph(one, other):
    return isomorphic(*(Graph().parse(data=text, format="turtle") for text in (one, other)))


@pytest.mark.parametrize("file", LAYOUTS, ids=lambda file: file.stem)
def test_an_example_layout_is_saved_with_every_statement(file):
    assert same_graph(layout_text(read_layout(file)), file.read_text(encoding="utf-8"))


@pytest.mark.parametrize("station", STATIONS)
def test_a_layout_and_its_cases_come_back_the_same(station, tmp_path):
    plan, analysis, random = plan_of(station), analysis_of(station), Random(station)
    assert parse_layout(layout_text(analysis.layout)) == analysis.layout
    for _ in range(5):
        case = engine_case(analysis, plan, random_case(plan, random))
        assert parse_case(case_text(case, tmp_path), tmp_path, lambda _: analysis) == case


def test_a_case_opens_again_when_a_train_has_come_onto_a_track_that_was_proved_clear(tmp_path):
    case = read_case(EXAMPLES / "cases" / "wandoo-failed-home.yaml", layouts)
    (track,) = case.situation.trains[0].tracks
    proved = replace(case, situation=case.situation.with_state(track, State.CLEAR, at=0))
    assert parse_case(case_text(proved, tmp_path), tmp_path, layouts).situation == case.situation


def test_statements_that_are_not_ours_are_kept_and_saving_is_steady():
    text = layout_text(parse_layout(WANDOO + OTHER_PEOPLES))
    assert same_graph(text, WANDOO + OTHER_PEOPLES)
    assert layout_text(parse_layout(text)) == text == layout_text(parse_layout(WANDOO + OTHER_PEOPLES))


def test_a_mistake_in_a_layout_is_kept_for_its_author_to_mend():
    draft = changed(WANDOO, "sl:length 900", 'sl:lenght 900 ; sl:length "long"')
    assert same_graph(layout_text(parse_layout(draft)), draft)


def test_every_case_file_comes_back_the_same(tmp_path):
    for file in (file for file in (*ACCEPTANCE, *NEAR_MISSES) if file.stem != "wandoo-misspelt-signal"):
        case = read_case(file, layouts)
        write_case(case, tmp_path / "saved.yaml")
        again = read_case(tmp_path / "saved.yaml", lambda _, case=case: case.analysis)
        assert again.layout_file.resolve() == case.layout_file.resolve()
        assert replace(again, layout_file=case.layout_file) == case


@pytest.mark.parametrize("name", ["010", "1.10", "NO", "null", "~", "1e3", "a: b", "#1", "A/B", "[x]", "0o7"])
def test_a_name_that_looks_like_something_else_stays_a_name(name, tmp_path):
    file = saved(tmp_path, FAILED_HOME.replace("WD2", f"'{name}'"), changed(WANDOO, '"WD2"', f'"{name}"'))
    write_case(read_case(file), file)
    assert read_case(file).verdict().findings[0].subject == name


def test_a_saved_layout_that_is_cut_short_is_refused():
    lines = layout_text(parse_layout(WANDOO)).splitlines()
    for end in range(len(lines)):
        with pytest.raises(InputError):
            parse_layout("\n".join(lines[:end]))


def test_a_saved_case_that_is_cut_short_is_refused(tmp_path):
    text = case_text(read_case(example("wandoo-speed-26")), tmp_path).rstrip()
    for end in range(len(text)):
        with pytest.raises(InputError):
            parse_case(text[:end], tmp_path, layouts)
