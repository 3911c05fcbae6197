"""A review's classifier: its doubts, what people tell it, its help on a cluster, and keeping it."""

import asyncio
import os
import signal

import pytest

from collab.classify import Classifier
from collab.kb.changes import Batch, Create, Merge, Reassign
from collab.protocol.commands import AddToDraft, Close, Discard, Submit, Subscribe, Withdraw
from collab.server.classifier import dealing, service
from collab.server.classifier.pool import WorkerPool
from collab.server.classifier.service import Classifiers
from collab.store.accounts import NewAccount
from tests.classify.scheme import ID, TOP
from tests.postgres import empty_database
from tests.server.releasing import finished
from tests.server.shelves import FRAUD, OPERA, ORCHID, RIGHT, STRAY, WRONG, write_shelves
from tests.servers import server_in

REVIEW = "/api/reviews/library"


@pytest.fixture(scope="module")
def shelves(tmp_path_factory):
    return write_shelves(tmp_path_factory.mktemp("shelves") / "shelves.rdf")


@pytest.fixture
async def moderator(server, shelves):
    return await server.review(shelves, root="ana bea", bio="cai")


async def get(server, path, user="ana", **query):
    reply = await (await server.http(user)).get(f"{REVIEW}/{path}", params=query)
    assert reply.status_code == 200, reply.text
    return reply.json()


async def doubted(server, user="ana", **query):
    doubts = (await get(server, "doubts", user, **{"limit": 1000, **query}))["doubts"]
    return [doubt["identifier"] for doubt in doubts]


async def confirm(server, user, *identifiers):
    return await (await server.http(user)).post(f"{REVIEW}/confirmations", json={"identifiers": identifiers})


def put_right(identifier):
    return Reassign(records=(identifier,), into=RIGHT[identifier])


def classifier_file(server):
    return server.site.service(Classifiers).source(server.site.reviews["library"]).path


async def test_the_misplaced_come_first_each_with_its_right_place(server, moderator):
    doubts = (await get(server, "doubts", limit=3))["doubts"]
    assert {doubt["identifier"]: doubt["cluster"] for doubt in doubts} == WRONG
    for doubt in doubts:
        assert doubt["suggestions"][0]["cluster"] == RIGHT[doubt["identifier"]]
        assert 0.5 < doubt["suggestions"][0]["confidence"] <= 1 and len(doubt["suggestions"]) == 3
        assert doubt["title"] and doubt["abstract"] and "Claustro" not in doubt["abstract"]
        assert doubt["unplaced"] == (doubt["identifier"] == FRAUD)

    in_music = await doubted(server, cluster=ID["Música"])
    assert (in_music[0], len(in_music)) == (ORCHID, 24)
    unplaced = (await get(server, "doubts", unplaced=True))["doubts"]
    assert [(each["identifier"], len(each["suggestions"])) for each in unplaced] == [
        (FRAUD, 3),
        (STRAY.identifier, 0),
    ]

    http = await server.http("ana")
    for query, status in (("cluster=c99", 404), ("limit=-1", 400), ("limit=1001", 400), ("group=no", 404)):
        assert (await http.get(f"{REVIEW}/doubts?{query}")).status_code == status


async def test_a_confirmed_record_comes_back_only_if_its_confirmation_is_taken_back(server, moderator):
    assert (await confirm(server, "ana", ORCHID, "nobody's")).json()["code"] == "unknown_record"
    stale = {"identifiers": [ORCHID], "cluster": ID["Fraude"]}
    assert (await (await server.http("ana")).post(f"{REVIEW}/confirmations", json=stale)).status_code == 204
    assert ORCHID in await doubted(server)
    for _ in range(2):
        assert (await confirm(server, "ana", ORCHID)).status_code == 204
    assert ORCHID not in await doubted(server, "bea")

    ana = await server.client("ana")
    await ana.send(AddToDraft(change=Merge(cluster=ID["Jazz"], into=ID["Guitarra"])))
    assert ORCHID not in await doubted(server)

    for user, is_back in (("bea", False), ("ana", True)):
        await (await server.http(user)).delete(f"{REVIEW}/confirmations", params={"identifier": ORCHID})
        assert (ORCHID in await doubted(server)) == is_back
    await moderator.send(Close())
    assert (await confirm(server, "ana", ORCHID)).json()["code"] == "review_closed"


async def test_a_move_counts_in_ones_draft_and_for_all_while_it_is_proposed(server, moderator):
    ana = await server.client("ana")
    await ana.send(AddToDraft(change=put_right(OPERA)))
    assert OPERA not in await doubted(server)
    assert OPERA in await doubted(server, draft=False) and OPERA in await doubted(server, "bea")
    await ana.send(Discard())
    assert OPERA in await doubted(server)

    await ana.send(AddToDraft(change=put_right(OPERA)))
    call = (await ana.send(Submit())).call
    assert all([OPERA not in await doubted(server, user) for user in ("ana", "bea", "cai")])
    await ana.send(Withdraw(call=call))
    assert OPERA in await doubted(server)


async def test_colleagues_are_dealt_different_doubts_until_there_are_no_others(
    server, moderator, monkeypatch
):
    monkeypatch.setattr(dealing, "_HOLD_SECONDS", 0)
    first, second, *_ = await doubted(server, limit=3)
    await (await server.client("ana")).send(AddToDraft(change=put_right(first)))
    assert await doubted(server, "bea", limit=1) == [second]

    monkeypatch.undo()
    hands = [await doubted(server, user, limit=2) for user in ("ana", "bea", "cai")]
    assert len({first}.union(*hands)) == 7
    assert await doubted(server, limit=2) == hands[0]
    assert set((await doubted(server, "bea"))[-5:]) == {first, *hands[0], *hands[2]}


async def test_it_learns_a_new_subject_from_the_moves_in_a_draft(server, moderator):
    ferns = [id for id, home in RIGHT.items() if home == ID["Helechos"]]
    ana = await server.client("ana")
    await ana.send(AddToDraft(change=Create(label="Estante 7", cluster="n7")))
    await ana.send(AddToDraft(change=Reassign(records=ferns[1:], into="n7")))
    (last,) = (await get(server, "doubts", cluster=ID["Helechos"]))["doubts"]
    assert (last["identifier"], last["suggestions"][0]["cluster"]) == (ferns[0], "n7")


async def test_an_accepted_move_is_confirmed_only_if_a_person_made_it(server, shelves):
    moderator = await server.review(shelves, root="ana")
    await server.site.store.accounts.create(NewAccount(name="bot", password=None, bot_of="library"))
    await moderator.send(Subscribe(user="bot", voice="advisory"))
    moves = (await get(server, "sure-moves", "bot"))["moves"]
    assert {(each["identifier"], each["cluster"]) for each in moves} == set(WRONG.items())

    ana, bot = await server.client("ana"), await server.client("bot")
    await ana.propose(put_right(OPERA))
    await ana.reply((await bot.propose(Batch(changes=(put_right(ORCHID),)))).call, "accept")
    rest = await doubted(server)
    assert OPERA not in rest and ORCHID in rest[1:]
    assert [each["identifier"] for each in (await get(server, "sure-moves", "bot"))["moves"]] == [FRAUD]


async def test_a_profile_has_names_from_the_records_and_from_the_vocabularies(server, moderator):
    vocabulary = """@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
    <https://example.org/v> a skos:ConceptScheme ; skos:prefLabel "Flora"@es .
    <https://example.org/v/1> a skos:Concept ; skos:prefLabel "Pteridofitas"@es, "Ferns"@en ;
        skos:altLabel "Helechos"@es .
    """
    files = {"file": ("flora.ttl", vocabulary.encode())}
    await (await server.http("mod")).post("/api/vocabularies", data={"name": "flora"}, files=files)
    profile = await get(server, f"clusters/{ID['Helechos']}/profile")
    assert {RIGHT[record["identifier"]] for record in profile["typical"]} == {ID["Helechos"]}
    assert "esporas" in [keyword.lower() for keyword in profile["keywords"]]
    assert {"name": "Pteridofitas", "vocabulary": "Flora", "iri": "https://example.org/v/1"} in profile[
        "names"
    ]
    own = [each["name"] for each in profile["names"] if not each["vocabulary"]]
    assert own and "Helechos" not in own


async def test_a_split_divides_a_cluster_of_ones_draft_and_changes_nothing(server, moderator):
    ana, mixed = await server.client("ana"), ("Planetas", "Semillas", "Cárceles")
    records = [id for id, home in RIGHT.items() if home in [ID[name] for name in mixed]]
    await ana.send(AddToDraft(change=Create(label="Varios", cluster="n1", records=records)))
    preview = await get(server, "clusters/n1/split")
    assert sorted(len({RIGHT[id] for id in part["records"]}) for part in preview["parts"]) == [1, 1, 1]
    assert preview["left"] == 0 and all(
        part["name"] and len(part["typical"]) == 3 for part in preview["parts"]
    )
    assert len((await get(server, "clusters/n1/split", parts=2))["parts"]) == 2
    assert await get(server, f"clusters/{TOP.id}/split") == {"parts": [], "left": 2}
    assert (await (await server.http("ana")).get(f"{REVIEW}/clusters/n1/split?parts=7")).status_code == 400
    assert (await (await server.http("bea")).get(f"{REVIEW}/clusters/n1/split")).status_code == 404


async def test_a_review_with_no_records_has_no_doubts_and_places_its_first_by_the_labels(server):
    http = await server.http("mod")
    await http.post("/api/reviews", data={"id": "library", "title": "Campos", "scheme": "ford"})
    assert await doubted(server, "mod") == []
    assert await get(server, "clusters/c2/profile", "mod") == {"typical": [], "keywords": [], "names": []}

    moderator = await server.client("mod")
    await moderator.send(Subscribe(user="mod"))
    sheet = b"identifier,title\nnew:1,Veterinary care of sheep\n"
    await finished(http, await http.post(f"{REVIEW}/harvests", files={"file": ("new.csv", sheet)}))
    (doubt,) = (await get(server, "doubts", "mod"))["doubts"]
    assert moderator.tree.clusters[doubt["cluster"]].notation == "4.3"


async def test_the_records_are_read_once_and_a_harvest_extends_the_reading(tmp_path, shelves):
    async with server_in(tmp_path) as server:
        await server.review(shelves, root="mod")
        http = await server.http("mod")
        while not (readiness := (await http.post(f"{REVIEW}/classifier")).json())["ready"]:
            assert readiness["step"] in ("waiting", "studying")
        assert readiness["model"] == "off"
        await confirm(server, "mod", ORCHID)
        made = classifier_file(server).stat().st_ino

    async with server_in(tmp_path) as server:
        assert ORCHID not in await doubted(server, "mod")
        assert classifier_file(server).stat().st_ino == made

        http = await server.http("mod")
        sheet = "identifier,title\nnew:1,Saxofón e improvisación con swing\nnew:2,Zzyzx qwfp\n"
        await finished(
            http, await http.post(f"{REVIEW}/harvests", files={"file": ("new.csv", sheet.encode())})
        )
        extended = classifier_file(server).stat().st_ino
        assert "new:1" in await doubted(server, "mod", cluster=ID["Jazz"])
        assert "new:2" in await doubted(server, "mod", unplaced=True)
        assert classifier_file(server).stat().st_ino == extended != made

        assert Classifier.load(classifier_file(server)).corpus.first_size == len(RIGHT) + 1


async def test_a_dead_or_idle_worker_and_a_damaged_file_are_replaced(server, moderator, monkeypatch):
    first, classifiers = await doubted(server), server.site.service(Classifiers)
    (worker,) = classifiers._of_reviews.workers.values()
    os.kill(await worker.call(os.getpid), signal.SIGKILL)
    classifier_file(server).write_bytes(b"damaged")
    assert await doubted(server) == first

    monkeypatch.setattr(service, "IDLE_SECONDS", 0)
    await classifiers.stop_unwanted()
    assert not worker.is_running and await doubted(server) == first


async def test_a_full_pool_waits_for_an_idle_worker_and_stops_it():
    pool = WorkerPool(1)

    async def process_of(name):
        async with pool.using(name) as worker:
            return await worker.call(os.getpid), len(pool.workers)

    one, again, other = await asyncio.gather(*map(process_of, "aab"))
    assert one == again != other and other[1] == 1
    await pool.stop()


async def test_a_confirmation_through_one_server_is_known_to_another(tmp_path, shelves):
    url = empty_database()
    async with server_in(tmp_path / "a", database=url) as one, server_in(tmp_path / "b", database=url) as two:
        await one.review(shelves, root="ana")
        assert ORCHID in await doubted(two)
        for _ in range(2):
            assert (await confirm(one, "ana", ORCHID)).status_code == 204
        assert ORCHID not in await doubted(two)
