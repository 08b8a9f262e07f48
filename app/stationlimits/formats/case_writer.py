"""Writing a case as YAML."""

import math
import os
from pathlib import Path
from typing import Any

import yaml

from stationlimits.errors import InputError
from stationlimits.files import EXAMPLES, write_whole
from stationlimits.formats.case import EXAMPLE_PREFIX, FORMAT_VERSION, Case, Expectation
from stationlimits.railway.names import DESTINATION, EQUIPMENT, SIGNAL, STATION, TRACK, Names
from stationlimits.railway.situation import Equipment, Journey, Request, Situation, Train, equipment_of


def write_case(case: Case, file: Path) -> None:
    write_whole(file, case_text(case, file.parent).encode())


def case_text(case: Case, folder: Path) -> str:
    if case.layout_file is None:
        raise InputError("Save the layout first: a case refers to its layout's file.")
    writer = _Writer(Names(case.survey, case.request.station if case.request else None), case.situation)
    document = _given(
        format_version=FORMAT_VERSION,
        title=case.title,
        situation=writer.situation_section(),
        request=case.request and writer.request(case.request),
        expect=case.expect and _expectation(case.expect),
        # It is required and goes last, so that a file cut short is refused, not read with facts missing.
        layout=_layout_path(case.layout_file, folder),
    )
    return yaml.safe_dump(document, sort_keys=False, allow_unicode=True, default_flow_style=None, width=110)


def _layout_path(layout: Path, folder: Path) -> str:
    layout = layout.resolve()
    # The examples move with the installation, so they go by name.
    if layout.parent == (EXAMPLES / "stations").resolve():
        return EXAMPLE_PREFIX + layout.stem
    try:
        return Path(os.path.relpath(layout, folder.resolve())).as_posix()
    except ValueError:  # Windows has no relative path between drives.
        return layout.as_posix()


def _given(**entries: Any) -> dict[str, Any]:
    """The entries that say something, with whole numbers written whole."""
    return {
        key.rstrip("_"): int(value) if isinstance(value, float) and value.is_integer() else value
        for key, value in entries.items()
        if value not in (None, "", [], {})
    }


def _word(value: str | None) -> str | None:
    return None if value is None else str(value)


def _expectation(expect: Expectation) -> dict[str, Any]:
    return _given(
        verdict=_word(expect.verdict),
        path=list(expect.path or ()),
        max_speed=expect.max_speed,
        findings={rule: list(subjects) for rule, subjects in expect.findings.items()},
        absent=list(expect.absent),
        error=expect.error,
    )


class _Writer:
    def __init__(self, names: Names, situation: Situation) -> None:
        self.names = names
        self.situation = situation

    def situation_section(self) -> dict[str, Any]:
        sections: dict[str, dict[str, str]] = {str(equipment): {} for equipment in Equipment}
        for id, state in sorted(self.situation.stated.items()):
            if equipment := equipment_of(self.names.survey.layout.thing(id)):
                sections[equipment][self.names.write(id, EQUIPMENT[equipment])] = str(state)
        assume = "normal" if self.situation.assume_normal else None
        proved = {
            self.names.write(track, TRACK): max(0, math.ceil((self.situation.now - at) / 60))
            for track, at in sorted(self.situation.proved.items())
        }
        return _given(
            assume=assume,
            **sections,
            proved_clear=proved,
            trains=[self._train(t) for t in self.situation.trains],
        )

    def _train(self, train: Train) -> dict[str, Any]:
        return _given(
            id=train.name,
            tracks=[self.names.write(track, TRACK) for track in train.tracks],
            tripcock=_word(train.tripcock),
            braking=train.braking,
            reaction=train.reaction,
            length=train.length,
            gauge=train.gauge,
            supply=train.supply,
            movement=train.movement
            and _given(**self._journey(train.movement), authority=_word(train.authority)),
        )

    def _journey(self, journey: Journey) -> dict[str, Any]:
        return _given(
            direction=str(journey.direction),
            to=self.names.write(journey.to, DESTINATION, self.situation.trains),
            via=[self.names.write(track, TRACK) for track in journey.via],
        )

    def request(self, request: Request) -> dict[str, Any]:
        return _given(
            train=self.situation.trains_by_id[request.train].name,
            **self._journey(request.journey),
            pass_=[self.names.write(signal, SIGNAL) for signal in request.passing],
            speed=request.speed,
            visibility=request.visibility,
            procedure=request.procedure,
            reason=request.reason,
            station=request.station and self.names.write(request.station, STATION),
        )
