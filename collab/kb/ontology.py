"""An ontology of records as a stream of parts: what readers and FIHC yield, and writers and the store take.

The order is the XML's: the `Header`, then each `Cluster` in document order (a parent before its
children) followed by its own records, and last the `Retired` clusters.
"""

from collections.abc import Iterable
from typing import Annotated, TypeAlias

from pydantic import StringConstraints

from collab.kb.record import Record
from collab.kb.value import Value

ClusterId = Annotated[str, StringConstraints(pattern=r"^[A-Za-z][A-Za-z0-9_-]{0,63}$")]
"""It starts with a letter so that it can end an IRI in RDF/XML. XML gives `c1`, `c2`, … in document order."""


class Header(Value):
    date: str
    global_support: str
    cluster_support: str


class Link(Value):
    """A link from a cluster to a concept in an outside vocabulary."""

    iri: str
    relation: str = "exactMatch"
    """A SKOS mapping property: `exactMatch`, `closeMatch`, `broadMatch`, `narrowMatch` or `relatedMatch`."""
    label: str = ""


class Cluster(Value):
    id: ClusterId
    label: str
    parent: ClusterId | None
    level: int
    labels: dict[str, str] = {}
    """Its label in other languages, by language tag."""
    definition: str = ""
    links: tuple[Link, ...] = ()


class Retired(Value):
    """A cluster that was fused or merged away. It keeps its IRI, and points to where its records went."""

    id: ClusterId
    label: str
    successor: ClusterId | None
    """A cluster, which may be retired in its turn. None for a cluster that was empty and had no parent."""


Part: TypeAlias = Header | Cluster | Record | Retired
Ontology: TypeAlias = Iterable[Part]
