"""The calls that are waiting, what has been said, and what can be asked."""

from html import escape

from PySide6.QtCore import QEvent
from PySide6.QtGui import QKeySequence, QShortcut, QTextCursor
from PySide6.QtWidgets import QListWidgetItem, QMenu, QPushButton, QTextBrowser, QWidget

from stationlimits.desktop.training.shift.offer_menu import Act, offer_items
from stationlimits.desktop.training.shift.party_box import PartyChoice
from stationlimits.desktop.widgets.basic import WrappingList, button, give_role, label
from stationlimits.desktop.widgets.boxes import NO_MARGINS, hbox, vbox
from stationlimits.desktop.widgets.theme import current_theme, icon
from stationlimits.diagram.shapes import Ink
from stationlimits.training.shifts.actions import Answer
from stationlimits.training.shifts.calls import Call, Said
from stationlimits.training.shifts.offers import offers_for_party
from stationlimits.training.shifts.run import Run

ANSWER_KEY = "F2"
_CALLS_SHOWN = 3


def waiting_words(calls: list[Call]) -> str:
    return f"{len(calls) or 'NO'} {'CALL' if len(calls) == 1 else 'CALLS'} WAITING"


def caller_words(call: Call) -> str:
    return f"{'EMERGENCY: ' * call.emergency}{call.party.label}"


class Conversation(QTextBrowser):
    """The briefing and all that has been said, with the latest last."""

    def __init__(self, run: Run) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName("Conversation")
        self._run = run
        self.verticalScrollBar().rangeChanged.connect(lambda _, end: self.verticalScrollBar().setValue(end))
        run.said.listen(lambda said: self.append(self._said(said)))
        self._show_all()

    def _show_all(self) -> None:
        briefing = self._turn(0, "Briefing", self._run.shift.briefing, Ink.MUTED)
        turns = map(self._said, self._run.transcript)
        self.setHtml("".join((briefing if self._run.shift.briefing else "", *turns)))
        self.moveCursor(QTextCursor.MoveOperation.End)

    def _said(self, said: Said) -> str:
        speaker = f"You, to {said.party.label}" if said.by_controller else said.speaker
        return self._turn(said.at, speaker, said.words, Ink.MUTED if said.by_controller else Ink.TEXT)

    def _turn(self, at: int, speaker: str, words: str, ink: Ink) -> str:
        style = f"color: {current_theme().inks[ink].name()}; margin-top: 0; margin-bottom: 4px"
        return (
            f'<p style="{style}"><b>{self._run.shift.time_of(at)} {escape(speaker)}:</b> {escape(words)}</p>'
        )

    def changeEvent(self, event: QEvent) -> None:
        if event.type() is QEvent.Type.PaletteChange and hasattr(self, "_run"):
            self._show_all()
        super().changeEvent(event)


class RadioPanel(QWidget):
    """The queue of calls, over the conversation, over a way to call anyone."""

    def __init__(self, run: Run, do: Act) -> None:
        super().__init__()
        self._run, self._do = run, do
        self._calls: list[Call] = []
        self.heading, self.queue = label(role="heading"), WrappingList("Calls waiting")
        self.heading.setMargin(4)
        self.queue.setObjectName("ticks")  # Its selection leaves the marks readable.
        self.answer = button(f"Answer ({ANSWER_KEY})", self._answer, primary=True)
        QShortcut(QKeySequence(ANSWER_KEY), self).activated.connect(self._answer)
        self.conversation, self.party = Conversation(run), PartyChoice(run, "Who to call")
        self.ask, questions = QPushButton("&Ask or tell"), QMenu(self)
        self.ask.setMenu(questions)
        call = label("&Call")
        call.setBuddy(self.party.box)
        rows = (hbox((self.heading, 1), self.answer), self.queue, (self.conversation, 1))
        vbox(*rows, hbox(call, (self.party.box, 1), self.ask), on=self, margins=NO_MARGINS, spacing=4)
        questions.aboutToShow.connect(self._list_questions)
        self.queue.itemActivated.connect(self._answer)
        run.changed.listen(self._show)
        run.said.listen(lambda said: self.party.choose(said.party))
        self._show()

    def _show(self) -> None:
        calls, row = list(self._run.waiting), self.queue.currentRow()
        if calls != self._calls:
            # The first is an emergency if there is one, and must be what the key answers.
            kept = self._calls[row] if row > 0 and not (calls and calls[0].emergency) else None
            self._calls = calls
            self.queue.clear()
            for call in calls:
                mark = ("alert", Ink.STOP) if call.emergency else ("phone-ring", Ink.DOUBT)
                QListWidgetItem(icon(*mark), "", self.queue)
            self.queue.setCurrentRow(calls.index(kept) if kept in calls else 0)
        for row, call in enumerate(calls):
            minutes, seconds = divmod(int(self._run.now - call.at), 60)
            self.queue.item(row).setText(f"{caller_words(call)}, waiting {minutes}:{seconds:02}")
        self.queue.setFixedHeight(self.queue.sizeHintForRow(0) * min(len(calls), _CALLS_SHOWN) + 4)
        self.queue.setVisible(bool(calls))
        self.answer.setEnabled(bool(calls))
        self.heading.setText(waiting_words(calls))
        give_role(self.heading, "complaint" if calls else "heading")

    def _answer(self) -> None:
        if self._calls:
            self._do(Answer(self._calls[max(0, self.queue.currentRow())].number))

    def _list_questions(self) -> None:
        menu, party = self.ask.menu(), self.party.chosen
        menu.clear()
        menu.addActions(offer_items(menu, offers_for_party(self._run, party), self._do))
        if menu.isEmpty():
            menu.addAction("To ask about points or a track, click it on the diagram").setEnabled(False)
