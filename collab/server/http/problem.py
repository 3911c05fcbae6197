"""An HTTP request that cannot be answered. Its body has the shape of a socket's `error`."""

import logging
from collections.abc import Mapping
from typing import Any, Literal, TypeAlias

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.responses import JSONResponse

from collab.errors import InputError, UserError
from collab.protocol.refusal import Code, Refusal
from collab.store.accounts import NameTaken
from collab.store.database import Unavailable

log = logging.getLogger(__name__)

HttpCode: TypeAlias = Literal[
    "not_signed_in",
    "wrong_password",
    "bad_origin",
    "bad_csrf",
    "bad_link",
    "last_admin",
    "review_open",
    "no_password",
    "provider_failed",
    "not_found",
    "unknown_review",
    "unknown_revision",
    "unknown_file",
    "unknown_columns",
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


def problem_of(error: BaseException) -> Problem:
    match error:
        case Problem():
            return error
        case Refusal():
            return Problem(status_of(error.code), error.code, error.message, cause=error.cause)
        case InputError() if _is_about_an_address(error):
            return Problem(422, "bad_address", str(error), address=error.source, **_why(error))
        case InputError():
            where: dict[str, Any] = {"file": error.source, "sheet": error.sheet, "line": error.line}
            return Problem(422, "bad_file", str(error), **where, **_why(error))
        case NameTaken():
            return Problem(409, "name_taken", str(error))
        case HTTPException():
            code: Code | HttpCode = "not_found" if error.status_code in (404, 405) else "invalid"
            return Problem(error.status_code, code, error.detail, headers=error.headers)
        case ClientDisconnect():
            return Problem(400, "invalid", "The request was cut short")
        case UserError() if not isinstance(error, Unavailable):
            return Problem(422, "invalid", str(error))
    log.error("Something could not be done: %s", error)
    return Problem(503, "unavailable", "The server cannot do this just now. Try again")


def _is_about_an_address(error: InputError) -> bool:
    from collab.outbound import OutboundError  # A starting server does without httpx.

    return isinstance(error, OutboundError) or "://" in error.source


def _why(error: InputError) -> dict[str, Any]:
    return {"reason": error.reason, "cause": error.cause, "values": error.values, **error.details}
