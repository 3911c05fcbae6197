import asyncio
import json
import socket

import jsonpatch
import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from collab.client import Disconnected
from collab.kb.changes import Fuse, Rename
from collab.protocol.commands import AddToDraft, Comment, Submit, Subscribe, Unsubscribe
from collab.server.http.throttle import Throttle
from collab.server.review import fan_out, subscriber
from collab.server.routes import commands
from collab.store.database import Unavailable
from tests.servers import server_in

FUSION = {"op": "fuse", "cluster": "c5", "into": "c4"}


def comment(text):
    return {"id": text, "type": "comment", "cluster": "c1", "text": text}


async def test_a_fusion_goes_from_proposal_to_patch(server):
    await server.review(root="r1 r2")
    first, second = await server.socket("r1"), await server.socket("r2")
    snapshot = await first.next()
    assert (snapshot["type"], snapshot["group"], snapshot["calls"]) == ("snapshot", "root", [])

    await first.send(id="a1", type="propose", change=FUSION, note="too thin")
    opened, ack = await first.through("ack")
    assert (opened["type"], opened["electors"], opened["by"]) == ("call.opened", ["r1", "r2"], "r1")
    assert ack == {"type": "ack", "id": "a1", "seq": snapshot["seq"] + 1, "call": opened["call"]}

    await second.ask(id="b7", type="reply", call=opened["call"], verdict="accept")
    events = await first.through("knowledge.changed")
    assert [event["type"] for event in events] == ["reply.given", "call.closed", "knowledge.changed"]
    assert [event["seq"] - ack["seq"] for event in events] == [1, 2, 3]

    doc = jsonpatch.apply_patch(snapshot["doc"], events[-1]["patch"])
    assert doc == (await (await server.socket("mod")).next())["doc"]
    assert (doc["clusters"]["c6"]["label"], doc["clusters"]["c4"]["records"]) == ("Biología costera", 2)


async def test_bad_frames_get_errors_and_the_connection_lives_on(server):
    await server.review(root="r1 r2")
    member = await server.socket("r1")
    await member.next()
    frames = [
        ("{oops", "bad_json"),
        (b"\xff\x00", "bad_json"),
        ("", "bad_json"),
        ("[" * 100_000, "bad_json"),
        ("[]", "invalid"),
        ('{"id": "a", "type": "dance"}', "unknown_type"),
        ('{"id": "a", "type": "propose", "change": {"op": "fuse"}}', "invalid"),
        ('{"id": "a", "type": "reply", "call": "k7", "verdict": "accept"}', "unknown_call"),
        ('{"id": "a", "type": "create_group", "group": "g", "parent": "root"}', "forbidden"),
        ('{"id": "a", "type": "subscribe", "user": "nobody", "group": "root"}', "forbidden"),
        ('{"id": "a", "type": "comment", "text": "?", "record": "r99"}', "unknown_record"),
        (
            '{"id": "a", "type": "propose", "change": {"op": "fuse", "cluster": "c2", "into": "c1"}}',
            "contradictory",
        ),
    ]
    for frame, code in frames:
        await member.connection.send(frame)
        assert (await member.next())["code"] == code, frame[:80]
    assert (await member.ask(id="a", type="propose", change=FUSION))["type"] == "ack"


async def test_a_frame_past_the_limit_closes_the_socket(server):
    await server.review(root="r1")
    member = await server.socket("r1")
    with pytest.raises(ConnectionClosed):
        await member.ask(id="a", type="comment", cluster="c1", text="x" * 2**21)


async def test_a_repeated_command_gets_its_first_ack_even_after_a_restart(tmp_path):
    command = {"id": "once", "type": "propose", "change": {"op": "create", "label": "Nueva"}}
    async with server_in(tmp_path) as server:
        await server.review(root="r1 r2")
        member = await server.socket("r1")
        await member.send(**command)
        await member.send(**command)
        first, second = (await member.through("ack"))[-1], await member.next()
        assert first == second
    async with server_in(tmp_path) as server:
        member = await server.socket("r1")
        assert len((await member.next())["calls"]) == 1
        assert await member.ask(**command) == first
        assert (
            await (await server.http("r1")).post("/api/reviews/library/commands", json=command)
        ).json() == first
        assert (await member.ask(id="once", type="propose", change=FUSION))["code"] == "id_reused"
        assert (await (await server.socket("r2")).ask(id="once", type="propose", change=FUSION))[
            "type"
        ] == "ack"


async def test_resuming_brings_the_missed_events_or_else_a_snapshot(server, monkeypatch):
    moderator = await server.review(root="r1", bio="r2")
    since = moderator.seq
    for text in "abc":
        await moderator.comment(text, cluster="c1")

    missed = await (await server.socket("r1", query=f"?since={since}")).through("resumed")
    assert [message.get("text") for message in missed] == ["a", "b", "c", None]

    async def first_message(query):
        return (await (await server.socket("r1", query=query)).next())["type"]

    assert await first_message(f"?since={since + 99}") == "snapshot"
    await moderator.send(Subscribe(user="r1", group="bio"))
    assert await first_message(f"?since={since}") == "snapshot"
    since = moderator.seq
    await moderator.comment("d", cluster="c1")
    assert await first_message(f"?since={since}") == "comment.added"
    monkeypatch.setattr(commands, "MAX_MISSED_EVENTS", 0)
    assert await first_message(f"?since={since}") == "snapshot"


async def test_a_moved_member_gets_the_new_groups_knowledge(server):
    moderator = await server.review(root="r1", bio="r2")
    await (await server.client("r2")).propose(Fuse(cluster="c5", into="c4"), local=True)
    member = await server.client("r1")
    assert "c5" in member.doc.clusters
    await moderator.send(Subscribe(user="r1", group="bio"))
    await member.until(lambda: member.group == "bio")
    assert "c5" not in member.doc.clusters


async def test_a_removed_member_is_put_out_and_kept_out(server):
    moderator = await server.review(root="r1 r2")
    member, bare = await server.client("r1"), await server.socket("r1")
    await asyncio.gather(moderator.send(Unsubscribe(user="r1")), moderator.comment("secret", cluster="c1"))
    with pytest.raises(Disconnected, match="no longer in this review"):
        await member.until(lambda: False)
    assert (await bare.through("member.unsubscribed"))[-1]["user"] == "r1"
    with pytest.raises(ConnectionClosed) as closed:
        await bare.next()
    assert closed.value.rcvd.code == 4403
    with pytest.raises(InvalidStatus, match="404"):
        await server.socket("r1")


async def test_a_draft_is_private_survives_a_restart_and_is_submitted_as_one(tmp_path):
    async with server_in(tmp_path) as server:
        moderator = await server.review(root="r1 r2")
        author, seq = await server.client("r1"), moderator.seq
        await author.send(AddToDraft(change=Fuse(cluster="c5", into="c4")))
        await author.send(AddToDraft(change=Rename(cluster="c8", label="Historia secreta")))
        assert (len(author.draft.changes), author.seq) == (2, seq)
        assert "secreta" not in json.dumps(await (await server.socket("r2")).next())
    async with server_in(tmp_path) as server:
        author, other = await server.client("r1"), await server.client("r2")
        await author.reply((await other.propose(Fuse(cluster="c5", into="c4"))).call, "accept")
        assert [drafted.status for drafted in author.draft.changes] == ["contained", "admissible"]
        call = (await author.send(Submit())).call
        assert (author.calls[call].change.op, author.draft.changes) == ("batch", [])


async def test_a_reader_that_stalls_is_dropped_and_holds_up_nobody(server, monkeypatch):
    monkeypatch.setattr(subscriber, "MAX_BACKLOG_BYTES", 500_000)
    monkeypatch.setattr(commands, "_FAREWELL_SECONDS", 0.1)
    moderator = await server.review(root="slow quick")
    narrow = socket.socket()
    narrow.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    narrow.connect(("127.0.0.1", int(server.url.rpartition(":")[2])))
    slow = await server.socket("slow", sock=narrow)
    since = (await slow.next())["seq"]
    slow.connection.transport.pause_reading()
    quick = await server.client("quick")

    for _ in range(100):
        await asyncio.gather(*(moderator.comment("x" * 9000, cluster="c1") for _ in range(15)))
        if not server.site.reviews["library"].hub.sockets_of("slow"):
            break
    else:
        pytest.fail("the stalled reader was never dropped")
    await quick.until(lambda: quick.seq == moderator.seq)

    missed = await (await server.socket("slow", query=f"?since={since}")).through("resumed")
    assert [event["seq"] for event in missed[:-1]] == list(range(since + 1, moderator.seq + 1))


async def test_commands_that_arrive_together_share_a_commit(server, monkeypatch):
    moderator, log, commits = await server.review(), server.site.store.log, []
    append = log.append

    async def counted(review, commit):
        commits.append(len(commit.events))
        await append(review, commit)

    monkeypatch.setattr(log, "append", counted)
    await asyncio.gather(*(moderator.comment(str(number), cluster="c1") for number in range(100)))
    assert sum(commits) == 100
    assert max(commits) > 1


async def test_in_sections_that_rest_each_socket_gets_every_event_once_and_then_its_ack(server, monkeypatch):
    monkeypatch.setattr(fan_out, "_SECTION_SIZE", 2)
    monkeypatch.setattr(fan_out, "_REST_PER_SUBSCRIBER", 0.002)
    moderator, sockets = await server.review(root="r1"), {}
    for number in range(8):
        # Each joins while the comment before waits to be written, and some take a place that was left.
        await (await server.api("mod")).post(f"{moderator.path}/commands", **comment(f"before {number}"))
        joiner = await server.socket("r1")
        sockets[joiner] = (await joiner.next())["seq"]
        if number % 3 == 2:
            del sockets[leaver := next(iter(sockets))]
            await leaver.connection.close()
    for number, (each, since) in enumerate(sockets.items()):
        await each.send(**comment(f"own {number}"))
        *events, ack = await each.through("ack")
        assert [event["seq"] for event in events] == list(range(since + 1, ack["seq"] + 1))


@pytest.mark.parametrize("stored_anyway", [False, True])
async def test_a_failed_commit_is_not_acknowledged_and_a_retry_counts_once(
    server, monkeypatch, stored_anyway
):
    moderator, log = await server.review(root="r1"), server.site.store.log
    member, append, seq = await server.socket("r1"), log.append, moderator.seq

    async def failing(review, commit):
        monkeypatch.undo()
        if stored_anyway:
            await append(review, commit)
        raise Unavailable("the disk is full")

    monkeypatch.setattr(log, "append", failing)
    command = {"id": "a", "type": "comment", "text": "once", "cluster": "c1"}
    assert (await member.ask(**command))["code"] == "unavailable"
    assert (await member.ask(**command))["seq"] == seq + 1
    assert (await moderator.send(Comment(text="next", cluster="c1"))).seq == seq + 2


async def test_a_flood_is_refused_and_the_client_paces_itself(server):
    moderator = await server.review(root="r1")
    server.site.command_pace = Throttle(per_second=5, burst=3)
    member = await server.socket("r1")
    for number in range(30):
        await member.send(id=number, type="comment", text="hi", cluster="c1")
    answers = [(await member.through("ack", "error"))[-1] for _ in range(30)]
    assert {answer.get("code") for answer in answers} == {None, "rate_limited"}
    acks = await asyncio.gather(*(moderator.comment("hi", cluster="c1") for _ in range(5)))
    assert len({ack.seq for ack in acks}) == 5


async def test_members_see_who_comes_and_goes(server):
    moderator = await server.review(root="r1")
    member = await server.socket("r1")
    await moderator.until(lambda: "r1" in moderator.online)
    await member.connection.close()
    await moderator.until(lambda: "r1" not in moderator.online)
    assert moderator.online == {"mod"}


async def test_a_draft_that_changes_while_a_socket_opens_does_not_come_back(server, monkeypatch):
    await server.review(root="r1")
    first, read = await server.socket("r1"), server.site.reviews["library"].writer.draft
    await first.ask(type="draft", change={"op": "rename", "cluster": "c2", "label": "Descartado"})

    async def overtaken(*given):
        old = await read(*given)
        await first.ask(type="discard")
        return old

    monkeypatch.setattr(server.site.reviews["library"].writer, "draft", overtaken)
    second = await server.socket("r1")
    await second.send(type="propose", change={"op": "rename", "cluster": "c3", "label": "Otro"})
    shown = [message for message in await second.through("ack") if message["type"] == "draft"]
    assert shown[-1]["changes"] == []
