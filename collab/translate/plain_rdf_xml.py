"""Reads RDF/XML in slices, straight from its elements, if it is plain. See `slices`.

    <or:Crecord rdf:about="https://example.org/record/r-1">
      <dc:subject xml:lang="es">Ondas</dc:subject>
      <dcterms:creator rdf:resource="https://example.org/record/r-1#creators-1"/>
    </or:Crecord>

That is all the grammar there is: no nesting, no relative IRIs, and one attribute at most to an element.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import IO, Any

from pyoxigraph import BlankNode, Literal, NamedNode

from collab.kb.value import is_iri
from collab.translate.rdf_serialisers import SYNTAX_OF_RDF_XML
from collab.translate.rdf_spool import NODE, Description
from collab.translate.slices import NotPlain, root_of, slices
from collab.translate.terms import NAMESPACES, expand

_RDF = f"{{{NAMESPACES['rdf']}}}"
_ABOUT, _RESOURCE, _NODE_ID, _DATATYPE = (_RDF + name for name in ("about", "resource", "nodeID", "datatype"))
_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
_RESERVED = frozenset(map(expand, SYNTAX_OF_RDF_XML))
_BLANK_NODE = re.compile("[A-Za-z_][A-Za-z0-9_-]*")
_START = re.compile(rb"\s*<(?P<root>[\w:]+)\s[^<>]*>(?=\s*?(?P<indent>\n[ \t]*)<)")


def rdf_xml_slices(stream: IO[bytes]) -> Iterator[bytes]:
    """They are cut at lines that are indented as the root's first child is."""
    return slices(stream, _START, lambda start: (start["indent"] + b"<[^/]", b"</%s>" % start["root"]))


class PlainReader:
    """`name_of` takes a predicate and an example of a value. An empty name leaves such statements out."""

    def __init__(self, name_of: Callable[[str, object], str]) -> None:
        self._name_of = name_of
        self._meaning = lru_cache(maxsize=4096)(self._name_and_language)

    def descriptions(self, document: bytes) -> Iterator[Description]:
        root, meaning = root_of(document), self._meaning
        if root.tag != f"{_RDF}RDF" or root.attrib:
            raise NotPlain
        for element in root:
            said: dict[str, list[tuple[str, str]]] = {}
            if element.tag != f"{_RDF}Description":
                said["rdf:type"] = [(_iri_of(element.tag), NODE)]
            for child in element:
                value, attributes = child.text, child.items()
                if len(child) or child.tail or len(attributes) > 1:
                    raise NotPlain
                if not attributes:
                    name, language = meaning(child.tag)
                elif attributes[0][0] in (_LANGUAGE, _DATATYPE):
                    name, language = meaning(child.tag, *attributes[0])
                elif value is None:
                    value = _node(attributes, _RESOURCE)
                    name, language = meaning(child.tag, attributes[0][0])
                else:
                    raise NotPlain
                if name:
                    said.setdefault(name, []).append((value or "", language))
            if (element.text or "").strip(" \t\n") or element.tail:
                raise NotPlain
            yield _node(element.items(), _ABOUT), said

    def _name_and_language(self, tag: str, attribute: str = "", value: str = "") -> tuple[str, str]:
        predicate = _iri_of(tag)
        try:
            if attribute == _DATATYPE:
                return self._name_of(predicate, Literal("", datatype=NamedNode(value))), ""
            if attribute == _LANGUAGE:
                literal = Literal("", language=value)
                return self._name_of(predicate, literal), literal.language or ""
        except ValueError:
            raise NotPlain from None
        if attribute:
            return self._name_of(
                predicate, BlankNode("b") if attribute == _NODE_ID else NamedNode(predicate)
            ), NODE
        return self._name_of(predicate, Literal("")), ""


@lru_cache(maxsize=4096)
def _iri_of(tag: str) -> str:
    iri = tag[1:].replace("}", "", 1)
    if not tag.startswith("{") or iri in _RESERVED or not is_iri(iri):
        raise NotPlain
    return iri


def _node(attributes: Sequence[tuple[Any, Any]], by_iri: str) -> str:
    """The IRI or the blank node that an element's only attribute names."""
    if len(attributes) == 1:
        attribute, value = attributes[0]
        if is_iri(value) if attribute == by_iri else attribute == _NODE_ID and _BLANK_NODE.fullmatch(value):
            return str(value)
    raise NotPlain
