"""Drives the real window with mouse and key events."""

from contextlib import contextmanager

from PySide6.QtCore import QEvent, QPointF, Qt, QTimer
from PySide6.QtGui import QKeySequence, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMenu, QMessageBox

from stationlimits.desktop.shell.window import Window
from stationlimits.railway.layout import TRAINSTOPS
from stationlimits.railway.situation import train_id

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
PLAIN = Qt.KeyboardModifier.NoModifier


class User:
    def __init__(self, qtbot):
        self.qtbot = qtbot
        self.told = []

    def launch(self, file=None, location=None, feed=None):
        self.window = Window(location)
        self.window.setWindowState(Qt.WindowState.WindowNoState)
        self.window.resize(1366, 740)
        self.window.show()
        self.activate()
        self.desk, self.desk_view, self.editor = self.window.desk, self.window.desk_view, self.window.editor
        self.controls = self.desk_view.controls
        self.window.start(file, feed)

    def go_live(self, layout, name="Test Control"):
        """Opens a layout and starts a register of the user's own, as a newcomer does."""
        self.window.session.open(layout)
        with self.answering(
            "Start my own…", lambda dialog: (self.type(dialog.name, name), dialog.accept()), self.commission
        ):
            self.press(self.desk_view.live_button)

    def commission(self, dialog):
        self.type(dialog.controller, "Controller A")
        self.press(dialog.ok)

    def activate(self, window=None):
        window = window or self.window
        QApplication.processEvents()
        window.activateWindow()
        self.qtbot.waitUntil(lambda: QApplication.activeWindow() is window)

    def quit(self):
        self.desk_view.following.close()
        self.desk.close()
        self.window.hide()
        self.window.deleteLater()

    @property
    def view(self):
        return self.window.workspace.view

    @property
    def headline(self):
        return self.controls.panel.headline.text()

    @property
    def findings(self):
        return " ".join(f"{row.message} {row.detail}" for row in self.controls.panel.findings.rows)

    def id_of(self, name, trainstop=False):
        things = self.view.picture.analysis.named.get(name.casefold(), ())
        things = [thing for thing in things if (getattr(thing, "kind", None) in TRAINSTOPS) == trainstop]
        return things[0].id if things else train_id(name)

    def pixel(self, place, trainstop=False):
        if isinstance(place, str):
            place = self.view.picture.box_of([self.id_of(place, trainstop)]).centre
        return self.view.pixel_at(place)

    def _move(self, pixel, buttons=Qt.MouseButton.NoButton, keys=PLAIN):
        port, at = self.view.viewport(), QPointF(pixel)
        moved = QMouseEvent(
            QEvent.Type.MouseMove, at, port.mapToGlobal(at), Qt.MouseButton.NoButton, buttons, keys
        )
        QApplication.sendEvent(port, moved)

    def hover(self, place):
        self._move(self.pixel(place))

    def click(self, place, button=LEFT, keys=PLAIN, trainstop=False):
        self.view.viewport().repaint()
        self._move(self.pixel(place, trainstop))
        QTest.mouseClick(self.view.viewport(), button, keys, self.pixel(place, trainstop))

    def drag(self, start, end, keys=PLAIN, escape=False):
        self.view.viewport().repaint()
        a, b = self.pixel(start), self.pixel(end)
        QTest.mousePress(self.view.viewport(), LEFT, keys, a)
        for pixel in ((a + b) / 2, b):
            self._move(pixel, LEFT, keys)
            self.view.viewport().repaint()
        if escape:
            QTest.keyClick(self.view, Qt.Key.Key_Escape)
        QTest.mouseRelease(self.view.viewport(), LEFT, keys, b)

    def double_click(self, place):
        self.click(place)
        QTest.mouseDClick(self.view.viewport(), LEFT, PLAIN, self.pixel(place))

    def pick(self, words):
        menu = QApplication.activePopupWidget()
        assert isinstance(menu, QMenu)
        action = next(action for action in menu.actions() if plain(action.text()).startswith(plain(words)))
        QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(action).center())

    def set_state(self, name, words, trainstop=False):
        self.click(name, trainstop=trainstop)
        self.pick(words)

    def press(self, widget):
        QTest.mouseClick(
            widget, LEFT, PLAIN, widget.rect().center() if widget.width() < 30 else _near_left(widget)
        )

    def type(self, field, text):
        field.setFocus()
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Delete)
        QTest.keyClicks(field, text)
        if field.completer():
            field.completer().popup().hide()
            QApplication.processEvents()
            self.activate(field.window())

    def keys(self, keys):
        self.activate()
        QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(keys))

    @contextmanager
    def answering(self, *answers):
        """Deals with each dialog in turn: by a button's words, a file's path, or a function."""
        waiting, seen, errors = list(answers), [], []

        def look():
            dialog = QApplication.activeModalWidget()
            if dialog is None or dialog in seen:
                return
            seen.append(dialog)
            answer = waiting.pop(0) if waiting else None
            # A timer of its own, so that this one keeps running if the answer opens another dialog.
            QTimer.singleShot(0, lambda: deal_with(dialog, answer))

        def deal_with(dialog, answer):
            try:
                self._answer(dialog, answer)
            except Exception as error:
                errors.append(error)
                dialog.reject()

        timer = QTimer(interval=5, timeout=look)
        timer.start()
        try:
            yield
        finally:
            timer.stop()
        if errors:
            raise errors[0]
        assert not waiting, "a dialog did not appear"

    def _answer(self, dialog, answer):
        assert answer is not None, f"unexpected dialog: {getattr(dialog, 'text', dialog.windowTitle)()}"
        if callable(answer):
            answer(dialog)
        elif isinstance(dialog, QFileDialog):
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(answer))
            dialog.accept()
        else:
            assert isinstance(dialog, QMessageBox)
            assert dialog.textFormat() is Qt.TextFormat.PlainText
            self.told.append(dialog.text())
            self.press(next(b for b in dialog.buttons() if b.text().replace("&", "") == answer))


def plain(text):
    return text.replace("&", "")


def _near_left(widget):
    point = widget.rect().center()
    point.setX(9)
    return point
