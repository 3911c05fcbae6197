import asyncio
import json
import shutil
import ssl
import subprocess
from contextlib import asynccontextmanager

import pytest
from websockets.asyncio.server import serve

from collab.client import Api, Client, Disconnected, ServerError, api
from collab.errors import UserError
from collab.protocol.commands import Comment
from tests.samples import write_ontology
from tests.servers import REVIEW


@asynccontextmanager
async def stand_in(server, refuse=lambda socket, request: None, **options):
    """A server that greets with a real snapshot. Gives its address, and a queue of the sockets that open."""
    moderator = await server.review(root="mod")
    snapshot, sockets = json.dumps([await moderator.api.get(moderator.path)]), asyncio.Queue()

    async def greet(socket):
        await socket.send(snapshot)
        sockets.put_nowait(socket)
        await socket.wait_closed()

    async with serve(greet, "127.0.0.1", 0, process_request=refuse, **options) as listening:
        scheme = "https" if "ssl" in options else "http"
        yield f"{scheme}://127.0.0.1:{listening.sockets[0].getsockname()[1]}", sockets


@pytest.mark.parametrize(
    "url",
    [
        "localhost:8000",
        "http://",
        "http://[",
        "http://localhost:80a",
        "http://localhost/#/x",
        "HTTP://localhost",
    ],
)
def test_malformed_address_is_refused(url):
    with pytest.raises(UserError, match="is not a server's address"):
        Api(url)


async def test_address_of_a_page_is_told_from_the_servers(server):
    await server.review(root="mod")
    with pytest.raises(Disconnected, match="without a page's path"):
        async with Client(f"{server.url}/reviews/{REVIEW}", REVIEW, await server.token("mod")):
            pass


async def test_commands_sent_together_under_one_id_each_get_their_own_answer(server):
    client = await server.review(root="mod")
    sending = (client.send(Comment(id="same", cluster="c8", text=text)) for text in ("One", "Two", "One"))
    first, other, repeat = await asyncio.gather(*sending, return_exceptions=True)
    assert other.code == "id_reused" and repeat.seq == first.seq


async def test_client_outlasts_a_proxy_that_answers_404_while_the_server_restarts(server):
    statuses = iter([None, 404, 403, 502])

    def proxy(socket, request):
        return (status := next(statuses, None)) and socket.respond(status, "No backend")

    async with stand_in(server, proxy) as (url, sockets), Client(url, REVIEW, "token"):
        await (await sockets.get()).close(1012)
        assert "since=" in (await asyncio.wait_for(sockets.get(), 20)).request.path


async def test_first_connection_gives_the_servers_reason_for_any_refusal(server):
    body = json.dumps({"type": "error", "code": "rate_limited", "message": "Too many sockets"})
    async with stand_in(server, lambda socket, request: socket.respond(429, body)) as (url, _):
        with pytest.raises(Disconnected, match="Too many sockets"):
            await Client(url, REVIEW, "token").__aenter__()


async def test_leaving_closes_the_socket_normally(server):
    async with stand_in(server) as (url, sockets):
        async with Client(url, REVIEW, "token"):
            socket = await sockets.get()
        await socket.wait_closed()
    assert socket.close_code == 1000


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl is not on the PATH")
async def test_socket_and_routes_trust_the_same_certificates(server, tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    make = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*make.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)

    def routes(socket, request):
        return socket.respond(200, "[]") if request.path == "/api/bots" else None

    async with stand_in(server, routes, ssl=tls) as (url, _):
        with pytest.raises(Disconnected, match="certificate"):
            await Client(url, REVIEW, "token").__aenter__()
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        async with Client(url, REVIEW, "token") as client:
            assert await client.api.get("/api/bots") == []


async def test_page_in_place_of_json_is_a_server_error(server):
    def portal(socket, request):
        return socket.respond(200, "<html>")

    async with stand_in(server, portal) as (url, _), Api(url) as caught:
        with pytest.raises(ServerError, match="did not answer with JSON"):
            await caught.get("/api/me")


async def test_proxy_that_cannot_be_used_is_named(server, monkeypatch):
    monkeypatch.setattr(api, "_THIS_MACHINE", ())
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    for name in ("http_proxy", "https_proxy"):
        monkeypatch.setenv(name, server.url.replace("http", "socks5"))
    with pytest.raises(Disconnected, match="cannot be reached"):
        await Client(server.url, REVIEW, "token").__aenter__()
    async with Api(server.url) as proxied:
        with pytest.raises(ServerError, match="cannot be reached"):
            await proxied.get("/api/me")


async def test_token_may_end_with_its_files_newline_and_a_malformed_one_is_not_shown(server):
    await server.review(root="mod")
    async with Client(server.url, REVIEW, f"{await server.token('mod')}\n") as client:
        assert (await client.api.get("/api/me"))["user"] == "mod"
    with pytest.raises(UserError, match="token") as refused:
        Api(server.url, "secret…")
    assert "secret" not in str(refused.value)


async def test_query_in_the_path_is_kept(server):
    client = await server.review(root="mod")
    assert (await client.api.get(f"{client.path}/records?cluster=c3"))["total"] == 2
    page = await client.api.get(f"{client.path}/records?cluster=c3", limit=1)
    assert (page["total"], len(page["records"])) == (2, 1)


async def test_files_can_be_named_by_strings(server, tmp_path):
    admin = await server.api("mod")
    await admin.create_review("sent", "Sent", str(write_ontology(tmp_path / "sent.xml")))
    await (await server.client("mod", "sent")).download("initial.xml", str(tmp_path / "got.xml"))
    assert "Manglares" in (tmp_path / "got.xml").read_text("utf-8")


async def test_client_that_was_never_entered_says_so(server):
    with pytest.raises(Disconnected, match="async with"):
        await Client(server.url, REVIEW, "token").comment("Hello", cluster="c8")
