"""What reading found: how many records, and everything that was repaired, set aside or odd."""

from collections import Counter

from pydantic import BaseModel, ConfigDict, Field

from collab.text import counted

ODDITIES = {
    "wrong-encoding": "files or pages in another encoding than they declare",
    "control-character": "control characters removed",
    "illegal-reference": "references to characters that XML cannot hold removed",
    "bare-ampersand": "bare & escaped",
    "bare-less-than": "bare < escaped",
    "html-entity": "HTML entities that XML does not define resolved",
    "undeclared-prefix": "undeclared namespace prefixes declared",
    "inner-declaration": "XML declarations inside the document removed",
    "unbalanced-tag": "tags without a partner closed or kept as text",
    "text-outside-root": "stretches of text before or after the document removed",
    "mojibake": "texts with garbled accents restored",
    "escaped-entity": "texts with doubly escaped entities unescaped",
    "html": "texts with HTML reduced to plain text",
    "unknown-language": "languages left out because they are not recognised",
    "unreadable-date": "dates left out because they cannot be read",
    "ambiguous-date": "dates reduced to their year because day and month could be either way round",
    "unknown-value": "values left out because their vocabulary does not have them",
    "surplus-value": "further values left out of a field that holds one",
    "unread-field": "values in fields or columns that are not read",
    "absent-column": "columns that were given a field, and that no sheet has",
    "personal-detail": "identity numbers, e-mail addresses and profile links left out",
    "no-title": "records without a title kept",
    "no-identifier": "records whose header has no identifier given one",
    "no-metadata": "live records without metadata left out",
    "unknown-format": "records in a format that is not read left out",
    "not-a-record": "rows with one cell and no title left out",
    "not-a-work": "entries for people, organisations, projects or headings left out",
    "not-public": "records that are withdrawn or not yet public left out",
    "repeated": "repeats of an identifier merged, keeping the latest",
    "shared-identifier": "different records with the same local identifier kept apart",
}
MAX_UNKNOWN_COLUMNS = 100
_MAX_UNREAD_NAMED = 30


class UnknownColumn(BaseModel):
    """A sheet's column that is not understood, with what a person needs to say what it is."""

    model_config = ConfigDict(defer_build=True)

    header: str
    """One that is blank is called by its number: `column 3`."""
    values: list[str]
    """Its first few different values, shortened."""
    source: str
    sheet: str | None = None
    exporter: str = ""
    """The system that wrote the sheet, if it is recognised. The columns that matter are then read already."""
    is_read: bool = False
    """A sheet without a title offers its known columns too, since `Tema` or `Texto` may be the title."""


class Report(BaseModel):
    """Filled in by reading. `str` gives a summary for people, and `model_dump_json` one for programs."""

    model_config = ConfigDict(defer_build=True)

    records: int = 0
    files: int = 0
    formats: Counter[str] = Field(default_factory=Counter)
    deleted: list[str] = Field(default_factory=list)
    """The identifiers whose latest state is deleted."""
    skipped: list[str] = Field(default_factory=list)
    """A message for each file in a folder or a zip that holds something other than records."""
    oddities: Counter[str] = Field(default_factory=Counter)
    """Counts by the keys of `ODDITIES`."""
    examples: dict[str, str] = Field(default_factory=dict)
    """The first case of each oddity. That of `unread-field` goes on to name the other fields."""
    unread: list[str] = Field(default_factory=list)
    """The first thirty fields or columns that are not read."""
    unknown_columns: list[UnknownColumn] = Field(default_factory=list)
    """Each header once, up to `MAX_UNKNOWN_COLUMNS`."""
    column_fields: list[str] = Field(default_factory=list)
    """What a column can be read as. Empty if there is no unknown column."""

    def note(self, oddity: str, example: str = "") -> None:
        self.oddities[oddity] += 1
        if example and oddity not in self.examples:
            self.examples[oddity] = " ".join(example[:300].split())

    def __str__(self) -> str:
        formats = f" ({', '.join(name for name, _ in self.formats.most_common())})" if self.formats else ""
        lines = [f"Read {counted(self.records, 'record')} from {counted(self.files, 'file')}{formats}."]
        if self.deleted:
            lines.append(f"{len(self.deleted):>9,}  deleted records left out")
        for oddity, meaning in ODDITIES.items():
            if count := self.oddities[oddity]:
                example = f" (first: {self.examples[oddity]})" if oddity in self.examples else ""
                lines.append(f"{count:>9,}  {meaning}{example}")
        if self.skipped:
            lines.append(f"{len(self.skipped):>9,}  files skipped (first: {self.skipped[0]})")
        return "\n".join(lines)


def merge_report(report: Report, later: Report) -> None:
    """Take over the files and oddities that were counted apart, as if they were read next."""
    report.files += later.files
    report.oddities.update(later.oddities)
    if report.unread:
        for name in later.unread:
            _name_unread(report, name)
    else:
        report.unread += later.unread
    for oddity, example in later.examples.items():
        report.examples.setdefault(oddity, example)


def note_unread(report: Report, place: str, name: str) -> None:
    """Count a field that is not read, and add its name to the example.

    Other oddities show only their first case, but the first unread column is often just a row number.
    """
    report.note("unread-field", f"{place}: {name}")
    _name_unread(report, " ".join(name[:60].split()))


def _name_unread(report: Report, name: str) -> None:
    if name not in report.unread and len(report.unread) < _MAX_UNREAD_NAMED:
        if report.unread:
            report.examples["unread-field"] += f", {name}"
        report.unread.append(name)
