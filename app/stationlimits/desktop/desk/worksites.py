"""Asking the controller what each command for a worksite needs, and then sending it to the desk."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtWidgets import QWidget

from stationlimits.authority.blocking import Worksite, worksites_of
from stationlimits.desk.desk import Desk
from stationlimits.desk.worksites import Consent
from stationlimits.desktop.desk.actions import Action, Actions
from stationlimits.desktop.desk.dialogs.authority_dialogs import ConfirmDialog
from stationlimits.desktop.desk.dialogs.worksite_dialogs import BlockDialog, ChangeDialog, HandBackDialog
from stationlimits.desktop.widgets.form_dialog import TextDialog
from stationlimits.desktop.widgets.reporting import recording
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import Train


def block_tracks(parent: QWidget, desk: Desk, around: str, ticked: bool = True) -> None:
    dialog = BlockDialog(parent, desk.entries, around, ticked)
    if dialog.ask():
        with recording(parent, "Nothing was blocked."):
            desk.worksites.block(dialog.tracks.ticked, dialog.reason.text(), dialog.terms, dialog.empty)


def change_blocking(parent: QWidget, desk: Desk, site: Worksite) -> None:
    dialog = ChangeDialog(parent, desk.entries, site)
    if dialog.ask():
        with recording(parent, "The blocking was not changed."):
            desk.worksites.change(site, dialog.terms)


def hand_back(parent: QWidget, desk: Desk, site: Worksite) -> None:
    dialog = HandBackDialog(parent, desk.entries, site)
    if dialog.ask():
        with recording(parent, "The blocking was not removed."):
            left = State(dialog.left.currentData())
            desk.worksites.hand_back(site, dialog.tracks.ticked, dialog.who.text(), left)


def worksite_actions(parent: QWidget, desk: Desk, site: Worksite) -> Actions:
    change = "Extend or hand over…" if site.blocking.holder else "Name the holder…"
    return [
        (change, partial(change_blocking, parent, desk, site)),
        ("Remove the blocking…", partial(hand_back, parent, desk, site)),
    ]


def leaving_actions(parent: QWidget, desk: Desk, train: Train) -> Iterator[Action]:
    """For a train in a worksite that is to leave on a signal."""
    for site in worksites_of(desk.entries.blocking):
        if not (train.vehicles or set(site.tracks).isdisjoint(train.tracks)):
            name, had = site.name(desk.entries.analysis.layout), train.name in site.blocking.may_leave
            words = f"Withdraw consent to leave {name}" if had else f"Consent to leave {name} on a signal…"
            yield words, partial(_consent_to_leave, parent, desk, site, train, not had)


def _consent_to_leave(parent: QWidget, desk: Desk, site: Worksite, train: Train, given: bool) -> None:
    if not site.blocking.holder:
        change_blocking(parent, desk, site)
        return
    fact = f"{site.blocking.who} consents to {train.name} leaving {site.name(desk.entries.analysis.layout)}."
    if not given or ConfirmDialog(parent, [fact]).ask():
        with recording(parent, "The consent was not changed."):
            desk.worksites.consent_to_leave(site, train.name, given)


def ask_consent(parent: QWidget, desk: Desk, consent: Consent) -> None:
    entries, site = desk.entries, consent.site
    if site and consent.needs_a_holder:
        change_blocking(parent, desk, site)
        return
    if site:
        who = site.blocking.holder
        given = ConfirmDialog(parent, consent.facts(entries, site.blocking.who)).ask()
    else:
        dialog = TextDialog(parent, consent.facts(entries, "Whoever holds the blocking")[0], "Name")
        given, who = dialog.ask(), dialog.text
    if given:
        desk.give_consent(consent.tracks, who)
