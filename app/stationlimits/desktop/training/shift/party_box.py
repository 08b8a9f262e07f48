"""Choosing someone to speak to, or as."""

from stationlimits.desktop.widgets.basic import combo
from stationlimits.training.shifts.calls import Party
from stationlimits.training.shifts.run import Run


class PartyChoice:
    """A box of whoever is on the railway just now. The choice stays as others come and go."""

    def __init__(self, run: Run, name: str) -> None:
        self._run, self.box = run, combo(name)
        self._parties: list[Party] = []
        run.changed.listen(self._list)
        self._list()

    @property
    def chosen(self) -> Party:
        return self._parties[self.box.currentIndex()]

    def choose(self, party: Party) -> None:
        self._list()
        if party in self._parties:
            self.box.setCurrentIndex(self._parties.index(party))

    def _list(self) -> None:
        if (parties := list(self._run.parties)) != self._parties:
            chosen, self._parties = self.box.currentText(), parties
            self.box.clear()
            self.box.addItems([party.label for party in parties])
            self.box.setCurrentIndex(max(0, self.box.findText(chosen)))
