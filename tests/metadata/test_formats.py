import pytest

from tests.metadata.samples import dc, people, record_of, words


def test_dublin_core_values_are_sorted_into_their_fields():
    record = record_of(
        dc("""<dc:title xml:lang="es_ES">Agua</dc:title><dc:title>Water</dc:title>
        <dc:subject>riego; suelo</dc:subject><dc:subject>riego</dc:subject>
        <dc:contributor>Peña</dc:contributor>
        <dc:date>2015-08-24T13:33:35Z</dc:date><dc:date>2003</dc:date>
        <dc:date>info:eu-repo/date/embargoEnd/2030-01-01</dc:date>
        <dc:type>info:eu-repo/semantics/masterThesis</dc:type><dc:type>publishedVersion</dc:type>
        <dc:identifier>TM-1</dc:identifier><dc:identifier>https://example.org/1</dc:identifier>
        <dc:language>spa</dc:language><dc:language>Spanish; English</dc:language>
        <dc:rights>Acceso abierto</dc:rights><dc:rights>https://example.org/licence</dc:rights>""")
    )
    assert (record.title, record.title_language, words(record.other_titles)) == ("Agua", "es", ["Water"])
    assert (words(record.keywords), record.languages) == (["riego", "suelo"], ("spa", "eng"))
    assert people(record.contributors) == [("Peña", "")]
    assert (record.published, record.embargo_end) == ("2003", "2030-01-01")
    assert (record.driver_type, record.version) == ("masterThesis", "publishedVersion")
    assert (record.url, record.other_identifiers) == ("https://example.org/1", ("TM-1",))
    assert (record.access_rights, record.licence) == ("openAccess", "https://example.org/licence")


def _xoai(path, value):
    for name in reversed(path.split(".")):
        value = f'<element name="{name}">{value}</element>'
    return value


PAYLOADS = {
    "qdc": """<qualifieddc><title>El agua</title><creator>Núñez, María</creator><subject>riego</subject>
        <contributor role="supervisor">Peña, José</contributor><description>A note</description>
        <abstract>Resumen</abstract><created>2001</created><issued>2019</issued></qualifieddc>""",
    "etdms": """<thesis><title>El agua</title><creator>Núñez, María</creator><subject>riego</subject>
        <contributor role="advisor">Peña, José</contributor><description>Resumen</description>
        <date>2019</date></thesis>""",
    "dim": """<dim><field mdschema="dc" element="title">El agua</field>
        <field mdschema="dc" element="contributor" qualifier="author" authority="ab-12">Núñez, María</field>
        <field mdschema="dc" element="contributor" qualifier="advisor1">Peña, José</field>
        <field mdschema="dc" element="contributor" qualifier="advisor1Lattes">123</field>
        <field mdschema="dc" element="subject" qualifier="lcsh">riego</field>
        <field mdschema="dc" element="description" qualifier="provenance">By ana@example.org</field>
        <field mdschema="dc" element="description" qualifier="abstract">Resumen</field>
        <field mdschema="dc" element="date" qualifier="accessioned">2020-01-01</field>
        <field mdschema="dc" element="date" qualifier="issued">2019</field></dim>""",
    "xoai": "<metadata>{}</metadata>".format(
        "".join(
            _xoai(path, f'<field name="value">{value}</field>')
            for path, value in {
                "dc.title.es": "El agua",
                "dc.creator.none": "Núñez, María",
                "dc.contributor.advisor.none": "Peña, José",
                "dc.subject.es_ES": "riego",
                "dc.description.abstract.es": "Resumen",
                "dc.date.issued.none": "2019",
            }.items()
        )
    ),
    "mods": """<mets><dmdSec><mdWrap><xmlData><mods>
        <relatedItem><titleInfo><title>Serie</title></titleInfo><abstract>Otra</abstract></relatedItem>
        <titleInfo><nonSort>El</nonSort><title>agua</title></titleInfo>
        <name><namePart type="given">María</namePart><namePart type="family">Núñez</namePart></name>
        <name><namePart>Peña, José</namePart><role><roleTerm type="code">ths</roleTerm></role></name>
        <subject><topic>riego</topic><geographic>Andes</geographic></subject><abstract>Resumen</abstract>
        <originInfo><dateIssued>2019</dateIssued></originInfo></mods></xmlData></mdWrap></dmdSec></mets>""",
    "datacite": """<oai_datacite><payload><resource xmlns="http://datacite.org/schema/kernel-3">
        <titles><title titleType="Subtitle">Notas</title><title>El agua</title></titles>
        <creators><creator><creatorName>Núñez, María</creatorName></creator></creators>
        <contributors><contributor contributorType="Supervisor"><contributorName>Peña, José</contributorName>
        </contributor></contributors><subjects><subject>riego</subject></subjects>
        <descriptions><description descriptionType="Abstract">Resumen</description></descriptions>
        <publicationYear>2019</publicationYear></resource></payload></oai_datacite>""",
    "lom": """<lom><general><title><langstring>El agua</langstring></title><keyword>riego</keyword>
        <description><string>Resumen</string></description></general><lifecycle>
        <contribute><role><value>Author</value></role><date>2019</date>
        <entity>BEGIN:VCARD N:Núñez;María;;; END:VCARD</entity></contribute>
        <contribute><role>tutor</role><entity>Peña, José</entity></contribute></lifecycle>
        <classification><taxonPath><taxon><entry>no aplica</entry></taxon></taxonPath>
        </classification></lom>""",
}


@pytest.mark.parametrize("name", PAYLOADS)
def test_every_format_is_recognised_and_gives_the_same_record(name):
    record = record_of(PAYLOADS[name])
    assert (record.metadata_format, record.title, record.published) == (name, "El agua", "2019")
    assert (words(record.keywords), words(record.abstracts)) == (["riego"], ["Resumen"])
    assert people(record.creators + record.contributors) == [("Núñez, María", ""), ("Peña, José", "advisor")]
    assert "ana@example.org" not in record.model_dump_json()


def test_a_degrees_level_tells_the_kind_of_thesis():
    record = record_of("<thesis><type>Thesis</type><degree><level>Master's</level></degree></thesis>")
    assert (record.types, record.degree_level, record.driver_type) == (
        ("Thesis",),
        "Master's",
        "masterThesis",
    )


def test_a_word_that_matches_an_snrd_type_by_chance_is_not_taken_as_one():
    record = record_of(dc("<dc:type>proyecto de investigación</dc:type><dc:type>bachelorThesis</dc:type>"))
    assert (record.driver_type, record.snrd_type) == ("bachelorThesis", "")


def test_datacite_dates_are_no_defence_or_embargo_for_an_open_article():
    record = record_of("""<resource><resourceType resourceTypeGeneral="JournalArticle"/>
        <dates><date dateType="Accepted">2018</date><date dateType="Available">2019</date></dates>
        </resource>""")
    assert (record.driver_type, record.published, record.defended, record.embargo_end) == (
        "article",
        "2018",
        "",
        "",
    )
