"""Reviews that are deleted, guests who are erased and letters that are sent, while the faults go on."""

import asyncio
import itertools
from collections import Counter
from collections.abc import AsyncIterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import httpx
from sqlalchemy import select
from sqlmodel import SQLModel

from collab.store.store import Store
from tests.mail_server import MailServer
from tests.servers import PASSWORD

DOOMED = "doomed"
"""The id of each review that is deleted, and a word in its records."""
GUEST = "passer-by"


@dataclass
class Churn:
    tally: Counter[str]
    mail: MailServer
    file: Path
    removal: str | None = None
    """What is under way: a deletion, an erasure or neither."""
    next_round: asyncio.Event = field(default_factory=asyncio.Event)
    is_resting: bool = False
    winding_up: bool = False
    _invited: list[str] = field(default_factory=list)

    async def run(self, http: httpx.AsyncClient) -> None:
        """As an admin who moderates `busy`. Its last round begins after the faults have stopped."""
        for number in itertools.count():
            self.is_resting = True
            await self.next_round.wait()
            self.next_round.clear()
            self.is_resting = False
            is_last = self.winding_up
            address = f"invited-{number}@example.org"
            await _insist(http, "POST", "/api/reviews/busy/invitations", json={"email": address})
            self._invited.append(address)
            await self._delete_a_review(http)
            await self._erase_a_guest(http, f"{GUEST}-{number}")
            if is_last:
                return

    async def _delete_a_review(self, http: httpx.AsyncClient) -> None:
        form = {"data": {"id": DOOMED, "title": DOOMED}, "files": {"file": self.file.read_bytes()}}
        await _insist(http, "POST", "/api/reviews", "name_taken", **form)
        await _insist(http, "GET", f"/api/reviews/{DOOMED}/files/current.xml")
        await _insist(http, "POST", f"/api/reviews/{DOOMED}/commands", json={"id": 1, "type": "close"})
        await self._remove(http, "a deletion", f"/api/reviews/{DOOMED}", "unknown_review")
        self.tally["reviews deleted"] += 1

    async def _erase_a_guest(self, http: httpx.AsyncClient, name: str) -> None:
        """From the review that the crowd is in, which every server must then load again."""
        await _insist(http, "POST", "/api/users", "name_taken", json={"name": name, "password": PASSWORD})
        command = {
            "id": f"guest {len(self._invited)}",
            "type": "subscribe",
            "user": name,
            "voice": "advisory",
        }
        await _insist(http, "POST", "/api/reviews/busy/commands", json=command)
        await self._remove(http, "an erasure", f"/api/users/{name}", "unknown_user")
        self.tally["accounts erased"] += 1

    async def _remove(self, http: httpx.AsyncClient, removal: str, path: str, if_gone: str) -> None:
        self.removal = removal
        await _insist(http, "DELETE", path, if_gone)
        self.removal = None

    def letters_have_come(self) -> bool:
        return all(map(self.mail.to, self._invited))

    async def faults(self, store: Store, caches: list[Path]) -> AsyncIterator[str]:
        self.tally["letters"] = len(self._invited)
        self.tally["letters that came again"] = len(self.mail.letters) - len(self._invited)
        # A kill while a review is being started leaves a lot, which goes after a day.
        unborn = await store.records.unclaimed_lots(older_than=0)
        if await store.records.unclaimed_lots(older_than=86400):
            yield "a deleted review's records are still there"
        for table in SQLModel.metadata.sorted_tables:
            query = select(table).where(table.c.lot.not_in(unborn)) if "lot" in table.c else select(table)
            rows = repr([tuple(row) for row in await store.database.rows(query)])
            left = [word for word in (DOOMED, GUEST) if word in rows]
            if left:
                yield f"the table {table.name} still has {' and '.join(left)}"
        for path in (path for cache in caches for path in cache.rglob("*") if path.is_file()):
            if DOOMED.encode() in path.read_bytes():
                yield f"{path} is still there"


async def _insist(http: httpx.AsyncClient, method: str, path: str, if_done: str = "", **options: Any) -> None:
    """`if_done` is the error that says that an attempt whose answer was lost had taken effect."""
    for attempt in itertools.count():
        try:
            response = await http.request(method, path, **options)
            if response.is_success or (attempt and response.json()["code"] == if_done):
                return
            if response.status_code not in (429, 503):
                raise RuntimeError(f"{method} {path} was answered {response.text}")
        except httpx.TransportError:
            pass
        await asyncio.sleep(0.1)
