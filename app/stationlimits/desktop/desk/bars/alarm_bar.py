"""The bar that shows and sounds the desk's alarms, across the top of the window and over any dialog."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QPoint, QRect, Qt, QTimer
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QWidget
from shiboken6 import isValid

from stationlimits.desk.desk import Desk
from stationlimits.desk.register_sync import CONNECTING
from stationlimits.desktop.desk.bars.alarm_sound import AlarmSound
from stationlimits.desktop.widgets.basic import button, give_role, label, show_message
from stationlimits.desktop.widgets.boxes import NO_MARGINS, hbox
from stationlimits.support.errors import listed

ACKNOWLEDGE_KEY = "F9"
_MOST_SHOWN = 3
_BETWEEN_MS, _GIVING_WAY_MS, _REPEAT_MS, _COVERED_MS = 1, 100, 3000, 200
_NO_PLAYER = (
    "No sound player worked, so only the system's bell was rung, and that may be silent. Check the speakers. "
    "On Linux, install pw-play, paplay or aplay."
)


class _Strip(QWidget):
    """The words of the alarms, and the button that silences them."""

    def __init__(self, acknowledge: Callable[[], None]) -> None:
        super().__init__()
        self.words = label(wrap=True)
        self.words.setAccessibleName("Alarms")
        self.button = button(f"Acknowledge ({ACKNOWLEDGE_KEY})", acknowledge)
        self.button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        hbox((self.words, 1), self.button, on=self, margins=NO_MARGINS, spacing=0)

    def text(self) -> str:
        return self.words.text()

    def say(self, words: str, role: str, sounding: bool) -> None:
        give_role(self.words, role)
        self.words.setText(words)
        self.button.setVisible(sounding)


class AlarmBar(_Strip):
    """Shows a lost register, each authority that would no longer be permitted, and threats to worksites.

    Each sounds until it is acknowledged, and so does an entry that is not recorded. The bar also has any
    authorities that are waiting to be judged taken one at a time, between the user's events.
    """

    def __init__(self, desk: Desk) -> None:
        super().__init__(self.acknowledge)
        self._desk = desk
        self._raised: set[object] = set()
        self._acknowledged: set[object] = set()
        self.sound = AlarmSound(self)
        # A copy that floats over whatever dialog is open. It never takes the keyboard.
        self.floating = _Strip(self.acknowledge)
        self.floating.setParent(self, Qt.WindowType.ToolTip)
        self._repeaters: list[_Strip] = []
        self._key: QShortcut | None = None
        self._timer = QTimer(self, interval=_BETWEEN_MS)
        self._timer.timeout.connect(self._judge_another)
        self._repeat = QTimer(self, interval=_REPEAT_MS)
        self._repeat.timeout.connect(self.sound.play)
        self._watch = QTimer(self, interval=_COVERED_MS)
        self._watch.timeout.connect(self._stay_on_top)
        self._prepared = False
        desk.changed.listen(self._show)
        desk.feed.changed.listen(self._show)
        desk.alarms.changed.listen(self._show)

    @property
    def is_sounding(self) -> bool:
        return self._repeat.isActive()

    def repeater(self) -> _Strip:
        """The same bar for another window, which must have the key that acknowledges among its menus."""
        self._repeaters.append(strip := _Strip(self.acknowledge))
        return strip

    def acknowledge(self) -> None:
        """Stops the sound. The words stay for as long as their cause does."""
        self._acknowledged = set(self._raised)
        self._show()

    def test_sound(self) -> None:
        def report(played: bool) -> None:
            if played:
                detail = "If you did not hear it, check the speakers and the volume."
                show_message(self.window(), "The alarm's sound was played.", detail, warning=False)
            else:
                show_message(self.window(), "The alarm may not be heard.", _NO_PLAYER)

        self.sound.played.connect(report, Qt.ConnectionType.SingleShotConnection)
        self.sound.play()

    def _judge_another(self) -> None:
        # Python runs one thread at a time, and the register judges every authority as it takes a change.
        interval = _GIVING_WAY_MS if self._desk.sync.is_writing else _BETWEEN_MS
        if interval != self._timer.interval():
            self._timer.setInterval(interval)
        elif self._desk.alarms.unjudged:
            self._desk.alarms.judge_next()
        else:
            self._timer.stop()

    def _show(self) -> None:
        entries, causes = self._desk.entries, self._desk.alarms.causes
        if self._desk.alarms.unjudged and not self._timer.isActive():
            self._timer.start(_BETWEEN_MS)
        if entries.in_force and not self._prepared:
            self._prepared = bool(self.sound.prepare())
        connecting = entries.unreachable == CONNECTING
        lost = f"{'' if connecting else 'NO REGISTER. '}{entries.unreachable} Nothing can be issued."
        lines = [lost] if entries.unreachable else []
        lines += [
            f"ALARM: {authority.name} would no longer be permitted. {causes[authority.number]}"
            for authority in entries.in_force
            if authority.number in causes
        ]
        threats = [each.words for each in self._desk.alarms.at_worksites]
        lines += [f"ALARM: {words}" for words in threats]
        if unwatched := self._desk.feed.unwatched:
            which = f"{'authorities' if unwatched[1:] else 'authority'} {listed(map(str, unwatched))}"
            lines.insert(0, f"NO INDICATIONS: this desk cannot see what happens under {which}.")
        more = " There are more: see the list at the Desk." if lines[_MOST_SHOWN:] else ""
        words = "\n".join(lines[:_MOST_SHOWN]) + more
        if entries.unrecorded:
            what = "An entry is" if entries.unrecorded == 1 else f"{entries.unrecorded} entries are"
            words = f"{words}\n{what} NOT RECORDED, so no other desk knows. Nothing can be issued.".strip()
        # A new cause sounds again, even for an authority that has an alarm already.
        raised: set[object] = {*causes.items(), *threats, *self._desk.sync.outbox.waiting}
        raised.update(("unwatched", number) for number in unwatched)
        if entries.unreachable and entries.in_force and not connecting:
            raised.add("no register")
        new, self._raised = raised - self._raised, raised
        self._acknowledged &= raised
        sounding = raised != self._acknowledged
        for strip in (self, self.floating, *self._repeaters):
            strip.say(words, "hint" if connecting and not raised else "alarm", sounding)
        for strip in (self, *self._repeaters):
            strip.setVisible(bool(words))
        if not sounding:
            self._repeat.stop()
        elif not self.is_sounding:
            self._repeat.start()
            self.sound.play()
        if new:
            QApplication.alert(self.window())
            if entries.feed_view:  # The rest of a feed's work would hold its frame back.
                QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
                self.repaint()
        self._stay_on_top()

    def _stay_on_top(self) -> None:
        window = self.window()
        top = QApplication.activeModalWidget() or QApplication.activeWindow() or window
        top = window if any(strip.window() is top for strip in self._repeaters) else top
        covered = bool(self._raised) and window.isVisible() and (top is not window or window.isMinimized())
        if not self._raised:
            self._watch.stop()
        elif not self._watch.isActive():
            self._watch.start()
        if covered:
            screen = window.screen().availableGeometry()
            own = QRect(self.mapToGlobal(QPoint(0, 0)), self.size()).intersected(screen)
            room = screen if window.isMinimized() or own.isEmpty() else own
            self.floating.move(room.topLeft())
            self.floating.setFixedSize(room.width(), self.floating.heightForWidth(room.width()))
            self._answer_from(top)
        self.floating.setVisible(covered)

    def _answer_from(self, top: QWidget) -> None:
        """A dialog keeps clicks and keys from every window but its own."""
        if top is self.window() or (self._key and isValid(self._key) and self._key.parent() is top):
            return
        if self._key and isValid(self._key):
            self._key.deleteLater()
        self._key = QShortcut(QKeySequence(ACKNOWLEDGE_KEY), top)
        self._key.activated.connect(self.acknowledge)
        self.floating.show()
        self.floating.windowHandle().setTransientParent(top.windowHandle())
        self.floating.raise_()
        _move_below(top, self.floating.geometry())


def _move_below(dialog: QWidget, strip: QRect) -> None:
    """Uncovers the top of a tall dialog, as far as the screen has room."""
    frame, bottom = dialog.frameGeometry(), dialog.screen().availableGeometry().bottom()
    if frame.intersects(strip) and not dialog.isMaximized():
        excess = max(0, strip.bottom() + frame.height() - bottom)
        dialog.resize(dialog.width(), dialog.height() - excess)
        dialog.move(frame.left(), min(strip.bottom(), bottom - dialog.frameGeometry().height()) + 1)
