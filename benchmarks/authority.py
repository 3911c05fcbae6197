"""Look-ups among 100,000 local names, as a share of the request rate of an empty Starlette route.

    COLLAB_TEST_DATA=... python -m benchmarks.authority

The names are invented from the words of real ones, at their real frequencies. One uvicorn process serves
both the whole of Collab, with its authorities open, and a bare application with the empty route, over
loopback. Local look-ups have no cache, and no search is repeated. Rates are
requests for each second of the server's processor time: the client's time would flatter the ratio.
"""

import multiprocessing
import os
import random
import socket
import statistics
import tempfile
import time
from collections.abc import Callable, Sequence
from http.client import HTTPConnection
from io import BytesIO
from json import dumps, loads
from multiprocessing.queues import Queue
from pathlib import Path
from urllib.parse import quote

import uvicorn
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import Receive, Scope, Send

from collab.authority import Authorities, EntryKind
from collab.metadata import Report, read_records
from collab.server.http.app import build_app
from collab.server.http.routing import all_routes
from collab.server.settings import Settings
from collab.server.site import open_site
from collab.server.startup import run
from collab.store.accounts import NewAccount
from collab.text import fold

NAMES = 100_000
ROUNDS = 9
REQUESTS = 200
PATH = "/api/author/personal"
SIGNED_IN = "as held, with a token"


def invented_names(data: Path, count: int, chance: random.Random) -> list[str]:
    records = read_records([data / "repositories" / name for name in ("cuenca", "lisbon")], Report())
    real = sorted(
        {agent.name for record in records for agent in record.creators if agent.name.count(",") == 1}
    )
    surnames, given = (
        [
            word
            for name in real
            for word in name.split(",")[part].split()[:2]
            if word.isalpha() and word.istitle() and len(word) > 2
        ]
        for part in (0, 1)
    )
    names: dict[str, None] = {}
    while len(names) < count:
        family, first = chance.choices(surnames, k=2), chance.choices(given, k=chance.choice((1, 2, 2)))
        names[f"{' '.join(family)}, {' '.join(first)}"] = None
    return list(names)


def direct(name: str) -> str:
    return fold(" ".join(reversed(name.split(", "))))


def with_initials(name: str) -> str:
    family, given = name.split(", ")
    return f"{family}, {' '.join(word[0] + '.' for word in given.split())}"


def with_a_slip(name: str) -> str:
    return name[:2] + name[3] + name[2] + name[4:] if name[3].isalpha() else name[:2] + name[1:]


TYPINGS: dict[str, Callable[[str], str]] = {
    "as held": str,
    "direct order, no accents": direct,
    "initials": with_initials,
    "a slip": with_a_slip,
}


def run_server(folder: Path, listener: socket.socket, tokens: "Queue[str]") -> None:
    async def empty(request: Request) -> Response:
        return Response()

    async def clock(request: Request) -> Response:
        return Response(str(time.process_time()))

    async def serve() -> None:
        async with open_site(Settings(data=folder, open_authorities=True), "") as site:
            await site.start_services(all_routes().services)
            await site.store.accounts.create(NewAccount(name="ana", password=None))
            tokens.put((await site.store.accounts.issue("token", "ana"))[0])
            bare, collab = Starlette(routes=[Route("/empty", empty), Route("/clock", clock)]), build_app(site)

            async def app(scope: Scope, receive: Receive, send: Send) -> None:
                await (collab if scope["path"] == PATH else bare)(scope, receive, send)

            config = uvicorn.Config(app, lifespan="off", log_level="error", timeout_keep_alive=60)
            await uvicorn.Server(config).serve([listener])

    run(serve())


def get(connection: HTTPConnection, target: str, token: str = "") -> bytes:
    connection.request("GET", target, headers={"Authorization": f"Bearer {token}"} if token else {})
    reply = connection.getresponse()
    assert reply.status == 200, reply.read()
    return reply.read()


def fetch(connection: HTTPConnection, targets: Sequence[str], token: str = "") -> tuple[float, list[bytes]]:
    """The server's seconds for each request, and the replies."""
    start = float(get(connection, "/clock"))
    bodies = [get(connection, target, token) for target in targets]
    return (float(get(connection, "/clock")) - start) / len(targets), bodies


def measure(port: int, token: str, held: list[str], absent: list[str]) -> None:
    connection = HTTPConnection("127.0.0.1", port)
    fetch(connection, ["/empty", f"{PATH}?name=warm+up"])
    ways = {way: (typed, held) for way, typed in TYPINGS.items()} | {"not held": (str, absent)}
    times: dict[str, list[float]] = {way: [] for way in ("empty route", *ways, SIGNED_IN)}
    right = dict.fromkeys(ways, 0)
    for _ in range(ROUNDS):
        times["empty route"].append(fetch(connection, ["/empty"] * REQUESTS)[0])
        for way, (typed, names) in ways.items():
            wanted = [names.pop() for _ in range(REQUESTS)]
            seconds, bodies = fetch(connection, [f"{PATH}?name={quote(typed(name))}" for name in wanted])
            times[way].append(seconds)
            firsts = [found[0]["label"] if found else "" for found in map(loads, bodies)]
            right[way] += sum(fold(first) == fold(name) for first, name in zip(firsts, wanted, strict=True))
        targets = [f"{PATH}?name={quote(held.pop())}" for _ in range(REQUESTS)]
        times[SIGNED_IN].append(fetch(connection, targets, token)[0])
    medians = {way: statistics.median(seconds) for way, seconds in times.items()}
    medians["all five, evenly"] = statistics.mean(medians[way] for way in ways)
    for way, seconds in medians.items():
        first = f"{right[way] / ROUNDS / REQUESTS:7.1%} first" if way in TYPINGS else ""
        print(f"{way:26} {1 / seconds:7,.0f}/s {medians['empty route'] / seconds:6.2f} {first}")


def main() -> None:
    chance = random.Random(0)
    names = invented_names(Path(os.environ["COLLAB_TEST_DATA"]), NAMES + ROUNDS * REQUESTS, chance)
    chance.shuffle(names)
    held, absent = names[:NAMES], names[NAMES:]
    label = "<http://www.w3.org/2004/02/skos/core#prefLabel>"
    skos = "".join(f"<{number}> {label} {dumps(name)} .\n" for number, name in enumerate(held))
    with tempfile.TemporaryDirectory() as folder, socket.create_server(("127.0.0.1", 0)) as listener:
        start = time.process_time()
        Authorities(Path(folder, "authorities")).add(
            "names", BytesIO(skos.encode()), "names.ttl", kind=EntryKind.PERSONAL
        )
        print(f"{NAMES:,} names indexed in {time.process_time() - start:.1f} s")
        context = multiprocessing.get_context("spawn")
        tokens: Queue[str] = context.Queue()
        server = context.Process(target=run_server, args=(Path(folder), listener, tokens))
        server.start()
        try:
            chance.shuffle(held)
            measure(listener.getsockname()[1], tokens.get(timeout=300), held, absent)
        finally:
            server.terminate()
            server.join()


if __name__ == "__main__":
    main()
