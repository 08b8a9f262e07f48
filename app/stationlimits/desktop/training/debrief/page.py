"""The debrief's page: a timeline to scrub through, under the railway as it was at that moment."""

from bisect import bisect_right

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QWidget

from stationlimits.desktop.training.debrief.rows import moment_paragraphs, moment_row, result_paragraphs
from stationlimits.desktop.training.debrief.timeline import Timeline
from stationlimits.desktop.training.page import Page, paragraph
from stationlimits.desktop.training.printing import print_debrief
from stationlimits.desktop.widgets.basic import OneLine, button, combo, give_role, label
from stationlimits.desktop.widgets.boxes import above_and_below, hbox, vbox
from stationlimits.desktop.widgets.diagram_view import DiagramView
from stationlimits.desktop.widgets.findings_list import FindingsList
from stationlimits.desktop.widgets.reporting import reporting
from stationlimits.diagram.picture import Overlay, Picture
from stationlimits.diagram.shapes import Ink
from stationlimits.railway.situation import train_id
from stationlimits.training.marking.results import Attempt
from stationlimits.training.shifts.debrief import Grade, Moment
from stationlimits.training.shifts.review import WENT_WRONG, Review, delay_words

# The grades that each choice shows. The last is the faultless controller's own timeline.
_SHOWN = {
    "Decisions and notes": tuple(grade for grade in Grade if grade is not Grade.EVENT),
    "Only what went wrong": WENT_WRONG,
    "Everything, with calls": tuple(Grade),
    "A faultless controller's decisions": (),
}
_TYPE_PIXELS = 14


class DebriefPage(QWidget):
    """Shows one debrief at a time. The time on the slider and the selected moment follow each other."""

    left = Signal()
    review: Review

    def __init__(self) -> None:
        super().__init__()
        self.attempt: Attempt | None = None
        self.moments: list[Moment] = []
        self.outcome, self.title, self.clock = label(role="alarm"), OneLine("heading"), label()
        self.outcome.setAccessibleName("Result")
        self.delay = label(role="muted")
        self.view, self.timeline = DiagramView(), Timeline()
        self.view.setAccessibleName("The railway as it really was")
        self.shown, self.list = (
            combo("Show", [(each, None) for each in _SHOWN]),
            FindingsList("Timeline", True),
        )
        self.detail, self.result = Page("The selected moment"), Page("Work left undone, and delay")
        self.back, self.pdf = (
            button("&Close the debrief", self.left.emit),
            button("&Print the debrief…", self._print),
        )
        self._arrange()
        self.timeline.valueChanged.connect(self._scrub)
        self.timeline.picked.connect(self.choose)
        self.timeline.stepped.connect(self.step)
        self.list.currentRowChanged.connect(self.choose)
        self.shown.currentIndexChanged.connect(self._list_moments)

    def _arrange(self) -> None:
        self.outcome.setStyleSheet("padding: 4px 12px")
        self.clock.setStyleSheet("font-size: 20px; font-weight: bold")
        for page in (self.detail, self.result):
            page.set_type(_TYPE_PIXELS)
        bar = hbox(
            self.outcome, (self.title, 1), self.delay, self.pdf, self.back, margins=(10, 4, 10, 4), spacing=10
        )
        scrubbing = hbox(self.clock, (self.timeline, 1), margins=(10, 4, 10, 0), spacing=6)
        show = label("&Show")
        show.setBuddy(self.shown)
        left = vbox(hbox(show, (self.shown, 1)), (self.list, 1))
        above_and_below(
            self, [bar, (self.view, 1), scrubbing], hbox((left, 5), (self.detail, 5), (self.result, 3)), 0.45
        )
        self.setFocusProxy(self.timeline)

    def show_review(self, review: Review, attempt: Attempt | None) -> None:
        """Opens at the first unsafe decision, or else at the start."""
        self.review, self.attempt, debrief = review, attempt, review.debrief
        self.outcome.setText(attempt.outcome if attempt else debrief.headline)
        give_role(self.outcome, "live" if (attempt.result.passed if attempt else debrief.passed) else "alarm")
        who = attempt.trainee.name if attempt else debrief.trainee if debrief.assessment else "Practice"
        self.title.setText(f"{who}: {debrief.title}")
        self.outcome.setToolTip(attempt.before_overrides if attempt else "")
        self.delay.setText(delay_words(debrief))
        picture = Picture(review.shift.analysis, review.picture_at(0))
        self.view.show_picture(picture, Overlay())
        self.view.fit(picture.home())
        with QSignalBlocker(self.timeline), QSignalBlocker(self.shown):
            self.timeline.starts = debrief.starts
            self.timeline.setRange(0, debrief.seconds)
            self.timeline.setValue(0)
            self.shown.setCurrentIndex(0)
        self.refresh()
        self.choose(self.moments.index(debrief.unsafe[0]) if debrief.unsafe else 0)

    def refresh(self) -> None:
        self.result.show_paragraphs(result_paragraphs(self.review))
        self._list_moments()

    @property
    def _own(self) -> bool:
        return bool(_SHOWN[self.shown.currentText()])

    def _list_moments(self) -> None:
        debrief, grades = self.review.debrief, _SHOWN[self.shown.currentText()]
        self.moments = [m for m in debrief.moments if m.grade in grades] if grades else [*debrief.faultless]
        with QSignalBlocker(self.list):
            self.list.show_rows([moment_row(debrief, moment) for moment in self.moments])
        self.timeline.show_moments([moment for moment in self.moments if moment.at <= debrief.seconds])
        self._scrub(self.timeline.value())

    def step(self, by: int) -> None:
        self.choose(self.list.currentRow() + by)

    def choose(self, place: int) -> None:
        if 0 <= place < len(self.moments):
            with QSignalBlocker(self.timeline):
                self.timeline.setValue(self.moments[place].at)
            self._show(place, self.moments[place])

    def _scrub(self, at: int) -> None:
        """Selects the latest moment so far. Only one at this very second is pointed out on the diagram."""
        place = bisect_right(self.moments, at, key=lambda moment: moment.at) - 1
        self._show(place, self.moments[place] if place >= 0 and self.moments[place].at == at else None)

    def _show(self, place: int, pointed: Moment | None) -> None:
        review, at, before = self.review, self.timeline.value(), self.view.picture
        assert before is not None
        with QSignalBlocker(self.list):
            self.list.setCurrentRow(place)
        if item := self.list.currentItem():
            self.list.scrollToItem(item)
        self.clock.setText(review.time_of(at))
        words = (
            [] if self._own else [paragraph("The diagram still shows the shift as it was worked.", Ink.MUTED)]
        )
        if place >= 0:
            words += moment_paragraphs(review, self.moments[place], self._own)
        else:
            words.append(
                paragraph(
                    "Nothing yet. Drag along the timeline, or use the arrow keys."
                    if self.moments
                    else "There is nothing of this kind in the shift.",
                    Ink.MUTED,
                )
            )
        self.detail.show_paragraphs(words)
        situation, overlay = review.picture_at(at), Overlay()
        picture = (
            before if situation is before.situation else Picture(before.analysis, situation, before.labels)
        )
        if pointed:
            train = situation.trains_by_id.get(train_id(pointed.party))
            overlay = Overlay(train=train.id if train else None, lit=frozenset(pointed.things))
        self.view.show_picture(picture, overlay)
        if (
            pointed
            and (tracks := review.tracks_about(pointed))
            and not (self.view.detailed and self._in_view(tracks))
        ):
            self.view.fit(picture.home(tracks))

    def _in_view(self, tracks: list[str]) -> bool:
        box = self.view.picture.geometry.box_of(tracks, 0) if self.view.picture else None
        return box is None or self.view.shown.contains(box)

    def _print(self) -> None:
        with reporting(self, "It cannot be printed."):
            print_debrief(self, self.review, self.attempt)
