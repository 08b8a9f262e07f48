"""One message of a feed, whether it came from a broker, a recording or the simulation."""

from typing import NamedTuple


class Message(NamedTuple):
    """`retained` means that the broker had kept it from before this subscription."""

    topic: str
    payload: bytes
    retained: bool = False
