"""A real PostgreSQL server that lasts as long as a `with`, on a free loopback port."""

import atexit
import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from collections.abc import Callable
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pytest

from tests.tools import leave_out_of_quick


@dataclass(frozen=True)
class Postgres:
    binaries: Path
    port: int
    password: str
    restart: Callable[[], object]
    """Stop it as a crash would, and start it again."""
    user: str = "collab"

    def url(self, database="postgres", *, scheme="postgresql"):
        """With the user and password. SQLAlchemy wants the scheme `postgresql+asyncpg`."""
        return f"{scheme}://{self.user}:{self.password}@127.0.0.1:{self.port}/{database}"

    def run(self, sql, database="postgres"):
        """Run SQL through `psql`, and give the rows as it prints them."""
        command = [self.binaries / "psql", "-XAtq", "-v", "ON_ERROR_STOP=1", self.url(database)]
        return _run(command, input=sql, env=os.environ | {"PGCLIENTENCODING": "UTF8"}).strip()

    def disconnect(self, url):
        """End every connection to the database at a URL."""
        name = url.rpartition("/")[2]
        self.run(f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{name}'")

    def new_database(self):
        """The name of a new, empty database."""
        name = f"test_{secrets.token_hex(6)}"
        self.run(f"CREATE DATABASE {name}")
        return name


@contextmanager
def running_postgres(*, syncing=False):
    """Skips the test where it cannot run. Starting takes a second or two, so share it in a fixture."""
    leave_out_of_quick()
    pytest.importorskip("asyncpg", reason="the postgres extra is not installed")
    binaries = _binaries()
    password = secrets.token_hex(12)
    # Not pytest's folder, which only its owner may enter.
    with tempfile.TemporaryDirectory(prefix="collab-postgres-") as folder:
        options = {"cwd": folder} | _unprivileged(folder)
        Path(folder, "password").write_text(password)
        Path(folder, "password").chmod(0o644)
        setup = ["-U", "collab", "--pwfile=password", "-A", "scram-sha-256", "-E", "UTF8", "--no-locale"]
        _run([binaries / "initdb", "-D", "data", "--no-sync", *setup], **options)
        port = _free_port()
        settings = f"-p {port} -c listen_addresses=127.0.0.1 -c unix_socket_directories="
        settings += "" if syncing else " -c fsync=off"
        control = [binaries / "pg_ctl", "-D", "data", "-w"]
        _run([*control, "-l", "log", "-o", settings, "start"], **options)
        restart = [*control, "-l", "log", "-o", settings, "-m", "immediate", "restart"]
        try:
            yield Postgres(binaries, port, password, lambda: _run(restart, **options))
        finally:
            _run([*control, "-m", "immediate", "stop"], **options)


@cache
def shared_postgres():
    """One for all the tests that leave it running. It stops when they end."""
    stack = ExitStack()
    atexit.register(stack.close)
    return stack.enter_context(running_postgres())


def empty_database():
    """The URL of a new database in the shared server."""
    return shared_postgres().url(shared_postgres().new_database())


def _binaries():
    on_path = shutil.which("initdb")
    installed = Path("/usr/lib/postgresql").glob("*/bin/initdb")
    found = on_path or max(installed, key=lambda path: float(path.parts[-3]), default=None)
    if found is None:
        pytest.skip("PostgreSQL's initdb is neither on PATH nor under /usr/lib/postgresql")
    return Path(found).resolve().parent


def _unprivileged(folder):
    """PostgreSQL refuses to run as root, so root hands the folder and the processes to another account."""
    if os.name != "posix" or os.geteuid() != 0:
        return {}
    import pwd

    accounts = {account.pw_name: account for account in pwd.getpwall()}
    account = accounts.get("postgres") or accounts.get("nobody")
    if account is None:
        pytest.skip("PostgreSQL cannot run as root, and there is no account named postgres or nobody")
    os.chown(folder, account.pw_uid, account.pw_gid)
    return {"user": account.pw_uid, "group": account.pw_gid, "extra_groups": []}


def _free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def _run(command, **options):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False, **options)
    assert done.returncode == 0, f"{command[0]} failed:\n{done.stdout}{done.stderr}"
    return done.stdout
