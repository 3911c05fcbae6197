"""How long a server takes to start, and a command to do next to nothing.

    python -m benchmarks.startup [--runs 9] [--baseline PYTHON]

The server starts on a data folder that its own version made, with an invented review of 30 clusters, 120
records and 20 renamings. The clock runs from the start of the process to the reply to one request, which is
made as soon as the port is open. Each figure is a median, and the versions take turns. The CPU time is the
server's own, on Linux. On a busy machine it includes some of the second stage.

With `--baseline`, an interpreter that has another version of Collab, it exits with status 1 unless the first
answer and the snapshot come twice as fast.
"""

import argparse
import json
import os
import socket
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import NamedTuple

import httpx
from websockets.sync.client import connect

from tests.samples import write_ontology

MIN_TIMES_AS_FAST = 2
PASSWORD = "correct horse"
SAMPLE = [
    ("Library", 0, []),
    *((f"Subject {n}", 1, [f"Book {n}.{each}" for each in range(4)]) for n in range(30)),
]
COMMANDS = {
    "convert": "convert sample.xml --to jsonl -o out.jsonl",
    "build": "build sample.xml -o out.xml",
    "translate": "translate sample.xml --to rdf -o out.rdf",
}


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float


class Version:
    """One Collab, with a data folder of its own."""

    def __init__(self, python: str, folder: Path) -> None:
        # Without -P, the baseline would import Collab from the current folder.
        self._collab, self._folder = [python, "-P", "-m", "collab"], folder
        with socket.create_server(("127.0.0.1", 0)) as free:
            self._port = free.getsockname()[1]
        self._http = httpx.Client(base_url=f"http://127.0.0.1:{self._port}", trust_env=False, timeout=60)
        folder.mkdir()
        self._make_review()

    def _make_review(self) -> None:
        file = write_ontology(self._folder / "sample.xml", SAMPLE)
        self.run("user add ana --admin --password-stdin", PASSWORD)
        with self.serving():
            token = self._post("/api/tokens", json={"name": "ana", "password": PASSWORD})["token"]
            self._http.headers["Authorization"] = f"Bearer {token}"
            self._post("/api/reviews", data={"id": "r", "title": "R"}, files={"file": file.read_bytes()})
            for n in range(2, 22):
                change = {"op": "rename", "cluster": f"c{n}", "label": f"Renamed {n}"}
                self._post(
                    "/api/reviews/r/commands", json={"type": "propose", "id": str(n), "change": change}
                )

    def _post(self, path: str, **options: object) -> dict[str, str]:
        reply = self._http.post(path, **options)
        if reply.is_error:
            sys.exit(f"{path}: {reply.text}")
        return reply.json()

    @contextmanager
    def serving(self) -> Iterator[subprocess.Popen[bytes]]:
        command = [*self._collab, "serve", "--port", str(self._port)]
        with subprocess.Popen(command, cwd=self._folder, stdout=subprocess.DEVNULL) as server:
            try:
                while not _is_open(self._port):
                    if server.poll() is not None:
                        sys.exit("The server did not start")
                    time.sleep(0.005)
                yield server
            finally:
                server.terminate()

    def start(self, request: Callable[["Version"], None]) -> Cost:
        began = time.perf_counter()
        with self.serving() as server:
            request(self)
            return Cost(time.perf_counter() - began, _cpu_seconds(server.pid))

    def run(self, arguments: str, typed: str = "") -> Cost:
        began, before = time.perf_counter(), sum(os.times()[2:4])
        command = [*self._collab, *arguments.split()]
        subprocess.run(command, cwd=self._folder, input=typed.encode(), capture_output=True, check=True)
        return Cost(time.perf_counter() - began, sum(os.times()[2:4]) - before)

    def get(self, path: str) -> None:
        self._http.get(path).raise_for_status()

    def snapshot(self) -> None:
        url = f"ws://127.0.0.1:{self._port}/api/reviews/r/live"
        headers = {"Authorization": self._http.headers["Authorization"]}
        with connect(url, additional_headers=headers, proxy=None) as live:
            if json.loads(live.recv())[0]["type"] != "snapshot":
                sys.exit("The socket did not begin with a snapshot")


REQUESTS: dict[str, Callable[[Version], None]] = {
    "first answer": lambda version: version.get("/api/me"),
    "snapshot": Version.snapshot,
    "a route that loads later": lambda version: version.get("/api/releases"),
}
TARGETS = ("first answer", "snapshot")


def _is_open(port: int) -> bool:
    with socket.socket() as probe:
        return not probe.connect_ex(("127.0.0.1", port))


def _cpu_seconds(pid: int) -> float:
    threads = Path(f"/proc/{pid}/task").glob("*/schedstat")
    return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e9


def measure(versions: list[Version], runs: int, names: list[str]) -> Iterator[tuple[str, list[Cost]]]:
    for name in names:
        costs = defaultdict(list)
        for version in versions * runs:
            cost = version.start(REQUESTS[name]) if name in REQUESTS else version.run(COMMANDS[name])
            costs[version].append(cost)
        yield name, [Cost(*map(median, zip(*costs[version], strict=True))) for version in versions]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=9)
    parser.add_argument("--baseline", metavar="PYTHON")
    parser.add_argument("--only", action="append", choices=[*REQUESTS, *COMMANDS])
    arguments = parser.parse_args()
    # Users' bytecode is cached.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    reached = True
    with tempfile.TemporaryDirectory() as folder:
        pythons = filter(None, (sys.executable, arguments.baseline))
        versions = [Version(python, Path(folder, str(number))) for number, python in enumerate(pythons)]
        for name, (own, *others) in measure(
            versions, arguments.runs, arguments.only or [*REQUESTS, *COMMANDS]
        ):
            line = f"{name}: {own.seconds:.2f} s, {own.cpu_seconds:.2f} s of CPU"
            for other in others:
                times = other.seconds / own.seconds
                line += (
                    f". The baseline: {other.seconds:.2f} s, {other.cpu_seconds:.2f} s. {times:.2f}× as fast"
                )
                reached &= name not in TARGETS or times >= MIN_TIMES_AS_FAST
            print(line, flush=True)
    if not reached:
        sys.exit(f"The server does not start {MIN_TIMES_AS_FAST} times as fast as the baseline")


if __name__ == "__main__":
    main()
