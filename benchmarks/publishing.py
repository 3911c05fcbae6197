"""Indexing a release, and answering from it, at 125,000 records against a hundredth of that.

    COLLAB_TEST_DATA=... python -m benchmarks.publishing [RECORDS]

Records are mixed from those of `lisbon` and `alberta`, 50 to a cluster. Times are the processor's, without
HTTP, and for SPARQL without the start of its process.

Then a stranger asks a real server about a release of 40,000 described subjects, against one of 400. With 0
records, only that is run.
"""

import asyncio
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

import httpx
from pyoxigraph import Store

from benchmarks.corpus import generate, repository
from benchmarks.stage import MODERATOR, REVIEW, collab_command, cpu_seconds, running, store_review
from collab.client import Client
from collab.kb.ontology import Cluster, Header, Part
from collab.kb.record import Record
from collab.protocol.commands import Ask, Publish
from collab.publish.downloads import write_thesis_files
from collab.publish.oai_headers import OaiHeaders, write_headers
from collab.publish.oai_provider import Provider
from collab.publish.public_pages import Pages
from collab.publish.record_search import RecordSearch, write_words
from collab.publish.release_index import ReleaseIndex, ReleaseInfo, write_index
from collab.publish.sparql import save_answer
from collab.publish.sparql_graph import write_graph
from collab.theses import QUESTIONS
from collab.translate.iris import DEFAULT_BASE, record_iri

NOW = datetime.now(UTC)
CLUSTER_SIZE = 50
BRANCH_SIZE = 20
TREES = (400, 40_000)
REPEATS = 20
ASKED = {
    "list of releases": "/api/releases",
    "SPARQL": f"/api/reviews/{REVIEW}/sparql?query=DESCRIBE <cluster/c7>",
    "front page": f"/id/{REVIEW}/",
    "a subject's page": f"/id/{REVIEW}/cluster/c20",
    "a subject's RDF": f"/id/{REVIEW}/cluster/c20?format=turtle",
    "search for a subject": f"/id/{REVIEW}/search?q=399",
}


def release(real: Sequence[Record], size: int) -> Iterator[Part]:
    yield Header(date="2026-01-01", global_support="1", cluster_support="25")
    for number, record in enumerate(generate(real, size)):
        if number % CLUSTER_SIZE == 0:
            cluster = number // CLUSTER_SIZE
            place = cluster % BRANCH_SIZE
            parent, level = (f"c{cluster - place}", 2) if place else (None, 1)
            yield Cluster(id=f"c{cluster}", label=record.title[:30], parent=parent, level=level)
        yield record


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def measure(real: Sequence[Record], size: int, folder: Path) -> dict[str, float]:
    file, theses, parts = folder / "index", folder / "theses", list(release(real, size))
    about = ReleaseInfo(title="Invented", base=DEFAULT_BASE, number=1, at=NOW)
    times = {
        "once: index": seconds(partial(write_index, parts, about, {}, file)),
        "once: words": seconds(partial(write_words, file, folder / "words")),
        "once: OAI-PMH headers": seconds(partial(write_headers, [(NOW, file)], folder / "headers")),
        "once: thesis ontology": seconds(partial(write_thesis_files, file, theses)),
        "once: SPARQL graph": seconds(partial(write_graph, file, folder / "graph")),
    }
    print(f"{size:,} records take {sum(each.stat().st_size for each in folder.rglob('*')) / 2**20:,.0f} MB")
    index = ReleaseIndex(file)
    words = RecordSearch(index, folder / "words")
    pages = Pages(index, "invented", "https://example.org", "en", keeps_language=False, is_public=True)
    provider = Provider(
        index, OaiHeaders(folder / "headers"), "e", NOW, "https://example.org/oai", "a@example.org"
    )
    [last] = index.read([size - 1])

    def harvest(**arguments: str) -> bytes:
        return provider.answer([("verb", "ListRecords"), *arguments.items()], NOW)

    def query(text: str) -> object:
        return list(Store.read_only(str(folder / "graph")).query(text))

    late = f"e/ListRecords/oai_dc/0/9//{size - 100}/{size - 100}/{size}"
    requests = {
        "front page": lambda: pages.home([]),
        "a cluster's page": lambda: pages.cluster("c0", 30),
        "a record's page": lambda: pages.record(index.find(last.record.identifier)),
        "search, two words": lambda: pages.search(words, "gestao hospitalar", "", 1),
        "search, a common word": lambda: pages.search(words, "estudo", "", 1),
        "ListRecords, first page": lambda: harvest(metadataPrefix="oai_dc"),
        "ListRecords, last page": lambda: harvest(resumptionToken=late),
        "SPARQL, one record": lambda: query(f"DESCRIBE <{record_iri(DEFAULT_BASE, last.record.identifier)}>"),
    }
    times |= {name: statistics.median(seconds(ask) for _ in range(5)) for name, ask in requests.items()}
    for each in QUESTIONS:
        save = partial(save_answer, folder / "graph", each.sparql, folder / f"answer-{each.number}")
        times[f"once: question {each.number}"] = seconds(save)
    return times


def thesaurus(size: int) -> Iterator[Part]:
    yield Header(date="2026-01-01", global_support="0", cluster_support="0", own_names=True)
    for number in range(size):
        place = number % 5
        yield Cluster(
            id=f"c{number}",
            label=f"Tema {number}",
            parent=f"c{number - place}" if place else None,
            level=2 if place else 1,
            alt_labels={"": (f"Materia {number}",)},
            scope_notes={"": "Una nota inventada."},
        )


async def publish(url: str, token: str) -> None:
    async with Client(url, REVIEW, token) as client:
        await client.send(Ask(kind="agreement"))
        for _ in range(3):
            await client.until(lambda: client.inbox)
            await client.reply(client.inbox[0].call, "accept")
        await client.send(Publish(release=1))


def measure_stranger(size: int, data: Path) -> dict[str, tuple[float, float, int]]:
    """For each request once the release is prepared: the server's processor time, the wait, and the bytes."""
    tokens = asyncio.run(store_review(data, thesaurus(size), [MODERATOR]))
    costs = {}
    with (
        running(collab_command(data)) as server,
        httpx.Client(base_url=server.url, timeout=600, trust_env=False) as http,
    ):
        asyncio.run(publish(server.url, tokens[MODERATOR]))

        def cost(path: str, repeats: int) -> tuple[float, float, int]:
            spent, start = cpu_seconds(server.pid), time.perf_counter()
            replies = [http.get(path).raise_for_status() for _ in range(repeats)]
            taken = cpu_seconds(server.pid) - spent, time.perf_counter() - start
            return taken[0] / repeats, taken[1] / repeats, len(replies[0].content)

        for name, path in ASKED.items():
            costs[f"{name}, first"] = cost(path, 1)
        http.get(f"/api/reviews/{REVIEW}/oai?verb=Identify")
        return costs | {name: cost(path, REPEATS) for name, path in ASKED.items()}


def main() -> None:
    if size := int(sys.argv[1]) if sys.argv[1:] else 125_000:
        real = [*repository("lisbon"), *repository("alberta")]
        with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
            small, large = measure(real, size // 100, Path(one)), measure(real, size, Path(other))
        for name, taken in large.items():
            ratio = taken / small[name]
            print(f"{name:26} {small[name] * 1000:9,.1f} ms {taken * 1000:11,.1f} ms {ratio:7.1f}x")
    with tempfile.TemporaryDirectory() as folder:
        trees = [measure_stranger(subjects, Path(folder, str(subjects))) for subjects in TREES]
    print(f"The server's time, the wait and the size, at {TREES[0]:,} and at {TREES[1]:,} subjects")
    for name in trees[0]:
        cells = (
            f"{cpu * 1000:8,.1f} ms {wait * 1000:9,.1f} ms {size:7,} B"
            for cpu, wait, size in (each[name] for each in trees)
        )
        print(f"{name:28}", *cells, sep=" |")


if __name__ == "__main__":
    main()
