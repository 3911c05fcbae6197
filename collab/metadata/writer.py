"""Writing many records in one format, and saying what the format could not hold."""

import hashlib
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

from lxml import etree
from pydantic import BaseModel, ConfigDict, Field

from collab import atomic
from collab.errors import UserError
from collab.kb.record import Record
from collab.metadata.fields.controlled_values import ROLES
from collab.metadata.formats import jsonl, sheet
from collab.metadata.formats.output_values import field_texts
from collab.metadata.ontovc.crosswalk import TERMS, places_in
from collab.metadata.ontovc.derivations import derive
from collab.metadata.record_builder import CARRIED_IDENTIFIER, RecordBuilder
from collab.metadata.report import Report
from collab.metadata.xml.payloads import XML_FORMATS, read_payload, to_element
from collab.text import counted

TARGETS = ("jsonl", "csv", *XML_FORMATS)


class Written(BaseModel):
    """What was written. The counts are of records, by the name of a term or of a detail of one."""

    model_config = ConfigDict(defer_build=True)

    format: str
    records: int = 0
    left_out: Counter[str] = Field(default_factory=Counter)
    """Fields that the format has no place for."""
    altered: Counter[str] = Field(default_factory=Counter)
    """Fields that it has a place for, but that do not read back as they were."""

    def __str__(self) -> str:
        lines = [f"Wrote {counted(self.records, 'record')} as {self.format}."]
        for losses, heading in (
            (self.left_out, f"{self.format} cannot hold these, so they are left out:"),
            (self.altered, f"{self.format} holds these only in part, or mixed with another field:"),
        ):
            if losses:
                lines += [
                    heading,
                    *(f"  {name}, in {counted(n, 'record')}" for name, n in losses.most_common()),
                ]
        return "\n".join(lines)


def write_records(records: Iterable[Record], format: str, target: Path | IO[bytes]) -> Written:
    """Write records, with what the rules derive for them, as one of `TARGETS`.

    The target is a file or a stream for `jsonl` and `csv`. For the XML formats it is a folder, which gets
    a file for each record. It is not touched until all is written.
    """
    if format not in TARGETS:
        raise UserError(f"{format!r} is not a format that can be written; choose from {', '.join(TARGETS)}")
    written = Written(format=format)
    if format in XML_FORMATS:
        if not isinstance(target, Path) or (target.exists() and not target.is_dir()):
            raise UserError(f"{format} is written as one file for each record, so it needs a folder")
        with _staged(target) as folder:
            _write_folder(records, folder, written)
        return written
    if isinstance(target, Path):
        if target.is_dir():
            raise UserError(f"{target} is a folder, and {format} is written as one file")
        target.parent.mkdir(parents=True, exist_ok=True)
    with atomic.whole_or_nothing(target) as file:
        stream = io.TextIOWrapper(file, encoding="utf-8", newline="")
        _write_lines(records, stream, written)
        stream.detach()
    return written


@contextmanager
def _staged(folder: Path) -> Iterator[Path]:
    """A hidden folder on the same disk, whose files move to `folder` if all goes well."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    with TemporaryDirectory(prefix=".", dir=nearest) as stage:
        yield Path(stage)
        folder.mkdir(parents=True, exist_ok=True)
        for file in Path(stage).iterdir():
            atomic.replace(file, folder / file.name)


def _write_lines(records: Iterable[Record], out: IO[str], written: Written) -> None:
    def derived() -> Iterator[Record]:
        for record in records:
            written.records += 1
            if written.format == "csv":
                written.left_out.update({detail for detail, _ in _details(record) - _details_in_csv(record)})
            yield derive(record)

    (sheet.write if written.format == "csv" else jsonl.write)(derived(), out)


def _write_folder(records: Iterable[Record], folder: Path, written: Written) -> None:
    unused = Report()
    held = places_in(written.format)
    for record in records:
        mark = "" if record.identifier.startswith("oai:") else CARRIED_IDENTIFIER
        others = (mark + record.identifier, *record.other_identifiers)
        root = to_element(record.but(other_identifiers=others), written.format)
        document = etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)
        (folder / _file_name(record.identifier)).write_bytes(document)
        written.records += 1

        # Reading back shows what was lost more surely than a table of exceptions would.
        back = Record(**read_payload(root, RecordBuilder(unused, "", record.identifier)))
        for field, term in TERMS.items():
            if (values := _values(record, field)) and not values <= _values(back, field):
                (written.altered if field in held else written.left_out)[term.english] += 1
        written.left_out.update({detail for detail, _ in _details(record) - _details(back)})


def _file_name(identifier: str) -> str:
    """Readable, safe on every system, and different for each identifier."""
    readable = re.sub("[^A-Za-z0-9]+", "-", identifier)[-80:].strip("-") or "record"
    return f"{readable}-{hashlib.sha256(identifier.encode()).hexdigest()[:8]}.xml"


def _values(record: Record, field: str) -> set[str]:
    return {text for text, _ in field_texts(record, field)}


def _details(record: Record) -> set[tuple[str, str]]:
    """What a record says about its agents and texts, beyond their names and words."""
    details = {("language of a text", text.language) for text in (*record.keywords, *record.abstracts)}
    for agent in (*record.creators, *record.contributors):
        details |= {("role", agent.role), ("affiliation", agent.affiliation), ("authority IRI", agent.iri)}
    return {detail for detail in details if detail[1]}


def _details_in_csv(record: Record) -> set[tuple[str, str]]:
    return {("role", agent.role) for agent in record.contributors if agent.role in ROLES}
