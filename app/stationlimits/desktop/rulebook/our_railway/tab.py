"""The Our railway tab: a list of pages that edit the local pack, and the way to commission it."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QStackedWidget, QWidget

from stationlimits.authority.verdict import Verdict
from stationlimits.desktop.rulebook.our_railway.form_page import FormPage
from stationlimits.desktop.rulebook.our_railway.name_page import NamePage
from stationlimits.desktop.rulebook.our_railway.page import OpenPack, PackPage
from stationlimits.desktop.rulebook.our_railway.procedures_page import ProceduresPage
from stationlimits.desktop.rulebook.our_railway.rules_page import RulesPage
from stationlimits.desktop.rulebook.our_railway.sharing_page import SharingPage
from stationlimits.desktop.rulebook.our_railway.speech_page import SpeechPage
from stationlimits.desktop.rulebook.our_railway.words_page import WordsPage
from stationlimits.desktop.widgets.basic import WrappingList, ask, button, give_role, label
from stationlimits.desktop.widgets.boxes import hbox, vbox
from stationlimits.railway.layout import Layout
from stationlimits.support.errors import listed

_SAVED = "What is saved here applies at once in practice and Training. A live Desk uses what is commissioned."


class OurRailwayTab(QWidget):
    """Shows one page of the pack at a time. The pages are slow to make, so they wait until it is shown."""

    wants_commissioning = Signal()

    def __init__(self, drawing: Callable[[], Layout], verdict: Callable[[], Verdict | None]) -> None:
        super().__init__()
        self._drawing, self._verdict = drawing, verdict
        self.opened = OpenPack(self)
        self.pages: list[PackPage] = []
        self.contents = WrappingList("Parts of the local pack", 3)
        self.contents.setFixedWidth(170)
        self.stack = QStackedWidget()
        self.state = label(role="muted", wrap=True)
        self.commission = button("Co&mmission the pack…", self._commission)
        foot = hbox((self.state, 1), self.commission)
        vbox((hbox(self.contents, (self.stack, 1)), 1), foot, on=self, margins=(0, 8, 0, 4))
        self.setFocusProxy(self.contents)
        self.contents.currentRowChanged.connect(self._show)
        self.opened.changed.connect(self._show)

    def _add_pages(self) -> None:
        drafts = (page(self.opened) for page in (NamePage, ProceduresPage, WordsPage, SpeechPage, FormPage))
        self.pages = [*drafts, RulesPage(self.opened, self._drawing, self._verdict), SharingPage(self.opened)]
        for page in self.pages:
            # A page scrolls on a small screen, so that it does not make the whole window larger than it.
            area = QScrollArea(widgetResizable=True)
            area.setFrameShape(QFrame.Shape.NoFrame)
            area.setWidget(page)
            self.stack.addWidget(area)
            self.contents.addItem(page.title)
            page.typed.connect(self._mark_unsaved)

    def _mark_unsaved(self) -> None:
        for row, page in enumerate(self.pages):
            self.contents.item(row).setText(page.title + "\n(not saved)" * page.unsaved)

    def showEvent(self, event: QShowEvent) -> None:
        if not self.pages:
            self._add_pages()
        self.opened.read()
        self.contents.setCurrentRow(max(0, self.contents.currentRow()))
        self._show()

    def _show(self) -> None:
        pack = self.opened.pack
        fault = self.opened.unreadable or " ".join(pack.failures.values())
        edition = f"{pack.rulebook.local.edition}. " if pack.rulebook.local else ""
        give_role(self.state, "error" if fault else "muted")
        self.state.setText(
            f"Nothing is permitted until this is mended. {fault}" if fault else edition + _SAVED
        )
        if (row := self.contents.currentRow()) >= 0:
            self.stack.setCurrentIndex(row)
            self.pages[row].show_pack()

    def may_go_on(self, question: str, answer: str) -> bool:
        """Asks only if a page has something unsaved."""
        titles = [f"“{page.title}”" for page in self.pages if page.unsaved]
        detail = f"In Rule book > Our railway, what was typed in {listed(titles)} is not saved."
        return not titles or bool(ask(self.window(), question, detail, [answer], careful=True))

    def _commission(self) -> None:
        if self.may_go_on("Commission the pack as it was last saved?", "Go on"):
            self.wants_commissioning.emit()
