"""Reads EPrints' subjects: lines of `id:name:parents:depositable`, or the XML that has several languages."""

import re
from collections.abc import Iterable, Iterator
from typing import IO, NamedTuple

from collab import safexml
from collab.errors import InputError
from collab.schemes.concepts import Concept, Label, Scheme, check_count, language_or_empty
from collab.schemes.dspace import scheme_named_by
from collab.schemes.report import SchemeReport
from collab.text import clean, one_line

_ROOT = "ROOT"
_LINE = re.compile(r"([^:]+):(.*):([^:]*):\s*([01]?)")


class _Subject(NamedTuple):
    line: int | None
    id: str
    names: list[Label]
    parents: list[str]
    is_depositable: bool


def is_eprints(head: str) -> bool:
    lines = [text for _, text in _content(head.splitlines())][:20]
    complete = sum(bool(found and found[3] and found[4]) for found in map(_LINE.fullmatch, lines))
    return 2 * complete > len(lines)


def read_eprints(text: Iterable[str], name: str, report: SchemeReport) -> Scheme:
    def subjects() -> Iterator[_Subject]:
        for line, content in _content(text):
            if not (found := _LINE.fullmatch(content)):
                raise InputError(name, "a line of EPrints' subjects is id:name:parents:depositable", line)
            id, label, parents = (one_line(part.replace("%3A", ":")) for part in found.groups()[:3])
            yield _Subject(line, id, [Label(label)], parents.split(","), found[4] == "1")

    return _scheme(subjects(), name, report)


def read_eprints_xml(stream: IO[bytes], name: str, report: SchemeReport) -> Scheme:
    def text_of(element: safexml.Element, child: str) -> str:
        return one_line(element.findtext(f"{{*}}{child}") or "")

    def subjects() -> Iterator[_Subject]:
        for _, element in safexml.iterparse(stream, name, tag="{*}subject"):
            items = element.findall("{*}name/{*}item")
            names = [Label(text_of(each, "name"), language_or_empty(text_of(each, "lang"))) for each in items]
            yield _Subject(
                safexml.line_of(element),
                text_of(element, "subjectid"),
                names or [Label(text_of(element, "name"))],
                [item.text or "" for item in element.findall("{*}parents/{*}item")],
                text_of(element, "depositable").upper() != "FALSE",
            )
            safexml.release(element)

    return _scheme(subjects(), name, report)


def _content(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(lines, 1):
        if (text := clean(line.lstrip("\ufeff"))) and not text.startswith("#"):
            yield number, text


def _scheme(subjects: Iterable[_Subject], name: str, report: SchemeReport) -> Scheme:
    concepts: dict[str, Concept] = {}
    parents: list[tuple[Concept, str]] = []
    headings = []
    for subject in subjects:
        check_count(len(concepts), name, subject.line)
        if not subject.id:
            raise InputError(name, "this subject has no id", subject.line)
        if subject.id in concepts:
            report.note("repeated-subject", f"{name}:{subject.line}: {subject.id}")
        concept = concepts.setdefault(subject.id, Concept(notations=[subject.id]))
        concept.preferred += (label for label in subject.names if label.text)
        parents += ((concept, parent.strip()) for parent in subject.parents if parent.strip())
        headings += [] if subject.is_depositable else [concept]
    roots = [concept for concept, parent in parents if parent == _ROOT]
    title = roots[0] if len(roots) == 1 and roots[0] in headings and len(concepts) > 1 else None
    for concept, parent in parents:
        if parent != _ROOT and parent not in concepts:
            report.note("missing-parent", f"{concept} → {parent}")
        elif parent != _ROOT and concepts[parent] is not title:
            concept.parents.append(concepts[parent])
    for concept in headings:
        if concept is not title:
            report.note("unread", f"{concept}: depositable 0")
    rest = [concept for concept in concepts.values() if concept is not title]
    return scheme_named_by(title, rest) if title else Scheme(rest)
