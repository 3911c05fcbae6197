"""A socket that does not stay broken: it reconnects, resumes, and resends what is unanswered."""

import asyncio
import contextlib
import json
import logging
import random
from collections.abc import Callable
from typing import Any

from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import ConnectionClosed, InvalidStatus, WebSocketException

from collab.client.api import error_in, is_local
from collab.errors import UserError

log = logging.getLogger(__name__)

_PUT_OUT = (4401, 4403)
_REFUSED = (401, 403, 404)
_FIRST_PAUSE, _LONGEST_PAUSE = 0.05, 3.0


class Disconnected(UserError):
    """The client has stopped for good: it was closed or put out, or never got in."""


class Connection:
    def __init__(
        self, url: str, token: str, since: Callable[[], int | None], receive: Callable[[list[Any]], None]
    ) -> None:
        """`since` gives the last `seq` in hand, or None before the first snapshot."""
        self._url, self._token, self._since, self._receive = url, token, since, receive
        self._socket: ClientConnection | None = None
        self._unanswered: dict[object, str] = {}

    async def send(self, id: object, frame: str) -> None:
        """Send a command now, and after each reconnection until it is forgotten."""
        self._unanswered[id] = frame
        if self._socket:
            with contextlib.suppress(ConnectionClosed):
                await self._socket.send(frame)

    def forget(self, id: object) -> None:
        self._unanswered.pop(id, None)

    async def run(self) -> None:
        """Ends only by raising `Disconnected`."""
        pause = _FIRST_PAUSE
        while True:
            try:
                async with self._connect() as socket:
                    pause = _FIRST_PAUSE
                    await self._converse(socket)
            except (OSError, EOFError, WebSocketException) as error:
                self._give_up_if_final(error)
                log.info("The connection to %s broke (%s): reconnecting", self._url, error)
            # Spread out, so that a restarted server is not met by everyone at once.
            await asyncio.sleep(pause * random.uniform(0.5, 1.5))
            pause = min(2 * pause, _LONGEST_PAUSE)

    def _connect(self) -> connect:
        since = self._since()
        return connect(
            self._url if since is None else f"{self._url}?since={since}",
            additional_headers={"Authorization": f"Bearer {self._token}"},
            compression=None,
            max_size=None,
            proxy=None if is_local(self._url) else True,
        )

    async def _converse(self, socket: ClientConnection) -> None:
        try:
            self._socket = socket
            for frame in list(self._unanswered.values()):
                await socket.send(frame)
            while True:
                self._receive(json.loads(await socket.recv()))
        finally:
            self._socket = None

    def _give_up_if_final(self, error: Exception) -> None:
        if isinstance(error, ConnectionClosed) and error.rcvd and error.rcvd.code in _PUT_OUT:
            raise Disconnected(error.rcvd.reason) from None
        if isinstance(error, InvalidStatus) and error.response.status_code in _REFUSED:
            raise Disconnected(
                str(error_in(error.response.status_code, bytes(error.response.body)))
            ) from None
        if self._since() is None:
            raise Disconnected(f"{self._url} cannot be reached: {error}") from None
