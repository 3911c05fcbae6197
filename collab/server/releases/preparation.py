"""Making in the background what a release's readers would wait longest for.

There is no queue to lose: the reviews say which releases are served, and the cache says what is made. Each
server has a cache of its own, and so prepares for itself.
"""

import asyncio
import logging
import shutil
import time
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

from collab.errors import UserError
from collab.server.releases.derived_files import GRAPH, graph_of, headers_of, linked_data_of, record_search_of
from collab.server.releases.editions import Edition
from collab.server.review.live import LiveReview
from collab.server.site import Site
from collab.server.workers import WorkerDied

log = logging.getLogger(__name__)

POLL_SECONDS = 2.0
RECHECK_SECONDS = 900
"""Looking again keeps a release in the cache. After each failure the wait is twice as long."""

_NEW_FOR = timedelta(days=7)
_IN_USE_SECONDS = 600
# At its peak, when the graph is compacted. The rest is left to the database, which may be on the same disk.
_BYTES_PER_RECORD, _SPARE_BYTES = 40_000, 2**29

_Key = tuple[str, str, int, bool]


class Preparation:
    """Prepares one release at a time, the newest first."""

    def __init__(self, site: Site) -> None:
        self._site = site
        self._due: dict[_Key, float] = {}
        self._failures: dict[_Key, int] = {}

    async def run(self) -> None:
        while True:
            await asyncio.sleep(POLL_SECONDS)
            while edition := self._next():
                await self._prepare_while_wanted(edition)

    def _next(self) -> Edition | None:
        wanted = (edition for live in self._site.reviews.values() for edition in self._wanted(live))
        due = (edition for edition in wanted if self._due.get(_key(edition), 0) <= time.monotonic())
        return max(due, key=lambda edition: edition.release.at, default=None)

    def _wanted(self, live: LiveReview) -> list[Edition]:
        """What the public is served, and what members are while it is new. Others wait to be asked for."""
        since = datetime.now(UTC) - _NEW_FOR
        return [each for each in self._served(live) if not each.for_members or each.release.at > since]

    def _served(self, live: LiveReview) -> list[Edition]:
        public, members = (Edition.all(self._site, live, for_members=each)[-1:] for each in (False, True))
        return public if members and members[0].release.public else public + members

    def _is_wanted(self, edition: Edition) -> bool:
        live = edition.live
        numbers = [each.release.number for each in self._wanted(live)]
        return self._site.reviews.get(live.id) is live and edition.release.number in numbers

    async def _prepare_while_wanted(self, edition: Edition) -> None:
        task = asyncio.create_task(self._try(replace(edition, is_ahead=True)))
        try:
            while not task.done() and self._is_wanted(edition):
                await asyncio.wait([task], timeout=POLL_SECONDS)
        finally:
            task.cancel()
            await asyncio.wait([task])
        if self._site.reviews.get(edition.live.id) is not edition.live:
            # Something may have reached the cache since the review's deletion swept it.
            self._site.periodic.run_now(self._site.sweep)

    async def _try(self, edition: Edition) -> None:
        key = _key(edition)
        try:
            await self._prepare(edition)
            self._failures.pop(key, None)
        except Exception as error:
            self._failures[key] = self._failures.get(key, 0) + 1
            log.warning(
                "Release %s of %s could not be prepared, and will be tried again: %s",
                *(edition.release.number, edition.live.id, error),
                exc_info=not isinstance(error, UserError | WorkerDied | OSError),
            )
        self._due[key] = time.monotonic() + RECHECK_SECONDS * 2 ** self._failures.get(key, 0)

    async def _prepare(self, edition: Edition) -> None:
        await self._drop_unserved_graphs(edition.live)
        if not edition.cache_path(GRAPH).exists():
            self._check_room(edition.live)
        await graph_of(edition)
        await linked_data_of(edition)
        await record_search_of(edition)
        if not edition.for_members:
            await headers_of(edition)

    def _check_room(self, live: LiveReview) -> None:
        needed = live.size.records * _BYTES_PER_RECORD + _SPARE_BYTES
        if (free := shutil.disk_usage(self._site.settings.data).free) < needed:
            raise UserError(f"it needs {needed / 2**30:.1f} GB of disk, and {free / 2**30:.1f} GB is free")

    async def _drop_unserved_graphs(self, live: LiveReview) -> None:
        """A graph is most of a release's size, and no query can reach one that is not served."""
        served = {each.release.number for each in self._served(live)}
        for edition in Edition.all(self._site, live, for_members=True):
            graph = edition.cache_path(GRAPH)
            with suppress(FileNotFoundError):
                if edition.release.number not in served and _is_idle(graph):
                    await self._site.store.blobs.uncache([graph.name])


def _is_idle(path: Path) -> bool:
    return path.stat().st_mtime < time.time() - _IN_USE_SECONDS


def _key(edition: Edition) -> _Key:
    return edition.live.id, edition.live.writer.head.generation, edition.release.number, edition.for_members
