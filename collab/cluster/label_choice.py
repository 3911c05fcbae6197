"""Choosing the term that names a cluster."""

import numpy as np

from collab.cluster.arrays import Floats, Integers, SparseRows, best_first, blocks, presence, total, unit_rows
from collab.cluster.codes import is_code
from collab.cluster.vectors import Vectors
from collab.cluster.vocabulary import words_in

_CANDIDATES = 80
_MAX_ACRONYM_LENGTH = 6


def label_merit(vectors: Vectors) -> Floats:
    """From 0 to 1, how well each term would serve as the name of a subject, in whatever cluster."""
    terms = vectors.terms
    as_subject = np.array([term.as_subject for term in terms])
    merit: Floats = np.sqrt(vectors.aboutness) * (as_subject + 0.5) / (as_subject + 3)
    merit[[not term.is_phrase for term in terms]] *= 0.7
    merit[[term.has_name for term in terms]] *= 0.4
    merit[[term.language != vectors.main_language for term in terms]] *= 0.5
    merit[[is_code(term.spelling) for term in terms]] = 0
    return merit


class Labeller:
    def __init__(self, vectors: Vectors) -> None:
        self._vectors, self._merit = vectors, label_merit(vectors)

    def choose(self, rows: Integers, positions: Floats, in_parent: Integers, barred: list[int]) -> list[int]:
        """The terms that cover these rows and few others, best first.

        `in_parent` is how many of the parent's records use each term. A term covers the records that use
        it and those that lie near them.
        """
        vectors = self._vectors
        used, headings = SparseRows(vectors.weights, rows), SparseRows(vectors.headings, rows)
        inside = used.column_counts()
        inside[barred] = 0
        terms = np.flatnonzero(inside > 1)
        inside = inside[terms]
        precision = inside / (in_parent[terms] + 1) * np.sqrt(inside / (vectors.users[terms] + 1))
        quality = self._merit[terms] * precision**0.8
        best = best_first(quality * (inside + headings.column_counts()[terms]), _CANDIDATES)
        candidates, quality = terms[best], quality[best]
        uses = presence(used.columns(candidates)) + headings.columns(candidates)
        parts = blocks(len(rows))
        centres = unit_rows(total(uses[part].toarray().T @ positions[part] for part in parts))
        near = total(((positions[part] @ centres.T).clip(min=0) ** 2).sum(axis=0) for part in parts)
        gains = quality * uses.sum(axis=0) ** 0.6 * near**0.4
        chosen: list[int] = candidates[best_first(gains, _CANDIDATES)].tolist()
        return chosen

    def name(self, term: int, rows: Integers) -> str:
        """As these records spell it, with a capital unless it has its own case, as "mRNA" does."""
        name = self._vectors.spell(term, rows)
        if name.isupper() and any(len(word) > _MAX_ACRONYM_LENGTH for word in words_in(name)):
            return name.capitalize()
        return name[0].upper() + name[1:] if name.split()[0].islower() else name

    def telling(self, support: Floats, most: int) -> list[int]:
        """The terms that most set a group apart, given the share that uses each. None repeats a word."""
        overall = self._vectors.users / max(len(self._vectors.record_languages), 1)
        scores = (support - overall) * -np.log(overall.clip(min=1e-9)) * np.sqrt(self._merit)
        chosen: list[int] = []
        stems: set[int] = set()
        for term in best_first(scores, 10 * most).tolist():
            if len(chosen) < most and stems.isdisjoint(self._vectors.terms[term].stems):
                chosen.append(term)
                stems |= self._vectors.terms[term].stems
        return chosen
