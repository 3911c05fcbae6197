"""Delivering commands to subscribers, beside Hocuspocus, ShareDB and a bare Starlette broadcast.

    python -m benchmarks.live [--only crowd|single] [--rounds N]

The Node peers are installed from npm on the first run. CPU time is the server's alone, read from /proc.
"""

import argparse
import asyncio
import json
import os
import resource
import secrets
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks import stage

PEERS = Path(__file__).parent / "peers"

LOADS = {
    "crowd": {"subscribers": 1000, "writers": 50, "rate": 500, "warmUp": 500, "commands": 5000},
    "single": {"subscribers": 100, "writers": 1, "rate": None, "warmUp": 300, "commands": 1000},
}
SERVERS = {"crowd": ("collab", "hocuspocus", "bare"), "single": ("collab", "sharedb")}


def measure(server: str, load: dict, folder: Path, tokens: list[str]) -> dict[str, float]:
    run = secrets.token_hex(4)
    command = {
        "collab": stage.collab_command(folder / "data"),
        "hocuspocus": ["node", str(PEERS / "hocuspocus.js"), "{port}", str(folder / f"{run}.sqlite")],
        "sharedb": ["node", str(PEERS / "sharedb.js"), "{port}"],
        "bare": [sys.executable, str(PEERS / "bare.py"), "{port}"],
    }[server]
    with stage.running(command) as process:
        plan = {
            **load,
            "server": server,
            "pid": process.pid,
            "url": f"ws://127.0.0.1:{process.port}/",
            "run": run,
        }
        if server == "collab":
            plan |= {"url": f"{plan['url']}api/reviews/{stage.REVIEW}/live", "tokens": tokens}
        (folder / "plan.json").write_text(json.dumps(plan))
        client = ["node", PEERS / "load.js", folder / "plan.json"]
        return json.loads(subprocess.run(client, stdout=subprocess.PIPE, check=True).stdout)


def sync_milliseconds(folder: Path) -> float:
    """The median time for a small write to reach the disk: the least that a durable commit takes."""
    times = []
    with (folder / "synced").open("wb", buffering=0) as file:
        for _ in range(200):
            time.sleep(0.005)
            start = time.perf_counter()
            os.pwrite(file.fileno(), os.urandom(4096), 0)
            os.fdatasync(file.fileno())
            times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


def compare(name: str, servers: list[str], rounds: int) -> None:
    load = LOADS[name]
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        members = [f"member {number}" for number in range(load["subscribers"] + load["writers"])]
        tokens = asyncio.run(stage.store_review(folder / "data", stage.TINY, members))
        # The servers take turns in each round, so that a noisy minute does not fall on one of them.
        results = [
            {
                server: measure(server, load, folder, [tokens[member] for member in members])
                for server in servers
            }
            for _ in range(rounds)
        ]
        sync = sync_milliseconds(folder)
    pace = f"{load['rate']} commands a second" if load["rate"] else "one command at a time"
    print(f"\n{load['subscribers']:,} subscribers, {load['writers']} writing, {pace} (median of {rounds})")
    print(f"{'':12}{'CPU per delivery':>24}{'median to the last':>26}{'p99 to the last':>26}")
    medians = {
        server: {
            key: statistics.median(result[server][key] for result in results) for key in results[0][server]
        }
        for server in servers
    }
    for server, figures in medians.items():
        cells = (
            f"{figures[key]:12.2f} {unit} ({figures[key] / medians[servers[0]][key]:6.2f}×)"
            for key, unit in (("cpu_per_delivery", "µs"), ("median", "ms"), ("p99", "ms"))
        )
        print(f"{server:11}{' '.join(cells)}")
    print(f"One synced write takes {sync:.2f} ms on this disk.", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=LOADS)
    parser.add_argument("--servers", nargs="+", help="fewer than all, while tuning")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    if not (PEERS / "node_modules" / "ws").is_dir():
        subprocess.run(
            ["npm", "install", "--no-audit", "--no-fund", "--no-package-lock"], cwd=PEERS, check=True
        )
    for name in [options.only] if options.only else LOADS:
        compare(name, options.servers or list(SERVERS[name]), options.rounds)


if __name__ == "__main__":
    main()
