import asyncio
import os
import shutil
import sqlite3
import sys
from contextlib import closing

import pytest
from sqlalchemy import text

from collab.errors import UserError
from collab.protocol.commands import Comment
from collab.store.accounts import NewAccount
from collab.store.backup import back_up, open_backup, restore
from collab.store.store import open_store, read_store
from collab.store.verification import verify
from tests.postgres import empty_database
from tests.store.logs import begin, eventful, everything, found, store_format_1


async def test_a_deployment_moves_to_postgresql_and_back_unchanged_but_for_its_sessions(tmp_path):
    first, second, third, url = tmp_path / "1", tmp_path / "2", tmp_path / "3", empty_database()
    async with open_store(first) as store:
        story = await eventful(store)
        await store.log.save_snapshot("library", story.state)
        await store.accounts.create(NewAccount(name="ana", password=None, admin=True))
        await store.accounts.issue("token", "ana")
        await store.identities.link("https://id.example.edu", "1", "ana")
        await store.invitations.issue("library", "root", "binding", "ana", lasting=60, uses=3)
        await store.jobs.add("build", "ana", None, "{}")
        before = await everything(store)
        await store.accounts.issue("session", "ana")

    contents = await back_up(first, None, tmp_path / "a")
    assert contents == (1, story.state.seq, 9, 1)
    assert await restore(tmp_path / "a", second, url) == contents
    await back_up(second, url, tmp_path / "b")
    await restore(tmp_path / "b", third, None)

    for place in ((second, url), (third, None)):
        async with open_store(*place) as store:
            assert await everything(store) == before
            await begin(store, "another")
            lots = story.state.groups["root"].knowledge.lots
            assert await found(store, lots, q="celula") == ["r4"]
    assert (tmp_path / "a").stat().st_mode & 0o777 == 0o600
    assert sorted(path.name for path in tmp_path.iterdir()) == ["1", "2", "3", "a", "b"]


async def test_a_backup_made_amid_writes_is_of_one_moment(store, url, tmp_path):
    story = await begin(store)
    backing_up = asyncio.create_task(back_up(tmp_path / "data", url, tmp_path / "backup"))
    while not backing_up.done():
        await story.do("mod", Comment(text="Otro", cluster="c1"))
    async with open_backup(tmp_path / "backup") as backup:
        assert (await verify(backup)).faults == []
        (receipts,) = await backup.database.values(text("SELECT count(*) FROM receipts"))
    assert receipts + 1 == backing_up.result().events < story.state.seq


async def test_a_database_that_is_not_upgraded_yet_is_backed_up_in_its_own_format(url, tmp_path):
    await store_format_1(tmp_path, url)
    file = tmp_path / "before.backup"
    assert (await back_up(tmp_path, url, file)).reviews == 1
    with closing(sqlite3.connect(file)) as backup:
        assert backup.execute("SELECT version_num FROM alembic_version").fetchall() == [("1",)]
    with pytest.raises(UserError, match=r"in format 1.*make a backup"):
        await read_store(tmp_path, url).__aenter__()
    async with open_backup(file) as backup, open_store(tmp_path, url) as upgraded:
        assert await everything(backup) == await everything(upgraded)


async def test_vocabularies_are_backed_up_as_the_folder_has_them(tmp_path):
    async def moved(source, target):
        await back_up(source, None, source / "backup")
        await restore(source / "backup", target, None)
        files = (target / "authorities").rglob("[!.]*.*")
        return {file.relative_to(target / "authorities").as_posix(): file.read_text() for file in files}

    async with open_store(tmp_path / "1"):
        (tmp_path / "1/authorities/lists").mkdir(parents=True)
    files = {"unesco.vocabulary": "terms", "staff.ttl": "source", "lists/staff.csv": "names"}
    for name, content in files.items():
        (tmp_path / "1/authorities" / name).write_text(content)
    assert await moved(tmp_path / "1", tmp_path / "2") == files
    (tmp_path / "2/authorities/unesco.vocabulary").unlink()
    (tmp_path / "2/authorities/staff.ttl").write_text("another")
    assert await moved(tmp_path / "2", tmp_path / "3") == {"staff.ttl": "another", "lists/staff.csv": "names"}


async def test_nothing_is_overwritten_and_only_a_whole_backup_is_restored(tmp_path):
    data, file = tmp_path / "data", tmp_path / "backup"
    with pytest.raises(UserError, match="no database at"):
        await back_up(data, None, file)
    assert not data.exists()
    async with open_store(data) as store:
        await eventful(store)
    await back_up(data, None, file)
    with pytest.raises(UserError, match="already exists"):
        await back_up(data, None, file)
    with pytest.raises(UserError, match="already has accounts or reviews"):
        await restore(file, data, None)
    whole = file.read_bytes()
    for content in (b"", b"<html>", whole[: len(whole) // 2], whole[:-1], whole[:-8192] + bytes(8192)):
        file.write_bytes(content)
        with pytest.raises(UserError, match=r"backup: .*backup"):
            await restore(file, tmp_path / "new", None)
        assert list((tmp_path / "new").iterdir()) == []
    with pytest.raises(UserError, match="it is a folder"):
        await restore(data, tmp_path / "new", None)


async def test_a_restore_that_cannot_write_the_folders_says_that_the_database_is_restored(tmp_path):
    async with open_store(tmp_path / "1") as store:
        await begin(store)
    (tmp_path / "1/authorities").mkdir()
    (tmp_path / "1/authorities/staff.ttl").write_text("source")
    await back_up(tmp_path / "1", None, tmp_path / "backup")
    (tmp_path / "2/authorities/staff.ttl").mkdir(parents=True)
    with pytest.raises(UserError, match=r"the database was restored, but .*staff\.ttl"):
        await restore(tmp_path / "backup", tmp_path / "2", None)


async def test_a_database_file_serves_as_a_backup_with_what_its_write_ahead_log_holds(tmp_path):
    async with open_store(tmp_path / "1") as store:
        story = await eventful(store)
        # As a crash leaves it.
        shutil.copytree(tmp_path / "1", tmp_path / "copy")
    contents = await restore(tmp_path / "copy/collab.db", tmp_path / "2", None)
    assert contents == (1, story.state.seq, 9, 0)


async def test_a_backup_with_a_record_that_cannot_be_read_restores_nothing(store, url, tmp_path):
    async with open_store(tmp_path / "1") as source:
        await begin(source)
        await source.database.write(text("UPDATE records SET body = '{' WHERE identifier = 'r2'"))
    await back_up(tmp_path / "1", None, tmp_path / "backup")
    with pytest.raises(UserError, match="record r2 cannot be read"):
        await restore(tmp_path / "backup", tmp_path / "data", url)
    assert await store.log.reviews() == []


@pytest.mark.skipif(sys.platform != "linux", reason="other systems allow no such name")
async def test_a_vocabulary_whose_name_is_not_utf8_is_named(tmp_path):
    async with open_store(tmp_path):
        (tmp_path / "authorities").mkdir()
    (tmp_path / "authorities" / os.fsdecode("términos.csv".encode("latin-1"))).write_text("terms")
    with pytest.raises(UserError, match=r"t\?rminos\.csv: its name is not UTF-8"):
        await back_up(tmp_path, None, tmp_path / "backup")


async def test_backing_up_and_verifying_make_no_data_folder(tmp_path):
    url = empty_database()
    async with open_store(tmp_path / "data", url) as store:
        await begin(store)
    await back_up(tmp_path / "elsewhere", url, tmp_path / "backup")
    async with read_store(tmp_path / "elsewhere", url) as store:
        assert (await verify(store)).files == 1
    assert not (tmp_path / "elsewhere").exists()


async def test_verifying_notices_a_damaged_index_in_a_sqlite_file(tmp_path):
    async with open_store(tmp_path) as store:
        await eventful(store)
    with closing(sqlite3.connect(tmp_path / "collab.db")) as database:
        query = (
            "SELECT rootpage, page_size FROM sqlite_master, pragma_page_size WHERE name = 'ix_events_call'"
        )
        page, size = database.execute(query).fetchone()
    with (tmp_path / "collab.db").open("r+b") as file:
        file.seek((page - 1) * size)
        damaged = file.read(size).replace(b"k4", b"k5")
        file.seek((page - 1) * size)
        file.write(damaged)
    async with read_store(tmp_path) as store:
        (fault,) = (await verify(store)).faults
    assert "ix_events_call" in fault


DAMAGE = {
    "DELETE FROM events WHERE seq = 4": "event 4 is missing",
    "DELETE FROM events WHERE seq > 4": "before its snapshot",
    "UPDATE events SET body = replace(body, 'Carbono', 'Silicio')": "snapshot differs from a replay",
    "UPDATE events SET body = '{' WHERE seq = 5": "cannot be replayed",
    "UPDATE snapshots SET body = 'nonsense'": "snapshot cannot be read",
    "UPDATE chunks SET deflated = (SELECT body FROM snapshots)": "missing or damaged",
    "DELETE FROM files": "initial.xml is missing",
    "DELETE FROM records WHERE identifier = 'r1'": "9 records, of which 8",
    "UPDATE records SET body = '' WHERE identifier = 'r1'": "record r1 of lot",
    "UPDATE lots SET review = NULL": "lot of records",
}


async def test_verifying_names_each_kind_of_damage(store, url, tmp_path):
    story = await eventful(store)
    await store.log.save_snapshot("library", story.state)
    async with read_store(tmp_path / "data", url) as now:
        found = await verify(now)
    assert (found.faults, found.events, found.records, found.files) == ([], story.state.seq, 9, 1)
    for statement, fault in DAMAGE.items():
        if store.database.is_sqlite:
            statement = statement.replace("'nonsense'", "x'00'")
        async with store.database.exclusively("damage") as damaged, damaged.transaction() as connection:
            await connection.execute(text(statement))
            (named,) = (await verify(type(store)(damaged, tmp_path / "data"))).faults
            assert fault in named
            await connection.rollback()
    (store.blobs.cache / story.state.initial).write_text("cut short")
    assert "delete it" in (await verify(store)).faults[0]
