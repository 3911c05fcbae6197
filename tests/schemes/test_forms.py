import gzip
import io

import openpyxl
import pytest

from collab import files, limits
from collab.errors import InputError
from collab.schemes import is_scheme, read_scheme, skos
from tests.metadata.samples import zipped
from tests.samples import write_ontology
from tests.schemes.samples import ORCHARD, PREFIXES, Read, concepts, kept

TREE = ["Cítricos", ".Limón, lima", "..Sutil", ".Naranja", "Bayas"]
CODES = ["1", "1.1", "1.1.1", "1.2", "2"]
PLAIN = {
    "tabs": "Cítricos\n\tLimón, lima\n\t\tSutil\n\tNaranja\nBayas\n",
    "bullets": "- Cítricos\n  - Limón, lima\n    - Sutil\n\n  - Naranja\n- Bayas",
    "pasted": "Cítricos\t\t\n\tLimón, lima\t\n\t\tSutil\n\tNaranja\t\nBayas\t\t\n",
    "tagged": "Cítricos\n NT: Limón, lima\n NT: Naranja\n\nSutil\n BT: Limón, lima\n\nBayas\n",
    "tagged in Spanish": "Cítricos\nTE1 Limón, lima\nTE2 Sutil\nTE1 Naranja\nBayas\n",
    "paths": "Cítricos::Limón, lima::Sutil\nCítricos::Naranja\nBayas\n",
    "headed paths": "Tema\nCítricos > Limón, lima > Sutil\nCítricos > Naranja\nBayas\n",
    "stairs": 'Nivel 1,Nivel 2,Nivel 3\nCítricos\n,"Limón, lima"\n,,Sutil\n,Naranja\nBayas\n',
    "levels out of order": "N2;N1;N3\nLimón, lima;Cítricos;Sutil\nNaranja;;\n;Bayas;",
    "bare stairs": "Cítricos;;\n;Limón, lima;\n;;Sutil\n;Naranja;\nBayas;;\n",
    "filled down": "Frutas 2026\nÁrea;Subárea;Especialidad\n"
    "Cítricos;Limón, lima;Sutil\nCítricos;Naranja;\nBayas;;",
    "depths": "level;term\n1;Cítricos\n2;Limón, lima\n3;Sutil\n2;Naranja\n1;Bayas",
    "parents by name": "name;broader\nCítricos;\nSutil;limón, lima\n"
    "Limón, lima;Cítricos\nNaranja;Cítricos\nBayas;",
}
CODED = {
    "brackets": "Cítricos [1]\n\tLimón, lima [1.1]\n\t\tSutil (1.1.1)\n\tNaranja [1.2]\nBayas [2]",
    "numbered": "1. Cítricos\n1.1 Limón, lima\n1.1.1\tSutil\n1.2. Naranja\n2 Bayas",
    "parents": "Código;Nombre;Código del padre\n1;Cítricos;\n"
    "1.1;Limón, lima;1\n1.1.1;Sutil;1.1\n1.2;Naranja;1\n2;Bayas;0",
    "titled": "id\ttitle\tparent_id\n1\tCítricos\t\n"
    "1.1\tLimón, lima\t1\n1.1.1\tSutil\t1.1\n1.2\tNaranja\t1\n2\tBayas\t",
    "bare parents": "1;Cítricos;\n1.1;Limón, lima;1\n1.1.1;Sutil;1.1\n1.2;Naranja;1\n2;Bayas;",
    "nested codes": "clave;descripción\n1;Cítricos\n1.1;Limón, lima\n1.1.1;Sutil\n1.2;Naranja\n2;Bayas",
    "coded levels": "code;area;code;subarea;code;topic\n"
    "1;Cítricos;1.1;Limón, lima;1.1.1;Sutil\n;;1.2;Naranja\n2;Bayas",
    "dspace": """<node id="f" label="Frutas"><isComposedBy><node id="1" label="Cítricos"><isComposedBy>
        <node id="1.1" label="Limón, lima"><isComposedBy>
        <node id="1.1.1" label="Sutil"/></isComposedBy></node>
        <node id="1.2" label="Naranja"/></isComposedBy></node>
        <node id="2" label="Bayas"/></isComposedBy></node>""",
    "eprints": "# id:name\nf:Frutas:ROOT:0\n1:Cítricos:f:1\n1.1.1:Sutil:1.1:1\n1.1:Limón, lima:1:1\n"
    "1.2:Naranja:1:1\n2:Bayas:f:1",
}
SAVED_AS = [
    str.encode,
    lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    lambda text: gzip.compress(text.replace("\n", "\r").encode("cp1252")),
    lambda text: zipped({"frutas/temas": text, "frutas/README.md": "Frutas", "__MACOSX/temas": "\0"}),
]


@pytest.mark.parametrize("form", [*PLAIN, *CODED])
def test_every_form_gives_the_same_tree_however_it_is_saved(saved, form):
    for encode in SAVED_AS:
        path = saved(encode((PLAIN | CODED)[form]))
        scheme = Read(path)
        assert (is_scheme(path), scheme.tree, scheme.oddities) == (True, TREE, {})
        assert [cluster.notation for cluster in scheme.clusters] == (CODES if form in CODED else [""] * 5)


@pytest.mark.parametrize("first", ["= Frutas", "- = Frutas", "* = a = b"])
def test_a_synonym_before_any_subject_is_left_out(read, first):
    scheme = read(f"{first}\n{PLAIN['tabs']}")
    assert (scheme.tree, list(scheme.oddities)) == (TREE, ["unread"])


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def test_a_workbook_is_read_without_its_instructions(read):
    rows = [["code", "name", "parent"], [1, "Cítricos"], [11, "Lima", 1]]
    scheme = read(workbook(Ayuda=[["Llene una fila"], ["por tema"]], Temas=rows))
    assert (scheme.tree, scheme["Lima"].notation, scheme.oddities) == (
        ["Cítricos", ".Lima"],
        "11",
        {"unread": 1},
    )


def test_tags_describe_a_subject(read):
    scheme = read(
        "Lima [3] = Limero\n  TG: Cítricos\n  TG: Ácidos\n  TR: Zumos\n  UP: Limón verde\n      Lima ácida\n"
        "  NA: No es\n      la ciudad.\n  NH: Desde 1990.\n\nLimón verde\n  USE: Lima\n"
    )
    lime = scheme["Lima"]
    assert (scheme.tree, scheme.oddities) == (["Cítricos", ".Lima", "Ácidos", "Zumos"], {})
    assert (lime.notation, lime.alt_labels) == ("3", {"": ("Limero", "Limón verde", "Lima ácida")})
    assert scheme.labels(lime.further_parents + lime.related) == ["Ácidos", "Zumos"]
    assert (lime.scope_notes, kept(lime)) == ({"": "No es la ciudad."}, {("", "historyNote", "Desde 1990.")})


def test_qualifiers_and_namesakes_stay_as_typed(read):
    scheme = read("Lima (fruta)\n\tOtros\n\tTE verde\nGuerra (1932-1935)\n\tOtros\nBayas\n\tMora\n\tUva\n")
    assert scheme.tree[:5] == ["Lima (fruta)", ".Otros", ".TE verde", "Guerra (1932-1935)", ".Otros"]


def test_further_columns_describe_a_subject_or_are_counted(read):
    scheme = read(
        "id,notation,name (es),name_en,parent,synonyms,scope note,related,uri,exactMatch,owner\n"
        "a,1,Cítricos,Citrus,,,,,,,\nb,2,Zumos,Juices,nothing,,,,,,\nd,4,Bayas,Berries,,,,,,,\n"
        "c,3,Lima,Lime,a;d,Limero|Limón verde,La fruta.,Zumos,urn:x:lime,urn:y:lime,Eva\n"
    )
    lime = scheme["Lima"]
    assert (scheme.header.imprint.language, lime.labels, lime.notation) == ("es", {"en": "Lime"}, "3")
    assert (lime.alt_labels, lime.scope_notes) == ({"": ("Limero", "Limón verde")}, {"": "La fruta."})
    assert (lime.iri, lime.links[0].iri, kept(lime)) == (
        "urn:x:lime",
        "urn:y:lime",
        {("", "identifier", "c")},
    )
    assert scheme.labels([lime.parent, *lime.further_parents, *lime.related]) == [
        "Cítricos",
        "Bayas",
        "Zumos",
    ]
    assert scheme.oddities == {"missing-parent": 1, "unread": 1}


def test_parents_saved_as_decimals_are_found_and_ids_tell_namesakes_apart(read):
    scheme = read("id,code,name,parent\n1,,Bayas,\n2,,Otras,1.0\n3,,Cítricos,\n4,,Otras,3.0\n---,,,\n")
    assert (scheme.tree, scheme.oddities) == (["Bayas", ".Otras", "Cítricos", ".Otras"], {"unread": 1})


def test_a_skipped_level_is_reported(read):
    scheme = read("Level 1,Level 2,Level 3\nCítricos,,Sutil\n")
    assert (scheme.tree, scheme.oddities) == (["Cítricos", ".Sutil"], {"skipped-level": 1})


def test_the_root_of_dspace_names_the_scheme_and_notes_are_definitions(read):
    scheme = read(
        '<node id="f" label="Frutas"><hasNote>De aquí.</hasNote><isComposedBy>'
        '<node id="1" label="Lima" selectable="false"><hasNote>Verde.</hasNote></node></isComposedBy></node>'
    )
    assert (scheme.header.title, scheme.header.imprint.description) == ("Frutas", "De aquí.")
    assert (scheme["Lima"].definition, scheme.oddities) == ("Verde.", {"unread": 1})


def test_eprints_may_have_several_roots_parents_and_languages(read):
    scheme = read("a:Frutas:ROOT:1\nb:Zumos:ROOT:1\nc:Lima%3A ácida:a,b,z:1\n")
    assert (scheme.tree, scheme.oddities) == (["Frutas", ".Lima: ácida", "Zumos"], {"missing-parent": 1})
    assert scheme.labels(scheme["Lima: ácida"].further_parents) == ["Zumos"]

    item = "<item><name>{}</name><lang>{}</lang></item>".format
    scheme = read(
        '<subjects xmlns="http://eprints.org/ep2/data/2.0"><subject><subjectid>c</subjectid>'
        f"<name>{item('Lima', 'es')}{item('Lime', 'en')}</name><parents><item>ROOT</item></parents>"
        "</subject></subjects>"
    )
    assert (scheme["Lima"].labels, scheme["Lima"].notation) == ({"en": "Lime"}, "c")


@pytest.mark.parametrize("to", ["xml", "rdf", "owl", "skos", "dspace-vocabulary"])
def test_collabs_own_files_are_schemes(saved, tmp_path, to):
    files.translate(saved(PLAIN["tabs"]), tmp_path / "own", to=to, base="https://example.org/r/")
    own, first = Read(tmp_path / "own"), Read(saved(PLAIN["tabs"]))
    assert (own.tree, own.oddities) == (TREE, {})
    assert [(each.id, each.notation) for each in own.clusters] == [(each.id, "") for each in first.clusters]
    has_iris = to in ("rdf", "owl", "skos")
    assert own["Cítricos"].iri == ("https://example.org/r/cluster/c2" if has_iris else "")


@pytest.mark.parametrize("to", ["owl", "skos", "dspace-vocabulary"])
def test_a_described_scheme_comes_back_from_its_translation(saved, tmp_path, to):
    files.translate(saved(ORCHARD), tmp_path / "own", to=to)
    back, first = Read(tmp_path / "own", language="es"), Read(saved(ORCHARD))
    quince = back["Membrillo"]
    assert (back.tree, back.header.title) == (first.tree, "Vergel")
    assert (quince.notation, quince.alt_labels) == ("1.2", {"": ("Gamboa",)})
    if to != "dspace-vocabulary":
        assert (quince.description(), len(back.retired)) == (first["Membrillo"].description(), 2)


def test_an_ontology_gives_its_own_names_and_no_records(saved):
    cluster = "<cluster><label>{}</label><level>{}</level></cluster>".format
    scheme = Read(
        saved(
            '<ontologyofrecords date="2026-01-01">'
            '<algorithm name="FIHC" globalsupport="1" clustersupport="1"/>'
            f"{cluster('Bayas', 1)}{cluster('Bayas — Mora', 2)}</ontologyofrecords>"
        )
    )
    assert (scheme.tree, scheme["Mora"].hidden_labels) == (["Bayas", ".Mora"], {"": ("Bayas — Mora",)})


WORK = '<urn:x:1> dct:title "La lima" ; dct:subject :a, :b .'
RECORDS = {
    "sheet": "title,subject,notes\nLa lima,Cítricos::Lima,\nLa mora,Bayas,La lima\n",
    "titles": "Título\nLa lima\nLa mora\n",
    "unknown title": "Obra;Autor;Área;Subárea\nLa lima;Paz, Eva;Frutas;Cítricos\n",
    "workbook": workbook(Tesis=[["title", "area", "subarea"], ["La lima", "Frutas", "Cítricos"]]),
    "bibtex": "@book{a,\n  title = {La lima}\n}\n",
    "ris": "TY  - BOOK\nTI  - La lima\n      y su zumo\nBT  - Frutas\nER  -\n",
    "xml": '<dc xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>La lima</dc:title></dc>',
    "rdf": concepts(a="", b="") + WORK,
}


@pytest.mark.parametrize("form", RECORDS)
def test_records_are_never_a_scheme(saved, form):
    path = saved(RECORDS[form])
    assert not is_scheme(path)
    with pytest.raises(InputError, match="holds records, and not a scheme"):
        read_scheme(path)


def test_a_scheme_is_never_records(saved, tmp_path):
    sources = ':s a skos:ConceptScheme ; dct:title "Frutas" . :book dct:title "Glosario" .'
    with pytest.raises(InputError, match="is a scheme of subjects, and holds no records"):
        files.convert(saved(concepts(a="dct:source :book") + sources), tmp_path / "out.jsonl", to="jsonl")
    assert not is_scheme(write_ontology(tmp_path / "library.xml"))


def test_a_plain_list_is_a_scheme_only_if_someone_says_so(saved):
    path = saved("Lima\nMora\n")
    assert (is_scheme(path), Read(path).tree) == (False, ["Lima", "Mora"])
    sheets = ["Tema\nLima\nMora", "code,name\n1,Lima", "name\nEva\nLuz", "identifier,subject\n1,Lima"]
    assert [is_scheme(saved(text)) for text in sheets] == [True, True, False, False]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("Just one line.", "this is not a scheme"),
        ("<html><body/></html>", "this is a web page"),
        (b"%PDF-1.7\n\0\1\2\n\0\0", "this is not a scheme"),
        ('<node id="a" label="Frutas"/>', "no subject"),
        ('<node id="a">\n<node></isComposedBy>', "line 2: not well-formed"),
        ("a:Frutas:ROOT:1\nb:Lima:a:1\nMora\n", "line 3: a line of EPrints"),
        (concepts(a="owl:deprecated true"), "no subject that is in use"),
        (PREFIXES + ":a skos:prefLabel .", "line 7: not valid Turtle"),
        ("".join(" " * n + f"n{n}\n" for n in range(51)), "“n50” is more than 50 levels deep"),
        (gzip.compress(ORCHARD.encode())[:-20], "damaged or cut short"),
        (gzip.compress(b" " * 17 * 2**20), "unpacks to more than 16 MiB"),
        (zipped({"a": b" " * 17 * 2**20}), "unpacks to more than 200 times"),
        (zipped({"a.ttl": ORCHARD, "b.ttl": ORCHARD}), "unpack it first"),
    ],
    ids=range(14),
)
def test_a_refusal_names_the_file_and_the_cause(saved, content, message):
    with pytest.raises(InputError, match=f"^frutas.*{message}"):
        read_scheme(saved(content), name="frutas")


@pytest.mark.parametrize(
    "content", [ORCHARD, PLAIN["tabs"], *map(CODED.get, ["parents", "dspace", "eprints"])], ids=range(5)
)
def test_too_many_subjects_are_refused(saved, monkeypatch, content):
    monkeypatch.setattr(limits, "MAX_CLUSTERS", 4)
    with pytest.raises(InputError, match="more than 3 subjects"):
        read_scheme(saved(content))


def test_too_many_statements_are_refused_before_the_end(saved, monkeypatch):
    monkeypatch.setattr(skos, "MAX_STATEMENTS", 10)
    monkeypatch.setattr(skos, "_BATCH", 5)
    with pytest.raises(InputError, match="more than 10 statements"):
        read_scheme(saved(ORCHARD + "broken"))


def test_the_commands_take_a_scheme_and_tell_of_its_repairs(collab, saved):
    path = saved(concepts(a="skos:broader :b", b="skos:broader :a"))
    checked = collab("validate", path)
    assert "is valid: a scheme of 2 subjects, down to level 2." in checked.stdout
    assert "1  links to a parent removed, because they closed a cycle (first: a → b)" in checked.stdout
    written = collab("translate", "ford", "--to", "dspace-vocabulary", "--language", "es")
    assert 'label="Ciencias naturales"' in written.stdout
    added = collab("vocabulary", "add", "loop", path, "--data", path.parent)
    assert (added.stdout, "closed a cycle" in added.stderr) == ("Added loop: 2 terms\n", True)


@pytest.mark.parametrize(
    ("file", "subjects", "tops"),
    [
        ("schemes/eprints-subjects", 280, 2),
        ("schemes/hobbies.nt", 66, 3),
        ("schemes/inidep.rdf", 82, 4),
        ("schemes/silknow.ttl", 666, 112),
        ("schemes/srsc.xml", 665, 12),
        ("vocabularies/peru-cris-ocde_ford.xml", 270, 6),
    ],
)
def test_real_schemes_give_their_trees(data, file, subjects, tops):
    scheme = Read(data / file)
    assert (len(scheme.clusters), sum(each.level == 1 for each in scheme.clusters)) == (subjects, tops)
