"""Records, search, files, accounts, invitations and jobs."""

import asyncio
import hashlib
import random
import shutil
import time

import pytest
from sqlalchemy import text

from collab.errors import UserError
from collab.fulltext import terms_of
from collab.kb.record import Record
from collab.store.accounts import NameTaken, NewAccount
from collab.store.database import Unavailable
from collab.store.record_rows import NewRecord
from collab.store.verification import verify
from tests.store.logs import begin, found


async def test_records_come_back_as_they_arrived_in_the_order_asked_for(store):
    records = [Record(identifier=f"oai:{n}", title=f"Año {n} 😀") for n in range(600)]
    rows = [NewRecord.of(record, "l1", "c1").prepared() for record in records]
    async with store.records.new_lot("l1", [rows[:100], rows[100:]], [{"url": "https://example.org/oai"}]):
        entries = await store.records.entries("l1")
        assert await store.records.read(entries[::-1]) == records[::-1]
        assert await store.records.sources(["l1"]) == [{"url": "https://example.org/oai"}]
        assert await store.records.unclaimed_lots(older_than=-1) == ["l1"]
    assert await store.records.entries("l1") == []
    assert await store.records.find(range(10_000), terms_of({"q": "año"})) == []


async def test_search_finds_the_same_records_in_every_database(store):
    lots = (await begin(store)).state.groups["root"].knowledge.lots
    await begin(store, "other")
    searches = [
        ({"q": "CELULA"}, "r4"),
        ({"q": "quím"}, "r1 r2 r3"),
        ({"title": "química"}, "r1"),
        ({"keyword": "marina", "title": "mang"}, "r6"),
        ({"q": "oaxaca vegetal"}, "r8"),
        ({"q": "la"}, "r4 r9"),
        ({"q": "arrecifes OR célula"}, ""),
        ({"q": "'fundó':* & \"ciudad\" \\ \0"}, "r9"),
        ({"author": "química"}, ""),
    ]
    for typed, expected in searches:
        assert sorted(await found(store, lots, **typed)) == expected.split(), typed


async def test_a_huge_record_in_any_alphabet_can_be_stored_and_found(store):
    chance = random.Random(1)
    noise = " ".join(
        "".join(chr(chance.randrange(0x20000, 0x2A000)) for _ in range(150)) for _ in range(2000)
    )
    record = Record(identifier="x" * 3000, title="Ελληνικά 東京", keywords=[{"value": noise}])
    async with store.records.new_lot("l1", [[NewRecord.of(record, "l1", "c1").prepared()]]):
        assert await store.records.read(await store.records.entries("l1")) == [record]
        assert len(await found(store, ["l1"], title="ελλην 東")) == 1


async def put(store, content, **options):
    async with store.blobs.scratch() as folder:
        (folder / "file").write_bytes(content)
        return await store.blobs.put(folder / "file", **options)


def empty_cache(store):
    shutil.rmtree(store.blobs.cache)
    store.blobs.cache.mkdir()


async def test_files_outlive_the_cache_and_damage_is_noticed(store):
    big = random.Random(1).randbytes(2 * 2**20 + 1)
    digests = await asyncio.gather(put(store, big), put(store, big), put(store, b""))
    empty_cache(store)
    assert [(await store.blobs.path(sha256)).read_bytes() for sha256 in digests] == [big, big, b""]
    empty_cache(store)
    await store.database.write(text("DELETE FROM chunks WHERE number = 1"))
    with pytest.raises(UserError, match="missing or damaged"):
        await store.blobs.path(digests[0])


async def test_a_file_lasts_as_long_as_anyone_needs_it(store):
    passing, kept = await put(store, b"a", lasting=-1), await put(store, b"b", lasting=-1)
    await put(store, b"b")
    await put(store, b"b", lasting=-1)
    await store.blobs.prune(older_than=-1)
    assert await store.database.values(text("SELECT sha256 FROM chunks")) == [kept]
    assert (await store.blobs.path(kept)).read_bytes() == b"b"
    with pytest.raises(UserError, match="missing"):
        await store.blobs.path(passing)


async def test_names_ignore_case_and_accents_and_a_new_password_revokes(store):
    accounts = store.accounts
    await accounts.create(NewAccount(name="Íñigo", password="correct horse"))
    with pytest.raises(NameTaken):
        await accounts.create(NewAccount(name="INIGO", password=None))
    assert (await accounts.verify("inigo", "correct horse")).name == "Íñigo"
    assert await accounts.find("inigo\0") is None
    (kept, session), (lost, _) = (
        await accounts.issue("session", "Íñigo"),
        await accounts.issue("token", "Íñigo"),
    )
    await accounts.set_password("Íñigo", "battery staple", keeping=session.id)
    assert (await accounts.holder("session", kept))[1] == session.id
    assert await accounts.holder("token", lost) is await accounts.holder("token", kept) is None


async def test_a_credential_ends_when_it_expires_is_revoked_or_its_owner_is_disabled(store):
    accounts = store.accounts
    await accounts.create(NewAccount(name="ana", password=None))
    lasting = (None, None, -1)
    good, revoked, expired = [(await accounts.issue("token", "ana", lasting=time))[1].id for time in lasting]
    assert [await accounts.revoke(id=id) for id in (revoked, revoked, "\0")] == [True, False, False]
    assert await accounts.still_valid({good, revoked, expired, *map(str, range(260_000))}) == {good}
    await accounts.change("ana", disabled=True)
    assert await accounts.still_valid({good}) == set()


async def test_an_invitation_is_used_no_more_often_than_it_allows(store):
    await begin(store)
    await store.accounts.create(NewAccount(name="mod", password=None))
    link, invitation = await store.invitations.issue("library", "root", "binding", "mod", lasting=60, uses=3)
    assert sum(await asyncio.gather(*(store.invitations.take_use(invitation.id) for _ in range(8)))) == 3
    assert await store.invitations.find(link) is None
    await store.invitations.return_use(invitation.id)
    assert (await store.invitations.find(link)).uses_left == 1


async def test_a_job_ends_in_only_one_way(store):
    await store.accounts.create(NewAccount(name="ana", password=None))
    job = await store.jobs.add("build", "ana", None, "{}")
    moves = (store.jobs.move(job.id, "running", end, {"note": "\0"}) for end in ("done", "cancelled"))
    assert sorted(await asyncio.gather(*moves)) == [False, True]
    assert await store.jobs.find(status="running") == await store.jobs.find(id="\0") == []
    await store.jobs.prune(older_than=-1)
    assert await store.jobs.find() == []


async def test_the_cache_can_be_deleted_under_a_running_store(store):
    sha256 = await put(store, b"kept")
    shutil.rmtree(store.blobs.cache)
    await store.blobs.prune(older_than=0)
    assert (await store.blobs.path(sha256)).read_bytes() == b"kept"


def days_later(monkeypatch, days):
    now = time.time() + days * 86400
    monkeypatch.setattr(time, "time", lambda: now)


async def test_half_a_file_cannot_be_read_and_is_not_kept(store, monkeypatch):
    big, write = random.Random(1).randbytes(2 * 2**20), store.database.write

    async def until_full(statement):
        if await store.database.values(text("SELECT 1 FROM chunks")):
            raise Unavailable("the disk is full")
        return await write(statement)

    with monkeypatch.context() as patch, pytest.raises(Unavailable):
        patch.setattr(store.database, "write", until_full)
        await put(store, big)
    with pytest.raises(UserError, match="missing"):
        await store.blobs.path(hashlib.sha256(big).hexdigest())
    assert (await verify(store)).faults == []
    days_later(monkeypatch, 2)
    await store.blobs.prune(older_than=0)
    assert await store.database.values(text("SELECT sha256 FROM chunks")) == []


async def test_a_vocabulary_is_kept_until_it_is_replaced(store, tmp_path, monkeypatch):
    (tmp_path / "authorities").mkdir()
    for content in (b"first", b"the second"):
        (tmp_path / "authorities/terms.vocabulary").write_bytes(content)
        await store.folders.sync(tmp_path)
    days_later(monkeypatch, 400)
    await store.blobs.prune(older_than=0)
    (kept,) = await store.database.values(text("SELECT sha256 FROM chunks"))
    assert (await store.blobs.path(kept)).read_bytes() == b"the second"
