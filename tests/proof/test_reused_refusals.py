"""The refusals that the proof keeps for opposing paths and for cleared signals hide no permit."""

from dataclasses import replace
from random import Random

import pytest

from stationlimits.authority.verdict import Outcome, judge
from stationlimits.knowledge.rules.rulebook import shipped_rulebook
from stationlimits.proof.engine import Engine
from stationlimits.proof.groups import GroupCheck
from stationlimits.proof.head_on import HeadOnRefusals
from stationlimits.proof.refusals import Refusals, finds_a_cleared_block, finds_no_block_between
from stationlimits.proof.shares import check_share
from stationlimits.proof.state import SearchState
from tests.helpers.proofs import ladder, model_of
from tests.helpers.situations import analysis_from


@pytest.fixture(scope="module")
def analysis():
    return analysis_from(ladder(2))


@pytest.fixture(scope="module")
def reused(analysis):
    """The cases that were not put to the engine: those of opposing paths, and those of a cleared signal."""
    model, opposing, cleared, asked = model_of(analysis), [], [], []
    ask, cover, against = GroupCheck._ask, HeadOnRefusals.cover, Refusals.cleared_against
    with_others = GroupCheck._with_others

    def noting_ask(check, wanted, setting):
        asked.append((setting.state.with_train(wanted, wanted.stopped()), wanted))
        ask(check, wanted, setting)

    def noting_cover(refusals, case):
        if refused := cover(refusals, case):
            opposing.append(asked[-1])
        return refused

    def noting_group(check, own, group):
        asked.append(group[0].train)
        with_others(check, own, group)

    def noting_against(refusals, wanted, signal, route):
        if refused := against(refusals, wanted, signal, route):
            other, needs = asked[-1], model.track_map.needs
            thrown = frozenset(id for id, need in (*needs(wanted.steps), *needs(other.steps), *route) if need)
            cleared.append((SearchState((wanted.stopped(), other), thrown, cleared=signal), wanted))
        return refused

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(GroupCheck, "_ask", noting_ask)
        patch.setattr(GroupCheck, "_with_others", noting_group)
        patch.setattr(HeadOnRefusals, "cover", noting_cover)
        patch.setattr(Refusals, "cleared_against", noting_against)
        assert check_share(model, 0, 1, lambda _: None).trail is None
    return {"no-block-between": opposing, "conflicting-movement": cleared}


@pytest.mark.parametrize("rule", ["no-block-between", "conflicting-movement"])
def test_the_rule_does_refuse_where_its_refusal_was_reused(analysis, reused, rule):
    model = model_of(analysis)
    for state, wanted in Random(8).sample(reused[rule], 60):
        verdict = judge(analysis, *model.cases.case(state, wanted))
        assert verdict.outcome is Outcome.REFUSED
        assert rule in {finding.rule for finding in verdict.findings}


@pytest.mark.parametrize("as_request", [True, False])
def test_an_engine_that_overlooks_the_overruns_of_one_path_is_caught(
    monkeypatch, analysis, reused, as_request
):
    state, wanted = next(case for case in reused["no-block-between"] if not case[0].cleared)
    overlooked = wanted if as_request else state.without(wanted.stopped())[0]
    ask = Engine._ask

    def faulty(engine, state, wanted, danger):
        at_fault = wanted == overlooked if as_request else overlooked in state.trains
        return (at_fault and danger == "block-between") or ask(engine, state, wanted, danger)

    monkeypatch.setattr(Engine, "_ask", faulty)
    assert check_share(model_of(analysis), 0, 1, lambda _: None).trail.breach.invariant == "block-between"


@pytest.mark.parametrize(
    ("finds", "id"),
    [(finds_a_cleared_block, "conflicting-movement"), (finds_no_block_between, "no-block-between")],
)
def test_only_one_shipped_check_gives_each_of_these_refusals(finds, id):
    checks = [(rule, check) for rule in shipped_rulebook().rules for check in rule.checks]
    ((rule, check),) = (each for each in checks if finds(*each))
    assert rule.id == id
    assert not finds(replace(rule, local="Ours"), check)
