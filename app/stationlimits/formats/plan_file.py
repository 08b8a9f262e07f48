"""The text in which the register keeps a plan in progress. It names things as a case does."""

from dataclasses import replace
from functools import partial

import yaml

from stationlimits.authority.plans.progress import PlanInProgress
from stationlimits.formats.case_reader import check_version
from stationlimits.formats.case_writer import CaseWriter, given
from stationlimits.formats.plan_reader import read_goal, read_plan
from stationlimits.formats.situation_reader import CaseReader
from stationlimits.formats.yaml_tree import parse_yaml
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.names import Names
from stationlimits.railway.situation import Situation

FORMAT_VERSION = 1
_KEYS = ("situation", "plan", "first_leg", "format_version", "goal", "under_way")


def plan_text(plan: PlanInProgress) -> str:
    start = _bearing_on(plan)
    writer = CaseWriter(Names(plan.analysis), start)
    goal, trains = plan.goal, start.trains_by_id
    known = goal and goal.train in trains and (goal.to in trains or plan.analysis.layout.thing(goal.to))
    document = given(
        format_version=FORMAT_VERSION,
        situation=writer.situation_section(),
        goal=writer.goal(goal) if goal and known else None,
        plan=writer.plan(plan.steps),
        under_way=plan.under_way or None,
        first_leg=plan.first_leg,
    )
    return yaml.safe_dump(document, sort_keys=False, allow_unicode=True, default_flow_style=None)


def _bearing_on(plan: PlanInProgress) -> Situation:
    """As much of the start as gives the steps their paths: their own trains, and the lie of the points."""
    start, named = plan.start, {*plan.trains, *((plan.goal.train, plan.goal.to) if plan.goal else ())}
    trains = (replace(t, movement=None, authority=None) for t in start.trains if t.id in named)
    order = {track: tuple(id for id in ids if id in named) for track, ids in start.order.items()}
    return Situation(
        start.assume_normal,
        {id: state for id, state in start.stated.items() if id in plan.analysis.layout.nodes},
        tuple(trains),
        order={track: ids for track, ids in order.items() if len(ids) > 1},
    )


def parse_plan(text: str, analysis: LayoutAnalysis) -> PlanInProgress:
    document = parse_yaml(text, "plan")
    check_version(document, "plan", FORMAT_VERSION)
    top = document.section("a plan in progress", _KEYS, _KEYS[:3])
    reader = CaseReader(Names(analysis))
    start = reader.situation(top["situation"])
    return PlanInProgress(
        analysis,
        start,
        read_plan(top["plan"], analysis, start, partial(CaseReader, reader.names)),
        read_goal(top["goal"], reader) if "goal" in top else None,
        int(top["first_leg"].number("the first leg", "legs")),
        "under_way" in top,
    )
