"""Using the other cores, when there are enough records to repay starting processes."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import TypeVar

from collab.parallel import map_on_cores, meanwhile

A = TypeVar("A")
R = TypeVar("R")

MAX_RECORDS_ON_ONE_CORE = 2_000


def shared_out(work: Callable[[A], R], items: Iterable[A], records: int) -> Iterator[R]:
    """Like `map`, for work on so many records in all."""
    return map_on_cores(work, items) if records > MAX_RECORDS_ON_ONE_CORE else map(work, items)


def started(work: Callable[[], R], records: int) -> AbstractContextManager[Callable[[], R]]:
    """Gives the block a function that returns the work's result. It may be called once, or not at all."""
    return meanwhile(work) if records > MAX_RECORDS_ON_ONE_CORE else nullcontext(work)
