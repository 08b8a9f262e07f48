"""All that is shown of a shift that is over. It is stored whole, so no later release changes its story."""

import json
import zlib
from bisect import bisect_right
from dataclasses import dataclass

from stationlimits.railway.situation import Situation, train_id
from stationlimits.register.storage.stored_form import from_plain, plain
from stationlimits.support.errors import InputError
from stationlimits.training.shifts.debrief import Debrief, Grade, Moment, parse_debrief
from stationlimits.training.shifts.file import parse_shift
from stationlimits.training.shifts.shift import Shift

PASS_RULE = (
    "A pass needs no unsafe decision, and no job left undone. The shift runs on until the work is done. "
    "Delay is only reported."
)
GRADES = {
    Grade.RIGHT: "Right",
    Grade.UNSAFE: "Unsafe",
    Grade.COULD_BE_BETTER: "Could be better",
    Grade.EVENT: "",
    Grade.HARM: "Accident",
    Grade.NOTE: "Note",
}
WENT_WRONG = (Grade.UNSAFE, Grade.HARM, Grade.COULD_BE_BETTER)
_FORMAT_VERSION = 1


@dataclass(frozen=True)
class Review:
    """A shift, its debrief, and the railway as it really was after each change."""

    shift: Shift
    debrief: Debrief
    pictures: tuple[tuple[int, Situation], ...]

    def picture_at(self, at: float) -> Situation:
        return self.pictures[max(0, bisect_right(self.pictures, at, key=lambda each: each[0]) - 1)][1]

    def tracks_about(self, moment: Moment) -> list[str]:
        """The tracks under a moment's train, and at the things that it names."""
        layout, trains = self.shift.analysis.layout, self.picture_at(moment.at).trains_by_id
        tracks: list[str] = []
        for id in (train_id(moment.party), *moment.things):
            node = layout.markers[id].at if id in layout.markers else id
            tracks += trains[id].tracks if id in trains else layout.tracks_at.get(node or "", (id,))
        return [track for track in dict.fromkeys(tracks) if track in layout.tracks]

    def time_of(self, at: int) -> str:
        return self.shift.time_of(at, seconds=True)


def packed_pictures(review: Review) -> bytes:
    pictures = [(at, plain(picture)) for at, picture in review.pictures]
    return zlib.compress(json.dumps({"format_version": _FORMAT_VERSION, "pictures": pictures}).encode())


def parse_review(shift: str, debrief: str, pictures: bytes) -> Review:
    try:
        given = json.loads(zlib.decompress(pictures))
        if given["format_version"] != _FORMAT_VERSION:
            raise InputError("This debrief is from a newer release. Update Station Limits to open it.")
        read = tuple((int(at), from_plain(Situation, picture)) for at, picture in given["pictures"])
        if not read:
            raise ValueError
    except (zlib.error, ValueError, TypeError, KeyError, AttributeError):
        raise InputError("This debrief is damaged.") from None
    return Review(parse_shift(shift), parse_debrief(debrief), read)


def duration_words(seconds: int) -> str:
    minutes, rest = divmod(seconds, 60)
    return " ".join(
        filter(None, (f"{minutes} min" if minutes else "", f"{rest} s" if rest or not minutes else ""))
    )


def sources_of(moment: Moment) -> list[str]:
    """A moment's clauses, leaving out any that a longer citation among them begins with."""
    return [each for each in moment.clauses if not any(o.startswith(f"{each},") for o in moment.clauses)]


def judgement(moment: Moment) -> str:
    """A moment's grade, how long it took and its clauses, in a line."""
    took = "" if moment.took is None else f"took {duration_words(moment.took)}"
    return " · ".join(filter(None, (GRADES[moment.grade], took, *sources_of(moment))))


def faultless_words(moment: Moment) -> str:
    """What a faultless controller did, without repeating a decision that was the same."""
    when, _, what = moment.faultless.partition(": ")
    if what != moment.what:
        return moment.faultless
    if moment.grade is Grade.UNSAFE:
        return f"Did this {when.lower()}, with none of these faults."
    return f"The same, {when.lower()}."


def delay_words(debrief: Debrief) -> str:
    least = debrief.faultless_delay_minutes
    return f"Delay: {debrief.delay_minutes:g} min. With a faultless controller: {least:g} min."


def cautions(debrief: Debrief, shift: Shift) -> list[str]:
    """What an assessor should know before relying on the result."""
    worked = f"It was finished after {duration_words(debrief.seconds)} of its {shift.minutes} min."
    late = max(0, debrief.seconds - shift.seconds)
    times = "once" if debrief.rewinds == 1 else f"{debrief.rewinds} times"
    return [
        *["This was practice, with the verdict on show. It is in no record."] * (not debrief.assessment),
        *[f"{worked} The faultless controller's delay is for the whole shift."]
        * (debrief.seconds < shift.seconds),
        *[f"It ran on for {duration_words(late)} after its time was up."] * (late > 0),
        *[f"The instructor rewound it {times}."] * bool(debrief.rewinds),
    ]
