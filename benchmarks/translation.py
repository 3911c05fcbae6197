"""XML → RDF and RDF → OWL, beside `iterparse` alone, another version of Collab, and an rdflib `Graph`.

    COLLAB_TEST_DATA=… python -m benchmarks.translation [--records 125000] [--baseline PYTHON] [--rdflib]

The records are invented, mixed by seed from those of `ontologies/lisbon.xml`. Each contender is a fresh
process, and Collab is its command. The CPU time and the memory are those of all of a contender's processes.
Collab also runs on a tenth of the records, to show how it grows. rdflib takes seven minutes and 4 GB.

With `--baseline`, an interpreter that has another version of Collab, the two also translate `lisbon.xml` in
turn, and the medians are compared. Exits with status 1 if a target is missed by the clock.
"""

import argparse
import os
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

MAX_TIMES_ITERPARSE = 3
MIN_TIMES_THE_BASELINE = 1.5
STEPS = (("xml", "rdf"), ("rdf", "owl"))


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:7.2f} s{self.cpu_seconds:8.2f} s of CPU{self.megabytes:7,.0f} MB"


def generate(real: Path, target: Path, size: int) -> None:
    from benchmarks import corpus
    from collab.kb.ontology import Cluster, Part
    from collab.kb.record import Record
    from collab.translate import read_ontology, write_ontology

    parts = read_ontology(real)
    tree: dict[str, list[Part]] = {"": [next(parts)]}
    models, cluster = [], ""
    for part in parts:
        if isinstance(part, Cluster):
            cluster, tree[part.id] = part.id, [part]
        elif isinstance(part, Record):
            models.append(part.model_copy(update={"sets": (cluster,)}))
    for record in corpus.generate(models, size):
        tree[record.sets[0]].append(record)
    with target.open("wb") as out:
        write_ontology(chain.from_iterable(tree.values()), out)


def with_iterparse(source: Path, _: Path) -> None:
    for _element in _elements(source, ("record", "{*}Crecord")):
        pass


def xml_to_rdf_with_rdflib(source: Path, target: Path) -> None:
    """The same statements about clusters and records, with no checking or cleaning of the input."""
    from rdflib import DC, RDF, SKOS, XSD, Graph, Literal, URIRef

    from collab.translate import iris
    from collab.translate.terms import POSITION, RDF_TERMS, expand

    term = {name: URIRef(expand(curie)) for name, curie in {**RDF_TERMS, "position": POSITION}.items()}
    datatypes = {"url": XSD.anyURI, "datestamp": XSD.date}
    base, graph = iris.DEFAULT_BASE, Graph()
    branch: list[URIRef] = []
    for number, element in enumerate(_elements(source, ("label", "level", "record"))):
        if element.tag == "label":
            cluster = URIRef(iris.cluster_iri(base, f"c{number}"))
            graph.add((URIRef(iris.ontology_iri(base)), term["hasCluster"], cluster))
            graph.add((cluster, RDF.type, term["cluster"]))
            graph.add((cluster, term["label"], Literal(element.text or "")))
            graph.add((cluster, term["position"], Literal(number)))
        elif element.tag == "level":
            branch[int(element.text) :] = [cluster]
            graph.add((cluster, term["level"], Literal(int(element.text))))
            for parent in branch[-2:-1]:
                graph.add((cluster, SKOS.broader, parent))
        else:
            record = URIRef(iris.record_iri(base, element.findtext("identifier")))
            graph.add((cluster, term["hasRecord"], record))
            graph.add((record, RDF.type, term["record"]))
            graph.add((record, term["position"], Literal(number)))
            for field in element:
                graph.add(
                    (record, term[field.tag], Literal(field.text or "", datatype=datatypes.get(field.tag)))
                )
            for keyword in filter(None, element.findtext("subject", "").split("; ")):
                graph.add((record, DC.subject, Literal(keyword)))
    graph.serialize(target, format="xml")


def rdf_to_owl_with_rdflib(source: Path, target: Path) -> None:
    """Renames the terms and adds the classes in one graph, which takes less memory than two."""
    from rdflib import OWL, RDF, RDFS, SKOS, XSD, Graph, Literal, URIRef

    from collab.translate.terms import OWL_TERMS, RDF_TERMS, expand

    graph = Graph().parse(source, format="xml")
    for name in RDF_TERMS:
        old, new = URIRef(expand(RDF_TERMS[name])), URIRef(expand(OWL_TERMS[name]))
        for subject in list(graph.subjects(RDF.type, old)):
            graph.remove((subject, RDF.type, old))
            graph.add((subject, RDF.type, new)).add((subject, RDF.type, OWL.NamedIndividual))
        for subject, value in list(graph.subject_objects(old)):
            graph.remove((subject, old, value))
            if name == "datestamp":
                value = Literal(f"{value}T00:00:00Z", datatype=XSD.dateTime)
            elif name == "hasRecord":
                graph.add((value, RDF.type, URIRef(f"{subject}#records")))
            elif name in ("title", "label"):
                graph.add((subject, RDFS.label, value))
            graph.add((subject, new, value))
    for child, parent in list(graph.subject_objects(SKOS.broader)):
        graph.add((URIRef(f"{child}#records"), RDFS.subClassOf, URIRef(f"{parent}#records")))
    graph.serialize(target, format="xml")


def _elements(source: Path, tags: tuple[str, ...]) -> Iterator[Any]:
    from lxml import etree

    for _, element in etree.iterparse(str(source), tag=tags):
        yield element
        element.clear()
        while element.getprevious() is not None:
            del element.getparent()[0]


def run(*command: str | Path) -> Cost:
    # The contenders import this module, and must not pay for that one's imports.
    from benchmarks.scale import megabytes

    def watch() -> None:
        while not done.wait(0.25):
            memory.append(megabytes(pid))

    memory, done, start = [0.0], threading.Event(), time.perf_counter()
    pid = os.posix_spawn(command[0], command, os.environ)
    threading.Thread(target=watch, daemon=True).start()
    _, status, usage = os.wait4(pid, 0)
    done.set()
    if status:
        sys.exit(f"This failed: {' '.join(map(str, command))}")
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, max(memory))


def collab(source: Path, target: Path, python: str = sys.executable) -> Cost:
    # Without -P, the baseline would import Collab from the current folder.
    return run(python, "-P", "-m", "collab", "translate", source, "--to", target.suffix[1:], "-o", target)


def call(contender: Callable[[Path, Path], None], source: Path, target: Path) -> Cost:
    program = f"from benchmarks.translation import *; {contender.__name__}(*map(Path, sys.argv[1:]))"
    return run(sys.executable, "-c", program, source, target)


def on_lisbon(lisbon: Path, folder: Path, baseline: str, runs: int) -> bool:
    """Each version reads the RDF that it wrote."""
    reached, pythons = True, {"own": sys.executable, "baseline": baseline}
    for start, end in STEPS:
        costs: dict[str, list[Cost]] = {name: [] for name in pythons}
        for name in list(pythons) * runs:
            source = lisbon if start == "xml" else folder / f"{name}.{start}"
            costs[name].append(collab(source, folder / f"{name}.{end}", pythons[name]))
        own, other = (Cost(*map(median, zip(*each, strict=True))) for each in costs.values())
        print(f"{start.upper()} → {end.upper()}: Lisbon, {other.seconds / own.seconds:.2f}× as fast")
        print(f"  {'Collab':16}{own}\n  {'the baseline':16}{other}", flush=True)
        reached &= other.seconds >= MIN_TIMES_THE_BASELINE * own.seconds
    return reached


def on_invented(lisbon: Path, folder: Path, size: int, baseline: str | None, *, rdflib: bool) -> bool:
    reached, whole, tenth = True, folder / "whole.xml", folder / "tenth.xml"
    generate(lisbon, whole, size)
    generate(lisbon, tenth, size // 10)
    for (start, end), with_rdflib in zip(
        STEPS, (xml_to_rdf_with_rdflib, rdf_to_owl_with_rdflib), strict=True
    ):
        source, scratch = whole.with_suffix(f".{start}"), folder / f"scratch.{end}"
        print(f"{start.upper()} → {end.upper()}: {size:,} records, {source.stat().st_size / 1e6:,.0f} MB")
        costs = {
            "iterparse alone": (alone := call(with_iterparse, source, scratch)),
            "Collab": (own := collab(source, whole.with_suffix(f".{end}"))),
            "Collab, a tenth": collab(tenth.with_suffix(f".{start}"), tenth.with_suffix(f".{end}")),
        }
        if baseline:
            costs["the baseline"] = collab(source, scratch, baseline)
        if rdflib:
            costs["rdflib"] = call(with_rdflib, source, scratch)
        for name, cost in costs.items():
            print(f"  {name:16}{cost}{cost.seconds / alone.seconds:7.2f}× iterparse", flush=True)
        reached &= own.seconds <= MAX_TIMES_ITERPARSE * alone.seconds
    return reached


def main() -> None:
    from benchmarks.corpus import data_folder

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=125_000, help="0 for none but Lisbon's")
    parser.add_argument("--baseline", metavar="PYTHON")
    parser.add_argument("--runs", type=int, default=5, help="on Lisbon")
    parser.add_argument("--rdflib", action="store_true")
    given, reached = parser.parse_args(), True
    lisbon = data_folder() / "ontologies" / "lisbon.xml"
    with tempfile.TemporaryDirectory() as temporary:
        if given.baseline:
            reached &= on_lisbon(lisbon, Path(temporary), given.baseline, given.runs)
        if given.records:
            reached &= on_invented(
                lisbon, Path(temporary), given.records, given.baseline, rdflib=given.rdflib
            )
    if not reached:
        sys.exit(f"The targets are {MAX_TIMES_ITERPARSE}× iterparse, and {MIN_TIMES_THE_BASELINE}× as fast")


if __name__ == "__main__":
    main()
