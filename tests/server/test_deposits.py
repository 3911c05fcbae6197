import json

import pytest

from tests.repositories.sword_server import SwordServer
from tests.server.releasing import finished
from tests.servers import server_in

DEPOSITS = "/api/reviews/library/deposits"
PASSWORD = "contraseña"


@pytest.fixture
def sword():
    with SwordServer() as repository:
        yield repository


async def send(http, *targets, record="r4"):
    form = {
        "record": record,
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
