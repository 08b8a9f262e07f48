"""The form from which a rule is written."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta

from PySide6.QtCore import QDateTime
from PySide6.QtWidgets import QCheckBox, QDateTimeEdit, QSpinBox, QWidget

from stationlimits.desktop.widgets.basic import NameEdit, ask, combo, give_role, label, line_edit
from stationlimits.desktop.widgets.boxes import STRETCH, hbox
from stationlimits.desktop.widgets.form_dialog import FormDialog
from stationlimits.knowledge.rules.local.form_conditions import CONDITIONS
from stationlimits.knowledge.rules.local.pack_rules import missing_from, names_of, split_names
from stationlimits.knowledge.rules.local.rule_form import (
    EFFECT_WORDS,
    LONGEST_TITLE,
    LONGEST_WORDS,
    FormEffect,
    FormRule,
)
from stationlimits.knowledge.rules.period import Period
from stationlimits.railway.layout import Layout
from stationlimits.support.errors import InputError, capital, listed

_EXAMPLES = {
    FormEffect.SPEED: "Optional. The speed is always said.",
    FormEffect.SAY: "Such as: Sound your horn for the track workers",
    FormEffect.CONFIRM: "Such as: the points are clipped and locked",
    FormEffect.REFUSE: "Such as: The bridge is closed",
}


class _Moment(QDateTimeEdit):
    """A date and a time that count only if their box is ticked."""

    def __init__(self, words: str, at: datetime | None, usual: datetime) -> None:
        super().__init__(QDateTime.fromSecsSinceEpoch(int((at or usual).timestamp())))
        self.setDisplayFormat("HH:mm  dd MMM yyyy")
        self.setCalendarPopup(True)
        self.setAccessibleName(f"In force {words.replace('&', '').lower()}")
        self.given = QCheckBox(words)
        self.given.setChecked(at is not None)
        self.setEnabled(at is not None)
        self.given.toggled.connect(self.setEnabled)

    @property
    def moment(self) -> datetime | None:
        seconds = max(self.dateTime().toSecsSinceEpoch(), 400 * 86400)
        return datetime.fromtimestamp(seconds).astimezone() if self.given.isChecked() else None


class RuleDialog(FormDialog):
    """Asks for a rule. `save` is given the answers, and raises InputError if they cannot be saved."""

    def __init__(
        self, parent: QWidget, rule: FormRule, layout: Layout, save: Callable[[FormRule], None]
    ) -> None:
        super().__init__(parent, "Change the rule" if rule.id else "New rule", 720)
        self._rule, self._drawing, self._save = rule, layout, save
        self.title = line_edit("Title", "Such as: Bridge works at the Down end", LONGEST_TITLE, rule.title)
        self.condition = combo("When", ((capital(each.label), id) for id, each in CONDITIONS.items()))
        self.condition.setMaxVisibleItems(len(CONDITIONS))
        self.condition.setCurrentIndex(self.condition.findData(rule.condition.id))
        self.names = NameEdit("Which", "", lambda: names_of(layout, self.entered.condition.kind))
        self.names.setText(", ".join(rule.names))
        every = "Every station. Or give names, with commas between them."
        self.stations = NameEdit("Stations", every, lambda: names_of(layout, "station"))
        self.stations.setText(", ".join(rule.stations))
        self.effect = combo("Then", ((words, each.value) for each, (words, _) in EFFECT_WORDS.items()))
        self.effect.setCurrentIndex(self.effect.findData(rule.effect.value))
        self.speed = QSpinBox(minimum=0, maximum=max(99, rule.speed or 0), suffix=" km/h")
        self.speed.setSpecialValueText("Not given")
        self.speed.setValue(rule.speed or 0)
        self.speed.setAccessibleName("Speed")
        self.words = line_edit("Words", "", LONGEST_WORDS, rule.words)
        now = datetime.now().replace(second=0, microsecond=0)
        self.start = _Moment("&From", rule.period.start, now)
        self.end = _Moment("&Until", rule.period.end, now + timedelta(days=7))
        self.sentence, self.missing = label(wrap=True), label(role="error", wrap=True)
        self.sentence.setAccessibleName("The rule in words")
        self._words_label = label()
        self._speed_row = hbox(self.speed, STRETCH)
        speed_label = label("S&peed")
        speed_label.setBuddy(self.speed)
        self._words_label.setBuddy(self.words)
        self.form.addRow("&Title", self.title)
        self.form.addRow("&When", self.condition)
        self.form.addRow("W&hich", self.names)
        self.form.addRow("&At", self.stations)
        self.form.addRow("Th&en", self.effect)
        self.form.addRow(speed_label, self._speed_row)
        self.form.addRow(self._words_label, self.words)
        self.form.addRow(
            "In force", hbox(self.start.given, self.start, 12, self.end.given, self.end, STRETCH)
        )
        self.form.addRow(label("THE RULE", "heading"))
        self.form.addRow(self.sentence)
        self.form.addRow(self.missing)
        self.add_buttons("&Save")
        fields = (self.title, self.names, self.stations, self.words)
        changes = [
            self.condition.currentIndexChanged,
            self.effect.currentIndexChanged,
            self.speed.valueChanged,
        ]
        changes += [
            signal for at in (self.start, self.end) for signal in (at.dateTimeChanged, at.given.toggled)
        ]
        for signal in (*changes, *(field.textChanged for field in fields)):
            signal.connect(self._show)
        self._show()

    @property
    def entered(self) -> FormRule:
        condition, effect = CONDITIONS[self.condition.currentData()], FormEffect(self.effect.currentData())
        names = [*names_of(self._drawing, condition.kind), *self._rule.names]
        stations = [*names_of(self._drawing, "station"), *self._rule.stations]
        return replace(
            self._rule,
            title=self.title.text(),
            condition=condition,
            effect=effect,
            words=self.words.text(),
            speed=self.speed.value() if effect is FormEffect.SPEED else None,
            names=split_names(self.names.text(), names) if condition.kind else (),
            stations=split_names(self.stations.text(), stations),
            period=Period(self.start.moment, self.end.moment),
        )

    def _show(self) -> None:
        rule = self.entered
        condition = rule.condition
        self.form.setRowVisible(self.names, bool(condition.kind))
        self.form.setRowVisible(self._speed_row, rule.effect is FormEffect.SPEED)
        some = "Give names" if condition.needs_names else "All of them. Or give names"
        self.names.setPlaceholderText(f"{some}, with commas between them.")
        self._words_label.setText(EFFECT_WORDS[rule.effect][1])
        self.words.setAccessibleName(EFFECT_WORDS[rule.effect][1])
        self.words.setPlaceholderText(_EXAMPLES[rule.effect])
        try:
            rule.check()
            words, role = " ".join(filter(None, (rule.sentence, condition.in_doubt, rule.period.words))), ""
        except InputError as error:
            words, role = error.cause, "muted"
        self.sentence.setText(words)
        give_role(self.sentence, role)
        self.missing.setText(self._doubt(rule))
        self.error.clear()
        if self.isVisible():
            self._make_room()

    def _doubt(self, rule: FormRule) -> str:
        if missing := missing_from([self._drawing], rule):
            return f"The open layout has no {listed(missing, 'or')}. It applies only where names match."
        ended = rule.period.has_ended(datetime.now().timestamp())
        return "Its dates have passed, so it will not apply." if ended else ""

    def accept(self) -> None:
        doubt = self._doubt(self.entered)
        if not doubt or ask(self, "Save it as it is?", doubt, ["Save"], "Go back", careful=True):
            super().accept()

    def read(self) -> None:
        self._save(self.entered)
