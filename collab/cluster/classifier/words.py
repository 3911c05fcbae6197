"""The words of records and labels, in a rough form that needs neither a language nor a vocabulary.

FIHC's terms are only those that a collection shares. A label must also match a word that one record uses, or
its cognate: "psychology", "psicología" and "psicologia" are all `psicolo`. A word's column is its hash.
"""

import re
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache, partial
from itertools import pairwise, starmap
from typing import TypeVar
from zlib import crc32

import numpy as np
import stopwordsiso
from scipy import sparse

from collab.cluster.arrays import NOWHERE, Integers, Sparse, tally
from collab.cluster.generic_words import GENERIC_WORDS
from collab.cluster.passages import ABSTRACT, read_passages
from collab.cluster.vocabulary import words_in
from collab.kb.record import Record
from collab.text import fold

_Columns = TypeVar("_Columns", int, Integers)

COLUMNS = 2**22
_STEM_LENGTH = 7
_HEADING_WEIGHT = 3
_SPELLINGS = (("ph", "f"), ("th", "t"), ("y", "i"), ("ch", "c"), ("qu", "c"))
_DOUBLED = re.compile(r"([a-z])\1")
_NOUN_ENDING = re.compile(r"(?:tions?|cion(?:es)?|cao|coes)$")
_INFLECTION = re.compile(r"(?<=...)[aeo]?s?$")
_LONG_STOP_WORDS = ("other", "their", "about", "otras", "otros", "outras", "outros", "sobre", "entre")


def record_words(records: Iterable[Record]) -> Sparse:
    """The logarithm of how often each record uses each word, and each pair of words in a title or keyword."""
    passages = read_passages(records)
    column_of = [_word_column(spelling) for spelling in passages.vocabulary.spellings]
    columns = np.array([NOWHERE if column is None else column for column in column_of])[passages.words]
    kept = np.flatnonzero(columns != NOWHERE)
    headed = kept[passages.kind[kept] != ABSTRACT]
    is_pair = passages.passage[headed[:-1]] == passages.passage[headed[1:]]
    firsts, seconds = headed[:-1][is_pair], headed[1:][is_pair]

    counted = partial(tally, shape=(passages.record_count, COLUMNS))
    matrix = (
        counted(passages.record[kept], columns[kept])
        + (_HEADING_WEIGHT - 1) * counted(passages.record[headed], columns[headed])
        + _HEADING_WEIGHT * counted(passages.record[firsts], _pair(columns[firsts], columns[seconds]))
    )
    matrix.data = 1 + np.log(matrix.data)
    return matrix


def label_words(subjects: Iterable[Iterable[str]]) -> Sparse:
    """A row for each subject's labels. A long label counts for no more than a short one."""
    rows = []
    for labels in subjects:
        shares: dict[int, float] = {}
        for columns in map(_columns, labels):
            for column in (*columns, *starmap(_pair, pairwise(columns))):
                shares[column] = shares.get(column, 0) + 1 / len(columns)
        rows.append(shares)
    return _matrix(rows).sqrt()


def record_people(records: Iterable[Record]) -> Sparse:
    """A one for each author and advisor, with the parts of a name in any order."""
    names = ((*record.creators, *record.contributors) for record in records)
    return _matrix(
        {_column(" ".join(sorted(words_in(fold(agent.name))))): 1 for agent in agents} for agents in names
    )


def rough_words(text: str) -> frozenset[int]:
    """A text's words, whatever their order, accents and endings."""
    return frozenset(_columns(text))


def _columns(text: str) -> list[int]:
    return [column for column in map(_word_column, words_in(text)) if column is not None]


def _pair(one: _Columns, other: _Columns) -> _Columns:
    """A pair's column is the same in either order, since languages differ in that."""
    return (one * other + one + other) % (COLUMNS - 3)


@lru_cache(2**17)
def _word_column(word: str) -> int | None:
    stem = fold(word)
    if len(stem) < (2 if word.isupper() else 3) or stem in _stop_words():
        return None
    for spelling, plain in _SPELLINGS:
        stem = stem.replace(spelling, plain)
    return _column(_INFLECTION.sub("", _NOUN_ENDING.sub("c", _DOUBLED.sub(r"\1", stem)))[:_STEM_LENGTH])


@cache
def _stop_words() -> frozenset[str]:
    """Only the short ones: the lists go on to "computer" and "information"."""
    listed = map(fold, stopwordsiso.stopwords(["en", "es", "pt"]))
    return GENERIC_WORDS.union(_LONG_STOP_WORDS, (word for word in listed if len(word) <= 4))


def _column(text: str) -> int:
    return crc32(text.encode()) % COLUMNS


def _matrix(rows: Iterable[Mapping[int, float]]) -> Sparse:
    columns: list[int] = []
    values: list[float] = []
    starts = [0]
    for row in rows:
        columns += row
        values += row.values()
        starts.append(len(columns))
    arrays = np.array(values, np.float32), np.array(columns, np.int32), np.array(starts, np.int32)
    return sparse.csr_array(arrays, shape=(len(starts) - 1, COLUMNS))
