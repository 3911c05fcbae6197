"""The server's HTTP routes."""

import json
import ssl
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any, Self
from urllib.parse import urlsplit

import httpx

from collab.errors import UserError
from collab.saving import whole_or_nothing

# Starting a review answers only once its records are stored.
_TIMEOUT = httpx.Timeout(3600, connect=10)


class ServerError(UserError):
    """A request failed. `code` is the server's, or `unreachable`."""

    def __init__(self, code: str, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.code, self.status = code, status


def is_local(url: str) -> bool:
    """A proxy named in the environment cannot reach this machine's own servers."""
    return urlsplit(url).hostname in ("localhost", "127.0.0.1", "::1")


class Api:
    def __init__(self, url: str, token: str | None = None) -> None:
        if not _is_address(url):
            raise UserError(f"{url} is not a server's address, such as http://127.0.0.1:8000")
        self.url, self.token = url.rstrip("/"), token
        self._http: httpx.AsyncClient | None = None

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        if self._http:
            await self._http.aclose()

    async def sign_in(self, name: str, password: str) -> str:
        """Get a token, and use it from now on."""
        self.token = (await self.post("/api/tokens", name=name, password=password))["token"]
        return str(self.token)

    async def create_review(self, id: str, title: str, file: Path) -> Any:
        with file.open("rb") as content:
            form = {"data": {"id": id, "title": title}, "files": {"file": (file.name, content)}}
            return (await self.request("POST", "/api/reviews", **form)).json()

    async def get(self, path: str, /, **query: Any) -> Any:
        return (await self.request("GET", path, params=_given(query))).json()

    async def post(self, path: str, /, **body: Any) -> Any:
        response = await self.request("POST", path, json=body)
        return response.json() if response.content else None

    async def download(self, path: str, target: Path, /, **query: Any) -> None:
        """The target is written only if all of the file arrives."""
        async with self._exchange("GET", path, params=_given(query)) as response:
            with whole_or_nothing(target) as file:
                async for chunk in response.aiter_bytes():
                    file.write(chunk)

    async def request(self, method: str, path: str, **options: Any) -> httpx.Response:
        """Raises `ServerError` unless it succeeds."""
        async with self._exchange(method, path, **options) as response:
            await response.aread()
            return response

    @asynccontextmanager
    async def _exchange(self, method: str, path: str, **options: Any) -> AsyncIterator[httpx.Response]:
        if self._http is None:
            # Loading the certificates takes longer than most requests, and plain HTTP has no use for them.
            secure = self.url.startswith("https:")
            verify = secure or ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
            self._http = httpx.AsyncClient(timeout=_TIMEOUT, trust_env=not is_local(self.url), verify=verify)
        headers = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        try:
            async with self._http.stream(method, self.url + path, headers=headers, **options) as response:
                if not response.is_success:
                    raise error_in(response.status_code, await response.aread())
                yield response
        except httpx.TransportError as error:
            raise ServerError("unreachable", f"{self.url} cannot be reached: {error}") from error


def error_in(status: int, body: bytes) -> ServerError:
    try:
        problem = json.loads(body)
        return ServerError(problem["code"], problem["message"], status)
    except (ValueError, KeyError, TypeError):
        advice = ": give its address alone, without a page's path" if status in (403, 404) else ""
        message = f"The server answered with status {status}, and not as Collab does{advice}"
        return ServerError("unreachable", message, status)


def _is_address(url: str) -> bool:
    try:
        parts = urlsplit(url)
        has_server = bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False
    return has_server and url.startswith(("http://", "https://")) and set(url).isdisjoint("?# ")


def _given(query: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in query.items() if value is not None}
