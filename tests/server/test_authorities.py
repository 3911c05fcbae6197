import json

import pytest
from lxml import etree

from collab.errors import UserError
from tests.servers import server_in

SKOS = b"""@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
<reefs> skos:prefLabel "Coral reefs"@en, "Arrecifes de coral"@es ."""
QUERIES = {"queries": json.dumps({"q": {"query": "arrecifes de coral"}})}
ELSEWHERE = {"Origin": "http://127.0.0.1:3333"}


async def upload(http, content=SKOS, **fields):
    form = {"name": "sea", "base": "https://example.org/sea/"} | fields
    return await http.post("/api/vocabularies", data=form, files={"file": ("sea.ttl", content)})


async def test_an_admin_adds_a_vocabulary_that_anyone_signed_in_can_search(server):
    admin, ana, stranger = await server.http("mod"), await server.http("ana"), await server.http()
    assert (await upload(ana)).status_code == 403
    assert (await upload(admin)).json()["size"] == 1
    search = "/api/term?term=coral+reefs&language=es"
    assert (await stranger.get(search)).status_code == 401
    best = (await ana.get(search)).json()[0]
    assert (best["identifier"], best["authorizedTerm"]) == (
        "https://example.org/sea/reefs",
        "Arrecifes de coral",
    )
    as_xml = etree.fromstring((await ana.get(search, headers={"Accept": "application/xml"})).content)
    assert as_xml.findtext("vocabularyEntry/authorizedTerm") == "Arrecifes de coral"
    assert (await ana.get("/api/author/personal?name=Luna")).json() == []

    broken = (await upload(admin, b"<a> <b>", name="broken")).json()
    assert (broken["code"], broken["file"]) == ("bad_file", "sea.ttl")
    assert (await ana.delete("/api/vocabularies/sea")).status_code == 403
    assert [(await admin.delete("/api/vocabularies/sea")).status_code for _ in range(2)] == [204, 404]
    assert [each["identifier"] for each in (await ana.get("/api/vocabularies")).json()] == ["onto4air2"]


async def test_a_key_opens_reconciliation_and_nothing_else(server):
    ana, refine = await server.http("ana"), await server.http()
    await upload(await server.http("mod"))
    assert (await refine.post("/api/reconcile", data=QUERIES)).status_code == 401
    url = (await ana.post("/api/reconcile-key")).json()["url"]
    manifest = (await refine.get(url)).json()
    reply = await refine.post(url, data=QUERIES, headers=ELSEWHERE)
    assert reply.headers["Access-Control-Allow-Origin"] == "*"
    match = reply.json()["q"]["result"][0]["id"]
    preview = await refine.get(manifest["preview"]["url"].replace("{{id}}", match))
    assert (
        "Coral reefs" in preview.text and "frame-ancestors" not in preview.headers["Content-Security-Policy"]
    )

    as_token = {"Authorization": f"Bearer {url.rpartition('/')[2]}"}
    assert (await refine.get("/api/reviews", headers=as_token)).status_code == 401
    await ana.delete("/api/reconcile-key")
    assert (await refine.get(url)).status_code == 401


async def test_a_stranger_gets_a_manifest_that_asks_for_a_token_and_names_no_vocabulary(server):
    await upload(await server.http("mod"))
    stranger = await server.http()
    manifest = (await stranger.get("/api/reconcile")).json()
    assert manifest["authentication"] == {"type": "http", "scheme": "bearer"}
    assert [each["id"] for each in manifest["defaultTypes"]] == ["personal", "corporate", "term"]
    assert (await stranger.get("/api/reconcile", params=QUERIES)).status_code == 401
    assert (await stranger.get("/api/reconcile/suggest/type")).status_code == 401


async def test_refusals_have_the_servers_usual_shape_and_other_sites_can_read_them(server):
    ana, stranger = await server.http("ana"), await server.http()
    replies = [
        await stranger.get("/api/reconcile", headers={"Authorization": "Bearer wrong"}),
        await ana.get("/api/reconcile?queries={"),
        await ana.post("/api/reconcile", data={"queries": "a" * 2**23}),
        await ana.get("/api/reconcile/nothing"),
        await ana.get("/api/term"),
        await ana.get("/api/term?term=sea&vocabulary=nonesuch"),
    ]
    assert [(reply.status_code, reply.json()["code"]) for reply in replies] == [
        (401, "not_signed_in"),
        (400, "invalid"),
        (413, "too_large"),
        (404, "not_found"),
        (400, "invalid"),
        (404, "not_found"),
    ]
    assert all(reply.headers["Access-Control-Allow-Origin"] == "*" for reply in replies)


async def test_the_operator_opens_the_services_and_chooses_the_shipped_sources(tmp_path):
    async with server_in(tmp_path, open_authorities=True, authorities="ror, orcid") as server:
        stranger = await server.http()
        types = (await stranger.post("/api/reconcile", headers=ELSEWHERE)).json()["defaultTypes"]
        assert {"vocabulary/ror", "vocabulary/orcid"} <= {each["id"] for each in types}
        assert (await stranger.options("/api/reconcile", headers=ELSEWHERE)).status_code == 204
        assert (await stranger.get("/api/vocabularies")).status_code == 200
    with pytest.raises(UserError, match="no source named 'nonesuch'"):
        async with server_in(tmp_path, authorities="nonesuch"):
            pass
