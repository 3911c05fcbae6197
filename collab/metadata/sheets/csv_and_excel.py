"""Reads the rows of a CSV file, or of a workbook from Excel or LibreOffice, as text."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from itertools import islice
from pathlib import Path
from typing import IO, Any, NamedTuple

from collab.charsets import open_text
from collab.errors import InputError, NotRecordsError
from collab.metadata.sheets.opendocument import visible_sheets
from collab.metadata.zips import ZIP_ERRORS, is_office_document, open_zip

MAX_CELL_CHARACTERS = 10_000_000
MAX_WORKBOOK_BYTES = 2**30
"""Once unpacked."""

OLD_OFFICE_START = b"\xd0\xcf\x11\xe0"

_XLS_START = re.compile(rb"\x09\x08[\x08\x10]\x00\x00[\x05\x06]\x05\x00")
_NOT_A_WORKBOOK = "this is an office document, but not a workbook"
_ENCRYPTED = "this workbook needs a password; save it without one"
_SEPARATORS = ",;\t|"
_HEAD_ROWS = 50
_LAST_EXCEL_ROW = 2**20
_FORMULA_START = re.compile(r"'*\s*[=+\-@]")
_QUOTED = re.compile(r'"(?:[^"]|"")*+"')
_ESCAPED_CHARACTER = re.compile("_x([0-9A-F]{4})_")
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|\\.|\[[^]]*]')


class SheetRow(NamedTuple):
    number: int
    """Its first line in a CSV file, or its row in a sheet."""
    cells: list[str]


class Grid(NamedTuple):
    """One CSV file, or one sheet of a workbook."""

    source: str
    top: list[SheetRow]
    """The first rows that are not empty, among which a header is looked for."""
    rows: Callable[[], Iterator[SheetRow]]
    """Each call gives a new iterator from the first row."""
    sheet: str | None = None


def looks_like_formula(cell: str) -> bool:
    """Whether a spreadsheet would run the cell as a formula, ignoring any leading apostrophes."""
    return _FORMULA_START.match(cell) is not None


def without_apostrophe(cell: str) -> str:
    """A cell without the mark that kept it from being run as a formula."""
    return cell[1:] if cell[:1] == "'" and looks_like_formula(cell) else cell


def csv_grid(
    path: Path,
    name: str,
    score: Callable[[list[str]], int],
    is_unquoted: Callable[[list[str]], bool] = lambda header: False,
) -> Grid:
    """A CSV file, split at the separator that gives the header with the best `score`.

    `is_unquoted` tells, from the first row, a tab-separated file whose quotation marks are only text.
    """
    csv.field_size_limit(max(csv.field_size_limit(), MAX_CELL_CHARACTERS))
    with path.open("rb") as stream:
        head = open_text(stream, name).read(2**16)

    def top_rows(separator: str) -> list[SheetRow]:
        # Lenient about quotes, since the file may turn out not to be a sheet at all.
        return _top(_csv_rows(io.StringIO(head, newline=""), name, separator, strict=False))

    def merit(separator: str) -> tuple[int, int]:
        top = top_rows(separator)
        # With no header to go by, the first row's width lets the refusal show the columns.
        return max((score(row.cells) for row in top), default=0), len(top[0].cells) if top else 0

    separator = max(_SEPARATORS, key=merit)
    top = top_rows(separator)
    is_plain = separator == "\t" and is_unquoted(top[0].cells)

    def rows() -> Iterator[SheetRow]:
        with path.open("rb") as stream:
            text = open_text(stream, name)
            yield from _tabbed_rows(text) if is_plain else _csv_rows(text, name, separator, strict=True)

    return Grid(name, top, rows)


def _tabbed_rows(lines: Iterable[str]) -> Iterator[SheetRow]:
    for number, line in enumerate(lines, 1):
        cells = line.rstrip("\r\n").split("\t")
        # Excel quotes some cells when it saves such a file again.
        yield SheetRow(
            number, [cell[1:-1].replace('""', '"') if _QUOTED.fullmatch(cell) else cell for cell in cells]
        )


def _csv_rows(text: IO[str], name: str, separator: str, *, strict: bool) -> Iterator[SheetRow]:
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for cells in reader:
            yield SheetRow(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        if "field limit" in str(error):
            reason = f"a cell is longer than {MAX_CELL_CHARACTERS:,} characters"
            raise InputError(name, reason, line, cause="text_too_long") from None
        reason = f"a quotation mark is not closed, or not doubled inside a cell ({error})"
        raise InputError(name, reason, line, cause="unclosed_quote") from None


def _top(rows: Iterable[SheetRow]) -> list[SheetRow]:
    return list(islice((row for row in rows if any(map(str.strip, row.cells))), _HEAD_ROWS))


def workbook_grids(stream: IO[bytes], name: str) -> list[Grid]:
    """The visible sheets of an `.xlsx`, `.xls` or `.ods` file. A formula gives its last saved value."""
    stream.seek(0)
    if stream.read(len(OLD_OFFICE_START)) == OLD_OFFICE_START:
        return _xls_grids(stream, name)
    archive = open_zip(stream, name)
    if sum(member.file_size for member in archive.infolist()) > MAX_WORKBOOK_BYTES:
        megabytes = MAX_WORKBOOK_BYTES // 2**20
        reason = f"it unpacks to more than {megabytes:,} MB; save it as CSV"
        raise InputError(name, reason, cause="too_large", values={"megabytes": megabytes})
    members = archive.namelist()
    if "xl/workbook.xml" in members:
        return _xlsx_grids(stream, name)
    if "xl/workbook.bin" in members:
        raise NotRecordsError(
            name, "this is a binary workbook; save it as .xlsx or CSV", cause="other_spreadsheet"
        )
    if not is_office_document(archive):
        raise NotRecordsError(name, "this is a zip, not a workbook; unpack it first", cause="compressed")
    return _ods_grids(archive, name)


def _held_grid(name: str, sheet: str, rows: Iterable[tuple[int, list[str]]]) -> Grid:
    held = [SheetRow(*row) for row in rows]
    return Grid(name, _top(held), held.__iter__, sheet)


def _ods_grids(archive: zipfile.ZipFile, name: str) -> list[Grid]:
    try:
        with archive.open("mimetype") if "mimetype" in archive.namelist() else io.BytesIO() as kind:
            if b"opendocument.spreadsheet" not in kind.read(100):
                raise NotRecordsError(name, _NOT_A_WORKBOOK, cause="not_records")
        with archive.open("META-INF/manifest.xml") as manifest:
            if b"encryption-data" in manifest.read(2**16):
                raise NotRecordsError(name, _ENCRYPTED, cause="other_spreadsheet")
        with archive.open("content.xml") as content:
            return [_held_grid(name, *sheet) for sheet in visible_sheets(content, name)]
    except (KeyError, *ZIP_ERRORS) as error:
        raise InputError(name, f"this workbook is damaged ({error})", cause="damaged_workbook") from None


def _xls_grids(stream: IO[bytes], name: str) -> list[Grid]:
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    stream.seek(0)
    data = stream.read()
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise NotRecordsError(name, _ENCRYPTED, cause="other_spreadsheet")
    if any(part.encode("utf-16-le") in data for part in ("WordDocument", "PowerPoint Document")):
        raise NotRecordsError(name, _NOT_A_WORKBOOK, cause="not_records")
    if not _XLS_START.search(data):
        reason = "this old Office file has no workbook that can be read; save it as .xlsx or CSV"
        raise NotRecordsError(name, reason, cause="other_spreadsheet")
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grids = []
        for sheet in book.sheets_metadata:
            if sheet.visible == SheetVisibleEnum.Visible and sheet.typ == SheetTypeEnum.WorkSheet:
                values = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
                rows = ([_value_text(value) for value in row] for row in values)
                grids.append(_held_grid(name, sheet.name, enumerate(rows, 1)))
        return grids
    except PasswordError:
        raise NotRecordsError(name, _ENCRYPTED, cause="other_spreadsheet") from None
    except Exception as error:
        reason = f"this workbook is damaged or cut short ({error})"
        raise InputError(name, reason, cause="damaged_workbook") from None


def _xlsx_grids(stream: IO[bytes], name: str) -> list[Grid]:
    import openpyxl  # Unlike calamine, it tells how a date is shown, and holds no sheet in memory.

    try:
        with warnings.catch_warnings(action="ignore"):  # They are about styles and extensions.
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
    except Exception as error:  # openpyxl lets through whatever its parsers raise.
        raise InputError(name, f"this workbook is damaged ({error})", cause="damaged_workbook") from None
    if not book.worksheets:  # As with Strict Open XML, whose sheets openpyxl passes over.
        reason = "no sheet of this workbook can be read; save it as an ordinary .xlsx or as CSV"
        raise NotRecordsError(name, reason, cause="other_spreadsheet")
    return [_sheet_grid(sheet, name) for sheet in book.worksheets if sheet.sheet_state == "visible"]


def _sheet_grid(sheet: Any, name: str) -> Grid:
    sheet.reset_dimensions()  # Some programs state a wrong size.

    def rows() -> Iterator[SheetRow]:
        try:
            for number, cells in enumerate(sheet.iter_rows(), 1):
                if number > _LAST_EXCEL_ROW:  # openpyxl would fill in the gap, however long.
                    raise ValueError(f"it has a row beyond {_LAST_EXCEL_ROW:,}")
                yield SheetRow(number, [_cell_text(cell) for cell in cells])
        except Exception as error:
            reason = f"this sheet is damaged ({error})"
            raise InputError(name, reason, sheet=sheet.title, cause="damaged_workbook") from None

    return Grid(name, _top(rows()), rows, sheet.title)


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None or cell.data_type == "e":
        return ""
    if isinstance(value, date):
        return _date_text(value, cell.number_format)
    return _value_text(value)


def _value_text(value: object) -> str:
    if isinstance(value, date):
        return value.isoformat()[:10]
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return _ESCAPED_CHARACTER.sub(lambda code: chr(int(code[1], 16)), str(value))


def _date_text(value: date, number_format: str) -> str:
    """A date in ISO 8601, as precise as its cell shows it. Excel stores `May 2019` as the first of May."""
    shown, text = _LITERAL_IN_FORMAT.sub("", number_format).lower(), value.isoformat()[:10]
    if "d" in shown or "y" not in shown:
        return text
    return text[:7] if "m" in shown else text[:4]
