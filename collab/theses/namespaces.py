"""The namespaces of Onto4AIR2, and helpers that make its IRIs, literals and triples."""

import hashlib
import re
from functools import cache, lru_cache

from pyoxigraph import BlankNode, Literal, NamedNode, Triple

from collab.text import clean, fold

ONTO = "http://informatica.uppuebla.edu.mx/~medina/ontologias/onto4air2.owl#"
PREFIXES = {
    "onto": ONTO,
    "dcterms": "http://purl.org/dc/terms/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "owl": "http://www.w3.org/2002/07/owl#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "schema": "http://schema.org/",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}

RdfTerm = NamedNode | BlankNode | Literal


@cache
def term(name: str) -> NamedNode:
    """The IRI of a prefixed name such as `foaf:Person`."""
    prefix, _, local = name.partition(":")
    return NamedNode(PREFIXES[prefix] + local)


def triples_of(subject: NamedNode | BlankNode, predicate: str, *values: RdfTerm | None) -> list[Triple]:
    """A triple for each distinct value that is not None."""
    distinct = dict.fromkeys(values) if len(values) > 1 else values
    return [Triple(subject, term(predicate), value) for value in distinct if value is not None]


def individual(subject: NamedNode, *classes: str) -> list[Triple]:
    return triples_of(subject, "rdf:type", term("owl:NamedIndividual"), *map(term, classes))


def literal(value: str, language: str = "") -> Literal | None:
    """A literal, or None for an empty text. A malformed language tag is left off."""
    if not (value := clean(value)):
        return None
    try:
        return Literal(value, language=language or None)
    except ValueError:
        return Literal(value)


def iri_node(iri: str) -> NamedNode | None:
    """The IRI as a node, or None if it is not valid."""
    try:
        return NamedNode(iri)
    except ValueError:
        return None


@lru_cache(maxsize=2**15)
def name_key(name: str) -> str:
    """A name without its case, accents and punctuation, for comparing."""
    return " ".join(re.findall(r"\w+", fold(name))) or name


def mint(base: str, kind: str, *key: str) -> NamedNode:
    """An IRI that depends on `key` alone, so that it is the same in every file under one base."""
    digest = hashlib.sha256("\n".join(key).encode()).hexdigest()[:20]
    return NamedNode(f"{base}{kind}-{digest}")
