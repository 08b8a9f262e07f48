"""The dialogs that issue an authority, take its read-back, and confirm facts."""

from collections.abc import Callable, Sequence
from itertools import zip_longest

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QDialogButtonBox,
    QLineEdit,
    QListWidgetItem,
    QScrollArea,
    QWidget,
)

from stationlimits.authority.briefing import Briefing
from stationlimits.authority.in_force import InForce
from stationlimits.authority.indicated import indicated_words
from stationlimits.desktop.desk.dialogs.fitted_dialog import FittedDialog, Shrinking, large
from stationlimits.desktop.desk.dialogs.track_ticks import TickableList
from stationlimits.desktop.desk.say_heading import SayHeading
from stationlimits.desktop.widgets.basic import label, line_edit, pair
from stationlimits.desktop.widgets.boxes import NO_MARGINS, vbox
from stationlimits.formats.situation_reader import MAX_TEXT
from stationlimits.railway.analysis import name_key
from stationlimits.register.policy import Policy
from stationlimits.support.errors import InputError, listed

_LEAST_HEIGHT = 100
_TYPING_PAUSE_MS = 1000


class TickList(TickableList):
    """Statements that are ticked one at a time. There is no way to tick them all at once."""

    def __init__(self, name: str, statements: Sequence[str], groups: Sequence[str] = ()) -> None:
        """`groups` has the heading that each statement comes under."""
        super().__init__(name)
        self.setVerticalScrollMode(TickList.ScrollMode.ScrollPerPixel)
        self.statements: list[QListWidgetItem] = []
        self.typing_goes_to: QLineEdit | None = None
        self._typing = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        heading = ""
        for statement, group in zip_longest(statements, groups, fillvalue=""):
            if group != heading:
                self.add_heading(heading := group)
            self.statements.append(self.add(statement))
        self.setCurrentItem(self.statements[0])

    @property
    def height_wanted(self) -> int:
        self.doItemsLayout()
        return (
            self.visualItemRect(self.statements[-1]).bottom()
            + self.verticalOffset()
            + 2 * self.frameWidth()
            + 4
        )

    def space_pressed(self) -> None:
        if self._typing.isActive():
            self._typing.start()
            return
        super().space_pressed()
        following = (item for item in self.statements if self.row(item) > self.currentRow())
        self.setCurrentItem(next(following, self.currentItem()))

    def keyboardSearch(self, search: str) -> None:
        """Typed words go to `typing_goes_to`, if anywhere. The spaces between them tick nothing."""
        if field := self.typing_goes_to:
            field.setFocus()
            field.setText(search)
        else:
            self._typing.start()

    @property
    def unticked(self) -> list[QListWidgetItem]:
        return [item for item in self.statements if item.checkState() is not Qt.CheckState.Checked]


class TickingDialog(FittedDialog):
    """A dialog that is accepted only once every line of its list is ticked."""

    def __init__(self, parent: QWidget, title: str, width: int, ticks: TickList) -> None:
        super().__init__(parent, title, width)
        self._ticks, self._warning = ticks, ""
        ticks.itemChanged.connect(self._update_warning)

    def _still_to_tick(self) -> str:
        left = len(self._ticks.unticked)
        return (
            f"Confirm and tick every line: {left} {'is' if left == 1 else 'are'} not ticked." if left else ""
        )

    def _update_warning(self) -> None:
        if self._warning and self.error.text() == self._warning:
            self._warning = self._still_to_tick()
            self.error.setText(self._warning)

    def shrinking(self) -> list[Shrinking]:
        return [Shrinking(self._ticks, self._ticks.height_wanted, _LEAST_HEIGHT)]

    def read(self) -> None:
        if warning := self._still_to_tick():
            self._warning = warning
            self._ticks.setCurrentItem(self._ticks.unticked[0])
            self._ticks.setFocus()
            raise InputError(warning)


class IssueDialog(TickingDialog):
    """Has the controller tick each assurance and give the reason and the names."""

    def __init__(
        self, parent: QWidget, briefing: Briefing, controller: str, policy: Policy, practice: bool
    ) -> None:
        checklist = briefing.checklist()
        marked = ((each.text, indicated_words(briefing.verdict, each)) for each in checklist)
        lines = [f"{text} [{mark}]" if mark else text for text, mark in marked]
        ticks = TickList("Assurances", lines, [each.group for each in checklist])
        super().__init__(parent, "Issue an authority" + (" (practice)" if practice else ""), 900, ticks)
        elsewhere = policy.checked_at_another_desk
        second_check = policy.second_check and not elsewhere
        self._second_check, self.assurances = second_check, ticks
        self.controller = line_edit("Controller's name", text=controller)
        self.checked_by = line_edit(
            "Name of the second person", "Required by this register" if second_check else "Optional"
        )
        self.form.addRow(large(briefing.movement))
        self.form.addRow(label("Confirm each assurance, then click it or press Space.", "muted"))
        self.form.addRow(self.assurances)
        if missing := briefing.verdict.not_checked:
            self.form.addRow(label(f"Not checked, for want of data: {listed(missing)}.", "muted", wrap=True))
        self.reason = line_edit("Reason for the movement", "Such as what has failed", MAX_TEXT)
        self.reason.setText(briefing.measures.request.reason)
        ticks.typing_goes_to = self.reason
        self.form.addRow("&Reason", self.reason)
        self.form.addRow("&Controller", self.controller)
        self.form.addRow("C&hecked by", self.checked_by)
        self.form.setRowVisible(self.checked_by, not elsewhere)
        if elsewhere:
            self.form.addRow(
                label("Another desk must check it. Until then, nothing is issued or reserved.", "muted")
            )
        self.add_buttons("&Ask for the second check" if elsewhere else "&Issue")
        self.assurances.setFocus()

    def read(self) -> None:
        super().read()
        controller, second = name_key(self.controller.text()), name_key(self.checked_by.text())
        if not self.reason.text().strip():
            self.reason.setFocus()
            raise InputError("Give the reason for the movement.")
        if not controller:
            self.controller.setFocus()
            raise InputError("Enter your name. It goes on the record.")
        if second == controller or (self._second_check and not second):
            self.checked_by.setFocus()
            raise InputError("A second person must check it and enter their own name.")


class ReadBackDialog(FittedDialog):
    """Shows the words to say. It is accepted only if the driver has repeated them correctly."""

    def __init__(
        self,
        parent: QWidget,
        authority: InForce,
        script: Sequence[str],
        limit_line: str,
        practice: bool,
        reprint: Callable[[], object] | None,
    ) -> None:
        super().__init__(parent, f"Authority {authority.number}" + (" (practice)" if practice else ""), 900)
        self.form.addRow(large(f"Authority {authority.number}: {authority.movement}"))
        self.lines = [label(line, wrap=True) for line in script]
        for line, said in zip(script, self.lines, strict=True):
            said.setStyleSheet("font-size: 16px;" + ("font-weight: bold;" if line == limit_line else ""))
        self.heading = SayHeading(self.lines)
        self.form.addRow(self.heading)
        # A long call scrolls, so that the buttons stay on the screen.
        self._call, self._scroll = QWidget(), QScrollArea(widgetResizable=True)
        vbox(*self.lines, on=self._call, margins=NO_MARGINS)
        self._scroll.setWidget(self._call)
        self._scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        self._scroll.setAccessibleName("Words to say")
        self.form.addRow(self._scroll)
        self.form.addRow(
            label("Its path is reserved now. Nobody moves until you have confirmed the read-back.", "muted")
        )
        self.driver = line_edit("Driver's name", "The name that the driver gives")
        self.mistake = line_edit("What was wrong", "If it was wrong, what was said", 200)
        self.form.addRow("&Driver", pair(self.driver, "", self.mistake))
        self.add_buttons("&Read back correctly", "Not yet")
        self.wrong_button = self.buttons.addButton(
            "Read back &wrongly", QDialogButtonBox.ButtonRole.ActionRole
        )
        if reprint:
            checklist = self.buttons.addButton("&Checklist…", QDialogButtonBox.ButtonRole.ActionRole)
            checklist.clicked.connect(lambda: reprint())
        self.driver.setFocus()

    def shrinking(self) -> list[Shrinking]:
        return [Shrinking(self._scroll, self._call.heightForWidth(self._scroll.width()), _LEAST_HEIGHT)]

    def say_again(self) -> None:
        """After a wrong read-back has been recorded."""
        self.mistake.clear()
        self.driver.setFocus()
        if self.ok.isEnabled():
            self.error.setText("The wrong read-back is recorded. Tell the driver, and give the words again.")
            self._make_room()

    def bar(self, cause: str) -> None:
        self.heading.forbid(bool(cause))
        if cause and self.ok.hasFocus():
            self.driver.setFocus()
        super().bar(cause and f"The train must not move. {cause}")

    def event(self, event: QEvent) -> bool:
        """A second press of Enter on Issue must not confirm a read-back that nobody has heard."""
        if not (isinstance(event, QKeyEvent) and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)):
            return super().event(event)
        if event.type() is QEvent.Type.KeyPress and not self.error.text():
            self.error.setText("Enter does not confirm it. Press Alt+R once it is read back correctly.")
            self._make_room()
        return True


class ConfirmDialog(TickingDialog):
    """Has the controller confirm a report, or the physical facts that a way forward needs."""

    def __init__(self, parent: QWidget, facts: Sequence[str]) -> None:
        ticks = TickList("Facts to confirm", facts)
        super().__init__(parent, "Confirm what has been done", 620, ticks)
        self.facts = ticks
        self.form.addRow(label("Tick each only once you know that it is so.", "muted"))
        self.form.addRow(self.facts)
        self.add_buttons("Enter these" if facts[1:] else "Enter it", "Not yet")
