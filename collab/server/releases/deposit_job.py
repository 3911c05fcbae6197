"""Carrying out a deposit. For a worker process."""

import asyncio
import shutil
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from collab.errors import InputError
from collab.kb.record import Record
from collab.repositories import Target, deposit
from collab.repositories.journal import UNDER_WAY, Item
from collab.store.blocking import blocking_database
from collab.store.database import DuplicateKey
from collab.store.deposits import Deposits


@dataclass(frozen=True)
class DepositTask:
    database_url: str
    review: str
    record: Record
    files: Sequence[tuple[Path, str]]
    """Copies in the cache, with the names that they are to have."""
    targets: Sequence[Target]
    again_since: datetime | None
    allow_private: bool


class StoredJournal:
    """A review's journal, in the database that its servers share.

    The job's claim on the record is the lock. A claim can be lost with its connection, so a step is also
    refused if the item has changed since it was read.
    """

    def __init__(self, runner: asyncio.Runner, deposits: Deposits) -> None:
        self._runner, self._deposits = runner, deposits
        self._seen: dict[str, str | None] = {}

    def locked(self, key: str) -> AbstractContextManager[None]:
        return nullcontext()

    def read(self, key: str) -> Item | None:
        body = self._seen[key] = self._runner.run(self._deposits.get(key))
        return None if body is None else Item.model_validate_json(body)

    def write(self, item: Item) -> None:
        body = item.model_dump_json()
        # An upload can outlast an idle connection, and a read replaces one that has broken.
        self._runner.run(self._deposits.get(item.key))
        try:
            self._runner.run(self._deposits.replace(item.key, self._seen[item.key], body))
        except DuplicateKey:
            raise InputError(item.collection, UNDER_WAY) from None
        self._seen[item.key] = body


def send(
    task: DepositTask, scratch: Path, progress: Callable[[dict[str, Any]], None]
) -> list[dict[str, str]]:
    """Deposit the record in each target, and return the results."""
    files = []
    for number, (path, name) in enumerate(task.files):
        (scratch / str(number)).mkdir()
        files.append(shutil.copyfile(path, scratch / str(number) / _file_name(name)))
    results = []
    with blocking_database(task.database_url) as (runner, database):
        journal = StoredJournal(runner, Deposits(database, task.review))
        for number, target in enumerate(task.targets):
            progress({"step": "depositing", "done": number / len(task.targets)})
            sent = deposit(
                task.record,
                files,
                target,
                journal=journal,
                allow_private=task.allow_private,
                again_since=task.again_since,
            )
            outcome = {name: getattr(sent, name) for name in ("outcome", "message", "location", "format")}
            results.append({"url": target.url, "collection": target.collection, **outcome})
    return results


def _file_name(name: str) -> str:
    """The name, shortened from the front so that any disk can hold it and it keeps its extension."""
    return Path(name.encode()[-200:].decode(errors="ignore")).name.strip(".") or "file"
