"""Everything that the classifier needs of the records, worked out once. It knows nothing of the subjects."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from sys import intern
from typing import NamedTuple

import numpy as np
from scipy import sparse

from collab.cluster.arrays import (
    Floats,
    Integers,
    Sparse,
    Stack,
    batches,
    column_counts,
    entry_blocks,
    only_highest,
    unit_rows,
    unit_sparse_rows,
)
from collab.cluster.classifier.model import Model
from collab.cluster.classifier.words import record_people, record_words
from collab.cluster.cores import shared_out
from collab.cluster.packed import PackedRecords
from collab.cluster.passages import subjects_of
from collab.cluster.vectors import MAX_SAMPLE, Vectors
from collab.kb.record import Record

MAX_EMBEDDED = 4_000
"""Of one lot, since the model reads only a hundred a second. Any other takes its neighbours' embedding."""
_NONSENSE = (
    "untitled",
    "sin título",
    "lorem ipsum",
    "xkcq vrpt zw",
    "blimp frobnitz",
    "0123 456",
    "documento 7",
)
_DIMENSIONS = 250
_EMPHASIS = 0.5
_NEIGHBOURS = 30
_RARITY = 0.6
"""The power of a word's inverse frequency. At 1, a narrow collection's own subject would vanish."""


@dataclass(frozen=True)
class Features:
    """Some records, with a row for each in every field."""

    words: Sparse
    people: Sparse
    topics: Floats
    """Positions in the latent semantic space. Like the embeddings, they are held in 16 bits."""
    embeddings: Floats
    """Of the title and keywords. Without the model there are no columns."""
    neighbours: Sparse
    """The cosine with the nearest of the corpus's `sample`."""
    keywords: list[tuple[str, ...]]
    codes: list[tuple[str, ...]]

    def __len__(self) -> int:
        return len(self.keywords)

    def __getitem__(self, rows: Integers) -> "Features":
        arrays = (
            each[rows] for each in (self.words, self.people, self.topics, self.embeddings, self.neighbours)
        )
        words, people, topics, embeddings, neighbours = arrays
        keywords, codes = ([each[row] for row in rows.tolist()] for each in (self.keywords, self.codes))
        return Features(words, people, topics, embeddings, neighbours, keywords, codes)

    def __add__(self, other: "Features") -> "Features":
        return Features(
            sparse.vstack([self.words, other.words], "csr"),
            sparse.vstack([self.people, other.people], "csr"),
            np.concatenate([self.topics, other.topics]),
            np.concatenate([self.embeddings, other.embeddings]),
            sparse.vstack([self.neighbours, other.neighbours], "csr"),
            self.keywords + other.keywords,
            self.codes + other.codes,
        )

    def dense(self, rows: Integers | slice = slice(None)) -> Floats:
        return np.hstack([self.topics[rows], self.embeddings[rows]], dtype=np.float32)


class _Read(NamedTuple):
    """The features that each record has by itself, before any is weighed."""

    words: Sparse
    people: Sparse
    keywords: list[tuple[str, ...]]
    codes: list[tuple[str, ...]]


class Corpus:
    def __init__(
        self, records: PackedRecords, model: Model | None, progress: Callable[[str, float], None]
    ) -> None:
        self.model = model
        self.identifiers = list(records.identifiers)
        self.row_of = {identifier: row for row, identifier in enumerate(self.identifiers)}
        self.first_size = len(records)
        """How many records the terms and the space were learnt from."""
        self.vectors = Vectors(records, lambda done: progress("Weighing terms", 0.3 * done))
        every_row = np.arange(len(records))
        self._space, _ = self.vectors.analyse(
            self.vectors.sample(every_row, MAX_SAMPLE), _DIMENSIONS, _EMPHASIS
        )
        self.sample = self.vectors.sample(every_row, MAX_EMBEDDED)
        """The rows that serve as neighbours."""

        read = _read(records, lambda done: progress("Reading words", 0.35 + 0.1 * done))
        rarities = np.log((len(records) + 20) / np.arange(1, len(records) + 2)) ** _RARITY
        self._rarity = rarities.astype(np.float16)[column_counts(read.words)]

        embedded = self._embed(
            records.take(self.sample), lambda done: progress("Reading with the model", 0.45 + 0.5 * done)
        )
        self.nonsense = self._embed(
            (Record(identifier="", title=title) for title in _NONSENSE), lambda _: None
        )
        """The embeddings of titles with no subject. The model finds even these somewhat like any label."""
        topics = self._topics(self.vectors.weights)
        self._sample_topics, self._sample_embeddings = topics[self.sample], embedded
        self.features = self._features(read, topics, self.sample, embedded, are_the_sample=True)

    def add(self, records: Sequence[Record], progress: Callable[[float], None]) -> None:
        """A record that is here already gets a new row, and nothing leads to its old one."""
        features = self.features + self.describe(records, progress)
        self.vectors.extend(records)
        self.row_of |= {record.identifier: row for row, record in enumerate(records, len(self.features))}
        self.identifiers += [record.identifier for record in records]
        self.features = features

    def describe(self, records: Sequence[Record], progress: Callable[[float], None]) -> Features:
        """The features of other records, which are not added."""
        rows = np.unique(np.linspace(0, len(records) - 1, min(len(records), MAX_EMBEDDED), dtype=np.intp))
        embedded = self._embed((records[row] for row in rows), progress)
        lots = [records[batch] for batch in batches(len(records))]
        topics = np.concatenate([self._topics(self.vectors.weigh(lot)) for lot in lots])
        read = _read(PackedRecords(records), lambda _: None)
        return self._features(read, topics, rows, embedded, are_the_sample=False)

    def _embed(self, records: Iterable[Record], progress: Callable[[float], None]) -> Floats:
        headings = [_heading(record) for record in records]
        if self.model is None:
            return np.zeros((len(headings), 0), np.float16)
        has_text = np.array([bool(heading) for heading in headings], np.bool_)
        return (unit_rows(self.model.embed(headings, progress)) * has_text[:, None]).astype(np.float16)

    def _topics(self, weights: Sparse) -> Floats:
        lots = (weights[rows] for rows in batches(weights.shape[0]))
        return np.concatenate(
            [self._space.positions(lot, self.vectors.languages_of(lot)).astype(np.float16) for lot in lots]
        )

    def _features(
        self,
        read: _Read,
        topics: Floats,
        embedded_rows: Integers,
        embedded: Floats,
        *,
        are_the_sample: bool,
    ) -> Features:
        sample_topics, sample_embeddings = (
            each.astype(np.float32) for each in (self._sample_topics, self._sample_embeddings)
        )
        embeddings = np.zeros((len(topics), embedded.shape[1]), np.float16)
        embeddings[embedded_rows] = embedded

        def nearest(rows: slice) -> Sparse:
            cosines = topics[rows].astype(np.float32) @ sample_topics.T
            has_own = embeddings[rows].any(axis=1)
            cosines[has_own] += embeddings[rows][has_own].astype(np.float32) @ sample_embeddings.T
            cosines[has_own] /= 2
            if are_the_sample:  # No record is its own neighbour.
                inside = np.flatnonzero((rows.start <= self.sample) & (self.sample < rows.stop))
                cosines[self.sample[inside] - rows.start, inside] = 0
            return only_highest(cosines.clip(min=0), _NEIGHBOURS)

        neighbours, lots = Stack(), batches(len(topics), len(self.sample))
        for rows, near in zip(lots, shared_out(nearest, lots, len(topics)), strict=True):
            neighbours.add(near)
            has_none = ~embeddings[rows].any(axis=1)
            embeddings[rows][has_none] = unit_rows(near[has_none] @ sample_embeddings)

        for entries in entry_blocks(read.words):
            read.words.data[entries] *= self._rarity[read.words.indices[entries]]
        words, people = unit_sparse_rows(read.words), unit_sparse_rows(read.people)
        return Features(words, people, topics, embeddings, neighbours.matrix(), read.keywords, read.codes)


def _read(records: PackedRecords, progress: Callable[[float], None]) -> _Read:
    def read_batch(rows: slice) -> _Read:
        lot = list(records.take(range(len(records))[rows]))
        codes = [record.classifications for record in lot]
        return _Read(record_words(lot), record_people(lot), list(map(_keywords, lot)), codes)

    words, people = Stack(), Stack()
    keywords: list[tuple[str, ...]] = []
    codes: list[tuple[str, ...]] = []
    for lot in shared_out(read_batch, batches(len(records)), len(records)):
        progress(len(keywords) / (len(records) or 1))
        words.add(lot.words)
        people.add(lot.people)
        keywords += (tuple(map(intern, own)) for own in lot.keywords)
        codes += (tuple(map(intern, own)) for own in lot.codes)
    return _Read(words.matrix(), people.matrix(), keywords, codes)


def _heading(record: Record) -> str:
    """The model does worse with the abstract added, and with capitals."""
    parts = filter(None, (record.title, *dict.fromkeys(subjects_of(record))))
    title, *keywords = [part.lower() if part.isupper() and len(part) > 5 else part for part in parts] or [""]
    return ". ".join(filter(None, (title, ", ".join(keywords)))) or record.description[:500]


def _keywords(record: Record) -> tuple[str, ...]:
    given = (*(keyword.value for keyword in record.keywords), record.degree_discipline)
    return tuple(filter(None, given))
