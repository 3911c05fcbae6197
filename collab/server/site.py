"""What every route shares: the settings, the store, the live reviews and the services."""

import asyncio
import itertools
import logging
from collections.abc import AsyncIterator, Awaitable, Callable, Coroutine, Iterable, Sequence
from contextlib import AbstractAsyncContextManager, AsyncExitStack, asynccontextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

from collab.kb.knowledge import Knowledge
from collab.protocol.decide import create
from collab.server.limits import COMMAND_BURST, COMMANDS_PER_SECOND
from collab.server.live import LiveReview
from collab.server.problem import Problem
from collab.server.settings import Settings
from collab.server.signing_in import SignIns
from collab.server.spooling import INITIAL, SPOOL, unspooled
from collab.server.subscriber import REVOKED
from collab.server.throttle import Throttle
from collab.store.database import Conflict, Unavailable
from collab.store.store import Store, open_store

log = logging.getLogger(__name__)

Service = TypeVar("Service")
ServiceFactory: TypeAlias = Callable[["Site"], AbstractAsyncContextManager[Any]]

_DAY = 86400
_RECHECK_SECONDS = 5


class Site:
    def __init__(self, settings: Settings, store: Store, local_url: str) -> None:
        self.settings, self.store = settings, store
        self.local_url = local_url
        """Where this very process answers."""
        self.reviews: dict[str, LiveReview] = {}
        self.worker_slots = asyncio.Semaphore(2)
        """Held while a worker process makes or reads a big file."""
        self.command_pace = Throttle(COMMANDS_PER_SECOND, COMMAND_BURST)
        self.sign_ins = SignIns(store.accounts)
        self.chores: list[Callable[[], Awaitable[None]]] = [self.close_revoked_sockets]
        """Done every few seconds, for what happens outside this process or failed the first time."""
        self.services: dict[type, object] = {}

    @property
    def url(self) -> str:
        return self.settings.url or self.local_url

    def service(self, kind: type[Service]) -> Service:
        """What a route module's `service` function gave."""
        return cast(Service, self.services[kind])

    async def load_review(self, id: str) -> LiveReview:
        review = await self.store.log.load(id)
        if id not in self.reviews:
            self.reviews[id] = LiveReview(id, review, self.store, self.worker_slots)
        return self.reviews[id]

    def check_review_id(self, id: str) -> None:
        if id in self.reviews:
            raise _id_taken(id)

    async def create_review(
        self,
        id: str,
        title: str,
        base: str,
        moderator: str,
        knowledge: Knowledge,
        folder: Path,
        sources: Sequence[dict[str, Any]] = (),
    ) -> LiveReview:
        """Start a review from what `spool_ontology` left in a folder: all of it or nothing."""
        self.check_review_id(id)
        async with self.store.records.new_lot(knowledge.lots[0], unspooled(folder / SPOOL), sources):
            initial = await self.store.files.put(folder / INITIAL)
            try:
                await self.store.log.create(
                    id, create(title, base, initial, knowledge, datetime.now(UTC), moderator)
                )
            except Conflict:
                raise _id_taken(id) from None
        return await self.load_review(id)

    async def close_revoked_sockets(self) -> None:
        subscribers = [subscriber for live in self.reviews.values() for subscriber in live.hub]
        if subscribers:
            valid = await self.store.accounts.still_valid(
                {subscriber.credential for subscriber in subscribers}
            )
            for subscriber in subscribers:
                if subscriber.credential not in valid:
                    subscriber.end(REVOKED, "Your sign-in or token is no longer valid")


@asynccontextmanager
async def open_site(
    settings: Settings, local_url: str, services: Iterable[ServiceFactory]
) -> AsyncIterator[Site]:
    async with AsyncExitStack() as stack:
        store = await stack.enter_async_context(open_store(settings.data, settings.database))
        site = Site(settings, store, local_url)
        stack.push_async_callback(_stop_reviews, site)
        # All of them, and not on first use: their deadlines and translations wait for nobody.
        for id in await store.log.reviews():
            await site.load_review(id)
        for factory in services:
            service = await stack.enter_async_context(factory(site))
            site.services[type(service)] = service
        await stack.enter_async_context(running(_keep_house(site)))
        yield site


@asynccontextmanager
async def running(work: Coroutine[Any, Any, None]) -> AsyncIterator[None]:
    """Run a coroutine in the background for as long as the block lasts."""
    task = asyncio.create_task(work)
    try:
        yield
    finally:
        task.cancel()
        await asyncio.wait([task])


async def _stop_reviews(site: Site) -> None:
    await asyncio.gather(*(live.stop() for live in site.reviews.values()))


async def _keep_house(site: Site) -> None:
    """The chores, and once a day a clear-out: a crash can leave half a lot behind."""
    for turn in itertools.count():
        try:
            for chore in site.chores:
                await chore()
            if turn % (_DAY // _RECHECK_SECONDS) == 0:
                await site.store.files.prune(older_than=7 * _DAY)
                for lot in await site.store.records.unclaimed_lots(older_than=_DAY):
                    await site.store.records.abandon_lot(lot)
        except (Unavailable, OSError) as error:
            log.warning("Housekeeping failed, and will be tried again: %s", error)
        await asyncio.sleep(_RECHECK_SECONDS)


def _id_taken(id: str) -> Problem:
    return Problem(409, "name_taken", f"There is already a review with the id {id}")
