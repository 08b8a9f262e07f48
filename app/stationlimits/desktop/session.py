"""What is open: opening and saving cases and layouts without losing work."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from stationlimits.desktop.desk.desk import Desk
from stationlimits.desktop.desk.entries import Entries
from stationlimits.desktop.examples import is_example
from stationlimits.desktop.settings import Settings
from stationlimits.desktop.widgets import ask, choose_file, file_name, tell
from stationlimits.errors import InputError
from stationlimits.formats.case import Case
from stationlimits.formats.case_reader import open_layout, read_case
from stationlimits.formats.case_writer import write_case

_KINDS = "Cases and layouts (*.yaml *.yml *.ttl);;All files (*)"


class Session(QObject):
    changed = Signal()

    def __init__(self, window: QWidget, desk: Desk, settings: Settings) -> None:
        super().__init__(window)
        self.window, self.desk, self.settings = window, desk, settings
        self.case = Case(desk.entries.survey, None)
        self._saved = desk.entries

    @property
    def case_file(self) -> Path | None:
        """Where Save writes. An example is never written over."""
        return None if is_example(self.case.file) else self.case.file

    @property
    def case_modified(self) -> bool:
        entries = self.desk.entries
        return (entries.situation, entries.draft) != (self._saved.situation, self._saved.draft)

    def ask_to_open(self) -> None:
        if file := choose_file(self.window, "Open a case or a layout", self.settings.folder, _KINDS):
            self.open(file)

    def open(self, file: Path) -> bool:
        """The file is read whole before anything on screen is given up."""
        try:
            case = Case(open_layout(file), file) if file.suffix.lower() == ".ttl" else read_case(file)
        except InputError as error:
            tell(self.window, "The file was not opened.", error)
            return False
        if not self.may_close():
            return False
        self._show(case)
        if not is_example(file):
            self.settings.remember(file)
        return True

    def _show(self, case: Case) -> None:
        self.case, self._saved = case, Entries.of_case(case)
        self.settings.last_layout = None if is_example(case.layout_file) else case.layout_file
        self.desk.training = is_example(case.layout_file)
        self.desk.load(self._saved)
        self.changed.emit()

    def may_close(self) -> bool:
        if not self.case_modified:
            return True
        answer = ask(
            self.window,
            "Save the situation at the Desk?",
            "It has changes that are not saved.",
            ["Save", "Discard"],
        )
        return self.save_case() if answer == "Save" else answer == "Discard"

    def save_case(self, choose: bool = False) -> bool:
        entries, file = self.desk.entries, None if choose else self.case_file
        try:
            case = replace(
                self.case, survey=entries.survey, situation=entries.situation, request=entries.request()
            )
            if self.case_modified and self.case_file is None:
                case = replace(case, title="", expect=None)  # They described the example.
            start = self.case_file or self.settings.folder / f"{file_name(entries.survey.layout.name)}.yaml"
            file = file or choose_file(self.window, "Save the case", start, "Cases (*.yaml *.yml)", "yaml")
            if file is None:
                return False
            write_case(case, file)
        except InputError as error:
            tell(self.window, "The case was not saved.", error)
            return False
        self.case, self._saved = replace(case, file=file), entries
        self.settings.remember(file)
        self.changed.emit()
        return True
