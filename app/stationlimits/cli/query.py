"""`stationlimits query`."""

import json
import re
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from stationlimits.cli.output import (
    INTERRUPTED,
    AsJson,
    RegisterOption,
    complain,
    print_json,
    refuse_two_formats,
)
from stationlimits.desk.as_rdf import history_in, recorded_desk_turtle
from stationlimits.formats.case_reader import open_layout, read_case
from stationlimits.knowledge.ontology.graph_writer import GraphFormat, written_as
from stationlimits.knowledge.ontology.syntaxes import is_layout_file
from stationlimits.knowledge.queries.answer import MOST_IN_A_GRAPH, QueryAnswer, cell_text
from stationlimits.knowledge.queries.process import RunningQuery
from stationlimits.knowledge.queries.questions import MAX_BYTES, ROW_LIMIT, find_question, saved_questions
from stationlimits.knowledge.queries.unseen import asks_about_history, asks_about_situation
from stationlimits.layouts.editing.exporting import situation_turtle, turtle_with_limits
from stationlimits.register.location import chosen_location
from stationlimits.support.errors import InputError
from stationlimits.support.text_files import one_line, read_text

_WIDEST_COLUMN = 60
_SPARQL = re.compile(
    r"[{<\\]|^\s*(#|(SELECT|ASK|DESCRIBE|CONSTRUCT|PREFIX|LOAD|CLEAR|DROP|CREATE|COPY|MOVE|ADD|INSERT|DELETE))",
    re.IGNORECASE,
)


def query(
    layout: Annotated[
        str | None, typer.Argument(help="A layout or a case. With --register, it may be left out.")
    ] = None,
    question: Annotated[
        str | None, typer.Argument(help="A saved question's id or words, or a SPARQL query.")
    ] = None,
    file: Annotated[Path | None, typer.Option("--file", help="Read the SPARQL query from a file.")] = None,
    list_questions: Annotated[bool, typer.Option("--list", help="List the saved questions.")] = False,
    limit: Annotated[
        int, typer.Option("--limit", min=1, max=1_000_000, help="The most rows to give.")
    ] = ROW_LIMIT,
    as_json: AsJson = False,
    register: RegisterOption = None,
    format: Annotated[
        GraphFormat | None, typer.Option(case_sensitive=False, help="Print a CONSTRUCT's graph as RDF.")
    ] = None,
) -> None:
    """Ask about a layout, a case, the register or the rule book. Nothing is changed, and Ctrl+C cancels."""
    if list_questions:
        _list_questions(as_json)
        return
    if register and question is None and file is None:
        layout, question = None, layout
    refuse_two_formats(as_json, format)
    if not (layout or register) or (question is None) == (file is None):
        raise InputError(
            "Give a layout, and then either a question or --file. To see the questions, use --list."
        )
    try:
        answer = _ask(Path(layout) if layout else None, register, _sparql(question or "", file), file, limit)
    except KeyboardInterrupt:
        complain("The query was cancelled.")
        raise typer.Exit(INTERRUPTED) from None
    if format:
        _print_graph(answer, format)
    elif as_json:
        for row in answer.rows:
            print(json.dumps(dict(zip(answer.columns, row, strict=True))))
    else:
        _print_table(answer)
    if answer.cut_short and not format:
        complain(f"The answer stops at --limit {limit}. There are more rows.")
    for warning in answer.warnings:
        complain(warning)


def _list_questions(as_json: bool) -> None:
    width = max(len(question.id) for question in saved_questions())
    for question in saved_questions():
        if as_json:
            print_json(id=question.id, question=question.title, note=question.note, sparql=question.sparql)
        else:
            print(f"{question.id:{width}}  {question.title}")


def _sparql(question: str, file: Path | None) -> str:
    if file:
        return read_text(file, "query", MAX_BYTES)
    if _SPARQL.search(question):
        return question
    if question.lower().endswith((".rq", ".sparql")):
        raise InputError("To read a query from a file, put --file before its name.")
    return find_question(question).sparql


def _seen(file: Path | None, register: str | None, sparql: str) -> Callable[[], str]:
    """The layout, with a case's situation or else that of its Desk in a register that was named."""
    if file is None:
        return str
    if file.suffix.lower() in (".yaml", ".yml", ".json") and not is_layout_file(file):
        case = read_case(file)
        return lambda: (
            turtle_with_limits(case.analysis) + situation_turtle(case.analysis.layout, case.situation)
        )
    analysis = open_layout(file)
    desk = (
        recorded_desk_turtle(chosen_location(register), analysis.layout)
        if register and asks_about_situation(sparql)
        else ""
    )
    return lambda: turtle_with_limits(analysis) + desk


def _ask(
    layout: Path | None, register: str | None, sparql: str, file: Path | None, limit: int
) -> QueryAnswer:
    history = partial(history_in, chosen_location(register)) if asks_about_history(sparql) else None
    running = RunningQuery(_seen(layout, register, sparql), sparql, limit, history)
    try:
        return running.answer()
    except InputError as error:
        raise error.located(file) from None
    finally:
        running.cancel()


def _print_graph(answer: QueryAnswer, format: GraphFormat) -> None:
    if answer.graph is None:
        raise InputError(
            f"--format needs a CONSTRUCT or a DESCRIBE, of up to {MOST_IN_A_GRAPH:,} statements or --limit."
        )
    sys.stdout.write(written_as(answer.graph, format))


def _print_table(answer: QueryAnswer) -> None:
    if answer.rows:
        rows = [answer.headings, *([one_line(cell_text(cell)) for cell in row] for row in answer.rows)]
        widths = [min(max(map(len, column)), _WIDEST_COLUMN) for column in zip(*rows, strict=True)]
        rows.insert(1, ["-" * width for width in widths])
        for row in rows:
            print("  ".join(text.ljust(width) for text, width in zip(row, widths, strict=True)).rstrip())
    print(answer.count)
