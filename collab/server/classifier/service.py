"""Putting questions to the classifiers of the reviews and of the public releases."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from collab.kb.knowledge import FIELDS, TABLES, Knowledge
from collab.kb.value import Value
from collab.server.classifier import release_worker, review_worker
from collab.server.classifier.choices import moves_in
from collab.server.classifier.dealing import Dealer
from collab.server.classifier.pool import KeptWorker, WorkerPool
from collab.server.classifier.review_worker import ClassifierSource, Lesson, Taught
from collab.server.classifier.saved import ModelState
from collab.server.http.problem import Problem
from collab.server.releases.editions import Edition
from collab.server.review import slow_work
from collab.server.review.live import IDLE_SECONDS, LiveReview
from collab.server.site import Site

T = TypeVar("T")

MAX_REVIEW_WORKERS, MAX_RELEASE_WORKERS = 3, 2
"""They are counted apart, so that strangers cannot delay members."""
MAX_WAITING_STRANGERS = 50
_PATIENCE_SECONDS = 0.7


class Readiness(Value):
    ready: bool
    step: str | None = None
    """Until it is ready: `waiting`, `fetching` the model, or `studying` the records."""
    done: float | None = None
    model: ModelState | None = None
    """Once it is ready, whether the multilingual model is `used`, `off` or `missing`."""


class Viewpoint(NamedTuple):
    """The tree that a question is about."""

    live: LiveReview
    group: str
    knowledge: Knowledge
    drafter: str | None
    """Whose draft the knowledge has in it."""


class Classifiers:
    def __init__(self, site: Site) -> None:
        self._site = site
        self.dealer = Dealer(site.store.log)
        self._of_reviews, self._of_releases = WorkerPool(MAX_REVIEW_WORKERS), WorkerPool(MAX_RELEASE_WORKERS)
        self._preparing: dict[str, asyncio.Task[ModelState]] = {}

    def source(self, live: LiveReview) -> ClassifierSource:
        store = self._site.store
        return ClassifierSource(live.id, store.database.url, store.blobs.cache / _name_of(live))

    def take_over(self, live: LiveReview, file: Path) -> None:
        """Give a new review the classifier of its draft, if that had one."""
        with suppress(OSError):
            file.replace(self.source(live).path)

    async def ask(
        self, viewpoint: Viewpoint, question: Callable[[Taught], T], *, must_learn: bool = True
    ) -> T:
        live, group, knowledge, drafter = viewpoint
        drafted = list(moves_in(await live.writer.draft(drafter))) if drafter else []
        review = live.state
        bots, above = review.bots(), set(review.lineage(group))
        calls = (call for call in review.calls.values() if call.group in above and call.author not in bots)
        proposed = list(moves_in(call.change for call in calls))
        async with self._of_reviews.using(_name_of(live)) as worker:
            known = worker.knowledge if worker.is_running else None
            edits = await slow_work.run(slow_work.READING, partial(_edits, known, knowledge))
            worker.knowledge, lesson = knowledge, Lesson(edits, drafted, proposed, must_learn)
            try:
                return await worker.call(
                    review_worker.answer, self.source(live), lesson, question, progress=worker.progress.update
                )
            finally:
                worker.progress.clear()

    async def prepare(self, viewpoint: Viewpoint) -> Readiness:
        """Begin the slow part, unless it is under way, and say after a moment how far it is."""
        name = _name_of(viewpoint.live)
        if not (task := self._preparing.get(name)):
            work = self.ask(viewpoint, review_worker.model_state, must_learn=False)
            task = self._preparing[name] = asyncio.create_task(work)
        await asyncio.wait([task], timeout=_PATIENCE_SECONDS)
        if task.done():
            self._preparing.pop(name, None)
            return Readiness(ready=True, model=task.result())
        worker = self._of_reviews.workers.get(name)
        return Readiness(ready=False, **{"step": "waiting"} | (worker.progress if worker else {}))

    async def suggest(self, edition: Edition, texts: list[str], most: int) -> list[list[tuple[str, float]]]:
        """For each text, a release's likeliest clusters with their confidences."""
        name, index_file = edition.cache_name("classifier"), await edition.index_file()
        if self._of_releases.askers >= MAX_WAITING_STRANGERS:
            busy = "Too many texts are waiting. Try again"
            raise Problem(503, "unavailable", busy, headers={"Retry-After": "30"})
        async with self._of_releases.using(name) as worker:
            path = self._site.store.blobs.cache / name
            return await worker.call(release_worker.suggest, index_file, path, texts, most)

    async def stop_unwanted(self) -> None:
        """Stop the workers that have been idle for long, and those of what has been deleted or withdrawn."""
        wanted = {_name_of(live) for live in self._site.reviews.values()}
        wanted |= {edition.cache_name("classifier") for edition in Edition.latest_public(self._site)}
        await _cancel([self._preparing.pop(name) for name in self._preparing.keys() - wanted])

        def is_unwanted(name: str, worker: KeptWorker) -> bool:
            return name not in wanted or time.monotonic() - worker.used_at > IDLE_SECONDS

        for pool in (self._of_reviews, self._of_releases):
            await pool.stop(is_unwanted)

    async def stop(self) -> None:
        await _cancel(list(self._preparing.values()))
        for pool in (self._of_reviews, self._of_releases):
            await pool.stop()


@asynccontextmanager
async def keep_classifiers(site: Site) -> AsyncIterator[Classifiers]:
    classifiers = Classifiers(site)
    site.periodic.append(classifiers.stop_unwanted)
    try:
        yield classifiers
    finally:
        await classifiers.stop()


def _name_of(live: LiveReview) -> str:
    return live.cache_name("classifier")


def _edits(known: Knowledge | None, knowledge: Knowledge) -> dict[str, Any]:
    """What turns the one into the other. It costs what differs, where a pickle would cost the whole tree."""
    known = known or Knowledge(knowledge.header)
    tables = {name: getattr(known, name).changes_to(getattr(knowledge, name)) for name in TABLES}
    return tables | {name: getattr(knowledge, name) for name in FIELDS}


async def _cancel(tasks: list[asyncio.Task[ModelState]]) -> None:
    for task in tasks:
        task.cancel()
    await asyncio.gather(*tasks, return_exceptions=True)
