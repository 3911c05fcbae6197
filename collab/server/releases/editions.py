"""A release as one audience may see it, and the files that are made of it.

A release never changes, so each file is made once, in a worker process, and kept in the cache.
"""

import asyncio
import hashlib
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import Self

from collab.i18n import LANGUAGES
from collab.protocol.state import ROOT, Release
from collab.publish.release_index import ReleaseIndex, ReleaseInfo
from collab.server.http.problem import Problem
from collab.server.releases.replay import LogPosition, write_index_at, write_info_at
from collab.server.review.live import LiveReview
from collab.server.site import Site
from collab.server.workers import in_process

_VERSION = version("co4-collab")
_open_index = lru_cache(maxsize=16)(ReleaseIndex)


@dataclass(frozen=True)
class Edition:
    site: Site
    live: LiveReview
    release: Release
    for_members: bool
    group: str = ROOT
    is_ahead: bool = False
    """Nobody has asked for its files yet, so making them leaves the workers' slots to those who wait."""

    @classmethod
    def all(cls, site: Site, live: LiveReview, *, for_members: bool, group: str = ROOT) -> list[Self]:
        """The releases of a group that an audience may see, oldest first."""
        releases = live.state.groups[group].releases if group in live.state.groups else ()
        return [cls(site, live, each, for_members, group) for each in releases if for_members or each.public]

    @classmethod
    def latest_public(cls, site: Site) -> list[Self]:
        """The latest public release of each review that has one."""
        return [
            last for live in site.reviews.values() for last in cls.all(site, live, for_members=False)[-1:]
        ]

    @property
    def log_position(self) -> LogPosition:
        return LogPosition(self.site.store.database.url, self.live.id, self.group, self.release)

    @property
    def names_people(self) -> bool:
        return self.for_members or self.release.names_people

    def numbered(self, number: int) -> Self:
        return replace(self, release=self.live.state.groups[self.group].releases[number - 1])

    def before(self) -> Self:
        """The last earlier release that this audience may see, or else the first draft, as release 0."""
        seen = self.all(self.site, self.live, for_members=self.for_members, group=self.group)
        files = {"initial.xml": self.release.files["initial.xml"]}
        draft = replace(self, release=self.release.but(number=0, seq=1, files=files), group=ROOT)
        return next((other for other in seen[::-1] if other.release.number < self.release.number), draft)

    async def cached_file(self, name: str, work: Callable[..., object], *arguments: object) -> Path:
        """The cached file that `work(*arguments, path)` writes in a worker process.

        `name` must differ from that of every other file made of this release.
        """
        return await self.site.store.blobs.cached(
            self.cache_name(name), partial(self._work, work, *arguments)
        )

    def cache_path(self, name: str) -> Path:
        """Where `cached_file` keeps a file, if it has been made."""
        return self.site.store.blobs.cache / self.cache_name(name)

    def cache_name(self, name: str) -> str:
        # The cache can outlive an upgrade, and a database that is put back to an earlier backup.
        release = self.release
        identity = repr((_VERSION, self.live.id, self.group, release.seq, release.at.timestamp(), name))
        return self.live.cache_name(f"release-{hashlib.sha256(identity.encode()).hexdigest()[:24]}")

    async def about(self) -> ReleaseInfo:
        """Anyone can ask for this, and the log's first event holds the whole tree, so a worker reads it once.

        It is brief work, and takes no slot: the list of releases must not wait for a harvest.
        """
        make = partial(in_process, write_info_at, self.log_position)
        path = await self.site.store.blobs.cached(self.cache_name("about"), make)
        return ReleaseInfo.model_validate_json(path.read_bytes())

    async def index_file(self) -> Path:
        async def make(path: Path) -> None:
            await self._work(write_index_at, self.log_position, await self.about(), path)

        return await self.site.store.blobs.cached(self.cache_name("index"), make)

    async def index(self) -> ReleaseIndex:
        return await asyncio.to_thread(_open_index, await self.index_file())

    async def _work(self, work: Callable[..., object], *arguments: object) -> None:
        async with nullcontext() if self.is_ahead else self.site.worker_slots:
            await in_process(work, *arguments)


def chosen_edition(editions: list[Edition], release: str) -> Edition:
    """The one that a path names, by its number or as `latest`."""
    for edition in reversed(editions):
        if release in ("latest", str(edition.release.number)):
            return edition
    raise Problem(404, "unknown_release", f"There is no release {release}")


async def known_language(edition: Edition, language: str) -> str:
    """Refuse a language that neither the pages nor the labels have: each one adds files to the cache."""
    if language and language not in LANGUAGES:
        index = await edition.index()
        if language not in (known := {*LANGUAGES, index.language, *index.translations} - {""}):
            raise Problem(400, "invalid", f"language: one of {', '.join(sorted(known))}", field="language")
    return language
