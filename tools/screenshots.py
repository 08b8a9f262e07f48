"""Make the pictures in docs/images from the real window.

python -m tools.screenshots
"""

import os
import tempfile
from contextlib import closing
from itertools import pairwise, takewhile
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtPdf import QPdfDocument
from PySide6.QtWidgets import QApplication, QWidget

import stationlimits
from stationlimits.desk.commissioning import Commissioning
from stationlimits.desktop.layout.proof.dialog import ProofDialog
from stationlimits.desktop.layout.station_dialog import StationDialog
from stationlimits.desktop.register.commission_dialog import CommissionDialog
from stationlimits.desktop.shell.examples import FIRST
from stationlimits.desktop.shell.window import Window
from stationlimits.desktop.widgets.citation_links import clause_address
from stationlimits.formats.case_reader import open_layout
from stationlimits.knowledge.rules.rulebook import shipped_rulebook
from stationlimits.register.location import Location
from stationlimits.register.storage.connection import RegisterConnection
from stationlimits.register.storage.store import start_register
from stationlimits.support.files import EXAMPLES
from stationlimits.training.scenarios.reader import all_scenarios
from stationlimits.training.scenarios.scenario import StepKind
from tools.benchmark.commissioned import start_with
from tools.benchmark.driver import Mouse, rest, rest_until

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


def _save(widget: QWidget, name: str) -> None:
    rest(300)
    widget.grab().save(str(IMAGES / f"{name}.png"))


def _layout(window: Window) -> None:
    editor = window.editor
    window.switch_to(editor)
    window.session.open(EXAMPLES / "stations" / "jarrah.ttl")
    editor.tabs.setCurrentWidget(editor.limits)
    editor.select([editor.analysis.named["dp1"][0].id])
    rest_until(lambda: editor.report and editor.report.complete and editor.audit.audit)
    _save(window, "layout")
    window.session.open(EXAMPLES / "stations" / "sheoak.ttl")
    editor.tabs.setCurrentWidget(editor.audit)
    rest_until(lambda: editor.report and editor.report.complete and editor.audit.audit)
    _save(window, "audit")


def _tutorial(window: Window) -> None:
    """Draws the tutorial's station by its steps. It is left unsaved, so this picture is the last."""

    def start_blank() -> None:
        dialog = QApplication.activeModalWidget()
        assert isinstance(dialog, StationDialog)
        dialog.name.setText("Yarran")
        dialog.templates.setCurrentRow(dialog.templates.count() - 1)
        dialog.accept()

    QTimer.singleShot(300, start_blank)
    window.session.new_layout()
    rest(300)
    editor, mouse = window.editor, Mouse(window.editor.view)
    drags = [(80 + 40j, 1280 + 40j), *pairwise((360 + 40j, 440 + 120j, 920 + 120j, 1000 + 40j))]
    signals = (240 + 26j, 1120 + 54j, 880 + 26j, 880 + 106j, 480 + 54j, 480 + 134j)
    for tool, gestures in (
        ("Line", drags),
        ("Edge", [(at, at) for at in drags[0]]),
        ("Controlled", [(at, at) for at in signals]),
    ):
        editor.tools.choose(tool)
        for start, end in gestures:
            rest(100)
            mouse.move(start)
            mouse.press()
            mouse.move(end)
            mouse.release()
    editor.tools.choose("Select")
    editor.select([])
    rest_until(lambda: editor.report and editor.report.complete)
    _save(editor.view, "tutorial")


def _proof(window: Window) -> None:
    window.session.open(EXAMPLES / "stations" / "mallee.ttl")
    window.editor.commands["prove"].trigger()
    dialog = window.editor.findChild(ProofDialog)
    assert dialog is not None
    dialog.form.without.setCurrentIndex(dialog.form.without.findData("no-block-between"))
    dialog.go.click()
    rest_until(lambda: not dialog.stop.isEnabled())
    _save(dialog, "proof")
    dialog.reject()


def _commissioning(window: Window, folder: Path) -> None:
    location, file = Location(folder / "register.sqlite"), folder / "wandoo.ttl"
    start_register(location, "Western Control", "Controller")
    start_with(location, EXAMPLES / "stations" / "wandoo.ttl")
    text = (EXAMPLES / "stations" / "wandoo.ttl").read_text(encoding="utf-8")
    file.write_text(text.replace('"WD6"', '"WD8"').replace("sl:length 900", "sl:length 850", 1), "utf-8")
    with closing(RegisterConnection(location)) as connection:
        shown = connection.read(lambda reader: Commissioning.of_layout(reader, open_layout(file)))
    dialog = CommissionDialog(window, shown, lambda _: shown, lambda *_: None, [], "")
    dialog.show()
    _save(dialog, "commissioning")
    dialog.reject()


def _training(window: Window) -> None:
    window.switch_to(window.training)
    scenario = next(each for each in all_scenarios()[0] if each.id == "single-line-limits")
    window.training.open_scenario(scenario)
    for _ in takewhile(lambda step: step.kind is not StepKind.DECISION, scenario.steps):
        rest(600)  # A quicker second press is taken for a double click.
        window.training.pages.lesson.next.click()
    _save(window, "training")


def main() -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ["STATIONLIMITS_DATA"] = folder
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        application = QApplication([])
        window = Window()
        window.setWindowState(Qt.WindowState.WindowNoState)
        window.resize(1366, 768)
        window.show()
        window.start(None)
        _save(window, "desk")
        for show in (_layout, _proof, _training):
            show(window)
        window.open_rule_book(
            clause_address(shipped_rulebook().clauses["urn:stationlimits:clause:rule-4011-4.2"])
        )
        _save(window, "rule-book")
        _commissioning(window, Path(folder))
        save_checklist_page(Path(folder))
        _tutorial(window)
        application.quit()


if __name__ == "__main__":
    main()
