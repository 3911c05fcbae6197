"""Gives each top cluster one name that covers it, and divides a cluster that no one name covers."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from collab.cluster import fields
from collab.cluster.arrays import Floats, unit_rows
from collab.cluster.siblings import nearest
from collab.cluster.tree_builder import MAX_SIBLINGS, DraftNode, TreeBuilder
from collab.cluster.vectors import Vectors
from collab.text import fold

_MAX_PARTS = 6
_MAX_DIVISIONS = 2
_REMNANT = 4
"""A cluster with no name is dissolved if it is under so many times the smallest size."""
_NEAR = 0.35
"""A record is covered by a term if it uses it, or has this cosine with those that do."""

# Shares of a cluster's records.
_WIDELY_USED = 0.4
_WIDELY_COVERED, _PARTLY_COVERED = 0.62, 0.35
_MOSTLY_A_FIELD, _LARGELY_A_FIELD, _MOSTLY_AN_AREA = 0.55, 0.4, 0.65

_MUCH_OF_IT = 0.4
"""A field is preferred to a cluster's own term only if the cluster has this share of the field's records."""
_AS_KEYWORD = 0.1
"""A term names a subject if this share of its users give it as a whole keyword. An adjective does not."""


class TopNamer:
    def __init__(
        self,
        builder: TreeBuilder,
        vectors: Vectors,
        positions: Floats,
        placed_sample: Callable[[], fields.PlacedSample],
    ) -> None:
        """`placed_sample` is slow, and is called only if it is needed."""
        self._builder, self._vectors, self._positions = builder, vectors, positions
        self._placed_sample = placed_sample

    def tops(self, wanted: int | None) -> list[DraftNode]:
        """The top clusters, largest first. If a number is `wanted`, none is divided, joined or dissolved."""
        smallest, half = self._builder.smallest_top(wanted), len(self._positions) / 2
        by_name: dict[str, DraftNode] = {}
        nameless = []
        for top in self._builder.tops(self._positions, wanted):
            for part in self._named(top, smallest, 0 if wanted else _MAX_DIVISIONS, must_stay=bool(wanted)):
                earlier = by_name.get(fold(part.name))
                if earlier and (wanted or len(earlier.rows) + len(part.rows) > half):
                    part.name, part.term = top.name, top.term
                if part.name:
                    by_name.setdefault(fold(part.name), replace(part)).take(part)
                else:
                    nameless.append(part)
        tops, most = sorted(by_name.values(), key=lambda top: -len(top.rows)), wanted or MAX_SIBLINGS
        self._dissolve(nameless + tops[most:], into=tops[:most])
        return sorted(tops[:most], key=lambda top: -len(top.rows))

    def _named(
        self, top: DraftNode, smallest: int, divisions: int, must_stay: bool = False
    ) -> list[DraftNode]:
        """The cluster under its own term, or a field's name, or in parts. A small one may stay nameless."""
        assert top.term is not None
        term, rows = self._vectors.terms[top.term], top.rows
        uses, positions = self._vectors.uses(rows, [top.term])[:, 0], self._positions[rows]
        covered = (uses | (positions @ unit_rows(uses[None] @ positions)[0] > _NEAR)).mean()
        is_subject = (
            term.as_subject >= max(2, _AS_KEYWORD * self._vectors.users[top.term])
            and term.language == self._vectors.main_language
            and not term.has_name
            and uses.sum() >= smallest
        )
        if is_subject and uses.mean() >= _WIDELY_USED:
            return [self._named_in_full(top)]

        field, area = (self._fields.field(rows), self._fields.area(rows)) if self._fields else (None, None)
        broad = [
            each
            for each, share in ((field, _MOSTLY_A_FIELD), (area, _MOSTLY_AN_AREA))
            if each and each.share >= share
        ]
        for each in broad:
            if each.held >= _MUCH_OF_IT:
                return [DraftNode(rows, each.name)]
        # Where the fields cannot be told, there is less reason to think that a cluster mixes subjects.
        if (is_subject and covered >= _WIDELY_COVERED) or (not area and covered >= _PARTLY_COVERED):
            return [top]
        is_part = 0 < divisions < _MAX_DIVISIONS
        if divisions and not (is_part and field in broad):
            parts = self._builder.split(rows, _MAX_PARTS, smallest=smallest)
            if len(parts) > 1:
                return [each for part in parts for each in self._named(part, smallest, divisions - 1)]
        if field and field.share >= _LARGELY_A_FIELD:
            return [DraftNode(rows, field.name)]
        is_a_remnant = (
            area and not must_stay and len(rows) < _REMNANT * smallest and covered < _WIDELY_COVERED
        )
        return [DraftNode(rows) if is_a_remnant else top]

    def _named_in_full(self, top: DraftNode) -> DraftNode:
        """A name that is only a later word of its field's, as "Eléctrica" is, gives way to that."""
        field = self._fields.field(top.rows) if " " not in top.name and self._fields else None
        is_a_word_of_it = field and fold(top.name) in fold(field.name).split()[1:]
        is_the_field = field and field.share >= _MOSTLY_A_FIELD and field.held >= _MUCH_OF_IT
        return DraftNode(top.rows, field.name) if field and is_a_word_of_it and is_the_field else top

    def _dissolve(self, clusters: list[DraftNode], into: list[DraftNode]) -> None:
        """Each record goes to the nearest of the others, if it is at all like one."""
        if clusters and into:
            rows = np.concatenate([cluster.rows for cluster in clusters])
            centres = unit_rows(np.array([self._positions[top.rows].sum(axis=0) for top in into]))
            homes = nearest(self._positions[rows] @ centres.T, above=0)
            for place, top in enumerate(into):
                top.take(DraftNode(rows[homes == place]))

    @cached_property
    def _fields(self) -> fields.Fields | None:
        language = self._vectors.language
        return fields.Fields(self._placed_sample(), language) if language in fields.LANGUAGES else None
