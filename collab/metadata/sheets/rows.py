"""Gives the cells of one row to a record's builder, each split as its exporter joins values."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import zip_longest

from collab.metadata.fields.controlled_values import PLACEHOLDERS
from collab.metadata.fields.dates import fuller_date, is_ambiguous
from collab.metadata.fields.text_repair import clean_text
from collab.metadata.fields.urls import address_in
from collab.metadata.record_builder import AGENTS, DATES, PROSE, REPEATABLE, RecordBuilder
from collab.metadata.sheets.cells import SEPARATOR, keywords_in, listed_in, names_in, values_in
from collab.metadata.sheets.columns import Column, columns_named
from collab.metadata.sheets.exporters import COLLAB, ROLE_MARK, TYPED, Exporter

DATED = frozenset({*DATES, "date", "date_detail"})
"""The fields of the columns that hold dates."""

_PUBLIC = ("archive", "show", "no_search")
"""EPrints' words for an item that anyone can see."""
_LISTS = (*AGENTS, "types", "keywords", "classifications")


def read_named_cells(cells: Sequence[tuple[str, str]], exporter: Exporter, builder: RecordBuilder) -> None:
    """Read a record that is not in a sheet, and whose values have the names of an exporter's columns."""
    columns = _columns(tuple(header for header, _ in cells), exporter)
    filled = [
        (column, cell.strip()) for column, (_, cell) in zip(columns, cells, strict=True) if cell.strip()
    ]
    read_row(filled, exporter, builder)


_columns = lru_cache(maxsize=1024)(columns_named)


def read_row(
    cells: Sequence[tuple[Column, str]],
    exporter: Exporter,
    builder: RecordBuilder,
    plain_date: Callable[[str], str] = str,
) -> None:
    """Read the cells that are not empty. `plain_date` settles a date that only the whole sheet can."""
    first = {column.field: cell for column, cell in reversed(cells)}
    people: dict[Column, dict[str, str]] = defaultdict(dict)
    for column, cell in cells:
        field = column.field
        if column.part:
            people[column._replace(header="", part="")][column.part] = cell
        elif field == "short_names":
            if "creators" not in first:
                _read_cell(column._replace(field="creators"), cell, exporter, builder)
        elif field == "published" and "date_detail" in first:
            builder.add(field, fuller_date(cell, plain_date(first["date_detail"])))
        elif field == "date_detail":
            if "published" not in first:
                builder.add("published", plain_date(cell))
        elif field in DATES or field == "date":
            for text, _ in _split(column, cell, exporter):
                builder.add(field, plain_date(text.strip()))
        elif field in ("status", "withdrawn"):
            if cell not in _PUBLIC:
                builder.leave_out("not-public")
        elif field:
            _read_cell(column, cell, exporter, builder)
        elif column.header and cell not in PLACEHOLDERS:
            builder.note_unread(column.header)
    for column, parts in sorted(people.items(), key=lambda person: person[0].number.zfill(6)):
        _read_person(_role(column), parts, builder)


def has_ambiguous_date(cells: Sequence[tuple[Column, str]], exporter: Exporter) -> bool:
    """Whether `read_row` may need the order of day and month."""
    values = (_split(column, cell, exporter) for column, cell in cells if column.field in DATED)
    return any(is_ambiguous(text.strip()) for texts in values for text, _ in texts)


def _role(column: Column) -> str:
    return "creator" if column.field == "creators" else column.role


def _read_cell(column: Column, cell: str, exporter: Exporter, builder: RecordBuilder) -> None:
    field = column.field
    if field == "detail":
        for text in cell.split(SEPARATOR):
            builder.add_detail(text, column.role)
    elif field == "identifier":
        builder.identify(cell)
    elif not (field == "item_id" and cell == "+"):  # DSpace's mark for an item that does not exist yet.
        for text, authority in _split(column, cell, exporter):
            if field in AGENTS:
                role, _, name = text.rpartition(ROLE_MARK)
                builder.add_agent(name, role or _role(column), iri=authority)
            else:
                # Collab's own keywords were split when it read them.
                scheme = "heading" if exporter is COLLAB and field == "keywords" else column.scheme
                builder.add(field, text, column.language, scheme)
                if authority and field == "keywords":
                    builder.add_authority(authority)


def _split(column: Column, cell: str, exporter: Exporter) -> Iterable[tuple[str, str]]:
    """The values in a cell, each with its authority key."""
    field = column.field
    if column.is_dspace:
        return values_in(cell, are_names=field in AGENTS)
    if field in _LISTS and exporter is not COLLAB:
        cell = clean_text(cell)  # An entity ends in a semicolon too.
    return [
        (text, "") for text in _texts(field, cell, TYPED if column.header in exporter.typed else exporter)
    ]


def _texts(field: str, cell: str, exporter: Exporter) -> list[str]:
    if exporter is COLLAB or (SEPARATOR in cell and not exporter.separator):
        texts = cell.split(SEPARATOR) if field in REPEATABLE else [cell]
        return [text.replace("|\\|", SEPARATOR) for text in texts]
    if field in AGENTS and exporter.names:
        return exporter.names(cell)
    if exporter.separator:
        # A semicolon or one bar may as well be part of a title or an abstract.
        is_text = field in ("title", "rights", *PROSE)
        return re.split(r"\|\||\^\^" if is_text else exporter.separator, cell)
    if field in _LISTS:
        return (keywords_in if field == "keywords" else names_in if field in AGENTS else listed_in)(cell)
    if field == "url":
        return [address_in(cell)]
    if field in PROSE and (listed := re.fullmatch(r"""\[(['"])(.*)\1]""", cell, re.S)):
        return [listed[2]]  # As Python prints a list of one text.
    return [cell]


def _read_person(role: str, parts: dict[str, str], builder: RecordBuilder) -> None:
    """Join the parts of a name. Each cell may list those of several people, in the same order."""
    role = parts.get("role", "").rpartition("/")[2] or role  # EPrints gives the IRI of a MARC role.
    names = (clean_text(parts.get(part, "")) for part in ("family", "second_family", "given", "middle"))
    lists = [map(str.strip, listed_in(name.replace(SEPARATOR, ";"))) for name in names]
    for family, second_family, given, middle in zip_longest(*lists, fillvalue=""):
        family, given = f"{family} {second_family}".strip(), f"{given} {middle}".strip()
        is_whole = given.startswith(f"{family}, ") or given.endswith(f" {family}")
        name = given if is_whole else ", ".join(filter(None, (family, given)))
        builder.add_agent(name, role, parts.get("affiliation", ""), parts.get("iri", ""))
