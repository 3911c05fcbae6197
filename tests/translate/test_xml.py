import io
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from collab import limits
from collab.errors import InputError
from collab.kb.ontology import Cluster
from collab.kb.record import Record
from collab.text import clean
from collab.translate import reference_files
from collab.translate.plain_record import PlainRecord
from collab.translate.record_view import RecordView
from collab.translate.terms import XML_NAMESPACE
from tests.translate.samples import HEADER, REVIEWED, XML, edited, read, written

ROOT = "<ontologyofrecords "
ALGORITHM = '  <algorithm name="FIHC" globalsupport="25" clustersupport="30"/>\n'
FIRST, SECOND = re.findall(r"    <record>.*?</record>\n", XML, re.DOTALL)
PHYSICS = "    <label>Física</label>\n    <level>1</level>\n"
OPTICS = re.search(r"  <cluster>\n    <label>Óptica.*?</cluster>\n", XML, re.DOTALL)[0]
NESTED = edited(edited(XML, OPTICS, ""), FIRST, OPTICS + FIRST)
SCHEMA = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="C:\\o.xsd" '

FORMS = {
    "default namespace": edited(XML, ROOT, f'{ROOT}xmlns="{XML_NAMESPACE}" '),
    "other spelling": edited(XML, ROOT, f'{ROOT}xmlns="{XML_NAMESPACE.replace("sigepr", "sigep")}" '),
    "prefix": re.sub(r"<(/?)(?=\w)", r"<\1or:", edited(XML, ROOT, f'{ROOT}xmlns:or="{XML_NAMESPACE}" ')),
    "doctype": edited(XML, ROOT, f"<!DOCTYPE ontologyofrecords SYSTEM 'C:\\my files\\o.dtd'>{ROOT}"),
    "schema location": edited(XML, ROOT, ROOT + SCHEMA),
    "byte-order mark": XML.encode("utf-8-sig"),
    "utf-16": edited(XML, "UTF-8", "UTF-16").encode("utf-16"),
    "windows-1252 that claims utf-8": XML.replace("\n", "\r\n").encode("cp1252"),
    "padded": re.sub(r"<(\w+)>(.*)</", r"<\1>\n  \2\t</", XML),
    "decomposed accents": edited(XML, "Física", "Fi\u0301sica"),
    "comment and cdata": edited(XML, "Luz &amp;", "L<!-- a -->uz <![CDATA[&]]>"),
    "time": edited(XML, "2026-01-13", "2026-01-13T23:30:00-06:00"),
    "day first": edited(XML, "2026-01-13", "13/01/2026"),
    "fields reversed": edited(XML, FIRST, f"<record>{''.join(FIRST.splitlines()[-2:0:-1])}</record>"),
    "label last": edited(XML, PHYSICS + FIRST, FIRST + PHYSICS),
    "algorithm last": edited(edited(XML, ALGORITHM, ""), "</ontology", ALGORITHM + "</ontology"),
    "nested": NESTED,
    "nested without a level": edited(NESTED, "<level>2</level>", ""),
}


def test_the_flat_list_reads_as_a_tree(tmp_path):
    header, physics, book, optics, blank, chemistry = read(tmp_path, XML)
    assert (header.date, header.global_support, header.cluster_support) == ("2026-04-21", "25", "30")
    assert physics == Cluster(id="c1", label="Física", parent=None, level=1)
    assert optics == Cluster(id="c2", label="Óptica", parent="c1", level=2)
    assert chemistry == Cluster(id="c3", label="Química", parent=None, level=1)
    assert (book.title, [each.value for each in book.keywords]) == ("Luz & “sonido”", ["Ondas", "Acústica"])
    assert blank == Record(identifier="oai:example.org:2")


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_file_as_the_clean_one(tmp_path, form):
    assert written(read(tmp_path, FORMS[form]), "xml").decode() == XML


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("<level>2<", "<level>3<", "line 20: cluster 'Óptica': level 3 skips its parent"),
        ("<level>1<", "<level>2<", "line 6: .*skips its parent"),
        ("<level>2<", "<level>0<", "line 20: .*only the first cluster"),
        ("<level>2<", "<level>dos<", "line 20: a level is a whole number"),
        ("<level>2<", "<level>-1<", "line 20: a level is a whole number"),
        ("<level>2</level>", "", "line 18: .*no <level>"),
        ("<label>Óptica</label>", "", "line 18: .*no <label>"),
        ("<level>2</level>", "<label/>", "line 20: .*second <label>"),
        ("org:2", "org:1", "line 23: the identifier 'oai:example.org:1' is repeated"),
        ("2026-01-13", "03/04/2006", "line 15: the date '03/04/2006' is ambiguous"),
        ("2026-01-13", "2026-02-30", "line 15: .*not in the calendar"),
        ("2026-04-21", "ayer", "line 2: 'ayer' is not a date"),
        (' date="2026-04-21"', "", "line 2: .*no date attribute"),
        ("FIHC", "k-means", "line 3: .*must be FIHC"),
        (ALGORITHM, "", "line 2: .*no <algorithm>"),
        (ALGORITHM, ALGORITHM * 2, "line 4: .*second <algorithm>"),
        ("<url></url>", "<author/>", "line 24: <author> does not belong in <record>"),
        ("<url></url>", "", "line 21: the record has no <url>"),
        ("<url></url>", "<title/>", "line 24: .*second <title>"),
        ("<url></url>", "<url/>lost", "line 24: the text 'lost' is loose"),
        ("<level>2</level>", "<level>2</level>lost", "the text 'lost' is loose in <cluster>"),
        ("Un libro", "Un <i>libro</i>", "line 10: <description> cannot hold the element <i>"),
        (ALGORITHM, ALGORITHM + FIRST, "line 4: <record> does not belong in <ontologyofrecords>"),
        (ROOT, ROOT + 'xmlns="urn:other" ', "line 2: .*namespace urn:other"),
        ("</ontologyofrecords>\n", "", "line 34: not well-formed"),
        (XML[XML.index("  <cluster>") : XML.index("</ontology")], "", "no <cluster>"),
    ],
    ids=lambda text: text[:24],
)
def test_a_fault_is_refused_with_its_line_and_cause(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"^sample.*{message}"):
        read(tmp_path, edited(XML, old, new))


def test_lines_are_counted_past_65535(tmp_path):
    far = edited(edited(XML, "org:2", "org:1"), ALGORITHM, ALGORITHM + "\n" * 70_000)
    with pytest.raises(InputError, match="line 70023:"):
        read(tmp_path, far)


def test_a_nested_cluster_cannot_contradict_its_nesting(tmp_path):
    with pytest.raises(InputError, match="inside a cluster at level 1"):
        read(tmp_path, edited(NESTED, "<level>2<", "<level>1<"))


@pytest.mark.parametrize("to", ["xml", "rdf"])
@pytest.mark.parametrize("limit", ["MAX_RECORDS", "MAX_CLUSTERS", "MAX_LEVEL", "MAX_FILE_BYTES"])
def test_a_file_past_a_limit_is_refused(tmp_path, monkeypatch, limit, to):
    content = written(REVIEWED, to)
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match="limit"):
        read(tmp_path, content)


def test_records_with_no_identifier_get_distinct_ones_that_do_not_depend_on_their_place(tmp_path):
    nameless = edited(FIRST, "oai:example.org:1", "")
    twins = read(tmp_path, edited(XML, FIRST, nameless * 2))[2:4]
    moved = read(tmp_path, edited(XML, SECOND, nameless))[4]
    assert moved.identifier == twins[0].identifier != twins[1].identifier


@given(st.text("a; \n"))
def test_splitting_a_subject_loses_nothing(text):
    record = PlainRecord.of_view(RecordView("", clean(text), "", "id", "", "", "", "")).record()
    assert record.subject == clean(text)
    assert all(keyword.value == clean(keyword.value) != "" for keyword in record.keywords)


def test_what_we_write_passes_our_dtd_and_schema_and_a_broken_copy_does_not():
    files = reference_files()
    dtd = etree.DTD(io.BytesIO(files["ontologyofrecords.dtd"][0]))
    schema = etree.XMLSchema(etree.fromstring(files["ontologyofrecords.xsd"][0]))
    root = etree.fromstring(written(REVIEWED, "xml"))
    assert (dtd.validate(root), schema.validate(root)) == (True, True)
    etree.strip_elements(root, "url")
    assert (dtd.validate(root), schema.validate(root)) == (False, False)


def test_a_datestamp_that_is_no_date_and_a_stray_control_still_give_a_readable_file(tmp_path):
    parts = [*REVIEWED[:2], Record(identifier="a", title="b\x01c", datestamp="03/04/2006")]
    assert read(tmp_path, written(parts, "xml"))[2] == Record(identifier="a", title="bc")


@pytest.mark.parametrize(
    "parts",
    [REVIEWED[1:], [HEADER], [HEADER, REVIEWED[2]], [*REVIEWED[:4], REVIEWED[-4], REVIEWED[4]]],
    ids=["no header", "no cluster", "record first", "child after its uncle"],
)
def test_parts_out_of_order_are_not_written_as_another_tree(parts):
    with pytest.raises(ValueError, match=r"must|place|order"):
        written(parts, "xml")
