import asyncio
import hashlib

import pytest
from sqlalchemy import text

from collab.errors import UserError
from collab.kb.changes import Rename
from collab.protocol.commands import AddToDraft, Comment, Discard, Subscribe
from collab.store import event_log
from collab.store.database import DuplicateKey
from tests.store.logs import begin, eventful


def comment(**given):
    return Comment(text="Sí", cluster="c1", **given)


async def last_seqs(store, review=None):
    return {id: head.seq for id, head in (await store.log.heads(review)).items()}


async def test_the_log_reads_back_in_order_and_replays_to_the_same_state(store, monkeypatch):
    monkeypatch.setattr(event_log, "_PAGE", 4)
    story, _ = await eventful(store), await begin(store, "other")

    async def seqs(**bounds):
        return [event.seq async for page in store.log.read("library", **bounds) for event, _ in page]

    assert await seqs() == list(range(1, story.state.seq + 1))
    assert await seqs(after=2, until=10) == list(range(3, 11))
    assert await store.log.replay("library") == story.state
    assert await last_seqs(store) == {"library": story.state.seq, "other": 1}
    assert await last_seqs(store, "other") == {"other": 1}
    assert await store.log.heads("no\0such") == {}


async def test_a_commit_that_comes_second_stores_nothing(store):
    story = await begin(store)
    await story.do("mod", Subscribe(user="mod"))
    late = story.decide(
        "mod", comment(id="late"), comment(), AddToDraft(change=Rename(cluster="c2", label="Q"))
    )
    await story.do("mod", comment())
    with pytest.raises(DuplicateKey):
        await store.log.append("library", late.commit)
    assert await store.log.replay("library") == story.state
    assert await store.log.receipts("library", [("mod", "late")]) == {}
    assert (await store.log.drafts("library", ["mod"]))["mod"].changes == ()


async def test_a_review_id_is_taken_once_and_the_losers_records_are_removed(store):
    await begin(store)
    with pytest.raises(DuplicateKey):
        await begin(store)
    assert await store.database.values(text("SELECT count(*) FROM records")) == [9]


async def test_any_command_id_has_its_own_receipt(store):
    huge = int.from_bytes(hashlib.shake_256(b"seed").digest(1700))
    ids = [7, "7", 2**63, -1, "nul\0", "nul\ufffd", "😀" * 128, huge, huge + 1]
    story = await begin(store)
    await story.do("mod", *(comment(id=id) for id in ids))
    receipts = await store.log.receipts("library", [("mod", id) for id in ids] + [("ana", 7)])
    assert receipts.keys() == {("mod", id) for id in ids}
    assert len({receipt.ack for receipt in receipts.values()}) == len(ids)
    with pytest.raises(DuplicateKey):
        await story.do("mod", comment(id=huge))


async def test_a_draft_is_replaced_and_emptied(store):
    story = await eventful(store)
    await story.do("ana", AddToDraft(change=Rename(cluster="c2", label="Q")))
    drafts = await store.log.drafts("library", ["ana", "mod"])
    assert ([change.label for change in drafts["ana"].changes], drafts["mod"].changes) == (["Q"], ())
    await story.do("ana", Discard())
    assert (await store.log.drafts("library", ["ana"]))["ana"].changes == ()


async def test_a_snapshot_equals_a_replay_and_never_goes_back(store):
    story = await eventful(store)
    earlier = story.state
    await store.log.save_snapshot("library", earlier)
    assert await store.log.snapshot("library") == earlier
    await story.do("ana", comment())
    assert await store.log.replay("library", await store.log.snapshot("library")) == story.state
    await store.log.save_snapshot("library", story.state)
    await store.log.save_snapshot("library", earlier)
    assert await store.log.snapshot("library") == story.state


async def test_no_snapshot_is_saved_of_a_log_that_was_rewritten_or_deleted(store):
    story = await begin(store)
    generation = (await store.log.heads())["library"].generation
    for review, known in (("library", "an earlier one"), ("deleted", generation)):
        with pytest.raises(event_log.LogReplaced):
            await store.log.save_snapshot(review, story.state, known)
        assert await store.log.snapshot(review) is None
    await store.log.save_snapshot("library", story.state, generation)
    assert await store.log.snapshot("library") == story.state


async def test_a_snapshot_of_another_version_is_passed_over_and_a_newer_event_is_refused(store):
    story = await eventful(store)
    await store.log.save_snapshot("library", story.state)
    await store.database.write(text("UPDATE snapshots SET version = 99"))
    assert await store.log.snapshot("library") is None
    assert await store.log.replay("library") == story.state
    await store.database.write(text("UPDATE events SET version = 99 WHERE seq = 3"))
    with pytest.raises(UserError, match="newer Collab"):
        await store.log.replay("library")


async def test_writers_take_turns(store):
    story = await begin(store)

    async def write():
        async with store.log.turn("library") as stored:
            story.state = await stored.replay("library")
            await stored.append("library", story.decide("mod", comment()).commit)

    await asyncio.gather(*(write() for _ in range(25)))
    assert await last_seqs(store) == {"library": 26}


async def test_history_finds_calls_by_what_and_whom_they_concern(store):
    await eventful(store)
    history = store.history

    async def calls(**about):
        return [story[0].call for story in await history.decisions("library", **about)]

    assert await calls() == ["k4", "k3", "k1"]
    assert await calls(limit=1, before=2**31 - 1) == ["k4"]
    assert await calls(cluster="c5") == ["k1"]
    assert await calls(user="Íñigo") == ["k3", "k1"]
    assert await calls(group="bio", kind="change") == ["k3"]
    assert await calls(user="ANA") == await calls(cluster="c%") == await calls(record="\0") == []
    assert {event.call for event in (await history.stories("library", ["k1"]))[0]} == {"k1", "k2"}
    assert [event.text for event in await history.comments("library", "cluster", "c2")] == ["¿Y esto?"]
    assert (await history.reverts("library", ["k1", "k4", "k\0"])).keys() == {"k1"}
    for revision, fused in ((0, False), (1, True)):
        then = await store.log.tree_at("library", await history.seq_of_revision("library", "root", revision))
        assert ("c5" not in then.groups["root"].knowledge.clusters) == fused


async def test_an_event_is_unread_until_its_reader_marks_it(store):
    story = await eventful(store)
    await story.do("Íñigo", comment(), comment())
    *_, first, second = await store.history.unread("library", "ana", [])
    for _ in range(2):
        await store.history.mark_read("library", "ana", [first.seq])
    assert [
        event for event in await store.history.unread("library", "ana", []) if event.seq >= first.seq
    ] == [second]
    assert first in await store.history.unread("library", "mod", [])
    assert first not in await store.history.unread("library", "mod", ["Íñigo"])
