"""The releases that someone may see, and their downloads."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, nullcontext
from datetime import datetime
from urllib.parse import quote

from starlette.responses import FileResponse, Response

from collab.errors import InputError
from collab.kb.value import Value
from collab.metadata.dspace.batch_csv import SUBJECT_FIELD
from collab.protocol.state import ROOT
from collab.publish.content_negotiation import failed_precondition
from collab.publish.downloads import write_batch, write_batch_parts
from collab.server.http import access
from collab.server.http.access import Insider, Reader, Visitor
from collab.server.http.forms import Multipart
from collab.server.http.problem import Problem
from collab.server.http.routing import Routes
from collab.server.releases.derived_files import downloads_of
from collab.server.releases.editions import Edition, chosen_edition, known_language
from collab.server.releases.preparation import Preparation
from collab.server.site import Site, running
from collab.server.workers import in_process

routes = Routes()


class ReleaseQuery(Value):
    group: str = ROOT


class DownloadQuery(ReleaseQuery):
    language: str = ""
    """The language of the report, or the translations to use for DSpace."""


class BatchForm(DownloadQuery):
    """The fields of a multipart form, beside DSpace's exports."""

    field: str = SUBJECT_FIELD
    """Where the agreed subjects go."""
    parts: bool = False
    """Whether a batch too long for one import is to come as a zip of several."""


class ShownRelease(Value):
    number: int
    at: datetime
    public: bool
    names_people: bool
    downloads: dict[str, str]
    """Their addresses, by name."""


class PublicRelease(Value):
    review: str
    title: str
    number: int
    at: datetime
    url: str
    """The address of its pages."""


@routes.get("/api/releases", access.anyone, cross_origin=True)
async def list_public_releases(visitor: Visitor) -> list[PublicRelease]:
    """The latest public release of each review, newest first."""
    await visitor.site.catch_up()
    listed = []
    for edition in Edition.latest_public(visitor.site):
        id, about = edition.live.id, await edition.about()
        listed.append(
            PublicRelease(review=id, title=about.title, number=about.number, at=about.at, url=f"/id/{id}/")
        )
    return sorted(listed, key=lambda release: release.at, reverse=True)


@routes.get("/api/reviews/{review}/releases", access.group_reader, cross_origin=True)
async def list_releases(reader: Reader, form: ReleaseQuery) -> list[ShownRelease]:
    """A group's releases for members, and the public ones for anyone else. Oldest first."""
    start = f"/api/reviews/{reader.path['review']}/releases"
    query = "" if form.group == ROOT else f"?group={quote(form.group, safe='')}"
    return [
        ShownRelease(
            **edition.release.model_dump(include=set(ShownRelease.model_fields)),
            downloads={
                name: f"{start}/{edition.release.number}/{name}{query}" for name in downloads_of(edition)
            },
        )
        for edition in reader.editions
    ]


@routes.get("/api/reviews/{review}/releases/{release}/{name}", access.group_reader, cross_origin=True)
async def download_from_release(reader: Reader, form: DownloadQuery) -> Response:
    """One of the files of a release, which is a number or `latest`. It is made when first asked for."""
    edition, name = chosen_edition(reader.editions, reader.path["release"]), reader.path["name"]
    offered = downloads_of(edition)
    if name not in offered:
        raise Problem(404, "unknown_file", f"The files of a release are {', '.join(offered)}")
    path = await offered[name].make(edition, await known_language(edition, form.language))
    # What is in the cache is named for its content, but its time changes whenever it is used.
    headers = {"ETag": f'"{path.relative_to(reader.site.store.blobs.cache).as_posix()}"'}
    if status := failed_precondition(reader.request.headers, headers["ETag"]):
        return Response(status_code=status, headers=headers)
    return FileResponse(
        path,
        headers=headers,
        media_type=offered[name].media_type,
        filename=name,
        content_disposition_type="inline" if name.endswith(".html") else "attachment",
    )


@routes.post("/api/reviews/{review}/releases/{release}/dspace-batch.csv", access.moderator)
async def batch_for_export(caller: Insider, body: Multipart[BatchForm]) -> Response:
    """Given the CSVs of DSpace's Export Metadata, a batch for its Import Metadata, with the amendments."""
    site = caller.site
    async with site.store.blobs.scratch() as folder:
        form, uploads = await body.receive(folder)
        caller.must_moderate(form.group)
        if not uploads:
            raise Problem(400, "invalid", "Send the CSV files that DSpace exported", field="file")
        editions = Edition.all(site, caller.live, for_members=True, group=form.group)
        edition, made = chosen_edition(editions, caller.path["release"]), folder / "dspace-batch.csv"
        given = await edition.index_file(), await known_language(edition, form.language), made
        earlier = [
            await each.index_file() for each in editions if each.release.number < edition.release.number
        ]
        async with site.worker_slots:
            batch = await in_process(write_batch, *given, uploads, form.field, earlier)
            if is_zip := form.parts and batch.parts > 1:
                whole, made = made, made.with_suffix(".zip")
                await in_process(write_batch_parts, whole, made)
        if batch.skipped and not batch.rows:
            reason = f"DSpace would cut each item's values at :: in {form.field}; choose another field"
            raise InputError(uploads[0].name, reason, cause="unsafe_field", values={"field": form.field})
        if not batch.rows:
            raise InputError(
                uploads[0].name, "none of its items has the id or the handle of a released record"
            )
        headers = {
            "Content-Disposition": f'attachment; filename="{made.name}"',
            "Collab-Rows": str(batch.rows),
            "Collab-Parts": str(batch.parts),
            "Collab-Unmatched": str(len(batch.unmatched)),
            "Collab-Capped": str(len(batch.capped)),
            "Collab-Skipped": str(len(batch.skipped)),
            "Collab-Not-Carried": ", ".join(batch.not_carried),
        }
        content = await asyncio.to_thread(made.read_bytes)
        return Response(content, headers=headers, media_type="application/zip" if is_zip else "text/csv")


@routes.service
@asynccontextmanager
async def prepare_releases(site: Site) -> AsyncIterator[None]:
    async with running(Preparation(site).run()) if site.settings.prepare_releases else nullcontext():
        yield
