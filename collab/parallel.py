"""Using the machine's other cores for a stream of work, without changing its order or its errors.

The work runs in forked copies of this process, so it may be a closure over anything, and only items and
results are pickled. What it changes in a copy is lost. Where forking is unsafe it all runs here.
"""

import contextlib
import gc
import os
import signal
import sys
import threading
import traceback
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextvars import ContextVar
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeVar

from collab.errors import UserError

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

A = TypeVar("A")
R = TypeVar("R")

MAX_PROCESSES = 4
"""One process feeds them all, and cannot keep more than a few busy."""


_only_threads: ContextVar[frozenset[threading.Thread] | None] = ContextVar("only_threads", default=None)


class HarmlessThread(threading.Thread):
    """A thread that holds no lock that a forked copy would need."""


@contextlib.contextmanager
def harmless_threads() -> Iterator[None]:
    """For a block whose new threads work only while this one waits for them, as a database driver's do."""
    before = _only_threads.get()
    _only_threads.set(before or frozenset(threading.enumerate()))
    try:
        yield
    finally:
        _only_threads.set(before)


def cores() -> int:
    """How many processes may share some work. One where forking is unsafe: beside threads, or off Linux."""
    threads = _only_threads.get() or threading.enumerate()
    if sys.platform != "linux" or sum(not isinstance(thread, HarmlessThread) for thread in threads) > 1:
        return 1
    return min(len(os.sched_getaffinity(0)), MAX_PROCESSES)


def batches(items: Iterable[A], size: int) -> Iterator[list[A]]:
    """The items in lists of `size`. Those that came before an error are given before it is raised."""
    batch: list[A] = []
    try:
        for item in items:
            batch.append(item)
            if len(batch) == size:
                yield batch
                batch = []
    except Exception:
        if batch:
            yield batch
        raise
    if batch:
        yield batch


def map_on_cores(work: Callable[[A], R], items: Iterable[A]) -> Generator[R, None, None]:
    """Like `map`. An item should be some milliseconds' work.

    The first is done here, so a small job starts no process, and the copies inherit what it loaded.
    """
    items = iter(items)
    yield from map(work, islice(items, 1))
    if (count := cores()) == 1:
        yield from map(work, items)
        return
    busy: deque[Connection] = deque()
    with contextlib.ExitStack() as copies:
        while True:
            try:
                item = next(items)
            except Exception as error:
                # An earlier item's result, or its error, comes first.
                yield from map(_received, busy)
                if isinstance(error, StopIteration):
                    return
                raise
            if len(busy) < count:
                copy, results = copies.enter_context(_copy(partial(_map_received, work))), []
            else:
                copy = busy.popleft()
                results = [_received(copy)]
            copy.send(item)
            busy.append(copy)
            yield from results


@contextlib.contextmanager
def meanwhile(work: Callable[[], R]) -> Iterator[Callable[[], R]]:
    """Do some work on another core during the block, which is given a function that waits for its result."""
    if cores() == 1:
        yield work
    else:
        with _copy(lambda parent: parent.send((work(), None))) as copy:
            yield partial(_received, copy)


def _map_received(work: Callable[[Any], Any], parent: "Connection") -> None:
    while True:
        parent.send((work(parent.recv()), None))


def _received(copy: "Connection") -> Any:
    try:
        result, error = copy.recv()
    except (EOFError, ConnectionError):
        raise ChildProcessError("a process that shared the work was killed, perhaps for memory") from None
    if error:
        raise error
    return result


@contextlib.contextmanager
def _copy(main: Callable[["Connection"], None]) -> Iterator["Connection"]:
    """A process that runs `main` until the block ends, or this process does."""
    from multiprocessing import Pipe

    ours, theirs = Pipe()
    gone, alive = os.pipe()
    if not (pid := _fork()):
        try:
            os.close(alive)
            HarmlessThread(target=_exit_at_end_of, args=(gone,), daemon=True).start()
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            # The collector would copy every page, and might close what the parent still uses.
            gc.freeze()
            main(theirs)
        except Exception as error:
            if not isinstance(error, UserError):
                error.add_note(traceback.format_exc())
            theirs.send((None, error))
        finally:
            os._exit(0)
    theirs.close()
    os.close(gone)
    try:
        yield ours
    finally:
        os.kill(pid, signal.SIGKILL)
        os.waitpid(pid, 0)
        os.close(alive)
        ours.close()


def _fork() -> int:
    # Python warns of any thread, and `cores` has seen that these are harmless.
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        return os.fork()


def _exit_at_end_of(pipe: int) -> None:
    os.read(pipe, 1)
    os._exit(1)
