"""`stationlimits simulate`."""

import math
import signal
from pathlib import Path
from typing import Annotated

import typer

from stationlimits.cli.output import complain
from stationlimits.feed.address import parse_address
from stationlimits.feed.broker import BrokerSource
from stationlimits.knowledge.ontology.layout_reader import read_layout
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.support.errors import InputError
from stationlimits.training.simulation.running.broadcast import Broadcast

_FASTEST = 100


def simulate(
    layout: Annotated[Path, typer.Argument(help="A layout file.")],
    feed: Annotated[str, typer.Option(metavar="URL", help="The broker to publish to, as mqtt://HOST:PORT.")],
    seed: Annotated[int, typer.Option(help="The same seed gives the same trains and failures.")] = 1,
    speed: Annotated[float, typer.Option(help=f"Times as fast as real time, up to {_FASTEST}.")] = 1,
    minutes: Annotated[
        float | None, typer.Option(help="Stop after this much railway time, rather than at Ctrl+C.")
    ] = None,
) -> None:
    """Run trains, signals and failures, and publish them as a simulated feed.

    It refuses a broker that carries a real feed, and clears its states from the broker when it stops.
    """
    from stationlimits.feed.publisher import Publisher  # paho is slow to import.

    if not 0 < speed <= _FASTEST:
        raise InputError(f"--speed must be above 0 and at most {_FASTEST}.")
    if minutes is not None and not minutes >= 0:
        raise InputError("--minutes must be 0 or more.")
    address, analysis = parse_address(feed), LayoutAnalysis(read_layout(layout))
    if faults := [problem for problem in analysis.problems if problem.fault]:
        raise InputError(f"No train can be run until the layout is mended: {faults[0].message}", layout)
    source, broadcast = BrokerSource(address), Broadcast(analysis, seed, str(address))
    earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)
    source.start(broadcast.watch)
    try:
        broadcast.listen()
        with Publisher(address) as publisher:
            print(f"Publishing a simulation to {address}. Press Ctrl+C to stop.", flush=True)
            try:
                broadcast.run(publisher, math.inf if minutes is None else minutes * 60, speed)
            finally:
                if not broadcast.clear(publisher):
                    complain("The broker may still hold simulated states. To clear them, use --minutes 0.")
    finally:
        source.stop()
        signal.signal(signal.SIGTERM, earlier)
