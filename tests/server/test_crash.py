import asyncio
from collections import Counter

from collab.client import Api, Client
from collab.kb.changes import Rename
from collab.protocol.commands import Subscribe
from tests.samples import write_ontology
from tests.servers import PASSWORD, ServerProcess


async def test_sigkill_loses_no_acknowledged_command_and_clients_resume(tmp_path, collab):
    made = collab(
        "user", "add", "mod", "--admin", "--password-stdin", "--data", tmp_path, input=f"{PASSWORD}\n"
    )
    assert made.returncode == 0, made.stderr
    with ServerProcess(tmp_path) as server:
        async with Api(server.url) as api:
            token = await api.sign_in("mod", PASSWORD)
            await api.create_review("library", "Library", write_ontology(tmp_path / "sample.xml"))
        async with (
            Client(server.url, "library", token) as writer,
            Client(server.url, "library", token) as reader,
        ):
            await writer.send(Subscribe(user="mod"))
            acknowledged, stopping = {}, False

            async def keep_renaming(cluster):
                while not stopping:
                    label = f"{cluster} {writer.seq}"
                    acknowledged[label] = (await writer.propose(Rename(cluster=cluster, label=label))).seq

            work = asyncio.gather(*(keep_renaming(f"c{number}") for number in range(2, 9)))
            for _ in range(3):
                await writer.until(lambda target=writer.seq + 300: writer.seq > target)
                await asyncio.to_thread(server.kill)
                await asyncio.to_thread(server.start)
            stopping = True
            await work

            events = []
            while page := await writer.api.get(f"{writer.path}/events", since=len(events)):
                events += page
            assert [event["seq"] for event in events] == list(range(1, writer.seq + 1))
            renames = [event for event in events if event["type"] == "knowledge.changed"]
            assert Counter(event["change"]["label"] for event in renames) == Counter(acknowledged.keys())
            assert {event["change"]["label"]: event["seq"] for event in renames} == acknowledged

            await reader.until(lambda: reader.seq == writer.seq)
            stored = (await writer.api.get(writer.path))["doc"]
            assert reader.doc.model_dump(mode="json") == writer.doc.model_dump(mode="json") == stored
        assert server.stop() == 0
