"""Carrying out a write-back to DSpace, or its undo. For a worker process."""

import asyncio
import time
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from itertools import count
from typing import Any

from collab.errors import InputError
from collab.kb.knowledge import Knowledge
from collab.kb.record import Record
from collab.limits import MAX_RECORDS
from collab.metadata.dspace.items import CORRECTABLE
from collab.repositories.dspace.client import DspaceSite
from collab.repositories.dspace.journal import UNDER_WAY, JournalEntry
from collab.repositories.dspace.report import WriteBackProgress
from collab.repositories.dspace.write_back import undo_write_back, updates_in, write_back
from collab.server.releases.replay import LogPosition, knowledge_at
from collab.server.review.catalogue import Catalogue, stored_ontology
from collab.server.workers import ReportProgress
from collab.store.blocking import ask_database, blocking_database
from collab.store.database import Database, DuplicateKey
from collab.store.records import Records
from collab.store.write_backs import WriteBackEntries, WriteBackItems

_ITEMS_PER_COMMIT = 200
_PROGRESS_SECONDS = 0.25
_KEEP_ALIVE_SECONDS = 30


@dataclass(frozen=True)
class WriteBackTask:
    database_url: str
    review: str
    job: str
    site: DspaceSite
    field: str
    dry_run: bool
    allow_private: bool


@dataclass(frozen=True)
class ReleaseToSend:
    position: LogPosition
    language: str
    corrections: bool
    again: bool


def send_release(task: WriteBackTask, release: ReleaseToSend, progress: ReportProgress) -> dict[str, Any]:
    progress({"step": "preparing"})
    knowledge = knowledge_at(release.position)
    harvested = ask_database(task.database_url, _as_harvested, knowledge) if release.corrections else {}
    with stored_ontology(task.database_url, knowledge) as parts:
        updates = updates_in(parts, release.language, harvested)
    with _stored_run(task, progress) as run:
        report = write_back(
            updates,
            task.site,
            field=task.field,
            corrections=CORRECTABLE if release.corrections else (),
            drop_absent=True,
            again=release.again,
            **run,
        )
    amended = {name for identifier in harvested for name in knowledge.amended[identifier]}
    return {"api": report.api, "not_carried": sorted(amended - CORRECTABLE)}


def undo_all(task: WriteBackTask, progress: ReportProgress) -> dict[str, Any]:
    with _stored_run(task, progress) as run:
        return {"api": undo_write_back(task.site, **run).api, "not_carried": []}


async def _as_harvested(database: Database, knowledge: Knowledge) -> dict[str, Record]:
    """The corrected records, as the repository gave them."""
    records = Records(database)
    entries = await Catalogue(records).find(knowledge, knowledge.amended)
    return {record.identifier: record for record in await records.read(entries)}


@contextmanager
def _stored_run(task: WriteBackTask, progress: ReportProgress) -> Iterator[dict[str, Any]]:
    """The arguments that a write-back and an undo share, with the journal and the report in the database."""
    with blocking_database(task.database_url) as (runner, database):
        reporter = _Reporter(runner, WriteBackItems(database, task.job), task.field, progress)
        yield {
            "journal": StoredWriteBackJournal(runner, WriteBackEntries(database, task.review)),
            "allow_private": task.allow_private,
            "dry_run": task.dry_run,
            "progress": reporter.hear,
        }
        reporter.store()


class StoredWriteBackJournal:
    """A review's journal, in the database that its servers share.

    The job's claim on the site is the lock. A claim can be lost with its connection, so an entry is also
    refused if it has changed since it was read. No patch is sent until its entry is stored.
    """

    def __init__(self, runner: asyncio.Runner, entries: WriteBackEntries) -> None:
        self._runner, self._entries = runner, entries
        self._seen: dict[str, str | None] = {}

    def locked(self, site: str) -> AbstractContextManager[None]:
        return nullcontext()

    def read(self, site: str) -> Iterable[JournalEntry]:
        bodies = self._runner.run(self._entries.read(site))
        self._seen = dict(bodies)
        return map(JournalEntry.model_validate_json, bodies.values())

    def write(self, entry: JournalEntry) -> None:
        body = None if entry.is_empty else entry.model_dump_json(exclude_none=True)
        try:
            self._runner.run(self._entries.replace(entry.site, entry.item, self._seen.get(entry.item), body))
        except DuplicateKey:
            raise InputError(f"https://{entry.site}", UNDER_WAY) from None
        self._seen[entry.item] = body


class _Reporter:
    """Stores each item's report as it comes, so that a run that is stopped still shows what it wrote."""

    def __init__(
        self, runner: asyncio.Runner, items: WriteBackItems, field: str, progress: ReportProgress
    ) -> None:
        self._runner, self._items, self._field, self._progress = runner, items, field, progress
        self._waiting: list[tuple[int, str, str]] = []
        # Corrections replace what people wrote, so a preview lists them first.
        self._corrected, self._others = count(-MAX_RECORDS), count()
        self._told_at, self._told = 0.0, ("", "")
        self._kept_alive_at = time.monotonic()

    def hear(self, now: WriteBackProgress) -> None:
        if time.monotonic() - self._kept_alive_at > _KEEP_ALIVE_SECONDS:
            # Reading a large site can outlast an idle connection, and a read replaces one that has broken.
            self._runner.run(self._items.counts())
            self._kept_alive_at = time.monotonic()
        if now.item:
            is_corrected = any(change.field != self._field for change in now.item.changes)
            number = next(self._corrected if is_corrected else self._others)
            self._waiting.append((number, now.item.outcome, now.item.model_dump_json(exclude_defaults=True)))
        if now.step == "writing" or len(self._waiting) >= _ITEMS_PER_COMMIT:
            self.store()
        if (now.step, now.note) != self._told or time.monotonic() - self._told_at > _PROGRESS_SECONDS:
            self._told_at, self._told = time.monotonic(), (now.step, now.note)
            # The review's members all see this, so it says that DSpace is awaited but not what it answered.
            news = {"step": f"{now.step} items", "records": now.done, "expected": now.total}
            self._progress(news | {"done": now.done / (now.total or 1), "waiting": bool(now.note)})

    def store(self) -> None:
        if self._waiting:
            self._runner.run(self._items.add(self._waiting))
            self._waiting = []
