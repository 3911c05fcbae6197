"""The fault run: a crowd keeps working while servers are killed, connections cut and the database fails.

    python -m benchmarks.soak [--database sqlite|postgresql] [--kills 100] [--seed 1]

The seed fixes the order of the faults and each person's dice. Where a fault lands is up to the scheduler.
It needs Linux, and the tests' own requirements.
"""

import argparse
import asyncio
import contextlib
import math
import random
import sys
import tempfile
import traceback
from collections import Counter
from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path

import httpx

from benchmarks.faults import audit
from benchmarks.faults.churn import DOOMED, Churn
from benchmarks.faults.crowd import Crowd
from benchmarks.faults.servers import Balancer, Server
from collab.client import Api, Client, ServerError
from collab.protocol.commands import Comment, Subscribe
from collab.store.store import read_store
from collab.store.verification import verify
from tests.mail_server import MailServer, mail_server
from tests.postgres import Postgres, running_postgres
from tests.samples import write_ontology
from tests.servers import server_in

GROUPS = {"root": [f"r{n}" for n in range(5)], "bio": [f"b{n}" for n in range(3)]}
STUCK_SECONDS = 240
KILLS_BETWEEN_LULLS = 25
KILLS_PER_STORE = 50
"""Each erasure has the whole log replayed, so a run on one store would slow down without end."""


class Soak:
    def __init__(self, folder: Path, seed: str, postgres: Postgres | None, mail: MailServer) -> None:
        self.tally: Counter[str] = Counter()
        self._folder, self._seed, self._postgres = folder, seed, postgres
        self._chance, self._crowd = random.Random(seed), Crowd(self.tally)
        database = postgres.url(postgres.new_database()) if postgres else None
        self._servers = [
            Server(folder / name, database, mail.environment) for name in ("ab" if postgres else "a")
        ]
        self._balancer = Balancer(self._servers, random.Random(seed))
        self._jobs: list[str] = []
        doomed = write_ontology(folder / "doomed.xml", [(DOOMED, 0, [DOOMED] * 100)])
        self._churn = Churn(self.tally, mail, doomed)

    async def run(self, kills: int) -> list[str]:
        """Gives what went wrong."""
        async with contextlib.AsyncExitStack() as stack:
            await self._set_up(stack)
            async with asyncio.TaskGroup() as tasks:
                releasing = tasks.create_task(self._crowd.release(self._releaser))
                churning = tasks.create_task(self._churn.run(self._http))
                members = [
                    tasks.create_task(
                        self._crowd.deliberate(member, random.Random(f"{self._seed}{member.user}"))
                    )
                    for member in self._members
                ]
                await self._make_trouble(kills)
                self._crowd.winding_up = self._churn.winding_up = True
                self._crowd.allowance = math.inf
                self._crowd.next_stage.set()
                self._churn.next_round.set()
                await self._until("the last deletion", churning.done)
                await self._until("the letters", self._churn.letters_have_come)
                await self._until("the jobs", self._jobs_have_ended)
                await self._until("the last release", releasing.done)
                await self._until("the open calls", self._is_quiet)
                for member in members:
                    member.cancel()
            async with asyncio.timeout(STUCK_SECONDS):
                return await self._audit()

    async def _set_up(self, stack: contextlib.AsyncExitStack) -> None:
        first, names = self._servers[0], [name for names in GROUPS.values() for name in names]
        async with server_in(first.data.parent, database=first.database) as staging:
            await (await staging.review(id="staged")).send(Subscribe(user="mod"))
            await staging.review(id="busy", **{group: " ".join(names) for group, names in GROUPS.items()})
            tokens = {name: await staging.token(name) for name in ("mod", *names)}
        for server in self._servers:
            stack.push_async_callback(server.end)
            await server.start()
        listener = await asyncio.start_server(self._balancer.connect, "127.0.0.1", 0)
        stack.callback(listener.close)
        url = f"http://127.0.0.1:{listener.sockets[0].getsockname()[1]}"
        headers = {"Authorization": f"Bearer {tokens['mod']}"}
        self._http = await stack.enter_async_context(
            httpx.AsyncClient(base_url=url, headers=headers, trust_env=False, timeout=STUCK_SECONDS)
        )
        self._releaser, self._moderator, *self._members = [
            await stack.enter_async_context(Client(url, review, tokens[name]))
            for review, name in [("staged", "mod"), *(("busy", name) for name in tokens)]
        ]

    async def _make_trouble(self, kills: int) -> None:
        database_fault = self._restart_postgres if self._postgres else self._fill_disk
        for number in range(kills):
            if number % KILLS_BETWEEN_LULLS == 0:
                await self._lull()
            if number % 2 == 0:
                self._crowd.next_stage.set()
            if number % 10 == 0:
                self._churn.next_round.set()
            removal = {1: "a deletion", 11: "an erasure"}.get(number % 20)
            faults = [
                partial(self._kill_during, removal) if removal else self._kill,
                self._cut,
                self._stall,
                *[database_fault, self._stop_mail] * (number % 10 == 0),
            ]
            for fault in self._chance.sample(faults, len(faults)):
                await self._let_the_crowd_work()
                await fault()

    async def _let_the_crowd_work(self) -> None:
        """Return once a few commands are acknowledged, with more on their way."""
        target = len(self._crowd.acknowledged) + self._chance.randint(1, 6)

        def is_reached() -> bool:
            self._crowd.allowance = 4
            return len(self._crowd.acknowledged) >= target

        await self._until("the crowd", is_reached)

    async def _lull(self) -> None:
        """Let slow work finish, which a kill every few seconds never does, and start a new job."""
        await self._until("the jobs", self._jobs_have_ended)
        clusters = [(f"Injerto {len(self._jobs)}", 0, [])]
        file = write_ontology(self._folder / "graft.xml", clusters)
        async with self._direct() as api:
            self._jobs.append((await api.upload("/api/reviews/busy/grafts", file))["id"])

    async def _kill_during(self, removal: str) -> None:
        """A removal is brief, and comes after slow work that frequent kills would never let finish."""

        def has_begun() -> bool:
            if self._churn.is_resting:
                self._churn.next_round.set()
            return self._churn.removal == removal

        await self._until(removal, has_begun)
        await asyncio.sleep(self._chance.uniform(0, 0.03))
        await self._kill()

    async def _kill(self) -> None:
        victim = self._chance.choice(self._servers)
        self.tally["kills with commands unanswered"] += self._crowd.unanswered > 0
        if victim.has_worker and self._releaser.groups["root"].translating:
            self.tally["kills with a worker running and a translation due"] += 1
        if self._churn.removal:
            self.tally[f"kills during {self._churn.removal}"] += 1
        if (status := await victim.end()) != -9:
            self._crowd.faults.append(f"a server had ended by itself, with status {status}")
        self.tally["kills"] += 1
        await victim.start()

    async def _cut(self) -> None:
        for link in self._balancer.links[self._chance.randrange(4) :: 4]:
            link.cut()
            self.tally["connections cut"] += 1

    async def _stall(self) -> None:
        seconds, start = self._chance.uniform(0.2, 2), self._chance.randrange(6)
        for link in self._balancer.links[start::6]:
            link.stall(seconds)
            self.tally["readers stalled"] += 1

    async def _stop_mail(self) -> None:
        await self._churn.mail.stop()
        await asyncio.sleep(self._chance.uniform(0.2, 2))
        await self._churn.mail.start()
        self.tally["outages of the mail server"] += 1

    async def _restart_postgres(self) -> None:
        assert self._postgres
        await asyncio.to_thread(self._postgres.restart)
        self.tally["crashes of PostgreSQL"] += 1

    async def _fill_disk(self) -> None:
        """Room runs out in the middle of a page, and then altogether."""
        (server,) = self._servers
        probe = Comment(id=(mark := self._crowd.mark()), text=mark, cluster="c1")
        size = (server.data / "collab.db-wal").stat().st_size
        with server.files_limited_to(size + self._chance.randrange(20_000)):
            await asyncio.sleep(0.3)
        async with self._direct() as api:
            with server.files_limited_to(0):
                try:
                    await api.post("/api/reviews/busy/commands", **probe.model_dump())
                    self._crowd.faults.append("a command was acknowledged while nothing could be written")
                except ServerError as error:
                    if error.code != "unavailable":
                        raise
        await self._crowd.send(self._moderator, probe)
        self.tally["full disks"] += 1

    async def _audit(self) -> list[str]:
        faults, urls = self._crowd.faults, [f"http://127.0.0.1:{server.port}" for server in self._servers]
        for client in (self._releaser, self._moderator, *self._members):
            faults += [fault for url in urls async for fault in audit.view_faults(client, url)]
        for client in (self._releaser, self._moderator):
            events = await audit.whole_log(client, urls[0])
            faults += audit.log_faults(self._crowd, client.path, events)
            self.tally["events"] += len(events)
        grafts = [event for event in events if event["type"] == "call.opened" and event["by"] == "mod"]
        if (proposed := sum(not event["relays"] for event in grafts)) != len(self._jobs):
            faults.append(f"{len(self._jobs)} jobs made {proposed} proposals")
        self.tally["jobs"], self.tally["releases"] = (
            len(self._jobs),
            len(self._releaser.groups["root"].releases),
        )
        self.tally["commands acknowledged"] = len(self._crowd.acknowledged)
        for server in self._servers:
            if status := await server.end(gracefully=True):
                faults.append(f"a server stopped with status {status}")
            # A full disk stops the server's own log too, which Python remarks on.
            lines = server.log.read_text().replace("--- Logging error ---\n", "").splitlines()
            faults += [line for line in lines if "Traceback" in line or not line.startswith("{")]
        async with read_store(server.data, server.database) as store:
            caches = [each.data / "cache" for each in self._servers]
            faults += [fault async for fault in self._churn.faults(store, caches)]
            return faults + (await verify(store)).faults

    async def _jobs_have_ended(self) -> bool:
        async with self._direct() as api:
            for job in (jobs := await api.get("/api/jobs")):
                if job["status"] == "failed":
                    # A full disk fails a job, which its owner then retries.
                    self.tally[f"jobs retried after: {job['error']['message']}"] += 1
                    await api.post(f"/api/jobs/{job['id']}/retry")
        await asyncio.sleep(0.3)
        return all(job["status"] == "done" for job in jobs)

    async def _is_quiet(self) -> bool:
        seq = self._moderator.seq
        await asyncio.sleep(2.5)
        return all(client.seq == seq and not client.calls for client in (self._moderator, *self._members))

    def _direct(self) -> Api:
        return Api(f"http://127.0.0.1:{self._servers[0].port}", self._moderator.api.token)

    async def _until(self, what: str, done: Callable[[], bool | Awaitable[bool]]) -> None:
        try:
            async with asyncio.timeout(STUCK_SECONDS):
                while not (answer if isinstance(answer := done(), bool) else await answer):
                    await asyncio.sleep(0.02)
        except TimeoutError:
            logs = "\n".join(server.log.read_text()[-3000:] for server in self._servers)
            raise RuntimeError(f"stuck waiting for {what}, after {dict(self.tally)}\n{logs}") from None


async def soak(database: str, kills: int, seed: int) -> tuple[Counter[str], list[str]]:
    """What was done, and what went wrong."""
    tally, faults = Counter[str](), list[str]()
    with running_postgres() if database == "postgresql" else contextlib.nullcontext() as postgres:
        for done in range(0, kills, KILLS_PER_STORE):
            print(f"{done} of {kills} kills, {len(faults)} faults", file=sys.stderr)
            with tempfile.TemporaryDirectory(prefix="collab-soak-") as folder:
                async with mail_server() as mail:
                    run = Soak(Path(folder), f"{seed}.{done}", postgres, mail)
                    try:
                        found = await run.run(min(KILLS_PER_STORE, kills - done))
                    except Exception:
                        found = [traceback.format_exc()]
            sys.stderr.writelines(f"{fault}\n" for fault in found)
            tally.update(run.tally)
            faults += found
    return tally, faults


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "--database", choices=["sqlite", "postgresql"], help="by default, one after the other"
    )
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    options, failed = parser.parse_args(), False
    for database in [options.database] if options.database else ["sqlite", "postgresql"]:
        tally, faults = asyncio.run(soak(database, options.kills, options.seed))
        print(f"{database}, seed {options.seed}: {len(faults)} faults")
        print(*(f"{count:8,} {what}" for what, count in sorted(tally.items())), *faults, sep="\n", flush=True)
        failed = failed or bool(faults)
    sys.exit(failed)


if __name__ == "__main__":
    main()
