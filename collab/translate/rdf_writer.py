"""Writes an ontology of records as RDF or OWL. The two differ in their terms, and OWL adds classes."""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator
from typing import IO

from collab.kb.ontology import Cluster, Header, KeptStatement, Ontology, Retired
from collab.kb.record import Record
from collab.translate import concepts, iris
from collab.translate.concepts import DEPRECATED, ConceptIris
from collab.translate.datestamps import day_or_nothing
from collab.translate.kept_statements import as_annotations
from collab.translate.one_pass import MAX_RUN, Run, TreePart
from collab.translate.owl_model import ANNOTATIONS, CLUSTER_TERMS, owl_model
from collab.translate.plain_record import PlainRecord
from collab.translate.rdf_serialisers import Serialiser
from collab.translate.record_terms import describe_other_fields
from collab.translate.scheme_terms import IMPRINT_TERMS, Version, describe_imprint, language_of
from collab.translate.statements import IRI, TERM, TEXT, RdfNode, RdfStatement, integer, is_a, language_form
from collab.translate.terms import MAPPINGS, OWL_TERMS, POSITION, RDF_TERMS, full_iri

_DECIMAL = re.compile(r"(0|[1-9][0-9]*)(\.[0-9]+)?")


class RdfWriter:
    """Turns one ontology's parts into RDF nodes, for `serialise`. Only the OWL states the `version`."""

    def __init__(
        self, base: str, *, owl: bool = False, title: str = "", version: Version | None = None
    ) -> None:
        self._base, self._owl, self._title, self._version = base, owl, title, version
        self._terms = OWL_TERMS if owl else RDF_TERMS
        self._ontology = iris.ontology_iri(base)
        self._language = ""
        self._iris = ConceptIris(base)
        self._kept_terms: dict[str, None] = {}
        self._children: Counter[str | None] = Counter()
        self._clusters: list[Cluster] = []
        self._gone: dict[str, Retired] = {}

    def ontology(self, parts: Ontology) -> Iterator[RdfNode]:
        """The nodes of the whole tree, without its records."""
        for part in parts:
            if not isinstance(part, Record):
                yield from self.part(part)
        yield from self.last_nodes()

    def part(self, part: TreePart) -> Iterator[RdfNode]:
        if isinstance(part, Cluster):
            self._clusters.append(part)
            self._children[part.parent] += 1
            yield from self._cluster(part, self._children[part.parent])
        elif isinstance(part, Retired):
            self._gone[part.id] = part
        else:
            yield from self._header(part)

    def members(self, records: list[str]) -> RdfNode:
        """That the latest cluster holds the records with these IRIs."""
        term = self._terms["hasRecord"]
        return self._iris[self._clusters[-1].id], [(term, iri, IRI) for iri in records]

    def last_nodes(self) -> Iterator[RdfNode]:
        """These can name any cluster, so they wait until every IRI is known."""
        clusters, retired = self._clusters, self._gone
        yield from self._edges(clusters)
        yield from self._retired(retired, clusters[0])
        yield from self._link_labels([*clusters, *retired.values()])
        for term in self._kept_terms if self._owl else ():
            yield full_iri(term), [is_a("owl:AnnotationProperty")]

    def record(self, record: PlainRecord, cluster_id: str, position: int) -> list[RdfNode]:
        """The record's own node, then its agents'."""
        title, subject, description, identifier, url, provider, metadata_format, day = record.view
        iri, terms = iris.record_iri(self._base, identifier), self._terms
        statements = self._typed("record")
        if self._owl:
            statements.append(("rdf:type", iris.class_iri(self._base, cluster_id), IRI))
            statements.append(("rdfs:label", title or identifier, TEXT))
        statements.append((terms["title"], title, TEXT))
        if subject:
            statements.append((terms["subject"], subject, TEXT))
        if description:
            statements.append((terms["description"], description, TEXT))
        statements += (
            (terms["identifier"], identifier, TEXT),
            # A reasoner refuses the whole file over one `xsd:anyURI` that has a space in it.
            (terms["url"], url, TEXT if self._owl else "xsd:anyURI"),
            (terms["dataprovider"], provider, TEXT),
            (terms["metadataformat"], metadata_format, TEXT),
            *self._day(terms["datestamp"], day),
            integer(POSITION, position),
        )
        return [(iri, statements), *describe_other_fields(record, iri, statements)]

    def _cluster(self, cluster: Cluster, position: int) -> Iterator[RdfNode]:
        iri, name = self._iris.add(cluster), self._name(cluster)
        statements = self._typed("cluster")
        statements += [
            (self._terms["label"], cluster.label, TEXT),
            integer(self._terms["level"], cluster.level),
        ]
        if cluster.parent:
            statements.append(("skos:broader", self._iris[cluster.parent], IRI))
        statements += [integer(POSITION, position), *self._description(cluster)]
        # The thesis's `label` is a plain string, so the label is said again with its language.
        is_named = self._owl or (cluster.label and name[2])
        yield self._ontology, [(self._terms["hasCluster"], iri, IRI)]
        yield iri, [*statements, name] if is_named else statements
        if not self._owl:
            return
        above = (iris.class_iri(self._base, cluster.parent), IRI) if cluster.parent else ("oor:record", TERM)
        statements = [is_a("owl:Class"), ("rdfs:subClassOf", *above), ("rdfs:isDefinedBy", iri, IRI), name]
        statements += [("rdfs:label", label, form) for form, label in concepts.translations(cluster).items()]
        if cluster.definition:
            statements.append(("skos:definition", cluster.definition, language_form(self._language)))
        statements += [("rdfs:seeAlso", link.iri, IRI) for link in cluster.links]
        yield iris.class_iri(self._base, cluster.id), statements

    def _name(self, cluster: Cluster) -> RdfStatement:
        if name := cluster.label or self._title:
            return "rdfs:label", name, language_form(cluster.label_language or self._language)
        return "rdfs:label", cluster.id, TEXT

    def _description(self, part: Cluster | Retired) -> list[RdfStatement]:
        statements = [("collab:id", part.id, TEXT)] if part.iri else []
        if part.iri not in ("", self._iris[part.id]):
            statements.append(("collab:unusedIri", part.iri, TEXT))
        statements += concepts.description(part, self._language)
        statements += [("skos:prefLabel", label, form) for form, label in concepts.translations(part).items()]
        statements += [(MAPPINGS[link.relation], link.iri, IRI) for link in part.links]
        return statements + self._kept(part.statements, CLUSTER_TERMS)

    def _kept(self, statements: Iterable[KeptStatement], ours: Container[str]) -> list[RdfStatement]:
        annotations = as_annotations(statements, ours)
        undeclared = (term for term, *_ in annotations if term not in ANNOTATIONS)
        self._kept_terms |= dict.fromkeys(term for term in undeclared if not term.startswith("rdfs:"))
        return annotations

    def _edges(self, clusters: list[Cluster]) -> Iterator[RdfNode]:
        related = concepts.related_both_ways(clusters)
        for cluster in clusters:
            parents = [id for id in cluster.further_parents if id in self._iris]
            terms = ("skos:broader", "collab:furtherParent")
            statements = [(term, self._iris[id], IRI) for id in parents for term in terms]
            statements += [("skos:related", self._iris[id], IRI) for id in related[cluster.id]]
            yield self._iris[cluster.id], statements
            if self._owl:
                above = [("rdfs:subClassOf", iris.class_iri(self._base, id), IRI) for id in parents]
                yield iris.class_iri(self._base, cluster.id), above

    def _retired(self, retired: dict[str, Retired], first: Cluster) -> Iterator[RdfNode]:
        replacements = concepts.replacements(retired, first)
        for position, gone in enumerate(retired.values(), 1):
            iri, heir = self._iris.add(gone), replacements[gone.id]
            name = "rdfs:label", gone.label, language_form(gone.label_language or self._language)
            statements = [is_a("owl:NamedIndividual")] if self._owl else []
            statements += [integer(POSITION, position), name, DEPRECATED, *self._description(gone)]
            yield iri, statements + ([("dcterms:isReplacedBy", self._iris[heir], IRI)] if heir else [])
            if self._owl:
                statements = [is_a("owl:Class"), name, DEPRECATED]
                statements += (
                    [("dcterms:isReplacedBy", iris.class_iri(self._base, heir), IRI)] if heir else []
                )
                yield iris.class_iri(self._base, gone.id), statements

    def _link_labels(self, parts: Iterable[Cluster | Retired]) -> Iterator[RdfNode]:
        """A link to something in this file does not give it a second name."""
        labels: dict[str, dict[RdfStatement, None]] = defaultdict(dict)
        for link in (link for part in parts for link in part.links if link.label):
            labels[iris.as_iri(link.iri)]["rdfs:label", link.label, TEXT] = None
        return ((iri, list(names)) for iri, names in labels.items() if not self._iris.is_taken(iri))

    def _header(self, header: Header) -> Iterator[RdfNode]:
        self._language, self._iris = language_of(header), ConceptIris(self._base, header.iri)
        terms, algorithm = self._terms, iris.part_iri(self._ontology, "algorithm")
        imprint, day = describe_imprint(header, self._title), day_or_nothing(header.date)
        self._title = self._title or header.title
        if self._owl:
            statements = [is_a("owl:Ontology"), *imprint, *self._day("dcterms:created", day)]
            if version := self._version:
                statements += [("owl:versionIRI", version.iri, IRI), *version.statements()]
                statements += self._day("dcterms:modified", str(version.modified))
            yield self._base, statements
            yield from owl_model()
        statements = [*self._typed("ontologyofrecords"), *imprint, *self._day(terms["date"], day)]
        statements.append(("collab:ownNames", str(header.own_names).lower(), "xsd:boolean"))
        statements += [("collab:scheme", header.iri, IRI)] if header.iri else []
        statements += self._kept(header.statements, IMPRINT_TERMS)
        yield self._ontology, [*statements, (terms["hasAlgorithm"], algorithm, IRI)]
        statements = [*self._typed("algorithm"), (terms["name"], "FIHC", TEXT)]
        statements.append(_number(terms["globalsupport"], header.global_support))
        yield algorithm, [*statements, _number(terms["clustersupport"], header.cluster_support)]

    def _typed(self, name: str) -> list[RdfStatement]:
        kind = is_a(self._terms[name])
        return [is_a("owl:NamedIndividual"), kind] if self._owl else [kind]

    def _day(self, term: str, day: str) -> list[RdfStatement]:
        """A statement of a date. OWL 2 has no `xsd:date`, so there it is that day's midnight."""
        value = (f"{day}T00:00:00Z", "xsd:dateTime") if self._owl else (day, "xsd:date")
        return [(term, *value)] if day else []


class RdfFileWriter:
    """Writes the nodes to a file. A cluster lists its records after each thousand, and after the last."""

    def __init__(self, out: IO[bytes], nodes: RdfWriter, serialiser: Serialiser) -> None:
        self._out, self._nodes, self._serialiser = out, nodes, serialiser
        self._unlisted: list[str] = []

    def write_part(self, part: TreePart) -> None:
        self._list_records()
        serialise = self._serialiser.start if isinstance(part, Header) else self._serialiser.more
        self._out.write(serialise(self._nodes.part(part)))

    def render(self, run: Run) -> tuple[bytes, list[str]]:
        """The records' text, and their IRIs."""
        nodes, record_iris = [], []
        for position, record in enumerate(run.records, run.start):
            described = self._nodes.record(record, run.cluster_id, position)
            record_iris.append(described[0][0])
            nodes += described
        return self._serialiser.more(nodes), record_iris

    def write_run(self, rendered: tuple[bytes, list[str]]) -> None:
        self._out.write(rendered[0])
        self._unlisted += rendered[1]
        if len(self._unlisted) == MAX_RUN:
            self._list_records()

    def finish(self) -> None:
        self._list_records()
        self._out.write(self._serialiser.more(self._nodes.last_nodes()) + self._serialiser.end)

    def _list_records(self) -> None:
        if self._unlisted:
            self._out.write(self._serialiser.more([self._nodes.members(self._unlisted)]))
            self._unlisted = []


def _number(term: str, text: str) -> RdfStatement:
    """A support as a number, or as text if it is not one, which the DTD allows."""
    if found := _DECIMAL.fullmatch(text):
        return term, text, "xsd:decimal" if found[2] else "xsd:integer"
    return term, text, TEXT
