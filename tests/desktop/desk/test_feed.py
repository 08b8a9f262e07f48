"""The Desk's window while it follows a feed."""

import re

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from stationlimits.desktop.desk.feed import pacing
from stationlimits.feed.message import Message
from stationlimits.feed.source import SteppedSource
from stationlimits.feed.topics import state_topic
from stationlimits.railway.situation import STATES, equipment_of
from stationlimits.support.files import data_folder
from tests.desktop.desk.test_authorities import PERMITTED, do, in_force, issue, tick_all
from tests.desktop.user import LEFT, PLAIN, plain
from tests.helpers.broker import PASSWORD, USER, Gateway, Mosquitto
from tests.helpers.gateway import WANDOO


def all_normal(analysis):
    layout = analysis.layout
    (station,) = layout.stations
    things = [*layout.tracks.values(), *layout.nodes.values(), *layout.markers.values()]
    return {
        state_topic(analysis, station, thing.id): str(STATES[equipment][0])
        for thing in things
        if (equipment := equipment_of(thing)) and equipment != "trainstops"
    }


class Panel:
    """A gateway in this process, whose time moves only when it is told to send."""

    def __init__(self, user):
        self.following, self.beating = user.desk_view.following, True
        self.waiting = list(all_normal(user.desk.entries.analysis).items())
        self.source = SteppedSource("a test", self._step)
        self.source.paused = True
        user.window.feed._start_practice(self.source)
        self.send(seconds=3)

    def _step(self, _):
        sent, self.waiting = self.waiting + [("stationlimits/Wandoo/alive", "1")] * self.beating, []
        return [Message(topic, payload.encode()) for topic, payload in sent]

    def send(self, *changes, seconds=1):
        self.waiting += [(f"stationlimits/Wandoo/{c.split('=')[0]}", c.split("=")[1]) for c in changes]
        self.source.advance(seconds)
        self.following.take_snapshot()


def confirming(user):
    return lambda dialog: (tick_all(dialog.facts), user.press(dialog.ok))


def menu_words():
    return " ".join(plain(action.text()) for action in QApplication.activePopupWidget().actions())


def test_a_train_is_followed_from_its_call_to_its_limit(user):
    assert user.window.feed.bar is None
    panel = Panel(user)
    bar = user.window.feed.bar
    assert "Following Wandoo" in bar.status.text()
    panel.send("tracks/WA=occupied", "trains/1K21=WA", "signals/WD2=failed")

    user.hover("WD4")
    assert "Indicated" in user.view.hint.text()
    user.click("1K21")
    panel.send("signals/WD7=failed")
    with user.answering(confirming(user)):
        user.pick("Is at a stand")

    # The click, and then the preview, go on through changes elsewhere.
    QTest.mousePress(user.view.viewport(), LEFT, PLAIN, user.pixel("1K21"))
    panel.send("signals/WD7=stop")
    QTest.mouseRelease(user.view.viewport(), LEFT, PLAIN, user.pixel("1K21"))
    user.hover("WD4")
    panel.send("signals/WD7=failed")
    assert user.headline.startswith("Preview")
    user.click("WD4")
    user.press(user.controls.form.ticks[user.id_of("WD2")])
    assert user.headline == PERMITTED

    reason = user.controls.form.reason
    user.type(reason, "Lamp ot")
    QTest.keyClick(reason, Qt.Key.Key_Left)
    panel.send("points/WD11=unknown")
    assert user.headline != PERMITTED
    panel.send("points/WD11=normal")
    QTest.keyClicks(reason, "u")
    assert user.desk.entries.draft.reason == "Lamp out"

    def see_marks(dialog):
        assert any("WD11 indicated at" in item.text() for item in dialog.assurances.statements)
        dialog.reject()

    with user.answering(see_marks):
        user.press(user.desk_view.issue)
    issue(user)
    for left, entered in (("WA", "11A"), ("11A", "11N"), ("11N", "MAIN")):
        panel.send(f"tracks/{entered}=occupied", f"trains/1K21={left},{entered}")
        panel.send(f"tracks/{left}=clear", f"trains/1K21={entered}")
    assert "indicated at its limit" in in_force(user)[0]
    assert not user.window.alarm_bar.is_sounding

    panel.send("tracks/12N=occupied", "trains/1K21=MAIN,12N")
    assert user.window.alarm_bar.is_sounding
    panel.send("tracks/12N=clear", "trains/1K21=MAIN")
    user.desk_view.in_force.list.setCurrentRow(1)
    do(user, "Dealt with", confirming(user))
    assert not any(row.startswith("ALARM") for row in in_force(user))

    def see_fulfil(dialog):
        assert dialog.tracks.ticked == (user.id_of("MAIN"),)
        dialog.reject()

    user.desk_view.in_force.list.setCurrentRow(0)
    do(user, "Fulfil", see_fulfil)

    panel.beating = False
    panel.send(seconds=11)
    assert "SILENT" in bar.status.text()
    assert "NO INDICATIONS" in user.window.alarm_bar.text()
    user.hover("WD4")
    assert "unknown, because" in user.view.hint.text()
    assert "heartbeat" in user.view.hint.text()


def test_a_disagreement_and_an_occupancy_are_settled_by_hand(user):
    panel = Panel(user)
    user.set_state("WD4", "Failed")
    user.click("WD4")
    assert re.search(r"Entered \d+ s ago", menu_words())
    panel.send("signals/WD4=proceed")
    assert QApplication.activePopupWidget() is None
    panel.send("signals/WD4=stop")
    assert in_force(user)[0].startswith("DISAGREEMENT")
    do(user, "Take the indication", confirming(user))
    assert not in_force(user)

    panel.send("tracks/MAIN=occupied")
    assert user.view.overlay.out_of_sequence == {user.id_of("MAIN")}
    user.click("MAIN")
    assert "out of sequence" in menu_words()
    with user.answering(lambda d: (user.type(d.number, "6S52"), user.press(d.standing), user.press(d.ok))):
        user.pick("Name this occupancy")
    assert user.controls.form.train.currentText() == "6S52"

    start, end = user.pixel("6S52"), user.pixel("LOOP A")
    QTest.mousePress(user.view.viewport(), LEFT, PLAIN, start)
    user._move(end, LEFT)
    panel.send("signals/WD7=failed")
    QTest.mouseRelease(user.view.viewport(), LEFT, PLAIN, end)
    assert user.desk.entries.situation.trains[0].tracks == (user.id_of("LOOP A"),)


def test_a_case_that_was_saved_from_a_feed_can_do_without_it(user, tmp_path):
    Panel(user).send("tracks/WA=occupied", "trains/1K21=WA")
    with user.answering(tmp_path / "case.yaml"):
        user.keys("Ctrl+S")
    user.window.session.open(tmp_path / "case.yaml")
    assert user.desk_view.following.feed is None
    assert user.desk.entries.whole.followed
    user.window.feed.commands["disconnect"].trigger()
    assert not user.desk.entries.whole.followed


def test_the_demonstration_is_recorded_replayed_and_made_into_a_lesson(user, tmp_path):
    feed, following = user.window.feed, user.desk_view.following
    feed.commands["demonstration"].trigger()
    user.press(feed.bar.pause)
    with user.answering(tmp_path / "day.feed"):
        feed.commands["record"].trigger()
    for _ in range(100):
        if not user.desk.entries.whole.trains:
            following.feed.source.advance(10)
            following.take_snapshot()
    assert "Recording to day.feed" in feed.bar.status.text()
    seen = user.desk.entries.whole
    user.press(feed.bar.stop)
    assert not (feed.bar.isVisible() or user.desk.entries.whole.followed)

    with user.answering(tmp_path / "day.feed"):
        feed.commands["replay"].trigger()
    QTest.keyClick(feed.bar.speed, Qt.Key.Key_End)
    assert following.feed.source.speed == 30
    following.feed.source.advance(following.feed.source.length)
    following.take_snapshot()
    assert "the end" in feed.bar.status.text()
    assert user.desk.entries.whole == seen

    (train, *_) = seen.trains
    user.click(train.name)
    with user.answering(confirming(user)):
        user.pick("Is at a stand")
    user.click(train.name)
    user.click("MAIN")
    verdict = user.desk.result
    user.keys("Ctrl+Shift+R")
    (step,) = user.window.training.pages.authoring.history.value.steps
    assert step.expect is verdict.outcome


def test_a_replay_goes_to_any_time_and_ages_by_its_own_clock(user, tmp_path):
    panel, feed = Panel(user), user.window.feed
    assert not user.window.session.case_modified
    panel.following.feed.record(tmp_path / "day.feed")
    panel.send(seconds=5)
    panel.send("tracks/WA=occupied", "trains/1K21=WA")
    for _ in range(100):
        panel.source.advance(1)
    for left, entered in (("WA", "11A"), ("11A", "11N"), ("11N", "MAIN")):
        panel.send(f"tracks/{entered}=occupied", f"tracks/{left}=clear", f"trains/1K21={entered}")
    with user.answering(tmp_path / "day.feed", "OK"):
        feed.commands["replay"].trigger()
    assert "The recording has ended" in user.told[-1]
    user.press(feed.bar.pause)

    def press(key):
        QTest.keyClick(feed.bar.time, key)
        for _ in range(2):
            panel.following.take_snapshot()
        assert not user.desk.entries.known.disagreements
        return [train.tracks for train in user.desk.entries.whole.trains]

    assert press(Qt.Key.Key_End) == [(user.id_of("MAIN"),)]
    assert press(Qt.Key.Key_Left) == [(user.id_of("11N"),)]
    assert user.desk.entries.whole.stated[user.id_of("MAIN")] == "clear"
    assert press(Qt.Key.Key_Home) == []
    assert press(Qt.Key.Key_PageUp) == [(user.id_of("WA"),)]
    user.hover("1K21")
    assert "Indicated 24 s ago" in user.view.hint.text()


def test_a_large_layout_shows_a_new_verdict_at_once_and_the_picture_later(user, monkeypatch, qtbot):
    monkeypatch.setattr(pacing, "_TRACKS_REDRAWN_AT_ONCE", 0)
    panel = Panel(user)
    panel.send("tracks/WA=occupied", "trains/1K21=WA", "signals/WD2=failed")
    user.desk.feed.at_a_stand(user.desk.entries.whole.trains[0].id)
    user.desk.choose_limit(user.id_of("WD4"))
    user.desk.tick_signals([user.id_of("WD2")])
    findings = user.controls.panel.findings.count()

    panel.send("tracks/EA=occupied", "trains/6S52=EA")
    assert user.headline == PERMITTED
    assert user.controls.panel.findings.count() > findings
    qtbot.waitUntil(lambda: len(user.view.picture.situation.trains) == 2)
    panel.send("points/WD11=reverse")
    assert user.headline != PERMITTED
    assert not (user.desk_view.issue.isEnabled() or user.controls.words.script.toPlainText())


def test_a_recording_goes_on_when_the_desk_goes_live(user, tmp_path):
    (layout := tmp_path / "wandoo.ttl").write_bytes(WANDOO.read_bytes())
    panel = Panel(user)
    panel.source.real = True
    user.window.settings.feed = ("mqtt://127.0.0.1", user.editor.drawing.id)
    panel.following.feed.record(tmp_path / "day.feed")
    user.go_live(layout)
    panel.following.take_snapshot()
    panel.send("signals/WD7=failed")
    assert panel.following.feed.live
    assert "failed" in (tmp_path / "day.feed").read_text()


def test_a_live_desk_follows_a_broker_and_remembers_it_without_its_password(user, tmp_path, qtbot):
    (layout := tmp_path / "wandoo.ttl").write_bytes(WANDOO.read_bytes())
    user.go_live(layout)
    feed = user.window.feed
    with user.answering("OK"):
        feed.commands["demonstration"].trigger()
    assert "A live Desk refuses a simulated feed" in user.told[-1]

    def log_in(dialog):
        user.type(dialog.password, PASSWORD)
        user.press(dialog.ok)

    def connect(dialog):
        user.type(dialog.place, f"mqtts://127.0.0.1:{broker.port}")
        user.type(dialog.user, USER)
        user.type(dialog.certificates, str(broker.ca_file))
        log_in(dialog)

    def map_it(dialog):
        QTest.keyClicks(dialog.meaning, "stop")
        user.type(dialog.things, "WD2")
        user.press(dialog.ok)

    states = {"stationlimits/Wandoo/signals/WD4": "stop", "stationlimits/Wandoo/2GE": "0"}
    with Mosquitto(tmp_path, secure=True) as broker, Gateway(broker, states):
        with user.answering(connect):
            feed.commands["connect"].trigger()
        qtbot.waitUntil(lambda: "Following Wandoo" in feed.bar.status.text(), timeout=20_000)
        user.press(feed.bar.monitor)
        monitor = feed.monitor
        assert "stationlimits/Wandoo/signals/WD4" in [row.topic for row in monitor.arrived.rows]
        monitor.tabs.setCurrentIndex(2)
        assert user.id_of("WD2") in monitor.never.rows
        monitor.tabs.setCurrentIndex(1)
        monitor.unmapped.selectRow(0)
        with user.answering(map_it, "OK"):
            user.press(monitor.act)
        assert [row.topic for row in user.editor.drawing.mapping] == ["stationlimits/Wandoo/2GE"]
        user.editor.history.undo()
        monitor.close()

        user.quit()
        assert PASSWORD not in (data_folder() / "settings.ini").read_text()
        with user.answering(log_in):
            user.launch()
        feed = user.window.feed
        qtbot.waitUntil(lambda: user.desk.entries.known.source(user.id_of("WD4")).indicated, timeout=20_000)
        assert user.desk.sync.live
        with user.answering("The railway has no feed now"):
            feed.commands["disconnect"].trigger()
        assert not (feed.bar.isVisible() or user.desk.entries.whole.followed)
