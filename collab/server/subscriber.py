"""One socket's outbox. Putting something in never waits, so a slow reader delays nobody else."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator

from collab.protocol.drafts import Changes
from collab.server.limits import MAX_BACKLOG_BYTES

REVOKED = 4401
REMOVED = 4403
TRY_AGAIN = 1013

# Half of what WebSocket libraries take by default, counted in characters.
_FRAME_SIZE = 2**19


class Subscriber:
    def __init__(self, user: str, credential: str, group: str) -> None:
        self.user, self.credential, self.group = user, credential, group
        self.draft: Changes = ()
        self.ending: asyncio.Future[tuple[int, str]] = asyncio.get_running_loop().create_future()
        """The code and reason with which to close the socket."""
        self._pending: list[str] = []
        self._backlog = 0
        self._news = asyncio.Event()

    def push(self, messages: str) -> None:
        """Queue one message, or several joined by commas."""
        if self.ending.done():
            return
        if self._backlog > MAX_BACKLOG_BYTES:
            self._pending.clear()
            self.end(TRY_AGAIN, "Too far behind: reconnect with since")
            return
        self._pending.append(messages)
        self._backlog += len(messages)
        self._news.set()

    def attach(self, message: str) -> None:
        """Queue a message in one frame with the last, so that a break cannot come between them."""
        self.push(f"{self._pending.pop()},{message}" if self._pending else message)

    def end(self, code: int, reason: str) -> None:
        if not self.ending.done():
            self.ending.set_result((code, reason))
            self._news.set()

    async def deliver(self, send: Callable[[str], Awaitable[None]], first: list[str]) -> None:
        """Send `first`, then whatever is pushed, until the end. What has piled up shares a frame."""
        pending = first
        while True:
            for piece in joined(pending):
                await send(f"[{piece}]")
            if self.ending.done() and not self._pending:
                return
            await self._news.wait()
            self._news.clear()
            pending, self._pending, self._backlog = self._pending, [], 0


def joined(messages: list[str]) -> Iterator[str]:
    """Messages joined by commas, in as few pieces as fit a frame each."""
    start = size = 0
    for index, message in enumerate(messages):
        if size and size + len(message) > _FRAME_SIZE:
            yield ",".join(messages[start:index])
            start, size = index, 0
        size += len(message)
    if messages:
        yield ",".join(messages[start:])
