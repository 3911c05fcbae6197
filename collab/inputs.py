"""From files, folders, ontologies and a scheme to records or a draft, for commands and the server."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import UTC, datetime
from itertools import chain, islice
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from collab import cluster, metadata, saferdf, schemes
from collab.errors import InputError
from collab.kb.ontology import Header, Imprint, Ontology, Part
from collab.kb.record import Record
from collab.metadata import DateOrder, Report, language_tag
from collab.schemes import SchemeReport, refusals, scheme_path
from collab.translate import is_ontology, read_ontology

if TYPE_CHECKING:
    from collab.cluster import ClusterSettings
    from collab.cluster.classifier.classifier import Classifier
    from collab.cluster.classifier.model import Model
    from collab.metadata import ColumnChoices

_SAMPLE_RECORDS = 300


def parts_in(
    names: Mapping[Path, str],
    report: Report,
    date_order: DateOrder | None = None,
    progress: Callable[[int], None] | None = None,
    from_xml: set[str] | None = None,
    columns: ColumnChoices | None = None,
) -> Iterator[Part]:
    """Yield the records of the metadata files, in no cluster, and then each ontology's parts.

    `names` gives what to call each path in messages. Each record is yielded once. If a metadata file has it,
    or says that it was deleted, an ontology's copy is skipped.

    An ontology's XML holds few of a record's fields, so the identifier of each record that comes from one is
    added to `from_xml` before the record is yielded.
    """
    ontologies = [path for path in names if path.is_file() and is_ontology(path)]
    others = [path for path in names if path not in ontologies]
    for path in () if columns else others:  # Naming a column says that it is records.
        if path.is_file() and schemes.is_scheme(path):
            raise refusals.scheme_for_records(names[path])
    seen: set[str] = set()
    for record in metadata.read_records(
        others, report, names=names, date_order=date_order, columns=columns, progress=progress
    ):
        seen.add(record.identifier)
        yield record
    seen.update(report.deleted)
    for path in ontologies:
        report.files += 1
        with path.open("rb") as stream:
            is_xml = saferdf.recognise(stream, names[path]).kind == "xml"
        for part in read_ontology(path, name=names[path]):
            if isinstance(part, Record):
                if part.identifier in seen:
                    continue
                seen.add(part.identifier)
                report.records += 1
                if is_xml and from_xml is not None:
                    from_xml.add(part.identifier)
            yield part


def records_in(
    names: Mapping[Path, str],
    report: Report,
    date_order: DateOrder | None = None,
    progress: Callable[[int], None] | None = None,
    from_xml: set[str] | None = None,
    columns: ColumnChoices | None = None,
) -> Iterator[Record]:
    """The records among `parts_in`."""
    parts = parts_in(names, report, date_order, progress, from_xml, columns)
    return (part for part in parts if isinstance(part, Record))


def at_least_one(records: Iterable[Record], sources: Iterable[str]) -> Iterator[Record]:
    """Yield the records, or raise an `InputError` that names the sources if there are none."""
    remaining = iter(records)
    if (first := next(remaining, None)) is None:
        raise InputError(", ".join(sources), "there are no live records to cluster", cause="no_records")
    yield first
    yield from remaining


def scheme_beside(
    records: Iterable[Record],
    source: str | PathLike[str],
    *,
    language: str = "",
    report: SchemeReport | None = None,
    name: str | None = None,
) -> tuple[list[Part], Iterator[Record]]:
    """A scheme's parts, and the records again. With no `language`, it is read in theirs if it has that."""
    remaining = iter(records)
    sample = [] if language else list(islice(remaining, _SAMPLE_RECORDS))
    parts = schemes.read_scheme(
        source, language=language, report=report, name=name, preferring=_language_of(sample)
    )
    return parts, chain(sample, remaining)


def draft_of(
    records: Iterable[Record],
    settings: ClusterSettings,
    *,
    scheme: str | PathLike[str] | None = None,
    name: str | None = None,
    language: str = "",
    report: SchemeReport | None = None,
    find_model: Callable[[], Model | None],
    progress: Callable[[str, float], None] | None = None,
    keep: Callable[[Classifier], None] | None = None,
) -> Iterator[Part]:
    """The records under a scheme's subjects, or else under those that are found in them.

    `name` and `report` are the scheme's. Only a scheme has any use for the model.
    """
    subjects = None
    if scheme:
        subjects, records = scheme_beside(records, scheme, language=language, report=report, name=name)
    return cluster.build_ontology(
        records,
        settings,
        date=datetime.now(UTC).date().isoformat(),
        scheme=subjects,
        examples=examples_in(scheme, name) if scheme else (),
        language=language,
        model=find_model() if scheme else None,
        progress=progress,
        keep=keep,
    )


def examples_in(scheme: str | PathLike[str], name: str | None = None) -> Ontology:
    """If a scheme's file is an ontology, its records show what belongs in each subject."""
    path = scheme_path(scheme)
    return read_ontology(path, name=name) if path.is_file() and is_ontology(path) else ()


def with_imprint(parts: Ontology, given: Imprint) -> Iterator[Part]:
    """Yield the parts. What someone gave stands in for what the header says."""
    for part in parts:
        yield part.but(imprint=_overridden(part.imprint, given)) if isinstance(part, Header) else part


def _overridden(imprint: Imprint | None, given: Imprint) -> Imprint | None:
    fields = given.imprint().model_dump()
    return (imprint or Imprint()).but(**fields) if fields else imprint


def _language_of(records: list[Record]) -> str:
    """That of their prose, or else the one that most of them state."""
    from collab.cluster.packed import PackedRecords
    from collab.cluster.vectors import Vectors

    if not records:
        return ""
    stated = Counter(code for record in records for code in record.languages[:1]).most_common(1)
    written = Vectors(PackedRecords(records), lambda _: None).language
    return written or next((language_tag(code) for code, count in stated if 2 * count > len(records)), "")
