"""The readers of plain files give just what the general ones do, or leave the file to them."""

import random
import re

import pytest

from collab import saferdf
from collab.errors import InputError
from collab.translate import slices, xml_reader
from tests.translate.samples import REVIEWED, read, written

PADDING = [f"oai:example.org:more/{number}" for number in range(12)]
MORE = [*REVIEWED[:2], *(REVIEWED[2].but(identifier=each) for each in PADDING), *REVIEWED[2:]]
FILES = {to: written(MORE, to).decode() for to in ("xml", "rdf", "owl")}

BETWEEN_TAGS = [
    *(
        "x",
        " ",
        "\u00a0",
        "\r\n",
        "&#13;",
        "&#1;",
        "&nbsp;",
        "\x85",
        "e\u0301",
        "<b/>",
        "<title/>",
        "<record>",
    ),
    *("<!-- -->", "<!--\n  <record>\n  <a -->" * 150, "a<!-- --> <!-- -->b", "<![CDATA[a]]> <![CDATA[<b>]]>"),
    *("<label/>", "<level>1</level>", "<cluster><label>In</label></cluster>", "</cluster><cluster>"),
    *("<dc:type> </dc:type>", "<rdf:li>a</rdf:li>", '<?collab own-names="no"?>'),
    '<dc:relation rdf:resource="near"/>',
    '<dc:relation rdf:resource="https://example.org/a/../b"/>',
    '<dc:relation rdf:resource="urn:x:a">b</dc:relation>',
    '<dcterms:creator rdf:nodeID="n1"/>',
    '<dcterms:creator rdf:parseType="Resource"><schema:name>Abad</schema:name></dcterms:creator>',
    '<dc:coverage rdf:nodeID="n1"/>',
    '<dc:coverage rdf:resource="urn:x:a"/>',
    '<dc:coverage xml:lang="PT-br">a</dc:coverage>',
    '<dc:coverage rdf:datatype="urn:x:a">a</dc:coverage>',
    '<dc:coverage rdf:datatype="http://www.w3.org/2001/XMLSchema#string">a</dc:coverage>',
]
ATTRIBUTES = ['xml:lang="es"', 'xml:lang=""', 'xml:lang="e s"', 'xmlns="urn:x:"', 'rdf:ID="a"', 'dc:type="a"']


@pytest.fixture(autouse=True)
def small_slices(monkeypatch):
    monkeypatch.setattr(slices, "_SLICE_BYTES", 1500)


def outcome(folder, text):
    try:
        # The parser gives a random name to a node that has none.
        return re.sub("[0-9a-f]{24,}", "", repr(read(folder, text)))
    except InputError as error:
        return str(error)


def general_outcome(folder, text):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(slices.safexml, "parse_data", lambda _: None)
        return outcome(folder, text)


@pytest.mark.parametrize("to", FILES)
def test_what_collab_writes_is_plain(tmp_path, monkeypatch, to):
    expected = general_outcome(tmp_path, FILES[to])
    monkeypatch.delattr(saferdf, "read_rdf")
    monkeypatch.delattr(xml_reader, "decode_stream")
    assert outcome(tmp_path, FILES[to]) == expected
    assert outcome(tmp_path, FILES[to].replace("\n", "\r\n").encode("utf-8-sig")) == expected


@pytest.mark.parametrize("to", ["xml", "rdf"])
def test_an_edited_file_reads_the_same_either_way(tmp_path, monkeypatch, to):
    monkeypatch.setattr("collab.parallel.cores", lambda: 1)
    text, chance = FILES[to], random.Random(1)
    after_tags = [tag.end() for tag in re.finditer(">", text)]
    in_tags = [name.end() for name in re.finditer(r"<[\w:]+", text)]
    edits = [(chance.choice(after_tags), piece) for piece in BETWEEN_TAGS]
    edits += [(chance.choice(in_tags), f" {each}") for each in ATTRIBUTES]
    for at, piece in edits:
        changed = text[:at] + piece + text[at:]
        assert outcome(tmp_path, changed) == general_outcome(tmp_path, changed), text[at - 60 : at] + piece
