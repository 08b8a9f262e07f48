"""Choosing who sits an assessment, and which one is resumed."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QSpinBox, QWidget

from stationlimits.desktop.widgets.basic import combo, label, line_edit
from stationlimits.desktop.widgets.form_dialog import FormDialog
from stationlimits.support.errors import InputError
from stationlimits.training.marking.marks import LOWEST_PASS_MARK, PASS_MARK
from stationlimits.training.marking.results import Attempt
from stationlimits.training.scenarios.scenario import Scenario

if TYPE_CHECKING:
    from stationlimits.training.records.records import Records

_NEW = "new"
_RULES = (
    "Verdicts and hints stay hidden until the end. Each answer is saved at once and cannot be changed. "
    "The record shows when you leave. You must reach the pass mark overall, and also separately on the "
    "movements to authorise and those to hold. A wrong authority, a vital instruction left out or a wrong "
    "read-back accepted fails the attempt. "
    "The weights and the usual pass mark are our assumptions, not figures from the rules."
)


class CandidateDialog(FormDialog):
    """Asks who is to be assessed. A subclass adds its own rows, and the buttons."""

    def __init__(self, parent: QWidget, records: "Records", title: str) -> None:
        super().__init__(parent, "Assess a trainee", 500)
        self._records, self.trainee = records, 0
        known = [(", ".join(filter(None, (t.name, t.class_name))), t.id) for t in records.trainees()]
        self.who = combo("Trainee", [*known, ("Someone new", _NEW)])
        # Nobody is chosen at first, so that an attempt does not go on the wrong record.
        self.who.setPlaceholderText("Choose")
        self.who.setCurrentIndex(-1 if known else 0)
        self.name, self.class_name = line_edit("Name"), line_edit("Class", "Optional")
        self.form.addRow(label(title, "heading", wrap=True))
        self.form.addRow("&Trainee", self.who)
        self.form.addRow("&Name", self.name)
        self.form.addRow("&Class", self.class_name)
        self.who.currentIndexChanged.connect(self._show_fields)
        self._show_fields()
        (self.who if known else self.name).setFocus()

    def _show_fields(self) -> None:
        for field in (self.name, self.class_name):
            field.setEnabled(self.who.currentData() == _NEW)

    def read(self) -> None:
        chosen = self.who.currentData()
        if chosen is None:
            raise InputError("Choose the trainee.")
        if chosen == _NEW:
            chosen = self._records.add_trainee(self.name.text(), self.class_name.text()).id
        self.trainee = chosen


class ScenarioCandidateDialog(CandidateDialog):
    """Asks who is to sit a scenario, and the pass mark."""

    def __init__(self, parent: QWidget, records: "Records", scenario: Scenario) -> None:
        super().__init__(parent, records, scenario.title)
        self.pass_mark = QSpinBox(minimum=LOWEST_PASS_MARK, maximum=100, singleStep=5, suffix="%")
        self.pass_mark.setValue(PASS_MARK)
        self.pass_mark.setAccessibleName("Pass mark")
        self.form.addRow("&Pass mark", self.pass_mark)
        self.form.addRow(label(_RULES, "muted", wrap=True))
        self.add_buttons("Begin")


class ResumeDialog(FormDialog):
    """Asks which unfinished assessment to resume."""

    def __init__(self, parent: QWidget, attempts: list[Attempt]) -> None:
        super().__init__(parent, "Resume an assessment", 680)
        if not attempts:
            raise InputError("No assessment is unfinished.")
        self.attempt = combo("Assessment", [(_words(each), each.id) for each in attempts])
        self.form.addRow("&Assessment", self.attempt)
        self.add_buttons("Resume")


def _words(attempt: Attempt) -> str:
    return (
        f"{attempt.trainee.name}: {attempt.title} ({attempt.started.astimezone():%d %b %H:%M}, "
        f"{len(attempt.answers)} of {attempt.questions} answered)"
    )
