"""What release 0.2.0 offered is still offered. A later one may add to it, and take nothing away."""

import json
import shutil
import sqlite3
from contextlib import closing

import pytest
from typer.testing import CliRunner

import stationlimits
from stationlimits.cli.main import build_app
from stationlimits.knowledge.queries.questions import saved_questions
from stationlimits.knowledge.rules.local.form_conditions import CONDITIONS
from stationlimits.knowledge.rules.local.local_pack import LocalPack
from stationlimits.knowledge.rules.local.local_rules import local_folder
from stationlimits.knowledge.rules.local.pack_zip import read_zip
from stationlimits.knowledge.rules.local.procedures import occasions
from stationlimits.knowledge.rules.local.wording import shipped_lines
from tests.released import test_interface as first
from tests.released.test_interface import HERE, commands, keys, members, parameters

SAMPLES = HERE / "version-2"
RELEASED = json.loads((HERE / "interface-2.json").read_text(encoding="utf-8"))
LAYOUT = str(SAMPLES / "wandoo.ttl")
REGISTER = ("--register", "released.sqlite")
SIGNED = ("--controller", "Desk 1", "--checked-by", "Desk 2", "--reason", "A trial", "--dry-run", *REGISTER)
RUNS = {
    **first.RUNS,
    "check, a worksite": ["check", str(SAMPLES / "case.yaml")],
    "check, undetermined": ["check", str(SAMPLES / "case-from-a-feed.yaml")],
    "plan": ["plan", str(SAMPLES / "plan.yaml")],
    "plan, a goal": ["plan", str(SAMPLES / "goal.yaml")],
    "query": ["query", LAYOUT, "points"],
    "query, the list": ["query", "--list"],
    "register commission": ["register", "commission", str(first.SAMPLES / "yarran.ttl"), *SIGNED],
    "register commission-rules": ["register", "commission-rules", *SIGNED],
    "register status": ["register", "status", *REGISTER],
}


def printed(run):
    with closing(sqlite3.connect("released.sqlite")) as connection:
        connection.executescript((SAMPLES / "register.sql").read_text(encoding="utf-8"))
    if run == "register commission-rules":
        shutil.copytree(first.SAMPLES / "local-rules", local_folder())
    if run == "check, a worksite":
        read_zip(SAMPLES / "local-pack.zip").save(LocalPack.read())
    result = CliRunner().invoke(build_app(), [*RUNS[run], "--json"], catch_exceptions=False)
    return result.exit_code, {key for line in result.stdout.splitlines() for key in keys(json.loads(line))}


def names():
    """What users' own files and scripts refer to."""
    return first.names() | {
        "saved questions": {question.id for question in saved_questions()},
        "occasions": set(occasions()),
        "lines that a railway may reword": set(shipped_lines()),
        "conditions of a rule from the form": set(CONDITIONS),
    }


def test_the_python_names():
    assert set(RELEASED["names"]) <= set(stationlimits.__all__) <= set(dir(stationlimits))


@pytest.mark.parametrize("name", RELEASED["functions"])
def test_a_function_takes_what_it_did(name):
    now, released = parameters(getattr(stationlimits, name)), RELEASED["functions"][name]
    assert now[: len(released)] == released
    assert "required" not in [default for *_, default in now[len(released) :]]


@pytest.mark.parametrize("name", RELEASED["classes"])
def test_a_class_has_what_it_did(name):
    assert set(RELEASED["classes"][name]) <= set(members(getattr(stationlimits, name)))


def test_each_command_takes_what_it_did():
    now = commands()
    for command, released in RELEASED["commands"].items():
        assert set(released) <= set(now[command]), command
        assert not [new for new in now[command] if "required" in new and new not in released], command


@pytest.mark.parametrize("run", RELEASED["json"])
def test_each_command_prints_the_keys_that_it_did(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code, found = printed(run)
    assert code == RELEASED["json"][run]["exit"]
    assert set(RELEASED["json"][run]["keys"]) <= found


def test_nothing_that_users_refer_to_has_lost_its_name():
    now = names()
    for kind, released in RELEASED["referred to"].items():
        assert set(released.split()) - now[kind] == set(), kind
