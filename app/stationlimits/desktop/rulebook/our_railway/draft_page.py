"""A page that edits one part of the railway's procedures, words and form, with Save and Discard."""

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QLayout

from stationlimits.desktop.rulebook.our_railway.page import OpenPack, PackPage
from stationlimits.desktop.widgets.basic import button, give_role, label
from stationlimits.desktop.widgets.boxes import NO_MARGINS, hbox, panel, vbox
from stationlimits.knowledge.rules.local.adapting import check_our_railway
from stationlimits.knowledge.rules.our_railway import OurRailway
from stationlimits.support.errors import InputError


class DraftPage(PackPage):
    """What is typed stays on the page until it is saved or discarded, whatever other pages save."""

    def __init__(self, opened: OpenPack) -> None:
        super().__init__(opened)
        self.saved: OurRailway | None = None
        self.note = label(wrap=True)
        self.note.setAccessibleName("State of this page")
        self.save_button = button("&Save", self._save, primary=True)
        self.discard_button = button("Discard changes", self._discard)
        self._filling = False
        QShortcut(QKeySequence.StandardKey.Save, self).activated.connect(self.save_button.click)

    def lay_out(self, about: str, body: QLayout) -> None:
        body.setContentsMargins(*NO_MARGINS)
        self._body = panel(body)
        foot = hbox((self.note, 1), self.discard_button, self.save_button)
        vbox(label(about, "muted", wrap=True), (self._body, 1), foot, on=self, margins=(8, 0, 0, 4))

    def fill(self, ours: OurRailway) -> None:
        """Show this page's part of what is saved."""
        raise NotImplementedError

    def entered(self, ours: OurRailway) -> OurRailway:
        """`ours` with this page's part as it has been typed."""
        raise NotImplementedError

    def preview(self, ours: OurRailway) -> None:
        """Show how what is typed comes out. Raises InputError if it cannot be used."""
        check_our_railway(ours)

    @property
    def unsaved(self) -> bool:
        return self.saved is not None and self.entered(self.saved) != self.saved

    def show_pack(self) -> None:
        try:
            ours = self.opened.pack.ours
        except InputError as error:
            self._body.setEnabled(False)
            self.save_button.setEnabled(False)
            self.discard_button.setEnabled(False)
            self.say(f"This page cannot be used until the file is mended or removed. {error}", error=True)
            return
        self._body.setEnabled(True)
        if not self.unsaved:
            self._fill(ours)
        self.saved = ours
        self.edited()

    def _fill(self, ours: OurRailway) -> None:
        self._filling = True
        self.fill(ours)
        self._filling = False

    def edited(self) -> None:
        if self.saved is None or self._filling:
            return
        self.save_button.setEnabled(self.unsaved)
        self.discard_button.setEnabled(self.unsaved)
        self.typed.emit()
        try:
            self.preview(self.entered(self.saved))
        except InputError as error:
            self.say(error.cause, error=True)
        else:
            self.say("Not saved yet." * self.unsaved)

    def say(self, words: str, error: bool = False) -> None:
        give_role(self.note, "error" if error else "muted")
        self.note.setText(words)

    def _save(self) -> None:
        try:
            pack = self.opened.pack
            self.opened.save(pack.with_ours(self.entered(pack.ours)))
        except InputError as error:
            self.say(f"Not saved. {error.cause}", error=True)
        else:
            self.say("Saved.")

    def _discard(self) -> None:
        if self.saved is not None:
            self._fill(self.saved)
            self.edited()
