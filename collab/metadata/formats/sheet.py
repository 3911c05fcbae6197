"""Records as the rows of a sheet: a system's export, an ordinary list, or Collab's own CSV."""

import csv
import re
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from functools import cached_property, partial
from itertools import groupby
from typing import IO, NamedTuple

from collab.errors import InputError, NotRecordsError, place_in_file
from collab.kb.record import Record
from collab.metadata.entries import Entry, build_on_cores, entries_of
from collab.metadata.fields.controlled_values import ROLES
from collab.metadata.fields.dates import DateOrder, is_ambiguous, iso_date, order_shown_by
from collab.metadata.formats.output_values import field_texts
from collab.metadata.record_builder import LEFT_OUT, Fields, RecordBuilder, made_identifier
from collab.metadata.report import Report
from collab.metadata.sheets.cells import SEPARATOR
from collab.metadata.sheets.columns import (
    OWN_COLUMNS,
    Column,
    ColumnChoices,
    choice_key,
    columns_named,
    exporter_of,
    header_key,
)
from collab.metadata.sheets.csv_and_excel import Grid, SheetRow, looks_like_formula, without_apostrophe
from collab.metadata.sheets.exporters import COLLAB, DSPACE, EMBASE
from collab.metadata.sheets.rows import DATED, has_ambiguous_date, read_named_cells, read_row
from collab.metadata.sheets.unknown_columns import UnknownColumns, no_title, note_unknown_columns

_SERIAL_DATE = re.compile(r"[1-6][0-9]{4}(?:[.,][0-9]+)?")
_YEAR_AS_QUANTITY = re.compile(r"[12][,. ][0-9]{3}")
_SERIAL_EPOCH = date(1899, 12, 30)


def header_score(cells: list[str], choices: ColumnChoices | None = None) -> int:
    """How much a row looks like the header: how many cells name a field, or 0 if none names the title."""
    fields = [column.field for column in columns_named(cells, exporter_of(cells), choices)]
    return sum(map(bool, fields)) if "title" in fields else 0


def find_header(grid: Grid, choices: ColumnChoices | None = None) -> SheetRow:
    header = max(grid.top, key=lambda row: header_score(row.cells, choices), default=None)
    if header is None:
        raise NotRecordsError(grid.source, "it is empty", sheet=grid.sheet, cause="empty")
    if not header_score(header.cells, choices):
        raise no_title(grid, choices)
    return header


class _RawRecord(NamedTuple):
    line: int
    rows: list[dict[int, str]]
    """The cells that are not empty, by the index of their column."""
    date_order: DateOrder | None


class SheetReader:
    def __init__(
        self,
        grid: Grid,
        report: Report,
        date_order: DateOrder | None = None,
        choices: ColumnChoices | None = None,
    ) -> None:
        self._grid = grid
        self._report = report
        self._date_order = date_order
        self._header = find_header(grid, choices)
        self._exporter = exporter_of(self._header.cells)
        self._columns = columns_named(self._header.cells, self._exporter, choices)
        self.header_keys = [choice_key(column.header, at) for at, column in enumerate(self._columns)]
        # Where a field holds one value, the column that the user chose for it comes first.
        chosen = set(map(choice_key, choices or ()))
        self._order = sorted(range(len(self._columns)), key=lambda at: self.header_keys[at] not in chosen)

    def entries(self) -> Iterator[Entry]:
        if {"TITLE", "AUTHOR NAMES"} <= {row.cells[0] for row in self._grid.top}:
            yield from entries_of(self._records_down_the_page())
            return
        unknown = UnknownColumns(self._grid, self._columns, self._exporter.name)
        yield from build_on_cores(self._record, self._raw_records(unknown), self._report)
        note_unknown_columns(self._report, unknown.found())

    def _raw_records(self, unknown: UnknownColumns) -> Iterator[_RawRecord]:
        """All that needs the file or earlier rows is done here, since `_record` runs in other processes."""
        for rows in self._rows_by_record():
            filled, order = [self._filled(row) for row in rows], self._date_order
            if not self._remark(filled[0]):
                for row in rows:
                    unknown.sample(row)
                if not order and any(has_ambiguous_date(self._cells(row), self._exporter) for row in filled):
                    order = self._order_in_sheet
            yield _RawRecord(rows[0].number, filled, order)

    def _record(self, raw: _RawRecord, report: Report) -> Fields | None:
        builder = self._builder(raw.line, report)
        if remark := self._remark(raw.rows[0]):
            builder.note("not-a-record", remark)
            return None
        for row in raw.rows:
            read_row(self._cells(row), self._exporter, builder, partial(_plain_date, order=raw.date_order))
        return self._identified({"metadata_format": "csv"} | builder.finish())

    def _remark(self, row: dict[int, str]) -> str:
        """The text of a row that has one cell and no title, as a total or a footnote does."""
        if len(row) != 1 or self._exporter is COLLAB:
            return ""
        ((column, cell),) = self._cells(row)
        return "" if column.field == "title" and any(map(str.isalnum, cell)) else cell

    def _cells(self, row: dict[int, str]) -> list[tuple[Column, str]]:
        return [(self._columns[index], cell) for index, cell in row.items()]

    def _records_down_the_page(self) -> Iterator[Fields]:
        """Embase's other layout has a row for each field, with its name first and then a cell a value."""
        records: list[list[SheetRow]] = [[]]
        for row in (*(row for row in self._grid.rows() if row.cells), SheetRow(0, ["TITLE"])):
            if row.cells[0] == "TITLE":
                records.append([])
            records[-1].append(row)
        for rows in records[1:-1]:
            builder = self._builder(rows[0].number, self._report)
            cells = [(row.cells[0], "; ".join(filter(None, row.cells[1:]))) for row in rows]
            read_named_cells(cells, EMBASE, builder)
            yield {"metadata_format": "csv"} | builder.finish()

    def _builder(self, line: int, report: Report) -> RecordBuilder:
        return RecordBuilder(report, place_in_file(self._grid.source, line, self._grid.sheet))

    def _body(self) -> Iterator[SheetRow]:
        """The rows after the header, except empty ones and repeats of the header."""
        header = self._header
        for row in self._grid.rows():
            if row.number > header.number and row.cells != header.cells and any(map(str.strip, row.cells)):
                yield row

    def _rows_by_record(self) -> Iterator[list[SheetRow]]:
        key = header_key(self._exporter.continued_by)
        if not key:
            return ([row] for row in self._body())
        index, last = self.header_keys.index(key), ""

        def record_of(row: SheetRow) -> str:
            nonlocal last
            last = "".join(row.cells[index : index + 1]).strip() or last
            return last

        return (list(rows) for _, rows in groupby(self._body(), record_of))

    def _filled(self, row: SheetRow) -> dict[int, str]:
        cells = [cell.strip() for cell in row.cells]
        if any(cells[len(self._columns) :]):
            reason = "this row has more cells than the header; quote any text that holds the separator"
            raise InputError(
                self._grid.source, reason, row.number, sheet=self._grid.sheet, cause="extra_cells"
            )
        return {at: without_apostrophe(cell) for at in self._order if at < len(cells) and (cell := cells[at])}

    def _identified(self, fields: Fields) -> Fields:
        # A DSpace id means nothing outside its repository, so the handle is the better identifier.
        has_id = self._exporter is DSPACE and "item_id" in fields and LEFT_OUT not in fields
        if has_id and made_identifier(fields) != fields["url"]:
            return {"identifier": fields["item_id"]} | fields
        return fields

    @cached_property
    def _order_in_sheet(self) -> DateOrder | None:
        """The order of day and month, if the sheet's unambiguous dates all agree on one."""
        dated = [index for index, column in enumerate(self._columns) if column.field in DATED]
        cells = (row.cells[index] for row in self._body() for index in dated if index < len(row.cells))
        orders = {order_shown_by(cell.strip()) for cell in cells} - {None}
        return orders.pop() if len(orders) == 1 else None


def _plain_date(text: str, order: DateOrder | None) -> str:
    if _SERIAL_DATE.fullmatch(text):  # A date cell that lost its format.
        return (_SERIAL_EPOCH + timedelta(days=int(text[:5]))).isoformat()
    if _YEAR_AS_QUANTITY.fullmatch(text):
        return text[0] + text[2:]
    return iso_date(text, order) if order and is_ambiguous(text) else text


def cells_of(record: Record) -> list[str]:
    """A record's cells, in the order of `OWN_COLUMNS`. One that looks like a formula gets an apostrophe."""
    cells = []
    for column in OWN_COLUMNS:
        if column in ROLES or column == "contributors":
            texts = [
                agent.name
                for agent in record.contributors
                if (agent.role if agent.role in ROLES else "contributors") == column
            ]
        else:
            texts = [text for text, _ in field_texts(record, column)]
        cell = SEPARATOR.join(text.replace(SEPARATOR, "|\\|") for text in texts)
        cells.append(f"'{cell}" if looks_like_formula(cell) else cell)
    return cells


def write(records: Iterable[Record], out: IO[str]) -> None:
    out.write("\ufeff")  # Without this mark, Excel garbles accents.
    writer = csv.writer(out)
    writer.writerow(OWN_COLUMNS)
    writer.writerows(map(cells_of, records))
