"""A verdict's path in words."""

from stationlimits.authority.verdict import Verdict, measures_of


def path_words(verdict: Verdict) -> str:
    """The names of a path's tracks or, for a draw-up, of the train's own."""
    measures = measures_of(verdict)
    return ", ".join(verdict.path) or f"drawing up along {measures.say(measures.path.under[-1].track)}"
