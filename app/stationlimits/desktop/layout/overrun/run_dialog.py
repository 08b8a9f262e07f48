"""A timeline of one train run up an approach under signals."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QHeaderView, QPushButton, QWidget

from stationlimits.desktop.layout.overrun.conditions_form import number_box
from stationlimits.desktop.task_runner import TaskRunner
from stationlimits.desktop.widgets.basic import button, combo, label
from stationlimits.desktop.widgets.boxes import STRETCH, hbox, vbox
from stationlimits.desktop.widgets.text_table import TextTable
from stationlimits.engineering.overrun.approach import Approach
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Layout
from stationlimits.railway.trainstops.arms import Fault
from stationlimits.railway.trainstops.figures import TrainstopFigures
from stationlimits.railway.trainstops.run_through import RunThrough
from stationlimits.railway.trainstops.signalled_run import RunChoices, signalled_run, trainstops_on
from stationlimits.support.errors import InputError

_COLUMNS = {"Time": 64, "Place": 190, "km/h": 56, "What happens": 100}
_TRIPCOCKS = {"Ready": State.READY, "Isolated": State.ISOLATED, "Not fitted": State.NONE}


class RunDialog(QDialog):
    """Runs the train again whenever a choice changes."""

    def __init__(
        self, parent: QWidget, drawing: Layout, approach: Approach, figures: TrainstopFigures
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Run a train to {approach.hazard}")
        self._drawing, self._approach, self._figures = drawing, approach, figures
        self.speed = number_box("Speed", "km/h", 5, 200, 5)
        self.speed.setValue(approach.line_speed)
        self.driver = combo("Driver", [("Does not brake", False), ("Obeys the signals", True)])
        self.tripcock = combo("Tripcock", [(words, None) for words in _TRIPCOCKS])
        arms = [(drawing.name_of(arm.id), arm.id) for arm in trainstops_on(drawing, approach.path)]
        self.arm = combo("Faulty trainstop", [("None", None), *arms])
        self.fault = combo("Fault", [(f"It {fault}", fault.value) for fault in Fault])
        self.clear_all = QCheckBox("Clear the signal a&head too")
        self.clear_all.setEnabled(bool(approach.held_at_stop) and not approach.to_catchpoints)
        self.table, self.notes = TextTable("Timeline", _COLUMNS), label("", "muted", True)
        self._runner = TaskRunner(self, "signalled run")
        self._arrange()

        self.finished.connect(self._runner.cancel)
        self.speed.valueChanged.connect(self._run)
        self.clear_all.toggled.connect(self._run)
        for box in (self.driver, self.tripcock, self.arm, self.fault):
            box.currentIndexChanged.connect(self._run)
        self.resize(940, 660)
        self._run()

    def _arrange(self) -> None:
        train, equipment = QFormLayout(), QFormLayout()
        train.addRow("&Speed", self.speed)
        train.addRow("&Driver", self.driver)
        train.addRow("&Tripcock", self.tripcock)
        equipment.addRow("Faulty t&rainstop", self.arm)
        equipment.addRow("&Fault", self.fault)
        equipment.addRow(self.clear_all)
        self.table.setShowGrid(False)
        self.table.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        about = label(f"{self._approach.name}, with the trainstops that are in the layout now.", wrap=True)
        choices, close = hbox((train, 1), 16, (equipment, 1)), hbox(STRETCH, button("Close", self.reject))
        vbox(about, choices, (self.table, 1), label("Our assumptions", "heading"), self.notes, close, on=self)
        for push in self.findChildren(QPushButton):
            push.setAutoDefault(False)

    def _run(self) -> None:
        drawing, path, figures = self._drawing, self._approach.path, self._figures
        arm = self.arm.currentData()
        self.fault.setEnabled(arm is not None)
        choices = RunChoices(
            self.speed.value(),
            self.driver.currentData(),
            _TRIPCOCKS[self.tripcock.currentText()],
            (arm, Fault(self.fault.currentData())) if arm else None,
            () if self.clear_all.isChecked() else self._approach.held_at_stop,
        )
        self.table.fill([])
        self.notes.setText("Running the train…")
        self._runner.start_latest(
            lambda _: signalled_run(drawing, path, choices, figures), self._show, self._fail
        )

    def _show(self, run: RunThrough) -> None:
        self.table.fill([event.cells(self._drawing) for event in run.events])
        self.notes.setText(" ".join(run.assumptions))

    def _fail(self, error: BaseException) -> None:
        if not isinstance(error, InputError):
            raise error
        self.table.fill([("", "", "", f"No train was run. {error.cause}")])
        self.notes.clear()
