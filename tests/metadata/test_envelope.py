import pytest
from hypothesis import given
from hypothesis import strategies as st

from collab.errors import InputError
from collab.metadata import CutShortError, HtmlPageError, NotRecordsError, parse_repaired, read_page
from tests.metadata.samples import deletion, entry, page_of, reply


def test_a_page_gives_its_records_deletions_and_token():
    page = page_of(
        entry(1) + deletion(2) + '<resumptionToken completeListSize="40"> a&amp;b </resumptionToken>'
    )
    [record] = page.records
    assert (record.identifier, record.datestamp, record.title) == ("oai:example.org:1", "2020-01-01", "Agua")
    assert (record.provider, record.metadata_format) == ("https://example.org/oai?page=oai", "oai_dc")
    assert page.deleted == ("oai:example.org:2",)
    assert (page.token, page.complete_list_size, page.response_date) == ("a&b", 40, "2020-02-02T00:00:00Z")
    assert not page.tally


def test_a_stated_error_is_returned():
    page = read_page(reply('<error code="badResumptionToken">Expired</error>', verb="").encode(), "url")
    assert (page.error_code, page.error_message, page.records) == ("badResumptionToken", "Expired", ())


def test_records_without_metadata_title_or_a_known_format_are_counted():
    marc = '<record xmlns="http://www.loc.gov/MARC21/slim"><leader/></record>'
    page = page_of(entry(1, payload="") + entry(2, "<dc:creator>Ana</dc:creator>") + entry(3, payload=marc))
    assert [record.identifier for record in page.records] == ["oai:example.org:2"]
    assert page.tally == {"no-metadata": 1, "no-title": 1, "unknown-format": 1}


@pytest.mark.parametrize(
    ("fields", "title", "repair"),
    [
        ("<dc:title>Ag\x02ua\x0bfría</dc:title>", "Agua fría", "control-character"),
        ("<dc:title>Agua&#xD835;&#2;</dc:title>", "Agua", "illegal-reference"),
        ("<dc:title>&#55349;&#56320;</dc:title>", "𝐀", "illegal-reference"),
        ("<dc:title>R&D & más &amp; &foo;</dc:title>", "R&D & más & &foo;", "bare-ampersand"),
        ("<dc:title><![CDATA[a &amp b <c]]> & d</dc:title>", "a &amp b <c & d", "bare-ampersand"),
        ("<dc:title>caf&eacute;</dc:title>", "café", "html-entity"),
        ("<dc:title>p < 0.05</dc:title>", "p < 0.05", "bare-less-than"),
        ("<dc:title>A List<T> here<br>too</dc:title>", "A List<T> here too", "unbalanced-tag"),
        ("<dc:title>Agua<dc:creator>Ana</dc:creator>", "Agua", "unbalanced-tag"),
        ('<x:title xsi:type="t">Agua</x:title>', "Agua", "undeclared-prefix"),
        ('<?xml version="1.0"?><dc:title>Agua</dc:title>', "Agua", "inner-declaration"),
    ],
)
def test_broken_xml_is_repaired_and_counted_and_its_neighbours_are_kept(fields, title, repair):
    page = page_of(entry(1) + entry(2, fields) + entry(3))
    assert [record.title for record in page.records] == ["Agua", title, "Agua"]
    assert page.tally[repair] >= 1


@pytest.mark.parametrize(("declared", "actual"), [("UTF-8", "cp1252"), ("ISO-8859-1", "utf-8")])
def test_a_wrong_encoding_is_seen_through_and_counted(declared, actual):
    text = reply(entry(1, "<dc:title>Año “uno”</dc:title>")).replace("UTF-8", declared)
    page = read_page(text.encode(actual), "url")
    assert (page.records[0].title, page.tally) == ("Año “uno”", {"wrong-encoding": 1})


def test_warnings_printed_around_a_reply_are_removed():
    page = read_page(f"<br />\n<b>Notice</b>: no index\n{reply(entry(1))}\nDone.".encode(), "url")
    assert (len(page.records), page.tally) == (1, {"text-outside-root": 2})


def test_a_reply_cut_at_any_byte_is_known_to_be_cut_short():
    data = reply(entry(1, "<!-- <a> --><dc:title><![CDATA[Año]]> &amp; día</dc:title>")).encode()
    for length in range(len(data)):
        with pytest.raises(CutShortError):
            read_page(data[:length], "url")


@pytest.mark.parametrize(
    "page", [b"<!DOCTYPE html><html><body><p>Hola", b"\n<HTML>Log in</HTML>", b"<h1>404</h1>"]
)
def test_a_web_page_is_not_an_endpoint(page):
    with pytest.raises(HtmlPageError, match="not an OAI-PMH endpoint"):
        read_page(page, "url")


@pytest.mark.parametrize(("data", "cause"), [(b"<rss/>", "its root is <rss>"), (b'{"a": 1}', "not XML")])
def test_another_kind_of_reply_is_named(data, cause):
    with pytest.raises(NotRecordsError, match=cause):
        read_page(data, "url")


def test_repair_does_not_open_an_outside_entity(tmp_path):
    (tmp_path / "secret").write_text("hidden")
    document = f'<!DOCTYPE a [<!ENTITY e SYSTEM "{(tmp_path / "secret").as_uri()}">]><a>&e;</a>'
    with pytest.raises(InputError, match="never read"):
        parse_repaired(document.encode(), "url")


_DEBRIS = [
    "<",
    ">",
    "&",
    "&#",
    "x",
    ";",
    "0",
    " ",
    '"',
    "=",
    "/",
    ":",
    "<b>",
    "</i>",
    "<a:b>",
    "]]>",
    "\x01",
    "<?",
]


@given(st.lists(st.sampled_from(_DEBRIS), max_size=12).map("".join))
def test_no_debris_in_a_field_costs_a_record(debris):
    page = page_of(entry(1, f"<dc:title>T</dc:title><dc:description>{debris}</dc:description>") + entry(2))
    assert [record.title for record in page.records] == ["T", "Agua"]
