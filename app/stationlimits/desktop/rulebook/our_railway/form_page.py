"""The page for what a railway adds to the printed checklist, beside a sample of it."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QByteArray, QTimer
from PySide6.QtPdf import QPdfDocument
from PySide6.QtPdfWidgets import QPdfView
from PySide6.QtWidgets import QFormLayout

from stationlimits.desk.pack_preview import sample_verdict
from stationlimits.desktop.rulebook.our_railway.draft_page import DraftPage
from stationlimits.desktop.rulebook.our_railway.page import OpenPack
from stationlimits.desktop.widgets.basic import button, choose_file, combo, line_edit, pair
from stationlimits.desktop.widgets.blocking import run_blocking
from stationlimits.desktop.widgets.boxes import STRETCH, hbox
from stationlimits.desktop.widgets.pdf_preview import show_pdf
from stationlimits.desktop.widgets.reporting import reporting
from stationlimits.knowledge.rules.local.adapting import (
    LONGEST_FOOTER,
    LONGEST_LABEL,
    LONGEST_NAME,
    MOST_FIELDS,
)
from stationlimits.knowledge.rules.local.logo import read_logo
from stationlimits.knowledge.rules.our_railway import Form, OurRailway, PaperSize
from stationlimits.support.text_files import one_line

_ABOUT = (
    "These are added to every checklist. The limit, and the marks on a training copy or a sheet that is "
    "not an authority, stay as they are."
)
_PICTURES = "Pictures (*.png *.jpg *.jpeg *.gif *.bmp);;All files (*)"
_PAUSE_MS = 600


def _sample(ours: OurRailway) -> bytes:
    from stationlimits.documents.checklist import checklist_pdf  # ReportLab is slow to import.

    return checklist_pdf([sample_verdict(ours)], training=True, fictional=True)


class FormPage(DraftPage):
    title = "The form"

    def __init__(self, opened: OpenPack) -> None:
        super().__init__(opened)
        self._logo, self.pdf = b"", b""
        # What the sample is to show, and what it does show.
        self._wanted: OurRailway | None = None
        self._drawn: OurRailway | None = None
        self.heading = line_edit("The railway's name", longest=LONGEST_NAME)
        self.number = line_edit("Form number", longest=LONGEST_LABEL)
        self.footer = line_edit("Footer", longest=LONGEST_FOOTER)
        self.fields = [line_edit(f"Extra field {n + 1}", longest=LONGEST_LABEL) for n in range(MOST_FIELDS)]
        self.fields[0].setPlaceholderText("A box to fill in by hand")
        self.paper = combo("Paper", [(size, None) for size in PaperSize])
        self.choose_logo = button("Choose &a picture…", self._choose_logo)
        self.remove_logo = button("Remove", lambda: self._set_logo(b""))
        self.print_sample = button("&Print a sample…", self._print)
        self.document, self._buffer, self.view = QPdfDocument(self), QBuffer(self), QPdfView(self)
        self.view.setAccessibleName("Sample of the checklist")
        self.view.setPageMode(QPdfView.PageMode.MultiPage)
        self.view.setZoomMode(QPdfView.ZoomMode.FitToWidth)
        self.view.setDocument(self.document)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._draw)
        form = QFormLayout()
        form.addRow("Railway's &name", self.heading)
        form.addRow("Logo", hbox(self.choose_logo, self.remove_logo, STRETCH))
        form.addRow("Form n&umber", self.number)
        form.addRow("Footer", self.footer)
        for at in range(0, MOST_FIELDS, 2):
            form.addRow("" if at else "E&xtra fields", pair(self.fields[at], "", self.fields[at + 1]))
        form.addRow("Paper", self.paper)
        form.addRow("", hbox(self.print_sample, STRETCH))
        self.lay_out(_ABOUT, hbox((form, 2), 10, (self.view, 3)))
        for field in (self.heading, self.number, self.footer, *self.fields):
            field.textChanged.connect(self.edited)
        self.paper.currentIndexChanged.connect(self.edited)

    def fill(self, ours: OurRailway) -> None:
        form = ours.form
        self.heading.setText(form.heading)
        self.number.setText(form.number)
        self.footer.setText(form.footer)
        for field, label in zip(self.fields, (*form.fields, *[""] * MOST_FIELDS), strict=False):
            field.setText(label)
        self.paper.setCurrentText(form.paper)
        self._set_logo(form.logo)

    def entered(self, ours: OurRailway) -> OurRailway:
        heading, number, footer = (one_line(f.text()) for f in (self.heading, self.number, self.footer))
        fields = tuple(filter(None, (one_line(field.text()) for field in self.fields)))
        return replace(
            ours, form=Form(heading, number, footer, fields, PaperSize(self.paper.currentText()), self._logo)
        )

    def preview(self, ours: OurRailway) -> None:
        self.print_sample.setEnabled(False)
        super().preview(ours)
        self.print_sample.setEnabled(True)
        self._wanted = ours
        self._pause.start(_PAUSE_MS if self.pdf else 0)

    def _draw(self) -> None:
        if (ours := self._wanted) is None or ours == self._drawn or not self.isVisible():
            return
        self.pdf, self._drawn = run_blocking("Making the sample…", partial(_sample, ours)), ours
        self.document.close()
        self._buffer.close()
        self._buffer.setData(QByteArray(self.pdf))
        self._buffer.open(QBuffer.OpenModeFlag.ReadOnly)
        self.document.load(self._buffer)

    def _print(self) -> None:
        self._draw()
        show_pdf(self, "Sample checklist", self.pdf, Path.home() / "sample-checklist.pdf")

    def _choose_logo(self) -> None:
        if file := choose_file(self, "Choose a logo", Path.home(), _PICTURES):
            with reporting(self, "The logo was not changed."):
                self._set_logo(run_blocking("Reading the picture…", partial(read_logo, file)))

    def _set_logo(self, logo: bytes) -> None:
        self._logo = logo
        self.remove_logo.setEnabled(bool(logo))
        self.edited()
