"""The IRIs under a review's default base: a page for people, and RDF for programs."""

import asyncio
import re
from collections.abc import Awaitable, Callable
from functools import partial, wraps

from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response

from collab.i18n import LANGUAGES
from collab.publish.content_negotiation import best_language, best_type
from collab.publish.linked_data import LinkedData
from collab.publish.public_pages import STYLESHEET, STYLESHEET_URL, Pages, not_found
from collab.server.http import access
from collab.server.http.access import Reader, Visitor
from collab.server.http.problem import Problem
from collab.server.http.routing import Routes
from collab.server.releases.derived_files import downloads_of, linked_data_of, record_search_of
from collab.translate import MEDIA_TYPES, iris
from collab.translate.rdf_serialisers import Syntax

routes = Routes()

_HTML = "text/html"
_OFFERS: dict[str, Syntax | None] = {
    _HTML: None,
    "text/turtle": "turtle",
    **{media_type: syntax for syntax, media_type in MEDIA_TYPES.items()},
    "application/json": "jsonld",
    "application/xml": "xml",
}
_HEADERS = {"Vary": "Accept, Accept-Language"}
_MAX_SEARCH_LENGTH = 500

_Resolver = Callable[[Reader], Awaitable[Response]]


@routes.get(STYLESHEET_URL, access.anyone)
async def stylesheet(visitor: Visitor) -> Response:
    """The style of a release's pages."""
    return Response(STYLESHEET.read_bytes(), media_type="text/css", headers={"Cache-Control": "max-age=3600"})


def resolves(*paths: str) -> Callable[[_Resolver], _Resolver]:
    """Register routes under `/id/{review}`, guarded by `access.reader`. A browser gets its 404 as a page."""

    def register(resolve: _Resolver) -> _Resolver:
        @wraps(resolve)
        async def guarded(visitor: Visitor) -> Response:
            try:
                return await resolve(await access.reader(visitor.connection))
            except Problem as problem:
                wanted = best_type(_header(visitor.request, "accept"), ["application/json", _HTML])
                if problem.status != 404 or wanted != _HTML:
                    raise
            return HTMLResponse(not_found(_language(visitor.request)), 404, _HEADERS)

        for path in paths:
            routes.get("/id/{review}" + path, access.anyone, cross_origin=True)(guarded)
        return resolve

    return register


@resolves("", "/", "/ontology")
async def show_release(reader: Reader) -> Response:
    """A release's front page, or its ontology and concept scheme as RDF."""
    pages = await _pages(reader)
    page = partial(pages.home, list(downloads_of(reader.latest)), _page(reader.request, "subjects"))
    return await _negotiated(reader, page, LinkedData.of_ontology)


@resolves("/cluster/{cluster}")
async def show_cluster(reader: Reader) -> Response:
    """A cluster with its records, or those of a `year`. A retired one redirects to its replacement."""
    pages, id, request = await _pages(reader), reader.path["cluster"], reader.request
    if id not in pages.index.branches and id not in pages.index.retired:
        raise Problem(404, "unknown_cluster", f"There is no cluster {id}")
    if heir := pages.index.replacements.get(id):
        # Not a permanent redirect, since a later release can bring the cluster back.
        query = {name: request.query_params.get(name, "") for name in ("language", "format")}
        return RedirectResponse(pages.link(f"cluster/{heir}", **query), 303)
    page = partial(pages.cluster, id, _page(request), _page(request, "subjects"), _years(request))
    return await _negotiated(reader, page, lambda data, syntax: data.of_cluster(id, syntax))


@resolves("/record/{key}")
async def show_record(reader: Reader) -> Response:
    """A record, as the review amended it."""
    pages = await _pages(reader)
    held = await asyncio.to_thread(pages.index.find, iris.record_identifier(reader.path["key"]) or "")
    if held is None:
        raise Problem(404, "unknown_record", "There is no such record")
    page = partial(pages.record, held)
    return await _negotiated(reader, page, lambda data, syntax: data.of_record(held, syntax))


@resolves("/search")
async def search(reader: Reader) -> Response:
    """The clusters and records that have every word of `q`, perhaps within a `cluster`."""
    pages, query = await _pages(reader), reader.request.query_params
    typed, cluster = query.get("q", "").strip()[:_MAX_SEARCH_LENGTH], query.get("cluster", "")
    if cluster and cluster not in pages.index.branches:
        raise Problem(404, "unknown_cluster", f"There is no cluster {cluster}")
    if not typed:
        return RedirectResponse(pages.link(), 303)
    numbers = _page(reader.request), _page(reader.request, "subjects")
    words = await record_search_of(reader.latest)
    return HTMLResponse(await asyncio.to_thread(pages.search, words, typed, cluster, *numbers), 200, _HEADERS)


@resolves("/theses")
async def show_theses(reader: Reader) -> Response:
    """The thesis ontology, which describes the people and organisations whose IRIs start so."""
    return _redirect_to_download(reader, "theses.owl")


@resolves("/provenance")
async def show_provenance(reader: Reader) -> Response:
    """The provenance, which describes the releases and changes whose IRIs start so."""
    return _redirect_to_download(reader, "provenance.ttl")


def _redirect_to_download(reader: Reader, name: str) -> Response:
    edition = reader.latest
    address = f"/api/reviews/{edition.live.id}/releases/{edition.release.number}/{name}"
    return RedirectResponse(address, 303)


async def _pages(reader: Reader) -> Pages:
    edition, request = reader.latest, reader.request
    return Pages(
        await edition.index(),
        review=edition.live.id,
        site_url=reader.site_url,
        language=_language(request),
        keeps_language=_language(request) != _browsers_language(request),
        is_public=edition.release.public,
    )


async def _negotiated(
    reader: Reader, page: Callable[[], str], describe: Callable[[LinkedData, Syntax], str]
) -> Response:
    """Answer with the page or the RDF, as `?format=` or else the `Accept` header asks."""
    request = reader.request
    named = {str(syntax): media_type for syntax, media_type in MEDIA_TYPES.items()}
    asked = named.get(request.query_params.get("format", "")) or _header(request, "accept")
    media_type = best_type(asked, _OFFERS)
    if media_type is None:
        raise Problem(406, "invalid", f"This can be had as {', '.join(_OFFERS)}", headers=_HEADERS)
    if syntax := _OFFERS[media_type]:
        text = await asyncio.to_thread(describe, await linked_data_of(reader.latest), syntax)
        return Response(text, headers=_HEADERS, media_type=media_type)
    return HTMLResponse(await asyncio.to_thread(page), headers=_HEADERS)


def _language(request: Request) -> str:
    chosen = request.query_params.get("language", "")
    return chosen if chosen in LANGUAGES else _browsers_language(request)


def _browsers_language(request: Request) -> str:
    return best_language(_header(request, "accept-language"), LANGUAGES) or "en"


def _header(request: Request, name: str) -> str:
    """A header, with its lines joined if it was sent more than once."""
    return ",".join(request.headers.getlist(name))


def _years(request: Request) -> range:
    """Those of `year=2024` or `year=1950-1999`. Empty for anything else."""
    found = re.fullmatch("([12][0-9]{3})(?:-([12][0-9]{3}))?", request.query_params.get("year", ""))
    return range(int(found[1]), int(found[2] or found[1]) + 1) if found else range(0)


def _page(request: Request, name: str = "page") -> int:
    given = request.query_params.get(name, "")
    return max(int(given), 1) if given.isdecimal() and len(given) < 8 else 1
