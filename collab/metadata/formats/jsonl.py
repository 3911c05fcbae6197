"""JSON Lines: one record a line, under the names of `Record`'s fields. It holds every field."""

import json
from collections.abc import Iterable, Iterator
from functools import partial
from typing import IO, Any

from pydantic import ValidationError
from pydantic_core import to_json

from collab.errors import InputError, NotRecordsError, place_in_file
from collab.kb.personal_details import without_personal_details
from collab.kb.record import Record
from collab.metadata.entries import Entry, build_on_cores
from collab.metadata.record_builder import Fields
from collab.metadata.report import Report, note_unread
from collab.text import clean

_FIELDS = frozenset(Record.model_fields)


def read(lines: Iterable[str], source: str, report: Report) -> Iterator[Entry]:
    filled = ((number, line) for number, line in enumerate(lines, 1) if line.strip())
    return build_on_cores(partial(_fields, source), enumerate(filled), report)


def _fields(source: str, raw: tuple[int, tuple[int, str]], report: Report) -> Fields:
    records_before, (number, line) = raw
    refusal = InputError if records_before else NotRecordsError  # One line shows what the file is.
    try:
        given = _cleaned(json.loads(line))
    except (ValueError, RecursionError) as error:
        detail = error.msg if isinstance(error, json.JSONDecodeError) else "too large or too deep"
        reason = f"not JSON Lines, with one whole record a line ({detail})"
        raise refusal(source, reason, number, cause="broken_json") from None
    if not isinstance(given, dict) or not given.get("identifier"):
        raise refusal(source, "this JSON is not a record with an identifier", number, cause="not_records")
    for key in sorted(given.keys() - _FIELDS):
        note_unread(report, place_in_file(source, number), key)
        del given[key]
    try:
        record = Record.model_validate(given)
    except ValidationError as error:
        problem = error.errors()[0]
        field = ".".join(map(str, problem["loc"]))
        reason = f"{field}: {problem['msg']}"
        raise InputError(source, reason, number, cause="bad_field", values={"field": field}) from None
    if (public := without_personal_details(record)) is not record:
        report.note("personal-detail", place_in_file(source, number))
    if not record.title:
        report.note("no-title", place_in_file(source, number))
    return public.model_dump(exclude_defaults=True)


def write(records: Iterable[Record], out: IO[str]) -> None:
    for record in records:
        fields = {"identifier": "", "title": ""} | record.model_dump(exclude_defaults=True)
        line = to_json(fields).decode()
        # Some readers take these for the end of a line.
        out.write(line.replace("\u2028", "\\u2028").replace("\u2029", "\\u2029") + "\n")


def _cleaned(value: Any) -> Any:
    if isinstance(value, str):
        return clean(value)
    if isinstance(value, dict):
        return {clean(key): _cleaned(inner) for key, inner in value.items() if inner is not None}
    return [_cleaned(inner) for inner in value] if isinstance(value, list) else value
