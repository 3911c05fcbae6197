"""The RDF terms for a record's fields beyond the eight of `RecordView`, for both writing and reading."""

from collections.abc import Callable
from typing import Any

from collab.kb.record import KEYWORD_SEPARATOR, Agent, Record
from collab.kb.value import is_iri
from collab.translate.datestamps import day_or_nothing
from collab.translate.iris import part_iri
from collab.translate.plain_record import (
    AGENT_FIELDS,
    STRING_FIELDS,
    TEXT_FIELDS,
    WHOLE_IN_THE_VIEW,
    PlainRecord,
    keywords_in,
)
from collab.translate.rdf_spool import PropertyValues
from collab.translate.record_view import RecordView
from collab.translate.statements import IRI, TEXT, RdfNode, RdfStatement, bcp47_tag, integer, language_form
from collab.translate.terms import POSITION

_STANDARD = {
    "sets": "dcterms:isPartOf",
    "title_language": "dcterms:title",
    "other_titles": "dcterms:alternative",
    "subtitle": "schema:alternativeHeadline",
    "languages": "dc:language",
    "keywords": "dc:subject",
    "abstracts": "dcterms:abstract",
    "table_of_contents": "dcterms:tableOfContents",
    "notes": "dc:description",
    "sources": "dc:source",
    "relations": "dc:relation",
    "places": "dcterms:spatial",
    "periods": "dcterms:temporal",
    "creators": "dcterms:creator",
    "contributors": "dcterms:contributor",
    "publishers": "dc:publisher",
    "access_rights": "dcterms:accessRights",
    "licence": "dcterms:license",
    "rights": "dc:rights",
    "other_identifiers": "dc:identifier",
    "formats": "dc:format",
    "published": "dcterms:issued",
    "defended": "dcterms:dateAccepted",
    "embargo_end": "dcterms:available",
    "types": "dc:type",
    "driver_type": "dcterms:type",
    "version": "schema:version",
    "degree_name": "schema:inSupportOf",
    "degree_grantor": "relators:dgg",
    "resource_types": "schema:learningResourceType",
    "interactivity_type": "schema:interactivityType",
    "end_user_roles": "dcterms:audience",
    "contexts": "dcterms:educationLevel",
    "age_range": "schema:typicalAgeRange",
}
_STANDARD_OF_AGENT = {
    "name": "schema:name",
    "role": "schema:roleName",
    "affiliation": "schema:affiliation",
    "iri": "schema:sameAs",
}
_MAY_BE_AN_IRI = ("licence", "iri")


def _own_term(field: str) -> str:
    first, *rest = field.split("_")
    return f"collab:{first}{''.join(map(str.capitalize, rest))}"


# A field with no standard term takes one of ours, so a new field is carried without being listed here.
FIELD_TERMS = {
    field: _STANDARD.get(field, _own_term(field))
    for field in Record.model_fields
    if field not in WHOLE_IN_THE_VIEW
}
AGENT_TERMS = {field: _STANDARD_OF_AGENT.get(field, _own_term(field)) for field in Agent.model_fields}

_FIELDS = {term: (number, field, term) for number, (field, term) in enumerate(FIELD_TERMS.items())}


def describe_other_fields(record: PlainRecord, iri: str, statements: list[RdfStatement]) -> list[RdfNode]:
    """Append the record's other fields to `statements`, and return the nodes of its agents."""
    agents: list[RdfNode] = []
    for field, value in record.others.items():
        if not value:
            continue
        term = FIELD_TERMS[field]
        if field in TEXT_FIELDS:
            # The view has all of a lone abstract with no language.
            if field != "abstracts" or len(value) > 1 or bcp47_tag(value[0][1]):
                statements += {(term, text, tag and language_form(tag)): None for text, tag in value}
        elif field in AGENT_FIELDS:
            stem = part_iri(iri, field)
            for number, agent in enumerate(value, 1):
                node = f"{stem}-{number}"
                statements.append((term, node, IRI))
                agents.append((node, _describe_agent(agent, number)))
        elif field not in STRING_FIELDS:
            statements += {(term, item, TEXT): None for item in value}
        elif field == "title_language":
            statements.append((term, record.view.title, language_form(value)))
        elif field != "datestamp" or value != record.view.datestamp:
            statements.append(_statement(term, field, value))
    return agents


def read_other_fields(
    view: RecordView, values: PropertyValues, about: Callable[[str], PropertyValues]
) -> PlainRecord:
    """Make a record from its view and its other statements. Where the two disagree, the view wins."""
    others: dict[str, Any] = {}
    terms = _FIELDS.keys() & values | {FIELD_TERMS["keywords"]}
    for _, field, term in sorted(map(_FIELDS.__getitem__, terms)):
        if field == "keywords":
            keywords = _sorted_as_in(view.subject, KEYWORD_SEPARATOR, values.texts(term))
            others[field] = _well_tagged(keywords) or keywords_in(view.subject)
        elif field == "abstracts":
            if abstracts := _sorted_as_in(view.description, "\n\n", values.texts(term)):
                others[field] = _well_tagged(abstracts)
        elif field == "title_language":
            others[field] = bcp47_tag(values.texts(term)[0][1])
        elif field == "datestamp":
            if day_or_nothing(values.one(term)) == view.datestamp:
                others[field] = values.one(term)
        elif field in STRING_FIELDS:
            others[field] = values.one(term)
        elif field in TEXT_FIELDS:
            others[field] = _well_tagged(values.texts(term))
        elif field in AGENT_FIELDS:
            others[field] = _agents([(node, about(node)) for node in values.all(term)])
        else:
            others[field] = values.all(term)
    return PlainRecord(view, others)


def _statement(term: str, field: str, value: str) -> RdfStatement:
    return term, value, IRI if field in _MAY_BE_AN_IRI and is_iri(value) else TEXT


def _describe_agent(agent: dict[str, str], position: int) -> list[RdfStatement]:
    """Records do not share their agents' nodes, since role and position vary by record."""
    values = [_statement(AGENT_TERMS[field], field, value) for field, value in agent.items() if value]
    return [*values, integer(POSITION, position)]


def _agents(mentions: list[tuple[str, PropertyValues]]) -> list[dict[str, str]]:
    """The agents in order. A value with no statements of its own is taken as a plain name."""
    return [
        {field: values.one(term) for field, term in AGENT_TERMS.items()} if values else {"name": node}
        for node, values in sorted(mentions, key=lambda mention: mention[1].position())
    ]


def _well_tagged(texts: list[tuple[str, str]]) -> list[tuple[str, str]]:
    return [(value, bcp47_tag(language)) for value, language in texts]


def _sorted_as_in(whole: str, separator: str, texts: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Sort keywords or abstracts as they stand in `whole`, the view's joined text, since RDF keeps no order.

    The result is empty if `whole` is not made up of these texts.
    """
    if separator.join([value for value, _ in texts]) == whole:
        return texts
    by_first_piece: dict[str, list[tuple[str, str]]] = {}
    for text in sorted(texts, key=lambda text: -len(text[0])):
        by_first_piece.setdefault(text[0].partition(separator)[0], []).append(text)
    ordered, start, whole = [], 0, whole + separator
    while start < len(whole):
        candidates = by_first_piece.get(whole[start : whole.find(separator, start)], [])
        found = next((text for text in candidates if whole.startswith(text[0] + separator, start)), None)
        if found is None:
            return []
        # The same words may stand again in another language, which then gets its turn.
        candidates.append(candidates.pop(candidates.index(found)))
        ordered.append(found)
        start += len(found[0]) + len(separator)
    return ordered
