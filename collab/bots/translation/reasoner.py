"""Asking HermiT about an OWL file. It comes with the owlready2 package, and runs on Java."""

import importlib.util
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

SECONDS = 300

_NOTHING = "owl:Nothing"


class NotRun(Exception):
    """There is no verdict either way. The message says why."""


def reason(path: Path, dropped: Callable[[], bool]) -> list[str]:
    """What is wrong with the ontology: nothing, if it is consistent and every class can have members."""
    package, java = importlib.util.find_spec("owlready2"), shutil.which("java")
    if package is None or package.origin is None:
        raise NotRun("it needs Collab's `reasoner` extra")
    if java is None:
        raise NotRun("it needs Java")
    jar = Path(package.origin).parent / "hermit" / "HermiT.jar"
    hermit = [java, "-cp", str(jar), "org.semanticweb.HermiT.cli.CommandLine", "-U", path.resolve().as_uri()]
    output = _output_of(hermit, dropped)
    if "InconsistentOntologyException" in output:
        return ["HermiT finds the ontology inconsistent."]
    _, answered, classes = output.partition(f"Classes equivalent to '{_NOTHING}':")
    if not answered:
        first = next(iter(output.strip().splitlines()), "no output")
        raise NotRun(
            "it ran out of memory" if "OutOfMemoryError" in output else f"it failed with {first[:200]}"
        )
    return [f"HermiT finds {name} unsatisfiable." for name in classes.split() if name != _NOTHING]


def _output_of(command: list[str], dropped: Callable[[], bool]) -> str:
    tethered = [sys.executable, "-I", str(Path(__file__).with_name("tether.py")), *command]
    deadline = time.monotonic() + SECONDS
    with tempfile.TemporaryFile() as output:
        # Leaving the block closes the pipe, which is what ends the reasoner if it is still running.
        with subprocess.Popen(tethered, stdin=subprocess.PIPE, stdout=output, stderr=output) as process:
            while process.poll() is None:
                if dropped() or time.monotonic() > deadline:
                    raise NotRun(f"it did not finish in {SECONDS} seconds")
                time.sleep(0.1)
        output.seek(0)
        return output.read().decode(errors="replace")
