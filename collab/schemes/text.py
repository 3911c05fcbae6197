"""Reads a scheme that is typed as text: indented, numbered, as paths, or tagged as a printed thesaurus is.

Hortalizas [635]              Zapallo
    Zapallo = Calabaza            TG: Hortalizas
                                  UP: Calabaza
"""

import re
from collections.abc import Iterable, Iterator
from statistics import median
from typing import Literal, NamedTuple, TypeAlias

from collab.kb.ontology import KeptStatement
from collab.schemes.concepts import Concept, Label, Scheme
from collab.schemes.report import SchemeReport
from collab.schemes.skos_resources import SKOS
from collab.schemes.typed_names import TypedNames, name_and_code
from collab.text import clean, one_line

PATH_SEPARATOR = re.compile(r"::|(?<= )>(?= )")

_Meaning: TypeAlias = Literal[
    "broader", "narrower", "related", "alternative", "use", "scopeNote", "definition", "notation",
    "historyNote", "editorialNote", "note", "top",
]  # fmt: skip
_TAGS_BY_MEANING: dict[_Meaning, str] = {
    "broader": "BT TG",
    "narrower": "NT TE",
    "related": "RT TR",
    "alternative": "UF UP",
    "use": "USE",
    "scopeNote": "SN NA NE",
    "definition": "DEF DF",
    "notation": "CODE COD",
    "historyNote": "HN NH",
    "editorialNote": "NP NC",
    "note": "NB",
    "top": "TT",
}
_TAGS = {tag: meaning for meaning, tags in _TAGS_BY_MEANING.items() for tag in tags.split()}
_NOTES = ("scopeNote", "definition", "historyNote", "editorialNote", "note")
_TAG = re.compile(rf"(?:((?i:{'|'.join(_TAGS)}))([1-9]?)\s*:|({'|'.join(_TAGS)})([1-9]?)\s)\s*(.*)")
_BULLET = re.compile(r"[-*•·\N{EN DASH}—]+\s+")
_NUMBERED = re.compile(r"([0-9]+(?:\.[0-9]+)*)[.)]?\s+(?:[-\N{EN DASH}—]\s+)?(\S.*)")
# BibTeX, RIS, Web of Science, PubMed, EndNote and MARC have tagged and indented lines too.
_RECORDS = re.compile(r"^(?:@\w+\s*[{(]|TY\s+- |PT [A-Z]\s*$|PMID- |%0 |=?LDR\s)", re.MULTILINE)
_NOT_A_NAME = re.compile(r"[{}`$|]|://|\w=|[;:,]$")
_MAX_USUAL_LENGTH = 120


class _Line(NamedTuple):
    number: int
    indent: int
    text: str


class _Tag(NamedTuple):
    meaning: _Meaning
    depth: int
    """The 2 of `NT2`, which is narrower than the `NT1` above it."""
    value: str


def is_records(head: str) -> bool:
    return _RECORDS.search(head) is not None


def is_list(head: str) -> bool:
    """Whether a text could be a list of subjects, and is not prose or a program."""
    texts = [line.text for line in _lines(head.splitlines())]
    texts = [text for text in texts if not _TAG.match(text)]
    odd = sum(_NOT_A_NAME.search(text) is not None for text in texts)
    return bool(texts) and median(map(len, texts)) <= _MAX_USUAL_LENGTH and 5 * odd <= len(texts)


def has_structure(head: str) -> bool:
    """Whether a list shows a tree or codes, as a list of titles would not."""
    lines = list(_lines(head.splitlines()))
    # One stray space is no indentation.
    margin = min((line.indent for line in lines), default=0)
    signs = sum(
        line.indent > margin + 1
        or "::" in line.text
        or bool(line.text[-1] == "]" and name_and_code(line.text)[1])
        for line in lines
    )
    indented = sum(line.indent > margin for line in lines)
    paths = sum(bool(PATH_SEPARATOR.search(line.text)) for line in lines)
    is_tree = 10 * signs > len(lines) or 3 * max(indented, paths) > len(lines)
    return is_tree or _is_tagged(lines) or _is_numbered(lines)


def read_text(text: Iterable[str], head: str, name: str, report: SchemeReport) -> Scheme:
    """Read the lines of a file. Its `head` shows whether it has tags or numbers."""
    first = list(_lines(head.splitlines()))
    reader = _TextReader(name, report, _is_tagged(first), _is_numbered(first))
    for line in _lines(text):
        reader.read(line)
    return reader.finish()


def _lines(text: Iterable[str]) -> Iterator[_Line]:
    for number, line in enumerate(text, 1):
        line = line.lstrip("\ufeff").rstrip()
        if len(line) > 1 and line[0] == line[-1] == '"':
            # As a spreadsheet saves a single column.
            line = line[1:-1].replace('""', '"')
        if words := clean(line):
            indent = line[: len(line) - len(line.lstrip())]
            yield _Line(number, len(indent.expandtabs(4)), words)


def _is_tagged(lines: list[_Line]) -> bool:
    """A tag needs its colon, unless there are many: "TE verde" may be a subject."""
    tags = [found for line in lines if (found := _TAG.match(line.text))]
    return any(tag[1] for tag in tags) or 4 * len(tags) > len(lines)


def _is_numbered(lines: list[_Line]) -> bool:
    numbers = [found[1] for line in lines if (found := _NUMBERED.match(line.text))]
    return 10 * len(numbers) >= 9 * len(lines) and any("." in number for number in numbers)


class _TextReader:
    def __init__(self, name: str, report: SchemeReport, is_tagged: bool, is_numbered: bool) -> None:
        self._name, self._report, self._is_tagged, self._is_numbered = name, report, is_tagged, is_numbered
        self._names = TypedNames(name)
        self._branch: list[tuple[int, Concept]] = []
        """The latest subject and those above it, each with its indentation."""
        self._tags: list[tuple[Concept, _Line, _Tag]] = []
        self._in_tag = False

    def read(self, line: _Line) -> None:
        found = _TAG.match(line.text) if self._is_tagged else None
        is_remark = line.text.startswith("#") or not any(map(str.isalnum, line.text))
        if is_remark or (not self._branch and (found or self._text_and_number(line)[0].startswith("="))):
            self._report.note("unread", f"{self._name}:{line.number}: {line.text}")
        elif found:
            tag = _Tag(_TAGS[(found[1] or found[3]).upper()], int(found[2] or found[4] or 1), found[5])
            self._tags.append((self._branch[-1][1], line, tag))
            self._in_tag = True
        elif self._in_tag and line.indent > self._tags[-1][1].indent:
            self._continue_tag(line)
        else:
            self._in_tag = False
            self._read_subject(line)

    def finish(self) -> Scheme:
        if self._is_numbered:
            self._names.nest_by_notation()
        chain: list[Concept] = []
        unused = set()
        for concept, line, (meaning, depth, value) in self._tags:
            if not value:
                continue
            if meaning in ("broader", "narrower"):
                other = self._named(value, line)
                chain = [concept] if depth == 1 or concept not in chain[:1] else chain[:depth]
                lower, upper = (chain[-1], other) if meaning == "broader" else (other, chain[-1])
                lower.parents.append(upper)
                chain.append(other)
            elif meaning == "use":
                if (other := self._named(value, line)) is not concept:
                    other.alternative += concept.preferred
                    unused.add(concept)
            else:
                self._describe(concept, line, meaning, value)
        return Scheme(self._without(unused))

    def _text_and_number(self, line: _Line) -> tuple[str, str]:
        """A line without its bullet and its number, and that number."""
        text = line.text[bullet.end() :] if (bullet := _BULLET.match(line.text)) else line.text
        numbered = _NUMBERED.match(text) if self._is_numbered else None
        return (numbered[2], numbered[1]) if numbered else (text, "")

    def _read_subject(self, line: _Line) -> None:
        text, code = self._text_and_number(line)
        text, *synonyms = f" {text}".split(" = ")
        if text.strip():
            while self._branch and self._branch[-1][0] >= line.indent:
                self._branch.pop()
            concept = self._branch[-1][1] if self._branch else None
            for part in [text] if code else list(filter(str.strip, PATH_SEPARATOR.split(text))) or [text]:
                concept = self._names.under(concept, part, line.number, code)
            self._branch += [(line.indent, concept)] if concept else []
        self._branch[-1][1].alternative += (Label(one_line(each)) for each in synonyms if each.strip())

    def _continue_tag(self, line: _Line) -> None:
        """A line that is indented beneath a tag goes on with its note, or gives it another value."""
        concept, first, tag = self._tags[-1]
        if tag.meaning in _NOTES:
            self._tags[-1] = concept, first, tag._replace(value=f"{tag.value} {line.text}".strip())
        else:
            self._tags.append((concept, first, tag._replace(value=line.text)))

    def _describe(self, concept: Concept, line: _Line, meaning: _Meaning, value: str) -> None:
        match meaning:
            case "related":
                concept.related.append(self._named(value, line))
            case "alternative":
                concept.alternative.append(Label(one_line(value)))
            case "scopeNote":
                concept.scope_notes.append(Label(value))
            case "definition":
                concept.definitions.append(Label(value))
            case "notation" if concept.notations in ([], [one_line(value)]):
                concept.notations = [one_line(value)]
            case "top":
                pass  # It follows from the parents.
            case _:
                concept.statements.append(KeptStatement(predicate=SKOS + meaning, value=value))

    def _named(self, text: str, line: _Line) -> Concept:
        """A subject need have no entry of its own."""
        return self._names.find(text) or self._names.under(None, text, line.number)

    def _without(self, unused: set[Concept]) -> list[Concept]:
        """Leave out the entries that only say which subject to use, unless more is said of them."""
        for concept in self._names.finished():
            unused.difference_update(concept.parents, concept.related)
            if concept.parents or concept.related:
                unused.discard(concept)
        for concept in unused:
            if concept.scope_notes or concept.definitions or concept.statements or concept.notations:
                self._report.note("unread", str(concept))
        return [concept for concept in self._names.concepts if concept not in unused]
