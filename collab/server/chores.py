"""What a server does every few seconds, for what happens outside it or failed the first time."""

import asyncio
import contextlib
import logging
from collections.abc import Awaitable, Callable
from typing import TypeAlias

from collab.errors import UserError
from collab.store.peers import Peers

log = logging.getLogger(__name__)

Chore: TypeAlias = Callable[[], Awaitable[None]]

CHORE = "chore"
"""The topic under which one server asks the others to do a chore now."""
RECHECK_SECONDS = 5.0


class Chores:
    def __init__(self, peers: Peers) -> None:
        self._peers = peers
        self._chores: list[tuple[Chore, float, asyncio.Event]] = []

    def append(self, chore: Chore, *, every: float | None = None) -> None:
        """Before the server starts to answer."""
        self._chores.append((chore, every or RECHECK_SECONDS, asyncio.Event()))

    def hasten(self, chore: Chore) -> None:
        """Do a chore now."""
        self.hear(chore.__qualname__)

    def hasten_elsewhere(self, chore: Chore) -> None:
        self._peers.tell(CHORE, chore.__qualname__)

    def hear(self, name: str) -> None:
        """Do now the chore that another server named, or with no name all the frequent ones."""
        for chore, every, due in self._chores:
            if chore.__qualname__ == name or (not name and every <= RECHECK_SECONDS):
                due.set()

    async def run(self) -> None:
        async with asyncio.TaskGroup() as tasks:
            for chore in self._chores:
                tasks.create_task(_repeat(*chore))


async def _repeat(chore: Chore, every: float, due: asyncio.Event) -> None:
    while True:
        due.clear()
        try:
            await chore()
        except Exception as error:
            unforeseen = not isinstance(error, UserError | OSError)
            log.warning(
                "%s failed, and will be tried again: %s", chore.__qualname__, error, exc_info=unforeseen
            )
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(every):
                await due.wait()
