"""BibTeX and BibLaTeX. pybtex parses the entries, and knows TeX's special characters."""

import re
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import Any, TypeAlias

from collab.errors import CutShortError, InputError
from collab.metadata.entries import Entry, build_on_cores
from collab.metadata.fields.dates import fuller_date
from collab.metadata.record_builder import Fields, RecordBuilder
from collab.metadata.report import Report
from collab.metadata.sheets.cells import keywords_in

_RawRecord: TypeAlias = tuple[int, str, list[tuple[str, str]]]
"""Its first line, type and fields."""

_ENTRY = re.compile(r"@[A-Za-z]+\s*[{(]\s*(?:[^{}=\r\n]{0,200},\s*)?[\w-]+\s*=")

_FIELDS = {
    name: field
    for field, names in {
        "title": "title",
        "subtitle": "subtitle",
        "creators": "author",
        "editor": "editor",
        "translator": "translator",
        "advisor": "advisor supervisor",
        "abstracts": "abstract",
        "keywords": "keywords keyword author_keywords keywords-plus",
        "notes": "note annote",
        "languages": "language langid",
        "sources": "journal journaltitle booktitle",
        "relations": "series",
        "publishers": "publisher institution organization",
        "degree_grantor": "school",
        "other_identifiers": "url doi isbn issn",
        "rights": "copyright rights",
        "types": "type document_type",
        "ignored": "year month date file urldate shorttitle timestamp source",
    }.items()
    for name in names.split()
}
_PEOPLE = ("creators", "editor", "translator", "advisor")
_TYPES = {
    "phdthesis": "PhD thesis",
    "mastersthesis": "Master's thesis",
    "techreport": "Report",
    "misc": "",
    **dict.fromkeys(("incollection", "inbook"), "Book chapter"),
    **dict.fromkeys(("inproceedings", "conference"), "Conference paper"),
    "mathesis": "Master's thesis",
}
_NEXT_ENTRY = re.compile(r"(?:^|(?<=[\r\n})]))[ \t\ufeff,]*@(?!comment)(?=[a-z]+\s*[{(])", re.I)
_TEX = re.compile(
    r"""(?P<accent>\\(?:[`'^"~=.]|[cuvHkrdb](?![A-Za-z]))\s*(?:\{\\?[A-Za-z]}|\\[ij]\b ?|[A-Za-z]))"""
    r"|\\(?P<command>[A-Za-z]+)(?:\{}| ?)|\\(?P<escaped>.)"
    r"|-{2,3}|``|''|[{}~]",
    re.S,
)
_MATHS = re.compile(r"(?<!\\)\$(?=[^$]{0,40}[\\^_])([^$\s][^$]{0,200})(?<![\\\s])\$")
_ACCENTS = dict(
    zip(
        "`'^\"~=.cuvHkrdb",
        "\u0300\u0301\u0302\u0308\u0303\u0304\u0307\u0327\u0306\u030c\u030b\u0328\u030a\u0323\u0331",
        strict=True,
    )
)
_SIGNS = {"--": "–", "---": "—", "``": "“", "''": "”", "~": " "}
_COMMANDS = {
    **dict.fromkeys(("emph", "textit", "textbf", "textsc", "textrm", "texttt", "it", "bf", "em", "url"), ""),
    **dict.fromkeys(("textsubscript", "textsuperscript", "mathrm", "ensuremath", "mbox", "relax"), ""),
    "textbackslash": "\\",
    "textless": "<",
    "textgreater": ">",
    "textquotesingle": "'",
    "textbar": "|",
}


def begins(head: str) -> bool:
    """Whether a text begins as BibTeX does: with an entry, after any comments or a short preface."""
    entry = _ENTRY.search(head)
    before = head[: entry.start()].splitlines() if entry else []
    # A sheet may have an entry in a cell, after its header.
    is_comment = not before or before[0].startswith(("%", "@"))
    return entry is not None and (is_comment or (len(before) < 9 and not re.search("[,;\t|]", before[0])))


def read(text: str, source: str, report: Report) -> Iterator[Entry]:
    return build_on_cores(partial(_record, source), _raw_records(text, source), report)


def _record(source: str, raw: _RawRecord, report: Report) -> Fields:
    line, kind, fields = raw
    builder = RecordBuilder(report, f"{source}, line {line}")
    for name, value in fields:
        field = _FIELDS.get(name, "")
        if name == "institution" and kind.endswith("thesis"):
            field = "degree_grantor"
        if field:
            for each in _values(field, " ".join(value.split())):
                builder.add(field, each)
        else:
            builder.note_unread(name)
    stated = {name: value.strip("{} ") for name, value in fields}
    year, month = stated.get("year", ""), stated.get("month", "")
    detail = stated.get("date") or (f"{year}-{month}" if month.isdigit() else month)
    builder.add("published", fuller_date(year, detail))
    builder.add("types", _TYPES.get(kind, kind))
    return builder.finish() | {"metadata_format": "bibtex"}


def _raw_records(text: str, source: str) -> Iterator[_RawRecord]:
    from pybtex.database.input.bibtex import LowLevelParser, month_names
    from pybtex.scanner import Pattern, PrematureEOF, PybtexSyntaxError

    class Parser(LowLevelParser):  # type: ignore[misc]
        # Scopus puts spaces in its keys and in the names of its fields.
        KEY_BRACE = Pattern(r"[^,{}=]*(?=[,}])", "entry key")
        NAME = Pattern(r"[^\W\d][\w@!$&*+./:;<>?|~-]*(?:[ \xa0][0-9]+(?=\s*=))?", "a name")

        pos: int

        def substitute_macro(self, name: str) -> Any:
            return self.macros.get(name.lower()) or self.macros.get(name, name)

        def parse_bibliography(self) -> Iterator[Any]:
            # BibTeX would take any @ between entries for the start of one, even in an e-mail address.
            while start := _NEXT_ENTRY.search(self.text, self.pos):
                self.update_lineno(self.text[self.pos : start.end()])
                self.pos, line = start.end(), self.lineno
                self.command_start = self.pos - 1
                yield line, *self.parse_command()

    try:
        for line, kind, body in Parser(text, macros=dict(month_names)):
            if kind.lower() not in ("string", "preamble"):
                yield line, kind.lower(), [(name.lower(), "".join(parts)) for name, parts in body[1]]
    except PrematureEOF as error:
        line = len(re.findall("\r\n?|\n", text[: error.parser.command_start])) + 1
        reason = "it is cut short, or a brace in the entry that begins here is not closed"
        raise CutShortError(source, reason, line, cause="cut_short") from None
    except PybtexSyntaxError as error:
        reason, values = f"this BibTeX is malformed: {error.args[0]}", {"format": "BibTeX"}
        raise InputError(source, reason, error.lineno, cause="broken_record", values=values) from None


def _values(field: str, value: str) -> list[str]:
    if field in _PEOPLE:
        from pybtex.bibtex.utils import split_name_list

        return [_plain(name) for name in split_name_list(value) if name != "others"]
    if field == "keywords":
        return keywords_in(_plain(value))
    return [re.sub(r"[\\{}]", "", value) if field == "other_identifiers" else _plain(value)]


def _plain(tex: str) -> str:
    """Text without TeX's markup. A bare `%` or `$` stays, since exporters seldom escape them."""
    return _TEX.sub(_replacement, _MATHS.sub(r"{\1}", tex))


def _replacement(markup: re.Match[str]) -> str:
    if accent := markup["accent"]:
        return accent.rstrip("} ")[-1] + _ACCENTS[accent[1]]
    if command := markup["command"]:
        return _COMMANDS[command] if command in _COMMANDS else _character(command) or markup[0]
    if escaped := markup["escaped"]:
        return {"\\": " ", ",": " ", "-": "", "/": ""}.get(escaped, escaped)
    return _SIGNS.get(markup[0], "")


@lru_cache(maxsize=1024)
def _character(command: str) -> str:
    """The character for a command such as `ss` or `alpha`, or nothing."""
    from pybtex.richtext import Text

    readings = (str(Text.from_latex(tex)).strip() for tex in (f"\\{command}", f"$\\{command}$"))
    return next((reading for reading in readings if "\\" not in reading), "")
