"""The banner that carries the verdict's headline."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel

from stationlimits.desktop.widgets.basic import OneLine, tooltip
from stationlimits.desktop.widgets.theme import current_theme, icon
from stationlimits.diagram.shapes import Ink

_SMALLEST_HEADLINE_PX = 14


class _Headline(OneLine):
    """A headline that uses smaller type, where it must, before it is cut short."""

    def paintEvent(self, event: QPaintEvent) -> None:
        font, room = self.font(), self.contentsRect()
        for size in range(font.pixelSize(), _SMALLEST_HEADLINE_PX - 1, -1):
            font.setPixelSize(size)
            if QFontMetrics(font).horizontalAdvance(self.text()) < room.width():
                break
        text = QFontMetrics(font).elidedText(self.text(), Qt.TextElideMode.ElideRight, room.width())
        with QPainter(self) as painter:
            painter.setFont(font)
            painter.setPen(self.palette().windowText().color())
            painter.drawText(room, self.alignment(), text)


class VerdictBanner(QFrame):
    """A mark, a headline and a line of summary. Any `repeaters` always say the same."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("banner")
        self._mark, self.headline, self.summary = QLabel(), _Headline(), OneLine()
        self.headline.setObjectName("headline")
        self.headline.setAccessibleName("Verdict")
        self.repeaters: list[VerdictBanner] = []
        self._style = ""
        self._said: tuple[str, Ink, str, str, bool] | None = None
        inside = QGridLayout(self)
        inside.setContentsMargins(8, 2, 8, 3)
        inside.setVerticalSpacing(0)
        inside.addWidget(self._mark, 0, 0, 2, 1)
        inside.addWidget(self.headline, 0, 1)
        inside.addWidget(self.summary, 1, 1)
        inside.setColumnStretch(1, 1)

    def say(self, mark: str, ink: Ink, headline: str, summary: str, hollow: bool = False) -> None:
        inks = current_theme().inks
        back, text = (Ink.BACKGROUND, ink) if hollow else (ink, Ink.BACKGROUND)
        if ink is Ink.MUTED:
            back, text = Ink.BAND, Ink.TEXT
        border = f"2px dashed {inks[text].name()}" if hollow else f"2px solid {inks[back].name()}"
        style = (
            f"#banner {{ background: {inks[back].name()}; border: {border}; border-radius: 5px; }}"
            f"QLabel {{ color: {inks[text].name()}; }} #headline {{ font-size: 22px; font-weight: bold; }}"
        )
        if style != self._style:
            self._style = style
            self.setStyleSheet(style)
        self._mark.setPixmap(icon(mark, text).pixmap(40, 40))
        self.headline.setText(headline)
        self.headline.setAccessibleDescription(f"{headline}. {summary}")
        self.summary.setText(summary)
        self.summary.setToolTip(tooltip(summary))
        self._said = (mark, ink, headline, summary, hollow)
        for each in self.repeaters:
            each.say(*self._said)

    def repeat_on(self, repeaters: list["VerdictBanner"]) -> None:
        self.repeaters = repeaters
        if self._said:
            self.say(*self._said)
