"""The manual, in a window of its own. Its pages and their order are those that docs/README.md lists."""

import re
from collections.abc import Iterator
from functools import partial

from markdown_it import MarkdownIt
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QKeySequence, QShortcut
from PySide6.QtWidgets import QTextBrowser, QWidget

from stationlimits.desktop.widgets.page_browser import Page, PageBrowser
from stationlimits.support.files import DATA
from stationlimits.support.text_files import read_text

FOLDER = DATA / "docs"
_MAX_BYTES = 1024 * 1024
_BESIDE_A_PICTURE = 64
_ENTRY = re.compile(r"^## (?P<group>.+)$|^- \[(?P<title>[^]]+)\]\((?P<file>[\w-]+\.md)\)", re.MULTILINE)
_STYLE = """
h1 {{ font-size: 24px; }} h2 {{ margin-top: 22px; margin-bottom: 6px; }} p, li {{ line-height: 120%; }}
table {{ border-collapse: collapse; margin: 6px 0; }} img {{ max-width: 100%; }}
th, td {{ border: 1px solid {track}; padding: 4px 8px; text-align: left; }} th {{ background: {band}; }}
li {{ margin-bottom: 5px; }} code {{ font-size: 13px; }} pre {{ background: {band}; white-space: pre-wrap; }}
"""


def anchor(heading: str) -> str:
    """As GitHub makes them, so that one link serves in both places."""
    return re.sub(r"[^\w -]", "", re.sub(r"<[^>]*>|&\w+;", "", heading).lower()).replace(" ", "-")


def _markup(text: str) -> str:
    markup = MarkdownIt("commonmark", {"html": False}).enable("table").render(text)
    markup = re.sub(r"<(h[2-4])>(.*?)</", lambda m: f'<{m[1]}><a name="{anchor(m[2])}"></a>{m[2]}</', markup)
    # A picture of the window must not be taken for the window.
    markup = re.sub(r'<p><img [^>]*alt="([^"]*)"', r"<p><b>Example picture: \1</b></p>\g<0>", markup)
    # Spacing meant for lines of text would stretch with a picture's height.
    return markup.replace("<p><img", '<p style="line-height: 100%"><img').replace("\n</code>", "</code>")


def pages() -> Iterator[Page]:
    group = ""
    for entry in _ENTRY.finditer(read_text(FOLDER / "README.md", "manual", _MAX_BYTES)):
        group = entry["group"] or group
        if file := entry["file"]:
            text = read_text(FOLDER / file, "manual", _MAX_BYTES)
            yield Page(file, group, entry["title"], "", text, partial(_markup, text))


class _PageView(QTextBrowser):
    def loadResource(self, type: int, name: QUrl | str) -> QImage:
        """A picture at the page's width. Qt's own scaling leaves small text ragged."""
        picture, ratio = QImage(str(FOLDER / QUrl(name).path())), self.devicePixelRatioF()
        width = min(picture.width(), self.width() - _BESIDE_A_PICTURE)
        picture = picture.scaledToWidth(round(width * ratio), Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(ratio)
        return picture


class Manual(PageBrowser):
    """The window that F1 opens."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__("manual", "Search the manual", _PageView(), _STYLE)
        self.setParent(parent, Qt.WindowType.Window)
        self.setWindowTitle("Station Limits manual")
        self.resize(parent.screen().availableSize().boundedTo(parent.size()) * 0.9)
        self.contents.hideColumn(1)
        self.splitter.setSizes([2500, 7500])
        self.splitter.setContentsMargins(8, 0, 8, 8)
        self._pages = {page.address: page for page in pages()}
        QShortcut(QKeySequence.StandardKey.Cancel, self).activated.connect(self.close)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.words.setFocus)
        self.words.textChanged.connect(self._list_all)

    def refresh(self) -> None:
        self.show_pages(self._pages)
        self._list_all()

    def _list_all(self) -> None:
        self.contents.expandAll()

    def show_page(self, file: str) -> None:
        self.show()
        self.address = self.address or file
        self.refresh()
        self.open(file)
        self.raise_()
        self.activateWindow()
        self.page.setFocus()
