"""Records as vectors: weighted terms, and a position in a small space where related terms coincide."""

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any
from zlib import crc32

import numpy as np
from scipy import linalg

from collab.cluster.arrays import (
    Flags,
    Floats,
    Integers,
    Sparse,
    SparseRows,
    Stack,
    batches,
    blocks,
    column_counts,
    entry_blocks,
    membership,
    stacked,
    total,
    unit_rows,
    unit_sparse_rows,
)
from collab.cluster.lexicon import Lexicon, Sample
from collab.cluster.packed import PackedRecords
from collab.cluster.word_languages import STEMMED_LANGUAGES
from collab.kb.record import Record
from collab.parallel import map_on_cores

MAX_SAMPLE = 12_000
"""Terms are learnt from at most this many records. A term that they all lack is too rare to matter."""
_NAME_WEIGHT = 0.25
"""The weight of names of places, people and institutions, which say little about a subject."""
_RECORDS_TO_SPELL_FROM = 40
_RECORDS_PER_DIMENSION = 150
_ROUNDING = 1e-5
"""An axis with less than this share of the first one's variance is only an error of rounding."""
_MIN_IN_A_LANGUAGE = 20
_MIN_PASSAGES_TO_TAG, _MIN_SHARE_TO_TAG = 3, 0.05


@dataclass(frozen=True)
class Space:
    """The axes of a latent semantic analysis, and the direction of each language along them."""

    terms: Integers
    axes: Floats
    """A row for each of the `terms`. The other terms count for nothing."""
    directions: Floats

    def positions(self, weights: Sparse, languages: Integers) -> Floats:
        """Each has length one, or is zero if the record has no terms."""
        return _without(unit_rows(weights[:, self.terms] @ self.axes), self.directions[languages])


class Vectors:
    """Row `i` of each matrix is `records[i]`, and column `j` is `terms[j]`."""

    def __init__(self, records: PackedRecords, progress: Callable[[float], None] = lambda _: None) -> None:
        self._records: PackedRecords | None = records
        self._tickets = tickets_of(records.identifiers)
        self.headings: Sparse
        """A one for each term in a record's titles or keywords."""
        self.weights: Sparse
        """tf-idf, with rows of length one."""
        self._lexicon, self.weights, self.headings = self._read(records, progress)
        self.terms = self._lexicon.terms
        self.users = column_counts(self.weights)
        """How many records use each term."""
        self.aboutness = _aboutness(self.users, column_counts(self.headings))
        self.aboutness[[term.has_name for term in self.terms]] *= _NAME_WEIGHT
        self._scale = np.log((len(records) + 1) / (self.users + 1)) * np.sqrt(self.aboutness)
        _weigh(self.weights, self._scale)

        term_languages = np.array([term.language for term in self.terms], np.int32)
        self._by_language = membership(term_languages, len(STEMMED_LANGUAGES))
        self.record_languages = self.languages_of(self.weights)
        self.main_language = int(np.bincount(self.record_languages, minlength=1).argmax())
        self._is_language_chosen = False

    def _read(
        self, records: PackedRecords, progress: Callable[[float], None]
    ) -> tuple[Lexicon, Sparse, Sparse]:
        """The terms, and the two matrices of their `Counts`."""
        sample = Sample(records.take(self.sample(np.arange(len(records)), MAX_SAMPLE)))
        lexicon = Lexicon(sample)
        progress(0)
        if len(records) <= MAX_SAMPLE:
            return lexicon, *sample.counts
        del sample
        uses, headings = Stack(), Stack()
        lots = [range(len(records))[rows] for rows in batches(len(records))]
        for done, counts in enumerate(map_on_cores(lambda rows: lexicon.count(records.take(rows)), lots)):
            progress(done / len(lots))
            uses.add(counts.uses)
            headings.add(counts.headings)
        return lexicon, uses.matrix(), headings.matrix()

    def __getstate__(self) -> dict[str, Any]:
        """The records are not saved."""
        return vars(self) | {"_records": None}

    def weigh(self, records: Iterable[Record]) -> Sparse:
        """The weights of other records."""
        return _weigh(self._lexicon.count(records).uses, self._scale)

    def extend(self, records: Sequence[Record]) -> None:
        """Add rows for more records. The terms stay as they are."""
        counts = [self._lexicon.count(records[rows]) for rows in batches(len(records))]
        weights = _weigh(stacked(batch.uses for batch in counts), self._scale)
        self.weights = stacked([self.weights, weights])
        self.headings = stacked([self.headings, *(batch.headings for batch in counts)])
        self.users = self.users + column_counts(weights)
        self.record_languages = np.concatenate([self.record_languages, self.languages_of(weights)])
        self._tickets = np.concatenate([self._tickets, tickets_of(record.identifier for record in records)])
        self._records = None

    def stems_in(self, text: str) -> frozenset[int]:
        return self._lexicon.stems_in(text)

    def naming_in(self, language: str) -> "Vectors":
        """The same vectors, preferring names in this language to those in the records' main one."""
        tag = language.partition("-")[0].lower()
        if not tag or tag not in STEMMED_LANGUAGES:
            return self
        other = copy(self)
        other._records, other.main_language = self._records, STEMMED_LANGUAGES.index(tag)
        other._is_language_chosen = True
        return other

    def language_of(self, name: str) -> str:
        """The tag of a name's language, or nothing if its words disagree, or the records say too little."""
        numbers, passages = self._lexicon.languages_in(name), self._lexicon.passages_by_language
        if len(numbers) != 1 or name.isupper():
            return ""
        (number,) = numbers
        is_sure = passages[number] >= max(_MIN_PASSAGES_TO_TAG, _MIN_SHARE_TO_TAG * passages.sum())
        is_borrowed = STEMMED_LANGUAGES[number] == "en" and not name.isascii()
        return STEMMED_LANGUAGES[number] if is_sure and not is_borrowed else ""

    def languages_of(self, weights: Sparse) -> Integers:
        by_language = (weights[rows] @ self._by_language.T for rows in blocks(weights.shape[0]))
        return np.concatenate([each.toarray().argmax(axis=1) for each in by_language])

    @property
    def language(self) -> str:
        """The tag of the main language, or nothing if there is too little prose to be sure of it."""
        is_sure = self._lexicon.passages_by_language[self.main_language] >= _MIN_PASSAGES_TO_TAG
        return STEMMED_LANGUAGES[self.main_language] if is_sure or self._is_language_chosen else ""

    def sample(self, rows: Integers, most: int) -> Integers:
        """Some of the rows, drawn by their identifiers so that every run draws the same."""
        return np.sort(rows[draw(self._tickets[rows], most)])

    def uses(self, rows: Integers, terms: list[int]) -> Flags:
        """Whether each of these records uses each of a few terms."""
        flags: Flags = SparseRows(self.weights, rows).columns(terms).astype(np.bool_).toarray()
        return flags

    def spell(self, term: int, rows: Integers) -> str:
        """The term as these records write it. One stem may be "social" in some and "socialism" in others."""
        if self._records is None or self.terms[term].is_phrase:
            return self.terms[term].spelling
        users = rows[self.uses(rows, [term])[:, 0]]
        records = self._records.take(self.sample(users, _RECORDS_TO_SPELL_FROM))
        return self._lexicon.spell(self.terms[term], records, self.main_language)

    def positions(self, rows: Integers, dimensions: int) -> Floats:
        """Where these rows lie in a space of their own."""
        return self.analyse(rows, dimensions)[1]

    def analyse(self, rows: Integers, dimensions: int, emphasis: float = 1) -> tuple[Space, Floats]:
        """Latent semantic analysis of these rows alone: a space, and their positions in it.

        Strong axes are broad subjects and weak ones mostly noise, so each is weighted by its strength, to the
        power of `emphasis`. The direction of the average record in each language is taken out. Otherwise the
        strongest likeness between two records is that both are in English.
        """
        sample = self.weights[self.sample(rows, _RECORDS_PER_DIMENSION * dimensions)]
        shared = np.flatnonzero(column_counts(sample) > 1)
        axes = principal_axes(sample[:, shared], dimensions)
        positions, parts = SparseRows(self.weights, rows).times(shared, axes), blocks(len(rows))
        strengths = np.sqrt(total(np.square(positions[part]).sum(axis=0) for part in parts)) ** emphasis
        for part in parts:
            positions[part] = unit_rows(positions[part] * strengths)

        languages = self.record_languages[rows]
        by_language = membership(languages, len(STEMMED_LANGUAGES))
        # A handful of records in one language may well share a topic too, which must not be taken away.
        numerous = by_language.sum(axis=1)[:, None] >= _MIN_IN_A_LANGUAGE
        directions = unit_rows((by_language @ positions) * numerous)
        for part in parts:
            positions[part] = _without(positions[part], directions[languages[part]])
        return Space(shared, axes * strengths, directions), positions


def tickets_of(identifiers: Iterable[str]) -> Integers:
    """A number for each record, by which samples are drawn."""
    return np.fromiter((crc32(identifier.encode()) for identifier in identifiers), np.uint32)


def draw(tickets: Integers, most: int) -> Integers:
    """The indexes of the lowest tickets."""
    return np.argsort(tickets, kind="stable")[:most]


def _without(positions: Floats, directions: Floats) -> Floats:
    return unit_rows(positions - directions * (positions * directions).sum(axis=1, keepdims=True))


def _aboutness(users: Integers, headed: Integers) -> Floats:
    """From 0 to 1, how far each term names a topic.

    Authors put topics in titles and keywords. "Results" and "submitted" stay in abstracts.
    """
    usual = (headed.sum() + 1) / (users.sum() + 1)
    aboutness: Floats = np.minimum(1, (headed + 1) / (usual * users + 1))
    return aboutness


def _weigh(uses: Sparse, scale: Floats) -> Sparse:
    """Turns counts into weights, in place."""
    for entries in entry_blocks(uses):
        uses.data[entries] = (1 + np.log(uses.data[entries])) * scale[uses.indices[entries]]
    return unit_sparse_rows(uses)


def principal_axes(rows: Sparse, dimensions: int) -> Floats:
    """The leading right singular vectors, as columns, by seeded subspace iteration.

    Unlike ARPACK, this takes a matrix of any size and rank.
    """
    if not rows.nnz:
        return np.zeros((rows.shape[1], 1), np.float32)
    basis = np.random.default_rng(0).standard_normal((rows.shape[0], dimensions + 20), np.float32)
    for _ in range(5):
        basis = linalg.qr(rows @ (rows.T @ basis), mode="economic")[0]
    # The eigenvectors of this small square give what an SVD of the tall matrix would, several times sooner.
    tall = rows.T @ basis
    squares, turns = np.linalg.eigh(tall.T @ tall)
    kept = np.flatnonzero(squares > _ROUNDING * squares[-1])[::-1][:dimensions]
    axes: Floats = tall @ (turns[:, kept] / np.sqrt(squares[kept]))
    return axes
