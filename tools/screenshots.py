"""Make the pictures in docs/images from the real window."""

import os
import tempfile
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtPdf import QPdfDocument
from PySide6.QtWidgets import QApplication

import stationlimits
from stationlimits.desktop.examples import FIRST
from stationlimits.desktop.window import Window
from stationlimits.files import EXAMPLES

IMAGES = Path(__file__).parent.parent / "docs" / "images"


def save_checklist_page(folder: Path) -> None:
    stationlimits.save_checklist(stationlimits.check(FIRST), folder / "checklist.pdf", training=True)
    document = QPdfDocument()
    document.load(str(folder / "checklist.pdf"))
    page = QImage(QSize(794, 1123), QImage.Format.Format_RGB32)
    page.fill(QColor("white"))
    with QPainter(page) as painter:
        painter.drawImage(0, 0, document.render(0, page.size()))
    page.convertToFormat(QImage.Format.Format_Grayscale8).save(str(IMAGES / "checklist.png"))
    document.close()


def main() -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ["STATIONLIMITS_DATA"] = folder
        application = QApplication([])
        window = Window()
        window.setWindowState(Qt.WindowState.WindowNoState)
        window.resize(1366, 768)
        window.show()
        window.start(None)
        application.processEvents()
        window.grab().save(str(IMAGES / "desk.png"))
        window.switch_to(window.editor)
        window.session.open(EXAMPLES / "stations" / "jarrah.ttl")
        window.editor.tabs.setCurrentWidget(window.editor.limits)
        window.editor.select([window.editor.survey.named["dp1"][0].id])
        while not (window.editor.report and window.editor.report.complete):
            application.processEvents()
        window.grab().save(str(IMAGES / "layout.png"))
        save_checklist_page(Path(folder))


if __name__ == "__main__":
    main()
