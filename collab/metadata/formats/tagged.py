"""RIS, and Web of Science's plain text. In both, a two-letter tag begins a line, and `ER` ends a record."""

import re
from collections.abc import Iterable, Iterator
from functools import partial
from typing import TypeAlias

from collab.errors import CutShortError
from collab.metadata.entries import Entry, build_on_cores
from collab.metadata.fields.dates import fuller_date
from collab.metadata.record_builder import Fields, RecordBuilder
from collab.metadata.report import Report
from collab.metadata.sheets.exporters import WEB_OF_SCIENCE
from collab.metadata.sheets.rows import read_named_cells

RIS_START = re.compile(r"(?:[^\r\n]{1,200}+\s++){0,12}?TY\s{1,2}-(?:\s|$)")
"""Some databases put a few lines about themselves before the first record."""
WEB_OF_SCIENCE_START = re.compile(r"FN\s[^\r\n]*+\s++VR\s1|PT\s[A-Z] *+[\r\n]++[A-Z][A-Z0-9]\s")

_Tags: TypeAlias = list[tuple[str, list[str]]]
"""Each tag of a record, with its lines."""

_RIS_LINE = re.compile(r" {0,4}([A-Z][A-Z0-9])\s{1,2}[-–](?:\s|$)(.*)", re.S)
_WEB_OF_SCIENCE_LINE = re.compile(r"([A-Z][A-Z0-9])(?:\s|$)(.*)", re.S)
_NAME_ON_EACH_LINE = ("AU", "AF", "BA", "BF", "BE", "CA", "GP")
_RIS_FIELDS = {
    tag: field
    for field, tags in {
        "title": "TI T1",
        "other_titles": "TT",
        "creators": "AU A1",
        "editor": "A2 ED",
        "contributors": "A3 A4",
        "abstracts": "AB N2",
        "keywords": "KW",
        "notes": "N1",
        "languages": "LA",
        "sources": "T2 JF JO BT",
        "relations": "T3",
        "publishers": "PB",
        "other_identifiers": "UR LK DO SN",
        "types": "M3",
        "ignored": "TY PY Y1 DA ID Y2 L1 L2 L4 DB DP ST JA J1 J2",
    }.items()
    for tag in tags.split()
}
_OF_A_THESIS = {"A3": "advisor", "A2": "advisor", "PB": "degree_grantor", "T2": "degree_discipline"}
_RIS_TYPES = {
    **dict.fromkeys(("JOUR", "EJOUR", "JFULL"), "Journal article"),
    **dict.fromkeys(("BOOK", "EBOOK", "EDBOOK"), "Book"),
    **dict.fromkeys(("CHAP", "ECHAP"), "Book chapter"),
    **dict.fromkeys(("CONF", "CPAPER"), "Conference paper"),
    "THES": "Thesis",
    "RPRT": "Report",
    "PAT": "Patent",
    "DATA": "Dataset",
    "COMP": "Software",
    "GEN": "",
}


def read_ris(lines: Iterable[str], source: str, report: Report) -> Iterator[Entry]:
    return build_on_cores(partial(_ris, source), _raw_records(lines, source, _RIS_LINE, "TY"), report)


def read_web_of_science(lines: Iterable[str], source: str, report: Report) -> Iterator[Entry]:
    raw_records = _raw_records(lines, source, _WEB_OF_SCIENCE_LINE, "PT")
    return build_on_cores(partial(_web_of_science, source), raw_records, report)


def _ris(source: str, raw: tuple[int, _Tags], report: Report) -> Fields:
    number, tags = raw
    builder = RecordBuilder(report, f"{source}, line {number}")
    first = {tag: texts[0] for tag, texts in reversed(tags)}
    fields = _RIS_FIELDS | _OF_A_THESIS if first["TY"] == "THES" else _RIS_FIELDS
    for tag, texts in tags:
        if not (field := fields.get(tag)):
            builder.note_unread(tag)
            continue
        # EndNote gives further keywords and addresses a line each, with no tag.
        for text in texts if tag in ("KW", "UR", "AU") else [" ".join(texts)]:
            builder.add(field, text)
    builder.add("types", _RIS_TYPES.get(first["TY"], first["TY"]))
    builder.add("published", fuller_date(first.get("PY") or first.get("Y1", ""), first.get("DA", "")))
    return builder.finish() | {"metadata_format": "ris"}


def _web_of_science(source: str, raw: tuple[int, _Tags], report: Report) -> Fields:
    number, tags = raw
    builder = RecordBuilder(report, f"{source}, line {number}")
    cells = [(tag, ("; " if tag in _NAME_ON_EACH_LINE else " ").join(texts)) for tag, texts in tags]
    read_named_cells(cells, WEB_OF_SCIENCE, builder)
    return builder.finish() | {"metadata_format": "wos"}


def _raw_records(
    lines: Iterable[str], source: str, pattern: re.Pattern[str], first_tag: str
) -> Iterator[tuple[int, _Tags]]:
    """Each record, with the number of its first line."""
    start, tags = 0, _Tags()
    for number, line in enumerate(lines, 1):
        tagged = pattern.match(line.lstrip("\ufeff"))  # Files that were joined each bring their mark.
        tag = tagged[1] if tagged else ""
        if tags and tag in ("ER", first_tag):
            yield start, tags
            tags = []
        if tag == first_tag:
            start = number
        if tagged and (tags or tag == first_tag):
            tags.append((tag, [tagged[2].strip()]))
        elif tags and line.strip():
            tags[-1][1].append(line.strip())
    if tags:
        reason = "it is cut short: the record that begins here has no ER line to end it"
        raise CutShortError(source, reason, start, cause="cut_short")
