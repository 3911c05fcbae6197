"""Declaring routes. A route is a guard and a function, which takes what the guard found and its form.

    @routes.post("/api/things", access.admin)
    async def make_thing(caller: Caller, form: NewThing) -> Thing: ...

The form is read from the query of a GET or DELETE, and otherwise from the JSON body. The result is sent
as JSON, unless it is a `Response`.
"""

import importlib
import pkgutil
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any, TypeVar, get_type_hints

from pydantic import BaseModel, ValidationError
from pydantic_core import to_json
from starlette.requests import HTTPConnection, Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route, WebSocketRoute
from starlette.types import Message, Receive
from starlette.websockets import WebSocket

from collab.protocol.wire import MAX_FRAME_BYTES, explain
from collab.server import routes as route_modules
from collab.server.http.problem import Problem
from collab.server.site import ServiceFactory

Guard = Callable[[HTTPConnection], Awaitable[Any]]
Handler = TypeVar("Handler", bound=Callable[..., Awaitable[Any]])
Form = TypeVar("Form", bound=BaseModel)


@dataclass(frozen=True)
class Endpoint:
    method: str
    path: str
    guard: Guard
    handler: Callable[..., Awaitable[Any]]
    form: type[BaseModel] | None
    status: int
    upload: type[BaseModel] | None
    """The fields of its multipart form, which it reads itself, and which may be as large as an upload."""

    def route(self) -> BaseRoute:
        if self.method == "WS":
            return WebSocketRoute(self.path, self._connect)
        return Route(self.path, self._answer, methods=[self.method])

    async def _answer(self, request: Request) -> Response:
        limit = request.app.state.site.settings.max_upload_mb * 2**20 if self.upload else MAX_FRAME_BYTES
        request = Request(request.scope, _bounded(request, limit))
        arguments = [await self.guard(request)]
        if self.form:
            in_query = self.method in ("GET", "DELETE")
            arguments.append(
                read_form(self.form, dict(request.query_params) if in_query else await request.body())
            )
        result = await self.handler(*arguments)
        if isinstance(result, Response):
            return result
        return Response(status_code=204) if result is None else json_response(result, self.status)

    async def _connect(self, socket: WebSocket) -> None:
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
        self,
        method: str,
        path: str,
        guard: Guard,
        *,
        status: int = 200,
        upload: type[BaseModel] | None = None,
    ) -> Callable[[Handler], Handler]:
        def register(handler: Handler) -> Handler:
            form = get_type_hints(handler).get("form")
            self.endpoints.append(Endpoint(method, path, guard, handler, form, status, upload))
            return handler

        return register

    def get(self, path: str, guard: Guard) -> Callable[[Handler], Handler]:
        return self.add("GET", path, guard)

    def post(
        self, path: str, guard: Guard, *, status: int = 200, upload: type[BaseModel] | None = None
    ) -> Callable[[Handler], Handler]:
        return self.add("POST", path, guard, status=status, upload=upload)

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


@cache
def all_routes() -> Routes:
    found = Routes()
    for module in pkgutil.iter_modules(route_modules.__path__, f"{route_modules.__name__}."):
        routes: Routes = importlib.import_module(module.name).routes
        found.endpoints += routes.endpoints
        found.services += routes.services
    return found


def json_response(value: object, status: int = 200) -> Response:
    return Response(to_json(value), status, media_type="application/json")


def read_form(form: type[Form], given: dict[str, Any] | bytes) -> Form:
    try:
        return (
            form.model_validate(given)
            if isinstance(given, dict)
            else form.model_validate_json(given or b"{}")
        )
    except ValidationError as error:
        first = error.errors()[0]
        if first["type"] == "json_invalid":
            raise Problem(400, "bad_json", explain(error)) from None
        raise Problem(400, "invalid", explain(error), field=next(iter(first["loc"]), None)) from None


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
