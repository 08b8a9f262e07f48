"""The case and the layout that are open. No unsaved work is given up without asking."""

from dataclasses import replace
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from stationlimits.desk.entries import Entries
from stationlimits.desk.saving import case_of, left_out_of_a_case
from stationlimits.desktop.desk.leaving import may_drop_unrecorded
from stationlimits.desktop.desk.workspace import DeskView
from stationlimits.desktop.layout.station_dialog import StationDialog
from stationlimits.desktop.layout.workspace import Editor
from stationlimits.desktop.settings import Settings
from stationlimits.desktop.shell.examples import is_example
from stationlimits.desktop.shell.files import (
    choose_file_to_open,
    read_file,
    write_case_file,
    write_layout_file,
)
from stationlimits.desktop.shell.recovery import Recovery
from stationlimits.desktop.shell.unsaved_work import offer_to_recover
from stationlimits.desktop.widgets.basic import ask, show_message
from stationlimits.desktop.widgets.reporting import reporting
from stationlimits.diagram.geometry import Geometry
from stationlimits.formats.case import Case
from stationlimits.formats.layout_file import LayoutFile
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.layout import Layout
from stationlimits.register.location import Location


def _changed_at(file: Path | None) -> datetime | None:
    try:
        return datetime.fromtimestamp(file.stat().st_mtime).astimezone() if file else None
    except OSError:
        return None


class Session(QObject):
    """The case and the layout that are open, and whether each has been saved."""

    changed = Signal()
    opened = Signal()
    wants_editor = Signal()

    def __init__(
        self, window: QWidget, desk_view: DeskView, editor: Editor, settings: Settings, location: Location
    ) -> None:
        super().__init__(window)
        self.window, self.desk_view, self.editor, self.settings = window, desk_view, editor, settings
        self.desk = desk = desk_view.desk
        self.case = Case(desk.entries.analysis, None)
        self.layout_file: LayoutFile | None = None
        self._saved = desk.entries
        self._saved_layout: Layout | None = editor.history.value
        self.layout_modified = False
        self.location = location
        # The layout that the Desk was last given or offered.
        self._offered = editor.history.value
        self._case_outdated = False
        self._compared = ((self._offered, self._offered), False)
        # When the situation that was opened had been saved. It may no longer be so.
        self.saved_at: datetime | None = None
        self.recovery = Recovery(self)
        self.recovery.failed.connect(editor.model.complain)
        editor.history.changed.connect(self._layout_changed)
        desk.sync.changed.listen(self._register_read)
        editor.view.used.connect(self.recovery.give_way)

    @property
    def case_file(self) -> Path | None:
        """Where Save writes. An example is never written over."""
        return None if is_example(self.case.file) else self.case.file

    @property
    def layout_path(self) -> Path | None:
        return self.layout_file.path if self.layout_file else None

    @property
    def case_modified(self) -> bool:
        entries = self.desk.entries
        planning = self.desk_view.plans.planning
        changed = entries.whole != self._saved.whole
        changed |= entries.draft != self._saved.draft and not planning.is_drafted
        if entries.feed_view:  # What a feed shows is nobody's work.
            changed &= bool(entries.situation.stated or entries.situation.trains or entries.in_force)
        changed |= bool(planning.plan and not self.case.goal and planning.plan.steps != self.case.plan)
        return not self.desk.sync.live and (changed or self._case_outdated)

    def _layout_changed(self) -> None:
        self.layout_modified = self.editor.history.value != self._saved_layout
        if self.layout_modified:
            self.recovery.keep(self.editor.history.value, self.layout_file)
        else:
            self.recovery.forget()
        self.changed.emit()

    @property
    def can_go_live(self) -> bool:
        return not self.desk.sync.live and self.layout_path is not None and not is_example(self.layout_path)

    def change_register(self, location: Location) -> None:
        self.location = location
        if self.desk.sync.live:
            self.start_live()

    def start_live(self, railway: str = "") -> None:
        """Works the open layout's railway as the register has it. If it is not in service, practises."""
        analysis, sync = self.editor.analysis, self.desk.sync
        self._offered = analysis.layout
        self.desk_view.load(Entries(analysis))
        self.desk_view.go_live(self.location, railway)
        if sync.latest and not sync.in_service:
            self.desk_view.load(Entries(analysis))
        self._saved = Entries(analysis)
        self.changed.emit()

    def open_in_service(self, railway: str = "") -> bool:
        """Goes live on the register's own copy of a layout. Says whether the Desk is then live."""
        if self.may_close():
            self._show(Case(LayoutAnalysis(Layout("")), None), None)
            self.start_live(railway)
        return self.desk.sync.live

    def _register_read(self) -> None:
        sync = self.desk.sync
        if not (sync.live and sync.in_service):
            return
        if sync.railway != self.settings.live_railway:
            self.settings.live_railway = sync.railway
        if (first := not self.editor.drawing.id) or self._has_an_outdated_copy:
            analysis = self.desk.entries.analysis.under(None)
            self.case, self._saved_layout = Case(analysis, None), analysis.layout
            self.editor.load(analysis, self.editor.model.folder, self.desk_view.view.picture.geometry)
            if first:  # Later, the controller may be in the middle of something.
                self.desk_view.view.go_to_train()
                self.opened.emit()

    @property
    def _has_an_outdated_copy(self) -> bool:
        """Whether Layout has the register's own copy, never edited, of a version that has been replaced."""
        untouched = self.layout_file is None and self.editor.drawing is self._saved_layout
        return untouched and self.differs_from_service

    @property
    def differs_from_service(self) -> bool:
        """Whether the Desk is live on another version than the one that is open in Layout."""
        pair = (self.editor.drawing, self.desk.entries.analysis.layout)
        # Asked at each change at the Desk, and slow to find for a large layout.
        if any(a is not b for a, b in zip(pair, self._compared[0], strict=True)):
            self._compared = (pair, pair[0] != pair[1])
        return self.desk.sync.live and self.desk.sync.in_service and self._compared[1]

    def bring_desk_up_to_date(self) -> None:
        """Practice follows the editor. A live Desk changes only when a version is commissioned."""
        analysis = self.editor.analysis
        if self.desk.sync.live or analysis.layout is self._offered or analysis.layout == self._offered:
            return
        self._offered = analysis.layout
        # A saved case names its things, so it must be saved again once they may have been renamed.
        self._case_outdated = self.case_file is not None
        self.desk_view.use_layout(analysis)

    def ask_to_open(self) -> None:
        if file := choose_file_to_open(self.window, self.settings.folder):
            self.open_chosen(file)

    def open_chosen(self, file: Path) -> None:
        if (
            not self._live_with_authorities
            or file == self.layout_path
            or self.may_leave(f"for {file.name}", "Open it")
        ):
            self.open(file)

    def open(self, file: Path, railway: str = "") -> bool:
        """The file is read whole before anything on screen is given up."""
        if (read := read_file(self.window, file)) is None:
            return False
        unsaved = self.case_modified or self.layout_modified
        # Saving first may have changed the very file that is being opened.
        if not self.may_close() or (unsaved and (read := read_file(self.window, file)) is None):
            return False
        self._show(*read)
        if not is_example(file):
            self.settings.remember(file)
            if self.case.file is None:
                self.start_live(railway)
        return True

    def _show(
        self, case: Case, source: LayoutFile | None, geometry: Geometry | None = None, saved: bool = True
    ) -> None:
        self.case, self._saved, self.layout_file = case, Entries.of_case(case), source
        self._saved_layout = case.analysis.layout if saved else None
        self._offered, self._case_outdated = case.analysis.layout, False
        self.saved_at = _changed_at(self.case_file)
        self.desk_view.load(self._saved, geometry)
        self._note_layout_file()
        self.editor.load(case.analysis, self.editor.model.folder, self.desk_view.view.picture.geometry)
        self.desk_view.plans.open_case(case)
        self.opened.emit()

    def _note_layout_file(self) -> None:
        own = None if is_example(self.layout_path) else self.layout_path
        if own:
            self.settings.last_layout = own
            self.settings.live_railway = self.desk.sync.railway if self.desk.sync.live else ""
        self.desk_view.controls.fictional = is_example(self.layout_path)
        self.editor.model.folder = own.parent if own else self.settings.folder

    def new_layout(self) -> None:
        if self._live_with_authorities and not self.may_leave("for a new layout", "Go on"):
            return
        dialog = StationDialog(self.window, None)
        if dialog.exec() and self.may_close():
            layout, station = dialog.made
            self.wants_editor.emit()
            self._show(Case(LayoutAnalysis(layout), None), None, saved=False)
            self.editor.begin_station(station, dialog.trainstops.isChecked())
        dialog.deleteLater()

    def import_railml(self) -> None:
        """The import has no file until it is saved, so it can overwrite none unasked."""
        from stationlimits.desktop.layout.importing.steps import ask_to_import  # Slow to import.

        if analysis := ask_to_import(self.window, self.settings.folder, self._may_replace):
            self.wants_editor.emit()
            self._show(Case(analysis, None), None, saved=False)

    def _may_replace(self) -> bool:
        if self.desk.sync.live and not self.may_leave("for the imported layout", "Open the import"):
            return False
        return self.may_close()

    @property
    def _live_with_authorities(self) -> bool:
        return self.desk.sync.live and bool(self.desk.entries.in_force)

    def may_leave(self, why: str, answer: str) -> bool:
        detail = "Any authorities there stay in force, but this workstation will show no alarm for them."
        return bool(ask(self.window, f"Leave the live station {why}?", detail, [answer], careful=True))

    def offer_unsaved_work(self) -> bool:
        left = self.recovery.left_behind()
        return any(offer_to_recover(self.window, each, self.recovery, self._recover) for each in left)

    def _recover(self, layout: Layout, source: LayoutFile | None) -> None:
        if self.desk.sync.live and layout.id == self.editor.drawing.id:
            # The Desk stays live. To the editor this is just one more edit.
            self.layout_file = source or self.layout_file
            self.editor.history.change("recover unsaved work", layout)
        else:
            self._show(Case(LayoutAnalysis(layout), source.path if source else None), source, saved=False)
        self.wants_editor.emit()

    def may_close(self) -> bool:
        if not may_drop_unrecorded(self.window, self.desk.sync):
            return False
        self.editor.commit()
        discarded = False
        if self.layout_modified:
            answer = self._ask_to_save("layout")
            if answer is None or (answer == "Save" and not self.save_layout()):
                return False
            discarded = answer == "Discard"
        if self.case_modified:
            answer = self._ask_to_save("situation at the Desk")
            if answer == "Save" and discarded and self._saved_layout:
                # The case must fit the layout's file. This is a step that Undo takes back.
                self.editor.history.change("discard the changes", self._saved_layout)
            return answer == "Discard" or (answer == "Save" and self.save_case())
        return True

    def _ask_to_save(self, what: str) -> str | None:
        return ask(
            self.window, f"Save the {what}?", "It has changes that are not saved.", ["Save", "Discard"]
        )

    def save_layout(self, choose: bool = False) -> bool:
        self.editor.commit()
        layout, own = self.editor.history.value, None if is_example(self.layout_path) else self.layout_file
        if (saved := write_layout_file(self.window, layout, own, self.editor.model.folder, choose)) is None:
            return False
        self.layout_file = saved
        self._saved_layout = layout
        self.settings.remember(saved.path)
        self._note_layout_file()
        self._layout_changed()
        if self.case_file:
            self.bring_desk_up_to_date()
        return True

    def save_case(self, choose: bool = False) -> bool:
        self.bring_desk_up_to_date()
        if self.differs_from_service:
            detail = "A case refers to its layout's file, and that is not the version in service."
            show_message(self.window, "The case was not saved.", detail)
            return False
        if self.layout_path is None and not self.save_layout():
            return False
        if self.layout_modified:
            detail = "A case refers to its layout's file, and the layout has changes that are not saved."
            if not ask(self.window, "Save the layout first?", detail, ["Save"]) or not self.save_layout():
                return False
        entries = self.desk.entries
        left_out = left_out_of_a_case(entries)
        if left_out and not ask(self.window, "Save without it?", left_out, ["Save the rest"]):
            return False
        file = None
        with reporting(self.window, "The case was not saved."):
            case = case_of(entries, self.desk_view.plans.planning.plan, self.case)
            case = replace(case, layout_file=self.layout_path)
            if self.case_modified and self.case_file is None:
                case = replace(case, title="", expect=None)  # They described the example.
            file = write_case_file(self.window, case, self.case_file, self.settings.folder, choose)
        if file is None:
            return False
        if not self.desk.sync.live:
            self.case, self._saved, self._case_outdated = replace(case, file=file), entries, False
        self.settings.remember(file)
        self.changed.emit()
        return True
