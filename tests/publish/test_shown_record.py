import pytest
from lxml import html

from collab.i18n import Localiser
from collab.kb.record import Agent
from collab.publish.linked_data import LinkedData
from collab.publish.shown_record import Shown, ShownRecord
from tests.publish.invented import PARTS, indexed, thesis, words_of
from tests.publish.test_public_pages import pages


def shown(language="es", **fields):
    return ShownRecord(thesis(1, "Olas", **fields), Localiser(language))


def test_codes_are_shown_as_words_and_those_with_none_are_left_out():
    licence = "http://creativecommons.org/licenses/by-nc-sa/3.0/ec/"
    record = shown(
        types=[f"info:eu-repo/semantics/{code}" for code in ("masterThesis", "publishedVersion")]
        + ["maqueta"],
        rights=["info:eu-repo/semantics/openAccess", "http://purl.org/coar/access_right/c_abf2", licence],
        licence=licence,
        languages=["spa", "nhe", "und"],
        sources=["Missing"],
        publishers=["[s.n.]", "Universidad del Mar"],
        other_identifiers=["0000-0000", "0102030405", "0871-2778", "978-1728155814", "10.5555/a#b"],
        keywords=["info:eu-repo/classification/Autor/Maíz", "info:eu-repo/classification/cti/6", "N/A", "Na"],
        abstracts=["[No abstract available]"],
    )
    assert {field: [value.text for value in values] for field, values in record.facts().items()} == {
        "types": ["Tesis de maestría", "Maqueta"],
        "published": ["2024"],
        "publishers": ["Universidad del Mar"],
        "languages": ["Español", "Eastern Huasteca Nahuatl"],
        "access_rights": ["Acceso abierto"],
        "licence": ["CC BY-NC-SA 3.0 EC"],
        "other_identifiers": ["ISSN 0871-2778", "ISBN 978-1728155814", "DOI 10.5555/a#b"],
    }
    assert record.facts()["other_identifiers"][-1].address == "https://doi.org/10.5555/a%23b"
    assert record.facts()["licence"] == [Shown("CC BY-NC-SA 3.0 EC", licence)]
    assert (record.keywords, record.abstracts) == (["Maíz", "Na"], [])


@pytest.mark.parametrize(
    ("fields", "headings"),
    [
        ({}, ["Advisors"]),
        (
            {"contributors": [Agent(name="Paz", role="asesortesis"), Agent(name="Gil", role="jurado")]},
            ["Advisors", "Committee"],
        ),
        ({"contributors": ["Paz, Ana", "Universidad del Mar"]}, ["Advisors", "Contributors"]),
        ({"contributors": ["Paz, Ana"], "driver_type": "article"}, ["Contributors"]),
        ({"contributors": ["Paz, Ana", "Gil, Eva", "Sol, Leo"]}, ["Contributors"]),
    ],
)
def test_advisors_are_called_advisors(fields, headings):
    assert [group.heading for group in shown("en", **fields).people()] == ["Authors", *headings]


def test_a_work_is_cited_with_its_address_which_may_be_its_doi():
    record = shown("en", url="", other_identifiers=["doi:10.5555/olas"], degree_grantor="Universidad del Mar")
    assert (
        record.citation()
        == "Luna 1, Ada (2024). Olas [Master's thesis]. Universidad del Mar. https://doi.org/10.5555/olas"
    )


@pytest.mark.parametrize(
    ("rights", "button"), [([], "Read the work"), (["restrict access (3 Year)"], "Open in its repository")]
)
def test_the_button_promises_the_work_only_if_it_is_open(tmp_path, rights, button):
    index = indexed([*PARTS[:2], thesis(1, "Olas", rights=rights)], tmp_path / "index")
    [link] = html.fromstring(pages(index).record(index.find("oai:t:1"))).find_class("button")
    assert (link.text, link.get("href")) == (button, "https://example.org/handle/9/1")


def test_a_record_stored_with_identity_numbers_and_addresses_is_published_without(tmp_path):
    people = [Agent(name="1000000001", role="cedula"), "ivan@example.org", "Paz, Ana (DNI 00000002)"]
    record = thesis(1, "Olas", contributors=people, abstracts=["Escriba a ivan@example.org"])
    index = indexed([*PARTS[:2], record], tmp_path / "index")
    held = index.find("oai:t:1")
    for text in (pages(index).record(held), LinkedData(index, None).of_record(held, "turtle")):
        assert "Paz, Ana" in text and not [each for each in ("0000000", "ivan@") if each in text]
    assert words_of(index).find("1000000001", range(1), 0, 5) == (0, [])
    assert [each.record for each in index.everything(as_agreed=True)] == [record]


def test_an_abstract_loses_the_line_ends_of_its_pdf_and_a_list_skips_the_note_of_the_degree():
    record = shown(abstracts=["Tesis de grado", "Las olas\nrompen.\nVuelven."])
    assert record.summary == "Las olas rompen.\nVuelven."
