import asyncio

import pytest

from collab.server.http.problem import Problem
from collab.server.jobs import MAX_RUNNING_PER_USER, WORK, JobRequest, Jobs


@pytest.fixture
async def start(server, monkeypatch):
    """Starts a job of `ana`'s that does this work."""
    await server.token("ana")

    def started(work):
        monkeypatch.setitem(WORK, work.__name__, work)
        return server.site.service(Jobs).start(work.__name__, "ana", None, JobRequest(about=[]))

    return started


async def endless(site, job, report):
    await asyncio.Future()


async def ended(server, job):
    api = await server.api("ana")
    while (now := await api.get(f"/api/jobs/{job.id}"))["status"] == "running":
        await asyncio.sleep(0.02)
    return now


async def test_jobs_started_at_one_moment_keep_to_the_limit(start):
    started = await asyncio.gather(*(start(endless) for _ in range(8)), return_exceptions=True)
    assert sum(not isinstance(job, Problem) for job in started) == MAX_RUNNING_PER_USER


async def test_jobs_retried_at_one_moment_keep_to_the_limit(server, start):
    http, paths = await server.http("ana"), []
    await server.site.store.accounts.change("ana", may_create=True)
    for _ in range(6):
        paths.append(f"/api/jobs/{(await start(endless)).id}")
        await http.delete(paths[-1])
    replies = await asyncio.gather(*(http.post(f"{path}/retry") for path in paths))
    assert sorted(reply.status_code for reply in replies) == [202, 202, 202, 429, 429, 429]


@pytest.mark.timeout(20)
async def test_a_job_whose_result_cannot_be_stored_fails_once(server, start, caplog):
    async def faulty(site, job, report):
        return {"clusters": {"c1"}}

    assert (await ended(server, await start(faulty)))["status"] == "failed"
    assert "not JSON serializable" in caplog.text


async def test_a_full_disk_fails_a_job_with_one_line_in_the_log(server, start, caplog):
    async def full(site, job, report):
        raise OSError(28, "No space left on device")

    assert (await ended(server, await start(full)))["error"]["code"] == "unavailable"
    assert (caplog.text.count("No space left"), "Traceback" in caplog.text) == (1, False)
