import json
from functools import partial

import pytest

from collab import files
from tests.samples import write_ontology


def test_a_sheet_goes_from_file_to_file_as_far_as_skos(tmp_path):
    rows = [f"{subject} {number};{subject}" for subject in ("Óptica", "Apicultura") for number in range(6)]
    (tmp_path / "tesis.csv").write_text("\n".join(["Título;Palabras clave", *rows]), encoding="cp1252")
    report = files.Report()
    files.build(
        str(tmp_path / "tesis.csv"), tmp_path / "draft.xml", settings=files.Settings(top=2), report=report
    )
    assert report.records == files.validate(tmp_path / "draft.xml").records == 12
    files.translate(
        tmp_path / "draft.xml", str(tmp_path / "skos.ttl"), to="skos", syntax="turtle", language="es"
    )
    assert '"Óptica"@es' in (tmp_path / "skos.ttl").read_text(encoding="utf-8")
    assert files.theses([tmp_path / "tesis.csv"], tmp_path / "theses.owl") == []
    assert "Apicultura 5" in (tmp_path / "theses.owl").read_text(encoding="utf-8")


def test_metadata_wins_over_an_ontologys_copy_of_a_record(tmp_path):
    (tmp_path / "later.jsonl").write_text('{"identifier": "r1", "title": "Corregido"}\n')
    sources = [write_ontology(tmp_path / "library.xml"), tmp_path / "later.jsonl"]
    assert files.convert(sources, tmp_path / "all.jsonl", to="jsonl").records == 9
    records = map(json.loads, (tmp_path / "all.jsonl").read_text(encoding="utf-8").splitlines())
    assert [record["title"] for record in records if record["identifier"] == "r1"] == ["Corregido"]


def test_a_source_is_never_the_target(tmp_path):
    source = write_ontology(tmp_path / "library.xml")
    before = source.read_bytes()
    converting, translating = partial(files.convert, to="csv"), partial(files.translate, to="skos")
    for function in (files.build, files.theses, converting, translating):
        with pytest.raises(files.UserError, match="also a source"):
            function(source, source)
    assert source.read_bytes() == before
