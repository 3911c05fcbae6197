"""Deleting a review, on one server and on two."""

from contextlib import AsyncExitStack

import pytest
from websockets.exceptions import ConnectionClosed

from collab.protocol.commands import Appoint, Close, Publish, Reopen
from collab.server import periodic
from collab.store import deletion, peers
from collab.store.deletion import delete_review
from tests.postgres import empty_database
from tests.samples import write_ontology
from tests.server.releasing import finished, release
from tests.servers import server_in
from tests.waiting import eventually

REVIEW = "/api/reviews/library"
SECRET = "xochiquetzal"


def files_with(folder, word):
    files = (path for path in folder.rglob("*") if path.is_file())
    return [path.relative_to(folder) for path in files if word.encode() in path.read_bytes().lower()]


def cache_of(server):
    return {path.name for path in server.site.store.blobs.cache.glob("*") if "scratch" not in path.name}


async def close_code(socket):
    with pytest.raises(ConnectionClosed) as closed:
        await socket.through()
    return closed.value.rcvd.code


async def test_nothing_of_it_is_left_in_any_file_and_the_other_review_keeps_its_own(server, tmp_path):
    await server.review(id="other")
    http, public = await server.http("mod"), await server.http()
    for made in ("files/current.xml", "workbook.xlsx", "doubts"):
        await http.get(f"/api/reviews/other/{made}")
    others = cache_of(server)

    file = write_ontology(tmp_path / "secret.xml", [(SECRET, 0, []), ("Dioses", 1, [f"Sobre {SECRET}"])])
    job = await finished(http, await http.post("/api/builds", files={"file": file.read_bytes()}))
    await http.post(f"/api/builds/{job['id']}/review", json={"id": "library", "title": SECRET})
    moderator = await server.client("mod")
    await http.post(f"{REVIEW}/commands", json={"type": "subscribe", "user": "mod"})
    await moderator.comment(SECRET, cluster="c1")
    bot = (await http.post(f"{REVIEW}/bots", json={"name": SECRET})).json()
    link = (await http.post(f"{REVIEW}/invitations", json={})).json()["link"].partition("#")[2]
    await release(moderator, moderator)
    await moderator.send(Publish(release=1))
    pages = ["/id/library/", f"{REVIEW}/releases/1/skos.ttl", f"{REVIEW}/oai?verb=Identify"]
    assert [(await public.get(page, follow_redirects=True)).status_code for page in pages] == [200] * 3
    for made in ("files/current.xml", "workbook.xlsx", "doubts"):
        (await http.get(f"{REVIEW}/{made}")).raise_for_status()
    assert len(files_with(tmp_path / "data", SECRET)) > 5

    assert (await http.delete(REVIEW)).json()["code"] == "review_open"
    assert (await http.get("/api/reviews/other/deletion")).json() == {"was_public": False}
    await moderator.send(Close())
    socket = await server.socket("mod")
    assert (await http.delete(REVIEW)).status_code == 204

    assert files_with(tmp_path / "data", SECRET) == []
    assert cache_of(server) == others
    assert await close_code(socket) == 4403
    assert [(await public.get(page, follow_redirects=True)).status_code for page in pages] == [404] * 3
    assert (await public.get("/api/releases")).json() == []
    assert (await public.post("/api/invitations/look", json={"link": link})).status_code == 403
    assert (
        await public.get("/api/me", headers={"Authorization": f"Bearer {bot['token']}"})
    ).status_code == 401
    assert (await http.delete(REVIEW)).status_code == 404
    assert [review["id"] for review in (await http.get("/api/reviews")).json()["reviews"]] == ["other"]


async def test_a_page_that_slept_through_it_does_not_resume_in_the_next_review_of_that_id(server):
    seq = (await (await server.review(root="ana")).send(Close())).seq
    await (await server.http("mod")).delete(REVIEW)
    await server.review(root="ana bea cai")
    for since, greeting in ((seq, "snapshot"), (seq + 1, "resumed")):
        assert (await (await server.socket("ana", query=f"?since={since}")).next())["type"] == greeting


async def test_a_bot_that_moderates_cannot_delete(server):
    moderator, http = await server.review(), await server.http("mod")
    token = (await http.post(f"{REVIEW}/bots", json={"name": "robot"})).json()["token"]
    await moderator.send(Appoint(user="robot"))
    await moderator.send(Close())
    assert (await http.delete(REVIEW, headers={"Authorization": f"Bearer {token}"})).status_code == 403


async def test_a_server_that_was_killed_halfway_finishes_when_it_starts_again(tmp_path):
    async with server_in(tmp_path) as server:
        await (await server.review()).send(Close())
        assert await delete_review(
            server.site.store.database, "library", server.site.reviews["library"].writer.head
        )
    assert files_with(tmp_path / "data", "oaxaca")
    async with server_in(tmp_path) as server:
        await eventually(lambda: not cache_of(server))
    assert files_with(tmp_path / "data", "oaxaca") == []


async def test_a_deletion_that_waited_behind_another_finds_no_review(server, monkeypatch):
    async def second(*arguments):
        assert await delete_review(*arguments)
        return await delete_review(*arguments)

    delete_review = deletion.delete_review
    monkeypatch.setattr(deletion, "delete_review", second)
    await (await server.review()).send(Close())
    response = await (await server.http("mod")).delete(REVIEW)
    assert (response.status_code, response.json()["code"]) == (404, "unknown_review")


@pytest.fixture
async def two_servers(tmp_path, monkeypatch):
    url = empty_database()
    monkeypatch.setattr(periodic, "RECHECK_SECONDS", 3600)
    async with AsyncExitStack() as stack:
        yield [
            await stack.enter_async_context(server_in(tmp_path, data=tmp_path / name, database=url))
            for name in "ab"
        ]


async def test_another_server_drops_it_with_its_sockets_and_its_cache(two_servers):
    one, other = two_servers
    await (await one.review(root="ana")).send(Close())
    socket = await other.socket("ana")
    await (await other.http("ana")).get(f"{REVIEW}/files/current.xml")
    assert cache_of(other)
    await (await one.http("mod")).delete(REVIEW)
    assert await close_code(socket) == 4403
    await eventually(lambda: not cache_of(other))


async def test_a_server_that_heard_nothing_never_takes_a_new_review_for_the_deleted_one(
    two_servers, monkeypatch
):
    one, other = two_servers
    monkeypatch.setattr(peers.Peers, "notify", lambda *_: None)
    await (await one.review(root="ana")).send(Close())
    socket = await other.socket("mod")
    await (await one.http("mod")).delete(REVIEW)
    await (await one.review(root="bea")).send(Close())

    # The old log was as long as the new one is.
    assert (await socket.ask(**Reopen().model_dump()))["code"] == "unavailable"
    assert (await (await other.http("ana")).get(REVIEW)).status_code == 404
    assert (await (await other.http("bea")).get(REVIEW)).json()["closed"]
