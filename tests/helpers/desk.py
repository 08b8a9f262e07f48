"""A controller working a register directly, by the names of things."""

import sys
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import replace
from datetime import UTC, datetime
from io import StringIO
from unittest.mock import patch

from stationlimits.authority.blocking import worksite_on
from stationlimits.authority.in_force import judge_with, objections
from stationlimits.cli.main import main
from stationlimits.desk.commissioning import Commissioning
from stationlimits.formats.case_reader import read_case
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import TRAINSTOPS
from stationlimits.railway.situation import Direction, Journey, Request, Situation, Train, train_id
from stationlimits.register.changes import commissioning, desk_changes, lifecycle, worksites
from stationlimits.register.location import parse_location
from stationlimits.register.model.state import LayoutVersion
from stationlimits.register.storage.store import Register
from stationlimits.support.files import EXAMPLES

CASES = EXAMPLES / "cases"


def command(*arguments):
    out, err = StringIO(), StringIO()
    with (
        patch.object(sys, "argv", ["stationlimits", *map(str, arguments)]),
        redirect_stdout(out),
        redirect_stderr(err),
    ):
        try:
            main()
        except SystemExit as stop:
            return stop.code, out.getvalue(), err.getvalue()
    raise AssertionError("the command did not exit")


class Controller:
    def __init__(self, where, case="wandoo-one-block-between", name="Controller A"):
        self.register, self.name = Register(parse_location(where)), name
        self.case = read_case(CASES / f"{case}.yaml")
        self.layout_version = LayoutVersion(self.case.analysis)
        self.do(commissioning.put_in_service)
        if self.state.situation == Situation():
            self.do(desk_changes.change_situation, Situation(), self.case.situation)

    def do(self, step, *arguments, **options):
        with self.register.writing(self.name) as writer:
            return step(writer, self.layout_version, *arguments, **options)

    def commission(self):
        self.do(lambda w, version: Commissioning.of_layout(w, version.analysis).record(w))

    def read(self, look, *arguments):
        with self.register.reading() as reader:
            return look(reader, *arguments)

    @property
    def state(self):
        return self.read(lambda reader: reader.latest(self.layout_version.railway).state)

    def ids(self, *names):
        named = self.layout_version.analysis.named
        return [
            next(
                (t.id for t in named.get(name.casefold(), ()) if getattr(t, "kind", "") not in TRAINSTOPS),
                train_id(name),
            )
            for name in names
        ]

    def set(self, name, state):
        before = self.state.situation
        self.do(desk_changes.change_situation, before, before.with_state(*self.ids(name), State(state)))

    def block(self, name, reason, holder="J. Nguyen"):
        self.do(worksites.block, self.ids(name), reason, worksites.Terms(holder, "Channel 4"))

    def hand_back(self, name):
        site = worksite_on(self.state.blocking, *self.ids(name))
        self.do(worksites.hand_back, site, site.tracks, site.blocking.holder, State.CLEAR)

    def place(self, name, *tracks):
        before = self.state.situation
        trains = (*(t for t in before.trains if t.name != name), Train(name, tuple(self.ids(*tracks))))
        self.do(desk_changes.change_situation, before, replace(before, trains=trains))

    def request(self, train, direction, to, *passing):
        return Request(
            train_id(train), Journey(Direction(direction), *self.ids(to)), tuple(self.ids(*passing))
        )

    def test(self, request=None):
        state = self.state
        return judge_with(
            self.layout_version.analysis, state.situation, state.in_force, request or self.case.request
        )

    def propose(self, request=None, checked_by=""):
        return lifecycle.Proposal.of(self.test(request), datetime.now(UTC), checked_by)

    def issue(self, request=None, checked_by=""):
        return self.do(
            lifecycle.issue, request or self.case.request, self.propose(request, checked_by)
        ).number

    def alarm(self, number):
        state = self.state
        return alarm(self.layout_version.analysis, state.situation, state.in_force, state.authority(number))


def refusals(verdict):
    return {(finding.rule, finding.subject) for finding in verdict.findings if finding.effect == "refuse"}


def alarm(analysis, situation, in_force, authority):
    """The first objection to an authority in a situation that no feed follows, or nothing."""
    return next(iter(objections(analysis, situation, in_force, authority)), authority.case_alarm)
