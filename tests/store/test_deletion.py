import time

import pytest
from sqlalchemy import text
from sqlmodel import SQLModel

from collab.protocol.commands import Comment
from collab.store import deletion
from collab.store.accounts import NewAccount
from collab.store.database import Unavailable
from collab.store.store import open_store
from collab.store.verification import verify
from tests.store.logs import begin, eventful, everything, found, store_format_1

# What belongs to the whole server. Files go when nothing has them, and a bot's account by `bot_of`.
OF_NO_REVIEW = {"users", "files", "chunks", "folder_files", "presence", "deleted_logs"}


def test_every_table_leads_to_a_review_or_to_an_account_or_is_known_not_to():
    def leads(table):
        above = {key.referred_table for key in table.foreign_key_constraints} - {table}
        return table.name in ("reviews", "users") or "review" in table.c or any(map(leads, above))

    assert {name for name, table in SQLModel.metadata.tables.items() if not leads(table)} <= OF_NO_REVIEW


async def delete(store, review):
    assert await deletion.delete_review(store.database, review, (await store.log.heads())[review])


async def put(store, content, **options):
    async with store.blobs.scratch() as folder:
        (folder / "file").write_text(content)
        return await store.blobs.put(folder / "file", **options)


async def indexed_words(store):
    async with store.database.transaction() as connection:
        if store.database.is_sqlite:
            await connection.execute(
                text("CREATE VIRTUAL TABLE temp.words USING fts5vocab(main, record_search, row)")
            )
        return await connection.scalar(
            text(f"SELECT count(*) FROM {'temp.words' if store.database.is_sqlite else 'record_search'}")
        )


async def test_the_tables_end_as_if_the_review_had_never_been(store):
    await store.accounts.create(NewAccount(name="ana", password=None))
    kept = await eventful(store, "kept")
    before = await everything(store)

    story = await eventful(store)
    await store.log.save_snapshot("library", story.state)
    await store.history.mark_read("library", "ana", [1])
    await store.accounts.create(NewAccount(name="robot", password=None, bot_of="library"))
    await store.accounts.issue("token", "robot")
    await store.invitations.issue("library", "root", "binding", "ana", lasting=60, uses=1)
    await store.jobs.add("graft", "ana", "library", f'"{await put(store, "uploaded", lasting=60)}"')
    await put(store, "translated", review="library")
    await delete(store, "library")
    await deletion.sweep(store)

    # The two began with the same file.
    assert await everything(store) | {"deleted_logs": set()} == before
    assert {path.name for path in store.blobs.cache.iterdir()} == {kept.state.initial}
    assert (await verify(store)).faults == []
    lots = kept.state.groups["root"].knowledge.lots
    assert await found(store, lots, q="celula") == ["r4"]


async def test_a_review_of_format_1_leaves_no_row_and_no_word_in_the_index(url, tmp_path):
    await store_format_1(tmp_path, url)
    async with open_store(tmp_path, url) as store:
        await delete(store, "library")
        await deletion.sweep(store)
        assert {name for name, rows in (await everything(store)).items() if rows} == {
            "users",
            "credentials",
            "deleted_logs",
        }
        assert await indexed_words(store) == 0


async def test_a_failure_deletes_nothing_and_what_a_kill_leaves_is_swept_later(store, monkeypatch):
    await eventful(store)
    before = await everything(store)

    async def fail(*_):
        raise Unavailable("cut short")

    with monkeypatch.context() as failing, pytest.raises(Unavailable):
        failing.setattr(deletion, "release_files", fail)
        await delete(store, "library")
    assert await everything(store) == before

    await delete(store, "library")
    assert (await store.log.reviews(), (await verify(store)).faults) == ([], [])
    again = await begin(store)
    await deletion.sweep(store)
    found = await verify(store)
    assert (found.records, found.faults, await store.blobs.digests()) == (9, [], {again.state.initial})


async def test_a_review_that_has_moved_on_is_not_deleted(store):
    story = await begin(store)
    head = (await store.log.heads())["library"]
    await story.do("mod", Comment(text="Un momento", cluster="c1"))
    assert not await deletion.delete_review(store.database, "library", head)
    assert await store.log.replay("library") == story.state


async def test_a_file_stays_for_as_long_as_a_job_or_a_folder_has_it(store, tmp_path, monkeypatch):
    await begin(store)
    await store.accounts.create(NewAccount(name="ana", password=None))
    (tmp_path / "data/authorities").mkdir()
    (tmp_path / "data/authorities/staff.csv").write_text("listed")
    await store.folders.sync(tmp_path / "data")
    listed, uploaded = [await put(store, content, review="library") for content in ("listed", "uploaded")]
    await store.jobs.add("build", "ana", None, f'"{uploaded}"')
    await delete(store, "library")
    await deletion.sweep(store)
    assert await store.blobs.digests() == {listed, uploaded}
    later = time.time() + 31 * 86400
    monkeypatch.setattr(time, "time", lambda: later)
    await deletion.sweep(store)
    assert await store.blobs.digests() == {listed}


async def test_the_cache_keeps_what_a_job_has_or_goes_on_from_and_nothing_that_is_nobody_s(store):
    await store.accounts.create(NewAccount(name="ana", password=None))
    job = await store.jobs.add("build", "ana", None, '{"pages_of": "0123456789abcdef"}')
    kept = {f"harvest-{job.id}", "harvest-0123456789abcdef", "scratch-1"}
    for name in (*kept, "harvest-fedcba9876543210", "vectors"):
        (store.blobs.cache / name).mkdir(parents=True)
    await deletion.sweep(store)
    assert {path.name for path in store.blobs.cache.iterdir()} == kept


async def test_the_file_of_a_review_that_never_started_goes_but_not_while_it_is_starting(store):
    async with store.records.new_lot("l1", []):
        digest = await put(store, "initial", review="unborn")
        await deletion.sweep(store)
        assert await store.blobs.digests() == {digest}
    await deletion.sweep(store)
    assert await store.blobs.digests() == set()
