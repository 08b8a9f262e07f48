"""The form for a shift's move keeps and changes the vehicles that it detaches."""

from PySide6.QtTest import QTest

from stationlimits.desktop.training.shift_writing.entry_dialogs import dialog_for
from stationlimits.training.shifts.editing import entries_of, entry_words
from stationlimits.training.shifts.shift import Vehicles
from tests.helpers.shifts import shipped


def test_the_vehicles_that_a_move_detaches_can_be_renamed(qtbot):
    shift = shipped("shunting-the-goods-siding")
    entry = next(each for each in entries_of(shift) if getattr(each.item, "detaches", None))
    qtbot.addWidget(dialog := dialog_for(None, shift, entry))
    QTest.keyClicks(dialog.detaches, " 2")
    dialog.ok.click()
    assert dialog.entry.item.detaches == Vehicles("EMPTIES 2", 40), dialog.error.text()
    assert entry_words(dialog.shift, dialog.entry)[1].endswith("propelling, and detaches EMPTIES 2")
