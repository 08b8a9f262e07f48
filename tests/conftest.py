import codecs
import gc
import locale
import os
import shutil
import tempfile

import pytest

from tests.helpers.postgres import Server

MEMORY = "/dev/shm"
LONGEST_ID = 500


def pytest_configure():
    if codecs.lookup(locale.getpreferredencoding(False)).name != "utf-8":
        raise pytest.UsageError("The tests need UTF-8. Use packaging/run.py --test, or set PYTHONUTF8=1.")
    keep_temporary_files_in_memory()


def keep_temporary_files_in_memory():
    """Only where there is room. Every commit would otherwise wait for the disk."""
    if "TMPDIR" in os.environ or not os.access(MEMORY, os.W_OK):
        return
    if shutil.disk_usage(MEMORY).free > 2 * 1024**3 and not os.statvfs(MEMORY).f_flag & os.ST_NOEXEC:
        os.environ["TMPDIR"] = tempfile.tempdir = MEMORY


def pytest_make_parametrize_id(val):
    """pytest puts a test's name in an environment variable, which Windows limits to 32,767 characters."""
    return f"{val[:40]!a}..." if isinstance(val, str | bytes) and len(val) > LONGEST_ID else None


def pytest_collection_finish():
    """The modules and tests last the whole run, so the garbage collector need not visit them."""
    gc.freeze()


@pytest.fixture(autouse=True)
def few_collections():
    before = gc.get_threshold()
    gc.set_threshold(50_000, 10, 10)
    yield
    gc.set_threshold(*before)


@pytest.fixture(autouse=True)
def own_data_folder(tmp_path, monkeypatch):
    """No test may touch the real register or settings."""
    monkeypatch.setenv("STATIONLIMITS_DATA", str(tmp_path / "data"))
    monkeypatch.setenv("STATIONLIMITS_MACHINE", str(tmp_path / "machine"))


@pytest.fixture(scope="session")
def postgres_server():
    with Server.running() as server:
        yield server


@pytest.fixture
def postgres(postgres_server):
    """The server, without the databases of earlier tests."""
    postgres_server.drop_databases()
    return postgres_server


@pytest.fixture(params=["sqlite", "postgresql"])
def where(request, tmp_path):
    """A register that does not exist yet, as it would be given to --register."""
    if request.param == "sqlite":
        return str(tmp_path / "new folder" / "register.sqlite")
    return request.getfixturevalue("postgres").new_url()
