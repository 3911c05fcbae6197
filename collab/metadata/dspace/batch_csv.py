"""A CSV for DSpace's batch metadata editing, which carries a review's results back to the repository.

DSpace finds an item only by its internal id, which OAI-PMH does not give. It then replaces the values
of each column's field and language with the cell's, so an empty cell deletes, and a value under
another language is added beside the old one. The repository's own export has both the ids and the
languages. So amendments are laid over that export, and never written without it.
"""

import csv
import io
import math
import zipfile
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, NamedTuple

from collab.errors import InputError
from collab.kb.record import Record
from collab.metadata.dspace.export_csv import EXPORT_CAP, Cells, Export, as_value, cell_of, would_be_cut
from collab.metadata.dspace.items import SUBJECT_FIELD as SUBJECT_FIELD
from collab.metadata.dspace.items import check_field, handle_of
from collab.metadata.record_builder import CARRIED_IDENTIFIER
from collab.metadata.sheets.cells import SEPARATOR, values_in
from collab.metadata.sheets.csv_and_excel import looks_like_formula
from collab.text import counted

MAX_ROWS_PER_PART = 1000
"""The most that DSpace imports at once, on its command line too."""


class BatchItem(NamedTuple):
    record: Record
    subjects: Sequence[str]
    """The subjects that were agreed for it."""
    amended: Collection[str] = ()
    """The fields of `record` that the review changed."""
    earlier: Collection[str] = ()
    """The values that earlier releases gave it. They are dropped, unless they are among `subjects`."""


@dataclass
class DspaceBatch:
    """A summary of the CSV that was written."""

    rows: int = 0
    unmatched: list[str] = field(default_factory=list)
    """Records whose item id is unknown. With an export they have no row; without one, no usable id."""
    not_carried: Counter[str] = field(default_factory=Counter)
    """Amendments left out, by field."""
    skipped: list[str] = field(default_factory=list)
    """Records that have no row because DSpace would cut one of their item's subjects short at `::`."""
    capped: list[str] = field(default_factory=list)
    """The names of the exports that have just as many items as DSpace exports at most."""

    @property
    def parts(self) -> int:
        return math.ceil(self.rows / MAX_ROWS_PER_PART)

    def __str__(self) -> str:
        lines = [f"Wrote {counted(self.rows, 'row')} for DSpace."]
        lines += (
            f"{name} has exactly {EXPORT_CAP} items, where DSpace ends an export, so some may be missing."
            for name in self.capped
        )
        if self.unmatched:
            lines.append(
                f"No item id is known for {counted(len(self.unmatched), 'record')} "
                f"(first: {self.unmatched[0]}). Give a metadata export from DSpace that includes them."
            )
        if self.skipped:
            lines.append(
                f"Left out {counted(len(self.skipped), 'record')} with a subject that DSpace would cut "
                f"short at :: (first: {self.skipped[0]}). Choose another field for them."
            )
        if self.not_carried:
            fields = ", ".join(f"{name} ({count:,})" for name, count in self.not_carried.most_common())
            lines.append(f"These amendments are left out: {fields}.")
        return "\n".join(lines)


def write_dspace_batch(
    items: Iterable[BatchItem],
    out: IO[str],
    *,
    export: Path | None = None,
    export_name: str = "",
    exports: Sequence[tuple[Path, str]] = (),
    subject_field: str = SUBJECT_FIELD,
) -> DspaceBatch:
    """Write a row for each item to `out`, which must be UTF-8 with no newline translation.

    With `export`, a CSV from DSpace's "Export Metadata", or several `exports` with their names, records are
    matched to items by id or handle, subjects are added to those already there, and amendments are included.
    Without any there are subjects only, and a record with no `item_id` has its handle as its id, which
    DSpace refuses.
    """
    check_field(subject_field, with_language=True)
    files = [*([(export, export_name or str(export))] if export else []), *exports]
    exported = Export(files) if files else None
    if exported and subject_field.endswith("[*]"):
        reason = f"DSpace does not import the language of {subject_field}; put the subjects in another field"
        raise InputError(files[0][1], reason, cause="unsafe_field", values={"field": subject_field})

    batch = DspaceBatch(capped=exported.capped if exported else [])
    # One row for each item, since a second would undo the first.
    by_id: dict[str, list[BatchItem]] = defaultdict(list)
    for item in items:
        record = item.record
        id = exported.id_of(record) if exported else record.item_id or _refused_id(record)
        if not (id and (exported or record.item_id)):
            batch.unmatched.append(record.identifier)
        if id:
            by_id[id].append(item)

    rows, headers = [], {subject_field}
    for id, described in by_id.items():
        row = dict(exported.rows[id]) if exported else {"id": id}
        if would_be_cut(_subject_cell(row.get(subject_field, ""), described)):
            batch.skipped += (item.record.identifier for item in described)
            continue
        for item in described:
            for name in sorted(item.amended):
                changes = exported.amended_cells(row, item.record, name, subject_field) if exported else None
                if changes is None:
                    batch.not_carried[name] += 1
                else:
                    row.update(changes)
                    headers.update(changes)
        rows.append(row | {subject_field: _subject_cell(row.get(subject_field, ""), described)})
    _write(rows, ["id", *sorted(headers)], out)
    batch.rows = len(rows)
    return batch


def zip_in_parts(batch: Path, out: IO[bytes]) -> None:
    """Write a batch's CSV as a zip of files that are each small enough for DSpace to import."""
    with batch.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, start in enumerate(range(0, len(rows), MAX_ROWS_PER_PART), 1):
            part = io.StringIO(newline="")
            csv.writer(part).writerows([header, *rows[start : start + MAX_ROWS_PER_PART]])
            archive.writestr(f"dspace-batch-{number:03}.csv", part.getvalue())


def _subject_cell(cell: str, described: list[BatchItem]) -> str:
    """The item's values, without those of earlier releases, and then the agreed ones that it lacks."""
    agreed = [as_value(subject) for item in described for subject in item.subjects]
    stale = {value for item in described for value in item.earlier}.difference(agreed)
    held = {stored: text for stored, (text, _) in zip(cell.split(SEPARATOR), values_in(cell), strict=True)}
    kept = [stored for stored, text in held.items() if text not in stale]
    return cell_of([*kept, *(subject for subject in agreed if subject not in held.values())])


def _write(rows: list[Cells], columns: list[str], out: IO[str]) -> None:
    writer = csv.writer(out)
    writer.writerow(columns)
    for row in rows:
        cells = (row.get(column, "") for column in columns)
        # DSpace skips an empty value, so a leading || stops a formula without changing the item.
        writer.writerow(SEPARATOR + cell if looks_like_formula(cell) else cell for cell in cells)


def _refused_id(record: Record) -> str:
    """An id for a row whose item is unknown: a person can find the item by it, and DSpace will refuse it.

    A bare number gets a prefix, since DSpace 5 would take it for some item's id.
    """
    mark = CARRIED_IDENTIFIER if record.identifier.isdigit() else ""
    return handle_of(record) or mark + record.identifier
