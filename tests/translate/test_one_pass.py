import io
import os

import pytest
from pyoxigraph import RdfFormat, parse

from collab import parallel
from collab.errors import UserError
from collab.kb.ontology import Cluster
from collab.kb.record import Record
from collab.translate import write_ontologies, write_ontology
from tests.translate.samples import BASE, HEADER, read, written

PARTS = [
    HEADER,
    Cluster(id="c1", label="Física", parent=None, level=1),
    *range(1050),
    Cluster(id="c2", label="Química", parent=None, level=1),
    1050,
]


def record_of(number):
    return Record(identifier=f"r{number}", title=f"Obra {number}")


RECORDS = [record_of(part) if isinstance(part, int) else part for part in PARTS]


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    if not hasattr(os, "fork"):
        pytest.skip("this system cannot fork")
    monkeypatch.setattr(parallel, "cores", lambda: 2)


def test_records_made_on_other_cores_give_the_same_files(tmp_path):
    outs = {"xml": io.BytesIO(), "rdf": io.BytesIO()}
    write_ontologies(PARTS, outs, base=BASE, record_of=record_of)
    for to, out in outs.items():
        write_ontology(RECORDS, alone := io.BytesIO(), to=to, base=BASE)
        assert out.getvalue() == alone.getvalue()
        assert read(tmp_path, out.getvalue())[1:] == RECORDS[1:]


def test_a_cluster_lists_its_records_after_each_thousand():
    quads = parse(written(RECORDS, "rdf", "ntriples"), RdfFormat.N_TRIPLES)
    letters = {"hasIdentifier": "r", "hasRecord": "L"}
    order = "".join(letters.get(quad.predicate.value.partition("#")[2], "") for quad in quads)
    assert order == "r" * 1000 + "L" * 1000 + "r" * 50 + "L" * 50 + "rL"


def test_an_error_on_another_core_is_raised_here():
    def refuse_one(number):
        if number == 700:
            raise UserError(f"refused in process {os.getpid()}")
        return record_of(number)

    with pytest.raises(UserError, match=f"refused in process (?!{os.getpid()}$)"):
        write_ontology(PARTS, io.BytesIO(), record_of=refuse_one)
