"""Deleting a review, and erasing an account."""

from contextlib import suppress
from typing import Annotated

from starlette.responses import Response

from collab.kb.value import Value
from collab.protocol.events import ReleasePublished
from collab.server.erasure import LastModerator, erase_person
from collab.server.http import access
from collab.server.http.access import SESSION_COOKIE, Caller, Insider
from collab.server.http.problem import Problem
from collab.server.http.routing import Routes, json_response
from collab.server.jobs import Jobs
from collab.server.routes.session import Typed
from collab.server.site import Site
from collab.store import deletion
from collab.store.database import Unavailable
from collab.store.tables import User

routes = Routes()


class ErasureForm(Value):
    name: Typed
    """One's own name, to show that one means it."""
    password: Typed = ""
    """Needed if the account has one."""


class Consequences(Value):
    was_public: bool
    """Whether any release is public, or ever was. Others may then have links to it, and copies."""


class Erased(Value):
    pseudonym: str
    """What the person is called in each review's history."""


@routes.get("/api/reviews/{review}/deletion", access.root_moderator)
async def before_deleting(caller: Insider) -> Consequences:
    """What to warn of before deleting a review."""
    pages = caller.site.store.log.read(caller.live.id, types=["release.published"])
    events = [event async for page in pages for event, _ in page]
    return Consequences(
        was_public=any(isinstance(event, ReleasePublished) and event.public for event in events)
    )


@routes.delete("/api/reviews/{review}", access.root_moderator)
async def delete_review(caller: Insider) -> None:
    """Delete a closed review for good, with its records, files, bots and public pages."""
    caller.must_be_person()
    if not caller.review.closed:
        raise Problem(409, "review_open", "Close the review before deleting it")
    if not await deletion.delete_review(caller.site.store.database, caller.live.id, caller.live.writer.head):
        # The same request, sent again after a lost connection, may have waited behind itself.
        if await caller.site.load_review(caller.live.id) is None:
            raise access.unknown_review(caller.connection)
        raise Problem(409, "stale", "The review has just changed. Look at it, and try again")
    await _forget(caller.site)


@routes.post("/api/me/erase", access.person)
async def erase_own_account(caller: Caller, form: ErasureForm) -> Annotated[Response, Erased]:
    """Erase one's own account for good, leaving a pseudonym in each review's history."""
    site, user = caller.site, caller.user
    named = await site.store.accounts.find(form.name)
    if named is None or named.name != user.name:
        raise Problem(400, "invalid", "name: it is not the name of your account", field="name")
    if user.password_hash:
        await site.sign_ins.verify(user.name, form.password, caller.address)
    if user.admin and len(await site.store.accounts.everyone(admin=True, disabled=False)) == 1:
        raise Problem(409, "last_admin", "Make someone else an admin first")
    response = json_response(await _erase(site, user))
    response.delete_cookie(SESSION_COOKIE)
    return response


@routes.delete("/api/users/{name}", access.admin)
async def erase_account(caller: Caller) -> Erased:
    """Erase another person's account for good, leaving a pseudonym in each review's history."""
    user = await caller.site.store.accounts.find(caller.path["name"])
    if user is None or user.bot_of:
        raise Problem(404, "unknown_user", f"There is no person's account called {caller.path['name']}")
    if user.name == caller.user.name:
        raise Problem(409, "last_admin", "Erase your own account from its own page")
    return await _erase(caller.site, user)


async def _erase(site: Site, user: User) -> Erased:
    try:
        pseudonym = await erase_person(site.store.database, user.name)
    except LastModerator as error:
        raise Problem(409, "last_moderator", str(error), reviews=error.reviews) from None
    await _forget(site)
    return Erased(pseudonym=pseudonym)


async def _forget(site: Site) -> None:
    """Have every server stop the work, and drop the reviews and the copies, of what has just gone."""
    jobs = site.service(Jobs)
    site.periodic.run_elsewhere(jobs.follow)
    site.periodic.run_elsewhere(site.follow_logs)
    # It has gone whatever happens here, and the periodic tasks do the same.
    with suppress(Unavailable):
        await site.close_revoked_sockets()
        await site.catch_up()
        await jobs.follow()
        await site.sweep()
        await site.store.database.empty_write_ahead_log()
