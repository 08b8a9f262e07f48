"""Make the window's PNG and the Windows ICO from the SVG. Run it after changing the drawing."""

from pathlib import Path

from PIL import Image
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

HERE = Path(__file__).resolve().parent
SVG = HERE / "launcher" / "stationlimits.svg"
ICO = HERE / "launcher" / "stationlimits.ico"
PNG = HERE.parent / "app" / "stationlimits" / "assets" / "icon.png"
SIZES = (256, 128, 64, 48, 32, 24, 16)


def drawn(size: int) -> Image.Image:
    image = QImage(size, size, QImage.Format.Format_RGBA8888)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(SVG)).render(painter)
    return Image.frombytes("RGBA", (size, size), bytes(image.constBits()))


if __name__ == "__main__":
    largest, *others = map(drawn, SIZES)
    largest.save(PNG, optimize=True)
    largest.save(ICO, sizes=[(size, size) for size in SIZES], append_images=others)
