"""The shift handover: what is in force, held, blocked and standing, for the next controller."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from reportlab.lib.colors import black
from reportlab.lib.units import mm
from reportlab.platypus import Flowable

from stationlimits.authority.blocking import Blocking, worksite_words, worksites_of
from stationlimits.authority.in_force import InForce, Status, with_authorities
from stationlimits.authority.verdict import ADVICE
from stationlimits.documents.paper import (
    Paper,
    page_heading,
    paragraph,
    signature_boxes,
    stamp,
    subheading,
    table,
)
from stationlimits.knowledge.rules.local.local_rules import directions_of
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.railway.order_words import order_words
from stationlimits.railway.paths import destination_name
from stationlimits.railway.situation import STATES, Situation, equipment_of
from stationlimits.railway.unnamed_vehicles import is_unnamed
from stationlimits.railway.words import describe, state_words_for, unmarked_words
from stationlimits.support.errors import listed

_STATUS_WORDS = {
    Status.ISSUED: "NOT YET READ BACK",
    Status.READ_BACK: "Read-back confirmed",
    Status.SUSPENDED: "SUSPENDED",
}


@dataclass(frozen=True)
class Railway:
    """One layout in the register, with all that is entered and in force on it."""

    analysis: LayoutAnalysis
    situation: Situation
    in_force: Sequence[InForce]
    blocking: Mapping[str, Blocking]
    # Who issued each authority, and when.
    issued: Mapping[int, str]
    # The cause of each authority's alarm by its number, and each threat to a blocked track.
    alarms: Mapping[int, str]
    threats: Sequence[str]
    # The steps that are left of each plan in progress, by the plan's name.
    plans: Mapping[str, Sequence[str]] = field(default_factory=dict)


def handover_pdf(
    railways: Sequence[Railway], controller: str, mark: str, when: datetime, training: bool
) -> bytes:
    """Makes the handover. `mark` identifies the register's last event, so that a later change shows."""
    paper = Paper("Shift handover")
    width = paper.column

    story = [part for railway in railways for part in _railway(railway, width, when)]
    story = story or [paragraph("Nothing is recorded.", 10)]
    labels = [(f"Handed over by {controller}", "Signature"), ("Taken over by", "Signature and time")]
    story += signature_boxes(labels, width)
    story.append(paragraph(mark, 8, spaceBefore=5))
    title = "Shift handover: TRAINING COPY" if training else "Shift handover"
    heading = page_heading(title, stamp(when), width)
    paper.add(story, heading, f"This sheet is not an authority. {ADVICE}")
    return paper.finish()


def _railway(railway: Railway, width: float, when: datetime) -> Iterator[Flowable]:
    layout, situation = railway.analysis.layout, railway.situation
    yield from subheading(layout.name or "Layout", 13, 35 * mm, before=8, after=0)
    yield paragraph(unmarked_words(situation), 9.5)
    held = [
        (hold.block, f"Under {authority.name}, until it or {hold.against_name} has stopped.")
        for authority in railway.in_force
        for hold in authority.holds
    ]
    restrictions = [(layout.name_of(t), f"{limit:g} km/h.") for t, limit in situation.speed_limits.items()]
    plans = [(f"The {name}", " ".join(steps)) for name, steps in railway.plans.items()]
    for title, rows in (
        ("Authorities in force", list(_authorities(railway))),
        ("Blocks held", held),
        ("Plans in progress, which are not authorities", plans),
        ("Blocking", list(_blocking(railway, when))),
        ("Speed restrictions", restrictions),
        ("Other trains, and rakes", list(_trains(railway))),
        ("Shared tracks", list(_shared_tracks(railway))),
        ("Equipment that is not normal, and vehicles left", list(_equipment(railway))),
    ):
        yield from subheading(title, 10.5, 18 * mm, before=7)
        cells = [[paragraph(name, 9.5, bold=True), paragraph(words, 9.5)] for name, words in rows]
        lines = ("LINEABOVE", (0, 0), (-1, -1), 0.3, black)
        yield table(cells, [width * 0.25, width * 0.75], lines, splitInRow=1) if rows else paragraph("None.")


def _authorities(railway: Railway) -> Iterator[tuple[str, str]]:
    for authority in railway.in_force:
        words = f"{authority.station}: {authority.movement}. {_STATUS_WORDS[authority.status]}."
        words += f" {railway.issued[authority.number]}"
        if authority.request.shunt:
            words += " A shunt."
        if authority.request.propelling:
            words += f" Propelling, with {authority.request.leading} at the leading end."
        if authority.request.speed:
            words += f" Speed given: {authority.request.speed:g} km/h."
        for track, who in authority.request.consent:
            words += f" {who} consents to its use of {railway.analysis.layout.name_of(track)}."
        if authority.reported_on:
            words += f" Reported on {listed(map(railway.analysis.layout.name_of, authority.reported_on))}."
        if cause := railway.alarms[authority.number]:
            words += f" ALARM, no longer permitted: {cause}"
        yield f"Authority {authority.number}", words


def _blocking(railway: Railway, when: datetime) -> Iterator[tuple[str, str]]:
    layout = railway.analysis.layout
    yield from (("ALARM", threat) for threat in railway.threats)
    for site in worksites_of(railway.blocking):
        overdue = ": OVERDUE" * site.blocking.is_overdue(when.timestamp())
        yield site.name(layout) + overdue, worksite_words(layout, railway.blocking, site)


def _trains(railway: Railway) -> Iterator[tuple[str, str]]:
    layout, situation = railway.analysis.layout, railway.situation
    names = directions_of(railway.analysis)
    for train in situation.trains:
        doing = "vehicles with no driver" if train.vehicles else "at a stand"
        if moving := train.movement:
            doing = f"moving {names[moving.direction]} to {destination_name(layout, situation, moving.to)}"
        words = f"On {listed(map(layout.name_of, train.tracks))}, {doing}."
        if train.may_be_moving and not moving:
            words = f"It may be moving. It was last entered on {listed(map(layout.name_of, train.tracks))}."
        if train.restrained:
            words += " TOLD TO STAY: its driver has read that back."
        if train.clear_of:
            words += f" Reported clear of points {listed(map(layout.name_of, train.clear_of))}."
        if train.heading and not moving:
            words += f" It last moved {names[train.heading]}."
        yield train.name, words


def _shared_tracks(railway: Railway) -> Iterator[tuple[str, str]]:
    layout, up = railway.analysis.layout, directions_of(railway.analysis).up
    whole = with_authorities(layout, railway.situation, railway.in_force)
    for track, trains in whole.trains_on.items():
        if any(map(is_unnamed, trains)):
            yield layout.name_of(track), "UNNAMED VEHICLES: nothing there may move until they are placed."
        else:
            yield from ((layout.name_of(track), words) for words in order_words(layout, whole, [track], up))


def _equipment(railway: Railway) -> Iterator[tuple[str, str]]:
    layout = railway.analysis.layout
    for id, state in railway.situation.stated.items():
        equipment = equipment_of(layout.thing(id))
        if equipment and state not in (STATES[equipment][0], State.BLOCKED):
            yield describe(layout, id, True), f"{state_words_for(layout.thing(id), state)}."
