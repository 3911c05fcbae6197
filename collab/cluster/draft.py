"""From records to the draft of an ontology."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import count

import numpy as np

from collab.cluster.arrays import one_thread
from collab.cluster.classifier.classifier import Classifier
from collab.cluster.classifier.model import Model
from collab.cluster.cores import shared_out, started
from collab.cluster.fields import place_sample
from collab.cluster.packed import PackedRecords
from collab.cluster.parameters import ClusterSettings
from collab.cluster.placement import Examples, draft_homes
from collab.cluster.progress import Progress, between, silent
from collab.cluster.top_names import TopNamer
from collab.cluster.tree_builder import MAX_DRAFT_LEVEL, DraftNode, TreeBuilder
from collab.cluster.vectors import Vectors
from collab.errors import UserError
from collab.kb.ontology import Cluster, Header, Imprint, Ontology, Part, Retired
from collab.kb.record import Record
from collab.limits import MAX_CLUSTERS, MAX_LEVEL
from collab.text import fold

CLUSTER_SUPPORT = 25.0
_LEVELS_BENEATH_A_SCHEME = 2
_TOP = Cluster(id="c1", label="", parent=None, level=0)


def build_ontology(
    records: Iterable[Record],
    settings: ClusterSettings = ClusterSettings(),  # noqa: B008 (it is immutable)
    *,
    date: str,
    scheme: Ontology | None = None,
    examples: Ontology = (),
    language: str = "",
    model: Model | None = None,
    progress: Progress | None = None,
    keep: Callable[[Classifier], None] | None = None,
) -> Iterator[Part]:
    """Cluster the records, whose order does not matter. The level-0 top holds those that fit nowhere.

    With a `scheme`, the records are placed in its subjects, better with a `model`, and the large subjects are
    divided. `examples` is an ontology with the scheme's ids, whose records are learnt from and not passed on.
    Found names are in the `language` where the records allow: by default the scheme's, or the records' own.
    `keep` is handed the classifier that placed them, so that the records need not be read again.

    The work is done before this returns. `progress` is told the step and the share of all the work that
    is done, and may raise to cancel. Give many records as an iterator, and they wait on disk.
    """
    progress = progress or silent
    progress("Reading records", 0)
    packed = PackedRecords(records)
    packed.sort()
    support = _support(len(packed), settings.global_support)
    cluster_support = settings.cluster_support or CLUSTER_SUPPORT
    global_support = settings.global_support or _percentage(support, len(packed))
    header = Header(
        date=date,
        global_support=f"{global_support:g}",
        cluster_support=f"{cluster_support:g}",
        own_names=True,
    )
    with one_thread():
        draft = _Draft(packed, support, cluster_support / 100, progress)
        if scheme is None:
            parts = draft.found(header, settings.top, language)
        else:
            parts = draft.under(list(scheme), Examples(examples), header, language, model, keep)
    progress("Labelling", 1)
    return parts


class _Draft:
    def __init__(
        self, records: PackedRecords, support: int, cluster_support: float, progress: Progress
    ) -> None:
        self._records, self._supports, self._progress = records, (support, cluster_support), progress

    def found(self, header: Header, top: int | None, language: str) -> Iterator[Part]:
        """A tree of the subjects that are found in the records."""
        self._progress("Choosing terms", 0)
        with started(partial(place_sample, self._records), len(self._records)) as placed_sample:
            vectors = Vectors(self._records, lambda done: self._progress("Weighing terms", 0.1 + 0.3 * done))
            vectors = vectors.naming_in(language)
            self._progress("Finding the top clusters", 0.4)
            builder, root = TreeBuilder(vectors, *self._supports), DraftNode(np.arange(len(self._records)))
            positions = vectors.positions(root.rows, dimensions=100)
            root.children = TopNamer(builder, vectors, positions, placed_sample).tops(top)
            del positions
        self._deepen(builder, [(child, MAX_DRAFT_LEVEL - 1) for child in root.children], start=0.6)
        language = language or vectors.language
        header = header.but(imprint=Imprint(language=language) if language else None)
        ids = (f"c{number}" for number in count(2))
        return self._parts(header, list(_branch(_TOP, root, vectors, ids)), [])

    def under(
        self,
        scheme: list[Part],
        examples: Examples,
        header: Header,
        language: str,
        model: Model | None,
        keep: Callable[[Classifier], None] | None,
    ) -> Iterator[Part]:
        """The scheme's tree, with found subjects beneath its large leaves."""
        # A scheme's header has supports of zero, which tell whoever reads the draft that its tree was given.
        header = next((part for part in scheme if isinstance(part, Header)), header).but(date=header.date)
        subjects = [part for part in scheme if isinstance(part, Cluster)]
        retired = [part for part in scheme if isinstance(part, Retired)]
        if not subjects or subjects[0].level:
            raise UserError("a scheme for a draft needs a top at level 0, for the records that fit nowhere")

        own, self._records = self._records.identifiers, examples.beside(self._records)
        classifier = Classifier(self._records, model, between(self._progress, 0, 0.7))
        classifier.learn(scheme, examples.placed, examples.placed, progress=between(self._progress, 0.7, 0.8))
        vectors, rows = classifier.corpus.vectors, classifier.rows(own)
        rows_of: dict[str, list[int]] = {subject.id: [] for subject in subjects}
        for row, home in zip(rows.tolist(), draft_homes(classifier, rows), strict=True):
            rows_of[home or subjects[0].id].append(row)
        if keep:
            keep(classifier)
        del classifier

        vectors = vectors.naming_in(language or (header.imprint or Imprint()).language)
        nodes = [DraftNode(np.array(rows_of[subject.id], np.intp), subject.label) for subject in subjects]
        parents = {subject.parent for subject in subjects}
        leaves = [
            (node, min(_LEVELS_BENEATH_A_SCHEME, MAX_LEVEL - subject.level))
            for subject, node in zip(subjects, nodes, strict=True)
            if subject.level and subject.id not in parents and len(subjects) < 0.95 * MAX_CLUSTERS
        ]
        names = {fold(subject.label) for subject in subjects}
        self._deepen(TreeBuilder(vectors, *self._supports, taken=names), leaves, start=0.85)
        taken = {part.id for part in subjects} | {part.id for part in retired}
        ids = (id for number in count(len(taken) + 1) if (id := f"c{number}") not in taken)
        branches = (
            _branch(subject, node, vectors, ids) for subject, node in zip(subjects, nodes, strict=True)
        )
        return self._parts(header, [each for branch in branches for each in branch], retired)

    def _deepen(self, builder: TreeBuilder, nodes: list[tuple[DraftNode, int]], start: float) -> None:
        """Divide each node into so many levels."""

        def children_of(place: int) -> list[DraftNode]:
            node, levels = nodes[place]
            builder.deepen(node, frozenset(), levels)
            return node.children

        # The first is done before other cores join in. The smallest come last, to even out their shares.
        order = sorted(range(len(nodes)), key=lambda place: -len(nodes[place][0].rows))
        order = order[-1:] + order[:-1]
        done = 0
        self._progress("Dividing the clusters", start)
        for place, children in zip(order, shared_out(children_of, order, len(self._records)), strict=True):
            node, _ = nodes[place]
            node.children = children
            if len(node.rows):
                done += len(node.rows)
                self._progress("Dividing the clusters", start + (0.99 - start) * done / len(self._records))

    def _parts(
        self, header: Header, clusters: list[tuple[Cluster, DraftNode]], retired: list[Retired]
    ) -> Iterator[Part]:
        yield header
        for cluster, node in clusters:
            yield cluster
            yield from self._records.take(node.own_rows)
        yield from retired


def _branch(
    cluster: Cluster, node: DraftNode, vectors: Vectors, ids: Iterator[str]
) -> Iterator[tuple[Cluster, DraftNode]]:
    """A cluster and those found beneath it, in document order."""
    yield cluster, node
    for child in node.children:
        language = "" if child.term is None else vectors.language_of(child.name)
        beneath = Cluster(
            id=next(ids),
            label=child.name,
            label_language=language if vectors.language not in ("", language) else "",
            parent=cluster.id,
            level=cluster.level + 1,
        )
        yield from _branch(beneath, child, vectors, ids)


def _support(records: int, percentage: float | None) -> int:
    """The global support as a number of records. By default it grows with the square root of their total."""
    wanted = math.sqrt(records) / 5 if percentage is None else records * percentage / 100
    return max(2, math.ceil(round(wanted, 6)))


def _percentage(support: int, records: int) -> float:
    """The support as a percentage, rounded down so that using it as a setting gives the same support."""
    return min(100, math.floor(support / max(records, 1) * 1e6) / 1e4)
