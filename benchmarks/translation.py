"""XML → RDF and RDF → OWL, beside an rdflib `Graph` doing the same and `iterparse` alone.

    COLLAB_TEST_DATA=… python -m benchmarks.translation [--records 125000]

The records are invented, mixed by seed from those of `ontologies/lisbon.xml`. Each contender runs in a
fresh process, whose CPU time and peak memory are reported, imports included. Collab also runs on a tenth
of the records, to show how it grows.
"""

import argparse
import os
import resource
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import chain
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple


class Cost(NamedTuple):
    seconds: float
    megabytes: float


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


def with_collab(source: Path, target: Path) -> None:
    from collab.translate import translate_file

    translate_file(source, target, to="rdf" if source.suffix == ".xml" else "owl")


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


def _measured(work: Callable[..., None], *arguments: Any) -> Cost:
    work(*arguments)
    usage = resource.getrusage(resource.RUSAGE_SELF)
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))


def run(work: Callable[..., None], *arguments: Any) -> Cost:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(_measured, work, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=125_000)
    size = parser.parse_args().records
    if not (data := os.environ.get("COLLAB_TEST_DATA")):
        sys.exit("COLLAB_TEST_DATA must name the folder that holds ontologies/lisbon.xml")
    with tempfile.TemporaryDirectory() as temporary:
        whole, tenth, scratch = (Path(temporary, name) for name in ("whole.xml", "tenth.xml", "scratch"))
        run(generate, Path(data, "ontologies", "lisbon.xml"), whole, size)
        run(generate, Path(data, "ontologies", "lisbon.xml"), tenth, size // 10)
        for start, end, baseline in (
            ("xml", "rdf", xml_to_rdf_with_rdflib),
            ("rdf", "owl", rdf_to_owl_with_rdflib),
        ):
            source = whole.with_suffix(f".{start}")
            print(f"{start.upper()} → {end.upper()}: {size:,} records, {source.stat().st_size / 1e6:,.0f} MB")
            ours = run(with_collab, source, whole.with_suffix(f".{end}"))
            costs = {
                "Collab": ours,
                "Collab, a tenth": run(
                    with_collab, tenth.with_suffix(f".{start}"), tenth.with_suffix(f".{end}")
                ),
                "rdflib": run(baseline, source, scratch),
                "iterparse alone": run(with_iterparse, source, scratch),
            }
            for name, (seconds, megabytes) in costs.items():
                ratios = (
                    f"{seconds / ours.seconds:6.2f}× the time {megabytes / ours.megabytes:6.2f}× the memory"
                )
                print(f"  {name:16}{seconds:7.1f} s{megabytes:7.0f} MB {ratios}", flush=True)


if __name__ == "__main__":
    main()
