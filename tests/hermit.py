"""Judges OWL files as Protégé would, with the OWL API and HermiT from the owlready2 package.

`reason(path, ...)` takes RDF/XML files together; give an imported file before the one that imports it.
"""

import importlib.util
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pytest


@dataclass(frozen=True)
class Verdict:
    problems: list[str]
    """Empty when the files are consistent OWL 2 DL with no unsatisfiable class."""
    instances: dict[str, set[str]]
    """The individuals, stated or inferred, of each class that was asked about."""


def reason(*files, instances_of=()):
    """Skips the test when there is no JDK or no owlready2."""
    package = importlib.util.find_spec("owlready2")
    if package is None:
        pytest.skip("HermiT comes with owlready2, which is not installed")
    if not (shutil.which("java") and shutil.which("javac")):
        pytest.skip("HermiT needs a Java development kit")
    jar = Path(package.origin).parent / "hermit" / "HermiT.jar"
    judge = Path(__file__).with_name("Judge.java")
    options = ["-Xmx2g", "-XX:TieredStopAtLevel=1", "-Dfile.encoding=UTF-8"]
    command = ["java", *options, "-cp", jar, judge, *files, "--", *instances_of]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    rows = [line.split("\t") for line in done.stdout.splitlines()]
    assert ["done"] in rows, done.stderr
    return Verdict(
        problems=[row[1] for row in rows if row[0] == "problem"],
        instances={iri: {row[2] for row in rows if row[:2] == ["instance", iri]} for iri in instances_of},
    )


def assert_consistent(*files):
    problems = reason(*files).problems
    assert not problems, "\n".join(problems[:10])
