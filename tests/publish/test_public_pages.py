from types import SimpleNamespace

import pytest
from lxml import html
from rdflib import Graph
from rdflib.compare import isomorphic

from collab.kb.ontology import Cluster
from collab.kb.record import Record
from collab.publish import display_names, release_index
from collab.publish.comparison import ChangedField, ChangedItem, compare
from collab.publish.downloads import translate
from collab.publish.linked_data import LinkedData, write_tree_statements
from collab.publish.public_pages import ChangeReport, Pages, write_changes
from collab.server.releases.derived_files import downloads_of
from tests.publish.invented import HOSTILE, PARTS, indexed, next_release, thesis, words_of


def pages(index, language="en"):
    return Pages(index, "sea", "https://example.org", language, keeps_language=True, is_public=True)


def test_the_index_gives_back_the_ontology_that_it_was_given(index):
    assert list(index.parts()) == PARTS
    assert (index.branches["c1"].whole, index.language) == (range(3), "es")


def test_the_index_is_the_same_when_the_cores_share_its_records(index, tmp_path, monkeypatch):
    monkeypatch.setattr(release_index, "_RECORDS_AT_ONCE", 1)
    parts = [part.model_dump_json() if isinstance(part, Record) else part for part in PARTS]
    amended, path = {"oai:t:1": ["title"]}, tmp_path / "index"
    release_index.write_index(parts, index.about, amended, path, Record.model_validate_json)
    shared = release_index.ReleaseIndex(path)
    assert list(shared.everything()) == list(index.everything())
    assert (shared.by_year(), shared.repositories) == ({2024: 4}, ["https://example.org/"])


def test_a_full_disk_is_an_error_of_the_system(tmp_path):
    filling = release_index.new_database(tmp_path / "index", "PRAGMA max_page_count = 1;")
    with pytest.raises(OSError, match="cannot be written: database or disk is full"), filling as database:
        database.execute("CREATE TABLE a (b)")


def test_a_search_ignores_accents_and_operators_and_puts_titles_first(index):
    def found(typed, within=range(4)):
        return [held.number for held in words_of(index).find(typed, within, 0, 10)[1]]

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
        site.search(words_of(index), HOSTILE, "", 1),
    ]
    for page in map(html.fromstring, shown):
        assert HOSTILE in page.text_content() and page.get("lang") == language
        assert not page.xpath("//script | //style | //*[@style] | //a[starts-with(@href, 'javascript')]")


def test_a_page_is_in_the_visitors_language_and_its_links_keep_it(index):
    assert html.fromstring(pages(index).cluster("c1", 1)).findtext(".//h1") == "Biology"
    page = html.fromstring(pages(index, "pt").cluster("c1", 1))
    assert page.xpath("//ul[@class='cards']//a/@href") == ["/id/sea/cluster/c2?language=pt"]


def test_the_descriptions_together_say_what_the_files_do(index, tmp_path):
    whole = Graph()
    for to in ("rdf", "owl", "skos"):
        with (tmp_path / to).open("wb") as out:
            translate(index, index.parts(), out, to, "turtle")
        whole.parse(tmp_path / to, format="turtle")
    write_tree_statements(index.path, tmp_path / "statements")
    data = LinkedData(index, tmp_path / "statements")
    texts = [data.of_cluster(id, "turtle") for id in index.branches]
    texts += [data.of_record(held, "ntriples") for held in index.everything()]
    described = Graph().parse(data=data.of_ontology("xml"), format="xml")
    for text in texts:
        described.parse(data=text, format="turtle")
    own = Graph()
    own += (triple for triple in whole if triple[0].startswith(index.about.base))
    assert isomorphic(described, own)


def test_a_comparison_finds_each_kind_of_difference(index, tmp_path):
    second = next_release(tmp_path / "second")
    first, moved, fifth = "record/r-oai_3At_3A1", "record/r-plain_204", "record/r-oai_3At_3A5"
    assert {section.kind: section.entries for section in compare(index, second, quote_old=True)} == {
        "clusters_renamed": [ChangedItem("Mares", "cluster/c2", [ChangedField("Biología marina")])],
        "records_added": [ChangedItem("Mareas", fifth, [ChangedField(now=HOSTILE)])],
        "records_moved": [ChangedItem(HOSTILE, moved, [ChangedField(HOSTILE, "Mares")])],
        "records_amended": [
            ChangedItem("La célula viva", first, [ChangedField("La célula", "La célula viva", "title")])
        ],
        "records_removed": [ChangedItem("Manglares", "", [ChangedField("Biología marina")])],
    }
    assert compare(index, index, quote_old=True) == []
    write_changes(
        index.path, second.path, ChangeReport("sea", "root", "es", quote_old=False), tmp_path / "report"
    )
    report = (tmp_path / "report").read_text("utf-8")
    assert "Registros retirados · 1" in report and "Manglares" not in report and "<script" not in report


def test_the_report_names_a_record_once_and_leads_back_to_the_release(index, tmp_path):
    header, cluster, first, *rest = PARTS
    amended = first.but(title="La célula viva", published="2025", keywords=())
    second = indexed([header, cluster, amended, *rest], tmp_path / "second", 2)

    def report(group):
        write_changes(
            index.path, second.path, ChangeReport("sea", group, "es", quote_old=True), tmp_path / "page"
        )
        return html.fromstring((tmp_path / "page").read_text("utf-8"))

    page = report("root")
    assert page.text_content().count("La célula viva") == 1 and len(page.xpath("//h4")) == 3
    assert {"/id/sea/?language=es", "/id/sea/record/r-oai_3At_3A1?language=es"} <= set(
        page.xpath("//a/@href")
    )
    links = report("bio").xpath("//a/@href")
    assert "?language=pt&group=bio" in links and not [link for link in links if link.startswith("/id/")]


@pytest.fixture(scope="module")
def subdivided(tmp_path_factory):
    translations = {"pt-BR": "Cirurgia no Brasil", "pt-PT": "Cirurgia em Portugal"}
    parts = [
        PARTS[0],
        Cluster(id="c0", label="", parent=None, level=0),
        thesis(1, "Suelta"),
        Cluster(id="c1", label="Cirugía, Bacteria", parent="c0", level=1, labels=translations),
        Cluster(id="c2", label="Cirugía, Bacteria — Neumonía", parent="c1", level=2),
        thesis(2, "Pulmones"),
    ]
    return indexed(parts, tmp_path_factory.mktemp("subdivided") / "index")


def test_next_to_its_parent_a_subject_shows_only_its_own_term(subdivided):
    site = pages(subdivided, "es")
    home, child = html.fromstring(site.home([])), html.fromstring(site.cluster("c2", 1))
    record = html.fromstring(site.record(subdivided.find("oai:t:2")))
    assert home.xpath("//ul[@class='cards']//a/text()") == ["Cirugía, Bacteria", "Neumonía"]
    assert record.xpath("//nav[@class='trail']//a/text()")[1:] == ["Cirugía, Bacteria", "Neumonía"]
    assert child.findtext(".//h1") == "Cirugía, Bacteria — Neumonía"
    tags = "//ol[@class='records']//a[@class='tag']/text()"
    assert (html.fromstring(site.cluster("c1", 1)).xpath(tags), child.xpath(tags)) == (["Neumonía"], [])


def test_the_page_of_records_with_no_subject_lists_only_those(subdivided):
    page = html.fromstring(pages(subdivided).cluster("c0", 1))
    assert page.findtext(".//h1") == "Records with no subject"
    assert page.xpath("//ol[@class='records']//h3/a/text()") == ["Suelta"]


def test_a_label_is_found_in_a_regional_language(subdivided):
    labels = [subdivided.label("c1", language) for language in ("pt-PT", "pt", "es")]
    assert labels == ["Cirurgia em Portugal", "Cirurgia no Brasil", "Cirugía, Bacteria"]


def test_every_field_of_a_record_has_a_name_for_the_report_of_changes():
    assert Record.model_fields.keys() == display_names.FIELDS.keys()


def test_every_download_has_a_name_for_the_front_page():
    assert downloads_of(SimpleNamespace(for_members=True)).keys() == display_names.DOWNLOADS.keys()


@pytest.mark.parametrize(
    ("language", "count"),
    [("en", "12,500 records"), ("es", "12\u202f500 registros"), ("pt", "12\u202f500 registros")],
)
def test_a_large_count_has_its_digits_grouped(index, language, count):
    page = pages(index, language).search(SimpleNamespace(find=lambda *_: (12_500, [])), "mar", "", 1)
    assert html.fromstring(page).findtext(".//h2[@id='records']") == count


def test_braces_in_a_search_are_not_taken_for_a_placeholder(index):
    page = html.fromstring(pages(index, "es").search(words_of(index), "{typed} %s {0", "", 1))
    assert page.findtext(".//h1") == "Resultados de «{typed} %s {0»"


def test_a_wide_tree_is_paged_in_its_order_and_no_page_grows_with_it(tmp_path):
    def site(width):
        main = [Cluster(id=f"m{n}", label=f"Tema {n}", parent=None, level=1) for n in range(width, 0, -1)]
        narrower = [Cluster(id=f"n{n}", label=f"Parte {n}", parent="m1", level=2) for n in range(width)]
        return pages(indexed([PARTS[0], *main, *narrower], tmp_path / str(width)))

    small, large = site(200), site(2000)
    for show in (
        lambda each: each.home([]),
        lambda each: each.cluster("m1", 1),
        lambda each: each.search(words_of(each.index), "tema", "", 1),
    ):
        assert len(show(large)) < 1.05 * len(show(small))
    second = html.fromstring(large.home([], 2))
    assert second.xpath("//ul[@class='cards']//h3/a/text()")[:2] == ["Tema 1940", "Tema 1939"]
    assert second.xpath("//nav[@class='pages']/a/text()") == ["Previous", "1", "2", "3", "34", "Next"]
    assert second.xpath("//a[@rel='next']/@href") == ["/id/sea/?language=en&subjects=3#subjects"]


def test_every_page_leads_back_to_the_repository(index):
    for page in (pages(index).home([]), pages(index).cluster("c2", 1)):
        assert "Back to the repository" in html.fromstring(page).findtext(
            ".//a[@href='https://example.org/']"
        )
