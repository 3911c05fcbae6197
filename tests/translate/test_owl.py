import pytest
from rdflib import OWL, RDF, RDFS, Graph, Literal, Namespace, URIRef

from collab.kb.record import Record
from collab.translate import read_ontology, reference_files, translate_file
from collab.translate.iris import class_iri, record_iri
from collab.translate.terms import NAMESPACES
from tests.hermit import assert_consistent, reason
from tests.translate.samples import BASE, REVIEWED, edited, graph_of, written

OOR = Namespace(NAMESPACES["oor"])


def test_hermit_finds_a_record_under_every_ancestor_and_no_other(tmp_path):
    (tmp_path / "a.owl").write_bytes(written(REVIEWED, "owl", title="Biblioteca"))
    (tmp_path / "model.owl").write_bytes(reference_files()["ontologyofrecords.owl"][0])
    top, physics, chemistry = (class_iri(BASE, cluster) for cluster in ("c1", "c9", "c3"))
    verdict = reason(tmp_path / "model.owl", tmp_path / "a.owl", instances_of=[top, physics, chemistry])
    records = {record_iri(BASE, part.identifier) for part in REVIEWED if isinstance(part, Record)}
    assert verdict.problems == []
    assert verdict.instances == {
        top: records,
        physics: records - {record_iri(BASE, "stray")},
        chemistry: set(),
    }


def test_hermit_holds_a_record_to_one_title(tmp_path):
    owl = edited(written(REVIEWED, "owl").decode(), "<oor:title>", "<oor:title>Otro</oor:title><oor:title>")
    (tmp_path / "a.owl").write_text(owl, "utf-8")
    assert reason(tmp_path / "a.owl").problems == ["inconsistent"]


def test_the_file_stands_alone_and_shows_the_tree_as_labelled_classes():
    graph = graph_of(REVIEWED, "owl")
    optics, physics = (URIRef(class_iri(BASE, cluster)) for cluster in ("n-2", "c9"))
    assert (optics, RDFS.subClassOf, physics) in graph
    assert {Literal("Física"), Literal("Physics", lang="en")} < set(graph.objects(physics, RDFS.label))
    assert len(list(graph.subject_objects(OWL.disjointWith))) == 6
    assert (OOR.datestamp, RDF.type, OWL.DatatypeProperty) in graph
    assert (None, OWL.imports, None) not in graph


@pytest.mark.parametrize("name", ["library", "cuenca"])
def test_real_records_go_from_xml_to_rdf_to_consistent_owl_and_back(data, tmp_path, name):
    source, rdf, owl = data / "ontologies" / f"{name}.xml", tmp_path / "a.rdf", tmp_path / "a.owl"
    translate_file(source, rdf, to="rdf")
    translate_file(rdf, owl, to="owl")
    assert written(read_ontology(owl), "xml") == written(read_ontology(source), "xml")
    assert_consistent(owl)


def test_rdflib_finds_every_real_record_in_the_owl(data):
    parts = list(read_ontology(data / "ontologies" / "cuenca.xml"))
    graph = Graph().parse(data=written(parts, "owl"), format="xml")
    titles = sorted(str(title) for title in graph.objects(None, OOR["title"]))
    assert titles == sorted(part.title for part in parts if isinstance(part, Record))
