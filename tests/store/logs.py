"""A stored review that is driven with no server."""

import lzma
import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import MetaData, select
from sqlmodel import SQLModel

from collab.fulltext import terms_of
from collab.kb.changes import Fuse, Rename
from collab.kb.record_index import RecordIndex
from collab.protocol.commands import AddToDraft, Comment, CreateGroup, Propose, Reply, Subscribe
from collab.protocol.decide import create
from collab.protocol.evolve import start
from collab.server.intake.spool import INITIAL, SPOOL, spool_ontology, unspooled
from collab.server.review.round import QueuedCommand, Round
from collab.store.record_rows import new_lot_id
from collab.store.store import open_store
from collab.translate import read_ontology
from tests.samples import write_ontology

FORMAT_1 = Path(__file__).parents[1] / "public/format_1/collab.db.xz"


class Story:
    def __init__(self, store, id, state):
        self.store, self.id, self.state = store, id, state

    def decide(self, sender, *commands):
        batch = Round(self.state, datetime.now(UTC), {}, {})
        for command in commands:
            batch.take(QueuedCommand(command, sender, "fingerprint"))
        assert not [step.answered for step in batch.results if step.answered[1].refused]
        return batch

    async def do(self, sender, *commands):
        batch = self.decide(sender, *commands)
        await self.store.log.append(self.id, batch.commit)
        self.state = batch.review


async def begin(store, id="library"):
    async with store.blobs.scratch() as folder:
        lot = new_lot_id()
        knowledge = spool_ontology(read_ontology(write_ontology(folder / "sample.xml")), lot, folder)
        async with store.records.new_lot(lot, unspooled(folder / SPOOL)):
            initial = await store.blobs.put(folder / INITIAL, review=id)
            created = create("Library", "https://example.org/", initial, knowledge, datetime.now(UTC), "mod")
            await store.log.create(id, created)
    return Story(store, id, start(created))


async def eventful(store, id="library"):
    """k1 is accepted through its relay k2, k3 stays in `bio`, and k4 is open."""
    story = await begin(store, id)
    await story.do(
        "mod", CreateGroup(group="bio"), Subscribe(user="ana"), Subscribe(user="Íñigo", group="bio")
    )
    await story.do("ana", Propose(change=Fuse(cluster="c5", into="c4")))
    await story.do("Íñigo", Reply(call="k2", verdict="accept"))
    await story.do("Íñigo", Propose(change=Rename(cluster="c8", label="Crónica"), local=True))
    await story.do("ana", Propose(change=Rename(cluster="c3", label="Carbono")))
    await story.do(
        "ana", Comment(text="¿Y esto?", cluster="c2"), AddToDraft(change=Fuse(cluster="c7", into="c4"))
    )
    return story


async def everything(store):
    tables = SQLModel.metadata.tables.items()
    return {name: set(await store.database.rows(select(table))) for name, table in tables}


async def store_format_1(data, url):
    """Leave a database in format 1, with the rows of the review that was stored in it."""
    data.mkdir(exist_ok=True)
    (data / "then.db").write_bytes(lzma.decompress(FORMAT_1.read_bytes()))

    def fill(connection):
        tables = MetaData()
        tables.reflect(connection, only=lambda name, _: name in SQLModel.metadata.tables)
        with closing(sqlite3.connect(data / "then.db")) as then:
            then.row_factory = sqlite3.Row
            for table in tables.sorted_tables:
                for row in then.execute(f"SELECT * FROM {table.name}"):
                    connection.execute(table.insert(), dict(row))

    async with open_store(data, url, format="1") as store, store.database.transaction() as connection:
        await connection.run_sync(fill)
    (data / "then.db").unlink()


async def found(store, lots, **typed):
    """The identifiers of the records in some lots that a search finds."""
    entries = [entry for lot in lots for entry in await store.records.entries(lot)]
    keys = await store.records.find(RecordIndex([entries]).keys, terms_of(typed))
    return [entry.identifier for entry in entries if entry.key in keys]
