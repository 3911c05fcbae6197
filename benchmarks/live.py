"""Delivering comments, proposals and votes to subscribers, beside Hocuspocus and ShareDB.

    python -m benchmarks.live [--database sqlite|postgresql] [--baseline PYTHON]
                              [--only crowd|single] [--work comments|votes] [--servers NAME…] [--rounds N]

`--baseline` is an interpreter that has another version of Collab. `sharedb` commits to the same kind of
database as Collab, and `sharedb-memory` to none. `hocuspocus` saves to SQLite some seconds later. `bare`, a
plain Starlette broadcast, takes minutes and runs only when named.

The Node peers are installed from npm on the first run. CPU time is the server's alone, read from /proc, and
leaves out PostgreSQL's.
"""

import argparse
import contextlib
import json
import os
import resource
import secrets
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, TypeAlias

import httpx

from benchmarks import stage
from tests.postgres import Postgres, running_postgres
from tests.samples import write_ontology

PEERS = Path(__file__).parent / "peers"
WORKS = ["comments", "votes"]
CLUSTERS = 20

Figures: TypeAlias = dict[str, dict[str, float]]
"""By kind of work, and then by name."""


@dataclass(frozen=True)
class Load:
    subscribers: int
    writers: int
    rate: int | None
    """Commands a second. Without one, each command waits until the last has reached everyone."""
    warm_up: int
    commands: int
    """Of each kind of work. Like `warm_up`, a multiple of the writers."""

    def __str__(self) -> str:
        pace = f"{self.rate} commands a second" if self.rate else "one command at a time"
        return f"{self.subscribers:,} subscribers, {self.writers} writing, {pace}"


LOADS = {"crowd": Load(1000, 50, 500, 250, 2000), "single": Load(100, 2, None, 200, 300)}
SERVERS = {
    "crowd": ["collab", "baseline", "hocuspocus"],
    "single": ["collab", "baseline", "sharedb", "sharedb-memory"],
}


@dataclass
class Bench:
    """What the servers of one comparison share."""

    load: Load
    works: list[str]
    folder: Path
    postgres: Postgres | None

    def new_database(self) -> str:
        if self.postgres:
            return self.postgres.url(self.postgres.new_database())
        return f"sqlite:///{self.folder / secrets.token_hex(4)}.db"

    def drive(self, server: stage.Running, kind: str, path: str = "/", **more: object) -> dict[str, Any]:
        plan = asdict(self.load) | {
            "works": self.works,
            "clusters": CLUSTERS,
            "calls_opened": 0,
            "kind": kind,
            "pid": server.pid,
            "url": f"ws://127.0.0.1:{server.port}{path}",
            "run": secrets.token_hex(4),
        }
        (self.folder / "plan.json").write_text(json.dumps(plan | more))
        client = ["node", PEERS / "load.js", self.folder / "plan.json"]
        return json.loads(subprocess.run(client, stdout=subprocess.PIPE, check=True).stdout)


class Collab:
    """A version of Collab, with a review in which the writers have a vote and the subscribers a voice."""

    def __init__(self, bench: Bench, python: str) -> None:
        self._bench, self._calls_opened = bench, 0
        data, database = tempfile.mkdtemp(dir=bench.folder), bench.new_database()
        # Without -P, a baseline would import Collab from the current folder.
        self._command = [python, "-P", "-m", "collab", "serve", "--port", "{port}"]
        self._command += ["--data", data, "--database", database]
        voices = ["advisory"] * bench.load.subscribers + ["binding"] * bench.load.writers
        members = {f"member {number}": voice for number, voice in enumerate(voices)}
        making = [python, "-P", PEERS / "accounts.py", data, database, stage.MODERATOR, *members]
        self._moderator, *self._tokens = json.loads(subprocess.check_output(making))
        clusters = [(f"Tema {number}", min(number, 1), ["Un libro inventado"]) for number in range(CLUSTERS)]
        file = write_ontology(bench.folder / "tree.xml", clusters).read_bytes()
        with stage.running(self._command) as server, self._reviews(server) as reviews:
            form = {"id": stage.REVIEW, "title": "Benchmark"}
            reviews.post(f"{server.url}/api/reviews", data=form, files={"file": file}).raise_for_status()
            for user, voice in members.items():
                command = {"id": user, "type": "subscribe", "user": user, "voice": voice}
                reviews.post(f"{stage.REVIEW}/commands", json=command).raise_for_status()

    def measure(self) -> Figures:
        with stage.running(self._command) as server, self._reviews(server) as reviews:
            path, before = f"/api/reviews/{stage.REVIEW}/live", self._revision(reviews)
            run = self._bench.drive(
                server, "collab", path, tokens=self._tokens, calls_opened=self._calls_opened
            )
            if (carried := self._revision(reviews) - before) != run["carried"]:
                sys.exit(f"the votes should have carried {run['carried']} proposals, and carried {carried}")
        self._calls_opened += run["proposals"]
        return run["figures"]

    def _reviews(self, server: stage.Running) -> httpx.Client:
        headers = {"Authorization": f"Bearer {self._moderator}"}
        return httpx.Client(
            base_url=f"{server.url}/api/reviews", headers=headers, trust_env=False, timeout=60
        )

    def _revision(self, reviews: httpx.Client) -> int:
        return reviews.get(stage.REVIEW).raise_for_status().json()["groups"]["root"]["revision"]


@dataclass
class Peer:
    bench: Bench
    name: str

    def measure(self) -> Figures:
        kind = self.name.removesuffix("-memory")
        command = (
            [sys.executable, str(PEERS / "bare.py")] if kind == "bare" else ["node", f"{PEERS / kind}.js"]
        )
        command.append("{port}")
        if self.name == "hocuspocus":
            command.append(f"{self.bench.folder / secrets.token_hex(4)}.db")
        elif self.name == "sharedb":
            command.append(self.bench.new_database())
        with stage.running(command) as server:
            return self.bench.drive(server, kind)["figures"]


def sync_milliseconds(folder: Path) -> float:
    """The median time for a small write to reach the disk: the least that a durable commit takes."""
    times = []
    with (folder / "synced").open("wb", buffering=0) as file:
        for _ in range(100):
            time.sleep(0.005)
            start = time.perf_counter()
            os.pwrite(file.fileno(), os.urandom(4096), 0)
            os.fdatasync(file.fileno())
            times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


def compare(bench: Bench, servers: dict[str, Collab | Peer], rounds: int) -> None:
    # The servers take turns in each round, so that a noisy minute does not fall on one of them.
    results = [{name: server.measure() for name, server in servers.items()} for _ in range(rounds)]
    units = {"cpu_per_delivery": "µs", "median": "ms", "p99": "ms"}
    for work in bench.works:
        print(
            f"\n{bench.load}: {work}, on {'PostgreSQL' if bench.postgres else 'SQLite'} (median of {rounds})"
        )
        print(f"{'':14}{'CPU per delivery':>25}{'median to the last':>26}{'p99 to the last':>26}")
        medians = {
            name: {key: statistics.median(result[name][work][key] for result in results) for key in units}
            for name in servers
        }
        first = next(iter(medians.values()))
        for name, figures in medians.items():
            cells = (
                f"{figures[key]:12.2f} {units[key]} ({figures[key] / first[key]:6.2f}×)" for key in units
            )
            print(f"{name:14}{' '.join(cells)}", flush=True)


def install_peers() -> None:
    wanted = json.loads((PEERS / "package.json").read_text())["dependencies"]
    if not all((PEERS / "node_modules" / name).is_dir() for name in wanted):
        subprocess.run(
            ["npm", "install", "--no-audit", "--no-fund", "--no-package-lock"], cwd=PEERS, check=True
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "--database", choices=["sqlite", "postgresql"], help="by default, one after the other"
    )
    parser.add_argument("--baseline", metavar="PYTHON")
    parser.add_argument("--only", choices=LOADS)
    parser.add_argument("--work", choices=WORKS)
    parser.add_argument("--servers", nargs="+", choices=sorted({"bare"}.union(*SERVERS.values())))
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    pythons = {"collab": sys.executable, "baseline": options.baseline}
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    install_peers()
    for database in [options.database] if options.database else ["sqlite", "postgresql"]:
        with (
            tempfile.TemporaryDirectory() as folder,
            running_postgres(syncing=True)
            if database == "postgresql"
            else contextlib.nullcontext() as postgres,
        ):
            for load in [options.only] if options.only else LOADS:
                bench = Bench(LOADS[load], [options.work] if options.work else WORKS, Path(folder), postgres)
                servers = {
                    name: Collab(bench, pythons[name]) if name in pythons else Peer(bench, name)
                    for name in options.servers or SERVERS[load]
                    if name != "baseline" or options.baseline
                }
                compare(bench, servers, options.rounds)
            print(f"\nOne synced write takes {sync_milliseconds(Path(folder)):.2f} ms on this disk.")


if __name__ == "__main__":
    main()
