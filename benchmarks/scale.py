"""A real server at the size of a national repository, beside the same server with little in it.

    COLLAB_TEST_DATA=… python -m benchmarks.scale [--only records|restart|limit] [--baseline PYTHON]

The records are invented, mixed by seed from those of `ontologies/lisbon.xml`, and keep its 629 clusters.
`--baseline` is the Python of another version of Collab, which then does the same work. `--only limit` takes
as many records as a review may have from upload to release, beside a tenth of them.
"""

import argparse
import asyncio
import contextlib
import json
import secrets
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from pathlib import Path
from typing import Any, NamedTuple

from websockets.asyncio.client import connect

from benchmarks import corpus, stage
from benchmarks.stage import MODERATOR, REVIEW, Running
from benchmarks.translation import generate
from collab.client import Api, Client
from collab.kb.changes import Fuse, Rename
from collab.kb.outline import Outline
from collab.limits import MAX_RECORDS
from collab.metadata import write_records
from collab.protocol.commands import Ask
from collab.translate import read_ontology, write_ontology

VOTERS = (MODERATOR, "ana", "bea")
SEARCHES = ("saude", "gestao portugal", "protein", "lisboa historia", "rede", "analise de dados")


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    vote_seconds: float
    """The p99 of the votes that were cast meanwhile."""

    def __str__(self) -> str:
        return f"{self.seconds:7.1f} s {self.megabytes:6,.0f} MB, votes {1000 * self.vote_seconds:4.0f} ms"


async def seconds(work: Awaitable[object]) -> float:
    start = time.perf_counter()
    await work
    return time.perf_counter() - start


def p99(times: list[float]) -> float:
    return sorted(times)[int(0.99 * len(times))]


def row(name: str, small: float, large: float, unit: str = "ms") -> None:
    scale = 1000 if unit == "ms" else 1
    print(
        f"{name:44}{scale * small:10.1f} {unit:2}{scale * large:10.1f} {unit:2}{large / small:8.2f}×",
        flush=True,
    )


def megabytes(pid: int) -> float:
    """Of a process and those that it has started. A page that they share counts once."""
    try:
        own = Path(f"/proc/{pid}/smaps_rollup").read_text().partition("Pss:")[2].split()[0]
        tasks = Path(f"/proc/{pid}/task").iterdir()
        children = [child for task in tasks for child in (task / "children").read_text().split()]
    except (OSError, IndexError):
        return 0
    return int(own) / 1024 + sum(megabytes(int(child)) for child in children)


class Session:
    """The moderator of a server, and a small review in which votes can be timed."""

    def __init__(self, server: Running, api: Api, voter: Client, call: str) -> None:
        self.server, self.api = server, api
        self._voter, self._call = voter, call

    def client(self, review: str) -> Client:
        return Client(self.server.url, review, self.api.token)

    async def watch(self, work: Awaitable[object]) -> Cost:
        working, votes = asyncio.ensure_future(seconds(work)), []
        memory = asyncio.create_task(self._peak_memory(working))
        while not working.done():
            answer = "abstain" if len(votes) % 2 else "accept"
            votes.append(await seconds(self._voter.reply(self._call, answer)))
            await asyncio.sleep(0.02)
        return Cost(working.result(), await memory, p99(votes))

    async def _peak_memory(self, working: asyncio.Future[float]) -> float:
        peak = 0.0
        while not working.done():
            peak = max(peak, await asyncio.to_thread(megabytes, self.server.pid))
            await asyncio.wait([working], timeout=0.5)
        return peak

    async def load(self, review: str, file: Path) -> None:
        await self.api.create_review(review, review, file)
        await subscribe(self.api, review, MODERATOR)

    async def cluster(self, file: Path) -> None:
        """An ontology is taken as it is, so it is the second build that clusters its records."""
        taken = await self.finished(await self.api.upload("/api/builds", file))
        await self.finished(await self.api.post(f"/api/builds/{taken}/again"))

    async def finished(self, job: Any) -> str:
        while job["status"] not in ("done", "failed"):
            await asyncio.sleep(0.2)
            job = await self.api.get(f"/api/jobs/{job['id']}")
        if job["status"] != "done":
            raise RuntimeError(job["error"])
        return job["id"]

    async def release(self, review: str) -> None:
        async with self.client(review) as client:
            await client.send(Ask(kind="agreement"))
            for _ in range(3):
                await client.until(lambda: client.inbox)
                await client.reply(client.inbox[0].call, "accept")

    async def search(self, review: str) -> None:
        for words in SEARCHES:
            await self.api.get(f"/api/reviews/{review}/records", q=words)

    async def query(self, review: str) -> None:
        await self.api.get(f"/api/reviews/{review}/sparql", query="ASK { ?s ?p ?o }")

    async def join(self, review: str) -> None:
        url = f"ws://127.0.0.1:{self.server.port}/api/reviews/{review}/live"
        headers = {"Authorization": f"Bearer {self.api.token}"}
        async with connect(url, additional_headers=headers, proxy=None, compression=None) as socket:
            json.loads(await socket.recv())


async def subscribe(api: Api, review: str, user: str) -> None:
    await api.post(f"/api/reviews/{review}/commands", type="subscribe", user=user)


@contextlib.asynccontextmanager
async def session(python: str = sys.executable) -> AsyncIterator[Session]:
    """It is set up through the command and the routes, so that any version of Collab will do."""
    # Without -P, another version would import Collab from the current folder.
    collab, password = [python, "-P", "-m", "collab"], secrets.token_hex()
    with tempfile.TemporaryDirectory() as data:
        for name in VOTERS:
            add = [*collab, "user", "add", name, "--admin", "--password-stdin", "--data", data]
            subprocess.run(add, input=password.encode(), check=True, stdout=subprocess.DEVNULL)
        with (tiny := Path(data, "tiny.xml")).open("wb") as out:
            write_ontology(stage.TINY, out)
        with stage.running([*collab, "serve", "--data", data, "--port", "{port}"]) as server:
            async with Api(server.url) as api:
                token = await api.sign_in(MODERATOR, password)
                await api.create_review(REVIEW, REVIEW, tiny)
                for name in VOTERS:
                    await subscribe(api, REVIEW, name)
                async with Client(server.url, REVIEW, token) as voter:
                    call = (await voter.propose(Rename(cluster="c1", label="Acervo"))).call
                    yield Session(server, api, voter, call or "")


async def in_turns(measures: list[Callable[[], Awaitable[object]]], times: int) -> list[float]:
    """The median seconds of each. They alternate, so that noise falls on all alike."""
    rounds = [[await seconds(measure()) for measure in measures] for _ in range(times)]
    return [statistics.median(column) for column in zip(*rounds, strict=True)]


async def fuse_a_leaf(client: Client) -> None:
    cluster, node = max(client.doc.clusters.items(), key=lambda pair: pair[1].level)
    await client.propose(Fuse(cluster=cluster, into=node.parent))


def invented(folder: Path, size: int, suffix: str = "xml") -> Path:
    """An ontology of so many records, or the records alone as `jsonl`. A file that is there is used again."""
    real, path = corpus.data_folder() / "ontologies" / "lisbon.xml", folder / f"{size}.{suffix}"
    if not path.exists() and suffix == "xml":
        generate(real, path, size)
    elif not path.exists():
        placed = Outline(read_ontology(real)).records()
        models = [record.but(sets=(cluster,)) for cluster, record in placed]
        write_records(corpus.generate(models, size), "jsonl", path)
    return path


async def before_the_review(server: Session, file: Path) -> dict[str, Cost]:
    return {
        "idle": await server.watch(asyncio.sleep(3)),
        "uploading and drafting": await server.watch(server.cluster(file)),
        "import": await server.watch(server.load("large", file)),
        "six searches, cold": await server.watch(server.search("large")),
    }


async def after_the_review(server: Session) -> dict[str, Cost]:
    return {
        "the XML, RDF and OWL": await server.watch(server.release("large")),
        "SPARQL, asked at once": await server.watch(server.query("large")),
    }


async def waits(python: str, file: Path) -> dict[str, Cost]:
    async with session(python) as server:
        return await before_the_review(server, file) | await after_the_review(server)


def compare(name: str, ours: dict[str, Cost], theirs: dict[str, Cost]) -> None:
    print(f"\n{'':65}{name}")
    for work, cost in ours.items():
        print(f"{work:26}{cost}     {theirs[work]} {cost.seconds / theirs[work].seconds:6.2f}×", flush=True)


async def records(folder: Path, size: int, baseline: str | None) -> None:
    whole, tenth, hundredth = (invented(folder, size // part) for part in (1, 10, 100))
    async with session() as server:
        costs = await before_the_review(server, whole)
        await server.load("small", hundredth)
        print(f"{'':44}{size // 100:13,}{size:13,} records")
        async with server.client("small") as small, server.client("large") as large:
            fusions = await in_turns([lambda: fuse_a_leaf(small), lambda: fuse_a_leaf(large)], 100)
        row("a fusion, from proposal to patch", *fusions)
        joins = await in_turns([lambda: server.join("small"), lambda: server.join("large")], 100)
        row("a late joiner's snapshot", *joins)
        costs |= await after_the_review(server)
    compare("a tenth of the records", costs, await waits(sys.executable, tenth))
    if baseline:
        compare("the baseline", costs, await waits(baseline, whole))


async def upload_to_release(file: Path) -> dict[str, Cost]:
    async with session() as server:
        built = []

        async def draft() -> None:
            built.append(await server.finished(await server.api.upload("/api/builds", file)))

        async def start() -> None:
            await server.api.post(f"/api/builds/{built[0]}/review", id="large", title="Large")
            await subscribe(server.api, "large", MODERATOR)

        costs = {}
        for name, step in (("draft", draft), ("review", start), ("release", lambda: server.release("large"))):
            costs[name] = await server.watch(step())
            print(f"{file.name}, {name}: {costs[name]}", flush=True)
    times, memory, votes = zip(*costs.values(), strict=True)
    return costs | {"in all": Cost(sum(times), max(memory), max(votes))}


async def limit(folder: Path) -> None:
    small, large = (invented(folder, size, "jsonl") for size in (MAX_RECORDS // 10, MAX_RECORDS))
    tenth = await upload_to_release(small)
    compare("a tenth of the records", await upload_to_release(large), tenth)


async def restart(folder: Path) -> None:
    """Each server is killed, so the log goes on past its last snapshot."""
    restarts = []
    for events in (2_000, 200_000):
        data = folder / f"log-{events}"
        token = (await stage.store_review(data, stage.TINY, ["ana"]))["ana"]
        await stage.fill_log(data, "ana", events - 450)
        with stage.running(stage.collab_command(data)) as server:
            async with Client(server.url, REVIEW, token) as client:
                while client.seq < events:
                    await client.propose(Rename(cluster="c1", label=f"Label {client.seq}"))

        async def start_and_join(data: Path = data, token: str = token) -> None:
            with stage.running(stage.collab_command(data)) as server:
                async with Client(server.url, REVIEW, token):
                    pass

        restarts.append(start_and_join)
    print(f"\n{'':44}{2_000:13,}{200_000:13,} events")
    row("from starting the process to a snapshot", *await in_turns(restarts, 5))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("records", "restart", "limit"))
    parser.add_argument("--records", type=int, default=125_000)
    parser.add_argument("--baseline", metavar="PYTHON")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="where to keep the invented records")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = options.keep or Path(temporary)
        if options.only in (None, "records"):
            asyncio.run(records(folder, options.records, options.baseline))
        if options.only in (None, "restart"):
            asyncio.run(restart(Path(temporary)))
        if options.only == "limit":
            asyncio.run(limit(folder))


if __name__ == "__main__":
    main()
