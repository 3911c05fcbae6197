"""Every check of one file, with a record of which were run."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from collab.bots.translation.contents import Contents
from collab.bots.translation.graph_file import GraphFile
from collab.bots.translation.reasoner import NotRun, reason
from collab.bots.translation.xml_file import XML_PARTS, read_xml
from collab.bots.wording import counted
from collab.errors import InputError


@dataclass
class Inspection:
    checks: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    def add(self, check: str, problems: list[str]) -> None:
        self.checks.append(f"{check}: {counted(len(problems), 'problem') if problems else 'passed'}.")
        self.problems += problems


def inspect_file(path: Path, agreed: Contents, dropped: Callable[[], bool] = lambda: False) -> Inspection:
    """Its suffix says whether it is the XML, the RDF or the OWL. `dropped` can stop the reasoner."""
    inspection = Inspection()
    amounts = f"{counted(len(agreed.clusters), 'cluster')} and {counted(len(agreed.records), 'record')}"
    holds = f"It holds exactly the review's {amounts}"
    try:
        if path.suffix == ".xml":
            found, faults = read_xml(path, agreed.clusters)
            inspection.add("It is valid against the XML Schema", faults)
            if not faults:
                inspection.add(holds, list(agreed.differences(found, XML_PARTS)))
            return inspection
        graph = GraphFile(path, owl=path.suffix == ".owl")
    except InputError as error:
        inspection.add("It can be parsed", [str(error)])
        return inspection
    found, repeats = graph.contents()
    inspection.add("A second parser, rdflib, reads it", [])
    inspection.add(holds, [*agreed.differences(found), *repeats])
    inspection.add("The model's disjointness, cardinalities and datatypes hold", list(graph.breaches()))
    if path.suffix == ".owl" and not inspection.problems:
        del graph, found  # The reasoner needs the memory.
        try:
            inspection.add("HermiT finds it consistent, with no unsatisfiable class", reason(path, dropped))
        except NotRun as why:
            inspection.checks.append(f"HermiT gave no verdict: {why}.")
    return inspection
