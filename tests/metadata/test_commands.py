import json
import os

import pytest

from collab.cli.sources import local_sources
from collab.errors import InputError
from tests.metadata.samples import deletion, entry, read_file, reply
from tests.repositories.oai_server import OaiServer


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


def test_only_the_command_advises_the_option_that_settles_dates(collab, tmp_path):
    (tmp_path / "list.csv").write_text("title,date\nAgua,01/02/2019\n")
    assert "--" not in str(read_file(tmp_path, (tmp_path / "list.csv").read_text())[1])
    assert "--date-order dmy" in collab("convert", tmp_path / "list.csv", "--to", "csv").stderr
    done = collab("convert", tmp_path / "list.csv", "--to", "csv", "--date-order", "dmy")
    assert ("2019-02-01" in done.stdout, "--date-order" in done.stderr) == (True, False)


def test_a_harvest_is_kept_when_another_source_is_refused(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    with OaiServer() as server:
        server.put("oai:test:1", "Agua")
        for refused, is_kept in (("list.csv", True), (server.url, False)):
            with pytest.raises(InputError), local_sources([server.url]) as [folder]:
                raise InputError(refused, "it is empty")
            assert folder.exists() == is_kept
