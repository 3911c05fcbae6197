"""The bar that a slow command shows on a terminal."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_SECONDS_PER_FRAME = 0.1


@contextmanager
def shown_progress() -> Iterator[Callable[[str, float], None]]:
    if not sys.stderr.isatty():
        yield lambda step, done: None
        return
    from rich.console import Console
    from rich.progress import Progress

    # Refreshing by itself would take a thread, and no work is shared among the cores beside a thread.
    with Progress(console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task, last_step, next_frame = bar.add_task("", total=1), "", 0.0

        def show(step: str, done: float) -> None:
            nonlocal last_step, next_frame
            if step != last_step or time.monotonic() >= next_frame:
                bar.update(task, description=step, completed=done, refresh=True)
                last_step, next_frame = step, time.monotonic() + _SECONDS_PER_FRAME

        yield show
