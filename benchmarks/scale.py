"""A real server at the size of a national repository, beside the same server with little in it.

    COLLAB_TEST_DATA=… python -m benchmarks.scale [--only records|restart] [--records 125000]

The records are invented, mixed by seed from those of `ontologies/lisbon.xml`, and keep its 629 clusters.
"""

import argparse
import asyncio
import contextlib
import json
import statistics
import tempfile
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from pathlib import Path

from websockets.asyncio.client import connect

from benchmarks import corpus, stage
from benchmarks.stage import MODERATOR, REVIEW, Running
from benchmarks.translation import generate
from collab.client import Api, Client
from collab.kb.changes import Fuse, Rename
from collab.protocol.commands import Ask, Subscribe

VOTERS = ("ana", "bea", "cai")
SEARCHES = ("saude", "gestao portugal", "protein", "lisboa historia", "rede", "analise de dados")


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


def resident_megabytes(pid: int) -> float:
    """Of a process and those that it has started."""
    try:
        pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
        children = [
            child
            for task in Path(f"/proc/{pid}/task").iterdir()
            for child in (task / "children").read_text().split()
        ]
    except OSError:
        return 0
    return pages * 4096 / 2**20 + sum(resident_megabytes(int(child)) for child in children)


class Session:
    """The moderator of a server, and a small review in which votes can be timed."""

    def __init__(self, server: Running, tokens: dict[str, str], api: Api, voter: Client, call: str) -> None:
        self.server, self.tokens, self.api = server, tokens, api
        self._voter, self._call = voter, call

    def client(self, review: str) -> Client:
        return Client(self.server.url, review, self.tokens[MODERATOR])

    async def watch(self, work: Awaitable[object]) -> tuple[float, float, float]:
        """The work's seconds, the server's peak megabytes, and the p99 of the votes cast meanwhile."""
        working, votes, memory = asyncio.ensure_future(seconds(work)), [], 0.0
        while not working.done():
            votes.append(
                await seconds(self._voter.reply(self._call, "abstain" if len(votes) % 2 else "accept"))
            )
            memory = max(memory, resident_megabytes(self.server.pid))
            await asyncio.sleep(0.02)
        return working.result(), memory, p99(votes)

    async def load(self, review: str, file: Path) -> None:
        await self.api.create_review(review, review, file)
        await self.api.post(f"/api/reviews/{review}/commands", **Subscribe(user=MODERATOR).model_dump())

    async def cluster(self, file: Path) -> None:
        """An ontology is taken as it is, so it is the second build that clusters its records."""
        job = await self.api.upload("/api/builds", file)
        for again in (True, False):
            while (job := await self.api.get(f"/api/jobs/{job['id']}"))["status"] == "running":
                await asyncio.sleep(0.2)
            if job["status"] != "done":
                raise RuntimeError(job["error"])
            job = await self.api.post(f"/api/builds/{job['id']}/again") if again else job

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
        headers = {"Authorization": f"Bearer {self.tokens[MODERATOR]}"}
        async with connect(url, additional_headers=headers, proxy=None, compression=None) as socket:
            json.loads(await socket.recv())


@contextlib.asynccontextmanager
async def session(data: Path) -> AsyncIterator[Session]:
    tokens = await stage.store_review(data, stage.TINY, VOTERS)
    with stage.running(stage.collab_command(data)) as server:
        async with (
            Api(server.url, tokens[MODERATOR]) as api,
            Client(server.url, REVIEW, tokens["ana"]) as voter,
        ):
            call = (await voter.propose(Rename(cluster="c1", label="Acervo"))).call
            yield Session(server, tokens, api, voter, call or "")


async def in_turns(measures: list[Callable[[], Awaitable[object]]], times: int) -> list[float]:
    """The median seconds of each. They alternate, so that noise falls on all alike."""
    rounds = [[await seconds(measure()) for measure in measures] for _ in range(times)]
    return [statistics.median(column) for column in zip(*rounds, strict=True)]


async def fuse_a_leaf(client: Client) -> None:
    cluster, node = max(client.doc.clusters.items(), key=lambda pair: pair[1].level)
    await client.propose(Fuse(cluster=cluster, into=node.parent))


async def records(folder: Path, size: int) -> None:
    files = {count: folder / f"{count}.xml" for count in (size // 100, size // 10, size)}
    for count, file in files.items():
        generate(corpus.data_folder() / "ontologies" / "lisbon.xml", file, count)
    costs: dict[str, list[tuple[float, float, float]]] = {}
    for count in (size // 10, size):
        async with session(folder / f"data-{count}") as server:
            _, _, idle = await server.watch(asyncio.sleep(5))
            costs.setdefault("import", []).append(await server.watch(server.load("large", files[count])))
            if count == size:
                await server.load("small", files[size // 100])
                print(f"{'':44}{size // 100:13,}{size:13,} records")
                async with server.client("small") as small, server.client("large") as large:
                    fusions = await in_turns([lambda: fuse_a_leaf(small), lambda: fuse_a_leaf(large)], 100)
                row("a fusion, from proposal to patch", *fusions)
                row(
                    "a late joiner's snapshot",
                    *await in_turns([lambda: server.join("small"), lambda: server.join("large")], 100),
                )
            costs.setdefault("six searches, cold", []).append(await server.watch(server.search("large")))
            costs.setdefault("translation to RDF and OWL", []).append(
                await server.watch(server.release("large"))
            )
            costs.setdefault("loading for SPARQL", []).append(await server.watch(server.query("large")))
            costs.setdefault("clustering", []).append(await server.watch(server.cluster(files[count])))
    print(f"\n{'':44}{size // 10:13,}{size:13,} records")
    for name, (small_cost, large_cost) in costs.items():
        row(name, small_cost[0], large_cost[0], "s")
        row("  peak memory, with workers", small_cost[1], large_cost[1], "MB")
    print(f"\n{'p99 of a vote':44}{'idle':>13}{'meanwhile':>13}")
    for name, (_, large_cost) in costs.items():
        row(name, idle, large_cost[2])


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
    parser.add_argument("--only", choices=("records", "restart"))
    parser.add_argument("--records", type=int, default=125_000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if options.only != "restart":
            asyncio.run(records(Path(folder), options.records))
        if options.only != "records":
            asyncio.run(restart(Path(folder)))


if __name__ == "__main__":
    main()
