"""The course's list: lessons and shifts under their topics, each with a trainee's progress."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QListWidgetItem

from stationlimits.desktop.widgets.basic import WrappingList
from stationlimits.desktop.widgets.theme import current_theme, icon
from stationlimits.diagram.shapes import Ink
from stationlimits.training.records.standing import Standing

_PLACE = Qt.ItemDataRole.UserRole


class Entry(NamedTuple):
    """One line of the list. A damaged file has no id."""

    topic: str
    words: str
    id: str = ""


class CourseList(WrappingList):
    """Lists entries by topic. A topic comes where its first entry does."""

    def __init__(self) -> None:
        super().__init__("Lessons and shifts")
        self.setObjectName("ticks")  # Its selection leaves the marks readable.
        self.setVerticalScrollMode(WrappingList.ScrollMode.ScrollPerPixel)

    @property
    def place(self) -> int | None:
        """The place of the chosen entry among those given."""
        item = self.currentItem()
        return item.data(_PLACE) if item else None

    def moveCursor(self, action: WrappingList.CursorAction, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        """Home and Page Up would otherwise do nothing when they land on the first heading."""
        index = super().moveCursor(action, modifiers)
        upwards = action in (WrappingList.CursorAction.MoveHome, WrappingList.CursorAction.MovePageUp)
        return self.model().index(1, 0) if upwards and index.row() <= 0 else index

    def show_entries(
        self, entries: Sequence[Entry], standings: Mapping[str, Standing] | None, chosen: int
    ) -> None:
        """With no `standings`, nobody's progress is shown."""
        scrolled, current = self.verticalScrollBar().value(), None
        self.blockSignals(True)
        self.clear()
        for topic in dict.fromkeys(entry.topic for entry in entries):
            under = {place: entry for place, entry in enumerate(entries) if entry.topic == topic}
            self._add_heading(topic, [entry.id for entry in under.values() if entry.id], standings)
            for place, entry in under.items():
                item = self._add_entry(entry, standings)
                item.setData(_PLACE, place)
                current = item if place == chosen or current is None else current
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)
        if current:
            self.setCurrentItem(current)
        self.blockSignals(False)

    def _add_heading(self, topic: str, ids: list[str], standings: Mapping[str, Standing] | None) -> None:
        words = topic.upper()
        if standings is not None and ids:
            words += f": {sum(id in standings and standings[id].passed for id in ids)} of {len(ids)} passed"
        item, font = QListWidgetItem(words, self), self.font()
        font.setBold(True)
        item.setFont(font)
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        item.setForeground(current_theme().inks[Ink.MUTED])
        item.setBackground(current_theme().inks[Ink.BAND])

    def _add_entry(self, entry: Entry, standings: Mapping[str, Standing] | None) -> QListWidgetItem:
        item = QListWidgetItem(entry.words, self)
        if not entry.id:
            item.setIcon(icon("alert-outline", Ink.DOUBT))
        elif standings and (standing := standings.get(entry.id)):
            item.setText(f"{entry.words}\n{standing.words}")
            mark = ("check-circle", Ink.PROCEED) if standing.passed else ("close-circle-outline", Ink.DOUBT)
            item.setIcon(icon(*mark))
        elif standings is not None:
            item.setIcon(icon("circle-outline", Ink.MUTED))
        return item
