"""Write a single line of crossing loops, all with the same signal, points and track names.

python tools/corridor.py 200 > corridor.ttl
"""

import argparse
from collections.abc import Iterator

NAMESPACE = "urn:example:corridor#"
_HEADER = f"""@prefix sl: <urn:stationlimits:ontology#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix : <{NAMESPACE}> .

:layout a sl:Layout ; rdfs:label "Corridor" ; sl:formatVersion 1 .
"""
_PITCH = 1100
_JOINTS = {"a": (200, 0), "b": (400, 0), "c": (400, 80), "d": (900, 0), "e": (900, 80), "f": (1100, 0)}
# Name, Up end, Down end, block.
_TRACKS = (
    ("1A", "a", "P1", "WEST"),
    ("1N", "P1", "b", "WEST"),
    ("1R", "P1", "c", "WEST"),
    ("MAIN", "b", "d", "MAIN"),
    ("LOOP", "c", "e", "LOOP"),
    ("2N", "d", "P2", "EAST"),
    ("2R", "e", "P2", "EAST"),
    ("2A", "P2", "f", "EAST"),
)
_STARTERS = (("S3", "b", "MAIN"), ("S5", "c", "LOOP"), ("S4", "d", "MAIN"), ("S6", "e", "LOOP"))


def corridor(stations: int) -> str:
    """Turtle for stations `Loop 1` onwards. Track `SECTION n` lies on the Down side of `Loop n`."""
    lines = [
        _HEADER,
        ":f-0 a sl:Boundary ; sl:x 0 ; sl:y 0 .",
        f":a-{stations + 1} a sl:Boundary ; sl:x {stations * _PITCH + 200} ; sl:y 0 .",
    ]
    for n in range(stations + 1):
        lines.append(f':block-{n} a sl:Block ; rdfs:label "SECTION {n}" .')
        lines.append(_track(f"section-{n}", f"SECTION {n}", f"f-{n}", f"a-{n + 1}", f"block-{n}", 9000))
    for n in range(1, stations + 1):
        lines += _station(n)
    return "\n".join(lines) + "\n"


def _track(id: str, name: str, up: str, down: str, block: str, length: int) -> str:
    return (
        f':{id} a sl:RunningLine ; rdfs:label "{name}" ; sl:upEnd :{up} ; sl:downEnd :{down} ; '
        f"sl:length {length} ; sl:block :{block} ; sl:traffic sl:BiDirectional ."
    )


def _station(n: int) -> Iterator[str]:
    left, owner = (n - 1) * _PITCH, f"sl:station :station-{n}"
    yield f':station-{n} a sl:Station ; rdfs:label "Loop {n}" ; sl:territory sl:SingleLineCTC .'
    for node, (x, y) in _JOINTS.items():
        yield f":{node}-{n} a sl:Joint ; sl:x {left + x} ; sl:y {y} ."
    for end, x in ((1, 300), (2, 1000)):
        yield (
            f':P{end}-{n} a sl:Points ; rdfs:label "P{end}" ; {owner} ; sl:toe :{end}A-{n} ; '
            f"sl:normalLeg :{end}N-{n} ; sl:reverseLeg :{end}R-{n} ; sl:x {left + x} ; sl:y 0 ."
        )
    for block in ("WEST", "MAIN", "LOOP", "EAST"):
        yield f':block-{block}-{n} a sl:Block ; rdfs:label "{block}" .'
    for name, up, down, block in _TRACKS:
        length = 900 if name == block else 80
        yield _track(f"{name}-{n}", name, f"{up}-{n}", f"{down}-{n}", f"block-{block}-{n}", length)
    homes = [("S2", "a", f"section-{n - 1}"), ("S7", "f", f"section-{n}")]
    for name, node, approach in (*homes, *((name, node, f"{track}-{n}") for name, node, track in _STARTERS)):
        yield (
            f':{name}-{n} a sl:ControlledAbsoluteSignal ; rdfs:label "{name}" ; {owner} ; '
            f"sl:at :{node}-{n} ; sl:approach :{approach} ."
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write a corridor of crossing loops as Turtle.")
    parser.add_argument("stations", type=int)
    print(corridor(parser.parse_args().stations), end="")
