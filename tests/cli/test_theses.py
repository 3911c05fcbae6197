import json

import pytest

from collab.kb.ontology import Cluster, Header, Link
from collab.theses import ONTO
from collab.translate import write_ontology
from tests.repositories.oai_server import OaiServer
from tests.theses.filled import fill, thesis


@pytest.fixture
def owl(tmp_path):
    (tmp_path / "theses.owl").write_bytes(fill(thesis("1", title="=1+1", advisors=["Núñez, Luis"])).owl)
    return tmp_path / "theses.owl"


def test_address_gives_the_same_file_on_every_run_and_conflicts_are_listed(collab, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    with OaiServer() as server:
        server.put("oai:test:1", "Óptica", creators=["Ana"], type="masterThesis")
        written = collab("theses", server.url, "-o", tmp_path / "theses.owl")
        printed = collab("theses", server.url)
    assert written.returncode == 0
    assert "oai:test:1: a thesis has a publication date" in written.stderr
    assert printed.stdout == (tmp_path / "theses.owl").read_text(encoding="utf-8")


def test_agreed_ontology_gives_its_areas_to_the_theses(collab, tmp_path):
    header = Header(date="2024-01-01", global_support="0.1", cluster_support="0.2")
    linked = Cluster(id="c1", label="Historia", parent=None, level=1, links=[Link(iri=f"{ONTO}Humanities")])
    with (tmp_path / "agreed.rdf").open("wb") as out:
        write_ontology([header, linked, thesis("1")], out, to="rdf")
    collab("theses", tmp_path / "agreed.rdf", "-o", tmp_path / "theses.owl")
    answer = collab("query", tmp_path / "theses.owl", "--question", 8, "--language", "es")
    assert "Humanidades\t1\tTesis 1\n" in answer.stdout


def test_a_sheets_ambiguous_date_is_read_in_the_order_given(collab, tmp_path):
    sheet = tmp_path / "tesis.csv"
    sheet.write_text("identifier,title,creator,date\nt1,Olas,Ana,01/02/2024\n")
    assert "--date-order" in collab("theses", sheet).stderr
    assert ">2024-02-01<" in collab("theses", sheet, "--date-order", "dmy").stdout


def test_bad_source_leaves_an_earlier_file_alone(collab, owl, tmp_path):
    before = owl.read_bytes()
    (tmp_path / "page.xml").write_text("<html></html>")
    assert collab("theses", tmp_path / "page.xml", "-o", owl).returncode == 1
    assert owl.read_bytes() == before


def test_csv_opens_in_a_spreadsheet_with_its_accents_and_formulas_as_text(collab, owl):
    lines = collab("query", owl, "--question", 6, "--format", "csv").stdout.splitlines()
    assert lines == ["\ufeffthesis,title,role,person", '1,\'=1+1,advisor,"Núñez, Luis"']


def test_named_graph_is_queried_with_the_rest(collab, tmp_path):
    graph = {"@id": "urn:x:graph", "@graph": [{"@id": "urn:x:a", "urn:x:name": "Ana"}]}
    (tmp_path / "named.jsonld").write_text(json.dumps(graph))
    assert collab("query", tmp_path / "named.jsonld", "SELECT ?o { ?s ?p ?o }").stdout.split() == ["o", "Ana"]


def test_query_from_standard_input_gives_standard_json(collab, owl):
    done = collab("query", owl, "-", "--format", "json", input="ASK { ?s ?p 'Núñez, Luis' }")
    assert json.loads(done.stdout)["boolean"] is True


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["SELECT * { SERVICE ?elsewhere {} }"], "SERVICE is not allowed"),
        ([], "6  Who has reviewed a thesis?"),
    ],
)
def test_refused_or_missing_query_is_explained(collab, owl, arguments, message):
    done = collab("query", owl, *arguments)
    assert (done.returncode, done.stdout) == (1, "")
    assert message in done.stderr


def test_file_cut_short_is_not_queried(collab, owl):
    owl.write_bytes(owl.read_bytes()[:-500])
    assert "not well-formed XML" in collab("query", owl, "--question", 1).stderr


def test_only_a_thesis_with_no_date_at_all_is_listed_and_by_its_title(collab, tmp_path):
    sheet = tmp_path / "teses.csv"
    sheet.write_text("title,creator,type,defence date\nOlas,Ana,Tese,2020\nMar,Eva,Tese,\n")
    said = collab("theses", sheet).stderr
    assert "“Mar”: a thesis has a publication date" in said
    assert "Conflicts: 1 no-date." in said
