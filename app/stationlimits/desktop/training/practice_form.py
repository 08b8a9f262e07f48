"""Choosing what to practise, and where."""

from collections.abc import Callable
from pathlib import Path
from random import randrange

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFormLayout, QWidget

from stationlimits.desktop.training.layout_choice import LayoutChoice
from stationlimits.desktop.widgets.basic import busy, button, combo, label
from stationlimits.desktop.widgets.boxes import hbox
from stationlimits.railway.layout import Layout
from stationlimits.support.errors import InputError, listed
from stationlimits.training.practice.generator import Difficulty, PracticeGenerator
from stationlimits.training.practice.topics import TOPICS
from stationlimits.training.practice.weak_topics import remember_weights, remembered_weights

_ABOUT = (
    "One request after another, for as long as you like. Some should be authorised, some refused, and some "
    "cannot be decided on what is known. Topics that you get wrong come back more often. No marks are kept."
)


class PracticeForm(QWidget):
    """Asks for the layout, topic and difficulty of a practice."""

    begun = Signal(object)

    def __init__(self, drawing: Callable[[], Layout], folder: Callable[[], Path]) -> None:
        super().__init__()
        self.station = LayoutChoice(self, drawing, folder)
        self.topic = combo("Topic", [("Every topic", None), *((t.title, t.id) for t in TOPICS)])
        self.difficulty = combo("Difficulty", [(d.capitalize(), d.value) for d in Difficulty])
        self.start = button("&Start practice", self._start, primary=True)
        self.problem = label(role="error", wrap=True)
        self.weak = label(role="muted", wrap=True)
        self.forget = button("For&get these topics", self._forget)
        fields = QWidget(maximumWidth=560)
        form = QFormLayout(fields)
        form.setVerticalSpacing(12)
        form.addRow(label("PRACTICE", "heading"))
        form.addRow(label(_ABOUT, wrap=True))
        form.addRow("&Layout", self.station.box)
        form.addRow("&Topic", self.topic)
        form.addRow("&Difficulty", self.difficulty)
        form.addRow("", self.start)
        form.addRow("", self.weak)
        form.addRow("", self.forget)
        form.addRow(self.problem)
        hbox(fields, on=self, margins=(10, 40, 10, 10))
        self.setFocusProxy(self.station.box)

    def showEvent(self, event: QShowEvent) -> None:
        self._show_weak_topics()

    def _show_weak_topics(self) -> None:
        weights = remembered_weights()
        weak = [f"“{topic.title}”" for topic in TOPICS if topic.id in weights]
        self.weak.setText(f"Coming up more often: {listed(weak)}." if weak else "")
        for part in (self.weak, self.forget):
            part.setVisible(bool(weak))

    def _forget(self) -> None:
        remember_weights({})
        self.start.setFocus()
        self._show_weak_topics()

    def _start(self) -> None:
        self.problem.clear()
        try:
            if analysis := self.station.analysis():
                with busy():
                    difficulty = Difficulty(self.difficulty.currentData())
                    topic, seed = self.topic.currentData(), randrange(2**31)
                    practice = PracticeGenerator(analysis, topic, difficulty, seed, remembered_weights())
                    first = practice.next()
                self.begun.emit((practice, first))
        except InputError as error:
            self.problem.setText(str(error))
