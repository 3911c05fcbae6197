import string
import tomllib
from importlib.resources import files

import pytest
from lxml import html
from rdflib import Graph
from rdflib.compare import isomorphic

from collab.kb.record import Record
from collab.publish import descriptions
from collab.publish.comparison import Difference, compare
from collab.publish.downloads import translate
from collab.publish.negotiation import best_language, best_type
from collab.publish.pages import Pages, write_changes
from tests.publish.invented import HOSTILE, PARTS, next_release


def pages(index, language="en"):
    return Pages(index, "sea", "https://example.org", language, keeps_language=True, is_public=True)


def test_the_index_gives_back_the_ontology_that_it_was_given(index):
    assert list(index.parts()) == PARTS
    assert (index.branches["c1"].whole, index.language) == (range(3), "es")


def test_a_search_ignores_accents_and_operators_and_puts_titles_first(index):
    def found(typed, within=range(4)):
        return [held.number for held in index.search(typed, within, 0, 10)[1]]

    assert found("ARRECÍF")[0] == 1 and len(found("arrecif")) == 3
    assert found('"celula* (luna') == [0]
    assert found("arrecifes", index.branches["c2"].whole) == [1]
    assert found("NOT") == found('"') == []
    assert index.search_clusters("biolog") == ["c1", "c2"]


@pytest.mark.parametrize("language", ["en", "es", "pt"])
def test_what_records_say_stays_text_on_every_page(index, language):
    site = pages(index, language)
    shown = [
        site.home([]),
        site.cluster("c10", 1),
        site.record(index.find("plain 4")),
        site.search(HOSTILE, "", 1),
    ]
    for page in map(html.fromstring, shown):
        assert HOSTILE in page.text_content() and page.get("lang") == language
        assert not page.xpath("//script | //style | //*[@style] | //a[starts-with(@href, 'javascript')]")


def test_a_page_is_in_the_visitors_language_and_its_links_keep_it(index):
    assert html.fromstring(pages(index).cluster("c1", 1)).findtext(".//h1") == "Biology"
    retired = html.fromstring(pages(index, "pt").cluster("c3", 1))
    assert retired.xpath("//p[@class='lead']/a/@href") == ["/id/sea/cluster/c2?lang=pt"]


def test_every_phrase_has_three_languages_with_the_same_blanks():
    for phrases in tomllib.loads(files("collab.publish").joinpath("words.toml").read_text("utf-8")).values():
        blanks = [{name for _, name, *_ in string.Formatter().parse(each) if name} for each in phrases]
        assert blanks == [blanks[0]] * 3


def test_the_descriptions_together_say_what_the_files_do(index, tmp_path):
    whole = Graph()
    for to in ("rdf", "owl", "skos"):
        with (tmp_path / to).open("wb") as out:
            translate(index, index.parts(), out, to, "turtle")
        whole.parse(tmp_path / to, format="turtle")
    texts = [descriptions.of_cluster(index, id, "turtle") for id in ("c1", "c2", "c3", "c10")]
    texts += [descriptions.of_record(index, held, "ntriples") for held in index.everything()]
    described = Graph().parse(data=descriptions.of_ontology(index, "xml"), format="xml")
    for text in texts:
        described.parse(data=text, format="turtle")
    own = Graph()
    own += (triple for triple in whole if triple[0].startswith(index.about.base))
    assert isomorphic(described, own)


def test_a_comparison_finds_each_kind_of_difference(index, tmp_path):
    second = next_release(tmp_path / "second")
    assert {section.kind: section.differences for section in compare(index, second, quote_old=True)} == {
        "clusters_renamed": [Difference("Mares", "Biología marina", "Mares")],
        "records_added": [Difference("Mareas", now=HOSTILE)],
        "records_moved": [Difference(HOSTILE, HOSTILE, "Mares")],
        "records_amended": [Difference("La célula viva", "La célula", "La célula viva", "title")],
        "records_removed": [Difference("Manglares", "Biología marina")],
    }
    assert compare(index, index, quote_old=True) == []
    write_changes(index.path, second.path, False, "es", tmp_path / "report")
    report = (tmp_path / "report").read_text("utf-8")
    assert "Registros retirados · 1" in report and "Manglares" not in report and "<script" not in report


@pytest.mark.parametrize(
    ("accept", "best"),
    [
        ("", "text/html"),
        ("*/*, text/turtle", "text/turtle"),
        ("text/*;q=0.2, text/html;q=0", "text/turtle"),
        ("text/html; q=0.4, TEXT/Turtle;charset=utf-8;q=0.9", "text/turtle"),
        ("image/png", None),
    ],
)
def test_the_type_that_is_liked_most_is_chosen(accept, best):
    assert best_type(accept, ["text/html", "text/turtle"]) == best


def test_a_regional_language_counts_as_its_language():
    assert best_language("en;q=0.5, fr, pt-BR;q=0.8", ["en", "pt"]) == "pt"


def test_every_field_of_a_record_has_a_name_for_the_report_of_changes():
    words = tomllib.loads(files("collab.publish").joinpath("words.toml").read_text("utf-8"))
    assert Record.model_fields.keys() - words.keys() == set()
