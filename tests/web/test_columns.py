"""The page asks what a sheet's columns are."""

import pytest
from playwright.sync_api import expect

from tests.metadata.samples import zipped
from tests.web.backstage import MODERATOR

ROWS = 'Sal de mar,"Mena, Raúl",<b>B2</b>,2019\nPozos y riego,"Luna, Eva",C1,2020\n'


@pytest.fixture
def sheet(tmp_path):
    def write(title):
        path = tmp_path / "tesis.zip"
        path.write_bytes(zipped({"tesis.csv": f"{title},Guía,Estante,Año\n{ROWS}"}))
        return path

    return write


def test_a_sheet_without_a_title_becomes_a_tree_with_one_upload(backstage, visit, sheet):
    marta = visit(backstage.cookie(MODERATOR), locale="es").open("/new")
    marta.main.get_by_label("Archivos").set_input_files(sheet("Tema"))
    marta.press("Preparar el árbol inicial")
    marta.sees("¿Qué columna de tesis.zip/tesis.csv contiene los títulos?")
    marta.page.reload()
    expect(marta.main.get_by_label("Estante")).to_have_accessible_description("<b>B2</b> C1")
    expect(marta.main.get_by_role("button", name="Continuar")).to_be_disabled()
    assert marta.serious_violations() == []
    marta.main.get_by_label("Tema").select_option("Título")
    marta.press("Continuar")
    marta.sees("El árbol inicial está listo")
    expect(marta.main).not_to_contain_text("Estante")


def test_the_report_of_a_reading_has_its_places_translated_and_counts_skipped_files(
    backstage, visit, tmp_path
):
    files = {"a.csv": "Título,Idioma\nSal,zzzz\n"} | {f"{number}.pdf": "%PDF-1.7" for number in range(7)}
    (tmp_path / "tesis.zip").write_bytes(zipped(files))
    marta = visit(backstage.cookie(MODERATOR), locale="es").open("/new")
    marta.main.get_by_label("Archivos").set_input_files(tmp_path / "tesis.zip")
    marta.press("Preparar el árbol inicial")
    expect(marta.main.locator(".example")).to_have_text("tesis.zip/a.csv, línea 2: zzzz")
    expect(marta.main.locator("li", has_text="Archivos sin registros").locator(".count")).to_have_text("7")
    expect(marta.main.get_by_text("a PDF file")).to_have_count(5)


def test_a_draft_offers_to_read_the_columns_that_it_left_out(marta, sheet):
    marta.open("/new").main.get_by_label("Files").set_input_files(sheet("Title"))
    marta.press("Make the first tree")
    marta.sees("2 columns were not understood")
    first = marta.page.url
    marta.main.get_by_label("Guía").select_option("Advisor")
    marta.press("Read the files again")
    expect(marta.page).not_to_have_url(first)
    marta.sees("The first tree is ready")
    expect(marta.main).not_to_contain_text("not understood")


def test_a_later_import_asks_before_it_proposes(marta, backstage, library, sheet):
    scene = backstage.review(library, root="ana bea")
    marta.open(f"{scene.page}/sources").begin("Update from elsewhere")
    marta.dialog.get_by_label("Files").set_input_files(sheet("Title"))
    marta.finish("Prepare the proposal")
    marta.sees("Nothing has been proposed yet")
    assert scene.get()["calls"] == []
    marta.main.get_by_label("Guía").select_option("Advisor")
    marta.press("Continue")
    marta.sees("Proposed as #1")
