"""The guards of the routes that only read, and that other sites' pages and programs may call."""

from dataclasses import dataclass
from urllib.parse import parse_qsl

from starlette.requests import HTTPConnection, Request

from collab.protocol.state import ROOT
from collab.server.http import access
from collab.server.http.access import Visitor
from collab.server.http.problem import Problem
from collab.server.publishing.editions import Edition
from collab.server.site import Site

_FORM = "application/x-www-form-urlencoded"


@dataclass(frozen=True)
class Reader(Visitor):
    """A member of the review in the path, or anyone if it has a public release."""

    editions: list[Edition]
    """The releases that they may see, oldest first."""

    @property
    def latest(self) -> Edition:
        if not self.editions:
            raise Problem(404, "unknown_release", "There is no release yet")
        return self.editions[-1]


async def any_origin(connection: HTTPConnection) -> Visitor:
    """Anyone. A POST from another site's page counts as a stranger's, unless it has a token."""
    try:
        return await access.anyone(connection)
    except Problem as problem:
        if problem.body["code"] != "bad_origin":
            raise
    site: Site = connection.app.state.site
    if "review" in connection.path_params:
        await site.catch_up(connection.path_params["review"])
    return Visitor(connection, site, None, None)


async def reader(connection: HTTPConnection) -> Reader:
    """Of the root's releases."""
    return await _reader(connection, ROOT)


async def group_reader(connection: HTTPConnection) -> Reader:
    """Of the releases of the query's `group`. Only the root's can be public."""
    return await _reader(connection, connection.query_params.get("group", ROOT))


async def _reader(connection: HTTPConnection, group: str) -> Reader:
    visitor = await any_origin(connection)
    if live := visitor.site.reviews.get(connection.path_params["review"]):
        is_member = visitor.user is not None and live.state.group_of(visitor.user.name) is not None
        editions = Edition.all(visitor.site, live, for_members=is_member, group=group)
        if is_member or editions:
            return Reader(connection, visitor.site, visitor.user, visitor.credential, editions)
    raise access.unknown_review(connection)


async def parameters(request: Request) -> list[tuple[str, str]]:
    """Those of the query, then those of a POST's form."""
    given = request.query_params.multi_items()
    sent = content_type(request) if request.method == "POST" else None
    if sent == _FORM:
        # Starlette would read as Latin-1 the unescaped UTF-8 that `curl -d` sends.
        given += parse_qsl((await request.body()).decode(errors="replace"), keep_blank_values=True)
    elif sent == "multipart/form-data":
        async with request.form(max_files=0) as form:
            given += [(name, str(value)) for name, value in form.multi_items()]
    return given


def content_type(request: Request) -> str:
    return request.headers.get("content-type", "").partition(";")[0].strip().lower()
