import asyncio
import socket

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import event, text
from sqlmodel import SQLModel

from collab.errors import UserError
from collab.store.database import Database
from collab.store.letters import queued_letter
from collab.store.migrations import FORMAT, format_of
from collab.store.store import open_store, read_store
from collab.store.verification import verify
from collab.store.write_backs import WriteBackEntries
from tests.postgres import empty_database, shared_postgres
from tests.store.logs import begin, store_format_1


async def test_the_migrations_make_the_declared_tables(store):
    def differences(connection):
        options = {"include_name": lambda name, *_: "record_search" not in (name or "")}
        return compare_metadata(MigrationContext.configure(connection, opts=options), SQLModel.metadata)

    async with store.database.transaction() as connection:
        assert await connection.run_sync(differences) == []
    assert await format_of(store.database) == FORMAT


async def test_a_database_of_format_1_is_brought_up_to_date_with_its_log_and_files(url, tmp_path):
    await store_format_1(tmp_path, url)
    async with open_store(tmp_path, url) as store:
        (review,) = await store.log.reviews()
        await store.history.mark_read(review, "ana", [1])
        await store.mailboxes.set_email("ana", "ana@example.org")
        await store.letters.add([queued_letter("warning", recipient="ana", review=review)])
        assert (await store.letters.next_due()).recipient in await store.mailboxes.reachable(["ana"])
        journal = WriteBackEntries(store.database, review)
        await journal.replace("example.edu/server/api", "item", None, "{}")
        assert await journal.sites() == {"example.edu/server/api": 1}
        assert (await format_of(store.database), (await verify(store)).faults) == (FORMAT, [])
        state = await store.log.replay(review)
        held = set(await store.database.values(text("SELECT sha256 FROM review_files")))
        assert held >= {state.initial, *state.groups["root"].releases[0].files.values()}


@pytest.mark.parametrize("address", ["collab.db", "sqlite://", "mysql://ana@db/x", "postgresql://db:port/x"])
def test_an_address_that_names_no_usable_database_is_refused(address):
    with pytest.raises(UserError, match="must be sqlite:///FILE or postgresql://"):
        Database(address)


async def test_a_newer_database_is_refused(store, url, tmp_path):
    await store.database.write(text("UPDATE alembic_version SET version_num = '99'"))
    for opening in (open_store, read_store):
        with pytest.raises(UserError, match="in format 99"):
            async with opening(tmp_path / "data", url):
                pass


async def test_a_store_that_is_being_read_stands_still(store, url, tmp_path):
    await begin(store)
    async with read_store(tmp_path / "data", url) as then:
        await begin(store, "later")
        assert await then.log.reviews() == ["library"]


async def test_every_sqlite_connection_has_a_write_ahead_log_and_syncs_in_full(tmp_path):
    query = "SELECT * FROM pragma_journal_mode, pragma_synchronous, pragma_foreign_keys"
    async with open_store(tmp_path) as store:
        writer = store.database._direct._writer
        assert await writer.run(lambda connection: connection.execute(query).fetchall()) == [("wal", 2, 1)]
        async with store.database.transaction() as connection:
            assert (await connection.execute(text(query))).all() == [("wal", 2, 1)]


async def test_servers_that_start_together_migrate_once(tmp_path):
    async def start(number):
        async with open_store(tmp_path / str(number), url) as store:
            return await format_of(store.database)

    url = empty_database()
    assert await asyncio.gather(*map(start, range(3))) == [FORMAT] * 3


async def test_a_read_survives_connections_that_broke_in_the_pool(tmp_path):
    url = empty_database()
    async with open_store(tmp_path, f"{url}?sslmode=disable") as store:
        await asyncio.gather(*(store.log.reviews() for _ in range(4)))
        shared_postgres().disconnect(url)
        assert await store.log.reviews() == []


async def test_a_database_out_of_reach_is_named_without_its_password(tmp_path):
    postgres = shared_postgres()
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        wrong = {
            "does not exist": postgres.url("nowhere"),
            "authentication failed": postgres.url().replace("@", "x@"),
            "Connect call failed": postgres.url().replace(
                f":{postgres.port}/", f":{closed.getsockname()[1]}/"
            ),
            "sslmode": f"{postgres.url()}?sslmode=perhaps",
            "URL cannot be read": f"postgresql://ana:{postgres.password}@/collab?host=127.0.0.1&port=x",
        }
        for cause, url in wrong.items():
            with pytest.raises(UserError, match=cause) as refusal:
                async with open_store(tmp_path, url):
                    pass
            assert postgres.password not in str(refusal.value)


async def test_a_write_ahead_log_that_grew_behind_a_reader_shrinks_again(tmp_path):
    async with open_store(tmp_path) as store:
        await store.database.write(text("CREATE TABLE ballast (body)"))
        async with read_store(tmp_path):
            await store.database.write(text("INSERT INTO ballast VALUES (zeroblob(40000000))"))
        for _ in range(2):
            await store.database.write(text("INSERT INTO ballast VALUES (1)"))
        assert (tmp_path / "collab.db-wal").stat().st_size < 20_000_000


async def test_nothing_needs_the_returning_clause_that_sqlite_lacked_before_3_35(tmp_path):
    statements = []

    def note(connection, cursor, statement, *_):
        statements.append(statement)

    async with open_store(tmp_path) as store:
        event.listen(store.database._writers.sync_engine, "before_cursor_execute", note)
        await begin(store)
        await store.blobs.prune(older_than=0)
    assert any("INTO records" in statement for statement in statements)
    assert [statement for statement in statements if "RETURNING" in statement] == []


async def test_a_turn_sees_the_one_before_it_whatever_isolation_postgresql_defaults_to(tmp_path):
    async def count_and_add(number):
        async with store.database.exclusively("counting") as alone:
            (count,) = await alone.values(text("SELECT count(*) FROM reviews"))
            await asyncio.sleep(0.1)
            await alone.write(text(f"INSERT INTO reviews VALUES ('{number}', 0)"))
        return count

    url = empty_database()
    name = url.rpartition("/")[2]
    shared_postgres().run(f"ALTER DATABASE {name} SET default_transaction_isolation = 'repeatable read'")
    async with open_store(tmp_path, url) as store:
        assert sorted(await asyncio.gather(*map(count_and_add, range(4)))) == [0, 1, 2, 3]
