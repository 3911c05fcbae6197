"""The Starlette application: every module of `routes/`, the headers that all replies carry, and errors."""

import asyncio
import logging
import time
from http import HTTPMethod

from starlette.applications import Starlette
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, HTTPConnection
from starlette.responses import Response
from starlette.routing import Match
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from collab.errors import UserError
from collab.server import metrics
from collab.server.http.problem import Problem, problem_of
from collab.server.http.routing import CROSS_ORIGIN, Routes, all_routes, first_routes
from collab.server.site import Site
from collab.server.workers import WorkerDied

log = logging.getLogger(__name__)

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
# A browser never shows another site a reply with the wildcard if it sent the cookie.
_SHARED_HEADERS = _HEADERS | {"Access-Control-Allow-Origin": "*", "Access-Control-Expose-Headers": "*"}


class StagedApp:
    """Answers the first routes at once. Any other request waits until `complete` has been called."""

    def __init__(self, site: Site) -> None:
        self._site, self._app = site, build_app(site, first_routes())
        self._is_complete = asyncio.Event()
        self.is_awaited = asyncio.Event()

    async def complete(self) -> None:
        self._app = await asyncio.to_thread(build_app, self._site)
        self._is_complete.set()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if not (self._is_complete.is_set() or self._has_route(scope)):
            self.is_awaited.set()
            await self._is_complete.wait()
        await self._app(scope, receive, send)

    def _has_route(self, scope: Scope) -> bool:
        return any(route.matches(scope)[0] is Match.FULL for route in self._app.routes)


def build_app(site: Site, routes: Routes | None = None) -> Starlette:
    foreseen = (Problem, UserError, HTTPException, WorkerDied, ClientDisconnect, OSError)
    app = Starlette(
        routes=(routes or all_routes()).for_starlette(),
        middleware=[Middleware(Observed), Middleware(DefaultHeaders)],
        exception_handlers=dict.fromkeys(foreseen, _answer_error),
    )
    app.state.site = site
    return app


async def _answer_error(connection: HTTPConnection, error: Exception) -> Response:
    return problem_of(error).response()


class Observed:
    """Counts and logs each request, by its route's pattern: a path or a query can hold anything."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        began = time.perf_counter()

        def observe(status: int) -> None:
            seconds, route = time.perf_counter() - began, getattr(scope.get("route"), "path", "")
            method = scope["method"] if scope["method"] in HTTPMethod.__members__ else "other"
            metrics.REQUESTS.labels(method, route, status).inc()
            metrics.REPLIES.observe(seconds)
            fields = {"method": method, "route": route, "status": status, "seconds": round(seconds, 4)}
            client = (scope.get("client") or [""])[0]
            log.info("%s %s %s", method, route, status, extra={"fields": fields | {"client": client}})

        async def send_observed(message: Message) -> None:
            if message["type"] == "http.response.start":
                observe(message["status"])
            await send(message)

        try:
            await self._app(scope, receive, send_observed if scope["type"] == "http" else send)
        except Exception:
            if scope["type"] == "http":
                observe(500)
            raise


class DefaultHeaders:
    """Adds the headers that keep a reply from being framed, sniffed or cached, unless it sets its own."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in (_SHARED_HEADERS if scope.get(CROSS_ORIGIN) else _HEADERS).items():
                    headers.setdefault(name, value)
            await send(message)

        await self._app(scope, receive, send_with_headers if scope["type"] == "http" else send)
