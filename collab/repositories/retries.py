"""Asking a busy or flaky server again, a bounded number of times."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from collab.errors import InputError
from collab.outbound import HttpResponse, Interrupted, NotConnected, OutboundError, retry_after
from collab.text import counted

T = TypeVar("T")

BUSY_STATUSES = frozenset({408, 429, 502, 503, 504})
"""The replies after which the same request may succeed."""


@dataclass(frozen=True)
class RetryPolicy:
    """How often to try a request, and how long to wait between tries. Times are in seconds."""

    attempts: int = 5
    timeout: float = 60
    first_wait: float = 1
    """It doubles after each failure, unless the server asks for longer."""
    unavailable_wait: float = 60
    """A harvest's wait after a 503 that has no `Retry-After`."""
    longest_wait: float = 600


class Busy(OutboundError):
    """The server answered that it cannot serve the request just now."""

    def __init__(self, source: str, reason: str, retry_after: float = 0) -> None:
        super().__init__(source, reason, cause="busy")
        self.retry_after = retry_after

    @classmethod
    def of(cls, reply: HttpResponse, source: str, otherwise: float = 0) -> "Busy":
        """The failure that a reply stands for. `otherwise` is the wait if it names none."""
        wait = retry_after(reply) if "Retry-After" in reply.headers else otherwise
        return cls(source, f"the server answered {reply.status_line}", wait)


def retry(action: Callable[[], T], policy: RetryPolicy, waiting: Callable[[str], None]) -> T:
    """Call `action` until it succeeds or the policy gives up.

    During a wait, `waiting` is called with a message each second, and may raise to cancel.
    """
    attempt = 1
    while True:
        try:
            return action()
        except (Busy, Interrupted, NotConnected) as failure:
            asked = failure.retry_after if isinstance(failure, Busy) else 0
            if asked > policy.longest_wait:
                minutes = math.ceil(asked / 60)
                reason = f"{failure.reason}, and asks for a wait of {counted(minutes, 'minute')}"
                raise InputError(
                    failure.source, reason, cause="busy", values={"minutes": minutes}
                ) from failure
            if attempt >= policy.attempts:
                reason = f"{failure.reason}; gave up after {attempt} tries"
                raise InputError(failure.source, reason, cause=failure.cause) from failure
            wait = max(asked, policy.first_wait * 2 ** (attempt - 1))
            attempt += 1
            pause(wait, f"{failure.reason}; try {attempt} of {policy.attempts} in {wait:.0f} s", waiting)


def pause(seconds: float, why: str, waiting: Callable[[str], None]) -> None:
    """Wait, calling `waiting` with the reason each second."""
    resume = time.monotonic() + seconds
    while (left := resume - time.monotonic()) > 0:
        waiting(why)
        time.sleep(min(left, 1))
