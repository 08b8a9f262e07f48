"""Shift files, the generator and `stationlimits scenarios`."""

import json
from dataclasses import replace

import pytest

from stationlimits.support.errors import InputError
from stationlimits.training.shifts.faultless import worked
from stationlimits.training.shifts.file import (
    SHIPPED,
    all_shifts,
    parse_shift,
    shift_text,
    user_folder,
    write_shift,
)
from stationlimits.training.shifts.generator import generate
from stationlimits.training.shifts.marking import faults_of
from tests.helpers.desk import command
from tests.helpers.shifts import NAMES, shipped

TEXT = (SHIPPED / "work-on-the-main-line.yaml").read_text()


@pytest.mark.parametrize("name", NAMES)
def test_a_shift_is_written_with_its_layout_and_read_back_whole(name):
    shift = shipped(name)
    again = parse_shift(shift_text(shift))
    assert again.analysis.layout == shift.analysis.layout
    assert replace(again, analysis=shift.analysis) == shift


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("minutes: 30", "minutes: 41", "from 10 to 40"),
        ("format_version: 1", "format_version: 2", "update Station Limits"),
        ('"13:05"', '"14:05"', "not in the shift"),
        ('"13:05"', "soon", "not a time"),
        ('"13:11"', '"13:02"', "is before 13:07"),
        ("signal: WD7", "signal: WD77", "Did you mean"),
        ("signal: WD7", "signal: WD7, track: MAIN", "exactly one"),
        ("name: Ganger", "name: 1k21", "is taken"),
        ("tracks: [EA]", "tracks: [MAIN]", "edge of the drawing"),
        ("failures:", "failure:", "not a key"),
    ],
)
def test_a_mistake_is_named_with_its_line(old, new, cause):
    with pytest.raises(InputError, match=rf"line \d+: .*{cause}"):
        parse_shift(TEXT.replace(old, new))


def test_a_generated_shift_repeats_from_its_seed_and_is_listed_once_saved():
    analysis = shipped("a-quiet-night").analysis
    shift = generate(analysis, 1)
    assert shift == generate(analysis, 1) and shift.failures and not faults_of(worked(shift))
    user_folder().mkdir(parents=True)
    write_shift(shift, user_folder() / "mine.yaml")
    (user_folder() / "cut.yaml").write_text(shift_text(shift)[:300])
    found, errors = all_shifts()
    assert [each.order for each in found] == [1, 2, 3, 4, 5, 6, 0] and len(errors) == 1


def test_the_command_replays_a_shift_and_says_what_cannot_be_done(tmp_path):
    (stuck := tmp_path / "stuck.yaml").write_text(TEXT.replace("signal: WD7", "signal: WD5"))
    code, out, _ = command("scenarios", SHIPPED / "a-quiet-night.yaml", stuck, "--json")
    good, bad = map(json.loads, out.splitlines())
    assert code == 1 and (good["kind"], good["ok"], bad["ok"]) == ("shift", True, False) and good["steps"]
    assert bad["mismatches"][0].startswith("Not done by the end: 6S52")
