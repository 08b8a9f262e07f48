"""The most that a feed may send. The figures are our assumptions, well above what a railway needs."""

from math import inf

MOST_BYTES = 1024
MOST_A_SECOND = 5000
MOST_A_SECOND_OF_ONE_THING = 100
MOST_TRAINS = 5000


class Allowance:
    """The messages that a whole feed may still send. It has room for every state to be sent at once."""

    def __init__(self, things: int) -> None:
        self._most = self._left = float(MOST_A_SECOND + 3 * things)
        self._at = -inf

    def take(self, at: float) -> bool:
        if at > self._at:
            self._left, self._at = min(self._most, self._left + (at - self._at) * MOST_A_SECOND), at
        if self._left < 1:
            return False
        self._left -= 1
        return True


class Chatter:
    """The things that are being reported too often. Each is trusted again after a second within the rate."""

    def __init__(self) -> None:
        self.things: set[str] = set()
        self._counts: dict[str, int] = {}
        self._since = -inf

    def count(self, id: str) -> None:
        self._counts[id] = count = self._counts.get(id, 0) + 1
        if count > MOST_A_SECOND_OF_ONE_THING:
            self.things.add(id)

    def calmed(self, now: float) -> list[str]:
        """Start a new second if it is due, and list what has stopped chattering."""
        if now - self._since < 1:
            return []
        calm = [id for id in self.things if self._counts.get(id, 0) <= MOST_A_SECOND_OF_ONE_THING]
        self.things.difference_update(calm)
        self._counts, self._since = {}, now
        return calm
