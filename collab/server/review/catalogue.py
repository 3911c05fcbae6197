"""A review's records, as one group's knowledge has them."""

import asyncio
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain, islice

from collab import fulltext
from collab.kb.budget import spend
from collab.kb.changes.amend import amended
from collab.kb.knowledge import Knowledge
from collab.kb.ontology import Cluster, Part
from collab.kb.record import Record
from collab.kb.record_index import RecordIndex, StoredRecord
from collab.parallel import batches
from collab.server.review import slow_work
from collab.store.blocking import blocking_database
from collab.store.records import BODIES_AT_ONCE, Records

_KEPT_INDEXES = 3


class Catalogue:
    def __init__(self, records: Records) -> None:
        self._records = records
        self._indexes: dict[tuple[str, ...], RecordIndex] = {}
        self._loading = asyncio.Lock()

    def clear(self) -> None:
        self._indexes = {}

    async def record_index(self, knowledge: Knowledge) -> RecordIndex:
        """Built on first need: votes, fusions and snapshots do without."""
        if knowledge.lots not in self._indexes:
            async with self._loading:
                if knowledge.lots not in self._indexes:
                    lots = [await self._records.entries(lot) for lot in knowledge.lots]
                    self._indexes[knowledge.lots] = await asyncio.to_thread(RecordIndex, lots)
                    if len(self._indexes) > _KEPT_INDEXES:
                        del self._indexes[next(iter(self._indexes))]
        return self._indexes[knowledge.lots]

    async def find(self, knowledge: Knowledge, identifiers: Iterable[str]) -> list[StoredRecord]:
        record_index = await self.record_index(knowledge)
        wanted = list(identifiers)

        def found() -> list[StoredRecord]:
            spend(len(wanted) / 5)
            return [entry for identifier in wanted if (entry := record_index.find(knowledge, identifier))]

        return await slow_work.run(slow_work.READING, found)

    async def by_cluster(
        self, knowledge: Knowledge, clusters: Sequence[str]
    ) -> dict[str, list[StoredRecord]]:
        return await asyncio.to_thread((await self.record_index(knowledge)).by_cluster, knowledge, clusters)

    async def entries(self, knowledge: Knowledge) -> list[StoredRecord]:
        """Of every record that it holds, in the tree's order."""
        held = await self.by_cluster(knowledge, list(knowledge.descendants(None)))
        return list(chain.from_iterable(held.values()))

    async def page(
        self, knowledge: Knowledge, clusters: Sequence[str], offset: int, limit: int
    ) -> list[StoredRecord]:
        """Some of the records that these clusters hold, one cluster after another."""
        wanted, start, passed = [], offset, 0
        for cluster in clusters:
            size = knowledge.clusters[cluster].records
            if passed + size <= offset:
                start -= size
            elif passed < offset + limit:
                wanted.append(cluster)
            passed += size
        held = await self.by_cluster(knowledge, wanted)
        return list(islice(chain.from_iterable(held.values()), start, start + limit)) if wanted else []

    async def search(self, knowledge: Knowledge, typed: Mapping[str, str]) -> list[StoredRecord]:
        """The records that have every word, in order of arrival."""
        if not (terms := fulltext.terms_of(typed)):
            return []
        record_index = await self.record_index(knowledge)
        keys = await self._records.find(record_index.keys, terms)
        # The index knows records as they arrived, so the amended ones are read and tried one by one.
        entries = await self.find(knowledge, knowledge.amended)
        tried = await self.read(knowledge, entries)

        def found() -> list[StoredRecord]:
            spend(len(keys) / 5 + 10 * len(tried))
            corrected = set(knowledge.amended)
            as_arrived = record_index.with_keys(knowledge, keys)
            matching = [entry for entry in as_arrived if entry.identifier not in corrected]
            for entry, record in zip(entries, tried, strict=True):
                if fulltext.matches(terms, fulltext.searchable(record)):
                    matching.append(entry)
            return sorted(matching)

        return await slow_work.run(slow_work.READING, found)

    async def read(self, knowledge: Knowledge, entries: Sequence[StoredRecord]) -> list[Record]:
        return [amended(record, knowledge) for record in await self._records.read(entries)]

    def stream(
        self, runner: asyncio.Runner, knowledge: Knowledge, entries: Sequence[StoredRecord]
    ) -> Iterator[Record]:
        """`read` for a worker process, which holds only some of the records at a time."""
        for some in batches(entries, BODIES_AT_ONCE):
            yield from runner.run(self.read(knowledge, some))


@contextmanager
def stored_ontology(database_url: str, knowledge: Knowledge) -> Iterator[Iterator[Part]]:
    """The whole stream of some knowledge with its records, for a worker process."""
    with stored_bodies(database_url, knowledge) as parts:
        yield (record_in(part, knowledge) if isinstance(part, str) else part for part in parts)


@contextmanager
def stored_bodies(database_url: str, knowledge: Knowledge) -> Iterator[Iterator[Part | str]]:
    """`stored_ontology` with each record as its stored JSON, for `record_in` to read on another core."""

    def parts() -> Iterator[Part | str]:
        held = runner.run(Catalogue(records).by_cluster(knowledge, list(knowledge.descendants(None))))
        pages = batches(chain.from_iterable(held.values()), BODIES_AT_ONCE)
        bodies = chain.from_iterable(runner.run(records.bodies(page)) for page in pages)
        for part in knowledge.parts():
            yield part
            if isinstance(part, Cluster):
                yield from islice(bodies, len(held[part.id]))

    with blocking_database(database_url) as (runner, database):
        records = Records(database)
        yield parts()


def record_in(body: str, knowledge: Knowledge) -> Record:
    return amended(Record.model_validate_json(body), knowledge)
