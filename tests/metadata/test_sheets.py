import csv
import datetime
import io
import zipfile

import openpyxl
import pytest

from collab.errors import InputError
from collab.metadata.sheets.columns import column_named
from tests.metadata.samples import people, read_file, words

ROWS = [
    ["Título", "Autores", "Asesor", "Palabras clave", "Fecha"],
    ["Riego, año uno", "Núñez, María; Lima, Ana", "Peña, José", "riego, suelo", "2019-03-25"],
    ["Educação", "Gonçalves, João", "", "escola; Lisboa, Portugal", "2020-11-04"],
]


def as_csv(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


def as_workbook(*sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


def dated(*dates):
    return [ROWS[0], *([*row[:-1], date] for row, date in zip(ROWS[1:], dates, strict=True))]


def test_an_ordinary_sheet_gives_records(tmp_path):
    (first, second), report = read_file(tmp_path, as_csv(ROWS))
    assert (first.title, first.published) == ("Riego, año uno", "2019-03-25")
    assert people(first.creators) == [("Núñez, María", ""), ("Lima, Ana", "")]
    assert people(first.contributors) == [("Peña, José", "advisor")]
    assert words(first.keywords + second.keywords) == ["riego", "suelo", "escola", "Lisboa, Portugal"]
    assert not report.oddities


SAVED_ANOTHER_WAY = {
    "windows": as_csv(ROWS, ";").encode("cp1252"),
    "utf-16 tabs": as_csv(ROWS, "\t").encode("utf-16"),
    "separator line": "\ufeffsep=;\n" + as_csv(ROWS, ";"),
    "title and gaps": as_csv([["Tesis, 2019"], [], ROWS[0], ["", ""], ROWS[1], [], ROWS[0], ROWS[2]]),
    "english": as_csv([[" TITLE ", "Author(s)", "supervisor", "Keywords", "Date"], *ROWS[1:]]),
    "portuguese": as_csv([["titulo", "Autor", "Orientador", "Palavras-chave", "Data"], *ROWS[1:]]),
    "day first": as_csv(dated("25/03/2019", "04/11/2020")),
    "month first": as_csv(dated("3/25/19", "11/4/20")),
    "serial dates": as_csv(dated("43549", "44139")),
    "workbook": as_workbook([["Léeme"]], dated(datetime.date(2019, 3, 25), datetime.date(2020, 11, 4))),
    "two sheets": as_workbook(ROWS[:2], [[], ROWS[0], ROWS[2]]),
}


@pytest.mark.parametrize("way", SAVED_ANOTHER_WAY)
def test_a_sheet_saved_another_way_gives_the_same_records(tmp_path, way):
    assert read_file(tmp_path, SAVED_ANOTHER_WAY[way])[0] == read_file(tmp_path, as_csv(ROWS))[0]


def test_ambiguous_dates_keep_their_year_and_are_named_until_an_order_is_given(tmp_path):
    sheet = as_csv(dated("01/02/2019", "04/11/2020"))
    records, report = read_file(tmp_path, sheet)
    assert [record.published for record in records] == ["2019", "2020"]
    assert "mine, line 2: 01/02/2019" in str(report)
    records, report = read_file(tmp_path, sheet, date_order="dmy")
    assert ([record.published for record in records], report.oddities) == (["2019-02-01", "2020-11-04"], {})


def test_a_dspace_export_keeps_its_ids_languages_and_authorities(tmp_path):
    [record], _ = read_file(
        tmp_path,
        "id,collection,dc.title[es_ES],dc.subject[en],dc.subject[],dc.contributor.author,dc.identifier.uri\n"
        '7,123/1,Agua,"a, b||c",d,"Lima, Ana::https://example.org/ana::600",http://hdl.handle.net/123/9\n',
    )
    assert (record.identifier, record.item_id, record.sets) == (
        "http://hdl.handle.net/123/9",
        "7",
        ("123/1",),
    )
    assert [(word.value, word.language) for word in record.keywords] == [
        ("a, b", "en"),
        ("c", "en"),
        ("d", ""),
    ]
    assert (record.creators[0].name, record.creators[0].iri) == ("Lima, Ana", "https://example.org/ana")


def test_identical_rows_stay_separate_and_unknown_columns_are_reported(tmp_path):
    records, report = read_file(tmp_path, "title,shelf\nEditorial,A\nEditorial,B\n")
    assert len({record.identifier for record in records}) == 2
    assert report.examples == {"unread-field": "mine, line 2: shelf"}


def test_every_column_that_is_not_read_is_named(tmp_path):
    _, report = read_file(tmp_path, "N.º;Título;Facultad;Estante\n1;Agua;;A\n2;Luz;Ciencias;B\n")
    assert "5  values in fields or columns that are not read" in str(report)
    assert report.examples == {"unread-field": "mine, line 2: N.º, Estante, Facultad"}
    assert report.unread == ["N.º", "Estante", "Facultad"]


@pytest.mark.parametrize(
    ("header", "field", "role"),
    [
        ("Titulo de tesis", "title", ""),
        ("TÍTULO DEL TRABAJO", "title", ""),
        ("Título da tese", "title", ""),
        ("Nombre de la tesis", "title", ""),
        ("Nombre del autor", "creators", ""),
        ("Autor/es 2", "creators", ""),
        ("Asesor/a", "contributors", "advisor"),
        ("Director(a) de la tesis", "contributors", "advisor"),
        ("Resumen en español", "abstracts", ""),
        ("Año de defensa", "defended", ""),
        ("Director de la carrera", "", ""),
        ("Nombre", "", ""),
        ("Tesis", "", ""),
        ("2024", "", ""),
    ],
)
def test_a_header_is_known_among_the_words_that_people_put_around_it(header, field, role):
    column = column_named(header)
    assert (column.field, column.role) == (field, role)


def test_a_common_misspelling_of_the_conference_type_is_read(tmp_path):
    [record], _ = read_file(tmp_path, "title,snrd_type\nAgua,docunento de conferencia\n")
    assert record.snrd_type == "documento de conferencia"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Catálogo;;\nObra;Autor;Año\nA;B;2020\n", "'Obra, Autor, Año'"),
        ("name,price\nA,1\n", "mine: this is not a sheet of records: no column is headed title"),
        ('title,year\nA,2001\n"B,2002\nC,2003\n', "mine, line 3: a quotation mark is not closed"),
        ("title,year\nA, B,2001\n", "mine, line 2: this row has more cells than the header"),
        (as_workbook(ROWS)[:900], "mine: this workbook or archive is damaged"),
    ],
    ids=["caption", "no title", "open quote", "extra cell", "cut workbook"],
)
def test_a_sheet_that_cannot_be_read_is_refused_with_the_place_and_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read_file(tmp_path, content)


def test_a_refusal_names_the_file_and_its_sheet_apart(tmp_path):
    with pytest.raises(InputError, match="mine, sheet Sheet1: ") as refused:
        read_file(tmp_path, as_workbook([["Obra"], ["Agua"]]))
    assert (refused.value.source, refused.value.sheet) == ("mine", "Sheet1")


@pytest.mark.parametrize(
    ("shown_as", "date"),
    [
        ("mmm\\-yy", "2019-03"),
        ('[$-C0A]mmmm" de "yyyy', "2019-03"),
        ("yyyy", "2019"),
        ("d-mmm", "2019-03-01"),
    ],
)
def test_a_date_cell_gives_no_day_or_month_that_it_does_not_show(tmp_path, shown_as, date):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Título", "Fecha"])
    book.active.append(["Agua", datetime.date(2019, 3, 1)])
    book.active["B2"].number_format = shown_as
    book.save(data)
    assert read_file(tmp_path, data.getvalue())[0][0].published == date


def test_a_workbook_with_a_row_beyond_excels_last_is_damaged(tmp_path):
    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(as_workbook(ROWS))) as sound, zipfile.ZipFile(data, "w") as damaged:
        for name in sound.namelist():
            damaged.writestr(name, sound.read(name).replace(b'<row r="3"', b'<row r="1100000"'))
    with pytest.raises(InputError, match="this sheet is damaged"):
        read_file(tmp_path, data.getvalue())


@pytest.mark.parametrize("cell", ["es-ES; en-US", "Español (Perú), inglés", "ESP/ING"])
def test_every_language_in_a_cell_is_read(tmp_path, cell):
    [record], _ = read_file(tmp_path, as_csv([["Título", "Idioma"], ["Agua", cell]]))
    assert record.languages == ("spa", "eng")


@pytest.mark.parametrize(
    ("header", "read_as"),
    [
        ("Data da defesa", "defended"),
        ("Data da publicação", "published"),
        ("Fecha defensa", "defended"),
        ("Fecha del examen", "defended"),
        ("Tipo do documento", "types"),
        ("Sustentante", "creators"),
        ("Nome do aluno(a)", "creators"),
        ("Co-orientador(a)", "advisor"),
        ("Sinodales", "committee"),
        ("Liga", "url"),
        ("Programa de Pós-Graduação", "degree_discipline"),
        ("Nome da", ""),
    ],
)
def test_brazilian_and_mexican_headers_are_known_whatever_their_small_words(header, read_as):
    column = column_named(header)
    assert (column.role or column.field) == read_as


@pytest.mark.parametrize(
    ("cell", "keywords"),
    [
        (
            "Energia. Século XX. RCCTE. Lisboa, Portugal.",
            ["Energia", "Século XX", "RCCTE", "Lisboa, Portugal"],
        ),
        ("Colunas; Eurocódigo 9.", ["Colunas", "Eurocódigo 9"]),
        ("1. Educação. 2. Web 2.0.", ["Educação", "Web 2.0"]),
        ("E. coli, Hospital Dr. Luna, EE. UU.", ["E. coli", "Hospital Dr. Luna", "EE. UU."]),
        ("agua, riego, Fac. Agronomía", ["agua", "riego", "Fac. Agronomía"]),
        ("Qualidade do ar. Fé.", ["Qualidade do ar", "Fé"]),
        ("Petrobras S.A.", ["Petrobras S.A."]),
        (".", []),
        ("-", []),
    ],
)
def test_full_stops_end_keywords_but_not_abbreviations(tmp_path, cell, keywords):
    [record], _ = read_file(tmp_path, as_csv([["Título", "Palavras-chave"], ["Água", cell]]))
    assert words(record.keywords) == keywords


def test_a_spaced_slash_separates_names(tmp_path):
    [record], _ = read_file(tmp_path, as_csv([["Título", "Autor"], ["Água", "Lima, Ana / CNPq/MEC"]]))
    assert people(record.creators) == [("Lima, Ana", ""), ("CNPq/MEC", "")]


@pytest.mark.parametrize(
    ("cell", "url"),
    [
        ("10362/5", "http://hdl.handle.net/10362/5"),
        ("hdl:20.500.11/5", "http://hdl.handle.net/20.500.11/5"),
        ("hdl.handle.net/10362/5", "http://hdl.handle.net/10362/5"),
        ("repositorio.example.br/handle/1/5", "http://repositorio.example.br/handle/1/5"),
        ("10.1000/5", "https://doi.org/10.1000/5"),
        ("123456789/5", ""),
        ("tese.pdf", ""),
    ],
)
def test_an_address_may_be_written_short(tmp_path, cell, url):
    [record], _ = read_file(tmp_path, as_csv([["Título", "Handle"], ["Água", cell]]))
    assert record.url == url
