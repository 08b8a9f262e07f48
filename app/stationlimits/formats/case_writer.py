"""Writing a case as YAML."""

import math
import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from stationlimits.authority.plans.effects import after, carried
from stationlimits.authority.plans.steps import Divide, Goal, Join, Move, PlanStep, Set
from stationlimits.formats.case import EXAMPLE_PREFIX, FORMAT_VERSION, Case, Expectation
from stationlimits.railway.kinds import Equipment, State
from stationlimits.railway.names import (
    DESTINATION,
    EQUIPMENT,
    POINTS_OR_DIAMOND,
    SIGNAL,
    STATION,
    TRACK,
    Names,
)
from stationlimits.railway.sharing import order_kept
from stationlimits.railway.situation import Journey, Request, Situation, Train, equipment_of
from stationlimits.support.errors import InputError
from stationlimits.support.files import EXAMPLES, write_whole


def write_case(case: Case, file: Path) -> None:
    write_whole(file, case_text(case, file.parent).encode())


def case_text(case: Case, folder: Path) -> str:
    if case.layout_file is None:
        raise InputError("Save the layout first: a case refers to its layout's file.")
    writer = CaseWriter(Names(case.analysis, case.request.station if case.request else None), case.situation)
    document = given(
        format_version=FORMAT_VERSION,
        title=case.title,
        situation=writer.situation_section(),
        request=case.request and writer.request(case.request),
        plan=writer.plan(case.plan),
        goal=case.goal and writer.goal(case.goal),
        expect=case.expect and _expectation(case.expect),
        # It is required and goes last, so that a file cut short is refused, not read with facts missing.
        layout=_layout_path(case.layout_file, folder),
    )
    return yaml.safe_dump(document, sort_keys=False, allow_unicode=True, default_flow_style=None, width=110)


def _layout_path(as_opened: Path, folder: Path) -> str:
    layout = as_opened.resolve()
    # The examples move with the installation, so they go by name.
    if layout.parent == (EXAMPLES / "stations").resolve():
        return EXAMPLE_PREFIX + layout.stem
    try:
        return Path(os.path.relpath(layout, folder.resolve())).as_posix()
    except ValueError:  # Windows has no relative path between drives.
        # As opened, since resolving turns a mapped drive into its share, which no case may name.
        written = as_opened.absolute().as_posix()
    if written.startswith("//"):
        raise InputError(
            "Cannot save: a case may not name a network address. Save it on the same share as its layout."
        )
    return written


def given(**entries: Any) -> dict[str, Any]:
    """The entries that say something, with whole numbers written whole."""
    return {
        key.rstrip("_"): _whole(value) for key, value in entries.items() if value not in (None, "", [], {})
    }


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _word(value: str | None) -> str | None:
    return None if value is None else str(value)


def _expectation(expect: Expectation) -> dict[str, Any]:
    return given(
        verdict=_word(expect.verdict),
        path=list(expect.path or ()),
        max_speed=expect.max_speed,
        findings={rule: list(subjects) for rule, subjects in expect.findings.items()},
        absent=list(expect.absent),
        error=expect.error,
        trains={name: list(tracks) for name, tracks in expect.trains.items()},
    ) | ({} if expect.legs is None else {"legs": [*map(str, expect.legs)]})


class CaseWriter:
    """Writes the situation and the request, turning ids into names."""

    def __init__(self, names: Names, situation: Situation) -> None:
        self.names = names
        self.situation = situation

    def situation_section(self) -> dict[str, Any]:
        sections: dict[str, dict[str, str]] = {str(equipment): {} for equipment in Equipment}
        for id, state in sorted(self.situation.stated.items()):
            under_a_train = state is State.CLEAR and id in self.situation.trains_on
            if not under_a_train and (equipment := equipment_of(self.names.analysis.layout.thing(id))):
                sections[equipment][self.names.write(id, EQUIPMENT[equipment])] = str(state)
        assume = "normal" if self.situation.assume_normal else None
        proved = {
            self.names.write(track, TRACK): max(0, math.ceil((self.situation.now - at) / 60))
            for track, at in sorted(self.situation.proved.items())
            if track not in self.situation.trains_on
        }
        return given(
            assume=assume,
            followed=self.situation.followed or None,
            **sections,
            proved_clear=proved,
            speed_limits={
                self.names.write(track, TRACK): _whole(limit)
                for track, limit in sorted(self.situation.speed_limits.items())
            },
            order={
                self.names.write(track, TRACK): [self.situation.trains_by_id[id].name for id in ids]
                for track, ids in sorted(self.situation.order.items())
            },
            trains=[self._train(t) for t in self.situation.trains],
        )

    def changes_section(self, before: Situation) -> dict[str, Any] | None:
        """Only what differs from an earlier situation, or None if it must be given whole."""
        now = self.situation
        staying = [train.id for train in before.trains if train.id in now.trains_by_id]
        if (
            (now.assume_normal, now.followed) != (before.assume_normal, before.followed)
            or before.stated.keys() - now.stated.keys()
            or now.speed_limits != before.speed_limits
            or now.order != order_kept(before, now.trains)
            or now.proved
            or before.proved
            or staying != [train.id for train in now.trains[: len(staying)]]
        ):
            return None
        earlier = CaseWriter(self.names, before)
        trains = [train for train in now.trains if train != before.trains_by_id.get(train.id)]
        for train in trains:
            was = before.trains_by_id.get(train.id)
            if was and earlier._train(was).keys() - self._train(train).keys() - {"movement"}:
                return None
        stated = {id: state for id, state in now.stated.items() if before.stated.get(id) is not state}
        return given(
            **CaseWriter(self.names, Situation(stated=stated)).situation_section(),
            trains=[self._train(train) for train in trains],
            gone=[earlier._train(train)["id"] for train in before.trains if train.id not in staying],
        )

    def _train(self, train: Train) -> dict[str, Any]:
        return given(
            id=train.name,
            kind="vehicles" if train.vehicles else None,
            tracks=[self.names.write(track, TRACK) for track in train.tracks],
            tripcock=_word(train.tripcock),
            braking=train.braking,
            reaction=train.reaction,
            length=train.length,
            may_be_shorter=train.may_be_shorter or None,
            gauge=train.gauge,
            supply=train.supply,
            may_be_moving=train.may_be_moving or None,
            restrained=train.restrained or None,
            clear_of=[self.names.write(points, POINTS_OR_DIAMOND) for points in train.clear_of],
            heading=_word(train.heading),
            movement=train.movement
            and given(**self._journey(train.movement), authority=_word(train.authority)),
        )

    def _journey(self, journey: Journey) -> dict[str, Any]:
        return given(
            direction=str(journey.direction),
            to=self.names.write(journey.to, DESTINATION, self.situation.trains),
            via=[self.names.write(track, TRACK) for track in journey.via],
        )

    def goal(self, goal: Goal) -> dict[str, Any]:
        to = self.names.write(goal.to, DESTINATION, self.situation.trains)
        return given(train=self._name(goal.train), to=to, direction=_word(goal.direction))

    def plan(self, steps: Iterable[PlanStep]) -> list[dict[str, Any]]:
        situation, written = self.situation, []
        for step in steps:
            written.append(CaseWriter(self.names, situation)._step(step))
            situation = carried(self.names.analysis, situation, step)
        return written

    def _step(self, step: PlanStep) -> dict[str, Any]:
        """A step of a plan that is taken in this writer's situation."""
        match step:
            case Move():
                names = Names(self.names.analysis, step.request.station)
                return {"move": CaseWriter(names, self.situation).request(replace(step.request, shunt=False))}
            case Set():
                return {"set": self._setting(step)}
            case Divide():
                divide = given(
                    train=self._name(step.train),
                    into=[part.name for part in step.parts],
                    vehicles=[part.name for part in step.parts if part.vehicles],
                    lengths={part.name: _whole(part.length) for part in step.parts if part.length},
                )
                return {"divide": divide}
            case Join():
                return {"join": given(trains=[*map(self._name, step.trains)], as_=step.name)}

    def _setting(self, step: Set) -> dict[str, Any]:
        changes = replace(
            after(self.names.analysis, self.situation, step),
            assume_normal=False,
            followed=False,
            stated=step.states,
            proved={track: self.situation.now - ago for track, ago in step.proved_ago.items()},
            speed_limits=step.speed_limits,
            order=step.order,
        )
        writer = CaseWriter(self.names, changes)
        trains = [writer._train(train) for train in step.trains]
        return given(**writer.situation_section() | {"trains": trains}, gone=[*map(self._name, step.gone)])

    def _name(self, train: str) -> str:
        return train.removeprefix("train ")

    def request(self, request: Request) -> dict[str, Any]:
        return given(
            train=self._name(request.train),
            **self._journey(request.journey),
            pass_=[self.names.write(signal, SIGNAL) for signal in request.passing],
            speed=request.speed,
            visibility=request.visibility,
            procedure=request.procedure,
            reason=request.reason,
            station=request.station and self.names.write(request.station, STATION),
            shunt=request.shunt or None,
            propelling=request.propelling or None,
            leading=request.leading,
            consent={self.names.write(track, TRACK): who for track, who in request.consent},
            confirmed=list(request.confirmed),
        )
