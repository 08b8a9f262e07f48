"""The page for the pack's name and edition."""

from dataclasses import replace

from PySide6.QtWidgets import QFormLayout

from stationlimits.desktop.rulebook.our_railway.draft_page import DraftPage
from stationlimits.desktop.rulebook.our_railway.page import OpenPack
from stationlimits.desktop.widgets.basic import label, line_edit
from stationlimits.knowledge.rules.local.adapting import LONGEST_LABEL, LONGEST_NAME
from stationlimits.knowledge.rules.local.local_rules import local_folder
from stationlimits.knowledge.rules.our_railway import OurRailway
from stationlimits.support.text_files import one_line

_ABOUT = (
    "The local pack holds your railway's own procedures, words, form and rules. It can add to what the tool "
    "asks for, and can remove nothing. Its name and edition go on every result and checklist, with a mark "
    "that changes whenever the pack does."
)


class NamePage(DraftPage):
    title = "Name and edition"

    def __init__(self, opened: OpenPack) -> None:
        super().__init__(opened)
        self.name = line_edit("Name of the pack", "Such as Northern Railway local rules", LONGEST_NAME)
        self.edition = line_edit("Edition of the pack", "Such as issue 1", LONGEST_LABEL)
        form = QFormLayout()
        for words, field in (("&Name", self.name), ("Ed&ition", self.edition)):
            field.setMaximumWidth(480)
            field.textChanged.connect(self.edited)
            form.addRow(words, field)
        form.addRow("Folder", label(str(local_folder()), "muted", wrap=True))
        self.lay_out(_ABOUT, form)

    def fill(self, ours: OurRailway) -> None:
        self.name.setText(ours.name)
        self.edition.setText(ours.edition)

    def entered(self, ours: OurRailway) -> OurRailway:
        return replace(ours, name=one_line(self.name.text()), edition=one_line(self.edition.text()))
