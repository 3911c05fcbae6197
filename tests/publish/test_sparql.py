import json

import pytest
from pyoxigraph import RdfFormat, Store, parse

from collab.publish import sparql
from collab.publish.downloads import write_thesis_files
from collab.publish.graph import write_graph
from collab.publish.sparql import Limits, NotAcceptable, Question, TooLarge
from collab.theses import QUESTIONS, answers
from collab.translate.terms import expand

TITLES = f"SELECT ?title {{ ?record <{expand('oor:title')}> ?title }} ORDER BY ?title"
FOREVER = "SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"


@pytest.fixture(scope="module")
def folder(index, tmp_path_factory):
    folder = tmp_path_factory.mktemp("graph")
    write_thesis_files(index.path, folder / "theses")
    write_graph(index.path, folder / "theses" / "theses.owl", folder / "graph")
    return folder


@pytest.fixture
def ask(folder, tmp_path, monkeypatch):
    # The limits on a process would stay on this one. The server's tests try them.
    monkeypatch.setattr(sparql, "_confine", lambda limits: None)

    def answer(question, **limits):
        said = sparql.answer(folder / "graph", question, Limits(**limits), tmp_path / "answer")
        return said, (tmp_path / "answer").read_text("utf-8")

    return answer


@pytest.mark.parametrize("question", QUESTIONS, ids=lambda question: question.number)
def test_a_competency_question_has_the_answer_that_the_thesis_ontology_alone_gives(folder, question):
    alone = answers.ask(
        parse(path=folder / "theses" / "theses.owl", format=RdfFormat.RDF_XML), question.sparql
    )
    expected = sorted(answers.rows(alone))
    assert len(expected) > 1
    assert sorted(answers.rows(Store.read_only(str(folder / "graph")).query(question.sparql))) == expected


def test_a_long_answer_is_refused_unless_the_asker_wants_only_its_start(ask):
    assert not ask(Question(TITLES), rows=4)[0].is_cut
    for query, limits in [
        (TITLES, {"rows": 3}),
        (FOREVER, {"rows": 50}),
        (FOREVER, {"result_bytes": 50_000}),
    ]:
        with pytest.raises(TooLarge):
            ask(Question(query), **limits)
    said, text = ask(Question(FOREVER, first=3))
    assert (said.is_cut, len(json.loads(text)["results"]["bindings"])) == (True, 3)
    said, text = ask(Question("CONSTRUCT WHERE { ?s ?p ?o }", "application/n-triples", first=2))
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
    assert json.loads(ask(Question(query))[1]) == json.loads(expected)


def test_only_the_csv_for_a_spreadsheet_guards_against_formulas(ask):
    query = 'SELECT ("=1+1" AS ?cell) {}'
    assert ask(Question(query, "text/csv"))[1] == "cell\n=1+1\n"
    assert ask(Question(query, as_sheet=True))[1] == "\ufeffcell\n'=1+1\n"
    assert ask(Question('CONSTRUCT { <a:s> <a:p> "=1" } {}', as_sheet=True))[1].endswith("a:s,a:p,'=1\n")
    with pytest.raises(NotAcceptable):
        ask(Question(query, "text/turtle"))
