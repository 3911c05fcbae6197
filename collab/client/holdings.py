"""A client's copy of its group's records. Each is downloaded once, and again only if it changes."""

import asyncio
from collections import defaultdict
from collections.abc import AsyncIterator, Callable, Mapping, Sequence
from typing import Any

from collab.client.api import Api, ServerError
from collab.kb.knowledge import Knowledge
from collab.kb.record import Record
from collab.protocol.events import KnowledgeChanged

_PAGE = 1000


async def paged_records(api: Api, path: str, **query: Any) -> AsyncIterator[tuple[str, Record]]:
    offset = 0
    while True:
        page = (await api.get(f"{path}/records", **query, offset=offset, limit=_PAGE))["records"]
        for shown in page:
            yield shown["cluster"], Record.model_validate(shown, extra="ignore")
        if len(page) < _PAGE:
            return
        offset += _PAGE


class Holdings:
    """Good from one snapshot to the next, if it is told of each change to the group in between."""

    def __init__(self, api: Api, path: str) -> None:
        self._api, self._path = api, path
        self._downloading = asyncio.Lock()
        self._records: dict[str, Record] = {}
        self._lots_seen, self._lots_read = 1, 0
        self._amended: set[str] = set()
        self._placed: dict[str, list[str]] = {}
        self._placed_at, self._unsettled_at = -1, 0

    def take(self, event: KnowledgeChanged) -> None:
        ledger = event.ledger
        self._amended.update(ledger.amended)
        new_lots = any(operation["path"] == "/lots" for operation in event.patch)
        self._lots_seen += new_lots
        # A fusion leaves a successor to follow. Undoing one, or moving records, does not show in the doc.
        restores = any(
            each["op"] == "remove" and each["path"].startswith("/retired/") for each in event.patch
        )
        if new_lots or restores or ledger.moved:
            self._unsettled_at = event.revision

    async def placements(self, now: Callable[[], Knowledge]) -> Mapping[str, Sequence[str]]:
        placed = await self._last_placements()
        knowledge = now()
        held: dict[str, list[str]] = defaultdict(list)
        for cluster, identifiers in placed.items():
            held[knowledge.heir(cluster)] += identifiers
        return {cluster: held[cluster] for cluster in knowledge.clusters}

    async def records(self) -> Mapping[str, Record]:
        """A later change gives a new mapping, and leaves this one be."""
        async with self._downloading:
            while self._lots_read != (lots := self._lots_seen):
                self._amended.clear()
                records = {
                    record.identifier: record async for _, record in paged_records(self._api, self._path)
                }
                # A fusion between two pages reorders the records, and some are then on neither.
                held = {each for own in (await self._last_placements()).values() for each in own}
                self._amended |= held - records.keys()
                self._records, self._lots_read = records, lots
            if self._amended:
                self._records = dict(self._records)
            while self._amended:
                await self._refresh(self._amended.pop())
            return self._records

    async def _last_placements(self) -> dict[str, list[str]]:
        while self._placed_at < self._unsettled_at:
            answer = await self._api.get(f"{self._path}/placements")
            self._placed, self._placed_at = answer["clusters"], answer["revision"]
        return self._placed

    async def _refresh(self, identifier: str) -> None:
        try:
            shown = await self._api.get(f"{self._path}/record", identifier=identifier)
            self._records[identifier] = Record.model_validate(shown, extra="ignore")
        except BaseException as error:
            if isinstance(error, ServerError) and error.code == "unknown_record":
                self._records.pop(identifier, None)
            else:
                self._amended.add(identifier)
                raise
