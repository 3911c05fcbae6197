"""Running slow work in a process of its own, where it holds up nobody and can be killed.

The call goes in pickled on standard input. Progress and the result come back on standard output.
"""

import asyncio
import contextlib
import gc
import logging
import os
import pickle
import sys
import threading
import traceback
from collections.abc import Callable
from typing import Any, TypeVar

from collab.errors import UserError

log = logging.getLogger(__name__)

Result = TypeVar("Result")

_LENGTH_BYTES = 8


class WorkerDied(Exception):
    """The work crashed, or the system killed it."""


async def in_process(
    work: Callable[..., Result], *arguments: Any, progress: Callable[..., None] | None = None
) -> Result:
    """Call a module's function elsewhere. Cancelling kills it, and its `UserError` is raised here.

    If `progress` is given, the function gets a keyword argument of that name, whose calls arrive here.
    """
    pipe = asyncio.subprocess.PIPE
    # A session of its own keeps the terminal's Ctrl-C from it: stopping it is the server's business.
    process = await asyncio.create_subprocess_exec(
        sys.executable, "-P", "-m", __name__, stdin=pipe, stdout=pipe, start_new_session=True
    )
    assert process.stdin and process.stdout
    try:
        process.stdin.write(pickle.dumps((work, arguments, progress is not None)))
        while True:
            length = int.from_bytes(await process.stdout.readexactly(_LENGTH_BYTES))
            kind, value = pickle.loads(await process.stdout.readexactly(length))
            if kind == "error":
                raise value
            if kind == "result":
                result: Result = value
                return result
            if kind == "crash":
                log.error("A worker crashed in %s: %s", work.__qualname__, value)
            elif progress:
                progress(*value)
    except asyncio.IncompleteReadError:
        raise WorkerDied(f"the worker process ended with status {await process.wait()}") from None
    finally:
        with contextlib.suppress(ProcessLookupError):
            process.kill()
        process.stdin.close()
        await process.wait()


def _work() -> None:
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    sys.stdout = sys.stderr
    if sys.platform != "win32":
        os.nice(5)

    def reply(kind: str, value: object) -> None:
        body = pickle.dumps((kind, value))
        try:
            replies.write(len(body).to_bytes(_LENGTH_BYTES) + body)
            replies.flush()
        except BrokenPipeError:
            # The server has gone, so there is nobody to tell.
            os._exit(1)

    try:
        # Unpickling imports the work's modules, among which the collector would find nothing to free.
        gc.disable()
        work, arguments, reports = pickle.load(sys.stdin.buffer)
        gc.freeze()
        gc.enable()
        threading.Thread(target=_end_with_the_server, daemon=True).start()
        options = {"progress": lambda *news: reply("progress", news)} if reports else {}
        reply("result", work(*arguments, **options))
    except UserError as error:
        reply("error", error)
    except OSError as error:
        reply("error", WorkerDied(error.strerror or str(error)))
    except Exception:
        reply("crash", traceback.format_exc())
        sys.exit(1)


def _end_with_the_server() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    # Through its real name, so that what it pickles can be found on the other side.
    from collab.server import workers

    workers._work()
