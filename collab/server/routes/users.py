"""Accounts, as an admin manages them."""

from collab.kb.value import Value
from collab.server.http import access
from collab.server.http.access import Caller
from collab.server.http.problem import Problem
from collab.server.http.routing import Routes
from collab.server.routes.session import SignUp
from collab.store.accounts import NewAccount
from collab.store.tables import User

routes = Routes()

RESET_LINK_SECONDS = 3 * 86400


class Account(Value):
    name: str
    admin: bool
    may_create: bool
    disabled: bool
    bot: bool


class NewUser(SignUp):
    admin: bool = False
    may_create: bool = False


class AccountChange(Value):
    admin: bool | None = None
    may_create: bool | None = None
    disabled: bool | None = None


class ResetLink(Value):
    link: str


@routes.get("/api/users", access.admin)
async def list_users(caller: Caller) -> list[Account]:
    """Every account."""
    return [_shown(user) for user in await caller.site.store.accounts.everyone()]


@routes.post("/api/users", access.admin, status=201)
async def make_user(caller: Caller, form: NewUser) -> Account:
    """Make an account."""
    return _shown(await caller.site.store.accounts.create(NewAccount(**dict(form))))


@routes.patch("/api/users/{name}", access.admin)
async def change_user(caller: Caller, form: AccountChange) -> Account:
    """Give or take rights, or disable an account, which closes its sockets."""
    user = await _named(caller)
    if user.name == caller.user.name and (form.disabled or form.admin is False):
        raise Problem(409, "last_admin", "Only another admin can take your rights away")
    if user.bot_of and (form.admin or form.may_create):
        raise Problem(403, "forbidden", "A bot cannot have those rights")
    if flags := form.model_dump(exclude_none=True):
        await caller.site.store.accounts.change(user.name, **flags)
        await caller.site.close_revoked_sockets()
    return _shown(await _named(caller))


@routes.post("/api/users/{name}/reset", access.admin, status=201)
async def make_reset_link(caller: Caller) -> ResetLink:
    """A link, good once and for three days, with which a person chooses a new password."""
    user, accounts = await _named(caller), caller.site.store.accounts
    if user.bot_of:
        raise Problem(403, "forbidden", "A bot has no password")
    await accounts.revoke(kind="reset", owner=user.name)
    secret, _ = await accounts.issue("reset", user.name, lasting=RESET_LINK_SECONDS)
    return ResetLink(link=f"{caller.site_url}/reset#{secret}")


async def _named(caller: Caller) -> User:
    user = await caller.site.store.accounts.find(caller.path["name"])
    if user is None:
        raise Problem(404, "unknown_user", f"There is no account called {caller.path['name']}")
    return user


def _shown(user: User) -> Account:
    bot = user.bot_of is not None
    return Account(
        name=user.name, admin=user.admin, may_create=user.may_create, disabled=user.disabled, bot=bot
    )
