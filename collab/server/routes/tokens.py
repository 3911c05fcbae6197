"""API tokens, with which programs act for a user."""

from datetime import UTC, datetime

from collab.kb.value import Line, Value
from collab.server.http import access
from collab.server.http.access import Caller, Visitor
from collab.server.http.problem import Problem
from collab.server.http.routing import Routes
from collab.server.routes.session import Typed
from collab.store.tables import Credential

routes = Routes()


class TokenRequest(Value):
    name: Typed | None = None
    """With `password`. Someone who is already signed in leaves both out."""
    password: Typed = ""
    label: Line | None = None


class Token(Value):
    id: str
    label: str
    created: datetime


class NewToken(Token):
    token: str
    """It is shown this once."""


@routes.post("/api/tokens", access.anyone)
async def make_token(visitor: Visitor, form: TokenRequest) -> NewToken:
    """Get a token, to send as `Authorization: Bearer TOKEN`."""
    if form.name is None:
        user = (await access.person(visitor.connection)).user
    else:
        user = await visitor.site.sign_ins.verify(form.name, form.password, visitor.address)
    secret, credential = await visitor.site.store.accounts.issue("token", user.name, label=form.label or "")
    return NewToken(**dict(_shown(credential)), token=secret)


@routes.get("/api/tokens", access.person)
async def list_tokens(caller: Caller) -> list[Token]:
    """One's own tokens, without their secrets."""
    return [
        _shown(token) for token in await caller.site.store.accounts.credentials("token", caller.user.name)
    ]


@routes.delete("/api/tokens/{id}", access.person)
async def revoke_token(caller: Caller) -> None:
    """Revoke one of one's tokens, which closes its sockets."""
    if not await caller.site.store.accounts.revoke(
        id=caller.path["id"], kind="token", owner=caller.user.name
    ):
        raise Problem(404, "not_found", "You have no such token")
    await caller.site.close_revoked_sockets()


def _shown(token: Credential) -> Token:
    return Token(id=token.id, label=token.label, created=datetime.fromtimestamp(token.created, UTC))
