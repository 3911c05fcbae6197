"""What a release says in RDF of one thing in it: the statements of its RDF, OWL and SKOS files together.

Those about the tree are worked out once, into a SQLite file, so that a request reads only its own.
"""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from collab.kb.ontology import Cluster, KeptStatement, Retired
from collab.publish.release_index import ReleasedRecord, ReleaseIndex, new_database, select
from collab.translate import iris
from collab.translate.ontology_files import in_language
from collab.translate.plain_record import PlainRecord
from collab.translate.rdf_serialisers import Syntax, serialise
from collab.translate.rdf_writer import RdfWriter
from collab.translate.skos_writer import skos_nodes
from collab.translate.statements import BLANK, IRI, RdfNode, RdfStatement
from collab.translate.terms import OWL_TERMS, QUOTED, RDF_TERMS

_SCHEMA = "CREATE TABLE nodes (subject TEXT PRIMARY KEY, statements TEXT) WITHOUT ROWID;"


def write_tree_statements(index_file: Path, path: Path) -> None:
    index = ReleaseIndex(index_file)
    about, outline = index.about, index.outline()
    skos = skos_nodes(
        in_language(outline, index.language), about.base, title=about.title, version=about.version
    )
    nodes = _merged(chain(*(writer.ontology(outline) for writer in writers_of(index)), skos))
    with new_database(path, _SCHEMA) as database:
        rows = ((subject, json.dumps(statements)) for subject, statements in nodes.items())
        database.executemany("INSERT INTO nodes VALUES (?, ?)", rows)


@dataclass(frozen=True)
class LinkedData:
    index: ReleaseIndex
    tree_statements: Path

    def of_ontology(self, syntax: Syntax) -> str:
        base = self.index.about.base
        ontology, scheme = iris.ontology_iri(base), self.index.header.iri or iris.scheme_iri(base)
        return _serialised(self._about(base, ontology, iris.part_iri(ontology, "algorithm"), scheme), syntax)

    def of_cluster(self, id: str, syntax: Syntax) -> str:
        """With the retired clusters that it replaces, since their addresses lead to it."""
        index, base = self.index, self.index.about.base
        branch = index.branches.get(id)
        nodes: list[RdfNode] = []
        parts: list[Cluster | Retired] = [branch.cluster] if branch else [index.retired[id]]
        parts += (index.retired[each] for each in (branch.replaces if branch else ()))
        for part in parts:
            iri, address = index.iris[part.id], iris.cluster_iri(base, part.id)
            nodes += self._about(iri, iris.class_iri(base, part.id), *_subjects(part.statements))
            nodes += [(address, [("owl:sameAs", iri, IRI)])] if address != iri else []
        own = branch.own if branch else range(0)
        query = "SELECT identifier FROM records WHERE number >= ? AND number < ?"
        records = (iris.record_iri(base, each) for (each,) in select(index.path, query, own.start, own.stop))
        return _serialised([*nodes, (index.iris[id], _members(records))], syntax)

    def of_record(self, held: ReleasedRecord, syntax: Syntax) -> str:
        return _serialised(record_nodes(self.index, writers_of(self.index), held), syntax)

    def _about(self, *subjects: str) -> Iterator[RdfNode]:
        """With the blank nodes that they lead to, which have no address of their own."""
        waiting, seen = list(subjects), set(subjects)
        for subject in waiting:
            for (body,) in select(
                self.tree_statements, "SELECT statements FROM nodes WHERE subject = ?", subject
            ):
                statements = [(term, value, form) for term, value, form in json.loads(body)]
                yield subject, statements
                blanks = {value for _, value, form in statements if form == BLANK} - seen
                waiting += sorted(blanks)
                seen |= blanks


def record_nodes(index: ReleaseIndex, writers: list[RdfWriter], held: ReleasedRecord) -> list[RdfNode]:
    """What the RDF and the OWL say of a record, each thing once. Its own node comes first."""
    position = held.number - index.branches[held.cluster].own.start + 1
    plain = PlainRecord.of(held.record)
    nodes = [node for each in writers for node in each.record(plain, held.cluster, position)]
    return list(_merged([*nodes, (index.iris[held.cluster], _members([nodes[0][0]]))]).items())


def _subjects(statements: Iterable[KeptStatement]) -> Iterable[str]:
    return dict.fromkeys(each.subject for each in statements if each.subject)


def _members(records: Iterable[str]) -> list[RdfStatement]:
    return [(terms["hasRecord"], iri, IRI) for iri in records for terms in (RDF_TERMS, OWL_TERMS)]


def writers_of(index: ReleaseIndex) -> list[RdfWriter]:
    about = index.about
    return [RdfWriter(about.base, owl=owl, title=about.title, version=about.version) for owl in (False, True)]


def _merged(nodes: Iterable[RdfNode]) -> dict[str, list[RdfStatement]]:
    """Without quoted statements, since the SKOS states them."""
    merged: dict[str, dict[RdfStatement, None]] = defaultdict(dict)
    for subject, statements in nodes:
        merged[subject] |= dict.fromkeys(each for each in statements if each[0] != QUOTED)
    return {subject: list(statements) for subject, statements in merged.items()}


def _serialised(nodes: Iterable[RdfNode], syntax: Syntax) -> str:
    return "".join(serialise(_merged(nodes).items(), syntax))
