"""What a double-click or Enter does on a row of the verdict."""

from collections.abc import Callable

from stationlimits.authority.ways_forward import WayForward
from stationlimits.desk.local_steps import LocalStep, with_step
from stationlimits.desktop.desk.diagram import DeskDiagram
from stationlimits.desktop.desk.dialogs.authority_dialogs import ConfirmDialog
from stationlimits.desktop.desk.dialogs.group_dialog import confirm_groups
from stationlimits.desktop.desk.trains import confirm_report
from stationlimits.desktop.desk.verdict_panel import VerdictPanel
from stationlimits.desktop.desk.worksites import ask_consent
from stationlimits.desktop.widgets.basic import show_message
from stationlimits.desktop.widgets.reporting import recording
from stationlimits.railway.situation import equipment_of


def act_on_finding(panel: VerdictPanel, diagram: DeskDiagram, open_menu: Callable[[str], None]) -> None:
    """Does what the chosen row offers, or else opens the menu of the thing that it is about."""
    desk, entries = diagram.desk, diagram.desk.entries
    if (row := panel.findings.chosen) is None:
        return
    if row in panel.ways:
        _take_way(diagram, panel.ways[row])
    elif row in panel.steps:
        _tick_step(diagram, panel.steps[row])
    elif row in panel.groups:
        confirm_groups(diagram, *panel.groups[row])
    elif row in panel.reports:
        confirm_report(diagram, desk, panel.reports[row])
    elif row in panel.consents:
        ask_consent(diagram, desk, panel.consents[row])
    else:
        for id in row.things:
            if equipment_of(entries.analysis.layout.thing(id)) or id in entries.whole.trains_by_id:
                open_menu(id)
                return


def _tick_step(diagram: DeskDiagram, step: LocalStep) -> None:
    if step.done or ConfirmDialog(diagram, [step.words]).ask():
        with recording(diagram):
            ticked = with_step(diagram.desk.entries, step, not step.done)
            diagram.desk.change("take back a tick" if step.done else "tick a step", ticked)


def _take_way(diagram: DeskDiagram, way: WayForward) -> None:
    if way.waits_for:
        advice = "When it has, click that train and say where it stands."
        show_message(diagram, way.words, advice, warning=False)
    elif not way.changes or ConfirmDialog(diagram, [change.done for change in way.changes]).ask():
        with recording(diagram):
            diagram.desk.take_way(way)
