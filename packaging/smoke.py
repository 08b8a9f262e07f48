"""Run an installed Station Limits through its main job, away from the checkout and with nothing on PATH.

python packaging/smoke.py FOLDER

FOLDER holds the two programs: it is the bundle, or the bin (Scripts) folder that the wheel went into.
Started by root, it runs them as the user nobody, who must be able to read FOLDER.
This file needs nothing else, so it can be copied to a workstation.
"""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlencode

TIMEOUT_SECONDS = 300
NOT_PASSED_ON = ("PYTHON", "PG", "XDG_", "STATIONLIMITS_")
CASE = """\
layout: Wandoo é.ttl
situation:
  assume: normal
  signals: {WD2: failed}
  tracks: {MAIN: %s}
  trains: [{id: 1K21, tracks: [WA]}]
request: {train: 1K21, direction: down, to: WD4, pass: [WD2]}
"""
LOCAL_RULE = """\
@prefix sl: <urn:stationlimits:ontology#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
[] a sl:Rule ; sl:formatVersion 1 ; sl:ruleId "horn" ; rdfs:label "Horn" ; sl:effect sl:Instruct ;
    sl:basis sl:GoodPractice ; sl:paraphrase "Sound the horn." ;
    sl:check [ sl:message "Sound the horn." ; sl:query "SELECT ?subject WHERE { [] sl:passes ?subject }" ] .
"""
BROKER = "listener %d 127.0.0.1\nallow_anonymous true\nlog_dest none\n"
RAILML = """\
<railml xmlns="https://www.railml.org/schemas/2018" version="2.4"><infrastructure id="i" name="Karri">
<tracks><track id="main">
<trackTopology><trackBegin id="b" pos="0"/><trackEnd id="e" pos="900"/></trackTopology>
<ocsElements><signals><signal id="K1" pos="300" dir="up" type="main"/></signals></ocsElements>
</track></tracks></infrastructure></railml>
"""


class Failed(Exception):
    """A step did not give what was expected."""


class Skipped(Exception):
    """A step cannot be tried on this computer."""


def ordinary_user() -> dict[str, Any]:
    """The arguments with which subprocess runs a program as someone who is not root."""
    if sys.platform != "win32" and os.geteuid() == 0:
        import pwd

        nobody = pwd.getpwnam("nobody")
        return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
    return {}


def expect(holds: object, what: str) -> None:
    if not holds:
        raise Failed(f"expected {what}")


def wait_for(holds: Callable[[], bool], process: subprocess.Popen[str], what: str) -> None:
    """Fails if the process ends first."""
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while not holds():
        if process.poll() is not None:
            raise Failed(f"expected {what}: {process.communicate()[1].strip()}")
        expect(time.monotonic() < deadline, what)
        time.sleep(0.2)


class InstalledApp:
    """The installed programs, with a temporary folder to run them in."""

    def __init__(self, programs: Path, folder: Path) -> None:
        self.programs, self.folder, self.data = programs, folder, folder / "data"
        kept = {name: value for name, value in os.environ.items() if not name.startswith(NOT_PASSED_ON)}
        own = {"PATH": "", "STATIONLIMITS_DATA": str(self.data), "QT_QPA_PLATFORM": "offscreen"}
        self.variables, self.user = kept | own | {"HOME": str(folder)}, ordinary_user()
        (self.shipped,) = (
            found
            for place, pattern in ((programs, "_internal"), (programs.parent, "[Ll]ib/**/site-packages"))
            for found in place.glob(f"{pattern}/stationlimits/_data")
        )
        self.layout = folder / "Wandoo é.ttl"
        shutil.copyfile(self.shipped / "ontology/examples/stations/wandoo.ttl", self.layout)
        for state in ("clear", "occupied", "unknown"):
            (folder / f"{state}.yaml").write_text(CASE % state, encoding="utf-8")

    @contextmanager
    def running(self, program: str, *arguments: str | Path) -> Iterator[subprocess.Popen[str]]:
        for path in (self.folder, *self.folder.rglob("*")) if self.user else ():
            with suppress(FileNotFoundError):  # A program that is still running may have removed it.
                shutil.chown(path, self.user["user"], self.user["group"])
        with subprocess.Popen(
            [self.programs / program, *arguments],
            cwd=self.folder,
            env=self.variables,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            **self.user,
        ) as process:
            try:
                yield process
            finally:
                process.kill()

    def run(self, *arguments: str | Path, code: int = 0) -> str:
        with self.running("stationlimits", *arguments) as process:
            out, err = process.communicate(timeout=TIMEOUT_SECONDS)
        sound = process.returncode == code and "Traceback" not in err
        expect(sound, f"exit code {code}, not {process.returncode}: {err.strip()}")
        return err if code == 2 else out

    def rows(self, *arguments: str | Path, code: int = 0) -> list[Any]:
        rows = [json.loads(line) for line in self.run(*arguments, "--json", code=code).splitlines()]
        expect(rows, "some output")
        return rows

    def expect_pdf(self, name: str) -> None:
        pdf = (self.folder / name).read_bytes()
        expect(pdf.startswith(b"%PDF") and b"Roboto" in pdf, "a PDF with its font")


def version(app: InstalledApp) -> None:
    words = app.run("--version")
    for wanted in ("Rule 4011", "PySide6", "LGPL-3.0", "psycopg", "SQLAlchemy", "pyoxigraph"):
        expect(wanted in words, f"{wanted} to be named")


def manual(app: InstalledApp) -> None:
    for pattern in ("installing.md", "images/*.png"):
        expect(list((app.shipped / "docs").glob(pattern)), f"docs/{pattern}")


def check(app: InstalledApp) -> None:
    for state, verdict, code in (("clear", "permitted", 0), ("occupied", "refused", 1)):
        expect(app.rows("check", f"{state}.yaml", code=code)[0]["verdict"] == verdict, verdict)
    expect(app.rows("check", "unknown.yaml", code=3)[0]["verdict"] == "undetermined", "undetermined")
    expect("Ōé.yaml" in app.run("check", "Ōé.yaml", code=2), "the missing file to be named, in UTF-8")


def damaged_rules(app: InstalledApp) -> None:
    pack = app.shipped / "rules" / "rule-4011" / "pack.ttl"
    if not os.access(pack, os.W_OK):
        raise Skipped("the programs' folder is read-only")
    whole = pack.read_bytes()
    try:
        pack.write_bytes(whole.replace(b"Ceiling 25", b"Ceiling 85"))
        finding = app.rows("check", "clear.yaml", code=3)[0]["findings"][0]
    finally:
        pack.write_bytes(whole)
    expect(finding["subject"] == "rules/rule-4011/pack.ttl", "the changed file to be named")


def local_rules(app: InstalledApp) -> None:
    """The example pack needs Pillow for its logo, and a query that a railway wrote needs its own process."""
    folder = app.data / "local-rules"
    shutil.copytree(app.shipped / "ontology/examples/local-pack", folder)
    try:
        (folder / "horn.ttl").write_text(LOCAL_RULE, encoding="utf-8")
        (row,) = app.rows("check", "clear.yaml", "--pdf", "local.pdf")
    finally:
        shutil.rmtree(folder)
    expect("horn" in [finding["rule"] for finding in row["findings"]], "the local rule's finding")
    app.expect_pdf("local.pdf")


def checklist(app: InstalledApp) -> None:
    app.run("check", "clear.yaml", "--pdf", "checklist.pdf")
    app.expect_pdf("checklist.pdf")


def register(app: InstalledApp) -> None:
    where = ("--register", "register #1.sqlite")
    expect(app.rows("issue", "clear.yaml", "--controller", "Desk 1", *where)[0]["number"] == 1, "number 1")
    expect(app.rows("register", "list", *where)[0]["in_force"], "it to be in force")
    app.run("register", "backup", "backup.sqlite", *where)
    app.run("register", "restore", "backup.sqlite", "--register", "restored.sqlite")
    for file in (where[1], "restored.sqlite"):
        expect(app.rows("register", "verify", "--register", file)[0]["ok"], "a whole record")


def postgresql_driver(app: InstalledApp) -> None:
    """It refuses this sslmode before it connects. The host is the temporary folder."""
    url = f"postgresql:///register?{urlencode({'sslmode': 'smoke', 'host': app.folder})}"
    expect("sslmode" in app.run("register", "list", "--register", url, code=2), "the driver's own answer")


def limits(app: InstalledApp) -> None:
    expect("WD2" in app.rows("limits", app.layout)[0]["markers"], "WD2 to be a limit")


def audit(app: InstalledApp) -> None:
    app.rows("audit", app.shipped / "ontology/examples/stations/jarrah.ttl", "--pdf", "audit.pdf")
    app.expect_pdf("audit.pdf")


def rules(app: InstalledApp) -> None:
    expect("rule-4011" in {row["pack"] for row in app.rows("rules")}, "Rule 4011's clauses")


def scenarios(app: InstalledApp) -> None:
    rows = app.rows("scenarios")
    expect({row["kind"] for row in rows} == {"scenario", "shift"}, "both scenarios and shifts")
    expect(all(row["ok"] for row in rows), "each of them to replay")


def query(app: InstalledApp) -> None:
    expect("WD2" in str(app.rows("query", app.layout, "station-limits")), "WD2 in the answer")


def railml(app: InstalledApp) -> None:
    (app.folder / "karri.xml").write_text(RAILML, encoding="utf-8")
    app.run("import", "karri.xml", "-o", "karri.ttl")
    expect(b"K1" in (app.folder / "karri.ttl").read_bytes(), "the signal in the layout")


def prove(app: InstalledApp) -> None:
    (proof,) = app.rows("prove", app.shipped / "ontology/examples/stations/mallee.ttl", "--trains", "1")
    expect(proof["states"] and not proof["violations"], "states, and no violation")


def feed(app: InstalledApp) -> None:
    """The simulation publishes to a broker of this test's own, on loopback, and a check follows it."""
    broker = shutil.which("mosquitto") or shutil.which("mosquitto", path="/usr/sbin")
    if not broker:
        raise Skipped("Mosquitto is not installed")
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    (app.folder / "broker.conf").write_text(BROKER % port, encoding="utf-8")
    where = ("--feed", f"mqtt://127.0.0.1:{port}")

    def listening() -> bool:
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    def indicated() -> bool:
        with app.running("stationlimits", "check", "clear.yaml", "--json", *where) as process:
            out, err = process.communicate(timeout=TIMEOUT_SECONDS)
        # The verdict depends on where the simulated trains are.
        expect(process.returncode in (0, 1, 3), f"a verdict: {err.strip()}")
        heard = json.loads(out)["feed"]
        return bool(heard["simulated"] and heard["indicated"].get("signals"))

    with app.running(broker, "-c", "broker.conf") as server:
        wait_for(listening, server, "the broker to listen")
        with app.running("stationlimits", "simulate", app.layout, *where) as simulation:
            wait_for(indicated, simulation, "signals to be indicated")


def window(app: InstalledApp) -> None:
    """Off screen, until it has gone live on a new register."""
    app.run("register", "commission", app.layout, "--controller", "Desk 1")
    settings = app.data / "settings.ini"

    def live() -> bool:
        nothing_logged(app)
        return settings.exists() and b"usedRegister" in settings.read_bytes()

    with app.running("stationlimits-desktop", app.layout) as process:
        wait_for(live, process, "the window to go live")
        time.sleep(3)  # For the layout's checks, which run in the background.
        expect(process.poll() is None, "the window to stay open")


def nothing_logged(app: InstalledApp) -> None:
    logged = "".join(file.read_text(encoding="utf-8") for file in app.data.glob("logs/*"))
    expect(not logged, f"an empty log:\n{logged}")


STEPS: tuple[Callable[[InstalledApp], None], ...] = (
    *(version, manual, check, checklist, register, postgresql_driver, limits, audit, rules, scenarios),
    *(query, railml, prove, feed, local_rules, damaged_rules, window, nothing_logged),
)


def main(arguments: list[str]) -> int:
    if len(arguments) != 1 or not shutil.which("stationlimits", path=arguments[0]):
        print(__doc__, file=sys.stderr)
        return 2
    programs, failed, skipped = Path(arguments[0]).resolve(), 0, 0
    print(f"Trying {programs}")
    with TemporaryDirectory(prefix="station limits é ", ignore_cleanup_errors=True) as folder:
        app = InstalledApp(programs, Path(folder))
        print(f"  as {'nobody' if app.user else 'yourself'}, in {folder}")
        for step in STEPS:
            try:
                step(app)
                print(f"  ok      {step.__name__}", flush=True)
            except Skipped as reason:
                skipped += 1
                print(f"  skipped {step.__name__}: {reason}", flush=True)
            except (Failed, OSError, ValueError, LookupError, subprocess.TimeoutExpired) as error:
                failed += 1
                print(f"  FAILED  {step.__name__}: {error}", flush=True)
    print(f"{len(STEPS) - failed - skipped} passed, {failed} failed, {skipped} skipped")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
