"""Divides records into sibling clusters: seed one for each frequent term, merge similar ones, reassign."""

from dataclasses import dataclass

import numpy as np

from collab.cluster.arrays import (
    NOWHERE,
    Floats,
    Integers,
    Sparse,
    SparseRows,
    batches,
    best_first,
    blocks,
    column_counts,
    membership,
    presence,
    total,
    unit_rows,
)
from collab.cluster.fihc_scores import term_values

_MAX_SEEDS = 300
_NEARLY_ALL = 0.8
_NEAR_ENOUGH = 0.3
"""A record whose cosine with every seed of its cluster is lower stays with the parent."""
_LARGE = 0.08
_SIZE_PENALTY = 2.5
"""Makes large clusters harder to merge, since one label will have to cover both.

It is multiplied by the smaller one's share of the records (up to `_LARGE`), and subtracted from their cosine.
"""
_SIZE_CAPS = (0.5, 0.4, 0.3, 0.2)
"""Limits on a merged cluster's share of the records. The next is tried if one ends up with over half."""


@dataclass(frozen=True)
class Division:
    """The settings for dividing one cluster."""

    support: int
    """The records that a term needs to be frequent."""
    cluster_support: float
    """As a share, from 0 to 1."""
    smallest: int
    """The fewest records in a cluster."""
    most: int
    """The most clusters."""
    alike: float
    """Siblings merge while the cosine of their centres is above this, or they are too small or too many."""


def divide(weights: SparseRows, positions: Floats, aboutness: Floats, division: Division) -> Integers:
    """Each record's cluster, numbered from zero, or `NOWHERE`."""
    terms = _frequent_terms(weights, positions, aboutness, division.support)
    if not len(terms):
        return np.full(len(positions), NOWHERE)
    seeds = _best_initial_cluster(weights.columns(terms), division.cluster_support)
    for _ in range(2):
        centres = _centres(positions, seeds)
        moved = [nearest(positions[rows] @ centres.T, above=0) for rows in batches(len(positions))]
        seeds = _renumber(np.concatenate(moved))

    attempts = []
    for cap in _SIZE_CAPS:
        merged = _merge(positions, seeds, cap, division)
        clusters = _reassign(positions, seeds, merged, division.smallest)
        if 2 * _sizes(clusters).max(initial=0) <= len(clusters):
            return clusters
        attempts.append(clusters)
    return attempts[0]


def nearest(scores: Floats, above: float) -> Integers:
    """Each row's best column, or `NOWHERE` if even that is too low."""
    return np.where(scores.max(axis=1) > above, scores.argmax(axis=1), NOWHERE)


def _frequent_terms(weights: SparseRows, positions: Floats, aboutness: Floats, support: int) -> Integers:
    """The frequent terms that best name a topic, which is when the records that use them are alike."""
    users = weights.column_counts()
    frequent = np.flatnonzero((users >= support) & (users <= _NEARLY_ALL * len(positions)))
    users = users[frequent]
    sums = total(weights.map(lambda block, part: presence(part[:, frequent]).T @ positions[block]))
    # For the average user, the sum of its cosines with the others.
    cohesion = (np.square(sums).sum(axis=1) - users) / users
    return frequent[best_first(cohesion * aboutness[frequent], _MAX_SEEDS)]


def _best_initial_cluster(weights: Sparse, cluster_support: float) -> Integers:
    """Each record's seed: among the clusters of its frequent terms, the one where it scores best."""
    has = presence(weights)
    users = column_counts(has)
    in_cluster = (has.T @ has).toarray() / users[:, None]
    values = term_values(in_cluster, users / has.shape[0], cluster_support).astype(np.float32)
    best = [
        nearest(np.where(has[rows].toarray(), weights[rows] @ values.T, -np.inf), above=-np.inf)
        for rows in batches(has.shape[0])
    ]
    return _renumber(np.concatenate(best))


def _merge(positions: Floats, seeds: Integers, cap: float, division: Division) -> Integers:
    """Merge the most similar pair of clusters until none is similar, too small or one too many.

    Return each record's cluster.
    """
    clusters = _Merger(positions, seeds, cap)
    for _ in range(len(clusters.sizes) - 1):
        affinities = clusters.affinities
        if affinities.max() < division.alike:
            is_small = (clusters.sizes > 0) & (clusters.sizes < division.smallest)
            if affinities[is_small].max(initial=0) > 0:
                affinities = np.where(is_small[:, None], affinities, -np.inf)
            elif np.count_nonzero(clusters.sizes >= division.smallest) <= division.most:
                break
        clusters.merge(*divmod(int(affinities.argmax()), len(affinities)))
    cluster_of_seed = np.append(clusters.merged_into, NOWHERE)  # As an index, NOWHERE finds this last entry.
    return _without_small(cluster_of_seed[seeds], division.smallest)


class _Merger:
    """The clusters that grow from the seeds. One that has been merged away has a size of zero."""

    def __init__(self, positions: Floats, seeds: Integers, cap: float) -> None:
        self._records, self._cap = len(seeds), cap
        self.sizes = _sizes(seeds)
        self.merged_into = np.arange(len(self.sizes))
        sums = (membership(seeds, len(self.sizes)) @ positions).astype(np.float64)
        self._products = sums @ sums.T
        self.affinities = self._affinities(self.merged_into)
        """How ready each pair is to merge."""

    def merge(self, kept: int, gone: int) -> None:
        self._products[kept] += self._products[gone]
        self._products[:, kept] += self._products[:, gone]
        self.sizes[kept], self.sizes[gone] = self.sizes[kept] + self.sizes[gone], 0
        self.merged_into[self.merged_into == gone] = kept
        self.affinities[gone] = self.affinities[:, gone] = -np.inf
        self.affinities[kept] = self.affinities[:, kept] = self._affinities(np.array([kept]))[0]

    def _affinities(self, some: Integers) -> Floats:
        """Of some clusters with all."""
        lengths, shares = np.sqrt(self._products.diagonal().clip(min=1e-12)), self.sizes / self._records
        affinities: Floats = self._products[some] / np.outer(lengths[some], lengths)
        affinities -= _SIZE_PENALTY * np.minimum.outer(shares[some], shares).clip(max=_LARGE)
        affinities[np.add.outer(shares[some], shares) > self._cap] -= 10  # A last resort.
        affinities[:, self.sizes == 0] = affinities[np.arange(len(some)), some] = -np.inf
        return affinities


def _reassign(positions: Floats, seeds: Integers, clusters: Integers, smallest: int) -> Integers:
    """Give each record its nearest cluster, now that the clusters are known.

    The centre of a broad cluster is far from each of its records, and would lose them to any narrow
    neighbour. So the nearest of the seeds that a cluster was merged from counts as much as its centre.
    """
    count = len(_sizes(clusters))
    if not count:
        return clusters
    seed_centres = _centres(positions, seeds)
    own_seeds = [seed_centres[np.flatnonzero(_sizes(seeds[clusters == each]))] for each in range(count)]
    parts = [positions[block] for block in blocks(len(positions))]
    to_seeds = [np.column_stack([(part @ own.T).max(axis=1) for own in own_seeds]) for part in parts]
    for to_seed in to_seeds:
        to_seed[to_seed < _NEAR_ENOUGH] = -np.inf
    for _ in range(3):
        centres = unit_rows(membership(clusters, count) @ positions)
        scores = (to_seed + part @ centres.T for part, to_seed in zip(parts, to_seeds, strict=True))
        clusters = np.concatenate([nearest(each, above=-np.inf) for each in scores])
    return _without_small(clusters, smallest)


def _centres(positions: Floats, clusters: Integers) -> Floats:
    return unit_rows(membership(clusters, max(clusters.max() + 1, 1)) @ positions)


def _sizes(clusters: Integers) -> Integers:
    return np.bincount(clusters[clusters != NOWHERE])


def _without_small(clusters: Integers, smallest: int) -> Integers:
    large = np.flatnonzero(_sizes(clusters) >= smallest)
    return _renumber(np.where(np.isin(clusters, large), clusters, NOWHERE))


def _renumber(clusters: Integers) -> Integers:
    return np.where(clusters == NOWHERE, NOWHERE, np.searchsorted(np.flatnonzero(_sizes(clusters)), clusters))
