"""Who made each entry, and what PostgreSQL lets each login record."""

import csv
import json
import socket
from contextlib import closing

import pytest

from stationlimits.register.changes import lifecycle
from stationlimits.register.identity import system_login
from stationlimits.register.location import NotAllowed, parse_location
from stationlimits.register.storage.backup import verify
from stationlimits.register.storage.store import Register
from stationlimits.support.files import DATA, WINDOWS
from tests.helpers.desk import Controller, command
from tests.helpers.logins import add_login, role, sql

GROUPS = ("controllers", "engineers", "managers")


def test_the_login_and_the_desk_are_beside_the_typed_name(controller, where, monkeypatch):
    monkeypatch.setenv("STATIONLIMITS_DESK", "North")
    controller.do(lifecycle.read_back, controller.issue(checked_by="B"))
    login, desk = "owner" if where.startswith("postgres") else system_login(), f"{socket.gethostname()}/North"
    found = json.loads(command("register", "export", "--json", "--register", where)[1])
    assert (found["controller"], found["login"], found["desk"]) == ("Controller A", login, desk)
    # A second name that was typed at this desk has no login of its own.
    assert {(e["actor"], e["login"], e["desk"]) for e in found["history"]} == {
        ("Controller A", login, desk),
        ("B", "", ""),
    }
    (row,) = csv.DictReader(command("register", "export", "--register", where)[1].splitlines())
    assert (row["Login"], row["Desk"]) == (login, desk)
    assert f"read back (Controller A, {login} at {desk})" in row["History"]


@pytest.mark.skipif(WINDOWS, reason="It has no user database to compare with.")
def test_the_systems_user_does_not_come_from_the_environment(monkeypatch):
    monkeypatch.setenv("LOGNAME", "someone-else")
    assert system_login() != "someone-else"


def test_the_hash_covers_the_login_and_the_desk(controller, where):
    ((login, desk),) = sql(where, "SELECT login, workstation FROM event WHERE seq = 1")
    for change in ("login = 'x'", "workstation = 'x'", "login = NULL, workstation = NULL"):
        sql(where, f"UPDATE event SET {change} WHERE seq = 1")
        assert controller.read(verify).faults == ("Event 1 has been altered.",)
        sql(where, f"UPDATE event SET login = '{login}', workstation = '{desk}' WHERE seq = 1")
    assert not controller.read(verify).faults


@pytest.fixture
def centre(postgres):
    """A register at Wandoo with the manual's roles turned on, and a login in each."""
    url = postgres.new_url()
    Controller(url).register.close()
    manual = (DATA / "docs" / "running-a-control-centre.md").read_text(encoding="utf-8")
    statements = manual.split("```sql")[1].split("```")[0]
    for name in (*GROUPS, "asmith"):
        statements = statements.replace(name, role(url, name))
    sql(url, statements)
    flags = zip(("--control", "--commission", "--policy"), (role(url, each) for each in GROUPS), strict=True)
    assert command("register", "roles", *(word for pair in flags for word in pair), "--register", url)[0] == 0
    return url, [add_login(url, f"one_of_{group}", role(url, group)) for group in GROUPS]


def insert(url, kind, login="session_user", railway="railway", state="state"):
    """A copy of the railway's last event, written straight to the table."""
    same = "at, actor, station, train, summary, detail, hash"
    sql(
        url,
        f"INSERT INTO event (seq, kind, railway, state, login, {same}) "
        f"SELECT (SELECT max(seq) + 1 FROM event), '{kind}', {railway}, {state}, {login}, {same} "
        "FROM event WHERE railway <> '' ORDER BY seq DESC LIMIT 1",
    )


def test_each_role_does_its_own_work_and_no_other(centre):
    url, (controls, commissions, manages) = centre
    controller = Controller(controls)
    controller.place("Ngā \U0001f682", "SDG")
    controller.do(lifecycle.read_back, controller.issue())
    controller.register.close()
    for login in (controls, commissions):
        code, _, err = command("register", "policy", "--name", "Mine", "--register", login)
        assert (code, f"Changing the policy is for members of the role {role(url, 'managers')}" in err) == (
            2,
            True,
        )
        assert "owns the register" in command("register", "roles", "--off", "--register", login)[2]
    assert command("register", "policy", "--name", "Western", "--register", manages)[0] == 0
    assert command("register", "verify", "--register", controls)[0] == 0
    for kind, allowed in {
        "issued": controls,
        "new": controls,
        "feed": controls,
        "acknowledged": controls,
        "layout": commissions,
        "rules": commissions,
    }.items():
        for login in {controls, commissions, manages} - {allowed}:
            with pytest.raises(NotAllowed, match="is for members of the role"):
                insert(login, kind)
        insert(allowed, kind)


def test_commissioning_records_the_alarms_that_it_raises_and_no_others(centre):
    _, (_, commissions, _) = centre

    def append(writer, version, *kinds):
        for kind in kinds:
            writer.append(kind, version.railway, writer.latest(version.railway).state, "")

    with closing((engineer := Controller(commissions)).register):
        engineer.do(append, "rules", "feed", "alarm", "held")
        for kinds in (["alarm over"], ["feed"], ["rules", "issued"]):
            with pytest.raises(NotAllowed, match="Controlling"):
                engineer.do(append, *kinds)


def test_a_controller_cannot_pass_off_an_entry_as_anothers_or_as_another_kind(centre):
    _, (controls, _, _) = centre
    for changed, refusal in (
        ({"login": "'owner'"}, "another login"),
        ({"login": "NULL"}, "another login"),
        ({"railway": "''"}, "Changing the policy"),
        ({"state": """'{"layout": "another"}'"""}, "Only commissioning"),
    ):
        with pytest.raises(NotAllowed, match=refusal):
            insert(controls, "situation", **changed)


def test_until_roles_are_turned_on_a_login_may_do_anything_under_its_own_name(postgres):
    url = postgres.new_url()
    Register(parse_location(url)).close()
    workstation = add_login(url, "workstation")
    with closing((controller := Controller(workstation)).register):
        controller.issue()
        controller.do(lambda writer, _: writer.change_policy(name="Western"))
    with pytest.raises(NotAllowed, match="another login"):
        insert(workstation, "situation", login="'owner'")


def test_roles_can_be_turned_off_and_each_change_is_on_the_record(centre):
    url, (controls, _, _) = centre
    odd = ("--control", "nobody", "--commission", "owner", "--policy", "owner")
    assert "no role “nobody”" in command("register", "roles", *odd, "--register", url)[2]
    assert command("register", "roles", "--off", "--register", url)[0] == 0
    assert command("register", "policy", "--name", "Mine", "--register", controls)[0] == 0
    assert len(sql(url, "SELECT 1 FROM event WHERE kind = 'roles'")) == 2


def test_sqlite_says_that_it_cannot_enforce_roles(tmp_path):
    at = ("--register", tmp_path / "r.sqlite")
    command("register", "start", "Yard", *at)
    assert "cannot enforce roles" in command("register", "roles", "--off", *at)[2]


def test_restoring_over_damaged_tables_keeps_the_roles_and_the_desks_carry_on(centre, tmp_path):
    url, (controls, _, _) = centre
    with closing((controller := Controller(controls)).register):
        number, backup = controller.issue(), tmp_path / "backup.sqlite"
        assert command("register", "backup", backup, "--register", controls)[0] == 0
        sql(url, "UPDATE event SET summary = 'x'; DROP TABLE document")
        assert command("register", "restore", backup, "--register", url)[0] == 2
        assert (
            "Only the role that owns"
            in command("register", "restore", backup, "--set-aside", "--register", controls)[2]
        )
        code, out, _ = command("register", "restore", backup, "--set-aside", "--register", url)
        assert code == 0
        assert sql(url, f"SELECT DISTINCT summary FROM {out.split()[-1].rstrip('.')}.event") == [("x",)]
        controller.do(lifecycle.read_back, number)
        assert not controller.read(verify).faults
    assert "is for members" in command("register", "policy", "--name", "Mine", "--register", controls)[2]
