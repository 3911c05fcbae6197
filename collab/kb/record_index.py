"""Which stored records some knowledge holds, and in which cluster."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from collab.kb.knowledge import Knowledge, Origin


class StoredRecord(NamedTuple):
    """One stored copy of a record, without its text."""

    key: int
    """Finds the text in the store, and rises in the order of arrival."""
    identifier: str
    origin: Origin


class RecordIndex:
    """An index of some lots. A later lot's copy of a record replaces an earlier one's."""

    def __init__(self, lots: Iterable[Iterable[StoredRecord]]) -> None:
        self._latest = {entry.identifier: entry for lot in lots for entry in lot}
        self._by_home: dict[str, list[StoredRecord]] = defaultdict(list)
        self._by_key = {entry.key: entry for entry in self._latest.values()}
        self.keys = range(min(self._by_key, default=0), max(self._by_key, default=-1) + 1)
        """Every record's key is among these, and so are those of others."""
        for entry in self._latest.values():
            self._by_home[entry.origin.home].append(entry)

    def find(self, knowledge: Knowledge, identifier: str) -> StoredRecord | None:
        entry = self._latest.get(identifier)
        return entry if entry and knowledge.holds(identifier, entry.origin) else None

    def with_keys(self, knowledge: Knowledge, keys: Iterable[int]) -> list[StoredRecord]:
        """Those of these copies that the knowledge holds."""
        entries = filter(None, map(self._by_key.get, keys))
        return [entry for entry in entries if knowledge.holds(entry.identifier, entry.origin)]

    def by_cluster(self, knowledge: Knowledge, clusters: Sequence[str]) -> dict[str, list[StoredRecord]]:
        """The records that each of these clusters holds itself, in order of arrival."""
        held: dict[str, list[StoredRecord]] = {cluster: [] for cluster in clusters}
        moved, removed = knowledge.moved, knowledge.removed
        for home, entries in self._by_home.items():
            if (heir := knowledge.heir(home)) in held:
                held[heir] += (
                    entry
                    for entry in entries
                    if entry.identifier not in moved
                    and (entry.identifier not in removed or knowledge.holds(entry.identifier, entry.origin))
                )
        for identifier, seat in moved.items():
            if (heir := knowledge.heir(seat.cluster)) in held:
                held[heir].append(self._latest[identifier])
        for entries in held.values():
            entries.sort()
        return held
