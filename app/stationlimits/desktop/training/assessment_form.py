"""Choosing what a drawn assessment covers."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import randrange

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QGridLayout, QSpinBox, QWidget

from stationlimits.desktop.training.layout_choice import LayoutChoice
from stationlimits.desktop.widgets.basic import button, combo, label
from stationlimits.desktop.widgets.blocking import run_blocking
from stationlimits.desktop.widgets.boxes import hbox
from stationlimits.railway.layout import Layout
from stationlimits.support.errors import InputError
from stationlimits.training.practice.drawn_assessment import (
    FEWEST_REQUESTS,
    MOST_REQUESTS,
    USUAL_REQUESTS,
    draw_assessment,
)
from stationlimits.training.practice.generator import Difficulty
from stationlimits.training.practice.topics import TOPICS

_ABOUT = (
    "The questions are drawn afresh each time, so a resit differs and there is no answer key. Every topic "
    "that you tick comes up. A few read-backs follow the requests."
)


class AssessmentForm(QWidget):
    """Asks for the layout, topics, length and difficulty, and draws a scenario from them."""

    drawn = Signal(object)

    def __init__(self, drawing: Callable[[], Layout], folder: Callable[[], Path]) -> None:
        super().__init__()
        self.station = LayoutChoice(self, drawing, folder)
        self.topics, grid = {topic.id: QCheckBox(topic.title) for topic in TOPICS}, QGridLayout()
        for at, box in enumerate(self.topics.values()):
            grid.addWidget(box, *divmod(at, 2))
        self.requests = QSpinBox(minimum=FEWEST_REQUESTS, maximum=MOST_REQUESTS)
        self.requests.setValue(USUAL_REQUESTS)
        self.requests.setAccessibleName("Requests")
        self.difficulty = combo("Difficulty", [(d.capitalize(), d.value) for d in Difficulty])
        self.difficulty.setCurrentIndex(self.difficulty.findData(Difficulty.MEDIUM.value))
        self.start = button("Draw it and &assess a trainee…", self._draw, primary=True)
        self.problem = label(role="error", wrap=True)
        fields = QWidget(maximumWidth=620)
        form = QFormLayout(fields)
        form.setVerticalSpacing(12)
        form.addRow(label("A FRESH ASSESSMENT", "heading"))
        form.addRow(label(_ABOUT, wrap=True))
        form.addRow("&Layout", self.station.box)
        form.addRow("Topics", grid)
        form.addRow("Re&quests", self.requests)
        form.addRow("&Difficulty", self.difficulty)
        form.addRow("", self.start)
        form.addRow(self.problem)
        hbox(fields, on=self, margins=(10, 40, 10, 10))
        self.setFocusProxy(self.station.box)

    def _draw(self) -> None:
        self.problem.clear()
        topics = [id for id, box in self.topics.items() if box.isChecked()]
        shape = (self.requests.value(), Difficulty(self.difficulty.currentData()), randrange(2**31))
        try:
            if analysis := self.station.analysis():
                draw = partial(draw_assessment, analysis, topics, *shape)
                self.drawn.emit(run_blocking("Drawing the questions…", draw))
        except InputError as error:
            self.problem.setText(str(error))
