"""One record as a work, with its authors, advisors and committee.

Whatever would make the file inconsistent is reported and left out here. Nobody is stated to be an
`Advisor` or a `CommitteeMember`: a reasoner infers both.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from pyoxigraph import NamedNode, Triple

from collab.kb.record import Agent, Record
from collab.theses.agents import Directory, affiliation_of, is_organisation
from collab.theses.conflicts import ReportConflict
from collab.theses.namespaces import individual, literal, mint, term, triples_of
from collab.theses.work_types import MASTERS, THESIS_CLASSES, with_article

_REVIEWERS = {"advisor": "advisor", "committee": "committee member"}


@dataclass
class Work:
    record: Record
    node: NamedNode
    kind: str
    directory: Directory
    report_conflict: ReportConflict

    def triples(self) -> Iterator[Triple]:
        yield from self._description()
        thesis = self.kind in THESIS_CLASSES
        authors: dict[NamedNode, None] = {}
        for agent in self.record.creators:
            if is_organisation(agent):
                creator = self.directory.agent(agent, "foaf:Organization")
            else:
                creator = self._person(agent, "onto:Student" if thesis else "foaf:Person")
                authors[creator] = None
            yield from triples_of(self.node, "dcterms:creator", creator)
        for position, author in enumerate(authors):
            self.directory.add(author, "onto:isCoauthorOf" if position else "onto:isFirstAuthorOf", self.node)

        for agent in self.record.contributors:
            if thesis and agent.role in _REVIEWERS:
                continue
            if agent.role in _REVIEWERS:
                self.report_conflict(
                    "not-a-thesis",
                    f"it names {agent.name} as its {_REVIEWERS[agent.role]}, "
                    f"but it is {with_article(self.kind)} and only a thesis has one; kept as a contributor",
                )
            kind = "foaf:Organization" if is_organisation(agent) else "foaf:Agent"
            yield from triples_of(self.node, "dcterms:contributor", self.directory.agent(agent, kind))
        if thesis:
            self._check_complete(bool(authors))
            yield from self._degree(list(authors))
            yield from self._reviewers(list(authors))

    def _description(self) -> Iterator[Triple]:
        record, node = self.record, self.node
        title = literal(record.title, record.title_language)
        yield from individual(node, self.kind, *(["onto:Thesis"] if self.kind in THESIS_CLASSES else []))
        yield from triples_of(node, "rdfs:label", title or literal(record.identifier))
        yield from triples_of(node, "onto:identifier", literal(record.identifier))
        yield from triples_of(node, "onto:title", title)
        for predicate, texts in (
            ("onto:alternativeTitle", record.other_titles),
            ("onto:abstract", record.abstracts),
            ("onto:keyword", record.keywords),
        ):
            yield from triples_of(node, predicate, *(literal(each.value, each.language) for each in texts))
        yield from triples_of(node, "onto:language", *map(literal, record.languages))
        yield from triples_of(node, "onto:url", literal(record.url))
        yield from triples_of(node, "onto:publicationDate", literal(record.published))

    def _person(self, agent: Agent, kind: str) -> NamedNode:
        person = self.directory.agent(agent, kind)
        if agent.affiliation:
            body = self.directory.organisation(agent.affiliation, self.record.provider, "foaf:Organization")
            self.directory.add(person, "schema:affiliation", body)
        return person

    def _check_complete(self, has_author: bool) -> None:
        if not self.record.title:
            self.report_conflict("no-title", "a thesis has exactly one title, but this one has none")
        if not (self.record.published or self.record.defended):
            self.report_conflict("no-date", "a thesis has a publication date, but this one has none")
        if not has_author:
            self.report_conflict(
                "no-author", "a thesis has a student as its first author, but this one names nobody"
            )

    def _degree(self, students: list[NamedNode]) -> Iterator[Triple]:
        record, directory = self.record, self.directory
        grantor = record.degree_grantor or next(iter(record.publishers), "")
        school = directory.organisation(grantor, record.provider) if grantor else None
        programme = ", ".join(filter(None, (record.degree_name, record.degree_discipline)))
        yield from triples_of(self.node, "onto:isSubmittedTo", school)
        yield from triples_of(self.node, "onto:defenceDate", literal(record.defended))
        if programme:
            yield from triples_of(
                self.node, "onto:hasAcademicProgram", directory.programme(programme, school)
            )
        if record.published or record.defended:
            yield from triples_of(self.node, "onto:hasState", term("onto:Finished"))
        for student in students:
            if school and (first := directory.add_only(student, "onto:studiesIn", school)) != school:
                self.report_conflict(
                    "two-organisations",
                    f"{directory.name(student)} is a student of {grantor} here and of "
                    f"{directory.name(first)} in an earlier record, but a student belongs to one "
                    "organisation; the earlier one is kept",
                )

    def _reviewers(self, students: list[NamedNode]) -> Iterator[Triple]:
        members = []
        for agent in self.record.contributors:
            if agent.role not in _REVIEWERS:
                continue
            teacher = self.directory.agent(agent, "onto:Teacher")
            spelling = literal(agent.name) if agent.name != self.directory.name(teacher) else None
            if place := affiliation_of(agent):
                self.directory.add(
                    teacher, "onto:worksIn", self.directory.organisation(place, self.record.provider)
                )
            if agent.role == "advisor":
                yield from triples_of(self.node, "onto:hasAdvisor", teacher)
                yield from triples_of(self.node, "onto:advisorSpeltAs", spelling)
            else:
                members.append(teacher)
                yield from triples_of(self.node, "onto:memberSpeltAs", spelling)
                self.directory.add(teacher, "onto:isCoauthorOf", self.node)
            for student in students:
                self._relate(student, teacher, agent.role)
        if members:
            committee = mint(self.directory.base, "committee", self.record.identifier)
            yield from triples_of(self.node, "onto:hasEvaluationCommittee", committee)
            yield from individual(committee, "onto:EvaluationCommittee")
            yield from triples_of(committee, "rdfs:label", literal(f"Committee of {self.record.identifier}"))
            yield from triples_of(committee, "onto:hasMember", *members)

    def _relate(self, student: NamedNode, teacher: NamedNode, role: str) -> None:
        """Link a student to an advisor or a committee member.

        Both properties are irreflexive and asymmetric. Namesakes can break that, and are reported as a
        conflict.
        """
        names = self.directory.name(student), self.directory.name(teacher)
        if student == teacher:
            message = f"{names[0]} is both its author and its {_REVIEWERS[role]}"
            self.report_conflict(
                "own-reviewer", f"{message}; both roles are kept, with no link from the person to themself"
            )
            return
        if role == "committee":
            subject, predicate, value = teacher, "onto:isMemberOfEvaluationCommittee", student
        elif self.kind == MASTERS:
            subject, predicate, value = student, "onto:hasAdvisorOfMasterThesis", teacher
        else:
            return
        if not self.directory.add_one_way(subject, predicate, value):
            message = f"{names[0]} and {names[1]} are each the other's {_REVIEWERS[role]}"
            self.report_conflict(
                "mutual-reviewers", f"{message}; only the earlier link between the two is kept"
            )
