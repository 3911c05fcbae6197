"""MARC in ISO 2709, as a catalogue exports it in a `.mrc` file.

Fields are found by their terminators. The lengths in the directory count bytes, so they are wrong in any
file that was saved again in another encoding, and a reader that trusted them would cut words apart.
"""

import re
from collections.abc import Iterator
from functools import partial
from typing import IO

from collab.charsets import CHUNK_BYTES
from collab.errors import CutShortError, InputError
from collab.metadata.entries import Entry, build_on_cores
from collab.metadata.formats import marc
from collab.metadata.formats.marc import MarcField
from collab.metadata.record_builder import Fields, RecordBuilder
from collab.metadata.report import Report

START = re.compile(rb"\s*[0-9]{5}[ -~]{7}[0-9]{5}[ -~]{7}(?:\w{3}[0-9]{9})+\x1e")
"""A leader and a directory."""

MAX_RECORD_BYTES = 10_000_000

_END_OF_RECORD, _END_OF_FIELD, _SUBFIELD = b"\x1d", b"\x1e", "\x1f"
_BETWEEN_RECORDS = b" \t\r\n\0\x1a"
_LEADER_BYTES, _ENTRY_BYTES = 24, 12
# MARC-8 puts an accent before its letter. In Windows-1252 the same bytes are whole letters.
_MARC_8_OR_WINDOWS = re.compile(
    rb"(\x1b[(,$)bgps]|[\xe1\xe8][aeiou]|\xe2[a-z]|\xe3(?:[aeiu]|o\B)|\xe4[ano]|\xf0[cs])"
    rb"|[\xc7\xc9\xcd\xd1\xd3\xda\xe1\xe3\xe7\xe9\xea\xed\xf1\xf3\xf5\xfa]",
    re.I,
)


def read(stream: IO[bytes], source: str, report: Report) -> Iterator[Entry]:
    return build_on_cores(partial(_record, source), _raw_records(stream, source), report)


def _raw_records(stream: IO[bytes], source: str) -> Iterator[tuple[int, bytes]]:
    number, rest = 0, b""
    while chunk := stream.read(CHUNK_BYTES):
        *records, rest = (rest + chunk).split(_END_OF_RECORD)
        for data in filter(None, (record.lstrip(_BETWEEN_RECORDS) for record in records)):
            number += 1
            yield number, data
        if len(rest) > MAX_RECORD_BYTES:
            raise _broken(source, f"its record {number + 1} has no end")
    if rest.strip(_BETWEEN_RECORDS):
        raise CutShortError(source, f"it is cut short in its record {number + 1}", cause="cut_short")


def _record(source: str, raw: tuple[int, bytes], report: Report) -> Fields:
    number, data = raw
    builder = RecordBuilder(report, f"{source}, record {number}")
    if (fields := _fields(data, builder)) is None:
        raise _broken(source, f"its record {number} does not have the fields that it lists")
    marc.read(fields, builder)
    return builder.finish() | {"metadata_format": "marc"}


def _broken(source: str, reason: str) -> InputError:
    return InputError(
        source, f"this MARC is damaged: {reason}", cause="broken_record", values={"format": "MARC"}
    )


def _fields(data: bytes, builder: RecordBuilder) -> list[MarcField] | None:
    head, *contents = data.removesuffix(_END_OF_FIELD).split(_END_OF_FIELD)
    entries = [head[at : at + _ENTRY_BYTES] for at in range(_LEADER_BYTES, len(head), _ENTRY_BYTES)]
    if not START.match(data) or len(entries) != len(contents):
        return None
    leader = head[:_LEADER_BYTES].decode()
    encoding = _encoding(data, leader)
    if encoding != "utf-8" and leader[9] == "a":
        builder.note("wrong-encoding")
    fields = [MarcField("LDR", [("", leader)])]
    entries.sort(key=lambda entry: entry[7:])  # By where their contents start.
    for entry, content in zip(entries, contents, strict=True):
        first, *parts = (_decoded(part, encoding) for part in content.split(_SUBFIELD.encode()))
        subfields = [(part[0], part[1:]) for part in parts if part] if parts else [("", first)]
        fields.append(MarcField(entry[:3].decode(), subfields, first[:2] if parts else ""))
    return fields


def _encoding(data: bytes, leader: str) -> str:
    """The content decides, since a leader that says MARC-8 is as often wrong as right."""
    try:
        data.decode()
        return "utf-8" if b"\x1b" not in data or leader[9] == "a" else "marc-8"
    except UnicodeDecodeError:
        votes = sum(1 if accented else -1 for accented in _MARC_8_OR_WINDOWS.findall(data))
        return "marc-8" if votes > 0 or (votes == 0 and leader[9] != "a") else "cp1252"


def _decoded(data: bytes, encoding: str) -> str:
    if encoding == "marc-8" and not (data.isascii() and b"\x1b" not in data):
        from pymarc import marc8_to_unicode

        try:
            return str(marc8_to_unicode(data, hide_utf8_warnings=True))
        except UnicodeDecodeError:
            return data.decode("ascii", "replace")
    return data.decode("ascii" if encoding == "marc-8" else encoding, "replace")
