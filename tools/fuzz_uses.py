"""All that is done with each kind of file once it has been read. Only InputError may come of it."""

import math
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from random import Random
from xml.etree import ElementTree

from stationlimits.authority.briefing import Briefing
from stationlimits.authority.verdict import Outcome, Verdict, judge
from stationlimits.authority.ways_forward import ways_forward
from stationlimits.desktop.layout.braking_choice import chosen_braking
from stationlimits.desktop.settings import Settings
from stationlimits.diagram.picture import Overlay, Picture
from stationlimits.documents.audit_report import audit_pdf
from stationlimits.documents.checklist import checklist_pdf
from stationlimits.documents.limits_diagram import limits_pdf, limits_svg
from stationlimits.engineering.audit.findings import audit_layout
from stationlimits.formats.braking_table import read_braking_table
from stationlimits.formats.case_reader import open_layout, read_case
from stationlimits.formats.case_writer import write_case
from stationlimits.formats.layout_file import LayoutFile
from stationlimits.formats.recovery_file import read_recovery
from stationlimits.knowledge.ontology.layout_reader import read_layout
from stationlimits.knowledge.rules.local.local_rules import local_folder, rulebook_in_force
from stationlimits.layouts.editing.checks import drawing_problems
from stationlimits.layouts.editing.mapping_csv import mapping_csv, with_mapping_from
from stationlimits.layouts.editing.scanned_plan import tracing_of
from stationlimits.layouts.importing.decisions import decide
from stationlimits.layouts.importing.railml import read_railml
from stationlimits.layouts.importing.schematic.drawing import draw_schematic
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import SIGNALS, Layout
from stationlimits.railway.situation import Direction, Journey, Request, Situation, Train
from stationlimits.support.errors import InputError
from stationlimits.support.files import DATA
from stationlimits.support.text_files import without_controls
from stationlimits.training.marking.marks import mark, right_answer
from stationlimits.training.printouts.worksheet import answer_key_pdf
from stationlimits.training.scenarios.reader import read_scenario, write_scenario
from stationlimits.training.scenarios.scenario import replay

RELEASED = DATA / "tests" / "released" / "version-1"
RELEASED_2 = RELEASED.with_name("version-2")
# Paper and the audit take longer than all the rest, so only some files get that far.
_SLOW_SHARE = 0.3
_WHEN = datetime(2030, 1, 1, tzinfo=UTC)
_LONGEST_MESSAGE = 1500
_layouts = cache(open_layout)


def require_clear(error: InputError) -> None:
    assert 10 < len(error.cause) < _LONGEST_MESSAGE, "the message is too long or too short"
    assert without_controls(error.cause) == error.cause, "the message has a control character"
    error.cause.encode()


@contextmanager
def may_be_refused() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        require_clear(error)


@contextmanager
def must_be_read() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise AssertionError("what was written cannot be read") from error


def _use_verdict(verdict: Verdict, slow: bool) -> None:
    ways_forward(verdict)
    if verdict.outcome is Outcome.PERMITTED:
        Briefing(verdict).script()
    if slow:
        checklist_pdf([verdict])


def _movement(layout: Layout, random: Random) -> tuple[Situation, Request]:
    """A movement of a few tracks from a marker, past failed signals."""
    starts = [step for marker in layout.markers.values() if (step := layout.step_to(marker))]
    if not starts:
        raise InputError("There is no marker to start from.")
    step = start = random.choice(starts)
    passing: list[str] = []
    for _ in range(random.randint(1, 5)):
        if ways := layout.ways(step):
            passing += [marker.id for marker in layout.facing(step) if marker.kind in SIGNALS]
            step = random.choice(ways).step
    train = Train("1K21", (start.track,), length=300, gauge=1435)
    journey = Journey(Direction.DOWN if start.down else Direction.UP, step.track)
    situation = Situation(random.random() < 0.8, dict.fromkeys(passing, State.FAILED), (train,))
    return situation, Request(train.id, journey, tuple(passing))


def _use_layout(layout: Layout, folder: Path, random: Random) -> None:
    analysis, slow = LayoutAnalysis(layout), random.random() < _SLOW_SHARE
    with must_be_read():
        again = read_layout(LayoutFile(folder / "again.ttl", "").save(layout).path)
    assert again == layout, "the layout changed when it was saved"
    tracing_of(layout)
    list(drawing_problems(analysis))
    picture = Picture(analysis, Situation(True))
    picture.shapes(picture.geometry.bounds, Overlay(faulty=frozenset(p.subject for p in analysis.problems)))
    for attempt in range(3):
        with may_be_refused():
            _use_verdict(judge(analysis, *_movement(layout, random)), slow and not attempt)
    if slow:
        with may_be_refused():
            audit_pdf(audit_layout(analysis), _WHEN)
        with may_be_refused():
            if random.random() < 0.5:
                limits_pdf(analysis)
            else:
                ElementTree.fromstring(limits_svg(analysis))


def use_layout(file: Path, random: Random) -> None:
    _use_layout(read_layout(file), file.parent, random)


def use_case(file: Path, random: Random) -> None:
    case = read_case(file, _layouts)
    write_case(case, file.with_name("again.yaml"))
    with must_be_read():
        again = read_case(file.with_name("again.yaml"), _layouts)
    assert again.analysis.layout == case.analysis.layout
    # A file keeps the time since a track was proved clear in whole minutes.
    same = replace(again.situation, proved=case.situation.proved)
    again = replace(again, analysis=case.analysis, layout_file=case.layout_file, situation=same)
    assert replace(again, expect=case.expect) == case, "the case changed when it was saved"
    picture = Picture(case.analysis, case.situation)
    picture.shapes(picture.geometry.bounds, Overlay())
    if case.plan or case.goal:
        case.tested_plan()
    else:
        _use_verdict(case.verdict(), random.random() < _SLOW_SHARE)


def use_mapping(file: Path, random: Random) -> None:
    layout = with_mapping_from(file, _layouts(RELEASED_2 / "wandoo.ttl"))
    analysis, again = LayoutAnalysis(layout), file.with_name("again.csv")
    again.write_bytes(mapping_csv(analysis))
    with must_be_read():
        assert with_mapping_from(again, analysis) == layout, "the table changed when it was saved"
        saved = read_layout(LayoutFile(file.with_name("again.ttl"), "").save(layout).path)
    assert saved == layout, "the table changed when its layout was saved"


def use_scenario(file: Path, random: Random) -> None:
    scenario = read_scenario(file)
    sound = not replay(scenario)
    with may_be_refused():
        write_scenario(scenario, file.with_name("again.yaml"))
        with must_be_read():
            again = read_scenario(file.with_name("again.yaml"))
        assert replace(again, analysis=scenario.analysis) == scenario, (
            "the scenario changed when it was saved"
        )
    for step in (step for step in scenario.steps if sound and step.is_question):
        mark(scenario.analysis, step, right_answer(scenario.analysis, step))
    if random.random() < _SLOW_SHARE:
        with may_be_refused():
            answer_key_pdf(scenario)


def use_railml(file: Path, random: Random) -> None:
    imported = read_railml(file)
    share = random.choice((0, 0.5, 1, 1))
    choices = {
        decision.id: decision.proposed or random.choice(decision.options).value
        for decision in imported.decisions
        if random.random() < share
    }
    _use_layout(
        draw_schematic(decide(imported, choices), imported.places, imported.chainage), file.parent, random
    )


def use_braking(file: Path, random: Random) -> None:
    braking = read_braking_table(file)
    for _ in range(5):
        speed, gradient = random.uniform(0, 110), random.uniform(-3, 3)
        with may_be_refused():
            assert braking.distance(speed, gradient) >= 0, "a distance is negative, or not a number"
            assert math.isfinite(braking.speed_after(speed, gradient, 50)), "a speed is not a number"
    if random.random() < _SLOW_SHARE / 3:
        audit_layout(_layouts(RELEASED / "yarran.ttl"), braking)


def use_rule(file: Path, random: Random) -> None:
    shutil.copytree(RELEASED / "local-rules", local_folder())
    shutil.copy(file, local_folder())
    book, case = rulebook_in_force(), read_case(RELEASED / "case.yaml", _layouts)
    alone = replace(case, situation=replace(case.situation, trains=case.situation.trains[:1], stated={}))
    for verdict in (case.verdict(), alone.verdict()):
        assert not (book.failures and verdict.outcome is Outcome.PERMITTED), "a failed rule barred nothing"
    _use_verdict(case.verdict(), random.random() < _SLOW_SHARE)
    for cause in book.failures.values():
        raise InputError(cause, file)


def use_settings(file: Path, random: Random) -> None:

    settings = Settings()
    for name in (name for name, member in vars(Settings).items() if isinstance(member, property)):
        getattr(settings, name)
    for path in filter(None, (settings.last_layout, *settings.recent)):
        path.is_file()
    settings.remember(file)
    settings.last_layout = settings.last_layout
    with may_be_refused():
        chosen_braking()


def use_recovery(file: Path, random: Random) -> None:
    layout, source = read_recovery(file)
    if source:
        assert isinstance(source.fingerprint, str), "the fingerprint is not text"
        LayoutFile.as_it_is(source.path.resolve())
    LayoutAnalysis(layout)
