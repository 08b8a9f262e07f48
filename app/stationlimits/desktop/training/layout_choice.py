"""Choosing the layout at which questions or a shift are made up, and a shift's seed."""

from collections.abc import Callable
from pathlib import Path
from random import randrange

from PySide6.QtWidgets import QSpinBox, QWidget

from stationlimits.desktop.widgets.basic import choose_file, combo
from stationlimits.formats.case_reader import open_layout
from stationlimits.knowledge.ontology.syntaxes import LAYOUT_PATTERNS
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.layout import Layout
from stationlimits.support.files import EXAMPLES

_OPEN, _OTHER = "open", "other"


def seed_box() -> QSpinBox:
    box = QSpinBox(maximum=999_999)
    box.setValue(randrange(1, 10_000))
    box.setAccessibleName("Seed")
    return box


class LayoutChoice:
    """A box that offers the open layout, the examples, and any file."""

    def __init__(self, parent: QWidget, drawing: Callable[[], Layout], folder: Callable[[], Path]) -> None:
        self._parent, self._drawing, self._folder = parent, drawing, folder
        examples = sorted((EXAMPLES / "stations").glob("*.ttl"))
        self.box = combo(
            "Layout",
            [
                ("The layout that is open", _OPEN),
                *((f"{file.stem.capitalize()} (example)", str(file)) for file in examples),
                ("Another layout file…", _OTHER),
            ],
        )

    def analysis(self) -> LayoutAnalysis | None:
        """Asks for the file if there must be one, and gives None if that is cancelled."""
        chosen = self.box.currentData()
        if chosen == _OPEN:
            return LayoutAnalysis(self._drawing())
        if chosen == _OTHER:
            chosen = choose_file(
                self._parent, "Choose a layout", self._folder(), f"Layouts ({LAYOUT_PATTERNS})"
            )
        return open_layout(Path(chosen)) if chosen else None
