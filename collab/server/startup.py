"""Running the server on uvicorn, in the caller's event loop.

Most of a start is imports, so it has two stages. The first opens the store and the reviews, and answers the
routes that people in a review need. The second imports the other routes in a thread, and starts the services.
"""

import asyncio
import contextlib
import logging
import signal
import socket
import sys
from collections.abc import AsyncIterator, Awaitable, Callable, Coroutine, Iterator
from pathlib import Path
from typing import Any, TypeVar

import uvicorn
from filelock import FileLock, Timeout
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from collab.errors import UserError
from collab.protocol.wire import COMMAND, EVENT, MAX_FRAME_BYTES
from collab.server import fork_server, logs, workers
from collab.server.http.app import DefaultHeaders, StagedApp
from collab.server.http.problem import Problem
from collab.server.http.routing import all_routes
from collab.server.review.subscriber import Wire
from collab.server.settings import Settings
from collab.server.site import Site, open_site, running
from collab.store.blobs import remove_scratch
from collab.store.database import address_of, default_url

T = TypeVar("T")

_SETUP_LINK_SECONDS = 86400
_GRACE_SECONDS = 5
_HEAD_START_SECONDS = 0.3
"""Those who were waiting for the server have it to themselves this long, before the second stage."""
_SETTLE_SECONDS = 0.01
# Longer than clients and balancers keep an idle connection, or one would be closed just as they use it.
_KEEP_ALIVE_SECONDS = 75
# The most that every macOS allows.
_FILES_WANTED = 10240


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config) -> None:
        super().__init__(config)
        self.stopping = asyncio.Event()

    async def main_loop(self) -> None:
        """uvicorn's own loop only polls for the order to stop."""
        async with running(super().main_loop()):
            await self.stopping.wait()

    @contextlib.contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Stopping is left to whoever entered `serving`, so that the store closes after the sockets."""
        yield

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """uvicorn cancels the requests that outlast their grace, but does not wait for them to clean up."""
        for listener in self.servers:
            listener.close()
        # Connections that are just opening or closing settle. If none is left, nothing needs a grace.
        await asyncio.sleep(_SETTLE_SECONDS)
        if self.server_state.connections or self.server_state.tasks:
            await super().shutdown(sockets)
        await asyncio.gather(*self.server_state.tasks, return_exceptions=True)


class _AnsweredWhenCutShort:
    """A request that outlasts its grace is told to try again. uvicorn would call it the server's fault."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answering = False

        async def send_noted(message: Message) -> None:
            nonlocal answering
            answering = True
            await send(message)

        try:
            await self._app(scope, receive, send_noted if scope["type"] == "http" else send)
        except asyncio.CancelledError:
            if scope["type"] == "http" and not answering:
                problem = Problem(503, "unavailable", "The server is stopping. Try again")
                await DefaultHeaders(problem.response())(scope, receive, send)
            raise


def _not_a_cancellation(record: logging.LogRecord) -> bool:
    return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError))


logging.getLogger("uvicorn.error").addFilter(_not_a_cancellation)


@contextlib.asynccontextmanager
async def serving(settings: Settings) -> AsyncIterator[Site]:
    """A server that answers for as long as the block lasts."""
    async with _first_stage(settings) as (site, app):
        await _second_stage(site, app)
        yield site


async def serve_until_stopped(settings: Settings, announce: Callable[[Site], Awaitable[None]]) -> None:
    """`announce` is called as soon as requests can be sent."""
    async with _first_stage(settings) as (site, app):
        stopped, awaited = asyncio.create_task(until_stopped()), asyncio.create_task(app.is_awaited.wait())
        await announce(site)
        await asyncio.wait(
            [stopped, awaited], timeout=_HEAD_START_SECONDS, return_when=asyncio.FIRST_COMPLETED
        )
        awaited.cancel()
        if not stopped.done():
            await _second_stage(site, app)
        await stopped


async def _second_stage(site: Site, app: StagedApp) -> None:
    workers.prepare(_load_the_rest)
    await asyncio.to_thread(_load_the_rest)
    await site.start_services(all_routes().services)
    await app.complete()


def _load_the_rest() -> None:
    """The routes import all that the workers run."""
    COMMAND.rebuild()
    EVENT.rebuild()
    all_routes()


@contextlib.asynccontextmanager
async def _first_stage(settings: Settings) -> AsyncIterator[tuple[Site, StagedApp]]:
    with _sole_use_of(settings), _listening(settings.host, settings.port) as listener:
        await asyncio.to_thread(remove_scratch, settings.data / "cache")
        async with open_site(settings, _url_of(listener)) as site:
            app = StagedApp(site)
            config = uvicorn.Config(
                _AnsweredWhenCutShort(app),
                lifespan="off",
                # Left to choose it takes any parser that is installed, and this one limits a request's head.
                http="h11",
                ws=Wire,
                ws_max_size=MAX_FRAME_BYTES,
                # Compressing for each subscriber costs several times what sending does.
                ws_per_message_deflate=False,
                timeout_keep_alive=_KEEP_ALIVE_SECONDS,
                timeout_graceful_shutdown=_GRACE_SECONDS,
                log_config=None,
                access_log=False,
                server_header=False,
                forwarded_allow_ips=settings.trusted_proxies,
            )
            server = _Server(config)
            task = asyncio.create_task(server.serve([listener]))
            try:
                yield site, app
            finally:
                server.stopping.set()
                await task


async def setup_link(site: Site) -> str | None:
    """A link that makes the first admin, once. None if there is an admin."""
    if await site.store.accounts.everyone(admin=True):
        return None
    secret, _ = await site.store.accounts.issue("setup", None, lasting=_SETUP_LINK_SECONDS)
    return f"{site.url}/setup#{secret}"


async def until_stopped() -> None:
    """Wait for Ctrl-C or SIGTERM. A Ctrl-C after that ends the process at once, which loses nothing."""
    stop, loop = asyncio.Event(), asyncio.get_running_loop()
    # Windows has Ctrl-Break, which service managers send there.
    for number in (signal.SIGINT, getattr(signal, "SIGBREAK", signal.SIGTERM), signal.SIGTERM):
        signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop.set))
    await stop.wait()
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def start_logging(settings: Settings | None = None) -> None:
    settings = settings or Settings.of()
    logs.start(settings.log_level, settings.log_format)


def run(main: Coroutine[Any, Any, T]) -> T:
    """`asyncio.run`, on uvloop and with a fork server for the workers, where the system has them."""
    try:
        from uvloop import run as run_loop
    except ImportError:
        return asyncio.run(main)
    _allow_more_files()
    with fork_server.copy_of_this_process() as copy, workers.forked_from(copy):
        return run_loop(main)


def _allow_more_files() -> None:
    """Each socket is an open file, and macOS starts a program with room for 256."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= soft < _FILES_WANTED:
            with contextlib.suppress(ValueError, OSError):
                wanted = _FILES_WANTED if hard < 0 else min(hard, _FILES_WANTED)
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


@contextlib.contextmanager
def _sole_use_of(settings: Settings) -> Iterator[None]:
    """Two servers on one SQLite file would not hear of each other's events."""
    settings.data.mkdir(mode=0o700, parents=True, exist_ok=True)
    address = address_of(settings.database or default_url(settings.data))
    with contextlib.ExitStack() as stack:
        if address.get_backend_name() == "sqlite":
            file = Path(address.database or "").resolve()
            try:
                # A missing folder is left for the store to explain.
                if file.parent.is_dir():
                    stack.enter_context(FileLock(f"{file}.lock", blocking=False))
            except Timeout:
                raise UserError(f"another server is already using {file}") from None
        yield


def _listening(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (")[0]
        raise UserError(
            f"cannot listen on {host}, port {port}: {cause}. Choose another --host or --port"
        ) from None
    # Connections inherit it. Without it, and without uvloop, a reply's body waits 40 ms behind its head.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _url_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
