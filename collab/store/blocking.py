"""Using the database from a worker process, which has no event loop of its own."""

import asyncio
from collections.abc import Callable, Coroutine, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, TypeVarTuple

from collab.parallel import harmless_threads
from collab.store.database import Database

T = TypeVar("T")
Ts = TypeVarTuple("Ts")


@contextmanager
def blocking_database(url: str) -> Iterator[tuple[asyncio.Runner, Database]]:
    """The database, after the runner that waits for its answers."""
    with harmless_threads(), asyncio.Runner() as runner:
        database = Database(url)
        try:
            yield runner, database
        finally:
            runner.run(database.close())


def ask_database(url: str, question: Callable[[Database, *Ts], Coroutine[Any, Any, T]], *arguments: *Ts) -> T:
    with blocking_database(url) as (runner, database):
        return runner.run(question(database, *arguments))
