"""The mapping table, edited in the window."""

from PySide6.QtTest import QTest

from tests.helpers.gateway import TABLE


def test_a_table_is_loaded_changed_saved_and_undone(user, tmp_path):
    (tmp_path / "in.csv").write_text(TABLE, encoding="utf-8")
    user.window.switch_to(user.editor)

    def fill_in(row):
        assert (row.topic.text(), row.things.text()) == ("gw/2GE", "WD2")
        user.type(row.payload, "1")
        QTest.keyClicks(row.meaning, "failed")
        user.press(row.ok)
        assert "already means proceed" in row.error.text()
        user.type(row.payload, "dark")
        user.press(row.ok)

    def edit(dialog):
        user.press(dialog.load)
        user.type(dialog.filter, "wd2")
        assert [row.meaning for row in dialog.table.rows] == ["stop", "proceed"]
        dialog.table.selectRow(0)
        user.press(dialog.add)
        assert [row.meaning for row in dialog.table.chosen] == ["failed"]
        dialog.table.selectRow(0)
        user.press(dialog.delete)
        user.press(dialog.save)
        dialog.accept()

    with user.answering(edit, tmp_path / "in.csv", fill_in, tmp_path / "out.csv"):
        user.editor.commands["mapping"].trigger()
    saved = (tmp_path / "out.csv").read_text(encoding="utf-8-sig")
    assert "gw/2GE,dark,failed,WD2" in saved
    assert ",stop," not in saved
    for _ in range(3):
        assert user.editor.drawing.mapping
        user.keys("Ctrl+Z")
    assert not user.editor.drawing.mapping
