"""The review as a bot sees it. A bot runs in a thread, so here nothing needs `await`."""

import asyncio
import time
from collections.abc import Callable, Coroutine, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from collab.bots.memory import Memory
from collab.bots.wording import Language
from collab.client import Client, ServerError
from collab.kb.changes import Change
from collab.kb.knowledge import Knowledge
from collab.kb.patch import Doc, Ledger, first_knowledge, patched
from collab.kb.record import Record

Result = TypeVar("Result")

_PAUSE_WHILE_UNREACHABLE = 0.5


class Dropped(BaseException):
    """Nobody waits for this work any longer. It is no `Exception`, so that a bot does not swallow it."""


@dataclass(frozen=True)
class Effect:
    """What a change would do to the group's tree."""

    before: Knowledge
    after: Knowledge
    twins: list[list[str]]
    """The sets of siblings that it would leave with one label."""


class View:
    def __init__(self, client: Client, memory: Memory, language: Language) -> None:
        self.user, self.group = client.user, client.group
        self.language = language
        """The one that the bot was asked to speak: `en`, `es` or `pt`."""
        self.tree = client.tree
        """The group's clusters when the bot was asked, with `children`, `descendants` and `lineage`."""
        self.calls = [call for call in client.calls.values() if call.group == self.group]
        """The group's open calls."""
        self.dropped = False
        """Set once the bot's time is up or its answer is no longer wanted."""
        self._client, self._memory, self._loop = client, memory, asyncio.get_running_loop()

    def records(self) -> Mapping[str, Record]:
        """Every record by its identifier. Only the first call downloads them."""
        return self.wait_for(self._client.all_records)

    def record(self, identifier: str) -> Record:
        shown = self.get(f"{self._client.path}/record", identifier=identifier)
        return Record.model_validate(shown, extra="ignore")

    def placements(self) -> Mapping[str, Sequence[str]]:
        """The identifiers of the records that each cluster holds itself."""
        placed = self.wait_for(self._client.placements)
        return {cluster: placed.get(cluster, ()) for cluster in self.tree.clusters}

    def effect(self, change: Change) -> Effect:
        """A call's own `patch` is as of its opening. This is as of now."""
        return self.wait_for(lambda: self._effect(change))

    def tried(self, change: Change) -> bool:
        """In `suggest`: whether a proposal would be passed over, because a part of it is not new."""
        return self._memory.tried(change)

    def holdings_of(self, group: str, each: Callable[[str, Record], object]) -> Knowledge:
        """Any group's tree. Its records go to a function after their clusters' ids, and are not kept."""
        path = self._client.path
        tree = first_knowledge(Doc.model_validate(self.get(f"{path}/doc", group=group)["doc"]))
        total, offset = sum(tree.seats.values()), 0
        while offset < total and (
            page := self.get(f"{path}/records", group=group, offset=offset, limit=1000)["records"]
        ):
            for shown in page:
                each(shown["cluster"], Record.model_validate(shown, extra="ignore"))
            offset += len(page)
        return tree

    def download(self, name: str, target: Path, group: str) -> None:
        self.wait_for(lambda: self._client.download(name, target, group=group))

    def get(self, path: str, /, **query: Any) -> Any:
        """The JSON of any of the server's routes, asked with the bot's token."""
        return self.wait_for(lambda: self._client.api.get(path, **query))

    def wait_for(self, work: Callable[[], Coroutine[Any, Any, Result]]) -> Result:
        """Run a coroutine where the client lives. While the server is away, it is tried again."""
        while not self.dropped:
            try:
                return asyncio.run_coroutine_threadsafe(work(), self._loop).result()
            except ServerError as error:
                if error.code not in ("unreachable", "unavailable"):
                    raise
            time.sleep(_PAUSE_WHILE_UNREACHABLE)
        raise Dropped

    async def _effect(self, change: Change) -> Effect:
        while True:
            before = self._client.tree
            ack = await self._client.evaluate(change)
            if self._client.tree is before:
                return Effect(before, patched(before, ack.patch or [], Ledger()), ack.twins or [])
