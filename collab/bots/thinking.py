"""Running a bot's own code, which may raise, block or never end, without the kit suffering for it."""

import asyncio
import contextlib
import ctypes
import logging
import threading
from collections.abc import Callable
from types import TracebackType
from typing import TypeVar

from collab.bots.view import Dropped, View
from collab.bots.wording import Wording
from collab.client import Disconnected

log = logging.getLogger(__name__)

Result = TypeVar("Result")

_CALLERS = (__name__, "collab.bots.answering", "collab.bots.suggesting")


class Failure(Exception):
    """The bot gave no result. The message says why, in words for the other reviewers."""


async def think(work: Callable[[], Result], view: View, seconds: float) -> Result:
    loop = asyncio.get_running_loop()
    outcome: asyncio.Future[Result | Failure] = loop.create_future()

    def settle(result: Result | Failure) -> None:
        if not outcome.done():
            outcome.set_result(result)

    def run() -> None:
        # The loop may have closed by the time that abandoned work ends.
        with contextlib.suppress(Dropped, RuntimeError):
            loop.call_soon_threadsafe(settle, _attempt(work, view))

    # A daemon, and not one of a pool: work that never ends must neither use up the pool nor delay the exit.
    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    try:
        result = await asyncio.wait_for(outcome, seconds)
    except TimeoutError:
        _interrupt(thread)
        raise Failure(Wording(view.language)("kit.late", n=seconds)) from None
    finally:
        view.dropped = True
    if isinstance(result, Failure):
        raise result
    return result


def _attempt(work: Callable[[], Result], view: View) -> Result | Failure:
    try:
        return work()
    except (Exception, SystemExit, asyncio.CancelledError) as error:
        if not (view.dropped or isinstance(error, Disconnected)):
            log.error("The bot %s failed", view.user, exc_info=error.with_traceback(_from_the_bot(error)))
        return Failure(Wording(view.language)("kit.failed", error=f"{type(error).__name__}: {error}"))


def _from_the_bot(error: BaseException) -> TracebackType | None:
    """The traceback without the kit's frames that led to the bot. Its author can mend nothing in those."""
    trace = error.__traceback__
    while trace and trace.tb_frame.f_globals.get("__name__") in _CALLERS:
        trace = trace.tb_next
    return trace


def _interrupt(thread: threading.Thread) -> None:
    """Stop an endless loop from using a core for ever. A blocked thread gets this when it wakes."""
    if thread.is_alive() and thread.ident:
        ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident), ctypes.py_object(Dropped))
