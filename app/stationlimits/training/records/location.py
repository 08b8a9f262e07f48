"""Finding and looking at the training records without SQLModel, which is slow to import."""

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

import yaml

from stationlimits.railway.words import natural_order
from stationlimits.support.files import data_folder, sqlite_uri

# A stored scenario begins with its id and then its title, within this many letters.
_HEAD = 4000


def records_file() -> Path:
    return data_folder() / "training.sqlite"


def _rows(query: str) -> list[Any]:
    """Records that cannot be read have no rows."""
    try:
        # Not read-only, or it could not roll back a write that a crash left half made.
        with closing(sqlite3.connect(sqlite_uri(records_file().resolve()), uri=True)) as file:
            return file.execute(query).fetchall()
    except sqlite3.Error:
        return []


def trainee_names() -> dict[int, str]:
    """Each trainee's name and class, by id."""
    rows = sorted(_rows("SELECT class_name, name, id FROM trainee"), key=lambda row: natural_order(str(row)))
    return {id: ", ".join(filter(None, (name, class_name))) for class_name, name, id in rows}


def lessons_attempted(only_unfinished: bool = False) -> dict[int, str]:
    """The id of each attempt's scenario, which outlasts a change of title."""
    where = "WHERE finished IS NULL" if only_unfinished else ""
    rows = _rows(f"SELECT id, substr(scenario, 1, {_HEAD}) FROM attempt {where}")
    shifts = {attempt for (attempt,) in _rows("SELECT attempt FROM shift")}
    ids = ((attempt, _scenario_id(str(head))) for attempt, head in rows)
    return {attempt: shift_key(id) if attempt in shifts else id for attempt, id in ids}


def shift_key(id: str) -> str:
    """What `lessons_attempted` gives for a shift, whose id a scenario may have too."""
    return f"shift:{id}"


def unfinished_lessons() -> set[str]:
    """The ids of the scenarios that someone is part of the way through."""
    return set(lessons_attempted(only_unfinished=True).values())


def _scenario_id(head: str) -> str:
    try:
        return str(yaml.load(head.partition("\ntitle:")[0], yaml.BaseLoader)["id"])
    except (yaml.YAMLError, KeyError, TypeError):
        return ""
