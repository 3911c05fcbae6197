import csv
import io
import zipfile

import pytest

from collab.errors import InputError
from collab.kb.record import Record
from collab.metadata import BatchItem, write_dspace_batch
from collab.metadata.dspace.batch_csv import zip_in_parts
from tests.metadata.samples import read_file

EXPORT = """\
id,collection,dc.identifier.uri,dc.title[es_ES],dc.contributor.author,dc.contributor.advisor,\
dc.description,dc.description.abstract[es],dc.subject.classification
aa-1,9/1,http://hdl.handle.net/9/10,Agau,Lima::key::600||Nunez,Peña,Magíster,Viejo,Previo
aa-2,9/1,http://hdl.handle.net/9/11,Suelo,Ruiz,,,,
"""
SUBJECTS = "dc.subject.classification"


def harvested(number, **fields):
    return Record(identifier=f"oai:example.org:9/{number}", **fields)


def batch_of(items, folder=None, export=EXPORT):
    if folder:
        (folder / "export.csv").write_text(export, encoding="utf-8")
    out = io.StringIO()
    batch = write_dspace_batch(items, out, export=folder and folder / "export.csv")
    return list(csv.DictReader(io.StringIO(out.getvalue()))), batch


def test_records_find_their_item_by_handle_and_add_to_its_subjects(tmp_path):
    items = [BatchItem(harvested(10), ["Riego", "Previo"]), BatchItem(harvested(99), ["Otro"])]
    rows, batch = batch_of(items, tmp_path)
    assert rows == [{"id": "aa-1", SUBJECTS: "Previo||Riego"}]
    assert batch.unmatched == ["oai:example.org:9/99"]


def test_an_amendment_goes_in_the_items_own_column_and_erases_nothing_of_other_items(tmp_path):
    amended = harvested(10, title="Agua", creators=["Lima", "Núñez"])
    rows, _ = batch_of(
        [BatchItem(amended, [], {"title", "creators"}), BatchItem(harvested(11), [])], tmp_path
    )
    assert [(row["dc.title[es_ES]"], row["dc.contributor.author"]) for row in rows] == [
        ("Agua", "Lima::key::600||Núñez"),
        ("Suelo", "Ruiz"),
    ]


def test_an_amendment_keeps_the_codes_and_details_that_the_record_does_not_show(tmp_path):
    subjects = "info:eu-repo/classification/cti/6||info:eu-repo/classification/Autor/Sal"
    export = (
        "id,dc.identifier.uri,dc.title,dc.subject,dc.subject.ddc,dc.contributor\n"
        f"aa-1,http://hdl.handle.net/9/10,Agua,{subjects}||Mra,633 - Cultivos,40000001||Pza\n"
    )
    amended = harvested(10, keywords=["Sal", "Cultivos", "Mar"], contributors=["Paz"])
    [row], _ = batch_of([BatchItem(amended, [], {"keywords", "contributors"})], tmp_path, export)
    assert (row["dc.subject"], row["dc.contributor"]) == (f"{subjects}||Mar", "40000001||Paz")
    assert "dc.subject.ddc" not in row


def test_what_simple_dublin_core_ran_together_goes_back_to_where_it_was(tmp_path):
    amended = harvested(10, abstracts=["Nuevo", "Magíster"], contributors=["Peña", "Soto"])
    [row], _ = batch_of([BatchItem(amended, [], {"abstracts", "contributors"})], tmp_path)
    assert row == {
        "id": "aa-1",
        "dc.description.abstract[es]": "Nuevo",
        "dc.contributor": "Soto",
        SUBJECTS: "Previo",
    }


def test_without_an_export_only_subjects_are_written_and_the_rest_is_reported():
    items = [BatchItem(harvested(10, item_id="aa-1"), ["A"], {"title"}), BatchItem(harvested(11), ["B"])]
    rows, batch = batch_of(items)
    assert rows == [{"id": "aa-1", SUBJECTS: "A"}, {"id": "9/11", SUBJECTS: "B"}]
    assert "1 record (first: oai:example.org:9/11)" in str(batch)
    assert "left out: title (1)" in str(batch)


def test_a_subject_is_neither_a_formula_nor_split_by_dspace():
    [row], _ = batch_of([BatchItem(harvested(10), ["=1+1", "a||b", "std::map"])])
    assert row[SUBJECTS].split("||") == ["", "=1+1", "a| |b", "std: :map"]


def test_a_sheet_that_is_not_an_export_is_refused(tmp_path):
    with pytest.raises(InputError, match="not a DSpace export"):
        batch_of([], tmp_path, "id,title\n1,Agua\n")


def test_records_of_one_item_share_a_row_since_a_second_would_undo_the_first(tmp_path):
    again = Record(identifier="row-7", url="http://hdl.handle.net/9/10")
    rows, _ = batch_of([BatchItem(harvested(10), ["Riego"]), BatchItem(again, ["Suelos"])], tmp_path)
    assert rows == [{"id": "aa-1", SUBJECTS: "Previo||Riego||Suelos"}]


def test_the_address_of_a_journal_leads_to_no_other_item_of_that_journal(tmp_path):
    journal = "https://journal.example.org/"
    rows = [f"aa-{n},{journal}||http://hdl.handle.net/9/{n},Work {n}\n" for n in (1, 2)]
    items = [BatchItem(harvested(n, url=journal, title=f"Work {n}"), [f"S{n}"]) for n in (1, 2)]
    items.append(BatchItem(Record(identifier="row", url=journal), ["S3"]))
    header = "id,dc.identifier.uri,dc.title\n"
    written, batch = batch_of(items, tmp_path, header + "".join(rows))
    assert written == [{"id": "aa-1", SUBJECTS: "S1"}, {"id": "aa-2", SUBJECTS: "S2"}]
    assert batch.unmatched == ["row"]
    assert batch_of(items[:1], tmp_path, header + rows[1])[0] == []


def test_a_sheets_row_number_is_never_taken_for_an_items_id(tmp_path):
    item = BatchItem(Record(identifier="11", title="Otra obra"), ["Riego"])
    assert batch_of([item], tmp_path, "id,dc.title\n11,Agua\n")[0] == []
    assert batch_of([item])[0][0]["id"] != "11"


def test_another_repositorys_item_with_the_same_unregistered_handle_is_left_alone(tmp_path):
    export = "id,dc.identifier.uri,dc.title\naa-1,http://hdl.handle.net/123456789/10,Agua\n"
    own, other = (
        Record(identifier=f"oai:{host}:123456789/10", title=title)
        for host, title in (("example.org", "Agua"), ("example.net", "Ópera"))
    )
    rows, batch = batch_of([BatchItem(own, ["Riego"]), BatchItem(other, ["Música"])], tmp_path, export)
    assert (rows, batch.unmatched) == ([{"id": "aa-1", SUBJECTS: "Riego"}], [other.identifier])


def test_a_corrected_keyword_stays_in_its_column_and_other_columns_are_not_written(tmp_path):
    export = (
        "id,dc.identifier.uri,dc.title,dc.subject.cnpq,dc.subject.ddc,dc.subject.other[es]\n"
        "aa-1,http://hdl.handle.net/9/10,Agua,CNPQ::AGRONOMIA,630,Reigo\n"
    )
    amended = harvested(10, keywords=["CNPQ::AGRONOMIA", "630", "Riego"])
    rows, _ = batch_of([BatchItem(amended, [], {"keywords"})], tmp_path, export)
    assert rows == [{"id": "aa-1", SUBJECTS: "", "dc.subject.other[es]": "Riego"}]


@pytest.mark.parametrize(
    ("column", "other_title"), [("dc.title[*]", "Suelo"), ("dc.title", "Sobre std::map")]
)
def test_a_column_that_dspace_would_damage_is_not_amended(tmp_path, column, other_title):
    export = f"id,dc.identifier.uri,{column}\na-1,/handle/9/10,Agau\na-2,/handle/9/11,{other_title}\n"
    items = [BatchItem(harvested(10, title="Agua"), [], {"title"}), BatchItem(harvested(11), [])]
    rows, batch = batch_of(items, tmp_path, export)
    assert (list(rows[0]), batch.not_carried) == (["id", SUBJECTS], {"title": 1})


def test_an_item_with_a_subject_that_dspace_would_cut_is_left_out_and_the_rest_are_written(tmp_path):
    items = [BatchItem(harvested(number), ["Riego"]) for number in (10, 11)]
    rows, batch = batch_of(items, tmp_path, EXPORT.replace("Previo", "Ciencias::Agronomía"))
    assert (rows, batch.skipped) == ([{"id": "aa-2", SUBJECTS: "Riego"}], ["oai:example.org:9/10"])
    assert "Choose another field" in str(batch)


def test_earlier_releases_values_are_dropped_and_other_peoples_stay(tmp_path):
    export = EXPORT.replace("Previo", "Agua||Previo::key::600||Agua — Riego||Agua::Riego||Suelos::k::600")
    item = BatchItem(
        harvested(10), ["Agua", "Regadío"], earlier={"Agua", "Agua — Riego", "Agua::Riego", "Suelos"}
    )
    assert batch_of([item], tmp_path, export)[0] == [
        {"id": "aa-1", SUBJECTS: "Agua||Previo::key::600||Regadío"}
    ]


def test_several_exports_give_one_batch_in_parts_and_a_full_one_is_pointed_out(tmp_path):
    exports = []
    for name, numbers, column in (
        ("a.csv", range(500), "dc.title"),
        ("b.csv", range(499, 1001), "dc.title[es]"),
    ):
        rows = "".join(f'u-{n},/handle/9/{n},"Obra\n{n}"\n' for n in numbers)
        (tmp_path / name).write_text(f"id,dc.identifier.uri,{column}\n{rows}", encoding="utf-8")
        exports.append((tmp_path / name, name))
    items = [
        BatchItem(harvested(n, title="Agua"), ["Riego"], {"title"} if n == 1000 else ()) for n in range(1001)
    ]
    with (tmp_path / "batch.csv").open("w", encoding="utf-8", newline="") as out:
        batch = write_dspace_batch(items, out, exports=exports)
    assert (batch.rows, batch.parts, batch.capped, "exactly 500" in str(batch)) == (1001, 2, ["a.csv"], True)
    zip_in_parts(tmp_path / "batch.csv", zipped := io.BytesIO())
    with zipfile.ZipFile(zipped) as archive:
        first, second = (
            list(csv.DictReader(io.StringIO(archive.read(name).decode()))) for name in archive.namelist()
        )
    assert (len(first), first[999]["dc.title[es]"]) == (1000, "Obra\n999")
    assert second == [{"id": "u-1000", SUBJECTS: "Riego", "dc.title[es]": "Agua"}]


def test_an_exports_columns_may_have_been_moved(tmp_path):
    export = "dc.title,dc.identifier.uri,id\nAgua,http://hdl.handle.net/9/10,aa-1\n"
    assert batch_of([BatchItem(harvested(10), ["A"])], tmp_path, export)[0] == [{"id": "aa-1", SUBJECTS: "A"}]


@pytest.mark.parametrize("recase", [str.upper, str.title])
def test_an_export_whose_headers_were_recased_gives_the_same_batch(tmp_path, recase):
    export = EXPORT.replace("dc.description,", "dcterms.dateAccepted,").replace("Magíster", "2019")
    header, _, body = export.partition("\n")
    items = [BatchItem(harvested(10, title="Agua", defended="2020"), ["Riego"], {"title", "defended"})]
    assert batch_of(items, tmp_path, f"{recase(header)}\n{body}") == batch_of(items, tmp_path, export)


UUID = "0e532ccd-a93d-19e3-e78d-bc4502a0c068"


@pytest.mark.parametrize(
    ("handle", "written"),
    [
        ("9/11", "9/11"),
        ("123456789/11", "123456789/11"),
        ("9/11", "https://example.org/xmlui/handle/9/11?show=full"),
        ("9/11", f"https://example.org/items/{UUID}/full"),
    ],
)
def test_a_sheet_finds_its_item_by_what_a_person_would_copy(tmp_path, handle, written):
    [record], _ = read_file(tmp_path, f"Título;Enlace\nSuelo;{written}\n")
    export = EXPORT.replace("9/11", handle).replace("aa-2", UUID)
    assert batch_of([BatchItem(record, ["Riego"])], tmp_path, export)[0] == [{"id": UUID, SUBJECTS: "Riego"}]
