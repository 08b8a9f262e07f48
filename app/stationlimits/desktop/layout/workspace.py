"""The Layout workspace: draw a station and lay out its limits."""

from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from stationlimits.desktop.layout.canvas import Canvas
from stationlimits.desktop.layout.checks import Report, check
from stationlimits.desktop.layout.commands import editor_commands, enable_commands, open_context_menu
from stationlimits.desktop.layout.mend_bar import MendBar
from stationlimits.desktop.layout.model import LayoutModel
from stationlimits.desktop.layout.properties_panel import PropertiesPanel
from stationlimits.desktop.layout.station_dialog import StationDialog
from stationlimits.desktop.layout.tabs import Tabs
from stationlimits.desktop.layout.toolbox import Toolbox
from stationlimits.desktop.task_runner import TaskRunner
from stationlimits.desktop.widgets.basic import HintLine, button, combo, label
from stationlimits.desktop.widgets.boxes import above_and_below, hbox
from stationlimits.desktop.widgets.commands import Commands
from stationlimits.desktop.widgets.overview import Overview
from stationlimits.desktop.widgets.search import Search
from stationlimits.diagram.geometry import Geometry
from stationlimits.diagram.labels import Labels
from stationlimits.diagram.picture import Overlay, Picture
from stationlimits.layouts.editing.checks import ShapeChecker
from stationlimits.layouts.editing.property_kinds import Property
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.layout import Layout
from stationlimits.railway.names import Names


class Editor(QWidget):
    """Arranges the canvas, tools, lists and properties round one `LayoutModel`, and keeps them in step."""

    title = "Layout"
    icon = "vector-polyline-edit"
    refreshed = Signal()
    # A scenario that the proof found, to be opened in Training.
    wants_scenario = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.model = model = LayoutModel(self)
        self.history = model.history
        self.report: Report | None = None
        self._checker, self._shapes = TaskRunner(self, "layout-checker"), ShapeChecker()
        self._listed_stations = model.layout.stations

        self.view = view = Canvas(model)
        self.hint = HintLine()
        self.mends = MendBar(view)
        self.tools = Toolbox(view)
        self.stations = combo("Station that new signals and points belong to")
        self.stations.setMinimumContentsLength(10)
        self.with_trainstops = QCheckBox("Signals bring a trai&nstop")
        self.search = Search(self._searched, lambda: (Names(model.analysis, model.station), ()))
        self.overview = Overview(view)
        self.tabs = tabs = Tabs(self._set_property, model)
        self.problems, self.limits = tabs.problems, tabs.limits
        self.table, self.audit = tabs.table, tabs.audit
        self.properties = PropertiesPanel(self._set_property)
        table = editor_commands(view, self.tools, self.search.setFocus, self._add_station, self._prove)
        self.commands = Commands(self, table)
        self.commands["tool"].setMenu(self.tools.menu)
        self._arrange()

        model.changed.connect(self._layout_changed)
        model.selected.connect(self._selected)
        model.refused.connect(self._show_selection)
        model.said.connect(lambda words, error: self.hint.say(words or view.gesture.hint, error))
        model.about_to_change.connect(self.properties.commit)
        model.committing.connect(self.commit)
        view.used.connect(self._checker.give_way)
        view.used.connect(self.audit.auditor.give_way)
        view.wants_rename.connect(self._rename)
        view.wants_menu.connect(lambda at: open_context_menu(self, self.commands, model, at))
        self.stations.currentIndexChanged.connect(self._take_choices)
        self.with_trainstops.toggled.connect(self._take_choices)
        self.stations.activated.connect(lambda: view.zoom_to(self.stations.currentData()))
        self.properties.done.connect(self._back_to_drawing)
        tabs.chosen.connect(view.go_to)
        tabs.currentChanged.connect(self._show_tab)
        # Painting a table calls into Python for every cell, and would wait on the checker each time.
        tabs.currentChanged.connect(lambda: self._checker.hold_back(0.5))
        self.tools.choose("Select")

    def _arrange(self) -> None:
        add = button("Add a station…", self.commands["station"].trigger)
        parts = (label("Station"), self.stations, add, self.with_trainstops, self.search, self.overview)
        bar = hbox(*parts, margins=(10, 0, 10, 4), spacing=10)
        below = hbox((self.tabs, 21), (self.properties, 19))
        above_and_below(self, [self.tools, bar, (self.view, 1), self.mends, self.hint], below, 0.34)

    @property
    def drawing(self) -> Layout:
        return self.model.layout

    @property
    def analysis(self) -> LayoutAnalysis:
        return self.model.analysis

    def select(self, ids: Iterable[str]) -> None:
        self.model.select(ids)

    def fit(self) -> None:
        self.view.fit_all()

    def commit(self) -> None:
        """Takes whatever is typed but not yet entered."""
        self.table.commit()
        self.properties.commit()

    def load(self, analysis: LayoutAnalysis, folder: Path, geometry: Geometry | None = None) -> None:
        """Starts afresh with another layout. `geometry` is the layout's, if one has been made already."""
        self.view.picture = Picture(analysis, None, Labels(geometry or Geometry(analysis.layout)))
        self.report = None
        self.audit.findings.show_rows(())
        self.model.load(analysis, folder)
        self.tools.choose("Select")
        self.view.fit_home()

    def begin_station(self, station: str, trainstops: bool) -> None:
        self.stations.setCurrentIndex(self.stations.findData(station))
        self.with_trainstops.setChecked(trainstops)
        self.model.select([])
        if self.analysis.limits[station].tracks:
            self.view.zoom_to(station)
        else:
            self.tools.choose("Line")

    def refresh(self) -> None:
        # Nothing is checked or read for a workspace that nobody is looking at.
        if self.isVisible():
            self.tabs.show_checking(self.report)
            self.mends.show_mends(self.model.last_analysis)
            work = partial(check, self.drawing, self.model.last_analysis, self._shapes)
            self._checker.give_way()
            self._checker.start_latest(work, self._show_report, on_progress=self._show_report)
            self.view.show_underlay()
            self._show_tab()
            self._show_selection()
            self.overview.update()
        self.refreshed.emit()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self._checker.cancel()
        self.audit.stop()

    def _take_choices(self) -> None:
        self.model.station = self.stations.currentData()
        self.model.signals_bring_trainstops = self.with_trainstops.isChecked()

    def _set_property(self, each: Property, ids: Sequence[str], value: Any) -> bool:
        words = f"set {each.label.split(',')[0].lower()}"
        return self.model.edit(words, lambda layout: each.apply(layout, ids, value))

    def _layout_changed(self) -> None:
        if self.drawing.stations != self._listed_stations:
            self._listed_stations, chosen = self.drawing.stations, self.model.station
            self.stations.clear()
            for station in sorted(self.drawing.stations.values(), key=lambda station: station.name):
                self.stations.addItem(station.name, station.id)
            self.stations.setCurrentIndex(max(0, self.stations.findData(chosen)))
        self.refresh()

    def _selected(self) -> None:
        self.stations.setCurrentIndex(self.stations.findData(self.model.station))
        if len(self.model.selection) == 1:
            self.table.follow(self.model.selection[0])
        self._show_selection()

    def _show_report(self, report: Report) -> None:
        before, self.report = self.report, report
        self.model.last_analysis = report.analysis
        self.view.show_limits()
        self.tabs.show_report(report)
        self.mends.show_mends(report.analysis)
        if before is None or (before.analysis, before.problems) != (report.analysis, report.problems):
            self._show_overlay_and_limits()

    def _show_tab(self) -> None:
        # The table holds the same properties, and needs the width.
        self.properties.setVisible(self.tabs.currentWidget() is not self.table)
        if self.tabs.currentWidget() is self.table:
            self.table.show_layout(self.drawing)

    def _show_overlay_and_limits(self) -> None:
        picture, problems = self.view.picture, self.report.problems if self.report else ()
        faulty = frozenset(problem.subject for problem in problems if problem.fault)
        self.view.show_picture(picture, Overlay(lit=frozenset(self.model.selection), faulty=faulty))
        self.tabs.show_station(picture.analysis, self.model.station)

    def _show_selection(self) -> None:
        ids = self.model.selection or [self.model.station or ""]
        self.properties.show_things(self.drawing, [thing for id in ids if (thing := self.drawing.thing(id))])
        enable_commands(self.commands, self.view)
        self._show_overlay_and_limits()

    def _back_to_drawing(self) -> None:
        self.view.setFocus()
        self._show_selection()

    def _searched(self, id: str) -> None:
        self.view.setFocus()
        self.view.zoom_to(id)

    def _rename(self) -> None:
        if self.tabs.currentWidget() is self.table:
            self.tabs.setCurrentIndex(0)
        if isinstance(field := self.properties.fields.get("Name"), QLineEdit):
            field.setFocus()
            field.selectAll()
        else:
            self.model.complain(
                "Select one thing that has a name of its own. A trainstop takes its signal's."
            )

    def _add_station(self) -> None:
        self.commit()
        dialog = StationDialog(self, self.drawing)
        if dialog.ask():
            layout, station = dialog.made
            self.model.edit("add a station", lambda _: layout)
            self.begin_station(station, dialog.trainstops.isChecked())

    def _prove(self) -> None:
        from stationlimits.desktop.layout.proof.dialog import ProofDialog  # The proof is slow to import.

        self.commit()
        # There is one dialog, so that its result is still there after a look at Training.
        if (dialog := self.findChild(ProofDialog)) is None:
            dialog = ProofDialog(self, self.model)
            dialog.wants_scenario.connect(self.wants_scenario)
        dialog.show()
        dialog.raise_()
        dialog.activateWindow()
