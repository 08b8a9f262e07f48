"""Two stations that a file does not tell apart."""

import pytest

from stationlimits import Outcome, check
from stationlimits.cli.importing import import_railml
from stationlimits.layouts.editing.properties import BY_LABEL
from stationlimits.layouts.importing.decisions import decide
from stationlimits.layouts.importing.result import DecisionTopic, grouped
from tests.helpers.railml import LOOP, as_proposed, imported, joins, signal, switch, track, version2, written

CASE = """layout: out.ttl
situation: {assume: normal, signals: {AS: failed}, trains: [{id: 1K21, tracks: [main.3]}]}
request: {train: 1K21, direction: down, to: BH, pass: [AS]}
"""


def loop(name, start, length=600):
    """The points on the main line, and the loop between them."""
    points = switch(f"{name}1", start, joins(f"{name}a", f"{name}b", "outgoing", "left"))
    points += switch(f"{name}2", start + length, joins(f"{name}c", f"{name}d", "incoming", "left"))
    return points, track(f"{name}loop", length, joins(f"{name}b", f"{name}a"), joins(f"{name}d", f"{name}c"))


def two_stations(apart, inner_signals=True):
    (a, a_loop), (b, b_loop) = loop("A", 500), loop("B", 1100 + apart)
    things = signal("AH", 300) + signal("AS", 1000) + signal("BZ", 1900 + apart, "down")
    things += (signal("AZ", 1200, "down") + signal("BH", 1000 + apart)) * inner_signals
    return version2(track("main", 2200 + apart, switches=a + b, things=things), a_loop, b_loop)


def asked(result):
    return [decision for decision in result.decisions if decision.topic is DecisionTopic.OPEN_LINE]


def test_nothing_is_permitted_through_the_section_until_a_person_says(tmp_path, capsys):
    file, case = written(tmp_path, two_stations(8000)), tmp_path / "case.yaml"
    answers = {"territory": ["single-line"], "signal": ["controlled"], "accept": True, "force": True}
    import_railml(file, tmp_path / "out.ttl", **answers)
    assert "Open line" in capsys.readouterr().out
    case.write_text(CASE)
    verdict = check(case)
    assert verdict.outcome is Outcome.UNDETERMINED
    assert any("runs between two stations" in finding.message for finding in verdict.findings)
    import_railml(file, tmp_path / "out.ttl", **answers, one_station=True)
    assert check(case).outcome is Outcome.PERMITTED


@pytest.mark.parametrize(
    ("apart", "inner_signals", "expected"),
    [(8000, False, 1), (1200, False, 1), (500, True, 1), (500, False, 0)],
)
def test_the_only_line_between_two_groups_of_points(tmp_path, apart, inner_signals, expected):
    found = asked(imported(tmp_path, two_stations(apart, inner_signals)))
    assert [decision.proposed for decision in found] == [None] * expected


def test_both_lines_of_a_long_double_line_are_one_question(tmp_path):
    points, second = loop("A", 500, 6000)
    result = imported(tmp_path, version2(track("main", 7000, switches=points), second))
    assert [len(question) for question in grouped(asked(result))] == [2]


def double_line(crossovers, things="", measured=True):
    """Two lines with a crossover at each of these positions, facing and trailing by turns."""
    near = far = ""
    links = []
    for n, at in enumerate(crossovers):
        (first, second), ends = (("outgoing", "incoming"), ("incoming", "outgoing"))[n % 2], (at, at + 50)
        near += switch(f"N{n}", ends[n % 2], joins(f"n{n}", f"xn{n}", first, "left"))
        far += switch(f"F{n}", ends[1 - n % 2], joins(f"f{n}", f"xf{n}", second, "left"))
        links.append(track(f"X{n}", 50, joins(f"xn{n}", f"n{n}"), joins(f"xf{n}", f"f{n}")))
    length = crossovers[-1] + 500 if measured else None
    return version2(
        track("near", length, switches=near, things=things), track("far", length, switches=far), *links
    )


TWO_EACH, HOME = [500, 800, 1400, 1700], signal("BH", 1300)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        pytest.param(double_line([500, 2000]), 2, id="far apart"),
        pytest.param(double_line(TWO_EACH, HOME), 2, id="two crossovers each"),
        pytest.param(double_line(TWO_EACH), 0, id="no home signal between"),
        pytest.param(double_line(TWO_EACH, HOME, measured=False), 2, id="no lengths"),
        pytest.param(
            double_line([500, 1200], signal("A", 700) + signal("B", 1100)), 2, id="starter and home"
        ),
        pytest.param(double_line([500, 1200], signal("A", 300) + signal("B", 1100)), 0, id="one station"),
    ],
)
def test_a_short_double_line_between_two_stations(tmp_path, text, expected):
    result = imported(tmp_path, text)
    found = asked(result)
    assert [decision.proposed for decision in found] == [None] * expected
    assert {decision.name.split(".")[0] for decision in found} == ({"near", "far"} if expected else set())


def test_a_single_line_of_unknown_length_is_asked_about(tmp_path):
    text = two_stations(500, inner_signals=False).replace('id="maine" pos="2700"', 'id="maine"')
    assert len(asked(imported(tmp_path, text))) == 1


def test_a_loop_and_long_approaches_are_not_asked_about(tmp_path):
    points, second = loop("A", 9000, 1800)
    homes = signal("H1", 8800) + signal("H2", 11000, "down")
    for text in (LOOP, version2(track("main", 20000, switches=points, things=homes), second)):
        assert not asked(imported(tmp_path, text))


def test_the_editor_settles_it_too(tmp_path):
    result = imported(tmp_path, two_stations(8000))
    layout = decide(result, as_proposed(result, but=DecisionTopic.OPEN_LINE))
    settled = BY_LABEL["The limits are right here"].apply(layout, [asked(result)[0].subject], True)
    assert layout.has_undecided and not settled.has_undecided
