"""Making the files that a review's stages call for.

There is no queue to lose: the log says which groups are translating, and the work follows that.
"""

import asyncio
import logging
from datetime import UTC, datetime

from collab.errors import UserError
from collab.protocol.commands import FinishTranslation
from collab.protocol.state import Release, Review
from collab.server.review.log_writer import LogWriter
from collab.server.review.round import QueuedCommand
from collab.server.workers import WorkerDied, in_process
from collab.store.database import Unavailable
from collab.store.store import Store

log = logging.getLogger(__name__)

_PAUSE_BEFORE_REDOING = 2.0


class Translator:
    def __init__(self, writer: LogWriter, store: Store, slots: asyncio.Semaphore) -> None:
        self._writer, self._store, self._slots = writer, store, slots
        self._running: dict[tuple[str, str, int], asyncio.Task[None]] = {}
        self._stopped = False

    def reconcile(self) -> None:
        """Start what the review waits for, and stop what it no longer does."""
        review = self._writer.review
        groups = () if self._stopped else review.groups.items()
        wanted = {(id, group.stage, group.revision) for id, group in groups if group.translating}
        for job in self._running.keys() - wanted:
            if not self._running[job].cancelling():
                self._running[job].cancel()
        for job in wanted - self._running.keys():
            self._running[job] = asyncio.create_task(self._translate(review, job[0]))
            self._running[job].add_done_callback(self._finished)

    async def stop(self) -> None:
        self._stopped = True
        self.reconcile()
        await asyncio.gather(*self._running.values(), return_exceptions=True)

    def _finished(self, task: asyncio.Task[None]) -> None:
        self._running = {job: other for job, other in self._running.items() if other is not task}
        self.reconcile()

    async def _translate(self, review: Review, id: str) -> None:
        try:
            async with self._store.peers.claim(f"translation {self._writer.id} {id}"):
                # If another server has done it meanwhile, hearing of that cancels this task.
                await self._writer.catch_up()
                if not (await self._writer.ask(QueuedCommand(await self._result(review, id)))).refused:
                    return
        except Unavailable as error:
            log.warning("The translation of group %s will start again: %s", id, error)
        await asyncio.sleep(_PAUSE_BEFORE_REDOING)

    async def _result(self, review: Review, id: str) -> FinishTranslation:
        group = review.groups[id]
        result = FinishTranslation(group=id, stage=group.stage, revision=group.revision)
        try:
            async with self._slots:
                return result.but(files=await self._make_files(review, id))
        except Unavailable:
            raise
        except Exception as error:
            foreseen = isinstance(error, UserError | WorkerDied | OSError)
            log.error(
                "The %s of group %s could not be made: %s", group.stage, id, error, exc_info=not foreseen
            )
            return result.but(failure=str(getattr(error, "strerror", None) or error))

    async def _make_files(self, review: Review, id: str) -> dict[str, str]:
        # A starting server does without the writers.
        from collab.server.releases.replay import LogPosition
        from collab.server.review.stage_files import make_owl, make_xml_and_rdf

        group, files = review.groups[id], self._store.blobs
        number, now = len(group.releases) + 1, datetime.now(UTC)
        release = Release(number=number, seq=review.seq, at=now, revision=group.revision, files=group.files)
        position = LogPosition(self._store.database.url, self._writer.id, id, release)
        async with files.scratch() as folder:
            if group.stage == "rdf":
                made = [folder / "final.xml", folder / "ontology.rdf"]
                await in_process(make_xml_and_rdf, position, group.knowledge, *made)
            else:
                made = [folder / "ontology.owl"]
                await in_process(make_owl, position, await files.path(group.files["ontology.rdf"]), *made)
            return {path.name: await files.put(path, review=self._writer.id) for path in made}
