"""Declaring routes. A route is a guard and a function, which takes what the guard found and its form.

    @routes.post("/api/things", access.admin)
    async def make_thing(caller: Caller, form: NewThing) -> Thing: ...

The form is read from the query of a GET or DELETE, and otherwise from the JSON body. A route that takes
files has `body: Multipart[NewThing]` in its place. The result is sent as JSON, unless it is a `Response`.
"""

import importlib
import pkgutil
from collections import defaultdict
from collections.abc import Awaitable, Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import Any, TypeVar, get_args, get_type_hints

from pydantic import BaseModel
from pydantic_core import to_json
from starlette.requests import HTTPConnection, Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route, WebSocketRoute
from starlette.types import Message, Receive
from starlette.websockets import WebSocket

from collab.protocol.wire import MAX_FRAME_BYTES
from collab.server import routes as route_modules
from collab.server.http.forms import Multipart, read_form
from collab.server.http.problem import Problem
from collab.server.site import ServiceFactory

Guard = Callable[[HTTPConnection], Awaitable[Any]]
Handler = TypeVar("Handler", bound=Callable[..., Awaitable[Any]])

CROSS_ORIGIN = "collab.cross_origin"
"""Set in the scope of a request whose reply other sites' pages may read, even if it is an error."""

FIRST_MODULES = ("clusters", "commands", "history", "pages", "records", "reviews", "session")
"""What people in a review need. These answer while the rest load, so they use no service."""

_PREFLIGHT = {"Access-Control-Allow-Headers": "Authorization, *", "Access-Control-Max-Age": "86400"}


@dataclass(frozen=True)
class Endpoint:
    method: str
    path: str
    guard: Guard
    handler: Callable[..., Awaitable[Any]]
    form: type[BaseModel] | None
    status: int
    upload: type[BaseModel] | None
    """The fields of its multipart form, which may be as large as an upload."""
    cross_origin: bool

    async def answer(self, request: Request) -> Response:
        limit = request.app.state.site.settings.max_upload_mb * 2**20 if self.upload else MAX_FRAME_BYTES
        request.scope[CROSS_ORIGIN] = self.cross_origin
        request = Request(request.scope, _bounded(request, limit))
        arguments = [await self.guard(request)]
        if self.upload:
            arguments.append(Multipart(request, self.upload))
        elif self.form:
            in_query = self.method in ("GET", "DELETE")
            given = dict(request.query_params) if in_query else await request.body()
            arguments.append(read_form(self.form, given))
        result = await self.handler(*arguments)
        if isinstance(result, Response):
            return result
        return Response(status_code=204) if result is None else json_response(result, self.status)

    async def connect(self, socket: WebSocket) -> None:
        try:
            caller = await self.guard(socket)
            form = [read_form(self.form, dict(socket.query_params))] if self.form else []
            await self.handler(caller, *form)
        except Problem as problem:
            await socket.send_denial_response(problem.response())


@dataclass
class Routes:
    """What one module of `routes/` adds to the server."""

    endpoints: list[Endpoint] = field(default_factory=list)
    services: list[ServiceFactory] = field(default_factory=list)

    def add(
        self, method: str, path: str, guard: Guard, *, status: int = 200, cross_origin: bool = False
    ) -> Callable[[Handler], Handler]:
        """With `cross_origin`, other sites' pages may call it: as strangers, or with a token."""

        def register(handler: Handler) -> Handler:
            hints = get_type_hints(handler)
            upload = get_args(hints["body"])[0] if "body" in hints else None
            self.endpoints.append(
                Endpoint(method, path, guard, handler, hints.get("form"), status, upload, cross_origin)
            )
            return handler

        return register

    def get(self, path: str, guard: Guard, *, cross_origin: bool = False) -> Callable[[Handler], Handler]:
        return self.add("GET", path, guard, cross_origin=cross_origin)

    def post(
        self, path: str, guard: Guard, *, status: int = 200, cross_origin: bool = False
    ) -> Callable[[Handler], Handler]:
        return self.add("POST", path, guard, status=status, cross_origin=cross_origin)

    def patch(self, path: str, guard: Guard) -> Callable[[Handler], Handler]:
        return self.add("PATCH", path, guard)

    def delete(self, path: str, guard: Guard) -> Callable[[Handler], Handler]:
        return self.add("DELETE", path, guard)

    def socket(self, path: str, guard: Guard) -> Callable[[Handler], Handler]:
        return self.add("WS", path, guard)

    def service(self, factory: ServiceFactory) -> ServiceFactory:
        """Something that lives as long as the server. Routes reach what it yields by `Site.service`."""
        self.services.append(factory)
        return factory

    def for_starlette(self) -> list[BaseRoute]:
        """One route for each path, so that a 405 names all of the path's methods."""
        sockets: list[BaseRoute] = []
        by_path: dict[str, dict[str, Endpoint]] = defaultdict(dict)
        for endpoint in self.endpoints:
            if endpoint.method == "WS":
                sockets.append(WebSocketRoute(endpoint.path, endpoint.connect))
            else:
                by_path[endpoint.path][endpoint.method] = endpoint
        return [*(_route(path, by_method) for path, by_method in by_path.items()), *sockets]


def first_routes() -> Routes:
    return _routes_in(FIRST_MODULES)


@cache
def all_routes() -> Routes:
    return _routes_in(module.name for module in pkgutil.iter_modules(route_modules.__path__))


def _routes_in(modules: Iterable[str]) -> Routes:
    found = Routes()
    for module in modules:
        routes: Routes = importlib.import_module(f"{route_modules.__name__}.{module}").routes
        found.endpoints += routes.endpoints
        found.services += routes.services
    return found


def json_response(value: object, status: int = 200) -> Response:
    return Response(to_json(value), status, media_type="application/json")


def _route(path: str, by_method: dict[str, Endpoint]) -> Route:
    shared = [method for method, endpoint in by_method.items() if endpoint.cross_origin]

    async def answer(request: Request) -> Response:
        if request.method == "OPTIONS" and shared:
            request.scope[CROSS_ORIGIN] = True
            return Response(None, 204, _PREFLIGHT | {"Access-Control-Allow-Methods": ", ".join(shared)})
        return await by_method["GET" if request.method == "HEAD" else request.method].answer(request)

    return Route(path, answer, methods=[*by_method, "OPTIONS"] if shared else list(by_method))


def _bounded(request: Request, limit: int) -> Receive:
    """Refuses a body by its declared length where it can, and otherwise as it arrives."""
    declared = request.headers.get("content-length", "")
    received = 0

    async def receive() -> Message:
        nonlocal received
        if not (declared.isdecimal() and int(declared) > limit):
            message = await request.receive()
            received += len(message.get("body", b""))
            if received <= limit:
                return message
        raise Problem(
            413, "too_large", f"The request is larger than {limit // 2**20} MB", megabytes=limit // 2**20
        )

    return receive
