"""Writing a scenario as one YAML file that carries its layout."""

from dataclasses import replace
from typing import Any

import yaml

from stationlimits.authority.verdict import Outcome
from stationlimits.formats.case_writer import CaseWriter, given
from stationlimits.knowledge.ontology.layout_writer import layout_text
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.railway.names import DESTINATION, SIGNAL, Names
from stationlimits.railway.situation import Situation
from stationlimits.support.errors import InputError
from stationlimits.training.scenarios.read_back import Slips
from stationlimits.training.scenarios.scenario import Scenario, ScenarioStep, StepKind

FORMAT_VERSION = 1


def scenario_text(scenario: Scenario) -> str:
    steps, before = [], None
    for number, step in enumerate(scenario.steps, 1):
        try:
            step = replace(step, situation=_writable(step.situation))
            steps.append(_step(scenario.analysis, step, before))
        except InputError as error:
            raise InputError(f"Step {number}: {error.cause}") from None
        before = step.situation
    document = given(
        format_version=FORMAT_VERSION,
        id=scenario.id,
        title=scenario.title,
        topic=scenario.topic,
        order=scenario.order or None,
        summary=scenario.summary,
        source=scenario.source,
        seed=scenario.seed or None,
        steps=steps,
    )
    return with_layout(document, scenario.analysis)


def with_layout(document: dict[str, Any], analysis: LayoutAnalysis) -> str:
    """A document as YAML that carries its layout."""
    story = yaml.dump(document, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=110)
    # The layout is required and goes last, so that a file cut short is refused, not read with steps missing.
    layout = {"layout": layout_text(analysis.layout)}
    return story + yaml.dump(layout, Dumper=_Dumper, allow_unicode=True)


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_scalar(self, tag: str, value: Any, style: str | None = None) -> yaml.ScalarNode:
        return super().represent_scalar(tag, value, "|" if "\n" in value else style)

    def represent_sequence(
        self, tag: str, sequence: Any, flow_style: bool | None = None
    ) -> yaml.SequenceNode:
        names = all(isinstance(item, str) and len(item) < 30 for item in sequence)
        return super().represent_sequence(tag, sequence, names)


def _writable(situation: Situation) -> Situation:
    if situation.held:
        raise InputError("A scenario cannot carry blocks held in the register. Give the trains movements.")
    for track in situation.trains_on:
        if situation.stated.get(track) is State.CLEAR:
            situation = situation.with_state(track, None)
    return situation


def _step(analysis: LayoutAnalysis, step: ScenarioStep, before: Situation | None) -> dict[str, Any]:
    writer = CaseWriter(Names(analysis, step.request.station if step.request else None), step.situation)
    written: dict[str, Any] = {step.kind.replace("-", "_"): step.words, **given(speaker=step.speaker)}
    if step.situation != before:
        changes = writer.changes_section(before) if before else None
        written |= {"changes": changes} if changes else {"situation": writer.situation_section()}
    written |= given(request=step.request and writer.request(step.request))
    expect = step.expect and str(step.expect)
    if step.kind is StepKind.READ_BACK:
        expect = expect and ("right" if step.expect is Outcome.PERMITTED else "wrong")
        written |= given(misheard=_misheard(writer, step.slips), omits=list(step.slips.omits))
    return written | given(expect=expect, lesson=step.lesson, clauses=list(step.clauses))


def _misheard(writer: CaseWriter, slips: Slips) -> dict[str, Any]:
    write = writer.names.write
    written = given(
        train=slips.train,
        direction=slips.direction and str(slips.direction),
        to=slips.to and write(slips.to, DESTINATION, writer.situation.trains),
        speed=slips.speed,
    )
    if slips.passing is not None:  # An empty list says that the driver names no signal.
        written["pass"] = [write(signal, SIGNAL) for signal in slips.passing]
    return written
