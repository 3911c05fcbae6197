"""Preparing releases before anyone asks."""

import asyncio
import os
from datetime import timedelta
from functools import partial

import pytest

from collab.kb.changes import Rename
from collab.protocol.commands import Close, Publish, Reopen
from collab.server.releases import editions, preparation
from collab.server.releases.derived_files import GRAPH
from collab.server.releases.editions import Edition
from collab.server.workers import WorkerDied
from tests.server.releasing import release
from tests.servers import REVIEW, server_in
from tests.waiting import eventually

API = f"/api/reviews/{REVIEW}"


@pytest.fixture
def preparing(tmp_path, monkeypatch):
    monkeypatch.setattr(preparation, "POLL_SECONDS", 0.01)
    return partial(server_in, tmp_path, prepare_releases=True)


@pytest.fixture
def graphs(monkeypatch):
    """What happens to each attempt at a graph, in turn: an error to raise, or an event to wait for."""
    planned, in_process = [], editions.in_process

    async def interrupted(work, *arguments):
        if work.__name__ == "write_graph" and planned:
            arguments[-1].mkdir()
            if isinstance(plan := planned.pop(0), Exception):
                raise plan
            await plan.wait()
        return await in_process(work, *arguments)

    monkeypatch.setattr(editions, "in_process", interrupted)
    return planned


async def released(server):
    moderator = await server.review(root="mod")
    await release(moderator, moderator)
    return moderator


def cached(server, name, number=1):
    live = server.site.reviews[REVIEW]
    return Edition.all(server.site, live, for_members=True)[number - 1].cache_path(name)


async def test_a_release_is_ready_for_its_first_asker_and_takes_no_slot_from_people(preparing, graphs):
    graphs.append(asyncio.Event())
    async with preparing() as server:
        await released(server)
        await eventually(lambda: not graphs)
    # The shutdown waited for nothing and left nothing, and the next start takes the work up again.
    assert not list(server.site.store.blobs.cache.glob("scratch-*")) and not cached(server, GRAPH).exists()
    async with preparing() as server, server.site.worker_slots, server.site.worker_slots:
        http = await server.http("mod")
        await eventually(cached(server, "words").exists)
        assert (await http.get(f"{API}/sparql", params={"query": "ASK { ?s ?p ?o }"})).json()["boolean"]
        assert (await http.get(f"/id/{REVIEW}/search?q=a")).is_success


async def test_it_waits_for_room_on_the_disk_and_tries_again_after_a_failure(
    preparing, graphs, monkeypatch, caplog
):
    graphs.append(WorkerDied("No space left on device"))
    monkeypatch.setattr(preparation, "RECHECK_SECONDS", 0.01)
    monkeypatch.setattr(preparation, "_SPARE_BYTES", 2**60)
    async with preparing() as server:
        await released(server)
        await eventually(lambda: "GB is free" in caplog.text)
        assert graphs
        monkeypatch.setattr(preparation, "_SPARE_BYTES", 0)
        await eventually(cached(server, GRAPH).exists)
    assert "will be tried again: No space left on device" in caplog.text


async def test_it_is_given_up_when_the_review_is_deleted(preparing, graphs):
    graphs.append(asyncio.Event())
    async with preparing() as server:
        moderator, cache = await released(server), server.site.store.blobs.cache
        await eventually(lambda: not graphs)
        await moderator.send(Close())
        assert (await (await server.http("mod")).delete(API)).is_success
        await eventually(lambda: not list(cache.iterdir()))


async def test_only_what_is_served_keeps_a_graph_and_an_old_release_only_if_public(preparing, monkeypatch):
    monkeypatch.setattr(preparation, "RECHECK_SECONDS", 0.01)
    async with preparing() as server:
        moderator = await released(server)
        await eventually(cached(server, GRAPH).exists)
        monkeypatch.setattr(preparation, "_NEW_FOR", timedelta(0))
        await moderator.send(Reopen())
        await moderator.propose(Rename(cluster="c8", label="Crónicas"))
        await release(moderator, moderator)
        assert cached(server, GRAPH).exists() and not cached(server, "index", 2).exists()
        os.utime(cached(server, GRAPH), (0, 0))
        await moderator.send(Publish(release=2))
        await eventually(cached(server, GRAPH, 2).exists)
        assert not cached(server, GRAPH).exists()
