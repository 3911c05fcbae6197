"""Reading and checking a whole lot into a folder, in a worker process, before any of it is stored."""

import pickle
from collections.abc import Iterable, Iterator
from itertools import tee
from pathlib import Path

from collab.kb.knowledge import Knowledge
from collab.kb.ontology import Ontology, Part
from collab.kb.outline import Outline
from collab.kb.record import Record
from collab.parallel import batches, map_on_cores
from collab.store.record_rows import ROWS_PER_COMMIT, NewRecord, PreparedRecord
from collab.translate import write_ontology

SPOOL = "records.spool"
INITIAL = "initial.xml"


def spool_rows(rows: Iterable[NewRecord], folder: Path) -> None:
    with (folder / SPOOL).open("wb") as spool:
        spool.writelines(map_on_cores(_pickled, batches(rows, ROWS_PER_COMMIT)))


def spool_ontology(parts: Ontology, lot: str, folder: Path) -> Knowledge:
    """Write a review's first lot and its `initial.xml` into a folder, in one pass over the parts."""
    outline = Outline(parts)
    for_xml, for_rows = tee(batches(outline.parts(), ROWS_PER_COMMIT))
    rows = (
        [NewRecord.of(part, lot, home) for home, part in batch if isinstance(part, Record)]
        for batch in for_rows
    )

    def spooled_parts() -> Iterator[Part]:
        for pickled, batch in zip(map_on_cores(_pickled, rows), for_xml, strict=True):
            spool.write(pickled)
            yield from (part for _, part in batch)

    with (folder / SPOOL).open("wb") as spool, (folder / INITIAL).open("wb") as out:
        write_ontology(spooled_parts(), out, to="xml")
    return outline.knowledge(lot)


def unspooled(path: Path) -> Iterator[list[PreparedRecord]]:
    with path.open("rb") as spool:
        while spool.peek(1):
            yield pickle.load(spool)


def _pickled(rows: list[NewRecord]) -> bytes:
    return pickle.dumps([row.prepared() for row in rows]) if rows else b""
