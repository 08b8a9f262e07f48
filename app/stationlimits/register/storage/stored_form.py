"""The JSON that the register stores. Every key is named here, so no Python name is part of the format.

A key never changes. To store a new field, give it a default and add its key to `KEYS` and to
`OPTIONAL`. If an older release at another desk would do harm by dropping it, raise the schema
version too, which makes that release stop.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache, lru_cache
from types import UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from pydantic import TypeAdapter

from stationlimits.authority.bearing import bearing_on
from stationlimits.authority.blocking import Blocking
from stationlimits.authority.briefing import Briefing
from stationlimits.authority.in_force import Hold, InForce
from stationlimits.authority.indicated import Indicated, indications_behind
from stationlimits.authority.verdict import Verdict, measures_of
from stationlimits.railway.following.agreement import Disagreement
from stationlimits.railway.situation import Held, Journey, Request, Situation, Train
from stationlimits.register.location import RegisterError
from stationlimits.register.model.pending import PendingCheck, Signature
from stationlimits.register.model.state import DeskState, Restraint
from stationlimits.register.policy import Policy
from stationlimits.support.text_files import one_line


def _keys(names: str, **renamed: str) -> dict[str, str]:
    """Stored keys in order, each with its field. A field has its key's name unless it is `renamed`."""
    return {key: renamed.get(key, key) for key in names.split()}


# After renaming a field, say so here: `_keys("direction to via", to="limit")`.
# A Step is stored as [track, down], and a member of an enumeration as its value.
KEYS: dict[type, dict[str, str]] = {
    DeskState: _keys(
        "layout stations situation blocking in_force restraints pending worksite_alarms "
        "plans commissioned separate_from normal_confirmed case behind_trains disagreements seen_threats"
    ),
    Policy: _keys("second_check name from_another_desk second_check_of_commissioning normal_minutes"),
    PendingCheck: _keys("seq proposed movement request again assurances script watched checked ended"),
    Signature: _keys("name login desk at"),
    Restraint: _keys("train number"),
    Situation: _keys("assume_normal stated trains proved now held speed_limits order followed indicated"),
    Train: _keys(
        "name tracks tripcock braking reaction movement authority length gauge supply "
        "restrained clear_of heading vehicles may_be_shorter may_be_moving"
    ),
    Journey: _keys("direction to via"),
    Request: _keys(
        "train journey passing speed visibility procedure reason station shunt propelling leading consent"
        " after_trip confirmed confirmed_findings"
    ),
    Held: _keys("tracks by between"),
    Blocking: _keys("reason by at vehicles holder contact due circuit_failed may_leave"),
    InForce: _keys(
        "number status station movement limit train request steps footprint holds reported_on alarm "
        "case_alarm rested_on seen_alarm incidents"
    ),
    Disagreement: _keys("id words at entered vanished"),
    Hold: _keys("block tracks against against_name runs_past"),
}
# Keys added since the first release, by class. Each is left out while it has the value given here.
OPTIONAL: dict[type, dict[str, object]] = {
    DeskState: {
        "commissioned": False,
        "normal_confirmed": None,
        "case": None,
        "behind_trains": (),
        "disagreements": {},
        "seen_threats": {},
        "separate_from": (),
        "pending": (),
        "plans": {},
        "restraints": (),
        "worksite_alarms": (),
    },
    Situation: {"speed_limits": {}, "order": {}, "followed": False, "indicated": {}},
    Train: {
        "restrained": False,
        "clear_of": (),
        "heading": None,
        "vehicles": False,
        "may_be_shorter": False,
        "may_be_moving": False,
    },
    Request: {
        "confirmed": (),
        "confirmed_findings": (),
        "shunt": False,
        "propelling": False,
        "leading": "",
        "consent": (),
        "after_trip": False,
    },
    Policy: {
        "name": "",
        "from_another_desk": False,
        "second_check_of_commissioning": False,
        "normal_minutes": None,
    },
    Blocking: {"holder": "", "contact": "", "due": None, "circuit_failed": False, "may_leave": ()},
    InForce: {"case_alarm": "", "rested_on": (), "seen_alarm": "", "incidents": ()},
    Hold: {"runs_past": ()},
}
_INDICATED = ("id", "name", "shown", "at")
_FINDING = _keys("rule effect subject source message")

_T = TypeVar("_T")
_types_of = cache(get_type_hints)
_adapter = cache(TypeAdapter)


@cache
def _stored_class(kind: Any) -> Any:
    """The class of `KEYS` that a type is or holds, if there is one."""
    return kind if kind in KEYS else next(filter(None, map(_stored_class, get_args(kind))), None)


def _convert(kind: Any, value: Any, reading: bool) -> Any:
    """A value of the type `kind` as JSON holds it, or the reverse if `reading`."""
    inner, container = _stored_class(kind), get_origin(kind)
    if inner is None:
        adapter = _adapter(kind)
        return adapter.validate_python(value) if reading else adapter.dump_python(value, mode="json")
    if container is UnionType:
        return None if value is None else _convert(inner, value, reading)
    if container is Mapping:
        return {key: _convert(inner, each, reading) for key, each in value.items()}
    if container is tuple:
        if not isinstance(value, list | tuple):
            raise TypeError
        return (tuple if reading else list)(_convert(inner, each, reading) for each in value)
    keys, types = KEYS[kind], _types_of(kind)
    if reading:
        return kind(**{keys[k]: _convert(types[keys[k]], v, True) for k, v in value.items() if k in keys})
    left_out = OPTIONAL.get(kind, {}).items()
    return {
        key: _convert(types[field], getattr(value, field), False)
        for key, field in keys.items()
        if (key, getattr(value, field)) not in left_out
    }


def plain(value: object) -> Any:
    """A value of one of the classes in `KEYS`, as JSON holds it."""
    return _convert(type(value), value, reading=False)


def from_plain(kind: type[_T], value: object) -> _T:
    """The reverse of `plain`. Raises ValueError, TypeError or AttributeError if the value is damaged."""
    read: _T = _convert(kind, value, reading=True)
    return read


def state_text(state: DeskState) -> str:
    return json.dumps(plain(state), separators=(",", ":"))


@lru_cache(maxsize=8)  # A desk reads the same state twice a second until it changes.
def read_state(text: str) -> DeskState:
    try:
        return from_plain(DeskState, json.loads(text))
    except (ValueError, TypeError, AttributeError):
        raise RegisterError("The register's latest entry cannot be read. Verify the register.") from None


def issue_detail(
    verdict: Verdict,
    number: int,
    proposed_at: datetime,
    ticked: Sequence[str],
    checked_by: str,
    checklist: str,
    checked_elsewhere: Signature | None = None,
) -> dict[str, Any]:
    """The detail of an event that gives a driver authority. `checklist` is its PDF's digest."""
    measures, briefing = measures_of(verdict), Briefing(verdict, number)
    indications = [dict(zip(_INDICATED, each, strict=True)) for each in indications_behind(verdict)]
    return {
        "proposed_at": proposed_at.isoformat(timespec="microseconds"),
        "assurances_ticked": ticked,
        "checked_by": checked_by,
        "checklist": checklist,
        "situation": plain(_without_far_indications(verdict)),
        "limit": briefing.limit,
        "reason": one_line(measures.request.reason),
        "verdict": verdict.outcome,
        "path": verdict.path,
        "max_speed": verdict.max_speed,
        "findings": [{key: getattr(f, field) for key, field in _FINDING.items()} for f in verdict.findings],
        "script": briefing.script(),
        "limit_line": briefing.limit_line,
        "assumptions": verdict.assumptions,
        "not_checked": verdict.not_checked,
        "editions": verdict.editions,
        **({"indications": indications} if indications else {}),
        **({"second_check": plain(checked_elsewhere)} if checked_elsewhere else {}),
    }


def _without_far_indications(verdict: Verdict) -> Situation:
    """A feed may indicate thousands of things, and few of them bear on one movement."""
    situation = measures_of(verdict).situation
    if not situation.indicated:
        return situation
    near = bearing_on(verdict, whole_neighbourhood=True)
    far = situation.indicated.keys() - near
    return replace(
        situation,
        stated={id: state for id, state in situation.stated.items() if id not in far},
        trains=tuple(t for t in situation.trains if t.id not in far or not near.isdisjoint(t.tracks)),
        indicated={},
    )


def read_indications(detail: Mapping[str, Any]) -> list[Indicated]:
    """Those that an issue rested on."""
    return [Indicated(*(each[key] for key in _INDICATED)) for each in detail.get("indications", ())]


@dataclass(frozen=True)
class IssueDetail:
    """The parts of an `issue_detail` that are read again."""

    proposed_at: datetime
    ticked: list[str]
    checked_by: str
    checklist: str
    limit: str
    reason: str
    path: list[str]
    script: list[str]
    max_speed: int
    # The line of the script that gives the limit. The first release did not record which it was.
    limit_line: str
    # The second check, if it came from another desk.
    checked_elsewhere: Signature | None
    indications: list[Indicated]


def read_issue_detail(text: str) -> IssueDetail:
    detail = json.loads(text)
    keys = ("assurances_ticked", "checked_by", "checklist", "limit", "reason", "path", "script", "max_speed")
    values = [*(detail[key] for key in keys), detail.get("limit_line", "")]
    values.append(from_plain(Signature, detail["second_check"]) if "second_check" in detail else None)
    values.append(read_indications(detail))
    return IssueDetail(datetime.fromisoformat(detail["proposed_at"]), *values)


def driver_detail(driver: str) -> dict[str, Any]:
    """The detail of a read-back, right or wrong."""
    return {"driver": driver} if driver else {}


def read_driver(detail: str) -> str:
    return str(json.loads(detail).get("driver", ""))


def read_policy(detail: str) -> Policy:
    """From the detail of the event that set it."""
    try:
        return from_plain(Policy, json.loads(detail))
    except (ValueError, TypeError, AttributeError):
        raise RegisterError("The register's policy cannot be read. Verify the register.") from None


def rules_detail(digest: str) -> dict[str, Any]:
    """The detail of an event that commissions local rules."""
    return {"rules": digest}


def read_rules_detail(detail: str) -> str:
    return str(json.loads(detail)["rules"])


def documents_named(state: str, detail: str) -> set[str]:
    """The digests of the layout, the checklist and the local rules that an event refers to."""
    named = json.loads(detail)
    return {json.loads(state)["layout"], named.get("checklist", ""), named.get("rules", "")} - {""}
