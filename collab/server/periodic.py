"""What a server does every few seconds, for what happens outside it or failed the first time."""

import asyncio
import contextlib
import logging
from collections.abc import Awaitable, Callable
from typing import TypeAlias

from collab.errors import UserError
from collab.store.peers import Peers

log = logging.getLogger(__name__)

PeriodicTask: TypeAlias = Callable[[], Awaitable[None]]

RUN_TASK = "task"
"""The topic under which one server asks the others to do a task now."""
RECHECK_SECONDS = 5.0


class PeriodicTasks:
    def __init__(self, peers: Peers) -> None:
        self._peers = peers
        self._tasks: list[tuple[PeriodicTask, float, asyncio.Event]] = []

    def append(self, task: PeriodicTask, *, every: float | None = None) -> None:
        """Before `run`."""
        self._tasks.append((task, every or RECHECK_SECONDS, asyncio.Event()))

    def run_now(self, task: PeriodicTask) -> None:
        """Do a task now."""
        self.hear(task.__qualname__)

    def run_elsewhere(self, task: PeriodicTask) -> None:
        self._peers.notify(RUN_TASK, task.__qualname__)

    def hear(self, name: str) -> None:
        """Do now the task that another server named, or with no name all the frequent ones."""
        for task, every, due in self._tasks:
            if task.__qualname__ == name or (not name and every <= RECHECK_SECONDS):
                due.set()

    async def run(self) -> None:
        async with asyncio.TaskGroup() as group:
            for task in self._tasks:
                group.create_task(_repeat(*task))


async def _repeat(task: PeriodicTask, every: float, due: asyncio.Event) -> None:
    while True:
        due.clear()
        try:
            await task()
        except Exception as error:
            unforeseen = not isinstance(error, UserError | OSError)
            log.warning(
                "%s failed, and will be tried again: %s", task.__qualname__, error, exc_info=unforeseen
            )
        # A library can swallow a cancellation, or raise something else for it. The server would never stop.
        if (running := asyncio.current_task()) and running.cancelling():
            raise asyncio.CancelledError
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(every):
                await due.wait()
