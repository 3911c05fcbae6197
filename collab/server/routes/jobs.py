"""Following, cancelling and retrying one's own jobs."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from collab.server.http import access
from collab.server.http.access import Caller
from collab.server.http.problem import Problem
from collab.server.http.routing import Routes
from collab.server.jobs import KEPT_SECONDS, Job, Jobs
from collab.server.site import Site
from collab.store.tables import JobRow

routes = Routes()


@routes.service
@asynccontextmanager
async def run_jobs(site: Site) -> AsyncIterator[Jobs]:
    jobs = Jobs(site)
    site.chores.append(jobs.follow)
    site.chores.append(lambda: site.store.jobs.prune(older_than=KEPT_SECONDS), every=86400)
    try:
        yield jobs
    finally:
        await jobs.stop()


@routes.get("/api/jobs", access.person)
async def list_jobs(caller: Caller) -> list[Job]:
    """One's own jobs, newest first, without their results."""
    return [Job.of(row).but(result=None) for row in await caller.site.store.jobs.find(owner=caller.user.name)]


@routes.get("/api/jobs/{job}", access.person)
async def show_job(caller: Caller) -> Job:
    """A job, with its progress, its result or its error."""
    return Job.of(await own_job(caller))


@routes.delete("/api/jobs/{job}", access.person)
async def cancel_job(caller: Caller) -> None:
    """Cancel a job that is running. Forget one that is not."""
    job, table = await own_job(caller), caller.site.store.jobs
    if job.status != "running":
        await table.remove(job.id)
    elif await table.move(job.id, "running", "cancelled", {}):
        await caller.site.service(Jobs).reconcile()


@routes.post("/api/jobs/{job}/retry", access.person, status=202)
async def retry_job(caller: Caller) -> Job:
    """Run a failed or cancelled job again. A harvest goes on from the pages that it has."""
    job, jobs = await own_job(caller), caller.site.service(Jobs)
    await jobs.check_room(job.owner)
    if job.status not in ("failed", "cancelled") or not await caller.site.store.jobs.move(
        job.id, job.status, "running", {}
    ):
        raise Problem(409, "stale", "Only a job that failed or was cancelled can be retried")
    await jobs.reconcile()
    return await show_job(caller)


async def own_job(caller: Caller) -> JobRow:
    rows = await caller.site.store.jobs.find(id=caller.path["job"], owner=caller.user.name)
    if not rows:
        raise Problem(404, "not_found", "You have no such job")
    return rows[0]
