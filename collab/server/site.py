"""What every route shares: the settings, the store, the live reviews and the services."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable, Coroutine, Iterable, Sequence
from contextlib import AbstractAsyncContextManager, AsyncExitStack, asynccontextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

from collab.kb.knowledge import Knowledge
from collab.limits import COMMAND_BURST, COMMANDS_PER_SECOND
from collab.protocol.decide import create
from collab.server.http.problem import Problem
from collab.server.http.sign_in_limits import SignIns
from collab.server.http.throttle import Throttle
from collab.server.periodic import RUN_TASK, PeriodicTasks
from collab.server.review.hub import Hub
from collab.server.review.live import LiveReview
from collab.server.review.log_writer import DRAFTS, EVENTS, LogWriter, read_review
from collab.server.review.subscriber import REMOVED, RESTARTING, REVOKED
from collab.server.settings import Settings
from collab.store import deletion
from collab.store.database import DuplicateKey
from collab.store.event_log import LogReplaced
from collab.store.peers import RECONNECTED
from collab.store.store import Store, open_store

log = logging.getLogger(__name__)

Service = TypeVar("Service")
ServiceFactory: TypeAlias = Callable[["Site"], AbstractAsyncContextManager[Any]]

_HOUR = 3600


class Site:
    def __init__(self, settings: Settings, store: Store, local_url: str, closing: AsyncExitStack) -> None:
        self.settings, self.store = settings, store
        self.local_url = local_url
        """Where this very process answers."""
        self.reviews: dict[str, LiveReview] = {}
        self.worker_slots = asyncio.Semaphore(2)
        """Held while a worker process makes or reads a big file."""
        self.command_pace = Throttle(COMMANDS_PER_SECOND, COMMAND_BURST)
        self.sign_ins = SignIns(store.accounts)
        self.services: dict[type, object] = {}
        self._closing = closing
        self._loading, self._sweeping = asyncio.Lock(), asyncio.Lock()
        self._shared_presence: dict[str, list[str]] = {}
        self.periodic = PeriodicTasks(store.peers)
        self.periodic.append(self._close_revoked)
        self.periodic.append(self.follow_logs)
        self.periodic.append(self.unload_idle)
        self.periodic.append(self.sweep, every=_HOUR)
        if store.peers.possible:
            self.periodic.append(self._share_presence)
            self.periodic.append(self.share_folders)

    @property
    def url(self) -> str:
        return self.settings.url or self.local_url

    async def start_services(self, factories: Iterable[ServiceFactory]) -> None:
        """Start them, and then the periodic tasks, to which they add. All last until the site closes.

        The server is answering by now, and must outlast a database that is down. So none may use it to start.
        """
        for factory in factories:
            service = await self._closing.enter_async_context(factory(self))
            self.services[type(service)] = service
        await self._closing.enter_async_context(running(self.periodic.run()))

    def service(self, kind: type[Service]) -> Service:
        """What a route module's `service` function gave."""
        return cast(Service, self.services[kind])

    async def load_review(self, id: str) -> LiveReview | None:
        """The review as the store has it. A loaded one that has been deleted or rewritten is dropped."""
        async with self._loading:
            while True:
                with suppress(LogReplaced):
                    return await self._load(id)

    async def _load(self, id: str) -> LiveReview | None:
        head, old = (await self.store.log.heads(id)).get(id), self.reviews.get(id)
        if old and head and old.writer.head.generation == head.generation:
            return old
        if head:
            review, snapshot_at = await read_review(self.store.log, id, head)
            hub = Hub(id, lambda: self.periodic.run_now(self._share_presence))
            writer = LogWriter(id, head, review, snapshot_at, self.store, hub)
            self.reviews[id] = LiveReview(hub, writer, self.store, self.worker_slots)
        elif old:
            del self.reviews[id]
        if old:
            if head:
                old.hub.end(RESTARTING, "The log has been replaced: reconnect")
            else:
                old.hub.end(REMOVED, "The review was deleted")
            await asyncio.shield(old.stop())
            self.periodic.run_now(self.sweep)
        return self.reviews.get(id)

    async def catch_up(self, id: str | None = None) -> None:
        """Bring one of `reviews`, or all, up to what any server has acknowledged."""
        if self.store.peers.possible or id not in self.reviews:
            heads = await self.store.log.heads(id)
            for review in [id] if id is not None else list(heads | self.reviews):
                head, live = heads.get(review), self.reviews.get(review)
                if (head and head.generation) != (live and live.writer.head.generation):
                    live = await self.load_review(review)
                if head and live and head.generation == live.writer.head.generation:
                    await live.writer.reach(head.seq)

    def hear(self, topic: str, subject: str) -> None:
        """News from another server."""
        if topic in (EVENTS, DRAFTS) and subject in self.reviews:
            self.reviews[subject].writer.hear(topic)
        elif topic == EVENTS:
            self.periodic.run_now(self.follow_logs)
        elif topic in (RUN_TASK, RECONNECTED):
            self.periodic.hear(subject)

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
        from collab.server.intake.spool import INITIAL, SPOOL, unspooled

        self.check_review_id(id)
        async with self.store.records.new_lot(knowledge.lots[0], unspooled(folder / SPOOL), sources):
            initial = await self.store.blobs.put(folder / INITIAL, review=id)
            try:
                await self.store.log.create(
                    id, create(title, base, initial, knowledge, datetime.now(UTC), moderator)
                )
            except DuplicateKey:
                raise _id_taken(id) from None
        self.store.peers.notify(EVENTS, id)
        live = await self.load_review(id)
        assert live
        return live

    async def close_revoked_sockets(self) -> None:
        """On every server."""
        self.periodic.run_elsewhere(self._close_revoked)
        await self._close_revoked()

    async def share_folders(self) -> None:
        """Pass on what has changed among the vocabularies, and take in what has elsewhere."""
        if self.store.peers.possible and await self.store.folders.sync(self.settings.data):
            self.periodic.run_elsewhere(self.share_folders)

    async def unload_idle(self) -> None:
        for live in list(self.reviews.values()):
            await live.unload_if_idle()

    async def _close_revoked(self) -> None:
        subscribers = [subscriber for live in self.reviews.values() for subscriber in live.hub]
        if subscribers:
            valid = await self.store.accounts.still_valid(
                {subscriber.credential for subscriber in subscribers}
            )
            for subscriber in subscribers:
                if subscriber.credential not in valid:
                    subscriber.end(REVOKED, "Your sign-in or token is no longer valid")

    async def follow_logs(self) -> None:
        """For news that never came, and for what a restore, a deletion or an erasure has done."""
        await self.catch_up()
        for live in self.reviews.values():
            if self.store.peers.possible and live.hub.connected:
                live.writer.hear(DRAFTS)

    async def _share_presence(self) -> None:
        here = {id: users for id, live in self.reviews.items() if (users := live.hub.connected)}
        elsewhere = await self.store.peers.exchange_presence(here)
        for id, live in self.reviews.items():
            live.hub.see_elsewhere(elsewhere.get(id, set()))
        if here != self._shared_presence:
            self._shared_presence = here
            self.periodic.run_elsewhere(self._share_presence)

    async def sweep(self) -> None:
        async with self._sweeping:
            await deletion.sweep(self.store)


@asynccontextmanager
async def open_site(settings: Settings, local_url: str) -> AsyncIterator[Site]:
    async with open_store(settings.data, settings.database) as store, AsyncExitStack() as stack:
        site = Site(settings, store, local_url, stack)
        if store.peers.possible:
            await stack.enter_async_context(running(store.peers.listen(site.hear)))
        stack.push_async_callback(_stop_reviews, site)
        # All of them, and not on first use: their deadlines and translations wait for nobody.
        await site.catch_up()
        await site.share_folders()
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


def _id_taken(id: str) -> Problem:
    return Problem(409, "name_taken", f"There is already a review with the id {id}")
