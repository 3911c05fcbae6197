"""Reads the RDF files that describe external sources, in AUCTORITAS's terms (Tabares Martín and others)."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

from lxml import etree

from collab import saferdf
from collab.authority.entries import EntryKind, SourceFailure, source_name
from collab.authority.external.query_parameters import check_query_parameters, check_url_parameters
from collab.errors import InputError, UserError
from collab.schemes.rdf_graph import RDF, Graph, Properties, graph_of, iri_name, literals, nodes

MAX_RDF_BYTES = 512 * 2**20
NAMESPACE = "urn:collab:sources#"
PATHS = ("expects", "results", "identifier", "label", "alternative", "note")
"""The properties whose values are XPaths into a REST service's reply."""

_TERMS = {
    *("DataSource", "Connection", "Concept", "has", "composedBy", "name", "type", "mappedTo"),
    *("endpoint", "user", "password", "userField", "passwordField", "accept", "header", "timeout", "cache"),
    *PATHS,
}
_KINDS = {
    "personal author": EntryKind.PERSONAL,
    "corporate author": EntryKind.CORPORATE,
    "controlled term": EntryKind.TERM,
    # As the paper has them.
    "autorpersonal": EntryKind.PERSONAL,
    "autorcorporativo": EntryKind.CORPORATE,
    "controlled terms": EntryKind.TERM,
}
_VARIABLE = re.compile(r"\$\{([A-Za-z_]\w*)\}")
_HEADER = re.compile(r"[A-Za-z0-9-]+: *[!-~][ -~]*")
_PASSWORD_IN_ADDRESS = re.compile(r"://[^/@]*:[^/]*@|[?&]password=(?!\$\{)")


class Protocol(Enum):
    SPARQL = auto()
    REST = auto()
    POSTGRESQL = auto()
    SQLITE = auto()
    FILE = auto()


@dataclass(frozen=True)
class Concept:
    """How to search a source for one kind of entry."""

    protocol: Protocol
    query: str
    paths: Mapping[str, str]


@dataclass(frozen=True)
class Description:
    """One source. Each `${VARIABLE}` is kept as written, so it holds no secret: see `expanded`."""

    name: str
    title: str
    folder: Path
    """Where relative paths start."""
    endpoint: str
    user: str
    password: str
    user_field: str
    password_field: str
    accept: str
    header: str
    """`Name: value`, or nothing."""
    timeout: float
    cache: float
    concepts: Mapping[EntryKind, Concept]


def expanded(text: str) -> str:
    """The text with each `${VARIABLE}` replaced from the environment.

    Raises `SourceFailure` if one is unset.
    """

    def value(found: re.Match[str]) -> str:
        if not os.environ.get(found[1]):
            raise SourceFailure(f"the environment variable {found[1]} is not set")
        return os.environ[found[1]]

    return _VARIABLE.sub(value, text)


def read_descriptions(path: Path) -> list[Description]:
    with path.open("rb") as stream, saferdf.rewindable(stream, path.name, MAX_RDF_BYTES) as whole:
        graph = saferdf.read_rdf(whole, path.name, graph_of, base="urn:collab:source/", lenient=True)
    used = {term for node in graph.values() for term in (*node, *nodes(node, RDF + "type"))}
    for term in sorted(term.removeprefix(NAMESPACE) for term in used if term.startswith(NAMESPACE)):
        if term not in _TERMS:
            raise InputError(path.name, f"{term!r} is not one of the terms that describe a source")
    descriptions = []
    for subject, properties in graph.items():
        if NAMESPACE + "DataSource" in nodes(properties, RDF + "type"):
            if subject.startswith("_:"):
                raise InputError(path.name, "a DataSource needs an IRI that ends in its name, as in <#staff>")
            try:
                descriptions.append(_description(graph, subject, path.parent))
            except UserError as error:
                raise InputError(path.name, f"source {iri_name(subject)}: {error}") from None
    if not descriptions:
        cause = f"it describes no <{NAMESPACE}DataSource>; for a vocabulary, use `collab vocabulary add`"
        raise InputError(path.name, cause)
    return descriptions


def _description(graph: Graph, subject: str, folder: Path) -> Description:
    name, source = source_name(iri_name(subject)), graph[subject]
    connections = nodes(source, NAMESPACE + "has")
    if len(connections) != 1:
        raise UserError(f"it must have one Connection, and has {len(connections)}")
    connection = graph.get(connections[0], {})
    endpoint, password = _text(connection, "endpoint", required=True), _text(connection, "password")
    if _PASSWORD_IN_ADDRESS.search(endpoint) or (password and not _VARIABLE.fullmatch(password)):
        raise UserError('keep the password in the environment, and name it: password "${MY_PASSWORD}"')
    header = _text(connection, "header")
    if header and not _HEADER.fullmatch(header):
        raise UserError('write a header as "Name: value"')

    concepts = {}
    for node in nodes(source, NAMESPACE + "composedBy"):
        properties = graph.get(node, {})
        kind = _KINDS.get(_text(properties, "type", required=True).lower())
        if kind is None:
            raise UserError('a type must be "personal author", "corporate author" or "controlled term"')
        if kind in concepts:
            raise UserError("two of its Concepts have the same type; make one of them another source")
        concepts[kind] = _concept(properties, endpoint)
    if not concepts:
        raise UserError("it is composedBy no Concept")
    return Description(
        name=name,
        title=_text(source, "name") or name,
        folder=folder,
        endpoint=endpoint,
        user=_text(connection, "user"),
        password=password,
        user_field=_text(connection, "userField"),
        password_field=_text(connection, "passwordField"),
        accept=_text(connection, "accept"),
        header=header,
        timeout=_seconds(connection, "timeout", default=5, least=0.05, most=120),
        cache=_seconds(connection, "cache", default=600, least=0, most=7 * 86_400),
        concepts=concepts,
    )


def _concept(properties: Properties, endpoint: str) -> Concept:
    paths = {name: path for name in PATHS if (path := _text(properties, name))}
    protocol = _protocol(endpoint, bool(paths))
    query = _text(properties, "mappedTo", required=protocol is not Protocol.FILE)
    if protocol is Protocol.FILE:
        if query or paths:
            raise UserError("a file takes no mappedTo; other endpoints start with http, postgresql or sqlite")
    elif protocol is Protocol.REST or query.startswith(("?", "/")):
        if not {"results", "identifier", "label"} <= paths.keys():
            raise UserError("a REST service needs the paths results, identifier and label")
        if not query.startswith(("?", "/", "&")):
            raise UserError("a REST service's mappedTo follows its endpoint, so it starts with /, ? or &")
        check_url_parameters(query)
    else:
        check_query_parameters(query, sparql=protocol is Protocol.SPARQL)
    for name, path in paths.items():
        try:
            etree.Element("reply").xpath(path)
        except etree.XPathError as error:
            raise UserError(f"its {name} is not an XPath without prefixes ({error})") from None
    return Concept(protocol, query, paths)


def _protocol(endpoint: str, has_paths: bool) -> Protocol:
    if endpoint.startswith(("http://", "https://", "${")):
        return Protocol.REST if has_paths else Protocol.SPARQL
    if endpoint.startswith(("postgresql://", "postgres://")):
        return Protocol.POSTGRESQL
    return Protocol.SQLITE if endpoint.startswith("sqlite:") else Protocol.FILE


def _text(properties: Properties, term: str, *, required: bool = False) -> str:
    predicate = NAMESPACE + term
    values = [label.text.strip() for label in literals(properties, predicate)] + nodes(properties, predicate)
    if len(set(values)) > 1 and term != "name":
        raise UserError(f"{term} is given more than once")
    if required and not any(values):
        raise UserError(f"{term} is missing")
    return values[0] if values else ""


def _seconds(properties: Properties, term: str, *, default: float, least: float, most: float) -> float:
    text = _text(properties, term) or str(default)
    if not re.fullmatch(r"\d+(\.\d+)?", text) or not least <= float(text) <= most:
        raise UserError(f"{term} must be a number of seconds from {least:g} to {most:g}")
    return float(text)
