import csv
import io

import pytest

from collab.errors import InputError
from collab.kb.record import Record
from collab.metadata import BatchItem, write_dspace_batch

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


def test_what_simple_dublin_core_ran_together_goes_back_to_where_it_was(tmp_path):
    amended = harvested(10, abstracts=["Nuevo", "Magíster"], contributors=["Peña", "Soto"])
    [row], _ = batch_of([BatchItem(amended, [], {"abstracts", "contributors"})], tmp_path)
    assert row == {
        "id": "aa-1",
        "dc.description.abstract[es]": "Nuevo",
        "dc.contributor.advisor": "Peña",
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
        batch_of([], tmp_path, "title\nAgua\n")
