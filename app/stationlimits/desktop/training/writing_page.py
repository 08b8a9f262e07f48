"""What the pages for writing a scenario and a shift share: undo, saving, sharing and recovery."""

from dataclasses import replace
from functools import partial
from typing import Generic

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QPushButton, QWidget

from stationlimits.desktop.settings import Settings
from stationlimits.desktop.training.draft import Draft
from stationlimits.desktop.widgets.basic import HintLine, ask, button, choose_file, show_message
from stationlimits.desktop.widgets.blocking import run_blocking
from stationlimits.desktop.widgets.diagram_view import DiagramView
from stationlimits.desktop.widgets.history import History
from stationlimits.desktop.widgets.reporting import reporting
from stationlimits.support.errors import InputError
from stationlimits.training.scenarios.own_files import FileKind, OwnFile, Written, as_a_copy
from stationlimits.training.scenarios.reader import id_from

_KEEP_AFTER_MS = 1000


class WritingPage(QWidget, Generic[Written]):
    """A page on which one file of the course is written. A subclass shows `history.value`."""

    try_it = Signal(object)
    saved = Signal()

    def __init__(self, kind: FileKind[Written], blank: Written, settings: Settings) -> None:
        super().__init__()
        self._kind, self._saved, self._settings, self._draft = kind, blank, settings, Draft(kind)
        self._own: OwnFile | None = None
        self.view, self.hint = DiagramView(), HintLine()
        self.history = History(self._draft.abandoned() or blank, self)
        self._keeping = QTimer(self, singleShot=True, interval=_KEEP_AFTER_MS)
        self._keeping.timeout.connect(self._keep)
        self.history.changed.connect(self._keeping.start)
        self.buttons: dict[str, QPushButton] = {
            "try": button("&Try it", lambda: self.try_it.emit(self.written)),
            "save": button("Save", self.save),
            "share": button("&Share…", self.share),
        }

    @property
    def written(self) -> Written:
        """What is written, with the title and the id that it would be saved under."""
        title = self.history.value.title.strip() or f"Untitled {self._kind.noun}"
        return replace(self.history.value, id=self._own.id if self._own else id_from(title), title=title)

    @property
    def modified(self) -> bool:
        return self.history.value != self._saved

    @property
    def can_save(self) -> bool:
        return self.buttons["save"].isEnabled()

    def _say_if_recovered(self) -> None:
        if self.modified:
            self.hint.say(f"This {self._kind.noun} was recovered from a run that ended before it was saved.")

    def start(self, written: Written, own: OwnFile | None = None) -> bool:
        if not self.may_close():
            return False
        self._own, self._saved = own, written
        self.history.reset(written)
        return True

    def edit(self, written: Written) -> bool:
        """One of the user's own is changed where it is. Any other is saved as a copy."""
        own = run_blocking(f"Opening the {self._kind.noun}…", partial(self._kind.own_file_of, written))
        return self.start(written if own else as_a_copy(written), own)

    def _keep(self) -> None:
        try:
            self._draft.keep(self.written) if self.modified else self._draft.forget()
        except InputError as error:
            self.hint.say(f"No recovery copy was kept. {error}", error=True)

    def save(self) -> bool:
        before, noun = self._own, self._kind.noun
        try:
            self._own = run_blocking(f"Saving the {noun}…", partial(self._kind.save, self.written, before))
        except InputError as error:
            show_message(self, f"The {noun} was not saved.", error)
            return False
        self._saved = self.history.value
        self._draft.forget()
        copied = "Its file had been changed elsewhere. " if before and before.path != self._own.path else ""
        self.hint.say(f"{copied}Saved in your course, as {self._own.path}.")
        self.saved.emit()
        return True

    def share(self) -> None:
        start, noun = self._settings.folder / f"{id_from(self.written.title)}.yaml", self._kind.noun
        kinds = f"{noun.capitalize()}s (*.yaml *.yml)"
        if file := choose_file(self, f"Share the {noun}", start, kinds, "yaml"):
            with reporting(self, f"The {noun} was not saved."):
                run_blocking(f"Saving the {noun}…", partial(self._kind.write, self.written, file))
                self.hint.say(f"Saved with its layout, as {file}.")

    def may_close(self) -> bool:
        if self.modified:
            question = f"Save the {self._kind.noun} “{self.written.title}”?"
            answer = ask(self, question, "It has changes that are not saved.", ["Save", "Discard"])
            if answer != "Discard":
                return answer == "Save" and self.save()
            # Undo takes this back, should something else keep the window open.
            self.history.change("discard the changes", self._saved)
        self._draft.forget()
        return True
