"""Damaging a feed's topics and payloads, and what must hold however a recording is damaged."""

import json
from base64 import b64encode
from contextlib import closing
from functools import cache
from pathlib import Path
from random import Random

from stationlimits.feed.following import Feed
from stationlimits.feed.replay import Replay
from stationlimits.formats.case_reader import open_layout
from stationlimits.railway.kinds import State
from stationlimits.support.files import DATA, EXAMPLES
from tools import fuzz_mutations as by

SAMPLE = DATA / "tests" / "feed" / "wandoo.feed"
_STEPS = 10
_layouts = cache(open_layout)


def messages(text: str, random: Random) -> str:
    """A recording that is still sound, of a gateway that is not."""
    lines = text.splitlines()
    for at in random.choices(range(len(lines)), k=6):
        fields = json.loads(lines[at])
        if "payload" not in fields:
            continue
        match random.randrange(4):
            case 0:
                fields["topic"] = by.tokens(fields["topic"], random)
            case 1:
                fields["payload"] = random.choice(list(State))
            case 2:
                fields["payload"] = by.tokens(fields["payload"], random)
            case _:
                damaged = by.raw(fields.pop("payload").encode() or b" ", random)
                fields["base64"] = b64encode(damaged[:2000]).decode()
        lines[at] = json.dumps(fields)
    return "\n".join(lines) + "\n"


def use_recording(file: Path, random: Random) -> None:
    replay = Replay(file)
    replay.paused = True
    with closing(Feed(replay, _layouts(EXAMPLES / "stations" / "wandoo.ttl"), live=False)) as feed:
        for _ in range(_STEPS):
            replay.advance(replay.length / _STEPS * random.uniform(1, 1.5))
            feed.snapshot()  # This one may show a blip.
            indications, monitor = feed.snapshot().indications, feed.monitor()
            last = {id: row.payload for row in reversed(monitor.arrived) for id in row.ids}
            for id, indication in indications.states.items():
                assert last[id].strip().casefold() == indication.state, "a state is not the last one sent"
            assert not (indications.silent and indications.states), "a silent station has states"
            words = [*indications.doubts.values(), *indications.trains, feed.status().words]
            words += [row.topic + row.payload + row.problem for row in (*monitor.arrived, *monitor.unmapped)]
            assert all(each.isprintable() and len(each) < 1000 for each in words), "words cannot be shown"
