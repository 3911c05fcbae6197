"""A CSV for DSpace's batch metadata editing, which carries a review's results back to the repository.

DSpace finds an item only by its internal id, which OAI-PMH does not give. It then replaces the values
of each column's field and language with the cell's, so an empty cell deletes, and a value under
another language is added beside the old one. The repository's own export has both the ids and the
languages. So amendments are laid over that export, and never written without it.
"""

import csv
import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, NamedTuple

from collab.errors import InputError, UserError
from collab.kb.record import Record
from collab.metadata.builder import AGENTS
from collab.metadata.cleaning import clean_text
from collab.metadata.crosswalk import TERMS
from collab.metadata.formats.sheet import (
    SEPARATOR,
    Column,
    column_named,
    find_header,
    header_score,
    values_in,
)
from collab.metadata.grids import csv_grid, looks_like_formula
from collab.metadata.languages import language_tag
from collab.metadata.values import texts_of
from collab.metadata.vocabulary import role_named
from collab.text import counted

SUBJECT_FIELD = "dc.subject.classification"

# These columns hold one field of a record and nothing else, so they can be replaced safely.
AMENDABLE = frozenset(
    {"title", "other_titles", "keywords", "abstracts", "languages", "publishers", "published", "defended"}
    | AGENTS
)
# `oai_dc` runs these together. A value that the item has in one of them is not repeated in the field.
_MIXED_WITH = {
    "abstracts": ("description", "notes", "table_of_contents", "degree_name"),
    "other_titles": ("title", "subtitle"),
}
_HANDLE = re.compile(r"(?:hdl\.handle\.net/|/handle/|^oai:[^:]+:)([0-9][\w.]*/[\w.-]+)/?$")
_ROLE_FIELDS = {"advisor": "dc.contributor.advisor", "editor": "dc.contributor.editor"}


class BatchItem(NamedTuple):
    record: Record
    subjects: Sequence[str]
    """The subjects that were agreed for it."""
    amended: Collection[str] = ()
    """The fields of `record` that the review changed."""


@dataclass
class Batch:
    """What was written."""

    rows: int = 0
    unmatched: list[str] = field(default_factory=list)
    """Records whose item id is unknown. With an export they have no row; without one, no usable id."""
    not_carried: Counter[str] = field(default_factory=Counter)
    """Amendments left out, by field."""

    def __str__(self) -> str:
        lines = [f"Wrote {counted(self.rows, 'row')} for DSpace."]
        if self.unmatched:
            lines.append(
                f"No item id is known for {counted(len(self.unmatched), 'record')} "
                f"(first: {self.unmatched[0]}). Give a metadata export from DSpace that includes them."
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
    subject_field: str = SUBJECT_FIELD,
) -> Batch:
    """Write a row for each item to `out`, which must be UTF-8 with no newline translation.

    With `export`, a CSV from DSpace's "Export Metadata", records are matched to its items by id or
    handle, subjects are added to those already there, and amendments are included. Without it there
    are subjects only, and a record with no `item_id` has its handle as its id, which DSpace refuses.
    """
    if not re.fullmatch(r"[a-z]+(\.\w+){1,2}(\[\w*])?", subject_field):
        raise UserError(f"{subject_field!r} is not a DSpace field such as {SUBJECT_FIELD}")
    batch = Batch()
    exported = _Export(export, export_name or str(export)) if export else None
    rows: list[tuple[dict[str, str], dict[str, str]]] = []
    for record, subjects, amended in items:
        current = exported.row_of(record) if exported else {"id": record.item_id or _handle(record)}
        if current is None or not (exported or record.item_id):
            batch.unmatched.append(record.identifier)
        if current is None:
            continue
        changes: dict[str, str] = {}
        for name in sorted(amended):
            if exported and name in AMENDABLE:
                changes |= exported.amended_cells(current, record, name)
            else:
                batch.not_carried[name] += 1
        held = changes.get(subject_field, current.get(subject_field, "")).split(SEPARATOR)
        changes[subject_field] = _cell([*held, *map(_as_value, subjects)])
        rows.append((current, changes))

    headers = sorted({subject_field, *(header for _, changes in rows for header in changes)})
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(["id", *headers])
    for current, changes in rows:
        cells = [current["id"], *(changes.get(header, current.get(header, "")) for header in headers)]
        # DSpace skips an empty value, so this guard, unlike an apostrophe, does not reach the item.
        writer.writerow(SEPARATOR + cell if looks_like_formula(cell) else cell for cell in cells)
    batch.rows = len(rows)
    return batch


class _Export:
    def __init__(self, path: Path, name: str) -> None:
        grid = csv_grid(lambda: path.open("rb"), name, header_score)
        header = find_header(grid)
        self._columns = [column_named(cell) for cell in header.cells]
        if self._columns[0].header != "id":
            raise InputError(name, "this is not a DSpace export: its first column is not id", header.number)
        self._rows: dict[str, dict[str, str]] = {}
        addresses = [column.header for column in self._columns if column.field == "url"]
        for number, cells in grid.rows():
            row = {column.header: cell for column, cell in zip(self._columns, cells, strict=False) if cell}
            if number > header.number and row.get("id", "+") != "+":
                urls = [url for address in addresses for url, _ in values_in(row.get(address, "")) if url]
                for key in (row["id"], *urls, *(found[1] for found in map(_HANDLE.search, urls) if found)):
                    self._rows[key] = row

    def row_of(self, record: Record) -> dict[str, str] | None:
        # Before DSpace 6 an id is a small number, which another repository has too.
        keys = (
            record.url,
            _handle(record),
            record.item_id if "-" in record.item_id or not record.url else "",
        )
        return next((self._rows[key] for key in keys if key in self._rows), None)

    def amended_cells(self, row: dict[str, str], record: Record, name: str) -> dict[str, str]:
        """A field's columns after an amendment. Unchanged values keep their column and authority key."""
        filled = [column for column in self._columns if column.header in row]
        used = [column for column in filled if column.field == name]
        if name == "abstracts" and not used:
            used = [column for column in filled if column.field == "description"]
        kin = [
            column for column in filled if column.field in _MIXED_WITH.get(name, ()) and column not in used
        ]
        held, elsewhere = _held(row, used), _held(row, kin)
        wanted = [value for value in _wanted(record, name) if not _find(elsewhere, value[0], "")]
        if name == "title":  # A second dc.title was read as another title, and stays where it is.
            wanted += [other for other in _wanted(record, "other_titles") if _find(held, other[0], "")]
        cells: dict[str, list[str]] = {column.header: [] for column in used}
        for text, language, role in wanted:
            old = _find(held, text, role)
            header = old.header if old else self._header_for(name, language, role, used)
            cells.setdefault(header, []).append(old.stored if old and old.is_clean else _as_value(text))
        return {header: _cell(values) for header, values in cells.items()}

    def _header_for(self, name: str, language: str, role: str, used: list[Column]) -> str:
        """Where a new value goes: a column that the item uses, one that others use, or the standard."""
        known = [column for column in self._columns if column.field == name]
        fitting = [column for column in used + known if role_named(column.role) == role]
        for column in fitting:
            if not language or language_tag(column.language) == language:
                return column.header
        if fitting:
            return f"{fitting[0].header.partition('[')[0]}[{language}]"
        standard = _ROLE_FIELDS.get(role, TERMS[name].dspace)
        return f"{standard}[{language}]" if language else standard


class _Held(NamedTuple):
    """A value that an item has now."""

    header: str
    role: str
    stored: str
    text: str
    is_clean: bool


def _held(row: dict[str, str], columns: list[Column]) -> list[_Held]:
    values = []
    for column in columns:
        cell = row[column.header]
        for stored, (text, _) in zip(cell.split(SEPARATOR), values_in(cell), strict=True):
            damage: list[str] = []
            plain = clean_text(text, damage.append)
            values.append(_Held(column.header, role_named(column.role), stored, plain, not damage))
    return values


def _find(held: list[_Held], text: str, role: str) -> _Held | None:
    """A name with no role, as `oai_dc` gives it, keeps the role that the repository knows."""
    return next((old for old in held if old.text.split() == text.split() and role in ("", old.role)), None)


def _wanted(record: Record, name: str) -> list[tuple[str, str, str]]:
    """The text, language and role of each value of a field."""
    if name == "contributors":
        return [(agent.name, "", agent.role) for agent in record.contributors]
    return [(text, language, "") for text, language in texts_of(record, name)]


def _handle(record: Record) -> str:
    places = (record.url, record.identifier, *record.other_identifiers)
    return next((found[1] for found in map(_HANDLE.search, places) if found), record.identifier)


def _as_value(text: str) -> str:
    """DSpace has no escape for its separators of values and of authority keys."""
    return re.sub(r"\|(?=\|)|:(?=:)", r"\g<0> ", text).strip("|")


def _cell(values: Iterable[str]) -> str:
    return SEPARATOR.join(dict.fromkeys(filter(None, values)))
