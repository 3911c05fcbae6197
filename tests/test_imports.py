"""Most of a start is imports, so the libraries that each start may load are listed here."""

import subprocess
import sys

import pytest

from tests.samples import write_ontology

# Each takes 20 ms or more to import.
HEAVY = {
    *("aiosmtplib", "alembic", "authlib", "babel", "ftfy", "httpx", "jinja2", "numpy", "onnxruntime"),
    *("openpyxl", "pybtex", "pydantic", "rdflib", "rich", "scipy", "sqlalchemy", "starlette", "uvicorn"),
    "sqlalchemy.dialects.postgresql",
    *("collab.metadata.reader", "collab.protocol.wire", "collab.publish", "collab.translate.ontology_files"),
}
READING = {"pydantic", "collab.metadata.reader", "collab.translate.ontology_files"}
FIRST_STAGE = {"pydantic", "sqlalchemy", "starlette", "uvicorn", "collab.protocol.wire"}

RUN = """
import sys
from collab.cli.main import main
try:
    main()
finally:
    print(*sys.modules)
"""
UNTIL_THE_FIRST_LINE = """
import builtins, os, sys
builtins.print = lambda *_, **__: (os.write(1, " ".join(sys.modules).encode()), os._exit(0))
"""


def heavy_imports(script, arguments, folder):
    command = [sys.executable, "-c", script, *arguments.split()]
    said = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    return HEAVY & set(said.stdout.splitlines()[-1].split())


@pytest.mark.parametrize(
    ("arguments", "allowed"),
    [
        ("--version", set()),
        ("translate sample.xml --to rdf -o out.rdf", READING),
        ("convert sample.xml --to jsonl -o out.jsonl", READING),
        ("build sample.xml -o out.xml", READING | {"ftfy", "numpy", "rich", "scipy"}),
    ],
)
def test_a_command_imports_only_what_it_needs(tmp_path, arguments, allowed):
    write_ontology(tmp_path / "sample.xml")
    assert heavy_imports(RUN, arguments, tmp_path) <= allowed


def test_a_server_answers_before_it_imports_what_a_review_can_do_without(tmp_path, collab):
    made = collab("user", "add", "ana", "--password-stdin", "--data", tmp_path, input="correct horse")
    assert made.returncode == 0
    assert heavy_imports(UNTIL_THE_FIRST_LINE + RUN, "serve --data . --port 0", tmp_path) == FIRST_STAGE
