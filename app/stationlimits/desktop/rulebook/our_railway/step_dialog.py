"""The dialog for one step of a procedure."""

from PySide6.QtWidgets import QWidget

from stationlimits.desk.pack_preview import step_example
from stationlimits.desktop.rulebook.our_railway.templates import ExampleView, TemplateEdit
from stationlimits.desktop.widgets.basic import combo, line_edit
from stationlimits.desktop.widgets.form_dialog import FormDialog
from stationlimits.knowledge.rules.local.procedures import LONGEST_TITLE, Occasion, check_step
from stationlimits.knowledge.rules.local.wording import meaning
from stationlimits.knowledge.rules.our_railway import OurRailway, ProcedureStep
from stationlimits.support.errors import InputError
from stationlimits.support.text_files import one_line


class StepDialog(FormDialog):
    """Takes what is ticked and said at a step, and shows it on an example as it is typed."""

    def __init__(self, parent: QWidget, occasion: Occasion, step: ProcedureStep, ours: OurRailway) -> None:
        super().__init__(parent, f"A step: {occasion.title}", 720)
        self._occasion, self._ours = occasion, ours
        self.name = line_edit(
            "Name of the step", "A few words. Training asks for it by this", LONGEST_TITLE, step.title
        )
        stages = [(stage.label, stage.id) for stage in occasion.stages if stage.id]
        self.stage = combo("When the step applies", [("Always", ""), *stages])
        self.stage.setCurrentIndex(max(0, self.stage.findData(step.stage)))
        self.assurance = TemplateEdit("What the controller ticks", "Empty if there is nothing to confirm")
        self.spoken = TemplateEdit("What the controller says", "Empty if there is nothing to say")
        self.read_back = TemplateEdit("The driver's read-back", "Empty: the driver repeats it as it is")
        self.example = ExampleView()
        self.example.setMinimumHeight(8 * self.fontMetrics().lineSpacing())
        self.form.addRow("&Name", self.name)
        if stages:
            self.form.addRow("&When", self.stage)
        rows = {
            "To &tick": (self.assurance, step.assurance),
            "To &say": (self.spoken, step.spoken),
            "Read-&back": (self.read_back, step.read_back),
        }
        for words, (template, text) in rows.items():
            template.field.setPlainText(text)
            template.offer({name: meaning(name) for name in occasion.fields})
            template.field.textChanged.connect(self._preview)
            self.form.addRow(words, template)
        self.name.textChanged.connect(self._preview)
        self.form.addRow(self.example)
        self.add_buttons()
        self._preview()

    @property
    def step(self) -> ProcedureStep:
        return ProcedureStep(
            one_line(self.name.text()),
            self.assurance.text,
            self.spoken.text,
            self.read_back.text,
            self.stage.currentData(),
        )

    def _preview(self) -> None:
        try:
            self.read()
        except InputError as error:
            self.example.show_example(None)
            self.error.setText(error.cause if self.step.assurance or self.step.spoken else "")
        else:
            self.example.show_example(step_example(self._occasion, self.step, self._ours))
            self.error.clear()

    def read(self) -> None:
        check_step(self._occasion, self.step)
