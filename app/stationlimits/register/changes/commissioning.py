"""Putting a version of a layout, or a railway's own rules, in service at every desk."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from stationlimits.authority.watching import Watch
from stationlimits.knowledge.rules.local.adapting import differences as pack_differences
from stationlimits.knowledge.rules.local.local_rules import own_rule_texts, rulebook_in_force
from stationlimits.knowledge.rules.rulebook import shipped_rulebook
from stationlimits.layouts.differences import Difference, differences
from stationlimits.railway.analysis import LayoutAnalysis, RuleTexts, name_key
from stationlimits.railway.carry_over import carry_over, pieces_of
from stationlimits.railway.following.agreement import entry_for
from stationlimits.railway.situation import Situation
from stationlimits.register.changes.desk_changes import review
from stationlimits.register.changes.following import known_without_a_feed
from stationlimits.register.model.restraints import refuse_if_lifted
from stationlimits.register.model.state import DeskState, LayoutVersion, Stale
from stationlimits.register.policy import LAYOUT
from stationlimits.register.reading.in_service import (
    OtherDrawing,
    in_service,
    other_drawings,
    railway_of,
    railways_in_service,
    refuse_if_in_use_elsewhere,
    rules_document,
    rules_of,
)
from stationlimits.support.errors import InputError, listed
from stationlimits.support.text_files import one_line

if TYPE_CHECKING:  # SQLModel is slow to import.
    from stationlimits.register.storage.store import Reader, Writer

_MOST_RECORDED = 40
_CHANGED_SINCE = "The register has changed since you looked. Go through it again."


@dataclass(frozen=True)
class LayoutChange:
    """What commissioning a layout would do. It is done only if the register still gives the same."""

    offered: LayoutVersion
    # The version that it follows, which may be another drawing of the same place.
    replaced: LayoutVersion | None = None
    differences: tuple[Difference, ...] = ()
    # What would be lost or withdrawn, and which authorities would raise an alarm.
    consequences: tuple[str, ...] = ()
    # The station in service that this may or may not be. Somebody must say which.
    resembles: str = ""
    same_place: bool | None = None
    withdrawn: tuple[str, ...] = ()
    separate_from: tuple[str, ...] = ()
    # Why it cannot be commissioned now.
    barred: str = ""

    @property
    def is_in_service(self) -> bool:
        return bool(self.replaced and not self.withdrawn and self.replaced.digest == self.offered.digest)

    @property
    def undecided(self) -> bool:
        return bool(self.resembles) and self.same_place is None


def layout_change(reader: "Reader", analysis: LayoutAnalysis, same_place: bool | None = None) -> LayoutChange:
    """What commissioning would do. `same_place` says whether it is the station that it `resembles`."""
    layout, everything = analysis.layout, railways_in_service(reader)
    offered = LayoutVersion(analysis.under(rules_of(reader, reader.local_rules)), rules=reader.local_rules)
    offered.railway = railway_of(reader, layout)
    others = other_drawings(reader, offered)
    alike = {other.railway: other.station for other in others if not other.same_name}
    # A layout whose stations have all been renamed is either the same railway or a copy of its file.
    renamed = offered.railway not in everything and layout.id in everything
    if renamed:
        alike[layout.id] = listed(everything[layout.id].stations[:3])
        offered.railway = layout.id if same_place else offered.railway
    withdrawn = [o for o in others if o.railway != offered.railway and (o.same_name or same_place)]
    earlier = [
        offered.railway,
        *(other.railway for other in withdrawn),
        *([] if same_place is False else alike),
    ]
    replaced = next(filter(None, (in_service(reader, railway) for railway in earlier)), None)
    change = LayoutChange(
        offered,
        replaced,
        tuple(differences(replaced.analysis, analysis)) if replaced else (),
        resembles=listed(dict.fromkeys(alike.values())) if alike else "",
        same_place=same_place,
        withdrawn=tuple(other.railway for other in withdrawn),
        separate_from=tuple(alike) if same_place is False else (),
    )
    try:
        if not layout.stations:
            raise InputError("The layout has no station, so no movement could be tested on it.")
        state, lost = _carried(everything.get(offered.railway, DeskState()), replaced, offered)
        return replace(change, consequences=(*_withdrawing(withdrawn), *_consequences(offered, state, lost)))
    except InputError as error:
        return replace(change, barred=error.cause)


def _carried(state: DeskState, old: LayoutVersion | None, new: LayoutVersion) -> tuple[DeskState, list[str]]:
    """A railway's state on a new version of its layout, and the names of what could not be carried to it."""
    layout = new.analysis.layout
    for authority in (authority for authority in state.in_force if not authority.fits(layout)):
        raise InputError(
            f"This version of the layout changes the tracks of {authority.name}, which is in force at "
            f"{authority.station}. It cannot be used until that is fulfilled or cancelled."
        )
    stations = tuple(station.name for station in layout.stations.values())
    state = replace(state, layout=new.digest, stations=stations, case=None)
    if old is None or state.situation == Situation():
        return state, []
    before = old.analysis.layout
    situation, lost = carry_over(state.situation, before, layout)
    if lost:
        refuse_if_lifted(old.analysis, state, situation)
    pieces = {track: pieces_of(before, layout, track) for track in state.blocking}
    if gone := [before.name_of(track) for track, found in pieces.items() if found is None]:
        raise InputError(
            f"This version of the layout changes {listed(gone)}. Remove the blocking there first."
        )
    blocking = {piece: state.blocking[track] for track, found in pieces.items() for piece in found or ()}
    disagreements = {
        id: replace(each, id=id, entered=entry_for(situation, id))
        for was, each in state.disagreements.items()
        for id in (pieces_of(before, layout, was) or () if was in before.tracks else [was])
        if layout.thing(id) or id in situation.trains_by_id
    }
    return replace(state, situation=situation, blocking=blocking, disagreements=disagreements), lost


def _withdrawing(others: list[OtherDrawing]) -> Iterator[str]:
    for other in others:
        if other.use:
            raise InputError(
                f"On a different layout of {other.station}, {other.use}. "
                "That layout stays in service until nothing is in force, blocked or standing on it."
            )
        entries = " What is entered on it is not carried over." * other.has_entries
        yield f"The other layout of {listed(other.state.stations[:6])} is taken out of service.{entries}"


def _consequences(version: LayoutVersion, state: DeskState, lost: list[str]) -> Iterator[str]:
    if lost:
        yield f"What was entered for {listed(lost)} is lost, and nothing is assumed normal any more."
    known = known_without_a_feed(version, state)
    for authority in (authority for authority in state.in_force if not authority.alarm):
        if cause := Watch(known, state.in_force, authority, state.situation.now).cause:
            yield f"Authority {authority.number} ({authority.train.name}) would raise an alarm. {cause}"


def commission_layout(writer: "Writer", shown: LayoutChange, checked_by: str = "", reason: str = "") -> None:
    """Records the change that was shown, with who checked it and why it is made."""
    change = layout_change(writer, shown.offered.analysis, shown.same_place)
    if change.barred:
        raise InputError(change.barred)
    if change.undecided:
        raise InputError(f"Say whether this is {change.resembles} under another name, or another place.")
    if _effect(change) != _effect(shown):
        raise Stale(_CHANGED_SINCE)
    if change.is_in_service:
        return
    signed, offered = _signed(writer, checked_by, reason), change.offered
    name = offered.analysis.layout.name or "the layout"
    for railway in change.withdrawn:
        writer.append(LAYOUT, railway, DeskState(), f"Taken out of service, in favour of {name}.{signed}")
    state, _ = _carried(writer.latest(offered.railway).state, change.replaced, offered)
    state = replace(state, commissioned=True, separate_from=(*state.separate_from, *change.separate_from))
    said = [each.words for each in change.differences]
    if len(said) > _MOST_RECORDED:
        said[_MOST_RECORDED:] = [f"There are {len(said) - _MOST_RECORDED} more differences."]
    if change.separate_from:
        said.insert(0, f"It is another place than {change.resembles}.")
    writer.keep(offered.text)
    summary = " ".join((f"A version of {name} is commissioned.{signed}", *change.consequences, *said))
    writer.append(LAYOUT, offered.railway, state, summary)
    review(writer, offered, state)


def _effect(change: LayoutChange) -> tuple[object, ...]:
    replaced = change.replaced and change.replaced.digest
    return change.offered.railway, replaced, change.withdrawn, change.consequences


def _signed(writer: "Writer", checked_by: str, reason: str) -> str:
    checked_by, reason = one_line(checked_by), one_line(reason).rstrip(".")
    if writer.policy.second_check_of_commissioning and not checked_by:
        raise InputError("This register requires a second person to check commissioning. Give their name.")
    if name_key(checked_by) == name_key(writer.actor):
        raise InputError("The second check must be by someone other than whoever commissions it.")
    return f" Checked by {checked_by}." * bool(checked_by) + f" Reason: {reason}." * bool(reason)


def put_in_service(writer: "Writer", version: LayoutVersion, old: LayoutVersion | None = None) -> list[str]:
    """Uses a layout with no review, as practice does. Gives the names of what is lost from the `old` one."""
    state = writer.latest(version.railway).state
    if state.layout == version.digest:
        return []
    state, lost = _carried(state, old, version)
    writer.keep(version.text)
    name = version.analysis.layout.name or "the layout"
    writer.append(LAYOUT, version.railway, state, f"A version of {name} is put in service.")
    return lost


def version_for_case(reader: "Reader", case: LayoutVersion) -> LayoutVersion:
    """A case's layout as `issue` must judge it. It may replace only a version that nobody relies on."""
    version = LayoutVersion(case.analysis, case.digest, railway_of(reader, case.analysis.layout))
    if reader.local_rules:
        version.analysis = case.analysis.under(rules_of(reader, reader.local_rules))
    refuse_if_in_use_elsewhere(reader, version)
    state = reader.latest(version.railway).state
    relied_on = state.commissioned or state.in_force or state.situation != Situation()
    if state.layout != version.digest and (relied_on or reader.policy.second_check_of_commissioning):
        under = "".join(f", under which {authority.name} is in force" for authority in state.in_force[:1])
        raise InputError(
            f"The case's layout is not the version that is in service{under}. "
            "Use that one, or commission this one."
        )
    return version


def put_case_in_service(writer: "Writer", version: LayoutVersion) -> None:
    """Puts a case's layout in service, with this workstation's rules if the register never had any."""
    if not writer.local_rules and (own := own_rule_texts()):
        commission_rules(writer, rules_change(writer, own))
    put_in_service(writer, version)


@dataclass(frozen=True)
class RulesChange:
    """What commissioning some local rule files would do."""

    offered: RuleTexts
    # The digest of those in service, or nothing if none have ever been commissioned.
    replaced: str
    differences: tuple[str, ...]
    consequences: tuple[str, ...] = ()
    barred: str = ""


def rules_change(reader: "Reader", offered: RuleTexts) -> RulesChange:
    before = rules_of(reader, reader.local_rules)
    change = RulesChange(offered, reader.local_rules, tuple(_rule_differences(before, offered)))
    broken = rulebook_in_force(offered).failures.items()
    if failures := [f"{id}: {cause}" for id, cause in broken if id not in shipped_rulebook().failures]:
        return replace(change, barred=f"No desk could permit anything with these. {' '.join(failures)}")
    consequences: list[str] = []
    for railway, state in railways_in_service(reader).items():
        if state.in_force and (version := in_service(reader, railway)):
            now = replace(state, situation=replace(state.situation, now=reader.now.timestamp()))
            consequences += _consequences(LayoutVersion(version.analysis.under(offered)), now, [])
    return replace(change, consequences=tuple(consequences))


def _rule_differences(before: RuleTexts, after: RuleTexts) -> Iterator[str]:
    books = [rulebook_in_force(each) for each in (before, after)]
    old, new = ({r.id: r for r in book.rules if r.local and not r.is_step} for book in books)
    ours = list(pack_differences(books[0].ours, books[1].ours))
    yield from ours
    said = bool(ours)
    for id, rule in {**old, **new}.items():
        if id not in new or id not in old or replace(old[id], local=rule.local) != rule:
            said = True
            change = "withdrawn" if id not in new else "changed" if id in old else "added"
            yield f"The rule “{rule.title}” is {change}. {rule.paraphrase} {rule.period.words}".strip()
    if not said and before != after:
        yield "No rule differs. Only the pack's details, or how the files are written."


def commission_rules(writer: "Writer", shown: RulesChange, checked_by: str = "", reason: str = "") -> None:
    change = rules_change(writer, shown.offered)
    if change.barred:
        raise InputError(change.barred)
    if change != shown:
        raise Stale(_CHANGED_SINCE)
    if change.replaced and not change.differences:
        return
    headline = "Local rules are commissioned." if change.offered else "No local rules are in service."
    summary = " ".join((headline + _signed(writer, checked_by, reason), *change.differences))
    writer.change_local_rules(rules_document(change.offered), summary)
    for railway, state in railways_in_service(writer).items():
        if state.in_force and (version := in_service(writer, railway)):
            review(writer, version, state)
