"""Dividing some records into sibling clusters: seed by frequent terms, merge the alike, reassign."""

from dataclasses import dataclass

import numpy as np

from collab.cluster.arrays import (
    NOWHERE,
    Floats,
    Integers,
    Sparse,
    best_first,
    column_counts,
    membership,
    presence,
    unit_rows,
)
from collab.cluster.scores import term_values

_MOST_SEEDS = 300
_NEARLY_ALL = 0.8
_LARGEST_MERGE = 0.4
"""Of the records. It leaves room for the last reassignment before a cluster reaches half."""


@dataclass(frozen=True)
class Division:
    """What is asked of one set of siblings."""

    support: int
    """The records that a term needs to be frequent."""
    cluster_support: float
    smallest: int
    most: int
    alike: float
    """Siblings whose centres have a greater cosine than this merge, however few remain."""
    belongs: float
    """A record whose cosine with its cluster's centre is lower stays with the parent."""


def divide(weights: Sparse, positions: Floats, merit: Floats, division: Division) -> Integers:
    """Each record's cluster, numbered from zero, or `NOWHERE`. A term with no `merit` seeds no cluster."""
    terms = _frequent_terms(weights, positions, merit, division.support)
    if not len(terms):
        return np.full(len(positions), NOWHERE)
    seeds = _best_initial_cluster(weights[:, terms], division.cluster_support)
    for _ in range(2):
        seeds = _renumber(_nearest(positions @ _centres(positions, seeds).T, 0))
    merged = _merge(membership(seeds, seeds.max() + 1) @ positions, _sizes(seeds), division)
    return _reassign(positions, seeds, merged, division)


def _frequent_terms(weights: Sparse, positions: Floats, merit: Floats, support: int) -> Integers:
    """The frequent terms that best name a topic, which is when the records that use them are alike."""
    users = column_counts(weights)
    frequent = np.flatnonzero((users >= support) & (users <= _NEARLY_ALL * len(positions)) & (merit > 0))
    users = users[frequent]
    sums = presence(weights[:, frequent]).T @ positions
    # For each user, the sum of its cosines with the others.
    cohesion = (np.square(sums).sum(axis=1) - users) / users
    return frequent[best_first(cohesion * merit[frequent], _MOST_SEEDS)]


def _best_initial_cluster(weights: Sparse, cluster_support: float) -> Integers:
    """A record starts in the cluster of each frequent term that it has, and stays where it scores best."""
    has = presence(weights)
    users = column_counts(has)
    in_cluster = (has.T @ has).toarray() / users[:, None]
    values = term_values(in_cluster, users / has.shape[0], cluster_support).astype(np.float32)
    scores = np.full(has.shape, -np.inf, np.float32)
    initial = has.nonzero()
    scores[initial] = (weights @ values.T)[initial]
    return _renumber(_nearest(scores, -np.inf))


def _merge(sums: Floats, sizes: Integers, division: Division) -> Integers:
    """The cluster that each seed ends in, when the two most alike merge for as long as there is cause."""
    products = sums.astype(np.float64) @ sums.T
    sizes, largest = sizes.copy(), _LARGEST_MERGE * sizes.sum()
    merged = np.arange(len(sizes))
    while len(alive := np.unique(merged)) > 1:
        lengths = np.sqrt(products[alive, alive].clip(min=1e-12))
        cosines = products[np.ix_(alive, alive)] / np.outer(lengths, lengths)
        np.fill_diagonal(cosines, -np.inf)
        oversized = np.add.outer(sizes[alive], sizes[alive]) > largest
        merit = np.where(oversized & (cosines < 0.8), cosines - 2, cosines)
        small = sizes[alive] < division.smallest
        if merit.max() < division.alike:
            if small.any() and merit[small].max() > 0:
                merit[~small] = -np.inf
            elif np.count_nonzero(~small) <= division.most:
                break
        kept, gone = alive[list(np.unravel_index(merit.argmax(), merit.shape))]
        products[kept] += products[gone]
        products[:, kept] += products[:, gone]
        sizes[kept] += sizes[gone]
        merged[merged == gone] = kept
    return merged


def _reassign(positions: Floats, seeds: Integers, merged: Integers, division: Division) -> Integers:
    """Give each record its nearest cluster, now that the clusters are known.

    A broad cluster is far from each of its own records, and would lose them to any narrow neighbour. So
    nearness is to the cluster's centre and to the nearest of the seeds that it was merged from.
    """
    clusters = _renumber(_without_small(np.append(merged, NOWHERE)[seeds], division.smallest))
    if clusters.max() == NOWHERE:
        return clusters
    to_seeds = positions @ _centres(positions, seeds).T
    nearest_seed = np.column_stack(
        [
            to_seeds[:, np.unique(seeds[clusters == cluster])].max(axis=1)
            for cluster in range(clusters.max() + 1)
        ]
    )
    for _ in range(3):
        centres = unit_rows(membership(clusters, nearest_seed.shape[1]) @ positions)
        w = 0.5
        clusters = _nearest(w * (positions @ centres.T) + (1 - w) * nearest_seed, division.belongs)
    return _renumber(_without_small(clusters, division.smallest))


def _centres(positions: Floats, clusters: Integers) -> Floats:
    return unit_rows(membership(clusters, max(clusters.max() + 1, 1)) @ positions)


def _nearest(scores: Floats, above: float) -> Integers:
    return np.where(scores.max(axis=1) > above, scores.argmax(axis=1), NOWHERE)


def _sizes(clusters: Integers) -> Integers:
    return np.bincount(clusters[clusters != NOWHERE])


def _without_small(clusters: Integers, smallest: int) -> Integers:
    return np.where(np.isin(clusters, np.flatnonzero(_sizes(clusters) >= smallest)), clusters, NOWHERE)


def _renumber(clusters: Integers) -> Integers:
    return np.where(clusters == NOWHERE, NOWHERE, np.searchsorted(np.flatnonzero(_sizes(clusters)), clusters))
