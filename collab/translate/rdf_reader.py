"""Rebuilds an ontology of records from its RDF or its OWL, whatever the order of the statements."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import chain, count, islice
from typing import Any

from collab import limits
from collab.errors import InputError
from collab.kb.ontology import Cluster, Header, Link, Retired
from collab.kb.value import is_iri
from collab.text import one_line
from collab.translate import iris
from collab.translate.concepts import related_both_ways
from collab.translate.datestamps import parse_day
from collab.translate.kept_statements import from_annotations
from collab.translate.levels import Levels, check_count, parse_level
from collab.translate.owl_model import ANNOTATIONS, CLASSES, CLUSTER_TERMS, PROPERTIES
from collab.translate.plain_record import AGENT_FIELDS, PlainRecord
from collab.translate.rdf_spool import PropertyValues, RdfSpool, SpooledRecord, unpacked
from collab.translate.record_terms import FIELD_TERMS, read_other_fields
from collab.translate.record_view import Identifiers, RecordView
from collab.translate.scheme_terms import IMPRINT_TERMS, read_imprint
from collab.translate.statements import bcp47_tag
from collab.translate.terms import MAPPINGS, OWL_TERMS, POSITION, RDF_TERMS, expand, spellings
from collab.translate.xml_marks import seem_own_names

_RELATIONS = {term: relation for relation, term in MAPPINGS.items()}
_TRUE = ("true", "1")


def new_spool() -> RdfSpool:
    """An empty spool that stores both `or:hasTitle` and `oor:title` as `title`, their name in the XML."""

    def by_iri(names: list[str]) -> dict[str, str]:
        pairs = [(expand(terms[name]), name) for name in names for terms in (RDF_TERMS, OWL_TERMS)]
        return {spelling: name for iri, name in pairs for spelling in spellings(iri)}

    added = {expand(term): term for term in (*ANNOTATIONS, *CLUSTER_TERMS)}
    agent_terms = [FIELD_TERMS[field] for field in AGENT_FIELDS]
    return RdfSpool(by_iri([each.name for each in PROPERTIES]) | added, by_iri(list(CLASSES)), agent_terms)


class RdfReader:
    """Reads an ontology from a filled spool. Parsed RDF has no lines, so an error names an IRI instead."""

    def __init__(self, spool: RdfSpool, name: str) -> None:
        self._spool, self._name = spool, name
        found = list(islice(spool.subjects("ontologyofrecords"), 2))
        if len(found) != 1:
            reason = "more than one ontology of records" if found else "no ontology of records"
            raise InputError(name, f"this RDF holds {reason} (a resource of the class OntologyOfRecords)")
        self._iri, self._ontology = found[0], spool.about(found[0])
        self.base = iris.base_of(self._iri)
        self.title = one_line(self._ontology.first("dcterms:title"))
        self._imprint = read_imprint(self._ontology)

    def parts(self) -> Iterator[Header | Cluster | SpooledRecord | Retired]:
        """Yield the parts. A record is checked in full only by `unpack`."""
        with self._at(self._iri):
            header = self._header()
            live, gone = self._living_clusters(), self._retired_clusters()
            check_count(self._spool.record_count(), limits.MAX_RECORDS, "records")
        gone = {iri: values for iri, values in gone.items() if iri not in live}
        ids = _ids(live | gone)
        clusters = self._tree(live, ids)
        retired = self._retired(gone, ids)
        self._check_membership(live)
        own_names = self._ontology.first("collab:ownNames")
        yield header.but(
            own_names=own_names in _TRUE if own_names else seem_own_names(list(clusters.values()))
        )
        identifiers = Identifiers()
        for iri, cluster in clusters.items():
            yield cluster
            for record in self._spool.records_of(iri):
                yield self._identified(record, identifiers)
        yield from retired

    def unpack(self, record: SpooledRecord) -> PlainRecord:
        """It does not touch the spool, so it may run on any core."""
        iri, identifier, packed = record
        values = unpacked(packed[iri])
        try:
            if not values:
                raise ValueError("a cluster holds this record, but the file does not describe it")
            texts = {name: values.one(name) for name in RecordView._fields}
            texts["identifier"], texts["datestamp"] = identifier, parse_day(texts["datestamp"])
            view = RecordView._make(texts.values())
            return read_other_fields(view, values, lambda agent: unpacked(packed[agent]))
        except ValueError as error:
            raise self._refusal(iri, str(error)) from None

    def _header(self) -> Header:
        if not (algorithm := self._spool.about(self._ontology.one("hasAlgorithm"))):
            raise ValueError("it has no algorithm")
        return Header(
            date=parse_day(self._ontology.one("date")),
            global_support=one_line(algorithm.one("globalsupport")),
            cluster_support=one_line(algorithm.one("clustersupport")),
            title=one_line(self._ontology.first("dcterms:alternative")) or self.title,
            imprint=self._imprint,
            iri=next(filter(is_iri, self._ontology.all("collab:scheme")), ""),
            statements=from_annotations(self._ontology, IMPRINT_TERMS),
        )

    def _living_clusters(self) -> dict[str, PropertyValues]:
        typed = islice(self._spool.subjects("cluster"), limits.MAX_CLUSTERS + 1)
        found = dict.fromkeys(chain((iri for iri, _ in self._ontology.get("hasCluster", ())), typed))
        if not found:
            raise ValueError("it has no cluster")
        check_count(len(found), limits.MAX_CLUSTERS, "clusters")
        return self._by_position(list(found))

    def _retired_clusters(self) -> dict[str, PropertyValues]:
        subjects = self._spool.subjects("owl:deprecated")
        deprecated = (iri for iri in subjects if _id(iri, self._spool.about(iri)))
        found = list(islice(deprecated, limits.MAX_CLUSTERS + 1))
        check_count(len(found), limits.MAX_CLUSTERS, "retired clusters")
        described = self._by_position(found).items()
        return {iri: values for iri, values in described if values.one("owl:deprecated") in _TRUE}

    def _by_position(self, subjects: list[str]) -> dict[str, PropertyValues]:
        described = [(iri, self._spool.about(iri)) for iri in subjects]
        return dict(sorted(described, key=lambda pair: pair[1].position()))

    def _tree(self, live: dict[str, PropertyValues], ids: dict[str, str]) -> dict[str, Cluster]:
        """The clusters by IRI, in document order."""
        children: dict[str, list[str]] = {}
        for iri, values in live.items():
            with self._at(iri):
                values.one("label")  # If two clusters share an IRI, this gives the clearest error.
                further = values.get("collab:furtherParent", ())
                first = [each for each in values.get("skos:broader", ()) if each not in further]
                parent = first[0][0] if PropertyValues({"skos:broader": first}).one("skos:broader") else ""
                if parent and parent not in live:
                    raise ValueError(f"its parent <{parent}> is not a cluster of this ontology")
            children.setdefault(parent, []).append(iri)
        levels, clusters, living = Levels(), dict[str, Cluster](), {iri: ids[iri] for iri in live}
        pending: list[tuple[str, str | None]] = [(iri, None) for iri in reversed(children.get("", []))]
        while pending:
            iri, parent_id = pending.pop()
            with self._at(iri):
                level = parse_level(live[iri].one("level"))
                if levels.place(ids[iri], level) != parent_id:
                    raise ValueError(f"its level, {level}, does not agree with its parent (skos:broader)")
                values, label = live[iri], one_line(live[iri].one("label"))
                further_parents = _ends(values, "collab:furtherParent", living) & _ends(
                    values, "skos:broader", living
                )
                clusters[iri] = Cluster(
                    **self._description(iri, values, label),
                    id=ids[iri],
                    parent=parent_id,
                    level=level,
                    further_parents=sorted(further_parents),
                    related=_ends(values, "skos:related", living),
                )
            pending += [(child, ids[iri]) for child in reversed(children.get(iri, []))]
        for iri in live:
            if iri not in clusters:
                raise self._refusal(iri, "its parents (skos:broader) go round in a circle")
        related = related_both_ways(clusters.values())
        return {iri: each.but(related=tuple(related[each.id])) for iri, each in clusters.items()}

    def _description(self, iri: str, values: PropertyValues, label: str) -> dict[str, Any]:
        """The fields that living and retired clusters share."""
        links = [
            Link(iri=target, relation=_RELATIONS[term], label=self._name_of_target(target))
            for term in values
            if term in _RELATIONS
            for target in values.all(term)
        ]
        labels = {bcp47_tag(tag): one_line(text) for text, tag in values.texts("skos:prefLabel")}
        languages = [tag for tag, names in self._names(values, "rdfs:label").items() if label in names]
        notes = self._by_language(values, "skos:scopeNote")
        return {
            "label": label,
            "labels": {tag: text for tag, text in labels.items() if tag},
            "definition": "\n\n".join(values.all("skos:definition")),
            "links": links,
            "label_language": min(languages, default=""),
            "alt_labels": self._names(values, "skos:altLabel"),
            "hidden_labels": self._names(values, "skos:hiddenLabel"),
            "notation": one_line(values.first("skos:notation")),
            "scope_notes": {tag: "\n\n".join(texts) for tag, texts in notes.items()},
            "iri": values.first("collab:unusedIri") or (iri if "collab:id" in values and is_iri(iri) else ""),
            "statements": from_annotations(values, CLUSTER_TERMS),
        }

    def _name_of_target(self, iri: str) -> str:
        target = self._spool.about(iri)
        return "" if POSITION in target else min(target.all("rdfs:label"), default="")

    def _names(self, values: PropertyValues, term: str) -> dict[str, list[str]]:
        return {tag: list(map(one_line, names)) for tag, names in self._by_language(values, term).items()}

    def _by_language(self, values: PropertyValues, term: str) -> dict[str, list[str]]:
        """The texts by tag. Those in the ontology's own language are under the empty one."""
        texts: dict[str, list[str]] = {}
        for text, given in values.texts(term):
            tag = bcp47_tag(given).lower()
            if text:
                texts.setdefault("" if self._imprint and tag == self._imprint.language else tag, []).append(
                    text
                )
        return texts

    def _retired(self, gone: dict[str, PropertyValues], ids: dict[str, str]) -> list[Retired]:
        retired = []
        for iri, values in gone.items():
            with self._at(iri):
                successor = values.one("dcterms:isReplacedBy")
                if successor and successor not in ids:
                    raise ValueError(f"its successor <{successor}> is not a cluster of this ontology")
                described = self._description(iri, values, one_line(values.first("rdfs:label")))
                retired.append(Retired(**described, id=ids[iri], successor=ids.get(successor)))
        successors = {each.id: each.successor for each in retired}
        for iri in gone:
            trail: set[str | None] = set()
            step: str | None = ids[iri]
            while step is not None and step in successors:
                trail.add(step)
                if (step := successors.pop(step)) in trail:
                    raise self._refusal(iri, "its successors (dcterms:isReplacedBy) go round in a circle")
        return retired

    def _check_membership(self, live: dict[str, PropertyValues]) -> None:
        faults = {
            "it has records but is not a cluster": (
                iri for iri in self._spool.clusters_with_records() if iri not in live
            ),
            "the record is in more than one cluster (hasRecord)": self._spool.records_in_two_clusters(),
            "the record is in no cluster (hasRecord)": self._spool.records_in_no_cluster(),
        }
        for reason, culprits in faults.items():
            if culprit := next(culprits, None):
                raise self._refusal(culprit, reason)

    def _identified(self, record: SpooledRecord, identifiers: Identifiers) -> SpooledRecord:
        iri, identifier, packed = record
        identifier = identifier or identifiers.make(self.unpack(record).view)
        try:
            identifiers.admit(identifier)
        except ValueError as error:
            raise self._refusal(iri, str(error)) from None
        return iri, identifier, packed

    @contextmanager
    def _at(self, iri: str) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            raise self._refusal(iri, str(error)) from None

    def _refusal(self, iri: str, reason: str) -> InputError:
        return InputError(self._name, f"<{iri}>: {reason}")


def _ends(values: PropertyValues, term: str, ids: Mapping[str, str]) -> set[str]:
    return {ids[iri] for iri, _ in values.get(term, ()) if iri in ids}


def _id(iri: str, values: PropertyValues) -> str | None:
    stated = values.first("collab:id")
    return stated if re.fullmatch(iris.CLUSTER_ID, stated) else iris.cluster_id(iri)


def _ids(clusters: Mapping[str, PropertyValues]) -> dict[str, str]:
    """Each cluster's id, by its IRI. One that has no id, as when added in an editor, gets a free one."""
    owners: dict[str | None, str] = {}
    for iri, values in clusters.items():
        owners.setdefault(_id(iri, values), iri)
    own = {iri: cluster_id for cluster_id, iri in owners.items() if cluster_id}
    free = (f"c{number}" for number in count(1) if f"c{number}" not in owners)
    return {iri: own.get(iri) or next(free) for iri in clusters}
