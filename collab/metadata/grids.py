"""The rows of a CSV file or a workbook, as text."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Container, Iterator
from datetime import date
from itertools import islice
from typing import IO, Any, NamedTuple

from collab.decoding import open_text
from collab.errors import InputError
from collab.metadata.errors import NotRecordsError

MAX_CELL_CHARACTERS = 10_000_000
MAX_WORKBOOK_BYTES = 2**30
"""Once unpacked."""

_SEPARATORS = ",;\t|"
_HEAD_ROWS = 50
_FORMULA_START = re.compile(r"'*\s*[=+\-@]")
_ESCAPED_CHARACTER = re.compile("_x([0-9A-F]{4})_")


class Row(NamedTuple):
    number: int
    """Its first line in a CSV file, or its row in a sheet."""
    cells: list[str]


class Grid(NamedTuple):
    source: str
    rows: Callable[[], Iterator[Row]]
    """Starts from the top at each call, independently of any earlier one."""
    sheet: str | None = None


def looks_like_formula(cell: str) -> bool:
    """Whether a spreadsheet would run the cell, or it is such a cell behind apostrophes."""
    return _FORMULA_START.match(cell) is not None


def csv_grid(opener: Callable[[], IO[bytes]], name: str, score: Callable[[list[str]], int]) -> Grid:
    """A CSV file, split at the separator that gives the header with the best `score`."""
    csv.field_size_limit(max(csv.field_size_limit(), MAX_CELL_CHARACTERS))
    with opener() as stream:
        head = open_text(stream, name).read(2**16)

    def best_score(separator: str) -> tuple[int, int]:
        rows = csv.reader(io.StringIO(head, newline=""), delimiter=separator, skipinitialspace=True)
        top = list(islice(rows, _HEAD_ROWS))
        # With no header to go by, the first row's width lets the refusal show the columns.
        return max(map(score, top), default=0), len(top[0]) if top else 0

    separator = max(_SEPARATORS, key=best_score)

    def rows() -> Iterator[Row]:
        with opener() as stream:
            reader = csv.reader(
                open_text(stream, name), delimiter=separator, skipinitialspace=True, strict=True
            )
            line = 1
            try:
                for cells in reader:
                    yield Row(line, cells)
                    line = reader.line_num + 1
            except csv.Error as error:
                if "field limit" in str(error):
                    reason = f"a cell is longer than {MAX_CELL_CHARACTERS:,} characters"
                    raise InputError(name, reason, line, cause="text_too_long") from None
                reason = f"a quotation mark is not closed, or not doubled inside a cell ({error})"
                raise InputError(name, reason, line, cause="unclosed_quote") from None

    return Grid(name, rows)


def top_rows(grid: Grid) -> list[Row]:
    """The first rows that are not empty, among which a header is looked for."""
    return list(islice((row for row in grid.rows() if any(map(str.strip, row.cells))), _HEAD_ROWS))


def workbook_grids(stream: IO[bytes], name: str) -> list[Grid]:
    """The visible sheets of an `.xlsx` file. Formulas give the value that was last saved for them."""
    import openpyxl

    try:
        members = {member.filename: member.file_size for member in zipfile.ZipFile(stream).infolist()}
    except zipfile.BadZipFile:
        reason = "this workbook or archive is damaged or cut short"
        raise InputError(name, reason, cause="damaged_workbook") from None
    if "xl/workbook.xml" not in members:
        raise _not_a_workbook(name, members)
    if sum(members.values()) > MAX_WORKBOOK_BYTES:
        megabytes = MAX_WORKBOOK_BYTES // 2**20
        reason = f"it unpacks to more than {megabytes:,} MB; save it as CSV"
        raise InputError(name, reason, cause="too_large", values={"megabytes": megabytes})
    try:
        with warnings.catch_warnings(action="ignore"):  # They are about styles and extensions.
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
    except Exception as error:  # openpyxl lets through whatever its parsers raise.
        raise InputError(name, f"this workbook is damaged ({error})", cause="damaged_workbook") from None
    return [_sheet_grid(sheet, name) for sheet in book.worksheets if sheet.sheet_state == "visible"]


def _not_a_workbook(name: str, members: Container[str]) -> NotRecordsError:
    if "content.xml" in members or "xl/workbook.bin" in members:
        reason = "this is an OpenDocument file or a binary workbook; save it as .xlsx or CSV"
        return NotRecordsError(name, reason, cause="other_spreadsheet")
    if "[Content_Types].xml" in members:
        return NotRecordsError(name, "this is an Office document, but not a workbook", cause="not_records")
    return NotRecordsError(name, "this is a ZIP archive; unpack it first", cause="compressed")


def _sheet_grid(sheet: Any, name: str) -> Grid:
    sheet.reset_dimensions()  # Some programs state a wrong size.

    def rows() -> Iterator[Row]:
        try:
            for number, cells in enumerate(sheet.iter_rows(), 1):
                yield Row(number, [_cell_text(cell) for cell in cells])
        except Exception as error:
            reason = f"this sheet is damaged ({error})"
            raise InputError(name, reason, sheet=sheet.title, cause="damaged_workbook") from None

    return Grid(name, rows, sheet.title)


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None or cell.data_type == "e":
        return ""
    if isinstance(value, date):
        return value.isoformat()[:10]
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return _ESCAPED_CHARACTER.sub(lambda code: chr(int(code[1], 16)), str(value))
