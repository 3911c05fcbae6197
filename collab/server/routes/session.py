"""Signing in and out of a browser, and the ways in for someone who has no password yet."""

from typing import Annotated

from pydantic import StringConstraints
from starlette.responses import Response

from collab.kb.value import Value
from collab.protocol.commands import Name
from collab.server.http import access
from collab.server.http.access import SESSION_COOKIE, Caller, Visitor, csrf_token
from collab.server.http.problem import Problem
from collab.server.http.routing import Routes, json_response
from collab.store.accounts import CredentialKind, NameTaken, NewAccount, Password
from collab.store.secret import digest
from collab.store.tables import User

routes = Routes()

SESSION_SECONDS = 30 * 86400

Typed = Annotated[str, StringConstraints(max_length=1024)]


class Me(Value):
    user: str | None = None
    admin: bool = False
    may_create: bool = False
    csrf: str | None = None
    """To send as `X-CSRF-Token` with every request that has the cookie and changes something."""
    sign_up: bool
    mail: bool
    """Whether this server sends e-mail."""
    provider: str | None
    """The name of the OpenID Connect provider through which people can sign in."""
    has_password: bool = False


class SignIn(Value):
    name: Typed
    password: Typed


class SignUp(Value):
    name: Name
    password: Password


class LinkForm(Value):
    link: Typed
    """The secret after the `#`, which browsers keep out of logs and referrers."""


class Setup(SignUp, LinkForm):
    pass


class Reset(LinkForm):
    password: Password


class NewPassword(Value):
    current: Typed = ""
    password: Password


@routes.get("/healthz", access.anyone)
async def health(visitor: Visitor) -> dict[str, str]:
    """Answers once the server takes requests, and with status 503 while its database is out of reach."""
    await visitor.site.store.log.heads("")
    return {"status": "ok"}


@routes.get("/api/me", access.anyone)
async def me(visitor: Visitor) -> Me:
    """Who is asking, and what they may do."""
    return _me(visitor, visitor.user, visitor.connection.cookies.get(SESSION_COOKIE))


@routes.post("/api/session", access.anyone)
async def sign_in(visitor: Visitor, form: SignIn) -> Annotated[Response, Me]:
    """Sign in with a password, and get the cookie."""
    return await start_session(
        visitor, await visitor.site.sign_ins.verify(form.name, form.password, visitor.address)
    )


@routes.post("/api/session/link", access.anyone)
async def sign_in_by_link(visitor: Visitor, form: LinkForm) -> Annotated[Response, Me]:
    """Sign in with one of the links that the demo prints."""
    holder = await visitor.site.store.accounts.holder("sign-in", form.link)
    if holder is None:
        raise bad_link()
    return await start_session(visitor, holder[0])


@routes.delete("/api/session", access.person)
async def sign_out(caller: Caller) -> Response:
    """Sign out, which closes the sockets that this cookie opened."""
    await caller.site.store.accounts.revoke(id=caller.credential, kind="session")
    await caller.site.close_revoked_sockets()
    response = Response(status_code=204)
    response.delete_cookie(SESSION_COOKIE)
    return response


@routes.post("/api/setup", access.anyone, status=201)
async def set_up(visitor: Visitor, form: Setup) -> Annotated[Response, Me]:
    """Make the first admin, with the link that the server printed."""
    accounts = visitor.site.store.accounts
    if await accounts.everyone(admin=True):
        raise bad_link()
    if await accounts.redeem("setup", form.link) and await accounts.find(form.name):
        raise NameTaken(form.name)
    await _spend(visitor, "setup", form.link)
    user = await accounts.create(NewAccount(name=form.name, password=form.password, admin=True))
    return await start_session(visitor, user, status=201)


@routes.post("/api/sign-up", access.anyone, status=201)
async def sign_up(visitor: Visitor, form: SignUp) -> Annotated[Response, Me]:
    """Make one's own account, where the operator allows it."""
    if not visitor.site.settings.sign_up:
        raise Problem(403, "forbidden", "Accounts are made by invitation here")
    visitor.site.sign_ins.pace_new_account(visitor.address)
    user = await visitor.site.store.accounts.create(NewAccount(name=form.name, password=form.password))
    return await start_session(visitor, user, status=201)


@routes.post("/api/password", access.person)
async def change_password(caller: Caller, form: NewPassword) -> None:
    """Change one's password, which ends one's other sessions and revokes one's tokens."""
    if caller.user.password_hash:
        await caller.site.sign_ins.verify(caller.user.name, form.current, caller.address)
    await caller.site.store.accounts.set_password(caller.user.name, form.password, keeping=caller.credential)
    await caller.site.close_revoked_sockets()


@routes.post("/api/password/reset", access.anyone)
async def reset_password(visitor: Visitor, form: Reset) -> Annotated[Response, Me]:
    """Choose a new password, with a link from an admin or from an e-mail."""
    accounts = visitor.site.store.accounts
    holder = await accounts.holder("reset", form.link)
    if holder is None:
        raise bad_link()
    await _spend(visitor, "reset", form.link)
    await accounts.set_password(holder[0].name, form.password)
    await visitor.site.close_revoked_sockets()
    return await start_session(visitor, holder[0])


async def start_session(
    visitor: Visitor, user: User, *, status: int = 200, response: Response | None = None
) -> Response:
    """Give the browser its cookie, in this response or else in one that says who it is."""
    session, _ = await visitor.site.store.accounts.issue("session", user.name, lasting=SESSION_SECONDS)
    response = response or json_response(_me(visitor, user, session), status)
    secure = visitor.site_url.startswith("https:")
    response.set_cookie(
        SESSION_COOKIE, session, SESSION_SECONDS, secure=secure, httponly=True, samesite="lax"
    )
    return response


def bad_link() -> Problem:
    return Problem(403, "bad_link", "This link has expired, or has been used")


async def _spend(visitor: Visitor, kind: CredentialKind, link: str) -> None:
    """Of two who come with the same link at once, only one gets past this."""
    if not await visitor.site.store.accounts.revoke(kind=kind, digest=digest(link)):
        raise bad_link()


def _me(visitor: Visitor, user: User | None, session: str | None) -> Me:
    settings = visitor.site.settings
    visiting = Me(sign_up=settings.sign_up, mail=bool(settings.smtp_url), provider=settings.provider_name)
    if user is None:
        return visiting
    return visiting.but(
        user=user.name,
        admin=user.admin,
        may_create=access.may_create(user, settings),
        csrf=session and csrf_token(session),
        has_password=bool(user.password_hash),
    )
