"""A CSV from DSpace's "Export Metadata": which item a record is, and which cells an amendment changes."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple, TypeAlias

from collab.errors import InputError
from collab.kb.record import Record
from collab.metadata.dspace.items import (
    CORRECTABLE,
    IDENTIFYING,
    MIXED_WITH,
    ROLE_FIELDS,
    handle_of,
    handles_in,
    shares_a_text,
    uuid_in_address,
    values_of,
)
from collab.metadata.fields.controlled_values import role_named
from collab.metadata.fields.language_codes import language_tag
from collab.metadata.fields.text_repair import clean_text
from collab.metadata.fields.urls import has_placeholder_handle
from collab.metadata.formats.dublin_core import read_alone
from collab.metadata.formats.sheet import find_header, header_score
from collab.metadata.ontovc.crosswalk import TERMS
from collab.metadata.record_builder import AGENTS
from collab.metadata.sheets.cells import SEPARATOR, values_in
from collab.metadata.sheets.columns import Column, column_named
from collab.metadata.sheets.csv_and_excel import csv_grid

Cells: TypeAlias = dict[str, str]
"""A row's cells, by their column's header."""

EXPORT_CAP = 500
"""DSpace ends an export at this many items, and does not say so."""

_CAMEL_CASE = {term.dspace.lower(): term.dspace for term in TERMS.values()}


class Export:
    """One or more exports, each given with its name. Of an item that is in several, the last counts."""

    def __init__(self, files: Iterable[tuple[Path, str]]) -> None:
        self.rows: dict[str, Cells] = {}
        """By the item's id."""
        self.capped: list[str] = []
        self._columns: list[Column] = []
        self._ids: dict[str, str] = {}
        """By the item's addresses and handles, and by the id itself. Empty if several items give it."""
        for path, name in files:
            self._read(path, name)
        self._unsafe = {column.header for column in self._columns if column.language == "*"} | {
            header for row in self.rows.values() for header, cell in row.items() if would_be_cut(cell)
        }
        """The columns that DSpace does not import as it exported them.

        It refuses the language `*`, or takes it for every language.
        """

    def _read(self, path: Path, name: str) -> None:
        grid = csv_grid(path, name, header_score)
        header = find_header(grid)
        columns = [_as_exported(column_named(cell)) for cell in header.cells]
        has_id = any(column.header == "id" for column in columns)
        if not has_id or not any(column.is_dspace for column in columns):
            reason = "this is not a DSpace export, whose columns are id and fields such as dc.title"
            raise InputError(name, reason, header.number, cause="not_dspace_export")
        self._columns += [column for column in columns if column not in self._columns]
        ids = set()
        for number, cells in grid.rows():
            row = {column.header: cell for column, cell in zip(columns, cells, strict=False) if cell}
            if number > header.number and (id := row.get("id", "+")) != "+":
                addresses = (row.get(column.header, "") for column in columns if column.field == "url")
                urls = [url for cell in addresses for url, _ in values_in(cell) if url]
                for key in (id, *urls, *handles_in(urls)):
                    self._ids[key] = id if self._ids.get(key, id) == id else ""
                self.rows[id] = row
                ids.add(id)
        if len(ids) == EXPORT_CAP:
            self.capped.append(name)

    def id_of(self, record: Record) -> str:
        """The id of the item that this record describes, found by its URL, handle or id. It may be empty."""
        # Before DSpace 6 an id is a small number, which another repository or a sheet has too.
        uuids = [id for id in (record.item_id, record.identifier, uuid_in_address(record)) if "-" in id]
        handles = [*handles_in([record.url]), handle_of(record)]
        # A record that has a handle may give its journal's address, which other items give too.
        address = record.url if handles_in([record.url]) or not handle_of(record) else ""
        for key in (address, *handles, *uuids, record.url or record.item_id):
            id = self._ids.get(key)
            is_unsure = has_placeholder_handle(key) or (key == record.url and not address)
            if id and (not is_unsure or shares_a_text(record, self._identifying_texts(id))):
                return id
        return ""

    def _identifying_texts(self, id: str) -> list[str]:
        cells = (
            self.rows[id].get(column.header, "") for column in self._columns if column.field in IDENTIFYING
        )
        return [text for cell in cells for text, _ in values_in(cell)]

    def amended_cells(self, row: Cells, record: Record, name: str, subject_field: str) -> Cells | None:
        """The cells that change when a field takes the record's values, or None if that is not safe.

        Unchanged values keep their column and authority key.
        """
        if name not in CORRECTABLE:
            return None
        filled = [column for column in self._columns if column.header in row]
        used = [column for column in filled if column.field == name]
        if name == "abstracts" and not used:
            used = [column for column in filled if column.field == "description"]
        kin = [column for column in filled if column.field in MIXED_WITH.get(name, ()) and column not in used]
        held, elsewhere = _exported_values(row, used), _exported_values(row, kin)
        wanted = [value for value in values_of(record, name) if not _find(elsewhere, value[0], "")]
        if name == "title":  # A second dc.title was read as another title, and stays where it is.
            wanted += [other for other in values_of(record, "other_titles") if _find(held, other[0], "")]
        untouched, covered = _read_otherwise(held, name, wanted)
        held = [old for old in held if old not in untouched]
        wanted = [value for value in wanted if value[0] not in covered or _find(held, value[0], "")]
        # A new value most likely replaces one that goes. Failing that, it goes in the standard field.
        kept = [_find(held, text, role) for text, _, role in wanted]
        losing = {old.header for old in held if old not in kept}
        used.sort(key=lambda column: (column.header not in losing, _field_of(column) != TERMS[name].dspace))
        cells: dict[str, list[str]] = {column.header: [] for column in used}
        for value in untouched:
            cells[value.header].append(value.stored)
        for (text, language, role), old in zip(wanted, kept, strict=True):
            header = old.header if old else self._header_for(name, language, role, used)
            cells.setdefault(header, []).append(old.stored if old and old.is_clean else as_value(text))
        after = {header: cell_of(values) for header, values in cells.items()}
        changes = {header: cell for header, cell in after.items() if cell != row.get(header, "")}
        # An item whose subjects would be cut has no row, so that column is safe in the others.
        return changes if self._unsafe.isdisjoint(changes.keys() - {subject_field}) else None

    def _header_for(self, name: str, language: str, role: str, used: list[Column]) -> str:
        """The column for a new value: one that this item uses, one that others use, or the standard."""
        known = [column for column in self._columns if column.field == name]
        known.sort(key=lambda column: _field_of(column) != TERMS[name].dspace)
        fitting = [
            column for column in used + known if role_named(column.role) == role and column.language != "*"
        ]
        for column in fitting:
            if not language or language_tag(column.language) == language:
                return column.header
        if fitting:
            return f"{_field_of(fitting[0])}[{language}]"
        standard = ROLE_FIELDS.get(role, TERMS[name].dspace)
        return f"{standard}[{language}]" if language else standard


class _ExportedValue(NamedTuple):
    """One value in the export: `stored` as it stands there, and `text` when cleaned."""

    header: str
    role: str
    stored: str
    text: str
    is_clean: bool


def _as_exported(column: Column) -> Column:
    """Restore a header whose case a spreadsheet changed, since DSpace does not know `ID` or
    `DC.TITLE[ES_ES]`.

    Capitals after the schema, as in `dc.contributor.advisorID`, are the repository's own and are kept.
    """
    if column.header.partition(".")[0].islower():
        return column
    field = _field_of(column).lower()
    code, mark, region = column.language.partition("_" if "_" in column.language else "-")
    language = code.lower() + mark + region.upper()
    header = _CAMEL_CASE.get(field, field) + (f"[{language}]" if "[" in column.header else "")
    return column._replace(header=header, language=language)


def _field_of(column: Column) -> str:
    return column.header.partition("[")[0]


def _exported_values(row: Cells, columns: list[Column]) -> list[_ExportedValue]:
    values = []
    for column in columns:
        cell = row[column.header]
        for stored, (text, _) in zip(
            cell.split(SEPARATOR), values_in(cell, are_names=column.field in AGENTS), strict=True
        ):
            damage: list[str] = []
            plain = clean_text(text, damage.append)
            values.append(_ExportedValue(column.header, role_named(column.role), stored, plain, not damage))
    return values


def _read_otherwise(
    held: list[_ExportedValue], name: str, wanted: list[tuple[str, str, str]]
) -> tuple[list[_ExportedValue], set[str]]:
    """The values that stay though the record does not have their text, and the texts that they were read as.

    They are codes, personal details, and keywords or names that are still wanted but were written otherwise.
    """
    texts = {text for text, _, _ in wanted}
    untouched, covered = [], set[str]()
    for old in held if name in ("keywords", "creators", "contributors") else ():
        if old.text and not _is_among(old, texts):
            record = read_alone(old.header.partition("[")[0], old.text)
            read = {text for text, _, _ in values_of(record, name)}
            if record.classifications or read <= texts:
                untouched.append(old)
                covered |= read
    return untouched, covered


def _is_among(old: _ExportedValue, texts: set[str]) -> bool:
    return " ".join(old.text.split()) in texts


def _find(held: list[_ExportedValue], text: str, role: str) -> _ExportedValue | None:
    """The exported value with this text and role. An empty role, as `oai_dc` gives, matches any."""
    return next((old for old in held if old.text.split() == text.split() and role in ("", old.role)), None)


def would_be_cut(cell: str) -> bool:
    """Whether DSpace would end one of a cell's values at `::`, which it takes for the start of a key."""
    return "::" in cell and any("::" in text and not key for text, key in values_in(cell))


def as_value(text: str) -> str:
    """Text that is safe in a cell. `||` and `::` get a space inside, since DSpace has no escape for them."""
    return re.sub(r"\|(?=\|)|:(?=:)", r"\g<0> ", text).strip("|")


def cell_of(values: Iterable[str]) -> str:
    return SEPARATOR.join(dict.fromkeys(filter(None, values)))
