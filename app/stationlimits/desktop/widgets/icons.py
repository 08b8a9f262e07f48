"""The Material Design icons that QtAwesome carries.

Only its font is used. Importing it would load the whole of Qt through QtPy, a quarter of the launch.
"""

import json
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QPainter, QPixmap

_SHARE_OF_ICON = 0.875


@cache
def _font() -> tuple[str, dict[str, str]]:
    """Returns the icon font's family, and each icon's code point in hexadecimal."""
    package = find_spec("qtawesome")
    assert package is not None and package.origin is not None
    folder = Path(package.origin).parent / "fonts"
    font, names = (max(folder.glob(f"materialdesignicons6-webfont*.{kind}")) for kind in ("ttf", "json"))
    family = QFontDatabase.applicationFontFamilies(QFontDatabase.addApplicationFont(str(font)))[0]
    return family, json.loads(names.read_bytes())


def glyph(name: str, colour: QColor, pixels: int) -> QPixmap:
    family, codes = _font()
    font = QFont(family)
    font.setPixelSize(round(pixels * _SHARE_OF_ICON))
    font.setStyleStrategy(QFont.StyleStrategy.NoFontMerging | QFont.StyleStrategy.NoSubpixelAntialias)
    pixmap = QPixmap(pixels, pixels)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setFont(font)
        painter.setPen(colour)
        painter.drawText(pixmap.rect(), Qt.AlignmentFlag.AlignCenter, chr(int(codes[name], 16)))
    return pixmap
