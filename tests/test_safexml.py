import io

import pytest

from collab import safexml
from collab.errors import InputError


def streamed(document, name):
    return [element for _, element in safexml.iterparse(io.BytesIO(document), name)][-1]


@pytest.fixture(params=[safexml.parse, streamed])
def parse(request):
    return lambda document: request.param(document.encode("cp1252"), "a.xml")


def test_a_declaration_may_follow_blank_lines_and_claim_the_wrong_encoding(parse):
    root = parse('\n\n<?xml version="1.0" encoding="UTF-8"?>\n<a>Fí<!-- note -->sica</a>')
    assert (root.text, safexml.line_of(root)) == ("Física", 4)


def test_the_documents_own_entities_are_expanded(parse):
    assert parse('<!DOCTYPE a [<!ENTITY e "é">]><a>&e;</a>').text == "é"


def test_a_doctype_may_point_at_a_windows_path(parse):
    assert parse('<!DOCTYPE a SYSTEM "C:\\Mis documentos\\a.dtd"><a>b</a>').text == "b"


@pytest.mark.parametrize(
    "doctype",
    [
        '<!DOCTYPE a [<!ENTITY e SYSTEM "{text}">]>',
        '<!DOCTYPE a SYSTEM "{dtd}">',
        '<!DOCTYPE a [<!ENTITY % p SYSTEM "{dtd}"> %p;]>',
    ],
)
def test_an_outside_entity_is_refused_not_read(parse, tmp_path, doctype):
    text, dtd = tmp_path / "outside.txt", tmp_path / "outside.dtd"
    text.write_text("outside")
    dtd.write_text('<!ENTITY e "outside">')
    with pytest.raises(InputError, match="never read"):
        parse(doctype.format(text=text.as_uri(), dtd=dtd.as_uri()) + "<a>&e;</a>")


def test_entities_that_swell_are_refused(parse):
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    with pytest.raises(InputError, match="expand to too much"):
        parse(f'<!DOCTYPE a [<!ENTITY e0 "text">{entities}]><a>&e9;</a>')


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ("", "empty"),
        ("title,author", "line 1: this is not XML"),
        ("<a>\n<b>\n</a>", "line 3: not well-formed XML: Opening and ending tag mismatch"),
        ("<a>\nluz & sonido; ondas</a>", "line 2: .*&amp;"),
        ("<a>\n&nbsp;</a>", "line 2: Entity 'nbsp'"),
        ("<a>\n<b>cut", "line 2: not well-formed"),
        pytest.param("<a>" * 300 + "</a>" * 300, "nested more than 256", id="deep"),
    ],
)
def test_a_fault_is_reported_with_its_line_and_cause(parse, document, message):
    with pytest.raises(InputError, match=message):
        parse(document)


def test_released_elements_leave_the_tree():
    for _, element in safexml.iterparse(io.BytesIO(b"<a>" + b"<b>c</b>" * 50 + b"</a>"), "a.xml", tag="b"):
        safexml.release(element)
    assert len(element.getparent()) == 1
