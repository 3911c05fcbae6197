"""The plainest broadcast that Starlette allows: no accounts, no rules, nothing stored."""

import sys

import uvicorn
from starlette.applications import Starlette
from starlette.routing import WebSocketRoute
from starlette.websockets import WebSocket

sockets: list[WebSocket] = []


async def relay(socket: WebSocket) -> None:
    await socket.accept()
    sockets.append(socket)
    async for text in socket.iter_text():
        for other in sockets:
            await other.send_text(text)


if __name__ == "__main__":
    uvicorn.run(
        Starlette(routes=[WebSocketRoute("/", relay)]),
        port=int(sys.argv[1]),
        ws="websockets-sansio",
        ws_per_message_deflate=False,
        ws_ping_interval=None,
        log_level="critical",
    )
