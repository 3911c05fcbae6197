"""Records, stored whole in the lots that brought them."""

import asyncio
import json
import time
from collections.abc import AsyncIterator, Iterable, Sequence
from contextlib import aclosing, asynccontextmanager
from functools import cache
from typing import Any

from pydantic import TypeAdapter
from sqlalchemy import delete, insert, select, update

from collab.kb.changes import Graft, Harvest
from collab.kb.knowledge import Origin
from collab.kb.record import Record
from collab.kb.record_index import StoredRecord
from collab.parallel import batches
from collab.store import search_index
from collab.store.database import Database
from collab.store.record_rows import ROWS_PER_COMMIT, PreparedRecord
from collab.store.tables import Lot, RecordRow, table_of

_lots, _records = table_of(Lot), table_of(RecordRow)
_LOT_CHANGE: TypeAdapter[Harvest | Graft] = TypeAdapter(Harvest | Graft)

BODIES_AT_ONCE = 500
_PAGE = 1000
"""Rows that take the event loop a few milliseconds."""


class Records:
    def __init__(self, database: Database) -> None:
        self._database = database

    @asynccontextmanager
    async def new_lot(
        self, lot: str, batches: Iterable[Sequence[PreparedRecord]], sources: Sequence[dict[str, Any]] = ()
    ) -> AsyncIterator[None]:
        """Store a lot.

        It is removed again at the end of the block, unless it has been given to a review by then.
        """
        await self._database.write(
            insert(_lots).values(id=lot, sources=json.dumps(sources), created=time.time())
        )
        try:
            for rows in batches:
                await self._add(lot, rows)
            yield
        finally:
            await asyncio.shield(self.abandon_lot(lot))

    async def _add(self, lot: str, rows: Sequence[PreparedRecord]) -> None:
        stored = [{"lot": lot, **row.columns} for row in rows]
        latest = (
            select(_records.c.identifier, _records.c.key).filter_by(lot=lot).order_by(_records.c.key.desc())
        )
        async with self._database.transaction() as connection:
            await connection.execute(insert(_records), stored)
            # Not RETURNING, which SQLite has had only since 3.35.
            keys = {row.identifier: row.key for row in await connection.execute(latest.limit(len(rows)))}
            indexed = [{"rowid": keys[row.columns["identifier"]], **row.words} for row in rows]
            await connection.execute(search_index.index_statement(self._database.is_sqlite), indexed)

    async def offer_lot(self, review: str, change: Harvest | Graft) -> None:
        """Give a complete lot to a review, where its change can now be proposed."""
        values = {"review": review, "change": change.model_dump_json()}
        await self._database.write(update(_lots).filter_by(id=change.lot).values(values))

    async def abandon_lot(self, lot: str) -> None:
        """Remove a lot that no review has claimed."""
        unclaimed = select(_lots.c.id).filter_by(id=lot, review=None)
        if self._database.is_sqlite and await self._database.rows(unclaimed):
            await self._unindex(lot)
        some = select(_records.c.key).where(_records.c.lot.in_(unclaimed)).limit(10 * ROWS_PER_COMMIT)
        while await self._database.write(delete(_records).where(_records.c.key.in_(some))):
            pass
        await self._database.write(delete(_lots).filter_by(id=lot, review=None))

    async def _unindex(self, lot: str) -> None:
        """Remove a lot's records together with their words, so that no record's are removed twice."""
        with self._database.translated_errors():
            async with aclosing(search_index.indexed_words(self._database, lot, ROWS_PER_COMMIT)) as pages:
                async for page in pages:
                    these = _records.c.key.in_([row["rowid"] for row in page])
                    async with self._database.transaction() as connection:
                        if left := set(await connection.scalars(select(_records.c.key).where(these))):
                            await connection.execute(
                                search_index.UNINDEX, [row for row in page if row["rowid"] in left]
                            )
                            await connection.execute(delete(_records).where(these))
        await search_index.compact(self._database)

    async def unclaimed_lots(self, *, older_than: float) -> list[str]:
        query = select(_lots.c.id).filter_by(review=None).where(_lots.c.created < time.time() - older_than)
        return await self._database.values(query)

    async def lot_changes(self, review: str, lots: Iterable[str]) -> dict[str, Harvest | Graft]:
        query = select(_lots.c.id, _lots.c.change).filter_by(review=review).where(_lots.c.id.in_(set(lots)))
        return {
            id: _LOT_CHANGE.validate_json(change) for id, change in await self._database.rows(query) if change
        }

    async def sources(self, lots: Sequence[str]) -> list[dict[str, Any]]:
        """Where these lots were harvested from, in their order."""
        rows = await self._database.rows(select(_lots.c.id, _lots.c.sources).where(_lots.c.id.in_(lots)))
        return [
            source
            for row in sorted(rows, key=lambda row: lots.index(row.id))
            for source in json.loads(row.sources)
        ]

    async def entries(self, lot: str) -> list[StoredRecord]:
        columns = _records.c
        query = select(columns.key, columns.identifier, columns.origin_lot, columns.home).filter_by(lot=lot)
        # Records that share an origin share one object.
        origin = cache(lambda lot, home: Origin(lot=lot, home=home))
        entries: list[StoredRecord] = []
        while rows := await self._database.rows(
            query.where(columns.key > (entries[-1].key if entries else 0)).order_by(columns.key).limit(_PAGE)
        ):
            entries += (
                StoredRecord(key, identifier, origin(first, home)) for key, identifier, first, home in rows
            )
        return entries

    async def read(self, entries: Sequence[StoredRecord]) -> list[Record]:
        """The records as they arrived, in the order asked for."""
        records: list[Record] = []
        for some in batches(entries, BODIES_AT_ONCE):
            records += map(Record.model_validate_json, await self.bodies(some))
        return records

    async def bodies(self, entries: Sequence[StoredRecord]) -> list[str]:
        """The JSON of at most `BODIES_AT_ONCE` records."""
        keys = [entry.key for entry in entries]
        rows = await self._database.rows(
            select(_records.c.key, _records.c.body).where(_records.c.key.in_(keys))
        )
        by_key = {row.key: row.body for row in rows}
        return [by_key[key] for key in keys]

    async def find(self, keys: range, terms: Sequence[tuple[str, str]]) -> list[int]:
        """Those of these keys whose records have all the terms."""
        (found,) = await self._database.values(
            search_index.search_query(self._database.is_sqlite, keys, terms)
        )
        return list(json.loads(f"[{found or ''}]"))
