"""Filling Onto4AIR2 from a stream of records, as one self-contained OWL 2 DL file."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO

from pyoxigraph import NamedNode, Triple

from collab.errors import UserError
from collab.kb.ontology import Cluster, Ontology
from collab.kb.record import Record
from collab.theses.agents import Directory, new_directory
from collab.theses.conflicts import Conflict, ConflictRule, ReportConflict
from collab.theses.model import model_triples, write_rdf_xml
from collab.theses.namespaces import iri_node, mint, triples_of
from collab.theses.repository import RepositoryFacts, provider_of
from collab.theses.subjects import Subjects
from collab.theses.work_types import work_class
from collab.theses.works import Work


def write_theses(
    parts: Ontology, out: IO[bytes], *, base: str, record_iri: Callable[[Record], str] | None = None
) -> list[Conflict]:
    """Write RDF/XML that is consistent whatever the records say, and return the conflicts that were resolved.

    `parts` may be bare records. The ontology's IRI is `{base}theses`, and its individuals' IRIs start with
    that, except for the works when `record_iri` is given. The same parts give the same bytes.
    """
    conflicts: dict[Conflict, None] = {}
    written: set[NamedNode] = set()

    def of_work(record: Record) -> list[Triple]:
        def report_conflict(rule: ConflictRule, message: str) -> None:
            conflicts[Conflict(record.identifier, record.title, rule, message)] = None

        node = NamedNode(record_iri(record)) if record_iri else mint(theses.base, "work", record.identifier)
        if node in written:
            report_conflict("repeated", "an earlier record has the same identifier; only that one is kept")
            return []
        written.add(node)
        # Sorted so that all that is said of the work stands together, ahead of its committee.
        triples = dict.fromkeys(theses.of_work(record, node, report_conflict))
        return sorted(triples, key=lambda triple: triple.subject != node)

    def triples() -> Iterator[Triple]:
        yield from model_triples(theses.ontology)
        for part in parts:
            if isinstance(part, Cluster):
                theses.subjects.enter(part)
            elif isinstance(part, Record):
                yield from of_work(part)
        yield from theses.of_the_rest()

    with thesis_triples(base) as theses:
        write_rdf_xml(triples(), out)
    return list(conflicts)


class ThesisTriples:
    """Describes works one by one, and at the end whom and what they named."""

    def __init__(self, ontology: NamedNode, directory: Directory) -> None:
        self.ontology, self.base, self.subjects = ontology, directory.base, Subjects()
        self._directory = directory
        self._repositories: dict[str, RepositoryFacts] = {}

    def of_work(self, record: Record, node: NamedNode, report_conflict: ReportConflict) -> list[Triple]:
        """The record is in the cluster that `subjects` entered last."""
        kind = work_class(record, report_conflict)
        triples = [*Work(record, node, kind, self._directory, report_conflict).triples()]
        triples += self.subjects.of(record, node, report_conflict)
        if provider := provider_of(record):
            if provider not in self._repositories:
                self._repositories[provider] = RepositoryFacts(
                    mint(self.base, "repository", provider), provider
                )
            self._repositories[provider].add(record, kind)
            triples += triples_of(node, "onto:isStoredIn", self._repositories[provider].node)
        return triples

    def of_the_rest(self) -> Iterator[Triple]:
        """The people, organisations, programmes, fields and repositories."""
        yield from self._directory.triples()
        yield from self.subjects.triples()
        for repository in self._repositories.values():
            yield from repository.triples()


@contextmanager
def thesis_triples(base: str) -> Iterator[ThesisTriples]:
    ontology = iri_node(base + ("theses" if base.endswith(("/", "#", ":")) else "/theses"))
    if ontology is None:
        raise UserError(f"the base must be an absolute IRI such as https://example.org/, not {base!r}")
    with new_directory(ontology.value + ("/" if "#" in ontology.value else "#")) as directory:
        yield ThesisTriples(ontology, directory)
