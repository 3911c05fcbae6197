"""Collab from file to file, with no server. Each function does what the command of its name does.

A source is a file or a folder. A target gets the whole result or is left as it was. Whatever is wrong with
the input raises `UserError`, whose message names the file, the place and the reason. A target that cannot
be written raises `OSError`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import IO, TYPE_CHECKING, TypeAlias

from collab import metadata, schemes
from collab.atomic import whole_or_nothing
from collab.cluster import ClusterSettings, Shape, measuring
from collab.errors import InputError, UserError
from collab.inputs import (
    at_least_one,
    draft_of,
    examples_in,
    parts_in,
    records_in,
    scheme_beside,
    with_imprint,
)
from collab.kb.ontology import Imprint
from collab.lazy import lazy_exports
from collab.metadata import DateOrder, Report
from collab.metadata.fields.language_codes import language_tag
from collab.schemes import SchemeReport, scheme_path
from collab.translate import (
    DEFAULT_BASE,
    is_ontology,
    read_ontology,
    summarise,
    translate_file,
    write_ontology,
)
from collab.translate.iris import checked_base, record_iri
from collab.translate.ontology_files import SYNTAX_BY_SUFFIX, OutputFormat, Summary
from collab.translate.rdf_serialisers import Syntax

if TYPE_CHECKING:
    from collab.classify.suggestions import Suggestions
    from collab.metadata import ColumnChoices, Written
    from collab.theses import Conflict
else:
    __getattr__, __dir__ = lazy_exports(__name__)

__all__ = [
    "Conflict",
    "InputError",
    "Report",
    "SchemeReport",
    "Settings",
    "Shape",
    "Summary",
    "UserError",
    "Written",
    "build",
    "classify",
    "convert",
    "theses",
    "translate",
    "validate",
]

Settings = ClusterSettings
File: TypeAlias = str | PathLike[str]
SourcePaths: TypeAlias = File | Iterable[File] | Mapping[Path, str]
"""One, several, or several with what to call each in messages."""

_TELLING_SUFFIXES = (".csv", ".xlsx", ".xls", ".ods", *SYNTAX_BY_SUFFIX)
"""Other programs go by these, and would fail to open a file that held something else."""


def validate(source: File, *, report: SchemeReport | None = None) -> Summary:
    """Check an ontology of records or a scheme, and count what it holds. Only a scheme fills in `report`."""
    if _is_scheme(source):
        return summarise(schemes.read_scheme(source, report=report))
    return summarise(read_ontology(Path(source)))


def translate(
    source: File,
    target: File | IO[bytes],
    *,
    to: OutputFormat,
    syntax: Syntax | None = None,
    base: str | None = None,
    title: str | None = None,
    language: str = "",
    report: SchemeReport | None = None,
) -> None:
    """Write an ontology of records or a scheme as `xml`, `rdf`, `owl`, `skos`, or for DSpace or EPrints.

    The syntax is RDF/XML, unless it is given or the target's name ends in `.ttl`, `.nt` or `.jsonld`.
    """
    is_rdf = to in ("rdf", "owl", "skos")
    plain = ".txt" if to == "eprints-subjects" else ".xml"
    out = _target(target, [Path(source)], (".rdf", *SYNTAX_BY_SUFFIX) if is_rdf else (plain,))
    language = _tag_of(language) if language else ""
    if not _is_scheme(source):
        translate_file(Path(source), out, to=to, syntax=syntax, base=base, title=title, language=language)
        return
    report = SchemeReport() if report is None else report
    parts = schemes.read_scheme(source, language=language, report=report)
    syntax = syntax or SYNTAX_BY_SUFFIX.get(out.suffix.lower() if isinstance(out, Path) else "", "xml")
    title, base = report.title if title is None else title, DEFAULT_BASE if base is None else base
    with whole_or_nothing(out) as file:
        write_ontology(parts, file, to=to, syntax=syntax, base=base, title=title, language=report.language)


def convert(
    sources: SourcePaths,
    target: File | IO[bytes],
    *,
    to: str,
    date_order: DateOrder | None = None,
    report: Report | None = None,
    columns: ColumnChoices | None = None,
) -> Written:
    """Write records as `jsonl` or `csv`, or into a folder as `oai_dc`, `mods`, `datacite` or `lom`."""
    names = _named(sources)
    out = _target(target, names, (f".{to}",) if to in ("csv", "jsonl") else ())
    return metadata.write_records(records_in(names, report or Report(), date_order, columns=columns), to, out)


def build(
    sources: SourcePaths,
    target: File | IO[bytes],
    *,
    settings: ClusterSettings | None = None,
    date_order: DateOrder | None = None,
    report: Report | None = None,
    progress: Callable[[str, float], None] | None = None,
    scheme: File | None = None,
    language: str = "",
    scheme_report: SchemeReport | None = None,
    columns: ColumnChoices | None = None,
) -> Shape:
    """Cluster records into the XML of a draft. Settings left out are chosen from the records.

    A `scheme` is a file or `ford`, whose subjects go on top. `language` is that of the labels.
    `progress` is told the step, in words for people, and the share of the work that is done.
    """
    from collab.cluster.classifier.model import find_model

    names, shape = _named(sources), Shape()
    language = _tag_of(language).lower() if language else ""
    with whole_or_nothing(_target(target, [*names, *([Path(scheme)] if scheme else [])], (".xml",))) as out:
        records = at_least_one(
            records_in(names, report or Report(), date_order, columns=columns), names.values()
        )
        draft = draft_of(
            records,
            settings or ClusterSettings(),
            scheme=scheme,
            language=language,
            report=scheme_report,
            find_model=lambda: find_model(progress),
            progress=progress,
        )
        write_ontology(measuring(with_imprint(draft, Imprint(language=language)), shape), out)
    return shape


def classify(
    sources: SourcePaths,
    target: File | IO[bytes],
    *,
    scheme: File,
    examples: File | None = None,
    level: int | None = None,
    language: str = "",
    date_order: DateOrder | None = None,
    columns: ColumnChoices | None = None,
    report: Report | None = None,
    scheme_report: SchemeReport | None = None,
    progress: Callable[[str, float], None] = lambda step, done: None,
) -> Suggestions:
    """Write three of a scheme's subjects for each record, as CSV. `examples` is a sheet of placed records."""
    from collab.classify.suggestions import suggest_subjects
    from collab.publish.downloads import write_sheet

    names, sheet = _named(sources), Path(examples) if examples else None
    language = _tag_of(language).lower() if language else ""
    with whole_or_nothing(_target(target, [*names, Path(scheme), *filter(None, [sheet])], (".csv",))) as out:
        records = at_least_one(
            records_in(names, report or Report(), date_order, columns=columns), names.values()
        )
        subjects, records = scheme_beside(records, scheme, language=language, report=scheme_report)
        suggestions = suggest_subjects(
            records, subjects, release=examples_in(scheme), sheet=sheet, level=level, progress=progress
        )
        write_sheet(suggestions.rows(), out)
    return suggestions


def theses(
    sources: SourcePaths,
    target: File | IO[bytes],
    *,
    base: str = DEFAULT_BASE,
    date_order: DateOrder | None = None,
    report: Report | None = None,
    columns: ColumnChoices | None = None,
) -> list[Conflict]:
    """Fill the ontology of theses from records, and give what in them it rules out."""
    from collab.theses import write_theses

    names, base = _named(sources), checked_base(base)
    with whole_or_nothing(_target(target, names, (".owl",))) as out:
        parts = parts_in(names, report or Report(), date_order, columns=columns)
        return write_theses(
            parts, out, base=base, record_iri=lambda record: record_iri(base, record.identifier)
        )


def _is_scheme(source: File) -> bool:
    """An ontology is told at once, without loading the readers of schemes."""
    path = scheme_path(source)
    return path.is_file() and not is_ontology(path) and schemes.is_scheme(path)


def _named(sources: SourcePaths) -> Mapping[Path, str]:
    if isinstance(sources, Mapping):
        return sources
    return {
        Path(source): str(source)
        for source in ([sources] if isinstance(sources, str | PathLike) else sources)
    }


def _target(target: File | IO[bytes], sources: Iterable[Path], suffixes: tuple[str, ...]) -> Path | IO[bytes]:
    """`suffixes` are those that suit what will be written. A folder has none."""
    if not isinstance(target, str | PathLike):
        return target
    out = Path(target)
    if out.resolve() in (source.resolve() for source in sources):
        raise InputError(str(out), "it is also a source, and would be overwritten")
    suffix = out.suffix.lower()
    if suffixes and suffix in _TELLING_SUFFIXES and suffix not in suffixes:
        raise InputError(
            str(out), f"it would not be a {suffix} file; end its name in {' or '.join(suffixes)}"
        )
    return out


def _tag_of(language: str) -> str:
    """From a language's name or code, with any region or script kept."""
    name, *subtags = re.split("[-_]", language)
    if not (tag := language_tag(name)) or not all(re.fullmatch("[A-Za-z0-9]{1,8}", each) for each in subtags):
        raise UserError(f"{language!r} is not a language; give a tag such as es or pt-BR")
    return "-".join([tag, *subtags])
