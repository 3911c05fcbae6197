"""Drafting a tree from addresses or files, looking at it, drafting it again, and starting a review from it.

A finished build's result has `records`, `unplaced`, the draft's `doc`, the `settings` and `imprint` that were
asked for, and the `report`, `notes` and `sources` of the reading. Its `start` is where the subjects come
from: `found` in the records, `ford`, one's `own` scheme, or `given` by an ontology. With a scheme and
records, `model` says whether the multilingual model was `used`, or is `off` or `missing`.
"""

import asyncio
import json
from pathlib import Path
from typing import Any

from collab import cluster
from collab.kb.ontology import Imprint
from collab.server.classifier.service import Classifiers
from collab.server.http import access
from collab.server.http.access import Caller
from collab.server.http.forms import Multipart
from collab.server.http.problem import Problem
from collab.server.http.routing import Routes
from collab.server.intake import build
from collab.server.intake.uploads import ImprintForm, Intake, IntakeForm, Language, SchemeForm
from collab.server.jobs import KEPT_SECONDS, WORK, Job, JobRequest, Jobs
from collab.server.routes.jobs import own_job
from collab.server.routes.new_review import NewReview
from collab.server.routes.reviews import ReviewSummary, summary
from collab.server.site import Site
from collab.server.workers import ReportProgress, in_process
from collab.store.deletion import hand_over_files
from collab.store.record_rows import new_lot_id
from collab.store.tables import JobRow

routes = Routes()


class BuildForm(IntakeForm, SchemeForm, ImprintForm, cluster.ClusterSettings):
    pass


class AgainForm(cluster.ClusterSettings):
    language: Language = ""
    """That of the names. By default, as before."""


class StartForm(SchemeForm, ImprintForm):
    pass


class Build(JobRequest):
    settings: cluster.ClusterSettings
    intake: Intake | None = None
    earlier: dict[str, Any] = {}
    """If there is one, the result of the build whose records it clusters again."""
    origin: str | None = None
    """If it drafts another build's records, the build that read them."""


@routes.post("/api/builds", access.creator, status=202)
async def start_build(caller: Caller, body: Multipart[BuildForm]) -> Job:
    """Draft a tree from a multipart form of `addresses`, files and a `scheme`, as a job."""
    site, jobs = caller.site, caller.site.service(Jobs)
    await jobs.check_room(caller.user.name)
    async with site.store.blobs.scratch() as folder:
        form, files = await body.receive_by_field(folder)
        uploads, scheme = form.sorted_files(files)
        intake = await Intake.of(
            site, form.sources(), uploads, form.date_order, scheme, form.imprint(), form.columns
        )
    settings = cluster.ClusterSettings(**form.model_dump(include=set(cluster.ClusterSettings.model_fields)))
    return await jobs.start(
        "build", caller.user.name, None, Build(about=intake.about, settings=settings, intake=intake)
    )


@routes.post("/api/builds/{job}/again", access.creator, status=202)
async def build_again(caller: Caller, form: AgainForm) -> Job:
    """Cluster a finished build's records with other settings, as a new job. Nothing is fetched again."""
    request = await _drafting_again(caller, Imprint(language=form.language))
    request = request.but(settings=cluster.ClusterSettings(**form.model_dump(exclude={"language"})))
    return await caller.site.service(Jobs).start("build", caller.user.name, None, request)


@routes.post("/api/builds/{job}/starts", access.creator, status=202)
async def try_another_start(caller: Caller, body: Multipart[StartForm]) -> Job:
    """Draft a finished build's records under a form's `scheme`, or under found subjects if it has none."""
    site, jobs = caller.site, caller.site.service(Jobs)
    await jobs.check_room(caller.user.name)
    async with site.store.blobs.scratch() as folder:
        form, files = await body.receive_by_field(folder)
        others, scheme = form.sorted_files(files)
        request = await _drafting_again(caller, form.imprint())
        if others or not (scheme or request.earlier["records"]):
            raise Problem(400, "invalid", "scheme: send one, and no other file", field="scheme")
        stored = (await Intake.of(site, (), (), None, scheme)).scheme if scheme else None
    assert request.intake
    about = [each.url for each in request.intake.sources] + list(request.intake.files.values())
    about += [scheme.name] if scheme else []
    intake = request.intake.but(scheme=stored, about=about)
    request = request.but(about=about or request.about, intake=intake)
    return await jobs.start("build", caller.user.name, None, request)


@routes.get("/api/builds/{job}/starts", access.creator)
async def list_starts(caller: Caller) -> dict[str, str]:
    """For each start that has been tried with a build's records, the id of this build or the latest."""
    job = await own_job(caller)
    family = await _family(caller, job)
    return {start: id for id in (*reversed(family), job.id) if (start := family.get(id))}


@routes.post("/api/builds/{job}/review", access.creator, status=201)
async def start_review(caller: Caller, form: NewReview) -> ReviewSummary:
    """Start a review from a finished build, which is then forgotten, with the starts that were not chosen."""
    site, (job, result) = caller.site, await _finished_build(caller)
    site.check_review_id(form.id)
    scheme = result.get("report", {}).get("scheme", {})
    if scheme.get("languages") and form.language not in ("", scheme["language"]):
        reason = (
            f"language: the scheme was read in {scheme['language'] or 'none'}; build it again to change that"
        )
        raise Problem(400, "invalid", reason, field="language")
    async with site.store.blobs.scratch() as folder:
        async with site.worker_slots:
            saved = await site.store.blobs.path(result["parts"])
            knowledge = await in_process(build.spool_build, saved, form.imprint(), new_lot_id(), folder)
        base, moderator = form.base_for(caller), caller.user.name
        live = await site.create_review(
            form.id, form.title, base, moderator, knowledge, folder, result["sources"]
        )
    site.service(Classifiers).take_over(live, _classifier_file(site, job.id))
    family = await _family(caller, await own_job(caller))
    for id, start in family.items():
        if id == job.id or start not in (None, "given", family[job.id]):
            await hand_over_files(site.store.database, id, live.id)
            await site.store.jobs.remove(id)
    return summary(live, moderator)


async def _finished_build(caller: Caller) -> tuple[Job, dict[str, Any]]:
    job = Job.of(await own_job(caller))
    if job.kind != "build" or job.result is None:
        raise Problem(409, "stale", "That is not a finished build")
    return job, job.result


async def _drafting_again(caller: Caller, imprint: Imprint) -> Build:
    """The request that drafts a finished build's records once more. The `imprint` adds to the last."""
    job, result = await _finished_build(caller)
    request = Build.model_validate_json((await own_job(caller)).request)
    intake, scheme = request.intake or Intake(about=job.about), result.get("scheme")
    if scheme:  # It may have been sent as one of the files.
        files = {digest: name for digest, name in intake.files.items() if digest != scheme[0]}
        intake = intake.but(files=files, scheme=tuple(scheme))
    intake = intake.but(imprint=intake.imprint.but(**imprint.model_dump()))
    return request.but(intake=intake, earlier=result | {"doc": None}, origin=request.origin or job.id)


async def _family(caller: Caller, job: JobRow) -> dict[str, str | None]:
    """The builds of the same records, newest first, each with its start if it has finished."""

    def origin(row: JobRow) -> str:
        return json.loads(row.request).get("origin") or row.id

    rows = await caller.site.store.jobs.find(owner=caller.user.name, kind="build")
    family = [row for row in rows if origin(row) == origin(job)]
    return await asyncio.to_thread(
        lambda: {row.id: (Job.of(row).result or {}).get("start") for row in family}
    )


def _classifier_file(site: Site, job: str) -> Path:
    return site.store.blobs.cache / f"classifier-{job}"


async def _build(site: Site, job: JobRow, report: ReportProgress) -> dict[str, Any]:
    request, files = Build.model_validate_json(job.request), site.store.blobs
    async with files.scratch() as folder:
        target = folder / "parts"
        if request.intake and not request.earlier:
            async with request.intake.inputs(site, job.id) as inputs:
                inputs.classifier_file = _classifier_file(site, job.id)
                result = await in_process(build.build, inputs, request.settings, target, progress=report)
        else:
            earlier = await files.path(request.earlier["parts"]), request.earlier.get("report", {})
            intake = (request.intake or Intake(about=request.about)).but(files={}, sources=())
            async with intake.inputs(site, job.id) as inputs:
                inputs.classifier_file = _classifier_file(site, job.id)
                result = await in_process(
                    build.rebuild, *earlier, inputs, request.settings, target, progress=report
                )
        report({"step": "storing"})
        parts = await files.put(target, lasting=KEPT_SECONDS)
    return request.earlier | result | {"parts": parts, "settings": request.settings.model_dump()}


WORK["build"] = _build
