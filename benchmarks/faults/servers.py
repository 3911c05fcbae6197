"""Server processes to kill, behind a balancer whose connections can be cut and stalled."""

import asyncio
import contextlib
import os
import random
import re
import resource
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from tests.processes import ForkedCommand, descendants, start_collab


class Server:
    """`collab serve`, forked from a process that has done the imports, which are most of a start."""

    def __init__(self, folder: Path, database: str | None, environment: dict[str, str]) -> None:
        folder.mkdir()
        self._environment = os.environ | environment | ({"COLLAB_DATABASE": database} if database else {})
        self.data, self.database, self.log = folder / "data", database, folder / "log"
        self.port: int | None = None
        self._output = folder / "output"
        self._process: ForkedCommand | None = None

    async def start(self) -> None:
        with self._output.open("w") as output, self.log.open("a") as log:
            arguments = "serve", "--data", self.data, "--port", 0
            self._process = start_collab(*arguments, stdout=output, stderr=log, env=self._environment)
        while not (address := re.search(r":(\d+)\n", self._output.read_text())):
            if self._process.poll() is not None:
                raise RuntimeError(f"a server did not start:\n{self.log.read_text()[-3000:]}")
            await asyncio.sleep(0.02)
        self.port = int(address[1])

    async def end(self, *, gracefully: bool = False) -> int | None:
        """By SIGKILL, or else SIGTERM. Gives its exit status."""
        self.port = None
        if self._process is None:
            return None
        self._process.terminate() if gracefully else self._process.kill()
        return await asyncio.to_thread(self._process.wait)

    @property
    def has_worker(self) -> bool:
        assert self._process
        # Its first child is the idle copy from which workers are forked.
        return len(descendants(self._process.pid)) > 1

    @contextlib.contextmanager
    def files_limited_to(self, size: int) -> Iterator[None]:
        """No write beyond this many bytes into a file succeeds, as on a full disk."""
        assert self._process and self._process.pid
        usual = resource.prlimit(self._process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(self._process.pid, resource.RLIMIT_FSIZE, (size, usual[1]))
        try:
            yield
        finally:
            resource.prlimit(self._process.pid, resource.RLIMIT_FSIZE, usual)


@dataclass(eq=False)
class Link:
    ends: list[asyncio.StreamWriter]
    stalled_until: float = 0

    def cut(self) -> None:
        for end in self.ends:
            end.transport.abort()

    def stall(self, seconds: float) -> None:
        """The client reads nothing for a while, and can still send."""
        self.stalled_until = asyncio.get_running_loop().time() + seconds


@dataclass
class Balancer:
    """Gives each connection to any server that is up."""

    servers: list[Server]
    chance: random.Random
    links: list[Link] = field(default_factory=list)

    async def connect(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        link = Link([writer])
        self.links.append(link)
        try:
            with contextlib.suppress(OSError, asyncio.CancelledError):
                while not (ports := [server.port for server in self.servers if server.port]):
                    await asyncio.sleep(0.02)
                replies, requests = await asyncio.open_connection("127.0.0.1", self.chance.choice(ports))
                link.ends.append(requests)
                await asyncio.gather(_pass_on(reader, requests, Link([])), _pass_on(replies, writer, link))
        finally:
            link.cut()
            self.links.remove(link)


async def _pass_on(source: asyncio.StreamReader, target: asyncio.StreamWriter, link: Link) -> None:
    with contextlib.suppress(OSError), contextlib.closing(target):
        while data := await source.read(2**16):
            await asyncio.sleep(link.stalled_until - asyncio.get_running_loop().time())
            if target.is_closing():
                return
            target.write(data)
            await target.drain()
