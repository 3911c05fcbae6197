"""Growing the tree of clusters from the top down."""

from collections.abc import Container
from dataclasses import dataclass, field, replace

import numpy as np

from collab.cluster.arrays import NOWHERE, Floats, Integers, SparseRows, membership, unit_rows
from collab.cluster.label_choice import Labeller
from collab.cluster.siblings import Division, divide, nearest
from collab.cluster.vectors import Vectors
from collab.text import fold

Stems = frozenset[int]

MAX_DRAFT_LEVEL = 4
MAX_SIBLINGS = 20
_WORTH_DIVIDING = 4
"""A cluster is divided only if it has this many times the global support in records."""
_FITS_LABEL = 0.35
"""The cosine that a record needs with those that use a child's label, to be in that child."""
_HAS_LABEL = 0.3
"""Added to that cosine if the record uses the label itself."""
_NEARLY_ITS_PARENT = 0.8
"""A child with more than this share of its parent's records is fused with it."""
_TOP_ALIKE, _LOWER_ALIKE = 0.13, 0.3
"""Top clusters are broad fields. A lower one must fit under a single term."""


@dataclass
class DraftNode:
    rows: Integers
    """The records in it or beneath it, in order."""
    name: str = ""
    term: int | None = None
    """The term that its name spells, unless the name is a field's or a scheme's."""
    children: list["DraftNode"] = field(default_factory=list)

    def take(self, other: "DraftNode") -> None:
        self.rows = np.union1d(self.rows, other.rows)

    @property
    def own_rows(self) -> Integers:
        beneath = np.concatenate([self.rows[:0], *(child.rows for child in self.children)])
        return self.rows[~np.isin(self.rows, beneath)]


class TreeBuilder:
    """Divides the records into clusters, and each cluster again, depth first."""

    def __init__(
        self, vectors: Vectors, support: int, cluster_support: float, taken: Container[str] = ()
    ) -> None:
        """`taken` has the names, folded, that no cluster may have."""
        self._taken = taken
        self._vectors, self._labeller = vectors, Labeller(vectors)
        self._support, self._cluster_support = support, cluster_support

    def smallest_top(self, top: int | None) -> int:
        return max(self._support, len(self._vectors.record_languages) // (5 * max(top or 0, MAX_SIBLINGS)))

    def tops(self, positions: Floats, top: int | None) -> list[DraftNode]:
        """So many top clusters, or else as many as stay distinct."""
        division = Division(
            self._support,
            self._cluster_support,
            smallest=self.smallest_top(top),
            most=top or MAX_SIBLINGS,
            alike=np.inf if top else _TOP_ALIKE,
        )
        rows = np.arange(len(positions))
        return self._labelled(rows, positions, self._groups(rows, positions, division), frozenset())

    def split(
        self, rows: Integers, most: int, *, smallest: int, above: Stems = frozenset(), exactly: bool = False
    ) -> list[DraftNode]:
        """The rows in as many parts as stay distinct, or in `exactly` the `most` if they allow it."""
        positions = self._vectors.positions(rows, dimensions=50)
        division = Division(
            self._support, self._cluster_support, smallest, most, np.inf if exactly else _TOP_ALIKE
        )
        groups = self._groups(rows, positions, division)
        if (count := groups.max(initial=NOWHERE) + 1) > 0:
            closest = (positions @ unit_rows(membership(groups, count) @ positions).T).argmax(axis=1)
            groups = np.where((groups == NOWHERE) & positions.any(axis=1), closest, groups)
        return self._labelled(rows, positions, groups, above)

    def deepen(self, node: DraftNode, above: Stems, levels: int) -> None:
        """Give it so many levels beneath. No name there consists of the words `above`."""
        if levels < 1 or len(node.rows) < _WORTH_DIVIDING * self._support:
            return
        above |= (
            self._vectors.stems_in(node.name) if node.term is None else self._vectors.terms[node.term].stems
        )
        division = Division(
            self._support, self._cluster_support, self._support, MAX_SIBLINGS, alike=_LOWER_ALIKE
        )
        positions = self._vectors.positions(node.rows, dimensions=50)
        children = self._labelled(node.rows, positions, self._groups(node.rows, positions, division), above)
        node.children = self._fitted_to_labels(node, positions, children) if children else []
        del positions
        for child in node.children:
            self.deepen(child, above, levels - 1)

    def _groups(self, rows: Integers, positions: Floats, division: Division) -> Integers:
        return divide(SparseRows(self._vectors.weights, rows), positions, self._vectors.aboutness, division)

    def _labelled(self, rows: Integers, positions: Floats, groups: Integers, above: Stems) -> list[DraftNode]:
        vectors = self._vectors
        members = [np.flatnonzero(groups == group) for group in range(groups.max(initial=NOWHERE) + 1)]
        in_parent = SparseRows(vectors.weights, rows).column_counts()
        barred = [
            term for term in np.flatnonzero(in_parent > 1).tolist() if vectors.terms[term].stems <= above
        ]
        children: list[DraftNode] = []
        for places in sorted(members, key=len, reverse=True):
            for term in self._labeller.choose(rows[places], positions[places], in_parent, barred):
                name = self._labeller.name(term, rows[places])
                if fold(name) not in self._taken and all(fold(name) != fold(each.name) for each in children):
                    children.append(DraftNode(rows[places], name, term))
                    barred.append(term)
                    break
        return children

    def _fitted_to_labels(
        self, parent: DraftNode, positions: Floats, children: list[DraftNode]
    ) -> list[DraftNode]:
        """The children, each with only the records that use its label or are much like those that do."""
        has_label = self._vectors.uses(
            parent.rows, [child.term for child in children if child.term is not None]
        )
        is_member = np.column_stack([np.isin(parent.rows, child.rows) for child in children])
        centres = unit_rows((has_label & is_member).T @ positions)
        homes = nearest(positions @ centres.T + _HAS_LABEL * has_label, above=_FITS_LABEL)
        kept = [replace(child, rows=parent.rows[homes == place]) for place, child in enumerate(children)]
        distinct = [
            child
            for place, child in enumerate(kept)
            if self._support <= len(child.rows) <= _NEARLY_ITS_PARENT * len(parent.rows)
            and has_label[homes == place, place].any()
        ]
        return sorted(distinct, key=lambda child: -len(child.rows))
