import asyncio

import httpx
import pytest
from websockets.asyncio.client import connect
from websockets.exceptions import InvalidStatus

from collab.client import Client, Disconnected
from collab.protocol.commands import Appoint, Configure, Dismiss
from collab.server.http.throttle import Throttle
from collab.store.database import Unavailable
from tests.servers import PASSWORD, ServerProcess, server_in

ANA = {"name": "Ana María", "password": PASSWORD}
INVITATIONS = "/api/reviews/library/invitations"


def secret_of(response):
    return {"link": response.json()["link"].partition("#")[2]}


async def browser(server, account=ANA):
    """A new account, signed in by cookie."""
    await (await server.api("mod")).post("/api/users", **account)
    http = await server.http()
    http.headers["X-CSRF-Token"] = (await http.post("/api/session", json=account)).json()["csrf"]
    return http


def test_the_first_serve_prints_a_link_that_makes_the_admin_once(tmp_path, collab):
    with ServerProcess(tmp_path) as server, httpx.Client(base_url=server.url, trust_env=False) as http:
        form = {**ANA, "link": server.setup_link().partition("#")[2]}
        assert http.get("/healthz").status_code == 200
        assert http.post("/api/setup", json={**form, "link": "guess"}).json()["code"] == "bad_link"
        assert http.post("/api/setup", json=form).json()["admin"] is True
        assert http.post("/api/setup", json={**form, "name": "eve"}).json()["code"] == "bad_link"
        assert "already using" in collab("serve", "--data", tmp_path, "--port", 0).stderr
        assert "cannot listen" in collab("serve", "--data", tmp_path / "other", "--port", server.port).stderr

        changed = collab(
            "user", "password", "ana maria", "--password-stdin", "--data", tmp_path, input="new password"
        )
        assert changed.returncode == 0
        assert http.get("/api/me").json()["user"] is None
        assert http.post("/api/tokens", json={**ANA, "password": "new password"}).status_code == 200


def test_the_command_line_says_what_is_wrong_with_an_account(tmp_path, collab):
    short = collab("user", "add", "ana", "--password-stdin", "--data", tmp_path, input="short")
    assert (short.returncode, short.stderr) == (
        1,
        "collab: password: String should have at least 8 characters\n",
    )


async def test_no_secret_is_stored_as_it_is(server):
    http = await browser(server)
    token = (await http.post("/api/tokens", json={})).json()["token"]
    stored = b"".join(path.read_bytes() for path in server.site.settings.data.glob("collab.db*"))
    assert b"$argon2id$" in stored
    assert not any(secret.encode() in stored for secret in (PASSWORD, token, http.cookies["collab_session"]))


async def test_a_cookie_acts_only_from_our_own_page(server):
    await server.review()
    http = await browser(server)
    await (await server.api("mod")).post("/api/reviews/library/commands", type="subscribe", user="ana maria")

    async def code(**headers):
        return (await http.post("/api/tokens", json={}, headers=headers)).json().get("code")

    assert await code(Origin=server.url) is None
    assert await code(Origin="http://evil.example") == await code(Origin="null") == "bad_origin"
    assert await code(**{"X-CSRF-Token": "guess"}) == "bad_csrf"

    url, cookie = (
        f"ws{server.url[4:]}/api/reviews/library/live",
        f"collab_session={http.cookies['collab_session']}",
    )
    with pytest.raises(InvalidStatus, match="403"):
        await connect(url, additional_headers={"Cookie": cookie}, origin="http://evil.example", proxy=None)
    async with connect(url, additional_headers={"Cookie": cookie}, origin=server.url, proxy=None) as socket:
        await http.delete("/api/session")
        await socket.wait_closed()
        assert socket.close_code == 4401


async def test_guesses_are_throttled_even_when_sent_at_once(server):
    await browser(server)
    http = await server.http()
    guesses = (http.post("/api/tokens", json={**ANA, "password": f"guess {n}"}) for n in range(8))
    assert (
        sorted(response.status_code for response in await asyncio.gather(*guesses)) == [401] * 5 + [429] * 3
    )
    assert int((await http.post("/api/session", json=ANA)).headers["Retry-After"]) > 0


def test_a_throttle_refills_at_its_rate():
    now = [0.0]
    throttle = Throttle(per_second=2, burst=3, clock=lambda: now[0])
    assert [throttle.take("a") for _ in range(4)] == [0, 0, 0, 0.5]
    assert throttle.take("b") == 0
    now[0] = 0.5
    assert [throttle.take("a") for _ in range(2)] == [0, 0.5]


async def test_revoking_a_token_or_disabling_its_owner_closes_its_sockets(server):
    await server.review(root="r1")
    http, admin = await server.http("r1"), await server.http("mod")
    token, other = (
        (await http.post("/api/tokens", json={"label": "laptop"})).json(),
        await server.client("r1"),
    )
    async with Client(server.url, "library", token["token"]) as client:
        assert (await admin.delete(f"/api/tokens/{token['id']}")).status_code == 404
        await http.delete(f"/api/tokens/{token['id']}")
        with pytest.raises(Disconnected, match="no longer valid"):
            await client.until(lambda: False)
    await other.comment("still here", cluster="c1")

    await admin.patch("/api/users/r1", json={"disabled": True})
    with pytest.raises(Disconnected):
        await other.until(lambda: False)
    assert (await http.get("/api/reviews")).status_code == 401
    assert (await admin.patch("/api/users/mod", json={"admin": False})).json()["code"] == "last_admin"


async def test_a_new_password_puts_out_everyone_else(server):
    http = await browser(server)
    token = {"Authorization": f"Bearer {(await http.post('/api/tokens', json=ANA)).json()['token']}"}
    assert (
        await http.post("/api/password", json={"current": "wrong", "password": "new secret"})
    ).status_code == 401
    assert (
        await http.post("/api/password", json={"current": PASSWORD, "password": "new secret"})
    ).status_code == 204
    assert (await http.get("/api/me")).json()["user"] == "Ana María"
    assert (await http.get("/api/me", headers=token)).status_code == 401

    reset = {
        **secret_of(await (await server.http("mod")).post("/api/users/Ana María/reset")),
        "password": PASSWORD,
    }
    elsewhere = await server.http()
    assert (await elsewhere.post("/api/password/reset", json=reset)).json()["user"] == "Ana María"
    assert (await elsewhere.post("/api/password/reset", json=reset)).json()["code"] == "bad_link"
    assert (await http.get("/api/me")).json()["user"] is None


async def test_people_sign_up_only_where_the_operator_allows(server, tmp_path):
    assert (await (await server.http()).post("/api/sign-up", json=ANA)).status_code == 403
    async with server_in(tmp_path / "open", sign_up=True) as open_server:
        http = await open_server.http()
        assert (await http.post("/api/sign-up", json=ANA)).json()["may_create"] is True
        assert (await http.post("/api/sign-up", json={**ANA, "name": "ANA MARIA"})).json()[
            "code"
        ] == "name_taken"


async def test_an_invitation_admits_as_many_as_it_says(server):
    moderator, stranger = await server.review(bio=""), await server.http()
    link = secret_of(await (await server.http("mod")).post(INVITATIONS, json={"group": "bio", "uses": 2}))
    assert (await stranger.post("/api/invitations/look", json=link)).json()["title"] == "Library"
    taken = await stranger.post(
        "/api/invitations/accept", json={**link, "name": "mod", "password": "not the one"}
    )
    assert taken.json()["code"] == "name_taken"
    assert (await stranger.post("/api/invitations/accept", json=link | ANA)).json()["user"] == "Ana María"
    assert (await (await server.http("bea")).post("/api/invitations/accept", json=link)).status_code == 200
    assert (await (await server.http("cai")).post("/api/invitations/accept", json=link)).json()[
        "code"
    ] == "bad_link"
    await moderator.until(lambda: len(moderator.members) == 2)
    assert {user: member.group for user, member in moderator.members.items()} == {
        "Ana María": "bio",
        "bea": "bio",
    }


async def test_a_newcomer_who_could_not_be_enrolled_sends_the_same_form_again(server, monkeypatch):
    async def fail(*_):
        raise Unavailable("the disk is full")

    moderator, stranger = await server.review(), await server.http()
    form = secret_of(await (await server.http("mod")).post(INVITATIONS)) | ANA
    with monkeypatch.context() as patched:
        patched.setattr(server.site.store.log, "append", fail)
        assert (await stranger.post("/api/invitations/accept", json=form)).status_code == 503
    assert (await stranger.post("/api/invitations/accept", json=form)).json()["user"] == "Ana María"
    await moderator.until(lambda: "Ana María" in moderator.members)


async def test_an_invitation_ends_with_its_time_its_revocation_or_its_inviters_authority(server):
    moderator, deputy = await server.review(bio=""), await server.http("deputy")
    await moderator.send(Appoint(user="deputy", group="bio"))
    assert (await deputy.post(INVITATIONS, json={"group": "root"})).status_code == 403

    async def works(response):
        return (await deputy.post("/api/invitations/look", json=secret_of(response))).is_success

    brief, revoked, lasting = [
        await deputy.post(INVITATIONS, json={"group": "bio", "days": d}) for d in (1e-9, 1, 1)
    ]
    await deputy.delete(f"{INVITATIONS}/{revoked.json()['id']}")
    assert [await works(response) for response in (brief, revoked, lasting)] == [False, False, True]
    await moderator.send(Dismiss(user="deputy", group="bio"))
    assert not await works(lasting)


async def test_a_name_that_is_too_long_once_composed_is_refused(server):
    account = {"name": "\N{DEVANAGARI LETTER QA}" * 40, "password": PASSWORD}
    assert (await (await server.http("mod")).post("/api/users", json=account)).status_code == 400


async def test_an_applicant_can_still_withdraw_after_the_review_stops_taking_requests(server):
    moderator, eve = await server.review(root="r1"), await server.http("eve")
    commands = "/api/reviews/library/commands"
    await moderator.send(Configure(open_to_requests=True))
    call = (await eve.post(commands, json={"type": "register"})).json()["call"]
    await moderator.send(Configure(open_to_requests=False))
    assert [review["request"] for review in (await eve.get("/api/reviews")).json()["joinable"]] == [call]
    assert (await eve.post(commands, json={"type": "withdraw", "call": call})).status_code == 200
    assert (await eve.post(commands, json={"type": "register"})).status_code == 404
