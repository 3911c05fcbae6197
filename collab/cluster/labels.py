"""Choosing the terms that name a cluster."""

from collections.abc import Collection

import numpy as np

from collab.cluster.arrays import Floats, Integers, best_first, column_counts, presence
from collab.cluster.vectors import Vectors

_CANDIDATES = 80
_WORTH_ADDING = 0.2
"""A further term must bring this much of what the first one brought."""


class Labeller:
    def __init__(self, vectors: Vectors) -> None:
        self._vectors = vectors
        self.merit = _merit(vectors)
        """From 0 to 1, how well each term would serve as the name of a subject."""

    def choose(self, rows: Integers, among: Integers, barred: Collection[int], most: int) -> list[int]:
        """Up to `most` terms that between them cover these rows, and few of the others.

        `among` is how many of the parent's records use each term.
        """
        vectors = self._vectors
        used, headings = presence(vectors.weights[rows]), vectors.headings[rows]
        inside = column_counts(used)
        precision = inside / (among + 1) * np.sqrt(inside / (vectors.users + 1))
        quality = self.merit * precision**0.8 * (inside > 1)
        quality[list(barred)] = 0
        candidates = best_first(quality * (inside + column_counts(headings)), _CANDIDATES)
        cover = (used[:, candidates] + headings[:, candidates]).toarray() / 2
        quality = quality[candidates]

        chosen: list[int] = []
        uncovered, needed = np.ones(len(rows)), 0.0
        while len(chosen) < most and len(candidates):
            gains = quality * (uncovered @ cover)
            best = gains.argmax()
            if gains[best] <= needed:
                break
            chosen.append(int(candidates[best]))
            needed = needed or _WORTH_ADDING * gains[best]
            uncovered *= cover[:, best] == 0
            stems = vectors.terms[chosen[-1]].stems
            quality *= [stems.isdisjoint(vectors.terms[term].stems) for term in candidates]
        return chosen


def _merit(vectors: Vectors) -> Floats:
    as_subject = np.array([term.as_subject for term in vectors.terms])
    is_phrase = np.array([term.is_phrase for term in vectors.terms], np.bool_)
    main_language = np.bincount(vectors.record_languages, minlength=1).argmax()
    merit: Floats = (
        np.sqrt(vectors.aboutness)
        * (as_subject + 0.5)
        / (as_subject + 3)
        * np.where(is_phrase, 1, 0.5)
        * np.where(vectors.term_languages == main_language, 1, 0.4)
    )
    return merit
