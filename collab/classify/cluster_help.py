"""What a group of records is about, what else it might be called, and how it might be divided."""

from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from collab.cluster.arrays import Integers, column_counts, one_thread, unit_rows
from collab.cluster.classifier.classifier import Classifier
from collab.cluster.label_choice import Labeller
from collab.cluster.tree_builder import TreeBuilder
from collab.text import fold

MIN_PARTS, MAX_PARTS = 2, 6
_MAX_SAMPLE = 5_000
_CLUSTER_SUPPORT = 0.25


class Profile(NamedTuple):
    typical: list[str]
    """The identifiers of the records nearest to the middle, nearest first."""
    keywords: list[str]
    """The words and phrases that most set the records apart from the rest of the collection."""
    names: list[str]
    """Names that would suit, best first."""


class SplitPart(NamedTuple):
    name: str
    identifiers: list[str]
    """The most typical first."""


def profile(
    classifier: Classifier, identifiers: Iterable[str], *, label: str = "", language: str = "", most: int = 8
) -> Profile:
    """Up to `most` of each. The names prefer the `language`, and leave out the cluster's own `label`."""
    rows, vectors = classifier.rows(identifiers), classifier.corpus.vectors.naming_in(language)
    if not len(rows):
        return Profile([], [], [])
    with one_thread():
        labeller, sample = Labeller(vectors), vectors.sample(rows, _MAX_SAMPLE)
        support = column_counts(vectors.weights[sample]) / len(sample)
        keywords = [vectors.spell(term, sample) for term in labeller.telling(support, most)]
        positions = classifier.corpus.features.topics[sample].astype(np.float32)
        terms = labeller.choose(sample, positions, vectors.users * len(sample) // len(rows), [])
        names = {fold(name): name for name in (labeller.name(term, sample) for term in terms[: most + 3])}
        names.pop(fold(label), None)
        return Profile(_by_typicality(classifier, rows)[:most], keywords, list(names.values())[:most])


def split(
    classifier: Classifier,
    identifiers: Iterable[str],
    *,
    parts: int | None = None,
    label: str = "",
    language: str = "",
) -> list[SplitPart]:
    """The records in so many named parts, largest first, or by default in as many as stay distinct.

    There are fewer if the records have fewer subjects, and none if they have only one. No part is named for
    the cluster's own `label`. A record that shares no word with the others is in no part.
    """
    if parts is not None and not MIN_PARTS <= parts <= MAX_PARTS:
        raise ValueError(f"a split has from {MIN_PARTS} to {MAX_PARTS} parts")
    rows, vectors = classifier.rows(identifiers), classifier.corpus.vectors.naming_in(language)
    if len(rows) < 2 * MIN_PARTS:
        return []
    support, smallest = max(2, round(len(rows) ** 0.5 / 5)), max(2, len(rows) // (4 * MAX_PARTS))
    builder = TreeBuilder(vectors, support, _CLUSTER_SUPPORT, taken={fold(label)})
    with one_thread():
        divided = partial(builder.split, rows, smallest=smallest, above=vectors.stems_in(label))
        found = [] if parts else divided(MAX_PARTS)
        if len(found) < MIN_PARTS:
            found = divided(parts or MIN_PARTS, exactly=True)
        named = [SplitPart(part.name, _by_typicality(classifier, part.rows)) for part in found]
    return named if len(named) >= MIN_PARTS else []


def _by_typicality(classifier: Classifier, rows: Integers) -> list[str]:
    points = classifier.corpus.features.dense(rows)
    nearness = points @ unit_rows(points.sum(axis=0, keepdims=True))[0]
    return [classifier.corpus.identifiers[row] for row in rows[np.argsort(-nearness, kind="stable")].tolist()]
