from PySide6.QtWidgets import QWidget

from stationlimits.desktop.desk.dialogs.fitted_dialog import FittedDialog, Shrinking


def test_a_dialog_too_large_for_the_screen_shrinks_its_parts_in_order(qtbot):
    qtbot.addWidget(parent := QWidget())
    screen, first, second = parent.screen().availableGeometry(), QWidget(), QWidget()
    dialog = FittedDialog(parent, "Large", 2 * screen.width())
    dialog.shrinking = lambda: [Shrinking(first, 300, 150), Shrinking(second, screen.height(), 100)]
    dialog.form.addRow(first)
    dialog.form.addRow(second)
    dialog.add_buttons()
    dialog.show()
    assert dialog.width() < screen.width() and dialog.height() < screen.height()
    assert first.height() == 150 and second.height() > 100
