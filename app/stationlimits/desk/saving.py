"""What is on a desk, as a case that can be saved."""

from contextlib import suppress
from dataclasses import replace

from stationlimits.authority.plans.progress import PlanInProgress
from stationlimits.authority.verdict import Verdict
from stationlimits.desk.draft import Draft
from stationlimits.desk.entries import Entries
from stationlimits.desk.local_steps import for_a_case
from stationlimits.formats.case import Case
from stationlimits.railway.situation import Request
from stationlimits.support.errors import InputError


def _finished_request(entries: Entries) -> Request | None:
    with suppress(InputError):
        return entries.request()
    return None


def left_out_of_a_case(entries: Entries) -> str:
    """Says what a case would not keep of the movement in the form. It is empty if nothing would be lost."""
    draft = entries.draft
    if _finished_request(entries) is None and draft != Draft(draft.train, draft.direction):
        return "The movement is not complete, so nothing in its form is saved, not even the visibility."
    if draft.procedure and not draft.agreed:
        return "The procedure is not ticked as agreed, so it is not saved."
    return ""


def case_of(entries: Entries, plan: PlanInProgress | None, opened: Case) -> Case:
    """The case that was opened, with the desk's situation and its movement or plan."""
    request = _finished_request(entries)
    if request and isinstance(verdict := entries.result(), Verdict):
        request = for_a_case(request, verdict)
    return replace(
        opened,
        analysis=entries.analysis,
        situation=entries.for_a_permit,
        # A case holds a request or a plan, and the request is then only the plan's next leg.
        request=None if plan else request,
        plan=plan.steps if plan else (),
        goal=None,
    )
