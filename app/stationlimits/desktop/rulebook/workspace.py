"""The Rule book workspace: the clauses and rules, questions about the layout, and the local pack."""

from collections.abc import Callable
from functools import cached_property
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from stationlimits.authority.verdict import Verdict
from stationlimits.desktop.rulebook.browser import Browser
from stationlimits.desktop.rulebook.our_railway.tab import OurRailwayTab
from stationlimits.desktop.rulebook.query_panel import QueryPanel, Workstation
from stationlimits.desktop.rulebook.why_panel import WhyPanel
from stationlimits.desktop.widgets.boxes import vbox
from stationlimits.desktop.widgets.citation_links import WHY
from stationlimits.desktop.widgets.commands import Command, Commands
from stationlimits.knowledge.rules.rulebook import Rulebook
from stationlimits.railway.layout import Layout


class RuleBookView(QWidget):
    """The Rule book workspace. Its tabs are made when it is first shown, so as not to slow the launch."""

    title = "Rule book"
    icon = "book-open-page-variant-outline"
    refreshed = Signal()
    wants_case = Signal(Path)
    wants_commissioning = Signal()

    def __init__(
        self,
        drawing: Callable[[], Layout],
        in_force: Callable[[], Rulebook],
        here: Workstation | None = None,
        on_the_desk: Callable[[], object] = lambda: None,
    ) -> None:
        super().__init__()
        self._drawing, self._in_force, self._here = drawing, in_force, here
        self._on_the_desk = on_the_desk
        self.tabs = QTabWidget()
        self.commands = Commands(
            self, [Command("find", "Edit", "&Search the rule book", self._find, "Ctrl+F")]
        )
        vbox(self.tabs, on=self, margins=(10, 6, 10, 2))

    @cached_property
    def browser(self) -> Browser:
        browser = Browser(self._in_force)
        browser.wants_case.connect(self.wants_case)
        self.setFocusProxy(browser)
        return browser

    @cached_property
    def questions(self) -> QueryPanel:
        return QueryPanel(self._drawing, self._here)

    @cached_property
    def our_railway(self) -> OurRailwayTab:
        tab = OurRailwayTab(self._drawing, self._verdict)
        tab.wants_commissioning.connect(self.wants_commissioning)
        tab.opened.changed.connect(self.refresh)
        return tab

    @cached_property
    def why(self) -> WhyPanel:
        return WhyPanel(self._verdict)

    def _verdict(self) -> Verdict | None:
        return result if isinstance(result := self._on_the_desk(), Verdict) else None

    def follow_the_desk(self) -> None:
        if self.tabs.count() and self.why.isVisible():
            self.why.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        if not self.tabs.count():
            self.tabs.addTab(self.browser, "&Clauses and rules")
            self.tabs.addTab(self.questions, "&Questions")
            self.tabs.addTab(self.our_railway, "&Our railway")
            self.tabs.addTab(self.why, "Wh&y it was found")
        self.refresh()

    def refresh(self) -> None:
        if self.tabs.count():
            self.browser.refresh()

    def open(self, address: str) -> None:
        tab = self.why if address.startswith(WHY) else self.browser
        self.tabs.setCurrentWidget(tab)
        tab.open(address)

    def may_close(self) -> bool:
        return not self.tabs.count() or self.our_railway.may_go_on("Close without saving?", "Close")

    def stop(self) -> None:
        if self.tabs.count():
            self.questions.stop()

    def _find(self) -> None:
        self.tabs.setCurrentWidget(self.browser)
        self.browser.words.setFocus()
        self.browser.words.selectAll()
