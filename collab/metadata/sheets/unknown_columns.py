"""The question that a sheet raises: which columns are not understood, and what their first values are."""

from collections.abc import Iterable

from collab.errors import NotRecordsError
from collab.kb.personal_details import text_without_details
from collab.metadata.fields.controlled_values import PLACEHOLDERS
from collab.metadata.report import MAX_UNKNOWN_COLUMNS, Report, UnknownColumn
from collab.metadata.sheets.columns import (
    COLUMN_FIELDS,
    Column,
    ColumnChoices,
    choice_key,
    column_name,
    columns_named,
    exporter_of,
)
from collab.metadata.sheets.csv_and_excel import Grid, SheetRow
from collab.text import one_line

_MAX_SAMPLES, _MAX_SAMPLE_LENGTH = 3, 80


def no_title(grid: Grid, choices: ColumnChoices | None) -> NotRecordsError:
    """The refusal of a sheet without a title column, with what is needed to ask which column it is."""
    fullest = max(sum(map(bool, row.cells)) for row in grid.top)
    # The header is the first row that is wider than a caption, though some of its cells may be blank.
    header = next(row for row in grid.top if sum(map(bool, row.cells)) > fullest / 2)
    below = [row for row in grid.top if row.number > header.number]
    if grid.sheet is None and not _is_table(header, below):
        reason = "this is plain text, not a sheet or any other format of records"
        return NotRecordsError(grid.source, reason, cause="not_records")
    unknown = UnknownColumns(
        grid, columns_named(header.cells, exporter_of(header.cells), choices), "", with_known=True
    )
    for row in below:
        unknown.sample(row)
    seen, question = ", ".join(filter(None, header.cells))[:80], Report()
    note_unknown_columns(question, unknown.found())
    return NotRecordsError(
        grid.source,
        f"this is not a sheet of records: no column is headed title, título or dc.title ({seen!r})",
        sheet=grid.sheet,
        cause="no_title_column",
        values={"columns": seen},
        details=question.model_dump(include={"unknown_columns", "column_fields"}),
    )


def together(refusals: list[NotRecordsError]) -> NotRecordsError:
    """The first refusal of a sheet without a title, with the unknown columns of all of them."""
    report = Report()
    for refusal in refusals:
        note_unknown_columns(report, columns_asked_by(refusal))
    refusals[0].details["unknown_columns"] = [column.model_dump() for column in report.unknown_columns]
    return refusals[0]


def columns_asked_by(refusal: NotRecordsError) -> list[UnknownColumn]:
    return list(map(UnknownColumn.model_validate, refusal.details.get("unknown_columns", ())))


def _is_table(header: SheetRow, below: list[SheetRow]) -> bool:
    """Whether the lines of a text are rows under headers, and not sentences that have commas in them."""
    even = sum(len(row.cells) == len(header.cells) for row in below)
    has_sentence = any(len(cell.split()) > 8 for cell in header.cells) or header.cells[-1].endswith(".")
    if has_sentence:
        return len(header.cells) > 1 and even == len(below) > 1
    return even >= len(below) / 2


def note_unknown_columns(report: Report, columns: Iterable[UnknownColumn]) -> None:
    """Add those whose headers are new. One answer holds for every column that is headed alike."""
    known = {choice_key(column.header) for column in report.unknown_columns}
    for column in columns:
        if (key := choice_key(column.header)) not in known and len(known) < MAX_UNKNOWN_COLUMNS:
            known.add(key)
            report.unknown_columns.append(column)
            report.column_fields = list(COLUMN_FIELDS)


class UnknownColumns:
    """Gathers the first values of a sheet's columns that are not understood."""

    def __init__(self, grid: Grid, columns: list[Column], exporter: str, *, with_known: bool = False) -> None:
        unknown = [
            (index, column)
            for index, column in enumerate(columns)
            if not column.field or (with_known and column.field != "detail")
        ]
        self._wanting = {
            index: UnknownColumn(
                header=column_name(column.header, index),
                values=[],
                source=grid.source,
                sheet=grid.sheet,
                exporter=exporter,
                is_read=column.field not in ("", "ignored"),
            )
            for index, column in unknown[:MAX_UNKNOWN_COLUMNS]
        }
        self._all = list(self._wanting.values())

    def sample(self, row: SheetRow) -> None:
        for index, column in list(self._wanting.items()):
            if index < len(row.cells) and (cell := row.cells[index]) and cell not in PLACEHOLDERS:
                value = text_without_details(one_line(cell[:200]))[:_MAX_SAMPLE_LENGTH]
                if value and value not in column.values:
                    column.values.append(value)
                if len(column.values) == _MAX_SAMPLES:
                    del self._wanting[index]

    def found(self) -> list[UnknownColumn]:
        """Those that hold anything."""
        return [column for column in self._all if column.values]
