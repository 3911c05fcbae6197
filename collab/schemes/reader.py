"""Reading a scheme from a file in any form, or by a built-in name."""

import gc
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from os import PathLike
from typing import IO

from collab import saferdf
from collab.errors import InputError
from collab.kb.ontology import Cluster, Described, Header, Part
from collab.schemes import packing
from collab.schemes.built_in import scheme_path
from collab.schemes.concepts import Scheme, same_language
from collab.schemes.forms import DEFAULT_BASE, find_form
from collab.schemes.report import SchemeReport
from collab.schemes.tree import parts_of
from collab.text import fold

MAX_TYPED_BYTES = 64 * 2**20
"""Of a text or a sheet, which says in far fewer bytes what RDF does."""


def read_scheme(
    source: str | PathLike[str],
    *,
    language: str = "",
    report: SchemeReport | None = None,
    name: str | None = None,
    preferring: str = "",
) -> list[Part]:
    """The header, a nameless top, the subjects in document order, and the retired ones.

    `source` is a file, or the text `ford`. `language` is the one to show the labels in, and that of any that
    have no tag. By default it is `preferring`, if most subjects have a label in that, or else the file's
    commonest. `name` is what to call the file in messages.
    """
    name, report = name or str(source), SchemeReport() if report is None else report
    try:
        with scheme_path(source).open("rb") as stream, _without_collecting():
            scheme = read_concepts(stream, name, report)
            parts = parts_of(scheme, name, language.lower() or _usual_tag(scheme, preferring), report)
            _count(parts, report)
    except OSError as error:
        raise InputError(name, error.strerror or str(error)) from None
    return parts


def read_concepts(
    stream: IO[bytes], name: str, report: SchemeReport, *, base: str = DEFAULT_BASE, for_search: bool = False
) -> Scheme:
    """A file's concepts as it gives them, before any is repaired. See `read_skos` for `for_search`."""
    with packing.whole(stream, name) as (path, whole), ExitStack() as stack:
        found = find_form(path, whole, name, base=base, for_search=for_search)
        if found.form in ("text", "sheet", "eprints"):
            stack.enter_context(saferdf.rewindable(whole, name, MAX_TYPED_BYTES))
        report.form = found.form
        return found.read(report)


def _usual_tag(scheme: Scheme, language: str) -> str:
    """The tag that a scheme uses for a language, such as `pt-br` for `pt`, if most of its subjects do."""
    labels = (label for concept in scheme.concepts for label in concept.preferred) if language else ()
    tags = Counter(label.language for label in labels if same_language(label.language, language))
    return next((tag for tag, uses in tags.most_common(1) if 2 * uses > len(scheme.concepts)), "")


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Reading makes millions of objects and no garbage, so the collector would only double its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _count(parts: list[Part], report: SchemeReport) -> None:
    header, _, *rest = parts
    assert isinstance(header, Header)
    clusters = [part for part in rest if isinstance(part, Cluster)]
    report.title, report.subjects, report.retired = header.title, len(clusters), len(rest) - len(clusters)
    report.kept = sum(len(part.statements) for part in parts if isinstance(part, Header | Described))
    names, notations = Counter[tuple[str | None, str]](), Counter[str]()
    for cluster in clusters:
        names[name := (cluster.parent, fold(cluster.label))] += 1
        notations[cluster.notation] += 1
        if names[name] > 1:
            report.note("twin", cluster.label)
        if cluster.notation and notations[cluster.notation] > 1:
            report.note("repeated-notation", f"{cluster.notation} {cluster.label}")
