import asyncio
import json
import threading
from contextlib import AsyncExitStack

import pytest

from collab.errors import InputError
from collab.repositories.journal import Item
from collab.server.releases.deposit_job import StoredJournal
from collab.store.blocking import blocking_database
from collab.store.deposits import Deposits
from tests.postgres import empty_database
from tests.repositories.sword_server import SwordServer
from tests.server.releasing import finished
from tests.servers import server_in

DEPOSITS = "/api/reviews/library/deposits"
PASSWORD = "contraseña"


@pytest.fixture
def sword():
    with SwordServer() as repository:
        yield repository


async def send(http, *targets, record="r4", again=False):
    form = {
        "record": record,
        "again": again,
        "targets": json.dumps([{"user": "ana", "password": PASSWORD} | t for t in targets]),
    }
    return await http.post(DEPOSITS, data=form, files={"file": ("../tesis.pdf", b"%PDF")})


async def test_a_moderator_deposits_once_and_the_password_is_not_stored(tmp_path, sword):
    async with server_in(tmp_path, allow_private_addresses=True) as server:
        await server.review(root="ana")
        http = await server.http("mod")
        assert (await send(await server.http("ana"), {"url": sword.url})).status_code == 403
        job = await finished(http, await send(http, {"url": sword.url, "password": "no"}, {"url": sword.url}))
        assert [target["outcome"] for target in job["result"]["targets"]] == ["failed", "deposited"]
        job = await finished(http, await send(http, {"url": sword.url}))
        assert job["result"]["targets"][0]["outcome"] == "already deposited"
        assert [item.files for item in sword.items] == [[("tesis.pdf", b"%PDF")]]

        await server.site.store.jobs.move(job["id"], "done", "failed", {})
        retried = await finished(http, await http.post(f"/api/jobs/{job['id']}/retry"))
        assert "Send the form again" in retried["error"]["message"]
    stored = b"".join(path.read_bytes() for path in (tmp_path / "data").rglob("*") if path.is_file())
    assert sword.url.encode() in stored and b"contrase" not in stored


async def test_a_private_address_and_a_bad_form_are_refused(server, sword):
    await server.review()
    http = await server.http("mod")
    job = await finished(http, await send(http, {"url": sword.url}))
    assert (job["result"]["targets"][0]["outcome"], sword.requests) == ("failed", [])
    replies = [
        await send(http),
        await send(http, {"url": sword.url}, record="r99"),
        await send(http, {"url": "sword"}),
        await send(http, {"url": sword.url.replace("//", "//ana:secret@")}),
    ]
    assert [reply.json()["code"] for reply in replies] == [
        "invalid",
        "unknown_record",
        "bad_address",
        "invalid",
    ]


@pytest.fixture
async def two_servers(tmp_path):
    """A moderator's client for each, on one PostgreSQL."""
    url, servers = empty_database(), []
    async with AsyncExitStack() as stack:
        for folder in (tmp_path / "one", tmp_path / "other"):
            folder.mkdir()
            started = server_in(folder, database=url, allow_private_addresses=True)
            servers.append(await stack.enter_async_context(started))
        await servers[0].review()
        yield [await server.http("mod") for server in servers]


def hold_creation(sword):
    """The repository makes the item, sets the first event, and answers only once the second is set."""
    arrived, released = threading.Event(), threading.Event()

    def fault(request, act):
        answer = act()
        if request.method == "POST" and not arrived.is_set():
            arrived.set()
            released.wait(60)
        return answer

    sword.fault = fault
    return arrived, released


async def outcome_of(http, started):
    return (await finished(http, started))["result"]["targets"][0]["outcome"]


@pytest.mark.timeout(120)
@pytest.mark.parametrize("again", [False, True])
async def test_two_servers_given_one_deposit_at_once_make_one_item(two_servers, sword, again):
    started = await asyncio.gather(*(send(http, {"url": sword.url}, again=again) for http in two_servers))
    outcomes = await asyncio.gather(*map(outcome_of, two_servers, started))
    assert (sorted(outcomes), len(sword.items)) == (["already deposited", "deposited"], 1)


@pytest.mark.timeout(120)
async def test_a_deposit_cut_short_on_one_server_is_finished_by_another(two_servers, sword):
    (one, other), (arrived, released) = two_servers, hold_creation(sword)
    job = (await send(one, {"url": sword.url})).json()
    await asyncio.to_thread(arrived.wait, 60)
    assert (await one.delete(f"/api/jobs/{job['id']}")).is_success
    released.set()
    assert await outcome_of(other, await send(other, {"url": sword.url})) == "deposited"
    assert [item.files for item in sword.items] == [[("tesis.pdf", b"%PDF")]]


async def test_a_sender_that_has_been_overtaken_can_take_no_step(server):
    def overtake(url):
        item = Item(record="r4", collection="https://example.org/collection")
        with blocking_database(url) as (runner, database):
            slow, quick = (StoredJournal(runner, Deposits(database, "library")) for _ in range(2))
            for stage in ("creating", "done"):
                assert slow.read(item.key) == quick.read(item.key)
                quick.write(item.but(stage=stage))
                with pytest.raises(InputError, match="right now"):
                    slow.write(item.but(stage="filling"))

    await server.review()
    await asyncio.to_thread(overtake, server.site.store.database.url)
