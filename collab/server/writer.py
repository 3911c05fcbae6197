"""A review's single writer: decide, commit, and only then tell anyone."""

import asyncio
import contextlib
import logging
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime

from collab.protocol.commands import Expire, Private
from collab.protocol.evolve import evolve
from collab.protocol.refusal import Refusal
from collab.protocol.state import Review
from collab.server.batch import Answer, Batch, Order, Step
from collab.server.hub import Hub
from collab.store.database import Conflict, Unavailable
from collab.store.log import Commit, Log, Receipts

log = logging.getLogger(__name__)

MAX_BATCH = 200
SNAPSHOT_EVERY = 500
# Timers run on a clock that stops while a laptop sleeps, and deadlines do not.
_LONGEST_WAIT = 30.0
_PAUSE_AFTER_FAILURE = 0.5


class Writer:
    def __init__(self, id: str, review: Review, stored: Log, hub: Hub) -> None:
        self.review = review
        """What the store holds. It is replaced only after a commit, so a failed one leaves it true."""
        self.on_change: list[Callable[[], None]] = []
        self._id, self._log, self._hub = id, stored, hub
        self._orders: deque[Order] = deque()
        self._roused = asyncio.Event()
        self._behind = False
        self._snapshot_at = review.seq
        self._saving: asyncio.Task[None] | None = None

    def send(self, order: Order) -> None:
        self._orders.append(order)
        self._roused.set()

    async def ask(self, order: Order) -> Answer:
        answer: asyncio.Future[Answer] = asyncio.get_running_loop().create_future()
        self.send(replace(order, respond=lambda given: None if answer.done() else answer.set_result(given)))
        return await answer

    def catch_up(self) -> None:
        """Have it read what someone else has appended to the log."""
        self._behind = True
        self._roused.set()

    async def run(self) -> None:
        while True:
            orders = await self._next_orders()
            try:
                await self._serve(orders)
            except Exception as error:
                log.error(
                    "Review %s could not commit: %s",
                    self._id,
                    error,
                    exc_info=not isinstance(error, Unavailable),
                )
                # A commit that reports a failure may have happened all the same.
                self._behind = True
                refusal = Refusal("unavailable", "The server cannot store anything just now. Send this again")
                for order in orders:
                    order.respond(order.refusal(refusal))
                await asyncio.sleep(_PAUSE_AFTER_FAILURE)

    async def _next_orders(self) -> list[Order]:
        while True:
            deadline = self.review.next_deadline()
            wait = (deadline - datetime.now(UTC)).total_seconds() if deadline else None
            due = [Order(Expire())] if wait is not None and wait <= 0 else []
            if due or self._orders or self._behind:
                return due + [self._orders.popleft() for _ in range(min(len(self._orders), MAX_BATCH))]
            self._roused.clear()
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(wait and min(wait, _LONGEST_WAIT)):
                    await self._roused.wait()

    async def _serve(self, orders: list[Order]) -> None:
        """A repeated command is rare, so receipts are read only for what could be one.

        If a repeat is accepted again, its receipt conflicts with the first. If not, it leaves no receipt.
        """
        keys = {order.key for order in orders if order.key}
        receipts: Receipts = {}
        while True:
            if self._behind:
                await self._read_ahead()
            batch = await self._decide(orders, receipts)
            unaccounted = keys - batch.commit.receipts.keys() - receipts.keys()
            if unaccounted and (found := await self._log.receipts(self._id, unaccounted)):
                receipts |= found
                continue
            try:
                if batch.commit != Commit():
                    await self._log.append(self._id, batch.commit)
            except Conflict:
                receipts, self._behind = await self._log.receipts(self._id, keys), True
                continue
            self._announce(batch.steps, batch.commit)
            return

    async def _decide(self, orders: list[Order], receipts: Receipts) -> Batch:
        drafters = {order.sender for order in orders if order.sender and isinstance(order.command, Private)}
        drafts = {owner: await self._log.draft(self._id, owner) for owner in drafters}
        batch = Batch(self.review, datetime.now(UTC), receipts, drafts)
        for order in orders:
            batch.take(order)
        return batch

    async def _read_ahead(self) -> None:
        self._behind = False
        async for page in self._log.read(self._id, after=self.review.seq):
            review, steps = self.review, []
            for logged in page:
                review = evolve(review, logged.event)
                steps.append(Step([logged], review))
            self._announce(steps, Commit())

    def _announce(self, steps: list[Step], commit: Commit) -> None:
        if not steps:
            return
        self.review = steps[-1].after
        self._hub.publish(steps, commit.drafts)
        for notify in self.on_change:
            notify()
        if self.review.seq >= self._snapshot_at + SNAPSHOT_EVERY and (
            self._saving is None or self._saving.done()
        ):
            self._saving = asyncio.create_task(self.save_snapshot())

    async def save_snapshot(self) -> None:
        if self.review.seq > self._snapshot_at:
            self._snapshot_at = self.review.seq
            # It only shortens a restart, so losing one loses nothing.
            with contextlib.suppress(Unavailable):
                await self._log.save_snapshot(self._id, self.review)

    async def finish(self) -> None:
        """Once `run` has been cancelled."""
        if self._saving:
            await self._saving
        await self.save_snapshot()
