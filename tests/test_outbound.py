import gzip
import shutil
import socket
import ssl
import subprocess

import pytest

from collab import outbound
from collab.errors import UserError
from collab.outbound import ForbiddenAddress, Interrupted, NotConnected, Outbound, OutboundError, is_public
from tests.repositories.loopback import Answer, Loopback


def get(url, *, allow_private=True, auth=None, **limits):
    with Outbound(allow_private=allow_private, **limits) as session:
        return session.request("GET", url, auth=auth)


def redirect_to(url):
    return lambda request: Answer(status=302, headers={"Location": url})


@pytest.fixture
def first_loopback_address_is_public(monkeypatch):
    monkeypatch.setattr(outbound, "is_public", lambda address: address == "127.0.0.1")


@pytest.mark.parametrize(
    "address",
    [
        *["127.0.0.1", "10.1.2.3", "172.16.0.1", "192.168.1.1", "169.254.1.1", "100.64.0.1", "0.0.0.0"],
        *["224.0.0.1", "255.255.255.255", "::", "::1", "fe80::1%eth0", "fd00::1", "fec0::1", "ff0e::1"],
        *["::ffff:127.0.0.1", "::10.0.0.1", "64:ff9b::10.0.0.1", "2002:7f00:1::", "2001::1"],
    ],
)
def test_private_and_local_addresses_are_not_public(address):
    assert not is_public(address)


@pytest.mark.parametrize("address", ["93.184.216.34", "2606:2800:220:1::1", "64:ff9b::93.184.216.34"])
def test_addresses_on_the_internet_are_public(address):
    assert is_public(address)


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost", "2130706433", "127.1", "[::ffff:127.0.0.1]"])
def test_guard_refuses_loopback_however_it_is_spelt(host):
    with Loopback(lambda request: Answer()) as server, pytest.raises(ForbiddenAddress):
        get(f"http://{host}:{server.port}/", allow_private=False)
    assert server.requests == []


def test_guard_refuses_a_redirect_to_a_private_address(first_loopback_address_is_public):
    with (
        Loopback(lambda request: Answer(), host="127.0.0.2") as private,
        Loopback(redirect_to(private.origin)) as public,
        pytest.raises(ForbiddenAddress, match=r"127\.0\.0\.2"),
    ):
        get(public.origin, allow_private=False)
    assert (len(public.requests), private.requests) == (1, [])


def test_guard_connects_to_the_address_that_it_checked(first_loopback_address_is_public, monkeypatch):
    real, looked_up = socket.getaddrinfo, []

    def resolve(host, *arguments, **options):
        looked_up.append(host)
        return real("127.0.0.1", *arguments, **options)

    with Loopback(lambda request: Answer(b"here")) as server:
        monkeypatch.setattr(socket, "getaddrinfo", resolve)
        reply = get(f"http://repository.test:{server.port}/", allow_private=False)
    assert reply.body == b"here"
    assert looked_up.count("repository.test") == 1
    assert server.requests[0].headers["Host"] == f"repository.test:{server.port}"


@pytest.mark.parametrize("url", ["file:///tmp/x", "example.org/oai", "http://", "http://a:99999/"])
def test_only_web_addresses_are_accepted(url):
    with pytest.raises(OutboundError, match="not a web address"):
        outbound.web_address(url)


def test_redirect_to_another_scheme_is_refused():
    with Loopback(redirect_to("ftp://127.0.0.1/")) as server, pytest.raises(OutboundError, match="not a web"):
        get(server.origin)


def test_endless_redirects_stop():
    with Loopback(redirect_to("/again")) as server, pytest.raises(OutboundError, match="redirects more than"):
        get(server.origin)


def test_credentials_do_not_follow_a_redirect_to_another_origin():
    with Loopback(lambda request: Answer()) as other, Loopback(redirect_to(other.origin)) as first:
        get(first.origin, auth=("ana", "secret"))
    assert "Authorization" in first.requests[0].headers
    assert "Authorization" not in other.requests[0].headers


def test_request_is_written_as_oai_pmh_demands():
    with Loopback(lambda request: Answer()) as server, Outbound(allow_private=True) as session:
        session.request("GET", f"{server.origin}/?oai", params={"resumptionToken": "a b+c/d:e"})
    [request] = server.requests
    assert request.raw_query == "oai&resumptionToken=a%20b%2Bc%2Fd%3Ae"
    assert "identity" in request.headers["Accept-Encoding"]


def test_proxy_variable_that_cannot_be_used_is_named(monkeypatch):
    monkeypatch.setenv("all_proxy", "socks://127.0.0.1:1")
    monkeypatch.delenv("no_proxy", raising=False)
    with pytest.raises(UserError, match="proxy"):
        Outbound(allow_private=True)


def test_post_is_not_redirected():
    with Loopback(redirect_to("/elsewhere")) as server, Outbound(allow_private=True) as session:
        assert session.request("POST", server.origin, content=b"x").status == 302


@pytest.mark.parametrize("body", [b"x" * 5001, gzip.compress(b"x" * 3_000_000)], ids=["plain", "gzip"])
def test_reply_over_the_limit_is_refused(body):
    with Loopback(lambda request: Answer(body)) as server, pytest.raises(OutboundError, match="5,000 bytes"):
        get(server.origin, max_bytes=5000)


def test_gzip_is_inflated_whole():
    text = b"0123456789" * 300_000
    with Loopback(
        lambda request: Answer(gzip.compress(text), headers={"Content-Encoding": "gzip"})
    ) as server:
        assert get(server.origin).body == text


@pytest.mark.parametrize(
    "answer",
    [
        Answer(b"half", headers={"Content-Length": 100}),
        Answer(gzip.compress(b"some text" * 100)[:-12]),
        Answer(hang_up=True),
        Answer(delay=5),
    ],
    ids=["short body", "short gzip", "no reply", "timeout"],
)
def test_reply_that_does_not_arrive_whole_is_an_interruption(answer):
    with Loopback(lambda request: answer) as server, pytest.raises(Interrupted):
        get(server.origin, timeout=0.3)


def test_failed_connection_does_not_show_the_password():
    with socket.socket() as unlistening:
        unlistening.bind(("127.0.0.1", 0))
        with pytest.raises(NotConnected) as raised:
            get(f"http://ana:secret@127.0.0.1:{unlistening.getsockname()[1]}/")
    assert "secret" not in str(raised.value)


@pytest.mark.skipif(not shutil.which("openssl"), reason="making a certificate needs openssl")
def test_guard_checks_the_certificate_against_the_name(
    first_loopback_address_is_public, monkeypatch, tmp_path
):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    make = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=one.test -addext subjectAltName=DNS:one.test"
    subprocess.run([*make.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    monkeypatch.setattr(outbound, "_resolve", lambda host: ["127.0.0.1"])
    with (
        Loopback(lambda request: Answer(b"here"), tls=tls) as server,
        Outbound(allow_private=False) as session,
    ):
        assert session.request("GET", f"https://one.test:{server.port}/").body == b"here"
        with pytest.raises(NotConnected, match="not valid for") as raised:
            session.request("GET", f"https://other.test:{server.port}/")
    assert raised.value.cause == "bad_certificate"
