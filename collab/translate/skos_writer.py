"""Writes the tree as a SKOS concept scheme, without its records."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from collab.kb.ontology import Cluster, Header, Ontology, Retired
from collab.kb.record import Record
from collab.translate import concepts, iris, kept_statements
from collab.translate.concepts import DEPRECATED, ConceptIris
from collab.translate.datestamps import day_or_nothing
from collab.translate.scheme_terms import Version, describe_imprint, language_of
from collab.translate.statements import IRI, RdfNode, RdfStatement, integer, is_a, language_form
from collab.translate.terms import MAPPINGS, POSITION

UNTITLED = "Ontology of records"

_OF_ONE_VERSION = (
    "owl:versionInfo",
    "owl:versionIRI",
    "owl:priorVersion",
    "dcterms:issued",
    "dcterms:modified",
)
_ONE_IN_A_LANGUAGE = ("skos:prefLabel", "dcterms:title", "dcterms:description")


def skos_nodes(
    parts: Ontology, base: str, *, title: str = "", version: Version | None = None
) -> Iterator[RdfNode]:
    """Yield the scheme, its concepts, and whatever else the scheme's own file described."""
    header, *outline = (part for part in parts if not isinstance(part, Record))
    assert isinstance(header, Header)
    living = [part for part in outline if isinstance(part, Cluster)]
    retired = {part.id: part for part in outline if isinstance(part, Retired)}
    iri_of = ConceptIris(base, header.iri, [*living, *retired.values()])
    clusters = {cluster.id: cluster for cluster in living if not is_bare_top(cluster)}
    scheme, language = header.iri or iris.scheme_iri(base), language_of(header)

    parents: dict[str, list[str]] = {}
    children, further_children = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
    positions: dict[str, int] = {}
    for id, cluster in clusters.items():
        first = [cluster.parent] if cluster.parent and cluster.parent in clusters else []
        further = [each for each in cluster.further_parents if each in clusters]
        parents[iri_of[id]] = [iri_of[each] for each in first + further]
        siblings = children[first[0] if first else ""]
        siblings.append(iri_of[id])
        positions[id] = len(siblings)
        for each in further:
            further_children[each].append(iri_of[id])
    related = concepts.related_both_ways(clusters.values())
    described: list[Cluster | Retired] = [*clusters.values(), *retired.values()]
    links = _mappings({iri_of[each.id]: each for each in described}, parents)
    replacements = concepts.replacements(retired, living[0])

    others = kept_statements.stated(header.statements)
    statements = _about_scheme(header, title, version, others.pop("", []))
    yield scheme, statements + [("skos:hasTopConcept", top, IRI) for top in children[""]]
    for part in described:
        iri, kept = iri_of[part.id], kept_statements.still_true(part)
        statements = [is_a("skos:Concept"), ("skos:inScheme", scheme, IRI)]
        statements += _description(part, language, kept[""])
        if isinstance(part, Cluster):
            statements += [("skos:topConceptOf", scheme, IRI)] if part.parent not in clusters else []
            statements += [("skos:broader", parent, IRI) for parent in parents[iri]]
            narrower = children[part.id] + further_children[part.id]
            statements += [("skos:narrower", child, IRI) for child in narrower]
            statements += [("skos:related", iri_of[id], IRI) for id in related[part.id]]
            statements.append(integer(POSITION, positions[part.id]))
        else:
            heir = replacements[part.id]
            statements += [DEPRECATED, *([("dcterms:isReplacedBy", iri_of[heir], IRI)] if heir else [])]
        yield iri, _joined(statements + links[iri], kept.pop(""))
        yield from kept.items()
    yield from others.items()


def is_bare_top(cluster: Cluster) -> bool:
    """Whether this is a level-0 cluster of which nothing is said. It is no subject, so SKOS leaves it out."""
    return cluster.level == 0 and not any(cluster.description().values())


def _about_scheme(
    header: Header, title: str, version: Version | None, kept: list[RdfStatement]
) -> list[RdfStatement]:
    statements = describe_imprint(header, title)
    if not (title or header.title):
        statements.insert(0, ("dcterms:title", UNTITLED, language_form(language_of(header) and "en")))
    statements[:0] = [is_a("skos:ConceptScheme"), ("skos:prefLabel", *statements[0][1:])]
    statements += [("skos:altLabel", *each[1:]) for each in statements if each[0] == "dcterms:alternative"]
    if (day := day_or_nothing(header.date)) and all(each[0] != "dcterms:created" for each in kept):
        statements.append(("dcterms:created", day, "xsd:date"))
    if version:
        statements += [*version.statements(), ("dcterms:modified", str(version.modified), "xsd:date")]
        statements.append(("dcterms:issued", str(version.issued), "xsd:date"))
        kept = [each for each in kept if each[0] not in _OF_ONE_VERSION]
    return _joined(statements, kept)


def _description(part: Cluster | Retired, language: str, kept: list[RdfStatement]) -> list[RdfStatement]:
    """With one preferred label in each language. A translation into the label's own language wins over it."""
    preferred, form = concepts.translations(part), language_form(part.label_language or language)
    own = part.label or ("" if preferred else part.id)
    demoted = [("skos:altLabel", own, form)] if own and preferred.setdefault(form, own) != own else []
    statements = [("skos:prefLabel", label, tag) for tag, label in sorted(preferred.items())] + demoted
    # A notation that came with a datatype is written as it came.
    notations = {each[:2] for each in kept if each[0] == "skos:notation"}
    return statements + [each for each in concepts.description(part, language) if each[:2] not in notations]


def _joined(ours: list[RdfStatement], kept: list[RdfStatement]) -> list[RdfStatement]:
    """Collab's statements, then the kept ones that do not give a second name in one language."""
    said = {(term, form) for term, _, form in ours if term in _ONE_IN_A_LANGUAGE}
    return list(dict.fromkeys(ours + [each for each in kept if (each[0], each[2]) not in said]))


def _mappings(
    clusters: Mapping[str, Cluster | Retired], parents: Mapping[str, list[str]]
) -> dict[str, list[RdfStatement]]:
    """Each concept's links, within the SKOS Reference's conditions S27 and S46.

    Reviewers accept links one at a time, and two may clash: exact and also broader, or related and also
    broader, perhaps through other concepts. The weaker one is then stated as `skos:mappingRelation`.
    """
    links = [
        (iri, link.relation, iris.as_iri(link.iri)) for iri, each in clusters.items() for link in each.links
    ]
    exact: dict[str, set[str]] = defaultdict(set)
    broader: dict[str, set[str]] = defaultdict(set, {child: set(above) for child, above in parents.items()})
    for iri, relation, target in links:
        if relation == "exactMatch":
            exact[iri].add(target)
            exact[target].add(iri)
        elif relation == "broadMatch":
            broader[iri].add(target)
        elif relation == "narrowMatch":
            broader[target].add(iri)
    statements: dict[str, list[RdfStatement]] = defaultdict(list)
    for iri, relation, target in dict.fromkeys(links):
        clashes = relation not in ("exactMatch", "closeMatch") and _reaches(exact, iri, target)
        if relation == "relatedMatch":
            clashes = clashes or _reaches(broader, iri, target) or _reaches(broader, target, iri)
        statements[iri].append(("skos:mappingRelation" if clashes else MAPPINGS[relation], target, IRI))
    return statements


def _reaches(edges: Mapping[str, set[str]], start: str, goal: str) -> bool:
    seen: set[str] = set()
    pending = [start]
    while pending and goal not in seen:
        fresh = edges.get(pending.pop(), set()) - seen
        seen |= fresh
        pending += fresh
    return goal in seen
