"""What a thesaurus says of its subjects, through each file and back."""

from datetime import date

import pytest
from lxml import etree
from rdflib import DCTERMS, OWL, RDF, RDFS, SKOS, XSD, Literal, Namespace, URIRef

from collab.errors import InputError
from collab.kb.ontology import KeptStatement, Link, Retired
from collab.translate.iris import class_iri, record_iri
from collab.translate.scheme_terms import Version
from tests.hermit import reason
from tests.translate.samples import BASE, SYNTAXES, edited, graph_of, read, written
from tests.translate.test_vocabularies import broken_conditions
from tests.translate.thesaurus import GARDEN, LICENCE, NODE, SQUASH, THESAURUS, VEGETABLES, XL, but, kept

CLUSTER = Namespace(f"{BASE}cluster/")
SECOND = Version.of(BASE, "", 2, date(2026, 5, 1), date(2026, 5, 3))
DATES = (DCTERMS.created, DCTERMS.modified)


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_all_of_it_survives_rdf_and_then_owl(tmp_path, syntax):
    from_rdf = read(tmp_path, written(THESAURUS, "rdf", syntax))
    assert from_rdf == THESAURUS
    assert read(tmp_path, written(from_rdf, "owl", syntax, version=SECOND)) == THESAURUS


def test_the_owl_stays_dl_and_has_a_record_under_its_further_parent(tmp_path):
    (tmp_path / "a.owl").write_bytes(written(THESAURUS, "owl", version=SECOND))
    verdict = reason(tmp_path / "a.owl", instances_of=[class_iri(BASE, "c5")])
    assert verdict.problems == []
    assert verdict.instances == {class_iri(BASE, "c5"): {record_iri(BASE, "a")}}


@pytest.mark.parametrize("to", ["rdf", "owl", "skos"])
def test_each_file_says_it_in_the_terms_of_skos(to):
    said = set(graph_of(THESAURUS, to).predicate_objects(GARDEN.squash))
    assert said > {
        (SKOS.prefLabel if to == "skos" else RDFS.label, Literal("Zapallo", "es")),
        (SKOS.altLabel, Literal("Calabaza", "es")),
        (SKOS.altLabel, Literal("Pumpkin", "en")),
        (SKOS.hiddenLabel, Literal("Sapayo", "es")),
        (SKOS.notation, Literal("635.62")),
        (SKOS.scopeNote, Literal("Solo el fruto maduro.", "es")),
        (SKOS.historyNote, Literal("Antes, Calabazas.", "es")),
        (SKOS.broader, GARDEN.veg),
        (SKOS.broader, CLUSTER.c5),
        (SKOS.related, CLUSTER.c6),
        (GARDEN.season, GARDEN.summer),
    }


def test_the_skos_states_what_was_kept_as_it_came_and_the_owl_imports_nothing():
    graph = graph_of(THESAURUS, "skos")
    assert broken_conditions(graph) == []
    assert (GARDEN.summer, SKOS.member, GARDEN.squash) in graph and (
        GARDEN.squash,
        RDF.type,
        GARDEN.Crop,
    ) in graph
    assert graph.value(GARDEN.squash, DCTERMS.modified) == Literal("2020-02-02", datatype=XSD.date)
    assert list(graph.objects(GARDEN.squash, XL.prefLabel / XL.literalForm)) == [Literal("Zapallo", "es")]
    assert (CLUSTER.c5, SKOS.narrower, GARDEN.squash) in graph
    assert (None, OWL.imports, None) not in graph_of(THESAURUS, "owl")


def test_a_kept_statement_goes_when_the_review_changes_what_it_repeats():
    repeats = kept(
        ("", SKOS.closeMatch, SQUASH.links[0].iri, NODE),
        ("", SKOS.notation, "635.62", {"datatype": str(GARDEN)}),
    )
    statements = SQUASH.statements + repeats
    graph = graph_of(but(SQUASH, statements=statements), "skos")
    assert [each.datatype for each in graph.objects(GARDEN.squash, SKOS.notation)] == [URIRef(GARDEN)]
    assert (GARDEN.squash, SKOS.closeMatch, None) in graph
    graph = graph_of(but(SQUASH, statements=statements, label="Ahuyama", links=(), notation=""), "skos")
    assert {XL.prefLabel, XL.literalForm, SKOS.closeMatch}.isdisjoint(graph.predicates())
    assert (GARDEN.squash, SKOS.notation, None) not in graph


def test_no_name_is_of_two_kinds():
    names = {"alt_labels": {"": ("Zapallo", "Ayote"), "es": ("Ayote",)}, "hidden_labels": {"ES": ("Ayote",)}}
    graph = graph_of(but(SQUASH, **names), "skos")
    assert broken_conditions(graph) == [] and graph.value(GARDEN.squash, SKOS.altLabel) == Literal(
        "Ayote", "es"
    )


@pytest.mark.parametrize(("to", "whole"), [("skos", GARDEN.scheme), ("owl", URIRef(BASE))])
def test_the_skos_and_the_owl_carry_the_imprint_and_say_which_release_they_are(to, whole):
    graph = graph_of(THESAURUS, to, title="La huerta", version=SECOND)
    said = {
        (term, str(value)[:10] if term in DATES else value) for term, value in graph.predicate_objects(whole)
    }
    assert said > {
        (DCTERMS.title, Literal("La huerta", "es")),
        (DCTERMS.alternative, Literal("Tesauro de la huerta", "es")),
        (DCTERMS.description, Literal("Inventado.", "es")),
        (DCTERMS.publisher, Literal("Biblioteca del Valle")),
        (DCTERMS.license, URIRef(LICENCE)),
        (OWL.priorVersion, URIRef(f"{BASE}provenance#release-1")),
        (DCTERMS.created, "2026-04-21"),
        (DCTERMS.modified, "2026-05-01"),
    }
    assert list(graph.objects(whole, OWL.versionInfo)) == [Literal("2")]


def test_a_scheme_keeps_its_own_date_of_creation_though_it_is_no_whole_day():
    header = THESAURUS[0].but(statements=(KeptStatement(predicate=str(DCTERMS.created), value="2020"),))
    assert list(graph_of([header, *THESAURUS[1:]], "skos").objects(None, DCTERMS.created)) == [
        Literal("2020")
    ]


def test_asking_for_a_language_does_not_retag_labels_that_have_one():
    graph = graph_of(THESAURUS, "skos", language="en")
    assert graph.value(CLUSTER.c5, SKOS.prefLabel) == Literal("Frutos", "es")
    assert graph.value(CLUSTER.c4, SKOS.prefLabel).language == "en"


@pytest.mark.parametrize("to", ["rdf", "owl", "skos"])
def test_a_retired_cluster_is_replaced_by_a_living_one_and_never_by_a_nameless_top(to):
    retired = [("c8", "c9"), ("c9", "c7"), ("c10", "c11"), ("c11", "c1"), ("c12", "c12")]
    graph = graph_of([*THESAURUS, *(Retired(id=id, label=id, successor=to) for id, to in retired)], to)
    replaced = {old: new for old, new in graph.subject_objects(DCTERMS.isReplacedBy) if "#" not in old}
    assert replaced == dict.fromkeys([GARDEN.ayote, CLUSTER.c8, CLUSTER.c9], GARDEN.squash)


@pytest.mark.parametrize(
    "iri", [CLUSTER.c6, f"{BASE}ontology", GARDEN.veg, GARDEN.scheme, OWL.Thing, "no iri"]
)
def test_an_own_iri_that_names_something_else_is_kept_but_not_used(tmp_path, iri):
    parts = but(SQUASH, iri=str(iri))
    assert graph_of(parts, "skos").value(None, SKOS.notation, Literal("635.62")) == CLUSTER.c3
    assert read(tmp_path, written(parts, "owl")) == parts


def test_a_link_to_one_of_its_own_clusters_does_not_rename_that(tmp_path):
    parts = but(VEGETABLES, links=(Link(iri=str(GARDEN.ayote), label="Otro"),))
    assert read(tmp_path, written(parts, "rdf"))[-1].label == "Ayote"


def test_an_annotation_added_in_an_editor_is_kept_and_a_spoilt_quotation_is_refused(tmp_path):
    graph = graph_of(THESAURUS, "owl").add((GARDEN.veg, RDFS.comment, Literal("Revisar", "es")))
    text = graph.serialize(format="nt")
    assert read(tmp_path, text)[2].statements == kept(("", RDFS.comment, "Revisar", {"language": "es"}))
    with pytest.raises(InputError, match="keptStatement is not as Collab wrote it"):
        read(tmp_path, edited(text, "predicate", "verb"))


@pytest.mark.parametrize("root", ["", ' xml:lang="es"'])
def test_an_empty_language_is_no_language(tmp_path, root):
    text = edited(written(THESAURUS, "rdf").decode(), "<rdf:RDF", f"<rdf:RDF{root}")
    text = edited(text, '<skos:prefLabel xml:lang="en">', '<skos:prefLabel xml:lang="">')
    text = edited(text, '<skos:altLabel xml:lang="en">', "<skos:altLabel>")
    squash = read(tmp_path, text)[3]
    assert squash.labels == {} and squash.alt_labels == {"": ("Calabaza", "Auyama", "Pumpkin")}


def test_the_dspace_vocabulary_has_notations_as_ids_and_repeats_no_parents_name():
    root = etree.fromstring(written(THESAURUS, "dspace-vocabulary", language="en"))
    assert [(node.get("id"), node.get("label")) for node in root.iter("node")][:4] == [
        ("_top", "Tesauro de la huerta"),
        ("635", "Hortalizas"),
        ("635.62", "Squash"),
        ("c4", "Kale"),
    ]
    assert root.findtext(".//hasNote") == "Una cucurbitácea.\n\nThe ripe fruit only.\n\n= Pumpkin"
    for notation in ("635", "c5", "it's"):
        assert b'id="c3"' in written(but(SQUASH, notation=notation), "dspace-vocabulary")
