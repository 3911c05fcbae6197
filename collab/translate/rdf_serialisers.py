"""Serialises RDF nodes as RDF/XML, Turtle, N-Triples or JSON-LD.

A release is known by the digests of its files, so the bytes must be stable. The libraries' serialisers change
their output between versions, and are several times slower.

Nothing that a node holds is trusted, so no caller can spoil a file or add a statement to it. A malformed IRI,
language tag or blank node is made well-formed, and the characters that XML lacks are left out, in the same
way in each syntax.
"""

import json
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, lru_cache
from typing import Any, Literal, TypeAlias

from collab.parallel import batches
from collab.safexml import DECLARATION, attribute, encode, escape, escape_markup, is_namespace, writable
from collab.translate.iris import as_iri
from collab.translate.statements import BLANK, IRI, TERM, TEXT, RdfNode, RdfStatement, language_form
from collab.translate.terms import NAMESPACES, as_term, full_iri

Syntax: TypeAlias = Literal["xml", "turtle", "ntriples", "jsonld"]

MEDIA_TYPES: dict[Syntax, str] = {
    "xml": "application/rdf+xml",
    "turtle": "text/turtle",
    "ntriples": "application/n-triples",
    "jsonld": "application/ld+json",
}

_Namespaces: TypeAlias = Mapping[str, str]

_BLANK_NODE = re.compile("_:[A-Za-z][A-Za-z0-9_-]*")
_LAST_NAME = re.compile(r"((?:%..|[^%])*?)([A-Za-z_À-ÖØ-öø-ÿ][\w.À-ÖØ-öø-ÿ-]*+)", re.ASCII)
_MAX_PREDICATE_LENGTH = 2000
SYNTAX_OF_RDF_XML = {
    f"rdf:{name}"
    for name in (
        *("RDF", "ID", "about", "parseType", "resource", "nodeID", "datatype", "Description", "li"),
        *("aboutEach", "aboutEachPrefix", "bagID", "version", "annotation", "annotationNodeID"),
    )
}
_DATATYPES_OF_STRINGS = ("xsd:string", "rdf:langString", "rdf:dirLangString")
_NODE_FORMS = frozenset((IRI, TERM, BLANK))


def serialise(
    nodes: Iterable[RdfNode], syntax: Syntax, namespaces: _Namespaces = NAMESPACES
) -> Iterator[str]:
    """Yield the text in pieces. `namespaces` are the prefixes to declare, `rdf` among them."""
    serialiser, some = SERIALISERS[syntax](namespaces), batches((node for node in nodes if node[1]), 100)
    yield serialiser.start(next(some, [])).decode()
    yield from (serialiser.more(batch).decode() for batch in some)
    yield serialiser.end.decode()


class Serialiser(ABC):
    """A file is its `start`, any number of `more`, and its `end`. No call depends on an earlier one."""

    end = b""

    def __init__(self, namespaces: _Namespaces) -> None:
        self._namespaces = namespaces

    def start(self, nodes: Iterable[RdfNode]) -> bytes:
        """The beginning of the file, with its first nodes."""
        return self._head().encode() + self.more(nodes)

    def more(self, nodes: Iterable[RdfNode]) -> bytes:
        return encode([self._node(subject, statements) for subject, statements in nodes if statements])

    @abstractmethod
    def _head(self) -> str: ...

    @abstractmethod
    def _node(self, subject: str, statements: list[RdfStatement]) -> str: ...


@lru_cache(maxsize=1024)
def fits_rdf_xml(predicate: str) -> bool:
    """Whether it can be an element's name. If not, as with `urn:p:1`, RDF/XML leaves its statements out."""
    return _element(predicate, NAMESPACES) is not None


class _RdfXml(Serialiser):
    end = b"</rdf:RDF>\n"

    def __init__(self, namespaces: _Namespaces) -> None:
        super().__init__(namespaces)
        self._element = cache(lambda name: _element(name, namespaces))
        self._around = cache(self._around_value)

    def _head(self) -> str:
        declarations = (f"\n    xmlns:{prefix}={attribute(iri)}" for prefix, iri in self._namespaces.items())
        return f"{DECLARATION}<rdf:RDF{''.join(declarations)}>\n"

    def _node(self, subject: str, statements: list[RdfStatement]) -> str:
        opening = closing = "rdf:Description"
        predicate, value, form = statements[0]
        if predicate == "rdf:type" and form == TERM and (kind := self._element(value)):
            (opening, closing), statements = kind, statements[1:]
        node = _subject(subject)
        about = f'nodeID="{node[2:]}"' if node.startswith("_:") else f'about="{escape_markup(node)}"'
        pieces, around = [f"  <{opening} rdf:{about}>\n"], self._around
        for predicate, value, form in statements:
            before, after = around(predicate, form)
            if form in _NODE_FORMS:
                value = (
                    as_iri(value)
                    if form == IRI
                    else full_iri(value)
                    if form == TERM
                    else _blank_node(value)[2:]
                )
            if before:
                pieces += before, escape_markup(value), after
        pieces.append(f"  </{closing}>\n")
        return "".join(pieces)

    def _around_value(self, predicate: str, form: str) -> tuple[str, str]:
        """What goes before a value and after it. Both are empty if the predicate cannot be an element."""
        if not (element := self._element(predicate)):
            return "", ""
        start, end = element
        if form in _NODE_FORMS:
            return f'    <{start} rdf:{"nodeID" if form == BLANK else "resource"}="', '"/>\n'
        if form := form and _literal_form(form):
            start += (
                f' xml:lang="{form[1:]}"' if form[0] == "@" else f' rdf:datatype="{escape(full_iri(form))}"'
            )
        return f"    <{start}>", f"</{end}>\n"


def _element(name: str, namespaces: _Namespaces) -> tuple[str, str] | None:
    """What stands in the start tag and in the end tag of a predicate's or a class's element."""
    if term := _declared_term(name, namespaces):
        return None if term in SYNTAX_OF_RDF_XML else (term, term)
    iri = full_iri(name)
    found = _LAST_NAME.fullmatch(iri) if len(iri) <= _MAX_PREDICATE_LENGTH else None
    if not (found and is_namespace(found[1])):
        return None
    return f"p:{found[2]} xmlns:p={attribute(found[1])}", f"p:{found[2]}"


class _Turtle(Serialiser):
    def __init__(self, namespaces: _Namespaces) -> None:
        super().__init__(namespaces)
        self._spell = cache(lambda name: _declared_term(name, self._namespaces) or f"<{full_iri(name)}>")
        self._around = cache(self._around_value)

    def more(self, nodes: Iterable[RdfNode]) -> bytes:
        # Some parsers end a line at Unicode's two separators, and `saferdf` counts `<<(` wherever it stands.
        data = super().more(nodes).replace(b"<<(", rb"<<\u0028")
        return data.replace("\u2028".encode(), rb"\u2028").replace("\u2029".encode(), rb"\u2029")

    def _head(self) -> str:
        return "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in self._namespaces.items())

    def _node(self, subject: str, statements: list[RdfStatement]) -> str:
        return f"\n{_turtle_subject(subject)}\n    " + " ;\n    ".join(self._lines(statements)) + " .\n"

    def _lines(self, statements: list[RdfStatement]) -> list[str]:
        lines, around = [], self._around
        for predicate, value, form in statements:
            before, after = around(predicate, form)
            if form in _NODE_FORMS:
                value = (
                    as_iri(value)
                    if form == IRI
                    else self._spell(value)
                    if form == TERM
                    else _blank_node(value)
                )
            elif "\n" in value or '"' in value or "\\" in value or "\t" in value:
                value = (
                    value.replace("\\", r"\\").replace('"', r"\"").replace("\n", r"\n").replace("\t", r"\t")
                )
            lines.append(f"{before}{value}{after}")
        return lines

    def _around_value(self, predicate: str, form: str) -> tuple[str, str]:
        verb = "a" if predicate == "rdf:type" and self._namespaces else self._spell(predicate)
        if form in _NODE_FORMS:
            return (f"{verb} <", ">") if form == IRI else (f"{verb} ", "")
        form = form and _literal_form(form)
        return f'{verb} "', f'"^^{self._spell(form)}' if form and form[0] != "@" else f'"{form}'


class _NTriples(_Turtle):
    """Turtle with no prefixes, and with the subject on every line."""

    def __init__(self, _: _Namespaces) -> None:
        super().__init__({})

    def _node(self, subject: str, statements: list[RdfStatement]) -> str:
        start = f"{_turtle_subject(subject)} "
        return start + f" .\n{start}".join(self._lines(statements)) + " .\n"


def _turtle_subject(subject: str) -> str:
    return _blank_node(subject) if subject.startswith("_:") else f"<{as_iri(subject)}>"


class _JsonLd(Serialiser):
    """One node a line, with keys in the order that lets a parser stream."""

    end = b"\n]}\n"

    def __init__(self, namespaces: _Namespaces) -> None:
        super().__init__(namespaces)
        self._spell = cache(lambda name: _declared_term(name, namespaces) or full_iri(name))
        self._prefixes = tuple(f"{prefix}:" for prefix in namespaces)

    def start(self, nodes: Iterable[RdfNode]) -> bytes:
        return self._head().encode() + self.more(nodes).removeprefix(b",")

    def _head(self) -> str:
        return f'{{"@context": {json.dumps(dict(self._namespaces), indent=2)},\n"@graph": ['

    def _node(self, subject: str, statements: list[RdfStatement]) -> str:
        # An IRI such as `dc:title` would be taken for a prefixed name, so its node does without the context.
        if subject.startswith(self._prefixes) or any(
            value.startswith(self._prefixes) for _, value, form in statements if form == IRI
        ):
            return ",\n" + _to_json({"@context": None, **_json_node(subject, statements, full_iri)})
        return ",\n" + _to_json(_json_node(subject, statements, self._spell))


def _json_node(subject: str, statements: list[RdfStatement], spell: Callable[[str], str]) -> dict[str, Any]:
    node: dict[str, Any] = {"@type": [], "@id": _subject(subject)}
    for predicate, value, form in statements:
        if form in (IRI, TERM):
            iri = as_iri(value) if form == IRI else spell(value)
            key, written = ("@type", iri) if predicate == "rdf:type" else (spell(predicate), {"@id": iri})
        elif form == BLANK:
            key, written = spell(predicate), {"@id": _blank_node(value)}
        else:
            key, written = spell(predicate), _json_literal(writable(value), form, spell)
        node.setdefault(key, []).append(written)
    return {key: values[0] if len(values) == 1 else values for key, values in node.items() if values}


def _json_literal(text: str, form: str, spell: Callable[[str], str]) -> str | dict[str, str]:
    if not (form := form and _literal_form(form)):
        return text
    if form[0] == "@":
        return {"@value": text, "@language": form[1:]}
    return {"@type": spell(form), "@value": text}


def _subject(subject: str) -> str:
    return _blank_node(subject) if subject.startswith("_:") else as_iri(subject)


def _blank_node(name: str) -> str:
    """Any name that some syntax would refuse is written in hexadecimal, after a mark that no other has."""
    return name if _BLANK_NODE.fullmatch(name) else f"_:_{name.encode(errors='surrogatepass').hex()}"


@lru_cache(maxsize=1024)
def _literal_form(form: str) -> str:
    if form.startswith("@"):
        return language_form(form[1:])
    return TEXT if as_term(form) in _DATATYPES_OF_STRINGS else as_term(form)


def _declared_term(name: str, namespaces: _Namespaces) -> str:
    """A name with its prefix, or an empty text if the file declares none for it."""
    term = as_term(name)
    return term if term != full_iri(term) and term.partition(":")[0] in namespaces else ""


_to_json = json.JSONEncoder(ensure_ascii=False).encode
SERIALISERS: dict[Syntax, Callable[[_Namespaces], Serialiser]] = {
    "xml": _RdfXml,
    "turtle": _Turtle,
    "ntriples": _NTriples,
    "jsonld": _JsonLd,
}
