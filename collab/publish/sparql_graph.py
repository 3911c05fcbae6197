"""The graph that SPARQL queries read: a release's RDF, OWL, SKOS and thesis ontology in one.

Each record is read once, and described for all of them in Turtle. While one thread writes a piece of that
text, another loads the piece before it.
"""

from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from io import BytesIO
from itertools import chain
from pathlib import Path

from pyoxigraph import NamedNode, RdfFormat, Store, Triple, serialize

from collab.kb.ontology import Described, Header, Part
from collab.parallel import batches
from collab.publish.downloads import translate
from collab.publish.linked_data import record_nodes, writers_of
from collab.publish.release_index import ReleaseIndex
from collab.theses.model import model_triples
from collab.theses.owl_writer import ThesisTriples, thesis_triples
from collab.translate.ontology_files import OutputFormat
from collab.translate.rdf_serialisers import SERIALISERS
from collab.translate.statements import RdfNode

MAX_PIECE_BYTES = 96 * 2**20
MAX_PIECE_TRIPLES = 600_000
"""Given more, pyoxigraph holds several batches of a million triples, and Python cannot set their size.

Each load has the store compacted again, so smaller pieces cost time.
"""

_RECORDS_AT_ONCE, _TRIPLES_AT_ONCE = 100, 2000
_LEFT_TO_THE_SKOS = {
    name: Described.model_fields[name].default
    for name in (
        "labels",
        "definition",
        "alt_labels",
        "hidden_labels",
        "notation",
        "scope_notes",
        "statements",
    )
}


def write_graph(index_file: Path, folder: Path) -> None:
    index, store = ReleaseIndex(index_file), Store(folder)

    def load(piece: Path) -> None:
        store.bulk_load(path=piece, format=RdfFormat.TURTLE, lenient=True)
        piece.unlink()

    with thesis_triples(index.about.base) as theses, ThreadPoolExecutor(1) as loader:
        # A blank node's name holds for one load, so what may have any is loaded whole and by itself.
        for text in (*_tree_texts(index), _turtle(model_triples(theses.ontology))):
            store.bulk_load(text, RdfFormat.TURTLE, lenient=True)
        loading: Future[None] = loader.submit(lambda: None)
        for piece in _pieces(_record_texts(index, theses), folder):
            loading.result()
            loading = loader.submit(load, piece)
        loading.result()
    store.optimize()
    store.flush()


def _tree_texts(index: ReleaseIndex) -> Iterator[bytes]:
    whole = index.outline()
    bare = list(map(_undescribed, whole))
    layers: dict[OutputFormat, list[Part]] = {"rdf": bare, "owl": bare, "skos": whole}
    for to, parts in layers.items():
        translate(index, parts, out := BytesIO(), to, "turtle")
        yield out.getvalue()


def _undescribed(part: Part) -> Part:
    """Leaves what describes a cluster to the SKOS. Said in two ways, a definition would have two rows."""
    return part.but(statements=()) if isinstance(part, Header) else part.but(**_LEFT_TO_THE_SKOS)


def _record_texts(index: ReleaseIndex, theses: ThesisTriples) -> Iterator[bytes]:
    writers, serialiser, records = writers_of(index), SERIALISERS["turtle"]({}), index.everything()
    for branch in index.branches.values():
        theses.subjects.enter(branch.cluster)
        for numbers in batches(branch.own, _RECORDS_AT_ONCE):
            nodes: list[RdfNode] = []
            triples: list[Triple] = []
            for _, held in zip(numbers, records, strict=False):
                # Its people are left to the thesis ontology, or each would have two rows.
                bare = held._replace(record=held.record.but(creators=(), contributors=()))
                described = record_nodes(index, writers, bare)
                nodes += described
                triples += theses.of_work(held.record, NamedNode(described[0][0]), lambda rule, message: None)
            yield serialiser.more(nodes) + _turtle(triples)
    yield from map(_turtle, batches(theses.of_the_rest(), _TRIPLES_AT_ONCE))


def _turtle(triples: Iterable[Triple]) -> bytes:
    """With a line for each triple, by which they are counted."""
    return serialize(triples, format=RdfFormat.N_TRIPLES) or b""


def _pieces(texts: Iterator[bytes], folder: Path) -> Iterator[Path]:
    """The texts, joined in files that each take a bounded memory to load."""
    for number, first in enumerate(texts):
        piece, triples = folder / f"piece-{number}.ttl", 0
        with piece.open("wb") as out:
            for text in chain([first], texts):
                out.write(text)
                triples += text.count(b"\n")
                if triples >= MAX_PIECE_TRIPLES or out.tell() >= MAX_PIECE_BYTES:
                    break
        yield piece
