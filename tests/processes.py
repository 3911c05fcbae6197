"""Processes that start in milliseconds, because they are forked from one that has imported everything.

They are real in every other way: each has its own arguments, files, environment, signals and exit status.
"""

import atexit
import contextlib
import gc
import importlib
import os
import pkgutil
import select
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from functools import cache, partial
from pathlib import Path

from sqlalchemy.orm import configure_mappers

from collab.kb.value import Value
from collab.server.fork_server import NUMBER, ForkServer, serve
from tests.passwords import hash_cheaply

# What Collab imports only when it first needs it.
LATE_IMPORTS = [
    "pybtex.database.input.bibtex",
    "pymarc",
    "python_calamine",
    "aiosqlite",
    "alembic.command",
    "ftfy",
    "openpyxl",
    "pycountry",
    "scipy.optimize",
    "typer.rich_utils",
    "uvloop",
]


@cache
def fork_server():
    """One for all the tests. It ends when they do."""
    server = ForkServer()
    with server.other_end as end:
        command = [sys.executable, "-m", __name__, str(end.fileno())]
        process = subprocess.Popen(
            command, pass_fds=[end.fileno()], stdin=subprocess.DEVNULL, cwd=Path(__file__).parents[1]
        )
    atexit.register(process.wait)
    atexit.register(server.close)
    return server


class ForkedCommand:
    """`collab ARGUMENTS`, with as much of `subprocess.Popen` as the tests need."""

    def __init__(self, arguments, files, environment):
        self.args, self.returncode = arguments, None
        self._lifeline = fork_server().fork(partial(_run_collab, arguments, dict(environment)), files)
        self.pid = self._number()

    def _number(self):
        return NUMBER.unpack(self._lifeline.recv(NUMBER.size, socket.MSG_WAITALL))[0]

    def wait(self, timeout=None):
        if self.returncode is None:
            if not select.select([self._lifeline], [], [], timeout)[0]:
                raise subprocess.TimeoutExpired(self.args, timeout)
            with self._lifeline:
                self.returncode = self._number()
        return self.returncode

    def poll(self):
        with contextlib.suppress(subprocess.TimeoutExpired):
            return self.wait(0)

    def send_signal(self, number):
        if self.poll() is None:
            with contextlib.suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)

    def kill(self):
        self.send_signal(signal.SIGKILL)


def start_collab(*arguments, stdin=None, stdout=1, stderr=2, env=None):
    """Start the command with these open files. It gets a new interpreter only if it has to."""
    arguments, env = list(map(str, arguments)), os.environ if env is None else env
    changed = {name for name, _ in env.items() ^ os.environ.items()}
    with Path(os.devnull).open() as nothing:
        files = [
            file if isinstance(file, int) else file.fileno() for file in (stdin or nothing, stdout, stderr)
        ]
        if sys.platform == "linux" and not any(name.startswith("PYTHON") for name in changed):
            return ForkedCommand(arguments, files, env)
        command = [sys.executable, "-m", "collab", *arguments]
        return subprocess.Popen(command, stdin=files[0], stdout=files[1], stderr=files[2], env=env)


def run_collab(*arguments, input="", env=None, timeout=None):
    """Run the command to its end, and give its status and its output as text."""
    with contextlib.ExitStack() as stack:
        stdout, stderr = (stack.enter_context(tempfile.TemporaryFile()) for _ in range(2))
        reading, writing = os.pipe()
        with os.fdopen(reading) as stdin:
            process = start_collab(*arguments, stdin=stdin, stdout=stdout, stderr=stderr, env=env)
        stack.callback(process.wait)
        stack.callback(process.kill)
        with contextlib.suppress(BrokenPipeError), os.fdopen(writing, "wb") as pipe:
            pipe.write(input.encode() if isinstance(input, str) else input)
        return subprocess.CompletedProcess(arguments, process.wait(timeout), _text(stdout), _text(stderr))


def descendants(pid):
    """The ids of a process's children, and of theirs. It needs Linux."""
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    children = [int(child) for each in lists for child in each.read_text().split()]
    return children + [further for child in children for further in descendants(child)]


def has_ended(pid):
    try:
        return "State:\tZ" in Path(f"/proc/{pid}/status").read_text()
    except OSError:
        return True


def _text(file):
    file.seek(0)
    return file.read().decode().replace("\r\n", "\n")


def _run_collab(arguments, environment):
    from collab.cli.main import main

    sys.argv = ["collab", *arguments]
    # The inherited ones remember what kind of file they were opened on.
    sys.stdin, sys.stdout = os.fdopen(0, closefd=False), os.fdopen(1, "w", closefd=False)
    sys.stderr = os.fdopen(2, "w", buffering=1, errors="backslashreplace", closefd=False)
    os.environ.clear()
    os.environ.update(environment)
    try:
        main()
    finally:
        # As an interpreter does before it exits, so that a thread left running hangs the test.
        threading._shutdown()


def _import_everything():
    import collab

    ours = [module.name for module in pkgutil.walk_packages(collab.__path__, "collab.")]
    for name in [*ours, *LATE_IMPORTS]:
        # Alembic's environment runs a migration when it is imported, and an extra may be missing.
        if not name.endswith(".migrations.env"):
            with contextlib.suppress(ModuleNotFoundError):
                importlib.import_module(name)


def _build_models(model):
    """Each child would otherwise build those that it uses."""
    for each in model.__subclasses__():
        each.model_rebuild(raise_errors=False)
        _build_models(each)


if __name__ == "__main__":
    gc.disable()
    importlib.import_module("tests.processes")
    _import_everything()
    _build_models(Value)
    configure_mappers()
    hash_cheaply()
    gc.freeze()
    gc.enable()
    serve(socket.socket(fileno=int(sys.argv[1])))
    os._exit(0)
