"""Saying how long ago a state was entered, at a desk that follows a feed."""

import re

import pytest

from stationlimits.desk.source_words import source_words
from stationlimits.railway.kinds import State
from tests.desk.panel import Panel
from tests.desk.working import id_of


@pytest.fixture
def where(tmp_path):
    return str(tmp_path / "register.sqlite")


def test_another_desks_entry_is_dated_only_if_it_came_while_this_one_followed(live_desk):
    desk, other = live_desk(), live_desk()
    other.set_state(id_of("WD4"), State.FAILED)
    desk.sync.poll()
    Panel(desk).show()
    other.sync.poll()
    other.set_state(id_of("WD7"), State.FAILED)
    desk.sync.poll()
    assert source_words(desk.entries, id_of("WD4")).startswith("Entered before this desk was following")
    assert re.match(r"Entered \d+ s ago", source_words(desk.entries, id_of("WD7")))
