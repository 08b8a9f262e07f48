import json
import multiprocessing
import os
import signal
import subprocess
import sys
from multiprocessing.connection import Connection

import pytest
import typer
from typer.testing import CliRunner

from stationlimits.cli.output import INTERRUPTED
from stationlimits.cli.query import query
from stationlimits.knowledge.queries.process import Cancelled, RunningQuery
from stationlimits.knowledge.queries.questions import saved_questions
from stationlimits.support.errors import InputError
from tests.helpers.queries import ENDLESS, station_file


def run(*arguments):
    app = typer.Typer()
    app.command()(query)
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def test_cancelling_ends_the_process():
    running = RunningQuery(lambda: "", ENDLESS)
    assert multiprocessing.active_children()
    running.cancel()
    assert not multiprocessing.active_children()
    with pytest.raises(Cancelled):
        running.answer()


def test_a_process_that_dies_is_an_error_and_not_an_empty_answer():
    running = RunningQuery(lambda: "", ENDLESS)
    (child,) = multiprocessing.active_children()
    child.kill()
    with pytest.raises(InputError, match="stopped without an answer"):
        running.answer()


def test_a_process_that_dies_before_it_takes_its_pipe_is_noticed(monkeypatch):
    """As on Windows, where the child's end stays open in the parent until then."""
    held = []
    monkeypatch.setattr(Connection, "__exit__", lambda end, *_: held.append(end))
    running = RunningQuery(lambda: "", ENDLESS)
    (child,) = multiprocessing.active_children()
    child.kill()
    with pytest.raises(InputError, match="stopped without an answer"):
        running.answer()
    for end in held:
        end.close()


def test_a_saved_question_prints_a_table():
    lines = run(station_file("jarrah"), "Which signals have no trainstop?").stdout.splitlines()
    assert lines[0].split() == ["Station", "Signal", "Kind"]
    assert lines[2:] == ["Jarrah   JH23    shunt set back signal", "1 row."]


def test_a_file_of_sparql_prints_json_up_to_the_limit(tmp_path):
    file = tmp_path / "mine.rq"
    file.write_text("SELECT ?self ?v { ?self sl:timingSpeed ?v } ORDER BY ?v", encoding="utf-16")
    result = run(station_file("banksia"), "--file", file, "--json", "--limit", 1)
    assert json.loads(result.stdout) == {"self": "BK2 ITS 2", "v": 15}
    assert "There are more rows" in result.stderr


def test_the_questions_are_listed_without_a_layout():
    listed = [json.loads(line)["id"] for line in run("--list", "--json").stdout.splitlines()]
    assert listed == [question.id for question in saved_questions()]
    assert "Which signals have no trainstop?" in run("--list").stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "either a question or --file"),
        (["blocks", "--file", "mine.rq"], "either a question or --file"),
        (["mine.rq"], "put --file before"),
        (["blokcs"], "Did you mean blocks"),
        (["DROP ALL"], "DROP is refused"),
    ],
)
def test_bad_input_is_explained(arguments, words):
    with pytest.raises(InputError, match=words):
        run(station_file("wandoo"), *arguments)


ANNOUNCING = """
import typer
from stationlimits.cli.query import query
from stationlimits.knowledge.queries.process import RunningQuery

wait = RunningQuery.answer
RunningQuery.answer = lambda running: print("started", flush=True) or wait(running)
typer.run(query)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no process groups to signal")
@pytest.mark.parametrize("how", ["ctrl+c", "killed"])
def test_the_query_ends_with_the_command(how):
    with subprocess.Popen(
        [sys.executable, "-c", ANNOUNCING, station_file("wandoo"), ENDLESS],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as command:
        assert command.stdout.readline() == "started\n"
        if how == "killed":
            command.kill()
        else:
            os.killpg(command.pid, signal.SIGINT)
        # The query's process shares these pipes, so they close only once it has gone too.
        _, complaint = command.communicate(timeout=120)
    expected = (INTERRUPTED, "stationlimits: The query was cancelled.\n") if how == "ctrl+c" else (-9, "")
    assert (command.returncode, complaint) == expected
