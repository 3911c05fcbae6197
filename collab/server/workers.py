"""Running slow work in a process of its own, where it holds up nobody and can be killed.

Each call goes in pickled on standard input. Progress, log lines and the result come back on standard output.
A worker comes from the fork server if there is one, and is otherwise a new interpreter.
"""

import asyncio
import contextlib
import gc
import logging
import os
import pickle
import queue
import socket
import subprocess
import sys
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO, TypeAlias, TypeVar, cast

from collab.errors import UserError
from collab.parallel import HarmlessThread
from collab.server.fork_server import NUMBER, ForkServer

log = logging.getLogger(__name__)

T = TypeVar("T")
ReportProgress: TypeAlias = Callable[[dict[str, Any]], None]

_LENGTH_BYTES = 8
_MAX_BYTES_ON_LOOP = 2**18
"""A longer reply is unpickled in a thread. A large tree takes seconds."""
# By number: a forked worker has the `sys.stdin` and `sys.stdout` of a program that may have replaced them.
_STDIN, _STDOUT, _STDERR = range(3)

_fork_server: ForkServer | None = None


class WorkerDied(Exception):
    """The work crashed, or the system killed it."""


@contextlib.contextmanager
def forked_from(server: ForkServer | None) -> Iterator[None]:
    """Where this process's workers come from, for as long as the block lasts."""
    global _fork_server
    before, _fork_server = _fork_server, server
    try:
        yield
    finally:
        _fork_server = before


def prepare(load: Callable[[], object]) -> None:
    """Have the fork server call a module's function, so that workers start with what that loads."""
    if _fork_server:
        # If it has died, the next worker says so.
        with contextlib.suppress(OSError):
            _fork_server.prepare(load)


async def in_process(
    work: Callable[..., T], *arguments: Any, progress: Callable[..., None] | None = None
) -> T:
    """Call a module's function elsewhere. Cancelling kills it, and its `UserError` is raised here.

    If `progress` is given, the function gets a keyword argument of that name, whose calls arrive here.
    """
    worker = Worker()
    try:
        return await worker.call(work, *arguments, progress=progress)
    finally:
        await worker.stop()


class Worker:
    """A process that stays for one call after another, so that what a module holds there is kept."""

    def __init__(self) -> None:
        self._process: asyncio.subprocess.Process | _ForkedProcess | None = None

    @property
    def is_running(self) -> bool:
        return self._process is not None

    async def call(
        self, work: Callable[..., T], *arguments: Any, progress: Callable[..., None] | None = None
    ) -> T:
        """As `in_process`, one at a time. A call that fails ends the process, and the next starts another."""
        process = self._process = self._process or await _start()
        assert process.stdin and process.stdout
        try:
            process.stdin.write(_framed((work, arguments, progress is not None)))
            while True:
                length = int.from_bytes(await process.stdout.readexactly(_LENGTH_BYTES))
                match pickle.loads(await process.stdout.readexactly(length)):
                    case "result", result:
                        return cast(T, result)
                    case "error", error:
                        raise error
                    case "log", (logger, level, message):
                        logging.getLogger(logger).log(level, "%s", message)
                    case "progress", news if progress:
                        progress(*news)
        except (asyncio.IncompleteReadError, ConnectionResetError, BrokenPipeError):
            self._process = None
            try:
                raise WorkerDied(f"the worker process ended with status {await process.wait()}") from None
            finally:
                await _end(process)
        except BaseException:
            await self.stop()
            raise

    async def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            await _end(process)


async def _end(process: "asyncio.subprocess.Process | _ForkedProcess") -> None:
    assert process.stdin
    with contextlib.suppress(ProcessLookupError):
        process.kill()
    process.stdin.close()
    await process.wait()


def _framed(value: object) -> bytes:
    body = pickle.dumps(value)
    return len(body).to_bytes(_LENGTH_BYTES) + body


class _ForkedProcess:
    """As much of `asyncio.subprocess.Process` as `in_process` needs."""

    def __init__(
        self, lifeline: socket.socket, stdout: asyncio.StreamReader, stdin: asyncio.StreamWriter
    ) -> None:
        self.stdout, self.stdin = stdout, stdin
        self._lifeline, self._heard = lifeline, b""
        lifeline.setblocking(False)

    def kill(self) -> None:
        with contextlib.suppress(OSError):
            self._lifeline.shutdown(socket.SHUT_WR)

    async def wait(self) -> int | None:
        """None if the fork server has died, or could not fork."""
        if self._lifeline.fileno() != -1:
            with self._lifeline:
                while more := await asyncio.get_running_loop().sock_recv(self._lifeline, NUMBER.size):
                    self._heard += more
        numbers = [number for (number,) in NUMBER.iter_unpack(self._heard)]
        return numbers[1] if len(numbers) > 1 else None


async def _start() -> asyncio.subprocess.Process | _ForkedProcess:
    if _fork_server:
        ours, theirs = socket.socketpair()
        with theirs:
            stdout, stdin = await asyncio.open_connection(sock=ours)
            try:
                lifeline = _fork_server.fork(_work, [theirs.fileno(), theirs.fileno(), _STDERR])
            except OSError as error:
                stdin.close()
                log.warning("A worker starts slowly, because it could not be forked: %s", error)
            else:
                return _ForkedProcess(lifeline, stdout, stdin)
    pipe = asyncio.subprocess.PIPE
    # A session of its own keeps the terminal's Ctrl-C from it: stopping it is the server's business.
    # Windows has process groups instead.
    group = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)
    command = sys.executable, "-P", "-m", __name__
    return await asyncio.create_subprocess_exec(
        *command, stdin=pipe, stdout=pipe, start_new_session=True, creationflags=group
    )


class _Replies(logging.Handler):
    """A worker's way back to the server. It takes over standard output, where a library might print."""

    def __init__(self) -> None:
        super().__init__()
        self._pipe = os.fdopen(os.dup(_STDOUT), "wb")
        os.dup2(_STDERR, _STDOUT)
        sys.stdout = sys.stderr

    def send(self, kind: str, value: object) -> None:
        try:
            self._pipe.write(_framed((kind, value)))
            self._pipe.flush()
        except ConnectionError:
            # The server has gone, so there is nobody to tell.
            os._exit(1)

    def emit(self, record: logging.LogRecord) -> None:
        self.send("log", (record.name, record.levelno, self.format(record)))


def _work() -> None:
    replies = _Replies()
    # A forked worker has the server's handlers and levels.
    logging.basicConfig(level=logging.WARNING, format="%(message)s", handlers=[replies], force=True)
    logging.getLogger("collab").setLevel(logging.NOTSET)
    logging.captureWarnings(True)
    if sys.platform != "win32":
        os.nice(5)
    # On Windows, importing numpy hangs while another thread reads standard input.
    pipe, calls = os.fdopen(os.dup(_STDIN), "rb"), queue.SimpleQueue[bytes]()
    os.dup2(os.open(os.devnull, os.O_RDONLY), _STDIN)
    HarmlessThread(target=_listen, args=(pipe, calls), daemon=True).start()
    # Unpickling imports the work's modules, among which the collector would find nothing to free.
    gc.disable()
    # It goes on until it is killed. Exiting just as that happens would have asyncio warn of an unknown child.
    while True:
        _carry_out(calls.get(), replies)


def _carry_out(call: bytes, replies: _Replies) -> None:
    try:
        work, arguments, reports = pickle.loads(call)
        if not gc.isenabled():
            gc.freeze()
            gc.enable()
        options = {"progress": lambda *news: replies.send("progress", news)} if reports else {}
        replies.send("result", work(*arguments, **options))
    except UserError as error:
        replies.send("error", error)
    except OSError as error:
        replies.send("error", WorkerDied(error.strerror or str(error)))
    except Exception:
        log.exception("A worker crashed")
        os._exit(1)


def _listen(pipe: BinaryIO, calls: queue.SimpleQueue[bytes]) -> None:
    """Pass on the server's calls, and end the process when the server has gone."""
    with contextlib.suppress(ConnectionResetError):
        while length := int.from_bytes(pipe.read(_LENGTH_BYTES)):
            calls.put(pipe.read(length))
    os._exit(1)


if __name__ == "__main__":
    # Through its real name, so that what it pickles can be found on the other side.
    from collab.server import workers

    workers._work()
