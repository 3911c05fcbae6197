import json
from io import BytesIO

import pytest
from pyoxigraph import BlankNode, RdfFormat, Store, parse
from rdflib import Graph

from collab.kb.record import Record
from collab.publish import sparql, sparql_graph
from collab.publish.downloads import translate, write_thesis_files
from collab.publish.sparql import NotAcceptable, SparqlLimits, SparqlQuery, TooLarge
from collab.publish.sparql_graph import write_graph
from collab.theses import QUESTIONS
from collab.theses import query as in_memory
from collab.theses.questions import ready_made
from collab.translate.terms import expand
from tests.publish.invented import BASE, PARTS
from tests.translate.test_vocabularies import broken_conditions

TITLES = f"SELECT ?title {{ ?record <{expand('oor:title')}> ?title }} ORDER BY ?title"
FOREVER = "SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"


@pytest.fixture(scope="module")
def folder(index, tmp_path_factory):
    folder = tmp_path_factory.mktemp("graph")
    write_thesis_files(index.path, folder / "theses")
    write_graph(index.path, folder / "graph")
    return folder


@pytest.fixture
def ask(folder, tmp_path, monkeypatch):
    # The limits on a process would stay on this one. The server's tests try them.
    monkeypatch.setattr(sparql, "_confine", lambda limits: None)

    def answer(query, work=sparql.answer, source=folder / "graph", **limits):
        said = work(source, query, SparqlLimits(**limits), tmp_path / "answer")
        return said, (tmp_path / "answer").read_text("utf-8")

    return answer


@pytest.mark.parametrize("question", QUESTIONS, ids=lambda question: question.number)
def test_a_competency_question_has_the_answer_that_the_thesis_ontology_alone_gives(folder, question):
    alone = in_memory.run_query(
        parse(path=folder / "theses" / "theses.owl", format=RdfFormat.RDF_XML), question.sparql
    )
    expected = sorted(in_memory.rows(alone))
    assert len(expected) > 1
    assert sorted(in_memory.rows(Store.read_only(str(folder / "graph")).query(question.sparql))) == expected


def test_a_long_answer_is_refused_unless_the_asker_wants_only_its_start(ask):
    assert not ask(SparqlQuery(TITLES), rows=4)[0].is_cut
    for query, limits in [
        (TITLES, {"rows": 3}),
        (FOREVER, {"rows": 50}),
        (FOREVER, {"result_bytes": 50_000}),
    ]:
        with pytest.raises(TooLarge):
            ask(SparqlQuery(query), **limits)
    said, text = ask(SparqlQuery(FOREVER, first=3))
    assert (said.is_cut, len(json.loads(text)["results"]["bindings"])) == (True, 3)
    said, text = ask(SparqlQuery("CONSTRUCT WHERE { ?s ?p ?o }", accept="application/n-triples", first=2))
    assert (said.is_cut, len(text.splitlines())) == (True, 2)


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * {}",
        "SELECT ?unbound {}",
        "SELECT ?x { FILTER (false) }",
        r'SELECT * { VALUES (?a ?b) { ("a\tb\n\"é"@es 1.50) (UNDEF 1e0) ("" true) (<a:b> "7"^^<a:t>) } }',
        "ASK {}",
    ],
)
def test_counting_the_rows_changes_none_of_them(ask, query):
    expected = Store().query(query).serialize(format=sparql.QueryResultsFormat.JSON)
    assert json.loads(ask(SparqlQuery(query))[1]) == json.loads(expected)


def test_only_the_csv_for_a_spreadsheet_guards_against_formulas(ask):
    query = 'SELECT ("=1+1" AS ?cell) {}'
    assert ask(SparqlQuery(query, accept="text/csv"))[1] == "cell\n=1+1\n"
    assert ask(SparqlQuery(query, as_sheet=True))[1] == "\ufeffcell\n'=1+1\n"
    assert ask(SparqlQuery('CONSTRUCT { <a:s> <a:p> "=1" } {}', as_sheet=True))[1].endswith("a:s,a:p,'=1\n")
    with pytest.raises(NotAcceptable):
        ask(SparqlQuery(query, accept="text/turtle"))


def test_a_relative_iri_is_resolved_against_the_base(ask):
    assert json.loads(ask(SparqlQuery("ASK { <cluster/c1> ?p ?o }", BASE))[1])["boolean"]


def test_an_answer_has_the_media_type_of_its_format_whatever_it_was_asked_for_by(ask):
    assert (
        ask(SparqlQuery("ASK {}", accept="application/json"))[0].media_type
        == "application/sparql-results+json"
    )
    assert ask(SparqlQuery("DESCRIBE <a:b>", accept="application/xml"))[0].media_type == "application/rdf+xml"


def test_a_graph_that_a_syntax_cannot_hold_is_refused_with_the_reason(ask):
    query = SparqlQuery(f"CONSTRUCT {{ <a:s> <{expand('rdf:about')}> 1 }} {{}}", accept="application/rdf+xml")
    with pytest.raises(NotAcceptable, match="cannot be written as RDF/XML"):
        ask(query)


@pytest.mark.parametrize("question", QUESTIONS, ids=lambda question: question.number)
def test_a_saved_answer_is_the_one_that_the_graph_gives(ask, folder, tmp_path, question):
    sparql.save_answer(folder / "graph", question.sparql, tmp_path / "saved")
    for query in (SparqlQuery(question.sparql), SparqlQuery(question.sparql, accept="text/csv", first=2)):
        assert ask(query, sparql.saved_answer, tmp_path / "saved") == ask(query)
    sheet = (tmp_path / "saved" / sparql.SAVED_SHEET).read_text("utf-8")
    assert sheet == ask(SparqlQuery(question.sparql, as_sheet=True))[1]


def test_only_a_questions_own_query_counts_as_ready_made():
    spanish = QUESTIONS[2].sparql_in("es")
    assert ready_made(spanish.replace("\n", "\r\n").strip()) == spanish
    assert ready_made(f"{spanish} LIMIT 5") is None


def test_the_layers_of_the_graph_together_keep_the_integrity_conditions_of_skos(ask):
    _, text = ask(SparqlQuery("CONSTRUCT WHERE { ?s ?p ?o }", accept="application/n-triples"))
    assert "skos/core#broader" in text and broken_conditions(Graph().parse(data=text, format="nt")) == []


def test_the_graph_is_the_same_in_small_pieces_and_has_what_the_files_say(
    index, folder, tmp_path, monkeypatch
):
    def named(quads):
        return {quad for quad in quads if BlankNode not in (type(quad.subject), type(quad.object))}

    monkeypatch.setattr(sparql_graph, "MAX_PIECE_TRIPLES", 1)
    write_graph(index.path, tmp_path / "graph")
    graph, files = Store.read_only(str(tmp_path / "graph")), Store()
    files.load(path=folder / "theses" / "theses.owl", format=RdfFormat.RDF_XML)
    parts = [
        part.but(creators=(), contributors=())
        if isinstance(part, Record)
        else sparql_graph._undescribed(part)
        for part in PARTS
    ]
    for to, given in (("rdf", parts), ("owl", parts), ("skos", PARTS)):
        translate(index, given, out := BytesIO(), to, "ntriples")
        files.load(out.getvalue(), RdfFormat.N_TRIPLES)
    assert named(graph) == named(files)
    assert len(graph) == len(files) == len(Store.read_only(str(folder / "graph")))
    assert not list((tmp_path / "graph").glob("*.ttl"))
