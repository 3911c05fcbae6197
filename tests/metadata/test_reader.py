import pickle

import pytest

from collab.errors import InputError
from collab.metadata import Report, read_records
from collab.metadata.xml import documents
from tests.metadata.samples import dc, deletion, entry, read_file, reply


def titled(number, title, datestamp):
    return entry(number, f"<dc:title>{title}</dc:title>", datestamp)


def read_folder(folder, files):
    for name, content in files.items():
        (folder / name).write_text(content, encoding="utf-8")
    report = Report()
    return list(read_records([folder], report, names={folder: "harvest"})), report


def test_the_latest_state_of_each_identifier_wins(tmp_path):
    first = titled(1, "old", "2020-01-01") + titled(2, "new", "2021-01-01") + entry(3) + deletion(4)
    second = titled(1, "new", "2021-01-01") + titled(2, "old", "2020-01-01") + deletion(3, "2021-01-01")
    third = titled(4, "back", "2022-01-01") + deletion(1, "2019-01-01")
    records, report = read_folder(
        tmp_path, {"1.xml": reply(first), "2.xml": reply(second), "3.xml": reply(third)}
    )
    assert [(record.identifier[-1], record.title) for record in records] == [
        ("1", "new"),
        ("2", "new"),
        ("4", "back"),
    ]
    assert (report.records, report.deleted, report.oddities) == (3, ["oai:example.org:3"], {"repeated": 2})
    assert Report.model_validate_json(report.model_dump_json()) == report
    assert str(report).startswith("Read 3 records from 3 files (oai_dc).")


def test_pages_are_read_in_the_order_of_their_numbers(tmp_path):
    pages = {f"ListRecords-{n}.xml": reply(titled(1, n, "2020-01-01")) for n in (999, 1000)}
    assert [record.title for record in read_folder(tmp_path, pages)[0]] == ["1000"]


def test_a_folder_skips_hidden_files_silently_and_other_files_with_a_message(tmp_path):
    sets = reply(f"<set><setDescription>{dc('<dc:title>Set</dc:title>')}</setDescription></set>", "ListSets")
    records, report = read_folder(tmp_path, {".state": "{", "a.xml": reply(entry(1)), "sets.xml": sets})
    assert len(records) == 1
    assert report.skipped == ["harvest/sets.xml: this is an OAI-PMH ListSets reply, which holds no records"]


def test_a_file_of_something_else_among_several_is_skipped(tmp_path):
    (stray := tmp_path / "a.pdf").write_bytes(b"%PDF-1.7")
    (page := tmp_path / "b.xml").write_text(reply(entry(1)), "utf-8")
    report = Report()
    assert len(list(read_records([stray, page], report))) == 1
    assert report.skipped == [f"{stray}: this is a PDF file"]
    with pytest.raises(InputError, match="this is a PDF file"):
        list(read_records([stray], report))


def test_a_damaged_file_stops_reading_before_any_record_is_given(tmp_path):
    (tmp_path / "a.xml").write_text(reply(entry(1)))
    (tmp_path / "b.xml").write_text(reply(entry(2))[:-20])
    with pytest.raises(InputError, match=r"b\.xml, line 2: it is cut short"):
        next(read_records([tmp_path], Report()))


def test_two_sheets_may_each_have_a_record_numbered_one(tmp_path):
    records, report = read_folder(tmp_path, {"a.csv": "id,title\n1,Agua\n", "b.csv": "id,title\n1,Suelo\n"})
    assert [record.title for record in records] == ["Agua", "Suelo"]
    assert records[0].identifier == "1" != records[1].identifier
    assert report.oddities == {"shared-identifier": 1}


@pytest.mark.parametrize("depth", [0, 1, 2])
def test_bare_records_keep_their_order_in_any_wrapper(tmp_path, depth):
    works = "".join(f"<mods><titleInfo><title>{title}</title></titleInfo></mods>" for title in "AB")
    document = f"<modsCollection>{'<group>' * depth}{works}{'</group>' * depth}</modsCollection>"
    assert [record.title for record in read_file(tmp_path, document)[0]] == ["A", "B"]


@pytest.mark.parametrize("last_title", ["R and D", "R & D"])
def test_a_file_too_large_to_hold_gives_the_same_records(tmp_path, monkeypatch, last_title):
    document = reply("".join(map(entry, range(600))) + titled(600, last_title, "2020-01-01"))
    held = read_file(tmp_path, document)
    monkeypatch.setattr(documents, "_HELD_WHOLE_BYTES", 0)
    seen = []
    assert read_file(tmp_path, document, progress=seen.append) == held
    assert (len(held[0]), held[0][-1].title, seen) == (601, last_title, [500])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "mine: it is empty"),
        (b"%PDF-1.7", "mine: this is a PDF file"),
        (b"<html><body>Hola</body></html>", "mine: this is an HTML page"),
        (b"<ontologyofrecords/>", "mine: this is an ontology of records"),
        (reply('<error code="badVerb">No</error>', ""), "mine: this is the OAI-PMH error badVerb: No"),
        (reply(entry(1, payload="<marc/>")), "mine: its records are in a format that is not read"),
        ('{"identifier": "a"}\n{"identifier": "b", "keywords": 3}', "mine, line 2: keywords"),
        ('{"identifier": "a"}\n{"identifier', "mine, line 2: not JSON Lines"),
    ],
)
def test_a_file_of_something_else_is_named_for_what_it_is(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read_file(tmp_path, content)


@pytest.mark.parametrize(
    ("content", "cause", "values"),
    [
        (" \n", "empty", {}),
        (b"%PDF-1.7", "not_records", {}),
        (b"\x1f\x8b\x08", "compressed", {}),
        (b"\xd0\xcf\x11\xe0", "other_spreadsheet", {}),
        (b"PK\x03\x04", "damaged_workbook", {}),
        ("<html><body>Hola", "web_page", {}),
        ("<3 >", "not_xml", {}),
        ("<dc a=1></dc>", "broken_xml", {}),
        ("<dc><title>Agua", "cut_short", {}),
        (reply(entry(1, payload='<a xmlns="urn:b"/>')), "unknown_format", {"format": "{urn:b}a"}),
        ("%0 Thesis\n%T Agua\n", "unknown_format", {"format": "EndNote's tagged format"}),
        ("PMID- 1\nTI  - Agua\n", "unknown_format", {"format": "PubMed's MEDLINE format"}),
        ("=LDR  00000nam\n=245  10$aAgua\n", "unknown_format", {"format": "MarcEdit's text format"}),
        ("<xml><records><record/></records></xml>", "unknown_format", {"format": "EndNote's XML"}),
        ('<?xml version="1.0"?><Workbook><Worksheet/></Workbook>', "other_spreadsheet", {}),
        ('<html xmlns:x="urn:schemas-microsoft-com:office:excel"><table>', "other_spreadsheet", {}),
        ("@prefix a: <urn:a> .\n", "not_records", {}),
        ("Please find attached, as agreed, the list of theses.\nRegards\n", "not_records", {}),
        ('{\n "name": "Agua"\n}', "not_records", {}),
        (b"Rar!\x1a\x07", "compressed", {}),
        (b"\xd0\xcf\x11\xe0" + "WordDocument".encode("utf-16-le"), "not_records", {}),
        ("TY  - BOOK\nTI  - Agua\n", "cut_short", {}),
        ("@book{a, title = {Agua", "cut_short", {}),
        ("@book{a, title = {Agua} year = 2020}", "broken_record", {"format": "BibTeX"}),
        ('[{"author": [], "title": "Ag', "cut_short", {}),
        ('[{"author": [] "title": "Agua"}]', "broken_record", {"format": "CSL-JSON"}),
        ("Título\nMatemáticas\n".encode("mac-roman"), "bad_encoding", {}),
        ("Obra;Año\nA;2020\n", "no_title_column", {"columns": "Obra, Año"}),
        ('title\n"Agua\n', "unclosed_quote", {}),
        ("title,year\nA,B,2020\n", "extra_cells", {}),
        ('{"identifier', "broken_json", {}),
        ('{"identifier": "a", "title": 3}', "bad_field", {"field": "title"}),
    ],
)
def test_a_refusal_has_a_stable_cause_which_survives_leaving_a_worker(tmp_path, content, cause, values):
    with pytest.raises(InputError) as refused:
        read_file(tmp_path, content)
    error = pickle.loads(pickle.dumps(refused.value))
    assert (error.source, error.cause, error.values) == ("mine", cause, values)


def test_a_saved_web_page_is_not_called_an_endpoint(tmp_path):
    with pytest.raises(InputError) as refused:
        read_file(tmp_path, "<html><body>Hola")
    assert "endpoint" not in str(refused.value)


@pytest.mark.parametrize(
    "stray",
    [
        b'You grant the library, "the Repository" below, a licence.\n',
        b"GIF89a\x00\x00a\x82b\n",
    ],
    ids=["licence", "binary"],
)
def test_a_stray_file_in_a_folder_is_skipped_whatever_is_in_it(tmp_path, stray):
    (tmp_path / "stray").write_bytes(stray)
    records, report = read_folder(tmp_path, {"a.xml": reply(entry(1))})
    assert (len(records), len(report.skipped)) == (1, 1)


@pytest.mark.parametrize(
    "scheme",
    [
        '<ConceptScheme xmlns="{0}">{1}</ConceptScheme>',
        '<Description><type resource="{0}ConceptScheme"/>{1}</Description>',
    ],
)
def test_a_thesaurus_in_a_folder_is_no_record(tmp_path, scheme):
    title = '<title xmlns="http://purl.org/dc/terms/">Tesauro</title>'
    rdf = f"<RDF>{scheme.format('http://www.w3.org/2004/02/skos/core#', title)}</RDF>"
    records, report = read_folder(tmp_path, {"a.xml": reply(entry(1)), "b.rdf": rdf})
    assert (len(records), len(report.skipped)) == (1, 1)


def test_two_repositories_without_a_handle_prefix_may_each_have_an_item_numbered_one(tmp_path):
    sheet = "id,dc.identifier.uri,dc.title\n{0}-1,http://hdl.handle.net/123456789/1,{0}\n"
    records, _ = read_folder(tmp_path, {f"{title}.csv": sheet.format(title) for title in ("Agua", "Suelo")})
    assert [record.title for record in records] == ["Agua", "Suelo"]
