"""Hashes of runs of words, and a table in which to look up millions of hashes at once."""

import numpy as np

from collab.cluster.arrays import Hashes, Integers

MULTIPLIER = 0x9E3779B97F4A7C15


def extend(hashes: Hashes, words: Integers) -> None:
    """Add a word to the end of each run, in place. The hash of no words is zero."""
    hashes += words.astype(np.uint32)
    hashes *= MULTIPLIER


def distinct(hashes: Hashes) -> Hashes:
    """In order. `np.unique` takes several times as long, unless it is asked to count them too."""
    return np.unique(hashes, return_counts=True)[0]


class HashTable:
    def __init__(self, known: Hashes) -> None:
        """`known` must be distinct, and in order."""
        self._known = np.append(known, np.uint64(2**64 - 1))
        bits = max(len(known).bit_length() + 2, 12)
        self._shift = 64 - bits
        sharing = np.bincount((known >> self._shift).view(np.int64), minlength=2**bits)
        self._first_with_leading_bits = (sharing.cumsum() - sharing).astype(np.int32)

    def find(self, hashes: Hashes) -> tuple[Integers, Integers]:
        """The indexes of the hits, among these hashes and among the known ones."""
        there = self._first_with_leading_bits[(hashes >> self._shift).view(np.int64)].astype(np.intp)
        # The leading bits nearly always lead to the right place, and much sooner than a search does.
        further = np.flatnonzero(self._known[there] < hashes)
        there[further] = np.searchsorted(self._known, hashes[further])
        hits = np.flatnonzero((self._known[there] == hashes) & (there < len(self._known) - 1))
        return hits, there[hits]
