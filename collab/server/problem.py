"""An HTTP request that cannot be answered. Its body has the shape of a socket's `error`."""

from collections.abc import Mapping
from typing import Any, Literal, TypeAlias

from starlette.responses import JSONResponse

from collab.protocol.refusal import Code

HttpCode: TypeAlias = Literal[
    "not_signed_in",
    "wrong_password",
    "bad_origin",
    "bad_csrf",
    "bad_link",
    "last_admin",
    "not_found",
    "unknown_review",
    "unknown_revision",
    "unknown_file",
    "bad_file",
    "bad_address",
    "bad_query",
    "too_large",
    "timed_out",
]


class Problem(Exception):
    def __init__(
        self,
        status: int,
        code: Code | HttpCode,
        message: str,
        *,
        headers: Mapping[str, str] | None = None,
        **details: Any,
    ) -> None:
        super().__init__(message)
        self.status, self.headers = status, headers
        self.body = {"type": "error", "code": code, "message": message, **details}

    def response(self) -> JSONResponse:
        return JSONResponse(self.body, self.status, self.headers)


def status_of(code: Code) -> int:
    """The HTTP status of a refused command."""
    if code in ("bad_json", "unknown_type", "invalid"):
        return 400
    if code in ("forbidden", "not_an_elector"):
        return 403
    if code.startswith("unknown_"):
        return 404
    return {"rate_limited": 429, "unavailable": 503}.get(code, 409)
