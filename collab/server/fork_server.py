"""Starting a process in milliseconds, as a copy of one that has done the imports.

A running server cannot be copied, since it has threads, sockets and a database open. So it leaves an idle
copy of itself behind before it starts, and that one is forked for each worker. The standard library's fork
server would do the imports a second time, and run the caller's `__main__` again in each child.

A request carries a function, the child's three standard files, and a socket: the child's lifeline. Its
process id comes back on that, and later its exit status. The child is killed if the lifeline is cut. A
request with no files is run in the copy itself, which so imports what the server did after it was made.
"""

import contextlib
import gc
import os
import pickle
import select
import signal
import socket
import struct
import sys
import threading
import traceback
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NoReturn

NUMBER = struct.Struct("i")
"""A process id or an exit status, on a lifeline."""

_MAX_REQUEST_BYTES = 2**18


class ForkServer:
    """The asking end. `serve` is given `other_end`, and runs until this one is closed."""

    def __init__(self) -> None:
        self._requests, self.other_end = socket.socketpair(type=socket.SOCK_SEQPACKET)

    def fork(self, main: Callable[[], object], files: Sequence[int]) -> socket.socket:
        """Run `main` with the caller's folder, environment and limits. Gives the child's lifeline."""
        import resource

        kinds = (kind for name, kind in vars(resource).items() if name.startswith("RLIMIT_"))
        limits = {kind: resource.getrlimit(kind) for kind in kinds}
        request = pickle.dumps((main, os.getcwd(), dict(os.environ), limits))  # noqa: PTH109
        ours, theirs = socket.socketpair()
        with ours, theirs:
            socket.send_fds(self._requests, [request], [theirs.fileno(), *files])
            return ours.dup()

    def prepare(self, load: Callable[[], object]) -> None:
        """Run `load` in the fork server itself, ahead of any later request."""
        self._requests.send(pickle.dumps(load))

    def close(self) -> None:
        self._requests.close()


@contextlib.contextmanager
def copy_of_this_process() -> Iterator[ForkServer | None]:
    """None where forking is not safe: beside threads, with a standard file closed, or on other systems."""
    if sys.platform != "linux" or threading.active_count() > 1 or None in (sys.stdin, sys.stdout, sys.stderr):
        yield None
        return
    _flush()
    try:
        server = ForkServer()
        pid = os.fork()
    except (OSError, AttributeError):
        # A sandbox may lack this kind of socket, or forking.
        yield None
        return
    if not pid:
        server.close()
        _exit_after(partial(serve, server.other_end))
    server.other_end.close()
    try:
        yield server
    finally:
        server.close()
        os.waitpid(pid, 0)


def serve(requests: socket.socket) -> None:
    """Fork a child for each request. When the asking end is closed, kill those that are left."""
    # A session of its own keeps the terminal's Ctrl-C from it.
    os.setsid()
    # The collector would write to every page, and so copy it, in every child.
    gc.freeze()
    ended, wake = socket.socketpair()
    wake.setblocking(False)
    signal.set_wakeup_fd(wake.fileno(), warn_on_full_buffer=False)
    signal.signal(signal.SIGCHLD, lambda *_: None)
    lifelines: dict[int, socket.socket] = {}
    while True:
        ready, _, _ = select.select([requests, ended, *lifelines.values()], [], [])
        if ended in ready:
            ended.recv(4096)
        _reap(lifelines, cut=ready)
        if requests not in ready:
            continue
        request, files, _, _ = socket.recv_fds(requests, _MAX_REQUEST_BYTES, 4)
        if not request:
            return _reap(lifelines, cut=list(lifelines.values()))
        if not files:
            pickle.loads(request)()
            gc.freeze()
            continue
        lifeline = socket.socket(fileno=files.pop(0))
        try:
            pid = os.fork()
        except OSError:
            # The system has no room for another process, which the caller sees as one that died.
            lifeline.close()
        else:
            if not pid:
                signal.set_wakeup_fd(-1)
                signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                for each in (requests, ended, wake, lifeline, *lifelines.values()):
                    each.close()
                _exit_after(partial(_run_child, request, files))
            lifelines[pid] = lifeline
            _send(lifeline, pid)
        for file in files:
            os.close(file)


def _reap(lifelines: dict[int, socket.socket], cut: Sequence[socket.socket]) -> None:
    """Only the parent can kill a child safely: its id is not given to another process until it is reaped."""
    for pid, lifeline in list(lifelines.items()):
        if lifeline in cut:
            os.kill(pid, signal.SIGKILL)
        has_ended, status = os.waitpid(pid, 0 if lifeline in cut else os.WNOHANG)
        if has_ended:
            with lifelines.pop(pid):
                _send(lifeline, os.waitstatus_to_exitcode(status))


def _send(lifeline: socket.socket, number: int) -> None:
    with contextlib.suppress(ConnectionError):
        lifeline.sendall(NUMBER.pack(number))


def _run_child(request: bytes, files: Sequence[int]) -> None:
    import resource

    os.setsid()
    for number, file in enumerate(files):
        os.dup2(file, number)
        os.close(file)
    main, folder, environment, limits = pickle.loads(request)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    for kind, limit in limits.items():
        # Only root can raise a hard limit.
        with contextlib.suppress(ValueError):
            resource.setrlimit(kind, limit)
    main()


def _exit_after(main: Callable[[], object]) -> NoReturn:
    """A forked process must not return into the code that its parent was running."""
    status = 1
    try:
        main()
        status = 0
    except SystemExit as stop:
        if isinstance(stop.code, int | None):
            status = stop.code or 0
        else:
            print(stop.code, file=sys.stderr)
    except BaseException:
        traceback.print_exc()
    finally:
        try:
            _flush()
        finally:
            os._exit(status)


def _flush() -> None:
    sys.stdout.flush()
    sys.stderr.flush()
