import json
import os

from tests.metadata.samples import deletion, entry, reply


def test_convert_prints_records_and_reports_apart(collab, tmp_path):
    (tmp_path / "page.xml").write_text(reply(entry(1, "<dc:title>I & Año</dc:title>") + deletion(2)), "utf-8")
    done = collab("convert", tmp_path, "--to", "jsonl", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert [json.loads(line)["title"] for line in done.stdout.splitlines()] == ["I & Año"]
    assert "1  deleted records" in done.stderr
    assert "1  bare & escaped" in done.stderr


def test_convert_to_xml_asks_for_a_folder_before_reading(collab):
    done = collab("convert", "absent.csv", "--to", "mods")
    assert (done.returncode, done.stderr) == (
        1,
        "collab: mods is written as one file for each record: name a folder with -o\n",
    )


def test_check_sums_up_by_rule_and_fails_only_when_strict(collab, tmp_path):
    (tmp_path / "list.csv").write_text("title,subject\nAgua,riego\nSuelo,arcilla\n")
    done = collab("check", tmp_path / "list.csv")
    assert done.returncode == 0
    assert "2  no-creator" in done.stdout
    done = collab("check", tmp_path / "list.csv", "--strict", "--each", "--json")
    *findings, summary = map(json.loads, done.stdout.splitlines())
    assert (done.returncode, summary["checks"]["by_rule"]) == (1, {"no-creator": 2})
    assert [finding["field"] for finding in findings] == ["creators", "creators"]
