"""Choosing what to practise, and where."""

from collections.abc import Callable
from pathlib import Path
from random import randrange

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QWidget

from stationlimits.desktop.widgets import busy, button, choose_file, combo, label
from stationlimits.errors import InputError
from stationlimits.files import EXAMPLES
from stationlimits.formats.case_reader import open_layout
from stationlimits.railway.layout import Layout
from stationlimits.railway.survey import Survey
from stationlimits.training.practice import TOPICS, Difficulty, Practice

_OPEN, _OTHER = "open", "other"
_ABOUT = (
    "One request after another, for as long as you like. Some should be authorised, some refused, and some "
    "cannot be decided on what is known. Topics that you get wrong come back more often. Nothing is recorded."
)


class PracticeForm(QWidget):
    begun = Signal(object)

    def __init__(self, drawing: Callable[[], Layout], folder: Callable[[], Path]) -> None:
        super().__init__()
        self._drawing, self._folder = drawing, folder
        self._weights: dict[str, float] = {}
        examples = sorted((EXAMPLES / "stations").glob("*.ttl"))
        self.station = combo(
            "Layout",
            [
                ("The layout that is open", _OPEN),
                *((f"{file.stem.capitalize()} (example)", str(file)) for file in examples),
                ("Another layout file…", _OTHER),
            ],
        )
        self.topic = combo("Topic", [("Every topic", None), *((t.title, t.id) for t in TOPICS)])
        self.difficulty = combo("Difficulty", [(d.capitalize(), d.value) for d in Difficulty])
        self.start = button("&Start practice", self._start, primary=True)
        self.problem = label(role="error", wrap=True)
        panel = QWidget(maximumWidth=560)
        form = QFormLayout(panel)
        form.setVerticalSpacing(12)
        form.addRow(label("PRACTICE", "heading"))
        form.addRow(label(_ABOUT, wrap=True))
        form.addRow("&Layout", self.station)
        form.addRow("&Topic", self.topic)
        form.addRow("&Difficulty", self.difficulty)
        form.addRow("", self.start)
        form.addRow(self.problem)
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 40, 10, 10)
        row.addWidget(panel)

    def _survey(self) -> Survey | None:
        chosen = self.station.currentData()
        if chosen == _OPEN:
            return Survey(self._drawing())
        if chosen == _OTHER:
            chosen = choose_file(self, "Practise at a layout", self._folder(), "Layouts (*.ttl)")
        return open_layout(Path(chosen)) if chosen else None

    def _start(self) -> None:
        self.problem.clear()
        try:
            if survey := self._survey():
                with busy():
                    difficulty = Difficulty(self.difficulty.currentData())
                    practice = Practice(
                        survey, self.topic.currentData(), difficulty, randrange(2**31), self._weights
                    )
                    self._weights = practice.weights
                    first = practice.next()
                self.begun.emit((practice, first))
        except InputError as error:
            self.problem.setText(str(error))
