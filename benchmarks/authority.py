"""Look-ups among 100,000 local names, as a share of the request rate of an empty Starlette route.

    COLLAB_TEST_DATA=... python -m benchmarks.authority

The names are invented from the words of real ones, at their real frequencies. One uvicorn process serves
both routes over loopback. Local look-ups have no cache, and no search is repeated. Rates are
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
from pathlib import Path
from urllib.parse import quote

import uvicorn
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from collab.authority import Authorities, Kind, serve
from collab.metadata import Report, read_records
from collab.text import fold

NAMES = 100_000
ROUNDS = 9
REQUESTS = 200
PATH = "/api/author/personal"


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


def run_server(folder: Path, listener: socket.socket) -> None:
    authorities = Authorities(folder)

    async def empty(request: Request) -> Response:
        return Response()

    async def look_up(request: Request) -> Response:
        reply = await serve(await authorities.sources(), PATH, request.query_params)
        return Response(reply.body, reply.status, reply.headers, reply.media_type)

    async def clock(request: Request) -> Response:
        return Response(str(time.process_time()))

    app = Starlette(routes=[Route("/empty", empty), Route(PATH, look_up), Route("/clock", clock)])
    uvicorn.Server(uvicorn.Config(app, log_level="error", timeout_keep_alive=60)).run([listener])


def get(connection: HTTPConnection, target: str) -> bytes:
    connection.request("GET", target)
    reply = connection.getresponse()
    assert reply.status == 200, reply.read()
    return reply.read()


def fetch(connection: HTTPConnection, targets: Sequence[str]) -> tuple[float, list[bytes]]:
    """The server's seconds for each request, and the replies."""
    start = float(get(connection, "/clock"))
    bodies = [get(connection, target) for target in targets]
    return (float(get(connection, "/clock")) - start) / len(targets), bodies


def measure(port: int, held: list[str], absent: list[str]) -> None:
    connection = HTTPConnection("127.0.0.1", port)
    fetch(connection, ["/empty", f"{PATH}?name=warm+up"])
    ways = {way: (typed, held) for way, typed in TYPINGS.items()} | {"not held": (str, absent)}
    times: dict[str, list[float]] = {way: [] for way in ("empty route", *ways)}
    right = dict.fromkeys(ways, 0)
    for _ in range(ROUNDS):
        times["empty route"].append(fetch(connection, ["/empty"] * REQUESTS)[0])
        for way, (typed, names) in ways.items():
            wanted = [names.pop() for _ in range(REQUESTS)]
            seconds, bodies = fetch(connection, [f"{PATH}?name={quote(typed(name))}" for name in wanted])
            times[way].append(seconds)
            firsts = [found[0]["label"] if found else "" for found in map(loads, bodies)]
            right[way] += sum(fold(first) == fold(name) for first, name in zip(firsts, wanted, strict=True))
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
        Authorities(Path(folder)).add("names", BytesIO(skos.encode()), "names.ttl", kind=Kind.PERSONAL)
        print(f"{NAMES:,} names indexed in {time.process_time() - start:.1f} s")
        server = multiprocessing.get_context("spawn").Process(
            target=run_server, args=(Path(folder), listener)
        )
        server.start()
        try:
            chance.shuffle(held)
            measure(listener.getsockname()[1], held, absent)
        finally:
            server.terminate()
            server.join()


if __name__ == "__main__":
    main()
