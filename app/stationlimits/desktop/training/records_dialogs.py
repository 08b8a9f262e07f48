"""Dialogs of the training records. Each saves as it closes, and stays open if it cannot."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QCheckBox, QSpinBox, QWidget

from stationlimits.desktop.widgets.basic import NameEdit, combo, label, line_edit
from stationlimits.desktop.widgets.form_dialog import FormDialog
from stationlimits.support.errors import InputError
from stationlimits.training.marking.results import Attempt, Marked, Trainee, mark_words
from stationlimits.training.records.shift_attempt import ShiftAttempt

if TYPE_CHECKING:
    from stationlimits.training.records.records import Records


class TraineeDialog(FormDialog):
    """Adds a trainee, or changes the one given."""

    def __init__(
        self, parent: QWidget, records: "Records", trainee: Trainee | None = None, class_name: str = ""
    ) -> None:
        super().__init__(parent, "Change the trainee" if trainee else "Add a trainee", 420)
        self._records, self.trainee = records, trainee
        classes = [each.class_name for each in records.trainees() if each.class_name]
        self.name = line_edit("Name", text=trainee.name if trainee else "")
        self.class_name = NameEdit("Class", "Optional", lambda: classes)
        self.class_name.setText(trainee.class_name if trainee else class_name)
        self.form.addRow("&Name", self.name)
        self.form.addRow("&Class", self.class_name)
        self.add_buttons("Save" if trainee else "Add")

    def read(self) -> None:
        name, class_name = self.name.text(), self.class_name.text()
        if self.trainee:
            self.trainee = self._records.change_trainee(self.trainee, name, class_name)
        else:
            self.trainee = self._records.add_trainee(name, class_name)


class CommentDialog(FormDialog):
    """Adds an assessor's comment to an attempt."""

    def __init__(
        self, parent: QWidget, records: "Records", attempt: Attempt, answer: Marked | None, assessor: str
    ) -> None:
        super().__init__(parent, "Comment")
        self._records, self._attempt = records, attempt
        steps = [(f"Step {each.index + 1}", each.index) for each in attempt.answers]
        self.about = combo("About", [("The whole attempt", None), *steps])
        self.about.setCurrentIndex(attempt.answers.index(answer) + 1 if answer else 0)
        self.words = line_edit("Comment", longest=2000)
        self.assessor = line_edit("Assessor", text=assessor)
        self.form.addRow("A&bout", self.about)
        self.form.addRow("&Comment", self.words)
        self.form.addRow("&Assessor", self.assessor)
        self.add_buttons("Add the comment")
        self.words.setFocus()

    def read(self) -> None:
        self._records.comment(
            self._attempt.id, self.about.currentData(), self.assessor.text(), self.words.text()
        )


class OverrideDialog(FormDialog):
    """Changes the mark for one answer, with a reason."""

    def __init__(
        self, parent: QWidget, records: "Records", attempt: Attempt, answer: Marked, assessor: str
    ) -> None:
        super().__init__(parent, f"Override the mark for step {answer.index + 1}")
        self._records, self._attempt, self._answer = records, attempt, answer
        mark = answer.mark
        self.earned = QSpinBox(maximum=mark.possible, suffix=f" of {mark.possible}")
        self.earned.setValue(mark.earned)
        self.earned.setAccessibleName("Marks")
        self.critical = QCheckBox("A &critical error, which fails the attempt")
        self.critical.setChecked(mark.critical)
        self.reason = line_edit("Reason", "Required", longest=2000)
        self.assessor = line_edit("Assessor", text=assessor)
        kept = f"The original mark ({mark_words(answer.original)}) stays on the record, with your reason."
        self.form.addRow(label(kept, wrap=True))
        self.form.addRow("&Marks", self.earned)
        self.form.addRow("", self.critical)
        self.form.addRow("&Reason", self.reason)
        self.form.addRow("&Assessor", self.assessor)
        self.add_buttons("Override")
        self.earned.selectAll()

    def read(self) -> None:
        answer, earned, critical = self._answer, self.earned.value(), self.critical.isChecked()
        if (earned, critical) == (answer.mark.earned, answer.mark.critical):
            raise InputError("That is the mark that it has now. Change it, or add a comment instead.")
        self._records.override(
            self._attempt.id, answer.index, self.assessor.text(), self.reason.text(), earned, critical
        )


class ShiftOverrideDialog(FormDialog):
    """Changes a failed shift to a pass, or a pass to a failure, with a reason."""

    def __init__(self, parent: QWidget, records: "Records", attempt: ShiftAttempt, assessor: str) -> None:
        super().__init__(parent, "Override the shift's result")
        self._records, self._attempt, self._passed = records, attempt, not attempt.result.passed
        self.reason = line_edit("Reason", "Required", longest=2000)
        self.assessor = line_edit("Assessor", text=assessor)
        kept = (
            f"The original result ({attempt.original_outcome.lower()}) stays on the record, with your reason."
        )
        self.form.addRow(label(kept, wrap=True))
        self.form.addRow("&Reason", self.reason)
        self.form.addRow("&Assessor", self.assessor)
        self.add_buttons("Pass the shift" if self._passed else "Fail the shift")

    def read(self) -> None:
        self._records.override_shift(self._attempt.id, self.assessor.text(), self.reason.text(), self._passed)
