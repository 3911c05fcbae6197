"""Reading in pieces on several cores gives what reading straight through on one does."""

import io
import json
import os
from pathlib import Path

import pytest

from collab import charsets, parallel
from collab.errors import InputError
from collab.metadata import Report, entries, read_records, source_files, sources
from collab.metadata.xml import pages
from tests.metadata.samples import dc, deletion, entry, reply, zipped

CHILDREN = Path(f"/proc/self/task/{os.getpid()}/children")

pytestmark = pytest.mark.skipif(not CHILDREN.exists(), reason="it needs Linux's list of child processes")


def outcome(*paths, **options):
    report = Report()
    try:
        return list(read_records(paths, report, **options)), report.model_dump_json()
    except InputError as error:
        return type(error), str(error), error.cause


@pytest.fixture
def both_ways(tmp_path, monkeypatch):
    """Reads some content whole and then in tiny pieces, and gives the outcome once the two agree."""

    def read(content, *, is_large=True):
        source = tmp_path / "source"
        if isinstance(content, dict):
            source.mkdir()
        for name, text in content.items() if isinstance(content, dict) else [("", content)]:
            (source / name).write_bytes(text.encode() if isinstance(text, str) else text)
        monkeypatch.setattr(parallel, "cores", lambda: 1)
        whole = outcome(source)
        monkeypatch.setattr(parallel, "cores", lambda: 2)
        monkeypatch.setattr(entries, "_RECORDS_PER_BATCH", 3)
        monkeypatch.setattr(source_files, "_BYTES_PER_GROUP", 1)
        monkeypatch.setattr(pages, "PAGE_CHARACTERS", 1)
        monkeypatch.setattr(charsets, "CHUNK_BYTES", 1024)
        for module in (sources, source_files) if is_large else ():
            monkeypatch.setattr(module, "MAX_SMALL_BYTES", 0)
        before = CHILDREN.read_text()
        assert outcome(source) == whole
        assert CHILDREN.read_text() == before
        return whole

    return read


def odd(number):
    """A record with a field of its own that is not read, and every seventh with no title."""
    title = f"<dc:title>EducaciÃ³n {number}</dc:title>" if number % 7 else ""
    return entry(number % 35, f"{title}\n<dc:odd{number}>x</dc:odd{number}>") + "\n"


ODD = "".join(map(odd, range(1, 41)))
UNKNOWN = "".join(entry(number, payload="<other/>") for number in range(50, 80))
MODS = "<m:mods><m:titleInfo><m:title>Agua</m:title></m:titleInfo></m:mods>\n"
MARC = '<record><datafield tag="245"><subfield code="a">Agua</subfield></datafield></record>'


@pytest.mark.parametrize(
    ("document", "count", "is_paged"),
    [
        (reply(ODD + deletion(3, "2021-01-01") + "<resumptionToken/>"), 34, True),
        (reply(UNKNOWN + ODD + UNKNOWN), 35, True),
        (reply(ODD).encode("utf-16"), 35, True),
        (reply(ODD.replace("Ã³", "ó")).encode("cp1252"), 35, True),
        (f'<m:modsCollection xmlns:m="urn:mods">{MODS * 60}</m:modsCollection>', 60, True),
        (reply("".join(entry(number, payload=MARC) for number in range(30))), 30, True),
        (reply(ODD + entry(99, "<dc:title>R & D</dc:title>")), 36, False),
        (reply(f"{entry(99)}<!--{ODD}-->"), 1, False),
        (reply(entry(99, f"<dc:title><![CDATA[{ODD}]]></dc:title>")), 1, False),
        (f"<works>{dc('<dc:title>Agua</dc:title>') * 30}</works>", 30, False),
    ],
    ids=range(10),
)
def test_a_large_xml_file(both_ways, document, count, is_paged):
    records, _ = both_ways(document)
    assert len(records) == count
    content = document.encode() if isinstance(document, str) else document
    assert pages.can_be_paged(io.BytesIO(content), "") == is_paged
    assert not is_paged or len(list(pages.pages(io.BytesIO(content), ""))) > 2


@pytest.mark.parametrize(
    ("document", "cause"), [(reply(UNKNOWN), "unknown_format"), (reply(ODD)[:-30], "cut_short")], ids=range(2)
)
def test_a_large_xml_file_that_is_refused(both_ways, document, cause):
    assert both_ways(document)[2] == cause


def test_a_file_with_no_place_to_cut_is_not_gathered_in_memory(both_ways, monkeypatch):
    monkeypatch.setattr(pages, "MAX_PAGE_CHARACTERS", 3000)
    document = reply(ODD.replace("</record>", "</record><!-- -->"))
    assert len(both_ways(document)[0]) == 35
    assert not pages.can_be_paged(io.BytesIO(document.encode()), "")


FOLDER = {f"{number}.xml": reply(odd(number)) for number in range(1, 41)} | {
    "12b.csv": "title,colour\nAgua,blue\n",
    "20b.xml": reply("<set/>", "ListSets"),
    "20c.xml": "<Workbook/>",
}


@pytest.mark.parametrize("pack", [dict, zipped])
def test_a_folder_or_a_zip_of_pages(both_ways, pack):
    records, report = both_ways(pack(FOLDER), is_large=False)
    report = Report.model_validate_json(report)
    assert (len(records), report.files, len(report.skipped)) == (36, 41, 2)
    assert report.unread == [
        *(f"odd{n}" for n in range(1, 13)),
        "colour",
        *(f"odd{n}" for n in range(13, 30)),
    ]
    assert report.examples["unread-field"].endswith(f"/1.xml, line 2: {', '.join(report.unread)}")


def test_the_first_damaged_page_is_the_one_that_is_named(both_ways):
    cut = {name: reply(entry(1))[:-20] for name in ("8.xml", "9.xml")}
    assert "8.xml, line 2: it is cut short" in both_ways(FOLDER | cut, is_large=False)[1]


def test_a_late_row_gives_the_order_of_every_date(both_ways):
    rows = ["Agua,2020,"] * 6 + ["Suelo,01/02/2020,blue", ",,Total"] * 4 + ["Aire,25/02/2020,"]
    records, report = both_ways("\n".join(["title,date,colour", *rows]))
    assert [record.published for record in records[6:]] == ["2020-02-01"] * 4 + ["2020-02-25"]
    assert len({record.identifier for record in records}) == 11
    assert json.loads(report)["unknown_columns"][0]["values"] == ["blue"]


@pytest.mark.parametrize(
    ("start", "record", "fault", "place"),
    [
        ("", '{"identifier": "N", "title": "Agua", "oddN": 1}\n', "{\n", "line 11"),
        ("title,oddN\n", "Agua N,x\n", "a,b,c\n", "line 12"),
        ("", "TY  - BOOK\nTI  - Agua N\nZN  - x\nER  -\n", "TY  - BOOK\n", "line 41"),
        ("", "@book{a, title = {Agua N}, oddN = {x}}\n", "@book{a, title = {", "line 11"),
    ],
)
@pytest.mark.parametrize("is_damaged", [False, True])
def test_a_file_of_lines(both_ways, start, record, fault, place, is_damaged):
    text = start + "".join(record.replace("N", str(number)) for number in range(10))
    first, second, *_ = both_ways(text + fault * is_damaged)
    assert f"source, {place}:" in second if is_damaged else len(first) == 10


def test_cancelling_leaves_no_process_behind(tmp_path, monkeypatch):
    def cancel(seen):
        raise InterruptedError

    monkeypatch.setattr(parallel, "cores", lambda: 2)
    (tmp_path / "a.csv").write_text("title\n" + "Agua\n" * 2000)
    before = CHILDREN.read_text()
    with pytest.raises(InterruptedError) as cancelled:
        list(read_records([tmp_path], Report(), progress=cancel))
    assert cancelled.traceback and CHILDREN.read_text() == before
