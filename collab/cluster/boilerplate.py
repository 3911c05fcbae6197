"""Finds the stock phrases in a repository's abstracts, such as "Thesis submitted for the degree of"."""

import math

import numpy as np

from collab.cluster.arrays import Flags, Hashes, Integers, column_counts, tally
from collab.cluster.hashes import HashTable, distinct, extend
from collab.cluster.passages import ABSTRACT, Passages
from collab.cluster.vocabulary import GAP

_LENGTH = 5
_SHARE_OF_RECORDS = 0.003
_MIN_RECORDS = 5
_PREDICTABLE = 0.8


class Boilerplate:
    """Learns the formulas: the runs of five words that many abstracts share.

    Where a formula goes on in several ways ("… of Master in Geology", "… of Master in History"), the word
    that varies says something about the record, so it is kept.
    """

    def __init__(self, passages: Passages) -> None:
        """`passages.words` must hold the numbers of stems, not of spellings."""
        hashes, records = _runs(passages, _LENGTH), passages.record_count
        often = max(_MIN_RECORDS, _SHARE_OF_RECORDS * records)
        ordered, step = np.sort(hashes), math.ceil(often) - 1
        # In order, a hash that occurs so often is still the same so many places on.
        repeated = distinct(ordered[step:][(ordered[step:] == ordered[:-step]) & (ordered[step:] != 0)])

        places, which = HashTable(repeated).find(hashes)
        users = column_counts(tally(passages.record[places], which, (records, len(repeated))))
        _, first, uses = np.unique(which, return_index=True, return_counts=True)
        openings = _runs(passages, _LENGTH - 1)
        varies = uses < _PREDICTABLE * _occurrences(openings[places[first]], openings)

        self._formulas, self._ends_in_blank = HashTable(repeated[users >= often]), varies[users >= often]

    def within(self, passages: Passages) -> Flags:
        """Which words are a formula's fixed part."""
        starts, which = self._formulas.find(_runs(passages, _LENGTH))
        fixed = np.zeros(len(passages.words), np.bool_)
        fixed[np.add.outer(starts, np.arange(_LENGTH))] = True
        fixed[starts[self._ends_in_blank[which]] + _LENGTH - 1] = False
        return fixed


def _runs(passages: Passages, length: int) -> Hashes:
    """A hash of the `length` words of an abstract that start at each index, or zero where they have a gap."""
    size = len(passages.words)
    words = np.pad(np.where(passages.kind == ABSTRACT, passages.words, GAP), (0, length))
    hashes, is_whole = np.zeros(size, np.uint64), np.ones(size, np.bool_)
    for offset in range(length):
        extend(hashes, following := words[offset : offset + size])
        is_whole &= following != GAP
    hashes *= is_whole
    return hashes


def _occurrences(wanted: Hashes, among: Hashes) -> Integers:
    known, back = np.unique(wanted, return_inverse=True)
    return np.bincount(HashTable(known).find(among)[1], minlength=len(known))[back]
