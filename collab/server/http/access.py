"""Who is asking. Every route names one of the guards here, and is handed what it found."""

import hmac
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from starlette.requests import HTTPConnection, Request

from collab.protocol.state import ROOT, Group, Review
from collab.server.http.problem import Problem
from collab.server.review.live import LiveReview
from collab.server.settings import Settings
from collab.server.site import Site
from collab.store.secret import digest
from collab.store.tables import User

if TYPE_CHECKING:
    from collab.server.releases.editions import Edition

SESSION_COOKIE = "collab_session"
CSRF_HEADER = "X-CSRF-Token"


@dataclass(frozen=True)
class Visitor:
    """Anyone at all."""

    connection: HTTPConnection
    site: Site
    user: User | None
    credential: str | None

    @property
    def request(self) -> Request:
        assert isinstance(self.connection, Request)
        return self.connection

    @property
    def path(self) -> dict[str, Any]:
        return self.connection.path_params

    @property
    def address(self) -> str:
        return self.connection.client.host if self.connection.client else ""

    @property
    def site_url(self) -> str:
        """The address at which this visitor finds the server."""
        return self.site.settings.url or str(self.connection.base_url).rstrip("/")


@dataclass(frozen=True)
class Caller(Visitor):
    """Someone who is signed in, or has a token."""

    user: User
    credential: str

    def must_be_person(self) -> None:
        if self.user.bot_of is not None:
            raise Problem(403, "forbidden", "A bot cannot do that")


@dataclass(frozen=True)
class Insider(Caller):
    """A member or a moderator of the review in the path."""

    live: LiveReview

    @property
    def review(self) -> Review:
        return self.live.state

    def group(self, id: str | None = None) -> Group:
        """A group by its id, or the caller's own."""
        group = self.review.groups.get(id or self.review.group_of(self.user.name) or "")
        if group is None:
            raise Problem(404, "unknown_group", f"There is no group {id}")
        return group

    def must_moderate(self, group: str) -> None:
        self.group(group)
        if not self.review.moderates(self.user.name, group):
            raise Problem(403, "forbidden", f"Only a moderator of {group} can do that")


@dataclass(frozen=True)
class Reader(Visitor):
    """A member of the review in the path, or anyone if it has a public release."""

    editions: list["Edition"]
    """The releases that they may see, oldest first."""

    @property
    def latest(self) -> "Edition":
        if not self.editions:
            raise Problem(404, "unknown_release", "There is no release yet")
        return self.editions[-1]


async def anyone(connection: HTTPConnection) -> Visitor:
    site: Site = connection.app.state.site
    holder = None
    scheme, _, token = connection.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        holder = await site.store.accounts.holder("token", token.strip())
        if holder is None:
            raise not_signed_in("This token is not valid")
    else:
        _check_origin(connection, site)
        if (session := connection.cookies.get(SESSION_COOKIE)) and _sent_by_our_page(connection, session):
            holder = await site.store.accounts.holder("session", session)
    if "review" in connection.path_params:
        await site.catch_up(connection.path_params["review"])
    return Visitor(connection, site, *(holder or (None, None)))


async def signed_in(connection: HTTPConnection) -> Caller:
    visitor = await anyone(connection)
    if visitor.user and visitor.credential:
        return Caller(connection, visitor.site, visitor.user, visitor.credential)
    if (session := connection.cookies.get(SESSION_COOKIE)) and not _sent_by_our_page(connection, session):
        raise Problem(
            403, "bad_csrf", f"A request with the sign-in cookie needs the {CSRF_HEADER} from /api/me"
        )
    raise not_signed_in("Sign in, or send a token")


async def person(connection: HTTPConnection) -> Caller:
    caller = await signed_in(connection)
    caller.must_be_person()
    return caller


async def creator(connection: HTTPConnection) -> Caller:
    caller = await signed_in(connection)
    if not may_create(caller.user, caller.site.settings):
        raise Problem(403, "forbidden", "You cannot start reviews here. An admin can allow it")
    return caller


async def admin(connection: HTTPConnection) -> Caller:
    caller = await signed_in(connection)
    if not caller.user.admin:
        raise Problem(403, "forbidden", "Only an admin can do that")
    return caller


async def monitor(connection: HTTPConnection) -> Visitor:
    """An admin, or whoever has the metrics token, which opens nothing else."""
    site: Site = connection.app.state.site
    token, given = site.settings.metrics_token, connection.headers.get("authorization", "")
    if token and hmac.compare_digest(given.encode(), f"Bearer {token}".encode()):
        return Visitor(connection, site, None, None)
    return await admin(connection)


async def insider(connection: HTTPConnection) -> Insider:
    caller = await signed_in(connection)
    live = caller.site.reviews.get(connection.path_params["review"])
    if live is None or live.state.group_of(caller.user.name) is None:
        raise unknown_review(connection)
    await live.load()
    return Insider(connection, caller.site, caller.user, caller.credential, live)


async def moderator(connection: HTTPConnection) -> Insider:
    """Of any group. The route still has to ask about the group that it touches."""
    caller = await insider(connection)
    if not any(caller.user.name in group.moderators for group in caller.review.groups.values()):
        raise Problem(403, "forbidden", "Only a moderator can do that")
    return caller


async def root_moderator(connection: HTTPConnection) -> Insider:
    caller = await insider(connection)
    caller.must_moderate(ROOT)
    return caller


async def any_origin(connection: HTTPConnection) -> Visitor:
    """Anyone. A POST from another site's page counts as a stranger's, unless it has a token."""
    try:
        return await anyone(connection)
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
    from collab.server.releases.editions import Edition  # It comes with the second stage of a start.

    visitor = await any_origin(connection)
    if live := visitor.site.reviews.get(connection.path_params["review"]):
        is_member = visitor.user is not None and live.state.group_of(visitor.user.name) is not None
        editions = Edition.all(visitor.site, live, for_members=is_member, group=group)
        if is_member or editions:
            return Reader(connection, visitor.site, visitor.user, visitor.credential, editions)
    raise unknown_review(connection)


def may_create(user: User, settings: Settings) -> bool:
    return user.bot_of is None and (
        user.admin or user.may_create or settings.anyone_creates or settings.sign_up
    )


def may_apply(user: User, review: Review) -> bool:
    """Whether an outsider can see a review: to ask to join it, or to take that back."""
    return user.bot_of is None and (review.open_to_requests or review.request_of(user.name) is not None)


def unknown_review(connection: HTTPConnection) -> Problem:
    """An outsider is told the same whether the review exists or not."""
    return Problem(
        404, "unknown_review", f"You are not in any review called {connection.path_params['review']}"
    )


def csrf_token(session: str) -> str:
    return digest(f"csrf {session}")


def _changes_things(connection: HTTPConnection) -> bool:
    return connection.scope.get("method") not in ("GET", "HEAD", "OPTIONS")


def _check_origin(connection: HTTPConnection, site: Site) -> None:
    """A browser sends its cookie for any site's page, but says truly which site that is."""
    origin = connection.headers.get("origin")
    if origin is None or not _changes_things(connection) or origin == site.settings.url:
        return
    if origin.partition("://")[2] != connection.headers.get("host"):
        raise Problem(
            403, "bad_origin", f"A page at {origin} cannot act here. Behind a proxy, set COLLAB_URL"
        )


def _sent_by_our_page(connection: HTTPConnection, session: str) -> bool:
    # A page cannot add headers to a socket. There the origin, which browsers always send, has to do.
    if connection.scope["type"] == "websocket" or not _changes_things(connection):
        return True
    return hmac.compare_digest(connection.headers.get(CSRF_HEADER, "").encode(), csrf_token(session).encode())


def not_signed_in(message: str) -> Problem:
    return Problem(401, "not_signed_in", message, headers={"WWW-Authenticate": "Bearer"})
