"""Finds the records that a repository has dropped without reporting them as deleted."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from collab.kb.record import Record
from collab.kb.record_index import StoredRecord
from collab.repositories.format_choice import PLAIN
from collab.repositories.harvester import HarvestResult, saved_harvest
from collab.server.intake.build import HarvestSource, Inputs
from collab.store.blocking import ask_database
from collab.store.database import Database
from collab.store.records import Records


def vanished(
    inputs: Inputs,
    fetched: Sequence[Record],
    held: Mapping[str, tuple[StoredRecord, Record]],
    database_url: str,
    lots: Sequence[str],
) -> list[str]:
    """The identifiers of the held records that a whole harvest should have brought, and did not."""
    whole = list(_whole_harvests(inputs))
    if not (whole and held):
        return []
    present = {record.identifier for record in fetched}.union(*(result.identifiers for _, result in whole))
    by_lot = ask_database(database_url, _sources_by_lot, lots)
    done = {(_place(result.url), source.sets) for source, result in whole}
    known = {(_place(source.url), source.sets) for sources in by_lot.values() for source in sources}
    found = []
    for source, result in whole:
        place = _place(result.url)
        served = [record for record in fetched if record.identifier in result.identifiers]
        providers, formats = ({getattr(r, name) for r in served} for name in ("provider", "metadata_format"))
        # A repository may misstate its own address. Where a lot had no other, it is still this one's.
        own_lots = {lot for lot, each in by_lot.items() if {_place(s.url) for s in each} == {place}}
        other_sets = [spec for at, sets in known - done if at == place for spec in sets]
        for id, (entry, record) in held.items():
            if id in present or not record.provider:
                continue
            is_its = _place(record.provider) == place or (
                record.provider in providers and entry.origin.lot in own_lots
            )
            is_selected = (not source.sets) or (_in(record, source.sets) and not _in(record, other_sets))
            # Only the plain format is sure to exist for every record.
            if is_its and is_selected and (result.prefix == PLAIN or record.metadata_format in formats):
                found.append(id)
    return found


def _whole_harvests(inputs: Inputs) -> Iterator[tuple[HarvestSource, HarvestResult]]:
    for folder, source in inputs.sources.items():
        if not (source.since or source.until):
            result = saved_harvest(folder)
            if result and result.is_whole:
                yield source, result
            elif result:
                inputs.notes.append(
                    f"{result.url}: the list may be short, so no record is taken to have vanished"
                )


async def _sources_by_lot(database: Database, lots: Sequence[str]) -> dict[str, list[HarvestSource]]:
    records = Records(database)
    return {lot: list(map(HarvestSource.model_validate, await records.sources([lot]))) for lot in lots}


def _in(record: Record, sets: Iterable[str]) -> bool:
    """Whether a record is in one of these sets, or in a set beneath one."""
    return any(f"{own}:".startswith(f"{spec}:") for spec in sets for own in record.sets)


def _place(url: str) -> str:
    """An address without its scheme and last slash, which a repository often gets wrong about itself."""
    return url.partition("://")[2].rstrip("/")
