"""Growing the tree of clusters from the top down."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from collab.cluster.arrays import Integers, column_counts
from collab.cluster.labels import Labeller
from collab.cluster.siblings import Division, divide
from collab.cluster.vectors import Vectors

DEEPEST_LEVEL = 4


@dataclass
class Node:
    rows: Integers
    """The records in it or beneath it."""
    terms: list[int] = field(default_factory=list)
    children: list["Node"] = field(default_factory=list)

    @property
    def own_rows(self) -> Integers:
        return np.setdiff1d(
            self.rows, np.concatenate([self.rows[:0], *(child.rows for child in self.children)])
        )


class Grower:
    def __init__(self, vectors: Vectors, support: int, cluster_support: float) -> None:
        self._vectors, self._labeller = vectors, Labeller(vectors)
        self._support, self._cluster_support = support, cluster_support

    def grow(self, top: int | None, progress: Callable[[float], None]) -> Node:
        root = Node(np.arange(self._vectors.weights.shape[0]))
        division = Division(
            self._support,
            self._cluster_support,
            smallest=max(self._support, len(root.rows) // 100),
            most=top or 20,
            alike=(1 if top else 0.12),
            belongs=0.1,
        )
        root.children = self._children(root, [], division, dimensions=100, terms=3)
        done = 0
        for child in root.children:
            progress(done / len(root.rows))
            self._deepen(child, child.terms, level=1)
            done += len(child.rows)
        return root

    def _deepen(self, node: Node, above: list[int], level: int) -> None:
        if level == DEEPEST_LEVEL or len(node.rows) < 5 * self._support:
            return
        division = Division(
            self._support, self._cluster_support, smallest=self._support, most=15, alike=0.25, belongs=0.25
        )
        node.children = self._children(node, above, division, dimensions=50, terms=1)
        for child in node.children:
            self._deepen(child, above + child.terms, level + 1)

    def _children(
        self, node: Node, above: list[int], division: Division, dimensions: int, terms: int
    ) -> list[Node]:
        vectors = self._vectors
        weights = vectors.weights[node.rows]
        clusters = divide(weights, vectors.positions(node.rows, dimensions), vectors.aboutness, division)
        children = [Node(node.rows[clusters == cluster]) for cluster in range(clusters.max(initial=-1) + 1)]
        children.sort(key=lambda child: -len(child.rows))
        among = column_counts(weights)
        said = frozenset().union(*(vectors.terms[term].stems for term in above))
        barred = [term for term in np.flatnonzero(among > 1).tolist() if vectors.terms[term].stems <= said]
        for child in children:
            child.terms = self._labeller.choose(child.rows, among, barred, terms)
            barred += child.terms
        return [child for child in children if child.terms]
