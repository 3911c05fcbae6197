import hashlib
from datetime import UTC, datetime, timedelta

from collab.kb.changes import Amend, Create, Describe, Fuse, Revert
from collab.kb.ontology import Cluster, Retired
from collab.kb.record import Record
from collab.protocol.commands import Ask, Reopen
from collab.server.review import translation
from collab.server.review.translation import Translator
from collab.store.database import Unavailable
from collab.translate import read_ontology
from tests.servers import server_in

FILES = "/api/reviews/library/files"


async def agree(member):
    await member.until(lambda: member.inbox)
    call = member.inbox[0]
    await member.reply(call.call, "accept")
    return call


async def test_three_agreements_take_what_was_accepted_to_a_release(server, tmp_path):
    moderator = await server.review(root="r1")
    member, http = await server.client("r1"), await server.http("r1")
    await member.propose(Fuse(cluster="c5", into="c4"))
    await member.propose(Create(cluster="trees", label="Árboles", parent="c7", records=["r8"]))
    await member.propose(Describe(cluster="c8", labels={"en": "History"}))
    await member.propose(Amend(record="r4", field="creators", value=["Luna, Ada"]))
    assert (await http.get(f"{FILES}/final.xml")).json()["code"] == "unknown_file"
    current = (await http.get(f"{FILES}/current.xml")).content

    await moderator.send(Ask(kind="agreement"))
    calls = [await agree(member) for _ in range(3)]
    assert member.groups["root"].stage == "released"
    for call in calls[1:]:
        assert hashlib.sha256((await http.get(f"{FILES}/{call.file}")).content).hexdigest() == call.sha256
    assert (await http.get(f"{FILES}/final.xml")).content == current
    assert b"marina" in (await http.get(f"{FILES}/initial.xml")).content

    await moderator.send(Reopen())
    await member.download("ontology.owl", tmp_path / "released.owl", release=1)
    parts = list(read_ontology(tmp_path / "released.owl"))
    clusters = {part.id: part for part in parts if isinstance(part, Cluster)}
    records = {part.identifier: part for part in parts if isinstance(part, Record)}
    assert (clusters["c6"].label, clusters["c8"].labels) == ("Biología costera", {"en": "History"})
    assert parts[parts.index(clusters["trees"]) + 1] == records["r8"]
    assert (len(records), records["r4"].creators[0].name) == (9, "Luna, Ada")
    assert Retired(id="c5", label="Biología marina", successor="c4") in parts


async def test_a_revert_is_built_from_the_log(server):
    await server.review(root="r1")
    member = await server.client("r1")
    before = member.doc
    fusion = await member.propose(Fuse(cluster="c5", into="c4"))
    await member.propose(Revert(call=fusion.call))
    assert member.doc == before


async def test_a_failed_translation_keeps_its_reason_and_can_be_asked_for_again(server, monkeypatch):
    moderator, member = await server.review(root="r1"), await server.client("r1")

    async def fail(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Translator, "_make_files", fail)
    await moderator.send(Ask(kind="agreement"))
    await agree(member)
    await moderator.until(lambda: moderator.groups["root"].setback)
    assert moderator.groups["root"].setback.reason == "No space left on device"
    monkeypatch.undo()
    await moderator.send(Ask(kind="agreement"))
    assert (await agree(member)).file == "ontology.rdf"


async def test_a_translation_outlasts_a_database_that_is_briefly_away(server, monkeypatch):
    moderator, member = await server.review(root="r1"), await server.client("r1")
    outcomes = [{"ontology.rdf": "0" * 64}, Unavailable("the database is not available")]

    async def make_files(*_):
        if isinstance(outcome := outcomes.pop(), Exception):
            raise outcome
        return outcome

    monkeypatch.setattr(Translator, "_make_files", make_files)
    monkeypatch.setattr(translation, "_PAUSE_BEFORE_REDOING", 0)
    await moderator.send(Ask(kind="agreement"))
    await agree(member)
    await member.until(lambda: not member.groups["root"].translating)
    assert (member.groups["root"].setback, member.inbox[0].file) == (None, "ontology.rdf")


async def test_an_unfinished_translation_starts_again_after_a_restart(tmp_path):
    async with server_in(tmp_path) as server:
        moderator, member = await server.review(root="r1"), await server.client("r1")
        for _ in range(2):
            await server.site.worker_slots.acquire()
        await moderator.send(Ask(kind="agreement"))
        await agree(member)
        assert member.groups["root"].translating
    async with server_in(tmp_path) as server:
        assert (await agree(await server.client("r1"))).file == "ontology.rdf"


async def test_a_deadline_survives_a_restart(tmp_path):
    async with server_in(tmp_path) as server:
        moderator = await server.review(root="r1")
        deadline = datetime.now(UTC) + timedelta(seconds=2)
        await moderator.propose(Fuse(cluster="c5", into="c4"), deadline=deadline, silence_is_consent=True)
    async with server_in(tmp_path) as server:
        member = await server.client("r1")
        await member.until(lambda: not member.calls)
        assert "c5" not in member.doc.clusters
