"""`stationlimits import`."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from stationlimits.cli.output import AsJson, print_json
from stationlimits.formats.layout_file import LayoutFile
from stationlimits.layouts.editing.checks import likely_mistakes
from stationlimits.layouts.editing.limit_mends import limit_mends
from stationlimits.layouts.editing.short_names import short_names, with_names
from stationlimits.layouts.importing.decisions import decide
from stationlimits.layouts.importing.railml import read_railml
from stationlimits.layouts.importing.result import Decision, DecisionTopic, ImportReport, grouped
from stationlimits.layouts.importing.schematic.drawing import draw_schematic
from stationlimits.railway.analysis import LayoutAnalysis, name_key
from stationlimits.support.errors import InputError, listed, quoted, suggest

_SHORT = {
    "double-line": "DoubleLineCTC",
    "single-line": "SingleLineCTC",
    "train-order": "TrainOrder",
    "controlled": "ControlledAbsoluteSignal",
    "automatic": "AutomaticSignal",
    "shunt": "ShuntSignal",
    "set-back": "ShuntSetBackSignal",
    "none": "NotASignal",
}
_Given = list[str] | None


def import_railml(
    file: Annotated[Path, typer.Argument(help="A railML file: 2.2 to 2.5, 3.1 or 3.2.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="LAYOUT", help="The layout to write.")],
    force: Annotated[bool, typer.Option("--force", help="Replace the layout if it exists.")] = False,
    territory: Annotated[
        _Given, typer.Option(metavar="[STATION=]KIND", help="single-line, double-line or train-order.")
    ] = None,
    signal: Annotated[
        _Given, typer.Option(metavar="[SIGNAL=]KIND", help="controlled, automatic, shunt, set-back or none.")
    ] = None,
    normal: Annotated[_Given, typer.Option(metavar="POINTS=TRACK", help="The normal leg of points.")] = None,
    facing: Annotated[
        _Given, typer.Option(metavar="NAME=TRACK", help="Where a signal's or derailer's trains come from.")
    ] = None,
    checked: Annotated[
        _Given, typer.Option(metavar="TRACK", help="A doubtful track that you have checked.")
    ] = None,
    accept: Annotated[
        bool, typer.Option("--accept-proposed", help="Take the proposed signal kinds and normal legs.")
    ] = False,
    as_json: AsJson = False,
    shorten: Annotated[bool, typer.Option("--short-names", help="Rename what is hard to say.")] = False,
    one_station: Annotated[
        bool, typer.Option("--no-open-line", help="None of the line asked about runs between two stations.")
    ] = False,
) -> None:
    """Make a layout from railML. Whatever you do not decide is saved as undecided."""
    _check_output(file, output, force)
    imported = read_railml(file)
    choices = {d.id: d.proposed for d in imported.decisions if accept and d.proposed}
    for topic, given in (
        (DecisionTopic.TERRITORY, territory),
        (DecisionTopic.SIGNAL_KIND, signal),
        (DecisionTopic.NORMAL_LEG, normal),
        (DecisionTopic.FACING, facing),
        (DecisionTopic.TRACKWORK, [f"{track}=checked" for track in checked or ()]),
        (DecisionTopic.OPEN_LINE, ["checked"] * one_station),
    ):
        choices |= _chosen([d for d in imported.decisions if d.topic is topic], topic, given or [])
    short = short_names(imported.layout)
    decided = with_names(decide(imported, choices), short if shorten else {})
    layout = draw_schematic(decided, imported.places, imported.chainage)
    _check_output(file, output, force)
    LayoutFile.as_it_is(output).save(layout)
    still_open = [
        d for d in imported.decisions if d.id not in choices and layout.thing(d.subject) is not None
    ]
    analysis = LayoutAnalysis(layout)
    faults = [problem.message for problem in analysis.problems if problem.fault]
    warnings = likely_mistakes(analysis)
    mends = [f"{mend.words}. {mend.caution}" for id in layout.stations for mend in limit_mends(analysis, id)]
    names = [(imported.layout.name_of(id), name) for id, name in short.items() if decided.thing(id)]
    outcome = _Outcome(output, imported.report, still_open, faults, warnings, mends, names, shorten)
    (_print_json if as_json else _print)(outcome)


def _check_output(file: Path, output: Path, force: bool) -> None:
    if output.exists() and file.exists() and output.samefile(file):
        raise InputError("That is the railML file itself. Give the layout another name.", output)
    if output.exists() and not force:
        raise InputError("The file exists already. Give another name, or --force to replace it.", output)


def _chosen(decisions: Sequence[Decision], topic: str, given: list[str]) -> dict[str, str]:
    """Match options to decisions. A value with no name is for all of them, unless overridden."""
    choices = {}
    for text in sorted(given, key=lambda text: "=" in text):
        name, equals, value = text.rpartition("=")
        if equals and not name.strip():
            raise InputError(f"{topic}: the name is empty.")
        meant = [d for d in decisions if not name or name_key(d.name) == name_key(name)]
        meant = meant or [d for d in decisions if name_key(d.name.partition("/")[2]) == name_key(name)]
        if name and not meant:
            hint = suggest(name, (d.name for d in decisions))
            raise InputError(f"{topic}: there is nothing to decide for {quoted(name)}.{hint}")
        if name and len(meant) > 1:
            raise InputError(f"{topic}: {quoted(name)} could be {listed((d.name for d in meant), 'or')}.")
        for decision in meant:
            wanted = {name_key(value), name_key(_SHORT.get(name_key(value), value))}
            found = [o.value for o in decision.options if wanted & {name_key(o.value), name_key(o.words)}]
            if not found:
                short = {long: word for word, long in _SHORT.items()}
                words = listed((short.get(o.value, o.words) for o in decision.options), "or")
                raise InputError(f"{topic} of {decision.name} must be {words}, not {quoted(value)}.")
            choices[decision.id] = found[0]
    return choices


def _proposal(decision: Decision) -> str | None:
    return next((option.words for option in decision.options if option.value == decision.proposed), None)


def _question(group: Sequence[Decision]) -> list[str]:
    """One line for each reason or proposal among like decisions."""
    alike: dict[str, list[str]] = {}
    for d in group:
        alike.setdefault(f"Proposed: {_proposal(d)}." if d.proposed else d.why, []).append(d.name)
    if len(group) == 1:
        return [f"{group[0].topic}: {group[0].name}. {words}" for words in alike]
    lines = [f"  {', '.join(names)}. {words}" for words, names in alike.items()]
    return [f"{group[0].topic}: {group[0].group} ({len(group)})", *lines]


@dataclass(frozen=True)
class _Outcome:
    """What the command has to tell."""

    output: Path
    report: ImportReport
    still_open: list[Decision]
    faults: list[str]
    warnings: list[str]
    mends: list[str]
    # Each name that is hard to say, and the short one for it.
    names: list[tuple[str, str]]
    renamed: bool


def _print_json(outcome: _Outcome) -> None:
    report = outcome.report
    print_json(
        layout=str(outcome.output),
        version=report.version,
        counts=[count._asdict() for count in report.counts],
        left_out=[entry._asdict() for entry in report.left_out],
        notes=report.notes,
        undecided=[
            {
                "topic": d.topic,
                "name": d.name,
                "options": [option.words for option in d.options],
                "proposed": _proposal(d),
                "why": d.why,
                "group": d.group,
            }
            for d in outcome.still_open
        ],
        faults=outcome.faults,
        warnings=outcome.warnings,
        mends=outcome.mends,
        short_names=[{"name": name, "short": short} for name, short in outcome.names],
    )


def _print(outcome: _Outcome) -> None:
    report = outcome.report
    print(f"Wrote {outcome.output} from railML {report.version}.\n\n{'':22}In file  Imported  Left out")
    for count in report.counts:
        print(f"  {count.kind:20}{count.found:7}{count.imported:10}{count.left_out:10}")
    reasons = Counter((entry.kind, entry.reason) for entry in report.left_out)
    names = [f"{name} to {short}" for name, short in outcome.names]
    examples = [f"Such as {listed(names[:3])}; {len(names)} in all."] if len(names) > 3 else names
    sections = {
        "Left out (--json names each):": [f"{kind}, {n}: {reason}" for (kind, reason), n in reasons.items()],
        "Notes:": list(report.notes),
        "Renamed:": names if outcome.renamed else [],
        "Hard to say, and changed by --short-names:": [] if outcome.renamed else examples,
        "Undecided. No movement near these can be permitted until they are decided:": [
            line for group in grouped(outcome.still_open) for line in _question(group)
        ],
        "Faults to mend in the editor:": outcome.faults,
        "Likely mistakes, which change no verdict:": outcome.warnings,
        "Mends that the editor offers:": outcome.mends,
    }
    for heading, lines in sections.items():
        if lines:
            print(f"\n{heading}", *lines, sep="\n  ")
